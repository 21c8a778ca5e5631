//! One finding for each fault of an engine, however it shows: in one place, now and then, late, or in some builds.

use crate::{campaign, findings, run};
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use tabfuzz_campaign::{Campaign, Shrinker, Space};
use tabfuzz_check::{Class, Examiner, Options, Strategy, evaluate};
use tabfuzz_engines::{Crash, Engine, EngineSource, Feature, Reply, Unavailable, features};
use tabfuzz_findings::{Finding, Replayed, Replayer, Showing};
use tabfuzz_generators::Profile;
use tabfuzz_program::{Dialect, Mode, Program, Step};
use tempfile::tempdir;

/// What an engine does instead of answering, given the program, what its process has met, and the number of the run.
type Fault = dyn Fn(&Program, &[Mode], u64) -> Option<Reply> + Send + Sync;

#[derive(Clone)]
struct Mock {
    version: &'static str,
    fault: Arc<Fault>,
    runs: Arc<AtomicU64>,
    /// The modes of the programs that this process has run.
    met: Vec<Mode>,
}

impl Engine for Mock {
    fn name(&self) -> &str {
        "mock"
    }

    fn version(&self) -> &str {
        self.version
    }

    fn answer(&mut self, program: &Program, dialect: Dialect) -> Result<Reply, Unavailable> {
        self.met.extend(modes(program));
        if let Some(reply) = (self.fault)(program, &self.met, self.runs.fetch_add(1, Ordering::Relaxed)) {
            return Ok(reply);
        }
        let options = Options { dialect, budget: Some(20_000), ..Options::default() };
        let goals = program.steps().enumerate().filter(|(_, (_, step))| *step == Step::Goal);
        let answers =
            goals.map(|(at, _)| evaluate(&program.at_step(at)?, options, Strategy::Local, false).ok()?.0.answers);
        Ok(answers.collect::<Option<_>>().map_or(Reply::Stopped("no answers".into()), Reply::holding))
    }

    fn answer_afresh(&mut self, program: &Program, dialect: Dialect) -> Result<Reply, Unavailable> {
        Mock { met: Vec::new(), ..self.clone() }.answer(program, dialect)
    }
}

fn modes(program: &Program) -> Vec<Mode> {
    program.tables.iter().flat_map(|table| table.modes.clone()).collect()
}

fn mock(
    version: &'static str,
    fault: impl Fn(&Program, &[Mode], u64) -> Option<Reply> + Send + Sync + 'static,
) -> EngineSource {
    let mock = Mock { version, fault: Arc::new(fault), runs: Arc::default(), met: Vec::new() };
    EngineSource::new("mock", move || Ok(Box::new(mock.clone())))
}

fn crash(kind: &str, place: &str) -> Reply {
    let (reason, report) = (format!("it was killed by {kind}"), Some(format!("#0 {place}\n")));
    Reply::Crash(Crash { reason, kind: kind.into(), place: Some(place.into()), report })
}

fn crashing(version: &'static str, kind: &'static str, place: &'static str) -> EngineSource {
    mock(version, move |program, _, _| modes(program).iter().any(|it| it.is_moded()).then(|| crash(kind, place)))
}

fn against(engine: EngineSource, out: &Path) -> Campaign {
    let space = Space::Random { seed: 1, profile: Profile::Monotone };
    let mut campaign = Campaign { engines: vec![engine], space, ..campaign(out, 1, 60) };
    campaign.options.dialect = Dialect::Swi;
    campaign
}

fn only_fault(folder: &Path) -> Finding {
    let mut faults = findings(&folder.join("engine-bug"));
    assert_eq!(faults.len(), 1, "{faults:#?}");
    faults.remove(0).finding
}

fn new_faults(engine: EngineSource, known: &Path) -> usize {
    let out = tempdir().unwrap();
    run(&Campaign { known: vec![known.to_owned()], ..against(engine, out.path()) }).new_faults().count()
}

#[test]
fn crashes_are_told_apart_by_signal_and_place() {
    let folder = tempdir().unwrap();
    let summary = run(&against(crashing("1", "SIGSEGV", "add_answer"), folder.path()));
    let finding = only_fault(folder.path());
    assert_eq!(finding.cause, "crash: SIGSEGV in add_answer");
    assert_eq!(finding.crash_report.as_deref(), Some("#0 add_answer\n"));
    assert_eq!(summary.new_faults().next().unwrap().count, summary.tally.of_class(Class::EngineBug));

    let new = |version, kind, place| new_faults(crashing(version, kind, place), folder.path());
    assert_eq!(
        [new("1", "SIGSEGV", "add_answer"), new("1", "SIGABRT", "add_answer"), new("1", "SIGSEGV", "prune")],
        [0, 1, 1]
    );
    assert_eq!(
        [new("2", "SIGSEGV", "renamed"), new("2", "SIGABRT", "renamed")],
        [0, 1],
        "another build has other places"
    );
}

