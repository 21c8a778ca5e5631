//! What the checker makes of generated programs: that they are valid, varied and worth their time.

mod acquittals;
mod explanations;
mod neighbours;
mod orders;

use std::collections::{BTreeMap, BTreeSet};
use tabfuzz_check::{CAMPAIGN_BUDGET, Checker, Class, Judgement, Options, Report, Schedules, Verdict, WitnessKind};
use tabfuzz_generators::{Config, Profile, case, exhaustive};
use tabfuzz_program::{Dialect, Program};

fn checker(dialect: Dialect) -> Checker {
    Checker::new(Options { dialect, budget: Some(CAMPAIGN_BUDGET), ..Options::default() }, Vec::new())
}

fn cases(profile: Profile, dialect: Dialect, count: u64) -> impl Iterator<Item = Program> {
    (0..count).map(move |number| case(11, number, &Config { profile, dialect }))
}

/// Also asserts that the program is valid and that no evaluator is at fault.
fn judge(checker: &mut Checker, program: &Program) -> Judgement {
    let judgement = checker.judge(program).unwrap_or_else(|error| panic!("{error:?}\n{}", program.to_text()));
    assert!(!judgement.class.is_fault(), "{}\n{}", judgement.cause, program.to_text());
    judgement
}

fn judgements(profile: Profile, dialect: Dialect, count: u64) -> Vec<Judgement> {
    let mut checker = checker(dialect);
    cases(profile, dialect, count).map(|program| judge(&mut checker, &program)).collect()
}

fn reports(profile: Profile, dialect: Dialect, count: u64) -> Vec<Report> {
    let mut checker = checker(dialect);
    cases(profile, dialect, count).map(|program| checker.report(&program).unwrap()).collect()
}

fn percent<T>(items: &[T], counts: impl Fn(&T) -> bool) -> usize {
    100 * items.iter().filter(|item| counts(item)).count() / items.len()
}

/// The classes that say most, told apart further.
fn kinds_of(checker: &mut Checker, program: &Program) -> Vec<&'static str> {
    let class = judge(checker, program).class;
    let mut kinds = vec![class.name()];
    if matches!(class, Class::Benign | Class::Split) {
        let report = checker.report(program).unwrap();
        let only_per_call = report.condition.verdict <= Verdict::Holds && report.per_call.verdict == Verdict::Violated;
        kinds.extend((class == Class::Split && only_per_call).then_some("split per call"));
        kinds.extend(report.condition.witness.filter(|witness| witness.kind == WitnessKind::Gain).map(|_| "gain"));
        kinds.extend((report.schedules == Some(Schedules::Safe)).then_some("safe"));
        kinds.extend((report.schedules == Some(Schedules::Fragile)).then_some("fragile"));
    }
    kinds
}

#[test]
fn every_profile_is_valid_and_mostly_conclusive_in_every_dialect() {
    for &profile in Profile::ALL {
        for &dialect in Dialect::ALL {
            let count = if profile == Profile::Mixed || dialect == Dialect::Reference { 2000 } else { 400 };
            let judgements = judgements(profile, dialect, count);
            let inconclusive = percent(&judgements, |judgement| judgement.class == Class::Inconclusive);
            assert!(inconclusive < 5, "{profile}, {dialect}: {inconclusive}% are inconclusive");
        }
    }
}

#[test]
fn the_default_mix_has_answers_and_subsumes_or_recurses() {
    let judgements = judgements(Profile::Mixed, Dialect::Reference, 2000);
    assert!(percent(&judgements, |judgement| judgement.subsumed || judgement.recursed) >= 90);
    assert!(percent(&judgements, |judgement| judgement.subsumed) >= 70);
    assert!(percent(&judgements, |judgement| judgement.has_answers) >= 90);
    assert!(percent(&judgements, |judgement| judgement.stopped) < 5);
}

#[test]
fn every_class_comes_out_of_the_default_mix() {
    let faultless = Class::ALL.iter().filter(|class| !class.is_fault()).map(|class| class.name());
    let mut missing: BTreeSet<_> = faultless.chain(["split per call", "gain", "safe", "fragile"]).collect();
    let mut checker = checker(Dialect::Reference);
    for program in cases(Profile::Mixed, Dialect::Reference, 100_000) {
        for kind in kinds_of(&mut checker, &program) {
            missing.remove(kind);
        }
        if missing.is_empty() {
            break;
        }
    }
    assert_eq!(missing, BTreeSet::new());
}

#[test]
fn every_warning_about_modes_comes_out_of_the_default_mix() {
    let judgements = [Dialect::Reference, Dialect::Swi].map(|dialect| judgements(Profile::Mixed, dialect, 1500));
    let seen: BTreeSet<_> = judgements.iter().flatten().flat_map(|judgement| &judgement.warnings).collect();
    assert_eq!(
        seen,
        ["call-dependent", "invented-answer", "nt-varies", "partial-total", "po-keeps-one"].iter().collect()
    );
}

#[test]
fn monotone_programs_are_proved() {
    for &dialect in Dialect::ALL {
        let reports = reports(Profile::Monotone, dialect, 600);
        assert!(percent(&reports, |report| report.condition.verdict == Verdict::Proved) >= 97, "{dialect}");
        assert!(reports.iter().all(|report| report.class != Class::Unsound), "{dialect}");
    }
}

#[test]
fn one_edit_lands_on_either_side_of_the_condition() {
    let reports = reports(Profile::NearMonotone, Dialect::Reference, 600);
    assert!(percent(&reports, |report| report.condition.verdict == Verdict::Violated) >= 12);
    assert!(percent(&reports, |report| report.condition.verdict == Verdict::Holds) >= 12);
}

#[test]
fn most_engine_programs_leave_an_engine_no_excuse() {
    for dialect in [Dialect::Swi, Dialect::Xsb, Dialect::Yap] {
        let judgements = judgements(Profile::Engine, dialect, 600);
        assert!(percent(&judgements, |judgement| judgement.class == Class::Sound) >= 85, "{dialect}");
    }
}

#[test]
fn small_exhaustive_sizes_hold_every_class_of_the_grammar() {
    let mut checker = checker(Dialect::Reference);
    let mut smallest = BTreeMap::new();
    // Sizes follow one another, so the counts of the smaller ones tell a program's size.
    let ends: Vec<_> = (1..=5).map(|size| exhaustive(size, Dialect::Reference).count()).collect();
    for (number, program) in exhaustive(5, Dialect::Reference).enumerate() {
        for kind in kinds_of(&mut checker, &program) {
            smallest.entry(kind).or_insert_with(|| 1 + ends.partition_point(|&end| end <= number));
        }
    }
    let expected =
        [("sound", 1), ("benign", 3), ("safe", 3), ("split", 5), ("unsound", 4), ("leak", 5), ("fragile", 5)];
    assert_eq!(smallest, expected.into());
}
