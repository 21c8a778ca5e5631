//! Only large runs go best first or reuse tables, so here small programs are made to, and held to each evaluator's own order.

use crate::cases;
use tabfuzz_condition::prover::{Proof, Prover};
use tabfuzz_eval::bottom_up::BottomUp;
use tabfuzz_eval::plan::StratumId;
use tabfuzz_eval::slg::{self, Scheduling};
use tabfuzz_eval::{Plan, Run, Session};
use tabfuzz_generators::Profile;
use tabfuzz_program::Dialect;

const STEPS: u64 = 20_000;

fn greedy_and_local(session: &mut Session) -> [Run; 2] {
    let goals: Vec<usize> = (0..session.plan.goals.len()).collect();
    [
        BottomUp::greedy(session).evaluate(session, &goals, STEPS),
        slg::evaluate(session, Scheduling::Local, &goals, STEPS),
    ]
}

fn programs() -> u64 {
    4_000 * std::env::var("TABFUZZ_ORACLE_SCALE").map_or(1, |scale| scale.parse().unwrap())
}

fn proved_strata(plan: &Plan) -> Vec<StratumId> {
    let mut prover = Prover::new(plan);
    plan.strata.indices().filter(|&it| plan.may_go_best_first(it) && prover.prove(it) == Proof::Exact).collect()
}

#[test]
fn best_first_work_changes_no_answer_of_a_proved_stratum() {
    let mut reordered = [0, 0];
    for dialect in [Dialect::Reference, Dialect::Swi] {
        for program in cases(Profile::Mixed, dialect, programs()) {
            let (plan, terms) = Plan::new(&program, dialect, false).unwrap();
            let (mut session, free) = (Session::new(&plan, terms), proved_strata(&plan));
            // The order in which a lower table is called may break its ties another way.
            let mut keeps = plan.tables.iter().flat_map(|tabled| &tabled.scheme.keeps);
            if free.is_empty() || keeps.any(|(_, keep)| keep.properties().all_tie) {
                continue;
            }
            let own = greedy_and_local(&mut session);
            session.best_first.extend(free);
            for ((own, quick), reordered) in own.iter().zip(greedy_and_local(&mut session)).zip(&mut reordered) {
                if own.stop.is_none() {
                    assert_eq!(own.answers, quick.answers, "{:?}\n{}", quick.stop, program.to_text());
                    *reordered += usize::from(own.steps != quick.steps);
                }
            }
        }
    }
    assert!(reordered.iter().all(|&count| count > 50), "{reordered:?}");
}

#[test]
fn sealed_runs_give_the_same_from_each_others_tables() {
    let mut reused = 0;
    for (dialect, scheduling) in [(Dialect::Reference, Scheduling::Batch), (Dialect::Swi, Scheduling::Local)] {
        for program in cases(Profile::Strata, dialect, programs()) {
            let (plan, terms) = Plan::new(&program, dialect, false).unwrap();
            let (mut session, goals) = (Session::new(&plan, terms), Vec::from_iter(0..plan.goals.len()));
            session.watch.is_on = true;
            session.best_first.extend(proved_strata(&plan));
            let apart = slg::evaluate(&mut session, scheduling, &goals, STEPS);
            session.discards_before_reuse = 0;
            let together = slg::evaluate(&mut session, scheduling, &goals, 2 * STEPS);
            if apart.stop.is_none() {
                let leaks = |run: &Run| Vec::from_iter(run.incidents.iter().map(|it| it.leak.is_some()));
                assert_eq!(
                    (&apart.answers, leaks(&apart)),
                    (&together.answers, leaks(&together)),
                    "{}",
                    program.to_text()
                );
                reused += usize::from(together.steps < apart.steps);
            }
        }
    }
    assert!(reused > 50, "{reused}");
}
