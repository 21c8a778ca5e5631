//! The facts that a script starts with, and its steps.

use super::cast::{Cast, Member, Role};
use super::features::ScriptFeature::{self, *};
use super::layout::{Layout, MAX_STEPS};
use super::rules::{TOP_VALUE, atom};
use crate::bytes::Slot;
use crate::draft::{Args, Draft, Name};
use smallvec::SmallVec;
use tabfuzz_program::{Term, Update, sym};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    Goal,
    Change(Update),
    AbolishAll,
    AbolishSubgoals,
    FirstAnswer,
    Exception,
}

/// The weight of each kind of step but goals, and the feature that it needs.
const WEIGHTS: [(Kind, usize, ScriptFeature); 8] = [
    (Kind::Change(Update::Assertz), 8, Updates),
    (Kind::Change(Update::Asserta), 1, Updates),
    (Kind::Change(Update::Retract), 4, Retracts),
    (Kind::Change(Update::RetractAll), 1, Retracts),
    (Kind::AbolishAll, 1, AbolishAll),
    (Kind::AbolishSubgoals, 4, AbolishSubgoals),
    (Kind::FirstAnswer, 3, FirstAnswers),
    (Kind::Exception, 5, Exceptions),
];
const GOAL_WEIGHT: usize = 11;

/// A fact of a dynamic predicate. A key that is `None` is a variable.
#[derive(Clone, Copy)]
struct Fact<'a> {
    member: &'a Member,
    keys: [Option<Term>; 2],
    value: Term,
}

pub struct Script<'a> {
    draft: &'a Draft,
    cast: &'a Cast,
    /// Those that were added, so that a retract mostly finds one.
    facts: SmallVec<[Fact<'a>; 16]>,
}

impl<'a> Script<'a> {
    pub fn write(draft: &'a Draft, cast: &'a Cast, layout: Layout) {
        let mut script = Script { draft, cast, facts: SmallVec::new() };
        let mut slot = layout.facts();
        for member in cast.members.iter().filter(|member| member.role == Role::Facts) {
            for _ in 0..slot.pick(&[0, 1, 1, 2, 2, 3, 4]).min(1 + 2 * member.keys) {
                draft.end_clause(script.new_fact(member, &mut slot));
            }
        }
        script.steps(layout);
    }

    fn steps(&mut self, layout: Layout) {
        let cast = self.cast;
        let enabled =
            WEIGHTS.iter().filter(|&&(.., feature)| cast.has(feature)).map(|&(kind, weight, _)| (kind, weight));
        let kinds: SmallVec<[Kind; 64]> = [(Kind::Goal, GOAL_WEIGHT)]
            .into_iter()
            .chain(enabled)
            .flat_map(|(kind, weight)| std::iter::repeat_n(kind, weight))
            .collect();
        let (shortest, longest) = if kinds.len() == GOAL_WEIGHT { (1, 5) } else { (4, MAX_STEPS as i32) };
        let length = layout.length().between(shortest, longest) as usize;
        let (mut written, mut is_stale) = (0, false);
        while written < length {
            let mut slot = layout.step(written);
            let (drawn, left) = (slot.pick(&kinds), length - written);
            let kind = match drawn {
                _ if left == 1 || written == 0 && matches!(drawn, Kind::Change(_)) => Kind::Goal,
                Kind::Goal | Kind::FirstAnswer | Kind::Exception if is_stale => Kind::AbolishAll,
                _ if left == 2 && is_stale => Kind::AbolishAll,
                Kind::Change(_) if left == 2 && !cast.is_maintained() => Kind::Goal,
                _ => drawn,
            };
            is_stale = is_stale && kind != Kind::AbolishAll || matches!(kind, Kind::Change(_)) && !cast.is_maintained();
            self.step(kind, &mut slot);
            written += 1;
        }
    }

