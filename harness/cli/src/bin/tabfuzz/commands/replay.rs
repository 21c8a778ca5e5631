use crate::diagnostic::JsonError;
use crate::exit::Exit;
use crate::options::Engines;
use crate::terminal::{BAD, DIM, GOOD, Terminal, counted, safe, safe_path};
use clap::Args;
use quick_junit::{NonSuccessKind, Report, TestCase, TestCaseStatus, TestSuite};
use serde_json::json;
use std::fs;
use std::path::{Path, PathBuf};
use tabfuzz_findings::{Error, FileError, Finding, Replayed, Replayer, Stored, load_findings, write_whole};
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
    engines: Engines,
}

/// How one finding fared: `same`, `fixed`, `skipped`, `changed`, `updated` or `broken`.
const RESULTS: [&str; 6] = ["same", "fixed", "skipped", "changed", "updated", "broken"];

impl Replay {
    pub fn run(self, terminal: &mut Terminal) -> Result<Exit, Error> {
        let mut replayer = Replayer::new(self.engines.sources()?);
        let (mut suite, mut results) = (TestSuite::new("findings"), Vec::new());
        for path in self.paths.iter().filter(|path| path.is_dir()) {
            if load_findings(&[path]).next().is_none() {
                let hint =
                    if path.join("new").is_dir() { "; its folder `new` is replayed only when it is named" } else { "" };
                terminal.remark(&format!("there are no findings in {}{hint}", path.display()));
            }
        }
        for stored in load_findings(&self.paths) {
            let replayed = stored.map_err(Error::from).and_then(|stored| self.replay(terminal, &mut replayer, &stored));
            let (result, case) = match replayed {
                Ok(done) => done,
                Err(Error::File(file)) => ("broken", self.broken(terminal, file)),
                Err(error) => return Err(error),
            };
            results.push(result);
            if self.junit.is_some() {
                suite.add_test_case(case);
            }
            terminal.end_result();
        }
        let count = |wanted: &str| results.iter().filter(|&&result| result == wanted).count();
        if !self.json && !results.is_empty() {
            let parts =
                RESULTS.iter().filter(|result| count(result) > 0).map(|result| format!("{} {result}", count(result)));
            let parts = parts.collect::<Vec<_>>().join(", ");
            terminal.line(format_args!("Replayed {}: {parts}.", counted(results.len() as u64, "finding")));
        }
        if let Some(path) = &self.junit {
            write_junit(path, suite)?;
        }
        Ok(match (count("broken"), count("changed")) {
            (0, 0) => Exit::Fine,
            (0, _) => Exit::Act,
            _ => Exit::BadInput,
        })
    }

    fn replay(
        &self,
        terminal: &mut Terminal,
        replayer: &mut Replayer,
        Stored { path, finding }: &Stored,
    ) -> Result<(&'static str, TestCase), Error> {
        let file = path.to_string_lossy();
        let replayed = replayer.replay(&file, finding).map_err(|error| match error {
            Error::Input(error) => FileError::new(path, error).into(),
            other => other,
        })?;
        let (result, mut status, mut details) = match replayed {
            Replayed::Same => ("same", TestCaseStatus::success(), Vec::new()),
            Replayed::Fixed => ("fixed", TestCaseStatus::success(), Vec::new()),
            Replayed::Skipped(why) => ("skipped", TestCaseStatus::skipped(), vec![why]),
            Replayed::Changed { mut changes, now } if self.update => {
                changes.extend(update(path, finding, *now)?.map(|moved| format!("it is now {}", moved.display())));
                ("updated", TestCaseStatus::success(), changes)
            }
            Replayed::Changed { changes, .. } => {
                ("changed", TestCaseStatus::non_success(NonSuccessKind::Failure), changes)
            }
        };
        if self.json {
            let line =
                json!({"file": file, "id": finding.id, "class": finding.class, "result": result, "details": details});
            terminal.json(&line);
        }
        details.iter_mut().for_each(|detail| *detail = safe(detail).into_owned());
        if !self.json && !details.is_empty() {
            let style = match result {
                "changed" => BAD,
                "updated" => GOOD,
                _ => DIM,
            };
            terminal.line(format_args!("{}: {}", safe_path(path), terminal.paint(style, result)));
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

/// Rewrites a finding. If it was in the folder of its class and that has changed, it moves, and this says where to.
fn update(path: &Path, before: &Finding, now: Finding) -> Result<Option<PathBuf>, FileError> {
    let class = now.class;
    Stored { path: path.to_owned(), finding: now }.save()?;
    let Some(folder) = path.parent().filter(|folder| folder.ends_with(before.class.name())) else { return Ok(None) };
    let new_folder = folder.with_file_name(class.name());
    let target = new_folder.join(path.file_name().unwrap_or_default());
    if target.symlink_metadata().is_ok() {
        return Ok(None);
    }
    let moved = fs::create_dir_all(&new_folder).and_then(|()| fs::rename(path, &target));
    moved.map(|()| Some(target)).map_err(|error| FileError::io(path, "move it to the folder of its new class", &error))
}

fn write_junit(path: &Path, suite: TestSuite) -> Result<(), FileError> {
    let mut report = Report::new("tabfuzz replay");
    report.add_test_suite(suite);
    let xml = report.to_string().map_err(|error| FileError::new(path, InputError::new(error.to_string())))?;
    write_whole(path, xml.as_bytes())
}
