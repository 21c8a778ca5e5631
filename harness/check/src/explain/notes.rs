//! Messages that teach: where in the source an answer is lost, and what to try.

use super::advice::{Repair, aggregate_afterwards};
use super::inputs::{Example, example};
use super::proofs;
use super::story::Story;
use super::summary::stop_behind;
use super::words::{brief, table_name};
use crate::classify::{Choice, Ground, Loss, Open};
use crate::evidence::Dependence;
use crate::evidence::Inquiry;
use crate::evidence::alternatives::answers_by_calls;
use crate::evidence::endless::gaining_lap;
use crate::evidence::misstep::{Misstep, Use};
use crate::evidence::runs::Specification;
use crate::{Note, NoteKind};
use tabfuzz_condition::{TablesPer, WitnessKind};
use tabfuzz_engines::single_quoted;
use tabfuzz_eval::modes::Breach;
use tabfuzz_eval::plan::{Reading, StratumId, TableId};
use tabfuzz_eval::{Stop, StopKind};
use tabfuzz_program::{Dialect, Span, Term};

/// How many answers a note quotes.
const MOST_QUOTED: usize = 5;

pub fn notes(
    goal: &Inquiry,
    ground: Ground,
    story: &Story,
    lost_by_schedule: Option<&str>,
    asked_for_calls: bool,
) -> Vec<Note> {
    let mut notes = Notes { goal, notes: Vec::new() };
    notes.explain_violation(ground, story, lost_by_schedule);
    notes.explain_ground(ground);
    notes.explain_reading(ground, asked_for_calls);
    notes.notes
}

struct Notes<'i, 'a, 'p> {
    goal: &'i Inquiry<'a, 'p>,
    notes: Vec<Note>,
}

