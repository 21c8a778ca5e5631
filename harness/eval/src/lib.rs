//! One goal-directed clause solver, and the evaluators that plug tables into it.
//!
//! A [`Plan`] says what the goals reach. A [`Session`] holds the solver, which pauses at each tabled call.
//! [`bottom_up`] answers those calls in rounds (post-processing and greedy), and [`slg`] by suspension (batch and local).
//! All four take a stratum that may hold undefined answers from its well-founded model.
//!
//! This crate is internal to tabfuzz. Only what the `tabfuzz` library exports is stable.

mod agenda;
pub mod arith;
pub mod bottom_up;
pub mod builtins;
pub mod choices;
pub mod fault;
pub mod form;
pub mod heap;
mod ids;
pub mod library;
pub mod modes;
pub mod plan;
pub mod scheme;
mod session;
pub mod slg;
mod solve;
mod solver;
mod stop;
pub mod unknown;
pub mod watch;
mod well_founded;

pub use plan::Plan;
pub use session::{BoundValues, Run, Session};
pub use solve::solve_text;
pub use solver::{Premise, WrittenGoal};
pub use stop::{Growth, Stop, StopKind, StopReason};

/// The absent index, in the linked lists and stacks that are kept as arrays.
pub const NONE: u32 = u32::MAX;
