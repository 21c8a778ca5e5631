//! The clauses of a script's tables and helper. They build no term, so every model is finite.

use super::cast::{Cast, Member, Role};
use super::features::ScriptFeature::*;
use super::layout::{Layout, MAX_CLAUSES};
use crate::bytes::Slot;
use crate::draft::{Args, Draft, Name};
use tabfuzz_program::{Mode, Term, sym};

/// No value is larger.
pub const TOP_VALUE: i32 = 5;

pub fn write_clauses(draft: &Draft, cast: &Cast, layout: Layout) {
    for (index, owner) in cast.members.iter().enumerate().filter(|(_, member)| member.role != Role::Facts) {
        for clause in 0..MAX_CLAUSES {
            let mut slot = layout.clause(index, clause);
            let odds = if owner.role == Role::Helper { [100, 40, 0, 0] } else { [100, 85, 55, 25] };
            if slot.chance(odds[clause]) {
                let variables = [(); 3].map(|()| draft.var());
                Rule { draft, cast, owner, slot, variables, is_ground: [false; 3], values: Args::new() }.write();
            }
        }
    }
}

/// A call or head, from its keys and, if it has one, its value.
pub fn atom(draft: &Draft, member: &Member, keys: &[Term], value: impl FnOnce() -> Term) -> Term {
    let args: Args = keys.iter().copied().chain(member.has_value.then(value)).collect();
    draft.term(draft.sym(member.name), &args)
}

struct Rule<'a> {
    draft: &'a Draft,
    cast: &'a Cast,
    owner: &'a Member,
    slot: Slot<'a>,
    variables: [Term; 3],
    /// Whether the goals so far bind each variable to a ground term.
    is_ground: [bool; 3],
    /// The numbers that they give.
    values: Args,
}

