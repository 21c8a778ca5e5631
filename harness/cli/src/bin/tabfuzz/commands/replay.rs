use crate::diagnostic::JsonError;
use crate::exit::{Exit, usage};
use crate::junit::{self, Case, Problem};
use crate::listing::{Places, Trust};
use crate::options::{Engines, one_of};
use crate::terminal::{BAD, DIM, GOOD, Terminal, counted, safe, safe_path};
use clap::{Args, ValueEnum};
use serde_json::json;
use std::collections::BTreeMap;
use std::path::PathBuf;
use std::time::{Duration, Instant};
use tabfuzz_findings::{Build, Error, Fate, FileError, Output, Regression, Replayer, Stored, finding_paths};

/// Run findings again, and compare with what they record
#[derive(Args)]
#[command(after_help = "\
Examples:
  tabfuzz replay findings --junit replay.xml
  tabfuzz replay findings/engine-bug --engine swipl=./build/src/swipl --deny skipped
  tabfuzz replay 3f9a --update
  git bisect run sh -c 'make || exit 125; tabfuzz replay ~/bug.yaml --engine swipl=./swipl --bisect'

Exits with 1 if a finding changed, and with 2 if one cannot be read. A finding that is marked
fixed has changed if it happens again. findings/new is replayed only when it is named.")]
pub struct Replay {
    /// Findings, folders to search for them, or the starts of ids
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,
    #[command(flatten)]
    places: Places,
    /// Accept the changes: rewrite each changed finding, keeping its other fields
    #[arg(long)]
    update: bool,
    /// Exit with 1 for these results too
    #[arg(long, value_name = "RESULT", value_delimiter = ',', value_parser = one_of([("skipped".into(), Fate::Skipped), ("refined".into(), Fate::Refined)]))]
    deny: Vec<Fate>,
    /// Exit as `git bisect run` needs: 0 if the engine is right, 1 if the fault shows, 125 if the build cannot tell
    #[arg(long, value_name = "COMMIT", num_args = 0..=1, require_equals = true, default_missing_value = "fault", conflicts_with_all = ["update", "deny", "junit", "json"])]
    bisect: Option<Sought>,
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

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Sought {
    /// The commit that brought the fault
    Fault,
    /// The commit that mended it: 0 and 1 change places
    Fix,
}

impl Replay {
    pub fn run(self, terminal: &mut Terminal) -> Result<Exit, Error> {
        let Some(sought) = self.bisect else { return self.replay_all(terminal) };
        Ok(self.bisect(terminal, sought).unwrap_or_else(|error| terminal.fail(&error).max(Exit::EndBisection)))
    }

    fn findings(&self) -> impl Iterator<Item = Result<Stored, Error>> {
        let (lookup, mut paths, mut errors) = (self.places.lookup(), Vec::new(), Vec::new());
        for given in &self.paths {
            match lookup.resolve(given) {
                Ok(found) => paths.extend(found),
                Err(error) => errors.push(Err(error.in_file(given))),
            }
        }
        finding_paths(&paths).into_iter().map(|path| Ok(Stored::load(&path?)?)).chain(errors)
    }

    fn bisect(&self, terminal: &mut Terminal, sought: Sought) -> Result<Exit, Error> {
        let (engines, mut verdict) = (self.engines.sources()?, None);
        for stored in self.findings() {
            let stored = stored?;
            let build = Build::test(&stored, &engines, self.trust.limit())?;
            let words = match &build {
                Build::Right => "the engine is right".into(),
                Build::Untestable(why) => format!("this build cannot tell: {why}"),
                Build::Faulty => "the fault shows".into(),
            };
            terminal.line(format_args!("{}: {}", safe_path(&stored.path), safe(&words)));
            verdict = verdict.max(Some(build));
        }
        Ok(match verdict.ok_or_else(|| usage("there is no finding to bisect"))? {
            Build::Untestable(_) => Exit::Untestable,
            build if (build == Build::Faulty) == (sought == Sought::Fault) => Exit::Act,
            _ => Exit::Fine,
        })
    }

