//! Measuring, joining, cutting and searching text. Positions count characters.

use super::arguments::{check_size, integer, list, natural, optional, reserve, unify_int, unify_list};
use super::conversions::{Kind, any_text, atomic_text, strict_text};
use super::errors::domain_error;
use crate::Stop;
use crate::heap::Heap;
use tabfuzz_program::{Tag, Term};

/// The library says what to make by an example: `''` or `""`.
fn kind_like(example: Term) -> Kind {
    if example.is(Tag::Str) { Kind::String } else { Kind::Atom }
}

pub fn length(heap: &mut Heap, args: &[Term]) -> Result<bool, Stop> {
    let text = any_text(heap, args[0])?;
    optional(heap, args[1], integer)?;
    unify_int(heap, args[1], text.chars().count() as i64)
}

/// `'$atomic_length'(Text, Length)`, for which a list is not text.
pub fn atomic_length(heap: &mut Heap, args: &[Term]) -> Result<bool, Stop> {
    let text = atomic_text(heap, args[0])?;
    unify_int(heap, args[1], text.chars().count() as i64)
}

/// `string_code/3` with a bound position.
pub fn string_code(heap: &mut Heap, args: &[Term]) -> Result<bool, Stop> {
    let (position, text) = (natural(heap, args[0])? as usize, strict_text(heap, args[1])?);
    let found = position.checked_sub(1).and_then(|index| text.chars().nth(index));
    found.map_or(Ok(false), |character| unify_int(heap, args[2], character as i64))
}

/// `'$concat'(Example, Front, Back, Whole)`, with at least two of the three bound.
pub fn concat(heap: &mut Heap, args: &[Term]) -> Result<bool, Stop> {
    let mut known = |index: usize| optional(heap, args[index], atomic_text);
    let (index, text) = match (known(1)?, known(2)?, known(3)?) {
        (Some(front), Some(back), _) => (3, Some(front + &back)),
        (Some(front), None, Some(whole)) => (2, whole.strip_prefix(&front).map(str::to_owned)),
        (None, Some(back), Some(whole)) => (1, whole.strip_suffix(&back).map(str::to_owned)),
        _ => return Err(Stop::instantiation()),
    };
    text.map_or(Ok(false), |text| kind_like(args[0]).give(heap, args[index], &text))
}

/// `'$slice'(Example, Text, Before, Length, Part)`, for a part that lies within the text.
pub fn slice(heap: &mut Heap, args: &[Term]) -> Result<bool, Stop> {
    let (before, length) = (natural(heap, args[2])? as usize, natural(heap, args[3])? as usize);
    let part: String = atomic_text(heap, args[1])?.chars().skip(before).take(length).collect();
    kind_like(args[0]).give(heap, args[4], &part)
}

/// `'$occurrences'(Text, Part, Positions)`, overlapping ones included.
pub fn occurrences(heap: &mut Heap, args: &[Term]) -> Result<bool, Stop> {
    let (text, part) = (atomic_text(heap, args[0])?, atomic_text(heap, args[1])?);
    heap.spend(text.len() as u64 * (1 + part.len() as u64 / 256))?;
    let starts = text.char_indices().map(|(offset, _)| offset).chain([text.len()]).zip(0..);
    let found = starts.filter(|&(offset, _)| text[offset..].starts_with(&part));
    let positions: Vec<Term> = found.map(|(_, position)| heap.terms.int(position)).collect();
    unify_list(heap, args[2], &positions)
}

fn join(heap: &mut Heap, items: &[Term], separator: &str, whole: Term) -> Result<bool, Stop> {
    let mut text = String::new();
    for (at, &item) in items.iter().enumerate() {
        text.push_str(if at > 0 { separator } else { "" });
        text.push_str(&atomic_text(heap, item)?);
        heap.spend(separator.len() as u64)?;
        check_size(text.len() as u64)?;
    }
    Kind::Atom.unify(heap, whole, &text)
}

fn unify_parts<'a>(
    heap: &mut Heap,
    term: Term,
    kind: Kind,
    parts: impl Iterator<Item = &'a str>,
) -> Result<bool, Stop> {
    let items: Vec<Term> = parts.map(|part| kind.make(heap, part)).collect();
    unify_list(heap, term, &items)
}

/// `atomic_list_concat/2`.
pub fn concat_all(heap: &mut Heap, args: &[Term]) -> Result<bool, Stop> {
    let items = list(heap, args[0])?;
    join(heap, &items, "", args[1])
}

/// `atomic_list_concat/3`, which splits when the list is not all there.
pub fn concat_or_split(heap: &mut Heap, args: &[Term]) -> Result<bool, Stop> {
    let separator = atomic_text(heap, args[1])?;
    let (items, end) = heap.unlist(args[0])?;
    if !items.iter().chain([&end]).any(|part| part.is(Tag::Ref)) {
        let items = list(heap, args[0])?;
        return join(heap, &items, &separator, args[2]);
    }
    let whole = atomic_text(heap, args[2])?;
    if separator.is_empty() {
        return Err(domain_error(heap, "a separator that is not empty", args[1]));
    }
    reserve(heap, whole.len() as u64)?;
    unify_parts(heap, args[0], Kind::Atom, whole.split(&separator))
}

/// Padding is stripped from the whole text and then from each field. Padding that leads a field is skipped before
/// its end is sought, so a run of separators that are also padding counts as one.
pub fn split_string(heap: &mut Heap, args: &[Term]) -> Result<bool, Stop> {
    let text = strict_text(heap, args[0])?;
    let (separators, padding) = (strict_text(heap, args[1])?, strict_text(heap, args[2])?);
    reserve(heap, text.len() as u64)?;
    heap.spend(text.len() as u64 * ((separators.len() + padding.len()) as u64 / 64))?;
    let is_padding = |character| padding.contains(character);
    let mut rest = Some(text.trim_matches(is_padding));
    let fields = std::iter::from_fn(|| {
        let unread = rest?.trim_start_matches(is_padding);
        let split = unread.split_once(|character| separators.contains(character));
        rest = split.map(|(_, after)| after);
        Some(split.map_or(unread, |(field, _)| field).trim_end_matches(is_padding))
    });
    unify_parts(heap, args[3], Kind::String, fields)
}
