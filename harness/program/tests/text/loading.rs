//! Clauses, declarations, directives and queries.

use crate::{assert_error, assert_refused, rewritten, written_back};
use tabfuzz_program::{InputError, Program, Source, Term, Terms, Writer, grammar_body, read_program, read_term};

fn read(files: &[(&str, &str)], queries: &[&str]) -> Result<Program, InputError> {
    let sources = files.iter().map(|&(name, text)| Source::new(name, text)).collect();
    read_program(sources, &queries.iter().map(|&query| query.into()).collect::<Vec<_>>())
}

#[track_caller]
fn assert_reads_as(text: &str, lines: &str) {
    assert_eq!(rewritten(text).lines().collect::<Vec<_>>().join(" "), lines);
}

#[test]
fn every_spelling_of_a_table() {
    assert_reads_as(":- table p/2, q//1, [r/0, s].", ":- table p/2. :- table q/3. :- table r/0. :- table s/0.");
    assert_reads_as(":- table p(_,Key,+,index). :- table p/4.", ":- table p/4.");
    assert_reads_as(
        ":- table p(min,max,-,first,last,@,all,sum,nt).",
        ":- table p(min,max,first,first,last,all,all,sum,nt).",
    );
    assert_reads_as(
        ":- table p(lattice(j/3),lattice(j),lattice(j(_,_,_)),lattice(m:j/3)).",
        ":- table p(lattice(j/3),lattice(j/3),lattice(j/3),lattice(j/3)).",
    );
    assert_reads_as(":- table p(po(r/2),po(<),po('<'/2)).", ":- table p(po(r/2),po((<)/2),po((<)/2)).");
    assert_reads_as(":- table p(+,min):2, m:q(max):3.", ":- table p(+,min):2. :- table q(max):3.");
    assert_reads_as(
        ":- table (p/1, user:q/1) as (incremental, dynamic), r(min) as dynamic.",
        ":- table p/1 as (incremental,(dynamic)). :- table q/1 as (incremental,(dynamic)). :- table r(min) as (dynamic).",
    );
    assert_reads_as(
        ":- aggregate p(_,entail(=<)), q(join(j/3)). aggregate(aggregate). :- aggregate(count, p, _).",
        ":- aggregate p(_,entail(=<)). :- aggregate q(join(j)). aggregate(aggregate).",
    );
}

#[test]
fn bad_tables_are_refused() {
    assert_refused(":- table p(_,least).", (1, 14), "unknown mode `least`");
    assert_refused(":- aggregate p(min).", (1, 16), "entail(Order)");
    assert_refused(":- table p(lattice(j/2)).", (1, 12), "arity 3");
    assert_refused(":- table p(min):0.", (1, 17), "cardinality limit");
    assert_refused(":- table p/99999999999.", (1, 10), "arity from 0 to 1024");
    assert_refused(":- table 3.", (1, 10), "Name/Arity");
    assert_refused(":- table p(min).\n:- table q/1, p(max).", (2, 15), "p/1 is already declared differently");
}

