//! What `limit/2` and `distinct/2` remember while their goal backtracks.
//!
//! A memory is a compound on the heap whose first argument is overwritten, without trailing, by stored terms. Its
//! second argument is a variable, so that no copy of it is ever a stored term.

use super::errors::type_error;
use crate::Stop;
use crate::heap::Heap;
use tabfuzz_program::{Tag, Term, Terms, hash_terms, sym};

/// `'$memory'(Initial, Memory)`.
pub fn new(heap: &mut Heap, args: &[Term]) -> Result<bool, Stop> {
    let parts = [heap.freeze(args[0])?, heap.new_var()];
    let memory = heap.compound(sym::MINUS, &parts);
    Ok(parts[0].is_ground() && heap.unify(args[1], memory)?)
}

fn cell(heap: &mut Heap, memory: Term) -> Result<usize, Stop> {
    if memory.is(Tag::Heap) && heap.args(memory).len() == 2 && heap.args(memory)[0].is_ground() {
        return Ok(memory.payload() + 1);
    }
    Err(type_error(heap, "a memory", memory))
}

/// `'$count'(Memory, Count)`: this is the `Count`-th time.
pub fn count(heap: &mut Heap, args: &[Term]) -> Result<bool, Stop> {
    let cell = cell(heap, args[0])?;
    let count = heap.terms.int(heap.cell(cell).as_small().unwrap_or(0) + 1);
    heap.set_cell(cell, count);
    heap.unify(args[1], count)
}

/// `'$is_new'(Memory, Term)`: no variant of `Term` came before.
pub fn is_new(heap: &mut Heap, args: &[Term]) -> Result<bool, Stop> {
    const COST: u64 = 16;
    heap.spend(COST)?;
    let (cell, stored) = (cell(heap, args[0])?, heap.freeze(args[1])?);
    // Equal stored terms are equal words. The word is kept as a number, since the tree must have no variable.
    let word = heap.terms.int((stored.payload() as i64) << 4 | stored.tag() as i64);
    let tree = heap.cell(cell);
    let Some(larger) = inserted(&mut heap.terms, tree, word, hash_terms(Term::NIL, [stored])) else { return Ok(false) };
    heap.set_cell(cell, larger);
    Ok(true)
}

/// A tree of nodes `set(Item, Left, Right)` with `item` added where the bits of `path` lead, unless it is there.
fn inserted(terms: &mut Terms, tree: Term, item: Term, path: u64) -> Option<Term> {
    let mut node = match *terms.args(tree) {
        [known, ..] if known == item => return None,
        [known, left, right] => [known, left, right],
        _ => return Some(terms.compound(sym::SET, &[item, Term::NIL, Term::NIL])),
    };
    let side = 1 + (path & 1) as usize;
    node[side] = inserted(terms, node[side], item, path.rotate_right(1))?;
    Some(terms.compound(sym::SET, &node))
}
