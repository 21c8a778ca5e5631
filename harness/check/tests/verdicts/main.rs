//! Whole programs, each with the verdict that it must get in its opening comments.

mod excuses;
mod expectations;
mod explanations;
mod large;
mod limits;

use expectations::check;
use std::collections::BTreeSet;
use tabfuzz_check::{Class, Warning};

/// Programs are separated by a line that starts with `%%` and says what the program shows.
fn check_each(programs: &str) {
    let programs: Vec<&str> = programs.split("\n%% ").collect();
    assert!(programs.len() > 5);
    let faults: Vec<String> = programs.iter().filter_map(|program| check(&format!("% {program}")).err()).collect();
    assert!(faults.is_empty(), "{}", faults.join("\n\n"));
}

#[test]
fn the_slg_machine_follows_its_rules() {
    check_each(include_str!("scheduling.pl"));
}

#[test]
fn everyday_programs_get_their_class() {
    check_each(include_str!("everyday.pl"));
}

#[test]
fn corner_cases_get_their_class() {
    check_each(include_str!("corners.pl"));
}

#[test]
fn each_goal_gets_its_own_class() {
    check_each(include_str!("goals.pl"));
}

#[test]
fn bad_programs_are_refused_with_their_place() {
    check_each(include_str!("refused.pl"));
}

#[test]
fn the_manual_is_right_about_every_example() {
    let page = include_str!("../../../../docs/semantics.md");
    let examples: Vec<&str> = page.split("```prolog\n").skip(1).filter_map(|rest| rest.split("```").next()).collect();
    let faults: Vec<String> = examples.iter().filter_map(|example| check(example).err()).collect();
    assert!(faults.is_empty(), "{}", faults.join("\n\n"));

    let shown = |field: &str| -> BTreeSet<&str> { page.lines().filter_map(|line| line.strip_prefix(field)).collect() };
    assert_eq!(
        shown("% class: "),
        Class::ALL.iter().filter(|class| !class.is_fault()).map(|class| class.name()).collect()
    );
    // The `check` command adds these two, and its own tests show them.
    let is_the_checkers = |kind: &&str| !["empty-table", "partial-run"].contains(kind);
    assert_eq!(shown("% warning: "), Warning::KINDS.iter().copied().filter(is_the_checkers).collect());
    assert_eq!(shown("% condition: "), ["proved", "holds", "violated", "unknown"].into());
}

#[test]
fn a_wrong_expectation_is_noticed() {
    let program = ":- table p(min).\np(1). p(2).";
    assert!(check(&format!("% greedy: p(1)\n{program}")).is_ok());
    assert!(check(&format!("% greedy: p(2)\n{program}")).is_err());
    assert!(check(program).is_err());
}
