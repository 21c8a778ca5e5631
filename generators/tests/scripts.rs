//! That scripts are small and valid, and that each feature really occurs.

use std::collections::{BTreeMap, BTreeSet};
use tabfuzz_generators::{Config, Profile, case, exhaustive_scripts};
use tabfuzz_program::{Declaration, Dialect, Leaving, Program, Step};

const CASES: u64 = 2000;

fn features(program: &Program) -> BTreeSet<&'static str> {
    let options = program.tables.iter().map(|table| table.options).chain(program.dynamic.iter().map(|it| it.options));
    let mut found: BTreeSet<_> = options.flat_map(|options| options.iter()).map(|option| option.name()).collect();
    found.extend(program.steps().filter_map(|(_, step)| match step {
        Step::Goal => None,
        Step::Update(update, _) => Some(update.name()),
        Step::AbolishAll => Some("abolish-all"),
        Step::AbolishSubgoals(_) => Some("abolish-subgoals"),
        Step::Abandoned(Leaving::AfterOneAnswer, _) => Some("once"),
        Step::Abandoned(Leaving::ByException { .. }, _) => Some("exception"),
    }));
    let text = program.to_text();
    let marks = [("tnot(", "tnot"), ("undefined", "undefined"), ("\\+", "sealed"), ("= [", "grammar")];
    found.extend(marks.into_iter().filter(|(mark, _)| text.contains(mark)).map(|(_, name)| name));
    found.extend(program.tables.iter().any(|table| !table.is_plain()).then_some("modes"));
    found.extend(program.clauses.iter().any(|clause| clause.is_fact() && clause.vars > 0).then_some("variables"));
    found
}

fn scripts(profile: Profile, dialect: Dialect) -> impl Iterator<Item = Program> {
    (0..CASES).map(move |number| case(12, number, &Config { profile, dialect }))
}

#[test]
fn each_profile_has_its_features() {
    let updates = "assertz asserta retract retractall abolish-all abolish-subgoals once exception incremental opaque \
                   abstract dynamic modes variables sealed subsumptive tnot undefined";
    let strategies = "subsumptive incremental opaque abstract dynamic modes variables grammar sealed";
    for (profile, dialect, common, own) in [
        (Profile::Strategies, Dialect::Swi, strategies, "monotonic lazy shared subgoal_abstract"),
        (Profile::Strategies, Dialect::Xsb, strategies, "intern subgoal_abstract"),
        (Profile::Updates, Dialect::Swi, updates, "monotonic lazy shared grammar subgoal_abstract"),
        (Profile::Engine, Dialect::Swi, updates, "monotonic lazy shared grammar subgoal_abstract"),
        (Profile::Engine, Dialect::Xsb, updates, "intern subgoal_abstract grammar"),
        (Profile::Negation, Dialect::Swi, updates, "subgoal_abstract"),
        (Profile::Strategies, Dialect::Yap, "modes variables grammar sealed", ""),
    ] {
        let seen: BTreeSet<_> = scripts(profile, dialect).flat_map(|script| features(&script)).collect();
        assert_eq!(seen, common.split(' ').chain(own.split_whitespace()).collect(), "{profile} {dialect}");
    }
}

#[test]
fn features_meet_and_none_crowds_out_the_rest() {
    let mut counts: BTreeMap<[&str; 2], u64> = BTreeMap::new();
    for script in scripts(Profile::Engine, Dialect::Swi) {
        let found = features(&script);
        found.iter().for_each(|one| found.iter().for_each(|other| *counts.entry([one, other]).or_default() += 1));
    }
    for pair in [
        ["modes", "assertz"],
        ["tnot", "retract"],
        ["tnot", "variables"],
        ["subsumptive", "incremental"],
        ["lazy", "retract"],
        ["incremental", "exception"],
    ] {
        assert!((CASES / 100..CASES / 5).contains(&counts[&pair]), "{pair:?}: {}", counts[&pair]);
    }
}

#[test]
fn scripts_are_small_and_valid() {
    for &profile in Profile::SCRIPTS {
        for &dialect in Dialect::ALL {
            for script in scripts(profile, dialect).take(400) {
                let is_small = (1..=4).contains(&script.tables.len()) && (1..=14).contains(&script.queries.len());
                let refusal =
                    script.dynamic.iter().find_map(|it| dialect.option_refusal(Declaration::Dynamic, it.options));
                assert_eq!((is_small, refusal, script.check_steps()), (true, None, Ok(())), "{}", script.to_text());
            }
        }
    }
}

#[test]
fn small_scripts_are_listed_once_each() {
    for (profile, size, member) in [
        (Profile::Strategies, 4, ":- table p/1 as subsumptive. p(_). p(a) :- p(b). ?- p(_)."),
        (Profile::Negation, 4, ":- table p/1. p(a) :- tnot(p(a)). p(b). ?- p(_)."),
        (
            Profile::Updates,
            5,
            ":- table p/1 as (monotonic,lazy). :- dynamic d/1 as monotonic. p(A) :- d(A). ?- p(_). ?- assertz(d(a)). ?- p(_).",
        ),
    ] {
        let listed: Vec<_> = exhaustive_scripts(size, Config { profile, dialect: Dialect::Swi }).collect();
        assert!(listed.iter().all(|script| script.check_steps().is_ok()));
        let texts: BTreeSet<_> = listed.iter().map(Program::to_text).collect();
        assert_eq!(texts.len(), listed.len());
        assert!(texts.contains(&Program::parse(member).unwrap().to_text()), "{member}");
    }
}
