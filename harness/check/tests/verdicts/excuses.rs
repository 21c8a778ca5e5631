//! Which wrong answers convict an engine. The engine here says what it is told to.

use Class::{Counting, EngineBug, Inconclusive, OrderDependent, Sound, Split, Unsound};
use tabfuzz_check::{Checker, Class, Options, Report};
use tabfuzz_engines::{Engine, Reply, Unavailable};
use tabfuzz_program::{Dialect, Program, Step, Writer};

/// For each goal, by its text, its answers with ` ; ` between them, or a word for a failure.
struct Told(Vec<(String, String)>);

impl Engine for Told {
    fn name(&self) -> &str {
        "told"
    }

    fn version(&self) -> &str {
        "1"
    }

    fn answer(&mut self, program: &Program, _: Dialect) -> Result<Reply, Unavailable> {
        let mut goals = Vec::new();
        for (query, _) in program.steps().filter(|&(_, step)| step == Step::Goal) {
            let goal = Writer::new(&program.terms, &[]).query(query);
            let told = self.0.iter().find(|(known, _)| *known == goal).unwrap_or_else(|| panic!("asked {goal}"));
            match told.1.as_str() {
                "crash" => return Ok(Reply::crash("it fell over".into())),
                "error" => return Ok(Reply::Error("it complained".into())),
                answers => goals.push(answers.split(" ; ").filter(|it| !it.is_empty()).map(String::from).collect()),
            }
        }
        Ok(Reply::holding(goals))
    }
}

fn report(program: &str, told: &[(&str, &str)]) -> Report {
    let told = Told(told.iter().map(|&(goal, answers)| (goal.into(), answers.into())).collect());
    let mut checker = Checker::new(Options { dialect: Dialect::Swi, ..Options::default() }, vec![Box::new(told)]);
    let program = Program::parse(program).unwrap();
    let (report, judgement) = (checker.report(&program).unwrap(), checker.judge(&program).unwrap());
    assert_eq!((report.class, &report.disagree), (judgement.class, &judgement.disagree));
    report
}

/// The class of `goal` for each thing that the engine may answer.
#[track_caller]
fn assert_classes(program: &str, goal: &str, expected: &[(&str, Class)]) {
    for &(answers, class) in expected {
        let report = report(&format!("{program} ?- {goal}."), &[(goal, answers)]);
        assert_eq!(report.class, class, "for `{answers}`: {}", report.summary);
    }
}

#[test]
fn an_answer_that_is_too_general_is_extra_and_has_no_wrong_truth_value() {
    let symptom = |answers| report(":- table p/1. p(a). ?- p(_).", &[("p(_)", answers)]).symptom.unwrap().to_string();
    assert_eq!(["p(a) ; p(_)", ""].map(symptom), ["extra answer", "missing answer"]);
}

#[test]
fn a_tie_excuses_only_what_some_choice_gives() {
    let program = ":- table e(first), q/1. e(1). e(2). q(Y) :- e(X), Y is X * 10.";
    let expected = [
        ("q(10)", OrderDependent),
        ("q(20)", OrderDependent),
        ("q(30)", EngineBug),
        ("q(10) ; q(20)", EngineBug),
        ("", EngineBug),
    ];
    assert_classes(program, "q(_)", &expected);
    assert_classes(
        program,
        "e(_)",
        &[("e(2)", OrderDependent), ("e(3)", EngineBug), ("e(1) ; e(2)", EngineBug), ("", EngineBug)],
    );
}

#[test]
fn each_call_may_break_a_tie_in_its_own_way() {
    let program = ":- table e(_,last), q/2. e(a,1). e(a,2). q(X,Y) :- e(a,X), e(_,Y).";
    assert_classes(program, "q(_,_)", &[("q(1,2)", OrderDependent), ("q(1,3)", EngineBug)]);
}

#[test]
fn of_too_many_ties_those_that_change_nothing_excuse_nothing() {
    let ties = ":- table e(_,first), q/1. e(K,V) :- between(1,30,K), member(V,[1,2]).";
    let with = |rule: &str| format!("{ties} {rule}");
    assert_classes(&with("q(N) :- aggregate_all(count,e(_,_),N)."), "q(_)", &[("q(29)", EngineBug)]);
    assert_classes(
        &with("q(N) :- aggregate_all(sum(V),e(_,V),N)."),
        "q(_)",
        &[("q(47)", OrderDependent), ("", EngineBug)],
    );
    assert_classes(&with("q(1) :- e(_,V), V > 0."), "q(_)", &[("q(2)", Inconclusive)]);
}

#[test]
fn a_tie_that_leads_to_a_loss_leaves_the_class_open() {
    let program =
        ":- table e(first), p(max). e(1). e(2). two :- e(Y), Y = 2. p(0). p(1) :- two. p(2) :- p(X), X = 0, two.";
    assert_classes(program, "p(_)", &[("p(1)", Inconclusive), ("p(2)", OrderDependent)]);
}

#[test]
fn an_order_of_reading_excuses_only_what_some_order_gives() {
    let program = ":- table n/1, q/1. n(1). n(2). n(3). q(L) :- findall(X,n(X),L).";
    assert_classes(
        program,
        "q(_)",
        &[("q([2,3,1])", OrderDependent), ("q([2,3])", EngineBug), ("q([1,1,2])", EngineBug)],
    );
}

