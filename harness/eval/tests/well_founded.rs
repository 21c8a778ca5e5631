//! Negation through a cycle, and answers with variables: all four evaluators, against a naive alternating fixpoint.

use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use std::collections::BTreeSet;
use tabfuzz_eval::bottom_up::BottomUp;
use tabfuzz_eval::plan::Reading;
use tabfuzz_eval::slg::{self, Scheduling};
use tabfuzz_eval::{Plan, Session};
use tabfuzz_program::{Dialect, Program};

const BUDGET: u64 = 20_000_000;

/// For each goal its answers, with `?` after an undefined one; or the line and reason of a stop. All must agree.
#[track_caller]
fn evaluated(text: &str) -> Result<Vec<BTreeSet<String>>, String> {
    let program = Program::parse(text).unwrap();
    let (plan, terms) = Plan::new(&program, Dialect::Reference, false).unwrap();
    let (mut session, goals) = (Session::new(&plan, terms), Vec::from_iter(0..plan.goals.len()));
    let runs = [
        BottomUp::post_processing(&session).evaluate(&mut session, &goals, BUDGET),
        BottomUp::greedy(&session).evaluate(&mut session, &goals, BUDGET),
        slg::evaluate(&mut session, Scheduling::Batch, &goals, BUDGET),
        slg::evaluate(&mut session, Scheduling::Local, &goals, BUDGET),
    ];
    let writer = session.writer();
    let [first, others @ ..] = runs.map(|run| match run.stop {
        Some(stop) => Err(format!("{}: {}", program.locate(stop.span).map_or(0, |at| at.line), stop.reason)),
        None => Ok(Vec::from_iter(run.answers.iter().zip(&run.undefined).map(|(certain, undefined)| {
            let undefined = undefined.iter().map(|&answer| writer.term(answer) + "?");
            certain.iter().map(|&answer| writer.term(answer)).chain(undefined).collect()
        }))),
    });
    assert!(
        others.iter().all(|other| *other == first || other.is_err() && first.is_err()),
        "{first:?}\n{others:?}\n{text}"
    );
    first
}

#[track_caller]
fn assert_answers(text: &str, expected: &[&str]) {
    let expected = expected.iter().map(|answers| answers.split_whitespace().map(str::to_owned).collect()).collect();
    assert_eq!(evaluated(text), Ok(expected));
}

/// A predicate, and an argument: a constant below `CONSTANTS`, or the variable `X` or `Y`.
type Atom = (usize, usize);
const CONSTANTS: usize = 3;

struct Rule {
    head: Atom,
    /// Each literal with whether it is negated. `None` is `undefined`.
    body: Vec<(Option<Atom>, bool)>,
}

/// The least model when a negation is read in `assumed`.
fn least_model(rules: &[Rule], assumed: &BTreeSet<Atom>, undefined_holds: bool) -> BTreeSet<Atom> {
    let mut model = BTreeSet::new();
    loop {
        let before = model.len();
        for (rule, values) in rules.iter().flat_map(|rule| (0..CONSTANTS * CONSTANTS).map(move |values| (rule, values)))
        {
            let ground =
                |(predicate, argument): Atom| (predicate, [0, 1, 2, values % CONSTANTS, values / CONSTANTS][argument]);
            let holds = |literal: &(Option<Atom>, bool)| match *literal {
                (None, _) => undefined_holds,
                (Some(atom), true) => !assumed.contains(&ground(atom)),
                (Some(atom), false) => model.contains(&ground(atom)),
            };
            if rule.body.iter().all(holds) {
                model.insert(ground(rule.head));
            }
        }
        if model.len() == before {
            return model;
        }
    }
}

/// The true atoms, and those that are not false.
fn alternating_fixpoint(rules: &[Rule]) -> [BTreeSet<Atom>; 2] {
    let mut certain = BTreeSet::new();
    loop {
        let possible = least_model(rules, &certain, true);
        let next = least_model(rules, &possible, false);
        if next == certain {
            return [certain, possible];
        }
        certain = next;
    }
}

