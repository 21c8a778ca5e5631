//! Runs things: evaluators, searches, side runs and engines. Each has fuel of its own, and is run at most once.

pub mod alternatives;
mod budget;
mod choices;
mod compare;
mod conditions;
pub mod endless;
mod engines;
mod excuses;
pub mod history;
mod inquiry;
mod lab;
mod laws;
mod long_runs;
pub mod misstep;
mod proofs;
mod pumping;
pub mod runs;
mod staleness;
mod ties;
pub mod warnings;

pub use conditions::Dependence;
pub use engines::{EngineRun, Heard, Sender, sliced};
pub use inquiry::Inquiry;
pub use lab::{Haste, Lab};
pub use staleness::{Stale, stale_goals};

use crate::CheckError;
use crate::classify::{Known, Party, Tie};
use compare::{Agreement, Truths, Yardstick};
use conditions::Conditions;
use laws::LawTests;
use runs::{Runs, Specification};
use std::cell::{OnceCell, RefCell};
use std::rc::Rc;
use tabfuzz_condition::prover::Prover;
use tabfuzz_eval::Plan;
use tabfuzz_eval::plan::{Reach, StratumId, TableId};
use tabfuzz_program::Term;

/// What is known of some goals that were run together, without any engine.
pub struct Evidence {
    /// Their numbers in the plan, and what each reaches.
    pub goals: Vec<usize>,
    reaches: Vec<OnceCell<Reach>>,
    /// The part of each reach in which a law or a condition could fail. Most questions need no more.
    at_risk: Vec<Rc<[StratumId]>>,
    /// What they reach between them.
    pub strata: Reach,
    /// Later questions add to the models' logs, but never change an answer.
    pub runs: RefCell<Runs>,
    laws: LawTests,
    /// For each goal, how greedy's answers and the directed evaluator's stand to the right ones.
    agreements: Vec<[Agreement; 2]>,
    pub conditions: RefCell<Conditions>,
    final_ties: OnceCell<Vec<Tie>>,
    /// For each goal, whether another order of reading changes its answers.
    order_effects: Vec<OnceCell<Known<()>>>,
    endless: OnceCell<Option<endless::Endless>>,
}

impl Evidence {
    pub fn gather(lab: &mut Lab, goals: Vec<usize>) -> Result<Evidence, CheckError> {
        let plan = lab.session.plan;
        let strata = plan.strata_reached_by_any(&goals);
        let at_risk = plan.strata_reached_by_each(&goals, |stratum| is_at_risk(plan, stratum));
        let mut runs = Runs::new(lab, &goals, &strata)?;
        let laws = LawTests::new(&mut lab.session, runs.met(), lab.budget.laws());
        let mut agreements = vec![[Agreement::Same; 2]; goals.len()];
        for (position, (&goal, reach)) in goals.iter().zip(&at_risk).enumerate() {
            if !laws.counts_within(plan, reach) {
                let yardstick = yardstick(lab, &laws, goal, reach);
                agreements[position] = [&runs.greedy.run, &runs.directed].map(|run| {
                    Truths::at(run, position).map_or(Agreement::Same, |it| {
                        against_specification(lab, &runs, yardstick, (goal, position), it)
                    })
                });
            }
        }
        let disputed = disputed_atoms(lab, &runs, &agreements);
        let conditions = match at_risk.iter().all(|reach| laws.counts_within(plan, reach)) {
            true => RefCell::default(),
            false => Conditions::search(lab, &mut runs, &strata, disputed)?.into(),
        };
        Ok(Evidence {
            reaches: vec![OnceCell::new(); goals.len()],
            order_effects: vec![OnceCell::new(); goals.len()],
            goals,
            at_risk,
            strata,
            runs: runs.into(),
            laws,
            agreements,
            conditions,
            final_ties: OnceCell::new(),
            endless: OnceCell::new(),
        })
    }

    pub fn reach(&self, plan: &Plan, position: usize) -> &Reach {
        self.reaches[position].get_or_init(|| plan.strata_reached(&plan.goals[self.goals[position]]))
    }

    /// For each goal, whether it may reach a join that counts.
    pub fn counts<'a>(&'a self, plan: &'a Plan) -> impl Iterator<Item = bool> + 'a {
        self.at_risk.iter().map(|reach| self.laws.counts_within(plan, reach))
    }

    fn agreement(&self, position: usize, party: Party) -> Agreement {
        self.agreements[position][usize::from(party == Party::Directed)]
    }
}

fn is_at_risk(plan: &Plan, stratum: StratumId) -> bool {
    let has_laws = |&table: &TableId| !plan.scheme(table).is_plain() && plan.scheme(table).extreme().is_none();
    !Prover::is_trivial(plan, stratum) || plan.strata[stratum].tables.iter().any(has_laws)
}

fn yardstick(lab: &Lab, laws: &LawTests, goal: usize, reach: &[StratumId]) -> Yardstick {
    let plan = lab.session.plan;
    let allows_rounding = laws.within(plan, reach).any(|(_, laws)| laws.rounds);
    Yardstick { table: plan.goals[goal].table, allows_rounding, steps: lab.budget.steps }
}

fn against_specification(
    lab: &mut Lab,
    runs: &Runs,
    yardstick: Yardstick,
    (goal, position): (usize, usize),
    answers: Truths,
) -> Agreement {
    let (session, specified) = (&mut lab.session, runs.specified());
    match Truths::at(&specified.run, position) {
        Some(right) => yardstick.compare_truths(session, right, answers),
        None if matches!(runs.specification, Specification::Greedy) => Agreement::Same,
        None => yardstick.compare_with_part(session, specified, session.plan.goals[goal].clause.head, answers.certain),
    }
}

/// What the first evaluator that disagrees ended with, sorted by key.
fn disputed_atoms(lab: &Lab, runs: &Runs, agreements: &[[Agreement; 2]]) -> Option<Vec<Term>> {
    let differs = |party: usize| agreements.iter().any(|it| matches!(it[party], Agreement::Differ { .. }));
    let atoms = match (differs(0), differs(1)) {
        (true, _) => {
            runs.greedy.evaluation.aggregates.history().filter(|&(_, live)| live).map(|(atom, _)| atom).collect()
        }
        (false, true) => runs.directed.answers.concat(),
        (false, false) => return None,
    };
    Some(lab.session.sorted_by_key(atoms))
}
