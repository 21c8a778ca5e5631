//! Relations between integers.

use super::arguments::{optional, reserve, unify_list};
use super::errors::{domain_error, type_error};
use crate::Stop;
use crate::arith::{self, Number};
use crate::heap::Heap;
use tabfuzz_program::{Sym, Term, sym};

const ONE: Number = Number::Int(1);

/// An integer of any size.
#[inline]
pub fn any_integer(heap: &mut Heap, term: Term) -> Result<Number, Stop> {
    match Number::from_term(&heap.terms, term) {
        None | Some(Number::Float(_)) => Err(type_error(heap, "an integer", term)),
        Some(value) => Ok(value),
    }
}

fn any_natural(heap: &mut Heap, term: Term) -> Result<Number, Stop> {
    match any_integer(heap, term)? {
        value if value.as_float() < 0.0 => Err(domain_error(heap, "an integer that is not negative", term)),
        value => Ok(value),
    }
}

#[inline]
fn is_at_most(heap: &Heap, a: Number, b: Number) -> bool {
    arith::compare(&heap.terms, a, b).is_some_and(|order| order.is_le())
}

fn unify_result(heap: &mut Heap, term: Term, function: Sym, a: Number, b: Number) -> Result<bool, Stop> {
    let value = arith::apply(heap, function, a, b)?.to_term(&mut heap.terms);
    heap.unify(term, value)
}

pub fn succ(heap: &mut Heap, args: &[Term]) -> Result<bool, Stop> {
    match (optional(heap, args[0], any_natural)?, optional(heap, args[1], any_natural)?) {
        (Some(before), _) => unify_result(heap, args[1], sym::PLUS, before, ONE),
        (None, Some(after)) => Ok(after != Number::Int(0) && unify_result(heap, args[0], sym::MINUS, after, ONE)?),
        (None, None) => Err(Stop::instantiation()),
    }
}

pub fn plus(heap: &mut Heap, args: &[Term]) -> Result<bool, Stop> {
    let mut known = |index: usize| optional(heap, args[index], any_integer);
    match (known(0)?, known(1)?, known(2)?) {
        (Some(a), Some(b), _) => unify_result(heap, args[2], sym::PLUS, a, b),
        (Some(a), None, Some(sum)) => unify_result(heap, args[1], sym::MINUS, sum, a),
        (None, Some(b), Some(sum)) => unify_result(heap, args[0], sym::MINUS, sum, b),
        _ => Err(Stop::instantiation()),
    }
}

pub fn numlist(heap: &mut Heap, args: &[Term]) -> Result<bool, Stop> {
    let (low, high) = (any_integer(heap, args[0])?, any_integer(heap, args[1])?);
    if !is_at_most(heap, low, high) {
        return Ok(false);
    }
    let steps = arith::apply(heap, sym::MINUS, high, low)?.as_float() as u64;
    let count = reserve(heap, steps.saturating_add(1))?;
    let item = |step| Ok(arith::apply(heap, sym::PLUS, low, Number::Int(step))?.to_term(&mut heap.terms));
    let items = (0..count as i64).map(item).collect::<Result<Vec<Term>, Stop>>()?;
    unify_list(heap, args[2], &items)
}

/// `'$bounds'(Low, High, Value, Last)`: `between/3` can succeed, and `Last` is `High` as an integer. For `inf` it
/// is one that no budget can count to.
pub fn bounds(heap: &mut Heap, args: &[Term]) -> Result<bool, Stop> {
    const FAR: i64 = 1 << 56;
    let low = any_integer(heap, args[0])?;
    let endless = args[1].as_atom().is_some_and(|name| matches!(heap.terms.text(name), "inf" | "infinite"));
    let high = if endless { None } else { Some(any_integer(heap, args[1])?) };
    let value = optional(heap, args[2], any_integer)?.unwrap_or(low);
    if !is_at_most(heap, low, value) {
        return Ok(false);
    }
    match high {
        Some(high) => Ok(is_at_most(heap, value, high) && heap.unify(args[3], args[1])?),
        None => unify_result(heap, args[3], sym::PLUS, low, Number::Int(FAR)),
    }
}
