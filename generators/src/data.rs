//! The facts that rules walk over: `edge(From,To,Weight)` and `node(Key)`.

use crate::bytes::Slot;
use crate::draft::{Draft, Name};
use crate::features::Feature;
use crate::plan::Plan;
use tabfuzz_program::Term;

/// Writes those of the two predicates that some clause calls. Weights are positive, so a cycle always costs.
pub fn write_graph(draft: &Draft, plan: &Plan, mut slot: Slot) {
    if draft.has_used(Name::Edge) {
        let heaviest = if plan.has(Feature::Tall) { 9 } else { (plan.top + 1) / 2 };
        let turn = slot.below(plan.edges);
        for index in (0..plan.edges).map(|index| (index + turn) % plan.edges) {
            let (mut from, mut to) = (slot.below(plan.nodes), slot.below(plan.nodes));
            // Most of a path through the nodes is there, so that recursion gets somewhere.
            if index < plan.nodes && (!slot.chance(30) || plan.ring) {
                (from, to) = (index, (index + 1) % plan.nodes);
            }
            let edge = [plan.node(draft, from), plan.node(draft, to), Term::small(slot.between(1, heaviest))];
            draft.end_clause(draft.term(draft.sym(Name::Edge), &edge));
        }
    }
    if draft.has_used(Name::Node) {
        for index in 0..plan.nodes {
            draft.end_clause(draft.term(draft.sym(Name::Node), &[plan.node(draft, index)]));
        }
    }
}
