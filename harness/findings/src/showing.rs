//! How often a fault shows on one build of an engine.

use serde::{Deserialize, Serialize};
use std::fmt;
use tabfuzz_check::{CheckError, Class, Examiner};
use tabfuzz_program::Program;

/// A fault that shows in each of this many runs is taken to show in all.
const FEW_RUNS: u32 = 4;
const MANY_RUNS: u32 = 20;
const MOST_RUNS: u32 = 100;
/// The chance of missing a fault that is put up with.
const RISK: f64 = 0.001;

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Showing {
    /// The engine and its version, as in `swipl 9.0.4`.
    pub build: String,
    /// In how many of the `runs`, each a new process, the engine went wrong.
    pub times: u32,
    pub runs: u32,
}

impl Showing {
    /// Runs the program again and again. If it has not shown after `patience` runs, that is taken for never.
    pub fn measure(examiner: &mut Examiner, program: &Program, patience: u32) -> Result<Showing, CheckError> {
        let mut showing = Showing { build: build_of(examiner), times: 0, runs: 0 };
        while showing.runs < showing.runs_needed(patience) {
            let judgement = examiner.insisting(1, |examiner| examiner.judge(program))?;
            showing.times += u32::from(judgement.class == Class::EngineBug);
            showing.runs += 1;
        }
        Ok(showing)
    }

    /// Whether the examiner's build has been tried, and has never shown the fault.
    pub(crate) fn rules_out(recorded: &[Showing], examiner: &Examiner) -> bool {
        let build = build_of(examiner);
        recorded.iter().filter(|it| it.build == build).map(|it| it.times).max() == Some(0)
    }

    fn runs_needed(&self, patience: u32) -> u32 {
        match self.times {
            0 => patience,
            times if times == self.runs => FEW_RUNS,
            _ => MANY_RUNS,
        }
    }

    /// After how many runs without it a fault that has shown like this is gone.
    pub fn patience(recorded: &[Showing]) -> u32 {
        // Two more runs that missed it allow for a rate that was measured too high.
        let rates =
            recorded.iter().filter(|it| it.times > 0).map(|it| f64::from(it.times) / (f64::from(it.runs) + 2.0));
        let runs = rates.map(|rate| (RISK.ln() / (1.0 - rate.min(0.99)).ln()).ceil() as u32).max();
        runs.unwrap_or(FEW_RUNS).clamp(FEW_RUNS, MOST_RUNS)
    }
}

impl fmt::Display for Showing {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self.times {
            0 => write!(out, "{} did not have the fault in {} runs", self.build, self.runs),
            times => write!(out, "{} had the fault in {times} of {} runs", self.build, self.runs),
        }
    }
}

fn build_of(examiner: &Examiner) -> String {
    examiner.versions().map(|(name, version)| format!("{name} {version}")).collect::<Vec<_>>().join(", ")
}
