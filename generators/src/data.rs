//! The facts that rules walk over: `edge(From,To,Weight)` and `node(Key)`.

use crate::blueprint::Blueprint;
use crate::bytes::Slot;
use crate::draft::{Draft, Name};
use crate::features::Feature;
use tabfuzz_program::Term;

/// Writes those of the two predicates that some clause calls. Weights are positive, so a cycle always costs.
pub fn write_graph(draft: &Draft, blueprint: &Blueprint, mut slot: Slot) {
    if draft.has_used(Name::Edge) {
        let heaviest = if blueprint.has(Feature::Tall) { 9 } else { (blueprint.top + 1) / 2 };
        let turn = slot.below(blueprint.edges);
        for index in (0..blueprint.edges).map(|index| (index + turn) % blueprint.edges) {
            let (mut from, mut to) = (slot.below(blueprint.nodes), slot.below(blueprint.nodes));
            // Most of a path through the nodes is there, so that recursion gets somewhere.
            if index < blueprint.nodes && (!slot.chance(30) || blueprint.ring) {
                (from, to) = (index, (index + 1) % blueprint.nodes);
            }
            let edge = [blueprint.node(draft, from), blueprint.node(draft, to), Term::small(slot.between(1, heaviest))];
            draft.end_clause(draft.term(draft.sym(Name::Edge), &edge));
        }
    }
    if draft.has_used(Name::Node) {
        for index in 0..blueprint.nodes {
            draft.end_clause(draft.term(draft.sym(Name::Node), &[blueprint.node(draft, index)]));
        }
    }
}
