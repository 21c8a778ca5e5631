//! Strongly connected components of the call graph, by Tarjan's algorithm.

use super::Predicate;
use smallvec::{SmallVec, smallvec};
use tabfuzz_program::with_stack;

const UNSEEN: u32 = 0;
const DONE: u32 = u32::MAX;

struct Search<'a> {
    predicates: &'a mut [Predicate],
    /// For an open predicate, its place on the stack, from 1.
    depth: SmallVec<[u32; 16]>,
    stack: SmallVec<[usize; 16]>,
    components: u32,
    finished: u32,
}

/// Gives each reached predicate its component, callees first.
pub(super) fn number(predicates: &mut [Predicate]) {
    let depth = smallvec![UNSEEN; predicates.len()];
    let mut search = Search { predicates, depth, stack: SmallVec::new(), components: 0, finished: 0 };
    for id in 0..search.predicates.len() {
        if search.predicates[id].reached {
            search.visit(id);
        }
    }
}

impl Search<'_> {
    /// Returns the shallowest open predicate that `id` reaches.
    fn visit(&mut self, id: usize) -> u32 {
        if self.depth[id] != UNSEEN {
            return self.depth[id];
        }
        self.stack.push(id);
        let depth = self.stack.len() as u32;
        self.depth[id] = depth;
        let mut lowest = depth;
        with_stack(|| {
            for edge in 0..self.predicates[id].callees.len() {
                lowest = lowest.min(self.visit(self.predicates[id].callees[edge].0.index()));
            }
        });
        (self.predicates[id].finished, self.finished) = (self.finished, self.finished + 1);
        if lowest < depth {
            return lowest;
        }
        for member in self.stack.drain(depth as usize - 1..) {
            self.depth[member] = DONE;
            self.predicates[member].component = self.components;
        }
        self.components += 1;
        DONE
    }
}
