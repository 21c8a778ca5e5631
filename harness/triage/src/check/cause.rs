//! The short signature by which findings are merged.

use super::Analysis;
use super::classify::{Ground, Open};
use tabfuzz_condition::{Witness, WitnessKind};
use tabfuzz_eval::external::Reply;
use tabfuzz_eval::form::{Comparison, Form};
use tabfuzz_eval::modes::Breach;
use tabfuzz_eval::plan::{StratumId, TableId};
use tabfuzz_eval::{Origin, StopKind};
use tabfuzz_program::Term;

/// How the losing rule uses the value that aggregation takes away.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Use {
    Equality,
    Comparison,
    Negation,
    BoundInCall,
    Index,
    Predicate,
    IntoKey,
    Reversed,
}

impl Use {
    fn phrase(self) -> &'static str {
        match self {
            Use::Equality => "value tested for equality",
            Use::Comparison => "value compared",
            Use::Negation => "value tested under negation",
            Use::BoundInCall => "value matched in the call",
            Use::Index => "value passed to a table",
            Use::Predicate => "value passed to a predicate",
            Use::IntoKey => "value flows into a key",
            Use::Reversed => "better value gives a worse head",
        }
    }
}

/// What happens when the losing rule reads the better atom instead.
pub(super) struct Misstep {
    pub table: TableId,
    pub discarded: Term,
    pub replacement: Term,
    pub usage: Use,
    /// The goal that fails, if one does.
    pub failure: Option<Origin>,
    /// The head that comes instead, if one does.
    pub instead: Option<Term>,
}

impl Analysis<'_> {
    pub(super) fn misstep(&mut self, stratum: StratumId, witness: &Witness) -> Option<Misstep> {
        let (session, evaluation) = (&mut self.session, &mut self.runs.model_of(stratum).0.evaluation);
        let (premise, instance) = (witness.discarded(evaluation)?, witness.instance);
        let (table, plan) = (session.table_of(premise.atom)?, session.plan);
        let is_rival = |atom: &Term| session.compare_keys(*atom, premise.atom).is_eq();
        let rivals = witness.aggregated.iter().map(|fact| fact.atom).filter(is_rival);
        let body: Vec<Term> = evaluation.model.premises(&instance).iter().map(|premise| premise.atom).collect();
        let replacement = rivals.min_by_key(|atom| body.contains(atom))?;
        session.refuel(self.budget.steps);
        let outcome = evaluation.rest(session, instance.site, premise.reader, &witness.aggregated).ok()?;
        let same_key = outcome.heads.iter().copied().find(|&head| session.compare_keys(head, instance.head).is_eq());
        let failed = outcome.failure.map(|origin| plan.form(session.terms(), origin.goal));
        let failed_table = outcome.failure.and_then(|origin| session.table_of(origin.goal));
        let usage = match failed {
            _ if same_key.is_some() => Use::Reversed,
            _ if !outcome.heads.is_empty() && (failed.is_none() || failed_table.is_some()) => Use::IntoKey,
            Some(Form::Unify(..) | Form::Is(..) | Form::Compare(Comparison::Equal | Comparison::NotEqual, ..)) => {
                Use::Equality
            }
            Some(Form::Predicate(functor)) if matches!(session.terms().text(functor.name), "==" | "\\==" | "\\=") => {
                Use::Equality
            }
            Some(Form::Compare(..) | Form::If { .. } | Form::Fail) => Use::Comparison,
            Some(Form::Not(_) | Form::Forall(..)) => Use::Negation,
            _ if failed_table == Some(table) && outcome.is_at_first_call => Use::BoundInCall,
            _ if failed_table.is_some() => Use::Index,
            _ => Use::Predicate,
        };
        let failure = outcome.failure.filter(|_| !matches!(usage, Use::Reversed | Use::IntoKey));
        Some(Misstep {
            table,
            discarded: premise.atom,
            replacement,
            usage,
            failure,
            instead: same_key.or(outcome.heads.first().copied()),
        })
    }

    fn witness_cause(&mut self, stratum: StratumId, witness: &Witness) -> String {
        let plan = self.session.plan;
        if witness.kind == WitnessKind::Gain {
            let joined = witness.aggregated.iter().find(|fact| !witness.atoms.contains(fact));
            return format!("{}, gain", joined.map_or("lattice", |fact| plan.scheme(fact.table).label));
        }
        let kind = if witness.is_per_call() { "per-call loss" } else { "loss" };
        match self.misstep(stratum, witness) {
            Some(misstep) => [plan.scheme(misstep.table).label, kind, misstep.usage.phrase()].join(", "),
            None => kind.into(),
        }
    }

    pub(super) fn cause(&mut self, ground: &Ground) -> String {
        let plan = self.session.plan;
        let about = |table: TableId, what: &str| [plan.scheme(table).label, what].join(", ");
        if let Some((stratum, witness)) = ground.witness() {
            return self.witness_cause(stratum, witness);
        }
        match ground {
            Ground::EngineFailed(engine) => match self.engines[*engine].reply {
                Reply::Crash(_) => "crash".into(),
                Reply::Timeout(_) => "timeout".into(),
                _ => "error".into(),
            },
            Ground::EngineDisagrees(..) | Ground::Unexplained(_) => "wrong answers".into(),
            Ground::WrongProof(_) => "wrong proof".into(),
            Ground::TiesOutOfOrder(_) => "ties out of order".into(),
            Ground::Breach(table, Breach::NotCommutative { .. }) => about(*table, "not commutative"),
            Ground::Breach(table, Breach::NotAssociative { .. }) => about(*table, "not associative"),
            Ground::Breach(table, Breach::NotTransitive { .. }) => about(*table, "not transitive"),
            Ground::Counts(table, _) if self.session.watch.partial_total.is_some() => {
                about(*table, "partial total read")
            }
            Ground::Counts(table, _) => about(*table, "each derivation counted once"),
            Ground::Leak(read, _) => self
                .session
                .table_of(read.atom)
                .map_or(String::new(), |table| about(table, "read early by a higher stratum")),
            Ground::BoundCall(table, ..) => about(*table, "call binds a moded argument"),
            Ground::CallDependent(..) => "rule depends on its call".into(),
            Ground::Open(open) => self.open_cause(*open).into(),
            Ground::TieBelow(Some(tie)) => about(tie.table, "tie below the goal"),
            Ground::FinalTie(tie) => about(tie.table, "key ends on a tie"),
            Ground::TieBelow(None) | Ground::ReadingOrder => "order of reading".into(),
            Ground::Agreement | Ground::Loss(..) | Ground::PerCallLoss(..) | Ground::Harmless(..) => String::new(),
        }
    }

    fn open_cause(&self, open: Open) -> &'static str {
        match (open, self.stop_behind(open).map(|stop| stop.kind)) {
            (_, Some(StopKind::Budget)) => "budget ran out",
            (_, Some(StopKind::Unbound)) => "unbound variable",
            (_, Some(_)) => "error",
            (Open::EngineStopped(_), _) => "engine stopped",
            (Open::Rounding, _) => "rounding",
            (Open::PossibleLeak, _) => "possible leak",
            _ => "condition unknown",
        }
    }

    pub(super) fn stop_behind(&self, open: Open) -> Option<&tabfuzz_eval::Stop> {
        match open {
            Open::SpecificationStopped => self.runs.specified().run.stop.as_ref(),
            Open::GreedyStopped => self.runs.greedy.run.stop.as_ref(),
            Open::DirectedStopped => self.runs.directed.stop.as_ref(),
            _ => None,
        }
    }
}
