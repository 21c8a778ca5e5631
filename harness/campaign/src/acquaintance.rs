//! Recognises a known fault whose cause was recorded by another build, or in other words.
//!
//! The known finding's program is run again. The cause that it has today then stands for the one that it records.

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
        known.filter(|entry| entry.signature.class == Class::EngineBug).find_map(|entry| {
            let old = Stored::load(&entry.path).ok().map(|it| it.finding).filter(|old| fail_alike(old, new))?;
            let today = self.0.entry(entry.path.clone()).or_insert_with(|| {
                builds.iter_mut().filter_map(|(build, examiners)| signature_today(&old, build, examiners)).collect()
            });
            today.contains(&new.signature()).then_some(old.cause)
        })
    }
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

/// `None` if its cause holds as it is, or if it does not fail today.
fn signature_today(finding: &Finding, engines: &[EngineSource], examiners: &mut Vec<Examiner>) -> Option<Signature> {
    let finding = BudgetLimit::DEFAULT.admit("", finding).ok()?;
    let examiner = Examiner::among(examiners, finding.options(), engines).ok()?;
    let is_same_build =
        examiner.versions().all(|(name, today)| finding.engines.get(name).is_some_and(|it| it == today));
    // Only a place differs from build to build. A finding without `shown` has neither place nor features in its cause.
    if !finding.shown.is_empty() && (is_same_build || finding.crash_report.is_none()) {
        return None;
    }
    let program = finding.read_program("").ok()?;
    let report = examiner.insisting(Showing::patience(&finding.shown), |it| it.report(&program)).ok()?;
    let today = Finding::new(&program, finding.options(), report, Default::default());
    (today.class == Class::EngineBug).then(|| today.signature())
}

/// The reason without the phase, which may follow it.
fn how(crash: &Outcome) -> Option<&str> {
    crash.reason.as_deref()?.split(", while ").next()
}
