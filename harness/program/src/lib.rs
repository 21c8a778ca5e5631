//! Prolog programs as data: terms, clauses and table declarations, with a reader and a writer.
//!
//! Terms are hash-consed, so a [`Term`] is one word and equal terms are equal words.
//!
//! This crate is internal to tabfuzz. Only what the `tabfuzz` library exports is stable.

mod as_options;
mod chars;
mod decode;
mod dialect;
mod grammar;
mod load;
mod matching;
mod mode;
mod operators;
mod order;
mod program;
mod read;
mod same;
mod script;
mod source;
pub mod sym;
mod table;
mod term;
mod terms;
mod write;

pub use as_options::{AsOption, AsOptions, Declaration};
pub use decode::{MAX_PROGRAM_BYTES, decode, decode_text, read_source};
pub use dialect::Dialect;
pub use grammar::grammar_body;
pub use load::{Outline, USE_LOAD, read_program};
pub use mode::Mode;
pub use order::compare_int_float;
pub use program::{Clause, ClauseDetail, Operator, OperatorKind, Program};
pub use read::{MAX_NESTING, read_term};
pub use script::{Leaving, Step, Update};
pub use source::{InputError, Location, Source, Span};
pub use sym::Sym;
pub use table::{Dynamic, Table};
pub use term::{Functor, Tag, Term, hash_terms};
pub use terms::{Terms, View};
pub use write::Writer;

/// Runs `work` with room on the stack. Every recursion over a user's term or program goes through it.
#[inline]
pub fn with_stack<T>(work: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(128 << 10, 4 << 20, work)
}

/// The one of `all` that is called `wanted`, or a message that lists them. `noun` is what they are, singular and plural.
pub fn by_name<T: Copy>(all: &[T], name: fn(T) -> &'static str, wanted: &str, noun: [&str; 2]) -> Result<T, String> {
    all.iter().copied().find(|&one| name(one) == wanted).ok_or_else(|| {
        let names: Vec<_> = all.iter().copied().map(name).collect();
        format!("unknown {} `{wanted}`; the {} are {}", noun[0], noun[1], names.join(", "))
    })
}

/// `a, b and c`.
pub fn listed(names: &[impl AsRef<str>]) -> String {
    let names: Vec<&str> = names.iter().map(AsRef::as_ref).collect();
    match names.split_last() {
        Some((last, [_, ..])) => format!("{} and {last}", names[..names.len() - 1].join(", ")),
        _ => names.concat(),
    }
}
