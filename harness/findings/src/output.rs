//! Files that an option names for a command's output. A slip such as `--junit DIR/*.yaml` must not cost a finding.

use crate::counts::COUNTS_FILE;
use crate::finding::short_hash;
use crate::lock::{LOCK_FILE, real};
use crate::{FileError, MAX_FINDING_BYTES, plain};
use std::fs::{self, File};
use std::io::Write;
use std::path::{Path, PathBuf};
use tabfuzz_program::{InputError, decode, read_program};

const FINDING_EXTENSIONS: [&str; 2] = ["yaml", "yml"];
const PROGRAM_EXTENSIONS: [&str; 6] = ["pl", "p", "pro", "prolog", "yap", "plt"];
const CHECKSUM: &str = "% Checksum ";

pub fn has_finding_name(path: &Path) -> bool {
    has_extension(path, &FINDING_EXTENSIONS)
}

fn has_extension(path: &Path, extensions: &[&str]) -> bool {
    path.extension().is_some_and(|own| extensions.iter().any(|other| own.eq_ignore_ascii_case(other)))
}

/// A place that holds no finding and no program, and is not named like one.
pub struct Output(PathBuf);

impl Output {
    /// `what` is what will be written, as in "a page".
    pub fn new(path: &Path, what: &str) -> Result<Output, FileError> {
        let is_taken = |path: &Path| {
            has_finding_name(path)
                || has_extension(path, &PROGRAM_EXTENSIONS)
                || [COUNTS_FILE, LOCK_FILE].iter().any(|name| path.ends_with(name))
        };
        let refusal = match () {
            _ if is_taken(path) || (path.is_file() && is_taken(&real(path))) => {
                format!("that is not the name of {what}")
            }
            _ if holds_work(path) => format!("it holds a finding or a program, which {what} must not replace"),
            _ => return Ok(Output(path.to_owned())),
        };
        Err(FileError::new(path, InputError::new(refusal)))
    }

    /// The file has either its old content or all of the new, whatever happens meanwhile.
    pub fn write(&self, content: &[u8]) -> Result<(), FileError> {
        let write = || {
            let (path, old) = (real(&self.0), fs::metadata(&self.0).ok());
            // A device or a pipe, such as /dev/stdout, must be written to and not replaced.
            if old.as_ref().is_some_and(|old| !old.is_file()) {
                return fs::write(&self.0, content);
            }
            path.parent().map_or(Ok(()), fs::create_dir_all)?;
            let staged = plain::stage_as(tempfile::Builder::new().prefix(".").suffix(".part"), &path, content)?;
            old.map_or(Ok(()), |old| staged.as_file().set_permissions(old.permissions()))?;
            staged.persist(path).map(drop).map_err(|error| error.error)
        };
        write().map_err(|error| FileError::io(&self.0, "write it", &error))
    }
}

/// A broken finding or program is someone's work too, so its look is enough.
fn holds_work(path: &Path) -> bool {
    let bytes = path.is_file().then(|| File::open(path).and_then(|file| plain::read_up_to(file, MAX_FINDING_BYTES)));
    let Some(Ok(bytes)) = bytes else { return false };
    let text = String::from_utf8_lossy(&bytes).replace('\0', "");
    let has_field = |name: &str| text.contains(&format!("{name}:")) || text.contains(&format!("\"{name}\""));
    let is_prolog = || {
        let program = decode("", &bytes).and_then(|source| read_program(vec![source], &[]));
        text.lines().any(|line| line.starts_with(":-")) || program.is_ok_and(|program| !program.clauses.is_empty())
    };
    !text.starts_with('<') && ((has_field("class") && has_field("program")) || is_prolog())
}

/// Writes a generated program. It replaces only another such, which its last line shows to be unedited.
pub fn write_generated(path: &Path, program: &str) -> Result<(), FileError> {
    let is_unedited =
        |text: &str| text.rsplit_once(CHECKSUM).is_some_and(|(program, sum)| sum.trim_end() == short_hash(program));
    let failed = |error| FileError::io(path, "write it", &error);
    match plain::open(path, File::options().read(true)).and_then(|file| plain::read_up_to(file, MAX_FINDING_BYTES)) {
        Ok(old) if old.is_empty() || old == program.as_bytes() || str::from_utf8(&old).is_ok_and(is_unedited) => {}
        Ok(_) => {
            let refusal = "it holds a program that was written or edited by hand; move it, or choose another folder";
            return Err(FileError::new(path, InputError::new(refusal)));
        }
        Err(error) if plain::is_absent(&error) => {}
        Err(error) => return Err(failed(error)),
    }
    let mut file = plain::open(path, File::options().write(true).create(true).truncate(true)).map_err(failed)?;
    file.write_all(format!("{program}{CHECKSUM}{}\n", short_hash(program)).as_bytes()).map_err(failed)
}
