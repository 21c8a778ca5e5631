//! What a person added to a finding's file, besides its status and its note.

use super::layout::Layout;
use super::{Finding, encoding, short_hash, yaml};
use std::collections::BTreeSet;
use tabfuzz_program::InputError;

/// Each part is kept as a hash, since aliases can make a small file mean a large one.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Handiwork {
    /// Comments, and fields that tabfuzz does not know.
    pub additions: BTreeSet<String>,
    /// The program is not the one that tabfuzz writes under the finding's id.
    pub has_own_program: bool,
}

impl Handiwork {
    /// `bytes` read as `finding`.
    pub fn of(finding: &Finding, bytes: &[u8]) -> Result<Handiwork, InputError> {
        let source = encoding::decode("", bytes)?;
        let layout = Layout::of(&source)?;
        let comments = layout.comments.iter().map(|comment| source.text[comment.clone()].trim_end().to_owned());
        let fields = yaml::unknown_fields(&layout.root, finding)?;
        let additions = comments.chain(fields).map(|text| short_hash(&text)).collect();
        Ok(Handiwork { additions, has_own_program: !finding.has_generated_program() })
    }
}
