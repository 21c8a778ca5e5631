//! The short signature by which findings are merged.

use super::Analysis;
use super::classify::{Ground, Open};
use tabfuzz_condition::{Witness, WitnessKind};
use tabfuzz_engines::Reply;
use tabfuzz_eval::bottom_up::Fact;
use tabfuzz_eval::form::{Comparison, Form};
use tabfuzz_eval::modes::Breach;
use tabfuzz_eval::plan::{StratumId, TableId};
use tabfuzz_eval::{Session, StopKind, WrittenGoal};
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
    pub failure: Option<WrittenGoal>,
    /// Otherwise the test that goes the other way, or else the first goal that computes with the value.
    pub turning_point: Option<WrittenGoal>,
    /// The head that comes instead, if one does.
    pub instead: Option<Term>,
}

/// The first goal after a tabled call that does more with its moded arguments than take them apart.
fn first_use(session: &Session, call: WrittenGoal) -> Option<WrittenGoal> {
    let (terms, plan) = (session.terms(), session.plan);
    let mut values = Vec::new();
    for &position in &plan.scheme(session.table_of(call.goal)?).moded {
        terms.each_var(terms.args(call.goal)[position], |number| values.push(number));
    }
    let goals = terms.conjuncts(plan.program.clauses.get(call.rule as usize)?.body);
    for &goal in goals.iter().skip_while(|&&goal| goal != call.goal).skip(1) {
        let mut own = Vec::new();
        terms.each_var(goal, |number| own.push(number));
        match plan.form(terms, goal) {
            _ if !own.iter().any(|number| values.contains(number)) => {}
            Form::Unify(..) => values.extend(own),
            _ => return Some(WrittenGoal { goal, ..call }),
        }
    }
    None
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
        let last_failure = outcome.failures.last().copied();
        let failed = last_failure.map(|origin| plan.form(session.terms(), origin.goal));
        let failed_table = last_failure.and_then(|origin| session.table_of(origin.goal));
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
            _ if failed_table == Some(table) && last_failure == Some(outcome.call) => Use::BoundInCall,
            _ if failed_table.is_some() => Use::Index,
            _ => Use::Predicate,
        };
        let failure = last_failure.filter(|_| !matches!(usage, Use::Reversed | Use::IntoKey));
        let mut turning_point = None;
        if failure.is_none() {
            let read: Vec<Fact> = witness.atoms.iter().copied().filter(|fact| body.contains(&fact.atom)).collect();
            let before = evaluation.rest(session, instance.site, premise.reader, &read).ok()?.failures;
            let only_in = |these: &[WrittenGoal], those: &[WrittenGoal]| {
                these.iter().copied().find(|origin| !those.contains(origin))
            };
            turning_point = only_in(&outcome.failures, &before)
                .or(only_in(&before, &outcome.failures))
                .or_else(|| first_use(session, outcome.call));
        }
        Some(Misstep {
            table,
            discarded: premise.atom,
            replacement,
            usage,
            failure,
            turning_point,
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
            Ground::NeedlessReplacement(_) => "needless replacement".into(),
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
        match (open, self.stop_behind(open).map(|stop| stop.kind())) {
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
