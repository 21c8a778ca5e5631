//! Arithmetic as SWI-Prolog has it with its default flags, on integers of any size and floats.
//!
//! Each function is tried on 64-bit integers first. Only an overflow, or a larger operand, leads to [`big`].

mod big;
mod functions;

use crate::heap::Heap;
use crate::{Stop, StopReason};
use num_traits::ToPrimitive;
use std::cmp::Ordering;
use tabfuzz_program::{Functor, Sym, Tag, Term, Terms, View, sym, with_stack};

/// How deep an expression is followed before the room left on the stack is looked at.
const UNCHECKED_DEPTH: usize = 32;
/// Bounds the memory that one expression's recursion takes.
const MAX_DEPTH: usize = 500_000;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Number {
    Int(i64),
    /// An integer beyond 64 bits: the payload of its term, and the nearest float.
    Big(u32, f64),
    Float(f64),
}

use Number::{Big, Float, Int};

impl Number {
    #[inline]
    pub fn to_term(self, terms: &mut Terms) -> Term {
        match self {
            Int(value) => terms.int(value),
            Big(payload, _) => big::term(payload),
            Float(value) => terms.float(value),
        }
    }

    #[inline]
    pub fn from_term(terms: &Terms, term: Term) -> Option<Number> {
        match terms.view(term) {
            View::Int(value) => Some(Int(value)),
            View::Big(value) => Some(Big(term.payload() as u32, value.to_f64().unwrap_or(f64::NAN))),
            View::Float(value) => Some(Float(value)),
            _ => None,
        }
    }

    #[inline]
    pub fn as_float(self) -> f64 {
        match self {
            Int(value) => value as f64,
            Big(_, value) | Float(value) => value,
        }
    }
}

/// The order of `</2` and its kin, which turn an integer into a float to compare it with one. `None` for NaN.
#[inline]
pub fn compare(terms: &Terms, a: Number, b: Number) -> Option<Ordering> {
    match (a, b) {
        (Int(a), Int(b)) => Some(a.cmp(&b)),
        (Big(a, _), Big(b, _)) => Some(terms.compare(big::term(a), big::term(b))),
        (Big(_, a), Int(_)) => a.partial_cmp(&0.0),
        (Int(_), Big(_, b)) => 0f64.partial_cmp(&b),
        _ => a.as_float().partial_cmp(&b.as_float()),
    }
}

/// The value of a function of two numbers.
#[inline(always)]
pub fn apply(heap: &mut Heap, name: Sym, a: Number, b: Number) -> Result<Number, Stop> {
    if matches!((a, b), (Big(..), Int(_) | Big(..)) | (Int(_), Big(..))) {
        return big::binary(heap, name, a, b);
    }
    let result = match name {
        sym::PLUS => add(a, b),
        sym::MINUS => subtract(a, b),
        sym::TIMES => multiply(a, b),
        sym::MIN => extreme(a, b, Ordering::Less),
        sym::MAX => extreme(a, b, Ordering::Greater),
        sym::MOD => functions::modulo(a, b),
        sym::INT_DIVIDE => functions::quotient(a, b),
        name => functions::binary(heap.terms.text(name), a, b),
    };
    match result {
        Err(stop) if is_overflow(&stop) => big::binary(heap, name, a, b),
        result => result,
    }
}

#[inline]
fn add(a: Number, b: Number) -> Result<Number, Stop> {
    match (a, b) {
        (Int(a), Int(b)) => fits(a.checked_add(b)),
        _ => finite(a.as_float() + b.as_float()),
    }
}

#[inline]
fn subtract(a: Number, b: Number) -> Result<Number, Stop> {
    match (a, b) {
        (Int(a), Int(b)) => fits(a.checked_sub(b)),
        _ => finite(a.as_float() - b.as_float()),
    }
}

#[inline]
fn multiply(a: Number, b: Number) -> Result<Number, Stop> {
    match (a, b) {
        (Int(a), Int(b)) => fits(a.checked_mul(b)),
        _ => finite(a.as_float() * b.as_float()),
    }
}

/// The function `min/2` when `wanted` is `Less`, and `max/2` when it is `Greater`.
#[inline]
fn extreme(a: Number, b: Number, wanted: Ordering) -> Result<Number, Stop> {
    match (a, b) {
        (Int(x), Int(y)) => Ok(Int(if y.cmp(&x) == wanted { y } else { x })),
        _ => functions::float_extreme(a, b, wanted),
    }
}

#[inline]
fn fits(value: Option<i64>) -> Result<Number, Stop> {
    value.map(Int).ok_or_else(overflow)
}

#[cold]
fn overflow() -> Stop {
    StopReason::IntegerOverflow.into()
}

fn is_overflow(stop: &Stop) -> bool {
    stop.reason == StopReason::IntegerOverflow
}

/// An infinite result is an error even when an operand was infinite.
#[inline]
fn finite(value: f64) -> Result<Number, Stop> {
    match value {
        _ if value.is_finite() => Ok(Float(value)),
        _ if value.is_nan() => Err(Stop::error("evaluation error: the result is undefined")),
        _ => Err(StopReason::FloatOverflow.into()),
    }
}

/// The value of a template, whose variable n is the heap cell `base + n`, or of a runtime term.
#[inline]
pub fn evaluate(heap: &mut Heap, term: Term, base: usize) -> Result<Number, Stop> {
    operand(heap, term, base, 0)
}

/// The value of a template that stays within the commonest operations on small integers. It is [`evaluate`]'s.
#[inline(always)]
pub(crate) fn small(heap: &Heap, term: Term, base: usize) -> Option<i64> {
    small_within(heap, term, base, 6)
}

