//! Settles what a proof up to rounding leaves open, where that is only whether an answer is 8 or 8.0.

use crate::progress::atoms_followed;
use crate::prover::Prover;
use rustc_hash::FxHashSet;
use tabfuzz_eval::Session;
use tabfuzz_eval::bottom_up::{BottomUp, Model};
use tabfuzz_eval::plan::{StratumId, TableId};
use tabfuzz_eval::scheme::{Join, Keep};
use tabfuzz_program::{Term, Terms, View};

/// Whether the answers of a stratum that is proved up to rounding are exact all the same.
/// `greedy` has finished, and `model` is as much of the stratum's model as was listed.
pub fn is_rounding_harmless(
    session: &Session,
    prover: &mut Prover,
    greedy: &BottomUp,
    model: &Model,
    stratum: StratumId,
) -> bool {
    let (plan, terms) = (session.plan, session.terms());
    let mut columns = Vec::new();
    for &table in plan.strata[stratum].tables.iter().filter(|&&table| !plan.scheme(table).is_plain()) {
        let scheme = plan.scheme(table);
        match (&prover.columns(table)[..], &scheme.keeps[..]) {
            ([column], &[(position, keep @ Keep::Join(_))])
                if column.place[..] == [position] && scheme.limit() == 1 =>
            {
                columns.push(Cost { table, position, keep, up: column.up });
            }
            _ => return false,
        }
    }
    let cost_of = |atom| columns.iter().find(|it| terms.functor(atom) == Some(plan.scheme(it.table).functor));
    let answers: FxHashSet<Term> =
        greedy.aggregates.history().filter(|&(_, is_live)| is_live).map(|(atom, _)| atom).collect();
    // Every order of work derives an atom that comes of answers alone.
    let is_sure = |atom| {
        let origin = model.id_of(atom).and_then(|id| model.atoms()[id as usize].origin.ok());
        origin.is_some_and(|it| {
            model.premises(&model.instances()[it as usize]).iter().all(|read| answers.contains(&read.atom))
        })
    };
    let is_exact = |&atom: &Term| {
        cost_of(atom).is_none_or(|cost| cost.beats_its_twins(terms, atom).is_none_or(|wins| wins && is_sure(atom)))
    };
    if answers.iter().all(is_exact) {
        return true;
    }
    // If the best integer and the best float of each key cover the whole model kind by kind, a key with no twins there
    // has none at all.
    let followed = atoms_followed(plan, model, stratum);
    let is_settled = |first: u32| {
        let own = model.atoms()[first as usize];
        let Some(cost) = cost_of(own.atom) else { return first < followed };
        let best = |is_float: bool| {
            let values =
                model.of_key(own.key).map(|id| (terms.args(model.atoms()[id as usize].atom)[cost.position], id));
            let of_kind = values.filter(|&(value, _)| matches!(terms.view(value), View::Float(_)) == is_float);
            of_kind.min_by(|a, b| if cost.up { terms.compare(b.0, a.0) } else { terms.compare(a.0, b.0) })
        };
        let (int, float) = (best(false), best(true));
        let are_twins = int.zip(float).is_some_and(|(int, float)| match (terms.view(int.0), terms.view(float.0)) {
            (View::Int(int), View::Float(float)) => int as f64 == float,
            _ => true,
        });
        !are_twins && int.into_iter().chain(float).all(|(_, id)| id < followed)
    };
    let is_first_of_key = |&id: &u32| {
        let own = model.atoms()[id as usize];
        plan.stratum_of(own.table) == stratum && model.of_key(own.key).next() == Some(id)
    };
    let mut firsts = (0..model.atoms().len() as u32).filter(is_first_of_key);
    let is_listed = |&atom: &Term| cost_of(atom).is_none() || model.id_of(atom).is_some();
    answers.iter().all(is_listed) && firsts.all(is_settled) && prover.covers_kind_by_kind(stratum)
}

/// The only moded argument of a table, which holds numbers.
struct Cost {
    table: TableId,
    position: usize,
    keep: Keep,
    up: bool,
}

impl Cost {
    /// Whether an answer is kept against any other number that equals it; `None` if there is no such number.
    /// A float comes before an equal integer.
    fn beats_its_twins(&self, terms: &Terms, answer: Term) -> Option<bool> {
        match terms.view(terms.args(answer)[self.position]) {
            View::Float(value) => (value.fract() == 0.0).then_some(value != 0.0 && self.keep == Keep::Join(Join::Min)),
            View::Atom(_) => None,
            _ => Some(self.keep == Keep::Join(Join::Max)),
        }
    }
}
