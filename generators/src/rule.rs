//! Clauses and queries.
//!
//! A body is written from left to right. Each goal may use the keys and values that earlier goals bound, and the head
//! is made last from those alone, so every clause is range-restricted and its arithmetic is well typed.

mod calls;
mod heads;
mod numbers;
mod queries;
mod sealed;
mod values;

pub use queries::write_queries;

use crate::blueprint::{Blueprint, Predicate};
use crate::bytes::{Input, Slot};
use crate::draft::{Args, Draft, Name};
use crate::features::Feature;
use smallvec::SmallVec;
use tabfuzz_program::{Term, sym};
use values::Value;

struct Rule<'a> {
    draft: &'a Draft,
    blueprint: &'a Blueprint,
    owner: &'a Predicate,
    slot: Slot<'a>,
    /// The head's input argument, and the counter one below it once a goal has worked that out.
    input: Option<Term>,
    lowered: Option<Term>,
    /// The key variables that are bound by now, oldest first.
    keys: Args,
    values: SmallVec<[Value; 6]>,
    /// A variable bound to a positive number that no table can change.
    weight: Option<Term>,
    calls_own_level: bool,
    /// The last call read a lower stratum, and its values may be used in any way.
    read_final_value: bool,
}

pub fn write_clauses(draft: &Draft, blueprint: &Blueprint, index: usize, input: Input) {
    let owner = &blueprint.predicates[index];
    let level = blueprint.level(owner.level);
    for clause in 0..owner.clauses {
        let mut rule = Rule::new(draft, blueprint, owner, input.clause(index, clause));
        let role = rule.slot.below(100);
        if clause == owner.link {
            let next = if index + 1 < level.end { index + 1 } else { level.start };
            let callee = rule.callable(next);
            rule.write_rule(callee, (blueprint.edited == Some(index)).then(|| input.edit()));
        } else if clause == owner.base || role < 45 {
            if owner.level > 0 && rule.slot.chance(if clause == owner.base { 80 } else { 30 }) {
                let below = blueprint.level(owner.level - 1);
                let callee = &blueprint.predicates[below.start + rule.slot.below(below.len())];
                rule.write_rule(callee, None);
            } else {
                rule.write_base();
            }
        } else {
            let callee = rule.callee();
            rule.write_rule(callee, None);
        }
    }
    if blueprint.has(Feature::Echo) && owner.tabled && !owner.kind.strict {
        let arity = usize::from(blueprint.has_input()) + owner.keys + owner.kind.columns().count();
        let args: Args = (0..arity).map(|_| draft.var()).collect();
        let atom = draft.term(draft.sym(owner.name), &args);
        draft.goal(atom);
        draft.end_clause(atom);
    }
}

impl<'a> Rule<'a> {
    fn new(draft: &'a Draft, blueprint: &'a Blueprint, owner: &'a Predicate, slot: Slot<'a>) -> Rule<'a> {
        Rule {
            draft,
            blueprint,
            owner,
            slot,
            input: blueprint.has_input().then(|| draft.var()),
            lowered: None,
            keys: Args::new(),
            values: SmallVec::new(),
            weight: None,
            calls_own_level: false,
            read_final_value: false,
        }
    }

    /// Whether to use a feature here.
    #[inline]
    fn uses(&mut self, feature: Feature, percent: u8) -> bool {
        self.blueprint.has(feature) && self.slot.chance(percent)
    }

    /// A fact, or a rule that reads only data.
    fn write_base(&mut self) {
        if self.owner.keys > 0 && self.uses(Feature::Edges, if self.owner.keys > 1 { 65 } else { 20 }) {
            self.follow_edge();
        }
        if self.owner.kind.columns().next().is_some() && (self.uses(Feature::Runs, 50) || self.uses(Feature::Tall, 40))
        {
            self.enumerate_values();
        }
        if self.uses(Feature::Countdown, 50) {
            self.input = Some(Term::small(0));
        }
        self.write_head();
    }

    fn write_rule(&mut self, callee: &'a Predicate, edit: Option<Slot<'a>>) {
        let walks = callee.keys + self.owner.keys > 0 && self.uses(Feature::Edges, 65);
        let edge_first = self.slot.chance(50);
        if walks && edge_first {
            self.follow_edge();
        } else if callee.keys > 0 && self.uses(Feature::Patterns, 25) {
            self.enumerate_key();
        }
        self.call(callee);
        if let Some(edit) = edit {
            let own = std::mem::replace(&mut self.slot, edit);
            self.twist();
            self.slot = own;
        } else if self.uses(Feature::Twists, 55) || (self.read_final_value && self.slot.chance(50)) {
            self.twist();
        }
        if walks && !edge_first {
            self.follow_edge();
        }
        if self.uses(Feature::NonLinear, 40) {
            let second = self.callee();
            self.call(second);
        }
        self.maybe_seal();
        if self.uses(Feature::Guards, 40) {
            self.guard();
        }
        self.write_head();
    }

    fn write_head(&mut self) {
        let mut args: Args = self.input.into_iter().collect();
        let first_key = args.len();
        for position in 0..self.owner.keys {
            args.push(self.head_key(position));
        }
        let open_key = args[first_key..].iter().copied().find(|key| key.as_var().is_some());
        self.push_head_values(&mut args);
        if self.uses(Feature::CallDependent, 50) {
            self.depend_on_the_call(open_key);
        }
        self.draft.end_clause(self.draft.term(self.draft.sym(self.owner.name), &args));
    }

    /// Tests a key before the body binds it, or commits to the first solution.
    fn depend_on_the_call(&mut self, key: Option<Term>) {
        let draft = self.draft;
        match (key, self.slot.below(5)) {
            (Some(key), 0) => draft.first_goal(draft.op(key, sym::NOT_UNIFY, self.node())),
            (Some(key), 1) => draft.first_goal(draft.op(key, sym::NOT_IDENTICAL, self.node())),
            (Some(key), 2) => draft.first_goal(draft.term(draft.sym(Name::Nonvar), &[key])),
            (Some(key), 3) => draft.first_goal(draft.term(draft.sym(Name::Var), &[key])),
            // A cut would seal a call into the rule's own stratum.
            _ if !self.calls_own_level => draft.goal(Term::atom(sym::CUT)),
            _ => {}
        }
    }
}
