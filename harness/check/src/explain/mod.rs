//! All the English. It may ask for more evidence, and never changes a verdict.

mod advice;
mod cause;
mod conditions;
mod derivation;
mod inputs;
mod notes;
pub mod outcomes;
mod proofs;
pub mod slips;
mod story;
mod summary;
pub mod timeline;
mod variation;
mod warnings;
mod words;

use crate::Symptom;
use crate::classify::{Facts, Failure, Ground, Party};
use crate::evidence::Inquiry;
use crate::evidence::warnings::{Concern, of_goal, of_runs};
use crate::examination::Judged;
use crate::{Class, Explanation, GoalReport, Note, Options, Report, Strata};
use cause::Cause;
use std::cmp::Reverse;
use story::Story;
use tabfuzz_condition::{TablesPer, WitnessKind};
use tabfuzz_program::Mode;

/// The verdicts on a script's goals.
pub struct Verdicts<'a, 'p> {
    pub goals: Vec<Judged<'a, 'p>>,
    /// The goal that gives the script its class.
    deciding: usize,
    options: Options,
}

impl<'a, 'p> Verdicts<'a, 'p> {
    pub fn new(goals: Vec<Judged<'a, 'p>>, options: Options) -> Self {
        let rank = |Judged { goal, ground }: &Judged| {
            let is_crash = matches!(ground, Ground::EngineFailed(_, Failure::Crash));
            // A gain alone is said to lose nothing, which must then hold of every goal.
            let is_loss = matches!(ground, Ground::Harmless(violation) if violation.kind == WitnessKind::Loss);
            let is_of_predicate =
                matches!(ground, Ground::Harmless(violation) if violation.tables == TablesPer::Predicate);
            let disputes = if is_crash { 0 } else { goal.disputes().len() };
            (ground.class().gravity(), is_crash, disputes, is_loss, is_of_predicate)
        };
        let deciding = (0..goals.len()).max_by_key(|&at| (rank(&goals[at]), Reverse(at))).unwrap_or(0);
        Verdicts { goals, deciding, options }
    }

    pub fn deciding(&self) -> &Judged<'a, 'p> {
        &self.goals[self.deciding]
    }

    /// One goal of each set of runs.
    fn by_evidence(&self) -> impl Iterator<Item = &Inquiry<'a, 'p>> {
        let mut seen = rustc_hash::FxHashSet::default();
        self.goals.iter().map(|it| &it.goal).filter(move |goal| seen.insert(std::ptr::from_ref(goal.evidence)))
    }

