//! Which runs a merged count is made of, so that no run is counted twice.
//!
//! A run's share is named by the finding that the run wrote and where that came from, not by a folder. So a copy of a
//! folder adds nothing, a folder that has grown adds the difference, and a new run in an old place adds all of itself.

use super::Counts;
use crate::{Finding, Origin};
use rustc_hash::FxHashMap;
use std::collections::{BTreeMap, BTreeSet};

/// What is counted under one finding.
#[derive(Default)]
pub struct Shares {
    by_run: BTreeMap<String, u64>,
    causes: BTreeSet<String>,
}

impl Counts {
    pub(crate) fn shares(&self, finding: &Finding) -> Shares {
        let Some(entry) = self.findings.get(&finding.id) else { return Shares::default() };
        let mut by_run = self.merged.get(&finding.id).cloned().unwrap_or_default();
        let unmerged = by_run.values().fold(entry.count, |rest, &count| rest.saturating_sub(count));
        if unmerged > 0 {
            // What campaigns counted here after a merge is not what the run that wrote the finding counted elsewhere.
            let later = if by_run.is_empty() { "" } else { " and later" };
            let own = by_run.entry(run_name(finding) + later).or_default();
            *own = own.saturating_add(unmerged);
        }
        Shares { by_run, causes: entry.causes.iter().chain([&finding.cause]).cloned().collect() }
    }
}

/// The counts of a folder that is being merged into.
pub struct Account {
    pub counts: Counts,
    /// The id that each run's share is under.
    owners: FxHashMap<String, String>,
}

impl Account {
    /// `ids` are those of the folder's findings.
    pub fn new<'a>(counts: Counts, ids: impl Iterator<Item = &'a String>) -> Account {
        let runs =
            |id: &'a String| counts.merged.get(id).into_iter().flatten().map(move |(run, _)| (run.clone(), id.clone()));
        Account { owners: ids.flat_map(runs).collect(), counts }
    }

    /// Counts `shares` under `host`, but for the runs that are counted under another finding already.
    pub fn absorb(&mut self, host: &Finding, shares: Shares) {
        let own = self.counts.shares(host).by_run;
        self.owners.extend(own.keys().map(|run| (run.clone(), host.id.clone())));
        self.counts.merged.extend((!own.is_empty()).then(|| (host.id.clone(), own)));
        self.counts.replaced.remove(&host.id);
        for (run, count) in shares.by_run {
            let id = self.owners.entry(run.clone()).or_insert_with(|| host.id.clone());
            let counted = self.counts.merged.entry(id.clone()).or_default().entry(run).or_default();
            let more = count.saturating_sub(*counted);
            *counted += more;
            self.counts.add(id, more);
        }
        shares.causes.iter().filter(|&cause| *cause != host.cause).for_each(|it| self.counts.add_cause(&host.id, it));
    }

    /// Moves what `old` has to `host`, and with it what a running campaign may yet count for `old`.
    pub fn retire(&mut self, old: &Finding, host: &Finding) {
        let shares = self.counts.shares(old);
        shares.by_run.keys().for_each(|run| _ = self.owners.remove(run));
        self.counts.findings.remove(&old.id);
        self.counts.merged.remove(&old.id);
        self.absorb(host, shares);
        self.counts.replaced.values_mut().filter(|id| **id == old.id).for_each(|id| id.clone_from(&host.id));
        self.counts.replaced.insert(old.id.clone(), host.id.clone());
    }
}

fn run_name(finding: &Finding) -> String {
    let origin = Origin { clauses: None, version: None, ..finding.origin.clone() };
    format!("{} {}", finding.id, serde_json::json!(origin)).replace('"', "")
}
