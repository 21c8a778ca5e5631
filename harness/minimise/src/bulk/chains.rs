//! Edits that shorten chains of predicates through which a fault passes.

use crate::edit::{self, Slot};
use crate::inline;
use rustc_hash::{FxHashMap, FxHashSet};
use std::ops::Range;
use tabfuzz_program::{Clause, Functor, Program, Term, Terms, sym};

/// The predicates, each after those that it calls, so that the links of a chain stand together.
pub fn callees_first(program: &Program) -> Vec<Functor> {
    let predicates = edit::predicates(program);
    let mut callees = vec![Vec::new(); predicates.len()];
    for clause in program.clauses.iter().filter(|clause| !clause.is_fact()) {
        if let Some(caller) = program.terms.functor(clause.head).and_then(|head| predicates.get_index_of(&head)) {
            edit::each_goal(&program.terms, clause.body, |_, to| callees[caller].extend(predicates.get_index_of(&to)));
        }
    }
    let (mut order, mut is_met) = (Vec::new(), vec![false; predicates.len()]);
    for root in 0..predicates.len() {
        let mut path = Vec::from_iter((!std::mem::replace(&mut is_met[root], true)).then_some(root));
        while let Some(&last) = path.last() {
            match callees[last].pop() {
                Some(callee) => path.extend((!std::mem::replace(&mut is_met[callee], true)).then_some(callee)),
                None => order.extend(path.pop().map(|done| predicates[done])),
            }
        }
    }
    order
}

/// Calls the innermost predicate of the run in place of the others of its arity.
pub fn merge(program: &mut Program, run: Range<usize>) {
    let (mut innermost, mut replacements) = (FxHashMap::default(), FxHashMap::default());
    for &predicate in &callees_first(program)[run] {
        let kept: Functor = *innermost.entry(predicate.arity).or_insert(predicate);
        replacements.extend((kept != predicate).then_some((predicate, kept.name)));
    }
    inline::redirect(program, |predicate| replacements.get(&predicate).copied());
}

/// The predicates that have one clause, each with it.
pub fn links(program: &Program) -> Vec<(Functor, usize)> {
    let mut only: FxHashMap<Functor, Option<usize>> = FxHashMap::default();
    for (at, clause) in program.clauses.iter().enumerate() {
        if let Some(head) = program.terms.functor(clause.head) {
            only.entry(head).and_modify(|clause| *clause = None).or_insert(Some(at));
        }
    }
    callees_first(program).into_iter().filter_map(|predicate| Some((predicate, (*only.get(&predicate)?)?))).collect()
}

/// Puts the bodies of a run of [`links`] in place of their calls, and removes those that nothing calls any more.
pub fn inline(program: &mut Program, run: Range<usize>) {
    let chosen = links(program)[run].iter().map(|&(link, at)| (link, (at, program.clauses[at].clone()))).collect();
    let mut inliner = Inliner { chosen, goals_left: 4 * super::bodies::count_goals(program) };
    let mut unused: FxHashSet<Functor> = inliner.chosen.keys().copied().collect();
    let is_chosen = |clause: &Clause| program.terms.functor(clause.head).is_some_and(|head| unused.contains(&head));
    let mut pending: Vec<Slot> =
        Slot::all(program).filter(|slot| slot.is_query(program) || !is_chosen(slot.get(program))).collect();
    let mut bodies = Vec::new();
    while let Some(slot) = pending.pop() {
        let clause = slot.get(program).clone();
        let body = if slot.is_query(program) { Some(clause.body) } else { inliner.body(&mut program.terms, &clause) };
        let Some(body) = body else { return };
        edit::each_goal(&program.terms, body, |_, called| {
            pending.extend(unused.take(&called).map(|link| Slot(inliner.chosen[&link].0)));
        });
        bodies.extend((body != clause.body).then_some((slot, clause.head, body)));
    }
    bodies.into_iter().for_each(|(slot, head, body)| slot.set(program, head, body));
    edit::undefine(program, |predicate| unused.contains(&predicate));
}

struct Inliner {
    /// Each with its clause's position.
    chosen: FxHashMap<Functor, (usize, Clause)>,
    /// Links may form a cycle, or each call the next twice.
    goals_left: usize,
}

impl Inliner {
    fn body(&mut self, terms: &mut Terms, caller: &Clause) -> Option<Term> {
        let (mut pending, mut goals, mut variables) = (terms.conjuncts(caller.body), Vec::new(), caller.vars);
        pending.reverse();
        while let Some(goal) = pending.pop() {
            self.goals_left = self.goals_left.checked_sub(1)?;
            let Some((_, callee)) = terms.functor(goal).and_then(|called| self.chosen.get(&called)) else {
                goals.push(goal);
                continue;
            };
            let (mut passed, mut equations) = (FxHashMap::default(), Vec::new());
            for (&formal, &actual) in terms.args(callee.head).iter().zip(terms.args(goal)) {
                // A compound that is passed on twice by each link would grow beyond all bounds.
                match formal.as_var().filter(|number| !actual.is_compound() && !passed.contains_key(number)) {
                    Some(number) => _ = passed.insert(number, actual),
                    None => equations.push((formal, actual)),
                }
            }
            let apart = |number: u32| Some(passed.get(&number).copied().unwrap_or(Term::var(variables + number)));
            for (formal, actual) in equations {
                let formal = edit::substitute(terms, formal, apart);
                goals.push(terms.compound(sym::UNIFY, &[formal, actual]));
            }
            let body = edit::substitute(terms, callee.body, apart);
            pending.extend(terms.conjuncts(body).into_iter().rev());
            variables = variables.checked_add(callee.vars).filter(|&count| count < u32::MAX / 2)?;
        }
        Some(terms.conjunction(&goals))
    }
}
