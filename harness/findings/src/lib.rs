//! Findings: their format, the folders that hold them, and running them again.
//!
//! This crate is internal to tabfuzz. Only what the `tabfuzz` library exports is stable.

mod bisect;
mod budget_limit;
mod bug_report;
mod counts;
mod error;
mod explained;
mod files;
mod finding;
mod listing;
mod lock;
mod lookup;
mod marking;
mod merge;
mod output;
mod plain;
mod precedents;
mod recorded;
mod regression;
mod replay;
mod script_view;
mod showing;
mod store;
mod subject;
mod text;
mod ticket;

pub use bisect::Build;
pub use budget_limit::BudgetLimit;
pub use bug_report::BugReport;
pub use counts::Counts;
pub use error::Error;
pub use explained::{Explained, Today, provenance};
pub use files::{FileError, Stored, finding_paths, load_findings, open_named};
pub use finding::{FORMAT, Finding, MAX_FINDING_BYTES, Mark, Origin, Signature, fault_cause};
pub use listing::{Filter, Listed, Listing, MODES, Selection, by_class, without_copies};
pub use lookup::{CORPUS, Lookup};
pub use marking::Marking;
pub use merge::{Merged, merge, promote};
pub use output::{Output, write_generated};
pub use precedents::{Action, Precedents};
pub use regression::{Fate, Regression};
pub use replay::{Replayed, Replayer};
pub use script_view::shown_steps;
pub use showing::Showing;
pub use store::{Added, Entry, Index, Store};
pub use subject::Subject;
pub use text::{is_unsafe, safe, safe_json, safe_lines, safe_path};
pub use ticket::{Ticket, fenced};
