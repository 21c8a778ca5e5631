//! How many steps each part of a comparison may take.

use tabfuzz_program::Program;

/// The default budget is this much, plus a share for the program's size.
const BASE: u64 = 5_000_000;
/// Dynamic programs fill tables that are quadratic in their input, up to this limit.
const MOST_QUADRATIC: u64 = 200_000_000;
/// Up to this budget a comparison is taken to be one of very many, and spends little on side questions.
const SMALL: u64 = 100_000;

#[derive(Clone, Copy, Debug)]
pub(super) struct Budget {
    pub steps: u64,
    is_given: bool,
}

impl Budget {
    pub fn new(given: Option<u64>, program: &Program) -> Budget {
        let size = program.terms.size() as u64;
        let default = || BASE + (size.saturating_mul(size).saturating_mul(120)).min(MOST_QUADRATIC) + 200 * size;
        Budget { steps: given.unwrap_or_else(default), is_given: given.is_some() }
    }

    pub fn is_small(self) -> bool {
        self.steps <= SMALL
    }

    /// For work whose result is already known, and that only checks it.
    pub fn audit(self) -> u64 {
        if self.is_given { self.steps / 8 } else { BASE / 4 }
    }

    /// For listing a model whose answers greedy is proved to give. It may well be infinite.
    pub fn proved_model(self, greedy_steps: u64) -> u64 {
        self.steps
            .min((if self.is_given { self.audit() } else { BASE / 2 }).saturating_add(greedy_steps.saturating_mul(2)))
    }

    /// For listing a model that the verdict rests on.
    pub fn model(self, greedy_steps: u64) -> u64 {
        if self.is_given { self.steps } else { self.steps.min(BASE + 40 * greedy_steps) }
    }

    /// How many values of one key the lattice laws are tried on.
    pub fn values_for_laws(self) -> usize {
        if self.is_small() { 8 } else { 48 }
    }
}
