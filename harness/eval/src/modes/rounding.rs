//! The one tolerance for floats. It serves only joins that compute them; all other comparisons are exact.

use tabfuzz_program::{Tag, Term, Terms, View};

const ROUNDING: f64 = 1e-9;

/// Whether two ground terms are the same but for the rounding of floats.
#[inline]
pub fn close(terms: &Terms, left: Term, right: Term) -> bool {
    left == right || terms.has_floats() && nearly(terms, left, right)
}

fn nearly(terms: &Terms, left: Term, right: Term) -> bool {
    let near = |a: f64, b: f64| a == b || (a - b).is_finite() && (a - b).abs() <= ROUNDING * a.abs().max(b.abs());
    let is_near = |left, right| match (terms.view(left), terms.view(right)) {
        (View::Float(a), View::Float(b)) => near(a, b),
        (View::Float(a), View::Int(b)) | (View::Int(b), View::Float(a)) => near(a, b as f64),
        _ => false,
    };
    match terms.first_difference(left, right) {
        None => return true,
        Some((left, right)) if !is_near(left, right) => return false,
        Some(_) => {}
    }
    let mut seen = rustc_hash::FxHashSet::default();
    let mut pending = vec![(left, right)];
    while let Some((left, right)) = pending.pop() {
        if left.is_compound() && terms.functor(left) == terms.functor(right) {
            let pairs = terms.args(left).iter().copied().zip(terms.args(right).iter().copied());
            pending.extend(pairs.filter(|&(a, b)| a != b && seen.insert((a, b))));
        } else if !is_near(left, right) {
            return false;
        }
    }
    true
}

/// Whether a join's result holds a float that neither of its arguments does.
pub(super) fn computes_floats(terms: &Terms, result: Term, arguments: [Term; 2]) -> bool {
    if !terms.has_floats() || arguments.contains(&result) {
        return false;
    }
    let (mut seen, mut has_new_float) = (rustc_hash::FxHashSet::default(), false);
    arguments.into_iter().for_each(|argument| terms.walk(argument, |part| seen.insert(part)));
    terms.walk(result, |part| {
        let is_new = seen.insert(part);
        has_new_float |= is_new && part.is(Tag::Float);
        is_new
    });
    has_new_float
}
