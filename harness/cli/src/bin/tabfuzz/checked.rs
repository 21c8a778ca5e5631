//! What `check` made of one file.

use crate::exit::{Exit, Policy};
use crate::junit::{Case, Problem};
use std::time::Duration;
use tabfuzz_check::Report;
use tabfuzz_program::{InputError, Location};

pub const NO_TABLE: &str = "passed over, since it declares no table";

pub enum Checked {
    Judged(Box<Report>),
    PassedOver,
    Refused(InputError),
}

impl Checked {
    /// A file fails if it gives exit status 1. One that is `inconclusive` or has no table is skipped.
    pub fn case(&self, name: String, policy: &Policy, time: Duration) -> Case {
        let case = |group, problem, message, description| Case { name, group, time, problem, message, description };
        match self {
            Checked::PassedOver => case("skipped", Some(Problem::Skipped), NO_TABLE.into(), String::new()),
            Checked::Refused(error) => case("refused", Some(Problem::Error), error.message.clone(), error.to_string()),
            Checked::Judged(report) => {
                let problem = match policy.exit_for(report) {
                    Exit::Fine => None,
                    Exit::Inconclusive => Some(Problem::Skipped),
                    _ => Some(Problem::Failure),
                };
                let warnings =
                    report.warnings.iter().map(|it| placed(&it.location, &format!("{}: {}", it.kind, it.message)));
                let notes = report.notes.iter().map(|note| placed(&note.location, &note.message));
                let message = format!("{}: {}", report.class, report.summary);
                case(report.class.name(), problem, message, warnings.chain(notes).collect())
            }
        }
    }
}

fn placed(location: &Option<Location>, text: &str) -> String {
    let place = location.as_ref().map_or(String::new(), |at| format!("{}:{}:{}: ", at.file, at.line, at.column));
    format!("{place}{text}\n")
}
