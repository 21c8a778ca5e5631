//! Types of terms: what a term is known to be, however it is bound later.

use super::range::Range;
use std::rc::Rc;
use tabfuzz_program::{Functor, Term, Terms, View, sym};

/// Terms are described to this depth, so there are finitely many shapes.
const DEPTH: usize = 4;

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Type {
    /// No term: the items of the empty list.
    Never,
    Number(Range),
    /// A proper list. A set is strictly ascending.
    List {
        item: Rc<Type>,
        is_set: bool,
    },
    Compound(Functor, Rc<[Type]>),
    Ground,
    Any,
}

impl Type {
    pub fn list(item: Type, is_set: bool) -> Type {
        Type::List { item: Rc::new(item), is_set }
    }

    /// The type of a stored term, given those of its variables.
    pub fn of(terms: &Terms, term: Term, vars: &[Type]) -> Type {
        Type::within(terms, term, vars, DEPTH)
    }

    fn within(terms: &Terms, term: Term, vars: &[Type], depth: usize) -> Type {
        match terms.view(term) {
            View::Var(number) => vars.get(number as usize).map_or(Type::Any, |known| known.cut_to(depth)),
            View::Int(value) => Type::Number(Range::exactly(value as f64, true)),
            View::Float(value) if !value.is_nan() => Type::Number(Range::exactly(value, false)),
            View::Atom(sym::NIL) if depth > 0 => Type::list(Type::Never, true),
            View::Compound(sym::CONS, [_, _]) if depth > 0 => {
                let (items, tail) = terms.unlist(term);
                let is_sorted = items.is_sorted_by(|&a, &b| terms.compare(a, b).is_lt());
                let tail = Type::within(terms, tail, vars, depth);
                let is_short = items.len() <= 3;
                match items
                    .iter()
                    .rev()
                    .fold(tail, |rest, &item| Type::cons(Type::within(terms, item, vars, depth - 1), rest, is_short))
                {
                    Type::List { item, .. } if term.is_ground() => Type::List { item, is_set: is_sorted },
                    other => other.cut_to(depth),
                }
            }
            View::Compound(name, args) if depth > 0 => Type::Compound(
                Functor::new(name, args.len()),
                args.iter().map(|&arg| Type::within(terms, arg, vars, depth - 1)).collect(),
            ),
            _ if term.is_ground() => Type::Ground,
            _ => Type::Any,
        }
    }

    /// With `as_record`, a list such as `[Cost,Path]` keeps the types of its places apart.
    pub fn cons(first: Type, rest: Type, as_record: bool) -> Type {
        let is_number = |it: &Type| matches!(it, Type::Number(_));
        match rest.as_list() {
            Some((Type::Never, _)) => Type::list(first, true),
            Some((item, _)) if !as_record || !is_number(&first) || is_number(&item) => {
                Type::list(first.join(&item), false)
            }
            None if !as_record => first.join(&rest).blurred(),
            _ => Type::Compound(Functor::CONS, [first, rest].into()),
        }
    }

    /// The type of its items and whether it is a set, if it is a proper list.
    pub fn as_list(&self) -> Option<(Type, bool)> {
        match self {
            Type::List { item, is_set } => Some(((**item).clone(), *is_set)),
            Type::Compound(Functor::CONS, parts) => parts[1].as_list().map(|(item, _)| (item.join(&parts[0]), false)),
            _ => None,
        }
    }

    pub fn is_set(&self) -> bool {
        matches!(self, Type::List { is_set: true, .. }) && self.is_ground()
    }

    pub fn range(&self) -> Range {
        if let Type::Number(range) = self { *range } else { Range::ANY }
    }

    pub fn is_ground(&self) -> bool {
        match self {
            Type::Never | Type::Number(_) | Type::Ground => true,
            Type::List { item, .. } => item.is_ground(),
            Type::Compound(_, args) => args.iter().all(Type::is_ground),
            Type::Any => false,
        }
    }

    /// Forgets all but whether it is ground.
    pub fn blurred(&self) -> Type {
        if self.is_ground() { Type::Ground } else { Type::Any }
    }

    fn map_parts(&self, change: impl Fn(&Type) -> Type) -> Type {
        match self {
            Type::List { item, is_set } => Type::list(change(item), *is_set),
            Type::Compound(functor, args) => Type::Compound(*functor, args.iter().map(change).collect()),
            _ => self.clone(),
        }
    }

    pub fn cut_to(&self, depth: usize) -> Type {
        match self {
            Type::List { .. } | Type::Compound(..) if depth == 0 => self.blurred(),
            _ => self.map_parts(|part| part.cut_to(depth - 1)),
        }
    }

    /// The same, for a term that is known to be ground.
    pub fn grounded(&self) -> Type {
        match self {
            Type::Any => Type::Ground,
            _ if self.is_ground() => self.clone(),
            _ => self.map_parts(Type::grounded),
        }
    }

    /// The type of an argument, once the term is known to have this functor.
    pub fn part(&self, functor: Functor, index: usize) -> Type {
        match self {
            Type::Compound(own, args) if *own == functor => args[index].clone(),
            Type::List { item, .. } if functor == Functor::CONS && **item != Type::Never => {
                if index == 0 {
                    (**item).clone()
                } else {
                    self.clone()
                }
            }
            _ => self.blurred(),
        }
    }

    /// A type for the terms of either.
    pub fn join(&self, other: &Type) -> Type {
        match (self, other) {
            (Type::Never, any) | (any, Type::Never) => any.clone(),
            (Type::Number(a), Type::Number(b)) => Type::Number(a.hull(*b)),
            _ if self == other => self.clone(),
            (Type::Compound(f, xs), Type::Compound(g, ys)) if f == g => {
                Type::Compound(*f, xs.iter().zip(ys.iter()).map(|(x, y)| x.join(y)).collect())
            }
            _ => match (self.as_list(), other.as_list()) {
                (Some((a, is_set)), Some((b, also_set))) => Type::list(a.join(&b), is_set && also_set),
                _ if self.is_ground() && other.is_ground() => Type::Ground,
                _ => Type::Any,
            },
        }
    }

    /// A type for a term that has both. Either alone would be sound.
    pub fn meet(&self, other: &Type) -> Type {
        match (self, other) {
            (Type::Any, known) | (known, Type::Any) => known.clone(),
            (Type::Ground, known) | (known, Type::Ground) => known.grounded(),
            (Type::Number(a), Type::Number(b)) => Type::Number(a.meet(*b)),
            _ => self.clone(),
        }
    }

    pub fn widened(&self, before: &Type) -> Type {
        match (self, before) {
            (Type::Number(now), Type::Number(before)) => Type::Number(now.widened(*before)),
            (Type::List { item, is_set }, Type::List { item: before, .. }) => Type::list(item.widened(before), *is_set),
            (Type::Compound(f, xs), Type::Compound(g, ys)) if f == g => {
                Type::Compound(*f, xs.iter().zip(ys.iter()).map(|(x, y)| x.widened(y)).collect())
            }
            _ => self.clone(),
        }
    }
}
