//! Greedy's step: `T := aggregate(T ∪ step(T))`.

use super::{BottomUp, refuse_counting};
use crate::plan::TableId;
use crate::{Session, Stop};
use tabfuzz_program::Term;

impl BottomUp {
    /// What a head replaces stays visible until the round ends.
    #[inline]
    pub(super) fn join_greedily(&mut self, session: &mut Session, table: TableId, args: &[Term]) -> Result<(), Stop> {
        let scheme = session.plan.scheme(table);
        // A head is joined only when it is first derived. Elsewhere a repeat changes nothing anyway.
        if scheme.is_delicate {
            let head = session.terms_mut().compound(scheme.functor.name, args);
            if !self.joined_heads.insert(head) {
                return Ok(());
            }
            refuse_counting(session, table, head)?;
        }
        let progress = &mut self.strata[session.plan.stratum_of(table)];
        let change = self.aggregates.offer(session, table.raw(), table, args, progress.round)?;
        session.record_offer(&self.aggregates, session.plan.tables[table].general, args, &change);
        progress.fresh.extend(change.added.map(|entry| (table, self.aggregates.atom(entry), entry)));
        Ok(())
    }
}
