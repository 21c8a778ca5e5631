//! The one test that every installed engine passes.

use crate::cases::{CASES, Case};
use crate::support::{Scratch, Started, complete, installed, real_engines, start};
use tabfuzz_engines::Reply;
use tabfuzz_program::{Dialect, Program};

/// What an engine replies where a case meets one of its faults.
fn known_fault(case: &Case, engine: &str) -> Option<Reply> {
    match (engine, case.name) {
        ("scryer", "updates and abolishing") => Some(Reply::Error("uninstantiation_error([])".into())),
        ("scryer", "answers with variables") => Some(complete(&[&["p(A,f(A))", "p(A,f(A))", "p(_,_)"]])),
        _ => None,
    }
}

pub fn check(case: &Case, engine: &str, reply: &Reply) {
    if let Some(wrong) = known_fault(case, engine) {
        assert_eq!(*reply, wrong, "{} on {engine}", case.name);
    } else if case.engines.contains(&engine) {
        assert_eq!(*reply, complete(case.answers), "{} on {engine}", case.name);
    } else {
        let is_refused = matches!(reply, Reply::Stopped(reason) if reason.contains("cannot be put to it"));
        assert!(is_refused, "{} on {engine}: {reply:?}", case.name);
    }
}

fn engines_with_servers() -> impl Iterator<Item = Started> {
    real_engines().filter(|started| ["swipl", "xsb", "yap"].contains(&started.engine.name()))
}

#[test]
fn every_engine_answers_every_case() {
    for mut started in real_engines() {
        assert!(started.engine.version().starts_with(|first: char| first.is_ascii_digit()));
        for case in CASES {
            let reply = started.both(case.program);
            check(case, started.engine.name(), &reply);
        }
    }
}

