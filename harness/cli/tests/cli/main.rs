//! The `tabfuzz` command, run as a user runs it. There is a module for each command.

mod check;
mod minimise;
mod replay;
mod run;
mod support;
mod usage;
