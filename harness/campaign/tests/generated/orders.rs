//! Only large runs go best first, so here small programs are made to, and held to each evaluator's own order.

use crate::cases;
use tabfuzz_condition::prover::{Proof, Prover};
use tabfuzz_eval::bottom_up::BottomUp;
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

#[test]
fn best_first_work_changes_no_answer_of_a_proved_stratum() {
    let count = 4_000 * std::env::var("TABFUZZ_ORACLE_SCALE").map_or(1, |scale| scale.parse().unwrap());
    let mut reordered = [0, 0];
    for dialect in [Dialect::Reference, Dialect::Swi] {
        for program in cases(Profile::Mixed, dialect, count) {
            let (plan, terms) = Plan::new(&program, dialect, false).unwrap();
            let (mut session, mut prover) = (Session::new(&plan, terms), Prover::new(&plan));
            let is_free = |&stratum: &_| plan.may_go_best_first(stratum) && prover.prove(stratum) == Proof::Exact;
            let free: Vec<_> = plan.strata.indices().filter(is_free).collect();
            if free.is_empty() {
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
