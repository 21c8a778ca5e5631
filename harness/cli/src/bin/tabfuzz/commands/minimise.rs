use crate::diagnostic::JsonError;
use crate::exit::{Exit, usage};
use crate::options::{Additions, Comparison, NEW_FINDINGS};
use crate::terminal::{Terminal, class_style, counted, safe, safe_path};
use clap::{Args, ValueEnum};
use serde_json::json;
use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use tabfuzz_campaign::{Shrinker, Shrunk, fuzz_case};
use tabfuzz_check::{Class, Examiner, Options};
use tabfuzz_findings::{Error, FileError, Finding, MAX_FINDING_BYTES, Origin, Store};
use tabfuzz_program::{InputError, MAX_PROGRAM_BYTES, Program, Source, decode};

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
    #[arg(long, value_name = "KIND")]
    from: Option<Kind>,
    /// Store the program without shrinking or renaming it, even if it is sound
    #[arg(long, conflicts_with = "keep_names")]
    as_is: bool,
    /// Keep the program's own names in the finding too
    #[arg(long)]
    keep_names: bool,
    #[command(flatten)]
    additions: Additions,
    /// Print the result as JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    comparison: Comparison,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Kind {
    Program,
    Finding,
    Artifact,
}

/// What to shrink, with the options and the history that came with it.
struct Input {
    program: Program,
    options: Options,
    origin: Origin,
}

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
        let Input { program, options, origin } = self.read(terminal)?;
        let mut examiner = Examiner::new(self.comparison.over(options)?, &self.comparison.engines.sources()?)?;
        let (judgement, file) = (examiner.judge(&program)?, self.file.to_string_lossy());
        let Shrunk { mut finding, with_own_names } = if self.as_is {
            Shrunk {
                finding: Shrinker(&mut examiner).record(&program, origin.clone())?,
                with_own_names: program.clone(),
            }
        } else if judgement.class == Class::Sound {
            if self.json {
                terminal.json(&json!({"file": file, "class": Class::Sound, "path": null, "written": false}));
            } else {
                terminal.line(format_args!(
                    "{} is sound, so there is nothing to shrink; --as-is would store it.",
                    safe(&file)
                ));
            }
            return Ok(());
        } else {
            let shrunk = Shrinker(&mut examiner).minimise(&program, &judgement, origin.clone(), &|| false)?;
            shrunk.ok_or_else(|| usage(format!("it was {} once, but not when it was run again", judgement.class)))?
        };
        finding.origin.clauses = origin.clauses.or(Some(program.clauses.len()));
        if self.keep_names {
            finding = Finding { id: finding.id, ..Shrinker(&mut examiner).record(&with_own_names, finding.origin)? };
        }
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

    fn read(&self, terminal: &mut Terminal) -> Result<Input, Error> {
        let loader = self.additions.loader(std::slice::from_ref(&self.file))?;
        let by_name = self.from.or(kind_by_name(&self.file));
        let limit = if by_name == Some(Kind::Finding) { MAX_FINDING_BYTES } else { MAX_PROGRAM_BYTES };
        let bytes =
            read_bytes(&self.file, limit).map_err(|error| InputError::new(format!("cannot read it: {error}")))?;
        let is_stdin = self.file == Path::new("-");
        let name = if is_stdin { "<stdin>".into() } else { self.file.to_string_lossy() };
        let file = self.file.file_name().filter(|_| !is_stdin).map(|name| name.to_string_lossy().into_owned());
        let origin = Origin { file, ..Origin::default() };
        let (source, options, origin) = match by_name.unwrap_or_else(|| kind_by_content(&bytes)) {
            Kind::Program => (decode(&name, &bytes)?, Options::default(), origin),
            Kind::Artifact => {
                if by_name.is_none() {
                    terminal.remark(&format!("{name} is not text, so it is read as a libFuzzer artifact"));
                }
                let (program, options) = fuzz_case(&bytes);
                (Source::new(format!("{name} (program)"), program.to_text()), options, origin)
            }
            Kind::Finding => {
                let finding = Finding::from_bytes(&name, &bytes)?;
                let given = self.comparison.engines.sources()?;
                if let Some(engine) =
                    finding.engine_names().iter().find(|&&name| given.iter().all(|one| one.name() != name))
                {
                    return Err(usage(format!("the finding needs its engine: add --engine {engine}")));
                }
                (Source::new(format!("{name} (program)"), finding.program.as_str()), finding.options(), finding.origin)
            }
        };
        Ok(Input { program: loader.complete(source)?, options, origin })
    }
}

/// Reads one byte more than `limit`, which is enough to refuse the file.
fn read_bytes(path: &Path, limit: usize) -> io::Result<Vec<u8>> {
    let input: Box<dyn Read> = if path == Path::new("-") { Box::new(io::stdin()) } else { Box::new(File::open(path)?) };
    let mut bytes = Vec::new();
    input.take(limit as u64 + 1).read_to_end(&mut bytes)?;
    Ok(bytes)
}

fn kind_by_name(path: &Path) -> Option<Kind> {
    const ARTIFACTS: [&str; 6] = ["crash-", "timeout-", "oom-", "leak-", "slow-unit-", "minimized-from-"];
    let name = path.file_name()?.to_string_lossy().to_lowercase();
    // libFuzzer names the files of a corpus by their SHA-1.
    let is_hash = name.len() == 40 && name.bytes().all(|byte| byte.is_ascii_hexdigit());
    match name.rsplit_once('.').map(|(_, extension)| extension) {
        Some("yaml" | "yml") => Some(Kind::Finding),
        Some("pl" | "p" | "pro" | "prolog" | "yap") => Some(Kind::Program),
        _ if !is_hash && !ARTIFACTS.iter().any(|prefix| name.starts_with(prefix)) => None,
        // cargo-fuzz keeps each target's files in a folder of its name, and two targets take text.
        _ => Some(match path.parent().and_then(Path::file_name).and_then(|folder| folder.to_str()) {
            Some("reader") => Kind::Program,
            Some("finding") => Kind::Finding,
            _ => Kind::Artifact,
        }),
    }
}

fn kind_by_content(bytes: &[u8]) -> Kind {
    let has_line = |start: &[u8]| bytes.split(|&byte| byte == b'\n').any(|line| line.starts_with(start));
    let is_utf16 = matches!(bytes, [0xFF, 0xFE, ..] | [0xFE, 0xFF, ..]);
    if has_line(b"program:") && has_line(b"class:") {
        Kind::Finding
    } else if is_utf16 || bytes.iter().all(|&byte| byte >= b' ' || byte.is_ascii_whitespace()) {
        Kind::Program
    } else {
        Kind::Artifact
    }
}
