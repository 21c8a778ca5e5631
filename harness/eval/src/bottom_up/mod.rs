//! Evaluation in rounds, stratum by stratum, of what the goals demand.
//!
//! Post-processing and greedy share the rounds. They differ in what becomes of a derived head: post-processing
//! keeps it in the [`Model`] for good, and greedy joins it into a table at once. A rule that calls its own stratum
//! suspends, and is resumed only for atoms that are new, so no rule instance is found twice.

mod apart;
mod best_first;
mod buckets;
mod by_calls;
mod doubt;
mod greedy;
mod model;
mod probe;
mod rounds;

pub use crate::ids::SiteId;
pub use apart::Overlap;
pub use model::{Instance, Model, ModelAtom};
pub use probe::{Fact, Rerun};

use crate::fault::{Fault, planted};
use crate::form::Seal;
use crate::heap::Args;
use crate::modes::Aggregates;
use crate::plan::{Plan, Reading, StratumId, TableId};
use crate::session::{AnswerSource, Flow, Received};
use crate::solver::{Call, Continuation, Saved, Token};
use crate::watch::Event;
use crate::well_founded::Settled;
use crate::{NONE, Run, Session, Stop, StopReason};
use buckets::Buckets;
use index_vec::{IndexSlice, IndexVec, index_vec};
use rustc_hash::FxHashMap;
use std::ops::Range;
use tabfuzz_program::Term;

/// A call variant that has been reached, with its moded arguments free.
#[derive(Clone, Copy, Debug)]
pub struct Site {
    pub variant: Term,
    pub table: TableId,
    /// Its own clauses were run for the answers. Otherwise the table's most general call covers it.
    pub is_demanded: bool,
    /// A goal or a higher stratum reads it.
    pub is_read_from_above: bool,
    /// Its rule instances are in the model's log, or are being put there.
    is_logged: bool,
    /// Under best-first order: its clauses are done, so the atom of `key`, if it has one, is its answer.
    is_final: bool,
    key: u32,
    bucket: u32,
    next_in_bucket: Option<SiteId>,
    /// Its sorted answers, once a higher stratum has read them.
    finished: Option<(u32, u32)>,
}

/// A suspended call into the caller's own stratum.
#[derive(Clone, Copy)]
struct Reader {
    continuation: Continuation,
    site: SiteId,
    /// The last link of its bucket that it has passed.
    cursor: u32,
    next: u32,
}

#[derive(Default)]
struct Progress {
    keeps_model: bool,
    /// True while its rounds run, and for good once a stop has cut them short.
    is_active: bool,
    /// Numbered across all strata, so that a stamp names one round.
    round: u32,
    pending: Vec<SiteId>,
    /// From its first instance in the model's log to its last, and likewise its atoms.
    instances: Range<u32>,
    atoms: Range<u32>,
    /// What this round has added, to be seen from the next one on.
    fresh: Vec<(TableId, Term, u32)>,
    /// How many calls into it have been suspended.
    waits: u32,
    apart: Option<Box<apart::Apart>>,
    best_first: Option<Box<best_first::BestFirst>>,
}

pub struct BottomUp {
    pub model: Model,
    /// The best atoms so far. Only greedy's rules read them; post-processing's higher strata do.
    pub aggregates: Aggregates,
    sites: IndexVec<SiteId, Site>,
    site_ids: FxHashMap<Term, SiteId>,
    /// For each table, whether its most general call is demanded.
    has_general: IndexVec<TableId, bool>,
    buckets: Buckets,
    readers: Vec<Reader>,
    saved: Saved,
    strata: IndexVec<StratumId, Progress>,
    /// The stratum whose rule is running; `None` for a goal. Only rounds change it.
    current: Option<StratumId>,
    rounds: u32,
    /// Heads are only logged, not added.
    is_exploring: bool,
    /// With their keys.
    joined_heads: FxHashMap<Term, u32>,
    calls: by_calls::OpenCalls,
    goal: usize,
    received: Received,
    settled: Settled,
}

impl BottomUp {
    /// `keeps_model` picks post-processing or greedy for each stratum.
    pub fn new(session: &Session, keeps_model: impl Fn(StratumId) -> bool) -> BottomUp {
        let plan = session.plan;
        let progress = |stratum| Progress {
            keeps_model: keeps_model(stratum),
            apart: session.open_strata.contains(&stratum).then(Box::default),
            best_first: (!keeps_model(stratum) && session.goes_best_first(stratum)).then(Box::default),
            ..Progress::default()
        };
        BottomUp {
            model: Model::default(),
            aggregates: Aggregates::sized_for_small_programs(),
            sites: IndexVec::with_capacity(16),
            site_ids: FxHashMap::with_capacity_and_hasher(14, Default::default()),
            has_general: index_vec![false; plan.tables.len()],
            buckets: Buckets::new(plan.tables.len()),
            readers: Vec::with_capacity(32),
            saved: Saved::sized_for_small_programs(),
            strata: plan.strata.indices().map(progress).collect(),
            current: None,
            rounds: 0,
            is_exploring: false,
            joined_heads: FxHashMap::default(),
            calls: by_calls::OpenCalls::default(),
            goal: 0,
            received: Received::default(),
            settled: Settled::default(),
        }
    }

