//! One evaluator by itself.

use crate::evidence::Lab;
use crate::evidence::history::traced;
use crate::evidence::runs::{greedily, vetted};
use crate::explain::outcomes::{of_run, union, written_set};
use crate::explain::timeline::{Crux, timeline};
use crate::states::States;
use crate::{Options, Outcome, Strategy, Timeline};
use tabfuzz_eval::Session;
use tabfuzz_eval::bottom_up::BottomUp;
use tabfuzz_eval::plan::Reading;
use tabfuzz_eval::slg::{self, Scheduling};
use tabfuzz_eval::watch::Trace;
use tabfuzz_program::{InputError, Program};

const MOST_STEPS: usize = 100_000;

/// One evaluator's result over all the goals of a script, and with `trace` its steps.
pub fn evaluate(
    program: &Program,
    options: Options,
    strategy: Strategy,
    trace: bool,
) -> Result<(Outcome, Option<Timeline>), InputError> {
    let states = States::of(program);
    let (plans, terms) = states.plans(options)?;
    let (mut outcomes, mut answers) = (Vec::new(), Vec::new());
    let mut labs: Vec<Lab> = plans.iter().zip(terms).map(|(plan, terms)| Lab::new(plan, terms, options)).collect();
    let mut timelines = Vec::new();
    for state in 0..labs.len() {
        let (lab, plan) = (&mut labs[state], &plans[state]);
        let goals: Vec<usize> = states.goals_in(state, plan).filter(|&goal| plan.goals[goal].is_judged).collect();
        let (strata, steps) = (plan.strata_reached_by_any(&goals), lab.budget.steps);
        lab.session.watch.is_on = false;
        // A comparison holds three runs at once.
        lab.session.solver.heap.multiply_ceiling(3);
        if plan.has_reading(Reading::ByCalls) && matches!(strategy, Strategy::Batch | Strategy::Local) {
            // The SLG machine would quietly solve a call that depends on itself, which this reading forbids.
            let run = greedily(&mut lab.session, &goals, steps).run;
            vetted(&lab.session, run)?;
        }
        let attempt = |session: &mut Session, steps| match strategy {
            Strategy::PostProcessing => BottomUp::post_processing(session).evaluate(session, &goals, steps),
            Strategy::Greedy => greedily(session, &goals, steps).run,
            Strategy::Batch => slg::evaluate(session, Scheduling::Batch, &goals, steps),
            Strategy::Local => slg::evaluate(session, Scheduling::Local, &goals, steps),
        };
        let (run, events) = match strategy {
            _ if trace => traced(&mut lab.session, |session| attempt(session, steps)),
            Strategy::Greedy | Strategy::Local => (lab.persevere(&strata, attempt, |run| run), Trace::default()),
            // They have one order of work.
            Strategy::PostProcessing | Strategy::Batch => (lab.persevere(&[], attempt, |run| run), Trace::default()),
        };
        let session = &mut lab.session;
        let run = vetted(session, run)?;
        timelines.extend(trace.then(|| timeline(session, strategy, &events, Crux::default(), MOST_STEPS)));
        outcomes.extend((0..goals.len()).map(|position| of_run(session, &run, position, strategy == Strategy::Batch)));
        match &mut labs[..=state] {
            [Lab { session: home, .. }, .., Lab { session: abroad, .. }] => {
                answers.extend(run.answers.iter().flatten().map(|&it| home.terms_mut().import(abroad.terms(), it)))
            }
            _ => answers = run.answers.concat(),
        }
    }
    Ok((
        union(outcomes.iter(), || written_set(&labs[0].session, answers)),
        timelines.into_iter().reduce(Timeline::followed_by),
    ))
}
