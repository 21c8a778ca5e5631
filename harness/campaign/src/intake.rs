//! From a file that a person brings, a program, a finding or a fuzzer's artifact, to a finding.

use crate::{Shrinker, Shrunk, fuzz_case};
use std::io::{self, Read};
use std::path::Path;
use tabfuzz_check::{Class, Examiner, Options};
use tabfuzz_engines::EngineSource;
use tabfuzz_findings::{BudgetLimit, Error, Finding, Origin, open_named};
use tabfuzz_program::{InputError, MAX_PROGRAM_BYTES, Program, Source, decode, read_program};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FileKind {
    Program,
    Finding,
    Artifact,
}

/// A program's text, with the options and the history that came with it.
pub struct Intake {
    pub source: Source,
    pub options: Options,
    pub origin: Origin,
    /// Nothing but its content says that it is an artifact.
    pub is_guessed_artifact: bool,
}

/// How much of a program its finding keeps.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Keep {
    /// What the verdict needs, under canonical names.
    Least,
    /// The same, under the program's own names.
    Names,
    /// The whole program, even if it is sound.
    All,
}

impl Intake {
    /// `-` is standard input. Without a `kind`, the name and the content tell it.
    pub fn read(
        path: &Path,
        kind: Option<FileKind>,
        engines: &[EngineSource],
        budget_limit: BudgetLimit,
    ) -> Result<Intake, Error> {
        let bytes = read_bytes(path).map_err(|error| InputError::new(format!("cannot read it: {error}")))?;
        let by_name = kind.or_else(|| kind_by_name(path, &bytes));
        let is_stdin = path == Path::new("-");
        let name = if is_stdin { "<stdin>".into() } else { path.to_string_lossy() };
        let file = path.file_name().filter(|_| !is_stdin).map(|name| name.to_string_lossy().into_owned());
        let origin = Origin { file, ..Origin::default() };
        let kind = by_name.unwrap_or_else(|| kind_by_content(&bytes));
        let (source, options, origin) = match kind {
            FileKind::Program => (decode(&name, &bytes)?, Options::default(), origin),
            FileKind::Artifact => {
                let (program, options) = fuzz_case(&bytes);
                (Source::new(format!("{name} (program)"), program.to_text()), options, origin)
            }
            FileKind::Finding => {
                let finding = Finding::from_bytes(&name, &bytes)?;
                let is_missing = |name: &&str| engines.iter().all(|given| given.name() != *name);
                if let Some(engine) = finding.engine_names().into_iter().find(is_missing) {
                    return Err(InputError::new(format!("the finding needs its engine: add --engine {engine}")).into());
                }
                let options = budget_limit.admit(&name, &finding)?.options();
                (Source::new(format!("{name} (program)"), finding.program.as_str()), options, finding.origin)
            }
        };
        Ok(Intake { source, options, origin, is_guessed_artifact: by_name.is_none() && kind == FileKind::Artifact })
    }
}

impl Keep {
    /// The finding for `program`. `None` if it is sound, and so has nothing to shrink to.
    pub fn finding(self, examiner: &mut Examiner, program: &Program, origin: Origin) -> Result<Option<Shrunk>, Error> {
        let clauses = origin.clauses.or(Some(program.clauses.len()));
        let judgement = examiner.judge(program)?;
        let Shrunk { mut finding, with_own_names } = if self == Keep::All {
            Shrunk { finding: Shrinker(examiner).record(program, origin)?, with_own_names: program.clone() }
        } else if judgement.class == Class::Sound {
            return Ok(None);
        } else {
            let once = || InputError::new(format!("it was {} once, but not when it was run again", judgement.class));
            Shrinker(examiner).minimise(program, &judgement, origin, &|| false)?.ok_or_else(once)?
        };
        finding.origin.clauses = clauses;
        if self == Keep::Names {
            finding = Finding { id: finding.id, ..Shrinker(examiner).record(&with_own_names, finding.origin)? };
        }
        Ok(Some(Shrunk { finding, with_own_names }))
    }
}

/// Reads one byte more than a program may have, which is enough to refuse the file.
fn read_bytes(path: &Path) -> io::Result<Vec<u8>> {
    let input: Box<dyn Read> = if path == Path::new("-") { Box::new(io::stdin()) } else { Box::new(open_named(path)?) };
    let mut bytes = Vec::new();
    input.take(MAX_PROGRAM_BYTES as u64 + 1).read_to_end(&mut bytes)?;
    Ok(bytes)
}

fn kind_by_name(path: &Path, bytes: &[u8]) -> Option<FileKind> {
    const ARTIFACTS: [&str; 6] = ["crash-", "timeout-", "oom-", "leak-", "slow-unit-", "minimized-from-"];
    let name = path.file_name()?.to_string_lossy().to_lowercase();
    // libFuzzer names the files of a corpus by their SHA-1.
    let is_hash = name.len() == 40 && name.bytes().all(|byte| byte.is_ascii_hexdigit());
    match name.rsplit_once('.').map(|(_, extension)| extension) {
        Some("yaml" | "yml") => Some(FileKind::Finding),
        Some("pl" | "p" | "pro" | "prolog" | "yap") => Some(FileKind::Program),
        _ if !is_hash && !ARTIFACTS.iter().any(|prefix| name.starts_with(prefix)) => None,
        _ => target_kind(path).or_else(|| Some(FileKind::Artifact).filter(|_| !is_text_target_input(bytes))),
    }
}

/// cargo-fuzz keeps a target's files in a folder of its name, and ClusterFuzzLite in `crashes-TARGET/SANITIZER`.
fn target_kind(artifact: &Path) -> Option<FileKind> {
    let real = artifact.canonicalize().unwrap_or_else(|_| artifact.to_owned());
    real.ancestors().skip(1).take(2).find_map(|folder| match folder.file_name()?.to_str()?.rsplit('-').next()? {
        "reader" => Some(FileKind::Program),
        "finding" => Some(FileKind::Finding),
        "differential" | "minimiser" => Some(FileKind::Artifact),
        _ => None,
    })
}

/// A generator's choices are hardly ever a finding, or a program with a table.
fn is_text_target_input(bytes: &[u8]) -> bool {
    let program = decode("", bytes).and_then(|source| read_program(vec![source], &[]));
    Finding::from_bytes("", bytes).is_ok() || program.is_ok_and(|program| !program.tables.is_empty())
}

fn kind_by_content(bytes: &[u8]) -> FileKind {
    let has_line = |start: &[u8]| bytes.split(|&byte| byte == b'\n').any(|line| line.starts_with(start));
    let is_utf16 = matches!(bytes, [0xFF, 0xFE, ..] | [0xFE, 0xFF, ..]);
    if has_line(b"program:") && has_line(b"class:") {
        FileKind::Finding
    } else if is_utf16 || bytes.iter().all(|&byte| byte >= b' ' || byte.is_ascii_whitespace()) {
        FileKind::Program
    } else {
        FileKind::Artifact
    }
}
