//! Both conditions' verdicts and witnesses, and the firing orders, written out.

use super::Verdicts;
use super::words::brief;
use crate::classify::{Facts, Violation};
use crate::evidence::alternatives::firing_orders;
use crate::evidence::{Inquiry, Lab};
use crate::{Condition, Schedules, Verdict, WrittenWitness};
use tabfuzz_condition::{FiringOrders, TablesPer, Witness, WitnessKind};
use tabfuzz_eval::bottom_up::{BottomUp, Instance};
use tabfuzz_eval::{NONE, Session};
use tabfuzz_program::Term;

/// A longer side of the condition is cut down to where the two differ.
const LONGEST_SIDE: usize = 100;
const LARGEST_ATOM: usize = 1 << 17;

/// The worst verdict of any goal. The witness is the one behind the class if it is of this condition.
pub fn condition(verdicts: &Verdicts, tables: TablesPer) -> Condition {
    let verdict_of = |goal: &Inquiry| match goal.counting() {
        Some(_) => Verdict::Unknown,
        None => goal.evidence.conditions.borrow().verdict(&mut goal.lab().proofs, goal.at_risk(), tables),
    };
    let deciding = verdicts.deciding();
    let goals = verdicts.goals.iter().rev().chain([deciding]).map(|it| (verdict_of(&it.goal), it));
    let (verdict, worst) = goals.max_by_key(|&(verdict, _)| verdict).unwrap_or((Verdict::Unknown, deciding));
    let violation =
        (verdict == Verdict::Violated).then(|| violation(&worst.goal, worst.ground.violation(), tables)).flatten();
    Condition { verdict, witness: violation.and_then(|violation| witness(&worst.goal, violation)) }
}

/// The goal's own if that is of this condition, or else the smallest, a loss before a gain.
fn violation(goal: &Inquiry, own: Option<Violation>, tables: TablesPer) -> Option<Violation> {
    let mut conditions = goal.evidence.conditions.borrow_mut();
    let loss = conditions.smallest(goal.at_risk(), TablesPer::Predicate, WitnessKind::Loss);
    match (own, tables) {
        (Some(own), _) if own.tables == tables => Some(own),
        (_, TablesPer::Predicate) => loss.or_else(|| conditions.smallest(goal.at_risk(), tables, WitnessKind::Gain)),
        (_, TablesPer::Call) => {
            if let Some(Violation { stratum, .. }) = own.or(loss) {
                conditions.search_per_call(&mut goal.lab(), &mut goal.evidence.runs.borrow_mut(), stratum);
            }
            conditions.smallest(goal.at_risk(), tables, WitnessKind::Loss).or(loss)
        }
    }
}

fn witness(goal: &Inquiry, violation: Violation) -> Option<WrittenWitness> {
    let (conditions, mut runs) = (goal.evidence.conditions.borrow(), goal.evidence.runs.borrow_mut());
    let (witness, model) = (conditions.witness(violation)?, runs.model_of(violation.stratum).0);
    let Lab { session, budget, .. } = &mut *goal.lab();
    Some(session.with_fuel(budget.side_run(), |session| written(session, &mut model.evaluation, witness)))
}

fn written(session: &mut Session, evaluation: &mut BottomUp, witness: &Witness) -> WrittenWitness {
    // If the whole step cannot be taken, the head that only one side covers still shows the difference.
    let only = |kind| Vec::from_iter((witness.kind == kind).then_some(witness.instance.head));
    let [mut direct, mut aggregated] =
        witness.sides(session, evaluation).unwrap_or([WitnessKind::Loss, WitnessKind::Gain].map(only));
    if direct.len().max(aggregated.len()) > LONGEST_SIDE {
        let lacks =
            |side: &[Term], atom: Term| side.binary_search_by(|&other| session.terms().compare(other, atom)).is_err();
        let differing = |side: &[Term], other: &[Term]| {
            side.iter().copied().filter(|&atom| lacks(other, atom)).take(LONGEST_SIDE).collect::<Vec<_>>()
        };
        (direct, aggregated) = (differing(&direct, &aggregated), differing(&aggregated, &direct));
    }
    let mut atoms: Vec<Term> = witness.atoms.iter().map(|fact| fact.atom).collect();
    session.terms().sort_set(&mut atoms);
    let writer = session.writer();
    let side = |atoms: &[Term]| {
        atoms
            .iter()
            .map(|&atom| {
                if session.terms().written_length(atom, LARGEST_ATOM) > LARGEST_ATOM {
                    writer.brief(atom)
                } else {
                    writer.term(atom)
                }
            })
            .collect()
    };
    WrittenWitness {
        kind: witness.kind,
        atoms: side(&atoms),
        direct: side(&direct),
        aggregated: side(&aggregated),
        call: witness.is_per_call().then(|| writer.brief(evaluation.sites()[witness.instance.site].variant)),
    }
}

pub struct Scheduled {
    pub verdict: Schedules,
    /// For `fragile`: the firings that lose an answer, and that answer.
    pub firings: Vec<String>,
    pub lost: Option<String>,
}

impl Scheduled {
    pub fn gravity(&self) -> (bool, bool) {
        (self.verdict == Schedules::Fragile, self.verdict == Schedules::Unknown)
    }
}

/// For all the strata of the runs that `goal` took part in.
pub fn schedules(goal: &Inquiry) -> Scheduled {
    let mut verdict = Schedules::Safe;
    for &stratum in &goal.evidence.strata {
        match firing_orders(goal, stratum) {
            FiringOrders::Safe => {}
            FiringOrders::Unknown => verdict = Schedules::Unknown,
            FiringOrders::Fragile { order, lost } => {
                let mut runs = goal.evidence.runs.borrow_mut();
                let model = &runs.model_of(stratum).0.evaluation.model;
                let firing = |instance: &Instance| {
                    let premises = model.premises(instance).iter().filter(|premise| premise.reader != NONE);
                    let body: Vec<String> = premises.map(|premise| brief(goal, premise.atom)).collect();
                    let head = brief(goal, instance.head);
                    if body.is_empty() { head } else { format!("{head} :- {}", body.join(", ")) }
                };
                let (firings, lost) = (order.iter().map(firing).collect(), Some(brief(goal, lost)));
                return Scheduled { verdict: Schedules::Fragile, firings, lost };
            }
        }
    }
    Scheduled { verdict, firings: Vec::new(), lost: None }
}
