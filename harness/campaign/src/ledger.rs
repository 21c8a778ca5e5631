//! One run's account with its output folder: which finding stands for each signature, and for how many programs.

use crate::Cause;
use crate::acquaintance::Acquaintance;
use rustc_hash::{FxHashMap, FxHashSet};
use std::cmp::Reverse;
use std::path::{Path, PathBuf};
use tabfuzz_check::Class;
use tabfuzz_engines::EngineSource;
use tabfuzz_findings::{Added, Counts, Entry, FileError, Finding, Index, Mark, Signature, Store, load_findings};

/// A position among a ledger's causes.
pub type Row = usize;

pub struct Ledger {
    store: Store,
    /// The findings from before the run: those of the output folder, then those of each folder of known ones.
    earlier: Vec<Index>,
    broken: Vec<FileError>,
    causes: Vec<Cause>,
    by_path: FxHashMap<PathBuf, Row>,
    /// By the signature of a program before it is minimised. For an engine's fault that is only its likely cause.
    by_signature: FxHashMap<Signature, Row>,
    unsaved: Counts,
    acquaintance: Acquaintance,
}

impl Ledger {
    /// Only the `known` faults of `engines` count, since a crash or a hang has the same signature in any engine.
    pub fn open(out: &Path, known: &[PathBuf], engines: &[EngineSource]) -> Result<Ledger, FileError> {
        let (mut curated, mut broken) = (Index::default(), Vec::new());
        for folder in known {
            folder.metadata().map_err(|error| FileError::io(folder, "read it", &error))?;
        }
        for stored in load_findings(known) {
            match stored {
                Ok(stored) if is_of_other_engines(&stored.finding, engines) => {}
                Ok(stored) => _ = curated.insert(stored.path, &stored.finding),
                Err(error) => broken.push(error),
            }
        }
        let (store, counts) = (Store::open(out)?, Counts::load(out)?);
        let entries = store.index().entries().to_vec();
        let earlier = vec![store.index().clone(), curated];
        let (causes, by_path, by_signature, unsaved) = Default::default();
        let mut ledger = Ledger {
            store,
            earlier,
            broken,
            causes,
            by_path,
            by_signature,
            unsaved,
            acquaintance: Acquaintance::default(),
        };
        for entry in entries.into_iter().filter(|entry| !entry.signature.class.is_fault()) {
            let row = ledger.row(Added { entry: entry.clone(), written: false });
            for cause in counts.other_causes(&entry.id).chain([entry.signature.cause.as_str()]) {
                ledger
                    .by_signature
                    .entry(Signature { cause: cause.to_owned(), ..entry.signature.clone() })
                    .or_insert(row);
            }
        }
        Ok(ledger)
    }

    /// The signatures that need no more minimising.
    pub fn signatures(&self) -> impl Iterator<Item = &Signature> {
        self.by_signature.keys()
    }

    pub fn row_of(&self, signature: &Signature) -> Option<Row> {
        self.by_signature.get(signature).copied()
    }

    /// The signatures that known faults of engines stand for.
    pub fn known_faults(&self) -> FxHashSet<Signature> {
        self.earlier.iter().flat_map(Index::signatures).filter(|it| self.known_fault(it).is_some()).cloned().collect()
    }

    fn known_fault(&self, signature: &Signature) -> Option<&Entry> {
        let entries: Vec<&Entry> = self.earlier.iter().filter_map(|index| index.with_signature(signature)).collect();
        let is_known = signature.class == Class::EngineBug && entries.iter().all(|it| it.status != Mark::Fixed);
        entries.first().copied().filter(|_| is_known)
    }

    /// The row of the known fault that has this cause. Its programs are only counted.
    pub fn known_row(&mut self, likely: &Signature) -> Option<Row> {
        let entry = self.known_fault(likely)?.clone();
        Some(self.row(Added { entry, written: false }))
    }

    /// Stores `finding`, unless another stands for it. It shrank from a program with the signature `seen`.
    pub fn record(&mut self, seen: Option<&Signature>, finding: &Finding) -> Result<Row, FileError> {
        if let Some(row) = seen.and_then(|seen| self.row_of(seen)) {
            return Ok(row);
        }
        let added = self.store.locked(|store| match seen.and_then(|seen| store.index().with_signature(seen)) {
            Some(entry) => Ok(Added { entry: entry.clone(), written: false }),
            None => store.add(finding),
        })?;
        let row = self.row(added);
        if let Some(seen) = seen {
            self.by_signature.insert(seen.clone(), row);
            let entry = &self.causes[row].entry;
            if seen.cause != entry.signature.cause {
                self.unsaved.add_cause(&entry.id, &seen.cause);
            }
        }
        Ok(row)
    }

    /// Stores an engine's fault, unless another finding stands for it. Programs with the `likely` cause count as it.
    pub fn record_fault(
        &mut self,
        likely: &Signature,
        mut finding: Finding,
        engines: &[EngineSource],
    ) -> Result<Row, FileError> {
        let signature = finding.signature();
        if let Some(row) = self.known_row(&signature) {
            self.by_signature.insert(likely.clone(), row);
            return Ok(row);
        }
        if self.earlier.iter().all(|index| index.with_signature(&signature).is_none()) {
            let known = self.earlier.iter().flat_map(Index::entries);
            if let Some(recorded) = self.acquaintance.recorded_cause(&finding, known, engines) {
                finding.other_causes.push(std::mem::replace(&mut finding.cause, recorded));
            }
        }
        let row = self.record(None, &finding)?;
        self.by_signature.insert(likely.clone(), row);
        Ok(row)
    }

    fn row(&mut self, Added { entry, written }: Added) -> Row {
        if let Some(&row) = self.by_path.get(&entry.path) {
            return row;
        }
        self.by_path.insert(entry.path.clone(), self.causes.len());
        self.causes.push(Cause { known: self.was_known(&entry), entry, count: 0, written });
        self.causes.len() - 1
    }

    fn was_known(&self, entry: &Entry) -> bool {
        let alike = self.earlier.iter().flat_map(|index| {
            [index.with_id(entry.signature.class, &entry.id), index.with_signature(&entry.signature)]
        });
        let marks: Vec<Mark> = alike.flatten().map(|earlier| earlier.status).collect();
        !marks.is_empty() && !marks.contains(&Mark::Fixed)
    }

    pub fn count(&mut self, row: Row, programs: u64) {
        self.causes[row].count += programs;
        self.unsaved.add(&self.causes[row].entry.id, programs);
    }

    pub fn cause(&self, row: Row) -> &Cause {
        &self.causes[row]
    }

    pub fn written(&self) -> usize {
        self.causes.iter().filter(|cause| cause.written).count()
    }

    pub fn save_counts(&mut self) -> Result<(), FileError> {
        self.store.add_counts(&std::mem::take(&mut self.unsaved))
    }

    /// The findings that this run met, and the files that it could not read.
    pub fn close(mut self) -> (Vec<Cause>, Vec<FileError>) {
        self.causes.retain(|cause| cause.count > 0);
        self.causes
            .sort_by_cached_key(|cause| (cause.entry.signature.class, Reverse(cause.count), cause.entry.id.clone()));
        let also = self.store.broken().iter().filter(|error| self.broken.iter().all(|other| other.path != error.path));
        let also: Vec<FileError> = also.cloned().collect();
        self.broken.extend(also);
        (self.causes, self.broken)
    }
}

fn is_of_other_engines(finding: &Finding, engines: &[EngineSource]) -> bool {
    let names = finding.engine_names();
    finding.class == Class::EngineBug && !names.is_empty() && engines.iter().all(|it| !names.contains(&it.name()))
}
