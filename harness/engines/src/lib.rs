//! Real Prolog systems, run as child processes.
//!
//! A program is translated into one file that calls nothing but its own predicates and those that tabfuzz
//! implements. A long-lived process runs such files one after another. To convict, a new process runs the file the
//! way a maintainer would run the bug report. Wherever an engine may differ from tabfuzz without being at fault,
//! the reply is `Stopped`: a false `engine-bug` is worse than no verdict.
//!
//! This crate is internal to tabfuzz. Only what the `tabfuzz` library exports is stable.

mod crash;
mod description;
mod driver;
mod engine;
mod features;
mod messages;
mod picat;
mod process;
mod shell;
mod slice;
mod source;
mod spec;
mod standalone;
mod syntax;
mod transcript;
mod translate;
mod usage;

pub use crash::Crash;
pub use engine::{Answers, Engine, Reply, Unavailable};
pub use features::{Feature, Features, features};
pub use process::{Ending, Process, Sandbox};
pub use shell::single_quoted;
pub use slice::{GUARD_ERROR, reason_not_to_send, slice, slice_script, with_goals};
pub use source::EngineSource;
pub use spec::EngineSpec;
pub use standalone::{Demonstration, Standing};
pub use usage::Allowance;
