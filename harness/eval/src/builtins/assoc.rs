//! Looking up and inserting in well-formed association lists. `library/assoc.pl` has their shape, and all else.

use super::sorting::order;
use crate::Stop;
use crate::heap::Heap;
use smallvec::SmallVec;
use std::cmp::Ordering;
use tabfuzz_program::{Sym, Term, sym};

/// No balanced tree that fits in memory is deeper.
const MOST_LEVELS: usize = 64;
const LEVEL: Term = Term::atom(sym::MINUS);
/// The balances of a node whose left side is deeper, and whose right side is.
const LEANS: [Term; 2] = [Term::atom(sym::LESS), Term::atom(sym::GREATER)];

#[derive(Clone, Copy)]
struct Node {
    key: Term,
    value: Term,
    balance: Term,
    below: [Term; 2],
}

impl Node {
    #[inline]
    fn read(heap: &Heap, name: Sym, tree: Term) -> Option<Node> {
        heap.functor(tree).filter(|functor| functor.name == name && functor.arity == 5)?;
        let [key, value, balance, left, right] = [0, 1, 2, 3, 4].map(|position| heap.arg(tree, position));
        (balance == LEVEL || LEANS.contains(&balance)).then_some(Node { key, value, balance, below: [left, right] })
    }

    fn with(mut self, balance: Term, side: usize, tree: Term) -> Node {
        (self.balance, self.below[side]) = (balance, tree);
        self
    }

    fn build(self, heap: &mut Heap, name: Sym) -> Term {
        heap.compound(name, &[self.key, self.value, self.balance, self.below[0], self.below[1]])
    }
}

/// The way down to a key: the nodes passed, each with the side taken, and the key's own node if it has one.
struct Descent {
    name: Sym,
    passed: SmallVec<[(Node, usize); 8]>,
    found: Option<Node>,
}

#[inline]
fn descend(heap: &mut Heap, key: Term, mut tree: Term, keeps_way: bool) -> Result<Option<Descent>, Stop> {
    let Some(name) = heap.functor(tree).map(|it| it.name).filter(|&name| heap.terms.text(name) == "t") else {
        return Ok(None);
    };
    let mut descent = Descent { name, passed: SmallVec::new(), found: None };
    for _ in 0..MOST_LEVELS {
        if tree == Term::atom(name) {
            return Ok(Some(descent));
        }
        let Some(node) = Node::read(heap, name, tree) else { break };
        heap.spend(1)?;
        let side = match order(heap, key, node.key)? {
            Ordering::Equal => return Ok(Some(Descent { found: Some(node), ..descent })),
            order => usize::from(order.is_gt()),
        };
        descent.passed.extend(keeps_way.then_some((node, side)));
        tree = node.below[side];
    }
    Ok(None)
}

pub fn get(heap: &mut Heap, args: &[Term]) -> Result<Option<bool>, Stop> {
    let Some(Descent { found, .. }) = descend(heap, args[0], args[1], false)? else { return Ok(None) };
    found.map_or(Ok(false), |node| heap.unify(args[2], node.value)).map(Some)
}

pub fn put(heap: &mut Heap, args: &[Term]) -> Result<Option<bool>, Stop> {
    let Some(Descent { name, passed, found }) = descend(heap, args[0], args[1], true)? else { return Ok(None) };
    let leaf = Node { key: args[0], value: args[2], balance: LEVEL, below: [Term::atom(name); 2] };
    let (mut new, mut grew) = (Node { value: args[2], ..found.unwrap_or(leaf) }, found.is_none());
    heap.spend(passed.len() as u64)?;
    for (node, side) in passed.into_iter().rev() {
        new = match node.balance {
            balance if grew && balance == LEANS[side] => {
                let Some(rotated) = rotate(heap, name, node, side, new) else { return Ok(None) };
                rotated
            }
            LEVEL if grew => node.with(LEANS[side], side, new.build(heap, name)),
            balance => node.with(if grew { LEVEL } else { balance }, side, new.build(heap, name)),
        };
        grew &= node.balance == LEVEL;
    }
    let tree = new.build(heap, name);
    heap.unify(args[3], tree).map(Some)
}

/// `near`, on one side of `top`, has become two levels deeper than the other.
fn rotate(heap: &mut Heap, name: Sym, top: Node, side: usize, near: Node) -> Option<Node> {
    let other = 1 - side;
    if near.balance == LEANS[side] {
        return Some(near.with(LEVEL, other, top.with(LEVEL, side, near.below[other]).build(heap, name)));
    }
    let inner = Node::read(heap, name, near.below[other]).filter(|_| near.balance == LEANS[other])?;
    let lean = |from: usize, to: usize| if inner.balance == LEANS[from] { LEANS[to] } else { LEVEL };
    let near = near.with(lean(other, side), other, inner.below[side]).build(heap, name);
    let far = top.with(lean(side, other), side, inner.below[other]).build(heap, name);
    Some(inner.with(LEVEL, side, near).with(LEVEL, other, far))
}
