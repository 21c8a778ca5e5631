//! What the reader passes over puts predicates in doubt, and only those that it could change.

use tabfuzz_program::{Source, Writer, read_program};

/// Each predicate in doubt, with the line to blame.
fn doubts(files: &[&str], queries: &[&str]) -> String {
    let sources = files.iter().enumerate().map(|(index, &text)| Source::new(format!("f{index}.pl"), text)).collect();
    let queries: Vec<String> = queries.iter().map(|&query| query.to_owned()).collect();
    let program = read_program(sources, &queries).unwrap_or_else(|error| panic!("{error}"));
    let marked = program.clauses.iter().filter(|clause| program.terms.refusal(clause.body).is_some());
    let described = marked.map(|clause| {
        let name = Writer::new(&program.terms, &[]).functor(program.terms.functor(clause.head).unwrap());
        format!("{name}:{}", program.locate(clause.span).unwrap().line)
    });
    described.collect::<Vec<_>>().join(" ")
}

#[test]
fn start_up_goals() {
    for (text, expected) in [
        ("go :- more(assertz(user:f(1))).\n:- initialization(go).", "f/1:2"),
        ("go :- maplist(add, [1]). add(X) :- retract((f(X) :- _)).\n:- go.", "f/1:2"),
        ("task(reset). reset :- retractall(g(_,_)).\n:- forall(task(T), T).", "g/2:2"),
        (":- dynamic f/1, g/2. main :- read(X), assertz(X).\n:- initialization(main, main).", "f/1:2 g/2:2"),
        (":- table t/1. go :- consult(data).\n:- if(current_op(_,_,x)).\n:- go.\n:- endif.", "t/1:3"),
        (":- table t/1. go :- ( true -> [data] ; true ).\n:- initialization(go).", "t/1:2"),
        (":- table t/1.\n:- catch(use_module(helper), _, true).", "t/1:2"),
        (":- table t/1. go :- abolish(f/1).\n:- go.", "t/1:2"),
        (":- table t/1. go :- assertz(user:term_expansion(a, b)).\n:- go.", "t/1:2"),
        (":- table t/1. go :- op(500, xfy, -).\n:- go.\nt(1).", "t/1:2"),
        (":- table t/1. go :- op(500, xfy, -).\n:- initialization(go).\nt(1).", ""),
        (":- table t/1.\n:- initialization(set_prolog_flag(double_quotes, codes), now).\nt(1).", "t/1:2"),
        (":- dynamic f/1. part1 :- assertz(f(1)). go(N) :- atom_concat(part, N, G), G.\n:- go(1).", "f/1:2"),
        (":- dynamic f/1. other :- assertz(f(1)). go(N) :- atom_concat(part, N, A), print([A]).\n:- go(1).", ""),
        (":- dynamic f/1. go :- atom_concat(ass, ertz, P), call(P, f(1)).\n:- go.", "f/1:2"),
        (":- use_module(library(chr)). :- dynamic f/1. note @ seen(X) <=> assertz(f(X)).\n:- seen(1).", "f/1:2"),
        (":- use_module(library(chr)). :- dynamic f/1. seen(X) ==> print(X).\n:- seen(1).", ""),
        (":- dynamic f/1. go :- read(G), call(G).\n:- go.", "f/1:2"),
        (":- dynamic f/1. m:go :- assertz(user:f(1)).\n:- m:go.", "f/1:2"),
        (":- dynamic f/1.\n:- db_attach('f.db', []).", "f/1:2"),
        (":- table t/1. go :- set_prolog_flag(occurs_check, true).\n:- go.", "t/1:2"),
        ("f(1).\n:- wrap_predicate(f(X), other, _, X = 2).", "f/1:2"),
        (":- begin_tests(t). add :- assertz(user:f(1)).\n:- add. :- end_tests(t).", "f/1:2"),
        (":- begin_tests(t). test(a) :- assertz(user:f(1)). :- end_tests(t).\n:- run_tests.", "f/1:2"),
        ("add :- assertz(f(1)). :- begin_tests(t, [setup(add)]). :- end_tests(t).\n:- run_tests(t).", "f/1:2"),
        (":- table f/1. :- begin_tests(t). :- table g/1. test(a) :- assertz(f(1)). :- end_tests(t).", ""),
        (":- dynamic f/1. main :- f(X), print(X). other :- assertz(f(1)). :- initialization(main).", ""),
        (":- dynamic f/1. :- public add/0. add :- assertz(f(1)).", ""),
    ] {
        assert_eq!(doubts(&[text], &[]), expected, "{text}");
    }
    assert_eq!(doubts(&["go :- assertz(f(1)).\n?- go."], &["f(_)"]), "f/1:2");
}

