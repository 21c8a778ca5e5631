//! The deterministic built-in predicates, with SWI-Prolog's meaning. Those that backtrack or call a closure are in
//! [`library`](crate::library), which alone may call the names that start with `$`.

mod arguments;
mod assoc;
mod characters;
mod constraints;
mod conversions;
mod errors;
mod format;
mod integers;
mod lists;
mod memory;
mod protected;
mod sets;
mod sorting;
mod structure;
mod substrings;
mod text;
mod variables;

use crate::Stop;
use crate::arith::Number;
use crate::form::Comparison;
use crate::heap::Heap;
use arguments::{is_compound, skip_list};
use conversions::{Items, Kind};
use std::cmp::Ordering::{Greater, Less};
use tabfuzz_program::{Tag, Term, sym};

pub(crate) use arguments::uncons;
pub use protected::is_protected;
pub use sets::ord_union;

/// Takes dereferenced runtime terms. After `false` the caller undoes the bindings.
pub type Builtin = fn(&mut Heap, &[Term]) -> Result<bool, Stop>;

/// The usual calls of a library predicate. `None`, with nothing bound, leaves a call to its clauses.
pub(crate) type Partial = fn(&mut Heap, &[Term]) -> Result<Option<bool>, Stop>;

pub(crate) fn partial(name: &str, arity: usize) -> Option<Partial> {
    Some(match (name, arity) {
        ("append", 3) => lists::append_to_proper,
        ("length", 2) => lists::length_of_proper,
        ("nth0", 3) => |heap, args| lists::known_item(heap, 0, args),
        ("nth1", 3) => |heap, args| lists::known_item(heap, 1, args),
        ("arg", 3) => |heap, args| (!args[0].is(Tag::Ref)).then(|| structure::arg(heap, args)).transpose(),
        ("sub_atom", 5) => substrings::at_known_place,
        ("get_assoc", 3) => assoc::get,
        ("put_assoc", 4) => assoc::put,
        _ => return None,
    })
}

/// Whether the built-ins of this name bind nothing.
pub(crate) fn only_tests(name: &str) -> bool {
    let compares = matches!(name, "==" | "\\==" | "\\=" | "@<" | "@>" | "@=<" | "@>=");
    compares || matches!(name, "var" | "nonvar" | "atom" | "integer" | "number" | "atomic" | "compound" | "is_list")
}

macro_rules! builtins {
    ($($name:literal / $arity:literal => $body:expr,)*) => {
        /// The name and arity of everything that [`lookup`] finds.
        pub const ALL: &[(&str, usize)] = &[$(($name, $arity)),*];

        pub fn lookup(name: &str, arity: usize) -> Option<Builtin> {
            Some(match (name, arity) {
                $(($name, $arity) => $body,)*
                _ => return None,
            })
        }
    };
}

