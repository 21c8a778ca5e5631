//! Programs that are deep, endless or huge end with a result or a stop. Test threads have small stacks.

use crate::expectations::report;
use tabfuzz_check::{Class, Status, Strategy};

fn stop_reason(body: &str) -> String {
    let report = report(&format!(":- table p/1.\np(X) :- {body}.\n{HELPERS}"), "--budget 300000").unwrap();
    assert_eq!(report.class, Class::Inconclusive, "{body}");
    assert!(report.results.values().all(|outcome| outcome.status == Status::Stopped), "{body}");
    report.reason.unwrap()
}

const HELPERS: &str = "
    loop(X) :- loop(s(X)), true.
    twice(0,x).
    twice(N,f(T,T)) :- N > 0, M is N - 1, twice(M,T).
    nested :- findall(x, nested, _).
";

#[test]
fn what_cannot_end_stops_with_its_reason() {
    for (body, reason) in [
        ("loop(X)", "budget"),
        ("nested, X = 1", "budget"),
        ("X = f(X)", "cyclic"),
        ("A = f(A), B = f(B), A = B, X = 1", "cyclic"),
        ("X is 2 ** (2 ** 40)", "overflow"),
        ("twice(80,X)", "budget"),
        ("X is foo + 1", "foo"),
    ] {
        let found = stop_reason(body);
        assert!(found.contains(reason), "{body}: {found}");
    }
}

#[test]
fn comparing_ever_deeper_values_is_paid_for() {
    let report = report(":- table p(max).\np(0).\np(s(X)) :- p(X).", "--budget 1000000").unwrap();
    let reason = report.results["greedy"].reason.clone().unwrap();
    let changes: u64 = reason.split("changed ").nth(1).unwrap().split(' ').next().unwrap().parse().unwrap();
    // The n-th comparison walks n levels, so the changes grow with the root of the budget.
    assert!((1_000..4_000).contains(&changes), "{reason}");
}

#[test]
fn a_large_program_does_not_buy_an_endless_cycle_more_time() {
    let padding: String = (0..2_000).map(|n| format!("edge(far{n},far{n},1).\n")).collect();
    let rules = ":- table d(_,min).\nd(a,0).\nd(Y,D) :- d(X,E), edge(X,Y,W), D is E + W.\nedge(a,a,-1).\n";
    let program = tabfuzz_program::Program::parse(&format!("{rules}{padding}")).unwrap();
    let (outcome, _) = tabfuzz_check::evaluate(&program, Default::default(), Strategy::Local, false).unwrap();
    assert!(outcome.reason.as_ref().unwrap().contains("had changed 300256 times"), "{outcome:?}");
}

#[test]
fn an_answer_that_doubles_is_not_written() {
    let program = ":- table t/2.\nt(0,x).\nt(N,f(T,T)) :- N > 0, M is N - 1, t(M,T).\n?- t(80,_).";
    assert!(report(program, "").unwrap().reason.unwrap().contains("too large"));
}

#[test]
fn deep_recursion_needs_no_deep_stack() {
    let tabled = ":- table d(_,max).\nd(0,0).\nd(N,V) :- N > 0, M is N - 1, d(M,W), V is W + 1.\n?- d(20000,_).";
    let sealed =
        ":- table d/2.\nd(0,0).\nd(N,V) :- N > 0, M is N - 1, findall(W,d(M,W),[U]), V is U + 1.\n?- d(20000,_).";
    for (program, options) in [(tabled, "--dialect swi"), (tabled, ""), (tabled, "--strata calls"), (sealed, "")] {
        let report = report(program, options).unwrap();
        assert_eq!(report.class, Class::Sound, "{program} {options}");
        assert!(report.results.values().all(|outcome| outcome.answers == Some(vec!["d(20000,20000)".into()])));
    }
}

#[test]
fn many_strata_need_no_deep_stack() {
    let rules: String = (1..3000).map(|n| format!(":- table p{n}(min).\np{n}(X) :- p{}(X).\n", n - 1)).collect();
    let report = report(&format!("p0(1).\n{rules}?- p2999(_)."), "--dialect swi").unwrap();
    assert_eq!(report.results["local"].answers, Some(vec!["p2999(1)".into()]));
    assert_eq!(report.class, Class::Sound);
}

#[test]
fn long_lists_and_deep_terms_go_through_tables() {
    let items = vec!["x"; 200_000].join(",");
    let deep = format!("{}0{}", "s(".repeat(9_000), ")".repeat(9_000));
    let sum = vec!["1"; 9_000].join("+");
    let program = format!(
        ":- table p(_,min).\nlist([{items}]).\np(list,N) :- list(L), member(_,L), N = 1.\n\
         p(deep,N) :- p(list,N), {deep} = s(_).\np(sum,N) :- p(list,M), N is M+{sum}."
    );
    let report = report(&program, "--dialect swi --budget 20000000").unwrap();
    assert_eq!(report.results["local"].answers.as_deref().unwrap(), ["p(deep,1)", "p(list,1)", "p(sum,9001)"]);
    assert_eq!(report.class, Class::Sound);
}
