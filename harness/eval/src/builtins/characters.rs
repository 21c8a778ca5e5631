//! Single characters: their codes, classes and case.

use super::arguments::{character, integer, unify_int};
use super::conversions::{Items, Kind, atomic_text};
use super::errors::{type_error, unsupported};
use crate::Stop;
use crate::heap::Heap;
use tabfuzz_program::{Tag, Term};

pub fn char_code(heap: &mut Heap, args: &[Term]) -> Result<bool, Stop> {
    if args[0].is(Tag::Ref) {
        integer(heap, args[1])?;
        let found = character(heap, args[1])?;
        return Kind::Atom.unify(heap, args[0], found.encode_utf8(&mut [0; 4]));
    }
    if !args[0].is(Tag::Atom) {
        return Err(type_error(heap, "a character", args[0]));
    }
    let found = character(heap, args[0])?;
    unify_int(heap, args[1], found as i64)
}

/// Case changes one character into one, so `ß` has no upper case.
fn only(original: char, mut mapped: impl ExactSizeIterator<Item = char>) -> char {
    if mapped.len() == 1 { mapped.next().unwrap_or(original) } else { original }
}

pub fn upper(character: char) -> char {
    only(character, character.to_uppercase())
}

pub fn lower(character: char) -> char {
    only(character, character.to_lowercase())
}

/// `upcase_atom/2` and its kin.
pub fn map(heap: &mut Heap, args: &[Term], kind: Kind, change: fn(char) -> char) -> Result<bool, Stop> {
    let text: String = atomic_text(heap, args[0])?.chars().map(change).collect();
    kind.give(heap, args[1], &text)
}

fn is_in_class(c: char, class: &str) -> Option<bool> {
    let visible = !c.is_whitespace() && !c.is_control();
    Some(match class {
        "alpha" => c.is_alphabetic(),
        "alnum" => c.is_alphanumeric(),
        "csym" => c.is_alphanumeric() || c == '_',
        "csymf" => c.is_alphabetic() || c == '_',
        "digit" => c.is_ascii_digit(),
        "upper" => c.is_uppercase(),
        "lower" => c.is_lowercase(),
        "ascii" => c.is_ascii(),
        "cntrl" => c.is_control(),
        "space" => c.is_whitespace(),
        "white" => matches!(c, ' ' | '\t'),
        "graph" => visible,
        "print" => !c.is_control(),
        "punct" => visible && !c.is_alphanumeric(),
        "end_of_line" => matches!(c, '\n'..='\r'),
        "newline" => c == '\n',
        "period" => matches!(c, '.' | '!' | '?'),
        "quote" => matches!(c, '\'' | '"' | '`'),
        _ => return None,
    })
}

/// `char_type/2` and `code_type/2`. The character must be bound, unless a digit's weight gives it.
pub fn classify(heap: &mut Heap, args: &[Term], items: Items) -> Result<bool, Stop> {
    let Some(class) = heap.functor(args[1]) else { return Err(type_error(heap, "a character type", args[1])) };
    let name = heap.terms.text(class.name).to_owned();
    if args[0].is(Tag::Ref) && (name.as_str(), class.arity) == ("digit", 1) {
        let weight = integer(heap, heap.arg(args[1], 0))?;
        let Some(digit) = u32::try_from(weight).ok().and_then(|weight| char::from_digit(weight, 10)) else {
            return Ok(false);
        };
        let digit = items.make(heap, digit);
        return heap.unify(args[0], digit);
    }
    let c = character(heap, args[0])?;
    let parameter = match (name.as_str(), class.arity) {
        ("digit", 1) => c.to_digit(10).map(|weight| Term::small(weight as i32)),
        ("xdigit", 1) => c.to_digit(16).map(|weight| Term::small(weight as i32)),
        ("upper", 1) => c.is_uppercase().then(|| items.make(heap, lower(c))),
        ("lower", 1) => c.is_lowercase().then(|| items.make(heap, upper(c))),
        (_, arity) => {
            let verdict = is_in_class(c, &name).filter(|_| arity == 0);
            return verdict.ok_or_else(|| unsupported(heap, "the character type", args[1]));
        }
    };
    parameter.map_or(Ok(false), |parameter| heap.unify(heap.arg(args[1], 0), parameter))
}
