//! Sealed calls, each answered by a separate run from empty tables.

use super::reuse::Reusable;
use super::{Machine, Scheduling, Shared};
use crate::form::Seal;
use crate::modes::Atoms;
use crate::plan::TableId;
use crate::session::{AnswerSource, Flow};
use crate::solver::{Call, Token};
use crate::watch::{Event, Incidents};
use crate::well_founded::Settled;
use crate::{NONE, Session, Stop, StopReason};
use rustc_hash::FxHashMap;
use tabfuzz_program::{Sym, Term, with_stack};

/// What a run of its own costs, in steps.
const RUN_COST: u64 = 64;
/// Each open run holds some kilobytes, so this keeps them under half a gigabyte whatever the budget.
const MOST_NESTED: usize = 50_000;

/// A separate run always gives the same answers, so each variant is run once.
#[derive(Default)]
pub(crate) struct SealedRuns {
    /// `None` while it is running.
    finished: FxHashMap<Term, Option<(u32, u32)>>,
    open: Vec<Term>,
    /// What each finished run noticed, which counts for every goal that reads it.
    incidents: FxHashMap<Term, Incidents>,
    pub settled: Settled,
    pub(super) reusable: Reusable,
}

impl SealedRuns {
    pub fn is_empty(&self) -> bool {
        self.finished.is_empty() && self.settled.is_empty()
    }
}

/// The answers of a variant, as a finished list.
pub(super) fn answers(
    session: &mut Session,
    shared: &mut Shared,
    table: TableId,
    variant: Term,
) -> Result<(u32, u32), Stop> {
    match shared.sealed.finished.get(&variant) {
        Some(Some(answers)) => {
            shared.sealed.incidents.get(&variant).inspect(|noticed| shared.incidents.absorb(noticed));
            return Ok(*answers);
        }
        Some(None) => return Err(session.cycle(shared.sealed.open.iter().copied(), variant)),
        None => {}
    }
    if let Some(answers) = shared.sealed.reusable.get(variant) {
        return Ok(answers);
    }
    if shared.sealed.open.len() == MOST_NESTED {
        return Err(Stop::stack());
    }
    session.spend(RUN_COST)?;
    session.watch.record(|| Event::Sealed(variant));
    shared.sealed.finished.insert(variant, None);
    shared.sealed.open.push(variant);
    let outer = std::mem::take(&mut shared.incidents);
    let answers = with_stack(|| {
        let mut machine = Machine::new(shared);
        machine.solve_call(session, table, variant).map_err(|stop| machine.aggregates.blame(stop))?;
        machine.note_completion(session, 0)?;
        let own = machine.finished_list(session, 0)?;
        machine.keep_for_later_runs(session, own)?;
        Ok(own)
    });
    shared.sealed.open.pop();
    let noticed = std::mem::replace(&mut shared.incidents, outer);
    if !noticed.is_empty() {
        shared.incidents.absorb(&noticed);
        shared.sealed.incidents.insert(variant, noticed);
    }
    match answers {
        Ok(answers) => shared.sealed.finished.insert(variant, Some(answers)),
        Err(_) => shared.sealed.finished.remove(&variant),
    };
    answers
}

/// Runs a join or an order. Any table that it reads is sealed.
struct RelationRun {
    has_result: bool,
    most: usize,
    results: Atoms,
}

/// The first `most` results of a join, or for an order any term for each time that it holds.
pub(crate) fn relation_results(
    session: &mut Session,
    name: Sym,
    left: Term,
    right: Term,
    has_result: bool,
    most: usize,
) -> Result<Atoms, Stop> {
    let mut search = RelationRun { has_result, most, results: Atoms::new() };
    let failures = session.solver.failures.take();
    let ran = session.drive(&mut search, |session, _| session.solver.run_relation(name, left, right, has_result));
    session.solver.failures = failures;
    ran.map(|()| search.results)
}

impl AnswerSource for RelationRun {
    fn call(&mut self, session: &mut Session, call: Call, _: Seal) -> Result<bool, Stop> {
        let variant = session.variant(call)?.free;
        let answers = self.finished(session, call.table, variant)?;
        Ok(session.offer_list(call, answers))
    }

    fn finished(&mut self, session: &mut Session, table: TableId, variant: Term) -> Result<(u32, u32), Stop> {
        let sealed = std::mem::take(&mut session.sealed_for_joins);
        let mut shared = Shared::new(Scheduling::Local, sealed);
        let answers = answers(session, &mut shared, table, variant);
        session.sealed_for_joins = shared.sealed;
        answers
    }

    fn settled<'s>(&'s mut self, session: &'s mut Session) -> &'s mut Settled {
        &mut session.sealed_for_joins.settled
    }

    fn retry(&mut self, session: &mut Session, _: Call, _: Token) -> Result<bool, Stop> {
        session.solver.revise(None);
        Ok(false)
    }

    fn answer(&mut self, session: &mut Session) -> Result<Flow, Stop> {
        debug_assert_eq!(session.solver.owner(), NONE);
        let cell = session.solver.heap.cell(session.solver.head_cells().start);
        let result = if self.has_result { session.solver.heap.freeze(cell)? } else { Term::TRUE };
        if !result.is_ground() {
            return Err(StopReason::UnboundJoin.into());
        }
        self.results.push(result);
        Ok(if self.results.len() < self.most { Flow::Backtrack } else { Flow::Done })
    }
}
