//! A real `swipl` with a planted fault must stay convicted, whatever unrelated table stands beside the guilty one.

use crate::cases;
use std::io::Write;
use std::path::Path;
use std::process::Command;
use tabfuzz_check::{CAMPAIGN_BUDGET, Checker, Class, Options};
use tabfuzz_engines::EngineSpec;
use tabfuzz_generators::Profile;
use tabfuzz_program::{Dialect, Program};

const PROGRAMS_PER_FAULT: usize = 8;

/// Each is a predicate of the engine's tabling library, and what runs in its place. `Real` runs the original.
const FAULTS: [(&str, &str); 4] = [
    ("min(A,B,C)", "A @> B -> C = A ; C = B"),
    ("max(A,B,C)", "A @< B -> C = A ; C = B"),
    ("moded_gen_answer(_,_,Value)", "Real, Value \\== 0"),
    ("start_tabling(_,Call,_)", "Real ; term_variables(Call,[0|Rest]), maplist(=(0),Rest)"),
];

/// A program for each thing that may excuse an engine on a goal that reaches it, and its goal.
const UNRELATED: [(&str, &str); 8] = [
    (":- table u(sum). u(1). u(1).", "u(_)"),
    (":- table u(sum). u(1). u(1) :- u(X), X < 3.", "u(_)"),
    (":- table u(lattice(v/3)). v(A,B,C) :- C is max(A,B). u(1). u(2). u(3) :- u(X), X = 1.", "u(_)"),
    (":- table u(_,last), v/1. u(1,1). v(X) :- u(X,X).", "v(_)"),
    (":- table u(first), v/1. u(1). u(2). v(X) :- u(X).", "v(_)"),
    (":- table u/1, v/1. u(1). u(2). v(L) :- findall(X,u(X),L).", "v(_)"),
    (":- table u(lattice(v/3)). v(A,B,C) :- C is (A + B) // 2. u(1). u(4). u(9).", "u(_)"),
    (":- table u/1. u(1). u(Y) :- u(X), Y is X + 1.", "u(_)"),
];

fn checker(engine: &str) -> Checker {
    let engine = engine.parse::<EngineSpec>().unwrap().start().unwrap();
    Checker::new(Options { dialect: Dialect::Swi, budget: Some(CAMPAIGN_BUDGET), ..Options::default() }, vec![engine])
}

fn planted(folder: &Path, (head, body): (&str, &str)) -> Checker {
    let fault = format!(":- style_check(-singleton).\n:- wrap_predicate('$tabling':{head}, fault, Real, ({body})).\n");
    std::fs::write(folder.join("fault.pl"), fault).unwrap();
    // Another process writes the script: a file that a forking test holds open cannot run.
    let script = "#!/bin/sh\nexec swipl -s \"$(dirname \"$0\")/fault.pl\" \"$@\"\n";
    let mut writer = Command::new("/bin/sh");
    assert!(
        writer
            .args(["-c", r#"printf %s "$0" > engine && chmod +x engine"#, script])
            .current_dir(folder)
            .status()
            .unwrap()
            .success()
    );
    checker(&format!("swipl={}", folder.join("engine").display()))
}

/// The program with an unrelated one in front of it, and behind it.
fn beside(program: &Program, (unrelated, goal): (&str, &str)) -> [Program; 2] {
    let query = if program.queries.is_empty() { String::new() } else { format!("?- {goal}.") };
    let (own, other) = (program.to_text(), format!("{unrelated} {query}\n"));
    [format!("{other}{own}"), format!("{own}{other}")].map(|text| Program::parse(&text).unwrap())
}

#[test]
fn no_unrelated_table_acquits_a_faulty_engine_or_convicts_a_right_one() {
    if Command::new("swipl").arg("--version").output().is_err() {
        assert!(std::env::var_os("TABFUZZ_REQUIRE_TOOLS").is_none_or(|value| value != "1"), "swipl is not installed");
        let _ = writeln!(std::io::stderr(), "skipped: planted faults in swipl, which is not installed");
        return;
    }
    let mut unchanged = checker("swipl");
    for fault in FAULTS {
        let folder = tempfile::tempdir().unwrap();
        let mut faulty = planted(folder.path(), fault);
        let is_convicted =
            |checker: &mut Checker, program: &Program| checker.screen(program).unwrap().class == Class::EngineBug;
        let convicting =
            cases(Profile::Monotone, Dialect::Swi, 2000).filter(|program| is_convicted(&mut faulty, program));
        let convicting: Vec<Program> = convicting.take(PROGRAMS_PER_FAULT).collect();
        assert_eq!(convicting.len(), PROGRAMS_PER_FAULT, "{fault:?} hardly shows");
        assert_eq!(faulty.judge(&convicting[0]).unwrap().class, Class::EngineBug, "a fresh process lacks {fault:?}");
        for program in convicting.iter().flat_map(|program| UNRELATED.map(|other| beside(program, other))).flatten() {
            assert!(is_convicted(&mut faulty, &program), "{fault:?} is acquitted on\n{}", program.to_text());
            assert!(!is_convicted(&mut unchanged, &program), "swipl is convicted on\n{}", program.to_text());
        }
    }
}
