//! The layout of the input. Each part of a program reads a slot of its own, so a changed byte changes one part.

use crate::features::Feature;
use std::ops::Range;

pub const MAX_PREDICATES: usize = 6;
pub const MAX_CLAUSES: usize = 5;
pub const MAX_QUERIES: usize = 4;

const QUERY_BYTES: usize = 12;
const HEADER_BYTES: usize = 16;
const CLAUSE_BYTES: usize = 32;
const PREDICATE_BYTES: usize = HEADER_BYTES + MAX_CLAUSES * CLAUSE_BYTES;

const fn after(before: Range<usize>, length: usize) -> Range<usize> {
    before.end..before.end + length
}

const FEATURES: Range<usize> = 0..Feature::ODDS.len();
const SIZES: Range<usize> = after(FEATURES, 12);
const EDIT: Range<usize> = after(SIZES, 6);
const GRAPH: Range<usize> = after(EDIT, 36);
const QUERIES: Range<usize> = after(GRAPH, MAX_QUERIES * QUERY_BYTES);
const PREDICATES: Range<usize> = after(QUERIES, MAX_PREDICATES * PREDICATE_BYTES);

/// How many bytes one program takes. Later bytes are not read.
pub const INPUT_BYTES: usize = PREDICATES.end;

#[derive(Clone, Copy)]
pub struct Input<'a>(pub &'a [u8; INPUT_BYTES]);

impl<'a> Input<'a> {
    pub fn slot(self, start: usize, length: usize) -> Slot<'a> {
        Slot { bytes: &self.0[start..start + length], at: 0 }
    }

    pub fn features(self) -> Slot<'a> {
        self.slot(FEATURES.start, FEATURES.len())
    }

    pub fn sizes(self) -> Slot<'a> {
        self.slot(SIZES.start, SIZES.len())
    }

    /// The one edit of a `near-monotone` program, or the floats of another.
    pub fn edit(self) -> Slot<'a> {
        self.slot(EDIT.start, EDIT.len())
    }

    pub fn graph(self) -> Slot<'a> {
        self.slot(GRAPH.start, GRAPH.len())
    }

    pub fn query(self, index: usize) -> Slot<'a> {
        self.slot(QUERIES.start + index * QUERY_BYTES, QUERY_BYTES)
    }

    pub fn predicate(self, index: usize) -> Slot<'a> {
        self.slot(PREDICATES.start + index * PREDICATE_BYTES, HEADER_BYTES)
    }

    pub fn clause(self, predicate: usize, index: usize) -> Slot<'a> {
        self.slot(PREDICATES.start + predicate * PREDICATE_BYTES + HEADER_BYTES + index * CLAUSE_BYTES, CLAUSE_BYTES)
    }
}

/// Choices, one byte each. A zero makes the first choice, and says no.
#[derive(Clone, Copy)]
pub struct Slot<'a> {
    bytes: &'a [u8],
    at: usize,
}

impl Slot<'_> {
    #[inline]
    fn byte(&mut self) -> u8 {
        self.at += 1;
        self.bytes.get(self.at - 1).copied().unwrap_or_else(|| self.stretched())
    }

    /// A part that outgrows its slot reads it again, scrambled, and so leaves its neighbours alone.
    #[cold]
    fn stretched(&self) -> u8 {
        const ODD: u32 = 0x9E37_79B1;
        let word = ((self.at as u32) << 8 | u32::from(self.bytes[self.at % self.bytes.len()])).wrapping_mul(ODD);
        ((word ^ word >> 15).wrapping_mul(ODD) >> 24) as u8
    }

    /// One of `0..count`, for a count up to 256.
    #[inline]
    pub fn below(&mut self, count: usize) -> usize {
        (usize::from(self.byte()) * count) >> 8
    }

    /// As [`below`](Self::below), from two bytes.
    pub fn finely_below(&mut self, count: usize) -> usize {
        (usize::from(u16::from_be_bytes([self.byte(), self.byte()])) * count) >> 16
    }

    /// One of `low..=high`.
    #[inline]
    pub fn between(&mut self, low: i32, high: i32) -> i32 {
        low + self.below((high - low + 1) as usize) as i32
    }

    #[inline]
    pub fn chance(&mut self, percent: u8) -> bool {
        self.below(100) + usize::from(percent) >= 100
    }

    #[inline]
    pub fn pick<T: Copy>(&mut self, options: &[T]) -> T {
        options[self.below(options.len())]
    }
}
