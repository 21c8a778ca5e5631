//! The stand-alone file, run by the command in its opening comment.

use crate::cases::CASES;
use crate::support::{ENGINES, Scratch, answers, installed};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use tabfuzz_engines::{Demonstration, Standing};
use tabfuzz_program::Program;

/// The exit status and the output. `executable` stands in for the command's first word.
pub fn run_report(report: &str, executable: Option<&Path>) -> (Option<i32>, String) {
    let scratch = Scratch::new();
    let name = report.split("Save this file as ").nth(1).unwrap().split(' ').next().unwrap();
    let (engine, arguments) = report.lines().nth(2).unwrap().trim_start_matches(['%', ' ']).split_once(' ').unwrap();
    scratch.file(name, report);
    let mut command = Command::new("/bin/sh");
    command.args(["-c", &format!(r#""$0" {arguments} 2>&1"#)]).arg(executable.unwrap_or(Path::new(engine)));
    let output = command.current_dir(scratch.path("")).env("LC_ALL", "C").stdin(Stdio::null()).output().unwrap();
    (output.status.code(), String::from_utf8_lossy(&output.stdout).into_owned())
}

pub fn demonstrate(
    program: &str,
    expected: &[&[&str]],
    write: impl Fn(&Demonstration) -> Result<String, String>,
) -> Result<String, String> {
    let expected: Vec<_> = expected.iter().map(|texts| Some(answers(texts))).collect();
    let (program, standing) = (&Program::parse(program).unwrap(), Standing::AtFault { version: None });
    write(&Demonstration { program, expected: &expected, allows_rounding: true, standing })
}

pub fn try_report(engine: &str, program: &str, expected: &[&[&str]]) -> Result<String, String> {
    demonstrate(program, expected, |it| it.standalone(&engine.parse()?))
}

fn report(engine: &str, program: &str, expected: &[&str]) -> String {
    try_report(engine, program, &[expected]).unwrap()
}

#[test]
fn the_program_comes_first() {
    let text = report("swipl", ":- table p(_,min). p(a,1). p(K,V) :- p(K,U), V is max(U-1,0). ?- p(_,_).", &["p(a,0)"]);
    let code: Vec<&str> =
        text.lines().filter(|line| !line.is_empty() && !line.starts_with('%')).skip(2).take(5).collect();
    let wanted = [
        ":- table p(_,min).",
        "p(a,1).",
        "p(A,B) :- p(A,C), B is max(C - 1,0).",
        "tabfuzz_step(1,A) :- findall(p(B,C),p(B,C),A).",
        "tabfuzz_expected(1,p(_,_),answers(tabled,[p(a,0)],[])).",
    ];
    assert_eq!(code, wanted);
}

#[test]
fn what_an_engine_lacks_is_named() {
    assert!(try_report("xsb", ":- table p(sum). p(1). ?- p(_).", &[]).unwrap_err().contains("the mode `sum`"));
    assert!(try_report("yap", ":- table p/0. p :- tnot(p). ?- p.", &[]).unwrap_err().contains("no well-founded"));
}

#[test]
fn right_answers_exit_0() {
    for engine in ENGINES.into_iter().filter(|engine| installed(engine).is_some()) {
        for case in CASES.iter().filter(|case| case.engines.contains(&engine)) {
            let (status, output) = run_report(&try_report(engine, case.program, case.answers).unwrap(), None);
            assert_eq!(status, Some(0), "{} on {engine}: {output}", case.name);
            assert!(output.starts_with("expected for ") && output.contains("are as expected"), "{output}");
        }
    }
}

#[test]
fn a_difference_is_printed_and_exits_1() {
    for engine in ENGINES.into_iter().filter(|engine| installed(engine).is_some()) {
        let (status, output) = run_report(&report(engine, ":- table p/1. p(2). ?- p(_).", &["p(3)"]), None);
        assert_eq!(status, Some(1), "{output}");
        for line in ["expected for p(A): [p(3)]", "came for p(A): [p(2)]", "  missing: [p(3)]", "  not wanted: [p(2)]"]
        {
            assert!(output.lines().any(|printed| printed == line), "{engine}: {output}");
        }
    }
}

#[test]
fn one_goal_cannot_hide_the_fault_of_another() {
    let scratch = Scratch::new();
    let Some(faulty) = scratch.faulty_swipl("flag(calls, N, N+1), ( N == 0 -> Real ; C = 9 )") else { return };
    let text =
        try_report("swipl", ":- table p(_,min). p(a,2). p(a,1). ?- p(_,_). ?- p(a,_).", &[&["p(a,1)"][..]; 2]).unwrap();
    assert_eq!(run_report(&text, None).0, Some(0));
    let (status, output) = run_report(&text, Some(&faulty));
    assert!(status == Some(1) && output.contains("missing: [p(a,1)]"), "{output}");
}

#[test]
fn floats_agree_up_to_rounding() {
    let Some(_) = installed("swipl") else { return };
    let status =
        |expected| run_report(&report("swipl", ":- table p/1. p(X) :- X is 0.1 + 0.2. ?- p(_).", &[expected]), None).0;
    assert_eq!([status("p(0.3)"), status("p(0.31)")], [Some(0), Some(1)]);
}

const UPDATED: &str = ":- table p/1. :- dynamic d/1. p(X) :- d(X). d(1). ?- p(_). ?- assertz(d(2)). ?- p(_).";

#[test]
fn the_step_that_went_wrong_is_named() {
    for engine in ["swipl", "xsb", "yap"].into_iter().filter(|engine| installed(engine).is_some()) {
        let (status, output) = run_report(&try_report(engine, UPDATED, &[&["p(1)"], &["p(1)", "p(2)"]]).unwrap(), None);
        let ending =
            "step 2: assertz(d(2))\nstep 3: p(A)\ncame for p(A): [p(1)]\n  missing: [p(2)]\nwrong steps: [3]\n";
        assert!(status == Some(1) && output.contains(ending), "{engine}: {output}");
    }
}

#[test]
fn truth_values_and_variables_are_compared() {
    let Some(_) = installed("swipl") else { return };
    let program = ":- table p/1. p(f(_)). p(a) :- undefined. ?- p(_).";
    let fault = |expected: &[&str]| {
        let (status, output) = run_report(&report("swipl", program, expected), None);
        let faults: Vec<&str> = output.lines().filter_map(|line| line.strip_prefix("  ")).collect();
        assert_eq!(status, Some(i32::from(!faults.is_empty())), "{output}");
        faults.join("; ")
    };
    assert_eq!(fault(&["p(f(X))", "?p(a)"]), "");
    assert_eq!(fault(&["p(f(X))", "p(f(1))", "?p(f(2))", "?p(a)"]), "", "an instance may be left out");
    assert_eq!(fault(&["p(f(X))", "p(a)"]), "missing: [p(a)]; not wanted as undefined: [p(a)]");
    assert_eq!(fault(&["p(X)", "?p(a)"]), "missing: [p(A)]; not wanted: [p(f(A))]");
}

#[test]
fn a_tabled_goal_may_not_repeat_an_answer() {
    let Some(swipl) = installed("swipl") else { return };
    let scratch = Scratch::new();
    let fault = ":- wrap_predicate('$tabling':start_tabling(_,_,_), fault, Real, (Real ; Real)).\n";
    scratch.file("fault.pl", fault);
    let faulty = scratch.script("swipl", &format!(r#"exec '{}' -s "$here/fault.pl" "$@""#, swipl.display()));
    let (status, output) = run_report(&report("swipl", ":- table p/1. p(1). ?- p(_).", &["p(1)"]), Some(&faulty));
    assert!(status == Some(1) && output.contains("given twice: [p(1)]"), "{output}");
    assert_eq!(run_report(&report("swipl", "p(1). p(1). ?- p(_).", &["p(1)"]), None).0, Some(0));
}

#[test]
fn unit_tests_load_together() {
    let Some(swipl) = installed("swipl") else { return };
    let scratch = Scratch::new();
    let unit = |name: &str, last: &[&str]| {
        let text = demonstrate(UPDATED, &[&["p(1)"], last], |it| it.plunit(&"swipl".parse()?, name)).unwrap();
        scratch.file(&format!("{name}.plt"), &text)
    };
    let run = |units: &[PathBuf]| {
        let mut command = Command::new(&swipl);
        let output = command.args(["-g", "run_tests", "-t", "halt"]).args(units).stdin(Stdio::null()).output().unwrap();
        (output.status.success(), String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned())
    };
    let all = scratch
        .file("all.pl", &format!(":- load_files({:?}, []).\n", [unit("one", &["p(1)"]), unit("two", &["p(1)"])]));
    let (passed, output) = run(&[all]);
    assert!(passed && output.contains("2 tests passed") && !output.contains("Warning"), "{output}");
    let (passed, output) = run(&[unit("three", &["p(2)"])]);
    assert!(!passed && output.contains("step(3,missing-[p(2)])"), "{output}");
}
