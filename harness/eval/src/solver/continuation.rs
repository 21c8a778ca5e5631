//! Suspending a call: copy what remains of its derivation, to run it again for each later answer.
//!
//! Only open calls suspend. No cut and no `findall/3` is pending around those, so frames and bindings are all there is.

use super::{Call, Frame, Premise, Solver, WrittenGoal};
use crate::form::Seal;
use crate::plan::TableId;
use crate::{NONE, Stop};
use tabfuzz_program::Term;

/// Where a suspended call starts in [`Saved`].
#[derive(Clone, Copy, Debug)]
pub(crate) struct Continuation(u32);

#[derive(Clone, Copy)]
struct Header {
    table: TableId,
    variables: u32,
    has_open: bool,
    frames: u32,
    cells: u32,
    /// Its range of the saved premises, which may begin with those of the call before.
    premises: (u32, u32),
}

/// A frame's size, and the instruction at which it continues.
#[derive(Clone, Copy)]
struct SavedFrame {
    vars: u32,
    next: u32,
}

/// Suspended calls, one after another. Each ends where the next begins.
pub(crate) struct Saved {
    headers: Vec<Header>,
    /// Innermost first.
    frames: Vec<SavedFrame>,
    /// Each frame's variables, then the call's arguments.
    cells: Vec<Term>,
    premises: Vec<Premise>,
}

impl Saved {
    pub fn sized_for_small_programs() -> Saved {
        let (headers, frames) = (Vec::with_capacity(32), Vec::with_capacity(64));
        Saved { headers, frames, cells: Vec::with_capacity(384), premises: Vec::with_capacity(16) }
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

impl Solver<'_> {
    pub(crate) fn suspend(&mut self, call: Call, saved: &mut Saved) -> Result<Continuation, Stop> {
        let (frames, cells) = (saved.frames.len() as u32, saved.cells.len() as u32);
        let stored = self.save_cells(call, saved);
        let variables = self.heap.end_storing();
        let (premises, added) = saved.add_premises(self.premises());
        saved.headers.push(Header {
            table: call.table,
            variables,
            has_open: matches!(stored, Ok(true)),
            frames,
            cells,
            premises,
        });
        stored?;
        self.heap.spend(4 + (saved.cells.len() as u64 - u64::from(cells)) / 4 + added as u64)?;
        self.heap
            .keep(size_of::<Header>() + size_of_val(&saved.cells[cells as usize..]) + added * size_of::<Premise>())?;
        Ok(Continuation(saved.len() - 1))
    }

    /// Says whether a saved cell is a compound with a variable in it.
    #[inline(always)]
    fn save_cells(&mut self, call: Call, saved: &mut Saved) -> Result<bool, Stop> {
        let (mut frame, mut next, mut has_open) = (self.frame, self.next, false);
        while frame != NONE {
            let Frame { base, vars, parent, resume, .. } = self.frames[frame as usize];
            saved.frames.push(SavedFrame { vars, next });
            has_open |= self.heap.store_cells(base as usize..(base + vars) as usize, &mut saved.cells)?;
            (frame, next) = (parent, resume);
        }
        let args = call.args as usize..(call.args + self.plan.scheme(call.table).functor.arity) as usize;
        Ok(self.heap.store_cells(args, &mut saved.cells)? || has_open)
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
        self.heap.spend(1 + cells.len() as u64 / 8)?;

        let variables = self.heap.new_vars(header.variables);
        let start = self.heap.push_cells(cells, variables);
        if header.has_open {
            self.heap.build_open_cells(start, variables);
        }
        let args = (start + cells.len()) as u32 - self.plan.scheme(header.table).functor.arity;
        let (root, floor, mut base) = (self.frames.len() as u32, self.premises.len() as u32, args);
        let (mut parent, mut resume) = (NONE, 0);
        for &SavedFrame { vars, next } in frames.iter().rev() {
            base -= vars;
            self.frames.push(Frame { parent, resume, base, vars, floor, root, seal: Seal::Open });
            (parent, resume) = (self.frames.len() as u32 - 1, next);
        }
        (self.frame, self.next) = (parent, resume);
        self.premises.extend_from_slice(saved.premises(continuation));
        Ok(Call { table: header.table, args })
    }
}
