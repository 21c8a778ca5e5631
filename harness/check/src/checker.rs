//! Gives each goal of a script a class, and the script the worst of them.
//!
//! A quick [`Judgement`] and a full [`Report`] come from the same evidence, so they always agree.

use crate::classify::{Facts, Ground};
use crate::evidence::{Haste, sliced};
use crate::examination::{Examination, Judged, Manner};
use crate::explain::Verdicts;
use crate::states::{States, plan};
use crate::{Class, Explanation, Judgement, Options, Report};
use tabfuzz_engines::{Engine, Unavailable};
use tabfuzz_program::{InputError, Program};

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

/// In how many new processes a fault is looked for, since some show only now and then.
const CONFIRMATIONS: u32 = 8;

pub struct Checker {
    pub(crate) options: Options,
    engines: Vec<Box<dyn Engine>>,
    /// With a number, engines are asked only in new processes: that often, or until one is convicted.
    pub insistence: Option<u32>,
    pub(crate) haste: Haste,
    /// Whether an engine was convicted at any time while the latest program was examined.
    has_suspected: bool,
}

/// How far engines are questioned.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Care {
    /// A process that has run other programs may convict.
    Screening,
    Judging,
    /// A crash is also traced to its goal.
    Reporting,
}

/// What a real engine is sent: only what the goals reach, with the steps as queries.
pub fn engine_program(program: &Program, options: Options) -> Result<Program, InputError> {
    let (plan, terms) = plan(program, options)?;
    sliced(&plan, terms).map_err(InputError::new)
}

impl Checker {
    pub fn new(options: Options, engines: Vec<Box<dyn Engine>>) -> Checker {
        Checker { options, engines, insistence: None, haste: Haste::None, has_suspected: false }
    }

    pub fn engines(&self) -> impl Iterator<Item = &dyn Engine> {
        self.engines.iter().map(AsRef::as_ref)
    }

    /// Like [`Checker::judge`], but an engine is blamed without asking a fresh process. It is for screening candidates:
    /// whatever is kept must be judged again.
    pub fn screen(&mut self, program: &Program) -> Result<Judgement, CheckError> {
        self.examine(program, Care::Screening, judgement)
    }

    pub fn judge(&mut self, program: &Program) -> Result<Judgement, CheckError> {
        let judgement = self.examine(program, Care::Judging, judgement)?;
        Ok(Judgement { is_unconfirmed: self.has_suspected && judgement.class != Class::EngineBug, ..judgement })
    }

    pub fn report(&mut self, program: &Program) -> Result<Report, CheckError> {
        self.examine(program, Care::Reporting, |verdicts| verdicts.report())
    }

    pub fn explain(&mut self, program: &Program) -> Result<Explanation, CheckError> {
        self.examine(program, Care::Reporting, |verdicts| verdicts.explanation())
    }

    fn examine<T>(&mut self, program: &Program, care: Care, conclude: fn(&Verdicts) -> T) -> Result<T, CheckError> {
        let (states, options) = (States::of(program), self.options);
        let (plans, terms) = states.plans(options)?;
        let mut examination = Examination::new(&states, &plans, terms, options, self.haste)?;
        if self.engines.is_empty() {
            return Ok(conclude(&Verdicts::new(examination.judged(), options)));
        }
        let (sent, sender) = (examination.goals_to_send(&states), examination.sender(options));
        let manner = |afresh| Manner { afresh, places_crashes: care == Care::Reporting };
        for (index, engine) in self.engines.iter_mut().enumerate() {
            examination.hear(index, engine.as_mut(), &sender, &sent, manner(self.insistence.is_some()))?;
        }
        let mut runs_left = vec![self.insistence.unwrap_or(0).saturating_sub(1); self.engines.len()];
        self.has_suspected = false;
        loop {
            let judged = examination.judged();
            let convicted: Vec<usize> = judged.iter().filter_map(|it| it.ground.convicted_engine()).collect();
            self.has_suspected |= !convicted.is_empty();
            // Only a process that has run nothing else can convict an engine.
            let suspect = convicted.iter().copied().find(|&it| care > Care::Screening && !examination.is_fresh(it));
            let unproven = || runs_left.iter().position(|&left| left > 0).filter(|_| convicted.is_empty());
            let Some(index) = suspect.or_else(unproven) else {
                return Ok(conclude(&Verdicts::new(judged, options)));
            };
            runs_left[index] = if suspect.is_some() { CONFIRMATIONS } else { runs_left[index] } - 1;
            drop(judged);
            examination.hear(index, self.engines[index].as_mut(), &sender, &sent, manner(true))?;
        }
    }
}

fn judgement(verdicts: &Verdicts) -> Judgement {
    let any_goal = |holds: &dyn Fn(&Judged) -> bool| verdicts.goals.iter().any(holds);
    let has_answers = |it: &Judged| {
        it.goal
            .runs()
            .needed()
            .iter()
            .any(|run| run.answers.get(it.goal.position).is_some_and(|answers| !answers.is_empty()))
    };
    Judgement {
        class: verdicts.deciding().ground.class(),
        disagree: verdicts.disagree(&verdicts.goals),
        goal_disagree: verdicts
            .disagree(Some(verdicts.deciding()).filter(|it| !matches!(it.ground, Ground::EngineFailed(..)))),
        cause: verdicts.cause(),
        symptom: verdicts.symptom(),
        is_unconfirmed: false,
        warnings: verdicts.concerns().into_iter().map(|(_, concern)| concern.kind().name()).collect(),
        has_answers: any_goal(&has_answers),
        subsumed: any_goal(&|it| it.goal.runs().all().any(|run| run.observed.subsumed)),
        recursed: any_goal(&|it| it.goal.runs().all().any(|run| run.observed.recursed)),
        stopped: any_goal(&|it| it.goal.counting().is_none() && it.goal.runs().all().any(|run| run.stop.is_some())),
    }
}
