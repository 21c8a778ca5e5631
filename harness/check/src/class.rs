//! The one-word verdict on a goal or a script.

use serde::{Deserialize, Serialize};
use std::fmt;
use std::str::FromStr;

/// What the comparison showed. The order is that of the rows in the table of classes, but `Unbounded` comes last.
#[derive(
    Clone,
    Copy,
    Debug,
    PartialEq,
    Eq,
    PartialOrd,
    Ord,
    Hash,
    Serialize,
    Deserialize,
    strum::IntoStaticStr,
    strum::VariantArray,
)]
#[serde(rename_all = "kebab-case")]
#[strum(serialize_all = "kebab-case")]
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
    /// A cycle improves some keys for ever, so they have no best value.
    Unbounded,
}

impl Class {
    /// Every class, in order.
    pub const ALL: &[Class] = <Class as strum::VariantArray>::VARIANTS;

    /// The name in JSON, in findings and on the command line.
    pub fn name(self) -> &'static str {
        self.into()
    }

    /// A script has the class of its gravest goal.
    pub(crate) fn gravity(self) -> usize {
        use Class::*;
        let mildest_first = [
            Sound,
            Benign,
            OrderDependent,
            Counting,
            Inconclusive,
            Split,
            Leak,
            Unbounded,
            Unsound,
            BadLattice,
            Contradiction,
        ];
        mildest_first.iter().take_while(|&&milder| milder != self).count()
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
