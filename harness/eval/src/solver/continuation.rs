//! Suspending a call: copy what remains of its derivation, to run it again for each later answer.
//!
//! Only open calls suspend. No cut and no `findall/3` is pending around those, so frames and bindings are all there is.

use super::{Call, Frame, Premise, Solver, WrittenGoal};
use crate::form::Seal;
use crate::plan::TableId;
use crate::{NONE, Stop};
use tabfuzz_program::Term;

/// A derivation of up to this many cells is copied as it stands, until [`SMALL_RUN`] cells are saved in all.
const SMALL_DERIVATION: usize = 96;
const SMALL_RUN: usize = 1 << 14;

/// Where a suspended call starts in [`Saved`].
#[derive(Clone, Copy, Debug)]
pub(crate) struct Continuation(u32);

#[derive(Clone, Copy)]
struct Header {
    table: TableId,
    packing: Packing,
    frames: u32,
    cells: u32,
    /// Its range of the saved premises, which may begin with those of the call before.
    premises: (u32, u32),
}

#[derive(Clone, Copy)]
enum Packing {
    /// The derivation's part of the heap as it stood, garbage and all. `needed` is how many cells it would take if stored.
    Copied { from: u32, args: u8, needed: u16 },
    /// Each frame's variables and then the call's arguments, as stored terms. That is slower, but takes less room.
    Stored { variables: u32, has_open: bool },
}

#[derive(Clone, Copy)]
struct SavedFrame {
    /// Counted from the call's first saved cell.
    base: u32,
    vars: u32,
    /// The instruction at which it continues.
    next: u32,
}

/// Suspended calls, one after another. Each ends where the next begins.
pub(crate) struct Saved {
    headers: Vec<Header>,
    /// Innermost first.
    frames: Vec<SavedFrame>,
    cells: Vec<Term>,
    premises: Vec<Premise>,
}

impl Packing {
    /// The same for either packing, so that a budget does not go further for one.
    #[inline]
    fn cells_to_pay_for(self, saved: &[Term]) -> usize {
        if let Packing::Copied { needed, .. } = self { needed.into() } else { saved.len() }
    }
}

impl Saved {
    pub fn sized_for_small_programs() -> Saved {
        let (headers, frames) = (Vec::with_capacity(32), Vec::with_capacity(64));
        Saved { headers, frames, cells: Vec::with_capacity(512), premises: Vec::with_capacity(16) }
    }

    pub fn len(&self) -> u32 {
        self.headers.len() as u32
    }

    /// Forgets all but the first `count`.
    pub fn truncate(&mut self, count: u32) {
        if let Some(&first) = self.headers.get(count as usize) {
            self.frames.truncate(first.frames as usize);
            self.cells.truncate(first.cells as usize);
            self.headers.truncate(count as usize);
            self.premises.truncate(self.headers.last().map_or(0, |last| last.premises.1 as usize));
        }
    }

    /// What the derivation had read before it suspended.
    #[inline]
    pub fn premises(&self, Continuation(id): Continuation) -> &[Premise] {
        let (start, end) = self.headers[id as usize].premises;
        &self.premises[start as usize..end as usize]
    }

    /// Returns their range, and how many are new. A reader has one past, so the same read means the same ones before.
    fn add_premises(&mut self, premises: &[Premise]) -> ((u32, u32), usize) {
        let end = self.premises.len();
        let goes_on = |&(start, _): &(u32, u32)| match (self.premises.last(), end.checked_sub(start as usize + 1)) {
            (Some(last), Some(at)) => last.reader != NONE && premises.get(at) == Some(last),
            _ => false,
        };
        let start = self.headers.last().map(|it| it.premises).filter(goes_on).map_or(end, |it| it.0 as usize);
        self.premises.extend_from_slice(&premises[end - start..]);
        ((start as u32, self.premises.len() as u32), self.premises.len() - end)
    }
}

/// A derivation's frames from `frame` outwards, each with the instruction at which it continues.
#[inline]
fn pending_frames(frames: &[Frame], frame: u32, next: u32) -> impl Iterator<Item = (&Frame, u32)> {
    let known = |frame: u32, next| Some((frames.get(frame as usize)?, next));
    std::iter::successors(known(frame, next), move |(frame, _)| known(frame.parent, frame.resume))
}

