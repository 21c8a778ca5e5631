//! Runs many generated programs on every core, and keeps one finding for each cause in a folder.
//!
//! This crate is internal to tabfuzz. Only what the `tabfuzz` library exports is stable.

mod counts;
mod files;
mod store;

pub use counts::Counts;
pub use files::{FileError, Stored, finding_paths, load_findings, write_whole};
pub use store::{Added, Entry, Index, Store};