    fn replay_all(&self, terminal: &mut Terminal) -> Result<Exit, Error> {
        let junit = self.junit.as_deref().map(|path| Output::new(path, "a JUnit file")).transpose()?;
        let replayer = Replayer::new(self.engines.builds());
        let mut regression = Regression { replayer, limit: self.trust.limit(), update: self.update };
        for path in self.paths.iter().filter(|path| path.is_dir() && finding_paths(&[path]).is_empty()) {
            let hint =
                if path.join("new").is_dir() { "; its folder `new` is replayed only when it is named" } else { "" };
            terminal.remark(&format!("there are no findings in {}{hint}", path.display()));
        }
        let (mut cases, mut results) = (Vec::new(), BTreeMap::<Fate, u64>::new());
        for stored in self.findings() {
            let (fate, case) = match stored.and_then(|stored| self.replay(terminal, &mut regression, &stored)) {
                Ok(done) => done,
                Err(Error::File(file)) => (Fate::Broken, self.broken(terminal, file)),
                Err(error) => return Err(error),
            };
            *results.entry(fate).or_default() += 1;
            cases.extend(junit.is_some().then_some(case));
            terminal.end_result();
        }
        if !self.json && !results.is_empty() {
            let parts = results.iter().map(|(fate, count)| format!("{count} {fate}")).collect::<Vec<_>>().join(", ");
            terminal.line(format_args!("Replayed {}: {parts}.", counted(results.values().sum(), "finding")));
        }
        if let Some(output) = junit {
            output
                .write(&junit::xml("tabfuzz replay", "findings", &cases).map_err(|error| usage(error.to_string()))?)?;
        }
        let exit = |&fate: &Fate| match fate {
            Fate::Broken => Exit::BadInput,
            _ if self.fails(fate) => Exit::Act,
            _ => Exit::Fine,
        };
        Ok(results.keys().map(exit).max().unwrap_or(Exit::Fine))
    }

    fn fails(&self, fate: Fate) -> bool {
        fate == Fate::Changed || self.deny.contains(&fate)
    }

    fn replay(
        &self,
        terminal: &mut Terminal,
        regression: &mut Regression,
        stored: &Stored,
    ) -> Result<(Fate, Case), Error> {
        let (Stored { path, finding }, start) = (stored, Instant::now());
        let (file, (fate, details)) = (path.to_string_lossy(), regression.test(stored)?);
        if self.json {
            terminal.json(
                &json!({"file": file, "id": finding.id, "class": finding.class, "result": fate, "details": details}),
            );
        } else if !details.is_empty() {
            let style = match fate {
                _ if self.fails(fate) => BAD,
                Fate::Updated | Fate::Refined => GOOD,
                _ => DIM,
            };
            terminal.line(format_args!("{}: {}", safe_path(path), terminal.paint(style, &fate.to_string())));
            details.iter().for_each(|detail| terminal.line(format_args!("  {}", safe(detail))));
        }
        let case = Case {
            name: file.into_owned(),
            group: finding.class.name(),
            time: start.elapsed(),
            problem: if self.fails(fate) {
                Some(Problem::Failure)
            } else {
                (fate == Fate::Skipped).then_some(Problem::Skipped)
            },
            message: details.join("; "),
            description: format!("{}\n\n{}", details.join("\n"), finding.program),
        };
        Ok((fate, case))
    }

    fn broken(&self, terminal: &mut Terminal, file: FileError) -> Case {
        let (name, message) = (file.path.to_string_lossy().into_owned(), file.to_string());
        if self.json {
            terminal.json(&JsonError::new(&name, &file.error));
        }
        terminal.fail(&file.into());
        Case {
            name,
            group: "broken",
            time: Duration::ZERO,
            problem: Some(Problem::Error),
            description: message.clone(),
            message,
        }
    }
}