    fn step(&mut self, kind: Kind, slot: &mut Slot) {
        let draft = self.draft;
        let apply = |name, argument| draft.term(draft.sym(name), &[argument]);
        let fail = Term::atom(sym::FAIL);
        draft.goal(match kind {
            Kind::Goal => self.goal(slot),
            Kind::Change(update) => self.change(update, slot),
            Kind::AbolishAll => draft.atom(Name::AbolishAllTables),
            Kind::AbolishSubgoals => apply(Name::AbolishTableSubgoals, self.call(slot, draft.var())),
            Kind::FirstAnswer => draft.op(draft.term(sym::ONCE, &[self.goal(slot)]), sym::COMMA, fail),
            Kind::Exception => {
                let stop = draft.atom(Name::Stop);
                let caught = draft.term(draft.sym(Name::Catch), &[self.goal(slot), draft.var(), fail]);
                let attempt = draft.op(apply(Name::Assertz, stop), sym::COMMA, draft.op(caught, sym::COMMA, fail));
                draft.op(attempt, sym::SEMICOLON, apply(Name::Retract, stop))
            }
        });
        draft.end_query();
    }

    fn goal(&self, slot: &mut Slot) -> Term {
        let (draft, cast) = (self.draft, self.cast);
        let shared = draft.var();
        let call = self.call(slot, shared);
        if !(slot.chance(40) && cast.has(LongGoals)) {
            return call;
        }
        let negates = slot.chance(50) && cast.has(Tnot);
        match cast.pick(slot, |member| negates && member.role == Role::Table && !member.has_value) {
            Some(negated) => {
                let keys: Args = (0..negated.keys).map(|_| slot.pick(&cast.constants)).collect();
                draft.term(draft.sym(Name::Tnot), &[atom(draft, negated, &keys, || shared)])
            }
            None => draft.op(call, sym::COMMA, self.call(slot, if cast.has(Grammar) { draft.var() } else { shared })),
        }
    }

    /// Mostly the most general call, so that later steps meet the tables of earlier ones.
    fn call(&self, slot: &mut Slot, first: Term) -> Term {
        let (draft, cast) = (self.draft, self.cast);
        let table = &cast.members[slot.below(cast.tables + 1).min(cast.tables - 1)];
        let key = |position| match slot.below(12) {
            choice @ 8..11 => cast.constants[choice - 8],
            choice if position == 0 || choice == 11 => first,
            _ => draft.var(),
        };
        let keys: Args = if cast.has(Grammar) {
            Args::from_slice(&[self.tokens(slot), first])
        } else {
            (0..table.keys).map(key).collect()
        };
        atom(draft, table, &keys, || draft.var())
    }

    fn tokens(&self, slot: &mut Slot) -> Term {
        let length = slot.between(1, 3);
        let token = |_| match slot.below(4) {
            3 if self.cast.has(OpenAnswers) => self.draft.var(),
            choice => self.cast.constants[choice % 2],
        };
        self.draft.list(&(0..length).map(token).collect::<Args>())
    }

    fn change(&mut self, update: Update, slot: &mut Slot) -> Term {
        let (draft, cast) = (self.draft, self.cast);
        let member = cast.pick(slot, Member::is_dynamic).unwrap_or(&cast.members[cast.members.len() - 1]);
        let fact = if update.adds() {
            self.new_fact(member, slot)
        } else {
            let known = (!self.facts.is_empty()).then(|| self.facts.remove(slot.below(self.facts.len())));
            let mut fact = known.unwrap_or(Fact { member, keys: [None; 2], value: Term::small(0) });
            if slot.chance(if update == Update::RetractAll { 70 } else { 10 }) {
                fact.keys[0] = None;
            }
            self.drafted(fact)
        };
        draft.term(draft.interned(update.name()), &[fact])
    }

    fn new_fact(&mut self, member: &'a Member, slot: &mut Slot) -> Term {
        let keys = [(); 2].map(|()| match slot.below(7) {
            6 if member.is_open => None,
            choice => Some(self.cast.constants[choice % 3]),
        });
        let fact = Fact { member, keys, value: Term::small(slot.between(0, TOP_VALUE - 1)) };
        self.facts.push(fact);
        self.drafted(fact)
    }

    fn drafted(&self, fact: Fact) -> Term {
        let keys: Args =
            fact.keys[..fact.member.keys].iter().map(|key| key.unwrap_or_else(|| self.draft.var())).collect();
        atom(self.draft, fact.member, &keys, || fact.value)
    }
}
