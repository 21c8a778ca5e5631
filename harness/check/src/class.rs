//! The one-word verdict on a program.

use serde::{Deserialize, Serialize};
use std::fmt;
use std::str::FromStr;

/// What the comparison showed. The order is the order of precedence, most serious first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Class {
    /// A real engine crashed, or went wrong on a program that gives it no excuse.
    EngineBug,
    /// A join or order breaks the lattice laws.
    BadLattice,
    /// A join counts derivations, as `sum` does.
    Counting,
    /// Batched scheduling let a higher stratum read an answer that was later replaced.
    Leak,
    /// Aggregating early loses an answer.
    Unsound,
    /// Keeping one table for each call changes the answers.
    Split,
    /// An evaluator is wrong although the theory says it cannot be: a fault in tabfuzz.
    Contradiction,
    /// A stop or an unknown condition leaves the class open.
    Inconclusive,
    /// Right up to ties.
    OrderDependent,
    /// All agree, although a condition is violated.
    Benign,
    /// All agree and both conditions hold.
    Sound,
}

impl Class {
    /// Every class, most serious first.
    pub const ALL: &[Class] = &[
        Self::EngineBug,
        Self::BadLattice,
        Self::Counting,
        Self::Leak,
        Self::Unsound,
        Self::Split,
        Self::Contradiction,
        Self::Inconclusive,
        Self::OrderDependent,
        Self::Benign,
        Self::Sound,
    ];

    /// The name in JSON, in findings and on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Self::EngineBug => "engine-bug",
            Self::BadLattice => "bad-lattice",
            Self::Counting => "counting",
            Self::Leak => "leak",
            Self::Unsound => "unsound",
            Self::Split => "split",
            Self::Contradiction => "contradiction",
            Self::Inconclusive => "inconclusive",
            Self::OrderDependent => "order-dependent",
            Self::Benign => "benign",
            Self::Sound => "sound",
        }
    }

    /// Whether the fault is in an evaluator, not in the program.
    pub fn is_fault(self) -> bool {
        matches!(self, Self::EngineBug | Self::Contradiction)
    }
}

impl fmt::Display for Class {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.pad(self.name())
    }
}

impl FromStr for Class {
    type Err = String;

    fn from_str(name: &str) -> Result<Class, String> {
        tabfuzz_program::by_name(Self::ALL, Self::name, name, ["class", "classes"])
    }
}
