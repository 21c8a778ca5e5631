//! Tabled programs and scripts, made from bytes or listed one by one.
//!
//! Every byte string gives a valid program. In a stratified one the bytes first decide which features are on, then the
//! predicates and what each keeps, then each clause from a slot of its own. Rules are monotone by construction,
//! since only a program that satisfies the condition can convict an evaluator; a *twist* then spoils some of them.
//! Scripts, with options, negation and steps, have a smaller generator of their own.
//!
//! ```
//! use tabfuzz_generators::{Config, case};
//!
//! let program = case(7, 1042, &Config::default());
//! assert!(!program.tables.is_empty());
//! ```
//!
//! This crate is internal to tabfuzz. Only what the `tabfuzz` library exports is stable.

mod blueprint;
mod bytes;
mod data;
mod definitions;
mod draft;
mod exhaustive;
mod features;
mod floats;
mod kind;
mod profile;
mod rule;
mod script;

pub use bytes::INPUT_BYTES;
pub use exhaustive::exhaustive;
pub use profile::{Config, Profile};
pub use script::exhaustive_scripts;

use arbitrary::Unstructured;
use blueprint::Blueprint;
use bytes::Input;
use draft::Draft;
use features::Feature;
use rand::{RngCore, SeedableRng};
use rand_xoshiro::{SplitMix64, Xoshiro256PlusPlus};
use tabfuzz_program::Program;

/// The program that the next [`INPUT_BYTES`] bytes stand for. Missing bytes count as zero.
pub fn generate(u: &mut Unstructured, config: &Config) -> Program {
    build(Input(&next_bytes(u)), config)
}

/// As [`generate`], but never a script, whatever the profile.
pub fn generate_stratified(u: &mut Unstructured, config: &Config) -> Program {
    build_stratified(Input(&next_bytes(u)), config)
}

fn next_bytes(u: &mut Unstructured) -> [u8; INPUT_BYTES] {
    let mut bytes = [0; INPUT_BYTES];
    let given = u.bytes(u.len().min(INPUT_BYTES)).unwrap_or_default();
    bytes[..given.len()].copy_from_slice(given);
    bytes
}

/// One case of a campaign. It needs no earlier case, and is the same on every machine.
pub fn case(seed: u64, case: u64, config: &Config) -> Program {
    build(Input(&case_bytes(seed, case)), config)
}

/// The bytes from which [`generate`] makes the same program as [`case`], for seeding a fuzzer's corpus.
pub fn case_bytes(seed: u64, case: u64) -> [u8; INPUT_BYTES] {
    // The seed is scrambled first, so that neighbouring seeds share no cases.
    let start = SplitMix64::seed_from_u64(seed).next_u64();
    let mut bytes = [0; INPUT_BYTES];
    Xoshiro256PlusPlus::seed_from_u64(start.wrapping_add(case)).fill_bytes(&mut bytes);
    bytes
}

fn build(input: Input, config: &Config) -> Program {
    script::build(input, config).unwrap_or_else(|| build_stratified(input, config))
}

fn build_stratified(input: Input, config: &Config) -> Program {
    let blueprint = Blueprint::draw(input, config);
    let draft = Draft::new();
    for (index, predicate) in blueprint.predicates.iter().enumerate() {
        if predicate.tabled {
            draft.declare(blueprint.table(predicate, &draft));
        }
        rule::write_clauses(&draft, &blueprint, index, input);
    }
    rule::write_queries(&draft, &blueprint, input);
    data::write_graph(&draft, &blueprint, input.graph());
    let mut program = draft.finish();
    // A monotone rule need not stay so when a strict step can round away.
    if blueprint.has(Feature::BoxedNumbers) && !matches!(config.profile, Profile::Monotone | Profile::NearMonotone) {
        // Engines and their versions differ on NaN, so such a program seldom convicts one.
        floats::blur_values(&mut program, input.edit(), config.profile != Profile::Engine);
    }
    program
}
