use crate::diagnostic::JsonError;
use crate::exit::Exit;
use crate::listing::Trust;
use crate::options::Engines;
use crate::terminal::{BAD, DIM, GOOD, Terminal, counted, safe, safe_path};
use clap::Args;
use quick_junit::{NonSuccessKind, Report, TestCase, TestCaseStatus, TestSuite};
use serde_json::json;
use std::collections::BTreeMap;
use std::path::PathBuf;
use tabfuzz_findings::{Error, Fate, FileError, Output, Regression, Replayer, Stored, load_findings};
use tabfuzz_program::InputError;

/// Run findings again, and compare with what they record
#[derive(Args)]
#[command(after_help = "\
Examples:
  tabfuzz replay findings --junit replay.xml
  tabfuzz replay findings/engine-bug --engine swipl=./build/src/swipl
  tabfuzz replay findings/new --update

Exits with 1 if a finding changed, and with 2 if one cannot be read. A finding that is marked
fixed has changed if it happens again. findings/new is replayed only when it is named.")]
pub struct Replay {
    /// Findings, or folders to search for them
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// Accept the changes: rewrite each changed finding, keeping its other fields
    #[arg(long)]
    update: bool,
    /// Also write the results as JUnit XML
    #[arg(long, value_name = "FILE")]
    junit: Option<PathBuf>,
    /// Print one line of JSON for each finding
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    trust: Trust,
    #[command(flatten)]
    engines: Engines,
}

impl Replay {
    pub fn run(self, terminal: &mut Terminal) -> Result<Exit, Error> {
        let junit = self.junit.as_deref().map(|path| Output::new(path, "a JUnit file")).transpose()?;
        let replayer = Replayer::new(self.engines.sources()?);
        let mut regression = Regression { replayer, limit: self.trust.limit(), update: self.update };
        let (mut suite, mut results) = (TestSuite::new("findings"), BTreeMap::<Fate, u64>::new());
        for path in self.paths.iter().filter(|path| path.is_dir()) {
            if load_findings(&[path]).next().is_none() {
                let hint =
                    if path.join("new").is_dir() { "; its folder `new` is replayed only when it is named" } else { "" };
                terminal.remark(&format!("there are no findings in {}{hint}", path.display()));
            }
        }
        for stored in load_findings(&self.paths) {
            let replayed =
                stored.map_err(Error::from).and_then(|stored| self.replay(terminal, &mut regression, &stored));
            let (result, case) = match replayed {
                Ok(done) => done,
                Err(Error::File(file)) => (Fate::Broken, self.broken(terminal, file)),
                Err(error) => return Err(error),
            };
            *results.entry(result).or_default() += 1;
            if self.junit.is_some() {
                suite.add_test_case(case);
            }
            terminal.end_result();
        }
        if !self.json && !results.is_empty() {
            let parts = results.iter().map(|(fate, count)| format!("{count} {fate}")).collect::<Vec<_>>().join(", ");
            terminal.line(format_args!("Replayed {}: {parts}.", counted(results.values().sum(), "finding")));
        }
        if let Some(output) = junit {
            output.write(xml(suite)?.as_bytes())?;
        }
        let exit = |fate: &Fate| match fate {
            Fate::Broken => Exit::BadInput,
            Fate::Changed => Exit::Act,
            _ => Exit::Fine,
        };
        Ok(results.keys().map(exit).max().unwrap_or(Exit::Fine))
    }

    fn replay(
        &self,
        terminal: &mut Terminal,
        regression: &mut Regression,
        stored: &Stored,
    ) -> Result<(Fate, TestCase), Error> {
        let Stored { path, finding } = stored;
        let file = path.to_string_lossy();
        let (result, mut details) = regression.test(stored)?;
        let mut status = match result {
            Fate::Skipped => TestCaseStatus::skipped(),
            Fate::Changed => TestCaseStatus::non_success(NonSuccessKind::Failure),
            _ => TestCaseStatus::success(),
        };
        if self.json {
            let line =
                json!({"file": file, "id": finding.id, "class": finding.class, "result": result, "details": details});
            terminal.json(&line);
        }
        details.iter_mut().for_each(|detail| *detail = safe(detail).into_owned());
        if !self.json && !details.is_empty() {
            let style = match result {
                Fate::Changed => BAD,
                Fate::Updated => GOOD,
                _ => DIM,
            };
            terminal.line(format_args!("{}: {}", safe_path(path), terminal.paint(style, &result.to_string())));
            details.iter().for_each(|detail| terminal.line(format_args!("  {detail}")));
        }
        let program = finding.program.lines().map(safe).collect::<Vec<_>>().join("\n");
        status.set_message(details.join("; ")).set_description(format!("{}\n\n{program}", details.join("\n")));
        let mut case = TestCase::new(safe_path(path), status);
        case.set_classname(finding.class.name());
        Ok((result, case))
    }

    fn broken(&self, terminal: &mut Terminal, file: FileError) -> TestCase {
        if self.json {
            terminal.json(&JsonError::new(&file.path.to_string_lossy(), &file.error));
        }
        let mut status = TestCaseStatus::non_success(NonSuccessKind::Error);
        status.set_message(safe(&file.to_string()).into_owned());
        let mut case = TestCase::new(safe_path(&file.path), status);
        case.set_classname("broken");
        terminal.fail(&file.into());
        case
    }
}

fn xml(suite: TestSuite) -> Result<String, InputError> {
    let mut report = Report::new("tabfuzz replay");
    report.add_test_suite(suite);
    report.to_string().map_err(|error| InputError::new(error.to_string()))
}
