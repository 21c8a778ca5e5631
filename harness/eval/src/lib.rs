//! One goal-directed clause solver, and the evaluators that plug tables into it.
//!
//! This crate is internal to tabfuzz. Only what the `tabfuzz` library exports is stable.

pub mod external;
pub mod heap;
mod stop;

pub use stop::{Stop, StopKind};
