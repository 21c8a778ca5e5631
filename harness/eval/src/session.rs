//! One program under evaluation: the solver, and what every evaluator does with a tabled call.

use crate::choices::Choices;
use crate::form::Seal;
use crate::heap::{ATOM_BYTES, Args};
use crate::modes::ATOM_COST;
use crate::plan::{Plan, Reading, StratumId, TableId};
use crate::solver::{Call, Literal, Pause, Premise, Solver, Token, WrittenGoal};
use crate::watch::{Incidents, Observations, OrderedRead, Watch};
use crate::well_founded::{self, Settled};
use crate::{NONE, Stop, StopReason, slg};
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;
use std::cmp::Ordering;
use tabfuzz_program::{Sym, Tag, Term, Terms, Writer, with_stack};

/// What one evaluator made of the goals.
#[derive(Debug, Default)]
pub struct Run {
    /// For each goal that was finished, its true answers in the standard order.
    pub answers: Vec<Vec<Term>>,
    /// And likewise its undefined answers.
    pub undefined: Vec<Vec<Term>>,
    pub stop: Option<Stop>,
    /// Under batched scheduling, what each goal received on the way.
    pub streams: Vec<Vec<Term>>,
    /// The atoms of product tables that the SLG machine's tables ended with, those of sub-calls too.
    pub final_products: Vec<Term>,
    /// For each goal that the SLG machine began.
    pub incidents: Vec<Incidents>,
    pub observed: Observations,
    pub steps: u64,
}

/// The instances that a goal has received so far.
#[derive(Default)]
pub(crate) struct Received {
    pub certain: Vec<Term>,
    undefined: Vec<Term>,
}

impl Received {
    /// Takes the instance of the goal that has just succeeded.
    pub fn take_instance(&mut self, session: &mut Session, goal: usize) -> Result<(), Stop> {
        let instance = session.goal_instance(goal)?;
        if session.is_undefined() { &mut self.undefined } else { &mut self.certain }.push(instance);
        Ok(())
    }

    /// Moves the answers of a finished goal to the run. One true derivation makes an answer true.
    pub fn finish(&mut self, terms: &Terms, run: &mut Run) {
        let Received { mut certain, mut undefined } = std::mem::take(self);
        terms.sort_set(&mut certain);
        terms.sort_set(&mut undefined);
        undefined.retain(|&answer| certain.binary_search_by(|&other| terms.compare(other, answer)).is_err());
        run.answers.push(certain);
        run.undefined.push(undefined);
    }
}

/// What a goal-directed evaluator does with a call that binds or shares a moded argument.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum BoundValues {
    #[default]
    AsTheDialectSays,
    /// A shared variable gives the call a table of its own, sealed or not.
    SharedApart,
    LeftFree,
}

pub(crate) enum Flow {
    Forwards,
    Backtrack,
    Done,
}

/// Where the solver gets tabled answers from, and where it sends its own.
pub(crate) trait AnswerSource {
    /// Usually leaves a choice point, which the solver then backtracks into.
    fn call(&mut self, session: &mut Session, call: Call, seal: Seal) -> Result<bool, Stop>;
    fn retry(&mut self, session: &mut Session, call: Call, token: Token) -> Result<bool, Stop>;
    fn answer(&mut self, session: &mut Session) -> Result<Flow, Stop>;

    /// The answers of a call to a lower stratum that has no undefined ones, as a finished list.
    fn finished(&mut self, session: &mut Session, table: TableId, variant: Term) -> Result<(u32, u32), Stop>;
    fn settled<'s>(&'s mut self, session: &'s mut Session) -> &'s mut Settled;

    fn literal(&mut self, session: &mut Session, literal: Literal, seal: Seal) -> Result<bool, Stop>
    where
        Self: Sized,
    {
        well_founded::read(session, self, literal, seal)
    }
}

/// A call, as stored terms.
#[derive(Clone, Copy)]
pub(crate) struct Variant {
    /// With its moded arguments left free.
    pub free: Term,
    /// As called. The same, unless it binds or shares a moded argument and no entailment applies.
    pub exact: Term,
    /// As called, if it shares a moded argument's variable and that is matched afterwards.
    pub shared: Option<Term>,
}

