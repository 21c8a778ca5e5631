//! What the searches and the prover together say of both conditions, stratum by stratum.

use super::lab::Lab;
use super::proofs::Proofs;
use super::runs::Runs;
use crate::classify::{Known, Loss, Violation};
use crate::{CheckError, Verdict};
use rustc_hash::FxHashMap;
use tabfuzz_condition::prover::{Proof, Prover};
use tabfuzz_condition::{
    CallDependence, IsMissed, Search, Searcher, TablesPer, Witness, WitnessKind, find_call_dependence, find_gain,
    find_loss,
};
use tabfuzz_eval::Session;
use tabfuzz_eval::bottom_up::Overlap;
use tabfuzz_eval::plan::{Reading, StratumId, TableId};
use tabfuzz_program::Term;

/// Where the whole model is too much, a loss mostly shows among this many of its first atoms.
const FIRST_ATOMS: u32 = 48;

struct Searched {
    loss: Search,
    /// `None` where a loss settles it and no witness has been asked for.
    per_call: Option<Search>,
    gain: Search,
    /// The searches saw the whole model.
    is_whole: bool,
}

/// Why a stratum's answers depend on how it is called.
#[derive(Clone, Copy, Debug)]
pub enum Dependence {
    Rule(CallDependence),
    Keys(Overlap),
}

#[derive(Default)]
pub struct Conditions {
    /// A stratum in which no rule can lose anything has no entry.
    searched: FxHashMap<StratumId, Searched>,
    /// The atoms that a disagreeing evaluator ended with, sorted by key. A witness whose head they miss explains more.
    disputed: Option<Vec<Term>>,
    is_explored: Option<bool>,
    /// `None` if the search gave up.
    dependences: Option<Vec<(StratumId, CallDependence)>>,
    overlaps: Vec<(StratumId, Overlap)>,
}

impl Conditions {
    pub fn search(
        lab: &mut Lab,
        runs: &mut Runs,
        strata: &[StratumId],
        disputed: Option<Vec<Term>>,
    ) -> Result<Conditions, CheckError> {
        let plan = lab.session.plan;
        let mut conditions = Conditions { disputed, dependences: Some(Vec::new()), ..Conditions::default() };
        for &stratum in strata.iter().filter(|&&stratum| !Prover::is_trivial(plan, stratum)) {
            let searched = conditions.search_stratum(lab, runs, stratum);
            let is_clear = searched.loss.is_clear()
                && searched.per_call.as_ref().is_some_and(Search::is_clear)
                && searched.gain.is_clear();
            if searched.loss.witness().is_none() && !is_clear {
                lab.proofs.ask_z3(stratum)?;
            }
            conditions.searched.insert(stratum, searched);
        }
        if !plan.is_pure && has_overlapping_calls(&lab.session, runs) {
            let find =
                |session: &mut Session, runs: &Runs| find_call_dependence(session, &runs.specified().evaluation).ok();
            conditions.dependences = match conditions.explore(lab, runs) {
                true => lab.session.with_fuel(lab.budget.steps, |session| find(session, runs)),
                false => None,
            };
        }
        let evaluation = &runs.specified().evaluation;
        conditions.overlaps =
            strata.iter().filter_map(|&stratum| Some((stratum, evaluation.overlap(stratum)?))).collect();
        Ok(conditions)
    }

    /// Logs the instances of every reachable call, once. Says whether all are there.
    fn explore(&mut self, lab: &mut Lab, runs: &mut Runs) -> bool {
        *self.is_explored.get_or_insert_with(|| {
            let specified = runs.specified_mut();
            specified.run.stop.is_none()
                && lab.session.with_fuel(lab.budget.steps, |session| specified.evaluation.explore(session).is_ok())
        })
    }

    fn search_stratum(&mut self, lab: &mut Lab, runs: &mut Runs, stratum: StratumId) -> Searched {
        let is_whole = runs.model_of(stratum).0.run.stop.is_none();
        let searcher = &mut Searcher::new(stratum);
        // Having no per-call loss implies having none at all, so one search often does for both.
        let mut per_call = self.disputed.is_none().then(|| self.search_loss(lab, runs, searcher, TablesPer::Call));
        let loss = match per_call {
            Some(Search::Clear) => Search::Clear,
            Some(Search::Unknown) if !is_whole => Search::Unknown,
            _ => self.search_loss(lab, runs, searcher, TablesPer::Predicate),
        };
        let mut gain = Search::Clear;
        if loss.witness().is_none() {
            per_call = per_call.or_else(|| Some(self.search_loss(lab, runs, searcher, TablesPer::Call)));
            let (steps, model) = (steps_for(lab, runs, stratum), runs.model_of(stratum).0);
            gain = lab.session.with_fuel(steps, |session| find_gain(session, &mut model.evaluation, searcher));
        }
        Searched { loss, per_call, gain, is_whole }
    }

