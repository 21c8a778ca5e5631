//! Findings: their format, the folders that hold them, and running them again.
//!
//! This crate is internal to tabfuzz. Only what the `tabfuzz` library exports is stable.

mod bug_report;
mod counts;
mod error;
mod explained;
mod files;
mod finding;
mod listing;
mod lookup;
mod marking;
mod merge;
mod recorded;
mod regression;
mod replay;
mod store;
mod subject;
mod text;

pub use bug_report::BugReport;
pub use counts::Counts;
pub use error::Error;
pub use explained::{Explained, Today, provenance};
pub use files::{FileError, Stored, finding_paths, load_findings, write_whole};
pub use finding::{FORMAT, Finding, MAX_FINDING_BYTES, Mark, Origin, Signature};
pub use listing::{Filter, Listed, Listing, MODES, by_class};
pub use lookup::{CORPUS, Lookup};
pub use marking::Marking;
pub use merge::{Merged, merge, promote};
pub use regression::Fate;
pub use replay::{Replayed, Replayer};
pub use store::{Added, Entry, Index, Store};
pub use subject::Subject;
pub use text::{is_unsafe, safe, safe_path};