/// The evaluators of one program share a session, so their answers are comparable words.
pub struct Session<'p> {
    pub plan: &'p Plan<'p>,
    pub solver: Solver<'p>,
    pub watch: Watch,
    /// Give up on tables whose keys change far more often than there are keys, whatever budget is left.
    pub stops_churn: bool,
    /// More steps for a run that has used its own, while its tables are large and may still settle.
    pub reserve: u64,
    pub bound_values: BoundValues,
    /// The strata that greedy and local may work on in any order, since it is proved that they lose nothing.
    pub best_first: FxHashSet<StratumId>,
    /// How many tables sealed runs throw away before they read each other's.
    pub discards_before_reuse: usize,
    pub choices: Option<Box<Choices>>,
    /// Finished lists of answers, which [`Token::Finished`] ranges over.
    pub(crate) lists: Vec<Term>,
    pub(crate) relations: FxHashMap<(Sym, bool, Term, Term), Option<Term>>,
    pub(crate) indifferent_readers: FxHashMap<WrittenGoal, bool>,
    /// The strata that are known to have answers with variables.
    pub(crate) open_strata: Vec<StratumId>,
    /// The tables that joins and orders read.
    pub(crate) sealed_for_joins: slg::SealedRuns,
}

impl<'p> Session<'p> {
    pub fn new(plan: &'p Plan<'p>, terms: Terms) -> Session<'p> {
        Session {
            plan,
            solver: Solver::new(plan, terms),
            watch: Watch::default(),
            stops_churn: false,
            reserve: 0,
            bound_values: BoundValues::default(),
            best_first: FxHashSet::default(),
            discards_before_reuse: slg::DISCARDS_BEFORE_REUSE,
            choices: None,
            lists: Vec::with_capacity(64),
            relations: FxHashMap::default(),
            indifferent_readers: FxHashMap::default(),
            open_strata: Vec::new(),
            sealed_for_joins: slg::SealedRuns::default(),
        }
    }

    #[inline]
    pub fn terms(&self) -> &Terms {
        &self.solver.heap.terms
    }

    #[inline]
    pub fn terms_mut(&mut self) -> &mut Terms {
        &mut self.solver.heap.terms
    }

    pub fn writer(&self) -> Writer<'_> {
        Writer::new(self.terms(), &self.plan.program.operators)
    }

    #[inline]
    pub fn spend(&mut self, steps: u64) -> Result<(), Stop> {
        self.solver.heap.spend_with_comparisons(steps)
    }

    /// Pays for keeping more atoms or calls, in steps and in memory.
    #[inline]
    pub(crate) fn keep_atoms(&mut self, count: usize) -> Result<(), Stop> {
        self.spend(ATOM_COST * count as u64)?;
        self.solver.heap.keep(ATOM_BYTES * count)
    }

    /// Does `work` on `steps` of fuel of its own. Whatever was under way keeps what it had.
    pub fn with_fuel<T>(&mut self, steps: u64, work: impl FnOnce(&mut Self) -> T) -> T {
        let (outer, account) = (self.fuel(), self.solver.heap.open_account());
        self.solver.heap.set_fuel(steps);
        let result = work(self);
        self.solver.heap.set_fuel(outer);
        self.solver.heap.resume_account(account);
        result
    }

    /// One evaluator's run, with fuel and observations of its own.
    pub(crate) fn observed_run(&mut self, steps: u64, work: impl FnOnce(&mut Self) -> Run) -> Run {
        self.watch.observed = Observations::default();
        let mut run = self.with_fuel(steps, |session| {
            session.solver.heap.set_reserve(session.reserve);
            let run = work(session);
            Run { steps: steps + session.solver.heap.drawn() - session.fuel(), ..run }
        });
        run.stop_where_unwritable(self.terms());
        Run { observed: std::mem::take(&mut self.watch.observed), ..run }
    }

    /// Whether some join or order has read a table. [`Choices`] do not reach those reads.
    pub fn joins_read_tables(&self) -> bool {
        !self.sealed_for_joins.is_empty()
    }

    pub fn fuel(&self) -> u64 {
        self.solver.heap.fuel()
    }

    /// A nested run, from the first event that `start` gives until it is exhausted.
    pub(crate) fn drive<T: AnswerSource>(
        &mut self,
        tables: &mut T,
        start: impl FnOnce(&mut Self, &mut T) -> Result<Pause, Stop>,
    ) -> Result<(), Stop> {
        let barrier = self.solver.enter();
        let outcome = start(self, tables).and_then(|first| self.serve(tables, first));
        let outcome = outcome.map_err(|stop| stop.at(self.solver.span()));
        self.solver.leave(barrier);
        outcome
    }

    fn serve<T: AnswerSource>(&mut self, tables: &mut T, mut event: Pause) -> Result<(), Stop> {
        loop {
            let forwards = match event {
                Pause::Call(call, seal) if self.plan.reading(call.table) == Reading::WellFounded => {
                    tables.literal(self, Literal::Call(call), seal)?
                }
                Pause::Call(call, seal) => tables.call(self, call, seal)?,
                Pause::Literal(literal, seal) => tables.literal(self, literal, seal)?,
                Pause::Retry(call, Token::Undefined { next, end }) => self.read_next_undefined(call, next, end)?,
                Pause::Retry(call, Token::Finished { next, end }) => self.read_finished(call, next, end)?,
                Pause::Retry(call, token) => tables.retry(self, call, token)?,
                Pause::Answer => match tables.answer(self)? {
                    Flow::Forwards => true,
                    Flow::Backtrack => false,
                    Flow::Done => return Ok(()),
                },
                Pause::Exhausted => return Ok(()),
            };
            event = if forwards { self.solver.run(true)? } else { self.solver.backtrack()? };
        }
    }

    /// Runs every clause of a tabled call. Evaluation nests through here, so it makes room on the stack.
    pub(crate) fn run_clauses(
        &mut self,
        tables: &mut impl AnswerSource,
        owner: u32,
        table: TableId,
        variant: Term,
    ) -> Result<(), Stop> {
        with_stack(|| {
            self.drive(tables, |session, _| {
                let forwards = session.solver.start_clauses(owner, table, variant)?;
                session.solver.run(forwards)
            })
        })
    }

    /// Runs one of the plan's goals. Its answers have the owner `NONE`.
    pub(crate) fn run_goal(&mut self, tables: &mut impl AnswerSource, index: usize) -> Result<(), Stop> {
        let goal = self.plan.goals[index].clause.head;
        let rule = (self.plan.program.clauses.len() + index) as u32;
        self.drive(tables, |session, _| {
            session.solver.start_goal(NONE, goal, rule);
            session.solver.run(true)
        })
    }

    /// Answers a call from a finished list.
    #[inline]
    pub(crate) fn offer_finished(&mut self, call: Call, mut list: (u32, u32), seal: Seal) -> Result<bool, Stop> {
        if seal == Seal::Ordered && list.1 - list.0 > 1 && self.watch.is_on {
            self.watch.observed.read_in_order(OrderedRead { table: call.table, reader: self.solver.origin() });
        }
        if self.choices.is_some() {
            list = self.varied(call.table, list, seal)?;
        }
        if list.1 - list.0 == 1 {
            return self.read_listed(call, list.0);
        }
        Ok(self.offer_list(call, list))
    }

    #[inline]
    pub(crate) fn offer_list(&mut self, call: Call, (next, end): (u32, u32)) -> bool {
        if next < end {
            self.solver.offer(call, Token::Finished { next, end });
        } else {
            self.solver.note_failure();
        }
        false
    }

    fn read_finished(&mut self, call: Call, next: u32, end: u32) -> Result<bool, Stop> {
        self.solver.revise((next + 1 < end).then_some(Token::Finished { next: next + 1, end }));
        self.read_listed(call, next)
    }

    #[inline]
    fn read_listed(&mut self, call: Call, at: u32) -> Result<bool, Stop> {
        let atom = self.lists[at as usize];
        if self.watch.trace.is_some() {
            self.solver.push_premise(Premise { atom, entry: NONE, reader: NONE });
        }
        self.deliver(call, atom)
    }

    /// A sort cannot stop half-way, and deep terms make it quadratic. So growing parts are sorted and paid for first.
    pub fn sort_within_budget<T>(
        &mut self,
        items: &mut [T],
        compare: impl Fn(&Self, &T, &T) -> Ordering,
    ) -> Result<(), Stop> {
        let parts = std::iter::successors(Some(items.len()), |&length| (length > 512).then_some(length / 8));
        for length in SmallVec::<[usize; 8]>::from_iter(parts).into_iter().rev() {
            items[..length].sort_unstable_by(|left, right| compare(self, left, right));
            self.spend(0)?;
        }
        Ok(())
    }

    /// Sorts `lists[start..]` into the standard order, as a finished list.
    pub(crate) fn finish_list(&mut self, start: usize) -> Result<(u32, u32), Stop> {
        let mut lists = std::mem::take(&mut self.lists);
        let sorted = self.sort_within_budget(&mut lists[start..], |session, &a, &b| session.terms().compare(a, b));
        self.lists = lists;
        sorted?;
        self.spend((self.lists.len() - start) as u64)?;
        Ok((start as u32, self.lists.len() as u32))
    }

    /// Gives a paused call one answer. Says whether it matched.
    #[inline(always)]
    pub(crate) fn deliver(&mut self, call: Call, atom: Term) -> Result<bool, Stop> {
        self.spend(1)?;
        let matches = match self.plan.scheme(call.table).entails {
            true => self.deliver_by_entailment(call, atom)?,
            false if atom.is_ground() => self.solver.heap.unify_atom(call.args as usize, atom)?,
            false => self.deliver_with_variables(call, atom)?,
        };
        if !matches {
            self.solver.note_failure();
        }
        Ok(matches)
    }

    #[inline(never)]
    fn deliver_with_variables(&mut self, call: Call, atom: Term) -> Result<bool, Stop> {
        let heap = &mut self.solver.heap;
        let base = heap.new_vars(heap.count_vars(atom));
        heap.unify_head(atom, base, call.args as usize)
    }

    #[inline(never)]
    fn deliver_by_entailment(&mut self, call: Call, atom: Term) -> Result<bool, Stop> {
        let scheme = self.plan.scheme(call.table);
        let base = self.solver.heap.new_vars(self.solver.heap.count_vars(atom));
        for position in 0..scheme.functor.arity as usize {
            let heap = &mut self.solver.heap;
            let (arg, value) = (heap.deref(heap.cell(call.args as usize + position)), heap.terms.args(atom)[position]);
            let keep = scheme.keeps.iter().find(|&&(at, _)| at == position && !arg.is(Tag::Ref));
            let matches = match keep.map(|&(_, keep)| heap.freeze(arg).map(|bound| (keep, bound))).transpose()? {
                Some((keep, bound)) if bound.is_ground() => self.entails(keep, value, bound)?,
                _ => self.solver.heap.unify_template(value, base, arg)?,
            };
            if !matches {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Stores a paused call. Index arguments are numbered first, so that freeing the others renumbers nothing.
    #[inline]
    pub(crate) fn variant(&mut self, call: Call) -> Result<Variant, Stop> {
        match self.usual_variant(call) {
            Some(free) => Ok(Variant { free, exact: free, shared: None }),
            None => self.any_variant(call),
        }
    }

    /// Most calls have few arguments, each ground or a variable, and a variable of its own for each value.
    fn usual_variant(&mut self, call: Call) -> Option<Term> {
        let (scheme, heap) = (self.plan.scheme(call.table), &mut self.solver.heap);
        let (mut args, mut variables, mut count) = ([Term::NIL; 8], [Term::NIL; 8], 0);
        let args = args.get_mut(..scheme.functor.arity as usize).filter(|_| scheme.not_tabled.is_empty())?;
        for (positions, is_moded) in [(&scheme.index[..], false), (&scheme.moded[..], true)] {
            for &position in positions {
                let arg = heap.deref(heap.cell(call.args as usize + position));
                args[position] = if arg.is(Tag::Ref) && !variables[..count].contains(&arg) {
                    variables[count] = arg;
                    count += 1;
                    Term::var(count as u32 - 1)
                } else if arg.is_ground() && !is_moded {
                    arg
                } else {
                    return None;
                };
            }
        }
        Some(heap.terms.compound(scheme.functor.name, args))
    }

    #[inline(never)]
    fn any_variant(&mut self, call: Call) -> Result<Variant, Stop> {
        let scheme = self.plan.scheme(call.table);
        let heap = &mut self.solver.heap;
        let (mut free, mut exact) =
            (heap.dereferenced(call.args as usize..(call.args + scheme.functor.arity) as usize), Args::new());
        let stored: Result<(), Stop> = (|| {
            for &position in &scheme.index {
                free[position] = heap.store(free[position])?;
            }
            for (number, &position) in (heap.numbered().len() as u32..).zip(&scheme.moded) {
                let passed = heap.store(std::mem::replace(&mut free[position], Term::var(number)))?;
                if passed != free[position] && exact.is_empty() {
                    exact = free.clone();
                }
                if !exact.is_empty() {
                    exact[position] = passed;
                }
            }
            Ok(())
        })();
        heap.end_storing();
        stored?;
        for &position in scheme.not_tabled.iter().filter(|&&at| !free[at].is(Tag::Var)) {
            self.watch.observed.pass_not_tabled(call.table, position, free[position]);
        }
        let free = self.terms_mut().compound(scheme.functor.name, &free);
        if exact.is_empty() || scheme.entails || self.bound_values == BoundValues::LeftFree {
            return Ok(Variant { free, exact: free, shared: None });
        }
        let only_shares = scheme.moded.iter().all(|&at| exact[at].is(Tag::Var));
        let exact = self.terms_mut().compound(scheme.functor.name, &exact);
        match (self.plan.allows_bound_values(call.table), only_shares) {
            (true, _) => Ok(Variant { free, exact, shared: None }),
            (false, true) if self.bound_values == BoundValues::SharedApart => {
                Ok(Variant { free: exact, exact, shared: None })
            }
            (false, true) => Ok(Variant { free, exact: free, shared: Some(exact) }),
            (false, false) => {
                Err(StopReason::BindsValue { call: self.writer().brief(exact), dialect: self.plan.dialect }.into())
            }
        }
    }

    /// The arguments of the head that has just been derived. Only its index arguments may hold variables.
    #[inline(always)]
    pub(crate) fn head<'a>(&mut self, table: TableId, room: &'a mut Args) -> Result<&'a [Term], Stop> {
        let args = self.solver.heap.dereference(self.solver.head_cells(), room);
        if !args.iter().all(|arg| arg.is_ground()) {
            self.store_head(table, args)?;
        }
        Ok(args)
    }

    #[inline(never)]
    fn store_head(&mut self, table: TableId, args: &mut [Term]) -> Result<(), Stop> {
        self.store_all(args)?;
        let has_values = self.plan.scheme(table).moded.iter().all(|&position| args[position].is_ground());
        if has_values { Ok(()) } else { Err(self.unbound(table, args)) }
    }

    /// Stores runtime terms in place, with their variables numbered in order of first occurrence.
    fn store_all(&mut self, args: &mut [Term]) -> Result<(), Stop> {
        let heap = &mut self.solver.heap;
        let stored = args.iter_mut().try_for_each(|arg| heap.store(*arg).map(|stored| *arg = stored));
        heap.end_storing();
        stored
    }

    pub(crate) fn unbound(&mut self, table: TableId, args: &[Term]) -> Stop {
        let answer = self.solver.heap.terms.compound(self.plan.scheme(table).functor.name, args);
        let stop = Stop::from(StopReason::UnboundAnswer(self.writer().brief(answer)));
        stop.at(self
            .plan
            .program
            .clauses
            .get(self.solver.rule() as usize)
            .map_or(Default::default(), |clause| clause.span))
    }

    /// The instance of a goal that has just succeeded.
    pub(crate) fn goal_instance(&mut self, index: usize) -> Result<Term, Stop> {
        self.spend(2)?;
        let goal = self.plan.goals[index].clause.head;
        let Some(functor) = self.terms().functor(goal) else { return Ok(goal) };
        let mut args = self.solver.heap.dereferenced(self.solver.head_cells());
        self.store_all(&mut args)?;
        Ok(self.terms_mut().compound(functor.name, &args))
    }

    /// The input error for a call that is needed while it is being answered. `open` lists such calls, outermost first.
    pub(crate) fn cycle(&self, open: impl Iterator<Item = Term>, again: Term) -> Stop {
        let writer = self.writer();
        let mut calls: Vec<String> = Vec::new();
        let cycle: Vec<Term> = open.skip_while(|&call| call != again).collect();
        calls.extend(cycle.iter().take(8).map(|&call| writer.brief(call)));
        calls.extend((cycle.len() > 8).then(|| format!("({} more)", cycle.len() - 8)));
        calls.push(writer.brief(again));
        let stratum = self.table_of(again).map(|table| &self.plan.strata[self.plan.stratum_of(table)]);
        let tables = stratum.filter(|stratum| stratum.negates_itself).into_iter().flat_map(|stratum| &stratum.tables);
        match tables.map(|&table| self.plan.scheme(table)).find(|scheme| !scheme.is_plain()) {
            Some(moded) => {
                StopReason::ModeOnNegativeCycle { predicate: writer.functor(moded.functor), cycle: calls }.into()
            }
            None => StopReason::NotStratified { cycle: calls }.into(),
        }
    }
}
