//! Prolog errors, as stops whose reasons name the culprit.

use super::conversions::{atomic_text, symbol_text};
use crate::heap::Heap;
use crate::{Stop, StopKind};
use tabfuzz_program::{Tag, Term, Writer};

/// The largest term, by [`written_size`], that a reason quotes.
const QUOTED_SIZE: u64 = 200;

/// About how long a term's text is, or `None` if that is above `limit`. Shared parts count each time.
pub fn written_size(heap: &Heap, term: Term, limit: u64) -> Option<u64> {
    let (mut size, mut pending) = (0, vec![term]);
    while let Some(part) = pending.pop() {
        let part = heap.deref(part);
        let name = match heap.functor(part) {
            Some(functor) => heap.terms.text(functor.name),
            None if part.is(Tag::Str) => symbol_text(heap, part).unwrap_or_default(),
            None => "0",
        };
        size += (name.len() + heap.args(part).len()) as u64;
        if size > limit {
            return None;
        }
        pending.extend(heap.args(part));
    }
    Some(size)
}

fn describe(heap: &mut Heap, term: Term) -> String {
    match written_size(heap, term, QUOTED_SIZE).and_then(|_| heap.freeze(term).ok()) {
        Some(stored) => Writer::new(&heap.terms, &[]).term(stored),
        None => "a large term".to_owned(),
    }
}

/// An instantiation error instead, if `found` is unbound.
#[cold]
pub fn type_error(heap: &mut Heap, expected: &str, found: Term) -> Stop {
    if found.is(Tag::Ref) {
        return Stop::instantiation();
    }
    Stop::error(format!("type error: expected {expected}, found {}", describe(heap, found)))
}

#[cold]
pub fn domain_error(heap: &mut Heap, expected: &str, found: Term) -> Stop {
    Stop::error(format!("domain error: expected {expected}, found {}", describe(heap, found)))
}

/// Refuses something that SWI-Prolog can do.
#[cold]
pub fn unsupported(heap: &mut Heap, what: &str, term: Term) -> Stop {
    Stop::new(StopKind::Input, format!("{what} {} is not supported", describe(heap, term)))
}

pub fn throw(heap: &mut Heap, args: &[Term]) -> Result<bool, Stop> {
    if args[0].is(Tag::Ref) {
        return Err(Stop::instantiation());
    }
    Err(Stop::error(format!("the program threw {}", describe(heap, args[0]))))
}

/// `type_error(Expected, Found)` and its kin.
pub fn raise(heap: &mut Heap, args: &[Term], kind: &str) -> Result<bool, Stop> {
    let (expected, found) = (describe(heap, args[0]), describe(heap, args[1]));
    Err(Stop::error(format!("{kind} error: expected {expected}, found {found}")))
}

/// `'$unsupported'(What, Term)`.
pub fn refuse(heap: &mut Heap, args: &[Term]) -> Result<bool, Stop> {
    let what = atomic_text(heap, args[0])?;
    Err(unsupported(heap, &what, args[1]))
}
