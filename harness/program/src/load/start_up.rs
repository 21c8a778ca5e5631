//! Start-up goals are not run. This finds what they could change, through whatever clauses they name.

use super::Known;
use super::directives::changes_meaning;
use super::early::Early;
use super::passed_over::{Doubt, USE_LOAD};
use crate::{Functor, Program, Sym, Term, Terms, View, Writer, sym};
use rustc_hash::{FxHashMap, FxHashSet};

const CHR_RULES: [&str; 4] = ["<=>", "==>", "@", "pragma"];

enum Change {
    Predicate(Functor),
    /// It asserts what is known only when it runs.
    AnyDynamic,
    /// It loads a file, sets a flag that changes answers, or declares tables.
    AnyTable,
}

/// Where a goal can come from that the text does not show.
#[derive(Default)]
struct Hidden {
    calls_variable: bool,
    makes_names: bool,
    reads_terms: bool,
}

impl Hidden {
    fn note(&mut self, terms: &Terms, term: Term) {
        match (terms.functor(term).map_or("", |functor| terms.text(functor.name)), terms.args(term)) {
            ("atom_concat", [_, _, _]) | ("atomic_list_concat", [_, _] | [_, _, _]) => self.makes_names = true,
            ("read" | "read_term" | "read_clause" | "read_term_from_atom" | "read_file_to_terms", [_, ..])
            | ("term_to_atom" | "term_string" | "atom_to_term", [_, _, ..]) => self.reads_terms = true,
            _ => {}
        }
    }
}

pub(super) fn doubts(program: &Program, known: &Known) -> Vec<Doubt> {
    if known.start_up.is_empty() {
        return Vec::new();
    }
    let terms = &program.terms;
    let mut unvisited: FxHashMap<Sym, Vec<(u32, [Term; 2])>> = FxHashMap::default();
    for rule in program.clauses.iter().map(|it| [it.head, it.body]).chain(known.test_rules.iter().copied()) {
        if let Some(Functor { name, arity }) = terms.functor(rule[0]) {
            unvisited.entry(name).or_default().push((arity, rule));
        }
    }
    let (mut doubts, mut seen, mut hidden) = (Vec::new(), FxHashSet::default(), Hidden::default());
    let (writer, early) = (Writer::new(terms, &program.operators), Early::new(program));
    // Any goal may post a constraint, and so fire a rule of CHR.
    let is_chr = |head: &Term| terms.functor(*head).is_some_and(|it| CHR_RULES.contains(&terms.text(it.name)));
    let mut chr_rules: Vec<Term> = program.clauses.iter().map(|clause| clause.head).filter(is_chr).collect();
    let mut has_tried_all = false;
    for &(goal, span) in &known.start_up {
        let is_read_on = early.is_before_a_clause(goal, span);
        if is_read_on {
            doubts.extend(early.doubts(goal, span));
        }
        let (mut changes, mut pending, mut bodies) = (Vec::new(), std::mem::take(&mut chr_rules), vec![goal]);
        loop {
            for body in bodies.drain(..) {
                pending.push(body);
                each_goal(terms, body, |goal| match terms.view(goal) {
                    View::Var(_) => hidden.calls_variable = true,
                    View::Compound(sym::CONS, _) => changes.push((Change::AnyTable, "loading a file".to_owned())),
                    _ => {}
                });
            }
            let Some(term) = pending.pop() else {
                if !(hidden.calls_variable && hidden.makes_names) || std::mem::replace(&mut has_tried_all, true) {
                    break;
                }
                // A name that is put together may be that of any predicate, `assertz/1` among them.
                changes.push((Change::AnyDynamic, "a goal whose name it puts together".to_owned()));
                unvisited.clear();
                bodies.extend(program.clauses.iter().filter(|clause| !clause.is_fact()).map(|clause| clause.body));
                continue;
            };
            let Some(functor) = terms.functor(term).filter(|_| seen.insert(term)) else { continue };
            if terms.pair(term, sym::SLASH).is_some_and(|(_, arity)| arity.as_small().is_some()) {
                continue;
            }
            pending.extend(terms.args(term));
            // Any term may be a closure, and so may any term in a fact that the goal reads.
            if let Some(clauses) = unvisited.get_mut(&functor.name) {
                for (_, [head, body]) in clauses.extract_if(.., |&mut (arity, _)| arity >= functor.arity) {
                    pending.extend(terms.args(head));
                    bodies.push(body);
                }
            }
            hidden.note(terms, term);
            let module = terms.pair(term, sym::COLON).and_then(|(module, _)| module.as_atom());
            if module.is_some_and(|module| known.other_modules.contains(&module)) {
                changes.push((Change::AnyDynamic, writer.brief(term)));
            }
            let change =
                change(terms, term).or((is_read_on && changes_syntax(terms, term)).then_some(Change::AnyTable));
            changes.extend(change.map(|change| (change, writer.brief(Term::atom(functor.name)))));
        }
        if hidden.calls_variable && std::mem::take(&mut hidden.reads_terms) {
            changes.push((Change::AnyDynamic, "a goal that it reads".to_owned()));
        }
        for (change, how) in changes {
            let changed: Vec<Functor> = match change {
                Change::Predicate(predicate) => vec![predicate],
                Change::AnyDynamic => program.dynamic_predicates().collect(),
                Change::AnyTable => program.tables.iter().map(|table| table.functor()).collect(),
            };
            doubts.extend(changed.into_iter().map(|predicate| {
                let name = writer.functor(predicate);
                let message = format!("this start-up goal may change {name}, by {how}, and it is not run; {USE_LOAD}");
                Doubt { predicate, span, message }
            }));
        }
    }
    doubts
}

