//! Types of terms: what a term is known to be, however it is bound later.

use super::range::Range;
use std::rc::Rc;
use tabfuzz_program::{Functor, Sym, Term, Terms, View, sym};

/// Terms are described to this depth, so there are finitely many shapes.
pub(super) const DEPTH: usize = 4;
/// A list that always has the same length, up to this one, is a record.
const MOST_FIELDS: u8 = 4;

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Type {
    /// No term: the items of the empty list.
    Never,
    Number(Range),
    /// With its name, if that is known. The empty list is no atom.
    Atom(Option<Sym>),
    /// A proper list. A set is strictly ascending.
    List {
        item: Rc<Type>,
        is_set: bool,
        length: Option<u8>,
    },
    Compound(Functor, Rc<[Type]>),
    /// A number, a list or a compound, or else one atom that stands in for it, such as `inf` or `none`.
    Sentinel(Rc<Type>, Sym),
    Ground,
    Any,
}

impl Type {
    pub fn list(item: Type, is_set: bool) -> Type {
        Type::List { item: Rc::new(item), is_set, length: None }
    }

    /// The type of a stored term, given those of its variables.
    pub fn of(terms: &Terms, term: Term, vars: &[Type]) -> Type {
        Type::within(terms, term, vars, DEPTH)
    }

