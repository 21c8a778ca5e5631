use crate::diagnostic::JsonError;
use crate::exit::{Exit, usage};
use crate::listing::{Places, Trust};
use crate::loading::Loading;
use crate::options::{Additions, Comparison};
use crate::report_text::explained;
use crate::terminal::{BOLD, Terminal};
use clap::Args;
use serde::Serialize;
use std::path::{Path, PathBuf};
use tabfuzz_check::Examiner;
use tabfuzz_findings::{BugReport, Error, Explained, FileError, Finding, Mark, Origin, Subject, Ticket};
use tabfuzz_load::Recording;

/// Explain one finding
#[derive(Args)]
#[command(after_help = "\
Examples:
  tabfuzz show 3f9a                    The finding in findings/ whose id starts so
  tabfuzz show 3f9a --in nightly
  tabfuzz show routes.pl --dialect swi
  tabfuzz show 3f9a --prolog > bug.pl  A file for a bug report

A real engine's answers are the recorded ones, unless --engine names it.")]
pub struct Show {
    /// A finding's file, the start of its id, or a Prolog file; `-` is standard input
    finding: PathBuf,
    #[command(flatten)]
    places: Places,
    /// Print a stand-alone file that runs the program on a real engine and compares the answers
    #[arg(long, conflicts_with = "json")]
    prolog: bool,
    /// Print the same as a unit test for SWI-Prolog's plunit; several of them load together
    #[arg(long, conflicts_with_all = ["json", "prolog"])]
    plunit: bool,
    /// Print only an engine-bug's report, in Markdown: versions, expected, got and the stand-alone file
    #[arg(long, conflicts_with_all = ["json", "prolog", "plunit"])]
    bug_report: bool,
    /// Print the explanation as JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    trust: Trust,
    #[command(flatten)]
    additions: Additions,
    #[command(flatten)]
    loading: Loading,
    #[command(flatten)]
    comparison: Comparison,
}

#[derive(Serialize)]
struct Line<'a> {
    file: &'a str,
    #[serde(flatten)]
    about: Option<About<'a>>,
    program: &'a str,
    #[serde(flatten)]
    explained: &'a Explained,
    #[serde(skip_serializing_if = "Option::is_none")]
    bug_report: Option<Ticket>,
}

#[derive(Serialize)]
struct About<'a> {
    id: &'a str,
    status: Mark,
    note: Option<&'a str>,
    origin: &'a Origin,
}

impl Show {
    pub fn run(self, terminal: &mut Terminal) -> Result<Exit, Error> {
        let found = self.places.lookup().resolve(&self.finding).map(|mut copies| copies.swap_remove(0));
        let path = found.as_ref().unwrap_or(&self.finding).clone();
        let shown = found.and_then(|path| self.show(terminal, &path).map_err(|error| error.in_file(&path)));
        if let (true, Err(Error::Input(error) | Error::File(FileError { error, .. }))) = (self.json, &shown) {
            terminal.json(&JsonError::new(&path.to_string_lossy(), error));
        }
        shown
    }

    fn show(&self, terminal: &mut Terminal, path: &Path) -> Result<Exit, Error> {
        let loader = self.additions.loader(&[path.to_owned()])?;
        let (name, mut subject) = (path.to_string_lossy(), Subject::read(path)?);
        let Comparison { engines: named, .. } = &self.comparison;
        let mut recording = self.loading.record(path, &self.additions, self.comparison.dialect()?, &named.specs)?;
        let options = self.comparison.over(recording.as_ref().map_or(subject.options(), Recording::options))?;
        let (program, engines) = match &mut recording {
            Some(recording) => {
                // A refusal comes again when the script is explained, and is shown there.
                _ = recording.examine(options, Examiner::judge);
                subject.source.text = recording.program.to_text().into();
                (Ok(recording.program.clone()), vec![recording.engine()])
            }
            None => (loader.complete(subject.source.clone()), named.sources()?),
        };
        if self.prolog || self.plunit {
            let options = subject.within(self.trust.limit(), options)?;
            let write = if self.plunit { BugReport::plunit } else { BugReport::new };
            let BugReport { engine, text, class, .. } =
                write(named.sources()?.first(), &program?, options, subject.finding.as_ref())?;
            if let Some(finding) = subject.finding.filter(|it| !it.class.is_fault() && it.class != class) {
                terminal
                    .remark(&format!("the finding is {}, but in the dialect of {engine} it is {class}", finding.class));
            }
            terminal.prolog(&text);
            return Ok(Exit::Fine);
        }
        let (mut explained, error) = subject.explain(program, options, &engines, self.trust.limit())?;
        recording.inspect(|recording| recording.complete(&mut explained.report));
        let Subject { source, finding, .. } = subject;
        let ticket = finding.as_ref().and_then(|it| Ticket::new(&name, it, &explained.report, self.trust.limit()));
        if self.bug_report {
            let ticket = ticket.ok_or_else(|| usage("only an engine-bug, as it was recorded, has a bug report"))?;
            terminal.line(ticket.markdown.trim_end());
        } else if self.json {
            let about = finding.as_ref().map(|Finding { id, status, note, origin, .. }| About {
                id,
                status: *status,
                note: note.as_deref(),
                origin,
            });
            terminal.json(&Line {
                file: &name,
                about,
                program: &source.text,
                explained: &explained,
                bug_report: ticket,
            });
        } else {
            explained::print(terminal, &name, &source.text, finding.as_ref(), &explained);
            if let Some(Ticket { markdown, .. }) = ticket {
                let heading = terminal.paint(BOLD, "Bug report (--bug-report prints it alone)");
                terminal.line(format_args!("\n{heading}\n{}", markdown.trim_end()));
            }
        }
        Ok(error.map_or(Exit::Fine, |error| terminal.fail(&error.in_file(path))))
    }
}
