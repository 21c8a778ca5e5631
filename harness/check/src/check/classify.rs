//! The table of classes: the first row that applies.

use super::Analysis;
use super::compare::{Dispute, Party, Reach, Tie};
use super::conditions::{Dependence, Loss};
use super::runs::vetted;
use crate::{Class, Verdict};
use tabfuzz_condition::{CallDependence, Search, TablesPer, Witness};
use tabfuzz_engines::Reply;
use tabfuzz_eval::modes::Breach;
use tabfuzz_eval::plan::{StratumId, TableId};
use tabfuzz_eval::slg::{self, Scheduling};
use tabfuzz_eval::watch::EarlyRead;
use tabfuzz_program::Term;

/// Before an evaluator is blamed, the lattice laws are tried on this many values of each key.
const VALUES_BEFORE_BLAME: usize = 200;

/// Why a program has its class.
#[derive(Clone, Debug)]
pub(super) enum Ground {
    EngineFailed(usize),
    EngineDisagrees(usize, Dispute),
    Breach(TableId, Breach),
    Counts(TableId, Term),
    WrongProof(StratumId),
    Leak(EarlyRead, Dispute),
    Loss(StratumId, Witness, Dispute),
    PerCallLoss(StratumId, Witness, Dispute),
    BoundCall(TableId, Term, Dispute),
    CallDependent(CallDependence, Dispute),
    Unexplained(Dispute),
    NeedlessReplacement(Tie),
    Open(Open),
    TieBelow(Option<Tie>),
    FinalTie(Tie),
    ReadingOrder,
    Harmless(StratumId, Witness),
    Agreement,
}

/// What leaves the class open.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Open {
    SpecificationStopped,
    GreedyStopped,
    DirectedStopped,
    EngineStopped(usize),
    Condition,
    Rounding,
    Laws,
    /// A batching engine disagrees where its own order of work may leak.
    PossibleLeak,
    /// A run that only serves to tell two classes apart stopped.
    SideRun,
}

impl Ground {
    pub fn class(&self) -> Class {
        match self {
            Ground::EngineFailed(_) | Ground::EngineDisagrees(..) => Class::EngineBug,
            Ground::Breach(..) => Class::BadLattice,
            Ground::Counts(..) => Class::Counting,
            Ground::Leak(..) => Class::Leak,
            Ground::Loss(..) => Class::Unsound,
            Ground::PerCallLoss(..) | Ground::BoundCall(..) | Ground::CallDependent(..) => Class::Split,
            Ground::WrongProof(_) | Ground::Unexplained(_) | Ground::NeedlessReplacement(_) => Class::Contradiction,
            Ground::Open(_) => Class::Inconclusive,
            Ground::TieBelow(_) | Ground::FinalTie(_) | Ground::ReadingOrder => Class::OrderDependent,
            Ground::Harmless(..) => Class::Benign,
            Ground::Agreement => Class::Sound,
        }
    }

    pub fn convicted_engine(&self) -> Option<usize> {
        if let Ground::EngineFailed(engine) | Ground::EngineDisagrees(engine, _) = self { Some(*engine) } else { None }
    }

    pub fn dispute(&self) -> Option<&Dispute> {
        use Ground::*;
        match self {
            EngineDisagrees(_, it)
            | Leak(_, it)
            | Loss(.., it)
            | PerCallLoss(.., it)
            | BoundCall(.., it)
            | CallDependent(_, it)
            | Unexplained(it) => Some(it),
            _ => None,
        }
    }

    pub fn witness(&self) -> Option<(StratumId, &Witness)> {
        match self {
            Ground::Loss(stratum, witness, _)
            | Ground::PerCallLoss(stratum, witness, _)
            | Ground::Harmless(stratum, witness) => Some((*stratum, witness)),
            _ => None,
        }
    }
}

