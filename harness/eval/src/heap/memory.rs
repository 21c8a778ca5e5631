//! The ceiling on what one run may keep. It is counted and not measured, so a run stops at the same place everywhere.

use super::Heap;
use crate::{Run, Stop, StopKind, StopReason};
use tabfuzz_program::{Term, Terms};

/// A comparison holds up to three runs at once, and a vector may have twice the room that it uses.
const CEILING: usize = 256 << 20;
/// Large data gives large tables, so the ceiling grows by this many times what the program's own terms take.
const TIMES_THE_PROGRAM: usize = 8;
/// Terms outlast the run that made them. Once all runs together have made this many ceilings of them, each later one
/// may add only [`TRICKLE`].
const CEILINGS_OF_TERMS: usize = 2;
const TRICKLE: usize = 1 << 20;
/// An atom or a call, with its share of the indexes that find it.
pub(crate) const ATOM_BYTES: usize = 128;

/// How many characters a run's answers may have when they are written, beyond [`USUAL_LENGTH`] for each.
const MOST_WRITTEN: usize = 32 << 20;
const USUAL_LENGTH: usize = 64;
/// A store of this many bytes has too few and too short texts for small answers to matter.
const SMALL_STORE: usize = 16 << 10;

/// A run that keeps less than this has spent its steps elsewhere than on tables, as in an untabled loop.
const LARGE_TABLES: usize = 1_000 * ATOM_BYTES;

/// Steps that a run gets when its own are gone, if its tables are large and may still settle.
#[derive(Clone, Copy, Default)]
struct Reserve {
    left: u64,
    drawn: u64,
}

/// One run's account, in bytes.
#[derive(Clone, Copy)]
pub(crate) struct Memory {
    ceiling: usize,
    kept: usize,
    terms_at_start: usize,
    reserve: Reserve,
}

impl Memory {
    pub(super) fn new(terms: &Terms) -> Memory {
        Memory {
            ceiling: CEILING + TIMES_THE_PROGRAM * terms.bytes(),
            kept: 0,
            terms_at_start: terms.bytes(),
            reserve: Reserve::default(),
        }
    }
}

impl Heap {
    /// Counts `bytes` more as kept by this run, beside the terms that it has stored.
    #[inline]
    pub(crate) fn keep(&mut self, bytes: usize) -> Result<(), Stop> {
        self.memory.kept += bytes;
        self.have_room(0)
    }

    /// Whether `bytes` that will be given back fit as well.
    #[inline]
    pub(crate) fn have_room(&self, bytes: usize) -> Result<(), Stop> {
        let (Memory { ceiling, kept, terms_at_start, .. }, terms) = (self.memory, self.terms.bytes());
        let stored = terms.saturating_sub(terms_at_start);
        if kept + stored + bytes > ceiling || (terms > CEILINGS_OF_TERMS * ceiling && stored > TRICKLE) {
            return Err(StopReason::OutOfMemory { mebibytes: ceiling >> 20 }.into());
        }
        Ok(())
    }

    /// Opens an account for another run, and gives the one to put back afterwards.
    pub(crate) fn open_account(&mut self) -> Memory {
        let fresh = Memory { kept: 0, terms_at_start: self.terms.bytes(), reserve: Reserve::default(), ..self.memory };
        std::mem::replace(&mut self.memory, fresh)
    }

    pub(crate) fn resume_account(&mut self, outer: Memory) {
        self.memory = outer;
    }

    /// Gives the run under way a reserve, or with 0 takes away what it has not drawn.
    pub(crate) fn set_reserve(&mut self, steps: u64) {
        self.memory.reserve.left = steps;
    }

    pub(crate) fn drawn(&self) -> u64 {
        self.memory.reserve.drawn
    }

    #[cold]
    pub(super) fn spend_reserve(&mut self, steps: u64) -> Result<(), Stop> {
        let Memory { kept, reserve, .. } = &mut self.memory;
        let more = if *kept >= LARGE_TABLES { std::mem::take(&mut reserve.left) } else { 0 };
        reserve.drawn += more;
        let left = (self.fuel + more).checked_sub(steps);
        self.fuel = left.unwrap_or(0);
        left.map(drop).ok_or_else(Stop::budget)
    }

    /// For a run that is the only one.
    pub fn multiply_ceiling(&mut self, times: usize) {
        self.memory.ceiling *= times;
    }
}

impl Run {
    /// Answers share their subterms and their texts while they are kept, but not once they are written.
    pub(crate) fn stop_where_unwritable(&mut self, terms: &Terms) {
        let may_be_long = |&&answer: &&Term| terms.bytes() > SMALL_STORE || !terms.is_small(answer);
        let mut room = [MOST_WRITTEN; 3];
        let fits = |&goal: &usize| {
            [&self.answers, &self.undefined, &self.streams].into_iter().zip(&mut room).all(|(lists, room)| {
                lists.get(goal).into_iter().flatten().filter(may_be_long).all(|&answer| {
                    let excess = terms.written_length(answer, *room + USUAL_LENGTH).saturating_sub(USUAL_LENGTH);
                    room.checked_sub(excess).map(|left| *room = left).is_some()
                })
            })
        };
        let writable = (0..self.answers.len()).take_while(fits).count();
        if writable < self.answers.len() && self.stop.as_ref().is_none_or(|stop| stop.kind() != StopKind::Input) {
            self.answers.truncate(writable);
            self.stop = Some(StopReason::AnswerTooLarge.into());
        }
    }
}
