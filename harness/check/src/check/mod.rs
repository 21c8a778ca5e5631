//! Compares the evaluators on one program and gives it a class.
//!
//! An [`Analysis`] is built in one fixed order, so a quick [`Judgement`] and a full [`Report`] always agree.

mod alternatives;
mod budget;
mod cause;
mod classify;
mod compare;
mod conditions;
mod engines;
mod explain;
mod notes;
mod outcomes;
mod runs;
mod single;
mod summary;
mod timeline;
mod warnings;

pub use single::{Strategy, evaluate};

use crate::{Class, Explanation, Judgement, Options, Report, Strata};
use budget::Budget;
use classify::Ground;
use compare::{Dispute, Party, Tie};
use conditions::{Dependence, Searched};
use engines::EngineRun;
use runs::Runs;
use tabfuzz_condition::TablesPer;
use tabfuzz_engines::{Engine, Unavailable};
use tabfuzz_eval::modes::Laws;
use tabfuzz_eval::{Plan, Session};
use tabfuzz_program::{InputError, Program, Term, Terms};

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum CheckError {
    #[error(transparent)]
    Input(#[from] InputError),
    /// An engine or the outside prover cannot be run at all.
    #[error("{0}")]
    Engine(String),
}

impl From<Unavailable> for CheckError {
    fn from(Unavailable(why): Unavailable) -> CheckError {
        CheckError::Engine(why)
    }
}

pub struct Checker {
    options: Options,
    engines: Vec<Box<dyn Engine>>,
    confirms: bool,
}

struct Analysis<'p> {
    session: Session<'p>,
    budget: Budget,
    asked_for_calls: bool,
    runs: Runs<'p>,
    laws: Laws,
    engines: Vec<EngineRun>,
    /// What the engines are sent.
    slice: Option<Program>,
    disputes: Vec<Dispute>,
    /// The goal-directed evaluator's answers, if they are in dispute.
    directed_answers: Vec<Term>,
    /// A tie by which two parties' answers differ, and one that excuses a dispute.
    tied_answers: Option<Tie>,
    excusing_tie: Option<Tie>,
    /// One for each stratum, unless a join counts.
    searched: index_vec::IndexVec<tabfuzz_eval::plan::StratumId, Searched>,
    is_explored: Option<bool>,
    dependence: Dependence,
    lost_by_schedule: Option<Term>,
}

fn plan(program: &Program, options: Options) -> Result<(Plan<'_>, Terms), InputError> {
    Plan::new(program, options.dialect, options.strata == Strata::Calls)
}

/// What a real engine is sent: only what the goals reach, with the goals as queries.
pub fn engine_program(program: &Program, options: Options) -> Result<Program, InputError> {
    let (plan, terms) = plan(program, options)?;
    match tabfuzz_engines::reason_not_to_send(&plan, &terms) {
        Some(reason) => Err(InputError::new(reason)),
        None => Ok(tabfuzz_engines::slice(&plan, terms)),
    }
}

impl Checker {
    pub fn new(options: Options, engines: Vec<Box<dyn Engine>>) -> Checker {
        Checker { options, engines, confirms: true }
    }

    /// Like [`Checker::judge`], but an engine is blamed without asking a fresh process. It is for screening candidates:
    /// whatever is kept must be judged again.
    pub fn screen(&mut self, program: &Program) -> Result<Judgement, CheckError> {
        self.confirms = false;
        let judgement = self.judge(program);
        self.confirms = true;
        judgement
    }

    pub fn judge(&mut self, program: &Program) -> Result<Judgement, CheckError> {
        self.analyse(program, |analysis, ground| {
            let runs = &analysis.runs;
            Judgement {
                class: ground.class(),
                disagree: analysis.disagree(),
                warnings: analysis.warning_kinds(),
                has_answers: [&runs.specified().run, &runs.directed]
                    .iter()
                    .flat_map(|run| &run.answers)
                    .any(|answers| !answers.is_empty()),
                stopped: [&runs.post_processing.run, &runs.greedy.run, &runs.directed]
                    .iter()
                    .any(|run| run.stop.is_some())
                    && analysis.has_specification(),
                subsumed: analysis.session.watch.subsumed,
                recursed: analysis.session.watch.recursed,
                cause: analysis.cause(ground),
            }
        })
    }

