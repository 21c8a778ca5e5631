//! What each mode does to values and atoms. Every evaluator and both conditions aggregate through this module.

mod aggregates;
mod join;
mod laws;
mod merge;
mod rounding;

pub(crate) use aggregates::ATOM_COST;
pub use aggregates::Aggregates;
pub use laws::{Breach, Laws};
pub use merge::Atoms;
pub use rounding::close;
