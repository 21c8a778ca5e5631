use crate::checked::{Checked, NO_TABLE};
use crate::diagnostic::JsonError;
use crate::exit::{Exit, Policy, usage};
use crate::loading::Loading;
use crate::options::{Additions, Comparison, Loader, one_of};
use crate::terminal::{DIM, Terminal, safe};
use crate::{annotations, junit, report_text};
use clap::Args;
use serde::Serialize;
use serde_json::json;
use std::path::{Path, PathBuf};
use std::time::Instant;
use tabfuzz_check::{CheckError, Examiner, Report};
use tabfuzz_findings::{BudgetLimit, Error, FileError, Output, Subject};
use tabfuzz_load::{LoadError, Recording};
use tabfuzz_program::InputError;

/// Compare the evaluators on your programs, and say whether they lose answers
#[derive(Args)]
#[command(after_help = "\
Examples:
  tabfuzz check routes.pl --dialect swi
  tabfuzz check routes.pl --facts roads.pl --query 'route(home,To,Km)'
  tabfuzz check --load solver.pl < input.txt
  tabfuzz check --format github --junit check.xml --dialect swi src/*.pl

Exits with 1 for a warning, or for any class but sound, benign, order-dependent, counting and
inconclusive; with 2 if a file is refused; and with 3 for inconclusive and nothing worse.")]
pub struct Check {
    /// Prolog files, each a program of its own; `-` is standard input
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    #[command(flatten)]
    additions: Additions,
    /// Print one line of JSON for each file
    #[arg(long, conflicts_with = "format")]
    json: bool,
    /// With `github`, print annotations for GitHub Actions [default: text]
    #[arg(long, value_name = "F", value_parser = one_of(FORMATS.map(|(name, format)| (name.into(), format))))]
    format: Option<Format>,
    /// Also write the results as JUnit XML
    #[arg(long, value_name = "FILE")]
    junit: Option<PathBuf>,
    #[command(flatten)]
    loading: Loading,
    #[command(flatten)]
    comparison: Comparison,
    #[command(flatten)]
    policy: Policy,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Format {
    Text,
    Json,
    Github,
}

const FORMATS: [(&str, Format); 3] = [("text", Format::Text), ("json", Format::Json), ("github", Format::Github)];

#[derive(Serialize)]
struct Line<'a> {
    file: &'a str,
    #[serde(flatten)]
    report: &'a Report,
}

impl Check {
    pub fn run(self, terminal: &mut Terminal) -> Result<Exit, Error> {
        self.policy.validate()?;
        self.loading.validate(self.comparison.dialect()?)?;
        let loader = self.additions.loader(&self.files)?;
        let format = self.format.unwrap_or(if self.json { Format::Json } else { Format::Text });
        let junit = self.junit.as_deref().map(|path| Output::new(path, "a JUnit file")).transpose()?;
        let (mut examiners, mut cases) = (Vec::new(), Vec::new());
        let (mut exit, mut any_checked) = (None, false);
        for path in &self.files {
            let started = Instant::now();
            let checked = match self.check(path, &loader, &mut examiners) {
                Ok(checked) => checked,
                Err(Error::Input(error) | Error::File(FileError { error, .. })) => Checked::Refused(error),
                Err(error) => return Err(error),
            };
            if format == Format::Text
                && !matches!(checked, Checked::Refused(_))
                && std::mem::replace(&mut any_checked, true)
            {
                terminal.line("");
            }
            exit = exit.max(self.print(terminal, format, path, &checked));
            if junit.is_some() {
                cases.push(checked.case(path.to_string_lossy().into(), &self.policy, started.elapsed()));
            }
            terminal.end_result();
        }
        if let Some(output) = junit {
            output
                .write(&junit::xml("tabfuzz check", "programs", &cases).map_err(|error| usage(error.to_string()))?)?;
        }
        exit.ok_or_else(|| InputError::new("nothing to check: none of the files declares a table").into())
    }

    fn check(&self, path: &Path, loader: &Loader, examiners: &mut Vec<Examiner>) -> Result<Checked, Error> {
        let is_one_of_several = self.files.len() > 1;
        if let Some(request) = self.loading.request(path, &self.additions, &self.comparison.engines.specs)? {
            let mut recording = match Recording::new(&request) {
                Err(LoadError::NoTable(_)) if is_one_of_several => return Ok(Checked::PassedOver),
                recorded => recorded.map_err(CheckError::from)?,
            };
            let options = self.comparison.over(recording.options())?;
            let mut report = recording.examine(options, |examiner, script| examiner.review(script, true))?;
            recording.complete(&mut report);
            return Ok(Checked::Judged(Box::new(report)));
        }
        let subject = Subject::read(path)?;
        let program = loader.complete(subject.source.clone());
        let has_tables = program.as_ref().is_ok_and(|program| !program.tables.is_empty());
        if is_one_of_several && !has_tables && loader.has_no_table(&subject.source) {
            return Ok(Checked::PassedOver);
        }
        let options = subject.within(BudgetLimit::DEFAULT, self.comparison.over(subject.options())?)?;
        let examiner = Examiner::among(examiners, options, &self.comparison.engines.sources()?)?;
        let is_dialect_chosen = subject.finding.is_some() || self.comparison.dialect()?.is_some();
        let mut report = examiner.review(&program?, is_dialect_chosen)?;
        report.notes.splice(..0, subject.note());
        Ok(Checked::Judged(Box::new(report)))
    }

    /// Gives the file's exit status, unless it was passed over.
    fn print(&self, terminal: &mut Terminal, format: Format, path: &Path, checked: &Checked) -> Option<Exit> {
        let file = &path.to_string_lossy();
        match (format, checked) {
            (Format::Github, _) => annotations::print(terminal, file, checked, &self.policy),
            (Format::Json, Checked::Judged(report)) => terminal.json(&Line { file, report }),
            (Format::Json, Checked::PassedOver) => terminal.json(&json!({"file": file, "skipped": NO_TABLE})),
            (Format::Json, Checked::Refused(error)) => terminal.json(&JsonError::new(file, error)),
            (Format::Text, Checked::Judged(report)) => report_text::print(terminal, file, report),
            (Format::Text, Checked::PassedOver) => {
                terminal.line(format_args!("{}: {}", safe(file), terminal.paint(DIM, NO_TABLE)));
            }
            (Format::Text, Checked::Refused(_)) => {}
        }
        match checked {
            Checked::Judged(report) => Some(self.policy.exit_for(report)),
            Checked::PassedOver => None,
            Checked::Refused(error) => Some(terminal.fail(&FileError::new(path, error.clone()).into())),
        }
    }
}
