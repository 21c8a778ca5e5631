//! Which runs a merged count is made of, so that no run is counted twice.
//!
//! A run's share is named by the finding that the run wrote and where that came from, not by a folder. So a copy of a
//! folder adds nothing, a folder that has grown adds the difference, and a new run in an old place adds all of itself.

use super::{Counts, FILE_NAME};
use crate::{FileError, Finding, Origin, write_whole};
use serde::Serialize;
use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::io::ErrorKind;
use std::path::Path;
use tabfuzz_program::InputError;

const SHARES_FILE: &str = ".merged.json";

/// What is counted under one finding.
#[derive(Default)]
pub struct Shares {
    by_run: BTreeMap<String, u64>,
    causes: BTreeSet<String>,
}

impl Shares {
    pub fn absorb(&mut self, other: Shares) {
        for (run, count) in other.by_run {
            let own = self.by_run.entry(run).or_default();
            *own = count.max(*own);
        }
        self.causes.extend(other.causes);
    }

    fn total(&self) -> u64 {
        self.by_run.values().fold(0, |total, &count| total.saturating_add(count))
    }
}

/// A folder's counts, and what earlier merges made them of.
#[derive(Default)]
pub struct Account {
    counts: Counts,
    merged: BTreeMap<String, BTreeMap<String, u64>>,
}

impl Account {
    pub fn load(folder: &Path) -> Result<Account, FileError> {
        let path = folder.join(SHARES_FILE);
        let merged = match fs::read(&path) {
            Ok(bytes) => serde_json::from_slice(&bytes).map_err(|error| {
                FileError::new(&path, InputError::new(format!("{error}; delete the file to forget earlier merges")))
            })?,
            Err(error) if matches!(error.kind(), ErrorKind::NotFound | ErrorKind::NotADirectory) => BTreeMap::new(),
            Err(error) => return Err(FileError::io(&path, "read it", &error)),
        };
        Ok(Account { counts: Counts::load(folder)?, merged })
    }

    pub fn shares(&self, finding: &Finding) -> Shares {
        let Some(entry) = self.counts.findings.get(&finding.id) else { return Shares::default() };
        let by_run = self.merged.get(&finding.id).cloned().unwrap_or_default();
        let mut shares = Shares { by_run, causes: entry.causes.clone() };
        shares.causes.insert(finding.cause.clone());
        let unmerged = entry.count.saturating_sub(shares.total());
        if unmerged > 0 {
            let own = shares.by_run.entry(run_name(finding)).or_default();
            *own = own.saturating_add(unmerged);
        }
        shares
    }

    pub fn forget(&mut self, id: &str) {
        self.counts.findings.remove(id);
        self.merged.remove(id);
    }

    pub fn set(&mut self, finding: &Finding, mut shares: Shares) {
        if shares.total() > 0 {
            shares.causes.remove(&finding.cause);
            let entry = self.counts.findings.entry(finding.id.clone()).or_default();
            (entry.count, entry.causes) = (shares.total(), shares.causes);
            self.merged.insert(finding.id.clone(), shares.by_run);
        }
    }

    /// The shares go first: if the counts are then not written, the same merge puts them right.
    pub fn save(&self, folder: &Path) -> Result<(), FileError> {
        if self.counts.is_empty() {
            return Ok(());
        }
        save_json(&folder.join(SHARES_FILE), &self.merged)?;
        save_json(&folder.join(FILE_NAME), &self.counts)
    }
}

fn run_name(finding: &Finding) -> String {
    let origin = Origin { clauses: None, version: None, ..finding.origin.clone() };
    format!("{} {}", finding.id, serde_json::json!(origin)).replace('"', "")
}

fn save_json(path: &Path, value: &impl Serialize) -> Result<(), FileError> {
    let json = serde_json::to_string_pretty(value).map_err(|error| FileError::io(path, "write it", &error.into()))?;
    write_whole(path, (json + "\n").as_bytes())
}
