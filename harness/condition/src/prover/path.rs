//! One way through a rule: what its variables are, and what must hold on the way.

use super::movement::Movement;
use super::obstacle::{Proving, Reason, Spot};
use super::provided::{extreme_of, sum_of};
use super::range::{Range, mirrored};
use super::types::Type;
use super::value::{Function, Guard, Measure, Trend, Value};
use smallvec::SmallVec;
use std::rc::Rc;
use tabfuzz_eval::form::Comparison;
use tabfuzz_eval::plan::TableId;
use tabfuzz_program::{Functor, Terms};

/// Values nest no deeper than this, so plain recursion over them is safe.
const MOST_DEPTH: usize = 48;
/// The most nodes that one value may have, counting shared ones each time.
const MOST_SIZE: usize = 400;

pub(super) type Paths<'a> = Vec<Path<'a>>;

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Slot {
    /// Unbound in both runs.
    Free,
    Bound(Value),
    /// The same in both runs, and perhaps unbound.
    Same(Type),
    /// It may differ between the runs. [`Path::moves`] has all that is known of how.
    Raised(Type),
    /// A list that has one length in both runs, and whose items each move so.
    Listed(Type, Rc<Movement>),
}

/// What is given of how a value moves.
#[derive(Clone, Debug)]
pub(super) struct Move {
    pub value: Value,
    pub measure: Measure,
    pub trend: Trend,
}

/// What the numbers that are not known to be small may be taken for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Numbers {
    AsTheyAre,
    /// Every answer is small, so a sum that is too large for a float to hold exactly is part of none.
    SumsAreSmall,
    /// Reals. Nothing that rests on this is a proof.
    Unrounded,
}

/// The raise that a path is about.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Raise {
    /// How many better atoms it takes to push one out.
    pub limit: usize,
    /// Some other raise of the same atom changes another part of its rank.
    pub is_partial: bool,
}

#[derive(Clone, Debug)]
pub(super) struct Path<'a> {
    pub terms: &'a Terms,
    pub numbers: Numbers,
    pub slots: Vec<Slot>,
    /// What held before the raise, and must hold after it.
    pub guards: Vec<(Guard, Spot)>,
    pub moves: Vec<Move>,
    /// The changing values that goals have given, so that one of those goals can be blamed.
    pub results: Vec<(Value, Spot)>,
    /// How many goals so far may have failed, bound something or left a choice, alike in both runs.
    pub unknowns: usize,
    /// The variables that those goals may have bound further.
    pub touched: SmallVec<[u32; 4]>,
    /// Set once an atom is raised.
    pub raise: Option<Raise>,
    /// The arguments of the call that read it, unless a recursive helper made that call.
    pub raised_call: Option<Rc<[Value]>>,
    /// The tables that it has read alike.
    pub tables_read: SmallVec<[TableId; 2]>,
}

