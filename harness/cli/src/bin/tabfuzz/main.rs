//! The `tabfuzz` command. Each subcommand is a module of [`commands`].

mod annotations;
mod answer_table;
mod checked;
mod commands;
mod diagnostic;
mod exit;
mod junit;
mod listing;
mod loading;
mod markdown;
mod options;
mod page;
mod report_text;
mod terminal;

use clap::Parser;
use commands::Command;
use exit::Exit;
use std::process::ExitCode;
use tabfuzz_recycler::{Recycler, recycling};
use terminal::Terminal;

#[global_allocator]
static ALLOCATOR: Recycler = Recycler;

/// Differential fuzzing and checking of Prolog tabling with answer subsumption.
#[derive(Parser)]
#[command(name = "tabfuzz", version, propagate_version = true, after_help = AFTER_HELP)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

const AFTER_HELP: &str = "\
Examples:
  tabfuzz run                            Five seconds of fuzzing, into findings/new
  tabfuzz check routes.pl --dialect swi  Does my program lose answers?
  tabfuzz minimise routes.pl             Which clauses make it do so?
  tabfuzz run --engine swipl --time 10m  Look for faults in SWI-Prolog
  tabfuzz replay findings                Do the findings still hold?

Exit status:
  0  Nothing to act on
  1  Something to act on: see each command's help
  2  Bad usage or bad input
  3  check: inconclusive, and nothing worse";

fn main() -> ExitCode {
    tabfuzz_check::silence_caught_panics();
    let cli = match Cli::try_parse() {
        Ok(cli) => cli,
        Err(error)
            if error.use_stderr() && std::env::args_os().any(|it| it.as_encoded_bytes().starts_with(b"--bisect")) =>
        {
            _ = error.print();
            return Exit::EndBisection.into();
        }
        Err(error) => error.exit(),
    };
    let mut terminal = Terminal::new();
    let mut exit = recycling(|| cli.command.run(&mut terminal)).unwrap_or_else(|error| terminal.fail(&error));
    if let Err(error) = terminal.finish() {
        terminal.error(&format!("cannot write to standard output: {error}"));
        exit = Exit::BadInput;
    }
    exit.into()
}
