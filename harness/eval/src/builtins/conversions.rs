//! Between atoms, strings, numbers, terms and lists of characters.

use super::arguments::{MAX_SIZE, character, is_compound, list, reserve, uncons, unify_list};
use super::errors::{domain_error, symbol_text, type_error, unsupported, written_size};
use super::variables;
use crate::Stop;
use crate::arith::Number;
use crate::heap::Heap;
use tabfuzz_program::{Tag, Term, Writer, read_term};

/// How many bytes of text one step reads.
const BYTES_PER_STEP: u64 = 16;

/// What text is made into.
#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    Atom,
    String,
}

impl Kind {
    /// The caller has paid for the text.
    pub fn make(self, heap: &mut Heap, text: &str) -> Term {
        if self == Kind::Atom { heap.terms.atom(text) } else { heap.terms.string(text) }
    }

    pub fn unify(self, heap: &mut Heap, term: Term, text: &str) -> Result<bool, Stop> {
        reserve(heap, text.len() as u64)?;
        let made = self.make(heap, text);
        heap.unify(term, made)
    }

    /// Like [`Kind::unify`], but any atomic term with the same text matches.
    pub fn give(self, heap: &mut Heap, term: Term, text: &str) -> Result<bool, Stop> {
        let term = heap.deref(term);
        if term.is(Tag::Ref) { self.unify(heap, term, text) } else { Ok(atomic_text(heap, term)? == text) }
    }
}

/// What a character is made into.
#[derive(Clone, Copy, PartialEq)]
pub enum Items {
    Codes,
    Chars,
}

impl Items {
    pub fn make(self, heap: &mut Heap, character: char) -> Term {
        match self {
            Items::Codes => Term::small(character as i32),
            Items::Chars => heap.terms.atom(character.encode_utf8(&mut [0; 4])),
        }
    }

    fn unify(self, heap: &mut Heap, term: Term, text: &str) -> Result<bool, Stop> {
        reserve(heap, text.len() as u64)?;
        let items: Vec<Term> = text.chars().map(|character| self.make(heap, character)).collect();
        unify_list(heap, term, &items)
    }
}

fn is_number(heap: &Heap, term: Term) -> bool {
    Number::from_term(&heap.terms, term).is_some()
}

/// The text of an atom, a string or a number.
pub fn atomic_text(heap: &mut Heap, term: Term) -> Result<String, Stop> {
    if is_number(heap, term) {
        heap.spend(written_size(heap, term, u64::MAX).unwrap_or(0) / BYTES_PER_STEP)?;
        return Ok(Writer::new(&heap.terms, &[]).term(term));
    }
    heap.spend(symbol_text(heap, term).map_or(0, str::len) as u64 / BYTES_PER_STEP)?;
    symbol_text(heap, term).map(str::to_owned).ok_or_else(|| type_error(heap, "an atom, string or number", term))
}

/// The text of a string, or of a list of codes or characters.
fn spelled_text(heap: &mut Heap, term: Term) -> Result<String, Stop> {
    if term.is(Tag::Str) {
        return atomic_text(heap, term);
    }
    list(heap, term)?.into_iter().map(|item| character(heap, item)).collect()
}

/// The text of an atomic term, or of a list of codes or characters.
pub fn any_text(heap: &mut Heap, term: Term) -> Result<String, Stop> {
    if term == Term::NIL || is_compound(term) { spelled_text(heap, term) } else { atomic_text(heap, term) }
}

/// Like [`any_text`], but a number is not text.
pub fn strict_text(heap: &mut Heap, term: Term) -> Result<String, Stop> {
    if is_number(heap, term) { Err(type_error(heap, "text", term)) } else { any_text(heap, term) }
}

/// Whether an argument that spells text is complete enough to be read, rather than unified with.
fn is_spelled(heap: &mut Heap, term: Term) -> Result<bool, Stop> {
    if uncons(heap, term).is_none() {
        return Ok(term.is(Tag::Str) || term == Term::NIL);
    }
    let (items, end) = heap.unlist(term)?;
    let is_character = |item: &Term| character(heap, *item).is_ok();
    Ok(end == Term::NIL && !items.iter().any(|item| item.is(Tag::Ref)) && items.iter().all(is_character))
}

/// The number that is all of `text`, in Prolog's syntax with an optional sign.
fn parse_number(heap: &mut Heap, text: &str) -> Result<Option<Term>, Stop> {
    if let Ok(value) = text.parse() {
        return Ok(Some(heap.terms.int(value)));
    }
    let digits = text.strip_prefix(['+', '-']).unwrap_or(text);
    // Unlike in a program, a backslash here starts no escape.
    if let Some(quoted) = digits.strip_prefix("0'") {
        let code = if quoted == "''" { Ok('\'') } else { quoted.parse::<char>() };
        return Ok(code.ok().map(|code| Term::small(if text.starts_with('-') { -(code as i32) } else { code as i32 })));
    }
    // The reader would also take layout, a comment or a full stop after the number.
    let one_token = digits.ends_with(|last: char| last.is_ascii_alphanumeric()) && !digits.contains(['%', '/']);
    if !one_token || !digits.starts_with(|first: char| first.is_ascii_digit()) {
        return Ok(None);
    }
    heap.spend(text.len() as u64)?;
    let in_radix = |part: &str, radix| !part.is_empty() && part.chars().all(|digit| digit.is_digit(radix));
    match read_term(&mut heap.terms, &[], text.strip_prefix('+').unwrap_or(text)) {
        Ok(term) => Ok(is_number(heap, term).then_some(term)),
        Err(_) if digits.split_once('r').is_some_and(|(above, below)| in_radix(above, 10) && in_radix(below, 10)) => {
            let culprit = heap.terms.atom(text);
            Err(unsupported(heap, "the rational number", culprit))
        }
        Err(_) => Ok(None),
    }
}

