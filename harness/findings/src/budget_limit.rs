//! A finding may come from anyone, and its `budget` says how long it runs and how much memory it takes.

use crate::{Error, Explained, Finding};
use std::borrow::Cow;
use tabfuzz_check::{Class, Examiner, Options, Schedules, Status, Verdict};
use tabfuzz_engines::EngineSource;
use tabfuzz_program::InputError;

/// The most steps that a finding is given because it asks for them.
#[derive(Clone, Copy, Debug)]
pub struct BudgetLimit(pub u64);

impl BudgetLimit {
    pub const DEFAULT: BudgetLimit = BudgetLimit(5_000_000);

    /// The finding as it may be run. A larger budget is lowered if nothing then runs out of it, since the results are
    /// the same, and is otherwise an error. `name` is for the positions in errors.
    pub fn admit<'a>(self, name: &str, finding: &'a Finding) -> Result<Cow<'a, Finding>, Error> {
        let Some(asked) = finding.budget.filter(|&asked| asked > self.0) else { return Ok(Cow::Borrowed(finding)) };
        let options = Options { budget: Some(self.0), ..finding.options() };
        let report = Examiner::new(options, &[])?.report(&finding.read_program(name)?)?;
        let is_open = report.class == Class::Inconclusive
            || report.results.values().any(|result| result.status == Status::Stopped)
            || [report.condition.verdict, report.per_call.verdict].contains(&Verdict::Unknown)
            || report.schedules == Some(Schedules::Unknown);
        if is_open {
            let limit = self.0;
            let message = format!(
                "its budget of {asked} steps is above the limit of {limit} for a finding, and it does not end within \
                 that; --max-budget raises the limit"
            );
            return Err(InputError::new(message).into());
        }
        Ok(Cow::Owned(Finding { budget: options.budget, ..finding.clone() }))
    }

    /// [`Explained::finding`], within the limit.
    pub fn explain(self, name: &str, finding: &Finding, live: &[EngineSource]) -> (Explained, Option<Error>) {
        match self.admit(name, finding) {
            Ok(admitted) => Explained::finding(name, &admitted, live),
            Err(error) => Explained::not_run(finding, error),
        }
    }
}
