//! Makes values and guards in their simplest form: what the types decide is decided at once.

use super::path::{Numbers, Path};
use super::range::{EXACT, Kinds, Range};
use super::types::Type;
use super::value::{Choice, Function, Guard, Value, Values};
use std::cmp::Ordering;
use std::rc::Rc;
use tabfuzz_eval::fault::{Fault, planted};
use tabfuzz_eval::form::Comparison;
use tabfuzz_program::{Functor, Sym, Term, sym};

/// A ground term up to this size is looked into.
const MOST_CONSTANT_SIZE: usize = 24;
/// A list with more items is not taken to be written out.
const MOST_ITEMS: usize = 8;

/// Where a type's terms stand in the standard order, if they all stand together.
fn rank(known: &Type) -> Option<u8> {
    match known {
        Type::Number(_) => Some(if planted(Fault::AtomsBelowNumbers) { 2 } else { 0 }),
        Type::Atom(_) => Some(1),
        Type::Compound(..) | Type::List { length: Some(1..), .. } => Some(3),
        _ => None,
    }
}

impl Path<'_> {
    /// Whether a value is a number other than NaN.
    pub fn is_ordered(&self, value: &Value) -> bool {
        self.type_of(value).number().is_some_and(|range| !range.may_be(Kinds::NAN))
    }

    pub fn is_tie_free(&self, value: &Value) -> bool {
        self.type_of(value).number().is_some_and(Range::is_tie_free)
    }

    /// Whether a float holds each of its integers exactly, as far as any answer can tell.
    pub fn fits_a_float(&self, range: Range) -> bool {
        range.largest_int <= EXACT
            || planted(Fault::HugeIntegersFit)
            || match self.numbers {
                Numbers::AsTheyAre => false,
                Numbers::SumsAreSmall => range.is_summed,
                Numbers::Unrounded => true,
            }
    }

    /// Whether `<` compares such numbers by their true values. It turns an integer into a float to compare it with one.
    pub fn compares_exactly(&self, a: Range, b: Range) -> bool {
        let is_rounded = |int: Range, float: Range| {
            float.may_be(Kinds::FLOAT) && float.magnitude() > EXACT && !self.fits_a_float(int)
        };
        !is_rounded(a, b) && !is_rounded(b, a) && !a.may_be(Kinds::NAN) && !b.may_be(Kinds::NAN)
    }

    /// Whether the two can never unify, as their types or functors show.
    pub fn are_apart(&self, left: &Value, right: &Value) -> bool {
        if let (Value::Constant(a), Value::Constant(b)) = (self.resolve(left), self.resolve(right)) {
            return a != b;
        }
        let is_apart = |a: &Type, b: &Type| match (a, b) {
            (Type::Number(_), Type::Atom(_) | Type::List { .. } | Type::Compound(..)) => true,
            (Type::Atom(_), Type::List { .. } | Type::Compound(..)) => true,
            (Type::Atom(Some(a)), Type::Atom(Some(b))) => a != b,
            (Type::Compound(f, _), Type::Compound(g, _)) => f != g,
            (Type::Compound(functor, _), Type::List { .. }) => *functor != Functor::CONS || b.only_term().is_some(),
            (Type::List { .. }, Type::List { .. }) => a.only_term().is_some() && rank(b).is_some(),
            _ => false,
        };
        let is_nil_and_cons =
            |a: &Value, b: &Value| *self.resolve(a) == Value::NIL && matches!(self.resolve(b), Value::Compound(..));
        let (a, b) = (self.type_of(left), self.type_of(right));
        is_apart(&a, &b) || is_apart(&b, &a) || is_nil_and_cons(left, right) || is_nil_and_cons(right, left)
    }

    /// The choice in a value that may be an atom, such as a sentinel or an outcome of `compare/3`.
    fn choice_of_atom<'v>(&'v self, value: &'v Value) -> Option<&'v Choice> {
        let Value::Choice(choice) = self.resolve(value) else { return None };
        let is_atom = |it: &Value| self.type_of(it).only_term().is_some() || self.choice_of_atom(it).is_some();
        (is_atom(&choice.then) || is_atom(&choice.otherwise)).then_some(choice)
    }

    /// A test of two values, made for each atom that they may be and for the rest.
    fn by_atoms(&self, a: &Value, b: &Value, test: &dyn Fn(&Value, &Value) -> Guard) -> Guard {
        match (self.choice_of_atom(a), self.choice_of_atom(b)) {
            (Some(it), _) => {
                Guard::choice(&it.test, self.by_atoms(&it.then, b, test), self.by_atoms(&it.otherwise, b, test))
            }
            (_, Some(it)) => {
                Guard::choice(&it.test, self.by_atoms(a, &it.then, test), self.by_atoms(a, &it.otherwise, test))
            }
            (None, None) => test(a, b),
        }
    }

    /// A test of a value's type, if the type of each value that it may be decides it.
    pub fn has_type(&self, value: &Value, decide: &dyn Fn(&Type) -> Option<bool>) -> Option<Guard> {
        match (decide(&self.type_of(value)), self.resolve(value)) {
            (Some(holds), _) => Some(Guard::constant(holds)),
            (_, Value::Choice(it)) => {
                Some(Guard::choice(&it.test, self.has_type(&it.then, decide)?, self.has_type(&it.otherwise, decide)?))
            }
            _ => None,
        }
    }

    /// A comparison of ground terms in the standard order.
    pub fn ordered(&self, comparison: Comparison, a: &Value, b: &Value) -> Guard {
        self.by_atoms(a, b, &|a, b| {
            let (a, b) = (self.resolve(a), self.resolve(b));
            let is_equality = matches!(comparison, Comparison::Equal | Comparison::NotEqual);
            let order = match (a, b, rank(&self.type_of(a)).zip(rank(&self.type_of(b)))) {
                (Value::Constant(a), Value::Constant(b), _) => self.terms.compare(*a, *b),
                _ if self.identical(a, b) => Ordering::Equal,
                (.., Some((first, second))) if first != second => first.cmp(&second),
                _ if is_equality && self.are_apart(a, b) => Ordering::Less,
                _ => match (a.structure(self.terms), b.structure(self.terms)) {
                    (Some((f, xs)), Some((g, ys))) if f == g => return self.lexicographic(comparison, &xs, &ys),
                    _ => return Guard::Terms(comparison, a.clone(), b.clone()),
                },
            };
            Guard::constant(comparison.accepts(Some(order)))
        })
    }

    fn lexicographic(&self, comparison: Comparison, xs: &[Value], ys: &[Value]) -> Guard {
        let ([x, xs @ ..], [y, ys @ ..]) = (xs, ys) else {
            return Guard::constant(comparison.accepts(Some(Ordering::Equal)));
        };
        if xs.is_empty() {
            return self.ordered(comparison, x, y);
        }
        let decisive = match comparison {
            Comparison::Equal => Guard::FALSE,
            Comparison::NotEqual => self.ordered(Comparison::NotEqual, x, y),
            Comparison::Less | Comparison::AtMost => self.ordered(Comparison::Less, x, y),
            Comparison::Greater | Comparison::AtLeast => self.ordered(Comparison::Greater, x, y),
        };
        Guard::any([
            decisive,
            Guard::all([self.ordered(Comparison::Equal, x, y), self.lexicographic(comparison, xs, ys)]),
        ])
    }

    /// A comparison of two expressions.
    pub fn compared(&self, comparison: Comparison, a: &Value, b: &Value) -> Guard {
        self.by_atoms(a, b, &|a, b| {
            let (a, b) = (self.evaluated(a), self.evaluated(b));
            let (first, second) = (self.range(&a), self.range(&b));
            let order = match () {
                // What always raises an error neither passes nor fails.
                _ if first.kinds.is_empty() || second.kinds.is_empty() => return Guard::Numbers(comparison, a, b),
                _ if first.is_below(second) => Ordering::Less,
                _ if second.is_below(first) => Ordering::Greater,
                _ if self.identical(&a, &b) && !first.may_be(Kinds::NAN) => Ordering::Equal,
                _ => return Guard::Numbers(comparison, a, b),
            };
            Guard::constant(comparison.accepts(Some(order)))
        })
    }

    /// Whether this is a ground term that is too large to look into.
    pub fn is_large(&self, value: &Value) -> bool {
        matches!(*self.resolve(value), Value::Constant(term) if self.terms.tree_size_exceeds(term, MOST_CONSTANT_SIZE))
    }

    /// What `is/2` makes of a value.
    pub fn evaluated(&self, value: &Value) -> Value {
        let value = self.resolve(value);
        match (value, value.structure(self.terms)) {
            _ if self.is_large(value) => Value::computed(Function::Evaluate, [value]),
            (_, Some((functor, parts))) if functor != Functor::CONS => {
                self.arithmetic(functor.name, parts.iter().map(|part| self.evaluated(part)).collect())
            }
            _ if self.type_of(value).number().is_some() => value.clone(),
            (Value::Choice(it), _) => self.choice(&it.test, &self.evaluated(&it.then), &self.evaluated(&it.otherwise)),
            _ => Value::computed(Function::Evaluate, [value]),
        }
    }

    pub fn arithmetic(&self, name: Sym, operands: Values) -> Value {
        if let (sym::MIN | sym::MAX, [a, b]) = (name, &operands[..]) {
            for (low, high) in [(a, b), (b, a)] {
                if self.range(low).is_below(self.range(high)) {
                    return if name == sym::MIN { low.clone() } else { high.clone() };
                }
                // An infinite sentinel is a case of its own.
                if let Value::Choice(it) = self.resolve(low)
                    && [&it.then, &it.otherwise].iter().any(|branch| !self.range(branch).may_be(Kinds::FINITE))
                {
                    let [then, otherwise] = [&it.then, &it.otherwise]
                        .map(|own| self.arithmetic(name, [own, high].into_iter().cloned().collect()));
                    return self.choice(&it.test, &then, &otherwise);
                }
            }
        }
        Value::Computed(Function::Arithmetic(name), operands.into_iter().collect())
    }

    /// One of two values. Where both are compounds with one functor, so is the choice.
    pub fn choice(&self, test: &Guard, then: &Value, otherwise: &Value) -> Value {
        let (then, otherwise) = (self.resolve(then), self.resolve(otherwise));
        if *test == Guard::TRUE || self.identical(then, otherwise) {
            return then.clone();
        }
        let is_whole = [then, otherwise].iter().all(|it| matches!(it, Value::Constant(_)))
            || [then, otherwise].iter().all(|it| self.type_of(it).is_set());
        match (then.structure(self.terms), otherwise.structure(self.terms)) {
            _ if *test == Guard::FALSE => otherwise.clone(),
            (Some((f, xs)), Some((g, ys))) if f == g && !(is_whole && f == Functor::CONS) => {
                Value::Compound(f, xs.iter().zip(&ys).map(|(x, y)| self.choice(test, x, y)).collect())
            }
            _ => {
                Value::Choice(Rc::new(Choice { test: test.clone(), then: then.clone(), otherwise: otherwise.clone() }))
            }
        }
    }

    /// The items of a short list that is written out.
    pub fn items(&self, list: &Value) -> Option<Values> {
        let (mut items, mut rest) = (Values::new(), self.resolve(list).clone());
        while rest != Value::NIL {
            let (Functor::CONS, parts) = rest.structure(self.terms).filter(|_| items.len() < MOST_ITEMS)? else {
                return None;
            };
            items.push(parts[0].clone());
            rest = self.resolve(&parts[1]).clone();
        }
        Some(items)
    }

    /// The test that a list is not empty.
    pub fn has_items(&self, list: &Value) -> Guard {
        match self.resolve(list) {
            Value::Constant(_) | Value::Compound(..) => Guard::constant(*self.resolve(list) != Value::NIL),
            _ => Guard::flag(Value::computed(Function::HasItems, [list])),
        }
    }

    /// A function of some values, worked out as far as they are written out.
    pub fn apply(&self, function: Function, operands: &[Value]) -> Value {
        use Function::*;
        let Some(first) = operands.first().map(|it| self.resolve(it)) else {
            return Value::Computed(function, [].into());
        };
        let again = |operand: &Value| self.apply(function, std::slice::from_ref(operand));
        let operate = |name, a, b| self.arithmetic(name, [a, b].into_iter().collect());
        let known = self.type_of(first);
        // Only integers may be added in any order.
        let is_additive =
            function == Length || function == Sum && (known.item().is_int() || known.item() == Type::Never);
        let items = self.items(first).filter(|items| items.iter().all(|item| self.type_of(item).number().is_some()));
        let whole = || Value::Computed(function, operands.into());
        match (function, first, first.structure(self.terms)) {
            (Arithmetic(name), ..) => self.arithmetic(name, operands.into()),
            (Evaluate, ..) => self.evaluated(first),
            (Part(functor, index), _, Some((own, parts))) if own == functor => parts[index].clone(),
            (IsSentinel, ..) if matches!(known, Type::Atom(_)) => Value::int(1),
            (IsSentinel, ..) if matches!(known, Type::Number(_) | Type::List { .. } | Type::Compound(..)) => {
                Value::int(0)
            }
            (Inner, ..) if matches!(known, Type::Number(_) | Type::List { .. } | Type::Compound(..)) => first.clone(),
            (Inner, Value::Choice(it), _) if matches!(self.type_of(&it.then), Type::Atom(_)) => again(&it.otherwise),
            (Inner, Value::Choice(it), _) if matches!(self.type_of(&it.otherwise), Type::Atom(_)) => again(&it.then),
            (Part(..) | IsSentinel | Inner | Length | Sum, Value::Choice(it), _) => {
                self.choice(&it.test, &again(&it.then), &again(&it.otherwise))
            }
            (Length | Sum, Value::Constant(Term::NIL), _) => Value::int(0),
            (Sum | Least | Greatest, ..) if items.is_some() => {
                let name = [sym::PLUS, sym::MIN, sym::MAX]
                    [usize::from(function == Least) + 2 * usize::from(function == Greatest)];
                let start = (function == Sum).then_some(Value::int(0));
                start
                    .into_iter()
                    .chain(items.into_iter().flatten())
                    .reduce(|a, b| operate(name, a, b))
                    .unwrap_or_else(whole)
            }
            (_, Value::Compound(Functor::CONS, parts), _) if is_additive => {
                operate(sym::PLUS, if function == Sum { parts[0].clone() } else { Value::int(1) }, again(&parts[1]))
            }
            (Least | Greatest, Value::Compound(Functor::CONS, parts), _) if self.has_orderly_items(first) => {
                let both =
                    operate(if function == Least { sym::MIN } else { sym::MAX }, parts[0].clone(), again(&parts[1]));
                self.choice(&self.has_items(&parts[1]), &both, &parts[0])
            }
            (Length, Value::Constant(list), _) => Value::int(self.terms.unlist(*list).0.len() as i32),
            (_, Value::Computed(Append, parts), _) if is_additive => {
                operate(sym::PLUS, again(&parts[0]), again(&parts[1]))
            }
            (_, Value::Computed(Reverse, parts), _) if is_additive => again(&parts[0]),
            (Column(..), Value::Constant(Term::NIL), _) => Value::NIL,
            (Column(functor, index), _, Some((Functor::CONS, parts))) => {
                Value::cons(self.apply(Part(functor, index), &parts[..1]), again(&parts[1]))
            }
            (Column(..), Value::Computed(Append, parts), _) => {
                self.apply(Append, &[again(&parts[0]), again(&parts[1])])
            }
            (TextLength, Value::Computed(Concatenation, parts), _) => {
                operate(sym::PLUS, again(&parts[0]), again(&parts[1]))
            }
            (Append, ..) => match self.items(first) {
                Some(items) => items.into_iter().rev().fold(operands[1].clone(), |rest, item| Value::cons(item, rest)),
                None => whole(),
            },
            _ => whole(),
        }
    }
}