    pub fn post_processing(session: &Session) -> BottomUp {
        let mut evaluation = BottomUp::new(session, |_| true);
        evaluation.model.reserve_for_small_programs();
        evaluation
    }

    pub fn greedy(session: &Session) -> BottomUp {
        BottomUp::new(session, |_| false)
    }

    /// Answers the plan's goals with these numbers, in order, up to the first stop.
    pub fn evaluate(&mut self, session: &mut Session, goals: &[usize], budget: u64) -> Run {
        let traced = session.watch.trace.as_ref().map_or(0, |trace| trace.events.len());
        loop {
            let best_first = session.best_first.len();
            let run = self.answer_goals(session, goals, budget);
            if session.open_strata.iter().all(|&it| self.is_apart(it)) && session.best_first.len() == best_first {
                return run;
            }
            *self = BottomUp::new(session, |stratum| self.keeps_model(stratum));
            session.watch.trace.iter_mut().for_each(|trace| trace.events.truncate(traced));
        }
    }

    fn answer_goals(&mut self, session: &mut Session, goals: &[usize], budget: u64) -> Run {
        session.observed_run(budget, |session| {
            let mut run = Run::default();
            for &goal in goals {
                self.goal = goal;
                session.watch.record(|| Event::Goal(session.plan.goals[goal].clause.head));
                if let Err(stop) = session.run_goal(self, goal) {
                    run.stop = Some(self.aggregates.blame(self.model.blame(stop)));
                    break;
                }
                self.received.finish(session.terms(), &mut run);
            }
            run
        })
    }

    /// The logged instances of a stratum's rules, with their numbers.
    pub fn instances_of<'a>(
        &'a self,
        plan: &'a Plan,
        stratum: StratumId,
    ) -> impl Iterator<Item = (u32, &'a Instance)> + 'a {
        let numbers = self.strata[stratum].instances.clone();
        let instances = numbers.map(|number| (number, &self.model.instances()[number as usize]));
        instances.filter(move |(_, instance)| plan.stratum_of(self.sites[instance.site].table) == stratum)
    }

    /// Each model atom of a stratum has a number in this range.
    pub fn atoms_of(&self, stratum: StratumId) -> Range<u32> {
        self.strata[stratum].atoms.clone()
    }

    pub fn sites(&self) -> &IndexSlice<SiteId, [Site]> {
        &self.sites
    }

    /// The site whose call read a premise.
    pub fn site_of_reader(&self, reader: u32) -> SiteId {
        self.readers[reader as usize].site
    }

    pub fn keeps_model(&self, stratum: StratumId) -> bool {
        self.strata[stratum].keeps_model
    }

    /// Whether a stop left the stratum's rounds unfinished.
    pub fn is_cut_short(&self, stratum: StratumId) -> bool {
        self.strata[stratum].is_active
    }

    /// The sites whose variants agree with `atom` on their ground arguments.
    pub fn sites_near(&self, session: &Session, table: TableId, atom: Term) -> impl Iterator<Item = SiteId> {
        let firsts = self.buckets.holding(session.terms(), table, atom).map(|bucket| self.buckets.first_site(bucket));
        firsts.flat_map(move |first| std::iter::successors(first, move |&site| self.sites[site].next_in_bucket))
    }

    fn site(&mut self, session: &mut Session, table: TableId, variant: Term) -> Result<SiteId, Stop> {
        let id = self.sites.next_idx();
        let known = *self.site_ids.entry(variant).or_insert(id);
        if known != id {
            return Ok(known);
        }
        let plan = session.plan;
        // Where a rule may depend on its call, a query's demand is not met by a more general call.
        let (by_calls, is_apart) = (plan.reading(table) == Reading::ByCalls, self.is_apart(plan.stratum_of(table)));
        let is_demanded =
            by_calls || is_apart || !self.has_general[table] || !plan.is_pure && !plan.has_default_goals();
        let (bucket, next_in_bucket, work) =
            if by_calls { (NONE, None, 0) } else { self.buckets.attach(session.terms(), table, variant, id) };
        let bucket = if is_apart { self.buckets.add_private() } else { bucket };
        self.sites.push(Site {
            variant,
            table,
            is_demanded,
            is_read_from_above: false,
            is_logged: false,
            is_final: false,
            key: NONE,
            bucket,
            next_in_bucket,
            finished: None,
        });
        if is_demanded && !by_calls {
            self.has_general[table] = is_most_general(session, variant);
            let stratum = plan.stratum_of(table);
            self.strata[stratum].pending.push(id);
            if self.strata[stratum].best_first.is_some() {
                self.note_demand(session, stratum, id)?;
            }
        }
        session.spend(work)?;
        session.keep_atoms(1)?;
        Ok(id)
    }

    /// Completes a call to a lower stratum, and returns its answers as a finished list.
    fn finish(&mut self, session: &mut Session, table: TableId, variant: Term) -> Result<(u32, u32), Stop> {
        let plan = session.plan;
        let stratum = plan.stratum_of(table);
        let by_calls = plan.reading(table) == Reading::ByCalls;
        if plan.has_default_goals() && !by_calls && !self.has_general[table] {
            for &member in &plan.strata[stratum].tables {
                self.site(session, member, plan.tables[member].general)?;
            }
        }
        let site = self.site(session, table, variant)?;
        if let Some(finished) = self.sites[site].finished {
            return Ok(finished);
        }
        let first = if by_calls { self.answer_call(session, site)? } else { self.answer_site(session, site)? };
        let finished = session.finish_list(first)?;
        let site = &mut self.sites[site];
        (site.finished, site.is_read_from_above) = (Some(finished), true);
        Ok(finished)
    }

    /// Appends a site's final answers to the session's lists, and returns where they start.
    fn answer_site(&mut self, session: &mut Session, site: SiteId) -> Result<usize, Stop> {
        let Site { table, bucket, .. } = self.sites[site];
        let stratum = session.plan.stratum_of(table);
        if self.is_cut_short(stratum) {
            return Err(StopReason::StratumUnfinished.into());
        }
        self.run_rounds(session, stratum)?;
        let first = session.lists.len();
        if session.choices.as_ref().is_some_and(|choices| choices.doubts(stratum)) {
            self.answer_in_doubt(session, site);
            return Ok(first);
        }
        let is_late = planted(Fault::LateAggregation) && self.current.is_some();
        for link in self.buckets.links(bucket) {
            if !self.keeps_model(stratum) {
                session.lists.extend((self.aggregates.struck_at(link.entry) == NONE).then_some(link.atom));
            } else if is_late {
                session.lists.push(link.atom);
            } else if let Some(key) = self.model.key_begun_by(link.entry) {
                session.lists.extend(self.aggregates.held(key));
            }
        }
        Ok(first)
    }
}

