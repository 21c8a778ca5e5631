//! The `tabfuzz` command, run as a user runs it. There is a module for each command.

mod bisect;
mod browser;
mod check;
mod corpus;
mod docs_triage;
mod frozen;
mod handiwork;
mod memory;
mod minimise;
mod overlap;
mod page;
mod replay;
mod report;
mod run;
mod show;
mod strangers;
mod support;
mod triage;
mod usage;
