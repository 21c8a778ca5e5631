//! Aggregates of other systems that are read as ordinary modes and clauses: Ciao's `agg_join` and XSB's `^`.

use crate::{Clause, Functor, Mode, Program, Sym, Term, Terms, sym};

/// Where an `agg_join` table's join `j/3` has a `j/2` beside it, names a join that asks that first.
pub(super) fn test_entailment_first(terms: &mut Terms, program: &mut Program, declared: &[Functor]) {
    let Program { tables, clauses, .. } = program;
    let modes = tables.iter_mut().filter(|table| declared.contains(&table.functor())).flat_map(|it| &mut it.modes);
    for mode in modes {
        let Mode::Lattice(join) = *mode else { continue };
        let name = terms.sym(&format!("{} unless entailed", terms.text(join)));
        let defining = |functor| clauses.iter().find(|clause| terms.functor(clause.head) == Some(functor));
        let Some(span) = defining(Functor::new(join, 2)).map(|clause| clause.span) else { continue };
        if defining(Functor::new(name, 3)).is_none() {
            clauses.push(Clause { span, ..guarded(terms, name, join) });
        }
        *mode = Mode::Lattice(name);
    }
}

/// `name(A,B,C) :- ( join(A,B) -> C = A ; join(B,A) -> C = B ; join(A,B,C) ).`
fn guarded(terms: &mut Terms, name: Sym, join: Sym) -> Clause {
    let args @ [a, b, joined] = [0, 1, 2].map(Term::var);
    let mut body = terms.compound(join, &args);
    for values in [[b, a], [a, b]] {
        let parts = [terms.compound(join, &values), terms.compound(sym::UNIFY, &[joined, values[0]])];
        let branch = terms.compound(sym::ARROW, &parts);
        body = terms.compound(sym::SEMICOLON, &[branch, body]);
    }
    let head = terms.compound(name, &args);
    Clause::new(terms, head, body)
}

/// Each clause works on a copy of a `^` argument, so that its answers differ only in the other arguments.
pub(super) fn aggregate_over(terms: &mut Terms, clauses: &mut [Clause], (functor, position): (Functor, usize)) {
    let copy = terms.sym("copy_term");
    for clause in clauses {
        if terms.functor(clause.head) != Some(functor) {
            continue;
        }
        let (mut args, given) = (terms.args(clause.head).to_vec(), Term::var(clause.vars));
        let copying = terms.compound(copy, &[given, std::mem::replace(&mut args[position], given)]);
        let body = if clause.is_fact() { copying } else { terms.compound(sym::COMMA, &[copying, clause.body]) };
        let head = terms.compound(functor.name, &args);
        *clause = Clause { span: clause.span, ..Clause::new(terms, head, body) };
    }
}
