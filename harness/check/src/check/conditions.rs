//! The verdict of both conditions on each stratum, from the searches and the prover together.

use super::Analysis;
use crate::{CheckError, Verdict};
use tabfuzz_condition::prover::{Proof, Prover};
use tabfuzz_condition::{CallDependence, Search, TablesPer, Witness, find_call_dependence, find_gain, find_loss};
use tabfuzz_eval::Session;
use tabfuzz_eval::plan::StratumId;
use tabfuzz_program::Term;

const FIRST_ATOMS: u32 = 48;

pub(super) struct Searched {
    pub loss: Search,
    /// `None` where a loss settles it and no witness has been asked for.
    pub per_call: Option<Search>,
    pub gain: Search,
    /// The searches saw the whole model.
    pub is_whole: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Loss {
    Found,
    None,
    /// None, as far as floats are real numbers.
    NoneUpToRounding,
    Unknown,
}

pub(super) enum Dependence {
    None,
    Found(CallDependence),
    Unknown,
}

impl Analysis<'_> {
    pub(super) fn strata(&self) -> impl ExactSizeIterator<Item = StratumId> + use<> {
        (0..self.session.plan.strata.len()).map(StratumId::new)
    }

    /// Logs the instances of every reachable call, once. Says whether all are there.
    fn explore(&mut self) -> bool {
        *self.is_explored.get_or_insert_with(|| {
            self.session.refuel(self.budget.steps);
            let specified = self.runs.specified_mut();
            specified.run.stop.is_none() && specified.evaluation.explore(&mut self.session).is_ok()
        })
    }

    pub(super) fn search_strata(&mut self) -> Result<(), CheckError> {
        for stratum in self.strata() {
            let searched = self.search(stratum);
            if searched.loss.witness().is_none()
                && !(searched.loss.is_clear()
                    && searched.per_call.as_ref().is_some_and(Search::is_clear)
                    && searched.gain.is_clear())
            {
                self.runs.proofs.ask_z3(stratum)?;
            }
            self.searched.push(searched);
        }
        if !self.session.plan.is_pure && !self.session.plan.by_calls {
            self.dependence = self.find_dependence();
        }
        Ok(())
    }

    fn find_dependence(&mut self) -> Dependence {
        let mut tables: Vec<_> =
            self.runs.specified().evaluation.sites().iter().map(|site| (site.table, site.variant)).collect();
        tables.sort_by_key(|&(table, _)| table);
        let (plan, terms) = (self.session.plan, self.session.terms());
        let is_open = |&(table, call): &(tabfuzz_eval::plan::TableId, Term)| {
            (0..terms.args(call).len())
                .any(|at| !plan.scheme(table).moded.contains(&at) && !terms.args(call)[at].is_ground())
        };
        // Calls with ground keys cannot overlap.
        if !tables.chunk_by(|a, b| a.0 == b.0).any(|calls| calls.len() > 1 && calls.iter().any(is_open)) {
            return Dependence::None;
        }
        if !self.explore() {
            return Dependence::Unknown;
        }
        self.session.refuel(self.budget.steps);
        match find_call_dependence(&mut self.session, &self.runs.specified().evaluation) {
            Ok(found) => found.map_or(Dependence::None, Dependence::Found),
            Err(_) => Dependence::Unknown,
        }
    }

    fn search(&mut self, stratum: StratumId) -> Searched {
        if Prover::is_trivial(self.session.plan, stratum) {
            return Searched {
                loss: Search::Clear,
                per_call: Some(Search::Clear),
                gain: Search::Clear,
                is_whole: true,
            };
        }
        let is_whole = self.runs.model_of(stratum).0.run.stop.is_none();
        // Having no per-call loss implies having none at all, so one search often does for both.
        let mut per_call = (is_whole && self.disputes.is_empty()).then(|| self.search_loss(stratum, TablesPer::Call));
        let loss = if per_call.as_ref().is_some_and(Search::is_clear) {
            Search::Clear
        } else {
            self.search_loss(stratum, TablesPer::Predicate)
        };
        let mut gain = Search::Clear;
        if loss.witness().is_none() {
            per_call = per_call.or_else(|| Some(self.search_loss(stratum, TablesPer::Call)));
            self.refuel_for(stratum);
            gain = find_gain(&mut self.session, &mut self.runs.model_of(stratum).0.evaluation, stratum);
        }
        Searched { loss, per_call, gain, is_whole }
    }

    /// A proved stratum is only audited, so it gets less.
    fn refuel_for(&mut self, stratum: StratumId) {
        let is_audit = (!self.budget.is_small() || self.runs.model_of(stratum).0.run.stop.is_some())
            && self.runs.proofs.holds(stratum);
        self.session.refuel(if is_audit { self.budget.audit() } else { self.budget.steps });
    }

