//! Taking arguments apart, and giving results back.

use super::errors::{domain_error, symbol_text, type_error};
use crate::heap::Heap;
use crate::{Stop, StopReason};
use tabfuzz_program::{Functor, Tag, Term, View};

/// The most list items, arguments or bytes of text that one call may make, however large the budget.
pub const MAX_SIZE: u64 = 1 << 24;

/// Pays for something of this size before it is made.
pub fn reserve(heap: &mut Heap, size: u64) -> Result<usize, Stop> {
    heap.spend(size)?;
    check_size(size)
}

pub fn check_size(size: u64) -> Result<usize, Stop> {
    if size > MAX_SIZE {
        return Err(StopReason::TooLong { most: MAX_SIZE }.into());
    }
    Ok(size as usize)
}

pub fn is_compound(term: Term) -> bool {
    term.is(Tag::Heap) || term.is(Tag::Ground)
}

/// The dereferenced head and tail of a dereferenced list cell.
#[inline]
pub fn uncons(heap: &Heap, list: Term) -> Option<(Term, Term)> {
    (heap.functor(list) == Some(Functor::CONS)).then(|| (heap.arg(list, 0), heap.arg(list, 1)))
}

/// Walks a list one paid step at a time.
pub struct Cursor {
    pub rest: Term,
    pub passed: usize,
}

impl Cursor {
    pub fn new(list: Term) -> Cursor {
        Cursor { rest: list, passed: 0 }
    }

    #[inline]
    pub fn next(&mut self, heap: &mut Heap) -> Result<Option<Term>, Stop> {
        let Some((item, rest)) = uncons(heap, self.rest) else { return Ok(None) };
        heap.spend(1)?;
        if self.passed > heap.size() && self.rest.is(Tag::Heap) {
            return Err(Stop::cyclic());
        }
        (self.rest, self.passed) = (rest, self.passed + 1);
        Ok(Some(item))
    }

    /// Like [`Cursor::next`], but only `[]` may end the list.
    #[inline]
    pub fn next_proper(&mut self, heap: &mut Heap) -> Result<Option<Term>, Stop> {
        match self.next(heap)? {
            None if self.rest != Term::NIL => Err(type_error(heap, "a list", self.rest)),
            item => Ok(item),
        }
    }
}

/// How many items a list has, and what ends it.
pub fn skip_list(heap: &mut Heap, list: Term) -> Result<(usize, Term), Stop> {
    let mut cursor = Cursor::new(list);
    while cursor.next(heap)?.is_some() {}
    Ok((cursor.passed, cursor.rest))
}

/// The dereferenced items of a proper list.
pub fn list(heap: &mut Heap, term: Term) -> Result<Vec<Term>, Stop> {
    match heap.unlist(term)? {
        (items, Term::NIL) => Ok(items),
        (_, end) => Err(type_error(heap, "a list", if end.is(Tag::Ref) { end } else { term })),
    }
}

#[inline]
pub fn integer(heap: &mut Heap, term: Term) -> Result<i64, Stop> {
    match heap.terms.view(term) {
        View::Int(value) => Ok(value),
        View::Big(_) => Err(Stop::error("representation error: a count or a position must fit in 64 bits")),
        _ => Err(type_error(heap, "an integer", term)),
    }
}

/// An integer that is not negative.
#[inline]
pub fn natural(heap: &mut Heap, term: Term) -> Result<i64, Stop> {
    match integer(heap, term)? {
        ..0 => Err(domain_error(heap, "an integer that is not negative", term)),
        value => Ok(value),
    }
}

/// `None` for an unbound argument, and otherwise what `read` makes of it.
#[inline]
pub fn optional<T>(
    heap: &mut Heap,
    term: Term,
    read: impl FnOnce(&mut Heap, Term) -> Result<T, Stop>,
) -> Result<Option<T>, Stop> {
    if term.is(Tag::Ref) { Ok(None) } else { read(heap, term).map(Some) }
}

#[inline]
pub fn unify_int(heap: &mut Heap, term: Term, value: i64) -> Result<bool, Stop> {
    let value = heap.terms.int(value);
    heap.unify(term, value)
}

pub fn unify_list(heap: &mut Heap, term: Term, items: &[Term]) -> Result<bool, Stop> {
    let list = heap.list(items);
    heap.unify(term, list)
}

pub fn new_variables(heap: &mut Heap, count: i64) -> Result<Vec<Term>, Stop> {
    let count = reserve(heap, count as u64)?;
    let first = heap.new_vars(count as u32);
    Ok((first..first + count).map(|at| Term::tagged(Tag::Ref, at)).collect())
}

/// The character that a code or a one-character atom stands for.
pub fn character(heap: &mut Heap, term: Term) -> Result<char, Stop> {
    let found = match term.as_small() {
        Some(code) => u32::try_from(code).ok().and_then(char::from_u32),
        None => symbol_text(heap, term).filter(|_| term.is(Tag::Atom)).and_then(|text| text.parse().ok()),
    };
    found.ok_or_else(|| type_error(heap, "a character", term))
}
