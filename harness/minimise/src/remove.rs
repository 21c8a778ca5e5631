//! Passes that remove predicates, clauses, steps, declarations, options and arguments.

use super::edit::{self, Slot};
use super::goals;
use super::search::Search;
use tabfuzz_program::{AsOption, Clause, Functor, Program, Step, Term};

/// Removes each predicate with the clauses that call it, and then with only the calls.
pub fn predicates(search: &mut Search) -> bool {
    let mut changed = false;
    for predicate in edit::predicates(search.program()).into_iter().rev() {
        changed |= search.attempt(|program| remove_with_callers(program, predicate))
            || search.attempt(|program| remove_with_calls(program, predicate));
    }
    changed
}

fn remove_with_callers(program: &mut Program, predicate: Functor) {
    let mut gone = vec![predicate];
    while let Some(predicate) = gone.pop() {
        edit::undefine(program, predicate);
        let before = edit::predicates(program);
        let terms = &program.terms;
        program.clauses.retain(|clause| !edit::calls(terms, clause, predicate));
        program.queries.retain(|query| !edit::calls(terms, query, predicate));
        gone.extend(before.difference(&edit::predicates(program)));
    }
}

fn remove_with_calls(program: &mut Program, predicate: Functor) {
    edit::undefine(program, predicate);
    let terms = &program.terms;
    program.queries.retain(|query| !edit::calls(terms, query, predicate));
    for slot in Slot::all(program) {
        let clause = slot.get(program).clone();
        if edit::calls(&program.terms, &clause, predicate) {
            let mut goals = program.terms.conjuncts(clause.body);
            goals.retain(|&body| !edit::calls(&program.terms, &Clause { body, ..clause.clone() }, predicate));
            let body = program.terms.conjunction(&goals);
            slot.set(program, clause.head, body);
        }
    }
}

pub fn clauses(search: &mut Search) -> bool {
    runs(search, |program| &mut program.clauses, |program| program.clauses.len())
}

pub fn queries(search: &mut Search) -> bool {
    search.attempt(|program| program.queries.clear())
        || runs(search, |program| &mut program.queries, |program| program.queries.len())
}

/// Makes an update before the script starts, in place of its step.
pub fn updates(search: &mut Search) -> bool {
    let mut changed = false;
    for at in (0..search.program().queries.len()).rev() {
        if let Step::Update(..) = search.program().step(search.program().queries[at].body) {
            changed |= search.attempt(|program| {
                let update = program.queries.remove(at);
                program.apply(&update);
            });
        }
    }
    changed
}

/// Removes each option everywhere, since one such as `incremental` may be needed by all declarations or by none,
/// and then from one declaration at a time.
pub fn options(search: &mut Search) -> bool {
    let mut changed = false;
    for &option in AsOption::ALL {
        let program = search.program();
        let all = program.tables.iter().map(|table| table.options).chain(program.dynamic.iter().map(|it| it.options));
        let holders: Vec<usize> =
            all.enumerate().filter(|(_, options)| options.has(option)).map(|(at, _)| at).collect();
        let mut remove = |from: &[usize]| {
            search.attempt(|program| {
                let chosen = edit::options(program).enumerate().filter(|(at, _)| from.contains(at));
                chosen.for_each(|(_, options)| *options = options.without(option));
            })
        };
        changed |= holders.len() > 1 && remove(&holders) || holders.chunks(1).filter(|one| remove(one)).count() > 0;
    }
    changed
}

pub fn declarations(search: &mut Search) -> bool {
    search.attempt(|program| program.operators.clear())
        | runs(search, |program| &mut program.dynamic, |program| program.dynamic.len())
        | runs(search, |program| &mut program.tables, |program| program.tables.len())
}

/// Removes ever shorter runs of a list's items, so that thousands go in a few steps.
fn runs<T>(search: &mut Search, list: fn(&mut Program) -> &mut Vec<T>, length: fn(&Program) -> usize) -> bool {
    let mut changed = false;
    for size in edit::chunk_sizes(length(search.program())) {
        let mut end = length(search.program());
        while end > 0 {
            let start = end.saturating_sub(size);
            changed |= search.attempt(|program| drop(list(program).drain(start..end)));
            search.collect_garbage();
            end = start;
        }
    }
    changed
}

/// Removes the first single clause, step or goal that can go.
pub fn one_part(search: &mut Search) -> bool {
    (0..search.program().clauses.len()).rev().any(|at| search.attempt(|program| drop(program.clauses.remove(at))))
        || !search.program().has_only_goals()
            && (0..search.program().queries.len())
                .rev()
                .any(|at| search.attempt(|program| drop(program.queries.remove(at))))
        || Slot::all(search.program()).any(|slot| goals::remove_one(search, slot))
}

/// Removes one argument of a predicate, everywhere.
pub fn arguments(search: &mut Search) -> bool {
    let mut changed = false;
    for mut predicate in edit::predicates(search.program()) {
        for position in (0..predicate.arity as usize).rev() {
            let shorter = Functor::new(predicate.name, predicate.arity as usize - 1);
            if !edit::predicates(search.program()).contains(&shorter)
                && search.attempt(|program| remove_argument(program, predicate, position))
            {
                (predicate, changed) = (shorter, true);
            }
        }
    }
    changed
}

fn remove_argument(program: &mut Program, predicate: Functor, position: usize) {
    let terms = &program.terms;
    let argument = |term| (terms.functor(term) == Some(predicate)).then(|| terms.args(term)[position]);
    let mut values = program.clauses.iter().filter_map(|clause| argument(clause.head));
    let typical = values.find(|value| value.is_ground()).unwrap_or(Term::small(0));
    for slot in Slot::all(program) {
        let Clause { head, body, .. } = *slot.get(program);
        let terms = &mut program.terms;
        let shortened = [head, body].map(|part| {
            edit::map_term(terms, part, &mut |terms, term| {
                if terms.functor(term) != Some(predicate) {
                    return term;
                }
                let mut args = terms.args(term).to_vec();
                args.remove(position);
                terms.compound(predicate.name, &args)
            })
        });
        if shortened != [head, body] {
            // A variable that only the argument bound gets a value that the argument had.
            let (before, after) = (edit::variables(terms, &[body]), edit::variables(terms, &shortened[1..]));
            let orphan = |number| (before.contains(&number) && !after.contains(&number)).then_some(typical);
            let head = edit::substitute(terms, shortened[0], orphan);
            slot.set(program, head, shortened[1]);
        }
    }
    for table in program.tables.iter_mut().filter(|table| table.functor() == predicate) {
        table.modes.remove(position);
    }
    for dynamic in program.dynamic.iter_mut().filter(|dynamic| dynamic.functor == predicate) {
        dynamic.functor.arity -= 1;
    }
}
