//! What a user chooses: the kind of program, and the system that must accept it.

use std::fmt;
use std::str::FromStr;
use tabfuzz_program::Dialect;

/// What to generate.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Config {
    pub profile: Profile,
    /// Programs use only what this dialect accepts.
    pub dialect: Dialect,
}

/// How likely each feature and mode is.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Profile {
    /// Every mode and feature.
    #[default]
    Mixed,
    /// Rules that provably lose no answer.
    Monotone,
    /// A monotone program with one edit.
    NearMonotone,
    /// Joins and partial orders.
    Lattices,
    /// Many strata.
    Strata,
    /// Recursion over cyclic graphs.
    Graphs,
    /// What breaks real engines.
    Engine,
    /// `as` options, and answers with variables.
    Strategies,
    /// Changes to facts, abolished tables and abandoned goals.
    Updates,
    /// `tnot/1`, also on cycles.
    Negation,
}

impl Profile {
    /// Every profile.
    pub const ALL: &[Profile] = &[
        Self::Mixed,
        Self::Monotone,
        Self::NearMonotone,
        Self::Lattices,
        Self::Strata,
        Self::Graphs,
        Self::Engine,
        Self::Strategies,
        Self::Updates,
        Self::Negation,
    ];

    /// The profiles of stratified programs whose steps are all goals. `engine` has scripts too.
    #[doc(hidden)]
    pub const STRATIFIED: &[Profile] = Self::ALL.split_at(7).0;
    /// The profiles that have only scripts.
    #[doc(hidden)]
    pub const SCRIPTS: &[Profile] = Self::ALL.split_at(7).1;

    /// The name that `--profile` takes.
    pub fn name(self) -> &'static str {
        match self {
            Self::Mixed => "mixed",
            Self::Monotone => "monotone",
            Self::NearMonotone => "near-monotone",
            Self::Lattices => "lattices",
            Self::Strata => "strata",
            Self::Graphs => "graphs",
            Self::Engine => "engine",
            Self::Strategies => "strategies",
            Self::Updates => "updates",
            Self::Negation => "negation",
        }
    }

    /// One line for `--help`.
    pub fn about(self) -> &'static str {
        match self {
            Self::Mixed => "Every mode and feature, in a mix drawn for each case",
            Self::Monotone => "Rules that provably lose no answer",
            Self::NearMonotone => "A monotone program with one rule edited",
            Self::Lattices => "Joins and partial orders over bits, sets, intervals and symbols",
            Self::Strata => "Deep strata, with negation and findall between them",
            Self::Graphs => "Recursion over cyclic graphs",
            Self::Engine => "All that the engine supports: scripts, structured values and large tables",
            Self::Strategies => "Subsumptive and other strategies, and answers with variables",
            Self::Updates => "Changes to facts, abolished tables and abandoned goals",
            Self::Negation => "tnot/1, also on cycles",
        }
    }

    /// This profile's entry in a row of the tables of features and of modes.
    pub(crate) fn of(self, row: &Odds) -> u8 {
        match self {
            Self::Mixed => row[0],
            Self::Monotone | Self::NearMonotone => row[1],
            Self::Lattices => row[2],
            Self::Strata => row[3],
            Self::Graphs => row[4],
            Self::Engine | Self::Strategies | Self::Updates | Self::Negation => row[5],
        }
    }
}

/// A number for each of `mixed`, `monotone`, `lattices`, `strata`, `graphs` and `engine`.
pub(crate) type Odds = [u8; 6];

impl fmt::Display for Profile {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.pad(self.name())
    }
}

impl FromStr for Profile {
    type Err = String;

    fn from_str(name: &str) -> Result<Profile, String> {
        tabfuzz_program::by_name(Self::ALL, Self::name, name, ["profile", "profiles"])
    }
}
