//! What can truly be said of how an answer was lost. A witness shows what could happen; only a run shows what did.

use crate::classify::{Dispute, Facts, Ground, Party, Violation};
use crate::evidence::history::{History, Rupture};
use crate::evidence::misstep::Misstep;
use crate::evidence::{Inquiry, Lab};
use crate::examination::Judged;
use tabfuzz_condition::{AtomSet, Witness, WitnessKind};
use tabfuzz_eval::NONE;
use tabfuzz_eval::bottom_up::{Fact, Instance};

#[derive(Default)]
pub struct Story {
    /// For each evaluator that lost the answer in dispute, where its own run did.
    pub ruptures: Vec<(Party, Rupture)>,
    /// The losing rule instance: that of the first rupture if it is one, or else the witness's.
    pub instance: Option<Instance>,
    pub misstep: Option<Misstep>,
    is_borne_out: bool,
}

impl Story {
    pub fn of(&Judged { ref goal, ground }: &Judged) -> Story {
        let Some(violation) = ground.violation() else { return Story::default() };
        let witness = goal.evidence.conditions.borrow().witness(violation).map(|witness| witness.instance);
        let hypothetical =
            || Story { instance: witness, misstep: witness_misstep(goal, violation), ..Story::default() };
        let Some(first) = ground.dispute() else { return hypothetical() };
        let disputes = goal.disputes().into_iter().filter(|other| other.party >= first.party);
        let ruptures: Vec<_> =
            disputes.filter_map(|dispute| Some((dispute.party, rupture(goal, ground, dispute)?))).collect();
        let Some(&(_, rupture)) = ruptures.first().filter(|(party, _)| *party == first.party) else {
            return hypothetical();
        };
        match rupture_misstep(goal, rupture) {
            Some(misstep) => Story { ruptures, instance: rupture.instance, misstep: Some(misstep), is_borne_out: true },
            // The run broke off at a harmless rule, and never got to the one that is at fault.
            None => Story { ruptures, ..hypothetical() },
        }
    }

    /// Whether the misstep is one that a run made.
    pub fn is_borne_out(&self) -> bool {
        self.is_borne_out
    }

    pub fn rupture_of(&self, party: Party) -> Option<Rupture> {
        self.ruptures.iter().find(|(other, _)| *other == party).map(|&(_, rupture)| rupture)
    }
}

fn rupture(goal: &Inquiry, ground: Ground, dispute: Dispute) -> Option<Rupture> {
    let history = History::of(&mut goal.lab(), &goal.runs(), dispute.party, &[goal.goal()])?;
    let followed = history.rupture(&goal.lab().session, &goal.runs().specified().evaluation, dispute.missing);
    let rupture = followed.or_else(|| {
        // The lost head may well be derived, but in another call's table.
        let violation = ground.violation().filter(|_| matches!(ground, Ground::PerCallLoss(..)))?;
        let (needed, replacement) =
            witness_misstep(goal, violation).and_then(|it| Some((it.discarded, history.replacement(it.discarded)?)))?;
        let instance = goal.evidence.conditions.borrow().witness(violation)?.instance;
        Some(Rupture { lost: dispute.missing.unwrap_or(instance.head), instance: None, needed, replacement })
    });
    // Giving way to the missing answer itself, in another call's table, would explain nothing.
    rupture.filter(|it| it.replacement != it.lost && Some(it.replacement) != dispute.missing)
}

pub fn witness_misstep(goal: &Inquiry, violation: Violation) -> Option<Misstep> {
    let (conditions, mut runs) = (goal.evidence.conditions.borrow(), goal.evidence.runs.borrow_mut());
    let (witness, model) = (conditions.witness(violation)?, runs.model_of(violation.stratum).0);
    let Lab { session, budget, .. } = &mut *goal.lab();
    session.with_fuel(budget.steps, |session| Misstep::of(session, &mut model.evaluation, witness))
}

/// What the rule that did not fire makes of the replacement, if that loses its head.
fn rupture_misstep(goal: &Inquiry, Rupture { instance, needed, replacement, .. }: Rupture) -> Option<Misstep> {
    let (instance, mut runs) = (instance?, goal.evidence.runs.borrow_mut());
    let (evaluation, Lab { session, budget, .. }) = (&mut runs.specified_mut().evaluation, &mut *goal.lab());
    let fact = |atom| Some(Fact { atom, table: session.table_of(atom)?, site: None });
    let body = evaluation.model.premises(&instance).iter().filter(|it| it.reader != NONE).map(|it| it.atom);
    let atoms: AtomSet = body.clone().chain([replacement]).filter_map(fact).collect();
    let aggregated = atoms.iter().copied().filter(|fact| fact.atom != needed).collect();
    let witness = Witness { kind: WitnessKind::Loss, instance, atoms, aggregated };
    let misstep = session.with_fuel(budget.steps, |session| Misstep::of(session, evaluation, &witness))?;
    let table = session.table_of(instance.head)?;
    let covers = |better| {
        session.with_fuel(budget.steps, |session| session.covers(table, &[better], instance.head)).unwrap_or(true)
    };
    (misstep.discarded == needed && misstep.replacement == replacement && !misstep.instead.is_some_and(covers))
        .then_some(misstep)
}
