//! How many programs each finding stands for. This changes with every run, so it is kept out of the findings.

pub(crate) mod shares;

use crate::{FileError, plain};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use std::collections::{BTreeMap, BTreeSet};
use std::fs::{self, File};
use std::path::Path;
use tabfuzz_program::InputError;

pub(crate) const COUNTS_FILE: &str = "counts.json";
/// Where version 0.1.0 keeps [`Counts::merged`].
const SHARES_FILE: &str = ".merged.json";
const MAX_BYTES: usize = 128 << 20;

/// The `counts.json` of one folder, by finding id. It is one file, so that its parts change together.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Counts {
    findings: BTreeMap<String, Count>,
    /// The part of each count that each merged run brought.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    merged: BTreeMap<String, BTreeMap<String, u64>>,
    /// For a finding that a merge removed, the one that took its place.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    replaced: BTreeMap<String, String>,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
struct Count {
    count: u64,
    /// The causes, other than its own, of programs that shrank to the finding.
    #[serde(default, skip_serializing_if = "BTreeSet::is_empty")]
    causes: BTreeSet<String>,
}

impl Counts {
    /// The counts of a campaign's folder; none if it has no such file.
    pub fn load(folder: &Path) -> Result<Counts, FileError> {
        let mut counts: Counts = read_json(&folder.join(COUNTS_FILE))?;
        if counts.merged.is_empty() && !counts.is_empty() {
            counts.merged = read_json(&folder.join(SHARES_FILE))?;
        }
        Ok(counts)
    }

    /// The folder whose counts cover the finding at `FOLDER/CLASS/ID.yaml`.
    pub fn folder_of(finding: &Path) -> std::path::PathBuf {
        finding.with_file_name("..")
    }

    pub fn count(&self, id: &str) -> Option<u64> {
        self.findings.get(id).map(|entry| entry.count)
    }

    pub fn other_causes(&self, id: &str) -> impl Iterator<Item = &str> {
        self.findings.get(id).into_iter().flat_map(|entry| &entry.causes).map(String::as_str)
    }

    pub fn add(&mut self, id: &str, count: u64) {
        let entry = self.findings.entry(id.to_owned()).or_default();
        entry.count = entry.count.saturating_add(count);
    }

    pub fn add_cause(&mut self, id: &str, cause: &str) {
        self.findings.entry(id.to_owned()).or_default().causes.insert(cause.to_owned());
    }

    pub fn is_empty(&self) -> bool {
        self.findings.is_empty()
    }

    /// The finding that took the place of one that a merge removed.
    pub fn successor(&self, id: &str) -> Option<&str> {
        self.replaced.get(id).map(String::as_str)
    }

    /// Adds these to the folder's file. `is_there` says whether the folder has an id. The caller holds the lock.
    pub(crate) fn add_to(&self, folder: &Path, is_there: impl Fn(&str) -> bool) -> Result<(), FileError> {
        let mut total = Counts::load(folder)?;
        for (id, entry) in &self.findings {
            let id = total.successor(id).filter(|_| !is_there(id)).unwrap_or(id).to_owned();
            total.add(&id, entry.count);
            entry.causes.iter().for_each(|cause| total.add_cause(&id, cause));
        }
        total.save(folder)
    }

    /// The caller holds the folder's lock.
    pub(crate) fn save(&self, folder: &Path) -> Result<(), FileError> {
        if *self == Counts::default() {
            return Ok(());
        }
        let path = folder.join(COUNTS_FILE);
        let json = serde_json::to_string_pretty(self).map_err(|it| FileError::io(&path, "write it", &it.into()))?;
        plain::replace(&path, (json + "\n").as_bytes())?;
        // If it cannot be removed, it is ignored.
        _ = fs::remove_file(folder.join(SHARES_FILE));
        Ok(())
    }
}

fn read_json<T: DeserializeOwned + Default>(path: &Path) -> Result<T, FileError> {
    let cause = match plain::open(path, File::options().read(true)).and_then(|it| plain::read_up_to(it, MAX_BYTES)) {
        Ok(bytes) if bytes.len() > MAX_BYTES => "larger than 128 MiB, which is the limit for counts".to_owned(),
        Ok(bytes) => match serde_json::from_slice(&bytes) {
            Ok(value) => return Ok(value),
            Err(error) => error.to_string(),
        },
        Err(error) if plain::is_absent(&error) => return Ok(T::default()),
        Err(error) => return Err(FileError::io(path, "read it", &error)),
    };
    Err(FileError::new(path, InputError::new(format!("{cause}; delete the file to start counting again"))))
}
