//! Start-up goals are not run. This finds what they could change, through whatever clauses they name.

use super::directives::changes_meaning;
use super::passed_over::{Doubt, USE_LOAD};
use crate::{Functor, Program, Span, Sym, Term, Terms, Writer, sym};
use rustc_hash::{FxHashMap, FxHashSet};

enum Change {
    Predicate(Functor),
    /// It asserts what is known only when it runs, or loads a file.
    AnyDynamic,
    /// It sets a flag that changes answers, or declares tables.
    AnyTable,
}

pub(super) fn doubts(program: &Program, goals: &[(Term, Span)], test_rules: &[[Term; 2]]) -> Vec<Doubt> {
    if goals.is_empty() {
        return Vec::new();
    }
    let terms = &program.terms;
    let mut unvisited: FxHashMap<Sym, Vec<(u32, [Term; 2])>> = FxHashMap::default();
    for rule in program.clauses.iter().map(|clause| [clause.head, clause.body]).chain(test_rules.iter().copied()) {
        if let Some(Functor { name, arity }) = terms.functor(rule[0]) {
            unvisited.entry(name).or_default().push((arity, rule));
        }
    }
    let (mut doubts, mut seen) = (Vec::new(), FxHashSet::default());
    let writer = Writer::new(terms, &program.operators);
    for &(goal, span) in goals {
        let mut pending = vec![goal];
        while let Some(term) = pending.pop() {
            let Some(functor) = terms.functor(term).filter(|_| seen.insert(term)) else { continue };
            if terms.pair(term, sym::SLASH).is_some_and(|(_, arity)| arity.as_small().is_some()) {
                continue;
            }
            pending.extend(terms.args(term));
            // Any term may be a closure, and so may any term in a fact that the goal reads.
            if let Some(clauses) = unvisited.get_mut(&functor.name) {
                for (_, [head, body]) in clauses.extract_if(.., |&mut (arity, _)| arity >= functor.arity) {
                    pending.extend(terms.args(head).iter().chain([&body]));
                }
            }
            let changed: Vec<Functor> = match change(terms, term) {
                None => continue,
                Some(Change::Predicate(predicate)) => vec![predicate],
                Some(Change::AnyDynamic) => program.dynamic_predicates().collect(),
                Some(Change::AnyTable) => program.tables.iter().map(|table| table.functor()).collect(),
            };
            doubts.extend(changed.into_iter().map(|predicate| {
                let (name, how) = (writer.functor(predicate), writer.brief(Term::atom(functor.name)));
                let message = format!("this start-up goal may change {name}, by {how}, and it is not run; {USE_LOAD}");
                Doubt { predicate, span, message }
            }));
        }
    }
    doubts
}

/// With fewer arguments than it needs, a goal is a closure.
fn change(terms: &Terms, goal: Term) -> Option<Change> {
    match (terms.text(terms.functor(goal)?.name), terms.args(goal)) {
        ("assert" | "asserta" | "assertz" | "retract" | "retractall", &[clause] | &[clause, _]) => {
            Some(head(terms, clause).map_or(Change::AnyDynamic, Change::Predicate))
        }
        ("assert" | "asserta" | "assertz" | "retract" | "retractall" | "consult", [])
        | ("abolish" | "erase" | "copy_predicate_clauses" | "compile_aux_clauses", [_] | [_, _])
        | ("consult" | "reconsult" | "load_files" | "load_dyn", [_] | [_, _]) => Some(Change::AnyDynamic),
        ("use_module" | "ensure_loaded", &[file] | &[file, _]) => {
            let is_library = terms.functor(file).is_some_and(|alias| terms.text(alias.name) == "library");
            (!is_library).then_some(Change::AnyDynamic)
        }
        ("set_prolog_flag", &[flag, _]) => {
            flag.as_atom().is_some_and(|flag| changes_meaning(terms.text(flag))).then_some(Change::AnyTable)
        }
        ("wrap_predicate", &[wrapped, _, _, _]) => {
            Some(head(terms, wrapped).map_or(Change::AnyTable, Change::Predicate))
        }
        ("untable", [_]) => Some(Change::AnyTable),
        ("table", &[spec]) => terms.pair(spec, sym::SLASH).map(|_| Change::AnyTable),
        _ => None,
    }
}

fn head(terms: &Terms, mut clause: Term) -> Option<Functor> {
    loop {
        match (terms.pair(clause, sym::COLON), terms.pair(clause, sym::NECK)) {
            (Some((_, inner)), _) | (_, Some((inner, _))) => clause = inner,
            _ => return terms.functor(clause),
        }
    }
}