fn is_most_general(session: &Session, variant: Term) -> bool {
    let args = session.terms().args(variant);
    args.iter().all(|arg| arg.as_var().is_some()) && session.solver.heap.count_vars(variant) as usize == args.len()
}

impl AnswerSource for BottomUp {
    fn call(&mut self, session: &mut Session, call: Call, seal: Seal) -> Result<bool, Stop> {
        let variant = session.variant(call)?.free;
        if Some(session.plan.stratum_of(call.table)) != self.current || seal != Seal::Open {
            let finished = self.finish(session, call.table, variant)?;
            return session.offer_finished(call, finished, seal);
        }
        let (unused, site) = (self.sites.next_idx(), self.site(session, call.table, variant)?);
        if self.strata[session.plan.stratum_of(call.table)].best_first.is_some() && !self.is_exploring {
            return self.call_best_first(session, call, site, site == unused);
        }
        self.suspend(session, call, site)
    }

    fn finished(&mut self, session: &mut Session, table: TableId, variant: Term) -> Result<(u32, u32), Stop> {
        self.finish(session, table, variant)
    }

    fn settled<'s>(&'s mut self, _: &'s mut Session) -> &'s mut Settled {
        &mut self.settled
    }

    fn retry(&mut self, session: &mut Session, call: Call, token: Token) -> Result<bool, Stop> {
        let Token::Reader { id, .. } = token else { return Ok(false) };
        self.read_on(session, call, id)
    }

    fn answer(&mut self, session: &mut Session) -> Result<Flow, Stop> {
        let site = SiteId::from_raw(session.solver.owner());
        let Some(&Site { table, .. }) = self.sites.get(site) else {
            self.received.take_instance(session, self.goal)?;
            return Ok(Flow::Backtrack);
        };
        let room = &mut Args::new();
        let args = session.head(table, room)?;
        let stratum = session.plan.stratum_of(table);
        if session.plan.strata[stratum].reading == Reading::ByCalls {
            self.join_into_call(session, site, args)?;
            return Ok(Flow::Backtrack);
        }
        let (keeps_model, is_apart) = (self.keeps_model(stratum), self.is_apart(stratum));
        if self.is_exploring {
            self.log_instance(session, (site, table), args)?;
            return Ok(Flow::Backtrack);
        } else if !is_apart && !args.iter().all(|arg| arg.is_ground()) {
            return Err(apart::start_again(session, table, args));
        }
        let key = match keeps_model {
            true => self.add_to_model(session, (site, table), args)?,
            false => self.join_greedily(session, table, args)?,
        };
        self.sites[site].key = key;
        if is_apart {
            self.claim(session, site, key, args)?;
        }
        Ok(Flow::Backtrack)
    }
}

/// Stops an evaluator that computes least models, if the head's value counts.
fn refuse_counting(session: &mut Session, table: TableId, head: Term) -> Result<(), Stop> {
    let scheme = session.plan.scheme(table);
    if !(scheme.may_count && session.counts(table, head)?) {
        return Ok(());
    }
    session.watch.meet(scheme, head, true);
    Err(StopReason::Counts { predicate: session.writer().functor(scheme.functor) }.into())
}
