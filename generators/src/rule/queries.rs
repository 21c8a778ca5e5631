//! The `?-` lines: calls in several binding patterns, alone or in a conjunction.

use super::Rule;
use crate::blueprint::{Blueprint, Predicate};
use crate::bytes::Input;
use crate::draft::{Args, Draft};
use crate::features::Feature;
use crate::kind::Shape;
use tabfuzz_program::Term;

pub fn write_queries(draft: &Draft, blueprint: &Blueprint, input: Input) {
    let Some(highest) = blueprint.predicates.last() else { return };
    for index in 0..blueprint.queries {
        let mut rule = Rule::new(draft, blueprint, highest, input.query(index));
        // The first goal is on the highest level, so that it reaches most of the program.
        let from = if index == 0 { blueprint.level(highest.level).start } else { 0 };
        rule.ask_one_from(from);
        if rule.slot.chance(12) {
            rule.ask_one_from(0);
        }
        draft.end_query();
    }
}

impl Rule<'_> {
    fn ask_one_from(&mut self, from: usize) {
        let predicates = &self.blueprint.predicates;
        let mut callee = &predicates[from + self.slot.below(predicates.len() - from)];
        if !callee.tabled && !self.blueprint.has(Feature::UntabledGoals) {
            callee = &predicates[self.blueprint.level(callee.level).start];
        }
        self.ask(callee);
    }

    fn ask(&mut self, callee: &Predicate) {
        let draft = self.draft;
        let mut args = Args::new();
        if self.blueprint.has_input() {
            args.push(Term::small(if self.blueprint.has(Feature::Countdown) { self.slot.between(1, 3) } else { 1 }));
        }
        let mut own_key = None;
        for _ in 0..callee.keys {
            args.push(match self.slot.below(100) {
                55.. => self.node(),
                35.. if !self.keys.is_empty() => self.bound_key(),
                _ => {
                    self.keys.push(*own_key.insert(draft.var()));
                    self.keys[self.keys.len() - 1]
                }
            });
        }
        for column in callee.kind.columns() {
            // Only a table leaves a value free that shares its variable with a key.
            let may_share = callee.tabled && column.is_moded() && column.shape == Shape::Number;
            let shared = own_key.filter(|_| may_share && self.blueprint.has(Feature::NumberKeys));
            args.push(match shared {
                Some(key) if self.uses(Feature::SharedValues, 30) => key,
                _ if self.uses(Feature::BoundValues, 30) => self.constant(column),
                _ if callee.kind.aggregate && callee.tabled && self.slot.chance(25) => self.constant(column),
                _ => draft.var(),
            });
        }
        draft.goal(draft.term(draft.sym(callee.name), &args));
    }
}
