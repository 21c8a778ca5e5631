//! Whether aggregating early can change a program's answers.
//!
//! The searches work on post-processing's model, or on as much of it as was built: they find a smallest witness or
//! show that there is none. The [`prover`] works on the rules alone, so it also speaks of infinite models.
//!
//! This crate is internal to tabfuzz. Only what the `tabfuzz` library exports is stable.

mod call_dependence;
mod gain;
mod logged;
mod loss;
mod progress;
pub mod prover;
mod raises;
mod rounding;
mod schedules;
mod searcher;
mod unbounded;
mod witness;

pub use call_dependence::{CallDependence, find_call_dependence};
pub use gain::find_gain;
pub use loss::{IsMissed, TablesPer, find_loss};
pub use rounding::is_rounding_harmless;
pub use schedules::{FiringOrders, explore_schedules};
pub use searcher::Searcher;
pub use unbounded::{Lap, LapStep, Unbounded, find_gaining_lap, find_unbounded};
pub use witness::{AtomSet, Search, Witness, WitnessKind};
