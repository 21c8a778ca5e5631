//! An allocator for work that frees and takes the same few hundred small blocks again and again, as a campaign does.
//!
//! It is the only `unsafe` code in tabfuzz. `docs/speed.md` has what it saves, and why `mimalloc` does not serve.
//!
//! This crate is internal to tabfuzz. Only what the `tabfuzz` library exports is stable.

#[cfg(test)]
mod tests;

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;
use std::ptr::null_mut;

/// A small block's size is a power of two, from this one on. So the block that was freed last serves many sizes.
const SMALLEST: usize = 16;
const SIZES: usize = 11;
/// How many blocks of each size a thread keeps. That is 4 MiB at the most.
const MOST_KEPT: usize = 128;

/// The system's allocator, except that a thread keeps the small blocks that it frees while it is [`recycling`].
pub struct Recycler;

/// The kept blocks of one size. Each is the system's, has its [`block`] layout, and is in use nowhere.
struct Shelf {
    /// Null if there is none. A block begins with the address of the one before it.
    latest: Cell<*mut u8>,
    room: Cell<usize>,
}

thread_local! {
    // It has no destructor, so using it never allocates and never fails.
    static SHELVES: [Shelf; SIZES] = const { [const { Shelf { latest: Cell::new(null_mut()), room: Cell::new(0) } }; SIZES] };
}

/// Does `work`, and then gives the system what this thread has kept meanwhile.
pub fn recycling<T>(work: impl FnOnce() -> T) -> T {
    struct Ending;
    impl Drop for Ending {
        fn drop(&mut self) {
            empty_shelves(0);
        }
    }
    empty_shelves(MOST_KEPT);
    let _ending = Ending;
    work()
}

fn empty_shelves(room: usize) {
    for shelf in 0..SIZES {
        while let Some(kept) = take(shelf) {
            // SAFETY: it is the system's, with this layout, and is on no shelf now.
            unsafe { System.dealloc(kept, block(shelf)) };
        }
        SHELVES.with(|shelves| shelves[shelf].room.set(room));
    }
}

#[inline]
fn shelf_for(layout: Layout) -> Option<usize> {
    let shelf = ((layout.size().wrapping_sub(1) | (SMALLEST - 1)).ilog2() + 1 - SMALLEST.ilog2()) as usize;
    (shelf < SIZES && layout.align() <= SMALLEST).then_some(shelf)
}

#[inline]
fn block(shelf: usize) -> Layout {
    // It cannot fail, but an allocator must have no way to unwind.
    Layout::from_size_align(SMALLEST << shelf, SMALLEST).unwrap_or_else(|_| std::process::abort())
}

#[inline]
fn take(shelf: usize) -> Option<*mut u8> {
    SHELVES.with(|shelves| {
        let Shelf { latest, room } = &shelves[shelf];
        let taken = Some(latest.get()).filter(|it| !it.is_null())?;
        // SAFETY: `keep` wrote an address there, and nothing has used the block since.
        latest.set(unsafe { taken.cast::<*mut u8>().read() });
        room.set(room.get() + 1);
        Some(taken)
    })
}

/// Says whether there was room.
///
/// # Safety
/// `freed` must be the system's, have the shelf's layout, and be in use nowhere.
#[inline]
unsafe fn keep(shelf: usize, freed: *mut u8) -> bool {
    SHELVES.with(|shelves| {
        let Shelf { latest, room } = &shelves[shelf];
        let Some(left) = room.get().checked_sub(1) else { return false };
        room.set(left);
        // SAFETY: the block is ours, and its size and alignment are enough for an address.
        unsafe { freed.cast::<*mut u8>().write(latest.replace(freed)) };
        true
    })
}

// SAFETY: a layout with a shelf always gets a block of that shelf from the system, in any thread, and any other layout is
// passed on as it is. So each block fits its layout, and goes back to the system with the layout that it came with.
unsafe impl GlobalAlloc for Recycler {
    // These are never inlined, since the compiler takes a caller's block to end at the size that it asked for.
    #[inline(never)]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        let shelf = shelf_for(layout);
        // SAFETY: neither layout is empty.
        shelf.and_then(take).unwrap_or_else(|| unsafe { System.alloc(shelf.map_or(layout, block)) })
    }

    #[inline(never)]
    unsafe fn dealloc(&self, freed: *mut u8, layout: Layout) {
        let shelf = shelf_for(layout);
        // SAFETY: the caller gives the block up, and `alloc` chose its layout in the same way.
        unsafe {
            if !shelf.is_some_and(|shelf| keep(shelf, freed)) {
                System.dealloc(freed, shelf.map_or(layout, block));
            }
        }
    }

    #[inline(never)]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the layout is not empty, and a block that is not null has that many bytes.
        unsafe {
            if shelf_for(layout).is_none() {
                return System.alloc_zeroed(layout);
            }
            let fresh = self.alloc(layout);
            if !fresh.is_null() {
                fresh.write_bytes(0, layout.size());
            }
            fresh
        }
    }

    #[inline(never)]
    unsafe fn realloc(&self, old: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        // SAFETY: the caller promises that `size` makes a layout. Two blocks in use do not overlap.
        unsafe {
            let wanted = Layout::from_size_align_unchecked(size, layout.align());
            match (shelf_for(layout), shelf_for(wanted)) {
                (None, None) => return System.realloc(old, layout, size),
                (before, after) if before == after => return old,
                _ => {}
            }
            let new = self.alloc(wanted);
            if !new.is_null() {
                new.copy_from_nonoverlapping(old, size.min(layout.size()));
                self.dealloc(old, layout);
            }
            new
        }
    }
}