    pub fn report(&mut self, program: &Program) -> Result<Report, CheckError> {
        self.analyse(program, |analysis, ground| analysis.report(ground))
    }

    pub fn explain(&mut self, program: &Program) -> Result<Explanation, CheckError> {
        self.analyse(program, |analysis, ground| {
            let report = analysis.report(ground);
            let (derivation, timelines) = analysis.explain(ground);
            Explanation { report, derivation, timelines }
        })
    }

    fn analyse<T>(
        &mut self,
        program: &Program,
        conclude: impl for<'p> FnOnce(&mut Analysis<'p>, &Ground) -> T,
    ) -> Result<T, CheckError> {
        let (plan, terms) = plan(program, self.options)?;
        let mut analysis = Analysis::new(Session::new(&plan, terms), self.options)?;
        if analysis.has_specification() {
            analysis.compare_evaluators();
        }
        for (index, engine) in self.engines.iter_mut().enumerate() {
            analysis.ask(index, engine.as_mut(), false)?;
        }
        if analysis.has_specification() {
            analysis.search_strata()?;
        }
        loop {
            let ground = analysis.classify();
            // Only a process that has run nothing else can convict an engine.
            match ground.convicted_engine().filter(|&index| self.confirms && !analysis.engines[index].is_fresh) {
                Some(index) => analysis.ask(index, self.engines[index].as_mut(), true)?,
                None => return Ok(conclude(&mut analysis, &ground)),
            }
        }
    }
}

impl<'p> Analysis<'p> {
    fn new(mut session: Session<'p>, options: Options) -> Result<Analysis<'p>, CheckError> {
        let budget = Budget::new(options.budget, session.plan.program);
        (session.watch.is_on, session.stops_churn) = (true, options.budget.is_none());
        let runs = Runs::new(&mut session, budget, options.prover)?;
        session.refuel(if budget.is_small() { budget.steps } else { budget.audit() });
        Ok(Analysis {
            laws: session.test_laws(budget.values_for_laws()),
            session,
            budget,
            asked_for_calls: options.strata == Strata::Calls,
            runs,
            engines: Vec::new(),
            slice: None,
            disputes: Vec::new(),
            directed_answers: Vec::new(),
            tied_answers: None,
            excusing_tie: None,
            searched: Default::default(),
            is_explored: None,
            dependence: Dependence::None,
            lost_by_schedule: None,
        })
    }

    /// A program whose join counts has no least model to compare with.
    fn has_specification(&self) -> bool {
        self.laws.counting.is_none()
    }

    fn directed_name(&self) -> &'static str {
        if self.session.plan.dialect.is_batched() { Strategy::Batch } else { Strategy::Local }.name()
    }

    fn party_name(&self, party: Party) -> &str {
        match party {
            Party::Greedy => Strategy::Greedy.name(),
            Party::Directed => self.directed_name(),
            Party::Engine(index) => &self.engines[index].name,
        }
    }

    fn disagree(&self) -> Vec<String> {
        let mut parties: Vec<Party> = self.disputes.iter().map(|dispute| dispute.party).collect();
        parties.sort_unstable();
        parties.dedup();
        parties.into_iter().map(|party| self.party_name(party).to_owned()).collect()
    }

    fn report(&mut self, ground: &Ground) -> Report {
        let class = ground.class();
        let (disagree, warnings, cause) = (self.disagree(), self.warnings(), self.cause(ground));
        let (schedules, firing_order) =
            if class == Class::Benign { Some(self.schedules()).unzip() } else { (None, None) };
        Report {
            class,
            disagree,
            cause,
            summary: self.summary(ground),
            reason: self.reason(ground),
            results: self.results(),
            condition: self.condition(ground, TablesPer::Predicate),
            per_call: self.condition(ground, TablesPer::Call),
            schedules,
            firing_order: firing_order.unwrap_or_default(),
            variation: matches!(class, Class::OrderDependent | Class::Counting | Class::BadLattice)
                .then(|| self.variation(class))
                .flatten(),
            warnings,
            notes: self.notes(ground),
        }
    }
}
