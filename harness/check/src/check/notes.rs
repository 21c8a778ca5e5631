//! Messages that teach: where in the source an answer is lost, and what to try.

use super::Analysis;
use super::cause::{Misstep, Use};
use super::classify::{Ground, Open};
use super::runs::Specification;
use crate::{Note, NoteKind};
use tabfuzz_condition::prover::Proof;
use tabfuzz_condition::{Witness, WitnessKind};
use tabfuzz_eval::plan::{StratumId, TableId};
use tabfuzz_eval::{Stop, StopKind};
use tabfuzz_program::{Program, Span, Term};

/// How many answers a note quotes.
const MOST_QUOTED: usize = 5;

struct Notes<'p> {
    program: &'p Program,
    notes: Vec<Note>,
}

impl Notes<'_> {
    fn at(&mut self, span: Span, message: impl Into<String>) {
        self.notes.push(Note { kind: NoteKind::Note, message: message.into(), location: self.program.locate(span) });
    }

    fn note(&mut self, message: impl Into<String>) {
        self.at(Span::default(), message);
    }

    fn help(&mut self, message: impl Into<String>) {
        self.notes.push(Note { kind: NoteKind::Help, message: message.into(), location: None });
    }
}

impl Analysis<'_> {
    fn rule_span(&self, rule: u32) -> Span {
        self.session.plan.program.clauses.get(rule as usize).map_or(Span::default(), |clause| clause.span)
    }

    fn table_span(&self, table: TableId) -> Span {
        let plan = self.session.plan;
        plan.program.table(plan.scheme(table).functor).map_or(Span::default(), |table| table.span)
    }

    pub(super) fn notes(&mut self, ground: &Ground) -> Vec<Note> {
        let plan = self.session.plan;
        let mut notes = Notes { program: plan.program, notes: Vec::new() };
        let origin_span = |origin: Option<_>| origin.map_or(Span::default(), |origin| plan.span(origin));
        if let Some((stratum, witness)) = ground.witness() {
            self.explain_witness(&mut notes, ground, stratum, witness);
        }
        match ground {
            Ground::Leak(read, _) => {
                let [atom, replacement] = [read.atom, read.replacement].map(|atom| self.brief(atom));
                notes.at(
                    origin_span(read.origin),
                    format!("this call is handed {atom} at once, and {replacement} replaces it later"),
                );
                notes.note("only batched scheduling, as in Yap, is affected; under local scheduling, as in SWI-Prolog, XSB and B-Prolog, the answers are right");
                notes.help(
                    "choose local scheduling, or finish the lower table before it is read, for example under findall/3",
                );
            }
            Ground::BoundCall(_, call, _) => {
                notes.help(format!(
                    "call {} with a variable in its moded argument, and test the value afterwards",
                    self.brief(*call)
                ));
            }
            Ground::CallDependent(dependence, _) => {
                notes.at(
                    self.rule_span(dependence.instance.rule),
                    "this rule does not give the same answers to a general call as to a bound one",
                );
                notes.help("move tests such as \\=, \\== and \\+ behind the goals that bind their variables, or check the calls that you use with --query");
            }
            Ground::Breach(table, _) => {
                notes.at(
                    self.table_span(*table),
                    "the answers of this table depend on the order in which its values arrive",
                );
                notes.help("keep values that do form a lattice (for an average, collect the readings with findall/3; for trade-offs, a Pareto front)");
            }
            Ground::Counts(table, atom) => {
                let atom = self.brief(*atom);
                notes.at(self.table_span(*table), format!("deriving {atom} twice is not the same as deriving it once, so no least model defines these answers"));
                if let Some(read) = self.session.watch.partial_total {
                    notes.at(
                        origin_span(read.origin),
                        format!("this call reads {}, and then the larger total too", self.brief(read.atom)),
                    );
                    notes.help("break the cycle, or table the contributions and add them up with aggregate_all/3 in a higher stratum");
                }
            }
            Ground::FinalTie(tie) | Ground::TieBelow(Some(tie)) => {
                notes.at(
                    self.table_span(tie.table),
                    "which of two tied values this table keeps depends on clause order and on the engine",
                );
                notes.help(
                    "if it matters, break the tie in the value itself, for example with `min` on a Cost-Path pair",
                );
            }
            Ground::ReadingOrder | Ground::TieBelow(None) => {
                notes.help("engines give a table's answers in any order: sort them before their order is used")
            }
            Ground::Open(open) => self.explain_open(&mut notes, *open),
            _ => {}
        }
        if self.runs.specified().run.stop.is_none() && !matches!(self.runs.specification, Specification::PostProcessing)
        {
            notes.note("post-processing could not list the whole model, but the condition is proved where it stopped, so greedy's answers there are the specification's");
        }
        if plan.by_calls && !self.asked_for_calls {
            notes.note(
                "a sealed call reads its own stratum, so every call is read as a stratum of its own (--strata calls)",
            );
        }
        for predicate in plan
            .predicates
            .iter()
            .filter(|it| it.reached && it.clauses.is_empty() && plan.program.is_dynamic(it.functor))
        {
            let name = self.session.writer().functor(predicate.functor);
            notes.note(format!("{name} is dynamic and has no clauses here, so it fails; give its facts with --facts"));
        }
        notes.notes
    }

    fn explain_witness(&mut self, notes: &mut Notes, ground: &Ground, stratum: StratumId, witness: &Witness) {
        let (rule, head) = (self.rule_span(witness.instance.rule), self.brief(witness.instance.head));
        if witness.kind == WitnessKind::Gain {
            return notes.at(rule, format!("this rule derives {head} from a value that only the join makes"));
        }
        let Some(misstep) = self.misstep(stratum, witness) else {
            return notes.at(rule, format!("this rule loses {head}"));
        };
        let [discarded, replacement] = [misstep.discarded, misstep.replacement].map(|atom| self.brief(atom));
        notes.at(
            rule,
            format!("this rule derives {head} from {discarded}, which is thrown away when {replacement} replaces it"),
        );
        match (misstep.failure, misstep.instead) {
            (Some(origin), _) => {
                let span = self.session.plan.span(origin);
                let goal = if span == Span::default() { self.brief(origin.goal) } else { "this goal".into() };
                notes.at(span, format!("with {replacement} {goal} fails, so {head} is lost"));
            }
            (None, Some(instead)) => {
                let span = misstep.turning_point.map_or(Span::default(), |origin| self.session.plan.span(origin));
                notes.at(
                    span,
                    format!("from {replacement} it derives {} instead, so {head} is lost", self.brief(instead)),
                )
            }
            (None, None) => {}
        }
        match ground {
            Ground::Loss(..) => self.suggest_repair(notes, &misstep),
            Ground::PerCallLoss(..) => notes.help("let each rule improve on its own: a rule that only copies the best value does not carry it from one call to another"),
            _ => match self.lost_by_schedule {
                Some(lost) => notes.note(format!("the evaluators were lucky: firing the rules in another order loses {}", self.brief(lost))),
                None if witness.is_per_call() => notes.note("the paper's condition holds, but an engine that keeps one table for each call may still lose an answer"),
                None => {}
            },
        }
    }

    fn suggest_repair(&self, notes: &mut Notes, misstep: &Misstep) {
        let name = self.table_name(misstep.table);
        if misstep.usage == Use::Reversed {
            notes.help(format!("a worse value of {name} can give a better result, so keep those too: make it an index argument, or keep the least and the greatest"));
        } else if misstep.usage == Use::IntoKey {
            notes.help(format!("each value of {name} gives an answer of its own here, so make the value an index argument, or read {name} only from a higher stratum"));
        } else {
            notes.help(format!("make the tested value (or the part of it that is tested) an index argument of {name}, or keep a Pareto front of it and the cost"));
        }
        if let Some(answers) = self.answers_by_calls() {
            let more = if answers.len() > MOST_QUOTED { ", ..." } else { "" };
            let quoted = if answers.is_empty() {
                "no answers".into()
            } else {
                answers[..answers.len().min(MOST_QUOTED)].join(", ")
            };
            notes.help(format!("if each sub-answer is meant to be final when it is read, as in minimax, check with --strata calls; that reading gives {quoted}{more}"));
        }
    }

    fn explain_open(&mut self, notes: &mut Notes, open: Open) {
        // A stop of the goal-directed evaluator says more about the program than one on its model.
        let stop =
            self.runs.directed.stop.as_ref().or(self.runs.greedy.run.stop.as_ref()).or(self.stop_behind(open)).cloned();
        if let Some(stop) = &stop {
            self.explain_stop(notes, stop);
        }
        if matches!(open, Open::Condition | Open::SpecificationStopped) && self.runs.greedy.run.stop.is_none() {
            let unproved = self.strata().find_map(|stratum| {
                if let Proof::Failed { rule } = self.runs.proofs.of(stratum) { Some(rule) } else { None }
            });
            if let Some(rule) = unproved {
                notes.at(self.rule_span(rule), "no answer is known to be lost, but this rule could not be proved to turn better values into better heads");
                notes.help("try --prover z3 or a larger --budget, or bound the values so that the model is finite");
            }
        }
    }

    fn explain_stop(&self, notes: &mut Notes, stop: &Stop) {
        match (stop.kind(), stop.growth) {
            (StopKind::Unbound, _) => {
                notes.at(stop.span, stop.reason.to_string());
                let goal = self
                    .session
                    .plan
                    .goals
                    .get(self.runs.directed.answers.len())
                    .map_or(Term::TRUE, |goal| goal.clause.head);
                notes.help(format!(
                    "{} seems to need inputs: give a goal that binds them with --query",
                    self.brief(goal)
                ));
            }
            (_, Some(growth)) if growth.improves => {
                let span = self.session.table_of(growth.atom).map_or(Span::default(), |table| self.table_span(table));
                notes.at(span, format!("the key of {} keeps improving", self.brief(growth.atom)));
                notes.help("look for a cycle that improves the value each time round, or for `min` and `max` swapped; if it does end, try a larger --budget");
            }
            (StopKind::Budget, None) => {
                notes.at(stop.span, "the evaluation was here when it stopped");
                notes.help("look for a recursion without an end, ask for less with --query, or try a larger --budget");
            }
            (StopKind::Budget, Some(_)) => {}
            _ => notes.at(stop.span, stop.reason.to_string()),
        }
    }
}
