//! The files are read as one module. This finds the predicates for which that would be wrong.

use super::Known;
use super::passed_over::{Doubt, USE_LOAD};
use crate::{Clause, Functor, Program, Span, Sym, Writer, sym};
use rustc_hash::{FxHashMap, FxHashSet};

/// The modules in which a call never reaches the program's own predicate of that name.
const LIBRARIES: &[&str] = &[
    "aggregate",
    "apply",
    "assoc",
    "clpfd",
    "dcg_basics",
    "error",
    "heaps",
    "lists",
    "ordsets",
    "pairs",
    "rbtrees",
    "solution_sequences",
    "sort",
    "swi_option",
    "system",
    "ugraphs",
];

/// The `module` directive of a file other than the main one. Any other file belongs with the main file.
pub(super) struct Module {
    pub source: u32,
    pub exports: FxHashSet<Functor>,
}

pub(super) fn doubts(program: &Program, known: &Known) -> Vec<Doubt> {
    if known.modules.is_empty() && !known.has_qualifier {
        return Vec::new();
    }
    let (terms, writer) = (&program.terms, Writer::new(&program.terms, &program.operators));
    let module_of = |span: Span| known.modules.iter().position(|module| module.source == span.source);
    let mut doubts = Vec::new();
    let mut doubt = |predicate: Functor, span, problem: &str| {
        let message =
            format!("{} {problem}, and tabfuzz reads all files as one module; {USE_LOAD}", writer.functor(predicate));
        doubts.push(Doubt { predicate, span, message });
    };

    let mut homes: FxHashMap<Sym, Vec<(Functor, Option<usize>)>> = FxHashMap::default();
    let heads = program.clauses.iter().filter_map(|clause| Some((terms.functor(clause.head)?, clause.span)));
    let tables = program.tables.iter().map(|table| (table.functor(), table.span));
    for (predicate, span) in heads.chain(tables).chain(program.dynamic.iter().map(|it| (it.functor, it.span))) {
        let (named, home) = (homes.entry(predicate.name).or_default(), module_of(span));
        match named.iter().find(|(other, _)| *other == predicate) {
            None => named.push((predicate, home)),
            Some(&(_, first)) if first != home => doubt(predicate, span, "is defined in two modules"),
            Some(_) => {}
        }
    }

    // Any term may be a closure, so it may call a predicate of its name with more arguments.
    let named_by = |term| {
        let functor = terms.functor(term);
        let named = functor.and_then(|functor| homes.get(&functor.name)).into_iter().flatten();
        named.filter(move |(predicate, _)| functor.is_some_and(|functor| predicate.arity >= functor.arity))
    };
    let is_visible = |predicate: Functor, home: Option<usize>, caller: &Clause| match home {
        _ if home == module_of(caller.span) => true,
        Some(module) => known.modules[module].exports.contains(&predicate),
        // A module sees what `user` defines.
        None => !known.is_main_a_module,
    };
    for clause in program.clauses.iter().chain(&program.queries).filter(|clause| !clause.is_fact()) {
        let mut qualified = None;
        terms.walk(clause.body, |term| {
            if let Some((module, goal)) = terms.pair(term, sym::COLON) {
                let Some(module) = module.as_atom() else { return true };
                qualified = Some(goal);
                if !known.own_modules.contains(&module) && LIBRARIES.contains(&terms.text(module)) {
                    for &(predicate, _) in named_by(goal) {
                        doubt(predicate, clause.span_of(term), "is the program's own, but this calls a library's");
                    }
                }
            } else if qualified.take_if(|goal| *goal == term).is_none() {
                for &(predicate, _) in named_by(term).filter(|&&(predicate, home)| !is_visible(predicate, home, clause))
                {
                    doubt(predicate, clause.span_of(term), "is private to another module");
                }
            }
            true
        });
    }
    doubts
}
