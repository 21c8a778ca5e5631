//! Large programs around a small unsound one, under the real checker.

use tabfuzz_check::{Class, Examiner, Options};
use tabfuzz_minimise::shrink;
use tabfuzz_program::Program;

const SIZE: usize = 300;
const FACTS: &str = ":- table p(max). p(0). p(1).";

fn each(separator: &str, part: impl Fn(usize, usize) -> String) -> String {
    (1..=SIZE).map(|at| part(at - 1, at)).collect::<Vec<_>>().join(separator)
}

/// The program must come down to three clauses, and all the questions together must be a small multiple of it.
#[track_caller]
fn shrinks_cheaply(text: &str) {
    let program = Program::parse(text).unwrap();
    let mut examiner = Examiner::new(Options { budget: Some(100_000), ..Options::default() }, &[]).unwrap();
    let mut asked = 0;
    let minimised = shrink(&program, |candidate| {
        asked += candidate.to_text().len();
        examiner.judge(candidate).is_ok_and(|judged| judged.class == Class::Unsound)
    });
    let small = minimised.unwrap().program;
    assert!(small.clauses.len() == 3 && small.to_text().len() < 60, "{}", small.to_text());
    assert!(asked < 40 * program.to_text().len(), "{asked} bytes for {}", program.to_text().len());
}

#[test]
fn a_chain_of_tables_goes_whether_or_not_the_fault_passes_through_it() {
    let chain = each(" ", |before, at| format!(":- table t{at}(max). t{at}(X) :- t{before}(X). t{at}(-1)."));
    shrinks_cheaply(&format!("{FACTS} p(2) :- p(X), X = 0. t0(0). {chain} ?- t{SIZE}(_). ?- p(_)."));
    shrinks_cheaply(&format!("{FACTS} p(2) :- t{SIZE}(X), X = 0. t0(X) :- p(X). {chain} ?- p(_)."));
}

#[test]
fn a_chain_of_helpers_that_each_add_one_goes() {
    let chain = each(" ", |before, at| format!("h{at}(X,Z) :- h{before}(X,Y), Z is Y + 1."));
    shrinks_cheaply(&format!("{FACTS} p(2) :- p(X), h{SIZE}(X,Y), Y = {SIZE}. h0(X,X). {chain}"));
}

#[test]
fn helpers_that_each_call_the_next_twice_are_not_spelled_out() {
    let chain = each(" ", |before, at| format!("h{at}(X) :- h{before}(f(X,X)), h{before}(X)."));
    shrinks_cheaply(&format!("{FACTS} p(2) :- p(X), X = 0. p(3) :- fail, h{SIZE}(a). h0(_). {chain}"));
}

#[test]
fn a_long_body_goes() {
    for goal in ["Y{at} = {before}", "X{at} = X{before}", "X{at} is X{before} * 1"] {
        let body =
            each(", ", |before, at| goal.replace("{at}", &at.to_string()).replace("{before}", &before.to_string()));
        let tested = if goal.starts_with('X') { SIZE } else { 0 };
        shrinks_cheaply(&format!("{FACTS} p(2) :- p(X0), {body}, X{tested} = 0."));
    }
}

#[test]
fn many_index_arguments_go() {
    let [modes, key, any] = ["_", "k", "K"].map(|name| each(",", |_, at| format!("{name}{at}")));
    shrinks_cheaply(&format!(":- table p({modes},max). p({key},0). p({key},1). p({any},2) :- p({any},X), X = 0."));
}

#[test]
fn terms_that_must_match_lose_their_depth_together() {
    let [low, high, best] = [0, 1, 2].map(|value| format!("{}{value}{}", "s(".repeat(9_990), ")".repeat(9_990)));
    shrinks_cheaply(&format!(":- table p(max). p({low}). p({high}). p({best}) :- p(X), X = {low}."));
}
