//! Puts a script to a real engine, and finds out what it made of each goal.

use crate::classify::Failure;
use crate::{CheckError, Options, Strata};
use std::borrow::Cow;
use std::cell::OnceCell;
use tabfuzz_engines::{Answers, Engine, GUARD_ERROR, Reply, reason_not_to_send, slice, slice_script};
use tabfuzz_eval::Plan;
use tabfuzz_program::{Clause, Program, Term, Terms, read_term};

/// After this many goals have been set aside for failing, the rest are not asked again.
const MOST_FAILING_GOALS: usize = 3;

/// What an engine made of one goal.
#[derive(Clone, Debug)]
pub enum Heard {
    /// Sets in the standard order, and the answers that came once more.
    Answers {
        holding: Vec<Term>,
        undefined: Vec<Term>,
        repeats: Vec<Term>,
    },
    /// Never `Complete`.
    Failed(Reply),
    /// The dialect's own evaluator stopped on it.
    NotAsked,
    Unreadable(String),
}

impl Heard {
    pub fn failure(&self) -> Option<Failure> {
        Some(match self {
            Heard::Answers { .. } => return None,
            Heard::Failed(Reply::Crash(_)) => Failure::Crash,
            Heard::Failed(Reply::Error(_)) => Failure::Error,
            Heard::Failed(Reply::Timeout(_)) => Failure::Timeout,
            Heard::Failed(_) | Heard::NotAsked | Heard::Unreadable(_) => Failure::NoVerdict,
        })
    }

    /// Answers to a goal that is no table's own call may repeat, as Prolog's do.
    pub fn read(terms: &mut Terms, answers: &Answers, may_repeat: bool) -> Heard {
        let mut read =
            |texts: &[String]| texts.iter().map(|text| read_term(terms, &[], text)).collect::<Result<Vec<_>, _>>();
        let (mut holding, mut undefined) = match (read(&answers.holding), read(&answers.undefined)) {
            (Ok(holding), Ok(undefined)) => (holding, undefined),
            (Err(error), _) | (_, Err(error)) => return Heard::Unreadable(error.message),
        };
        let mut seen = rustc_hash::FxHashSet::default();
        let repeats = holding.iter().chain(&undefined).copied().filter(|&it| !may_repeat && !seen.insert(it)).collect();
        terms.sort_set(&mut holding);
        undefined.retain(|answer| holding.binary_search_by(|&it| terms.compare(it, *answer)).is_err());
        terms.sort_set(&mut undefined);
        Heard::Answers { holding, undefined, repeats }
    }
}

pub struct EngineRun {
    pub name: String,
    pub version: String,
    /// For each of the plan's goals, with why the engine's manual excludes it, if that was asked and it does.
    pub goals: Vec<(Heard, Option<String>)>,
    /// It came from a process that had run nothing else.
    pub is_fresh: bool,
}

/// What an engine may be sent of a plan's program, or why it may be sent nothing.
pub fn sliced(plan: &Plan, terms: Terms) -> Result<Program, String> {
    match reason_not_to_send(plan, &terms) {
        Some(reason) => Err(reason.to_owned()),
        None if plan.program.has_only_goals() => Ok(slice(plan, terms)),
        None => Ok(Program { terms, ..slice_script(plan.program) }),
    }
}

/// Sends parts of one script.
pub struct Sender<'a> {
    /// Of the program before any update.
    plan: &'a Plan<'a>,
    terms: Terms,
    options: Options,
    whole: OnceCell<Result<Program, String>>,
}

/// A goal's number, with its answers or the failure that is put down to it.
type GoalReply = (usize, Result<Answers, Reply>);

/// An engine, and how it is asked.
struct Asking<'e> {
    engine: &'e mut dyn Engine,
    afresh: bool,
}