impl Rule<'_> {
    fn write(mut self) {
        let throws = self.slot.chance(25) && self.cast.has(Exceptions);
        let length = self.slot.pick(&[0, 1, 1, 1, 1, 2, 2, 2, 2, 3]);
        let keys = if self.cast.has(Grammar) { self.phrase(length) } else { self.body(length) };
        let head = atom(self.draft, self.owner, &keys, || self.value());
        if throws {
            let stop = self.draft.atom(Name::Stop);
            self.draft.goal(stop);
            self.draft.goal(self.draft.term(self.draft.sym(Name::Throw), &[stop]));
        }
        self.draft.end_clause(head);
    }

    /// Returns the keys of the head.
    fn body(&mut self, length: usize) -> Args {
        let in_head: [Option<usize>; 2] = [[0, 0, 0, 0, 0, 1], [1, 1, 1, 1, 2, 0]].map(|usual| {
            let variable = self.slot.pick(&usual);
            self.slot.chance(if length == 0 { 30 } else { 75 }).then_some(variable)
        });
        (0..length).for_each(|_| self.literal());
        let in_head = &in_head[..self.owner.keys];
        let key = |&variable: &Option<usize>| match variable {
            Some(variable) if self.owner.is_open => self.variables[variable],
            Some(variable) if length > 0 => self.ground(variable),
            _ => self.constant_or_pattern(self.owner.is_open),
        };
        in_head.iter().map(key).collect()
    }

    fn literal(&mut self) {
        let (cast, owner) = (self.cast, self.owner);
        let [negates, seals, is_undefined, reads_facts] = [45, 30, 10, 35].map(|odds| self.slot.chance(odds));
        let mut pick =
            |is_on: bool, is_wanted: &dyn Fn(&Member) -> bool| is_on.then(|| cast.pick(&mut self.slot, is_wanted))?;
        if is_undefined && cast.has(Undefined) && owner.may_be_undefined {
            self.draft.goal(self.draft.atom(Name::Undefined));
        } else if let Some(callee) = pick(negates && cast.has(Tnot), &|callee| owner.may_negate(callee)) {
            let call = self.ground_call(callee);
            self.draft.goal(self.draft.term(self.draft.sym(Name::Tnot), &[call]));
        } else if let Some(callee) = pick(seals && cast.has(SealedCalls), &|callee| owner.may_seal(callee)) {
            self.sealed_call(callee);
        } else if let Some(callee) = pick(reads_facts, &|callee| callee.role == Role::Facts && owner.may_call(callee))
            .or_else(|| pick(true, &|callee| callee.role != Role::Facts && owner.may_call(callee)))
        {
            self.call(callee);
        }
    }

    fn call(&mut self, callee: &Member) {
        let keys: Args = (0..callee.keys).map(|position| self.argument(position)).collect();
        let is_alike = |other: &Member| {
            (other.keys, other.has_value) == (callee.keys, callee.has_value) && self.owner.may_call(other)
        };
        let forks = self.slot.chance(40) && self.cast.has(Disjunction);
        let other = forks.then(|| self.cast.pick(&mut self.slot, is_alike)).flatten();
        let value = self.draft.var();
        let call = atom(self.draft, callee, &keys, || value);
        match other {
            Some(other) => {
                let swapped: Args = keys.iter().rev().copied().collect();
                self.draft.test(call, sym::SEMICOLON, atom(self.draft, other, &swapped, || value));
                self.draft.note_both_branches(&[&keys[..], &[value]].concat());
            }
            None => self.draft.goal(call),
        }
        if !callee.is_open && !other.is_some_and(|other| other.is_open) {
            (0..3).for_each(|variable| self.is_ground[variable] |= keys.contains(&self.variables[variable]));
        }
        self.use_value(callee, value);
    }

    /// A guard is one that a better value passes too.
    fn use_value(&mut self, callee: &Member, value: Term) {
        if callee.has_value {
            self.values.push(value);
            if self.slot.chance(if self.owner.has_value { 10 } else { 50 }) {
                let test = if self.cast.mode == Mode::Min { sym::AT_MOST } else { sym::AT_LEAST };
                self.draft.test(value, test, Term::small(2));
            }
        }
    }

    fn sealed_call(&mut self, callee: &Member) {
        let call = self.ground_call(callee);
        let draft = self.draft;
        draft.goal(match self.slot.chance(30) {
            true => draft.term(sym::FINDALL, &[Term::TRUE, call, draft.op(draft.var(), sym::CONS, draft.var())]),
            false => draft.term(sym::NOT, &[call]),
        });
    }

    fn ground_call(&mut self, callee: &Member) -> Term {
        let key = |_| match self.slot.below(6) {
            choice @ 0..4 => self.ground(choice / 3),
            _ => self.slot.pick(&self.cast.constants),
        };
        let keys: Args = (0..callee.keys).map(key).collect();
        atom(self.draft, callee, &keys, || self.draft.var())
    }

    fn argument(&mut self, position: usize) -> Term {
        match self.slot.below(10) {
            0..4 => self.variables[position],
            4 | 5 => self.variables[2],
            6 => self.variables[1 - position],
            7 => self.draft.var(),
            _ => self.constant_or_pattern(true),
        }
    }

    /// The variable of a pattern occurs nowhere else, or terms could grow without end.
    fn constant_or_pattern(&mut self, may_be_open: bool) -> Term {
        match self.slot.below(4) {
            3 if may_be_open && self.cast.has(Compounds) => {
                self.draft.term(self.draft.sym(Name::F), &[self.draft.var()])
            }
            choice => self.cast.constants[choice % 3],
        }
    }

    /// The variable, after a goal that binds it if none has.
    fn ground(&mut self, variable: usize) -> Term {
        if !std::mem::replace(&mut self.is_ground[variable], true) {
            self.draft.goal(self.draft.term(self.draft.sym(Name::Node), &[self.variables[variable]]));
        }
        self.variables[variable]
    }

    fn value(&mut self) -> Term {
        let constant = Term::small(self.slot.between(0, TOP_VALUE - 1));
        let (draft, adds) = (self.draft, self.slot.chance(50));
        let sum =
            |left, right| draft.evaluated(draft.op(draft.op(left, sym::PLUS, right), sym::MIN, Term::small(TOP_VALUE)));
        match self.values[..] {
            [] => constant,
            [only] if adds => sum(only, Term::small(1)),
            [first, .., last] if adds => sum(first, last),
            [.., last] => last,
        }
    }

    /// The body of a grammar rule, as it is translated. Returns the two ends of its list.
    fn phrase(&mut self, length: usize) -> Args {
        let (draft, cast, owner) = (self.draft, self.cast, self.owner);
        let start = draft.var();
        let mut rest = start;
        for _ in 0..length {
            let (before, value) = (std::mem::replace(&mut rest, draft.var()), draft.var());
            let kind = self.slot.below(8);
            let role = if kind < 4 { Role::Table } else { Role::Facts };
            let callee = cast.pick(&mut self.slot, |callee| callee.role == role && owner.may_call(callee));
            let token = if kind < 6 { draft.var() } else { self.slot.pick(&cast.constants[..2]) };
            if role == Role::Facts {
                draft.test(before, sym::UNIFY, draft.op(token, sym::CONS, rest));
            }
            if let Some(callee) = callee.filter(|_| kind < 6) {
                let keys: &[Term] = if role == Role::Table { &[before, rest] } else { &[token] };
                draft.goal(atom(draft, callee, keys, || value));
                self.use_value(callee, value);
            }
        }
        Args::from_slice(&[start, rest])
    }
}
