//! Programs large enough for the shortcuts that small ones never take.

use crate::expectations::report;
use std::cell::Cell;
use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashSet};
use tabfuzz_check::{Class, Report, Strategy, evaluate};
use tabfuzz_eval::{Plan, Session};
use tabfuzz_program::{Dialect, Program, Term};

const SIDE: i64 = 24;

fn answers(report: &Report, evaluator: &str) -> Vec<String> {
    report.results[evaluator].answers.clone().unwrap_or_else(|| panic!("{evaluator}: {:?}", report.reason))
}

/// The cost of entering a cell, as the programs below compute it.
fn toll(x: i64, y: i64) -> i64 {
    (1..=3).map(|i| (x * x * i + y * 7 + x * y) % 11).sum()
}

fn cheapest_crossing() -> i64 {
    let (mut waiting, mut done) = (BinaryHeap::from([Reverse((0, 1, 1))]), HashSet::new());
    loop {
        let Reverse((cost, x, y)) = waiting.pop().unwrap();
        if (x, y) == (SIDE, SIDE) {
            return cost;
        }
        let near = [(x + 1, y), (x - 1, y), (x, y + 1), (x, y - 1)].into_iter().filter(|_| !done.contains(&(x, y)));
        let inside = near.filter(|(x, y)| (1..=SIDE).contains(x) && (1..=SIDE).contains(y));
        waiting.extend(inside.map(|(x, y)| Reverse((cost + toll(x, y), x, y))));
        done.insert((x, y));
    }
}

#[test]
fn a_goal_after_a_tabled_call_gives_the_same_however_often_it_runs() {
    let sum = "aggregate_all(sum(T), (between(1,3,I), T is (X*X*I + Y*7 + X*Y) mod 11), Toll)";
    let tolls = [
        sum.to_owned(),
        "toll(X,Y,Toll)".to_owned(),
        // Only the last solution is the cheap one.
        "one_of(X,Y,Toll)".to_owned(),
        "through_table(X,Y,Toll)".to_owned(),
        // It only makes two variables one.
        "aliased(X,Y,Toll,Same), toll(X,Y,Same)".to_owned(),
    ];
    for (mode, toll) in ["min", "lattice(least/3)"].iter().flat_map(|mode| tolls.iter().map(move |toll| (mode, toll))) {
        let program = format!(
            ":- table cost(_,_,{mode}), listed/3.
            least(A,B,C) :- C is min(A,B).
            cost(1,1,0).
            cost(X,Y,C) :- member(U-V, [1-0,0-1,(-1)-0,0-(-1)]), A is X+U, B is Y+V, between(1,{SIDE},A),
                between(1,{SIDE},B), cost(A,B,Before), {toll}, C is Before + Toll.
            toll(X,Y,Toll) :- {sum}.
            one_of(X,Y,Toll) :- toll(X,Y,Least), member(More, [5,0]), Toll is Least + More.
            listed(X,Y,Toll) :- toll(X,Y,Toll).
            through_table(X,Y,Toll) :- listed(X,Y,Toll).
            aliased(X,Y,Same,Same) :- toll(X,Y,_).
            ?- cost({SIDE},{SIDE},_)."
        );
        let program = Program::parse(&program).unwrap();
        for strategy in [Strategy::Greedy, Strategy::Local] {
            let (outcome, _) = evaluate(&program, Default::default(), strategy, false).unwrap();
            assert_eq!(outcome.answers, Some(vec![format!("cost({SIDE},{SIDE},{})", cheapest_crossing())]), "{toll}");
        }
    }
}

#[test]
fn longest_paths_end_although_the_best_value_is_not_the_final_one() {
    // Taking the greatest value first would try all 2^40 paths.
    let edges: String = (0..40)
        .map(|n| {
            format!(
                "e(v{n},v{m},{}). e(v{n},w{n},0). e(w{n},v{m},{}).\n",
                1u64 << (40 - n),
                3u64 << (39 - n),
                m = n + 1
            )
        })
        .collect();
    let program = format!(
        ":- table far(_,max).\nfar(v0,0) :- between(1,200000,_).\nfar(B,D) :- far(A,E), e(A,B,W), D is E + W.\n{edges}"
    );
    let report = report(&program, "--dialect swi").unwrap();
    assert_eq!(report.class, Class::Sound);
    assert!(answers(&report, "greedy").contains(&format!("far(v40,{})", 3 * ((1u64 << 40) - 1))));
}

#[test]
fn a_cycle_through_many_tables_is_proved() {
    let count = 400;
    let tables = (0..count).map(|n| format!(":- table p{n}(min).\np{n}(D) :- p{}(E), D is E + 1.\n", (n + 1) % count));
    let report = report(&(tables.collect::<String>() + "p0(0)."), "").unwrap();
    assert_eq!(report.class, Class::Sound, "{:?}", report.reason);
    assert_eq!(report.goals[1].results["batch"].answers, Some(vec![format!("p1({})", count - 1)]));
    assert_eq!(report.goals[count - 1].results["batch"].answers, Some(vec![format!("p{}(1)", count - 1)]));
}

