//! Symbolic values and tests. Each stands for two things at once: one before a body atom is raised, and one after.

use std::rc::Rc;
use tabfuzz_eval::form::Comparison;
use tabfuzz_program::{Functor, Sym, Term, Terms, View};

pub(super) type Values = Vec<Value>;

/// What values are compared by.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Measure {
    /// The standard order.
    Term,
    /// The standard order, of lists of which neither begins with the other.
    Branching,
    /// The value of a number, in which 5 and 5.0 are one.
    Number,
    /// The set of a list's items.
    Inclusion,
    Bits,
    /// Only an identical value will do.
    Identity,
}

/// How a value after the raise stands to the one before, in some measure.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Trend {
    Same,
    Moves { up: bool, strictly: bool },
    Unknown,
}

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Value {
    Var(u32),
    Constant(Term),
    Compound(Functor, Rc<[Value]>),
    Computed(Function, Rc<[Value]>),
    Choice(Rc<Choice>),
}

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Choice {
    pub test: Guard,
    pub then: Value,
    pub otherwise: Value,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Function {
    /// An evaluable functor, on numbers.
    Arithmetic(Sym),
    /// What `is/2` makes of a term that need not be a number.
    Evaluate,
    /// An argument of a compound.
    Part(Functor, usize),
    /// 1 for a sentinel, and else 0.
    IsSentinel,
    /// The value, if it is no sentinel.
    Inner,
    /// The float 0.0.
    Zero,
    Concatenation,
    TextLength,
    /// One argument of each item of a list of compounds.
    Column(Functor, usize),
    /// 1 for a list that is not empty, and else 0.
    HasItems,
    Length,
    Sum,
    Least,
    Greatest,
    Append,
    Reverse,
    /// The same items, sorted or else without repeats.
    Shuffle(bool),
    /// The items of both lists, as an ordered set.
    Union,
    /// The items of both lists, in some order and number.
    Merge,
    /// The items of the first list that are in the second.
    Intersection,
    /// The items of the first list that are not in the second.
    Difference,
    /// The items of a list that a closure holds of, or that it fails for.
    Filter(bool),
}

/// A test that binds nothing.
#[derive(Clone, Debug, PartialEq)]
pub(super) enum Guard {
    Numbers(Comparison, Value, Value),
    Terms(Comparison, Value, Value),
    /// Each item of the first list is in the second.
    Subset(Value, Value),
    Not(Rc<Guard>),
    All(Vec<Guard>),
    Any(Vec<Guard>),
}

impl Value {
    pub const NIL: Value = Value::Constant(Term::NIL);

    pub const fn int(value: i32) -> Value {
        Value::Constant(Term::small(value))
    }

    pub fn cons(first: Value, rest: Value) -> Value {
        Value::Compound(Functor::CONS, [first, rest].into())
    }

    pub fn list(items: impl IntoIterator<Item = Value, IntoIter: DoubleEndedIterator>) -> Value {
        items.into_iter().rev().fold(Value::NIL, |rest, item| Value::cons(item, rest))
    }

    pub fn computed<const N: usize>(function: Function, operands: [&Value; N]) -> Value {
        Value::Computed(function, operands.map(Value::clone).into())
    }

    /// The functor and the arguments of a value that is resolved, where it is a compound.
    pub fn structure(&self, terms: &Terms) -> Option<(Functor, Values)> {
        match self {
            Value::Compound(functor, parts) => Some((*functor, parts.iter().cloned().collect())),
            Value::Constant(term) => match terms.view(*term) {
                View::Compound(name, args) => {
                    Some((Functor::new(name, args.len()), args.iter().copied().map(Value::Constant).collect()))
                }
                _ => None,
            },
            _ => None,
        }
    }
}

impl Guard {
    pub const TRUE: Guard = Guard::All(Vec::new());
    pub const FALSE: Guard = Guard::Any(Vec::new());

    pub fn constant(holds: bool) -> Guard {
        if holds { Guard::TRUE } else { Guard::FALSE }
    }

    /// The test that a number which is 0 or 1 is 1.
    pub fn flag(flag: Value) -> Guard {
        Guard::Numbers(Comparison::Greater, flag, Value::int(0))
    }

    /// A comparison is never turned into its opposite, since NaN fails both.
    pub fn negated(&self) -> Guard {
        match self {
            Guard::Not(inner) => (**inner).clone(),
            Guard::Terms(comparison, a, b) => Guard::Terms(comparison.negated(), a.clone(), b.clone()),
            Guard::All(guards) => Guard::any(guards.iter().map(Guard::negated)),
            Guard::Any(guards) => Guard::all(guards.iter().map(Guard::negated)),
            Guard::Numbers(..) | Guard::Subset(..) => Guard::Not(Rc::new(self.clone())),
        }
    }

    pub fn all(guards: impl IntoIterator<Item = Guard>) -> Guard {
        Guard::combined(guards, Guard::All, Guard::FALSE)
    }

    pub fn any(guards: impl IntoIterator<Item = Guard>) -> Guard {
        Guard::combined(guards, Guard::Any, Guard::TRUE)
    }

    fn combined(guards: impl IntoIterator<Item = Guard>, make: fn(Vec<Guard>) -> Guard, decisive: Guard) -> Guard {
        let mut kept: Vec<Guard> = guards.into_iter().filter(|guard| *guard != make(Vec::new())).collect();
        match kept.len() {
            _ if kept.contains(&decisive) => decisive,
            1 => kept.remove(0),
            _ => make(kept),
        }
    }

    pub fn choice(test: &Guard, then: Guard, otherwise: Guard) -> Guard {
        match (then, otherwise) {
            (then, otherwise) if then == otherwise => then,
            (then, otherwise) if then == Guard::TRUE => Guard::any([test.clone(), otherwise]),
            (then, otherwise) if otherwise == Guard::TRUE => Guard::any([test.negated(), then]),
            (then, otherwise) => {
                Guard::any([Guard::all([test.clone(), then]), Guard::all([test.negated(), otherwise])])
            }
        }
    }

    /// Whether `test` holds of one of its operands.
    pub fn any_operand(&self, test: &mut dyn FnMut(&Value) -> bool) -> bool {
        match self {
            Guard::Numbers(_, a, b) | Guard::Terms(_, a, b) | Guard::Subset(a, b) => test(a) || test(b),
            Guard::Not(inner) => inner.any_operand(test),
            Guard::All(guards) | Guard::Any(guards) => guards.iter().any(|guard| guard.any_operand(test)),
        }
    }

    pub fn map_operands<E>(&self, change: &mut dyn FnMut(&Value) -> Result<Value, E>) -> Result<Guard, E> {
        let mut each = |guards: &[Guard]| guards.iter().map(|it| it.map_operands(change)).collect::<Result<_, E>>();
        Ok(match self {
            Guard::All(guards) => Guard::All(each(guards)?),
            Guard::Any(guards) => Guard::Any(each(guards)?),
            Guard::Numbers(comparison, a, b) => Guard::Numbers(*comparison, change(a)?, change(b)?),
            Guard::Terms(comparison, a, b) => Guard::Terms(*comparison, change(a)?, change(b)?),
            Guard::Subset(part, whole) => Guard::Subset(change(part)?, change(whole)?),
            Guard::Not(inner) => Guard::Not(Rc::new(inner.map_operands(change)?)),
        })
    }
}

impl Trend {
    pub const fn weakly(up: bool) -> Trend {
        Trend::Moves { up, strictly: false }
    }

    /// The trend of an exact sum.
    pub fn plus(self, other: Trend) -> Trend {
        match (self, other) {
            (Trend::Same, trend) | (trend, Trend::Same) => trend,
            (Trend::Moves { up, strictly }, Trend::Moves { up: also_up, strictly: also }) if up == also_up => {
                Trend::Moves { up, strictly: strictly || also }
            }
            _ => Trend::Unknown,
        }
    }

    /// A trend that holds whichever of the two does. It is also that of the lesser or the greater of two values.
    pub fn or(self, other: Trend) -> Trend {
        if self.is_strict() && other.is_strict() { self.plus(other) } else { self.plus(other).weakened() }
    }

    pub fn flipped(self) -> Trend {
        if let Trend::Moves { up, strictly } = self { Trend::Moves { up: !up, strictly } } else { self }
    }

    pub fn weakened(self) -> Trend {
        if let Trend::Moves { up, .. } = self { Trend::weakly(up) } else { self }
    }

    /// This trend if it is known, and else the other.
    pub fn or_else(self, other: impl FnOnce() -> Trend) -> Trend {
        if self == Trend::Unknown { other() } else { self }
    }

    pub fn is_strict(self) -> bool {
        matches!(self, Trend::Moves { strictly: true, .. })
    }

    /// Whether it stays or moves the given way.
    pub fn goes(self, way_up: bool) -> bool {
        self == Trend::Same || matches!(self, Trend::Moves { up, .. } if up == way_up)
    }
}