impl Analysis<'_> {
    pub(super) fn classify(&mut self) -> Ground {
        if let Some(engine) = self.engines.iter().position(|run| matches!(run.reply, Reply::Crash(_))) {
            return Ground::EngineFailed(engine);
        }
        if let Some(ground) = self.broken_law() {
            return ground;
        }
        let ground = self.by_disputes().or_else(|| self.by_stops()).unwrap_or_else(|| self.by_agreement());
        let ground = match (self.wrongly_proved(), self.needless_replacement()) {
            (Some(stratum), _) => Ground::WrongProof(stratum),
            (_, Some(tie)) => Ground::NeedlessReplacement(tie),
            _ => ground,
        };
        if !ground.class().is_fault() || self.laws.is_exhaustive {
            return ground;
        }
        self.session.refuel(self.budget.steps.saturating_mul(50));
        self.laws = self.session.test_laws(VALUES_BEFORE_BLAME);
        // A proof has recognised the joins, so they obey the laws on values that were not tried too.
        let is_lawful = self.laws.is_exhaustive
            || self.strata().all(|it| {
                self.session.plan.strata[it].recursive && self.runs.proofs.holds(it) || !self.has_delicate_table(it)
            });
        self.broken_law().unwrap_or(if is_lawful { ground } else { Ground::Open(Open::Laws) })
    }

    fn has_delicate_table(&self, stratum: StratumId) -> bool {
        let plan = self.session.plan;
        plan.strata[stratum].tables.iter().any(|&table| plan.scheme(table).is_delicate)
    }

    fn broken_law(&self) -> Option<Ground> {
        let breach = self.laws.breach.map(|(table, breach)| Ground::Breach(table, breach));
        breach.or(self.laws.counting.map(|(table, atom)| Ground::Counts(table, atom)))
    }

    fn by_disputes(&mut self) -> Option<Ground> {
        let disputes: Vec<Dispute> = self.disputes.iter().filter(|dispute| !dispute.is_excused).cloned().collect();
        if disputes.is_empty() {
            return None;
        }
        let leak = self.leak(&disputes);
        if let Ok(Some(leak)) = leak {
            return Some(leak);
        }
        for dispute in &disputes {
            if let Some((stratum, witness)) = self.smallest(|it| dispute.reach[it], |searched| searched.loss.witness())
            {
                return Some(Ground::Loss(stratum, witness, dispute.clone()));
            }
        }
        let grounds: Vec<Ground> = disputes.iter().map(|dispute| self.without_loss(dispute, leak.is_err())).collect();
        // One evaluator's fault must not hide behind another's split, which is why greedy's comes first.
        let rank = |ground: &Ground| match ground {
            Ground::Unexplained(dispute) if dispute.is_greedy() => 0,
            _ => [Class::Split, Class::Contradiction, Class::EngineBug]
                .iter()
                .position(|&class| class == ground.class())
                .map_or(4, |rank| rank + 1),
        };
        grounds.into_iter().min_by_key(rank)
    }

    /// An error means that the sealed run stopped.
    fn leak(&mut self, disputes: &[Dispute]) -> Result<Option<Ground>, ()> {
        let (Some(read), Party::Directed) = (self.runs.directed.leak, disputes[0].party) else { return Ok(None) };
        let sealed = slg::evaluate(&mut self.session, Scheduling::BatchSealed, self.budget.steps.saturating_mul(4));
        let sealed = vetted(&self.session, sealed).ok().filter(|run| run.stop.is_none()).ok_or(())?;
        let agrees = self.directed_disputes(&sealed).iter().all(|dispute| dispute.is_excused);
        Ok(agrees.then(|| Ground::Leak(read, disputes[0].clone())))
    }

    /// The worst that is known of one condition in the strata that a goal reaches.
    fn loss_within(&mut self, reach: &Reach, tables: TablesPer) -> Loss {
        let losses: Vec<Loss> = self.strata().filter(|&it| reach[it]).map(|it| self.loss(it, tables)).collect();
        [Loss::Found, Loss::Unknown, Loss::NoneUpToRounding]
            .into_iter()
            .find(|worst| losses.contains(worst))
            .unwrap_or(Loss::None)
    }

    /// Explains a dispute in whose reach no loss was found.
    fn without_loss(&mut self, dispute: &Dispute, may_be_leak: bool) -> Ground {
        let (plan, reach) = (self.session.plan, &dispute.reach);
        if let Dependence::Found(dependence) = self.dependence {
            return Ground::CallDependent(dependence, dispute.clone());
        }
        let loss = self.loss_within(reach, TablesPer::Predicate);
        if loss == Loss::Unknown {
            return Ground::Open(Open::Condition);
        }
        // With queries, greedy's rounds follow the calls too.
        if !dispute.is_greedy() || !plan.has_default_goals() {
            if let Some((stratum, witness)) =
                self.smallest(|it| reach[it], |searched| searched.per_call.as_ref()?.witness())
            {
                return Ground::PerCallLoss(stratum, witness, dispute.clone());
            }
            let is_reached = |&&(table, _): &&(TableId, Term)| reach[plan.stratum_of(table)] && !dispute.is_greedy();
            let shared = self.session.watch.shared_value.filter(|_| matches!(dispute.party, Party::Engine(_)));
            if let Some(&(table, call)) = self.runs.directed.bound_calls.iter().find(is_reached).or(shared.as_ref()) {
                return Ground::BoundCall(table, call, dispute.clone());
            }
            match self.loss_within(reach, TablesPer::Call) {
                Loss::Unknown => return Ground::Open(Open::Condition),
                Loss::NoneUpToRounding => return Ground::Open(Open::Rounding),
                _ if matches!(self.dependence, Dependence::Unknown) => return Ground::Open(Open::Condition),
                _ => {}
            }
        }
        match dispute.party {
            _ if loss == Loss::NoneUpToRounding => Ground::Open(Open::Rounding),
            Party::Directed if may_be_leak => Ground::Open(Open::SideRun),
            Party::Engine(_) if self.may_leak(reach) => Ground::Open(Open::PossibleLeak),
            Party::Engine(engine) => Ground::EngineDisagrees(engine, dispute.clone()),
            Party::Greedy | Party::Directed => Ground::Unexplained(dispute.clone()),
        }
    }

    /// Whether a batching engine, working in its own order, could hand a higher stratum an answer too early.
    fn may_leak(&self, reach: &Reach) -> bool {
        let plan = self.session.plan;
        let reached = || plan.strata.iter().zip(reach).filter(|(_, reached)| **reached).map(|(stratum, _)| stratum);
        let lower = reached().take(reached().count().saturating_sub(usize::from(!plan.by_calls)));
        plan.dialect.is_batched()
            && self.session.watch.subsumed
            && lower.flat_map(|it| &it.tables).any(|&table| !plan.scheme(table).is_plain())
    }

    fn by_stops(&mut self) -> Option<Ground> {
        for engine in 0..self.engines.len() {
            if matches!(self.engines[engine].reply, Reply::Error(_) | Reply::Timeout(_)) && self.leaves_no_excuse() {
                return Some(Ground::EngineFailed(engine));
            }
        }
        let stopped_engine = self.engines.iter().position(|run| !matches!(run.reply, Reply::Complete(_)));
        let stops = [
            self.runs.specified().run.stop.as_ref().map(|_| Open::SpecificationStopped),
            self.runs.greedy.run.stop.as_ref().map(|_| Open::GreedyStopped),
            self.runs.directed.stop.as_ref().map(|_| Open::DirectedStopped),
            stopped_engine.map(Open::EngineStopped),
        ];
        stops.into_iter().flatten().next().map(Ground::Open)
    }

    /// Whether an engine that hangs or raises an error cannot be blaming the program.
    fn leaves_no_excuse(&mut self) -> bool {
        let everything = index_vec::index_vec![true; self.strata().len()];
        let specified = self.runs.specified();
        specified.run.stop.is_none()
            && !specified.evaluation.read_in_order.contains(&true)
            && self.runs.directed.bound_calls.is_empty() && self.session.watch.shared_value.is_none()
            && matches!(self.dependence, Dependence::None)
            && !self.may_leak(&everything)
            // Tied values may replace each other for ever, or lead to other goals.
            && !self.laws.has_tie
            && self.loss_within(&everything, TablesPer::Call) == Loss::None
    }

    fn by_agreement(&mut self) -> Ground {
        let doubt = self.worst_doubt(TablesPer::Predicate).max(self.worst_doubt(TablesPer::Call));
        if doubt == Some(Verdict::Unknown) {
            return Ground::Open(Open::Condition);
        }
        if !self.disputes.is_empty() {
            return Ground::TieBelow(self.excusing_tie);
        }
        if let Some(tie) = self.final_ties().into_iter().flatten().next().or(self.tied_answers) {
            return Ground::FinalTie(tie);
        }
        match self.depends_on_reading_order() {
            Some(true) => return Ground::ReadingOrder,
            None => return Ground::Open(Open::SideRun),
            Some(false) => {}
        }
        let witness = self
            .smallest(|_| true, |searched| searched.loss.witness())
            .or_else(|| self.smallest(|_| true, |searched| searched.per_call.as_ref().and_then(Search::witness)))
            .or_else(|| self.smallest(|_| true, |searched| searched.gain.witness()));
        witness.map_or(Ground::Agreement, |(stratum, witness)| Ground::Harmless(stratum, witness))
    }
}
