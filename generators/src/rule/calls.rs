//! The goals that bind keys and values: calls, edges and enumerations.

use super::Rule;
use super::values::Value;
use crate::blueprint::Predicate;
use crate::definitions::FIRST_EDGE;
use crate::draft::{Args, Name};
use crate::features::Feature;
use crate::kind::Lean;
use tabfuzz_program::{Term, sym};

impl<'a> Rule<'a> {
    /// A predicate of the owner's level, or now and then of any level up to it.
    pub(super) fn callee(&mut self) -> &'a Predicate {
        let level = self.blueprint.level(self.owner.level);
        let start = if level.start > 0 && self.slot.chance(40) { 0 } else { level.start };
        let index = start + self.slot.below(level.end - start);
        self.callable(index)
    }

    /// That predicate, unless calling it could close a cycle with no table in it.
    pub(super) fn callable(&self, index: usize) -> &'a Predicate {
        let wanted = &self.blueprint.predicates[index];
        if wanted.tabled || self.owner.tabled || wanted.level < self.owner.level {
            return wanted;
        }
        &self.blueprint.predicates[self.blueprint.level(wanted.level).start]
    }

    pub(super) fn node(&mut self) -> Term {
        self.blueprint.node(self.draft, self.slot.below(self.blueprint.nodes))
    }

    /// A bound key variable, or a constant if there is none.
    pub(super) fn bound_key(&mut self) -> Term {
        if self.keys.is_empty() { self.node() } else { self.slot.pick(&self.keys) }
    }

    fn new_key(&mut self) -> Term {
        let key = self.draft.var();
        self.keys.push(key);
        key
    }

    /// A goal's first key mostly goes on from the newest one, and its second is mostly new, as along a path.
    fn goal_key(&mut self, position: usize) -> Term {
        match (self.slot.below(100), self.keys.last()) {
            (82.., _) if self.blueprint.has(Feature::Patterns) => self.node(),
            (64..82, Some(_)) if self.blueprint.has(Feature::Repeats) => self.bound_key(),
            (..56 | 64.., Some(&newest)) if position == 0 => newest,
            _ => self.new_key(),
        }
    }

    /// A head's keys are mostly the two ends of that path.
    pub(super) fn head_key(&mut self, position: usize) -> Term {
        let (Some(&oldest), Some(&newest)) = (self.keys.first(), self.keys.last()) else { return self.node() };
        match self.slot.below(100) {
            88.. => self.node(),
            70.. if self.blueprint.has(Feature::Repeats) => self.bound_key(),
            roll if position == 1 || (self.owner.keys == 1 && roll % 2 == 1) => newest,
            _ => oldest,
        }
    }

    pub(super) fn enumerate_key(&mut self) {
        let key = self.new_key();
        self.draft.goal(self.draft.term(self.draft.sym(Name::Node), &[key]));
    }

    pub(super) fn follow_edge(&mut self) {
        let draft = self.draft;
        let edge = draft.sym(Name::Edge);
        let weight = draft.var();
        self.weight = Some(weight);
        if !self.keys.is_empty() && self.uses(Feature::Cuts, 50) {
            return draft.goal(draft.term(draft.define(&FIRST_EDGE), &[self.bound_key(), self.new_key(), weight]));
        }
        let (from, to) = (self.goal_key(0), self.goal_key(1));
        let forward = draft.term(edge, &[from, to, weight]);
        if self.uses(Feature::Disjunction, 35) {
            draft.test(forward, sym::SEMICOLON, draft.term(edge, &[to, from, weight]));
            draft.note_both_branches(&[from, to, weight]);
        } else {
            draft.goal(forward);
        }
    }

    /// The input to pass on. Within a stratum a counter mostly goes down.
    pub(super) fn input_for(&mut self, callee: &Predicate) -> Option<Term> {
        let input = self.input?;
        if self.blueprint.has(Feature::Context) {
            return Some(if self.slot.chance(8) { Term::small(2) } else { input });
        }
        if callee.level < self.owner.level || (!self.blueprint.has(Feature::Acyclic) && self.slot.chance(30)) {
            return Some(input);
        }
        let draft = self.draft;
        Some(*self.lowered.get_or_insert_with(|| {
            draft.test(input, sym::GREATER, Term::small(0));
            draft.evaluated(draft.op(input, sym::MINUS, Term::small(1)))
        }))
    }

    pub(super) fn call(&mut self, callee: &'a Predicate) {
        let draft = self.draft;
        let own_level = callee.level == self.owner.level;
        self.calls_own_level |= own_level;
        let mut args: Args = self.input_for(callee).into_iter().collect();
        for position in 0..callee.keys {
            args.push(self.goal_key(position));
        }
        let is_final = !own_level && self.uses(Feature::FinalValues, 70);
        self.read_final_value = is_final;
        let binds = self.uses(Feature::BoundValues, 40) || (callee.kind.aggregate && self.uses(Feature::Subtle, 45));
        for (component, column) in callee.kind.columns().enumerate() {
            if binds {
                args.push(self.constant(column));
                continue;
            }
            let term = draft.var();
            args.push(term);
            let lean = if is_final { Lean::Level } else { column.lean };
            let testable = is_final || !callee.kind.invents || self.blueprint.has(Feature::Subtle);
            self.values.push(Value { component, testable, ..Value::new(term, column.shape, lean) });
        }
        let goal = draft.term(draft.sym(callee.name), &args);
        match self.uses(Feature::Disjunction, 35).then(|| self.twin_of(callee)).flatten() {
            Some(twin) => {
                draft.test(goal, sym::SEMICOLON, draft.term(draft.sym(twin.name), &args));
                draft.note_both_branches(&args);
            }
            None => draft.goal(goal),
        }
    }

    /// Another table of the same level that takes the same arguments.
    fn twin_of(&self, callee: &Predicate) -> Option<&'a Predicate> {
        let values = |predicate: &Predicate| predicate.kind.columns().map(|column| (column.shape, column.lean));
        self.blueprint.predicates[self.blueprint.level(callee.level)].iter().find(|other| {
            other.name != callee.name && other.tabled && other.keys == callee.keys && values(other).eq(values(callee))
        })
    }

    /// A run of numbers, which often improves a key again and again.
    pub(super) fn enumerate_values(&mut self) {
        let (draft, top) = (self.draft, self.blueprint.top);
        let number = draft.var();
        if self.slot.chance(60) {
            let low = self.slot.between(0, top / 2);
            let high = self.slot.between(low + 1, top);
            draft.goal(draft.term(draft.sym(Name::Between), &[Term::small(low), Term::small(high), number]));
        } else {
            let items: Args = (0..self.slot.between(2, 3 + top / 4)).map(|_| self.number()).collect();
            draft.test(number, sym::MEMBER, draft.list(&items));
        }
        let falls = self.slot.chance(50);
        self.values.push(Value::fixed(if falls { draft.op(Term::small(top), sym::MINUS, number) } else { number }));
    }
}