fn spelled((predicate, argument): Atom) -> String {
    format!("p{predicate}({})", ["a", "b", "c", "X", "Y"][argument])
}

fn random_rules(random: &mut impl Rng, predicates: usize) -> Vec<Rule> {
    let atom =
        |random: &mut dyn rand::RngCore| (random.random_range(0..predicates), random.random_range(0..CONSTANTS + 2));
    let rule = |_| {
        let head = atom(random);
        let length = random.random_range(0..8_usize).div_ceil(3);
        let body = (0..length).map(|_| (random.random_ratio(24, 25).then(|| atom(random)), random.random()));
        Rule { head, body: body.collect() }
    };
    (0..3 * predicates).map(rule).collect()
}

/// A variable is bound only where it must be, so that calls come with and without variables.
fn rule_text(rule: &Rule) -> String {
    let bind = |(_, argument): Atom| ["", "", "", "node(X), ", "node(Y), "][argument];
    let literal = |literal: &(Option<Atom>, bool)| match *literal {
        (None, _) => "undefined, ".to_owned(),
        (Some(atom), true) => format!("{}tnot({}), ", bind(atom), spelled(atom)),
        (Some(atom), false) => format!("{}, ", spelled(atom)),
    };
    format!("{} :- {}{}true.\n", spelled(rule.head), String::from_iter(rule.body.iter().map(literal)), bind(rule.head))
}

#[test]
fn random_programs_have_the_model_of_the_alternating_fixpoint() {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(12);
    let (mut with_undefined, mut with_rounds) = (0, 0);
    for case in 0..1500 {
        let predicates = 1 + case % 5;
        let rules = random_rules(&mut random, predicates);
        let [certain, possible] = alternating_fixpoint(&rules);
        let goals =
            Vec::from_iter((0..predicates).flat_map(|at| [(at, random.random_range(0..=CONSTANTS)), (at, CONSTANTS)]));
        let mut text = String::from_iter((0..predicates).map(|at| format!(":- table p{at}/1.\n")));
        text.extend(rules.iter().map(rule_text));
        text.push_str("node(a). node(b). node(c).\n");
        text.extend(goals.iter().map(|&goal| format!("?- {}.\n", spelled(goal))));
        let answers = |&(predicate, argument): &Atom| {
            let matching =
                possible.iter().filter(|atom| atom.0 == predicate && [atom.1, CONSTANTS].contains(&argument));
            matching.map(|atom| spelled(*atom) + if certain.contains(atom) { "" } else { "?" }).collect()
        };
        assert_eq!(evaluated(&text), Ok(goals.iter().map(answers).collect()), "{text}");
        with_undefined += usize::from(certain != possible);
        with_rounds += usize::from(possible != least_model(&rules, &BTreeSet::new(), true));
    }
    assert!(with_undefined > 300 && with_rounds > 300, "{with_undefined} {with_rounds}");
}

#[test]
fn goals_and_higher_tables_pass_undefined_on() {
    let text = ":- table p/1, q/1, r/0. p(1) :- tnot(p(1)). p(2). q(X) :- h(X). h(X) :- p(X). h(1) :- r.
        neg(G) :- tnot(G). r :- neg(r).
        ?- q(_). ?- tnot(q(1)). ?- tnot(q(2)). ?- tnot(q(3)). ?- p(X), undefined. ?- (p(X) ; X = 1). ?- r.";
    let either = "p(1);1=1 p(2);2=1";
    assert_answers(
        text,
        &["q(1)? q(2)", "tnot(q(1))?", "", "tnot(q(3))", "p(1),undefined? p(2),undefined?", either, "r?"],
    );
}

#[test]
fn a_negation_guards_what_follows_it() {
    let text = ":- table up/1, stop/1. stop(3). stop(N) :- N < 0, up(N).
        up(N) :- stop(N). up(N) :- tnot(stop(N)), M is N + 1, _ is 1 / (3 - N), up(M). ?- up(0).";
    assert_answers(text, &["up(0)"]);
}