    fn search_loss(&mut self, lab: &mut Lab, runs: &mut Runs, searcher: &mut Searcher, tables: TablesPer) -> Search {
        let stratum = searcher.stratum;
        let is_explored = tables == TablesPer::Predicate || self.explore(lab, runs);
        let (steps, model) = (steps_for(lab, runs, stratum), runs.model_of(stratum).0);
        let is_whole = is_explored && model.run.stop.is_none();
        let mut is_missed = self.disputed.as_ref().map(|held| {
            |session: &mut Session, head| {
                let Some(table) = session.table_of(head) else { return false };
                let own = session.with_key(held, head);
                !session.covers(table, own, head).unwrap_or(true)
            }
        });
        let mut within = |horizon| {
            let is_missed = is_missed.as_mut().map(|it| it as &mut IsMissed);
            lab.session.with_fuel(steps, |session| {
                find_loss(session, &mut model.evaluation, searcher, tables, horizon, is_missed)
            })
        };
        match within(u32::MAX) {
            Search::Clear if !is_whole => Search::Unknown,
            Search::Unknown => Some(within(FIRST_ATOMS)).filter(|it| !it.is_clear()).unwrap_or(Search::Unknown),
            settled => settled,
        }
    }

    /// Looks for a per-call witness where a loss had made that needless. It changes no verdict.
    pub fn search_per_call(&mut self, lab: &mut Lab, runs: &mut Runs, stratum: StratumId) {
        if self.searched.get(&stratum).is_some_and(|searched| searched.per_call.is_none()) {
            let search = self.search_loss(lab, runs, &mut Searcher::new(stratum), TablesPer::Call);
            self.searched.entry(stratum).and_modify(|searched| searched.per_call = Some(search));
        }
    }

    pub fn witness(&self, Violation { stratum, tables, kind }: Violation) -> Option<&Witness> {
        let searched = self.searched.get(&stratum)?;
        match (kind, tables) {
            (WitnessKind::Gain, _) => searched.gain.witness(),
            (WitnessKind::Loss, TablesPer::Predicate) => searched.loss.witness(),
            (WitnessKind::Loss, TablesPer::Call) => searched.per_call.as_ref()?.witness(),
        }
    }

    /// The smallest witness of one kind in `strata`.
    pub fn smallest(&self, strata: &[StratumId], tables: TablesPer, kind: WitnessKind) -> Option<Violation> {
        let sized = |violation| Some((violation, self.witness(violation)?.atoms.len()));
        let found = strata.iter().filter_map(|&stratum| sized(Violation { stratum, tables, kind }));
        found.min_by_key(|&(_, size)| size).map(|(violation, _)| violation)
    }

    fn loss_in(&self, proofs: &mut Proofs, stratum: StratumId, tables: TablesPer) -> Loss {
        let Some(Searched { loss, per_call, .. }) = self.searched.get(&stratum) else { return Loss::None };
        match per_call.as_ref().filter(|_| tables == TablesPer::Call && loss.witness().is_none()).unwrap_or(loss) {
            Search::Found(_) => Loss::Found(stratum),
            Search::Clear => Loss::None,
            Search::Unknown => loss_by_proof(proofs, stratum),
        }
    }

    /// The worst that is known of losses in `strata`.
    pub fn loss(&self, proofs: &mut Proofs, strata: &[StratumId], tables: TablesPer) -> Loss {
        let smallest = |tables| self.smallest(strata, tables, WitnessKind::Loss);
        match smallest(TablesPer::Predicate).or_else(|| smallest(tables)) {
            Some(violation) => Loss::Found(violation.stratum),
            None => worst(strata.iter().map(|&stratum| self.loss_in(proofs, stratum, tables))),
        }
    }

