//! `sub_atom/5` as dynamic programs over words use it.

use super::arguments::unify_int;
use crate::Stop;
use crate::heap::Heap;
use tabfuzz_program::{Tag, Term};

/// The part of an ASCII atom at a given position and of a given length.
pub fn at_known_place(heap: &mut Heap, args: &[Term]) -> Result<Option<bool>, Stop> {
    let count = |position: usize| args[position].as_small().and_then(|it| usize::try_from(it).ok());
    let asks_for_both = args[3].is(Tag::Ref) && args[4].is(Tag::Ref) && args[3] != args[4] && args[0] != Term::NIL;
    let (Some(name), Some(before), Some(length), true) = (args[0].as_atom(), count(1), count(2), asks_for_both) else {
        return Ok(None);
    };
    heap.spend(heap.terms.text(name).len() as u64 / 64)?;
    let text = heap.terms.text(name);
    if !text.is_ascii() {
        return Ok(None);
    }
    let Some(part) = text.get(before..before + length).map(str::to_owned) else { return Ok(Some(false)) };
    let (after, part) = (text.len() - before - length, heap.terms.atom(&part));
    Ok(Some(unify_int(heap, args[3], after as i64)? && heap.unify(args[4], part)?))
}
