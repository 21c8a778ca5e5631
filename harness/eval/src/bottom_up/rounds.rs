//! The rounds of one stratum. A round reads only what the rounds before it have published.

use super::{BottomUp, Reader, Site, SiteId};
use crate::fault::{Fault, planted};
use crate::plan::{Reading, StratumId};
use crate::solver::{Call, Premise, Token};
use crate::watch::Event;
use crate::{NONE, Session, Stop};

/// With more woken buckets than this, the order in which they are visited decides the speed.
const FITS_IN_CACHE: usize = 128;
/// So many rounds look like counting without an end, which earns no more steps.
const ENDLESS_CHAIN: u32 = 10_000;

impl BottomUp {
    /// Runs until the stratum's demanded calls derive nothing new.
    pub(super) fn run_rounds(&mut self, session: &mut Session, stratum: StratumId) -> Result<(), Stop> {
        if self.strata[stratum].pending.is_empty() {
            return Ok(());
        }
        let outer = (self.current.replace(stratum), std::mem::take(&mut self.is_exploring));
        self.strata[stratum].is_active = true;
        let ran = self.run_to_fixpoint(session, stratum);
        (self.current, self.is_exploring) = outer;
        self.strata[stratum].is_active = ran.is_err();
        ran
    }

    #[inline(never)]
    fn run_to_fixpoint(&mut self, session: &mut Session, stratum: StratumId) -> Result<(), Stop> {
        let plan = session.plan;
        let table = plan.tables[plan.strata[stratum].tables[0]].general;
        let first_atom = self.model.atoms().len();
        let mut woken = Vec::new();
        for number in 1.. {
            self.rounds += 1;
            self.strata[stratum].round = self.rounds;
            if plan.strata[stratum].recursive || number == 1 {
                session.watch.record(|| Event::Round { number, table });
            }
            if number == ENDLESS_CHAIN && self.strata[stratum].best_first.is_none() {
                session.solver.heap.set_reserve(0);
            }
            let keys = self.aggregates.key_count();
            if woken.len() > FITS_IN_CACHE {
                // Buckets and their readers lie in memory in order of demand.
                woken.sort_unstable();
            }
            woken.drain(..).try_for_each(|bucket| self.wake(session, bucket))?;
            let mut started = 0;
            while let Some(&site) = self.strata[stratum].pending.get(started) {
                self.sites[site].is_logged = self.keeps_model(stratum);
                let Site { table, variant, .. } = self.sites[site];
                session.run_clauses(self, site.raw(), table, variant)?;
                started += 1;
            }
            self.strata[stratum].pending.clear();
            self.publish(session, stratum, &mut woken);
            if woken.is_empty()
                || planted(Fault::EarlyFixpoint) && !self.keeps_model(stratum) && keys == self.aggregates.key_count()
            {
                break;
            }
        }
        // No round has this stamp, so what the last one struck out is seen no more.
        self.strata[stratum].round = 0;
        if session.watch.trace.is_some() && self.keeps_model(stratum) {
            self.record_aggregation(session, stratum, first_atom);
        }
        Ok(())
    }

    #[inline(never)]
    fn publish(&mut self, session: &Session, stratum: StratumId, woken: &mut Vec<u32>) {
        let since = self.buckets.link_count();
        self.publish_apart(stratum, since, woken);
        self.publish_best(session, stratum, since, woken);
        let progress = &mut self.strata[stratum];
        for fresh in progress.fresh.drain(..) {
            if progress.keeps_model || self.aggregates.struck_at(fresh.2) == NONE {
                self.buckets.publish(session.terms(), fresh, since, woken);
            }
        }
    }

    /// Whether an entry was there when the current round began.
    #[inline]
    fn is_visible(&self, entry: u32) -> bool {
        let Some(progress) = self.current.map(|stratum| &self.strata[stratum]) else { return false };
        progress.keeps_model || {
            let struck = self.aggregates.struck_at(entry);
            struck == NONE || struck == progress.round
        }
    }