fn unify_parsed(heap: &mut Heap, term: Term, text: &str) -> Result<bool, Stop> {
    parse_number(heap, text)?.map_or(Ok(false), |number| heap.unify(term, number))
}

fn number_text(heap: &mut Heap, term: Term) -> Result<String, Stop> {
    if is_number(heap, term) { atomic_text(heap, term) } else { Err(type_error(heap, "a number", term)) }
}

/// `atom_codes/2`, `string_chars/2` and their kin.
pub fn spell(heap: &mut Heap, args: &[Term], kind: Kind, items: Items) -> Result<bool, Stop> {
    if args[0].is(Tag::Ref) {
        let text = spelled_text(heap, args[1])?;
        return kind.unify(heap, args[0], &text);
    }
    let text = if kind == Kind::Atom { atomic_text(heap, args[0])? } else { any_text(heap, args[0])? };
    if is_spelled(heap, args[1])? {
        Ok(spelled_text(heap, args[1])? == text)
    } else {
        items.unify(heap, args[1], &text)
    }
}

/// `number_codes/2` and `number_chars/2`.
pub fn spell_number(heap: &mut Heap, args: &[Term], items: Items) -> Result<bool, Stop> {
    if !args[0].is(Tag::Ref) && !is_spelled(heap, args[1])? {
        let text = number_text(heap, args[0])?;
        return items.unify(heap, args[1], &text);
    }
    let text = spelled_text(heap, args[1])?;
    let number = parse_number(heap, text.trim_start())?.ok_or_else(|| Stop::error("syntax error: illegal number"))?;
    heap.unify(args[0], number)
}

pub fn name(heap: &mut Heap, args: &[Term]) -> Result<bool, Stop> {
    if !args[0].is(Tag::Ref) {
        return spell(heap, args, Kind::Atom, Items::Codes);
    }
    let text = spelled_text(heap, args[1])?;
    Ok(unify_parsed(heap, args[0], &text)? || Kind::Atom.unify(heap, args[0], &text)?)
}

fn convert(heap: &mut Heap, args: &[Term], kinds: [Kind; 2]) -> Result<bool, Stop> {
    let (from, to) = if args[0].is(Tag::Ref) { (1, 0) } else { (0, 1) };
    let text = any_text(heap, args[from])?;
    if args[to].is(Tag::Ref) { kinds[to].unify(heap, args[to], &text) } else { Ok(any_text(heap, args[to])? == text) }
}

pub fn atom_string(heap: &mut Heap, args: &[Term]) -> Result<bool, Stop> {
    convert(heap, args, [Kind::Atom, Kind::String])
}

pub fn string_to_atom(heap: &mut Heap, args: &[Term]) -> Result<bool, Stop> {
    convert(heap, args, [Kind::String, Kind::Atom])
}

pub fn text_to_string(heap: &mut Heap, args: &[Term]) -> Result<bool, Stop> {
    strict_text(heap, args[0])?;
    atom_string(heap, args)
}

pub fn atom_number(heap: &mut Heap, args: &[Term]) -> Result<bool, Stop> {
    if args[0].is(Tag::Ref) {
        let text = number_text(heap, args[1])?;
        return Kind::Atom.unify(heap, args[0], &text);
    }
    if symbol_text(heap, args[0]).is_none() {
        return Err(type_error(heap, "an atom", args[0]));
    }
    let text = atomic_text(heap, args[0])?;
    unify_parsed(heap, args[1], &text)
}

pub fn number_string(heap: &mut Heap, args: &[Term]) -> Result<bool, Stop> {
    if args[1].is(Tag::Ref) {
        let text = number_text(heap, args[0])?;
        return Kind::String.unify(heap, args[1], &text);
    }
    let text = spelled_text(heap, args[1])?;
    unify_parsed(heap, args[0], &text)
}

/// `term_to_atom/2` and `term_string/2`.
pub fn term_text(heap: &mut Heap, args: &[Term], kind: Kind) -> Result<bool, Stop> {
    if !args[1].is(Tag::Ref) {
        let text = any_text(heap, args[1])?;
        heap.spend(text.len() as u64)?;
        let stored =
            read_term(&mut heap.terms, &[], &text).map_err(|_| domain_error(heap, "the text of a term", args[1]))?;
        let term = heap.instantiate(stored);
        return heap.unify(args[0], term);
    }
    let text = written(heap, args[0], Writer::term)?;
    kind.unify(heap, args[1], &text)
}

/// The text that `write` makes of a ground term.
pub fn written<'h>(heap: &'h mut Heap, term: Term, write: fn(&Writer<'h>, Term) -> String) -> Result<String, Stop> {
    if !variables::of(heap, term)?.is_empty() {
        // SWI-Prolog names a variable by its address, so the text would not repeat.
        return Err(Stop::instantiation());
    }
    let stored = heap.freeze(term)?;
    let size = written_size(heap, stored, heap.fuel().min(MAX_SIZE));
    reserve(heap, size.unwrap_or(MAX_SIZE + 1))?;
    Ok(write(&Writer::new(&heap.terms, &[]), stored))
}

/// `'$unsupported'(What, Term)`.
pub fn refuse(heap: &mut Heap, args: &[Term]) -> Result<bool, Stop> {
    let what = atomic_text(heap, args[0])?;
    Err(unsupported(heap, &what, args[1]))
}
