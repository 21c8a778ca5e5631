//! The `tabfuzz` command, run as a user runs it. There is a module for each command.

mod check;
mod corpus;
mod docs_triage;
mod frozen;
mod minimise;
mod replay;
mod report;
mod run;
mod show;
mod support;
mod triage;
mod usage;
