//! Brings a large program down to a small one, in few questions.
//!
//! A question costs as much as the program is large, so no edit is yet tried part by part. Each kind is tried on all
//! its parts at once, then on halves, then on quarters, and the runs get shorter only when no kind makes progress.

mod bodies;
mod chains;
mod nesting;

use crate::search::Search;
use crate::{edit, remove};
use std::ops::Range;
use tabfuzz_program::Program;

/// Up to this many nodes, as a generated program has, the passes that go part by part ask fewer questions.
const ORDINARY: usize = 250;
/// A larger program is brought down this far, since what is left of a chain is slow to take apart.
const SMALL: usize = 60;
const SHORTEST_RUN: usize = 4;

/// How many parts a program has for an edit, and the edit of a run of them.
type Edit = (fn(&Program) -> usize, fn(&mut Program, Range<usize>));

const EDITS: &[Edit] = &[
    (|program| program.queries.len(), |program, run| drop(program.queries.drain(run))),
    (count_predicates, |program, run| remove::with_callers(program, &chains::callees_first(program)[run])),
    (count_predicates, |program, run| remove::with_calls(program, &chains::callees_first(program)[run])),
    (count_predicates, chains::merge),
    (|program| chains::links(program).len(), chains::inline),
    (|program| program.clauses.len(), |program, run| drop(program.clauses.drain(run))),
    (|program| program.tables.len(), |program, run| drop(program.tables.drain(run))),
    (bodies::count_goals, bodies::remove),
    (bodies::count_goals, bodies::bypass),
    (bodies::count_goals, bodies::add_up),
    (|program| arguments(program).len(), |program, run| remove::positions(program, &arguments(program)[run])),
    (nesting::count_levels, nesting::remove_levels),
];

pub fn reduce(search: &mut Search) {
    if search.nodes() <= ORDINARY {
        return;
    }
    let (mut runs, mut nodes_at_start) = (1, search.nodes());
    while search.nodes() > SMALL {
        let outcomes: Vec<bool> = EDITS.iter().filter_map(|&edit| sweep(search, edit, runs)).collect();
        if outcomes.is_empty() {
            return;
        }
        if search.nodes() * 2 < nodes_at_start {
            // Some edits work only on all their parts at once, and what stood in their way may have gone.
            (runs, nodes_at_start) = (1, search.nodes());
        } else if !outcomes.contains(&true) {
            runs *= 2;
        }
    }
}

/// Whether the edit was kept for any of that many runs. `None` if they would be too short to try.
fn sweep(search: &mut Search, (count, apply): Edit, runs: usize) -> Option<bool> {
    let mut end = count(search.program());
    if end < runs.max(2) * SHORTEST_RUN || search.nodes() <= SMALL {
        return None;
    }
    let (length, mut changed) = (end.div_ceil(runs), false);
    while end > 0 {
        let start = end.saturating_sub(length);
        let is_kept = search.attempt(|program| apply(program, start..end));
        search.collect_garbage();
        end = if is_kept { start.min(count(search.program())) } else { start };
        changed |= is_kept;
    }
    Some(changed)
}

fn count_predicates(program: &Program) -> usize {
    edit::predicates(program).len()
}

/// The arguments of the predicates that have many, position by position, since predicates pass them on in order.
fn arguments(program: &Program) -> Vec<remove::Argument> {
    let wide = edit::predicates(program).into_iter().filter(|predicate| predicate.arity as usize > SHORTEST_RUN);
    let mut all: Vec<_> = wide.flat_map(|it| (0..it.arity as usize).map(move |position| (it, position))).collect();
    all.sort_by_key(|&(_, position)| position);
    all
}