    /// Resumes the readers of a bucket that has grown. One that rests on a replaced atom is dropped for good.
    fn wake(&mut self, session: &mut Session, bucket: u32) -> Result<(), Stop> {
        let (mut previous, mut id) = (NONE, self.buckets.get(bucket).first_reader);
        while let Some(&Reader { continuation, cursor, .. }) = self.readers.get(id as usize) {
            let rests_on_table = |premise: &Premise| premise.reader == NONE || self.is_visible(premise.entry);
            let mut is_alive = self.saved.premises(continuation).iter().all(rests_on_table);
            if is_alive && cursor != self.buckets.get(bucket).last {
                session.drive(self, |session, this| {
                    let call = session.solver.resume(&this.saved, continuation)?;
                    session.solver.offer(call, Token::Reader { id, cursor });
                    let matched = this.read_on(session, call, id)?;
                    session.solver.run(matched)
                })?;
                is_alive = !planted(Fault::OneShotRule) || self.current.is_some_and(|it| self.keeps_model(it));
            }
            let next = self.readers[id as usize].next;
            if is_alive {
                previous = id;
            } else {
                let lists = self.buckets.get(bucket);
                *self.readers.get_mut(previous as usize).map_or(&mut lists.first_reader, |reader| &mut reader.next) =
                    next;
                if next == NONE {
                    lists.last_reader = previous;
                }
            }
            id = next;
        }
        Ok(())
    }

    pub(super) fn suspend(&mut self, session: &mut Session, call: Call, site: SiteId) -> Result<bool, Stop> {
        let continuation = session.solver.suspend(call, &mut self.saved)?;
        let id = self.readers.len() as u32;
        self.readers.push(Reader { continuation, site, cursor: NONE, next: NONE });
        self.strata[session.plan.stratum_of(call.table)].waits += 1;
        let bucket = self.buckets.get(self.sites[site].bucket);
        // An explored rule must stay silent if a later demand makes the stratum run again.
        if !self.is_exploring {
            match std::mem::replace(&mut bucket.last_reader, id) {
                NONE => bucket.first_reader = id,
                last => self.readers[last as usize].next = id,
            }
        }
        if bucket.first == NONE {
            return Ok(false);
        }
        session.solver.offer(call, Token::Reader { id, cursor: NONE });
        self.read_on(session, call, id)
    }

    /// Gives a reader the next atom of its bucket.
    #[inline]
    pub(super) fn read_on(&mut self, session: &mut Session, call: Call, id: u32) -> Result<bool, Stop> {
        let Reader { site, mut cursor, .. } = self.readers[id as usize];
        let mut next = match self.buckets.link(cursor) {
            Some(passed) => passed.next,
            None => self.buckets.get(self.sites[site].bucket).first,
        };
        while let Some(link) = self.buckets.link(next) {
            (cursor, next) = (next, link.next);
            if self.is_visible(link.entry) {
                self.readers[id as usize].cursor = cursor;
                if next == NONE {
                    session.solver.revise(None);
                }
                session.solver.push_premise(Premise { atom: link.atom, entry: link.entry, reader: id });
                let matched = session.deliver(call, link.atom)?;
                session.watch.observed.recursed |= matched;
                return Ok(matched);
            }
            session.spend(1)?;
        }
        self.readers[id as usize].cursor = cursor;
        session.solver.revise(None);
        Ok(false)
    }

    /// Logs the rule instances of every site that the goals can reach over the finished strata, and not only
    /// those that were needed for the answers.
    pub fn explore(&mut self, session: &mut Session) -> Result<(), Stop> {
        let mut site = SiteId::new(0);
        while let Some(&Site { table, variant, is_logged, .. }) = self.sites.get(site) {
            let stratum = session.plan.stratum_of(table);
            if !is_logged && session.plan.reading(table) == Reading::Rounds && !self.is_cut_short(stratum) {
                self.sites[site].is_logged = true;
                (self.current, self.is_exploring) = (Some(stratum), true);
                let ran = session.run_clauses(self, site.raw(), table, variant);
                (self.current, self.is_exploring) = (None, false);
                ran?;
            }
            site += 1;
        }
        Ok(())
    }
}
