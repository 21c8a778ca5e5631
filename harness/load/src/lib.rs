//! `--load`: SWI-Prolog loads and runs a whole program, and its outermost tabled calls become a script.
//!
//! The recorder, in `prolog/`, writes events while the program runs. They are assembled into the text of a script,
//! whose clauses then get their places in the user's own files.
//!
//! This crate is internal to tabfuzz. Only what the `tabfuzz` library exports is stable.

mod events;
mod exclusions;
mod history;
mod places;
mod recording;
mod remarks;
mod replay;
mod run;
mod script;

pub use recording::{LoadError, Recording};
pub use run::Request;