#[inline(always)]
fn small_within(heap: &Heap, term: Term, base: usize, depth: u32) -> Option<i64> {
    if term.is(Tag::Open) { small_operation(heap, term, base, depth) } else { resolve(heap, term, base).as_small() }
}

fn small_operation(heap: &Heap, term: Term, base: usize, depth: u32) -> Option<i64> {
    let depth = depth.checked_sub(1)?;
    let (name, a, b) = match heap.terms.parts(term) {
        (Functor { name, .. }, &[a, b]) => (name, a, b),
        (Functor { name: sym::MINUS, .. }, &[a]) => return small_within(heap, a, base, depth)?.checked_neg(),
        (Functor { name: sym::ABS, .. }, &[a]) => return small_within(heap, a, base, depth)?.checked_abs(),
        _ => return None,
    };
    let (a, b) = (small_within(heap, a, base, depth)?, small_within(heap, b, base, depth)?);
    match name {
        sym::PLUS => a.checked_add(b),
        sym::MINUS => a.checked_sub(b),
        sym::TIMES => a.checked_mul(b),
        sym::INT_DIVIDE => a.checked_div(b),
        sym::MOD if b > 0 => Some(a.rem_euclid(b)),
        sym::MIN => Some(a.min(b)),
        sym::MAX => Some(a.max(b)),
        sym::BIT_AND => Some(a & b),
        sym::BIT_OR => Some(a | b),
        _ => None,
    }
}

/// What a variable of either kind stands for. Any other term is itself.
#[inline(always)]
fn resolve(heap: &Heap, term: Term, base: usize) -> Term {
    heap.deref(if term.is(Tag::Var) { heap.cell(base + term.payload()) } else { term })
}

#[inline(always)]
fn operand(heap: &mut Heap, term: Term, base: usize, depth: usize) -> Result<Number, Stop> {
    let term = resolve(heap, term, base);
    match term.as_small() {
        Some(value) => Ok(Int(value)),
        None => expression(heap, term, base, depth),
    }
}

fn expression(heap: &mut Heap, term: Term, base: usize, depth: usize) -> Result<Number, Stop> {
    match term.tag() {
        // A template is no larger than its text, but a computed term can share its parts.
        Tag::Open => {}
        Tag::Ground | Tag::Heap => heap.spend(1)?,
        _ => return leaf(&heap.terms, term),
    }
    if depth < UNCHECKED_DEPTH { compound(heap, term, base, depth + 1) } else { deep(heap, term, base, depth) }
}

#[cold]
fn deep(heap: &mut Heap, term: Term, base: usize, depth: usize) -> Result<Number, Stop> {
    if depth > heap.size() + heap.terms.size() {
        return Err(Stop::cyclic());
    }
    if depth > MAX_DEPTH {
        return Err(Stop::error(format!("an expression is cyclic, or nested more than {MAX_DEPTH} deep")));
    }
    with_stack(|| compound(heap, term, base, depth + 1))
}

#[inline(always)]
fn compound(heap: &mut Heap, term: Term, base: usize, depth: usize) -> Result<Number, Stop> {
    let header = if term.is(Tag::Heap) { heap.cell(term.payload()) } else { heap.terms.cell(term.payload()) };
    let functor = Functor::from_header(header);
    if functor.arity != 2 || functor.name == sym::CONS {
        return other_compound(heap, term, functor, base, depth);
    }
    let a = operand(heap, heap.arg(term, 0), base, depth)?;
    let b = operand(heap, heap.arg(term, 1), base, depth)?;
    apply(heap, functor.name, a, b)
}

#[inline(never)]
fn other_compound(heap: &mut Heap, term: Term, functor: Functor, base: usize, depth: usize) -> Result<Number, Stop> {
    let mut argument = |index| operand(heap, heap.arg(term, index), base, depth);
    match functor.arity {
        1 => {
            let value = argument(0)?;
            let result = match functor.name {
                _ if matches!(value, Big(..)) => Err(overflow()),
                sym::MINUS => functions::negate(value),
                sym::ABS => functions::absolute(value),
                name => functions::unary(heap.terms.text(name), value),
            };
            match result {
                Err(stop) if is_overflow(&stop) => big::unary(heap, functor.name, value),
                result => result,
            }
        }
        2 => {
            let [item, rest] = [0, 1].map(|index| resolve(heap, heap.arg(term, index), base));
            match heap.terms.view(item) {
                _ if item.is(Tag::Ref) || rest.is(Tag::Ref) => Err(Stop::instantiation()),
                View::Int(code @ 0..=0x10_FFFF) if rest == Term::NIL => Ok(Int(code)),
                View::Atom(name) if rest == Term::NIL => character_code(heap.terms.text(name)),
                _ => Err(Stop::error("type error: a list in arithmetic must hold one character")),
            }
        }
        _ if heap.terms.text(functor.name) == "powm" && functor.arity == 3 => {
            let mut argument = |index| operand(heap, heap.arg(term, index), base, depth);
            let operands = [argument(0)?, argument(1)?, argument(2)?];
            big::modular_power(heap, operands)
        }
        arity => Err(functions::unknown(heap.terms.text(functor.name), arity as usize)),
    }
}

fn leaf(terms: &Terms, term: Term) -> Result<Number, Stop> {
    match terms.view(term) {
        View::Int(value) => Ok(Int(value)),
        View::Float(value) => Ok(Float(value)),
        View::Big(_) => Number::from_term(terms, term).ok_or_else(overflow),
        View::Atom(name) => functions::constant(terms.text(name)),
        View::Str(text) => character_code(terms.text(text)),
        View::Var(_) | View::Compound(..) => Err(Stop::instantiation()),
    }
}

fn character_code(text: &str) -> Result<Number, Stop> {
    let only = text.parse::<char>().map_err(|_| Stop::error("type error: text in arithmetic must be one character"))?;
    Ok(Int(only as i64))
}
