//! What the author of a program should know beside its verdict: tables that are empty or unreached, and what
//! SWI-Prolog would make of it.

use crate::{Class, Note, NoteKind, Report, Warning, WarningKind};
use rustc_hash::FxHashSet;
use tabfuzz_eval::Plan;
use tabfuzz_eval::unknown::probably_meant;
use tabfuzz_program::{Functor, InputError, Mode, Outline, Program, Table, Writer, listed};

/// How many unreached tables a note names.
const MOST_NAMED: usize = 10;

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
    let is_reached = |functor| plan.predicate(functor).is_some_and(|id| plan.predicates[id].reached);
    let writer = Writer::new(&program.terms, &program.operators);
    let unreached = program.tables.iter().map(Table::functor).filter(|&functor| !is_reached(functor));
    Note::unreached(unreached.map(|functor| writer.functor(functor)).collect())
}

impl Note {
    /// Lists the tables that are not checked, if there are any.
    pub fn unreached(mut tables: Vec<String>) -> Option<Note> {
        let (noun, them) = if tables.len() == 1 { ("table", "it") } else { ("tables", "them") };
        if tables.len() > MOST_NAMED {
            let more = tables.split_off(MOST_NAMED).len();
            tables.push(format!("{more} more"));
        }
        let message = format!("no goal reached the {noun} {}; to check {them}, add a --query", listed(&tables));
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
