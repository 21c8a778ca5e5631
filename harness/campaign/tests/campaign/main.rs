//! Campaigns, their folders and their minimiser, on the real checker.

mod faults;
mod minimising;
mod runs;
mod sightings;
mod store;

use std::collections::BTreeMap;
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::sync::atomic::AtomicBool;
use tabfuzz_campaign::{Campaign, Space, Summary};
use tabfuzz_findings::{Stored, load_findings};
use tabfuzz_generators::Profile;

fn campaign(out: &Path, seed: u64, cases: u64) -> Campaign {
    let space = Space::Random { seed, profile: Profile::Mixed };
    Campaign { cases: Some(cases), jobs: NonZeroUsize::new(2), ..Campaign::new(space, out.to_owned()) }
}

fn run(campaign: &Campaign) -> Summary {
    campaign.run(&AtomicBool::new(false), |_| {}).unwrap()
}

fn findings(folder: &Path) -> Vec<Stored> {
    load_findings(&[folder]).map(Result::unwrap).collect()
}

/// The text of each finding, by its path in the folder.
fn texts(folder: &Path) -> BTreeMap<PathBuf, String> {
    let read = |path: &Path| (path.strip_prefix(folder).unwrap().to_owned(), std::fs::read_to_string(path).unwrap());
    findings(folder).iter().map(|stored| read(&stored.path)).collect()
}
