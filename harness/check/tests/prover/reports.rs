//! What `check` makes of the prover's results.

use super::{CYCLE, report};
use tabfuzz_check::{Class, NoteKind, Report, Verdict};

fn checked(text: &str) -> Report {
    report(text, Default::default())
}

fn says(report: &Report, words: &str) -> bool {
    report.summary.contains(words) || report.notes.iter().any(|note| note.message.contains(words))
}

/// A graph with a cycle that saves 1, and `step` for what a haul does to the cost.
fn rebate(step: &str) -> String {
    format!(
        ":- table cost(_,min).\ncost(gate,0).\ncost(To,C) :- cost(From,C0), haul(From,To,W), {step}.
        haul(gate,mill,4). haul(mill,kiln,2). haul(kiln,mill,-3). haul(kiln,yard,5). haul(gate,shed,1)."
    )
}

#[test]
fn a_negative_cycle_leaves_the_keys_behind_it_unbounded() {
    let report = checked(&rebate("C is C0 + W"));
    assert_eq!(report.class, Class::Unbounded);
    assert_eq!(report.unbounded, ["cost(kiln,-inf)", "cost(mill,-inf)", "cost(yard,-inf)"]);
    assert_eq!(report.goals[0].answers.as_deref(), Some(&["cost(gate,0)".into(), "cost(shed,1)".into()][..]));
    assert!(says(&report, "cost(mill,4) gives cost(kiln,6) (+2)") && says(&report, "one lap adds -1"), "{report:?}");
}

#[test]
fn the_longest_path_on_a_cycle_is_infinite() {
    let report = checked(
        ":- table p(_,_,max).\np(X,Y,1) :- e(X,Y).\np(X,Y,D) :- p(X,Z,A), p(Z,Y,B), D is A + B.\ne(a,b). e(b,a). e(c,d).",
    );
    assert_eq!(report.unbounded, ["p(a,a,inf)", "p(a,b,inf)", "p(b,a,inf)", "p(b,b,inf)"]);
    assert!(says(&report, "the other keys keep their answers: p(c,d,1)"), "{report:?}");
}

#[test]
fn a_cycle_is_found_through_a_sentinel_a_payload_or_an_infinite_stratum() {
    for (text, key) in [
        (rebate("C0 \\== inf, C is C0 + W") + "\ncost(X,inf) :- haul(_,X,_).", "cost(mill,-inf)"),
        (rebate("C0 < 100, C is C0 + W"), "cost(mill,-inf)"),
        (":- table p(max).\np(0-[]).\np(N-[x|P]) :- p(V), V = M-P, N is M + 1.".into(), "p(inf-_"),
        (
            format!(
                ":- table d(_,min), p(max).\nd(a,0).\nd(Y,D) :- d(X,C), e(X,Y,W), D is C + W.
                p(0).\np(N) :- p(M), d(b,W), N is M + W.\n{CYCLE}"
            ),
            "p(inf)",
        ),
    ] {
        let report = checked(&text);
        assert!(report.unbounded.iter().any(|it| it.starts_with(key)), "{:?}\n{text}", report.unbounded);
    }
}

#[test]
fn a_limit_far_away_is_never_unbounded() {
    for step in [
        "C is max(C0 + W, -1000000000)",
        "C is C0 + W, C > -1000000000",
        "( C0 > -1000000000 -> C is C0 + W ; C = C0 )",
        "C is (C0 + W) rem 1000000000",
        "C is C0 + W * sign(C0 + 1000000000)",
    ] {
        assert_eq!(checked(&rebate(step)).class, Class::Inconclusive, "{step}");
    }
}

#[test]
fn a_cycle_of_floats_is_shown_but_not_called_unbounded() {
    let report = checked(&rebate("C is C0 + W * 0.1"));
    assert!(report.class == Class::Inconclusive && says(&report, "one lap adds -0.1,"), "{report:?}");
}

#[test]
fn the_goal_that_stops_a_proof_is_named_at_its_line() {
    for (step, line, goal, words) in [
        ("D0 =\\= 1000000,\n D is D0 + W", 4, "D0 =\\= 1000000", "may fail this goal"),
        ("true,\n D is D0 + W + gcd(D0 + 1, 1)", 5, "D is D0 + W + gcd(D0 + 1, 1)", "worse head"),
        ("copy(D0, D1), D is D1 + W", 7, "atom_string(A, _)", "atom_string/2"),
    ] {
        let text = format!(
            ":- table d(_,min).\nd(a,0).\nd(Y,D) :- d(X,D0), e(X,Y,W),\n {step}.\n\n\ncopy(A,A) :- atom_string(A, _).\n{CYCLE}"
        );
        let report = checked(&text);
        assert_eq!(report.class, Class::Inconclusive, "{step}");
        let note =
            report.notes.iter().find(|note| note.message.contains(words)).unwrap_or_else(|| panic!("{report:?}"));
        let at = note.location.as_ref().expect("the note has a place");
        assert_eq!((at.line, &at.line_text[at.column - 1..][..at.width]), (line, goal));
        assert!(report.notes.iter().any(|note| note.kind == NoteKind::Help));
    }
}

#[test]
fn rounding_leaves_a_payload_in_doubt_but_not_a_plain_cost() {
    let roads = "r(a,b,2.3). r(b,c,3). r(c,a,1). r(a,c,7). r(a,d,4).";
    let plain = checked(&format!(":- table d(_,min).\nd(a,0).\nd(Y,D) :- d(X,C), r(X,Y,W), D is C + W.\n{roads}"));
    assert_eq!((plain.class, plain.condition.verdict), (Class::Sound, Verdict::Proved));
    let paths = checked(&format!(
        ":- table d(_,min).\nd(a,0-[a]).\nd(Y,D-[Y|P]) :- d(X,V), V = C-P, r(X,Y,W), D is C + W.\n{roads}"
    ));
    assert!(paths.class == Class::OrderDependent && says(&paths, "rounding can make two costs equal"), "{paths:?}");
}
