//! The ways in which a body atom can give way to one that covers it.

use super::Prover;
use super::execute::Paths;
use super::ordering::{Chain, Criterion, deeper};
use super::symbolic::{Measure, Path, Proving, Slot, Trend, Unproved, Value};
use super::types::Type;
use smallvec::SmallVec;
use tabfuzz_eval::plan::TableId;
use tabfuzz_eval::scheme::{Join, Keep};

/// Which criterion of which chain improves. The earlier ones stay and the later ones may do anything.
/// `None` is a tie. Several chains improve one after another, so these cases are all there is.
type Case = Option<(usize, usize)>;

/// The standard order of compounds with one functor is the order of their arguments, from left to right.
fn spelled_out(criterion: &Criterion, known: &Type, into: &mut Chain) {
    match known {
        Type::Compound(_, parts) if criterion.measure == Measure::Term => {
            for (index, part) in parts.iter().enumerate() {
                spelled_out(&Criterion { place: deeper(&criterion.place, index), ..*criterion }, part, into);
            }
        }
        _ => into.push(criterion.clone()),
    }
}

fn slot(chains: &[Chain], case: Case, place: &[usize], known: &Type) -> Slot {
    let criteria = chains
        .iter()
        .enumerate()
        .flat_map(|(chain, criteria)| criteria.iter().enumerate().map(move |(rank, it)| (chain, rank, it)));
    let anything = Slot::Raised(known.clone(), Measure::Identity, Trend::Unknown);
    let Some((chain, rank, criterion)) = { criteria }.find(|(.., it)| place.starts_with(&it.place)) else {
        return anything;
    };
    let Criterion { measure, up, .. } = *criterion;
    let is_whole = place.len() == criterion.place.len();
    match case {
        Some((raised, at)) if raised == chain && at < rank => anything,
        Some(raised) if raised == (chain, rank) && is_whole => Slot::Raised(
            known.clone(),
            measure,
            Trend::Moves { up, strictly: matches!(measure, Measure::Term | Measure::Length) },
        ),
        _ if measure == Measure::Identity => Slot::Same(known.clone()),
        _ if !is_whole => anything,
        _ if measure == Measure::Length => Slot::Raised(known.clone(), measure, Trend::Same),
        _ => Slot::Same(known.clone()),
    }
}

impl Prover<'_> {
    /// The paths on which this call is the one that reads a raised atom.
    pub(super) fn raise(&mut self, path: &Path, table: TableId, args: &[Value]) -> Proving<Paths> {
        let Some(types) = self.inference.table(table).cloned() else { return Ok(Paths::new()) };
        let scheme = self.plan.scheme(table);
        let mut chains: Vec<Chain> = Vec::new();
        for chain in self.chains(table)?.iter() {
            let mut spelled = Chain::new();
            for criterion in chain {
                let known = criterion.place[1..].iter().fold(&types[criterion.place[0]], |known, &index| match known {
                    Type::Compound(_, parts) => &parts[index],
                    other => other,
                });
                spelled_out(criterion, known, &mut spelled);
            }
            chains.push(spelled);
        }
        // N better values give N better heads only if no two of them give the same one.
        let limit = if chains.iter().flatten().filter(|it| it.measure != Measure::Identity).count() == 1 {
            scheme.limit()
        } else {
            1
        };
        let improving = chains.iter().enumerate().flat_map(|(chain, criteria)| {
            criteria
                .iter()
                .enumerate()
                .filter(|(_, it)| it.measure != Measure::Identity)
                .map(move |(rank, _)| Some((chain, rank)))
        });
        let mut paths = Paths::new();
        'cases: for case in improving.chain([None]) {
            let mut path = Path { raised: Some(limit), unknowns: path.unknowns + 1, ..path.clone() };
            let mut changes = false;
            // Only a value that is bound before the call is sure to be entailed, and not matched.
            let is_bound: SmallVec<[bool; 4]> =
                args.iter().map(|it| path.type_of(self.terms, it).is_ground()).collect();
            for (position, arg) in args.iter().enumerate().filter(|(position, _)| !scheme.moded.contains(position)) {
                path.expose(arg, &types[position]);
            }
            for &(position, keep) in &scheme.keeps {
                let arg = &args[position];
                if scheme.entails && !path.is_free(arg) {
                    // Entailment is transitive, unless a user's join breaks ties against the answer.
                    if is_bound[position]
                        && !path.changes(arg)
                        && !matches!(keep, Keep::Join(Join::User(_) | Join::First | Join::Last))
                    {
                        continue;
                    }
                    return Err(Unproved);
                }
                let value = self.raised_value(&mut path, &chains, case, &[position], &types[position]);
                changes |= path.changes(&value);
                if !path.unify(self.terms, arg, &value)? {
                    continue 'cases;
                }
            }
            paths.extend(changes.then_some(path));
        }
        Ok(paths)
    }

    fn raised_value(&mut self, path: &mut Path, chains: &[Chain], case: Case, place: &[usize], known: &Type) -> Value {
        if let Type::Compound(functor, parts) = known {
            let parts = parts
                .iter()
                .enumerate()
                .map(|(index, part)| self.raised_value(path, chains, case, &deeper(place, index), part));
            return Value::Compound(*functor, parts.collect());
        }
        let var = self.fresh(1);
        path.set(var, slot(chains, case, place, known));
        Value::Var(var)
    }
}
