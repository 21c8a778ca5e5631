//! Greedy's order of work in a stratum that may be [done in any](crate::agenda).
//!
//! A call with a ground key runs its clauses at once, and is finished if none of them had to wait. What remains is
//! cyclic, and there a round publishes only the best of the new atoms.

use super::{BottomUp, Site, SiteId};
use crate::agenda::Agenda;
use crate::plan::{StratumId, TableId};
use crate::solver::Call;
use crate::{NONE, Session, Stop, StopReason};

/// Deeper calls wait for their round, which bounds the stack.
const MOST_NESTED: u32 = 50_000;

#[derive(Default)]
pub(super) struct BestFirst {
    agenda: Agenda,
    nested: u32,
    has_finished_calls: bool,
    /// An impure rule may derive more for an open call than for a ground one, so with these no call is finished early.
    has_open_calls: bool,
}

impl BottomUp {
    /// Answers a call into the running stratum. `is_new` says that its site has just been made.
    #[inline(never)]
    pub(super) fn call_best_first(
        &mut self,
        session: &mut Session,
        call: Call,
        site: SiteId,
        is_new: bool,
    ) -> Result<bool, Stop> {
        if is_new && self.sites[site].is_demanded && self.has_ground_key(session, site) {
            self.run_at_once(session, site)?;
        }
        match self.sites[site] {
            Site { is_final: false, .. } => self.suspend(session, call, site),
            Site { key: NONE, .. } => Ok(false),
            Site { key, .. } => {
                session.watch.observed.recursed = true;
                session.deliver(call, self.aggregates.only(key))
            }
        }
    }

    fn has_ground_key(&self, session: &Session, site: SiteId) -> bool {
        let Site { table, variant, .. } = self.sites[site];
        session.plan.scheme(table).key.iter().all(|&at| session.terms().args(variant)[at].is_ground())
    }

    /// Stops where a call was finished too early. Evaluation then starts again, in rounds.
    #[inline(never)]
    pub(super) fn note_demand(&mut self, session: &mut Session, stratum: StratumId, site: SiteId) -> Result<(), Stop> {
        let is_open = !session.plan.is_pure && !self.has_ground_key(session, site);
        let Some(order) = self.strata[stratum].best_first.as_mut().filter(|_| is_open) else { return Ok(()) };
        order.has_open_calls = true;
        if order.has_finished_calls {
            session.best_first.remove(&stratum);
            return Err(StopReason::StratumUnfinished.into());
        }
        Ok(())
    }

    fn run_at_once(&mut self, session: &mut Session, site: SiteId) -> Result<(), Stop> {
        let Site { table, variant, .. } = self.sites[site];
        let stratum = session.plan.stratum_of(table);
        let progress = &mut self.strata[stratum];
        let Some(order) = progress.best_first.as_mut().filter(|it| it.nested < MOST_NESTED && !it.has_open_calls)
        else {
            return Ok(());
        };
        order.nested += 1;
        progress.pending.pop();
        let waits = progress.waits;
        session.run_clauses(self, site.raw(), table, variant)?;
        let progress = &mut self.strata[stratum];
        let Some(order) = &mut progress.best_first else { return Ok(()) };
        order.nested -= 1;
        self.sites[site].is_final = progress.waits == waits && !order.has_open_calls;
        order.has_finished_calls |= self.sites[site].is_final;
        Ok(())
    }

    /// Publishes atoms, the best first, until one has a reader.
    pub(super) fn publish_best(&mut self, session: &Session, stratum: StratumId, since: u32, woken: &mut Vec<u32>) {
        let (progress, aggregates) = (&mut self.strata[stratum], &self.aggregates);
        let Some(BestFirst { agenda, .. }) = progress.best_first.as_deref_mut() else { return };
        let is_live = |entry| aggregates.struck_at(entry) == NONE;
        let is_given_up = progress.waits == 0 || agenda.repeats_itself(aggregates.key_count());
        if !is_given_up {
            for (table, atom, entry) in progress.fresh.drain(..).filter(|&(.., entry)| is_live(entry)) {
                agenda.add(session, table, atom, entry, table.raw());
            }
        }
        while (is_given_up || woken.is_empty())
            && let Some((entry, table)) = agenda.take(is_live)
        {
            self.buckets.publish(
                session.terms(),
                (TableId::from_raw(table), aggregates.atom(entry), entry),
                since,
                woken,
            );
        }
    }
}
