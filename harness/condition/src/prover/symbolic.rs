//! Symbolic values: a rule run twice at once, before and after one body atom is raised.

use super::range::Range;
use super::types::Type;
use smallvec::SmallVec;
use std::rc::Rc;
use tabfuzz_eval::form::Comparison;
use tabfuzz_program::{Functor, Sym, Term, Terms, View};

/// The analysis gives up. It never guesses.
#[derive(Debug)]
pub(super) struct Unproved;

pub(super) type Proving<T> = Result<T, Unproved>;
pub(super) type Values = SmallVec<[Value; 4]>;

/// Values nest no deeper than this, so plain recursion over them is safe.
const MOST_DEPTH: usize = 48;
/// The most nodes that one value may have, counting shared ones each time.
const MOST_SIZE: usize = 400;

/// What values are compared by.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Measure {
    /// The standard order, which for numbers is their value.
    Term,
    Length,
    Inclusion,
    Bits,
    /// Item by item, for lists of numbers that keep their length.
    Items,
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
    /// The result of `is/2`.
    Arithmetic(Sym, Rc<[Value]>),
    /// The output of a library predicate on lists or sets.
    Library(ListFunction, Rc<[Value]>),
    Choice(Rc<(Guard, Value, Value)>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum ListFunction {
    Length,
    Append,
    Reverse,
    /// The items of both lists, as an ordered set.
    Union,
    /// The items of both lists, in some order and number.
    Merge,
    Intersection,
    /// The items of its first argument that pass a test which does not change.
    Filter,
}

/// A test that binds nothing.
#[derive(Clone, Debug, PartialEq)]
pub(super) enum Guard {
    Numbers(Comparison, Value, Value),
    Terms(Comparison, Value, Value),
    Subset { part: Value, whole: Value, holds: bool },
    All(Vec<Guard>),
    Any(Vec<Guard>),
}

impl Guard {
    pub fn negated(&self) -> Guard {
        match self {
            Guard::Numbers(comparison, a, b) => Guard::Numbers(comparison.negated(), a.clone(), b.clone()),
            Guard::Terms(comparison, a, b) => Guard::Terms(comparison.negated(), a.clone(), b.clone()),
            Guard::Subset { part, whole, holds } => {
                Guard::Subset { part: part.clone(), whole: whole.clone(), holds: !holds }
            }
            Guard::All(guards) => Guard::Any(guards.iter().map(Guard::negated).collect()),
            Guard::Any(guards) => Guard::All(guards.iter().map(Guard::negated).collect()),
        }
    }

    pub fn all(guards: &[Guard]) -> Guard {
        if let [only] = guards { only.clone() } else { Guard::All(guards.to_vec()) }
    }

    /// Whether `test` holds of one of its operands.
    pub fn any_operand(&self, test: &mut impl FnMut(&Value) -> bool) -> bool {
        match self {
            Guard::Numbers(_, a, b) | Guard::Terms(_, a, b) | Guard::Subset { part: a, whole: b, .. } => {
                test(a) || test(b)
            }
            Guard::All(guards) | Guard::Any(guards) => guards.iter().any(|guard| guard.any_operand(test)),
        }
    }
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(super) enum Slot {
    /// Unbound in both runs.
    #[default]
    Free,
    Bound(Value),
    /// The same in both runs, and perhaps unbound.
    Same(Type),
    /// Part of the raised atom.
    Raised(Type, Measure, Trend),
}

/// One way through a rule.
#[derive(Clone, Debug, Default)]
pub(super) struct Path {
    pub slots: Vec<Slot>,
    /// What held before the raise, and must hold after it.
    pub guards: Vec<Guard>,
    /// How many goals so far may have failed, bound something or left a choice, alike in both runs.
    pub unknowns: usize,
    /// The cardinality limit of the raised atom's table, once an atom is raised.
    pub raised: Option<usize>,
}

impl Path {
    pub fn slot(&self, var: u32) -> &Slot {
        self.slots.get(var as usize).unwrap_or(&Slot::Free)
    }

    pub fn set(&mut self, var: u32, slot: Slot) {
        if self.slots.len() <= var as usize {
            self.slots.resize(var as usize + 1, Slot::Free);
        }
        self.slots[var as usize] = slot;
    }

    pub fn resolve<'v>(&'v self, mut value: &'v Value) -> &'v Value {
        while let Value::Var(var) = value
            && let Slot::Bound(bound) = self.slot(*var)
        {
            value = bound;
        }
        value
    }

    /// The variable that a value comes down to, and what is known of it.
    pub fn leaf(&self, value: &Value) -> Option<(u32, &Slot)> {
        if let Value::Var(var) = *self.resolve(value) { Some((var, self.slot(var))) } else { None }
    }

    pub fn is_free(&self, value: &Value) -> bool {
        matches!(self.leaf(value), Some((_, Slot::Free)))
    }

    /// Whether `test` holds of one of the variables that a value comes down to.
    pub fn any_leaf(&self, value: &Value, test: &mut dyn FnMut(u32) -> bool) -> bool {
        match self.resolve(value) {
            Value::Var(var) => test(*var),
            Value::Constant(_) => false,
            Value::Compound(_, parts) | Value::Arithmetic(_, parts) | Value::Library(_, parts) => {
                parts.iter().any(|part| self.any_leaf(part, test))
            }
            Value::Choice(choice) => {
                choice.0.any_operand(&mut |operand| self.any_leaf(operand, test))
                    || self.any_leaf(&choice.1, test)
                    || self.any_leaf(&choice.2, test)
            }
        }
    }

    /// Whether the raise can change a value.
    pub fn changes(&self, value: &Value) -> bool {
        self.raised.is_some() && self.any_leaf(value, &mut |var| matches!(self.slot(var), Slot::Raised(..)))
    }

    pub fn guard_changes(&self, guard: &Guard) -> bool {
        guard.any_operand(&mut |operand| self.changes(operand))
    }

    /// Gives up on a value that is too large to walk. Binding a variable can enlarge any value, so each use asks.
    pub fn check_size(&self, value: &Value) -> Proving<()> {
        fn fits(path: &Path, value: &Value, depth: usize, room: &mut usize) -> bool {
            *room = room.saturating_sub(1);
            let mut inner = |part: &Value| fits(path, part, depth + 1, room);
            depth < MOST_DEPTH
                && match path.resolve(value) {
                    Value::Var(_) | Value::Constant(_) => true,
                    Value::Compound(_, parts) | Value::Arithmetic(_, parts) | Value::Library(_, parts) => {
                        parts.iter().all(inner)
                    }
                    Value::Choice(choice) => {
                        !choice.0.any_operand(&mut |operand| !inner(operand)) && inner(&choice.1) && inner(&choice.2)
                    }
                }
                && *room > 0
        }
        fits(self, value, 0, &mut { MOST_SIZE }).then_some(()).ok_or(Unproved)
    }

    /// The same for these values and all the guards.
    pub fn check_sizes(&self, values: &[Value]) -> Proving<()> {
        let mut is_large = |value: &Value| self.check_size(value).is_err();
        let fails =
            values.iter().any(&mut is_large) || self.guards.iter().any(|guard| guard.any_operand(&mut is_large));
        if fails { Err(Unproved) } else { Ok(()) }
    }

    /// The value with this path's bindings filled in, for use on `earlier`. It may mention only what is known there.
    pub fn detached(&self, value: &Value, earlier: &Path) -> Proving<Value> {
        self.check_size(value)?;
        let all =
            |parts: &[Value]| parts.iter().map(|part| self.detached(part, earlier)).collect::<Proving<Rc<[Value]>>>();
        Ok(match self.resolve(value) {
            Value::Var(var) if *earlier.slot(*var) == Slot::Free => return Err(Unproved),
            Value::Compound(functor, parts) => Value::Compound(*functor, all(parts)?),
            Value::Arithmetic(name, parts) => Value::Arithmetic(*name, all(parts)?),
            Value::Library(function, parts) => Value::Library(*function, all(parts)?),
            other => other.clone(),
        })
    }

    pub fn detached_guard(&self, guard: &Guard, earlier: &Path) -> Proving<Guard> {
        let value = |value| self.detached(value, earlier);
        let all = |guards: &[Guard]| {
            guards.iter().map(|guard| self.detached_guard(guard, earlier)).collect::<Proving<Vec<_>>>()
        };
        Ok(match guard {
            Guard::Numbers(comparison, a, b) => Guard::Numbers(*comparison, value(a)?, value(b)?),
            Guard::Terms(comparison, a, b) => Guard::Terms(*comparison, value(a)?, value(b)?),
            Guard::Subset { part, whole, holds } => {
                Guard::Subset { part: value(part)?, whole: value(whole)?, holds: *holds }
            }
            Guard::All(guards) => Guard::All(all(guards)?),
            Guard::Any(guards) => Guard::Any(all(guards)?),
        })
    }

    /// Whether two values are the same term in each run.
    pub fn identical(&self, left: &Value, right: &Value) -> bool {
        let all =
            |xs: &[Value], ys: &[Value]| xs.len() == ys.len() && xs.iter().zip(ys).all(|(x, y)| self.identical(x, y));
        match (self.resolve(left), self.resolve(right)) {
            (Value::Compound(f, xs), Value::Compound(g, ys)) => f == g && all(xs, ys),
            (Value::Arithmetic(f, xs), Value::Arithmetic(g, ys)) => f == g && all(xs, ys),
            (Value::Library(f, xs), Value::Library(g, ys)) => f == g && all(xs, ys),
            (left, right) => left == right,
        }
    }

    /// A type that the value has in both runs.
    pub fn type_of(&self, terms: &Terms, value: &Value) -> Type {
        let part = |parts: &[Value], index: usize| self.type_of(terms, &parts[index]);
        let item = |parts: &[Value], index: usize| part(parts, index).as_list().map_or(Type::Any, |(item, _)| item);
        match self.resolve(value) {
            Value::Var(var) => match self.slot(*var) {
                Slot::Same(known) | Slot::Raised(known, ..) => known.clone(),
                Slot::Free | Slot::Bound(_) => Type::Any,
            },
            Value::Constant(term) => Type::of(terms, *term, &[]),
            Value::Compound(Functor::CONS, parts) => Type::cons(part(parts, 0), part(parts, 1), true),
            Value::Compound(functor, parts) => {
                Type::Compound(*functor, (0..parts.len()).map(|index| part(parts, index)).collect())
            }
            Value::Arithmetic(name, parts) => {
                let operands: SmallVec<[Range; 2]> = (0..parts.len()).map(|index| part(parts, index).range()).collect();
                Type::Number(Range::apply(terms.text(*name), &operands))
            }
            Value::Library(ListFunction::Length, _) => Type::Number(Range::NATURAL),
            Value::Library(ListFunction::Filter, parts) => part(parts, 0),
            Value::Library(ListFunction::Reverse, parts) => Type::list(item(parts, 0), false),
            Value::Library(function, parts) => Type::list(
                item(parts, 0).join(&item(parts, 1)),
                !matches!(function, ListFunction::Append | ListFunction::Merge),
            ),
            Value::Choice(choice) => self.type_of(terms, &choice.1).join(&self.type_of(terms, &choice.2)),
        }
    }

    pub fn range(&self, terms: &Terms, value: &Value) -> Range {
        self.type_of(terms, value).range()
    }

    /// Notes that a goal which is alike in both runs has had the value, and given it this type.
    pub fn expose(&mut self, value: &Value, known: &Type) {
        match self.resolve(value).clone() {
            Value::Var(var) => match self.slot(var) {
                Slot::Free => self.set(var, Slot::Same(known.clone())),
                Slot::Same(before) => self.set(var, Slot::Same(before.meet(known))),
                Slot::Bound(_) | Slot::Raised(..) => {}
            },
            Value::Compound(functor, parts) => {
                parts.iter().enumerate().for_each(|(index, part)| self.expose(part, &known.part(functor, index)))
            }
            _ => {}
        }
    }

    /// Says whether the two may unify. Gives up if the raise could change that.
    pub fn unify(&mut self, terms: &Terms, left: &Value, right: &Value) -> Proving<bool> {
        self.check_size(left).and(self.check_size(right))?;
        if self.identical(left, right) {
            return Ok(true);
        }
        let (left, right) = (self.resolve(left).clone(), self.resolve(right).clone());
        // The younger of two free variables is the one bound, so that a branch's own variables bind no older ones.
        let age = |value: &Value| if let Value::Var(var) = *value { Some(var) } else { None };
        let (left, right) = if age(&left) < age(&right) { (right, left) } else { (left, right) };
        for (one, other) in [(&left, &right), (&right, &left)] {
            if let Some((var, Slot::Free)) = self.leaf(one) {
                if self.any_leaf(other, &mut |leaf| leaf == var) {
                    return Err(Unproved);
                }
                self.set(var, Slot::Bound(other.clone()));
                return Ok(true);
            }
        }
        match (structure(terms, &left), structure(terms, &right)) {
            _ if matches!((&left, &right), (Value::Constant(_), Value::Constant(_))) => Ok(false),
            (Some((f, xs)), Some((g, ys))) => {
                xs.iter().zip(&ys).try_fold(f == g, |so_far, (x, y)| Ok(so_far && self.unify(terms, x, y)?))
            }
            _ if self.changes(&left) || self.changes(&right) => Err(Unproved),
            _ => {
                self.unknowns += 1;
                let (left_type, right_type) = (self.type_of(terms, &left), self.type_of(terms, &right));
                self.expose(&left, &right_type);
                self.expose(&right, &left_type);
                Ok(true)
            }
        }
    }
}

/// The principal functor and arguments, where they are known. A number or string counts as a functor of its own.
pub(super) fn structure(terms: &Terms, value: &Value) -> Option<(Term, Values)> {
    match value {
        Value::Compound(functor, parts) => Some((functor.header(), parts.iter().cloned().collect())),
        Value::Constant(term) => Some(match terms.view(*term) {
            View::Compound(name, args) => {
                (Functor::new(name, args.len()).header(), args.iter().copied().map(Value::Constant).collect())
            }
            _ => (Functor::new(tabfuzz_program::sym::NIL, 0).header(), Values::new()),
        }),
        _ => None,
    }
}