#[test]
fn a_use_that_has_no_order_excuses_nothing_however_long_the_table() {
    let uses = [
        "findall(X,n(X),L), sum_list(L,T)",
        "findall(X,n(X),L), length(L,T)",
        "aggregate_all(max(X),n(X),T)",
        "setof(X,n(X),[T|_])",
        "( n(X), X > 5 -> T = 1 ; T = 0 )",
    ];
    for body in uses {
        let program = format!(":- table n/1, q/1. n(X) :- between(1,30,X). q(T) :- {body}.");
        assert_classes(&program, "q(_)", &[("q(99)", EngineBug)]);
    }
}

#[test]
fn a_total_is_held_against_the_dialects_evaluator() {
    let program = ":- table s(sum). s(1). s(1). s(0.1). s(0.2).";
    assert_classes(
        program,
        "s(_)",
        &[("s(2.3)", Counting), ("s(2.3000000000000003)", Counting), ("s(1.3)", EngineBug), ("", EngineBug)],
    );
    let tied = ":- table e(first), s(sum). e(1). e(2). s(X) :- e(X). s(5).";
    assert_classes(tied, "s(_)", &[("s(7)", Counting), ("s(8)", EngineBug)]);
    let partial = ":- table s(sum). s(1). s(1) :- s(X), X < 3.";
    assert_classes(partial, "s(_)", &[("s(99)", Counting), ("", EngineBug), ("s(3) ; s(3)", EngineBug)]);
}

#[test]
fn a_shared_variable_excuses_only_what_its_own_table_gives() {
    let program = ":- table p(_,max). p(1,1). p(1,2). p(3,3).";
    assert_classes(program, "p(X,X)", &[("p(3,3)", Sound), ("p(1,1) ; p(3,3)", Split), ("p(1,1)", EngineBug)]);
    let spoiled = report(
        &format!("{program} ?- p(X,X). ?- p(_,_)."),
        &[("p(X,X)", "p(1,1) ; p(3,3)"), ("p(_,_)", "p(1,1) ; p(3,3)")],
    );
    assert_eq!(spoiled.goals.iter().map(|goal| goal.class).collect::<Vec<_>>(), [Split, EngineBug]);
}

#[test]
fn a_shared_call_in_a_cycle_may_keep_what_another_order_of_work_gives_it() {
    let program = ":- table p(max), q(_,max). p(0). p(A) :- q(_,A). q(1,A) :- p(B), A is min(B+1,2).";
    assert_classes(program, "q(A,A)", &[("", Sound), ("q(1,1)", Inconclusive)]);
}

#[test]
fn a_loss_excuses_only_what_some_order_of_work_could_give() {
    let program =
        ":- table p(max), any/1, best/0. p(0). p(1). p(2) :- p(X), X = 0. any(yes) :- p(_). best :- p(X), X = 2.";
    let expected = [
        ("p(1)", Unsound),
        ("p(2)", Unsound),
        ("p(7)", EngineBug),
        ("p(1) ; p(2)", EngineBug),
        ("", EngineBug),
        ("p(1) ; p(1)", EngineBug),
    ];
    assert_classes(program, "p(_)", &expected);
    assert_classes(program, "any(_)", &[("", EngineBug)]);
    assert_classes(program, "best", &[("", Unsound)]);
}

#[test]
fn only_a_table_must_not_repeat_itself() {
    let program = ":- table p/1. p(1). p(2). q(0) :- p(_).";
    assert_classes(program, "p(_)", &[("p(1) ; p(2)", Sound), ("p(1) ; p(2) ; p(1)", EngineBug)]);
    assert_classes(program, "q(_)", &[("q(0) ; q(0)", Sound)]);
}

#[test]
fn a_failure_is_put_down_to_its_goal() {
    let program = ":- table low(min), top(max), other/1. low(1). top(0). top(1). top(2) :- top(X), X = 0. other(a).";
    let classes = |low, top| {
        let report = report(program, &[("low(_)", low), ("top(_)", top), ("other(_)", "other(a)")]);
        report.goals.iter().map(|goal| goal.class).collect::<Vec<_>>()
    };
    assert_eq!(classes("error", "top(1)"), [EngineBug, Unsound, Sound]);
    assert_eq!(classes("low(1)", "error"), [Sound, Unsound, Sound]);
    assert_eq!(classes("low(3)", "error"), [EngineBug, Unsound, Sound]);
    assert_eq!(classes("low(1)", "crash"), [Sound, EngineBug, Sound]);
}

#[test]
fn a_goal_that_never_ends_is_not_sent_and_shields_no_other() {
    let report = report(
        ":- table up(max), low(min). up(0). up(Y) :- up(X), Y is X + 1 + X mod 2. low(1). low(2).",
        &[("low(_)", "low(2)")],
    );
    assert_eq!((report.class, report.deciding_goal), (EngineBug, Some(1)));
}

#[test]
fn a_stale_table_convicts_nobody_and_an_incremental_one_does() {
    let script = |options: &str| {
        let text = format!(
            ":- table p/1{options}. :- dynamic d/1{options}. p(X) :- d(X). ?- p(A). ?- assertz(d(1)). ?- p(B)."
        );
        report(&text, &[("p(A)", ""), ("p(B)", "")]).goals[1].class
    };
    assert_eq!((script(""), script(" as incremental")), (Inconclusive, EngineBug));
}
