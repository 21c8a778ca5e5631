//! One goal-directed clause solver, and the evaluators that plug tables into it.
//!
//! This crate is internal to tabfuzz. Only what the `tabfuzz` library exports is stable.

pub mod arith;
pub mod builtins;
pub mod external;
pub mod heap;
pub mod library;
mod stop;

pub use stop::{Stop, StopKind};
