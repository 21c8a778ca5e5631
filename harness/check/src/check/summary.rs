//! The one sentence that says what happened, and the reason for an open or faulty class.

use super::Analysis;
use super::classify::{Ground, Open};
use super::compare::{Dispute, Party};
use super::outcomes::reason;
use super::runs::Specification;
use tabfuzz_condition::WitnessKind;
use tabfuzz_engines::Reply;
use tabfuzz_eval::modes::Breach;
use tabfuzz_eval::plan::TableId;
use tabfuzz_program::Term;

impl Analysis<'_> {
    pub(super) fn brief(&self, term: Term) -> String {
        self.session.writer().brief(term)
    }

    pub(super) fn table_name(&self, table: TableId) -> String {
        self.session.writer().functor(self.session.plan.scheme(table).functor)
    }

    /// As in "greedy and batch miss level(30)".
    fn disagreement(&self, dispute: &Dispute) -> String {
        let alike = |other: &&Dispute| {
            (other.goal, other.missing, other.extra.is_some())
                == (dispute.goal, dispute.missing, dispute.extra.is_some())
        };
        let parties: Vec<&str> = self.disputes.iter().filter(alike).map(|other| self.party_name(other.party)).collect();
        let (who, is_one) = (parties.join(" and "), parties.len() == 1);
        match (dispute.missing, dispute.extra) {
            (Some(missing), _) => format!("{who} {} {}", if is_one { "misses" } else { "miss" }, self.brief(missing)),
            (None, Some(extra)) => {
                format!("{who} also {} {}", if is_one { "gives" } else { "give" }, self.brief(extra))
            }
            (None, None) => format!("{who} {}", if is_one { "disagrees" } else { "disagree" }),
        }
    }

    pub(super) fn breach(&self, table: TableId, breach: Breach) -> String {
        let name = self.table_name(table);
        match breach {
            Breach::NotCommutative { values, results } => {
                let ([a, b], [ab, ba]) = (values.map(|it| self.brief(it)), results.map(|it| self.brief(it)));
                format!("the join of {name} is not commutative: {a} with {b} gives {ab}, but {b} with {a} gives {ba}")
            }
            Breach::NotAssociative { values, results } => {
                let ([a, b, c], [left, right]) = (values.map(|it| self.brief(it)), results.map(|it| self.brief(it)));
                format!(
                    "the join of {name} is not associative: {a}, {b} and {c} give {left} when joined from the left, but {right} from the right"
                )
            }
            Breach::NotTransitive { values } => {
                let [a, b, c] = values.map(|it| self.brief(it));
                format!(
                    "the order of {name} is not transitive: {a} covers {b} and {b} covers {c}, but {a} does not cover {c}"
                )
            }
        }
    }

    fn open_reason(&self, open: Open) -> String {
        let stopped = |who: &str| {
            format!(
                "{who} stopped: {}",
                self.stop_behind(open).map_or(String::new(), |stop| reason(&self.session, stop))
            )
        };
        match open {
            Open::SpecificationStopped if matches!(self.runs.specification, Specification::Greedy) => stopped("greedy"),
            Open::SpecificationStopped => stopped("post-processing"),
            Open::GreedyStopped => stopped("greedy"),
            Open::DirectedStopped => stopped(self.directed_name()),
            Open::EngineStopped(engine) => self.engine_trouble(engine),
            Open::Condition => "a condition could not be decided within the budget".into(),
            Open::Rounding => "the answers differ where only the rounding of floats could lose one".into(),
            Open::Laws => "the answers differ, and the lattice laws could not be tried on every value".into(),
            Open::PossibleLeak => "an engine disagrees where its batched scheduling may leak an answer".into(),
            Open::SideRun => "a second run, needed to tell two classes apart, stopped".into(),
        }
    }

    fn engine_trouble(&self, engine: usize) -> String {
        let run = &self.engines[engine];
        match &run.reply {
            Reply::Crash(crash) => format!("{} crashed: {}", run.name, crash.reason),
            Reply::Timeout(reason) => format!("{} did not finish: {reason}", run.name),
            Reply::Error(reason) => format!("{} raised an error: {reason}", run.name),
            Reply::Stopped(reason) => format!("{} gave no answers: {reason}", run.name),
            Reply::Complete(_) => String::new(),
        }
    }

    pub(super) fn reason(&self, ground: &Ground) -> Option<String> {
        match ground {
            Ground::Open(open) => Some(self.open_reason(*open)),
            Ground::Breach(table, breach) => Some(self.breach(*table, *breach)),
            Ground::EngineFailed(engine) => Some(self.engine_trouble(*engine)),
            _ => None,
        }
    }

    pub(super) fn summary(&mut self, ground: &Ground) -> String {
        let misstep = ground.witness().and_then(|(stratum, witness)| self.misstep(stratum, witness));
        let needed = misstep.as_ref().map_or("an answer that is thrown away".into(), |it| {
            format!("{}, which gives way to {}", self.brief(it.discarded), self.brief(it.replacement))
        });
        let thrown = misstep.map_or("an answer is thrown away".into(), |it| {
            format!("{} gives way to {}", self.brief(it.discarded), self.brief(it.replacement))
        });
        let differ = ground.dispute().map_or(String::new(), |dispute| self.disagreement(dispute));
        let clause = match ground {
            Ground::Open(open) => format!("the class is open, because {}", self.open_reason(*open)),
            Ground::EngineFailed(_) | Ground::Breach(..) => self.reason(ground).unwrap_or_default(),
            Ground::EngineDisagrees(..) => format!("{differ}, although the program gives it no excuse"),
            Ground::Counts(table, _) => match self.session.watch.partial_total {
                Some(read) => format!("{} counts derivations, and a rule read {} before it was final", self.table_name(*table), self.brief(read.atom)),
                None if self.runs.directed.stop.is_some() => format!("{} counts derivations, and its totals were not finished", self.table_name(*table)),
                None => format!("{} counts derivations; each was counted once, so the totals are right as long as no clause is repeated", self.table_name(*table)),
            },
            Ground::WrongProof(stratum) => {
                let table = self.session.plan.strata[*stratum].tables[0];
                format!("the prover passed {}, which has a loss: a fault in tabfuzz", self.table_name(table))
            }
            Ground::Leak(read, _) => {
                let [reader, atom, replacement] = [read.reader, read.atom, read.replacement].map(|term| self.brief(term));
                format!("{differ}, because a rule for {reader} read {atom} before {replacement} replaced it")
            }
            Ground::Loss(_, witness, Dispute { missing: None, .. }) => {
                format!("{differ}, and aggregating early loses {}, since {thrown}", self.brief(witness.instance.head))
            }
            Ground::Loss(..) => format!("{differ}, because a rule needs {needed}"),
            Ground::PerCallLoss(..) => format!("{differ}, because {thrown} in the table of one call, and what makes up for it is in another's"),
            Ground::BoundCall(_, call, _) => format!("{differ}, because the call {} binds a moded argument and gets a table of its own", self.brief(*call)),
            Ground::CallDependent(dependence, _) => format!("{differ}, because the rule for {} depends on how it is called", self.brief(dependence.instance.head)),
            Ground::Unexplained(_) => format!("{differ}, although neither condition has a loss: a fault in tabfuzz or in the theory"),
            Ground::NeedlessReplacement(tie) => {
                let [kept, other] = [tie.kept, tie.other].map(|atom| self.brief(atom));
                format!("{} replaced {kept} by {other}, although the join keeps it: a fault in tabfuzz", self.directed_name())
            }
            Ground::TieBelow(Some(tie)) => format!("the answers depend on whether {} or {} is kept, and those tie", self.brief(tie.kept), self.brief(tie.other)),
            Ground::FinalTie(tie) => format!("the answers are right up to ties: {} could as well be {}", self.brief(tie.kept), self.brief(tie.other)),
            Ground::TieBelow(None) | Ground::ReadingOrder => "the answers depend on the order in which a finished table is read".into(),
            Ground::Harmless(_, witness) if witness.kind == WitnessKind::Gain => {
                "all evaluators agree, and the program is safe: aggregating early loses nothing, and only lets a rule fire sooner".into()
            }
            Ground::Harmless(_, witness) => format!("all evaluators agree, although {} is not derived once {thrown}", self.brief(witness.instance.head)),
            Ground::Agreement => "the answers are right: all evaluators agree, and aggregating early cannot lose anything".into(),
        };
        let starts_with_name = ground.dispute().is_some_and(|it| matches!(it.party, Party::Engine(_)))
            || matches!(ground, Ground::Counts(..) | Ground::EngineFailed(_));
        sentence(&clause, !starts_with_name)
    }
}

fn sentence(clause: &str, capitalise: bool) -> String {
    let mut letters = clause.chars();
    let first = letters.next().map(|first| if capitalise { first.to_ascii_uppercase() } else { first });
    // An engine's own message may bring its full stop.
    first.into_iter().chain(letters).chain((!clause.ends_with('.')).then_some('.')).collect()
}