impl Solver<'_> {
    pub(crate) fn suspend(&mut self, call: Call, saved: &mut Saved) -> Result<Continuation, Stop> {
        let (frames, cells) = (saved.frames.len() as u32, saved.cells.len() as u32);
        let size = self.heap.size() - self.frames[self.frame as usize].start as usize;
        let is_small = size <= SMALL_DERIVATION && saved.cells.len() < SMALL_RUN;
        let packing = if is_small { self.copy_cells(call, saved) } else { self.store_cells(call, saved)? };
        let (premises, added) = saved.add_premises(self.premises());
        saved.headers.push(Header { table: call.table, packing, frames, cells, premises });
        let needed = packing.cells_to_pay_for(&saved.cells[cells as usize..]);
        self.heap.spend((4 + needed / 4 + added) as u64)?;
        self.heap.keep(size_of::<Header>() + needed * size_of::<Term>() + added * size_of::<Premise>())?;
        Ok(Continuation(saved.len() - 1))
    }

    #[inline]
    fn copy_cells(&self, call: Call, saved: &mut Saved) -> Packing {
        let (from, mut needed) = (self.frames[self.frame as usize].start, self.plan.scheme(call.table).functor.arity);
        for (&Frame { base, vars, .. }, next) in pending_frames(&self.frames, self.frame, self.next) {
            saved.frames.push(SavedFrame { base: base - from, vars, next });
            needed += vars;
        }
        saved.cells.extend_from_slice(self.heap.cells_from(from as usize));
        Packing::Copied { from, args: (call.args - from) as u8, needed: needed as u16 }
    }

    #[inline(never)]
    fn store_cells(&mut self, call: Call, saved: &mut Saved) -> Result<Packing, Stop> {
        let (first_frame, first) = (saved.frames.len(), saved.cells.len());
        let (heap, mut has_open) = (&mut self.heap, false);
        let mut store = |base: u32, count: u32, cells: &mut Vec<Term>| {
            heap.store_cells(base as usize..(base + count) as usize, cells).map(|is_open| has_open |= is_open)
        };
        let stored = pending_frames(&self.frames, self.frame, self.next)
            .try_for_each(|(&Frame { base, vars, .. }, next)| {
                saved.frames.push(SavedFrame { base: (saved.cells.len() - first) as u32, vars, next });
                store(base, vars, &mut saved.cells)
            })
            .and_then(|()| store(call.args, self.plan.scheme(call.table).functor.arity, &mut saved.cells));
        let variables = heap.end_storing();
        if stored.is_err() {
            // Or they would pass for those of the call before.
            saved.frames.truncate(first_frame);
            saved.cells.truncate(first);
        }
        stored.map(|()| Packing::Stored { variables, has_open })
    }

    /// The goal at which a derivation was suspended.
    pub(crate) fn origin_of(&self, saved: &Saved, Continuation(id): Continuation) -> WrittenGoal {
        let innermost = saved.frames[saved.headers[id as usize].frames as usize];
        self.code.origins[innermost.next.saturating_sub(1) as usize]
    }

    /// Rebuilds a suspended derivation on top of the stacks, paused at its call again.
    pub(crate) fn resume(&mut self, saved: &Saved, continuation: Continuation) -> Result<Call, Stop> {
        let header = saved.headers[continuation.0 as usize];
        let following = saved.headers.get(continuation.0 as usize + 1);
        let frames =
            &saved.frames[header.frames as usize..following.map_or(saved.frames.len(), |it| it.frames as usize)];
        let cells = &saved.cells[header.cells as usize..following.map_or(saved.cells.len(), |it| it.cells as usize)];
        self.heap.spend(1 + header.packing.cells_to_pay_for(cells) as u64 / 8)?;

        let start = self.heap.size() as u32;
        let (first, args) = match header.packing {
            Packing::Copied { from, args, .. } => {
                self.heap.push_moved(cells, from as usize);
                (start, start + u32::from(args))
            }
            Packing::Stored { variables, has_open } => {
                let variables = self.heap.new_vars(variables);
                let first = self.heap.push_cells(cells, variables);
                if has_open {
                    self.heap.build_open_cells(first, variables);
                }
                (first as u32, (first + cells.len()) as u32 - self.plan.scheme(header.table).functor.arity)
            }
        };
        let (root, floor) = (self.frames.len() as u32, self.premises.len() as u32);
        let (mut parent, mut resume) = (NONE, 0);
        for &SavedFrame { base, vars, next } in frames.iter().rev() {
            self.frames.push(Frame { parent, resume, base: first + base, vars, floor, root, start, seal: Seal::Open });
            (parent, resume) = (self.frames.len() as u32 - 1, next);
        }
        (self.frame, self.next) = (parent, resume);
        self.premises.extend_from_slice(saved.premises(continuation));
        Ok(Call { table: header.table, args })
    }
}