#[test]
fn a_sanitizer_build_has_a_version_of_its_own() {
    let Some(swipl) = installed("swipl") else { return };
    let scratch = Scratch::new();
    scratch.file("flag.pl", ":- create_prolog_flag(asan, true, []).");
    let flagged = format!(r#"exec '{}' -s "$here/flag.pl" "$@""#, swipl.display());
    let [plain, sanitized] = [swipl, scratch.script("swipl", &flagged)].map(|path| start("swipl", &path).unwrap());
    assert_eq!(sanitized.engine.version(), format!("{}+asan", plain.engine.version()));
}

#[test]
fn shortcuts_change_no_answer() {
    for mut started in engines_with_servers() {
        started.engine.allow_shortcuts();
        for case in CASES {
            let reply = started.answer(case.program);
            check(case, started.engine.name(), &reply);
        }
    }
}

#[test]
fn swipl_goes_on_after_an_error_and_says_which_goal_raised_it() {
    let Some(swipl) = installed("swipl") else { return };
    let scratch = Scratch::new();
    let wrapper = scratch.script("swipl", &format!(r#"echo >> "$here/starts"; exec '{}' "$@""#, swipl.display()));
    let mut started = start("swipl", &wrapper).unwrap();
    for _ in 0..3 {
        let reply = started.answer(":- table p/2 as shared. p(Z,X) :- X is 1 // Z. ?- p(1,_). ?- p(0,_). ?- p(2,_).");
        assert_eq!(reply, Reply::Error("evaluation_error(zero_divisor)".into()));
        assert_eq!(started.engine.goals_before_failure(), Some(1));
        assert_eq!(started.answer(":- table p/2 as shared. p(1,a). ?- p(1,_)."), complete(&[&["p(1,a)"]]));
        assert_eq!(started.engine.goals_before_failure(), None);
    }
    assert_eq!(std::fs::read_to_string(scratch.path("starts")).unwrap().lines().count(), 2, "the probe and one server");
}

#[test]
fn nothing_is_left_over_from_earlier_programs() {
    for mut started in engines_with_servers() {
        for number in 0..210 {
            let (mode, best) = if number % 2 == 0 { ("min", number) } else { ("max", number + 1) };
            let program = format!(":- table p({mode}). p(X) :- q(X). q({number}). q({}). ?- p(_).", number + 1);
            assert_eq!(started.answer(&program), complete(&[&[&format!("p({best})")]]));
        }
    }
}

#[test]
fn an_error_is_reported_without_its_context() {
    for mut started in engines_with_servers() {
        let reply = started.both(":- table p/1. z(0). p(X) :- z(Z), X is 1 // Z. ?- p(_).");
        let error = if started.dialect == Dialect::Xsb { "misc_error" } else { "evaluation_error(zero_divisor)" };
        assert_eq!(reply, Reply::Error(error.into()));
        assert_eq!(started.answer(":- table p/0. p. ?- p."), complete(&[&["p"]]));
    }
}

#[test]
fn what_only_tabfuzz_accepts_gets_no_verdict() {
    for mut started in real_engines() {
        for goal in [
            "X is trunc(cot(1))",
            "X is inf + 1",
            "atom_codes(X, a)",
            "term_to_atom(X, a)",
            "upcase_atom('é', X)",
            "format(atom(X), '~w', a)",
            "#=(X, 1)",
        ] {
            match started.afresh(&format!(":- table p/1. p(X) :- {goal}. ?- p(_).")) {
                Reply::Stopped(_) => {}
                // Other builds of SWI-Prolog have more functions.
                reply => assert!(goal.contains(" is ") && matches!(reply, Reply::Complete(_)), "{goal}: {reply:?}"),
            }
        }
    }
}

#[test]
fn the_least_of_nan_gets_no_verdict_and_the_mode_min_does() {
    let Some(swipl) = installed("swipl") else { return };
    let mut started = start("swipl", &swipl).unwrap();
    for goal in ["X is min(1.5NaN, 1)", "Y is nan, max_list([Y,1], X)", "aggregate_all(max(Y), member(Y,[nan,1]), X)"] {
        let reply = started.afresh(&format!(":- table p/1. p(X) :- {goal}. ?- p(_)."));
        assert!(matches!(&reply, Reply::Stopped(reason) if reason.contains("NaN")), "{goal}: {reply:?}");
    }
    assert_eq!(started.afresh(":- table p(min). p(1). p(1.5NaN). ?- p(_)."), complete(&[&["p(1.5NaN)"]]));
}

#[test]
fn swipl_gets_joins_and_tnot_as_written() {
    let Some(swipl) = installed("swipl") else { return };
    let mut started = start("swipl", &swipl).unwrap();
    let backtracks = ":- table p(lattice(j/3)). j(A,B,A) :- A > B. j(_,B,B). p(2). p(1). ?- p(_).";
    assert_eq!(started.both(backtracks), complete(&[&["p(1)"]]));
    let looping = ":- table p/0, q/0. p :- tnot(q). q :- tnot(p), fail. ?- p. ?- q.";
    assert_eq!(started.both(looping), complete(&[&["p"], &[]]));
}

#[test]
fn an_abstracted_call_excuses_only_errors_that_the_program_may_raise() {
    let Some(swipl) = installed("swipl") else { return };
    let scratch = Scratch::new();
    let fault = "wrap_predicate(system:'\\$tbl_abstract_table'(_,_,_,_,_,_),fault,_,throw(oops))";
    let script = format!(r#"exec '{}' -g "{fault}" "$@""#, swipl.display());
    let mut started = start("swipl", &scratch.script("faulty", &script)).unwrap();
    let program = |body| format!(":- table p/1 as subgoal_abstract(1). p(X) :- {body}. ?- p(f(f(a))).");
    assert_eq!(started.afresh(&program("X = a")), Reply::Error("oops".into()));
    assert!(matches!(started.afresh(&program("X = 1, X > 0")), Reply::Stopped(why) if why.contains("too general")));
}

#[test]
fn atoms_come_back_intact_in_any_locale() {
    let Some(swipl) = installed("swipl") else { return };
    let case = CASES.iter().find(|case| case.name.contains("leave unquoted")).unwrap();
    let scratch = Scratch::new();
    for locale in ["C", "POSIX", "en_US.ISO-8859-1", "C.UTF-8"] {
        let wrapper = scratch.script(locale, &format!(r#"LC_ALL={locale} exec '{}' "$@""#, swipl.display()));
        check(case, "swipl", &start("swipl", &wrapper).unwrap().both(case.program));
    }
}

#[test]
fn output_is_left_out() {
    for mut started in real_engines() {
        let program = ":- table p/1. p(1) :- writeln(a), format('~@', [halt]), maplist(print, [a]). ?- p(_).";
        assert_eq!(started.afresh(program), complete(&[&["p(1)"]]));
    }
}

#[test]
fn another_dialect_gets_no_verdict() {
    for mut started in real_engines() {
        let other = if started.dialect == Dialect::Swi { Dialect::Xsb } else { Dialect::Swi };
        let reply = started.engine.answer(&Program::parse("p. ?- p.").unwrap(), other).unwrap();
        assert!(matches!(reply, Reply::Stopped(_)));
    }
}
