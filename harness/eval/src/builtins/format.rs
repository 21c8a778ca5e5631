//! `format/2,3`. Text for a stream is made too, so that a wrong argument is an error, and is then dropped.

use super::arguments::{character, check_size, integer, natural, reserve, uncons};
use super::conversions::{Items, Kind, any_text, atomic_text, strict_text, written};
use super::errors::{domain_error, type_error, unsupported, written_size};
use super::integers::any_integer;
use crate::Stop;
use crate::arith::{self, Number};
use crate::heap::Heap;
use num_bigint::BigInt;
use std::iter::{Peekable, repeat_n};
use std::str::Chars;
use std::vec::IntoIter;
use tabfuzz_program::{Tag, Term, View, Writer};

const DEFAULT_DECIMALS: usize = 6;
const DEFAULT_COLUMN_WIDTH: usize = 8;
const MOST_DECIMALS: usize = 1000;

struct Formatter<'a> {
    heap: &'a mut Heap,
    arguments: IntoIter<Term>,
    /// Nobody will read the text, so terms are not written out.
    is_dropped: bool,
    out: String,
    /// Where in `out` the last column stop is.
    column_start: usize,
    /// The `~t` since then: where each is in `out`, and what it fills with.
    fills: Vec<(usize, char)>,
}

/// `format(Format, Arguments)`.
pub fn to_stream(heap: &mut Heap, args: &[Term]) -> Result<bool, Stop> {
    text(heap, args[0], args[1], true).map(|_| true)
}

/// `format(Sink, Format, Arguments)`.
pub fn to_sink(heap: &mut Heap, args: &[Term]) -> Result<bool, Stop> {
    let Some(sink) = heap.functor(args[0]) else { return Err(type_error(heap, "a stream", args[0])) };
    if sink.arity == 0 {
        return to_stream(heap, &args[1..]);
    }
    let (text, result) = (text(heap, args[1], args[2], false)?, heap.arg(args[0], 0));
    let items = match (heap.terms.text(sink.name), sink.arity) {
        ("atom", 1) => return Kind::Atom.unify(heap, result, &text),
        ("string", 1) => return Kind::String.unify(heap, result, &text),
        ("codes", 1 | 2) => Items::Codes,
        ("chars", 1 | 2) => Items::Chars,
        _ => return Err(domain_error(heap, "atom(A), string(S), codes(L) or chars(L)", args[0])),
    };
    reserve(heap, text.len() as u64)?;
    let items: Vec<Term> = text.chars().map(|character| items.make(heap, character)).collect();
    let tail = if sink.arity == 2 { heap.arg(args[0], 1) } else { Term::NIL };
    let list = heap.list_with_tail(&items, tail);
    heap.unify(result, list)
}

fn text(heap: &mut Heap, format: Term, arguments: Term, is_dropped: bool) -> Result<String, Stop> {
    let format = strict_text(heap, format)?;
    let arguments = match heap.unlist(arguments)? {
        (items, Term::NIL) => items,
        _ => vec![arguments],
    };
    let arguments = arguments.into_iter();
    let mut formatter =
        Formatter { heap, arguments, is_dropped, out: String::new(), column_start: 0, fills: Vec::new() };
    let mut letters = format.chars().peekable();
    while let Some(letter) = letters.next() {
        if letter == '~' { formatter.directive(&mut letters)? } else { formatter.out.push(letter) }
    }
    if formatter.arguments.next().is_some() {
        return Err(Stop::error("format error: too many arguments"));
    }
    Ok(formatter.out)
}

