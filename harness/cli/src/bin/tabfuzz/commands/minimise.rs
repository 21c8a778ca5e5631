use crate::diagnostic::JsonError;
use crate::exit::Exit;
use crate::listing::Trust;
use crate::loading::Loading;
use crate::options::{Additions, Comparison, NEW_FINDINGS, one_of};
use crate::terminal::{Terminal, class_style, counted, safe, safe_path};
use clap::Args;
use serde_json::json;
use std::path::PathBuf;
use tabfuzz_campaign::{FileKind, Intake, Keep, Shrunk};
use tabfuzz_check::{Class, Examiner};
use tabfuzz_findings::{Error, FileError, Store};

/// Shrink a program, a finding or a libFuzzer artifact to a finding
#[derive(Args)]
#[command(after_help = "\
Examples:
  tabfuzz minimise routes.pl --dialect swi --query 'route(home,To,Km)'
  tabfuzz minimise fuzz/artifacts/differential/crash-5ba93c9d
  tabfuzz minimise example.pl --as-is --out findings

The shrunk program is printed with your own names. The finding has canonical ones.")]
pub struct Minimise {
    /// What to shrink; `-` is standard input
    file: PathBuf,
    /// The folder for the finding
    #[arg(long, value_name = "DIR", default_value = NEW_FINDINGS)]
    out: PathBuf,
    /// What kind of file it is [default: told from its name and content]
    #[arg(long, value_name = "KIND", value_parser = one_of(KINDS.map(|(name, kind)| (name.into(), kind))))]
    from: Option<FileKind>,
    /// Store the program without shrinking or renaming it, even if it is sound
    #[arg(long, conflicts_with = "keep_names")]
    as_is: bool,
    /// Keep the program's own names in the finding too
    #[arg(long)]
    keep_names: bool,
    #[command(flatten)]
    trust: Trust,
    #[command(flatten)]
    additions: Additions,
    /// Print the result as JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    loading: Loading,
    #[command(flatten)]
    comparison: Comparison,
}

const KINDS: [(&str, FileKind); 3] =
    [("program", FileKind::Program), ("finding", FileKind::Finding), ("artifact", FileKind::Artifact)];

impl Minimise {
    pub fn run(self, terminal: &mut Terminal) -> Result<Exit, Error> {
        match self.minimise(terminal) {
            Err(Error::Input(error)) => {
                if self.json {
                    terminal.json(&JsonError::new(&self.file.to_string_lossy(), &error));
                }
                Err(FileError::new(&self.file, error).into())
            }
            result => result.map(|()| Exit::Fine),
        }
    }

    fn minimise(&self, terminal: &mut Terminal) -> Result<(), Error> {
        let loader = self.additions.loader(std::slice::from_ref(&self.file))?;
        let (engines, file) = (self.comparison.engines.sources()?, self.file.to_string_lossy());
        let Intake { source, options, origin, is_guessed_artifact } =
            Intake::read(&self.file, self.from, &engines, self.trust.limit())?;
        if is_guessed_artifact {
            terminal.remark(&format!("{file} is not text, so it is read as a libFuzzer artifact"));
        }
        let named = &self.comparison.engines.specs;
        let (program, options, engines) =
            match self.loading.record(&self.file, &self.additions, self.comparison.dialect()?, named)? {
                Some(mut recording) => {
                    let judgement = recording.examine(self.comparison.over(recording.options())?, Examiner::judge)?;
                    recording.gaps().for_each(|gap| terminal.remark(&gap));
                    // Only a real engine can answer the smaller programs.
                    let engines = if engines.is_empty() && judgement.class == Class::EngineBug {
                        vec![recording.real_engine()]
                    } else {
                        engines
                    };
                    (recording.program.clone(), recording.options(), engines)
                }
                None => (loader.complete(source)?, options, engines),
            };
        let mut examiner = Examiner::new(self.comparison.over(options)?, &engines)?;
        let keep = match (self.as_is, self.keep_names) {
            (true, _) => Keep::All,
            (false, true) => Keep::Names,
            (false, false) => Keep::Least,
        };
        let Some(Shrunk { finding, with_own_names }) = keep.finding(&mut examiner, &program, origin)? else {
            if self.json {
                terminal.json(&json!({"file": file, "class": Class::Sound, "path": null, "written": false}));
            } else {
                terminal.line(format_args!(
                    "{} is sound, so there is nothing to shrink; --as-is would store it.",
                    safe(&file)
                ));
            }
            return Ok(());
        };
        let added = Store::open(&self.out)?.add_distinct(&finding)?;
        let (before, after) = (program.clauses.len(), with_own_names.clauses.len());
        if self.json {
            terminal.json(&json!({
                "file": file, "id": finding.id, "class": finding.class, "disagree": finding.disagree,
                "cause": finding.cause, "path": added.entry.path.to_string_lossy(), "written": added.written,
                "clauses": {"before": before, "after": after},
                "program": finding.program, "with_own_names": with_own_names.to_text(),
            }));
            return Ok(());
        }
        let class = terminal.paint(class_style(finding.class), finding.class.name());
        if self.as_is {
            terminal.line(format_args!("{}: {class}", safe(&file)));
        } else {
            terminal.line(format_args!(
                "{}: {class}, shrunk from {} to {after}\n",
                safe(&file),
                counted(before as u64, "clause")
            ));
            terminal.block("    ", &with_own_names.to_text());
            terminal.line("");
        }
        let verb = if added.written { "Wrote" } else { "It is already in" };
        terminal.line(format_args!("{verb} {}", safe_path(&added.entry.path)));
        Ok(())
    }
}
