//! The value of `--engine`.

use crate::driver::Driver;
use crate::systems::System;
use crate::{Engine, Unavailable};
use std::fmt;
use std::path::PathBuf;
use std::str::FromStr;
use tabfuzz_program::Dialect;

/// A Prolog system and its executable, written `NAME` or `NAME=PATH`.
#[derive(Clone)]
pub struct EngineSpec {
    system: &'static System,
    executable: PathBuf,
}

impl EngineSpec {
    /// `swipl`, `xsb` or `yap`.
    pub fn name(&self) -> &'static str {
        self.system.name
    }

    pub fn dialect(&self) -> Dialect {
        self.system.dialect
    }

    /// Checks that the executable is this system and has mode-directed tabling.
    pub fn start(&self) -> Result<Box<dyn Engine>, Unavailable> {
        Ok(Box::new(Driver::start(self.system, self.executable.clone())?))
    }
}

impl FromStr for EngineSpec {
    type Err = String;

    fn from_str(text: &str) -> Result<EngineSpec, String> {
        let (name, executable) = text.split_once('=').unwrap_or((text, text));
        let system = System::named(name)?;
        if executable.is_empty() {
            return Err(format!("`{name}=` needs the path of the executable"));
        }
        // A shell expands `~` only at the start of a word.
        let executable = match (executable.strip_prefix("~/"), std::env::var_os("HOME")) {
            (Some(rest), Some(home)) => PathBuf::from(home).join(rest),
            _ => PathBuf::from(executable),
        };
        Ok(EngineSpec { system, executable })
    }
}

impl fmt::Debug for EngineSpec {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "{}={}", self.name(), self.executable.display())
    }
}
