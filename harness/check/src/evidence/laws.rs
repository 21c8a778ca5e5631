//! What the lattice laws showed of each table, on the values that the runs met.

use super::budget::Trial;
use tabfuzz_eval::modes::Laws;
use tabfuzz_eval::plan::{StratumId, TableId};
use tabfuzz_eval::{Plan, Session};
use tabfuzz_program::Term;

/// In the order of the tables. Those that obey the laws by construction are left out.
pub struct LawTests(Vec<(TableId, Laws)>);

impl LawTests {
    pub fn new(session: &mut Session, met: Vec<Term>, trial: Trial) -> LawTests {
        LawTests(session.test_laws(met, trial.values, trial.steps))
    }

    /// Those of the tables in `strata`, which are sorted.
    pub fn within<'a>(&'a self, plan: &'a Plan, strata: &'a [StratumId]) -> impl Iterator<Item = (TableId, Laws)> + 'a {
        self.0.iter().copied().filter(|&(table, _)| strata.binary_search(&plan.stratum_of(table)).is_ok())
    }

    pub fn counts_within(&self, plan: &Plan, strata: &[StratumId]) -> bool {
        self.within(plan, strata).any(|(_, laws)| laws.counting.is_some())
    }

    pub fn of(&self, table: TableId) -> Laws {
        self.0.binary_search_by_key(&table, |&(table, _)| table).map_or(Laws::default(), |at| self.0[at].1)
    }
}
