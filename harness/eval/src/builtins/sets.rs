//! Ordered sets.

use std::cmp::Ordering;
use tabfuzz_program::{Term, Terms};

/// The union of two ground stored lists in the standard order. `None` unless both are proper lists.
pub fn ord_union(terms: &mut Terms, a: Term, b: Term) -> Option<Term> {
    let ((left, Term::NIL), (right, Term::NIL)) = (terms.unlist(a), terms.unlist(b)) else { return None };
    let mut union = Vec::with_capacity(left.len() + right.len());
    let (mut i, mut j) = (0, 0);
    while i < left.len() && j < right.len() {
        let order = terms.compare(left[i], right[j]);
        union.push(if order == Ordering::Greater { right[j] } else { left[i] });
        i += usize::from(order.is_le());
        j += usize::from(order.is_ge());
    }
    union.extend(left[i..].iter().chain(&right[j..]));
    Some(if union == left { a } else { terms.list(&union) })
}
