//! What a campaign counts, and what it reports at its end.

use serde::Serialize;
use std::collections::BTreeMap;
use std::path::PathBuf;
use std::time::Duration;
use tabfuzz_check::{Class, Judgement, Warning};
use tabfuzz_findings::{Action, Entry, FileError, Mark, Precedents};

/// Counts over the programs tried. Adding tallies gives the same in any order.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Tally {
    pub cases: u64,
    pub with_answers: u64,
    pub subsumed: u64,
    pub subsumed_or_recursed: u64,
    pub stopped: u64,
    pub schedules: ScheduleCounts,
    /// By the class's discriminant.
    classes: [u64; Class::ALL.len()],
    /// By position in [`Warning::KINDS`].
    warnings: [u64; Warning::KINDS.len()],
    /// How many programs had each number of clauses.
    sizes: Vec<u64>,
}

/// The `unsound` programs, and the `benign` ones that violate the condition, by what their schedules can do.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
pub struct ScheduleCounts {
    pub unsound: u64,
    pub fragile: u64,
    pub safe: u64,
    pub unknown: u64,
}

impl Tally {
    pub(crate) fn count(&mut self, judgement: &Judgement, clauses: usize) {
        self.count_class(judgement.class);
        self.with_answers += u64::from(judgement.has_answers);
        self.subsumed += u64::from(judgement.subsumed);
        self.subsumed_or_recursed += u64::from(judgement.subsumed || judgement.recursed);
        self.stopped += u64::from(judgement.stopped);
        if !judgement.warnings.is_empty() {
            let kinds = self.warnings.iter_mut().zip(Warning::KINDS);
            kinds.for_each(|(count, kind)| *count += u64::from(judgement.warnings.contains(kind)));
        }
        self.sizes.resize(self.sizes.len().max(clauses + 1), 0);
        self.sizes[clauses] += 1;
    }

    pub(crate) fn count_class(&mut self, class: Class) {
        self.cases += 1;
        self.classes[class as usize] += 1;
    }

    pub(crate) fn add(&mut self, other: &Tally) {
        self.cases += other.cases;
        self.with_answers += other.with_answers;
        self.subsumed += other.subsumed;
        self.subsumed_or_recursed += other.subsumed_or_recursed;
        self.stopped += other.stopped;
        self.schedules.unsound += other.schedules.unsound;
        self.schedules.fragile += other.schedules.fragile;
        self.schedules.safe += other.schedules.safe;
        self.schedules.unknown += other.schedules.unknown;
        self.sizes.resize(self.sizes.len().max(other.sizes.len()), 0);
        let pairs = self.classes.iter_mut().zip(&other.classes).chain(self.sizes.iter_mut().zip(&other.sizes));
        pairs.chain(self.warnings.iter_mut().zip(&other.warnings)).for_each(|(own, added)| *own += added);
    }

    pub fn of_class(&self, class: Class) -> u64 {
        self.classes[class as usize]
    }

    /// A count for every class, most serious first.
    pub fn classes(&self) -> BTreeMap<Class, u64> {
        Class::ALL.iter().map(|&class| (class, self.of_class(class))).collect()
    }

    /// For each kind of warning, how many programs had it.
    pub fn warnings(&self) -> BTreeMap<&'static str, u64> {
        Warning::KINDS.iter().copied().zip(self.warnings).collect()
    }

    /// `count` as a fraction of the cases.
    pub fn share(&self, count: u64) -> f64 {
        count as f64 / self.cases.max(1) as f64
    }

    pub fn median_clauses(&self) -> usize {
        let mut below = 0;
        let reaches_half = |count: &u64| {
            below += count;
            2 * below >= self.cases
        };
        self.sizes.iter().position(reaches_half).unwrap_or(0)
    }
}

/// A finding that stood for some of a run's programs.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Cause {
    pub entry: Entry,
    /// How many programs of this run it stands for.
    pub count: u64,
    /// This run wrote its file.
    pub written: bool,
    /// It was in the output folder or a folder of known findings before the run, and not marked `fixed`.
    pub known: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Ending {
    /// Every case was tried.
    Cases,
    Time,
    Interrupted,
    /// At a new fault, as was asked for.
    Fault,
}

#[derive(Clone, Debug)]
pub struct Summary {
    pub tally: Tally,
    pub elapsed: Duration,
    pub ending: Ending,
    /// By class, then the most frequent first.
    pub causes: Vec<Cause>,
    /// How many `engine-bug` programs gave no finding, because the engine did not go wrong on them again.
    pub unconfirmed: u64,
    /// The engines that gave no verdict on most programs.
    pub absentees: Vec<crate::Attendance>,
    /// Files in the output folder or among the known findings that could not be read.
    pub broken: Vec<FileError>,
}

impl Summary {
    /// How many files the run wrote.
    pub fn written(&self) -> usize {
        self.causes.iter().filter(|cause| cause.written).count()
    }

    /// The new faults, and then what came back after it was marked `fixed` here or in a `known` folder.
    pub fn actions(&self, known: &[PathBuf]) -> Vec<(Action, &Cause)> {
        let (precedents, _) = Precedents::read(known);
        let action = |Cause { entry, .. }: &Cause| {
            let earlier = precedents.of(&entry.id, &entry.signature).unwrap_or(entry);
            let has_returned = [entry.status, earlier.status].contains(&Mark::Fixed);
            has_returned.then_some(Action::Returned).or(entry.signature.class.is_fault().then_some(Action::New))
        };
        let unknown = self.causes.iter().filter(|cause| !cause.known);
        let mut actions: Vec<_> = unknown.filter_map(|cause| Some((action(cause)?, cause))).collect();
        actions.sort_by_key(|&(action, _)| action);
        actions
    }

    /// The findings of class `contradiction` or `engine-bug` that were not already known.
    pub fn new_faults(&self) -> impl Iterator<Item = &Cause> {
        self.causes.iter().filter(|cause| cause.entry.signature.class.is_fault() && !cause.known)
    }
}
