//! How many programs each finding stands for. This changes with every run, so it is kept out of the findings.

pub(crate) mod shares;

use crate::{FileError, write_whole};
use serde::{Deserialize, Serialize};
use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::io::ErrorKind;
use std::path::Path;
use tabfuzz_program::InputError;

const FILE_NAME: &str = "counts.json";

/// The `counts.json` of one folder, by finding id.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Counts {
    findings: BTreeMap<String, Count>,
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
        let path = folder.join(FILE_NAME);
        match fs::read(&path) {
            Ok(bytes) => serde_json::from_slice(&bytes).map_err(|error| {
                FileError::new(&path, InputError::new(format!("{error}; delete the file to start counting again")))
            }),
            Err(error) if matches!(error.kind(), ErrorKind::NotFound | ErrorKind::NotADirectory) => {
                Ok(Counts::default())
            }
            Err(error) => Err(FileError::io(&path, "read it", &error)),
        }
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

    /// Adds these to the folder's file. The caller holds the folder's lock.
    pub(crate) fn add_to(&self, folder: &Path) -> Result<(), FileError> {
        let mut total = Counts::load(folder)?;
        for (id, entry) in &self.findings {
            total.add(id, entry.count);
            entry.causes.iter().for_each(|cause| total.add_cause(id, cause));
        }
        let path = folder.join(FILE_NAME);
        let json =
            serde_json::to_string_pretty(&total).map_err(|error| FileError::io(&path, "write it", &error.into()));
        write_whole(&path, (json? + "\n").as_bytes())
    }
}
