use crate::diagnostic::JsonError;
use crate::exit::{Exit, Policy};
use crate::options::{Additions, Comparison};
use crate::report_text;
use crate::terminal::Terminal;
use clap::Args;
use serde::Serialize;
use std::path::PathBuf;
use tabfuzz_check::{Examiner, Options, Report};
use tabfuzz_findings::{Error, FileError};

/// Compare the evaluators on your programs, and say whether they lose answers
#[derive(Args)]
#[command(after_help = "\
Examples:
  tabfuzz check routes.pl --dialect swi
  tabfuzz check routes.pl --facts roads.pl --query 'route(home,To,Km)'
  tabfuzz check --json --deny order-dependent --allow invented-answer src/*.pl

Exits with 1 for a warning, or for any class but sound, benign, order-dependent, counting and
inconclusive; with 2 if a file is refused; and with 3 for inconclusive and nothing worse.")]
pub struct Check {
    /// Prolog files, each a program of its own; `-` is standard input
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    #[command(flatten)]
    additions: Additions,
    /// Print one line of JSON for each file
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    comparison: Comparison,
    #[command(flatten)]
    policy: Policy,
}

#[derive(Serialize)]
struct Line<'a> {
    file: &'a str,
    #[serde(flatten)]
    report: &'a Report,
}

impl Check {
    pub fn run(self, terminal: &mut Terminal) -> Result<Exit, Error> {
        self.policy.validate()?;
        let loader = self.additions.loader(&self.files)?;
        let mut examiner =
            Examiner::new(self.comparison.over(Options::default())?, &self.comparison.engines.sources()?)?;
        let (mut exit, mut any_printed) = (Exit::Fine, false);
        for path in &self.files {
            let file = &path.to_string_lossy();
            let report = loader.read(path).map_err(Error::from).and_then(|program| Ok(examiner.report(&program)?));
            exit = exit.max(match report {
                Ok(report) => {
                    if self.json {
                        terminal.json(&Line { file, report: &report });
                    } else {
                        if std::mem::replace(&mut any_printed, true) {
                            terminal.line("");
                        }
                        report_text::print(terminal, file, &report);
                    }
                    self.policy.exit_for(&report)
                }
                Err(Error::Input(error)) => {
                    if self.json {
                        terminal.json(&JsonError::new(file, &error));
                    }
                    terminal.fail(&FileError::new(path, error).into())
                }
                Err(error) => return Err(error),
            });
            terminal.end_result();
        }
        Ok(exit)
    }
}
