//! Options and steps.

use crate::{assert_refused, rewritten};
use tabfuzz_program::{AsOption, Declaration, Dialect, Leaving, Program, Step, Update};

#[test]
fn options_are_kept() {
    let text =
        ":- table (p/1, q(_,min) as opaque) as (subsumptive, incremental), r/0 as [dyn, subgoal_abstract(3)], s/0.
        :- table s/0 as lazy, s/0 as monotonic.
        :- dynamic([d/1, e/0], [incremental(true), abstract(0), volatile(false)]). :- dynamic d/1, f/2 as multifile.";
    let expected = ":- table p/1 as (subsumptive,incremental).
:- table q(_,min) as (subsumptive,opaque).
:- table r/0 as ((dynamic),subgoal_abstract(3)).
:- table s/0 as (monotonic,lazy).
:- dynamic d/1 as (incremental,abstract(0)).
:- dynamic e/0 as (incremental,abstract(0)).
:- dynamic f/2 as (multifile).
";
    assert_eq!(rewritten(text), expected);
    let [plain, shared] = [":- table p/1.", ":- table p/1 as shared."].map(|text| Program::parse(text).unwrap());
    assert!(!plain.same_as(&shared));
}

#[test]
fn bad_options_are_refused() {
    assert_refused("\n:- table p/1 as incremantal.", (2, 17), "unknown option `incremantal`; `table` takes variant,");
    assert_refused(":- dynamic d/1 as subsumptive.", (1, 19), "`dynamic` takes incremental,");
    assert_refused(":- table p/1 as subgoal_abstract(x).", (1, 17), "needs an integer");
    assert_refused(":- dynamic([d/1], [monotonic(true)]).", (1, 20), "dynamic/2 takes incremental(Bool)");

    let refusal = |dialect: Dialect, text| dialect.refusal(&Program::parse(text).unwrap().tables[0]);
    assert_eq!(refusal(Dialect::Swi, ":- table p/1 as monotonic."), None);
    assert_eq!(
        refusal(Dialect::Xsb, ":- table p/1 as monotonic.").unwrap(),
        "the xsb dialect does not have the option `monotonic` of `table`; these dialects do: reference, swi"
    );
    assert!(
        refusal(Dialect::Swi, ":- table p/1 as max_answers(2).").unwrap().contains("changes what the program means")
    );
    assert!(!Dialect::Yap.has_option(Declaration::Dynamic, AsOption::Incremental));
}

#[test]
fn each_query_is_a_step() {
    let step = |query: &str| {
        let program =
            Program::parse(&format!(":- table p/1. :- dynamic d/1, t/0. p(_) :- t, throw(t). ?- {query}.")).unwrap();
        program.steps().next().unwrap().1
    };
    for goal in ["p(_)", "once(p(_))", "p(_), fail", "catch(p(_), _, true)", "catch(p(_), x, true), fail"] {
        assert_eq!(step(goal), Step::Goal, "{goal}");
    }
    assert!(matches!(step("assert(user:d(1))"), Step::Update(Update::Assertz, _)));
    assert!(matches!(step("retractall(d(_))"), Step::Update(Update::RetractAll, _)));
    assert_eq!(step("abolish_all_tables"), Step::AbolishAll);
    assert!(matches!(step("abolish_table_subgoals(p(_))"), Step::AbolishSubgoals(_)));
    assert!(matches!(step("once(p(_)), fail"), Step::Abandoned(Leaving::AfterOneAnswer, _)));
    assert!(matches!(step("catch(p(_), _, fail), fail"), Step::Abandoned(Leaving::ByException { trigger: None }, _)));
    assert!(matches!(
        step("assertz(t), catch(p(_), _, fail), fail ; retract(t)"),
        Step::Abandoned(Leaving::ByException { trigger: Some(_) }, _)
    ));
    assert!(Program::parse("abolish_all_tables. ?- abolish_all_tables.").unwrap().has_only_goals());
}

#[test]
fn updates_change_the_clauses_of_later_steps() {
    let program = Program::parse(
        ":- dynamic d/2. d(a,b). d(X,X). d(c,c). d(e,_) :- fail. other.
        ?- retract(d(Y,Y)). ?- asserta(d(z,f(V))). ?- assertz(d(e,e)). ?- retract(d(no,match)). ?- d(_,_).
        ?- retractall(d(e,_)). ?- once(d(K,K)), fail.",
    )
    .unwrap();
    let at = |step| program.at_step(step).map(|it| it.to_text().replace('\n', " "));
    assert_eq!(at(0), None);
    assert_eq!(at(4).unwrap(), ":- dynamic d/2. d(z,f(V)). d(a,b). d(c,c). d(e,_) :- fail. d(e,e). other. ?- d(_,_). ");
    assert_eq!(at(6).unwrap(), ":- dynamic d/2. d(z,f(V)). d(a,b). d(c,c). other. ?- d(K,K). ");
}

#[test]
fn a_script_without_a_goal_ends_with_every_table() {
    assert!(rewritten(":- table p/1, q/0 as dynamic. ?- assertz(q).").ends_with("?- assertz(q).\n?- p(_).\n?- q.\n"));
    assert_refused(":- dynamic d/0.\n?- assertz(d).", (2, 1), "no step is a goal");
}

#[test]
fn bad_steps_are_refused() {
    let refused = |step: &str, cause| {
        assert_refused(&format!(":- table p/1. :- dynamic d/1. p(X) :- d(X).\n?- {step}."), (2, 1), cause)
    };
    refused("assertz(p(1))", "assertz/1 changes p/1, which is not dynamic");
    refused("retract(_)", "retract/1 needs a fact");
    refused("asserta((d(X) :- p(X)))", "asserta/1 needs a fact");
    refused("abolish_table_subgoals(d(_))", "needs a call of a tabled predicate");
    refused("assertz(d(1)), p(_)", "`assertz(d(1))` must be a step of its own");
    refused("once(_), fail", "cannot be a goal");
    refused("assertz(d(1)), catch(p(_), _, fail), fail ; retract(d(1))", "only just before throw/1");
}

#[test]
fn terms_unify_and_subsume_apart() {
    for (left, right, unifies, subsumes) in [
        ("f(X,a)", "f(b,X)", true, false),
        ("f(X,X)", "f(a,b)", false, false),
        ("f(X,X)", "f(X,Y)", true, false),
        ("f(X,Y)", "f(X,X)", true, true),
        ("f(g(X),g(X))", "f(g(1),g(1))", true, true),
        ("f(g(X),1)", "f(g(X),1.0)", false, false),
        ("f(X,X,X)", "f(Y,g(Y),g(g(Y)))", true, false),
        ("f(g(X))", "f(1)", false, false),
    ] {
        let program = Program::parse(&format!("{left}. {right}.")).unwrap();
        let [a, b] = [0, 1].map(|at| program.clauses[at].head);
        assert_eq!((program.terms.unifies(a, b), program.terms.subsumes(a, b)), (unifies, subsumes), "{left} {right}");
    }
}
