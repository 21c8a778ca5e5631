//! What the author of a program should know beside its verdict: tables that are empty or unreached, and what
//! SWI-Prolog would make of it.

use crate::{Class, Note, NoteKind, Report, Warning, WarningKind};
use indexmap::IndexMap;
use rustc_hash::FxHashSet;
use tabfuzz_eval::Plan;
use tabfuzz_eval::unknown::probably_meant;
use tabfuzz_program::{
    Functor, InputError, Mode, Outline, Program, Span, Table, USE_LOAD, Update, View, Writer, listed,
};

/// How many unreached tables a note names.
const MOST_NAMED: usize = 10;

const UNREACHED: &str = "no goal reached the";

pub fn empty_tables(program: &Program) -> Vec<Warning> {
    let defined: FxHashSet<Functor> =
        program.clauses.iter().filter_map(|clause| program.terms.functor(clause.head)).collect();
    let is_empty = |table: &&Table| !defined.contains(&table.functor()) && !program.is_dynamic(table.functor());
    let empty: Vec<&Table> = program.tables.iter().filter(is_empty).collect();
    if empty.is_empty() {
        return Vec::new();
    }
    // The record of a run holds only what was reached, so the files are asked.
    let mut terms = program.terms.clone();
    let clauses: Vec<_> =
        program.sources.iter().flat_map(|source| Outline::read(source, 0, &mut terms, &[]).clauses).collect();
    let mut untabled: Vec<Functor> = clauses.iter().filter_map(|clause| terms.functor(clause.head)).collect();
    untabled.dedup();
    untabled.retain(|&functor| program.table(functor).is_none());
    let (writer, spelt) =
        (Writer::new(&terms, &program.operators), |it: Functor| (terms.text(it.name), it.arity as usize));
    let warning = |table: &Table| {
        let meant = probably_meant(spelt(table.functor()), untabled.iter().map(|&it| spelt(it)));
        let advice = match untabled.iter().find(|&&it| Some(spelt(it)) == meant) {
            Some(&meant) => {
                let (name, declaration) = (writer.functor(meant), writer.table(&fitted(table, meant)));
                format!("{name} was probably meant, and is not tabled: write `{declaration}`")
            }
            None => "give its clauses with --facts, declare it dynamic, or drop the declaration".into(),
        };
        let message = format!("the table {} has no clauses; {advice}", writer.functor(table.functor()));
        Warning::new(WarningKind::EmptyTable, message, program.locate(table.span))
    };
    empty.into_iter().map(warning).collect()
}

/// The declaration for another predicate, with the same modes at its end.
fn fitted(table: &Table, predicate: Functor) -> Table {
    let modes = table.modes.iter().rev().copied().chain(std::iter::repeat(Mode::Index));
    let mut modes: Vec<Mode> = modes.take(predicate.arity as usize).collect();
    modes.reverse();
    Table { name: predicate.name, modes, ..table.clone() }
}

pub fn unreached_tables(plan: &Plan) -> Option<Note> {
    let program = plan.program;
    let writer = Writer::new(&program.terms, &program.operators);
    let unreached = program.tables.iter().map(Table::functor).filter(|&functor| !is_reached(plan, functor));
    Note::unreached(unreached.map(|functor| writer.functor(functor)).collect())
}

/// The dynamic predicates that a rule asserts, each with the first goal that does.
pub fn asserted(program: &Program) -> IndexMap<Functor, Span> {
    let (terms, mut found) = (&program.terms, IndexMap::new());
    let dynamic: FxHashSet<Functor> = program.dynamic_predicates().collect();
    for clause in program.clauses.iter().filter(|clause| !dynamic.is_empty() && !clause.is_fact()) {
        terms.walk(clause.body, |goal| {
            if let View::Compound(name, &[fact]) = terms.view(goal)
                && matches!(Update::named(terms.text(name)), Some(Update::Assertz | Update::Asserta))
                && let Some(predicate) = terms.functor(fact).filter(|it| dynamic.contains(it))
            {
                found.entry(predicate).or_insert_with(|| clause.span_of(goal));
            }
            true
        });
    }
    found
}

/// A verdict on a program that has not read its input yet says little.
pub fn unfilled(plan: &Plan, asserted: &IndexMap<Functor, Span>) -> Option<Note> {
    let (&predicate, &span) = asserted.iter().find(|&(&predicate, _)| is_reached(plan, predicate))?;
    let name = Writer::new(&plan.program.terms, &plan.program.operators).functor(predicate);
    let message = format!("the verdict is for {name} without what this adds, since it is not run; {USE_LOAD}");
    Some(Note { kind: NoteKind::Note, message, location: plan.program.locate(span) })
}

fn is_reached(plan: &Plan, predicate: Functor) -> bool {
    plan.predicate(predicate).is_some_and(|id| plan.predicates[id].reached)
}

impl Note {
    pub fn is_about_unreached_tables(&self) -> bool {
        self.message.starts_with(UNREACHED)
    }

    /// Lists the tables that are not checked, if there are any.
    pub fn unreached(mut tables: Vec<String>) -> Option<Note> {
        let (noun, them) = if tables.len() == 1 { ("table", "it") } else { ("tables", "them") };
        if tables.len() > MOST_NAMED {
            let more = tables.split_off(MOST_NAMED).len();
            tables.push(format!("{more} more"));
        }
        let message = format!("{UNREACHED} {noun} {}; to check {them}, add a --query", listed(&tables));
        (!tables.is_empty()).then_some(Note { kind: NoteKind::Note, message, location: None })
    }
}

/// `own` is the report in the default dialect. `None` if the program fares no worse under `swi`.
pub fn under_swi(own: &Report, swi: Result<Report, InputError>) -> Option<Note> {
    let (fate, location) = match swi {
        Err(error) => (format!("is refused: {}", error.message), error.location.map(|at| *at)),
        Ok(swi) => {
            let warning = swi.warnings.iter().find(|it| own.warnings.iter().all(|known| known.kind != it.kind));
            match warning {
                _ if swi.class.gravity() > own.class.gravity() && swi.class != Class::Sound => (
                    format!(
                        "is {}: {}",
                        swi.class,
                        warning.map_or(&swi.summary, |it| &it.message).trim_end_matches('.')
                    ),
                    swi.location,
                ),
                Some(warning) => {
                    (format!("gets the warning {}: {}", warning.kind, warning.message), warning.location.clone())
                }
                None => return None,
            }
        }
    };
    let message = format!(
        "this verdict is for the reference dialect, not for SWI-Prolog; under --dialect swi the program {fate}"
    );
    Some(Note { kind: NoteKind::Note, message, location })
}

pub fn qualified(summary: &str, warning: &Warning) -> String {
    let pointer = format!("See the warning {}.", warning.kind);
    if summary.ends_with(&pointer) { summary.to_owned() } else { format!("{summary} {pointer}") }
}
