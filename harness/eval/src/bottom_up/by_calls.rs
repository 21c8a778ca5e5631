//! Evaluation where every call variant is a stratum of its own: run its clauses once, then aggregate.

use super::{BottomUp, Site, SiteId, refuse_counting};
use crate::watch::Event;
use crate::{Session, Stop};
use rustc_hash::FxHashSet;
use tabfuzz_program::Term;

/// What a nested call costs, in steps: about the stack that it takes.
const NESTING_COST: u64 = 32;
/// This keeps the stack under half a gigabyte, whatever the budget.
const MOST_NESTED: usize = 250_000;

/// The calls being answered, outermost first.
#[derive(Default)]
pub(super) struct OpenCalls {
    sites: Vec<SiteId>,
    members: FxHashSet<SiteId>,
    /// The keys that they have made, the innermost call's last.
    keys: Vec<u32>,
}

impl BottomUp {
    /// Appends a call's answers to the session's lists, and returns where they start.
    #[inline(never)]
    pub(super) fn answer_call(&mut self, session: &mut Session, site: SiteId) -> Result<usize, Stop> {
        let Site { table, variant, .. } = self.sites[site];
        if !self.calls.members.insert(site) {
            return Err(session.cycle(self.calls.sites.iter().map(|&open| self.sites[open].variant), variant));
        }
        if self.calls.sites.len() == MOST_NESTED {
            return Err(Stop::stack());
        }
        session.spend(NESTING_COST)?;
        session.watch.record(|| Event::Generator(variant));
        self.calls.sites.push(site);
        let first_key = self.calls.keys.len();
        session.run_clauses(self, site.raw(), table, variant)?;
        self.calls.sites.pop();
        self.calls.members.remove(&site);
        session.watch.record(|| Event::Complete(variant));
        let first = session.lists.len();
        session.lists.extend(self.calls.keys.drain(first_key..).flat_map(|key| self.aggregates.held(key)));
        Ok(first)
    }

    #[inline(never)]
    pub(super) fn join_into_call(&mut self, session: &mut Session, site: SiteId, args: &[Term]) -> Result<(), Stop> {
        let Site { table, variant, .. } = self.sites[site];
        let scheme = session.plan.scheme(table);
        if scheme.is_delicate {
            let head = session.terms_mut().compound(scheme.functor.name, args);
            refuse_counting(session, table, head)?;
        }
        let keys = self.aggregates.key_count();
        // The lower owners are the tables of strata that run in rounds.
        let owner = session.plan.tables.len() as u32 + site.raw();
        let change = self.aggregates.offer(session, owner, table, args, 0)?;
        session.record_offer(&self.aggregates, variant, args, &change);
        self.calls.keys.extend((change.key as usize == keys).then_some(change.key));
        Ok(())
    }
}
