//! CLP(FD) as arithmetic on known integers. A constraint that would stay open is refused.

use super::errors::{describe, domain_error};
use crate::Stop;
use crate::arith::{self, Number};
use crate::form::Comparison;
use crate::heap::Heap;
use tabfuzz_program::{Sym, Tag, Term, sym, with_stack};

const ZERO: Number = Number::Int(0);

#[derive(Clone, Copy)]
enum Value {
    Known(Number),
    /// It has a variable.
    Open,
    /// It divides by zero, which makes a constraint fail.
    Undefined,
}

fn value(heap: &mut Heap, expression: Term) -> Result<Value, Stop> {
    heap.spend(1)?;
    match Number::from_term(&heap.terms, expression) {
        _ if expression.is(Tag::Ref) => return Ok(Value::Open),
        None | Some(Number::Float(_)) => {}
        Some(integer) => return Ok(Value::Known(integer)),
    }
    let functor = heap.functor(expression);
    let divides = match functor.map(|functor| (heap.terms.text(functor.name), functor.arity)) {
        Some(("#" | "?", 1)) => return with_stack(|| value(heap, heap.arg(expression, 0))),
        Some(("//" | "div" | "mod" | "rem", 2)) => true,
        Some(("+" | "-" | "*" | "^" | "min" | "max" | "/\\" | "\\/" | "xor" | "<<" | ">>", 2)) => false,
        Some(("-" | "abs" | "\\" | "msb" | "lsb" | "popcount", 1)) => false,
        _ => return Err(domain_error(heap, "an expression of CLP(FD)", expression)),
    };
    let mut operands = Vec::with_capacity(2);
    for index in 0..heap.args(expression).len() {
        match with_stack(|| value(heap, heap.arg(expression, index)))? {
            Value::Known(ZERO) if divides && index == 1 => return Ok(Value::Undefined),
            Value::Known(number) => operands.push(number.to_term(&mut heap.terms)),
            other => return Ok(other),
        }
    }
    let known = heap.compound(functor.map_or(sym::PLUS, |functor| functor.name), &operands);
    Ok(match arith::evaluate(heap, known, 0)? {
        // A negative power.
        Number::Float(_) => Value::Undefined,
        integer => Value::Known(integer),
    })
}

#[cold]
fn stays_open(heap: &mut Heap, name: &str, args: &[Term]) -> Stop {
    let (left, right) = (describe(heap, args[0]), describe(heap, args[1]));
    Stop::refused(format!(
        "the constraint {left} {name} {right} would stay open, and tabfuzz has CLP(FD) only as arithmetic on known \
         integers; move it after the goals that bind its variables"
    ))
}

/// `#</2` and its kin, and `#=/2` for [`Comparison::Equal`].
pub fn compare(heap: &mut Heap, args: &[Term], name: &str, comparison: Comparison) -> Result<bool, Stop> {
    let solved = match (value(heap, args[0])?, value(heap, args[1])?, comparison) {
        (Value::Undefined, _, _) | (_, Value::Undefined, _) => Some(false),
        (Value::Known(a), Value::Known(b), _) => Some(comparison.accepts(arith::compare(&heap.terms, a, b))),
        (Value::Open, Value::Known(target), Comparison::Equal) => solve(heap, args[0], target)?,
        (Value::Known(target), Value::Open, Comparison::Equal) => solve(heap, args[1], target)?,
        _ => None,
    };
    solved.ok_or_else(|| stays_open(heap, name, args))
}

/// Binds the one variable of a sum or product so that it equals `target`. `None` if that leaves a choice.
fn solve(heap: &mut Heap, mut expression: Term, mut target: Number) -> Result<Option<bool>, Stop> {
    while let Some(functor) = heap.functor(expression) {
        let first = heap.arg(expression, 0);
        let (open, known, is_left) = match (functor.arity, heap.terms.text(functor.name)) {
            (1, "#" | "?") => {
                expression = first;
                continue;
            }
            (1, "-") => (first, ZERO, false),
            (2, "+" | "-" | "*") => match (value(heap, first)?, value(heap, heap.arg(expression, 1))?) {
                (Value::Open, Value::Known(known)) => (first, known, true),
                (Value::Known(known), Value::Open) => (heap.arg(expression, 1), known, false),
                _ => return Ok(None),
            },
            _ => return Ok(None),
        };
        let mut apply = |name: Sym, a, b| arith::apply(heap, name, a, b);
        target = match functor.name {
            sym::PLUS => apply(sym::MINUS, target, known)?,
            sym::MINUS if is_left => apply(sym::PLUS, target, known)?,
            sym::MINUS => apply(sym::MINUS, known, target)?,
            _ if known == ZERO => return Ok((target != ZERO).then_some(false)),
            _ if apply(sym::MOD, target, known)? != ZERO => return Ok(Some(false)),
            _ => apply(sym::INT_DIVIDE, target, known)?,
        };
        expression = open;
    }
    let target = target.to_term(&mut heap.terms);
    heap.unify(expression, target).map(Some)
}

/// `'$known'(Constraint, Term)`: `Term` has no variable.
pub fn known(heap: &mut Heap, args: &[Term]) -> Result<bool, Stop> {
    if super::variables::of(heap, args[1])?.is_empty() {
        return Ok(true);
    }
    Err(Stop::refused(format!(
        "the constraint {} would stay open, and tabfuzz has CLP(FD) only as arithmetic on known integers; \
         enumerate its variables first, with between/3",
        describe(heap, args[0])
    )))
}