#[test]
fn a_long_cycle_is_settled_in_linear_work() {
    let text = ":- table win/1. win(N) :- M is (N + 1) mod 20000, tnot(win(M)). win(0). ?- win(1). ?- win(2).";
    assert_answers(text, &["", "win(2)"]);
}

#[test]
fn modes_stand_below_and_above_a_cycle() {
    let text = ":- table cost(_,min), win/1, best(max). cost(a,3). cost(a,1). cost(b,2). cost(K,V) :- cost(K,V).
        win(a) :- cost(a,1), tnot(win(b)). win(b) :- cost(b,C), C > 2, tnot(win(a)).
        best(N) :- win(K), atom_length(K,N). ?- best(_). ?- findall(K, win(K), _).";
    assert_answers(text, &["best(1)", "findall(A,win(A),[a])"]);
}

#[test]
fn what_has_no_agreed_meaning_is_refused_with_its_line() {
    for (rule, refusal) in [
        ("m(1) :- u. ?- m(_).", "2: a rule of a table with a mode reads u,"),
        ("m(1) :- tnot(u). ?- m(_).", "2: a rule of a table with a mode reads u,"),
        ("m(1) :- undefined. ?- m(_).", "2: a rule of a table with a mode reads undefined,"),
        ("p(1) :- \\+ u. ?- p(_).", "2: \\+ reads u,"),
        ("?- findall(x, u, _).", "2: an all-solutions predicate"),
        ("p(1). ?- tnot(p(_)).", "2: tnot/1 needs a ground goal, but is called with p(_)"),
        (
            "p(1) :- m(_). m(1) :- tnot(p(1)). ?- p(1).",
            "2: the program is not stratified: m/1 has a mode and is on a cycle through tnot/1",
        ),
        ("p(1) :- \\+ p(2). p(2) :- tnot(p(1)). ?- p(1).", "2: the program is not stratified: each call"),
    ] {
        let found = evaluated(&format!(":- table u/0, p/1, m(max). u :- tnot(u).\n{rule}")).unwrap_err();
        assert!(found.starts_with(refusal), "{rule}: {found}");
    }
}

#[test]
fn only_the_stratum_that_needs_it_is_read_call_by_call() {
    let text = ":- table reach/1, lost/1, far(max). reach(2). reach(X) :- reach(X).
        lost(N) :- N > 0, M is N - 1, \\+ lost(M), \\+ reach(N).
        far(N) :- member(N, [1,2,3]), lost(N). far(N) :- far(N). ?- far(_).";
    assert_answers(text, &["far(3)"]);
    let program = Program::parse(text).unwrap();
    let readings =
        Vec::from_iter(Plan::new(&program, Dialect::Swi, false).unwrap().0.strata.iter().map(|it| it.reading));
    assert_eq!(readings, [Reading::Rounds, Reading::ByCalls, Reading::Rounds]);
}

#[test]
fn answers_keep_their_variables() {
    let text = ":- table p/2, q/1, n/1. p(X,X). p(Y,Y). p(a,f(_)). q(Y) :- p(b,b), p(_,Y).
        n(N) :- findall(x, p(a,_), L), length(L, N). ?- p(c,_). ?- p(_,_). ?- q(_). ?- n(_).";
    assert_answers(text, &["p(c,c)", "p(A,A) p(a,f(_))", "q(_) q(f(_))", "n(2)"]);
    assert_answers(
        ":- table p/1. p(_). p(a) :- tnot(p(b)). p(c) :- undefined. ?- p(_). ?- p(c).",
        &["p(_) p(c)?", "p(c)"],
    );
    let grammar = ":- table e//1. e(A+B) --> e(A), [+], [B]. e(A) --> [A]. ?- e(_, [1,+,_], []).";
    assert_answers(grammar, &["e(1+A,[1,+,A],[])"]);
    assert_answers(
        ":- table c(_,min). c(_,3). c(K,V) :- c(K,W), W > 1, V is W - 1. ?- c(a,_). ?- c(_,_).",
        &["c(a,1)", "c(_,1)"],
    );
    assert!(evaluated(":- table c(_,min). c(a,f(_)).").unwrap_err().contains("c(a,f(_)) has an unbound variable"));
}
