//! The predicates that are written in Prolog: those that backtrack or call a closure.
//!
//! Library code sees only library code and built-ins. Names that start with `$` are its own helpers. A
//! `'$calls'(Name/Arity, Position, Extra, How)` fact says that a predicate calls one of its arguments, counted from
//! 1, with `Extra` more arguments; `How` is `sealed` under `findall/3`, `\+`, a condition or a cut, and else `open`.

use crate::builtins;
use rustc_hash::FxHashMap;
use std::sync::LazyLock;
use tabfuzz_program::{Clause, Program, Source, Term, Terms, read_program, sym};

/// What a real engine is sent for a call of a predicate that tabfuzz implements.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum OnEngines {
    /// The call itself.
    #[default]
    Same,
    /// `true`, since it only writes.
    Nothing,
    /// The program is not sent: the predicate needs an import, differs between versions, or could call any goal.
    Unsendable,
}

const SOURCES: &[(&str, OnEngines)] = &[
    (include_str!("core.pl"), OnEngines::Same),
    (include_str!("types.pl"), OnEngines::Same),
    (include_str!("lists.pl"), OnEngines::Same),
    (include_str!("pairs.pl"), OnEngines::Same),
    (include_str!("ordsets.pl"), OnEngines::Same),
    (include_str!("assoc.pl"), OnEngines::Same),
    (include_str!("apply.pl"), OnEngines::Same),
    (include_str!("lambdas.pl"), OnEngines::Same),
    (include_str!("solutions.pl"), OnEngines::Same),
    (include_str!("sequences.pl"), OnEngines::Same),
    (include_str!("output.pl"), OnEngines::Nothing),
    (include_str!("constraints.pl"), OnEngines::Unsendable),
    (include_str!("grammars.pl"), OnEngines::Unsendable),
    (include_str!("heaps.pl"), OnEngines::Unsendable),
    (include_str!("options.pl"), OnEngines::Unsendable),
    (include_str!("rbtrees.pl"), OnEngines::Unsendable),
    (include_str!("strings.pl"), OnEngines::Unsendable),
    (include_str!("ugraphs.pl"), OnEngines::Unsendable),
];

/// An argument that a library predicate calls.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct MetaArgument {
    /// From 0.
    pub position: usize,
    /// How many arguments are added when it is called.
    pub extra: usize,
    /// Whether it is called under `findall/3`, `\+` or a condition, or before a cut.
    pub sealed: bool,
}

#[derive(Default)]
struct Predicate {
    clauses: Vec<Clause>,
    meta_arguments: Vec<MetaArgument>,
    on_engines: OnEngines,
}

struct Library {
    program: Program,
    /// By name, then by arity.
    predicates: FxHashMap<String, Vec<Predicate>>,
}

static LIBRARY: LazyLock<Library> = LazyLock::new(|| Library::read().expect("the library is well formed"));

impl Library {
    fn read() -> Result<Library, String> {
        let sources = SOURCES.iter().map(|&(text, _)| Source::new("library", text)).collect();
        let program = read_program(sources, &[]).map_err(|error| error.to_string())?;
        let terms = &program.terms;
        let mut predicates: FxHashMap<String, Vec<Predicate>> = FxHashMap::default();
        for clause in &program.clauses {
            let head = terms.functor(clause.head).ok_or("a head is not callable")?;
            let (name, arity, meta) = match terms.text(head.name) {
                "$calls" => declaration(terms, clause.head).ok_or("a '$calls' fact is malformed")?,
                name => (name, head.arity as usize, None),
            };
            let by_arity = predicates.entry(name.to_owned()).or_default();
            by_arity.resize_with(by_arity.len().max(arity + 1), Predicate::default);
            by_arity[arity].on_engines = SOURCES[clause.span.source as usize].1;
            match meta {
                Some(meta) => by_arity[arity].meta_arguments.push(meta),
                None => by_arity[arity].clauses.push(clause.clone()),
            }
        }
        Ok(Library { program, predicates })
    }
}

fn declaration(terms: &Terms, fact: Term) -> Option<(&str, usize, Option<MetaArgument>)> {
    let &[indicator, position, extra, how] = terms.args(fact) else { return None };
    let (name, arity) = terms.pair(indicator, sym::SLASH)?;
    let count = |term: Term| usize::try_from(term.as_small()?).ok();
    let sealed = match terms.text(how.as_atom()?) {
        "sealed" => true,
        "open" => false,
        _ => return None,
    };
    let meta = MetaArgument { position: count(position)?.checked_sub(1)?, extra: count(extra)?, sealed };
    Some((terms.text(name.as_atom()?), count(arity)?, Some(meta)))
}

fn predicate(name: &str, arity: usize) -> Option<&'static Predicate> {
    LIBRARY.predicates.get(name)?.get(arity).filter(|predicate| !predicate.clauses.is_empty())
}

pub fn program() -> &'static Program {
    &LIBRARY.program
}

/// The clauses of a library predicate or helper. Their terms belong to [`program`].
pub fn clauses(name: &str, arity: usize) -> Option<&'static [Clause]> {
    predicate(name, arity).map(|predicate| predicate.clauses.as_slice())
}

/// Whether this is a built-in or library predicate that a program may call.
pub fn is_public(name: &str, arity: usize) -> bool {
    !name.starts_with('$') && (builtins::lookup(name, arity).is_some() || predicate(name, arity).is_some())
}

pub fn meta_arguments(name: &str, arity: usize) -> &'static [MetaArgument] {
    predicate(name, arity).map_or(&[], |predicate| &predicate.meta_arguments)
}

pub fn on_engines(name: &str, arity: usize) -> OnEngines {
    match (name, arity) {
        ("format", 2) => OnEngines::Nothing,
        ("format", 3) | ("#=" | "#\\=" | "#<" | "#>" | "#=<" | "#>=", 2) => OnEngines::Unsendable,
        _ => predicate(name, arity).map_or(OnEngines::Same, |predicate| predicate.on_engines),
    }
}

/// The name and arity of every built-in and library predicate that a program may call.
pub fn public_predicates() -> &'static [(&'static str, usize)] {
    static ALL: LazyLock<Vec<(&str, usize)>> = LazyLock::new(|| {
        let written =
            LIBRARY.predicates.iter().flat_map(|(name, by_arity)| (0..by_arity.len()).map(|arity| (&**name, arity)));
        let mut all: Vec<_> =
            written.chain(builtins::ALL.iter().copied()).filter(|&(name, arity)| is_public(name, arity)).collect();
        all.sort_unstable();
        all.dedup();
        all
    });
    &ALL
}
