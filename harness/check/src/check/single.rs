//! One evaluator by itself.

use super::budget::Budget;
use super::explain::traced;
use super::outcomes::outcome;
use super::plan;
use super::runs::vetted;
use super::timeline::{Crux, timeline};
use crate::{Options, Outcome, Timeline};
use std::str::FromStr;
use tabfuzz_eval::Session;
use tabfuzz_eval::bottom_up::BottomUp;
use tabfuzz_eval::slg::{self, Scheduling};
use tabfuzz_program::{InputError, Program};

const MOST_STEPS: usize = 100_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Strategy {
    PostProcessing,
    Greedy,
    Batch,
    Local,
}

impl Strategy {
    pub const ALL: &[Strategy] = &[Self::PostProcessing, Self::Greedy, Self::Batch, Self::Local];

    pub fn name(self) -> &'static str {
        match self {
            Self::PostProcessing => "post-processing",
            Self::Greedy => "greedy",
            Self::Batch => "batch",
            Self::Local => "local",
        }
    }
}

impl FromStr for Strategy {
    type Err = String;

    fn from_str(name: &str) -> Result<Strategy, String> {
        tabfuzz_program::by_name(Self::ALL, Self::name, name, ["strategy", "strategies"])
    }
}

/// One evaluator's result, and with `trace` its steps.
pub fn evaluate(
    program: &Program,
    options: Options,
    strategy: Strategy,
    trace: bool,
) -> Result<(Outcome, Option<Timeline>), InputError> {
    let (plan, terms) = plan(program, options)?;
    let mut session = Session::new(&plan, terms);
    session.stops_churn = options.budget.is_none();
    let steps = Budget::new(options.budget, program).steps;
    if plan.by_calls && matches!(strategy, Strategy::Batch | Strategy::Local) {
        // The SLG machine would quietly solve a call that depends on itself, which this reading forbids.
        let run = BottomUp::greedy(&session).evaluate(&mut session, steps);
        vetted(&session, run)?;
    }
    let run = |session: &mut Session| match strategy {
        Strategy::PostProcessing => BottomUp::post_processing(session).evaluate(session, steps),
        Strategy::Greedy => BottomUp::greedy(session).evaluate(session, steps),
        Strategy::Batch => slg::evaluate(session, Scheduling::Batch, steps),
        Strategy::Local => slg::evaluate(session, Scheduling::Local, steps),
    };
    let (run, events) = if trace { traced(&mut session, run) } else { (run(&mut session), Default::default()) };
    let run = vetted(&session, run)?;
    let steps = trace.then(|| timeline(&session, strategy.name(), &events, Crux::default(), MOST_STEPS));
    Ok((outcome(&session, &run, strategy == Strategy::Batch), steps))
}
