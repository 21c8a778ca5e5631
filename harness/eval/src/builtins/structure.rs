//! Taking compounds apart and making them.

use super::arguments::{is_compound, list, natural, new_variables, uncons, unify_int, unify_list};
use super::errors::{domain_error, type_error, unsupported};
use crate::Stop;
use crate::heap::Heap;
use tabfuzz_program::{Tag, Term};

/// An atomic term is its own name.
fn name_of(heap: &Heap, term: Term) -> Term {
    heap.functor(term).map_or(term, |functor| Term::atom(functor.name))
}

fn arguments_of(heap: &mut Heap, term: Term) -> Result<Vec<Term>, Stop> {
    heap.spend(heap.args(term).len() as u64)?;
    Ok(heap.args(term).to_vec())
}

fn unify_made(heap: &mut Heap, term: Term, name: Term, arguments: &[Term]) -> Result<bool, Stop> {
    let made = match name.as_atom() {
        Some(name) => heap.compound(name, arguments),
        None if !arguments.is_empty() => return Err(type_error(heap, "an atom", name)),
        None if name.is(Tag::Ref) || is_compound(name) => return Err(type_error(heap, "an atomic term", name)),
        None => name,
    };
    heap.unify(term, made)
}

pub fn functor(heap: &mut Heap, args: &[Term]) -> Result<bool, Stop> {
    if !args[0].is(Tag::Ref) {
        let (name, arity) = (name_of(heap, args[0]), heap.args(args[0]).len());
        return Ok(heap.unify(args[1], name)? && unify_int(heap, args[2], arity as i64)?);
    }
    let arity = natural(heap, args[2])?;
    let arguments = new_variables(heap, arity)?;
    unify_made(heap, args[0], args[1], &arguments)
}

pub fn univ(heap: &mut Heap, args: &[Term]) -> Result<bool, Stop> {
    if args[0].is(Tag::Ref) {
        return match list(heap, args[1])?.split_first() {
            Some((&name, arguments)) => unify_made(heap, args[0], name, arguments),
            None => Err(domain_error(heap, "a list that is not empty", args[1])),
        };
    }
    if !args[1].is(Tag::Ref) && args[1] != Term::NIL && uncons(heap, args[1]).is_none() {
        return Err(type_error(heap, "a list", args[1]));
    }
    let mut items = arguments_of(heap, args[0])?;
    items.insert(0, name_of(heap, args[0]));
    unify_list(heap, args[1], &items)
}

/// Checks the arguments of `compound_name_arity/3` and its kin, whose third says `empty` for no arguments.
fn check_compound(heap: &mut Heap, args: &[Term], empty: Term) -> Result<(), Stop> {
    match args[0].is(Tag::Ref) {
        true if args[2] == empty => Err(unsupported(heap, "a compound with no arguments and the name", args[1])),
        false if !is_compound(args[0]) => Err(type_error(heap, "a compound term", args[0])),
        _ => Ok(()),
    }
}

pub fn compound_name_arity(heap: &mut Heap, args: &[Term]) -> Result<bool, Stop> {
    check_compound(heap, args, Term::small(0))?;
    functor(heap, args)
}

pub fn compound_name_arguments(heap: &mut Heap, args: &[Term]) -> Result<bool, Stop> {
    check_compound(heap, args, Term::NIL)?;
    let items = heap.list_with_tail(&args[1..2], args[2]);
    univ(heap, &[args[0], items])
}

/// `arg/3` with a bound position.
pub fn arg(heap: &mut Heap, args: &[Term]) -> Result<bool, Stop> {
    if !is_compound(args[1]) {
        return Err(type_error(heap, "a compound term", args[1]));
    }
    let position = natural(heap, args[0])? as usize;
    Ok((1..=heap.args(args[1]).len()).contains(&position) && heap.unify(args[2], heap.arg(args[1], position - 1))?)
}