#[test]
fn a_known_fault_is_counted_and_not_minimised_again() {
    let (known, out) = (tempdir().unwrap(), tempdir().unwrap());
    let engine = || crashing("1", "SIGSEGV", "add_answer");
    run(&against(engine(), known.path()));
    let again = Campaign { known: vec![known.path().to_owned()], ..against(engine(), out.path()) };
    let summary = run(&again);
    let fault = summary.causes.iter().find(|cause| cause.entry.signature.class == Class::EngineBug).unwrap();
    assert!(fault.known && fault.entry.path.starts_with(known.path()) && !out.path().join("engine-bug").exists());
    assert_eq!(fault.count, summary.tally.of_class(Class::EngineBug));
}

#[test]
fn another_engines_fault_is_not_known() {
    let folder = tempdir().unwrap();
    let new_beside = |engine| {
        let old = format!(
            "format: 1\nid: 0123456789ab\nclass: engine-bug\ncause: 'crash: SIGSEGV in add_answer'\ndialect: swi\n\
            engines: {{{engine}: '1'}}\nprogram: ':- table p(min).'\n"
        );
        std::fs::write(folder.path().join("old.yaml"), old).unwrap();
        new_faults(crashing("1", "SIGSEGV", "add_answer"), folder.path())
    };
    assert_eq!(["mock", "other"].map(new_beside), [0, 1]);
}

#[test]
fn few_hangs_of_one_kind_are_confirmed() {
    let is_moded = |program: &Program| modes(program).iter().any(|mode| mode.is_moded());
    let engine = mock("1", move |program, _, _| is_moded(program).then(|| Reply::Timeout("it hung".into())));
    let folder = tempdir().unwrap();
    let summary = run(&against(engine, folder.path()));
    let confirmed = summary.tally.of_class(Class::EngineBug);
    assert!(confirmed > 1 && summary.unconfirmed > 4 * confirmed, "{confirmed} and {}", summary.unconfirmed);
}

#[test]
fn a_finding_without_a_place_stays_known() {
    let folder = tempdir().unwrap();
    let old = "format: 1\nid: 0123456789ab\nclass: engine-bug\ncause: 'crash: min, no recursion'\ndialect: swi\n\
        engines: {mock: '1'}\nprogram: ':- table p(min).'\nresults:\n  mock: {status: crash, reason: it was killed by SIGSEGV}\n";
    std::fs::write(folder.path().join("old.yaml"), old).unwrap();
    assert_eq!(new_faults(crashing("1", "SIGSEGV", "add_answer"), folder.path()), 0);
    assert_eq!(new_faults(crashing("1", "SIGABRT", "add_answer"), folder.path()), 1);
}

/// Whether a script has the feature with this name.
type Has<'a> = &'a dyn Fn(&str) -> bool;

/// The cause of a script's finding on an engine that crashes, and gives no place, wherever `is_faulty` holds of the features.
fn cause_of(script: &str, is_faulty: fn(Has) -> bool) -> String {
    let engine = mock("1", move |program, _, _| {
        let has = features(program);
        is_faulty(&|name| has.contains(&Feature::named(name).unwrap())).then(|| Reply::crash("oops".into()))
    });
    let mut examiner = Examiner::new(Options { dialect: Dialect::Swi, ..Options::default() }, &[engine]).unwrap();
    let program = Program::parse(script).unwrap();
    let judgement = examiner.judge(&program).unwrap();
    Shrinker(&mut examiner)
        .minimise(&program, &judgement, Default::default(), &|| false)
        .unwrap()
        .unwrap()
        .finding
        .cause
}

#[test]
fn a_cause_has_just_the_features_that_the_fault_needs() {
    let script = ":- table p/1 as incremental. :- dynamic d/0, e/1 as incremental. p(A) :- d, e(A). \
        ?- assertz(d). ?- p(_).";
    assert_eq!(cause_of(script, |has| has("updates")), "crash: oops: untabled, updates");
    assert_eq!(cause_of(script, |has| has("nullary-updates")), "crash: oops: untabled, updates, nullary-updates");
    let cycle = ":- table p/1 as subsumptive, q(min). p(A) :- q(A). q(A) :- p(A). q(0). ?- p(_).";
    assert_eq!(cause_of(cycle, |has| has("subsumptive")), "crash: oops: subsumptive");
    assert_eq!(cause_of(cycle, |has| has("recursion") && has("modes")), "crash: oops: min, recursion");
    let own_clauses = ":- table p/1 as (subsumptive,dynamic). p(a). ?- assertz(p(b)). ?- p(_).";
    assert_eq!(cause_of(own_clauses, |has| has("subsumptive")), "crash: oops: subsumptive");
    assert_eq!(
        cause_of(":- table p(_,min). p(0,1). ?- p(A,A).", |has| has("shared-value")),
        "crash: oops: modes, shared-value"
    );
}

#[test]
fn a_rare_fault_does_not_shrink_into_a_common_one() {
    let script = ":- table p/1 as subsumptive. p(A) :- d(A). d(a). ?- p(_).";
    assert_eq!(cause_of(script, |has| has("subsumptive") || has("variables")), "crash: oops: subsumptive");
}

