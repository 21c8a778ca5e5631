//! Recognises a known fault whose cause was recorded by another build, or in other words.
//!
//! The known finding's program is run again. The cause that it has today then stands for the one that it records.

use rustc_hash::FxHashMap;
use tabfuzz_check::{Class, Examiner, Outcome, Status};
use tabfuzz_engines::EngineSource;
use tabfuzz_findings::{BudgetLimit, Entry, Finding, Showing, Signature, Stored};

/// The recorded cause for each signature of today.
pub fn recorded_causes<'a>(
    known: impl Iterator<Item = &'a Entry>,
    engines: &[EngineSource],
) -> FxHashMap<Signature, String> {
    let faults = known.filter(|entry| entry.signature.class == Class::EngineBug);
    let findings: Vec<Finding> = faults.filter_map(|entry| Some(Stored::load(&entry.path).ok()?.finding)).collect();
    let mut causes = FxHashMap::default();
    for line_up in EngineSource::line_ups(engines) {
        let mut examiners = Vec::new();
        for finding in &findings {
            if let Some(today) = signature_today(finding, &line_up, &mut examiners) {
                causes.entry(today).or_insert_with(|| finding.cause.clone());
            }
        }
    }
    causes
}

/// `None` if its cause holds as it is, or if it does not fail today as it did then.
fn signature_today(finding: &Finding, engines: &[EngineSource], examiners: &mut Vec<Examiner>) -> Option<Signature> {
    let finding = BudgetLimit::DEFAULT.admit("", finding).ok()?;
    if !finding.engine_names().into_iter().eq(engines.iter().map(EngineSource::name)) {
        return None;
    }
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
    let fails_alike = |(before, now): (&Outcome, &Outcome)| {
        before.status == now.status && (before.status != Status::Crash || how(before) == how(now))
    };
    let mut outcomes = engines.iter().map(|it| finding.results.get(it.name()).zip(today.results.get(it.name())));
    (today.class == Class::EngineBug && outcomes.all(|both| both.is_some_and(fails_alike))).then(|| today.signature())
}

/// The reason without the phase, which may follow it.
fn how(crash: &Outcome) -> Option<&str> {
    crash.reason.as_deref()?.split(", while ").next()
}
