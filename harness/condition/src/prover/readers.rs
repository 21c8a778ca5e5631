//! Which tables may read a table, so that a question about one table need not go through its whole stratum.

use rustc_hash::{FxHashMap, FxHashSet};
use tabfuzz_eval::plan::{Plan, PredicateId, TableId};
use tabfuzz_program::Sym;

/// For each name, the predicates whose rules have it in a body: as a goal, a closure or data.
pub(super) struct Readers(FxHashMap<Sym, Vec<PredicateId>>);

impl Readers {
    pub fn new(plan: &Plan) -> Readers {
        let (terms, mut mentions) = (&plan.program.terms, FxHashMap::<Sym, Vec<PredicateId>>::default());
        for (id, _) in plan.predicates.iter_enumerated().filter(|(_, predicate)| predicate.reached) {
            for clause in plan.clauses_of(id).filter(|clause| !clause.is_fact()) {
                terms.walk(clause.body, |part| {
                    if let Some(known) = terms.functor(part).map(|functor| mentions.entry(functor.name).or_default()) {
                        known.extend((known.last() != Some(&id)).then_some(id));
                    }
                    true
                });
            }
        }
        Readers(mentions)
    }

    /// The tables of its stratum whose rules may call `table`, themselves or through helpers.
    pub fn of(&self, plan: &Plan, table: TableId) -> Vec<TableId> {
        let stratum = plan.stratum_of(table);
        if plan.calls_variables {
            return plan.strata[stratum].tables.to_vec();
        }
        let (mut pending, mut met, mut readers) =
            (vec![plan.scheme(table).functor.name], FxHashSet::default(), Vec::new());
        while let Some(name) = pending.pop() {
            for &id in self.0.get(&name).into_iter().flatten().filter(|&&id| met.insert(id)) {
                match plan.predicates[id].table {
                    Some(reader) => readers.extend((plan.stratum_of(reader) == stratum).then_some(reader)),
                    None => pending.push(plan.predicates[id].functor.name),
                }
            }
        }
        readers
    }
}
