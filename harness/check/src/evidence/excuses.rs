//! Shows whether some choice of ties and orders accounts for a goal's answers. That one occurs excuses nothing.

use super::choices::{Explorer, Tried, Varied};
use super::compare::{Agreement, Truths, are_atoms_of};
use super::inquiry::Inquiry;
use super::lab::Lab;
use crate::classify::{Choice, Facts, Known, Loss, Party};
use std::ops::ControlFlow::{self, Break, Continue};
use tabfuzz_condition::prover::Proof;
use tabfuzz_condition::{Searcher, TablesPer, find_call_dependence, find_loss};
use tabfuzz_eval::plan::{Reading, StratumId, TableId};
use tabfuzz_program::Term;

pub struct Excuses<'i, 'a, 'p>(pub &'i Inquiry<'a, 'p>);

impl Excuses<'_, '_, '_> {
    fn explore<T>(&self, doubted: Vec<StratumId>, visit: impl FnMut(&mut Lab, Varied) -> ControlFlow<T>) -> Tried<T> {
        let (goal, runs) = (self.0, self.0.runs());
        let is_counting = goal.counting().is_some();
        Explorer { runs: &runs, laws: &goal.evidence.laws, goal: goal.goal(), is_counting, doubted }
            .explore(&mut goal.lab(), visit)
    }

    /// Whether a table in the goal's reach is read where its order may show.
    fn reads_in_order(&self) -> bool {
        let (goal, runs) = (self.0, self.0.runs());
        let (plan, mut lab) = (goal.plan, goal.lab());
        let run = if goal.counting().is_some() { &runs.directed } else { &runs.specified().run };
        run.observed.ordered_reads.iter().any(|read| {
            goal.reach().contains(&plan.stratum_of(read.table))
                && goal.is_below(read.table)
                && !read.reader.is_some_and(|reader| lab.session.ignores_order(reader))
        })
    }

    /// A quick test, which may only err towards `true`. An engine may also meet ties that no evaluator did.
    pub fn may_have_choices(&self, is_engine: bool) -> bool {
        let goal = self.0;
        goal.laws().any(|(table, laws)| goal.is_below(table) && (is_engine || laws.has_tie || laws.is_partial))
            || self.reads_in_order()
    }

    /// Whether the values that a run meets are all those that can tie in the goal's own table.
    fn meets_every_tie(&self) -> bool {
        let goal = self.0;
        let is_listed = |table: TableId| {
            let (scheme, stratum) = (goal.plan.scheme(table), goal.plan.stratum_of(table));
            let has_model = goal.counting().is_none() && goal.runs().specified().evaluation.keeps_model(stratum);
            !scheme.computes_values && !scheme.may_drop_update && (has_model || !goal.plan.strata[stratum].recursive)
        };
        goal.plan.goals[goal.goal()].table.is_some_and(is_listed)
            && goal.stop().is_none()
            && goal.is_beyond_doubt(goal.reach())
    }

    /// Of an engine's answers that tie with the right ones, one whose value no rule derives.
    pub fn unmet_tie(&self, answers: &[Term]) -> Option<Term> {
        let (goal, yardstick) = (self.0, self.0.yardstick());
        let right = goal.expected().filter(|_| self.meets_every_tie())?;
        yardstick.first_unmet(&mut goal.lab().session, &right, answers, &goal.runs().met())
    }

    pub fn for_answers(&self, answers: Truths, is_engine: bool) -> Known<Choice> {
        if !self.may_have_choices(is_engine) {
            return Known::No;
        }
        let Some(right) = self.0.expected() else {
            // Nothing can be tried against part of a model. The stop leaves the class open.
            return Known::Yes(Choice::OrderOfReading);
        };
        let (yardstick, ties_must_be_met) = (self.0.yardstick(), is_engine && self.meets_every_tie());
        let right = Truths { certain: &right, undefined: &self.0.expected_undefined() };
        let mut changing = None;
        let tried = self.explore(Vec::new(), |Lab { session, .. }, Varied { run, choice, .. }| {
            let varied = Truths::of(&run);
            if changing.is_none() && yardstick.compare_truths(session, right, varied) != Agreement::Same {
                changing = choice;
            }
            let accounts = match yardstick.compare_truths(session, varied, answers) {
                Agreement::Same => true,
                Agreement::Tied(_) => {
                    !ties_must_be_met
                        || yardstick.first_unmet(session, varied.certain, answers.certain, run.observed.met()).is_none()
                }
                Agreement::Differ { .. } => false,
            };
            if accounts { Break(choice.unwrap_or(Choice::OrderOfReading)) } else { Continue(()) }
        });
        match (tried, changing) {
            (Tried::Found(choice), _) => Known::Yes(choice),
            (Tried::All, _) => Known::No,
            (Tried::Sample, _) if is_engine && answers.certain.is_empty() && right.undefined.is_empty() => Known::No,
            (Tried::Sample | Tried::Stopped, Some(choice)) => Known::Yes(choice),
            (Tried::Sample | Tried::Stopped, None) => Known::Unknown,
        }
    }

    pub fn order_changes_answers(&self) -> Known<()> {
        let Some(right) = self.reads_in_order().then(|| self.0.expected()).flatten() else { return Known::No };
        let yardstick = self.0.yardstick();
        let right = Truths { certain: &right, undefined: &self.0.expected_undefined() };
        let differs = |lab: &mut Lab, Varied { run, .. }| {
            let agreement = yardstick.compare_truths(&mut lab.session, right, Truths::of(&run));
            if agreement == Agreement::Same { Continue(()) } else { Break(()) }
        };
        match self.explore(Vec::new(), differs) {
            Tried::Found(()) => Known::Yes(()),
            Tried::All | Tried::Sample => Known::No,
            Tried::Stopped => Known::Unknown,
        }
    }

    /// Whether every choice was run to its end.
    pub fn are_few(&self) -> bool {
        !self.may_have_choices(false) || self.explore(Vec::new(), |_, _| Continue::<()>(())) == Tried::All
    }

    /// The searches saw only the usual choice. Another may feed a higher stratum values on which it loses answers.
    pub fn are_all_clear(&self) -> bool {
        let (plan, reach) = (self.0.plan, self.0.reach());
        let has_flaw = |lab: &mut Lab, varied: Varied| {
            let (Some(mut evaluation), Some(_)) = (varied.evaluation, varied.choice) else { return Continue(()) };
            let Lab { session, proofs, budget, .. } = lab;
            let is_clear = session.with_fuel(budget.steps, |session| {
                if evaluation.explore(session).is_err() {
                    return false;
                }
                let mut is_lossless = |stratum| {
                    proofs.of(stratum) == Proof::Exact
                        || evaluation.keeps_model(stratum)
                            && find_loss(
                                session,
                                &mut evaluation,
                                &mut Searcher::new(stratum),
                                TablesPer::Call,
                                u32::MAX,
                                None,
                            )
                            .is_clear()
                };
                reach.iter().all(|&stratum| is_lossless(stratum))
                    && (plan.is_pure || find_call_dependence(session, &evaluation).is_ok_and(|found| found.is_empty()))
            });
            if is_clear { Continue(()) } else { Break(()) }
        };
        !self.may_have_choices(false) || matches!(self.explore(Vec::new(), has_flaw), Tried::All | Tried::Sample)
    }

    /// Whether the goal has some answer, whichever atoms of their models the doubtful tables end with.
    pub fn always_answers(&self) -> bool {
        let goal = self.0;
        let has_answers = |party| goal.answers_of(party).is_some_and(|answers| !answers.is_empty());
        if !has_answers(Party::Greedy) || !has_answers(Party::Directed) || goal.call_dependence() != Known::No {
            return false;
        }
        let incidents = goal.incidents();
        let doubts_all = goal.may_leak() || incidents.bound_call.or(incidents.shared_value).is_some();
        let is_doubted =
            |&stratum: &StratumId| doubts_all || goal.loss_within(&[stratum], TablesPer::Call) != Loss::None;
        let doubted = goal.reach().iter().copied().filter(is_doubted).collect();
        self.explore(doubted, |_, varied| if varied.run.answers[0].is_empty() { Break(()) } else { Continue(()) })
            == Tried::All
    }

    /// An answer that is not in the goal's finite model, if the strata below leave no doubt about that model.
    pub fn outside_model(&self, answers: &[Term]) -> Option<Term> {
        let (goal, plan) = (self.0, self.0.plan);
        let table = plan.goals[goal.goal()].table.filter(|&table| plan.reading(table) == Reading::Rounds)?;
        let stratum = plan.stratum_of(table);
        let lower: Vec<StratumId> = goal.reach().iter().copied().filter(|&it| it != stratum).collect();
        let is_closed = plan.strata[stratum].recursive && !goal.evidence.laws.of(table).rounds
            // An instance of an answer with variables need not be in the model.
            && !goal.runs().specified().evaluation.is_apart(stratum);
        if !is_closed || !goal.runs().specified().evaluation.keeps_model(stratum) || !goal.is_beyond_doubt(&lower) {
            return None;
        }
        let mut unseen: Vec<Term> = answers.to_vec();
        let is_in = |varied: &tabfuzz_eval::bottom_up::BottomUp, answer| varied.model.id_of(answer).is_some();
        let tried = self.explore(Vec::new(), |lab, Varied { evaluation, .. }| {
            let is_atom = |answer: Term| answer.is_ground() && are_atoms_of(&lab.session, table, &[answer]);
            unseen.retain(|&answer| is_atom(answer) && !evaluation.as_ref().is_some_and(|it| is_in(it, answer)));
            if unseen.is_empty() { Break(()) } else { Continue(()) }
        });
        unseen.first().copied().filter(|_| tried == Tried::All)
    }
}
