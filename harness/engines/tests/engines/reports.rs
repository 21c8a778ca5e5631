//! The stand-alone file, run by the command in its opening comment.

use crate::cases::CASES;
use crate::support::{ENGINES, Scratch, installed};
use std::path::Path;
use std::process::{Command, Stdio};
use tabfuzz_engines::{Standing, standalone};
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

fn report(engine: &str, program: &str, expected: &[&str]) -> String {
    let expected: Vec<String> = expected.iter().map(|&answer| answer.to_owned()).collect();
    standalone(engine, &Program::parse(program).unwrap(), &expected, Standing::AtFault { version: None }).unwrap()
}

#[test]
fn the_program_comes_first() {
    let text = report("swipl", ":- table p(_,min). p(a,1). p(K,V) :- p(K,U), V is max(U-1,0). ?- p(_,_).", &["p(a,0)"]);
    let code: Vec<&str> =
        text.lines().filter(|line| !line.is_empty() && !line.starts_with('%')).skip(1).take(5).collect();
    let wanted = [
        ":- table p(_,min).",
        "p(a,1).",
        "p(A,B) :- p(A,C), B is max(C - 1,0).",
        "tabfuzz_goal(A) :- findall(p(B,C),p(B,C),A).",
        "tabfuzz_expected(p(_,_),[p(a,0)]).",
    ];
    assert_eq!(code, wanted);
}

#[test]
fn what_an_engine_lacks_is_named() {
    let program = Program::parse(":- table p(sum). p(1). ?- p(_).").unwrap();
    assert!(
        standalone("xsb", &program, &[], Standing::AtFault { version: None }).unwrap_err().contains("the mode `sum`")
    );
    assert!(
        standalone("ciao", &program, &[], Standing::AtFault { version: None }).unwrap_err().contains("unknown engine")
    );
}

#[test]
fn right_answers_exit_0() {
    for engine in ENGINES.into_iter().filter(|engine| installed(engine).is_some()) {
        for case in CASES.iter().filter(|case| case.engines.contains(&engine)) {
            let (status, output) = run_report(&report(engine, case.program, &case.answers.concat()), None);
            assert_eq!(status, Some(0), "{} on {engine}: {output}", case.name);
            assert!(output.starts_with("expected for ") && output.contains("are as expected"), "{output}");
        }
    }
}

#[test]
fn a_difference_is_printed_and_exits_1() {
    for engine in ENGINES.into_iter().filter(|engine| installed(engine).is_some()) {
        let (status, output) = run_report(&report(engine, ":- table p(max). p(1). p(2). ?- p(_).", &["p(3)"]), None);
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
    let text = report("swipl", ":- table p(_,min). p(a,2). p(a,1). ?- p(_,_). ?- p(a,_).", &["p(a,1)"]);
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
