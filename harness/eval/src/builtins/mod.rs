//! The deterministic built-in predicates, with SWI-Prolog's meaning.

mod protected;
mod sets;

use crate::Stop;
use crate::heap::Heap;
use tabfuzz_program::Term;

pub use protected::is_protected;
pub use sets::ord_union;

/// Takes dereferenced runtime terms. After `false` the caller undoes the bindings.
pub type Builtin = fn(&mut Heap, &[Term]) -> Result<bool, Stop>;

pub fn lookup(name: &str, arity: usize) -> Option<Builtin> {
    Some(match (name, arity) {
        ("\\=", 2) => |heap, args| {
            let mark = heap.mark();
            let unified = heap.unify(args[0], args[1]);
            heap.undo(mark);
            Ok(!unified?)
        },
        ("==", 2) => |heap, args| Ok(heap.compare(args[0], args[1])?.is_eq()),
        ("\\==", 2) => |heap, args| Ok(heap.compare(args[0], args[1])?.is_ne()),
        _ => return None,
    })
}