/// The goals of a body, within its control constructs.
fn each_goal(terms: &Terms, body: Term, mut visit: impl FnMut(Term)) {
    let mut pending = vec![body];
    while let Some(goal) = pending.pop() {
        match (terms.functor(goal).map_or("", |functor| terms.text(functor.name)), terms.args(goal)) {
            ("," | ";" | "->" | "*->" | "forall", parts @ [_, _]) => pending.extend(parts),
            ("\\+" | "once" | "ignore" | "time" | "call" | "catch" | "initialization", &[inner, ..]) => {
                pending.push(inner)
            }
            _ => visit(goal),
        }
    }
}

/// It matters only while there is more of the file to read.
fn changes_syntax(terms: &Terms, goal: Term) -> bool {
    let name = |term| terms.functor(term).map_or("", |functor| terms.text(functor.name));
    match (name(goal), terms.args(goal)) {
        ("set_prolog_flag", &[flag, _]) => name(flag).ends_with("_quotes"),
        (name, arguments) => name == "op" && arguments.len() == 3,
    }
}

/// With fewer arguments than it needs, a goal is a closure.
fn change(terms: &Terms, goal: Term) -> Option<Change> {
    match (terms.text(terms.functor(goal)?.name), terms.args(goal)) {
        ("assert" | "asserta" | "assertz" | "retract" | "retractall", &[clause] | &[clause, _]) => {
            Some(match head(terms, clause) {
                Some(hook) if matches!(terms.text(hook.name), "term_expansion" | "goal_expansion") => Change::AnyTable,
                head => head.map_or(Change::AnyDynamic, Change::Predicate),
            })
        }
        ("assert" | "asserta" | "assertz" | "retract" | "retractall", []) | ("erase" | "db_attach", [_] | [_, _]) => {
            Some(Change::AnyDynamic)
        }
        // These change static predicates too.
        ("consult", [])
        | ("abolish" | "redefine_system_predicate" | "copy_predicate_clauses" | "compile_aux_clauses", [_] | [_, _])
        | ("consult" | "reconsult" | "load_files" | "load_dyn", [_] | [_, _]) => Some(Change::AnyTable),
        ("use_module" | "ensure_loaded", &[file] | &[file, _]) => {
            let is_library = terms.functor(file).is_some_and(|alias| terms.text(alias.name) == "library");
            (!is_library).then_some(Change::AnyTable)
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
