//! The prover must pass the monotone programs that people write, and never one in which the exact search finds a loss.
//!
//! The programs are in `prover/`, with a blank line between them. `TABFUZZ_ORACLE_SCALE=N` tries N times as many
//! random ones.

#[path = "prover/generated.rs"]
mod generated;
#[path = "prover/random.rs"]
mod random;
#[path = "prover/reports.rs"]
mod reports;

use std::io::Write;
use tabfuzz_check::{Checker, Class, Options, Report, Verdict, WitnessKind};
use tabfuzz_condition::prover::{Obstacle, Proof, Prover, has_only_small_numbers};
use tabfuzz_eval::bottom_up::BottomUp;
use tabfuzz_eval::{Plan, Session};
use tabfuzz_program::{Dialect, Program};

const CYCLE: &str = "e(a,b,2). e(b,c,3). e(c,a,4). e(a,c,7).";

fn programs(file: &str) -> Vec<String> {
    let text = std::fs::read_to_string(format!("{}/tests/prover/{file}", env!("CARGO_MANIFEST_DIR"))).unwrap();
    text.split("\n\n").map(|program| format!("{program}\n{CYCLE}\n")).collect()
}

fn parse(text: &str) -> Program {
    Program::parse(text).unwrap_or_else(|error| panic!("{error}\n{text}"))
}

fn report(text: &str, prover: tabfuzz_check::ProverChoice) -> Report {
    let options = Options { prover, budget: Some(50_000), ..Options::default() };
    Checker::new(options, Vec::new()).report(&parse(text)).unwrap_or_else(|error| panic!("{error}\n{text}"))
}

fn has_loss(report: &Report) -> bool {
    [&report.condition, &report.per_call].iter().flat_map(|it| &it.witness).any(|it| it.kind == WitnessKind::Loss)
}

/// The weakest proof of the program's strata. It asks the prover alone, which the checker does not do once it has a
/// witness.
fn proof(text: &str, with_z3: bool) -> Result<Proof, Obstacle> {
    let program = parse(text);
    let (plan, terms) = Plan::new(&program, Dialect::Reference, false).unwrap();
    let mut session = Session::new(&plan, terms);
    let mut greedy = BottomUp::greedy(&session);
    greedy.evaluate(&mut session, &Vec::from_iter(0..plan.goals.len()), 50_000);
    let mut prover = Prover::new(&plan).with_small_answers(has_only_small_numbers(session.terms(), &greedy));
    plan.strata.indices().try_fold(Proof::Exact, |weakest, stratum| {
        match if with_z3 { prover.prove_with_z3(stratum).unwrap() } else { prover.prove(stratum) } {
            Proof::Exact => Ok(weakest),
            Proof::OfAnswers if weakest == Proof::UpToRounding => Ok(weakest),
            Proof::OfAnswers => Ok(Proof::OfAnswers),
            Proof::UpToRounding => Ok(Proof::UpToRounding),
            Proof::Failed => Err(prover.obstacle(stratum).expect("a failure has an obstacle")),
        }
    })
}

fn is_proved(text: &str, with_z3: bool) -> bool {
    matches!(proof(text, with_z3), Ok(Proof::Exact | Proof::OfAnswers))
}

/// An idiom marks what differs in its lossy twin as `{{idiom ~ twin}}`.
fn twin(idiom: &str, is_lossy: bool) -> String {
    let mut pieces = idiom.split("{{");
    let mut text = pieces.next().unwrap().to_owned();
    for piece in pieces {
        let (marked, rest) = piece.split_once("}}").expect("marks are paired");
        let (own, lossy) = marked.split_once(" ~ ").expect("a mark has two sides");
        text.extend([if is_lossy { lossy } else { own }, rest]);
    }
    text
}

fn has_z3() -> bool {
    let found = std::process::Command::new("z3").arg("--version").output().is_ok();
    if !found {
        assert!(std::env::var_os("TABFUZZ_REQUIRE_TOOLS").is_none_or(|value| value != "1"), "z3 is not installed");
        let _ = writeln!(std::io::stderr(), "skipped: the prover's tests with z3, which is not installed");
    }
    found
}

/// Fails with every program of the file on which `fault` gives one.
fn check_each(file: &str, fault: impl Fn(&str) -> Option<String>) {
    let describe = |text: &String| fault(text).map(|fault| format!("{fault}:\n{text}"));
    let faults: Vec<_> = programs(file).iter().filter_map(describe).collect();
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

fn unless_sound_and_proved(report: &Report) -> Option<String> {
    let verdicts = [report.condition.verdict, report.per_call.verdict];
    let is_right = verdicts == [Verdict::Proved; 2] && matches!(report.class, Class::Sound | Class::OrderDependent);
    (!is_right).then(|| format!("{} and {verdicts:?}", report.class))
}

fn unless_lossy_and_unproved(text: &str, with_z3: bool) -> Option<String> {
    if !has_loss(&report(text, Default::default())) {
        return Some("no loss was found".into());
    }
    (is_proved(text, false) || with_z3 && is_proved(text, true)).then(|| "wrongly proved".into())
}

#[test]
fn programs_with_a_loss_are_not_proved() {
    let with_z3 = has_z3();
    check_each("lossy.txt", |text| unless_lossy_and_unproved(text, with_z3));
}

#[test]
fn idioms_are_proved() {
    check_each("idioms.txt", |idiom| match proof(&twin(idiom, false), false) {
        Ok(Proof::Exact | Proof::OfAnswers) => {
            unless_sound_and_proved(&report(&twin(idiom, false), Default::default()))
        }
        other => Some(format!("{other:?}")),
    });
}

#[test]
fn the_lossy_twins_of_idioms_are_not_proved() {
    let with_z3 = has_z3();
    check_each("idioms.txt", |idiom| unless_lossy_and_unproved(&twin(idiom, true), with_z3));
}

#[test]
fn monotone_programs_on_a_cycle_are_proved() {
    check_each("monotone.txt", |text| unless_sound_and_proved(&report(text, Default::default())));
}

#[test]
fn the_prover_gives_up_on_a_long_chain_of_conditions() {
    let steps: String = (0..44).map(|at| format!("( X{at} > 1 -> X{0} = 2 ; X{0} = 0 ), ", at + 1)).collect();
    assert!(!is_proved(&format!(":- table p(max).\np(1).\np(Y) :- p(X0), {steps}Y is -X44."), false));
}

#[test]
fn z3_proves_what_the_built_in_analysis_cannot() {
    if has_z3() {
        check_each("z3.txt", |text| match report(text, Default::default()).condition.verdict {
            Verdict::Unknown => unless_sound_and_proved(&report(text, tabfuzz_check::ProverChoice::Z3)),
            verdict => Some(format!("{verdict:?} without z3")),
        });
    }
}
