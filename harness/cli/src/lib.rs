//! Differential fuzzing and checking of Prolog tabling with answer subsumption.
//!
//! A table declared with a mode such as `max` throws worse answers away as it goes. That is wrong when a rule needed
//! one of them. tabfuzz runs a program under several evaluation strategies, compares them with the specification, and
//! says why they differ.
//!
//! - [`Checker`] classifies one program.
//! - [`Campaign`] generates many, and writes minimised findings to a folder.
//! - [`Finding`] reads one of those and replays it.
//! - [`Evaluator`] puts a tabling engine of your own into any of the three.
//!
//! ```
//! use tabfuzz::{Checker, Class};
//!
//! let report = Checker::new().check(":- table p(max).  p(0).  p(1).  p(2) :- p(X), X = 0.")?;
//! assert_eq!(report.class(), Class::Unsound);
//! assert_eq!(report.answers("post-processing").unwrap(), ["p(2)"]);
//! assert_eq!(report.answers("greedy").unwrap(), ["p(1)"]);
//! # Ok::<(), tabfuzz::Error>(())
//! ```

#![warn(missing_docs)]

mod campaign;
mod checker;
mod error;
mod evaluator;
mod finding;

pub use campaign::{Campaign, Summary};
pub use checker::{Checker, Report};
pub use error::Error;
pub use evaluator::{Evaluator, Failure};
pub use finding::{Finding, Replay};
pub use tabfuzz_check::Class;
pub use tabfuzz_generators::Profile;
pub use tabfuzz_program::Dialect;