impl<'a> Sender<'a> {
    pub fn new(plan: &'a Plan<'a>, terms: Terms, options: Options) -> Sender<'a> {
        Sender { plan, terms, options, whole: OnceCell::new() }
    }

    /// What is sent for the plan's goals with these numbers: the steps up to the last of them, without the other goals.
    fn script(&self, goals: &[usize]) -> Result<Cow<'_, Program>, String> {
        let plan = self.plan;
        if goals.len() == plan.goals.len() {
            let whole = self.whole.get_or_init(|| sliced(plan, self.terms.clone()));
            return whole.as_ref().map(Cow::Borrowed).map_err(String::clone);
        }
        let query = |&goal: &usize| plan.goals[goal].clause.clone();
        let is_kept = |step: usize| match plan.goals.binary_search_by_key(&step, |goal| goal.step) {
            Ok(goal) => goals.binary_search(&goal).is_ok(),
            Err(_) => goals.last().is_some_and(|&last| step < plan.goals[last].step),
        };
        let queries: Vec<Clause> = match plan.has_default_goals() {
            true => goals.iter().map(query).collect(),
            false => plan
                .program
                .queries
                .iter()
                .enumerate()
                .filter(|&(step, _)| is_kept(step))
                .map(|(_, it)| it.clone())
                .collect(),
        };
        let part = Program { terms: self.terms.clone(), queries, ..plan.program.clone() };
        let (plan, terms) =
            Plan::new(&part, plan.dialect, self.options.strata == Strata::Calls).map_err(|error| error.message)?;
        sliced(&plan, terms).map(Cow::Owned)
    }

    /// Why the engine's manual excludes the script as far as this goal, given the goals that are sent.
    pub fn exclusion(&self, engine: &dyn Engine, sent: &[usize], goal: usize) -> Option<String> {
        let reach = |goal: usize| self.plan.strata_reached(&self.plan.goals[goal]);
        let own = reach(goal);
        // Only a goal that shares a table can have left something behind.
        let matters =
            |&&other: &&usize| other == goal || other < goal && reach(other).iter().any(|it| own.contains(it));
        engine.exclusion(&*self.script(&sent.iter().filter(matters).copied().collect::<Vec<_>>()).ok()?)
    }

    fn send(&self, asking: &mut Asking, goals: &[usize]) -> Result<Reply, CheckError> {
        let reply = match self.script(goals) {
            Err(reason) => Reply::Stopped(reason),
            Ok(script) if asking.afresh => asking.engine.answer_afresh(&script, self.plan.dialect)?,
            Ok(script) => asking.engine.answer(&script, self.plan.dialect)?,
        };
        let judged = self.judged(goals).count();
        Ok(match reply {
            Reply::Complete(answers) if answers.len() != judged => {
                Reply::Stopped(format!("it answered {} goals of {judged}", answers.len()))
            }
            Reply::Error(message) if message.contains(GUARD_ERROR) => {
                Reply::Stopped("the program calls a closure that tabfuzz cannot vet for an engine".into())
            }
            reply => reply,
        })
    }

    fn judged<'g>(&'g self, goals: &'g [usize]) -> impl Iterator<Item = usize> + 'g {
        goals.iter().copied().filter(|&goal| self.plan.goals[goal].is_judged)
    }

    /// The reply for each judged goal among `goals`. A failure is put down to the goal that ends the shortest failing
    /// part of the script, and the others are asked again without it. Unless `places_crashes`, all share a crash.
    pub fn ask(
        &self,
        engine: &mut dyn Engine,
        goals: &[usize],
        afresh: bool,
        places_crashes: bool,
    ) -> Result<Vec<GoalReply>, CheckError> {
        let (asking, mut goals, mut replies) = (&mut Asking { engine, afresh }, goals.to_vec(), Vec::new());
        while self.judged(&goals).next().is_some() {
            let judged: Vec<usize> = self.judged(&goals).collect();
            let failure = match self.send(asking, &goals)? {
                Reply::Complete(answers) => {
                    replies.extend(judged.into_iter().zip(answers.into_iter().map(Ok)));
                    break;
                }
                failure => failure,
            };
            if !places_crashes && matches!(failure, Reply::Crash(_))
                || replies.len() == MOST_FAILING_GOALS && matches!(failure, Reply::Crash(_) | Reply::Stopped(_))
            {
                replies.extend(judged.into_iter().map(|goal| (goal, Err(failure.clone()))));
                break;
            }
            // A crash may come while answers are being printed, so it can be later than its goal.
            let told =
                asking.engine.goals_before_failure().filter(|_| matches!(failure, Reply::Error(_) | Reply::Timeout(_)));
            let (mut passing, mut failing) =
                told.filter(|&at| at < judged.len()).map_or((0, judged.len() - 1), |at| (at, at));
            while passing < failing {
                let middle = (passing + failing) / 2;
                let reply = self.send(asking, &goals[..=goals.partition_point(|&goal| goal < judged[middle])])?;
                if std::mem::discriminant(&reply) == std::mem::discriminant(&failure) {
                    failing = middle
                } else {
                    passing = middle + 1
                }
            }
            // Each hang takes seconds, and only a report needs more than one.
            let is_enough = !places_crashes && matches!(failure, Reply::Timeout(_));
            replies.push((judged[failing], Err(failure)));
            goals.retain(|&goal| goal != judged[failing]);
            if is_enough || replies.len() > MOST_FAILING_GOALS {
                let unasked = Reply::Stopped("it failed on other goals of the script".into());
                replies.extend(self.judged(&goals).map(|goal| (goal, Err(unasked.clone()))));
                break;
            }
        }
        Ok(replies)
    }
}