    /// Whether a condition is `violated` or `unknown`. Only the full verdict needs the prover to tell the other two apart.
    fn doubt(&self, proofs: &mut Proofs, strata: &[StratumId], tables: TablesPer) -> Option<Verdict> {
        let of_stratum = |&stratum: &StratumId| {
            let Searched { gain, is_whole, .. } = self.searched.get(&stratum)?;
            let counts_gains = tables == TablesPer::Predicate;
            match self.loss_in(proofs, stratum, tables) {
                Loss::Found(_) => Some(Verdict::Violated),
                _ if counts_gains && gain.witness().is_some() => Some(Verdict::Violated),
                Loss::Unknown => Some(Verdict::Unknown),
                _ if counts_gains && !(gain.is_clear() && *is_whole) && !proofs.holds(stratum) => {
                    Some(Verdict::Unknown)
                }
                _ => None,
            }
        };
        strata.iter().filter_map(of_stratum).max()
    }

    pub fn verdict(&self, proofs: &mut Proofs, strata: &[StratumId], tables: TablesPer) -> Verdict {
        self.doubt(proofs, strata, tables).unwrap_or_else(|| match self.loss(proofs, strata, tables) {
            Loss::NoneUpToRounding => Verdict::Unknown,
            _ if strata.iter().all(|&stratum| proofs.is_beyond_rounding(stratum)) => Verdict::Proved,
            _ => Verdict::Holds,
        })
    }

    pub fn violation(&self, proofs: &mut Proofs, strata: &[StratumId]) -> Known<Violation> {
        use {TablesPer::*, WitnessKind::*};
        let in_order = [(Predicate, Loss), (Call, Loss), (Predicate, Gain)];
        match self.doubt(proofs, strata, Predicate).max(self.doubt(proofs, strata, Call)) {
            Some(Verdict::Unknown) => Known::Unknown,
            _ => in_order
                .into_iter()
                .find_map(|(tables, kind)| self.smallest(strata, tables, kind))
                .map_or(Known::No, Known::Yes),
        }
    }

    /// A stratum that the prover passed although it has a loss.
    pub fn wrongly_proved(&self, proofs: &mut Proofs, strata: &[StratumId]) -> Option<StratumId> {
        strata.iter().copied().find(|&stratum| {
            let loss = |tables| self.witness(Violation { stratum, tables, kind: WitnessKind::Loss });
            let witness = loss(TablesPer::Predicate).or_else(|| loss(TablesPer::Call));
            witness.is_some_and(|witness| proofs.is_exact_despite(stratum, witness.instance.rule))
        })
    }

    pub fn dependence(&self, is_reached: impl Fn(&StratumId) -> bool) -> Known<(StratumId, Dependence)> {
        if let Some(&(stratum, overlap)) = self.overlaps.iter().find(|(stratum, _)| is_reached(stratum)) {
            return Known::Yes((stratum, Dependence::Keys(overlap)));
        }
        let Some(dependences) = &self.dependences else { return Known::Unknown };
        dependences
            .iter()
            .find(|(stratum, _)| is_reached(stratum))
            .map_or(Known::No, |&(stratum, found)| Known::Yes((stratum, Dependence::Rule(found))))
    }
}

pub fn loss_by_proof(proofs: &mut Proofs, stratum: StratumId) -> Loss {
    match proofs.of(stratum) {
        Proof::Exact | Proof::OfAnswers => Loss::None,
        Proof::UpToRounding => Loss::NoneUpToRounding,
        Proof::Failed => Loss::Unknown,
    }
}

pub fn worst(losses: impl Iterator<Item = Loss>) -> Loss {
    let gravity =
        |loss: &Loss| [Loss::None, Loss::NoneUpToRounding, Loss::Unknown].iter().take_while(|&it| it != loss).count();
    losses.max_by_key(gravity).unwrap_or_default()
}

/// A proved stratum is only audited, so it gets less.
fn steps_for(lab: &mut Lab, runs: &mut Runs, stratum: StratumId) -> u64 {
    let is_audit = (!lab.budget.is_small() || runs.model_of(stratum).0.run.stop.is_some()) && lab.proofs.holds(stratum);
    if is_audit { lab.budget.audit() } else { lab.budget.steps }
}

/// Calls with ground keys cannot overlap.
fn has_overlapping_calls(session: &Session, runs: &Runs) -> bool {
    let mut calls: Vec<_> = runs.specified().evaluation.sites().iter().map(|site| (site.table, site.variant)).collect();
    calls.retain(|&(table, _)| session.plan.reading(table) == Reading::Rounds);
    calls.sort_by_key(|&(table, _)| table);
    let is_open = |&(table, call): &(TableId, Term)| {
        session.plan.scheme(table).index.iter().any(|&at| !session.terms().args(call)[at].is_ground())
    };
    calls.chunk_by(|a, b| a.0 == b.0).any(|calls| calls.len() > 1 && calls.iter().any(is_open))
}
