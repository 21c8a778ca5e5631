//! What the reader passes over, and which predicates that puts in doubt.
//!
//! A predicate in doubt gets one more clause, whose body says why. So it is refused only if a goal reaches it.

use super::Known;
use crate::{Clause, Functor, Program, Span, Term, Terms, View};
use rustc_hash::FxHashSet;

const REFUSAL: &str = "$refused";

/// What to do about anything that only SWI-Prolog can follow.
pub const USE_LOAD: &str = "use --load, which lets SWI-Prolog load and run the program";

/// Why tabfuzz cannot vouch for a predicate's clauses.
pub(super) struct Doubt {
    pub predicate: Functor,
    pub span: Span,
    pub message: String,
}

pub(super) fn add_refusals(program: &mut Program, known: &mut Known) {
    let mut doubts = std::mem::take(&mut known.doubts);
    doubts.extend(super::start_up::doubts(program, known));
    doubts.extend(super::modules::doubts(program, known));
    if doubts.is_empty() {
        return;
    }
    let marked = program.clauses.iter().filter(|clause| program.terms.refusal(clause.body).is_some());
    let mut refused: FxHashSet<Functor> = marked.filter_map(|clause| program.terms.functor(clause.head)).collect();
    for Doubt { predicate, span, message } in doubts.into_iter().filter(|doubt| refused.insert(doubt.predicate)) {
        let terms = &mut program.terms;
        let (name, message) = (terms.sym(REFUSAL), terms.string(&message));
        let body = terms.compound(name, &[message]);
        program.clauses.push(general_clause(terms, predicate, body, span));
    }
}

/// A clause that every call of `predicate` matches. `body` has no variable.
pub(super) fn general_clause(terms: &mut Terms, predicate: Functor, body: Term, span: Span) -> Clause {
    let args: Vec<Term> = (0..predicate.arity).map(Term::var).collect();
    Clause { head: terms.compound(predicate.name, &args), body, vars: predicate.arity, span, detail: None }
}

impl Terms {
    /// If `goal` is the body that marks a predicate as in doubt, the message to refuse the program with.
    pub fn refusal(&self, goal: Term) -> Option<&str> {
        match self.view(goal) {
            View::Compound(name, &[message]) if self.text(name) == REFUSAL => match self.view(message) {
                View::Str(text) => Some(self.text(text)),
                _ => None,
            },
            _ => None,
        }
    }
}
