//! `--load` and its options.

use crate::exit::usage;
use crate::options::{Additions, count};
use clap::Args;
use std::path::Path;
use std::time::Duration;
use tabfuzz_check::CheckError;
use tabfuzz_engines::EngineSpec;
use tabfuzz_findings::{Error, Subject};
use tabfuzz_load::{Recording, Request};
use tabfuzz_program::Dialect;

const ENGINE: &str = "swipl";

#[derive(Args)]
#[command(next_help_heading = "Whole programs")]
pub struct Loading {
    /// Let swipl load and RUN the program, and judge the tabled calls that it makes. Only for code that you trust
    #[arg(long)]
    load: bool,
    /// How long the program may run
    #[arg(long, value_name = "TIME", requires = "load", value_parser = humantime::parse_duration)]
    #[arg(default_value = "15s")]
    load_time: Duration,
    /// Stop the run after this many different tabled calls
    #[arg(long, value_name = "N", requires = "load", value_parser = calls, default_value_t = 1000)]
    load_calls: u64,
}

fn calls(text: &str) -> Result<u64, String> {
    count(text).ok().filter(|&calls| calls > 0).ok_or_else(|| "expected a number of calls, at least 1".into())
}

impl Loading {
    /// Runs the program at `path`. `None` without `--load`.
    pub fn record(
        &self,
        path: &Path,
        additions: &Additions,
        dialect: Option<Dialect>,
        engines: &[EngineSpec],
    ) -> Result<Option<Recording>, Error> {
        self.validate(dialect)?;
        let request = self.request(path, additions, engines)?;
        Ok(request.as_ref().map(Recording::new).transpose().map_err(CheckError::from)?)
    }

    /// Refuses the options that cannot go with `--load`.
    pub fn validate(&self, dialect: Option<Dialect>) -> Result<(), Error> {
        match dialect.filter(|&dialect| self.load && dialect != Dialect::Swi) {
            Some(other) => Err(usage(format!("--load runs SWI-Prolog, so it cannot go with the dialect {other}"))),
            None => Ok(()),
        }
    }

    /// What to run for the file at `path`. `None` without `--load`.
    pub fn request(
        &self,
        path: &Path,
        additions: &Additions,
        engines: &[EngineSpec],
    ) -> Result<Option<Request>, Error> {
        if !self.load {
            return Ok(None);
        }
        if additions.facts.iter().map(AsRef::as_ref).chain([path]).any(|file: &Path| file == Path::new("-")) {
            return Err(usage("--load needs files, since standard input is left to the program"));
        }
        if Subject::is_finding(path) {
            return Err(usage("this is a finding, whose program stands alone and is never run; leave out --load"));
        }
        Ok(Some(Request {
            engine: engines.first().cloned().map_or_else(|| ENGINE.parse().map_err(usage), Ok)?,
            main: path.to_owned(),
            facts: additions.facts.clone(),
            queries: additions.queries.clone(),
            time: self.load_time,
            calls: self.load_calls,
        }))
    }
}
