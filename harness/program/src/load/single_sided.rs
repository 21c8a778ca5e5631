//! `Head, Guard => Body` as an ordinary clause: the head must subsume the call, and the rule commits after its guard.
//! With B-Prolog's `?=>` it commits only to the guard's first solution.

use super::passed_over::general_clause;
use crate::{Clause, Dialect, Functor, Program, Span, Term, Terms, sym};

/// The clause's head and body. New variables are numbered from `next_var`.
pub(super) fn rule(
    terms: &mut Terms,
    head: Term,
    guard: Term,
    body: Term,
    commits: bool,
    next_var: &mut u32,
) -> (Term, Term) {
    let Some(functor) = terms.functor(head) else { return (head, body) };
    let subsumes = terms.sym("subsumes_term");
    let mut uses = vec![0; *next_var as usize];
    terms.each_var(head, |number| uses[number as usize] += 1);
    let (mut args, mut goals) = (terms.args(head).to_vec(), Vec::new());
    let (mut patterns, mut matched) = (Vec::new(), Vec::new());
    for arg in args.iter_mut().filter(|arg| arg.as_var().is_none_or(|number| uses[number as usize] > 1)) {
        let pattern = std::mem::replace(arg, Term::var(*next_var));
        *next_var += 1;
        if pattern.is_ground() {
            goals.push(terms.compound(sym::IDENTICAL, &[*arg, pattern]));
        } else {
            patterns.push(pattern);
            matched.push(*arg);
        }
    }
    if !patterns.is_empty() {
        let sides = [patterns, matched].map(|side| if let [only] = side[..] { only } else { terms.list(&side) });
        goals.extend([terms.compound(subsumes, &sides), terms.compound(sym::UNIFY, &sides)]);
    }
    let (head, all_args) = (terms.compound(functor.name, &args), terms.list(&args));
    let mut is_leading = true;
    for test in terms.conjuncts(guard) {
        // SWI-Prolog moves a guard's first unifications with an argument into the head.
        let moved =
            terms.pair(test, sym::UNIFY).filter(|(left, right)| args.contains(left) && right.as_var().is_none());
        is_leading &= moved.is_some();
        if let (Some((argument, pattern)), true) = (moved, is_leading) {
            let sides = [pattern, argument].map(|side| terms.compound(sym::CONS, &[side, all_args]));
            goals.push(terms.compound(subsumes, &sides));
        }
        goals.push(test);
    }
    if commits {
        goals.push(Term::atom(sym::CUT));
    } else if guard != Term::TRUE {
        let (tests, once) = (terms.conjunction(&goals), terms.sym("once"));
        goals = vec![terms.compound(once, &[tests])];
    }
    goals.extend((body != Term::TRUE).then_some(body));
    (head, terms.conjunction(&goals))
}

/// The last clause: a call that no rule matches is an error.
pub(super) fn no_match(terms: &mut Terms, predicate: Functor, span: Span) -> Clause {
    let indicator = terms.compound(sym::SLASH, &[Term::atom(predicate.name), Term::small(predicate.arity as i32)]);
    let (name, kind) = (terms.sym("existence_error"), terms.atom("matching_rule"));
    let body = terms.compound(name, &[kind, indicator]);
    general_clause(terms, predicate, body, span)
}

impl Program {
    /// Whether the clause counts in this dialect. In B-Prolog a call that no `=>` rule matches fails, with no error.
    pub fn has_effect(&self, clause: &Clause, dialect: Dialect) -> bool {
        let is_named = |term: Term, name| self.terms.functor(term).is_some_and(|it| self.terms.text(it.name) == name);
        dialect != Dialect::Bprolog
            || !is_named(clause.body, "existence_error")
            || !matches!(self.terms.args(clause.body), &[kind, _] if is_named(kind, "matching_rule"))
    }
}