builtins! {
    "var"/1 => |_, args| Ok(args[0].is(Tag::Ref)),
    "nonvar"/1 => |_, args| Ok(!args[0].is(Tag::Ref)),
    "atom"/1 => |_, args| Ok(is_atom(args[0])),
    "string"/1 => |_, args| Ok(args[0].is(Tag::Str)),
    "integer"/1 => |_, args| Ok(args[0].is(Tag::Int) || args[0].is(Tag::Wide)),
    "rational"/1 => |_, args| Ok(args[0].is(Tag::Int) || args[0].is(Tag::Wide)),
    "float"/1 => |_, args| Ok(args[0].is(Tag::Float)),
    "number"/1 => |heap, args| Ok(Number::from_term(&heap.terms, args[0]).is_some()),
    "atomic"/1 => |_, args| Ok(!args[0].is(Tag::Ref) && !is_compound(args[0])),
    "compound"/1 => |_, args| Ok(is_compound(args[0])),
    "callable"/1 => |_, args| Ok(is_atom(args[0]) || is_compound(args[0])),
    "is_list"/1 => |heap, args| Ok(skip_list(heap, args[0])?.1 == Term::NIL),
    "ground"/1 => |heap, args| Ok(variables::of(heap, args[0])?.is_empty()),

    "=="/2 => |heap, args| variables::identical(heap, args[0], args[1]),
    "\\=="/2 => |heap, args| Ok(!variables::identical(heap, args[0], args[1])?),
    "\\="/2 => |heap, args| Ok(!variables::unifiable(heap, args[0], args[1])?),
    "@<"/2 => |heap, args| Ok(sorting::order(heap, args[0], args[1])?.is_lt()),
    "@>"/2 => |heap, args| Ok(sorting::order(heap, args[0], args[1])?.is_gt()),
    "@=<"/2 => |heap, args| Ok(sorting::order(heap, args[0], args[1])?.is_le()),
    "@>="/2 => |heap, args| Ok(sorting::order(heap, args[0], args[1])?.is_ge()),
    "=@="/2 => |heap, args| Ok(heap.freeze(args[0])? == heap.freeze(args[1])?),
    "\\=@="/2 => |heap, args| Ok(heap.freeze(args[0])? != heap.freeze(args[1])?),
    "compare"/3 => sorting::compare,
    "dif"/2 => variables::dif,
    "subsumes_term"/2 => variables::subsumes_term,
    "unify_with_occurs_check"/2 => variables::unify_with_occurs_check,

    "functor"/3 => structure::functor,
    "=.."/2 => structure::univ,
    "compound_name_arity"/3 => structure::compound_name_arity,
    "compound_name_arguments"/3 => structure::compound_name_arguments,
    "$arg"/3 => structure::arg,
    "copy_term"/2 => variables::copy_term,
    "term_variables"/2 => |heap, args| variables::term_variables(heap, &[args[0], args[1], Term::NIL]),
    "term_variables"/3 => variables::term_variables,
    "numbervars"/3 => variables::numbervars,
    "$free_variables"/4 => variables::free_variables,

    "succ"/2 => integers::succ,
    "plus"/3 => integers::plus,
    "numlist"/3 => integers::numlist,
    "$bounds"/4 => integers::bounds,

    "#="/2 => |heap, args| constraints::compare(heap, args, "#=", Comparison::Equal),
    "#\\="/2 => |heap, args| constraints::compare(heap, args, "#\\=", Comparison::NotEqual),
    "#<"/2 => |heap, args| constraints::compare(heap, args, "#<", Comparison::Less),
    "#>"/2 => |heap, args| constraints::compare(heap, args, "#>", Comparison::Greater),
    "#=<"/2 => |heap, args| constraints::compare(heap, args, "#=<", Comparison::AtMost),
    "#>="/2 => |heap, args| constraints::compare(heap, args, "#>=", Comparison::AtLeast),
    "$known"/2 => constraints::known,

    "$memory"/2 => memory::new,
    "$count"/2 => memory::count,
    "$is_new"/2 => memory::is_new,

    "$length"/4 => lists::length,
    "$item"/4 => lists::item,
    "$reverse"/2 => lists::reverse,
    "$skip_list"/3 => lists::skip,
    "$proper_list"/1 => |heap, args| arguments::list(heap, args[0]).map(|_| true),
    "memberchk"/2 => lists::memberchk,
    "flatten"/2 => lists::flatten,
    "sum_list"/2 => lists::sum_list,
    "sumlist"/2 => lists::sum_list,
    "max_list"/2 => |heap, args| lists::extreme_number(heap, args, sym::MAX),
    "min_list"/2 => |heap, args| lists::extreme_number(heap, args, sym::MIN),

    "max_member"/2 => |heap, args| sorting::extreme_member(heap, args, Greater),
    "min_member"/2 => |heap, args| sorting::extreme_member(heap, args, Less),
    "sort"/2 => sorting::sort,
    "sort"/4 => sorting::sort_on_key,
    "msort"/2 => sorting::msort,
    "keysort"/2 => sorting::keysort,
    "list_to_set"/2 => sorting::list_to_set,

    "list_to_ord_set"/2 => sorting::sort,
    "ord_union"/3 => |heap, args| sets::combine(heap, args, sets::UNION),
    "ord_intersection"/3 => |heap, args| sets::combine(heap, args, sets::INTERSECTION),
    "ord_subtract"/3 => |heap, args| sets::combine(heap, args, sets::DIFFERENCE),
    "ord_symdiff"/3 => |heap, args| sets::combine(heap, args, sets::SYMMETRIC_DIFFERENCE),
    "ord_memberchk"/2 => sets::ord_memberchk,

    "atom_codes"/2 => |heap, args| conversions::spell(heap, args, Kind::Atom, Items::Codes),
    "atom_chars"/2 => |heap, args| conversions::spell(heap, args, Kind::Atom, Items::Chars),
    "string_codes"/2 => |heap, args| conversions::spell(heap, args, Kind::String, Items::Codes),
    "string_chars"/2 => |heap, args| conversions::spell(heap, args, Kind::String, Items::Chars),
    "number_codes"/2 => |heap, args| conversions::spell_number(heap, args, Items::Codes),
    "number_chars"/2 => |heap, args| conversions::spell_number(heap, args, Items::Chars),
    "name"/2 => conversions::name,
    "atom_string"/2 => conversions::atom_string,
    "string_to_atom"/2 => conversions::string_to_atom,
    "text_to_string"/2 => conversions::text_to_string,
    "atom_number"/2 => conversions::atom_number,
    "number_string"/2 => conversions::number_string,
    "term_to_atom"/2 => |heap, args| conversions::term_text(heap, args, Kind::Atom),
    "term_string"/2 => |heap, args| conversions::term_text(heap, args, Kind::String),

    "atom_length"/2 => text::length,
    "string_length"/2 => text::length,
    "$string_code"/3 => text::string_code,
    "atomic_list_concat"/2 => text::concat_all,
    "atomic_list_concat"/3 => text::concat_or_split,
    "split_string"/4 => text::split_string,
    "$concat"/4 => text::concat,
    "$atomic_length"/2 => text::atomic_length,
    "$slice"/5 => text::slice,
    "$occurrences"/3 => text::occurrences,

    "format"/2 => format::to_stream,
    "format"/3 => format::to_sink,

    "char_code"/2 => characters::char_code,
    "char_type"/2 => |heap, args| characters::classify(heap, args, Items::Chars),
    "code_type"/2 => |heap, args| characters::classify(heap, args, Items::Codes),
    "upcase_atom"/2 => |heap, args| characters::map(heap, args, Kind::Atom, characters::upper),
    "downcase_atom"/2 => |heap, args| characters::map(heap, args, Kind::Atom, characters::lower),
    "string_upper"/2 => |heap, args| characters::map(heap, args, Kind::String, characters::upper),
    "string_lower"/2 => |heap, args| characters::map(heap, args, Kind::String, characters::lower),

    "throw"/1 => errors::throw,
    "type_error"/2 => |heap, args| errors::raise(heap, args, "type"),
    "domain_error"/2 => |heap, args| errors::raise(heap, args, "domain"),
    "existence_error"/2 => |heap, args| errors::raise(heap, args, "existence"),
    "instantiation_error"/1 => |_, _| Err(Stop::instantiation()),
    "$unsupported"/2 => conversions::refuse,
}

fn is_atom(term: Term) -> bool {
    term.is(Tag::Atom) && term != Term::NIL
}
