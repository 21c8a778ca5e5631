//! Prolog errors, as stops whose reasons name the culprit.

use crate::Stop;
use crate::heap::Heap;
use tabfuzz_program::{Tag, Term, View, Writer};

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
        let digits = if let View::Big(value) = heap.terms.view(part) { value.bits() / 3 } else { 0 };
        size += digits + (name.len() + heap.args(part).len()) as u64;
        if size > limit {
            return None;
        }
        pending.extend(heap.args(part));
    }
    Some(size)
}

pub fn describe(heap: &mut Heap, term: Term) -> String {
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
    Stop::refused(format!("{what} {} is not supported", describe(heap, term)))
}

pub fn throw(heap: &mut Heap, args: &[Term]) -> Result<bool, Stop> {
    if args[0].is(Tag::Ref) {
        return Err(Stop::instantiation());
    }
    // A record of a run has these where the program calls what tabfuzz cannot.
    let marker = heap.functor(args[0]).map(|ball| (heap.terms.text(ball.name), ball.arity));
    let cause = match marker {
        Some(("tabfuzz_lacks", 1)) => "tabfuzz cannot follow; call it before the table, and pass on its result".into(),
        Some(("tabfuzz_undefined", 1)) => "is not defined; define it, or declare it dynamic".into(),
        Some(("tabfuzz_undefined", 2)) => {
            format!("is not defined: there is {}; was that meant?", describe(heap, heap.arg(args[0], 1)))
        }
        _ => return Err(Stop::error(format!("the program threw {}", describe(heap, args[0])))),
    };
    Err(Stop::refused(format!("a table calls {}, which {cause}", describe(heap, heap.arg(args[0], 0)))))
}

/// `type_error(Expected, Found)` and its kin.
pub fn raise(heap: &mut Heap, args: &[Term], kind: &str) -> Result<bool, Stop> {
    let (expected, found) = (describe(heap, args[0]), describe(heap, args[1]));
    Err(Stop::error(format!("{kind} error: expected {expected}, found {found}")))
}

/// The text of an atom or a string.
pub fn symbol_text(heap: &Heap, term: Term) -> Option<&str> {
    match heap.terms.view(term) {
        View::Atom(name) | View::Str(name) if term != Term::NIL => Some(heap.terms.text(name)),
        _ => None,
    }
}
