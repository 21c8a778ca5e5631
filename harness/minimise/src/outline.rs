//! The outline of a minimised program, which tells one fault from another.

use super::edit;
use indexmap::IndexSet;
use rustc_hash::FxHashMap;
use std::collections::BTreeSet;
use tabfuzz_program::{AsOption, Functor, Leaving, Program, Step, sym};

/// The modes, how the tables are fed, and the features that could not be shrunk away. Constants, names and counts
/// play no part, so that the many programs of one fault fall into a few outlines.
pub fn outline(program: &Program) -> String {
    let terms = &program.terms;
    let modes = program.tables.iter().flat_map(|table| table.moded());
    let modes: BTreeSet<&str> = modes.map(|(_, mode)| mode.name()).collect();
    let mut words = vec![if modes.is_empty() { "plain".to_owned() } else { Vec::from_iter(modes).join(" and ") }];

    let mut graph: FxHashMap<Functor, IndexSet<Functor>> = FxHashMap::default();
    let (mut sealed, mut negation) = (false, false);
    let goals = program.steps().filter(|&(_, step)| step == Step::Goal).map(|(query, _)| query);
    for (at, clause) in program.clauses.iter().chain(goals).enumerate() {
        let head = terms.functor(clause.head).filter(|_| at < program.clauses.len());
        edit::each_goal(terms, clause.body, |goal, called| {
            let is_plain_control = matches!(called.name, sym::COMMA | sym::SEMICOLON);
            if matches!((terms.text(called.name), called.arity), ("tnot", 1) | ("undefined", 0)) {
                negation = true;
            } else if !is_plain_control && !edit::called_arguments(terms, goal).is_empty() {
                edit::each_goal(terms, goal, |_, inner| sealed |= program.table(inner).is_some());
            }
            if let Some(head) = head {
                graph.entry(head).or_default().insert(called);
            }
        });
    }
    let reached: Vec<_> =
        program.tables.iter().map(|table| (table.functor(), reach(&graph, table.functor()))).collect();
    let recursive = reached.iter().any(|(table, reached)| reached.contains(table));
    let layered = reached.iter().flat_map(|(_, reached)| reached).any(|&called| program.table(called).is_some());
    words.push(
        (if recursive {
            "recursion"
        } else if layered {
            "one table reads another"
        } else {
            "no recursion"
        })
        .into(),
    );

    let tabled_heads =
        || program.clauses.iter().filter(|c| terms.functor(c.head).and_then(|f| program.table(f)).is_some());
    let features = [
        (program.tables.iter().any(|table| table.limit.is_some()), "cardinality limit"),
        (sealed, "sealed call"),
        (negation, "tnot"),
        (tabled_heads().flat_map(|clause| terms.args(clause.head)).any(|arg| arg.is_compound()), "compound terms"),
        (!program.queries.is_empty(), "queries"),
    ];
    words.extend(features.into_iter().filter(|&(present, _)| present).map(|(_, word)| word.to_owned()));
    let declared = program.tables.iter().map(|table| table.options).chain(program.dynamic.iter().map(|it| it.options));
    let options: BTreeSet<AsOption> = declared.flat_map(|options| options.iter()).collect();
    words.extend(options.into_iter().map(|option| option.name().to_owned()));
    let steps: BTreeSet<&str> = program.steps().filter_map(|(_, step)| step_word(step)).collect();
    words.extend(steps.into_iter().map(str::to_owned));
    words.join(", ")
}

fn step_word(step: Step) -> Option<&'static str> {
    match step {
        Step::Goal => None,
        Step::Update(..) => Some("updates"),
        Step::AbolishAll | Step::AbolishSubgoals(_) => Some("abolishing"),
        Step::Abandoned(Leaving::AfterOneAnswer, _) => Some("abandoned goal"),
        Step::Abandoned(Leaving::ByException { .. }, _) => Some("exception"),
    }
}

/// The predicates that `from` calls, directly or not.
fn reach(graph: &FxHashMap<Functor, IndexSet<Functor>>, from: Functor) -> IndexSet<Functor> {
    let mut reached = graph.get(&from).cloned().unwrap_or_default();
    let mut next = 0;
    while let Some(&called) = reached.get_index(next) {
        reached.extend(graph.get(&called).into_iter().flatten());
        next += 1;
    }
    reached
}
