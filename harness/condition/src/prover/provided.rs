//! The types that built-in and library predicates are known to give. Of any other, nothing is assumed.

use super::inference::Types;
use super::range::{Kinds, Range};
use super::types::Type;
use tabfuzz_program::{Functor, Terms, sym};

/// The type of the sum of a list.
pub(super) fn sum_of(terms: &Terms, list: &Type) -> Type {
    Type::Number(list.item().evaluated(terms).total())
}

/// The type of `min_list/2` or `max_list/2`, which do not evaluate an only item.
pub(super) fn extreme_of(list: &Type) -> Type {
    match list.item() {
        item @ (Type::Number(_) | Type::Never) => item,
        other => other.blurred(),
    }
}

/// What is known of the arguments once a call has succeeded.
pub(super) fn provided(terms: &Terms, name: &str, entry: &[Type]) -> Types {
    let mut exit: Types = entry.into();
    let item = |index: usize| entry[index].item();
    let is_list = |index: usize| entry[index].as_list().is_some();
    let int = |index: usize| entry[index].number().map_or(Range::INT, |range| range.meet(Range::INT));
    let arithmetic = |name, a, b| Type::Number(Range::apply(name, &[a, b]));
    let counted = || Range { low: int(0).low, high: entry[1].evaluated(terms).extent().1, ..Range::INT }.tidied();
    let pair = Functor::new(sym::MINUS, 2);
    let mut learn = |position: usize, known: Type| exit[position] = known.meet(&exit[position]);
    match (name, entry.len()) {
        ("length" | "proper_length" | "atom_length" | "string_length" | "char_code", 2) => {
            learn(1, Type::Number(Range::COUNT));
        }
        ("succ", 2) => {
            learn(0, arithmetic("-", int(1), Range::int(1)).meet(&Type::Number(Range::NATURAL)));
            learn(1, arithmetic("+", int(0).meet(Range::NATURAL), Range::int(1)));
        }
        ("plus", 3) if entry[0].is_int() && entry[1].is_int() => learn(2, arithmetic("+", int(0), int(1))),
        ("between", 3) => learn(2, Type::Number(counted())),
        ("numlist", 3) => learn(2, Type::list(Type::Number(counted()), true)),
        ("integer", 1) => learn(0, Type::Number(Range::INT)),
        ("number", 1) => learn(0, Type::Number(Range::ANY)),
        ("float", 1) => learn(0, Type::Number(Range { kinds: Kinds::all() - Kinds::INT, ..Range::ANY }.tidied())),
        ("atom", 1) => learn(0, Type::Atom(None)),
        ("atomic" | "ground" | "string", 1) => learn(0, Type::Ground),
        ("atom_codes" | "string_codes", 2) if entry[0].is_ground() => {
            learn(1, Type::list(Type::Number(Range::COUNT), false));
        }
        ("atom_concat", 3) if entry[2] == Type::Any => learn(2, Type::Ground),
        ("copy_term", 2) => learn(1, entry[0].clone()),
        ("compare", 3) => learn(0, Type::Atom(None)),
        ("\\==" | "\\=" | "dif", 2) => {
            for (one, other) in [(0, 1), (1, 0)] {
                if let Some(atom) = entry[other].only_term() {
                    learn(one, entry[one].without(atom));
                }
            }
        }
        ("member" | "memberchk" | "max_member" | "min_member", 2) => learn(0, item(1)),
        ("nth0" | "nth1", 3) => {
            learn(0, Type::Number(Range::COUNT));
            learn(2, item(1));
        }
        ("arg", 3) => match &entry[1] {
            Type::Compound(_, parts) => {
                let is_chosen = |index: usize| (int(0).low..=int(0).high).contains(&((index + 1) as f64));
                let chosen = parts.iter().enumerate().filter(|(index, _)| is_chosen(*index));
                learn(2, chosen.fold(Type::Never, |known, (_, part)| known.join(part)));
            }
            other => learn(2, other.blurred()),
        },
        ("last", 2) => learn(1, item(0)),
        ("select" | "selectchk", 3) if is_list(1) => {
            learn(0, item(1));
            learn(2, Type::list(item(1), entry[1].is_set()));
        }
        ("max_list" | "min_list", 2) => learn(1, extreme_of(&entry[0])),
        ("sum_list" | "sumlist", 2) => learn(1, sum_of(terms, &entry[0])),
        ("reverse" | "msort" | "keysort" | "permutation" | "list_to_set", 2) => learn(1, Type::list(item(0), false)),
        ("sort" | "list_to_ord_set", 2) => learn(1, Type::list(item(0), item(0).is_ground())),
        ("sort", 4) => learn(3, Type::list(item(2), false)),
        ("predsort", 3) => learn(2, Type::list(item(1), false)),
        ("pairs_keys", 2) if is_list(0) => learn(1, Type::list(item(0).part(pair, 0), false)),
        ("pairs_values", 2) if is_list(0) => learn(1, Type::list(item(0).part(pair, 1), false)),
        ("append" | "union", 3) if is_list(1) => learn(2, Type::list(item(0).join(&item(1)), false)),
        ("append", 3) if is_list(2) => (0..2).for_each(|position| learn(position, Type::list(item(2), false))),
        ("append", 2) if is_list(0) => learn(1, Type::list(item(0).item(), false)),
        ("ord_union", 2) if item(0).is_set() => learn(1, Type::list(item(0).item(), true)),
        ("ord_union" | "ord_intersection", 3) if entry[0].is_set() && entry[1].is_set() => {
            learn(2, Type::list(item(0).join(&item(1)), true));
        }
        ("ord_add_element", 3) if entry[0].is_set() && entry[1].is_ground() => {
            learn(2, Type::list(item(0).join(&entry[1]), true));
        }
        ("ord_subtract" | "ord_del_element" | "subtract" | "delete" | "intersection", 3) if is_list(0) => {
            learn(2, Type::list(item(0), entry[0].is_set()));
        }
        ("include" | "exclude", 3) if is_list(1) => learn(2, Type::list(item(1), entry[1].is_set())),
        _ => {}
    }
    exit
}
