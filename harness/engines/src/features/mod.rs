//! What a script makes use of. Descriptions say in these words what a manual excludes, and findings what a fault needs.

mod survey;

use std::collections::BTreeSet;
use std::fmt;
use strum::{EnumIter, IntoEnumIterator, IntoStaticStr};
use tabfuzz_program::{AsOption, Program};

pub use survey::Survey;

pub type Features = BTreeSet<Feature>;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, EnumIter, IntoStaticStr)]
#[strum(serialize_all = "kebab-case")]
pub enum Feature {
    // Of a predicate's declarations.
    Tabled,
    Modes,
    /// A `min` or `max` argument.
    Objective,
    Nt,
    /// `nt` on an argument other than the last.
    InnerNt,
    #[strum(disabled)]
    Option(AsOption),
    /// It is both tabled and dynamic.
    DynamicTable,
    // Of its clauses.
    Tnot,
    /// It calls `undefined/0`, or is on a cycle through `tnot/1`.
    Undefined,
    /// It has a goal whose success does not carry over to instances, or that prunes or collects solutions.
    Impure,
    Cut,
    /// A head has a variable that its body lacks.
    Variables,
    /// It is a table that reaches itself.
    Recursion,
    // Of how it is called.
    /// Under a negation, a condition or an all-solutions predicate, or before a cut.
    Sealed,
    /// In an alternative that a later cut discards.
    CutOver,
    /// By a table that it does not call itself.
    ReadFromAbove,
    /// It has modes, and an index argument of the call holds a variable that nothing before it has named.
    OpenKey,
    /// It has modes, and a call has one variable both as a moded argument and in another.
    SharedValue,
    /// By `abolish_table_subgoals/1`.
    AbolishedByCall,
    // Of the steps.
    Updates,
    /// An update of a predicate without arguments.
    NullaryUpdates,
    Abolishing,
    Abandoning,
    SeveralGoals,
}

impl Feature {
    fn all() -> impl Iterator<Item = Feature> {
        Feature::iter().chain(AsOption::ALL.iter().copied().map(Feature::Option))
    }

    pub fn name(self) -> &'static str {
        match self {
            Feature::Option(option) => option.name(),
            _ => self.into(),
        }
    }

    pub fn named(name: &str) -> Result<Feature, String> {
        tabfuzz_program::by_name(&Feature::all().collect::<Vec<_>>(), Feature::name, name, ["feature", "features"])
    }

    /// Whether it takes an engine into code of its own, so that a fault which needs it is another fault.
    fn tells_faults_apart(self) -> bool {
        use Feature::*;
        match self {
            Option(option) => option != AsOption::Dynamic,
            Modes | DynamicTable | SharedValue | Tnot | Undefined | Variables | Recursion | Updates
            | NullaryUpdates | Abolishing | Abandoning => true,
            Tabled | Objective | Nt | InnerNt | OpenKey | Impure | Cut | Sealed | CutOver | ReadFromAbove
            | AbolishedByCall | SeveralGoals => false,
        }
    }
}

impl fmt::Display for Feature {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(self.name())
    }
}

/// The features of a script by which faults are told apart.
pub fn features(program: &Program) -> Features {
    Survey::of(program).all.into_iter().filter(|feature| feature.tells_faults_apart()).collect()
}