impl Formatter<'_> {
    fn argument(&mut self) -> Result<Term, Stop> {
        self.arguments.next().ok_or_else(|| Stop::error("format error: too few arguments"))
    }

    /// The number, `*` or `` `c `` between `~` and a directive's letter.
    fn count(&mut self, letters: &mut Peekable<Chars>) -> Result<Option<usize>, Stop> {
        let mut count = None;
        if letters.next_if_eq(&'*').is_some() {
            let argument = self.argument()?;
            count = Some(natural(self.heap, argument)? as u64);
        } else if letters.next_if_eq(&'`').is_some() {
            return Ok(letters.next().map(|fill| fill as usize));
        }
        while let Some(digit) = letters.next_if(char::is_ascii_digit).and_then(|digit| digit.to_digit(10)) {
            count = Some(count.unwrap_or(0).saturating_mul(10).saturating_add(digit.into()));
        }
        count.map(|count| reserve(self.heap, count)).transpose()
    }

    fn directive(&mut self, letters: &mut Peekable<Chars>) -> Result<(), Stop> {
        let count = self.count(letters)?;
        match letters.next().ok_or_else(|| Stop::error("format error: the text ends in `~`"))? {
            '~' => self.out.push('~'),
            'n' => self.out.extend(repeat_n('\n', count.unwrap_or(1))),
            'N' if self.column_at(self.out.len()) == 0 => {}
            'N' => self.out.push('\n'),
            't' => self.fills.push((self.out.len(), count.and_then(|code| char::from_u32(code as u32)).unwrap_or(' '))),
            '|' => self.column_stop(count.unwrap_or(0)),
            '+' => {
                let start = self.column_at(self.column_start.max(self.line_start(self.out.len())));
                self.column_stop(start + count.unwrap_or(DEFAULT_COLUMN_WIDTH));
            }
            'i' => _ = self.argument()?,
            letter => {
                let argument = self.argument()?;
                let text = self.converted(letter, count, argument)?;
                self.out.push_str(&text);
            }
        }
        check_size(self.out.len() as u64).map(drop)
    }

    fn converted(&mut self, letter: char, count: Option<usize>, argument: Term) -> Result<String, Stop> {
        let heap = &mut *self.heap;
        match letter {
            'w' | 'p' | 'q' | 'k' if self.is_dropped => Ok(String::new()),
            'w' => written(heap, argument, Writer::unquoted),
            'p' | 'q' => written(heap, argument, Writer::term),
            'a' if argument == Term::NIL => Ok("[]".into()),
            'a' => atomic_text(heap, argument),
            's' if argument.is(Tag::Str) || argument == Term::NIL || uncons(heap, argument).is_some() => {
                any_text(heap, argument)
            }
            's' => Err(type_error(heap, "a string or a list of codes", argument)),
            'c' => {
                integer(heap, argument)?;
                Ok(repeat_n(character(heap, argument)?, count.unwrap_or(1)).collect())
            }
            'd' | 'D' => Ok(decimal(&whole(heap, argument)?, count.unwrap_or(0), letter == 'D')),
            'r' | 'R' => {
                let radix = count.filter(|radix| (2..=36).contains(radix));
                let radix = radix.ok_or_else(|| Stop::error("format error: ~r needs a radix from 2 to 36"))?;
                let digits = whole(heap, argument)?.to_str_radix(radix as u32);
                Ok(if letter == 'R' { digits.to_uppercase() } else { digits })
            }
            'f' | 'e' | 'g' if self.is_dropped => arith::evaluate(heap, argument, 0).map(|_| String::new()),
            'f' | 'e' if count.is_none_or(|decimals| decimals <= MOST_DECIMALS) => {
                let (number, decimals) = (arith::evaluate(heap, argument, 0)?, count.unwrap_or(DEFAULT_DECIMALS));
                match (letter, number) {
                    ('e', _) => Ok(scientific(number.as_float(), decimals)),
                    (_, Number::Float(value)) => Ok(format!("{value:.decimals$}")),
                    _ => {
                        let term = number.to_term(&mut heap.terms);
                        Ok(decimal(&(whole(heap, term)? * BigInt::from(10).pow(decimals as u32)), decimals, false))
                    }
                }
            }
            _ => {
                let directive = heap.terms.atom(&format!("~{letter}"));
                Err(unsupported(heap, "the format directive", directive))
            }
        }
    }

    fn line_start(&self, at: usize) -> usize {
        self.out[..at].rfind('\n').map_or(0, |newline| newline + 1)
    }

    fn column_at(&self, at: usize) -> usize {
        self.out[self.line_start(at)..at].chars().count()
    }

    /// Shares the room up to `column` among the fills. The last ones get what does not divide.
    fn column_stop(&mut self, column: usize) {
        let room = column.saturating_sub(self.column_at(self.out.len()));
        let mut fills = std::mem::take(&mut self.fills);
        fills.extend(fills.is_empty().then_some((self.out.len(), ' ')));
        for (from_end, &(at, fill)) in fills.iter().rev().enumerate() {
            let width = room / fills.len() + usize::from(from_end < room % fills.len());
            self.out.insert_str(at, &repeat_n(fill, width).collect::<String>());
        }
        self.column_start = self.out.len();
    }
}

fn whole(heap: &mut Heap, term: Term) -> Result<BigInt, Stop> {
    if let Number::Int(value) = any_integer(heap, term)? {
        return Ok(value.into());
    }
    heap.spend(written_size(heap, term, u64::MAX).unwrap_or(0))?;
    match heap.terms.view(term) {
        View::Big(value) => Ok(value.clone()),
        _ => Err(type_error(heap, "an integer", term)),
    }
}

/// `value` with a point before its last `decimals` digits.
fn decimal(value: &BigInt, decimals: usize, is_grouped: bool) -> String {
    let digits = value.magnitude().to_string();
    let digits = "0".repeat((decimals + 1).saturating_sub(digits.len())) + &digits;
    let (before, after) = digits.split_at(digits.len() - decimals);
    let mut text = String::from(if *value < BigInt::ZERO { "-" } else { "" });
    for (position, digit) in before.char_indices() {
        text.extend((is_grouped && position > 0 && (before.len() - position) % 3 == 0).then_some(','));
        text.push(digit);
    }
    if after.is_empty() { text } else { format!("{text}.{after}") }
}

/// As C's `%e`, whose exponent has a sign and at least two digits.
fn scientific(value: f64, decimals: usize) -> String {
    let text = format!("{value:.decimals$e}");
    let Some((mantissa, exponent)) = text.split_once('e') else { return text };
    format!("{mantissa}e{:+03}", exponent.parse::<i32>().unwrap_or(0))
}
