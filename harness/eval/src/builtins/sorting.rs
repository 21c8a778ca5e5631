//! Comparing and sorting in the standard order of terms.

use super::arguments::{integer, is_compound, list, natural, uncons, unify_list};
use super::errors::{domain_error, type_error};
use super::variables::identical;
use crate::Stop;
use crate::heap::Heap;
use smallvec::SmallVec;
use std::cmp::Ordering;
use tabfuzz_program::{Functor, Tag, Term, sym};

#[inline]
pub fn order(heap: &mut Heap, a: Term, b: Term) -> Result<Ordering, Stop> {
    if a.is_ground() && b.is_ground() { Ok(heap.terms.compare(a, b)) } else { heap.compare(a, b) }
}

pub fn compare(heap: &mut Heap, args: &[Term]) -> Result<bool, Stop> {
    let names = [sym::LESS, sym::UNIFY, sym::GREATER].map(Term::atom);
    if !args[0].is(Tag::Ref) && !names.contains(&args[0]) {
        return Err(domain_error(heap, "<, = or >", args[0]));
    }
    let order = order(heap, args[1], args[2])?;
    heap.unify(args[0], names[(order as i8 + 1) as usize])
}

/// `max_member/2` and `min_member/2`.
pub fn extreme_member(heap: &mut Heap, args: &[Term], wanted: Ordering) -> Result<bool, Stop> {
    let items = list(heap, args[1])?;
    let Some(mut best) = items.first().copied() else { return Ok(false) };
    for item in items {
        if order(heap, item, best)? == wanted {
            best = item;
        }
    }
    heap.unify(args[0], best)
}

#[derive(Clone, Copy)]
struct Direction {
    descending: bool,
    unique: bool,
}

const AS_SET: Direction = Direction { descending: false, unique: true };
const AS_BAG: Direction = Direction { descending: false, unique: false };

type Rows<T> = SmallVec<[(Term, T); FEW]>;

/// Up to this many rows are sorted in place.
const FEW: usize = 12;

/// A stable sort on the keys. The standard library's sorts cannot be left when a comparison stops.
fn sort_keyed<T: Copy>(heap: &mut Heap, mut rows: Rows<T>, direction: Direction) -> Result<SmallVec<[T; FEW]>, Stop> {
    let out_of_order = if direction.descending { Ordering::Less } else { Ordering::Greater };
    heap.spend(rows.len() as u64 / 2)?;
    for run in rows.chunks_mut(FEW) {
        for next in 1..run.len() {
            let mut at = next;
            while at > 0 && order(heap, run[at - 1].0, run[at].0)? == out_of_order {
                run.swap(at - 1, at);
                at -= 1;
            }
        }
    }
    let (mut merged, mut width) = (Rows::with_capacity(rows.len()), FEW);
    while width < rows.len() {
        heap.spend(rows.len() as u64 / 4)?;
        for run in rows.chunks(2 * width) {
            let (mut left, mut right) = run.split_at(width.min(run.len()));
            while let (Some(a), Some(b)) = (left.first(), right.first()) {
                let side = if order(heap, a.0, b.0)? == out_of_order { &mut right } else { &mut left };
                merged.extend(side.split_off_first().copied());
            }
            merged.extend_from_slice(left);
            merged.extend_from_slice(right);
        }
        std::mem::swap(&mut rows, &mut merged);
        merged.clear();
        width *= 2;
    }
    let mut sorted = SmallVec::with_capacity(rows.len());
    for (at, &(key, value)) in rows.iter().enumerate() {
        if !(direction.unique && at > 0 && identical(heap, rows[at - 1].0, key)?) {
            sorted.push(value);
        }
    }
    Ok(sorted)
}

fn sort_by(
    heap: &mut Heap,
    args: &[Term],
    direction: Direction,
    key: impl Fn(&mut Heap, Term) -> Result<Term, Stop>,
) -> Result<bool, Stop> {
    let mut rows = Rows::new();
    for item in list(heap, args[0])? {
        rows.push((key(heap, item)?, item));
    }
    let sorted = sort_keyed(heap, rows, direction)?;
    unify_list(heap, args[1], &sorted)
}

pub fn sort(heap: &mut Heap, args: &[Term]) -> Result<bool, Stop> {
    sort_by(heap, args, AS_SET, |_, item| Ok(item))
}

pub fn msort(heap: &mut Heap, args: &[Term]) -> Result<bool, Stop> {
    sort_by(heap, args, AS_BAG, |_, item| Ok(item))
}

pub fn keysort(heap: &mut Heap, args: &[Term]) -> Result<bool, Stop> {
    sort_by(heap, args, AS_BAG, |heap, item| match heap.functor(item) {
        Some(Functor { name: sym::MINUS, arity: 2 }) => Ok(heap.arg(item, 0)),
        _ => Err(type_error(heap, "a pair Key-Value", item)),
    })
}

/// `sort(Key, Order, List, Sorted)`, where `Key` is 0, an argument's position, or a list of positions.
pub fn sort_on_key(heap: &mut Heap, args: &[Term]) -> Result<bool, Stop> {
    let path = match uncons(heap, args[0]) {
        Some(_) => list(heap, args[0])?,
        None if natural(heap, args[0])? == 0 => Vec::new(),
        None => vec![args[0]],
    };
    let direction = match args[1].as_atom() {
        Some(sym::TERM_LESS | sym::LESS) => AS_SET,
        Some(sym::TERM_AT_MOST | sym::AT_MOST) => AS_BAG,
        Some(sym::TERM_GREATER | sym::GREATER) => Direction { descending: true, ..AS_SET },
        Some(sym::TERM_AT_LEAST | sym::AT_LEAST) => Direction { descending: true, ..AS_BAG },
        _ => return Err(type_error(heap, "@<, @=<, @> or @>=", args[1])),
    };
    sort_by(heap, &args[2..], direction, |heap, item| {
        path.iter().try_fold(item, |part, &position| match integer(heap, position)? {
            _ if !is_compound(part) => Err(type_error(heap, "a compound term", part)),
            at @ 1.. if at as usize <= heap.args(part).len() => Ok(heap.arg(part, at as usize - 1)),
            at => Err(domain_error(heap, &format!("a term with an argument {at}"), part)),
        })
    })
}

pub fn list_to_set(heap: &mut Heap, args: &[Term]) -> Result<bool, Stop> {
    let items = list(heap, args[0])?;
    let mut firsts = sort_keyed(heap, items.iter().copied().zip(0..).collect(), AS_SET)?;
    firsts.sort_unstable();
    let set: Vec<Term> = firsts.into_iter().map(|at: usize| items[at]).collect();
    unify_list(heap, args[1], &set)
}
