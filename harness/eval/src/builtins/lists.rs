//! The list predicates that dynamic programs lean on.

use super::arguments::{Cursor, integer, list, natural, new_variables, optional, skip_list};
use super::arguments::{check_size, uncons, unify_int, unify_list};
use super::errors::type_error;
use crate::Stop;
use crate::arith::{self, Number};
use crate::heap::Heap;
use smallvec::SmallVec;
use tabfuzz_program::{Sym, Tag, Term, sym};

/// `'$length'(List, Length, Open, Passed)` does all of `length/2` that is deterministic, and makes `Open` `[]`.
/// Otherwise `Open` is the unbound tail after `Passed` items.
pub fn length(heap: &mut Heap, args: &[Term]) -> Result<bool, Stop> {
    let wanted = optional(heap, args[1], natural)?;
    let (passed, tail) = skip_list(heap, args[0])?;
    let passed = passed as i64;
    let fits = match wanted {
        _ if tail == Term::NIL => unify_int(heap, args[1], passed)?,
        _ if !tail.is(Tag::Ref) => return Err(type_error(heap, "a list", args[0])),
        Some(wanted) if wanted >= passed => {
            let items = new_variables(heap, wanted - passed)?;
            unify_list(heap, tail, &items)?
        }
        None if tail != args[1] => return Ok(heap.unify(args[2], tail)? && unify_int(heap, args[3], passed)?),
        _ => false,
    };
    Ok(fits && heap.unify(args[2], Term::NIL)?)
}

pub fn length_of_proper(heap: &mut Heap, args: &[Term]) -> Result<Option<bool>, Stop> {
    if !args[1].is(Tag::Ref) && args[1].as_small().is_none_or(|length| length < 0) {
        return Ok(None);
    }
    let (passed, tail) = skip_list(heap, args[0])?;
    (tail == Term::NIL).then(|| unify_int(heap, args[1], passed as i64)).transpose()
}

pub fn known_item(heap: &mut Heap, first: i32, args: &[Term]) -> Result<Option<bool>, Stop> {
    (!args[0].is(Tag::Ref)).then(|| item(heap, &[Term::small(first), args[0], args[1], args[2]])).transpose()
}

/// `append/3` where it only builds.
pub fn append_to_proper(heap: &mut Heap, args: &[Term]) -> Result<Option<bool>, Stop> {
    if !args[2].is(Tag::Ref) {
        return Ok(None);
    }
    let (mut cursor, mut items) = (Cursor::new(args[0]), SmallVec::<[Term; 16]>::new());
    while let Some(item) = cursor.next(heap)? {
        items.push(item);
    }
    if cursor.rest != Term::NIL {
        return Ok(None);
    }
    let whole = heap.list_with_tail(&items, args[1]);
    heap.unify(args[2], whole).map(Some)
}

/// `'$skip_list'(List, Passed, Tail)`.
pub fn skip(heap: &mut Heap, args: &[Term]) -> Result<bool, Stop> {
    let (passed, tail) = skip_list(heap, args[0])?;
    Ok(unify_int(heap, args[1], passed as i64)? && heap.unify(args[2], tail)?)
}

/// `'$item'(FirstIndex, Index, List, Item)`, which lengthens a partial list.
pub fn item(heap: &mut Heap, args: &[Term]) -> Result<bool, Stop> {
    let index = integer(heap, args[1])?.saturating_sub(integer(heap, args[0])?);
    if index < 0 {
        return Ok(false);
    }
    let mut cursor = Cursor::new(args[2]);
    while let Some(item) = cursor.next(heap)? {
        if cursor.passed as i64 > index {
            return heap.unify(args[3], item);
        }
    }
    if !cursor.rest.is(Tag::Ref) {
        return Ok(false);
    }
    let mut items = new_variables(heap, index - cursor.passed as i64)?;
    items.push(args[3]);
    let tail = heap.new_var();
    let rest = heap.list_with_tail(&items, tail);
    heap.unify(cursor.rest, rest)
}

pub fn reverse(heap: &mut Heap, args: &[Term]) -> Result<bool, Stop> {
    let mut items = list(heap, args[0])?;
    items.reverse();
    unify_list(heap, args[1], &items)
}

pub fn memberchk(heap: &mut Heap, args: &[Term]) -> Result<bool, Stop> {
    let (mut cursor, mark) = (Cursor::new(args[1]), heap.mark());
    while let Some(item) = cursor.next(heap)? {
        if heap.unify(args[0], item)? {
            return Ok(true);
        }
        heap.undo(mark);
    }
    match cursor.rest {
        Term::NIL => Ok(false),
        end if end.is(Tag::Ref) => {
            let tail = heap.new_var();
            let rest = heap.list_with_tail(&args[..1], tail);
            heap.unify(end, rest)
        }
        end => Err(type_error(heap, "a list", end)),
    }
}

pub fn flatten(heap: &mut Heap, args: &[Term]) -> Result<bool, Stop> {
    let (mut leaves, mut pending) = (Vec::new(), vec![(args[0], 0)]);
    while let Some((part, depth)) = pending.pop() {
        heap.spend(1)?;
        match uncons(heap, part) {
            Some(_) if part.is(Tag::Heap) && depth > heap.size() => return Err(Stop::cyclic()),
            Some((head, tail)) => pending.extend([(tail, depth + 1), (head, depth + 1)]),
            None if part == Term::NIL => {}
            None => leaves.push(part),
        }
        check_size(leaves.len() as u64)?;
    }
    unify_list(heap, args[1], &leaves)
}

fn unify_number(heap: &mut Heap, term: Term, value: Number) -> Result<bool, Stop> {
    let value = value.to_term(&mut heap.terms);
    heap.unify(term, value)
}

pub fn sum_list(heap: &mut Heap, args: &[Term]) -> Result<bool, Stop> {
    let (mut cursor, mut sum) = (Cursor::new(args[0]), Number::Int(0));
    while let Some(item) = cursor.next_proper(heap)? {
        let value = arith::evaluate(heap, item, 0)?;
        sum = arith::apply(heap, sym::PLUS, sum, value)?;
    }
    unify_number(heap, args[1], sum)
}

/// `max_list/2` and `min_list/2`. An only item is not evaluated.
pub fn extreme_number(heap: &mut Heap, args: &[Term], function: Sym) -> Result<bool, Stop> {
    let mut cursor = Cursor::new(args[0]);
    let Some(first) = cursor.next_proper(heap)? else { return Ok(false) };
    if cursor.rest == Term::NIL {
        return heap.unify(args[1], first);
    }
    let mut best = arith::evaluate(heap, first, 0)?;
    while let Some(item) = cursor.next_proper(heap)? {
        let value = arith::evaluate(heap, item, 0)?;
        best = arith::apply(heap, function, value, best)?;
    }
    unify_number(heap, args[1], best)
}
