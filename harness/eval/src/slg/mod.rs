//! SLG resolution under batched or local scheduling: generators, suspended consumers and completion by leaders.

mod best_first;
mod completion;
mod reading;
mod reuse;
mod sealed;

pub(crate) use reuse::DISCARDS_BEFORE_REUSE;
pub(crate) use sealed::{SealedRuns, relation_results};

use crate::fault::{Fault, planted};
use crate::form::Seal;
use crate::heap::Args;
use crate::modes::Aggregates;
use crate::plan::{Plan, Reading, TableId};
use crate::session::{AnswerSource, Flow, Received};
use crate::solver::{Call, Continuation, Saved, Token};
use crate::watch::{Event, Incidents};
use crate::well_founded::Settled;
use crate::{NONE, Run, Session, Stop};
use rustc_hash::FxHashMap;
use tabfuzz_program::Term;

const STEPS_BEFORE_SHARING: u64 = 500_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Scheduling {
    Batch,
    Local,
    /// Batch, but with every call to a lower stratum sealed if its moded arguments are free. It tells a leak.
    BatchSealed,
}

/// One call variant's table. Tables are numbered by age.
struct VariantTable {
    variant: Term,
    table: TableId,
    /// The ends of its list of entries. Completion moves `first` past those that are struck out.
    oldest: u32,
    first: u32,
    last: u32,
    is_complete: bool,
    /// The youngest consumer that reads it, while it is incomplete.
    consumer: u32,
    /// Under batched scheduling, where its generator was called.
    caller: Option<Continuation>,
}

impl VariantTable {
    /// Whether a call from one of its rules goes to a lower stratum.
    #[inline]
    fn is_above(&self, plan: &Plan, table: TableId, variant: Term) -> bool {
        plan.stratum_of(self.table) != plan.stratum_of(table)
            || plan.reading(table) == Reading::ByCalls && self.variant != variant
    }
}

/// What the machine knows of an entry, besides its atom.
#[derive(Clone, Copy)]
struct Listed {
    next: u32,
    key: u32,
    /// A place in `Machine::early_reads`, if a rule read it that should have waited.
    early_read: u32,
}

struct Consumer {
    table: u32,
    /// The last entry that it has passed.
    cursor: u32,
    /// `None` while it only keeps the place of a local generator that still has clauses.
    continuation: Option<Continuation>,
    /// The next older one of the same table.
    older: u32,
}

/// What outlives one set of tables.
struct Shared {
    scheduling: Scheduling,
    sealed: SealedRuns,
    run: Run,
    /// What each variant's table ended with first. Empty unless the watch asks for it.
    outcomes: FxHashMap<Term, Vec<Term>>,
    /// Of the goal, or of the sealed call, that is being answered.
    incidents: Incidents,
}

struct Machine<'s> {
    shared: &'s mut Shared,
    variants: FxHashMap<Term, u32>,
    tables: Vec<VariantTable>,
    incomplete: Vec<u32>,
    aggregates: Aggregates,
    entries: Vec<Listed>,
    early_reads: Vec<reading::Pending>,
    /// For each key, how often a head was joined into it. Empty unless the watch asks for it.
    contributions: Vec<u32>,
    consumers: Vec<Consumer>,
    /// The generators whose choice points are on the stack, oldest first.
    generators: Vec<completion::Generator>,
    best_first: Option<best_first::BestFirst>,
    saved: Saved,
    /// The goal being run, and what it has received. A sealed run has none.
    goal: Option<usize>,
    received: Received,
}

/// Answers each of the plan's goals with these numbers from empty tables, up to the first stop.
pub fn evaluate(session: &mut Session, scheduling: Scheduling, goals: &[usize], budget: u64) -> Run {
    evaluate_sharing(session, scheduling, goals, budget, &[])
}

/// Like [`evaluate`]. But once that has taken long, a goal keeps the tables of the goal before if both `may_share`.
/// The caller must know that this changes no answer; the streams may differ.
pub fn evaluate_sharing(
    session: &mut Session,
    scheduling: Scheduling,
    goals: &[usize],
    budget: u64,
    may_share: &[bool],
) -> Run {
    session.observed_run(budget, |session| {
        let mut shared = Shared::new(scheduling, SealedRuns::default());
        let mut machine = Machine::new(&mut shared);
        let mut are_tables_fit = false;
        for (position, &goal) in goals.iter().enumerate() {
            let taken = budget + session.solver.heap.drawn() - session.fuel();
            let shares = may_share.get(position) == Some(&true) && taken > STEPS_BEFORE_SHARING;
            if !(shares && are_tables_fit) {
                machine.clear();
            }
            let answered = machine.answer_goal(session, goal);
            let Shared { run, incidents, .. } = machine.shared;
            // What was noticed in a table counts for each goal that reads it, so each must notice it.
            are_tables_fit = shares && incidents.is_empty();
            run.incidents.push(std::mem::take(incidents));
            if let Err(stop) = answered {
                run.stop = Some(machine.aggregates.blame(stop));
                break;
            }
        }
        shared.run
    })
}

