//! Passes that remove predicates, clauses, steps, declarations, options and arguments.

use super::edit::{self, Slot};
use super::goals;
use super::search::Search;
use rustc_hash::{FxHashMap, FxHashSet};
use tabfuzz_program::{AsOption, Clause, Functor, Program, Step, Term};

/// Removes each predicate with the clauses that call it, and then with only the calls.
pub fn predicates(search: &mut Search) -> bool {
    let mut changed = false;
    for predicate in edit::predicates(search.program()).into_iter().rev() {
        changed |= search.attempt(|program| with_callers(program, &[predicate]))
            || search.attempt(|program| with_calls(program, &[predicate]));
    }
    changed
}

/// A predicate that is not declared goes with its last clause, and so do the clauses that call it in turn.
pub fn with_callers(program: &mut Program, predicates: &[Functor]) {
    let terms = &program.terms;
    let mut callers: FxHashMap<Functor, Vec<usize>> = FxHashMap::default();
    let declared = program.tables.iter().map(|table| table.functor()).chain(program.dynamic_predicates());
    let mut supports: FxHashMap<Functor, usize> = declared.map(|predicate| (predicate, 1)).collect();
    for (at, clause) in program.clauses.iter().enumerate() {
        terms.functor(clause.head).inspect(|&head| *supports.entry(head).or_default() += 1);
        if !clause.is_fact() {
            edit::each_goal(terms, clause.body, |_, called| callers.entry(called).or_default().push(at));
        }
    }
    let (mut gone, mut pending): (FxHashSet<Functor>, _) = (predicates.iter().copied().collect(), predicates.to_vec());
    let mut is_removed = vec![false; program.clauses.len()];
    while let Some(predicate) = pending.pop() {
        for at in callers.remove(&predicate).unwrap_or_default() {
            if !std::mem::replace(&mut is_removed[at], true)
                && let Some(head) = terms.functor(program.clauses[at].head)
                && let Some(left) = supports.get_mut(&head)
            {
                *left -= 1;
                pending.extend((*left == 0 && gone.insert(head)).then_some(head));
            }
        }
    }
    let mut is_removed = is_removed.into_iter();
    program.clauses.retain(|_| is_removed.next() == Some(false));
    with_queries(program, &gone);
}

pub fn with_calls(program: &mut Program, predicates: &[Functor]) {
    let gone = predicates.iter().copied().collect();
    with_queries(program, &gone);
    for slot in Slot::all(program) {
        let Clause { head, body, .. } = *slot.get(program);
        let calls_gone = |goal| edit::calls(&program.terms, goal, |called| gone.contains(&called));
        if calls_gone(body) {
            let mut goals = program.terms.conjuncts(body);
            goals.retain(|&goal| !calls_gone(goal));
            let body = program.terms.conjunction(&goals);
            slot.set(program, head, body);
        }
    }
}

fn with_queries(program: &mut Program, gone: &FxHashSet<Functor>) {
    edit::undefine(program, |predicate| gone.contains(&predicate));
    let terms = &program.terms;
    program.queries.retain(|query| !edit::calls(terms, query.body, |called| gone.contains(&called)));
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
            if search.attempt(|program| positions(program, &[(predicate, position)])) {
                (predicate, changed) = (Functor { arity: predicate.arity - 1, ..predicate }, true);
            }
        }
    }
    changed
}

/// A predicate, and a position in it.
pub type Argument = (Functor, usize);

/// Removes these arguments everywhere, unless that would make two predicates one.
pub fn positions(program: &mut Program, arguments: &[Argument]) {
    let mut losses: FxHashMap<Functor, u32> = FxHashMap::default();
    arguments.iter().for_each(|&(predicate, _)| *losses.entry(predicate).or_default() += 1);
    let shorter = |it: Functor| Functor { arity: it.arity - losses.get(&it).copied().unwrap_or(0), ..it };
    let mut after = FxHashSet::default();
    if !edit::predicates(program).into_iter().all(|predicate| after.insert(shorter(predicate))) {
        return;
    }
    let removed = typical_values(program, arguments);
    for slot in Slot::all(program) {
        let Clause { head, body, .. } = *slot.get(program);
        let terms = &mut program.terms;
        let mut values = FxHashMap::default();
        let shortened = [head, body].map(|part| {
            edit::map_term(terms, part, &mut |terms, term| {
                let Some(predicate) = terms.functor(term).filter(|it| losses.contains_key(it)) else { return term };
                let mut args = Vec::new();
                for (position, &arg) in terms.args(term).iter().enumerate() {
                    match removed.get(&(predicate, position)) {
                        Some(&value) => terms.each_var(arg, |number| _ = values.insert(number, value)),
                        None => args.push(arg),
                    }
                }
                terms.compound(predicate.name, &args)
            })
        });
        if shortened != [head, body] {
            // A variable that only the argument bound gets a value that the argument had.
            let (before, after) = (edit::variables(terms, &[body]), edit::variables(terms, &shortened[1..]));
            values.retain(|number, _| before.contains(number) && !after.contains(number));
            let head =
                edit::substitute(terms, shortened[0], |number| Some(values.get(&number)?.unwrap_or(Term::small(0))));
            slot.set(program, head, shortened[1]);
        }
    }
    for table in &mut program.tables {
        let (predicate, mut positions) = (table.functor(), 0..);
        table.modes.retain(|_| positions.next().is_some_and(|position| !removed.contains_key(&(predicate, position))));
    }
    program.dynamic.iter_mut().for_each(|dynamic| dynamic.functor = shorter(dynamic.functor));
}

/// For each argument, the first ground term that a head has there.
fn typical_values(program: &Program, arguments: &[Argument]) -> FxHashMap<Argument, Option<Term>> {
    let mut values: FxHashMap<_, Option<Term>> = arguments.iter().map(|&argument| (argument, None)).collect();
    for clause in &program.clauses {
        let Some(predicate) = program.terms.functor(clause.head) else { continue };
        for (position, &arg) in program.terms.args(clause.head).iter().enumerate() {
            if let Some(value @ None) = values.get_mut(&(predicate, position)) {
                *value = arg.is_ground().then_some(arg);
            }
        }
    }
    values
}
