use crate::{Checker, Class, Error};
use std::path::Path;
use tabfuzz_findings::{BudgetLimit, Replayed, Replayer, Stored};

/// A minimised program with what the evaluators made of it, read from its YAML file.
#[derive(Clone, Debug)]
pub struct Finding(Stored);

/// How a finding fared when it was run again.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Replay {
    /// As it records; or, if it is marked `fixed`, it no longer happens; or it was `inconclusive`, and is decided.
    Same,
    /// What differs, in one sentence for each difference.
    Changed(Vec<String>),
    /// It needs an engine or evaluator that was not given. The text names it.
    Skipped(String),
}

impl Finding {
    /// Reads a finding's file.
    ///
    /// # Errors
    ///
    /// If the file cannot be read, is not a finding, or has a later format.
    pub fn read(path: impl AsRef<Path>) -> Result<Finding, Error> {
        Stored::load(path.as_ref()).map(Finding).map_err(Error::new)
    }

    /// Its name. Renamed copies of a program get the same.
    pub fn id(&self) -> &str {
        &self.0.finding.id
    }

    /// The class that it records.
    pub fn class(&self) -> Class {
        self.0.finding.class
    }

    /// A short signature of why it has that class.
    pub fn cause(&self) -> &str {
        &self.0.finding.cause
    }

    /// The program, as Prolog text.
    pub fn program(&self) -> &str {
        &self.0.finding.program
    }

    /// Runs it again under the options that it records, as `tabfuzz replay` does.
    ///
    /// # Errors
    ///
    /// If its program is not one that tabfuzz accepts, or it asks for more than five million steps and uses them.
    pub fn replay(&self) -> Result<Replay, Error> {
        self.replay_with(&Checker::new())
    }

    /// Like [`replay`](Self::replay), with those evaluators of `checker` that the finding names. The checker's
    /// budget, if it is above five million, is the most that the finding may ask for. Its other settings play no part.
    pub fn replay_with(&self, checker: &Checker) -> Result<Replay, Error> {
        let mut replayer = Replayer::new(checker.evaluators.sources()?.to_vec());
        let limit = BudgetLimit(checker.options.budget.unwrap_or(0).max(BudgetLimit::DEFAULT.0));
        let name = self.0.path.to_string_lossy();
        let finding = limit.admit(&name, &self.0.finding).map_err(Error::new)?;
        Ok(match replayer.replay(&name, &finding).map_err(Error::new)? {
            Replayed::Same | Replayed::Fixed => Replay::Same,
            Replayed::Skipped(why) => Replay::Skipped(why),
            Replayed::Changed { now, .. } if finding.is_refined_by(&now) => Replay::Same,
            Replayed::Changed { changes, .. } => Replay::Changed(changes),
        })
    }
}