impl Shared {
    fn new(scheduling: Scheduling, sealed: SealedRuns) -> Shared {
        Shared {
            scheduling,
            sealed,
            run: Run::default(),
            outcomes: FxHashMap::default(),
            incidents: Incidents::default(),
        }
    }
}

impl<'s> Machine<'s> {
    fn new(shared: &'s mut Shared) -> Machine<'s> {
        let mut aggregates = Aggregates::sized_for_small_programs();
        aggregates.is_slg = true;
        Machine {
            shared,
            variants: FxHashMap::with_capacity_and_hasher(14, Default::default()),
            tables: Vec::with_capacity(16),
            incomplete: Vec::with_capacity(16),
            aggregates,
            entries: Vec::with_capacity(48),
            early_reads: Vec::new(),
            contributions: Vec::new(),
            consumers: Vec::with_capacity(16),
            generators: Vec::with_capacity(8),
            best_first: None,
            saved: Saved::sized_for_small_programs(),
            goal: None,
            received: Received::default(),
        }
    }

    /// Between goals every table is complete, so the stacks are empty already.
    fn clear(&mut self) {
        self.variants.clear();
        self.tables.clear();
        self.aggregates.clear();
        self.entries.clear();
        self.early_reads.clear();
        self.contributions.clear();
        // What was noticed below a settled call counts for each goal, so each goal settles its own.
        self.shared.sealed.settled = Settled::default();
    }

    fn is_local(&self) -> bool {
        self.shared.scheduling == Scheduling::Local
    }

    fn answer_goal(&mut self, session: &mut Session, goal: usize) -> Result<(), Stop> {
        self.goal = Some(goal);
        let kept = self.tables.len();
        session.watch.record(|| Event::Goal(session.plan.goals[goal].clause.head));
        let written = &session.plan.goals[goal];
        let table = written
            .table
            .filter(|&table| session.plan.reading(table) != Reading::WellFounded && !session.plan.scheme(table).renews);
        if let (Some(table), None) = (table, &session.watch.trace) {
            // Such a goal receives each entry as it is added and does nothing else, so it need not be suspended.
            let id = self.solve_call(session, table, written.clause.head)?;
            let (entries, is_local) = (self.entries_of(id), self.is_local());
            let (stream, received): (Vec<_>, Vec<_>) = (
                entries.clone().filter(|_| !is_local).map(|entry| self.aggregates.atom(entry)).collect(),
                entries.filter(|&entry| self.is_live(entry)).map(|entry| self.aggregates.atom(entry)).collect(),
            );
            self.shared.run.streams.push(stream);
            self.received.certain = received;
        } else if self.is_local() {
            session.run_goal(self, goal)?;
        } else {
            session.run_goal(self, goal)?;
            // What came so far is the stream. The answers are what the completed tables give.
            self.shared.run.streams.push(std::mem::take(&mut self.received).certain);
            let trace = session.watch.trace.take();
            let again = session.run_goal(self, goal);
            session.watch.trace = trace;
            again?;
        }
        self.note_completion(session, kept)?;
        self.received.finish(session.terms(), &mut self.shared.run);
        Ok(())
    }

    /// Completes the table of one call, and returns its number. Nothing reads its answers.
    fn solve_call(&mut self, session: &mut Session, table: TableId, call: Term) -> Result<u32, Stop> {
        let mut id = self.tables.len() as u32;
        session.drive(self, |session, machine| {
            let call = session.solver.start_call(table, call);
            let variant = session.variant(call)?.exact;
            let known = machine.find(session, variant);
            id = known.unwrap_or(id);
            let forwards = known.is_none() && machine.generate(session, call, variant, false)?;
            session.solver.run(forwards)
        })?;
        Ok(id)
    }

    /// Every entry of a table in order of arrival, struck out or not.
    fn entries_of(&self, id: u32) -> impl Iterator<Item = u32> + Clone {
        let known = |entry: u32| (entry != NONE).then_some(entry);
        std::iter::successors(known(self.tables[id as usize].oldest), move |&entry| {
            known(self.entries[entry as usize].next)
        })
    }

    fn finished_list(&self, session: &mut Session, id: u32) -> Result<(u32, u32), Stop> {
        let start = session.lists.len();
        let live = self.entries_of(id).filter(|&entry| self.is_live(entry));
        session.lists.extend(live.map(|entry| self.aggregates.atom(entry)));
        session.finish_list(start)
    }

    /// The table whose rule is running, unless the goal itself is.
    fn caller(&self, session: &Session) -> Option<&VariantTable> {
        self.tables.get(session.solver.owner() as usize)
    }

    /// Whether a call that is not sealed is answered as if it were. Only a finished list can be varied.
    fn seals_lower_call(&self, session: &Session, table: TableId, variant: Term) -> bool {
        let is_from_above = || self.caller(session).map(|caller| caller.is_above(session.plan, table, variant));
        match session.choices {
            Some(_) => is_from_above().unwrap_or(true),
            None => self.shared.scheduling == Scheduling::BatchSealed && is_from_above().unwrap_or(false),
        }
    }

    fn generate(&mut self, session: &mut Session, call: Call, variant: Term, has_caller: bool) -> Result<bool, Stop> {
        session.keep_atoms(1)?;
        session.watch.record(|| Event::Generator(variant));
        let id = self.tables.len() as u32;
        self.generators.push(completion::Generator::new(id, self.consumers.len(), self.saved.len()));
        let (mut caller, mut consumer) = (None, NONE);
        if self.is_local() {
            consumer = self.consumers.len() as u32;
            self.consumers.push(Consumer { table: id, cursor: NONE, continuation: None, older: NONE });
        } else if has_caller {
            caller = Some(session.solver.suspend(call, &mut self.saved)?);
        }
        self.variants.insert(variant, id);
        self.tables.push(VariantTable {
            variant,
            table: call.table,
            oldest: NONE,
            first: NONE,
            last: NONE,
            is_complete: false,
            consumer,
            caller,
        });
        self.incomplete.push(id);
        session.solver.offer(call, Token::Generator);
        session.solver.start_clauses(id, call.table, variant)
    }

    fn consume(&mut self, session: &mut Session, call: Call, id: u32) -> Result<bool, Stop> {
        let table = &self.tables[id as usize];
        if table.is_complete && table.first == table.last {
            return Ok(table.first != NONE && session.deliver(call, self.aggregates.atom(table.first))?);
        } else if table.is_complete {
            session.solver.offer(call, Token::Reader { id: NONE, cursor: table.first });
            return Ok(false);
        }
        session.watch.record(|| Event::Consumer(table.variant));
        let cursor = if planted(Fault::LateConsumer) { table.last } else { NONE };
        let continuation = Some(session.solver.suspend(call, &mut self.saved)?);
        session.solver.offer(call, Token::Reader { id: self.consumers.len() as u32, cursor: NONE });
        let older = std::mem::replace(&mut self.tables[id as usize].consumer, self.consumers.len() as u32);
        self.consumers.push(Consumer { table: id, cursor, continuation, older });
        self.depend_on(id);
        Ok(false)
    }

    fn find(&self, session: &Session, variant: Term) -> Option<u32> {
        if planted(Fault::LooseVariant) {
            let terms = session.terms();
            let shape = |call| (terms.functor(call), terms.args(call).first().copied());
            return self.tables.iter().position(|table| shape(table.variant) == shape(variant)).map(|id| id as u32);
        }
        self.variants.get(&variant).copied()
    }

    /// To Yap, a `sum` or `last` argument that the call binds is an index, so an answer that is there changes nothing.
    #[inline(never)]
    fn repeats_bound_value(&self, session: &mut Session, id: u32, args: &[Term]) -> Result<bool, Stop> {
        let VariantTable { table, variant, .. } = self.tables[id as usize];
        let (terms, mut keeps) = (session.terms(), session.plan.scheme(table).keeps.iter());
        if keeps.any(|&(at, keep)| keep.is_renewing() && !terms.args(variant)[at].is_ground()) {
            return Ok(false);
        }
        let is_held = |entry: u32| self.is_live(entry) && terms.args(self.aggregates.atom(entry)) == args;
        let (is_repeat, entries) = (self.entries_of(id).any(is_held), self.entries_of(id).count());
        session.spend(entries as u64 / 4)?;
        Ok(is_repeat)
    }

    fn add_answer(&mut self, session: &mut Session, id: u32) -> Result<Flow, Stop> {
        let VariantTable { table, variant, caller, .. } = self.tables[id as usize];
        let room = &mut Args::new();
        let args = session.head(table, room)?;
        let scheme = session.plan.scheme(table);
        if scheme.renews && self.repeats_bound_value(session, id, args)? {
            return Ok(Flow::Backtrack);
        }
        let change = self.aggregates.offer(session, id, table, args, 0)?;
        session.record_offer(&self.aggregates, variant, args, &change);
        if session.watch.looks_closely {
            self.contributions.resize(self.aggregates.key_count(), 0);
            self.contributions[change.key as usize] += 1;
        }
        if change.added.is_empty() {
            return Ok(Flow::Backtrack);
        }
        for entry in change.added.clone() {
            self.entries.push(Listed { next: NONE, key: change.key, early_read: NONE });
            match std::mem::replace(&mut self.tables[id as usize].last, entry) {
                NONE => (self.tables[id as usize].oldest, self.tables[id as usize].first) = (entry, entry),
                last => self.entries[last as usize].next = entry,
            }
        }
        self.put_on_agenda(session, id);
        for place in 0..self.aggregates.struck.len() {
            self.note_struck(session, table, self.aggregates.struck[place], change.added.start)?;
        }
        let Some(caller) = caller else { return Ok(Flow::Backtrack) };
        let call = session.solver.resume(&self.saved, caller)?;
        if change.added.len() > 1 {
            session.solver.offer(call, Token::Fresh { id, next: change.added.start, end: change.added.end });
            return Ok(Flow::Backtrack);
        }
        let entry = change.added.start;
        let atom = match scheme.renews {
            true => session.terms_mut().compound(scheme.functor.name, args),
            false => self.aggregates.atom(entry),
        };
        Ok(if self.read_as(session, call, id, entry, atom)? { Flow::Forwards } else { Flow::Backtrack })
    }
}

impl AnswerSource for Machine<'_> {
    fn call(&mut self, session: &mut Session, call: Call, seal: Seal) -> Result<bool, Stop> {
        let variant = session.variant(call)?;
        let binds_value = variant.exact != variant.free;
        let is_sealed = seal != Seal::Open && !(seal == Seal::Negated && planted(Fault::UnsealedNegation));
        let incidents = &mut self.shared.incidents;
        incidents.shared_value = incidents.shared_value.or(variant.shared.map(|shared| (call.table, shared)));
        if is_sealed || !binds_value && self.seals_lower_call(session, call.table, variant.free) {
            let answers = sealed::answers(session, self.shared, call.table, variant.free)?;
            return session.offer_finished(call, answers, seal);
        }
        if binds_value {
            self.shared.incidents.bound_call.get_or_insert((call.table, variant.exact));
        }
        match self.find(session, variant.exact) {
            Some(id) => self.consume(session, call, id),
            None => match self.left_by_earlier_run(session, variant.exact) {
                Some(answers) => session.offer_finished(call, answers, seal),
                None => self.generate(session, call, variant.exact, true),
            },
        }
    }

