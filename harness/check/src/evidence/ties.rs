//! The keys that ended on a tie.

use super::runs::Runs;
use crate::classify::Tie;
use rustc_hash::FxHashSet;
use tabfuzz_eval::plan::{Reading, TableId};
use tabfuzz_eval::{Session, Stop};
use tabfuzz_program::Term;

/// For each table that has one, a tie between the specification's final answer for a key and an atom that some run met.
pub fn final_ties(session: &mut Session, runs: &Runs, steps: u64) -> Vec<Tie> {
    let delicate_table =
        |session: &Session, atom| session.table_of(atom).filter(|&it| session.plan.scheme(it).is_delicate);
    let live = runs.specified().evaluation.aggregates.history().filter(|&(_, live)| live).map(|(atom, _)| atom);
    let mut finals: Vec<Term> = live.filter(|&atom| delicate_table(session, atom).is_some()).collect();
    let is_final: FxHashSet<Term> = finals.iter().copied().collect();
    let rivals = runs.met().into_iter().filter(|it| !is_final.contains(it));
    let rivals = Vec::from_iter(rivals.filter_map(|it| Some((delicate_table(session, it)?, it))));
    if rivals.is_empty() {
        return Vec::new();
    }
    if session.plan.has_reading(Reading::ByCalls) {
        session.terms().sort_set(&mut finals);
    }
    let finals = session.sorted_by_key(finals);
    let (mut ties, mut has_tie) = (Vec::new(), vec![false; session.plan.tables.len()]);
    session.with_fuel(steps, |session| {
        for (table, other) in rivals {
            if !has_tie[table.index()]
                && let Ok(Some(kept)) = displaced(session, table, session.with_key(&finals, other), other)
            {
                has_tie[table.index()] = true;
                ties.push(Tie { table, kept, other });
            }
        }
    });
    ties.sort_by_key(|tie| session.plan.stratum_of(tie.table));
    ties
}

/// The final answer that `other` could have stood in for, had it arrived first or last.
fn displaced(session: &mut Session, table: TableId, held: &[Term], other: Term) -> Result<Option<Term>, Stop> {
    if held.is_empty() || !session.covers(table, held, other)? {
        return Ok(None);
    }
    let first = session.aggregate_key(table, [other].into_iter().chain(held.iter().copied()))?;
    let last = session.merge(table, held, other)?.unwrap_or_else(|| held.into());
    Ok(held.iter().copied().find(|kept| !first.contains(kept) || !last.contains(kept)))
}
