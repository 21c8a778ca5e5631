//! Exit statuses, and the options that change what they count.

use clap::Args;
use clap::builder::PossibleValuesParser;
use std::process::ExitCode;
use tabfuzz_check::{Class, Report, Warning};
use tabfuzz_findings::Error;
use tabfuzz_program::InputError;

/// From the best to the worst, so that the status of several files is the greatest of theirs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Exit {
    Fine,
    Inconclusive,
    Act,
    BadInput,
    /// For `git bisect run`: this commit cannot be judged.
    Untestable,
    /// For `git bisect run`, which would take the status of bad input for a verdict.
    EndBisection,
}

impl From<Exit> for ExitCode {
    fn from(exit: Exit) -> ExitCode {
        ExitCode::from(match exit {
            Exit::Fine => 0,
            Exit::Act => 1,
            Exit::BadInput => 2,
            Exit::Inconclusive => 3,
            Exit::Untestable => 125,
            Exit::EndBisection => 128,
        })
    }
}

/// Options that cannot go together, or that make no sense for the input.
pub fn usage(message: impl Into<String>) -> Error {
    InputError::new(message).into()
}

const ALL_WARNINGS: &str = "warnings";

#[derive(Args)]
#[command(next_help_heading = "Exit status")]
pub struct Policy {
    /// Do not count these classes or warnings in the exit status
    #[arg(long, value_name = "KIND", value_delimiter = ',', value_parser = kinds())]
    allow: Vec<String>,
    /// Exit with 1 for these classes or warnings
    #[arg(long, value_name = "KIND", value_delimiter = ',', value_parser = kinds(), hide_possible_values = true)]
    deny: Vec<String>,
}

fn kinds() -> PossibleValuesParser {
    let classes = Class::ALL.iter().map(|class| class.name());
    PossibleValuesParser::new(classes.chain(Warning::KINDS.iter().copied()).chain([ALL_WARNINGS]))
}

impl Policy {
    pub fn validate(&self) -> Result<(), Error> {
        match self.allow.iter().find(|kind| self.deny.contains(kind)) {
            Some(kind) => Err(usage(format!("`{kind}` is given to both --allow and --deny"))),
            None => Ok(()),
        }
    }

    /// Whether the user said that a kind counts.
    fn choice(&self, kind: &str) -> Option<bool> {
        let named = |kinds: &[String]| kinds.iter().any(|named| named == kind);
        (named(&self.allow) || named(&self.deny)).then(|| named(&self.deny))
    }

    pub fn counts_class(&self, class: Class, by_default: bool) -> bool {
        self.choice(class.name()).unwrap_or(by_default)
    }

    pub fn counts_warning(&self, kind: &str, by_default: bool) -> bool {
        self.choice(kind).or(self.choice(ALL_WARNINGS)).unwrap_or(by_default)
    }

    /// The status of `check` for one program.
    pub fn exit_for(&self, report: &Report) -> Exit {
        let is_warned = report.warnings.iter().any(|warning| self.counts_warning(&warning.kind, true));
        if is_warned { Exit::Act } else { self.exit_for_class(report.class) }
    }

    pub fn exit_for_class(&self, class: Class) -> Exit {
        use Class::{Benign, Counting, Inconclusive, OrderDependent, Sound};
        if self.counts_class(class, !matches!(class, Sound | Benign | OrderDependent | Counting | Inconclusive)) {
            Exit::Act
        } else if class == Inconclusive && self.counts_class(Inconclusive, true) {
            Exit::Inconclusive
        } else {
            Exit::Fine
        }
    }
}
