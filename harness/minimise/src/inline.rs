//! Passes that get rid of a predicate by putting its clauses somewhere else.

use super::edit::{self, Slot};
use super::search::Search;
use rustc_hash::FxHashMap;
use tabfuzz_program::{Clause, Functor, Program, Sym, Term, Terms, with_stack};

/// Beyond this many clauses a predicate is data that the program needs, and unfolding it helps nobody.
const MOST_CLAUSES: usize = 8;
/// Unifying can double a term's size with each variable.
const MOST_STEPS: usize = 2_000;

/// Replaces a call by the bodies of the clauses that it matches: all of them, or any one.
pub fn unfold(search: &mut Search) -> bool {
    let mut changed = false;
    let mut at = 0;
    while let Some(clause) = search.program().clauses.get(at) {
        let goals = search.program().terms.conjuncts(clause.body).len();
        if (0..goals).any(|goal| unfold_goal(search, Slot(at), goal)) {
            changed = true;
        } else {
            at += 1;
        }
    }
    changed
}

fn unfold_goal(search: &mut Search, slot: Slot, goal: usize) -> bool {
    let Program { terms, clauses, .. } = search.program();
    let caller = clauses[slot.0].clone();
    let Some(callee) = terms.functor(terms.conjuncts(caller.body)[goal]) else { return false };
    let defining = clauses.iter().enumerate().filter(|(_, clause)| terms.functor(clause.head) == Some(callee));
    let defining: Vec<(usize, Clause)> = defining.map(|(at, clause)| (at, clause.clone())).collect();
    if defining.len() > MOST_CLAUSES {
        return false;
    }
    let others = defining.iter().filter(|(at, _)| *at != slot.0);
    let resolvents: Vec<(usize, Clause)> =
        others.filter_map(|(at, clause)| Some((*at, resolve(search.terms(), &caller, goal, clause)?))).collect();
    let mut attempt = |chosen: &[(usize, Clause)], drop_used: bool| {
        search.attempt(|program| {
            program.clauses.splice(slot.0..=slot.0, chosen.iter().map(|(_, clause)| clause.clone()));
            if drop_used {
                program.clauses.remove(chosen[0].0);
            }
            if program.terms.functor(caller.head) != Some(callee) && !edit::is_used(program, callee) {
                edit::undefine(program, |predicate| predicate == callee);
            }
        })
    };
    (resolvents.len() > 1 && attempt(&resolvents, false))
        || resolvents.chunks(1).any(|one| attempt(one, true) || attempt(one, false))
}

/// `caller`, with one goal replaced by the body of `callee`.
fn resolve(terms: &mut Terms, caller: &Clause, goal: usize, callee: &Clause) -> Option<Clause> {
    let apart = |number: u32| Some(Term::var(number + caller.vars));
    let [head, body] = [callee.head, callee.body].map(|part| edit::substitute(terms, part, apart));
    let mut goals = terms.conjuncts(caller.body);
    let mut unifier = Unifier { values: FxHashMap::default(), steps: 0 };
    unifier.unify(terms, head, goals[goal])?;
    goals.splice(goal..=goal, terms.conjuncts(body));
    let body = terms.conjunction(&goals);
    let (head, body) = (unifier.apply(terms, caller.head)?, unifier.apply(terms, body)?);
    Some(edit::rebuilt(terms, caller, head, body))
}

/// Gives up on large work, which also covers cyclic terms.
struct Unifier {
    values: FxHashMap<u32, Term>,
    steps: usize,
}

impl Unifier {
    fn follow(&mut self, mut term: Term) -> Option<Term> {
        while let Some(&value) = term.as_var().and_then(|number| self.values.get(&number)) {
            term = value;
        }
        self.steps += 1;
        (self.steps < MOST_STEPS).then_some(term)
    }

    fn unify(&mut self, terms: &Terms, left: Term, right: Term) -> Option<()> {
        let mut pending = vec![(left, right)];
        while let Some((left, right)) = pending.pop() {
            let (left, right) = (self.follow(left)?, self.follow(right)?);
            match (left.as_var(), right.as_var()) {
                _ if left == right => {}
                (Some(number), _) => _ = self.values.insert(number, right),
                (_, Some(number)) => _ = self.values.insert(number, left),
                _ if left.is_compound() && terms.functor(left) == terms.functor(right) => {
                    pending.extend(terms.args(left).iter().copied().zip(terms.args(right).iter().copied()));
                }
                _ => return None,
            }
        }
        Some(())
    }

    fn apply(&mut self, terms: &mut Terms, term: Term) -> Option<Term> {
        let term = self.follow(term)?;
        let Some(functor) = terms.functor(term).filter(|_| !term.is_ground()) else { return Some(term) };
        let mut args = terms.args(term).to_vec();
        for arg in &mut args {
            *arg = with_stack(|| self.apply(terms, *arg))?;
        }
        Some(terms.compound(functor.name, &args))
    }
}

/// Makes two predicates of one arity the same predicate.
pub fn merge(search: &mut Search) -> bool {
    let predicates = edit::predicates(search.program());
    let pairs = predicates.iter().flat_map(|&kept| predicates.iter().map(move |&merged| (kept, merged)));
    pairs
        .filter(|(kept, merged)| kept != merged && kept.arity == merged.arity)
        .any(|(kept, merged)| search.attempt(|program| redirect(program, |it| (it == merged).then_some(kept.name))))
}

/// Removes each predicate that has a `replacement`, which is called in its place.
pub fn redirect(program: &mut Program, replacement: impl Fn(Functor) -> Option<Sym>) {
    edit::map_program(program, |terms, term| {
        let Some(name) = terms.functor(term).and_then(&replacement) else { return term };
        let args = terms.args(term).to_vec();
        terms.compound(name, &args)
    });
    edit::undefine(program, |predicate| replacement(predicate).is_some());
    for mode in program.tables.iter_mut().flat_map(|table| &mut table.modes) {
        *mode = edit::map_mode(*mode, |called| replacement(called).unwrap_or(called.name));
    }
}