#[test]
fn directives_that_change_nothing_are_ignored() {
    let text = ":- module(m, [p/1, op(700, xfx, [to, fro])]). :- use_module(library(lists), [append/3, op(_,_,_)]).
        :- ensure_loaded(library(lists)). :- discontiguous p/1. :- initialization((nl, main)). :- main.
        :- set_prolog_flag(verbose, silent), style_check(-singleton). :- meta_predicate p(0). :- [library(apply)].
        :- import member/2, append/3 from basics. :- export p/1. :- mode p(+). ?- dynamic d/1, e//0 as incremental.
        m:p(a to b). user:(p(from) :- true). prolog:message(_) --> [].
        end_of_file. not ( read";
    assert_reads_as(
        text,
        ":- op(700, xfx, to). :- op(700, xfx, fro). :- dynamic d/1. :- dynamic e/2 as incremental. p(a to b). p(from).",
    );
    assert!(rewritten(":- use_module(library(clpfd)). p(X) :- X in 1..3, X #> 1.").ends_with("X in 1..3, X #> 1.\n"));
}

#[test]
fn directives_that_would_change_the_program_are_refused() {
    assert_refused(":- assertz(p(1)).", (1, 4), "assertz/1");
    assert_refused(":- forall(q(X), assert(p(X))).", (1, 17), "assert/1");
    assert_refused(":- maplist(assertz, [a]).", (1, 12), "assertz/1");
    assert_refused(":- ignore(set_prolog_flag(double_quotes, codes)).", (1, 11), "set_prolog_flag/2");
    assert_refused(":- include(data).", (1, 4), "--facts");
    assert_refused(":- use_module(util).", (1, 4), "--load");
    assert_refused(":- ensure_loaded('lib/util').", (1, 4), "--load");
    assert_refused(":- [data].", (1, 4), "--facts");
    assert_refused(":- set_prolog_flag(occurs_check, true).", (1, 4), "occurs_check");
    assert_refused(":- auto_table.", (1, 4), "auto_table");
    assert_refused("user:term_expansion(a, b).", (1, 1), "term_expansion/2");
    assert_refused("m:p(1).\np(2).\nq :- m:p(1).", (3, 6), "another module");
}

#[test]
fn bad_operators_are_refused() {
    assert_refused(":- op(1201, xfx, a).", (1, 7), "0 to 1200");
    assert_refused(":- op(200, yfy, a).", (1, 12), "type");
    assert_refused(":- op(200, xfx, [a, 1]).", (1, 21), "must be an atom");
    assert_refused(":- op(200, xfx, ',').", (1, 17), "syntax");
    assert_refused(":- op(200, xfx, '|').", (1, 17), "above priority 1000");
}

#[test]
fn sections() {
    assert_reads_as(
        ":- if(false). a b c. :- if(true). a. :- endif. :- elif(\\+ fail). b. :- else. c. :- endif.
         :- if(exists_source(library(tabling))). :- use_module(library(tabling)). :- endif.
         :- begin_tests(t). b :- X #= 1. b. :- end_tests(t). d.",
        "b. d.",
    );
    assert_refused("a.\n:- if(current_op(_,_,x)).\n:- else.\nb.\n:- endif.", (2, 1), "conditional compilation");
    assert_refused(":- if(false).\na.", (1, 1), "`:- endif` is missing");
    assert_refused(":- else.", (1, 4), "no `:- if`");
}

#[test]
fn bad_clauses_are_refused() {
    assert_refused("p.\nX :- p.", (2, 1), "a variable cannot be the head");
    assert_refused("1.", (1, 1), "a number cannot be the head");
    assert_refused("\"s\" :- p.", (1, 1), "a string cannot be the head");
    assert_refused("p(1),\np(2).", (1, 1), "cannot define `,`/2");
    assert_refused("(a ; b) :- c.", (1, 1), "control construct `;`");
    assert_refused("p :- q, (r ; \\+ 3).", (1, 17), "the number 3 cannot be a goal");
    assert_refused("p --> [a|_].", (1, 1), "not a proper list");
    assert_refused("p --> 1.", (1, 1), "non-terminal");
    assert_refused("?- X.", (1, 1), "variable");
}

#[test]
fn quote_flags_last_to_the_end_of_their_file() {
    let main = r#"p("a"). :- set_prolog_flag(double_quotes, codes). p("a"). :- set_prolog_flag(double_quotes, atom). p("a").
        :- set_prolog_flag(double_quotes, chars). p("ab")."#;
    let program = read(&[("main.pl", main), ("data.pl", r#"p("b")."#)], &[r#"p("c")"#]).unwrap();
    assert_eq!(written_back(&program), "p(\"a\").\np([97]).\np(a).\np([a,b]).\np(\"b\").\n?- p([c]).\n");
}

#[test]
fn query_options_replace_the_files_queries() {
    let files = [("main.pl", ":- op(700,xfx,to). :- consult(data). ?- a to _."), ("dir/data.pl", "a to b.")];
    assert!(written_back(&read(&files, &[]).unwrap()).ends_with("a to b.\n?- a to _.\n"));
    let program = read(&files, &["X to Y, Y = b", "?- b to Z."]).unwrap();
    assert!(written_back(&program).ends_with("a to b.\n?- X to Y, Y = b.\n?- b to Z.\n"));
    assert_eq!(program.locate(program.clauses[0].span).unwrap().file, "dir/data.pl");
    assert_eq!(program.locate(program.queries[1].span).unwrap().line_text, "?- b to Z.");
    assert_error(&read(&files, &["p(a"]).unwrap_err(), (1, 4), "expected `)`");
    assert_error(&read(&files, &["p. q."]).unwrap_err(), (1, 4), "one term");
    assert_error(&read(&files, &["table p/1"]).unwrap_err(), (1, 1), "not a query");
    assert!(read(&files, &[" "]).unwrap_err().message.contains("empty"));
}

#[test]
fn goals_know_where_they_stand() {
    let program = Program::parse("f(1).\np(X) :-\n  q(X), \\+ r.\ns(X) -->\n  t, u(X),\n  {v(X)}, t.").unwrap();
    assert!(program.clauses[0].detail.is_none());
    let places = |clause: usize| {
        let clause = &program.clauses[clause];
        let goals = program.terms.conjuncts(clause.body).into_iter();
        goals
            .map(|goal| program.locate(clause.span_of(goal)).map(|at| (at.line, at.column, at.width)).unwrap())
            .collect::<Vec<_>>()
    };
    assert_eq!(places(1), [(3, 3, 4), (3, 9, 4)]);
    assert_eq!(places(2), [(5, 3, 1), (5, 6, 4), (6, 4, 4), (4, 1, 8), (6, 11, 1)]);
}

#[test]
fn grammar_rules() {
    assert_reads_as("p(A) --> [a], q(A), \"b\".", "p(A,B,C) :- B = [a|D], q(A,D,E), E = [98|C].");
    assert_reads_as("p, [x] --> !, G.", "p(A,B) :- ((!, C = A), phrase(G,C,D)), B = [x|D].");
    assert_reads_as("p --> \\+ q | call(r, 1).", "p(A,B) :- (\\+ q(A,_), B = A ; call(r,1,A,B)).");

    let mut terms = Terms::default();
    let body = read_term(&mut terms, &[], "a, [b]").unwrap();
    let mut next_var = 2;
    let goal = grammar_body(&mut terms, body, Term::var(0), Term::var(1), &mut next_var).unwrap();
    assert_eq!((Writer::new(&terms, &[]).canonical(goal).as_str(), next_var), ("','(a(_0,_2),=(_2,[b|_1]))", 3));
}

#[test]
fn a_single_sided_rule_matches_and_commits() {
    assert_reads_as(
        "p(X, a), X > 0 => q. p(X, X) => true.",
        "p(X,A) :- A == a, X > 0, !, q. p(A,B) :- subsumes_term([X,X],[A,B]), [X,X] = [A,B], !. \
         p(_,_) :- existence_error(matching_rule,p/2).",
    );
}

#[test]
fn the_spellings_of_b_prolog_picat_ciao_and_xsb() {
    assert_reads_as("p(X), X > 0 ?=> q. p(a) => true.", "p(X) :- once(X > 0), q. p(A) :- A == a, !.");
    assert_reads_as(":- table p(+,-,mmin).", ":- table p(_,all,min).");
    assert_reads_as(":- use_package(tclp_aggregates). :- agg_entail p(_, =<).", ":- aggregate p(_,entail(=<)).");
    assert_reads_as(":- agg_join p(set).", ":- aggregate p(join(set)).");
    assert_reads_as(
        ":- agg_join p(j). j(1,2).",
        ":- aggregate p(join('j unless entailed')). j(1,2). \
         'j unless entailed'(A,B,C) :- (j(A,B) -> C = A ; j(B,A) -> C = B ; j(A,B,C)).",
    );
    assert_reads_as(":- table p(^,min). p(a,1).", ":- table p(_,min). p(A,1) :- copy_term(A,a).");
}