#[test]
fn directives_that_run_before_the_file_is_loaded() {
    let table = ":- table t(min). t(X) :- f(X). f(2). go :- t(_).";
    for (rest, expected) in [
        (":- go.\nf(1).", "f/1:2"),
        (":- forall(t(X), print(X)).\nt(0).", "t/1:2"),
        (":- halt.\nf(1).", "f/1:2"),
        (":- go.\ng(1).", ""),
        (":- f(_).\nf(1).", ""),
        (":- initialization(go).\nf(1).", ""),
    ] {
        assert_eq!(doubts(&[&format!("{table}\n{rest}")], &[]), expected, "{rest}");
    }
    assert_eq!(doubts(&[&format!(":- debug(t).\n{table}")], &[]), "");
}

#[test]
fn a_unit_test_may_add_clauses_to_the_program() {
    let text = ":- begin_tests(t). f(1). user:f(2). user:f(X) :- X = 3. :- end_tests(t).";
    assert_eq!(tabfuzz_program::Program::parse(text).unwrap().clauses.len(), 2);
}

#[test]
fn a_library_may_not_be_what_it_seems() {
    assert_eq!(doubts(&[":- use_module(library(lists), [min_list/2 as max_list])."], &[]), "max_list/2:1");
    let own = "user:file_search_path(library, '.').\n:- use_module(library(helper)).";
    assert!(tabfuzz_program::Program::parse(own).unwrap_err().message.contains("--load"));
}

#[test]
fn modules() {
    let module = ":- module(f1, [cost/1]).\ncost(C) :- rate(C).\nrate(4).\nlast(_, none).";
    for (main, expected) in [
        ("p(C) :- cost(C).", ""),
        ("p(C) :- f1:rate(C).", ""),
        ("rate(1).", "rate/1:3"),
        ("p(X) :- last([1], X).", "last/2:1"),
        ("p(X) :- maplist(rate, X).", "rate/1:1"),
    ] {
        assert_eq!(doubts(&[&format!(":- use_module(f1). {main}"), module], &[]), expected, "{main}");
    }
    assert_eq!(doubts(&["append(_, _, own).\np(X) :- lists:append([], [], X)."], &[]), "append/3:2");
    assert_eq!(doubts(&[":- module(m, []). e(1). p(X) :- e(X).", "e(2)."], &["p(_)"]), "");
}

#[test]
fn compiled_lambdas() {
    let shares = "p(Y, L) :- include([Z]>>(Z == Y), L, _).";
    assert_eq!(doubts(&[shares], &[]), "");
    assert_eq!(doubts(&[&format!(":- use_module(library(yall)).\n{shares}")], &[]), "p/2:2");
    assert_eq!(doubts(&[&format!(":- use_module(library(clpfd)).\n{shares}")], &[]), "p/2:2");
    let declared = "p(Y, L) :- include({Y}/[Z]>>(Z == Y), L, M), maplist([Z]>>(Z > Y0), M), _ is Y >> 1.";
    assert_eq!(doubts(&[&format!(":- use_module(library(yall)).\n{declared}")], &[]), "");
}

#[test]
fn syntax_that_no_term_holds() {
    let text =
        "a(_{k: [1]}).\nb(D, V) :- V = D.put(k, 1).k.\nc(1r3).\nd :- f().\ne({|html(X)||<b>it's.</b>|}).\nf(ok).";
    assert_eq!(doubts(&[text], &[]), "a/1:1 b/2:2 c/1:3 d/0:4 e/1:5");
}
