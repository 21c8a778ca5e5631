//! What each fuzz target checks, and what its bytes mean.
//!
//! Nothing here knows of libFuzzer, so ordinary tests run the same checks. A check that fails says why, and an input's
//! `Debug` form is text that `tabfuzz` can read.
//!
//! This crate is internal to tabfuzz. Only what the `tabfuzz` library exports is stable.

mod generated;
mod inputs;
mod texts;

pub use generated::{differential, minimiser};
pub use inputs::{FindingText, Generated, PrologText, random_input};
pub use texts::{finding, reader};
