//! Warnings, in words.

use super::advice::Repair;
use super::words::{brief, goal_text, table_name};
use crate::evidence::warnings::Concern;
use crate::evidence::{Dependence, Inquiry};
use crate::{Note, NoteKind, Warning};
use tabfuzz_eval::bottom_up::SiteId;
use tabfuzz_program::{Functor, Mode, Span, Term};

pub fn worded(goal: &Inquiry, concern: Concern) -> Warning {
    let term = |term| brief(goal, term);
    let message = match concern {
        Concern::CallDependent(Dependence::Keys(overlap)) => {
            let [one, other] = overlap.atoms.map(term);
            format!(
                "the keys of {one} and {other} unify, so a general call keeps both values and a bound call joins them"
            )
        }
        Concern::CallDependent(Dependence::Rule(dependence)) => {
            let call = |site: SiteId| term(goal.runs().specified().evaluation.sites()[site].variant);
            let (head, one, other) =
                (term(dependence.instance.head), call(dependence.instance.site), call(dependence.other));
            format!(
                "a rule depends on how it is called: it derives {head} for the call {one} in a way that it does not for {other}"
            )
        }
        Concern::Invented(atom) => {
            format!("no single derivation gives {}: its moded arguments are aggregated one by one", term(atom))
        }
        Concern::NtVaries(table, first, second) => {
            let (name, first, second) = (table_name(goal, table), term(first), term(second));
            format!(
                "calls of {name} pass both {first} and {second} as an `nt` argument, which B-Prolog does not tell apart"
            )
        }
        Concern::PartialTotal(read) => match [read.reader, read.atom, read.replacement].map(term) {
            [reader, atom, _] if read.atom == read.replacement => format!(
                "a rule for {reader} reads the total {atom} before its table is complete, and that total has several parts, so an engine may count some more than once"
            ),
            [reader, atom, replacement] => {
                format!(
                    "a rule for {reader} read the total {atom} before it became {replacement}, so parts of it count more than once"
                )
            }
        },
        Concern::PoKeepsOne(order, old, new) => {
            let [order, old, new] = [Term::atom(order), old, new].map(term);
            format!("{order} does not relate {old} and {new}, and SWI-Prolog's `po` keeps only the later of them")
        }
        Concern::Stale(stale) => {
            let (asked, lab) = (goal_text(goal), goal.lab());
            let writer = lab.session.writer();
            let (table, update) = (writer.functor(stale.table), writer.query(&goal.plan.program.queries[stale.update]));
            format!(
                "the goal {asked} reaches the table of {table}, which was filled before {update}; declare the tables and the \
                 dynamic predicate `as incremental`, or call abolish_all_tables after the update"
            )
        }
    };
    Warning::new(concern.kind(), message, goal.plan.program.locate(span(goal, concern).unwrap_or_default()))
}

fn span(goal: &Inquiry, concern: Concern) -> Option<Span> {
    let (plan, program) = (goal.plan, goal.plan.program);
    match concern {
        Concern::CallDependent(Dependence::Keys(overlap)) => {
            program.table(plan.scheme(overlap.table).functor).map(|it| it.span)
        }
        Concern::CallDependent(Dependence::Rule(dependence)) => {
            program.clauses.get(dependence.instance.rule as usize).map(|it| it.span)
        }
        Concern::PartialTotal(read) => read.origin.map(|origin| plan.span(origin)),
        Concern::Stale(stale) => Some(program.queries[stale.update].span),
        _ => program.table(table(goal, concern)?).map(|table| table.span),
    }
}

/// The table whose declaration is the cause.
fn table(goal: &Inquiry, concern: Concern) -> Option<Functor> {
    match concern {
        Concern::Invented(atom) => goal.lab().session.terms().functor(atom),
        Concern::NtVaries(table, ..) => Some(goal.plan.scheme(table).functor),
        Concern::PoKeepsOne(order, ..) => {
            goal.plan.program.tables.iter().find(|it| it.modes.contains(&Mode::Po(order))).map(|it| it.functor())
        }
        _ => None,
    }
}

pub fn help(goal: &Inquiry, concern: Concern) -> Option<Note> {
    let repair = Repair::of(goal.plan, table(goal, concern)?)?;
    let is_model_finite = goal.runs().post_processing.run.stop.is_none();
    let message = match concern {
        Concern::Invented(_) => repair.one_value(is_model_finite),
        Concern::PoKeepsOne(..) => repair.pareto_front(is_model_finite)?,
        _ => return None,
    };
    Some(Note { kind: NoteKind::Help, message, location: None })
}
