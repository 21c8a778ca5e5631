//! What else could have happened: other firing orders, other clause orders, another reading of the strata.

use super::Analysis;
use super::conditions::Loss;
use super::outcomes::written_set;
use super::runs::{scheduling, vetted};
use crate::{Class, Schedules, Variation};
use tabfuzz_condition::{TablesPer, explore_schedules};
use tabfuzz_eval::bottom_up::BottomUp;
use tabfuzz_eval::{NONE, Plan, Session, slg};
use tabfuzz_program::{Program, Writer};

/// A longer program is not worth showing twice.
const MOST_CLAUSES: usize = 100;
const MOST_VARIATIONS: usize = 24;

impl Analysis<'_> {
    /// The verdict, and for `fragile` the firings that lose an answer.
    pub(super) fn schedules(&mut self) -> (Schedules, Vec<String>) {
        let mut verdict = Schedules::Safe;
        for stratum in self.strata() {
            // With no loss, every order ends at the specification's answers.
            if matches!(self.loss(stratum, TablesPer::Predicate), Loss::None | Loss::NoneUpToRounding) {
                continue;
            }
            let (session, model) = (&mut self.session, self.runs.model_of(stratum).0);
            session.refuel(self.budget.schedules());
            let schedules = if model.run.stop.is_none() {
                explore_schedules(session, &model.evaluation, stratum)
            } else {
                tabfuzz_condition::FiringOrders::Unknown
            };
            match schedules {
                tabfuzz_condition::FiringOrders::Safe => {}
                tabfuzz_condition::FiringOrders::Unknown => verdict = Schedules::Unknown,
                tabfuzz_condition::FiringOrders::Fragile { order, lost } => {
                    let writer = session.writer();
                    self.lost_by_schedule = Some(lost);
                    let firings = order.iter().map(|instance| {
                        let premises =
                            model.evaluation.model.premises(instance).iter().filter(|premise| premise.reader != NONE);
                        let body: Vec<String> = premises.map(|premise| writer.brief(premise.atom)).collect();
                        let head = writer.brief(instance.head);
                        if body.is_empty() { head } else { format!("{head} :- {}", body.join(", ")) }
                    });
                    return (Schedules::Fragile, firings.collect());
                }
            }
        }
        (verdict, Vec::new())
    }

    /// The answers when every call is a stratum of its own, if the program can be read that way.
    pub(super) fn answers_by_calls(&self) -> Option<Vec<String>> {
        let own = self.session.plan;
        let (plan, terms) = Plan::new(own.program, own.dialect, true).ok()?;
        let mut session = Session::new(&plan, terms);
        let run = BottomUp::greedy(&session)
            .evaluate(&mut session, self.budget.first_model(self.runs.greedy.run.steps.saturating_mul(4)));
        let run = vetted(&session, run).ok().filter(|run| run.stop.is_none())?;
        Some(written_set(&session, &run.answers))
    }

    /// A program that differs only in clause order or in a repeated clause, and has other answers.
    pub(super) fn variation(&self, class: Class) -> Option<Variation> {
        let (plan, program) = (self.session.plan, self.session.plan.program);
        if program.clauses.len() > MOST_CLAUSES || self.runs.directed.stop.is_some() {
            return None;
        }
        let writer = Writer::new(&program.terms, &program.operators);
        let own = written_set(&self.session, &self.runs.directed.answers);
        let mut predicates: Vec<_> = plan.predicates.iter().filter(|predicate| predicate.reached).collect();
        predicates.sort_by_key(|predicate| predicate.table.is_none_or(|table| !plan.scheme(table).is_delicate));
        let attempt = |change: &dyn Fn() -> String, edit: &dyn Fn(&mut Program)| {
            let mut changed = program.clone();
            edit(&mut changed);
            let answers = self.directed_answers_of(&changed).filter(|answers| *answers != own)?;
            Some(Variation {
                change: change(),
                program: changed.to_text(),
                evaluator: self.directed_name().into(),
                answers,
            })
        };
        let quoted = |index: u32| {
            writer.clause(&program.clauses[index as usize]).split_whitespace().collect::<Vec<_>>().join(" ")
        };
        if class == Class::Counting {
            return predicates.iter().flat_map(|predicate| &predicate.clauses).take(MOST_VARIATIONS).find_map(
                |&index| {
                    let repeat = |changed: &mut Program| {
                        changed.clauses.insert(index as usize, program.clauses[index as usize].clone())
                    };
                    attempt(&|| format!("the clause `{}` is repeated", quoted(index)), &repeat)
                },
            );
        }
        let reversal = predicates
            .iter()
            .filter(|predicate| predicate.clauses.len() > 1)
            .take(MOST_VARIATIONS)
            .find_map(|predicate| {
                let pairs = || predicate.clauses.iter().zip(predicate.clauses.iter().rev());
                let reverse = |changed: &mut Program| {
                    pairs()
                        .for_each(|(&to, &from)| changed.clauses[to as usize] = program.clauses[from as usize].clone())
                };
                attempt(
                    &|| format!("the clauses of {} are in reverse order", writer.functor(predicate.functor)),
                    &reverse,
                )
            });
        reversal.or_else(|| {
            let neighbours = predicates
                .iter()
                .filter(|predicate| predicate.clauses.len() > 2)
                .flat_map(|predicate| predicate.clauses.windows(2));
            neighbours.take(MOST_VARIATIONS).find_map(|pair| {
                let swap = |changed: &mut Program| changed.clauses.swap(pair[0] as usize, pair[1] as usize);
                attempt(&|| format!("`{}` comes before `{}`", quoted(pair[1]), quoted(pair[0])), &swap)
            })
        })
    }

    fn directed_answers_of(&self, program: &Program) -> Option<Vec<String>> {
        let own = self.session.plan;
        let (plan, terms) = Plan::new(program, own.dialect, own.by_calls).ok()?;
        let mut session = Session::new(&plan, terms);
        let run =
            slg::evaluate(&mut session, scheduling(&plan), self.budget.steps.min(1_000 + 8 * self.runs.directed.steps));
        let run = vetted(&session, run).ok().filter(|run| run.stop.is_none())?;
        Some(written_set(&session, &run.answers))
    }
}
