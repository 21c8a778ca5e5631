//! The variables of terms, and the tests that depend on them.

use super::arguments::{integer, unify_int, unify_list};
use crate::heap::Heap;
use crate::{Stop, StopReason};
use rustc_hash::FxHashSet;
use tabfuzz_program::{Functor, Tag, Term, sym};

/// `==/2` on dereferenced terms.
#[inline]
pub fn identical(heap: &mut Heap, a: Term, b: Term) -> Result<bool, Stop> {
    Ok(a == b || (a.is(Tag::Heap) || b.is(Tag::Heap)) && heap.compare(a, b)?.is_eq())
}

#[inline]
pub fn unifiable(heap: &mut Heap, a: Term, b: Term) -> Result<bool, Stop> {
    let mark = heap.mark();
    let unified = heap.unify(a, b);
    heap.undo(mark);
    unified
}

/// The variables of a term, left to right.
pub fn of(heap: &mut Heap, term: Term) -> Result<Vec<Term>, Stop> {
    if term.is_ground() { Ok(Vec::new()) } else { unseen(heap, term, &mut FxHashSet::default()) }
}

/// Compounds are marked as seen too, so that a shared or cyclic one is walked once.
fn unseen(heap: &mut Heap, term: Term, seen: &mut FxHashSet<Term>) -> Result<Vec<Term>, Stop> {
    let (mut found, mut pending) = (Vec::new(), vec![term]);
    while let Some(part) = pending.pop() {
        let part = heap.deref(part);
        if part.is_ground() || !seen.insert(part) {
            continue;
        }
        heap.spend(1 + heap.args(part).len() as u64 / 4)?;
        found.extend(part.is(Tag::Ref).then_some(part));
        pending.extend(heap.args(part).iter().rev());
    }
    Ok(found)
}

/// `term_variables(Term, Variables, Tail)`.
pub fn term_variables(heap: &mut Heap, args: &[Term]) -> Result<bool, Stop> {
    let variables = of(heap, args[0])?;
    let list = heap.list_with_tail(&variables, args[2]);
    heap.unify(args[1], list)
}

/// `'$free_variables'(Bound, Quantified, Goal, Free)`: `Goal` is `Quantified` without its `Var^` and `Module:`
/// prefixes, and `Free` lists its variables that are in neither `Bound` nor a `Var`.
pub fn free_variables(heap: &mut Heap, args: &[Term]) -> Result<bool, Stop> {
    let (mut seen, mut goal) = (FxHashSet::default(), args[1]);
    unseen(heap, args[0], &mut seen)?;
    while let Some(Functor { name: sym::CARET | sym::COLON, arity: 2 }) = heap.functor(goal) {
        heap.spend(1)?;
        unseen(heap, heap.arg(goal, 0), &mut seen)?;
        goal = heap.arg(goal, 1);
    }
    let free = unseen(heap, goal, &mut seen)?;
    Ok(heap.unify(args[2], goal)? && unify_list(heap, args[3], &free)?)
}

pub fn copy_term(heap: &mut Heap, args: &[Term]) -> Result<bool, Stop> {
    let stored = heap.freeze(args[0])?;
    let copy = heap.instantiate(stored);
    heap.unify(args[1], copy)
}

pub fn numbervars(heap: &mut Heap, args: &[Term]) -> Result<bool, Stop> {
    let (mut next, name) = (integer(heap, args[1])?, heap.terms.sym("$VAR"));
    for variable in of(heap, args[0])? {
        let number = heap.terms.int(next);
        let numbered = heap.compound(name, &[number]);
        heap.bind(variable, numbered);
        next = next
            .checked_add(1)
            .ok_or_else(|| Stop::error("representation error: a variable's number must fit in 64 bits"))?;
    }
    unify_int(heap, args[2], next)
}

pub fn dif(heap: &mut Heap, args: &[Term]) -> Result<bool, Stop> {
    if identical(heap, args[0], args[1])? {
        return Ok(false);
    }
    if unifiable(heap, args[0], args[1])? {
        let reason = "instantiation error: dif/2 would have to wait for its arguments; call it after they are bound";
        return Err(StopReason::WouldWait(reason.into()).into());
    }
    Ok(true)
}

pub fn subsumes_term(heap: &mut Heap, args: &[Term]) -> Result<bool, Stop> {
    let (specific, mark) = (of(heap, args[1])?, heap.mark());
    let unified = heap.unify(args[0], args[1]);
    let left: FxHashSet<Term> = specific.iter().map(|&var| heap.deref(var)).filter(|var| var.is(Tag::Ref)).collect();
    heap.undo(mark);
    Ok(unified? && left.len() == specific.len())
}

pub fn unify_with_occurs_check(heap: &mut Heap, args: &[Term]) -> Result<bool, Stop> {
    let mut pending = vec![(args[0], args[1], 0)];
    while let Some((a, b, depth)) = pending.pop() {
        let (a, b) = (heap.deref(a), heap.deref(b));
        if a != b && a.is(Tag::Heap) && b.is(Tag::Heap) && heap.functor(a) == heap.functor(b) {
            heap.spend(heap.args(a).len() as u64)?;
            if depth > heap.size() {
                return Err(Stop::cyclic());
            }
            pending.extend(heap.args(a).iter().zip(heap.args(b)).map(|(&a, &b)| (a, b, depth + 1)));
            continue;
        }
        let (variable, value) = if a.is(Tag::Ref) { (a, b) } else { (b, a) };
        let occurs = variable.is(Tag::Ref) && value.is(Tag::Heap) && of(heap, value)?.contains(&variable);
        if occurs || !heap.unify(a, b)? {
            return Ok(false);
        }
    }
    Ok(true)
}
