//! Ordered sets: lists in the standard order with no repeats.

use super::arguments::{Cursor, list, unify_list};
use super::sorting::order;
use super::variables::identical;
use crate::Stop;
use crate::heap::Heap;
use smallvec::SmallVec;
use std::cmp::Ordering;
use std::convert::Infallible;
use tabfuzz_program::{Term, Terms};

/// Which elements a merge keeps: those in the left set alone, in both, or in the right set alone.
#[derive(Clone, Copy)]
pub struct Keep {
    left: bool,
    both: bool,
    right: bool,
}

pub const UNION: Keep = Keep { left: true, both: true, right: true };
pub const INTERSECTION: Keep = Keep { left: false, both: true, right: false };
pub const DIFFERENCE: Keep = Keep { left: true, both: false, right: false };
pub const SYMMETRIC_DIFFERENCE: Keep = Keep { left: true, both: false, right: true };

fn merge<E>(
    mut left: &[Term],
    mut right: &[Term],
    keep: Keep,
    mut compare: impl FnMut(Term, Term) -> Result<Ordering, E>,
) -> Result<Vec<Term>, E> {
    let mut kept = Vec::with_capacity(left.len() + right.len());
    while let (Some(&a), Some(&b)) = (left.first(), right.first()) {
        let order = compare(a, b)?;
        kept.extend(match order {
            Ordering::Less => keep.left.then_some(a),
            Ordering::Equal => keep.both.then_some(a),
            Ordering::Greater => keep.right.then_some(b),
        });
        left = &left[usize::from(order.is_le())..];
        right = &right[usize::from(order.is_ge())..];
    }
    kept.extend(left.iter().filter(|_| keep.left));
    kept.extend(right.iter().filter(|_| keep.right));
    Ok(kept)
}

/// The union of two ground stored ordered sets. `None` unless both are proper lists.
pub fn ord_union(terms: &mut Terms, a: Term, b: Term) -> Option<Term> {
    let ((left, Term::NIL), (right, Term::NIL)) = (terms.unlist(a), terms.unlist(b)) else { return None };
    let Ok(union) = merge(&left, &right, UNION, |a, b| Ok::<_, Infallible>(terms.compare(a, b)));
    Some(if union == left { a } else { terms.list(&union) })
}

pub fn combine(heap: &mut Heap, args: &[Term], keep: Keep) -> Result<bool, Stop> {
    let (left, right) = (list(heap, args[0])?, list(heap, args[1])?);
    let kept = merge(&left, &right, keep, |a, b| order(heap, a, b))?;
    if kept == left { heap.unify(args[2], args[0]) } else { unify_list(heap, args[2], &kept) }
}

/// Searches four items at a time, as SWI-Prolog does, so that the two also agree on a list that is not ordered.
pub fn ord_memberchk(heap: &mut Heap, args: &[Term]) -> Result<bool, Stop> {
    let mut cursor = Cursor::new(args[1]);
    loop {
        let mut block: SmallVec<[Term; 4]> = SmallVec::new();
        while block.len() < 4 {
            let Some(item) = cursor.next_proper(heap)? else { break };
            block.push(item);
        }
        let mut against = |index: usize| block.get(index).map(|&item| order(heap, args[0], item)).transpose();
        let candidate = match against(3)? {
            Some(Ordering::Greater) => continue,
            Some(Ordering::Equal) => 3,
            _ => against(1)?.map_or(0, |order| (order as i8 + 1) as usize),
        };
        return block.get(candidate).map_or(Ok(false), |&item| identical(heap, args[0], item));
    }
}
