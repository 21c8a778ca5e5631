//! Greedy's step: `T := aggregate(T ∪ step(T))`.

use super::{BottomUp, refuse_counting};
use crate::plan::TableId;
use crate::{Session, Stop};
use tabfuzz_program::Term;

/// Room for the heads of a generated program.
const FIRST_HEADS: usize = 28;

impl BottomUp {
    /// Returns the head's key. What a head replaces stays visible until the round ends.
    #[inline]
    pub(super) fn join_greedily(&mut self, session: &mut Session, table: TableId, args: &[Term]) -> Result<u32, Stop> {
        let scheme = session.plan.scheme(table);
        // A head is joined only when it is first derived. Elsewhere a repeat changes nothing anyway.
        let head = scheme.is_delicate.then(|| session.terms_mut().compound(scheme.functor.name, args));
        if let Some(head) = head {
            if let Some(&key) = self.joined_heads.get(&head) {
                return Ok(key);
            }
            refuse_counting(session, table, head)?;
        }
        let progress = &mut self.strata[session.plan.stratum_of(table)];
        let change = self.aggregates.offer(session, table.raw(), table, args, progress.round)?;
        session.record_offer(&self.aggregates, session.plan.tables[table].general, args, &change);
        progress.fresh.extend(change.added.map(|entry| (table, self.aggregates.atom(entry), entry)));
        if let Some(head) = head {
            self.joined_heads.reserve(if self.joined_heads.is_empty() { FIRST_HEADS } else { 0 });
            self.joined_heads.insert(head, change.key);
        }
        Ok(change.key)
    }
}
