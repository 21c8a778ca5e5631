//! What the workers of a campaign share. It is locked once for a batch of cases, not once for each.

use crate::{Case, Cases, Tally};
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeMap;
use tabfuzz_findings::{Error, Finding, Signature};

/// A position among the signatures that a run has met.
pub type GroupId = usize;

/// The programs with one signature.
pub struct Group {
    pub signature: Signature,
    /// Only a case below this one need be minimised: it is the lowest that is being, or has been.
    claimed_by: u64,
    /// Programs that are not yet in the ledger.
    pub uncounted: u64,
    /// For an engine's fault, how many programs have had it as their likely cause.
    sightings: u64,
}

/// A finding that waits for its turn to be written.
pub struct Found {
    /// What it had before it was minimised. `None` for a fault of tabfuzz, which stands only for itself.
    pub signature: Option<Signature>,
    pub finding: Finding,
}

pub struct Board {
    cases: Cases,
    /// The first case of each worker's batch.
    busy_from: Vec<Option<u64>>,
    group_ids: FxHashMap<Signature, GroupId>,
    pub groups: Vec<Group>,
    /// The signatures of the engines' faults that are known from before the run.
    pub known_faults: FxHashSet<Signature>,
    /// By case.
    pub found: BTreeMap<u64, Found>,
    pub tally: Tally,
    pub unconfirmed: u64,
    /// Every case has been handed out.
    pub exhausted: bool,
    /// No more are to be handed out.
    pub halted: bool,
    pub failure: Option<Error>,
}

impl Board {
    /// Programs with the signatures in `settled` are only counted.
    pub fn new<'a>(cases: Cases, workers: usize, settled: impl Iterator<Item = &'a Signature>) -> Board {
        let (group_ids, groups, known_faults, found, tally) = Default::default();
        let busy_from = vec![None; workers];
        let mut board = Board {
            cases,
            busy_from,
            group_ids,
            groups,
            known_faults,
            found,
            tally,
            unconfirmed: 0,
            exhausted: false,
            halted: false,
            failure: None,
        };
        settled.for_each(|signature| _ = board.claim(signature, 0));
        board
    }

    /// Ends the worker's last batch and gives it the next. An empty one means that it is done.
    pub fn next_batch(&mut self, worker: usize, size: usize) -> Vec<Case> {
        let size = if self.halted || self.failure.is_some() { 0 } else { size };
        let batch: Vec<Case> = self.cases.by_ref().take(size).collect();
        self.exhausted |= batch.len() < size;
        self.busy_from[worker] = batch.first().map(|case| case.number);
        batch
    }

    /// The signature's group, and whether `case` is the lowest so far to show it, and so must be minimised.
    pub fn claim(&mut self, signature: &Signature, case: u64) -> (GroupId, bool) {
        let id = *self.group_ids.entry(signature.clone()).or_insert(self.groups.len());
        if id == self.groups.len() {
            self.groups.push(Group { signature: signature.clone(), claimed_by: u64::MAX, uncounted: 0, sightings: 0 });
        }
        let lowest = &mut self.groups[id].claimed_by;
        let is_lowest = case < *lowest;
        *lowest = case.min(*lowest);
        (id, is_lowest)
    }

    /// The group of an engine's fault with this likely cause, and whether this program of it is to be minimised. The
    /// 1st, the 4th, the 16th and so on are, since a new fault may hide among them. If the cause is known from
    /// before the run, the first two of those are passed over.
    pub fn sight(&mut self, likely: &Signature) -> (GroupId, bool) {
        let (id, _) = self.claim(likely, 0);
        let sightings = &mut self.groups[id].sightings;
        *sightings += 1;
        (id, is_power_of_four(*sightings) && (*sightings > 4 || !self.known_faults.contains(likely)))
    }

    /// The claim led to no finding, so the next program with this signature may try.
    pub fn release(&mut self, group: GroupId) {
        let group = &mut self.groups[group];
        (group.claimed_by, group.sightings) = (u64::MAX, group.sightings.saturating_sub(1));
    }

    /// Takes the findings, lowest case first. With `in_order`, only those below every case that is still running.
    pub fn take_found(&mut self, in_order: bool) -> Vec<Found> {
        let running = self.busy_from.iter().flatten().min().filter(|_| in_order);
        let later = running.map(|case| self.found.split_off(case)).unwrap_or_default();
        std::mem::replace(&mut self.found, later).into_values().collect()
    }
}

pub fn is_power_of_four(number: u64) -> bool {
    number.is_power_of_two() && number.trailing_zeros().is_multiple_of(2)
}
