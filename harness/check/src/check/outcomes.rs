//! Evaluators' results and witnesses, written out.

use super::Analysis;
use super::classify::Ground;
use super::engines::EngineRun;
use crate::{Condition, Outcome, Status, Verdict, Witness, WitnessKind};
use indexmap::IndexMap;
use tabfuzz_condition::{Search, TablesPer};
use tabfuzz_engines::Reply;
use tabfuzz_eval::plan::StratumId;
use tabfuzz_eval::{Run, Session, Stop, StopKind, StopReason};
use tabfuzz_program::Term;

/// A longer side of the condition is cut down to where the two differ.
const LONGEST_SIDE: usize = 100;

pub(super) fn written(session: &Session, atoms: &[Term]) -> Vec<String> {
    let writer = session.writer();
    atoms.iter().map(|&atom| writer.term(atom)).collect()
}

/// The answers to all goals, as one set in the standard order.
pub(super) fn written_set(session: &Session, answers: &[Vec<Term>]) -> Vec<String> {
    let mut all = answers.concat();
    if answers.len() > 1 {
        session.terms().sort_set(&mut all);
    }
    written(session, &all)
}

pub(super) fn reason(session: &Session, stop: &Stop) -> String {
    let Some(growth) = stop.growth.filter(|_| {
        stop.kind() == StopKind::Budget
            || matches!(stop.reason, StopReason::IntegerOverflow | StopReason::FloatOverflow)
    }) else {
        return stop.reason.to_string();
    };
    let (atom, values) = (session.writer().brief(growth.atom), growth.values);
    match growth.improves {
        true => format!("{}; the key of {atom} had changed {values} times and was still changing", stop.reason),
        false => format!("{}; the model had {values} values for the key of {atom} and was still growing", stop.reason),
    }
}

fn unfinished(status: Status, reason: String) -> Outcome {
    Outcome { status, reason: Some(reason), answers: None, stream: None, version: None }
}

pub(super) fn outcome(session: &Session, run: &Run, has_stream: bool) -> Outcome {
    match &run.stop {
        Some(stop) => unfinished(
            if stop.kind() == StopKind::Counts { Status::Undefined } else { Status::Stopped },
            reason(session, stop),
        ),
        None => Outcome {
            status: Status::Complete,
            reason: None,
            answers: Some(written_set(session, &run.answers)),
            stream: has_stream.then(|| written(session, &run.stream)),
            version: None,
        },
    }
}

fn engine_outcome(session: &Session, run: &EngineRun) -> Outcome {
    let outcome = match &run.reply {
        Reply::Complete(_) => outcome(session, &Run { answers: run.answers.clone(), ..Run::default() }, false),
        Reply::Stopped(reason) => unfinished(Status::Stopped, reason.clone()),
        Reply::Error(reason) => unfinished(Status::Error, reason.clone()),
        Reply::Crash(crash) => unfinished(Status::Crash, crash.reason.clone()),
        Reply::Timeout(reason) => unfinished(Status::Timeout, reason.clone()),
    };
    Outcome { version: Some(run.version.clone()).filter(|version| !version.is_empty()), ..outcome }
}

impl Analysis<'_> {
    pub(super) fn results(&self) -> IndexMap<String, Outcome> {
        let session = &self.session;
        let least_model = |run| match self.laws.counting {
            Some((table, _)) => unfinished(
                Status::Undefined,
                StopReason::Counts { predicate: session.writer().functor(session.plan.scheme(table).functor) }
                    .to_string(),
            ),
            None => outcome(session, run, false),
        };
        let mut results = IndexMap::with_capacity(3 + self.engines.len());
        results.insert("post-processing".into(), least_model(&self.runs.post_processing.run));
        results.insert("greedy".into(), least_model(&self.runs.greedy.run));
        results.insert(
            self.directed_name().into(),
            outcome(session, &self.runs.directed, session.plan.dialect.is_batched()),
        );
        results.extend(self.engines.iter().map(|run| (run.name.clone(), engine_outcome(session, run))));
        results
    }

    pub(super) fn condition(&mut self, ground: &Ground, tables: TablesPer) -> Condition {
        let verdict = self.verdict(tables);
        let witness = if verdict == Verdict::Violated { self.best_witness(ground, tables) } else { None };
        Condition { verdict, witness: witness.map(|(stratum, witness)| self.written_witness(stratum, &witness)) }
    }

    /// The witness behind the class if it is of this condition, or else the smallest, a loss before a gain.
    fn best_witness(&mut self, ground: &Ground, tables: TablesPer) -> Option<(StratumId, tabfuzz_condition::Witness)> {
        let is_per_call = tables == TablesPer::Call;
        if let Some((stratum, witness)) = ground.witness().filter(|(_, witness)| witness.is_per_call() == is_per_call) {
            return Some((stratum, witness.clone()));
        }
        let loss = self.smallest(|_| true, |searched| searched.loss.witness());
        if !is_per_call {
            return loss.or_else(|| self.smallest(|_| true, |searched| searched.gain.witness()));
        }
        let stratum = ground.witness().map(|(stratum, _)| stratum).or(loss.as_ref().map(|&(stratum, _)| stratum));
        if let Some(stratum) = stratum.filter(|&stratum| self.searched[stratum].per_call.is_none()) {
            self.searched[stratum].per_call = Some(self.search_loss(stratum, TablesPer::Call));
        }
        self.smallest(|_| true, |searched| searched.per_call.as_ref().and_then(Search::witness)).or(loss)
    }

    fn written_witness(&mut self, stratum: StratumId, witness: &tabfuzz_condition::Witness) -> Witness {
        let (session, evaluation) = (&mut self.session, &mut self.runs.model_of(stratum).0.evaluation);
        session.refuel(self.budget.steps.saturating_mul(4));
        // If the whole step cannot be taken, the head that only one side covers still shows the difference.
        let only = |kind| Vec::from_iter((witness.kind == kind).then_some(witness.instance.head));
        let [mut direct, mut aggregated] = witness
            .sides(session, evaluation)
            .unwrap_or([tabfuzz_condition::WitnessKind::Loss, tabfuzz_condition::WitnessKind::Gain].map(only));
        if direct.len().max(aggregated.len()) > LONGEST_SIDE {
            let lacks = |side: &[Term], atom: Term| {
                side.binary_search_by(|&other| session.terms().compare(other, atom)).is_err()
            };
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
                    if session.terms().tree_size_exceeds(atom, 1 << 16) {
                        writer.brief(atom)
                    } else {
                        writer.term(atom)
                    }
                })
                .collect()
        };
        Witness {
            kind: if witness.kind == tabfuzz_condition::WitnessKind::Loss {
                WitnessKind::Loss
            } else {
                WitnessKind::Gain
            },
            atoms: side(&atoms),
            direct: side(&direct),
            aggregated: side(&aggregated),
            call: witness.is_per_call().then(|| writer.brief(evaluation.sites()[witness.instance.site].variant)),
        }
    }
}
