//! The minimiser's edits, each under a predicate that asks for just that edit.

use tabfuzz_minimise::shrink;
use tabfuzz_program::Program;

/// The canonical text of the smallest program whose text `interesting` accepts, and how often that was asked.
fn shrunk(text: &str, interesting: impl Fn(&str) -> bool) -> (String, usize) {
    let mut questions = 0;
    let minimised = shrink(&Program::parse(text).unwrap(), |candidate| {
        questions += 1;
        interesting(&candidate.to_text())
    });
    (minimised.unwrap().program.to_text(), questions)
}

#[test]
fn input_that_is_not_interesting_gives_nothing() {
    assert!(shrink(&Program::parse("p(1).").unwrap(), |_| false).is_none());
}

#[test]
fn thousands_of_facts_go_in_few_questions() {
    let facts: String = (0..5000).map(|n| format!("road({n},{}).\n", n + 1)).collect();
    let (text, questions) = shrunk(&facts, |text| text.contains("(1234,1235)") && text.contains("(4000,4001)"));
    assert_eq!(text, "h(1234,1235).\nh(4000,4001).\n");
    assert!(questions < 200, "{questions}");
}

#[test]
fn a_long_list_is_cut_to_the_items_that_matter() {
    let items: Vec<String> = (1000..3000).map(|n| n.to_string()).collect();
    let (text, questions) =
        shrunk(&format!("p([{}]).", items.join(",")), |text| text.contains('[') && text.contains("1777"));
    assert_eq!(text, "h([1777]).\n");
    assert!(questions < 200, "{questions}");
}

#[test]
fn a_branch_is_picked_from_any_depth() {
    let program = "p :- ( a -> b ; c, ( d ; \\+ ( e, 1 < 2 ) ) ).";
    assert_eq!(shrunk(program, |text| text.contains('<')).0, "h :- 0 < 0.\n");
}

#[test]
fn large_numbers_come_down_together() {
    let increasing = |text: &str| {
        let numbers: Vec<i64> = text.split(['(', ')', ',']).filter_map(|part| part.parse().ok()).collect();
        numbers.len() == 3 && numbers.is_sorted_by(|a, b| a < b)
    };
    assert_eq!(shrunk("p(1000000000,1000000001,1000000002).", increasing).0, "h(0,1,2).\n");
}

#[test]
fn joins_closures_and_atoms_are_renamed_and_built_ins_are_not() {
    let program = Program::parse(
        ":- table best(_,lattice(longer/3)).
         longer(Old,New,Best) :- Best is max(Old,New).
         best(last,N) :- maplist(weigh(heavy),[1],[N]), maplist(atomic,[pair(x)]).
         weigh(_,In,In).",
    )
    .unwrap();
    let shape = |program: &Program| program.to_text().chars().filter(|letter| "(),.".contains(*letter)).count();
    let is_whole = |candidate: &Program| {
        let text = candidate.to_text();
        shape(candidate) == shape(&program) && (candidate.same_as(&program) || !text.contains("best"))
    };
    let minimised = shrink(&program, is_whole).unwrap();
    let expected = ":- table p(_,lattice(join/3)).
                    p(a,A) :- maplist(h(b),[1],[A]), maplist(atomic,[f(c)]).
                    join(A,B,C) :- C is max(A,B).
                    h(_,A,A).";
    assert_eq!(minimised.program.to_text(), Program::parse(expected).unwrap().to_text());
    assert!(minimised.with_own_names.to_text().contains("longer(Old,New,Best)"));
}

#[test]
fn atoms_keep_their_order_or_their_names_where_that_matters() {
    let atoms = |text: &str| text.split(['(', ')', ',']).skip(1).take(2).map(str::to_owned).collect::<Vec<_>>();
    let descending = |text: &str| text.contains(',') && atoms(text)[0] > atoms(text)[1];
    assert_eq!(shrunk("pair(zebra,ant).", descending).0, "h(b,a).\n");
    assert_eq!(shrunk("pair(zebra,ant).", |text| text.contains("(zebra")).0, "h(zebra).\n");
}

#[test]
fn steps_and_options_go_and_early_updates_become_facts() {
    let script = ":- table reach/1 as (incremental, subsumptive), far/1 as incremental.
        :- dynamic road/1 as incremental, toll/1.
        reach(X) :- road(X). far(X) :- reach(X).
        ?- assertz(road(mill)). ?- far(_). ?- assertz(toll(3)). ?- abolish_table_subgoals(far(_)).
        ?- once(reach(_)), fail. ?- retract(road(mill)). ?- reach(_).";
    let (text, _) = shrunk(script, |text| {
        let program = Program::parse(text).unwrap();
        let has_fact = program.clauses.iter().any(|clause| clause.is_fact()) || text.contains("assertz");
        let goal = program.queries.last().and_then(|last| program.terms.functor(last.body));
        let is_declared = goal.is_some_and(|goal| program.is_dynamic(goal) || program.table(goal).is_some());
        is_declared && has_fact && text.contains("?- retract(") && text.contains("as incremental")
    });
    assert_eq!(text, ":- dynamic h/0 as incremental.\nh.\n?- retract(h).\n?- h.\n");
}

#[test]
fn an_outline_names_the_options_and_steps() {
    let script = ":- table p/0 as incremental. :- dynamic d/0 as incremental. p :- d, tnot(p). ?- p. ?- assertz(d).";
    assert_eq!(
        tabfuzz_minimise::outline(&Program::parse(script).unwrap()),
        "plain, recursion, tnot, queries, incremental, updates"
    );
}
