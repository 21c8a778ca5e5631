//! Where each part of a script reads its bytes.

use crate::bytes::{INPUT_BYTES, Input, Slot};

pub const MAX_TABLES: usize = 4;
pub const MAX_CLAUSES: usize = 4;
pub const MAX_STEPS: usize = 14;

const FEATURE_BYTES: usize = 48;
const SIZE_BYTES: usize = 16;
const FACT_BYTES: usize = 48;
const STEP_BYTES: usize = 20;
const HEADER_BYTES: usize = 16;
const CLAUSE_BYTES: usize = 33;
const MEMBER_BYTES: usize = HEADER_BYTES + MAX_CLAUSES * CLAUSE_BYTES;

const FACTS: usize = FEATURE_BYTES + SIZE_BYTES;
const STEPS: usize = FACTS + FACT_BYTES;
const MEMBERS: usize = STEPS + (MAX_STEPS + 1) * STEP_BYTES;
/// The helper follows the tables.
const END: usize = MEMBERS + (MAX_TABLES + 1) * MEMBER_BYTES;
const _: () = assert!(END < INPUT_BYTES);

#[derive(Clone, Copy)]
pub struct Layout<'a>(pub Input<'a>);

impl<'a> Layout<'a> {
    pub fn features(self) -> Slot<'a> {
        self.0.slot(0, FEATURE_BYTES)
    }

    pub fn sizes(self) -> Slot<'a> {
        self.0.slot(FEATURE_BYTES, SIZE_BYTES)
    }

    pub fn facts(self) -> Slot<'a> {
        self.0.slot(FACTS, FACT_BYTES)
    }

    /// How long the script is.
    pub fn length(self) -> Slot<'a> {
        self.step(MAX_STEPS)
    }

    pub fn step(self, index: usize) -> Slot<'a> {
        self.0.slot(STEPS + index * STEP_BYTES, STEP_BYTES)
    }

    pub fn header(self, member: usize) -> Slot<'a> {
        self.0.slot(MEMBERS + member * MEMBER_BYTES, HEADER_BYTES)
    }

    pub fn clause(self, member: usize, index: usize) -> Slot<'a> {
        self.0.slot(MEMBERS + member * MEMBER_BYTES + HEADER_BYTES + index * CLAUSE_BYTES, CLAUSE_BYTES)
    }

    /// Whether a case of the `engine` profile is a script.
    pub fn kind(self) -> Slot<'a> {
        self.0.slot(INPUT_BYTES - 1, 1)
    }
}