    fn within(terms: &Terms, term: Term, vars: &[Type], depth: usize) -> Type {
        match terms.view(term) {
            View::Var(number) => vars.get(number as usize).map_or(Type::Any, |known| known.cut_to(depth)),
            View::Int(value) => Type::Number(Range::int(value)),
            View::Big(_) => Type::Number(Range::INT),
            View::Float(value) => Type::Number(Range::float(value)),
            View::Atom(sym::NIL) if depth > 0 => {
                Type::List { item: Rc::new(Type::Never), is_set: true, length: Some(0) }
            }
            View::Atom(name) if name != sym::NIL => Type::Atom(Some(name)),
            View::Compound(sym::CONS, [_, _]) if depth > 0 => {
                let (items, tail) = terms.unlist(term);
                let is_sorted = items.is_sorted_by(|&a, &b| terms.compare(a, b).is_lt());
                let is_short = items.len() <= 3;
                let cons = |rest, &item| Type::cons(Type::within(terms, item, vars, depth - 1), rest, is_short);
                match items.iter().rev().fold(Type::within(terms, tail, vars, depth), cons) {
                    Type::List { item, length, .. } if term.is_ground() => {
                        Type::List { item, is_set: is_sorted, length }
                    }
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
        let length = match rest {
            Type::List { length: Some(length @ ..MOST_FIELDS), .. } => Some(length + 1),
            _ => None,
        };
        match rest.as_list() {
            Some((Type::Never, _)) => Type::List { item: Rc::new(first), is_set: true, length: Some(1) },
            Some((item, _)) if !as_record || !is_number(&first) || is_number(&item) => {
                Type::List { item: Rc::new(first.join(&item)), is_set: false, length }
            }
            None if !as_record => first.join(&rest).blurred(),
            _ => Type::Compound(Functor::CONS, [first, rest].into()),
        }
    }

    /// The type of its items and whether it is a set, if it is a proper list.
    pub fn as_list(&self) -> Option<(Type, bool)> {
        match self {
            Type::List { item, is_set, .. } => Some(((**item).clone(), *is_set)),
            Type::Compound(Functor::CONS, parts) => parts[1].as_list().map(|(item, _)| (item.join(&parts[0]), false)),
            _ => None,
        }
    }

    /// The type of its items, should it turn out to be a list.
    pub fn item(&self) -> Type {
        match self {
            Type::Sentinel(inner, _) => inner.item(),
            _ => self.as_list().map_or_else(|| self.blurred(), |(item, _)| item),
        }
    }

    /// The same type, with each list of a fixed length as the compound that it is. A set is left whole.
    pub fn spelled_out(&self) -> Type {
        match self {
            Type::List { length: Some(2..), is_set: false, .. } => self.as_record(),
            Type::Compound(Functor::CONS, parts) => {
                Type::Compound(Functor::CONS, [parts[0].spelled_out(), parts[1].as_record()].into())
            }
            Type::List { .. } => self.clone(),
            _ => self.map_parts(Type::spelled_out),
        }
    }

    fn as_record(&self) -> Type {
        let Type::List { item, length: Some(1..), .. } = self else { return self.spelled_out() };
        Type::Compound(Functor::CONS, [item.spelled_out(), self.part(Functor::CONS, 1).as_record()].into())
    }

    /// The only term of this type.
    pub fn only_term(&self) -> Option<Term> {
        match self {
            Type::Atom(name) => name.map(Term::atom),
            Type::List { item, length, .. } if **item == Type::Never || *length == Some(0) => Some(Term::NIL),
            _ => None,
        }
    }

    pub fn is_set(&self) -> bool {
        matches!(self, Type::List { is_set: true, .. }) && self.is_ground()
    }

    pub fn number(&self) -> Option<Range> {
        if let Type::Number(range) = self { Some(*range) } else { None }
    }

    pub fn is_int(&self) -> bool {
        self.number().is_some_and(Range::is_int)
    }

    /// The range of what `is/2` makes of it.
    pub fn evaluated(&self, terms: &Terms) -> Range {
        match self {
            Type::Never => Range::EMPTY,
            Type::Number(range) => *range,
            Type::Atom(Some(name)) => Range::apply(terms.text(*name), &[]),
            Type::Sentinel(inner, name) => inner.evaluated(terms).hull(Range::apply(terms.text(*name), &[])),
            Type::Compound(functor, parts) => {
                let operands: Vec<Range> = parts.iter().map(|part| part.evaluated(terms)).collect();
                Range::apply(terms.text(functor.name), &operands)
            }
            _ => Range::ANY,
        }
    }

    pub fn is_ground(&self) -> bool {
        match self {
            Type::Never | Type::Number(_) | Type::Atom(_) | Type::Ground => true,
            Type::List { item: inner, .. } | Type::Sentinel(inner, _) => inner.is_ground(),
            Type::Compound(_, args) => args.iter().all(Type::is_ground),
            Type::Any => false,
        }
    }

    /// Whether a number that `test` holds of may be in it.
    pub fn has_number(&self, test: &impl Fn(Range) -> bool) -> bool {
        match self {
            Type::Never | Type::Atom(_) => false,
            Type::Number(range) => test(*range),
            Type::List { item: inner, .. } | Type::Sentinel(inner, _) => inner.has_number(test),
            Type::Compound(_, args) => args.iter().any(|arg| arg.has_number(test)),
            Type::Ground | Type::Any => test(Range::ANY),
        }
    }

    /// Forgets all but whether it is ground.
    pub fn blurred(&self) -> Type {
        if self.is_ground() { Type::Ground } else { Type::Any }
    }

    fn or_atom(inner: Type, name: Sym) -> Type {
        match inner {
            Type::Number(_) | Type::List { .. } | Type::Compound(..) => Type::Sentinel(Rc::new(inner), name),
            _ => inner.blurred(),
        }
    }

    fn map_parts(&self, change: impl Fn(&Type) -> Type) -> Type {
        match self {
            Type::List { item, is_set, length } => {
                Type::List { item: Rc::new(change(item)), is_set: *is_set, length: *length }
            }
            Type::Compound(functor, args) => Type::Compound(*functor, args.iter().map(change).collect()),
            Type::Sentinel(inner, name) => Type::or_atom(change(inner), *name),
            _ => self.clone(),
        }
    }

    pub fn cut_to(&self, depth: usize) -> Type {
        match self {
            Type::List { .. } | Type::Compound(..) if depth == 0 => self.blurred(),
            Type::Sentinel(..) => self.map_parts(|inner| inner.cut_to(depth)),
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

    /// A wider type, of which there are few: lengths are forgotten, and of bounds little more than the sign is kept.
    pub fn loosened(&self) -> Type {
        match self {
            Type::Number(range) => Type::Number(range.loosened()),
            Type::List { item, is_set, .. } => Type::list(item.loosened(), *is_set),
            _ => self.map_parts(Type::loosened),
        }
    }

    /// The type of an argument, once the term is known to have this functor.
    pub fn part(&self, functor: Functor, index: usize) -> Type {
        match self {
            Type::Compound(own, args) if *own == functor => args[index].clone(),
            Type::List { item, .. } if functor == Functor::CONS && index == 0 => (**item).clone(),
            Type::List { item, is_set, length } if functor == Functor::CONS => {
                Type::List { item: Rc::clone(item), is_set: *is_set, length: length.map(|it| it.saturating_sub(1)) }
            }
            Type::Sentinel(inner, _) => inner.part(functor, index),
            Type::Never | Type::Number(_) | Type::Atom(_) | Type::List { .. } | Type::Compound(..) => Type::Never,
            Type::Ground | Type::Any => self.clone(),
        }
    }

    /// A type for the terms of either.
    pub fn join(&self, other: &Type) -> Type {
        match (self, other) {
            (Type::Never, any) | (any, Type::Never) => any.clone(),
            (Type::Number(a), Type::Number(b)) => Type::Number(a.hull(*b)),
            (Type::Atom(a), Type::Atom(b)) => Type::Atom(a.filter(|_| a == b)),
            _ if self == other => self.clone(),
            (Type::Compound(f, xs), Type::Compound(g, ys)) if f == g => {
                Type::Compound(*f, xs.iter().zip(ys.iter()).map(|(x, y)| x.join(y)).collect())
            }
            (Type::Sentinel(a, name), Type::Sentinel(b, also)) if name == also => Type::or_atom(a.join(b), *name),
            (both @ Type::Sentinel(_, name), Type::Atom(Some(also)))
            | (Type::Atom(Some(also)), both @ Type::Sentinel(_, name))
                if name == also =>
            {
                both.clone()
            }
            (Type::Atom(Some(name)), inner) | (inner, Type::Atom(Some(name))) => Type::or_atom(inner.clone(), *name),
            (Type::Sentinel(a, name), b) | (b, Type::Sentinel(a, name)) if !matches!(b, Type::Atom(_)) => {
                match a.join(b) {
                    Type::Sentinel(inner, _) => inner.blurred(),
                    inner => Type::or_atom(inner, *name),
                }
            }
            _ => match (self.as_list(), other.as_list()) {
                (Some((a, is_set)), Some((b, also_set))) => {
                    let length = self.length().filter(|_| self.length() == other.length());
                    Type::List { item: Rc::new(a.join(&b)), is_set: is_set && also_set, length }
                }
                _ if self.is_ground() && other.is_ground() => Type::Ground,
                _ => Type::Any,
            },
        }
    }

    pub fn length(&self) -> Option<u8> {
        if let Type::List { length, .. } = self { *length } else { None }
    }

    /// A type for a term that has both. Either alone would be sound.
    pub fn meet(&self, other: &Type) -> Type {
        match (self, other) {
            (Type::Never, _) | (_, Type::Never) => Type::Never,
            (Type::Any, known) | (known, Type::Any) => known.clone(),
            (Type::Ground, known) | (known, Type::Ground) => known.grounded(),
            (Type::Number(a), Type::Number(b)) => Type::Number(a.meet(*b)),
            (Type::Atom(None), Type::Atom(_)) | (Type::Sentinel(..), Type::Atom(Some(_))) => other.clone(),
            (Type::Sentinel(inner, _), Type::Number(_) | Type::List { .. } | Type::Compound(..)) => inner.meet(other),
            (Type::Compound(f, xs), Type::Compound(g, ys)) if f == g => {
                Type::Compound(*f, xs.iter().zip(ys.iter()).map(|(x, y)| x.meet(y)).collect())
            }
            (Type::List { item, is_set, length }, Type::List { item: other, is_set: also, .. }) => {
                Type::List { item: Rc::new(item.meet(other)), is_set: *is_set || *also, length: *length }
            }
            _ => self.clone(),
        }
    }

    /// The same, for a term that is not this atom.
    pub fn without(&self, atom: Term) -> Type {
        match self {
            Type::Sentinel(inner, name) if Term::atom(*name) == atom => (**inner).clone(),
            Type::Atom(Some(name)) if Term::atom(*name) == atom => Type::Never,
            _ => self.clone(),
        }
    }

    pub fn widened(&self, before: &Type) -> Type {
        match (self, before) {
            (Type::Number(now), Type::Number(before)) => Type::Number(now.widened(*before)),
            (Type::List { .. }, Type::List { item: before, .. }) | (Type::Sentinel(..), Type::Sentinel(before, _)) => {
                self.map_parts(|part| part.widened(before))
            }
            (Type::Compound(f, xs), Type::Compound(g, ys)) if f == g => {
                Type::Compound(*f, xs.iter().zip(ys.iter()).map(|(x, y)| x.widened(y)).collect())
            }
            _ => self.clone(),
        }
    }
}
