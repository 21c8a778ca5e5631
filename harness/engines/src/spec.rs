//! The value of `--engine`.

use crate::description::Description;
use crate::driver::Driver;
use crate::translate::translate;
use crate::{Engine, Unavailable, slice_script, with_goals};
use std::fmt;
use std::path::{Path, PathBuf};
use std::str::FromStr;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use tabfuzz_program::{Dialect, Program};

/// A Prolog system and its executable, written `NAME` or `NAME=PATH`. The path of a description may stand for `NAME`.
#[derive(Clone)]
pub struct EngineSpec {
    description: Arc<Description>,
    executable: PathBuf,
}

impl EngineSpec {
    /// The engines whose descriptions come with tabfuzz.
    pub fn shipped() -> impl Iterator<Item = EngineSpec> {
        let spec =
            |it: &Arc<Description>| EngineSpec { description: Arc::clone(it), executable: it.executable().into() };
        Description::shipped().iter().map(spec)
    }

    pub fn name(&self) -> &str {
        &self.description.name
    }

    pub fn dialect(&self) -> Dialect {
        self.description.dialect
    }

    pub fn executable(&self) -> &Path {
        &self.executable
    }

    pub(crate) fn description(&self) -> &Description {
        &self.description
    }

    /// Checks that the executable is this system and has tabling.
    pub fn start(&self) -> Result<Box<dyn Engine>, Unavailable> {
        self.start_unless(Arc::default())
    }

    /// Gives up once the flag is set.
    pub(crate) fn start_unless(&self, cancelled: Arc<AtomicBool>) -> Result<Box<dyn Engine>, Unavailable> {
        Ok(Box::new(Driver::start(Arc::clone(&self.description), self.executable.clone(), cancelled)?))
    }

    /// Why the engine's manual excludes the program, if it does.
    pub fn exclusion(&self, program: &Program) -> Option<String> {
        self.description.exclusion(program).map(str::to_owned)
    }

    /// Whether the program can be put to the engine, and its manual does not exclude it.
    pub fn admits(&self, program: &Program) -> bool {
        let sent = slice_script(&with_goals(program.clone()));
        self.description.exclusion(&sent).is_none() && translate(&self.description, &sent, "").is_ok()
    }
}

impl FromStr for EngineSpec {
    type Err = String;

    fn from_str(text: &str) -> Result<EngineSpec, String> {
        let (name, executable) = text.split_once('=').map_or((text, None), |(name, path)| (name, Some(path)));
        let description = Description::named(name)?;
        let executable = executable.unwrap_or(description.executable());
        if executable.is_empty() {
            return Err(format!("`{name}=` needs the path of the executable"));
        }
        // A shell expands `~` only at the start of a word.
        let executable = match (executable.strip_prefix("~/"), std::env::var_os("HOME")) {
            (Some(rest), Some(home)) => PathBuf::from(home).join(rest),
            _ => PathBuf::from(executable),
        };
        Ok(EngineSpec { description, executable })
    }
}

impl fmt::Debug for EngineSpec {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "{}={}", self.name(), self.executable.display())
    }
}
