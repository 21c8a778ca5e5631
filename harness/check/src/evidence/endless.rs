//! Looks for the cycle that keeps a run from ending.

use super::lab::Lab;
use super::runs::Runs;
use tabfuzz_condition::prover::Prover;
use tabfuzz_condition::{Lap, Unbounded, find_gaining_lap, find_unbounded};
use tabfuzz_eval::bottom_up::BottomUp;
use tabfuzz_eval::plan::StratumId;

/// The strata in which a run that the right answers rest on was cut short, the lowest first.
fn suspects(lab: &Lab, runs: &Runs, strata: &[StratumId]) -> Vec<StratumId> {
    let is_cut_short =
        |stratum| runs.specified().evaluation.is_cut_short(stratum) || runs.greedy.evaluation.is_cut_short(stratum);
    strata.iter().copied().filter(|&it| is_cut_short(it) && !Prover::is_trivial(lab.session.plan, it)).collect()
}

/// A stratum with keys that have no best value, and the position among `goals` of the one that demands them.
pub struct Endless {
    pub stratum: StratumId,
    pub position: usize,
    pub unbounded: Unbounded,
}

pub fn find(lab: &mut Lab, runs: &Runs, goals: &[usize], strata: &[StratumId]) -> Option<Endless> {
    suspects(lab, runs, strata).into_iter().find_map(|stratum| {
        let search = |lab: &mut Lab, evaluation: &BottomUp, position| {
            let unbounded = evaluation
                .is_cut_short(stratum)
                .then(|| find_unbounded(&mut lab.session, lab.proofs.prover(), evaluation, stratum))??;
            Some(Endless { stratum, position, unbounded })
        };
        let first = &runs.post_processing;
        let mut found = search(lab, &first.evaluation, first.run.answers.len());
        // Post-processing may have spent its steps on the infinite model of a lower stratum.
        let is_reached = strata.iter().find(|&&it| first.evaluation.is_cut_short(it)) == Some(&stratum);
        let mut taken = if is_reached { first.run.steps } else { 0 };
        // Greedy goes round an endless cycle too, so where it has ended a longer run is not worth its steps.
        while found.as_ref().is_none_or(|it| it.unbounded.is_partial)
            && runs.greedy.evaluation.is_cut_short(stratum)
            && let Some(steps) = lab.budget.longer_model(taken)
        {
            let is_listed: Vec<bool> = lab
                .session
                .plan
                .strata
                .indices()
                .map(|it| {
                    it >= stratum || !lab.proofs.is_beyond_rounding(it) || Prover::is_trivial(lab.session.plan, it)
                })
                .collect();
            let mut evaluation = BottomUp::new(&lab.session, |it| is_listed[it.index()]);
            let run = evaluation.evaluate(&mut lab.session, goals, steps);
            found = search(lab, &evaluation, run.answers.len()).or(found);
            taken = steps;
        }
        found
    })
}

/// A cycle of floats that improves its value each time round. Rounding ends it some day, so it is no proof.
pub fn gaining_lap(lab: &mut Lab, runs: &Runs, strata: &[StratumId]) -> Option<Lap> {
    let evaluation = &runs.post_processing.evaluation;
    let suspects = suspects(lab, runs, strata).into_iter().filter(|&stratum| evaluation.is_cut_short(stratum));
    suspects.into_iter().find_map(|stratum| find_gaining_lap(&lab.session, lab.proofs.prover(), evaluation, stratum))
}