    pub(super) fn search_loss(&mut self, stratum: StratumId, tables: TablesPer) -> Search {
        let is_explored = tables == TablesPer::Predicate || self.explore();
        match self.search_within(stratum, tables, u32::MAX) {
            Search::Clear if is_explored && self.runs.model_of(stratum).0.run.stop.is_none() => Search::Clear,
            // Ordering the values of a large model can take the whole budget, while a loss mostly shows among the first.
            Search::Unknown => match self.search_within(stratum, tables, FIRST_ATOMS) {
                Search::Clear => Search::Unknown,
                search => search,
            },
            Search::Clear => Search::Unknown,
            found => found,
        }
    }

    fn search_within(&mut self, stratum: StratumId, tables: TablesPer, horizon: u32) -> Search {
        self.refuel_for(stratum);
        let greedy_disagrees = self.disputes.iter().any(|dispute| dispute.is_greedy());
        let (model, greedy) = self.runs.model_of(stratum);
        let mut held = None;
        let is_missed = |session: &mut Session, head| {
            !self.disputes.is_empty() && {
                let held = held.get_or_insert_with(|| {
                    let live = greedy.evaluation.aggregates.history().filter(|&(_, live)| live).map(|(atom, _)| atom);
                    session.sorted_by_key(if greedy_disagrees { live.collect() } else { self.directed_answers.clone() })
                });
                let own = session.with_key(held, head);
                session.table_of(head).is_some_and(|table| !session.covers(table, own, head).unwrap_or(true))
            }
        };
        find_loss(&mut self.session, &mut model.evaluation, stratum, tables, horizon, is_missed)
    }

    pub(super) fn loss(&mut self, stratum: StratumId, tables: TablesPer) -> Loss {
        let Searched { loss, per_call, .. } = &self.searched[stratum];
        let search =
            per_call.as_ref().filter(|_| tables == TablesPer::Call && loss.witness().is_none()).unwrap_or(loss);
        match search {
            Search::Found(_) => Loss::Found,
            Search::Clear => Loss::None,
            Search::Unknown => match self.runs.proofs.of(stratum) {
                Proof::Exact => Loss::None,
                Proof::UpToRounding => Loss::NoneUpToRounding,
                Proof::Failed { .. } => Loss::Unknown,
            },
        }
    }

    /// Whether a condition is `violated` or `unknown`. Only the full verdict needs the prover to tell the other two apart.
    pub(super) fn doubt(&mut self, stratum: StratumId, tables: TablesPer) -> Option<Verdict> {
        let Searched { gain, is_whole, .. } = &self.searched[stratum];
        let gain = (tables == TablesPer::Predicate).then(|| (gain.witness().is_some(), gain.is_clear() && *is_whole));
        match (self.loss(stratum, tables), gain) {
            (Loss::Found, _) | (_, Some((true, _))) => Some(Verdict::Violated),
            (Loss::Unknown, _) => Some(Verdict::Unknown),
            (_, Some((_, false))) if !self.runs.proofs.holds(stratum) => Some(Verdict::Unknown),
            _ => None,
        }
    }

    pub(super) fn worst_doubt(&mut self, tables: TablesPer) -> Option<Verdict> {
        self.strata().filter_map(|stratum| self.doubt(stratum, tables)).max()
    }

    pub(super) fn verdict(&mut self, tables: TablesPer) -> Verdict {
        if self.searched.len() < self.strata().len() {
            return Verdict::Unknown;
        }
        let is_proved = |this: &mut Self| this.strata().all(|stratum| this.runs.proofs.holds(stratum));
        self.worst_doubt(tables).unwrap_or_else(|| if is_proved(self) { Verdict::Proved } else { Verdict::Holds })
    }

    /// A stratum that the prover passed although it has a loss.
    pub(super) fn wrongly_proved(&mut self) -> Option<StratumId> {
        self.strata().find(|&stratum| {
            self.loss(stratum, TablesPer::Call) == Loss::Found && self.runs.proofs.of(stratum) == Proof::Exact
        })
    }

    /// The smallest of the witnesses that `pick` gives for the strata that `is_wanted`.
    pub(super) fn smallest(
        &self,
        is_wanted: impl Fn(StratumId) -> bool,
        pick: impl Fn(&Searched) -> Option<&Witness>,
    ) -> Option<(StratumId, Witness)> {
        let found = self
            .searched
            .iter()
            .zip(self.strata())
            .filter(|&(_, stratum)| is_wanted(stratum))
            .filter_map(|(searched, stratum)| Some((stratum, pick(searched)?)));
        found.min_by_key(|(_, witness)| witness.atoms.len()).map(|(stratum, witness)| (stratum, witness.clone()))
    }
}