impl<'a> Notes<'_, 'a, '_> {
    fn repair(&self, table: TableId) -> Option<Repair<'a>> {
        Repair::of(self.goal.plan, self.goal.plan.scheme(table).functor)
    }

    fn is_model_finite(&self) -> bool {
        self.goal.runs().post_processing.run.stop.is_none()
    }

    fn suggest_aggregating_afterwards(&mut self, stratum: StratumId) {
        let plan = self.goal.plan;
        let moded = plan.strata[stratum].tables.iter().filter(|&&table| !plan.scheme(table).moded.is_empty());
        let repairs: Vec<Repair> = moded.filter_map(|&table| self.repair(table)).collect();
        self.help(aggregate_afterwards(&repairs, self.is_model_finite()));
    }

    fn at(&mut self, span: Span, message: impl Into<String>) {
        self.notes.push(Note {
            kind: NoteKind::Note,
            message: message.into(),
            location: self.goal.plan.program.locate(span),
        });
    }

    fn note(&mut self, message: impl Into<String>) {
        self.at(Span::default(), message);
    }

    fn help(&mut self, message: impl Into<String>) {
        self.notes.push(Note { kind: NoteKind::Help, message: message.into(), location: None });
    }

    fn brief(&self, term: Term) -> String {
        brief(self.goal, term)
    }

    fn rule_span(&self, rule: u32) -> Span {
        self.goal.plan.program.clauses.get(rule as usize).map_or(Span::default(), |clause| clause.span)
    }

    fn table_span(&self, table: TableId) -> Span {
        let plan = self.goal.plan;
        plan.program.table(plan.scheme(table).functor).map_or(Span::default(), |table| table.span)
    }

    fn explain_ground(&mut self, ground: Ground) {
        let plan = self.goal.plan;
        let origin_span = |origin: Option<_>| origin.map_or(Span::default(), |origin| plan.span(origin));
        match ground {
            Ground::Leak(read, _) => {
                let [atom, replacement] = [read.atom, read.replacement].map(|atom| self.brief(atom));
                self.at(
                    origin_span(read.origin),
                    format!("this call is handed {atom} at once, and {replacement} replaces it later"),
                );
                self.note("only batched scheduling, as in Yap, is affected; under local scheduling, as in SWI-Prolog, XSB and B-Prolog, the answers are right");
                self.help("finish the lower table before it is read: in place of that call G, write\n    findall(G, G, Answers), member(G, Answers)");
            }
            Ground::BoundCall(_, call, _) => {
                self.help(format!(
                    "call {} with a variable in its moded argument, and test the value afterwards",
                    self.brief(call)
                ));
            }
            Ground::CallDependent(stratum, _) => {
                let dependence = self.goal.evidence.conditions.borrow().dependence(|&it| it == stratum).yes();
                let Some((_, Dependence::Rule(dependence))) = dependence else {
                    return self.help("bind the variable in the key, or give the default a predicate of its own");
                };
                self.at(
                    self.rule_span(dependence.instance.rule),
                    "this rule does not give the same answers to a general call as to a bound one",
                );
                self.help("move tests such as \\=, \\== and \\+ behind the goals that bind their variables, or check the calls that you use with --query");
            }
            Ground::Breach(table, Breach::SecondSolution { .. }) => {
                self.at(
                    self.table_span(table),
                    "where the join's first solution changes nothing, SWI-Prolog takes the next",
                );
                self.help("leave the join one solution: add a cut after its test, or write it as an if-then-else");
            }
            Ground::Breach(table, _) => {
                self.at(
                    self.table_span(table),
                    "the answers of this table depend on the order in which its values arrive",
                );
                if let Some(repair) = self.repair(table) {
                    let front = repair.pareto_front(self.is_model_finite()).filter(|_| plan.dialect == Dialect::Swi);
                    self.help(front.unwrap_or_else(|| repair.keep_the_set()));
                }
            }
            Ground::Counts(table, atom, partial) => {
                let atom = self.brief(atom);
                self.at(self.table_span(table), format!("deriving {atom} twice is not the same as deriving it once, so no least model defines these answers"));
                if let Some(read) = partial {
                    self.at(
                        origin_span(read.origin),
                        format!(
                            "this call reads {}, and reads the total again each time that it changes",
                            self.brief(read.atom)
                        ),
                    );
                    self.help("break the cycle, or table the contributions and add them up with aggregate_all/3 in a higher stratum");
                }
            }
            Ground::FinalTie(tie) | Ground::Chosen(Choice::Tie(tie)) => {
                self.at(
                    self.table_span(tie.table),
                    "which of two tied values this table keeps depends on clause order and on the engine",
                );
                if let Some(repair) = self.repair(tie.table) {
                    let advice = repair.one_value(self.is_model_finite());
                    let is_sentence = advice.starts_with(char::is_uppercase);
                    self.help(if is_sentence { advice } else { format!("if it matters, {advice}") });
                }
            }
            Ground::Chosen(Choice::OrderOfReading) => {
                self.help("engines give a table's answers in any order: sort them before their order is used")
            }
            Ground::Unbounded => {
                self.notes
                    .extend(self.goal.endless().into_iter().flat_map(|it| proofs::unbounded(self.goal, &it.unbounded)));
            }
            Ground::Rounded(stratum) => {
                self.explain_obstacle(&[stratum], "this rule is proved to keep the best cost, and no more")
            }
            Ground::Open(open) => self.explain_open(open),
            _ => {}
        }
    }

    /// How the program was read, where that is not what its author may assume.
    fn explain_reading(&mut self, ground: Ground, asked_for_calls: bool) {
        let (plan, runs) = (self.goal.plan, self.goal.runs());
        let is_substituted =
            runs.specified().run.stop.is_none() && !matches!(runs.specification, Specification::PostProcessing);
        if is_substituted && !matches!(ground, Ground::Rounded(_)) {
            self.note("post-processing could not list the whole model, but the condition is proved where it stopped, so greedy's answers there are the specification's");
        }
        let by_calls = self.goal.reach().iter().map(|&it| &plan.strata[it]).find(|it| it.reading == Reading::ByCalls);
        if let Some(stratum) = by_calls.filter(|_| !asked_for_calls) {
            let name = self.goal.lab().session.writer().functor(plan.scheme(stratum.tables[0]).functor);
            self.note(format!("a sealed call reads the stratum of {name} from within, so every call there is read as a stratum of its own (--strata calls)"));
        }
        for predicate in plan.predicates.iter().filter(|it| {
            it.reached && it.clauses.is_empty() && plan.program.has_only_goals() && plan.program.is_dynamic(it.functor)
        }) {
            let name = self.goal.lab().session.writer().functor(predicate.functor);
            self.note(format!("{name} is dynamic and has no clauses here, so it fails; give its facts with --facts"));
        }
    }

    fn explain_violation(&mut self, ground: Ground, story: &Story, lost_by_schedule: Option<&str>) {
        let (Some(violation), plan) = (ground.violation(), self.goal.plan) else { return };
        if let Some(instance) = story.instance {
            let (rule, head) = (self.rule_span(instance.rule), self.brief(instance.head));
            match &story.misstep {
                _ if violation.kind == WitnessKind::Gain => {
                    return self.at(rule, format!("this rule derives {head} from a value that only the join makes"));
                }
                None => self
                    .at(rule, format!("this rule {} {head}", if story.is_borne_out() { "loses" } else { "can lose" })),
                Some(misstep) => {
                    let [discarded, replacement] =
                        [misstep.discarded, misstep.replacement].map(|atom| self.brief(atom));
                    let (fate, is) = match story.is_borne_out() {
                        true => (format!("which is thrown away when {replacement} replaces it"), "is"),
                        false => (format!("which {replacement} could replace"), "would be"),
                    };
                    self.at(rule, format!("this rule derives {head} from {discarded}, {fate}"));
                    let span = misstep.failure.or(misstep.turning_point).map_or(Span::default(), |it| plan.span(it));
                    if let Some(failure) = misstep.failure {
                        let goal = if span == Span::default() { self.brief(failure.goal) } else { "this goal".into() };
                        self.at(span, format!("with {replacement} {goal} fails, so {head} {is} lost"));
                    } else if let Some(instead) = misstep.instead {
                        self.at(
                            span,
                            format!(
                                "from {replacement} it derives {} instead, so {head} {is} lost",
                                self.brief(instead)
                            ),
                        );
                    }
                }
            }
        }
        match (ground, lost_by_schedule) {
            (Ground::Loss(stratum, _), _) => self.suggest_repair(stratum, story.misstep.as_ref()),
            (Ground::PerCallLoss(..), _) => {
                self.note("a rule that only copies the best value does not carry it from one call to another");
                self.suggest_aggregating_afterwards(violation.stratum);
            }
            (_, Some(lost)) => self.note(format!("the evaluators were lucky: firing the rules in another order loses {lost}")),
            (_, None) if violation.tables == TablesPer::Call => self.note("the paper's condition holds, but an engine that keeps one table for each call may still lose an answer"),
            (_, None) => {}
        }
    }

    fn suggest_repair(&mut self, stratum: StratumId, misstep: Option<&Misstep>) {
        if let Some(misstep) = misstep {
            let name = table_name(self.goal, misstep.table);
            self.note(match misstep.usage {
                Use::Reversed => format!("a worse value of {name} can give a better result"),
                Use::IntoKey => format!("each value of {name} gives an answer of its own here"),
                _ => format!("the rule needs a value of {name} that is not the best"),
            });
        }
        self.suggest_aggregating_afterwards(stratum);
        if let Some(answers) = answers_by_calls(self.goal) {
            let more = if answers.len() > MOST_QUOTED { ", ..." } else { "" };
            let quoted = if answers.is_empty() {
                "no answers".into()
            } else {
                answers[..answers.len().min(MOST_QUOTED)].join(", ")
            };
            self.help(format!("if each sub-answer is meant to be final when it is read, as in minimax, check with --strata calls; that reading gives {quoted}{more}"));
        }
    }

    fn suggest_inputs(&mut self, goal: Term) {
        let (program, needs) = (self.goal.plan.program, format!("{} seems to need inputs", self.brief(goal)));
        let functor = self.goal.lab().session.terms().functor(goal);
        let asked = self.goal.lab().session.writer().term(goal);
        match functor.and_then(|functor| example(program, functor)) {
            // The inputs are given, so a rule leaves the variable unbound.
            Some(Example::Call(call, _)) if call == asked => {
                self.help("bind the variable in the rule, before it is used or returned");
            }
            Some(Example::Call(call, span)) => {
                let message = format!("{needs}: try the call that the program makes here, with --query {}", single_quoted(&call));
                self.notes.push(Note { kind: NoteKind::Help, message, location: program.locate(span) });
            }
            Some(Example::Entry) => self.help(format!(
                "{needs}: give a goal that binds them with --query, or let the program's own main goal or tests do so with --load"
            )),
            None => self.help(format!("{needs}: give a goal that binds them with --query")),
        }
    }

    fn explain_open(&mut self, open: Open) {
        let runs = self.goal.runs();
        // A stop of the goal-directed evaluator says more about the program than one on its model.
        let stop = runs.directed.stop.clone().or(runs.greedy.run.stop.clone()).or(stop_behind(self.goal, open));
        let has_greedy_ended = runs.greedy.run.stop.is_none();
        let lap = if has_greedy_ended { None } else { gaining_lap(&mut self.goal.lab(), &runs, self.goal.reach()) };
        match (lap, &stop) {
            (Some(lap), _) => self.notes.extend(proofs::gaining_lap(self.goal, &lap)),
            (None, Some(stop)) => self.explain_stop(stop),
            (None, None) => {}
        }
        if matches!(open, Open::Condition | Open::Rounding | Open::SpecificationStopped) && has_greedy_ended {
            let count = self.notes.len();
            let mut unproved = self.goal.reach().to_vec();
            unproved.retain(|&stratum| self.goal.loss_within(&[stratum], TablesPer::Call) != Loss::None);
            unproved.sort_by_key(|&stratum| self.goal.lab().proofs.holds(stratum));
            self.explain_obstacle(&unproved, "this rule could not be proved to turn better values into better heads");
            if self.notes.len() > count && open != Open::Rounding {
                self.help("or bound the values so that the model is finite, with a larger --budget if it is large");
            }
        }
    }

    /// Where the proof of the first of these strata that has an obstacle stopped.
    fn explain_obstacle(&mut self, strata: &[StratumId], about_rule: &str) {
        let obstacle = strata.iter().find_map(|&stratum| self.goal.lab().proofs.obstacle(stratum));
        self.notes.extend(obstacle.into_iter().flat_map(|it| proofs::obstacle(self.goal, it, about_rule)));
    }

    fn explain_stop(&mut self, stop: &Stop) {
        match (stop.kind(), stop.growth) {
            (StopKind::Unbound, _) => {
                self.at(stop.span, stop.reason.to_string());
                let goal = self.goal.plan.goals[self.goal.goal()].clause.head;
                self.suggest_inputs(goal);
            }
            (_, Some(growth)) if growth.improves => {
                let table = self.goal.lab().session.table_of(growth.atom);
                let span = table.map_or(Span::default(), |table| self.table_span(table));
                self.at(span, format!("the key of {} keeps improving", self.brief(growth.atom)));
                self.help("look for a cycle that improves the value each time round, or for `min` and `max` swapped; if it does end, try a larger --budget");
            }
            (StopKind::Budget, None) => {
                self.at(stop.span, "the evaluation was here when it stopped");
                self.help("look for a recursion without an end, ask for less with --query, or try a larger --budget");
            }
            (StopKind::Budget, Some(_)) => {}
            _ => self.at(stop.span, stop.reason.to_string()),
        }
        if stop.kind() == StopKind::Budget && stop.growth.is_none_or(|growth| !growth.improves) {
            self.suggest_own_call();
        }
    }

    /// A most general call may have endless answers, as one of length/2 has.
    fn suggest_own_call(&mut self) {
        let (program, goal) = (self.goal.plan.program, self.goal.plan.goals[self.goal.goal()].clause.head);
        let general = {
            let lab = self.goal.lab();
            let terms = lab.session.terms();
            terms.functor(goal).filter(|_| terms.args(goal).iter().all(|argument| argument.as_var().is_some()))
        };
        if general.is_some_and(|functor| matches!(example(program, functor), Some(Example::Call(..)))) {
            self.suggest_inputs(goal);
        }
    }
}