    fn finished(&mut self, session: &mut Session, table: TableId, variant: Term) -> Result<(u32, u32), Stop> {
        sealed::answers(session, self.shared, table, variant)
    }

    fn settled<'s>(&'s mut self, _: &'s mut Session) -> &'s mut Settled {
        &mut self.shared.sealed.settled
    }

    fn retry(&mut self, session: &mut Session, call: Call, token: Token) -> Result<bool, Stop> {
        match token {
            Token::Reader { id: NONE, cursor } => self.read_complete(session, call, cursor),
            Token::Reader { id, .. } => self.read_on(session, call, id),
            Token::Fresh { id, next, end } => {
                session.solver.revise((next + 1 < end).then_some(Token::Fresh { id, next: next + 1, end }));
                Ok(self.is_live(next) && self.read(session, call, id, next)?)
            }
            Token::Generator | Token::Finished { .. } | Token::Undefined { .. } => self.out_of_clauses(session, call),
        }
    }

    fn answer(&mut self, session: &mut Session) -> Result<Flow, Stop> {
        match (session.solver.owner(), self.goal) {
            (NONE, Some(goal)) => self.received.take_instance(session, goal)?,
            (NONE, None) => {}
            (id, _) => return self.add_answer(session, id),
        }
        Ok(Flow::Backtrack)
    }
}