#[test]
fn a_crash_does_not_shrink_into_what_the_manual_excludes() {
    let engine = crashing("1", "SIGSEGV", "add_answer").admitting(|program| !program.clauses.is_empty());
    let folder = tempdir().unwrap();
    run(&against(engine, folder.path()));
    assert_eq!(only_fault(folder.path()).read_program("").unwrap().clauses.len(), 1);
}

#[test]
fn a_finding_may_stand_for_all_that_needs_its_features() {
    let raising =
        |mode| mock("1", move |program, _, _| modes(program).contains(&mode).then(|| Reply::Error("oops".into())));
    let folder = tempdir().unwrap();
    let old = "format: 1\nid: 0123456789ab\nclass: engine-bug\ndisagree: [mock]\ncause: 'wrong value: min'\n\
        other_causes: ['any: min']\ndialect: swi\nengines: {mock: '1'}\nprogram: ':- table p(min).'\n";
    std::fs::write(folder.path().join("old.yaml"), old).unwrap();
    let crashing = mock("1", |program, _, _| modes(program).contains(&Mode::Min).then(|| crash("SIGSEGV", "least")));
    let new = [raising(Mode::Min), raising(Mode::Max), crashing].map(|engine| new_faults(engine, folder.path()));
    assert_eq!(new, [0, 1, 1]);
}

#[test]
fn a_fault_that_shows_in_one_run_of_three_is_found_minimised_and_replayed() {
    let flaky = || {
        mock("1", |program, _, run| {
            let is_unlucky = (run.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 40).is_multiple_of(3);
            (is_unlucky && modes(program).contains(&Mode::Min)).then(|| crash("SIGSEGV", "least"))
        })
    };
    let folder = tempdir().unwrap();
    run(&against(flaky(), folder.path()));
    let finding = only_fault(folder.path());
    assert_eq!(finding.program, ":- table p(min).\n");
    assert!(matches!(finding.shown[..], [Showing { times: 2..=12, runs: 20, .. }]), "{:?}", finding.shown);
    let mut replayer = Replayer::new(vec![flaky()]);
    assert!((0..20).all(|_| matches!(replayer.replay("", &finding).unwrap(), Replayed::Same)));
}

#[test]
fn a_fault_that_needs_leftovers_becomes_one_script() {
    let engine = mock("1", |program, met, _| {
        (modes(program).contains(&Mode::Min) && met.contains(&Mode::Max)).then(|| crash("SIGSEGV", "reuse"))
    });
    let one_mode_each =
        |program: &Program| !(modes(program).contains(&Mode::Min) && modes(program).contains(&Mode::Max));
    let folder = tempdir().unwrap();
    run(&against(engine.admitting(one_mode_each), folder.path()));
    let script = only_fault(folder.path()).read_program("").unwrap();
    assert!(!one_mode_each(&script) && script.clauses.len() <= 1, "{}", script.to_text());
}

#[test]
fn a_finding_says_which_builds_have_the_fault() {
    let builds = || {
        let mut engine = mock("2", |_, _, _| None);
        engine.add_builds(crashing("1", "SIGSEGV", "add_answer"));
        engine
    };
    let folder = tempdir().unwrap();
    run(&against(builds(), folder.path()));
    let finding = only_fault(folder.path());
    let having = |shown: &[Showing]| shown.iter().map(|it| (it.build.clone(), it.times > 0)).collect::<Vec<_>>();
    assert_eq!(having(&finding.shown), [("mock 1".into(), true), ("mock 2".into(), false)]);
    let mut replayer = Replayer::new(vec![builds()]);
    assert!(matches!(replayer.replay("", &finding).unwrap(), Replayed::Same));
    assert_eq!(having(&replayer.survey("", &finding).unwrap()), [("mock 2".into(), false), ("mock 1".into(), true)]);

    let unrelated = || EngineSource::new("other", || unreachable!("the finding does not name it"));
    let mut others = unrelated();
    others.add_builds(unrelated());
    let one_build = vec![crashing("1", "SIGSEGV", "add_answer"), others];
    assert_eq!(Replayer::new(one_build).survey("", &finding).unwrap(), []);

    let on_sound = |version| Replayer::new(vec![mock(version, |_, _, _| None)]).replay("", &finding).unwrap();
    assert!(matches!(on_sound("2"), Replayed::Skipped(_)), "it is known not to have the fault");
    assert!(matches!([on_sound("1"), on_sound("3")], [Replayed::Changed { .. }, Replayed::Changed { .. }]));
}

#[test]
fn an_engine_that_gives_no_verdicts_is_named() {
    let folder = tempdir().unwrap();
    let summary = run(&against(mock("1", |_, _, _| Some(Reply::Stopped("it exited".into()))), folder.path()));
    assert!(matches!(&summary.absentees[..], [only] if only.silent == only.asked && only.reason == "it exited"));
    assert_eq!(run(&against(mock("1", |_, _, _| None), folder.path())).absentees, []);
}
