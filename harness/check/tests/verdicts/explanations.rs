//! The derivations and the decisive steps behind `show` and `report`.

use tabfuzz_check::{Checker, Class, Explanation, Options};
use tabfuzz_program::Program;

fn explain(text: &str, class: Class) -> Explanation {
    let explanation = Checker::new(Options::default(), Vec::new()).explain(&Program::parse(text).unwrap()).unwrap();
    assert_eq!(explanation.report.class, class);
    explanation
}

fn decisive<'a>(explanation: &'a Explanation, evaluator: &str) -> Vec<&'a str> {
    let timeline = explanation.timelines.iter().find(|timeline| timeline.evaluator == evaluator).unwrap();
    timeline.steps.iter().filter(|step| step.decisive).map(|step| step.text.as_str()).collect()
}

fn atoms(explanation: &Explanation) -> Vec<&str> {
    explanation.derivation.iter().map(|node| node.atom.as_str()).collect()
}

#[test]
fn an_answer_that_was_read_before_it_was_replaced_is_not_to_blame() {
    let text = ":- table p(max). p(0). p(5) :- p(X), X = 0. p(1) :- p(X), X = 0. p(9) :- p(X), X = 1.";
    let explanation = explain(text, Class::Unsound);
    assert_eq!(atoms(&explanation), ["p(9)", "p(1)", "p(0)"]);
    assert_eq!(decisive(&explanation, "greedy"), ["p(1) is derived, and dropped: it does not improve the table"]);
    assert!(decisive(&explanation, "post-processing").is_empty());
}

#[test]
fn a_leak_shows_what_its_reader_derived() {
    let text = ":- table p(max), q/1, r/1. p(0). p(1). q(X) :- p(X). r(X) :- q(X). ?- r(X).";
    let explanation = explain(text, Class::Leak);
    assert_eq!(atoms(&explanation), ["q(0)", "p(0)"]);
    assert_eq!(explanation.derivation[0].rule.as_deref(), Some("q(X) :- p(X)."));
}

#[test]
fn a_late_step_keeps_its_number() {
    let text = ":- table p(max). p(X) :- between(0,300,X). p(999) :- p(X), X = 299.";
    let explanation = explain(text, Class::Unsound);
    let last = explanation.timelines[1].steps.last().unwrap();
    assert_eq!((last.number, last.text.as_str(), last.decisive), (303, "p(300) replaces p(299)", true));
}

#[test]
fn a_tie_shows_where_the_other_value_went() {
    let explanation = explain(":- table p(first). p(a). p(b).", Class::OrderDependent);
    assert_eq!(decisive(&explanation, "batch"), ["p(b) is derived, and dropped: it does not improve the table"]);
}

#[test]
fn a_tied_value_that_the_specification_keeps_may_be_the_one_thrown_away() {
    let text = ":- table p/2, q(first). p(0,0) :- q(A), A < 1. p(1,0). q(1) :- p(_,0). q(0).";
    let explanation = explain(text, Class::Unsound);
    assert_eq!(explanation.derivation[1].replaced_by.as_deref(), Some("q(1)"));
    assert_eq!(decisive(&explanation, "batch"), ["q(0) is derived, and dropped: it does not improve the table"]);
}

#[test]
fn the_decisive_step_may_lie_below_what_is_shown() {
    let text = ":- table p(max). p(0). p(500). p(Y) :- p(X), X < 100, Y is X + 1. p(900) :- p(X), X = 100.";
    let explanation = explain(text, Class::Unsound);
    assert_eq!(explanation.derivation.len(), 60);
    assert_eq!(decisive(&explanation, "greedy"), ["p(500) replaces p(0)"]);
}

#[test]
fn a_bound_call_is_not_said_to_lose_anything() {
    let explanation = explain(":- table p(max):1. p(0). p(1) :- p(0). ?- p(0).", Class::Split);
    let sentence = "Batch also gives p(0), because the call p(0) binds a moded argument and gets a table of its own.";
    assert_eq!(explanation.report.summary, sentence);
    assert!(decisive(&explanation, "batch").is_empty());
}

#[test]
fn the_sentence_names_the_replacement_that_the_run_made() {
    let explanation = explain(":- table p(max,first). p(0,0) :- p(_,_). p(2,0) :- p(1,0). p(1,1).", Class::Unsound);
    assert!(!explanation.report.summary.contains("gives way to p(2,0)"), "{}", explanation.report.summary);
    assert!(
        explanation.report.summary.ends_with("needs p(0,0), which gives way to p(1,1)."),
        "{}",
        explanation.report.summary
    );
    assert_eq!(decisive(&explanation, "greedy"), ["p(0,0) is derived, and dropped: it does not improve the table"]);
}

#[test]
fn the_steps_are_those_of_the_goal_at_fault() {
    let text = ":- table q(min), p(max). q(2). q(1). p(0). p(1). p(2) :- p(X), X = 0.";
    let explanation = explain(text, Class::Unsound);
    assert_eq!(explanation.report.goal_at_fault().unwrap().goal, "p(_)");
    let mut steps = explanation.timelines.iter().flat_map(|timeline| &timeline.steps);
    assert!(steps.all(|step| !step.text.contains("q(")));
}
