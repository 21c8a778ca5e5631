//! Everything besides the program and the engines that a verdict depends on.

use serde::{Deserialize, Serialize};
use tabfuzz_program::Dialect;

/// The budget of a campaign on the in-process evaluators.
pub const CAMPAIGN_BUDGET: u64 = 20_000;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Strata {
    #[default]
    Predicates,
    /// Every call variant is a stratum of its own.
    Calls,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum ProverChoice {
    #[default]
    Builtin,
    /// Also ask `z3`, where the verdict would be `unknown`.
    Z3,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Options {
    pub dialect: Dialect,
    pub strata: Strata,
    /// Steps for each evaluator and for each search. `None` grows with the program's size.
    pub budget: Option<u64>,
    pub prover: ProverChoice,
    /// The inferences that a real engine took on the program, with which the default budget grows too.
    pub recorded_work: u64,
}
