//! Compares programs that have different stores.

use crate::{Clause, Dynamic, Mode, Operator, Program, Sym, Table, Term, Terms, View, sym};

impl Program {
    /// Whether both have the same declarations, clauses and queries in the same order, spans and variable names aside.
    pub fn same_as(&self, other: &Program) -> bool {
        let stores = Stores(&self.terms, &other.terms);
        let clause =
            |a: &Clause, b: &Clause| a.vars == b.vars && stores.term(a.head, b.head) && stores.term(a.body, b.body);
        let dynamic = |a: &Dynamic, b: &Dynamic| {
            (a.functor.arity, a.options) == (b.functor.arity, b.options) && stores.name(a.functor.name, b.functor.name)
        };
        let operator =
            |a: &Operator, b: &Operator| (a.priority, a.kind) == (b.priority, b.kind) && stores.name(a.name, b.name);
        pairwise(&self.clauses, &other.clauses, clause)
            && pairwise(&self.queries, &other.queries, clause)
            && pairwise(&self.tables, &other.tables, |a, b| stores.table(a, b))
            && pairwise(&self.dynamic, &other.dynamic, dynamic)
            && pairwise(&self.operators, &other.operators, operator)
    }
}

fn pairwise<T>(left: &[T], right: &[T], same: impl Fn(&T, &T) -> bool) -> bool {
    left.len() == right.len() && left.iter().zip(right).all(|(a, b)| same(a, b))
}

struct Stores<'a>(&'a Terms, &'a Terms);

impl Stores<'_> {
    fn name(&self, a: Sym, b: Sym) -> bool {
        (a == sym::NIL) == (b == sym::NIL) && self.0.text(a) == self.1.text(b)
    }

    fn table(&self, a: &Table, b: &Table) -> bool {
        let mode = |a: &Mode, b: &Mode| match (*a, *b) {
            (Mode::Lattice(a), Mode::Lattice(b)) | (Mode::Po(a), Mode::Po(b)) => self.name(a, b),
            _ => a == b,
        };
        self.name(a.name, b.name)
            && (a.limit, a.aggregate, a.options) == (b.limit, b.aggregate, b.options)
            && pairwise(&a.modes, &b.modes, mode)
    }

    fn term(&self, a: Term, b: Term) -> bool {
        let mut pending = vec![(a, b)];
        while let Some((a, b)) = pending.pop() {
            let same = match (self.0.view(a), self.1.view(b)) {
                (View::Atom(a), View::Atom(b)) | (View::Str(a), View::Str(b)) => self.name(a, b),
                (View::Float(a), View::Float(b)) => a.to_bits() == b.to_bits(),
                (View::Compound(a, left), View::Compound(b, right)) => {
                    pending.extend(left.iter().copied().zip(right.iter().copied()).rev());
                    left.len() == right.len() && self.name(a, b)
                }
                (a, b) => a == b,
            };
            if !same {
                return false;
            }
        }
        true
    }
}