impl<'a> Path<'a> {
    pub fn new(terms: &'a Terms, numbers: Numbers) -> Path<'a> {
        let (slots, guards, moves, results, touched, raise, raised_call, tables_read) = Default::default();
        Path { terms, numbers, slots, guards, moves, results, unknowns: 0, touched, raise, raised_call, tables_read }
    }

    /// What a copy of it costs.
    pub fn size(&self) -> u32 {
        (self.slots.len() + self.guards.len() + self.moves.len()) as u32
    }

    /// The first of `count` new free variables.
    pub fn fresh(&mut self, count: u32) -> u32 {
        let first = self.slots.len();
        self.slots.resize(first + count as usize, Slot::Free);
        first as u32
    }

    pub fn variable(&mut self, slot: Slot) -> Value {
        self.slots.push(slot);
        Value::Var(self.slots.len() as u32 - 1)
    }

    /// A new variable that moves so.
    pub fn moving(&mut self, known: Type, measure: Measure, trend: Trend) -> Value {
        let value = self.variable(Slot::Raised(known));
        self.moves.push(Move { value: value.clone(), measure, trend });
        value
    }

    /// A test of which nothing is known but that it comes out alike in both runs.
    pub fn alike_test(&mut self) -> Guard {
        Guard::flag(self.variable(Slot::Same(Type::Number(Range::BIT))))
    }

    /// A test of which nothing is known but that it holds after the raise if it did before.
    pub fn lasting_test(&mut self) -> Guard {
        Guard::flag(self.moving(Type::Number(Range::BIT), Measure::Number, Trend::weakly(true)))
    }

    pub fn slot(&self, var: u32) -> &Slot {
        self.slots.get(var as usize).unwrap_or(&Slot::Free)
    }

    pub fn set(&mut self, var: u32, slot: Slot) {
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

    /// Whether `test` holds of a value or of one that it is made of.
    pub fn any_part(&self, value: &Value, test: &mut dyn FnMut(&Value) -> bool) -> bool {
        let value = self.resolve(value);
        test(value)
            || match value {
                Value::Var(_) | Value::Constant(_) => false,
                Value::Compound(_, parts) | Value::Computed(_, parts) => parts.iter().any(|it| self.any_part(it, test)),
                Value::Choice(choice) => {
                    choice.test.any_operand(&mut |operand| self.any_part(operand, test))
                        || self.any_part(&choice.then, test)
                        || self.any_part(&choice.otherwise, test)
                }
            }
    }

    /// Whether `test` holds of one of the variables that a value comes down to.
    pub fn any_leaf(&self, value: &Value, test: &mut dyn FnMut(u32) -> bool) -> bool {
        self.any_part(value, &mut |part| matches!(*part, Value::Var(var) if test(var)))
    }

    /// Whether the raise can change a value.
    pub fn changes(&self, value: &Value) -> bool {
        self.raise.is_some()
            && self.any_leaf(value, &mut |var| matches!(self.slot(var), Slot::Raised(_) | Slot::Listed(..)))
    }

    pub fn guard_changes(&self, guard: &Guard) -> bool {
        guard.any_operand(&mut |operand| self.changes(operand))
    }

    /// Gives up on a value that is too large to walk. Binding a variable can enlarge any value, so each use asks.
    pub fn check_size(&self, value: &Value) -> Proving<()> {
        fn fits(path: &Path, value: &Value, depth: usize, room: &mut usize) -> bool {
            *room = room.saturating_sub(1);
            let is_within = depth < MOST_DEPTH && *room > 0;
            let mut inner = |part: &Value| fits(path, part, depth + 1, room);
            is_within
                && match path.resolve(value) {
                    Value::Var(_) | Value::Constant(_) => true,
                    Value::Compound(_, parts) | Value::Computed(_, parts) => parts.iter().all(inner),
                    Value::Choice(it) => {
                        !it.test.any_operand(&mut |operand| !inner(operand)) && inner(&it.then) && inner(&it.otherwise)
                    }
                }
        }
        if fits(self, value, 0, &mut { MOST_SIZE }) { Ok(()) } else { Err(Reason::TooLarge.into()) }
    }

    /// The same for these values and all the guards.
    pub fn check_sizes(&self, values: &[Value]) -> Proving<()> {
        let mut is_large = |value: &Value| self.check_size(value).is_err();
        let fails =
            values.iter().any(&mut is_large) || self.guards.iter().any(|(guard, _)| guard.any_operand(&mut is_large));
        if fails { Err(Reason::TooLarge.into()) } else { Ok(()) }
    }

    /// Whether two values are the same term in each run.
    pub fn identical(&self, left: &Value, right: &Value) -> bool {
        let all =
            |xs: &[Value], ys: &[Value]| xs.len() == ys.len() && xs.iter().zip(ys).all(|(x, y)| self.identical(x, y));
        match (self.resolve(left), self.resolve(right)) {
            (Value::Compound(f, xs), Value::Compound(g, ys)) => f == g && all(xs, ys),
            (Value::Computed(f, xs), Value::Computed(g, ys)) => f == g && all(xs, ys),
            (left, right) => left == right,
        }
    }

    /// A type that the value has in both runs.
    pub fn type_of(&self, value: &Value) -> Type {
        match self.resolve(value) {
            Value::Var(var) => match self.slot(*var) {
                Slot::Same(known) | Slot::Raised(known) | Slot::Listed(known, _) => known.clone(),
                Slot::Free | Slot::Bound(_) => Type::Any,
            },
            Value::Constant(term) => Type::of(self.terms, *term, &[]),
            Value::Compound(Functor::CONS, parts) => Type::cons(self.type_of(&parts[0]), self.type_of(&parts[1]), true),
            Value::Compound(functor, parts) => {
                Type::Compound(*functor, parts.iter().map(|it| self.type_of(it)).collect())
            }
            Value::Computed(function, parts) => self.type_of_result(*function, parts),
            Value::Choice(choice) => self.type_of(&choice.then).join(&self.type_of(&choice.otherwise)),
        }
    }

    fn type_of_result(&self, function: Function, parts: &[Value]) -> Type {
        let known = |index: usize| self.type_of(&parts[index]);
        match function {
            Function::Arithmetic(name) => {
                let operands: SmallVec<[Range; 2]> = parts.iter().map(|part| self.range(part)).collect();
                Type::Number(Range::apply(self.terms.text(name), &operands))
            }
            Function::Zero => Type::Number(Range::float(0.0)),
            Function::Evaluate => Type::Number(known(0).evaluated(self.terms)),
            Function::Part(functor, index) => known(0).part(functor, index),
            Function::IsSentinel | Function::HasItems => Type::Number(Range::BIT),
            Function::Inner => match known(0) {
                Type::Sentinel(inner, _) => Rc::unwrap_or_clone(inner),
                whole => whole.blurred(),
            },
            Function::Length | Function::TextLength => Type::Number(Range::COUNT),
            Function::Concatenation => Type::Atom(None),
            Function::Column(functor, index) => Type::list(known(0).item().part(functor, index), false),
            Function::Sum => sum_of(self.terms, &known(0)),
            Function::Least | Function::Greatest => extreme_of(&known(0)),
            Function::Reverse | Function::Shuffle(_) => Type::list(known(0).item(), false),
            Function::Append | Function::Merge => Type::list(known(0).item().join(&known(1).item()), false),
            Function::Union => Type::list(known(0).item().join(&known(1).item()), true),
            Function::Intersection | Function::Difference | Function::Filter(_) => {
                let whole = known(0);
                Type::list(whole.item(), whole.is_set())
            }
        }
    }

    /// The range of a value that has been evaluated.
    pub fn range(&self, value: &Value) -> Range {
        self.type_of(value).evaluated(self.terms)
    }

    /// Notes that a goal which is alike in both runs has had the value, and given it this type.
    pub fn expose(&mut self, value: &Value, known: &Type) {
        match self.resolve(value).clone() {
            Value::Var(var) => match self.slot(var).clone() {
                Slot::Free => self.set(var, Slot::Same(known.clone())),
                Slot::Same(before) => {
                    self.touched.extend((!before.is_ground()).then_some(var));
                    self.set(var, Slot::Same(before.meet(known)));
                }
                Slot::Bound(_) | Slot::Raised(_) | Slot::Listed(..) => {}
            },
            Value::Compound(functor, parts) => {
                parts.iter().enumerate().for_each(|(index, part)| self.expose(part, &known.part(functor, index)))
            }
            Value::Choice(choice) => {
                [&choice.then, &choice.otherwise].into_iter().for_each(|it| self.expose(it, &Type::Any))
            }
            Value::Computed(_, parts) => parts.iter().for_each(|part| self.expose(part, &Type::Any)),
            Value::Constant(_) => {}
        }
    }

    /// Notes that a variable has a type in both runs, without anything having been bound.
    pub fn narrow(&mut self, value: &Value, known: &Type) {
        match self.leaf(value) {
            Some((var, Slot::Same(before))) => self.set(var, Slot::Same(before.meet(known))),
            Some((var, Slot::Raised(before))) => self.set(var, Slot::Raised(before.meet(known))),
            _ => {}
        }
    }

    /// Notes that an expression has been evaluated, which shows that it is ground.
    pub fn note_evaluation(&mut self, expression: &Value) {
        match self.resolve(expression).clone() {
            Value::Compound(_, parts) => parts.iter().for_each(|part| self.note_evaluation(part)),
            Value::Var(var) if *self.slot(var) == Slot::Free => self.set(var, Slot::Same(Type::Ground)),
            other => self.narrow(&other, &Type::Ground),
        }
    }

    /// Adds a guard. Says whether it may hold.
    #[must_use]
    pub fn require(&mut self, guard: Guard, spot: Spot) -> bool {
        match guard {
            Guard::All(guards) => guards.into_iter().all(|guard| self.require(guard, spot)),
            _ if guard == Guard::FALSE => false,
            _ => {
                if !self.guard_changes(&guard) {
                    self.learn_from(&guard);
                }
                self.guards.push((guard, spot));
                true
            }
        }
    }

    /// Narrows the types of the variables in a guard that holds in both runs, as `W > 0` does.
    pub fn learn_from(&mut self, guard: &Guard) {
        let (comparison, left, right) = match guard {
            Guard::Numbers(comparison, left, right) => (*comparison, left, right),
            Guard::Not(inner) => match &**inner {
                Guard::Numbers(comparison, a, b) if self.is_ordered(a) && self.is_ordered(b) => {
                    (comparison.negated(), a, b)
                }
                _ => return,
            },
            Guard::Terms(Comparison::NotEqual, value, Value::Constant(atom)) => {
                return self.narrow(value, &self.type_of(value).without(*atom));
            }
            _ => return,
        };
        for (comparison, one, other) in [(comparison, left, right), (mirrored(comparison), right, left)] {
            if let Type::Number(range) = self.type_of(one) {
                self.narrow(one, &Type::Number(range.given(comparison, self.range(other))));
            }
        }
    }

    /// A start for a goal whose own guards are to be looked at.
    pub fn without_guards(&self) -> Path<'a> {
        Path { guards: Vec::new(), ..self.clone() }
    }

    /// The guards that were added since `start`.
    pub fn guards_since(&self, start: &Path) -> &[(Guard, Spot)] {
        &self.guards[start.guards.len()..]
    }

    pub fn has_changing_guard_since(&self, start: &Path) -> bool {
        self.guards_since(start).iter().any(|(guard, _)| self.guard_changes(guard))
    }

    /// Says whether the two may unify, and requires what decides it. Gives up if that cannot be said.
    pub fn unify(&mut self, left: &Value, right: &Value, spot: Spot) -> Proving<bool> {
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
                    return Err(Reason::Unification.into());
                }
                self.set(var, Slot::Bound(other.clone()));
                return Ok(true);
            }
        }
        if let (Some((f, xs)), Some((g, ys))) = (left.structure(self.terms), right.structure(self.terms))
            && !matches!((&left, &right), (Value::Constant(_), Value::Constant(_)))
        {
            return xs.iter().zip(&ys).try_fold(f == g, |so_far, (x, y)| Ok(so_far && self.unify(x, y, spot)?));
        }
        if self.are_apart(&left, &right) {
            return Ok(false);
        }
        for (one, other) in [(&left, &right), (&right, &left)] {
            if let Some(unifies) = self.take_apart(one, other, spot)? {
                return Ok(unifies);
            }
        }
        let (left_type, right_type) = (self.type_of(&left), self.type_of(&right));
        let changes = self.changes(&left) || self.changes(&right);
        if !changes {
            self.expose(&left, &right_type);
            self.expose(&right, &left_type);
        }
        if left_type.is_ground() && right_type.is_ground() {
            let guard = self.ordered(Comparison::Equal, &left, &right);
            return Ok(self.require(guard, spot));
        }
        self.unknowns += 1;
        if changes { Err(Reason::Unification.into()) } else { Ok(true) }
    }

    /// Matches a value that is not written out against a pattern, if its shape is the same in both runs.
    fn take_apart(&mut self, value: &Value, pattern: &Value, spot: Spot) -> Proving<Option<bool>> {
        let functor = pattern.structure(self.terms).map(|(functor, _)| functor);
        match (value, self.leaf(value)) {
            (_, Some((var, Slot::Listed(known, movement))))
                if functor == Some(Functor::CONS) || *pattern == Value::NIL =>
            {
                let (item, rest, movement) = (known.item(), known.part(Functor::CONS, 1), Rc::clone(movement));
                let opened = match functor {
                    Some(_) => Value::cons(self.moved(&item, &movement), self.variable(Slot::Listed(rest, movement))),
                    None => Value::NIL,
                };
                self.set(var, Slot::Bound(opened));
                self.unknowns += 1;
            }
            (Value::Choice(choice), _) if functor.is_some() => {
                let (test, taken) = match [&choice.then, &choice.otherwise].map(|it| self.are_apart(it, pattern)) {
                    [true, _] => (choice.test.negated(), &choice.otherwise),
                    [_, true] => (choice.test.clone(), &choice.then),
                    _ => return Ok(None),
                };
                return Ok(Some(self.require(test, spot) && self.unify(taken, pattern, spot)?));
            }
            (Value::Var(_) | Value::Computed(..), _) => {
                let known = self.type_of(value);
                let Type::Compound(own, _) = known else { return Ok(None) };
                if functor != Some(own) || !known.is_ground() || !self.changes(value) {
                    return Ok(None);
                }
                let parts = (0..own.arity as usize).map(|index| Value::computed(Function::Part(own, index), [value]));
                return self.unify(&Value::Compound(own, parts.collect()), pattern, spot).map(Some);
            }
            _ => return Ok(None),
        }
        self.unify(value, pattern, spot).map(Some)
    }
}
