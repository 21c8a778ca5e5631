//! One module for each command: its arguments, its help and what it does.

mod check;
mod completions;
mod eval;
mod generate;
mod minimise;
mod replay;
mod report;
mod run;
mod run_summary;
mod show;
mod triage;

use crate::exit::Exit;
use crate::terminal::Terminal;
use clap::Subcommand;
use tabfuzz_findings::Error;

#[derive(Subcommand)]
pub enum Command {
    Run(run::Run),
    Check(check::Check),
    Eval(eval::Eval),
    Gen(generate::Generate),
    #[command(alias = "minimize")]
    Minimise(minimise::Minimise),
    Replay(replay::Replay),
    Triage(triage::Triage),
    Show(show::Show),
    Report(report::Report),
    Completions(completions::Completions),
}

impl Command {
    /// An error ends the command, with exit status 2.
    pub fn run(self, terminal: &mut Terminal) -> Result<Exit, Error> {
        match self {
            Command::Run(command) => command.run(terminal),
            Command::Check(command) => command.run(terminal),
            Command::Eval(command) => command.run(terminal),
            Command::Gen(command) => command.run(terminal),
            Command::Minimise(command) => command.run(terminal),
            Command::Replay(command) => command.run(terminal),
            Command::Triage(command) => command.run(terminal),
            Command::Show(command) => command.run(terminal),
            Command::Report(command) => command.run(terminal),
            Command::Completions(command) => Ok(command.run(terminal)),
        }
    }
}
