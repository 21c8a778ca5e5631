use crate::Cli;
use crate::exit::Exit;
use crate::terminal::Terminal;
use clap::{Args, CommandFactory};
use clap_complete::Shell;
use std::io::Write;

/// Print a completion script for a shell
#[derive(Args)]
#[command(after_help = "\
Examples:
  source <(tabfuzz completions bash)
  tabfuzz completions fish > ~/.config/fish/completions/tabfuzz.fish")]
pub struct Completions {
    /// The shell to complete for
    shell: Shell,
}

impl Completions {
    pub fn run(self, terminal: &mut Terminal) -> Exit {
        // The generator panics if a write fails, so it gets a buffer and not a pipe that may close.
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut Cli::command(), "tabfuzz", &mut script);
        terminal.write(|out| out.write_all(&script));
        Exit::Fine
    }
}
