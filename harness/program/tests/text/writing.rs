//! The layout of terms, clauses and programs.

use crate::rewritten;
use tabfuzz_program::{Clause, Functor, Program, Terms, Writer, read_term};

fn writeq(text: &str) -> String {
    let mut terms = Terms::default();
    let term = read_term(&mut terms, &[], text).unwrap();
    Writer::new(&terms, &[]).term(term)
}

#[test]
fn terms_are_written_as_by_writeq() {
    for text in
        ["1- -1", "- 1", "-a", "- (a+b)", "a=(\\+)", "f((a:-b),[-],{a,b})", "x is 1 mod 2", "(a+b)*c", "'A b'(\"s\")"]
    {
        assert_eq!(writeq(text), text);
    }
    assert_eq!(writeq("f(X, Y, Z, Z, Y)"), "f(_,A,B,B,A)");
    assert_eq!(writeq("f('$VAR'(27), '$VAR'('Foo'), '$VAR'('\\e'))"), "f(B1,Foo,'$VAR'('\\x1B\\'))");
    assert_eq!(writeq("'\u{202E}\u{9B}\t\0'"), r"'\x202E\\x9B\\t\x0\'");
}

#[test]
fn a_clause_without_names_gets_letters() {
    let mut program =
        Program::parse("p(2, Unused) :- p(X, _), X = 0, \\+ q(X), (X > 1 -> Y is X - 1 ; Y = a).").unwrap();
    let Clause { head, body, .. } = program.clauses[0];
    let clause = Clause::new(&mut program.terms, head, body);
    let text = Writer::new(&program.terms, &[]).clause(&clause);
    assert_eq!(text, "p(2,_) :- p(A,_), A = 0, \\+ q(A), (A > 1 -> B is A-1 ; B = a).");
}

#[test]
fn clauses_keep_their_names_and_break_when_long() {
    assert_eq!(rewritten("p(Cost,_Rest,'$VAR'(1)):-q(Cost)."), "p(Cost,_Rest,'$VAR'(1)) :- q(Cost).\n");
    let goal = "a_goal_with_a_rather_long_name(X)";
    assert_eq!(
        rewritten(&format!("p:-{goal},{goal},{goal}.")),
        format!("p :-\n    {goal},\n    {goal},\n    {goal}.\n")
    );
}

#[test]
fn only_scattered_predicates_are_declared_discontiguous() {
    assert_eq!(rewritten("p. p. q. p. r. p."), ":- discontiguous p/0.\np.\np.\nq.\np.\nr.\np.\n");
}

#[test]
fn functors_are_bracketed_where_they_must_be() {
    let mut terms = Terms::default();
    let functors = ["p", "A", "<", "#", "mod"].map(|name| Functor::new(terms.sym(name), 2));
    let writer = Writer::new(&terms, &[]);
    assert_eq!(functors.map(|functor| writer.functor(functor)), ["p/2", "'A'/2", "(<)/2", "(#)/2", "(mod)/2"]);
}