    /// Who differs on any of `goals`. An engine that crashed on the script has no answers to compare.
    pub fn disagree<'j>(&'j self, goals: impl IntoIterator<Item = &'j Judged<'a, 'p>>) -> Vec<String> {
        let mut parties: Vec<Party> = goals.into_iter().flat_map(|it| differing(&it.goal)).collect();
        parties.sort_unstable();
        parties.dedup();
        let has_crashed = |engine| self.goals.iter().any(|it| it.goal.heard(engine).failure() == Some(Failure::Crash));
        parties.retain(|&party| !matches!(party, Party::Engine(engine) if has_crashed(engine)));
        parties.into_iter().map(|party| words::party_name(&self.deciding().goal, party).to_owned()).collect()
    }

    pub fn symptom(&self) -> Option<Symptom> {
        Symptom::of(&self.deciding().goal, self.deciding().ground)
    }

    pub fn cause(&self) -> String {
        let Judged { goal, ground } = self.deciding();
        self.symptom().map_or_else(|| Cause::of(goal, *ground).to_string(), |symptom| symptom.to_string())
    }

    /// The first of each kind, with a goal that it concerns.
    pub fn concerns(&self) -> Vec<(&Inquiry<'a, 'p>, Concern)> {
        let of_runs = self.by_evidence().flat_map(|goal| of_runs(goal).map(move |concern| (goal, concern)));
        let of_goals = self.goals.iter().flat_map(|it| of_goal(&it.goal).map(|concern| (&it.goal, concern)));
        let mut concerns: Vec<_> = of_runs.chain(of_goals).collect();
        concerns.sort_by_key(|(_, concern)| concern.kind());
        concerns.dedup_by_key(|(_, concern)| concern.kind());
        concerns
    }

    pub fn report(&self) -> Report {
        self.report_of(&Story::of(self.deciding()))
    }

    fn report_of(&self, story: &Story) -> Report {
        let &Judged { ref goal, ground } = self.deciding();
        let class = ground.class();
        let warnings: Vec<_> =
            self.concerns().into_iter().map(|(goal, concern)| warnings::worded(goal, concern)).collect();
        let benign = self.by_evidence().filter(|_| class == Class::Benign);
        let schedules = benign.map(conditions::schedules).max_by_key(conditions::Scheduled::gravity);
        let lost = schedules.as_ref().and_then(|it| it.lost.as_deref());
        let goals: Vec<GoalReport> = self.goals.iter().map(goal_report).collect();
        let mut notes = notes::notes(goal, ground, story, lost, self.options.strata == Strata::Calls);
        for (goal, concern) in self.concerns() {
            let is_new = |help: &Note| !notes.iter().any(|note| note.message.ends_with(&help.message));
            notes.extend(warnings::help(goal, concern).filter(is_new));
        }
        let place = || goal.plan.program.locate(goal.plan.goals[goal.goal()].clause.span);
        let has_own_join = goal
            .plan
            .program
            .tables
            .iter()
            .flat_map(|table| &table.modes)
            .any(|mode| matches!(mode, Mode::Lattice(_) | Mode::Po(_)));
        Report {
            class,
            dialect: self.options.dialect,
            location: notes.iter().find_map(|note| note.location.clone()).or_else(place),
            may_depend_on_dialect: class != Class::Sound
                || has_own_join
                || self.goals.iter().any(|it| it.goal.bound_call().is_some()),
            disagree: self.disagree(&self.goals),
            cause: self.cause(),
            symptom: self.symptom(),
            summary: summary::summary(goal, ground, story, &warnings),
            reason: summary::reason(goal, ground),
            unbounded: outcomes::unbounded(&self.goals),
            results: outcomes::of_script(&self.goals, &goals),
            condition: conditions::condition(self, TablesPer::Predicate),
            per_call: conditions::condition(self, TablesPer::Call),
            notes,
            schedules: schedules.as_ref().map(|it| it.verdict),
            firing_order: schedules.map_or(Vec::new(), |it| it.firings),
            variation: variation::variation(goal, class),
            warnings,
            goals,
            deciding_goal: (class != Class::Sound).then_some(self.deciding),
        }
    }

    pub fn explanation(&self) -> Explanation {
        let (&Judged { ref goal, ground }, story) = (self.deciding(), Story::of(self.deciding()));
        let shown = if ground.class() == Class::Sound { &goal.evidence.goals[..] } else { &[goal.goal()] };
        let (derivation, timelines) = derivation::explain(goal, ground, &story, shown);
        Explanation { report: self.report_of(&story), derivation, timelines }
    }
}

/// Totals that were read too early are nobody's right answers.
fn differing(goal: &Inquiry) -> Vec<Party> {
    let has_right_answers = goal.counting().is_none() || goal.partial_total().yes().is_none();
    goal.disputes().into_iter().filter(|_| has_right_answers).map(|dispute| dispute.party).collect()
}

fn goal_report(Judged { goal, ground }: &Judged) -> GoalReport {
    let answers = outcomes::right_answers(goal);
    GoalReport {
        goal: words::goal_text(goal),
        step: goal.plan.goals[goal.goal()].step,
        class: ground.class(),
        disagree: differing(goal).into_iter().map(|party| words::party_name(goal, party).to_owned()).collect(),
        undefined: answers.as_ref().map(|_| outcomes::right_undefined(goal)),
        answers,
        results: outcomes::of_goal(goal),
    }
}
