//! Campaigns against engines with a fault planted in them.

use crate::{campaign, findings, run};
use std::path::Path;
use tabfuzz_campaign::{Campaign, Ending, Shrinker, Space};
use tabfuzz_check::{Class, Examiner, Options, Strategy, evaluate};
use tabfuzz_engines::{Engine, EngineSource, Reply, Unavailable};
use tabfuzz_findings::{Mark, Replayed, Replayer};
use tabfuzz_generators::Profile;
use tabfuzz_program::{Dialect, Mode, Program};
use tempfile::tempdir;

#[derive(Clone, Copy)]
enum Planted {
    Nothing,
    MaxForMin,
    CrashOnMax,
    PanicOnMax,
}

impl Engine for Planted {
    fn name(&self) -> &str {
        "planted"
    }

    fn version(&self) -> &str {
        "1.2"
    }

    fn answer(&mut self, program: &Program, dialect: Dialect) -> Result<Reply, Unavailable> {
        let mut program = program.clone();
        for mode in program.tables.iter_mut().flat_map(|table| &mut table.modes) {
            match (*self, *mode) {
                (Planted::MaxForMin, Mode::Min) => *mode = Mode::Max,
                (Planted::CrashOnMax, Mode::Max) => return Ok(Reply::crash("signal 11".into())),
                (Planted::PanicOnMax, Mode::Max) => panic!("out of bounds: {}", program.clauses.len()),
                _ => {}
            }
        }
        let options = Options { dialect, budget: Some(20_000), ..Options::default() };
        let answers = program.queries.iter().map(|query| {
            let one = Program { queries: vec![query.clone()], ..program.clone() };
            evaluate(&one, options, Strategy::Local, false).ok()?.0.answers
        });
        Ok(answers.collect::<Option<_>>().map_or(Reply::Stopped("no answers".into()), Reply::holding))
    }
}

fn source(planted: Planted) -> Vec<EngineSource> {
    vec![EngineSource::new("planted", move || Ok(Box::new(planted)))]
}

fn against(planted: Planted, out: &Path) -> Campaign {
    let space = Space::Random { seed: 1, profile: Profile::Monotone };
    let mut campaign = Campaign { engines: source(planted), space, ..campaign(out, 1, 60) };
    campaign.options.dialect = Dialect::Swi;
    campaign
}

#[test]
fn one_fault_gives_a_handful_of_small_findings_of_its_own_kind() {
    for (planted, kind) in [(Planted::MaxForMin, "min"), (Planted::CrashOnMax, "crash")] {
        let folder = tempdir().unwrap();
        let summary = run(&against(planted, folder.path()));
        assert!(summary.tally.of_class(Class::EngineBug) > 8);
        assert!((1..=6).contains(&summary.new_faults().count()), "{:#?}", summary.causes);
        for stored in findings(&folder.path().join("engine-bug")) {
            let finding = stored.finding;
            assert!(finding.cause.contains(kind), "{}", finding.cause);
            assert!(finding.read_program("").unwrap().clauses.len() <= 4, "{}", finding.program);
            assert_eq!(finding.engines["planted"], "1.2");
        }
    }
}

#[test]
fn a_fault_is_known_until_it_is_marked_fixed() {
    let (first, second) = (tempdir().unwrap(), tempdir().unwrap());
    let crashing = against(Planted::CrashOnMax, first.path());
    assert!(run(&crashing).new_faults().count() > 0);
    assert_eq!(run(&crashing).new_faults().count(), 0);
    let elsewhere = Campaign { known: vec![first.path().to_owned()], ..against(Planted::CrashOnMax, second.path()) };
    assert_eq!(run(&elsewhere).new_faults().count(), 0);

    let mut stored = findings(&first.path().join("engine-bug")).remove(0);
    let replay =
        |engines, stored: &tabfuzz_findings::Stored| Replayer::new(engines).replay("", &stored.finding).unwrap();
    assert!(matches!(replay(Vec::new(), &stored), Replayed::Skipped(_)));
    assert!(matches!(replay(source(Planted::CrashOnMax), &stored), Replayed::Same));
    assert!(matches!(replay(source(Planted::Nothing), &stored), Replayed::Changed { .. }));

    stored.finding.status = Mark::Fixed;
    std::fs::write(&stored.path, stored.finding.to_yaml().unwrap()).unwrap();
    assert!(matches!(replay(source(Planted::Nothing), &stored), Replayed::Fixed));
    assert!(matches!(replay(source(Planted::CrashOnMax), &stored), Replayed::Changed { .. }));
    for campaign in [crashing, elsewhere] {
        assert_eq!(run(&campaign).new_faults().count(), 1);
    }
    assert_eq!(tabfuzz_findings::Stored::load(&stored.path).unwrap().finding.status, Mark::Fixed);
}

/// Crashes on `max`. Unless it is fresh, it crashes on everything.
struct WornOut;

impl Engine for WornOut {
    fn name(&self) -> &str {
        "worn"
    }

    fn version(&self) -> &str {
        "1"
    }

    fn answer(&mut self, _: &Program, _: Dialect) -> Result<Reply, Unavailable> {
        Ok(Reply::crash("signal 11".into()))
    }

    fn answer_afresh(&mut self, program: &Program, dialect: Dialect) -> Result<Reply, Unavailable> {
        Planted::CrashOnMax.answer(program, dialect)
    }
}

#[test]
fn a_finding_fails_in_a_fresh_process_whatever_a_used_one_does() {
    let engine = EngineSource::new("worn", || Ok(Box::new(WornOut)));
    let mut examiner = Examiner::new(Options { budget: Some(5000), ..Options::default() }, &[engine]).unwrap();
    let program = Program::parse(":- table best(_,max). best(a,1). best(a,2). best(b,3).").unwrap();
    let judgement = examiner.judge(&program).unwrap();
    let shrunk =
        Shrinker(&mut examiner).minimise(&program, &judgement, Default::default(), &|| false).unwrap().unwrap();
    assert_eq!(shrunk.finding.program, ":- table p(max).\n");
}

#[test]
fn failing_fast_ends_an_endless_campaign_at_a_new_fault() {
    let folder = tempdir().unwrap();
    let summary = run(&Campaign { cases: None, fail_fast: true, ..against(Planted::CrashOnMax, folder.path()) });
    assert!(summary.ending == Ending::Fault && summary.new_faults().count() > 0);
}

#[test]
fn a_panic_becomes_a_minimised_contradiction_and_the_campaign_goes_on() {
    let folder = tempdir().unwrap();
    let summary = run(&against(Planted::PanicOnMax, folder.path()));
    assert_eq!(summary.tally.cases, 60);
    let finding = findings(&folder.path().join("contradiction")).remove(0).finding;
    assert!(finding.cause.starts_with("panic (out of bounds): max"), "{}", finding.cause);
    assert!(finding.reason.as_ref().unwrap().contains("out of bounds"));
    assert!(finding.read_program("").unwrap().clauses.len() <= 1, "{}", finding.program);
}

#[test]
fn an_engine_that_does_not_start_is_an_error_and_no_finding() {
    let folder = tempdir().unwrap();
    let engines = vec![EngineSource::new("gone", || Err(Unavailable("no such file".into())))];
    let error = Campaign { engines, ..campaign(folder.path(), 1, 100) }.run(&false.into(), |_| {}).unwrap_err();
    assert_eq!(error.to_string(), "no such file");
    assert!(findings(folder.path()).is_empty());
}
