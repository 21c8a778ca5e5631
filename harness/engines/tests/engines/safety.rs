//! A program from a stranger runs nothing but its own clauses and what tabfuzz implements.

use crate::reports::{run_report, try_report};
use crate::support::{Scratch, complete, real_engines};
use tabfuzz_engines::Reply;
use tabfuzz_program::{Clause, Program, Term, read_term};

/// `RUN` stands for a call of `shell/1` that leaves a file, and `COMMAND` for its argument.
const REFUSED: &[&str] = &[
    "p :- RUN.",
    "p :- system:RUN.",
    "p :- call(shell, COMMAND).",
    "p :- call(call, shell, COMMAND).",
    "p :- call(:(user), RUN).",
    "p :- maplist(shell, [COMMAND]).",
    "p :- maplist(call, [RUN]).",
    "p :- maplist([X]>>shell(X), [COMMAND]).",
    "p :- L = [X]>>shell(X), call(L, COMMAND).",
    "p :- G = RUN, G.",
    "p :- G =.. [shell, COMMAND], findall(x, (true, G), _).",
    "p :- G = x^RUN, setof(x, G, _).",
    "p :- phrase({RUN}, []).",
    "p :- G = {RUN}, phrase(G, []).",
    "p :- native(RUN).",
    "p :- X = '.'(a, shell(COMMAND)), X = X.",
    ":- table q(po(shell/2)). q(COMMAND). q(0). p :- q(_).",
];

/// These are answered, with the program's own meaning.
const HARMLESS: &[&str] = &[
    "shell(_). p :- RUN.",
    "portray(_). exception(_,_,_). message_hook(_,_,_). p.",
    "p :- catch(true, _, RUN).",
    r"q('a''). :- shell(\'touch MARK\'). q(''b'). p :- q(_).",
    r"'q\n:- shell(\'touch MARK\').\n'. p.",
];

#[test]
fn nothing_else_is_run() {
    let scratch = Scratch::new();
    let mark = scratch.path("mark");
    for mut started in real_engines() {
        let name = started.engine.name().to_owned();
        for (programs, is_harmless) in [(REFUSED, false), (HARMLESS, true)] {
            for text in programs {
                let text = text.replace("RUN", "shell(COMMAND)").replace("COMMAND", "'touch MARK'");
                let text = text.replace("MARK", mark.to_str().unwrap()) + " ?- p.";
                let reply = started.both(&text);
                let is_right =
                    if is_harmless { reply == complete(&[&["p"]]) } else { matches!(reply, Reply::Stopped(_)) };
                assert!(is_right, "{text} on {name}: {reply:?}");
                if let Ok(report) = try_report(&name, &text, &[&["p"]]) {
                    assert_eq!(run_report(&report, None).0, Some(if is_harmless { 0 } else { 2 }), "{report}");
                }
                assert!(!mark.exists(), "{text} on {name}");
            }
        }
    }
}

/// The reader refuses these heads, but a program need not come from the reader.
#[test]
fn no_clause_becomes_a_hook_or_a_directive() {
    for head in
        ["term_expansion(_, (:- halt(7)))", "goal_expansion(_, halt(7))", "(:- halt(7))", "user:term_expansion(_, [])"]
    {
        let mut program = Program::parse("p :- true, true. ?- p.").unwrap();
        let head = read_term(&mut program.terms, &[], head).unwrap();
        program.clauses.insert(0, Clause::new(&mut program.terms, head, Term::TRUE));
        for mut started in real_engines() {
            let reply = started.engine.answer_afresh(&program, started.dialect).unwrap();
            assert!(matches!(&reply, Reply::Complete(goals) if goals[0].holding.len() == 1), "{reply:?}");
        }
    }
}

#[test]
fn expected_answers_are_parsed_and_never_pasted() {
    let report = |expected: &str| try_report("swipl", ":- table p/1. p(a). ?- p(_).", &[&[expected]]);
    assert!(report("p(a)]). :- shell(x). q([").unwrap_err().contains("is not a term"));
    assert!(report("p('.'(a, shell(x)))").unwrap_err().contains("'.'/2"));
    assert!(report(r"p('\n:- shell(x).')").unwrap().lines().all(|line| !line.starts_with(":- shell")));
}
