//! A folder of findings, `CLASS/ID.yaml`, that several processes may add to at once.

use crate::lock::Lock;
use crate::{Counts, FileError, Finding, Mark, Signature, Stored, finding_paths, plain};
use rustc_hash::{FxHashMap, FxHashSet};
use std::fs;
use std::path::{Path, PathBuf};
use tabfuzz_check::Class;
use tabfuzz_program::InputError;

/// What is remembered of a finding in a folder.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Entry {
    pub path: PathBuf,
    pub id: String,
    pub signature: Signature,
    pub status: Mark,
}

/// Findings by signature and by id.
#[derive(Clone, Debug, Default)]
pub struct Index {
    entries: Vec<Entry>,
    by_signature: FxHashMap<Signature, usize>,
    by_id: FxHashMap<(Class, String), usize>,
}

impl Index {
    pub fn insert(&mut self, path: PathBuf, finding: &Finding) -> &Entry {
        let at = self.entries.len();
        for signature in signatures(finding) {
            let first = self.by_signature.entry(signature).or_insert(at);
            // A cause that comes back must be seen to have been marked as fixed.
            if finding.status == Mark::Fixed {
                *first = at;
            }
        }
        self.by_id.entry((finding.class, finding.id.clone())).or_insert(at);
        self.entries.push(Entry {
            path,
            id: finding.id.clone(),
            signature: finding.signature(),
            status: finding.status,
        });
        &self.entries[at]
    }

    pub fn entries(&self) -> &[Entry] {
        &self.entries
    }

    /// Every signature that a finding stands for, in no order.
    pub fn signatures(&self) -> impl Iterator<Item = &Signature> {
        self.by_signature.keys()
    }

    pub fn with_signature(&self, signature: &Signature) -> Option<&Entry> {
        self.by_signature.get(signature).map(|&at| &self.entries[at])
    }

    pub fn with_id(&self, class: Class, id: &str) -> Option<&Entry> {
        self.by_id.get(&(class, id.to_owned())).map(|&at| &self.entries[at])
    }

    /// The finding that stands for one with this id and signature.
    pub fn standing_for(&self, id: &str, signature: &Signature) -> Option<&Entry> {
        self.with_id(signature.class, id).or_else(|| self.with_signature(signature))
    }
}

/// Those that the finding stands for.
fn signatures(finding: &Finding) -> Vec<Signature> {
    let mut parties = vec![finding.signature().disagree];
    // An engine disagrees if it gives wrong answers, and not if it fails. One fault may do either.
    if finding.class == Class::EngineBug && !finding.other_causes.is_empty() {
        parties.extend([Vec::new(), finding.engine_names().into_iter().map(str::to_owned).collect()]);
    }
    let causes = || [&finding.cause].into_iter().chain(&finding.other_causes);
    let with = |party: Vec<String>| causes().map(move |it| Signature::new(finding.class, party.clone(), it.clone()));
    parties.into_iter().flat_map(with).collect()
}

/// Where a finding ended up.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Added {
    pub entry: Entry,
    /// False if a finding that was there already stands for it.
    pub written: bool,
}

#[derive(Debug)]
pub struct Store {
    folder: PathBuf,
    index: Index,
    /// Every file that has been looked at, broken ones too.
    seen: FxHashSet<PathBuf>,
    broken: Vec<FileError>,
    locked: bool,
}

impl Store {
    /// Creates the folder if need be, and reads the findings in it.
    pub fn open(folder: &Path) -> Result<Store, FileError> {
        make_root(folder)?;
        let (index, seen, broken) = Default::default();
        let mut store = Store { folder: folder.to_owned(), index, seen, broken, locked: false };
        store.locked(|_| Ok(()))?;
        Ok(store)
    }

    pub fn index(&self) -> &Index {
        &self.index
    }

    /// The files in the folder that could not be read. They are left as they are.
    pub fn broken(&self) -> &[FileError] {
        &self.broken
    }

    /// Runs `work` while no other process writes to the folder, and with all that they have added so far.
    ///
    /// Each addition does this for itself. Wrap many in one call to have the folder listed only once.
    pub fn locked<T>(&mut self, work: impl FnOnce(&mut Store) -> Result<T, FileError>) -> Result<T, FileError> {
        if self.locked {
            return work(self);
        }
        let _lock = Lock::take(&self.folder)?;
        self.read_new_files();
        self.locked = true;
        let result = work(self);
        self.locked = false;
        result
    }

    fn read_new_files(&mut self) {
        let listed = finding_paths(&[&self.folder]);
        let path_of = |found: &Result<PathBuf, FileError>| found.as_ref().unwrap_or_else(|error| &error.path).clone();
        // A merge or an update has removed a file.
        if listed.iter().filter(|found| self.seen.contains(&path_of(found))).count() < self.seen.len() {
            (self.index, self.seen, self.broken) = Default::default();
        }
        for found in listed {
            if self.seen.insert(path_of(&found)) {
                match found.and_then(|path| Stored::load(&path)) {
                    Ok(stored) => drop(self.index.insert(stored.path, &stored.finding.without_results())),
                    Err(error) => self.broken.push(error),
                }
            }
        }
    }

    /// Writes the finding, unless one with its id or its signature is there.
    pub fn add(&mut self, finding: &Finding) -> Result<Added, FileError> {
        self.locked(|store| match store.index.standing_for(&finding.id, &finding.signature()) {
            Some(entry) => Ok(Added { entry: entry.clone(), written: false }),
            None => store.add_distinct(finding),
        })
    }

    /// Writes the finding, unless one with its id is there.
    pub fn add_distinct(&mut self, finding: &Finding) -> Result<Added, FileError> {
        let text = finding.to_yaml().map_err(|error| FileError::new(&self.folder, error))?;
        self.locked(|store| {
            if let Some(entry) = store.index.with_id(finding.class, &finding.id) {
                return Ok(Added { entry: entry.clone(), written: false });
            }
            let path = place(&store.folder, finding, text.as_bytes())?;
            store.seen.insert(path.clone());
            Ok(Added { entry: store.index.insert(path, finding).clone(), written: true })
        })
    }

    /// Adds to the folder's counts.
    pub fn add_counts(&mut self, counts: &Counts) -> Result<(), FileError> {
        if counts.is_empty() {
            return Ok(());
        }
        self.locked(|Store { folder, index, .. }| {
            counts.add_to(folder, |id| Class::ALL.iter().any(|&class| index.with_id(class, id).is_some()))
        })
    }
}

pub(crate) fn make_root(folder: &Path) -> Result<(), FileError> {
    fs::create_dir_all(folder).map_err(|error| FileError::io(folder, "use it as a folder", &error))
}

/// Writes `content` as a new file for `finding`. The caller holds the folder's lock.
pub(crate) fn place(folder: &Path, finding: &Finding, content: &[u8]) -> Result<PathBuf, FileError> {
    let class_folder = folder.join(finding.class.name());
    plain::make_folder(&class_folder)?;
    let wanted = class_folder.join(finding.file_name());
    // A file of that name is broken or was edited, and is not ours to replace.
    let spare = (2..1000).map(|number| wanted.with_extension(format!("{number}.yaml")));
    for path in [wanted.clone()].into_iter().chain(spare) {
        if plain::create(&path, content)? {
            return Ok(path);
        }
    }
    Err(FileError::new(&wanted, InputError::new("another file has this name")))
}