#[test]
fn a_late_goal_of_many_still_leaks() {
    let chain: String = (0..300).map(|n| format!(":- table p{}/1.\np{0}(X) :- p{n}(X).\n", n + 1)).collect();
    let leak = ":- table low(min), high/1.\nlow(2). low(1).\nhigh(X) :- p300(_), low(X).";
    let report = report(&format!(":- table p0/1.\np0(a).\n{chain}{leak}"), "").unwrap();
    assert_eq!(report.class, Class::Leak);
}

#[test]
fn a_very_long_body_keeps_its_variables_and_its_places() {
    let steps: Vec<String> = (0..150).map(|n| format!("p({n},V{n}),\nS{} is S{n} + V{n}", n + 1)).collect();
    let facts: String = (0..150).map(|n| format!("p({n},{n}). ")).collect();
    let program = |last: &str| {
        format!(":- table p(_,max).\n{facts}\np(top,T) :- S0 = 0, {},\n{last}.\n?- p(top,_).", steps.join(", "))
    };
    let sound = report(&program("T is S150 + V3"), "").unwrap();
    assert_eq!(answers(&sound, "batch"), [format!("p(top,{})", 149 * 75 + 3)]);
    assert_eq!(answers(&sound, "greedy"), answers(&sound, "batch"));
    let stopped = report(&program("T is S150 + foo"), "").unwrap();
    assert_eq!(stopped.location.map(|place| place.line), Some(154));
}

#[test]
fn filling_tables_earn_more_steps_and_a_loop_does_not() {
    let with = |body: &str| {
        let program = format!(
            ":- table p(_,max).\np(0,0).\np(N,V) :- N > 0, M is N-1, {body}, p(M,U), V is U+1.
            spin(0) :- !.\nspin(N) :- M is N-1, spin(M).\nround :- repeat, fail.\n?- p(1500,_)."
        );
        let program = Program::parse(&program).unwrap();
        evaluate(&program, Default::default(), Strategy::Local, false).unwrap().0
    };
    assert_eq!(with("spin(1000)").answers, Some(vec!["p(1500,1500)".to_owned()]));
    assert!(with("( N = 1400 -> \\+ round ; true )").reason.unwrap().contains("budget"));
}

#[test]
fn many_totals_leave_steps_for_a_later_goal() {
    let totals: String = (0..100).map(|n| format!("?- total({n},_).\n")).collect();
    let program = format!(
        ":- table total(_,sum), top(max).\ntotal(N,N). total(_,1).
        top(0). top(1). top(2) :- top(X), X = 0.\n{totals}?- top(_)."
    );
    let report = report(&program, "--budget 20000").unwrap();
    assert!(report.goals[..100].iter().all(|goal| goal.class == Class::Counting));
    assert_eq!(report.goals[100].class, Class::Unsound);
}

#[test]
fn many_sealed_calls_into_one_recursion_solve_it_once() {
    // From empty tables each, the 300 calls would take many times the budget.
    let program = ":- table far(_,max), top(max).
        far(0,0).
        far(N,D) :- N > 0, M is N-1, far(M,E), between(1,10,W), D is E + 11 - W.
        top(Sum) :- aggregate_all(sum(D), (between(3000,3299,N), far(N,D)), Sum).
        ?- top(_).";
    let sum: i64 = (3000..3300).map(|n| 10 * n).sum();
    for (dialect, evaluator) in [("swi", "local"), ("reference", "batch")] {
        let report = report(program, &format!("--dialect {dialect} --budget 1000000")).unwrap();
        assert_eq!(answers(&report, evaluator), [format!("top({sum})")]);
    }
}

#[test]
fn a_sort_of_deep_terms_stops_early_when_its_budget_is_gone() {
    let program = Program::parse(":- table p/0.").unwrap();
    let (plan, mut terms) = Plan::new(&program, Dialect::Reference, false).unwrap();
    let (name, zero) = (terms.sym("s"), terms.atom("z"));
    let chain: Vec<Term> =
        std::iter::successors(Some(zero), |&it| Some(terms.compound(name, &[it]))).take(8_000).collect();
    let mut shuffled: Vec<Term> = (0..chain.len()).map(|at| chain[at * 4_999 % chain.len()]).collect();
    let comparisons = Cell::new(0);
    let sorted = Session::new(&plan, terms).with_fuel(20_000, |session| {
        session.sort_within_budget(&mut shuffled, |session, &a, &b| {
            comparisons.set(comparisons.get() + 1);
            session.terms().compare(a, b)
        })
    });
    assert!(sorted.is_err() && comparisons.get() < chain.len(), "{comparisons:?}");
}
