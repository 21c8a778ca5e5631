//! Relations between integers.

use super::arguments::{integer, natural, optional, reserve, unify_int, unify_list};
use crate::Stop;
use crate::arith::overflow;
use crate::heap::Heap;
use tabfuzz_program::Term;

pub fn succ(heap: &mut Heap, args: &[Term]) -> Result<bool, Stop> {
    match (optional(heap, args[0], natural)?, optional(heap, args[1], natural)?) {
        (Some(before), _) => unify_int(heap, args[1], before.checked_add(1).ok_or_else(overflow)?),
        (None, Some(after)) => Ok(after > 0 && unify_int(heap, args[0], after - 1)?),
        (None, None) => Err(Stop::instantiation()),
    }
}

pub fn plus(heap: &mut Heap, args: &[Term]) -> Result<bool, Stop> {
    let mut known = |index: usize| optional(heap, args[index], integer);
    let (index, value) = match (known(0)?, known(1)?, known(2)?) {
        (Some(a), Some(b), _) => (2, a.checked_add(b)),
        (Some(a), None, Some(sum)) => (1, sum.checked_sub(a)),
        (None, Some(b), Some(sum)) => (0, sum.checked_sub(b)),
        _ => return Err(Stop::instantiation()),
    };
    unify_int(heap, args[index], value.ok_or_else(overflow)?)
}

pub fn numlist(heap: &mut Heap, args: &[Term]) -> Result<bool, Stop> {
    let (low, high) = (integer(heap, args[0])?, integer(heap, args[1])?);
    if low > high {
        return Ok(false);
    }
    reserve(heap, high.abs_diff(low).saturating_add(1))?;
    let items: Vec<Term> = (low..=high).map(|value| heap.terms.int(value)).collect();
    unify_list(heap, args[2], &items)
}

/// `'$bounds'(Low, High, Value, Last)`: `between/3` can succeed, and `Last` is `High` as an integer.
pub fn bounds(heap: &mut Heap, args: &[Term]) -> Result<bool, Stop> {
    let low = integer(heap, args[0])?;
    let endless = args[1].as_atom().is_some_and(|name| matches!(heap.terms.text(name), "inf" | "infinite"));
    let high = if endless { i64::MAX } else { integer(heap, args[1])? };
    let value = optional(heap, args[2], integer)?.unwrap_or(low);
    Ok((low..=high).contains(&value) && unify_int(heap, args[3], high)?)
}
