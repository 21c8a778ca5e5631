//! Recognises a known fault under another cause.
//!
//! A person may have said that it stands for all that needs certain features. Or its cause was recorded by another
//! build, or in other words: its program is run again, and the cause that it has today stands for the recorded one.

use rustc_hash::FxHashMap;
use std::path::PathBuf;
use tabfuzz_check::{Class, Examiner, Outcome, Status};
use tabfuzz_engines::EngineSource;
use tabfuzz_findings::{BudgetLimit, Entry, Finding, Showing, Signature, Stored};

/// For each known finding that has been run again, the signatures that it has today on the builds.
#[derive(Default)]
pub struct Acquaintance(FxHashMap<PathBuf, Vec<Signature>>);

impl Acquaintance {
    /// The recorded cause of a known finding that has the signature of `new` today.
    pub fn recorded_cause<'a>(
        &mut self,
        new: &Finding,
        known: impl Iterator<Item = &'a Entry>,
        engines: &[EngineSource],
    ) -> Option<String> {
        let mut builds: Vec<_> = EngineSource::line_ups(engines).into_iter().map(|it| (it, Vec::new())).collect();
        let faults = known.filter(|entry| entry.signature.class == Class::EngineBug);
        let faults: Vec<Stored> = faults.filter_map(|entry| Stored::load(&entry.path).ok()).collect();
        let is_rediscovered = |Stored { path, finding: old }: &&Stored| {
            fail_alike(old, new) && {
                let today = self.0.entry(path.clone()).or_insert_with(|| {
                    builds.iter_mut().filter_map(|(build, examiners)| signature_today(old, build, examiners)).collect()
                });
                today.contains(&new.signature())
            }
        };
        let old = faults.iter().find(|old| covers(&old.finding, new)).or_else(|| faults.iter().find(is_rediscovered));
        old.map(|old| old.finding.cause.clone())
    }
}

/// Whether `old` has a cause `any: FEATURES`, and `new` needs all those. A crash that has a place names no features.
fn covers(old: &Finding, new: &Finding) -> bool {
    let needed = new.cause.rsplit_once(": ").map_or("", |(_, features)| features);
    let is_needed = |feature: &str| needed.split(", ").any(|it| it == feature.trim());
    let mut lists = old.other_causes.iter().filter_map(|cause| cause.strip_prefix("any:"));
    old.engine_names() == new.engine_names() && lists.any(|features| features.split(',').all(is_needed))
}

/// Whether the same engines ended in the same ways, and any crash had the same signal or message.
fn fail_alike(old: &Finding, new: &Finding) -> bool {
    let is_alike = |(before, now): (&Outcome, &Outcome)| {
        before.status == now.status && (before.status != Status::Crash || how(before) == how(now))
    };
    let names = new.engine_names();
    old.engine_names() == names
        && names.iter().all(|&it| old.results.get(it).zip(new.results.get(it)).is_some_and(is_alike))
}

/// `None` if it does not fail today, or fails in another way.
fn signature_today(finding: &Finding, engines: &[EngineSource], examiners: &mut Vec<Examiner>) -> Option<Signature> {
    let finding = BudgetLimit::DEFAULT.admit("", finding).ok()?;
    let examiner = Examiner::among(examiners, finding.options(), engines).ok()?;
    let is_same_build =
        examiner.versions().all(|(name, today)| finding.engines.get(name).is_some_and(|it| it == today));
    let program = finding.read_program("").ok()?;
    let report = examiner.insisting(Showing::patience(&finding.shown), |it| it.report(&program)).ok()?;
    // A place differs from build to build, and the features from one tabfuzz to the next. A finding without `shown` has
    // neither in its cause.
    let is_same_fault = match report.symptom.as_ref()? {
        symptom if symptom.has_place() => !is_same_build && finding.crash_report.is_some(),
        symptom => finding.cause.starts_with(&format!("{symptom}: ")),
    };
    if !finding.shown.is_empty() && !is_same_fault {
        return None;
    }
    let today = Finding::new(&program, finding.options(), report, Default::default());
    (today.class == Class::EngineBug).then(|| today.signature())
}

/// The reason without the phase, which may follow it.
fn how(crash: &Outcome) -> Option<&str> {
    crash.reason.as_deref()?.split(", while ").next()
}
