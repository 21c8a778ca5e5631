//! Tables that aggregate as answers arrive.

use super::Atoms;
use crate::fault::{Fault, planted};
use crate::plan::TableId;
use crate::scheme::Join;
use crate::watch::Event;
use crate::{NONE, Session, Stop};
use hashbrown::HashTable;
use smallvec::SmallVec;
use std::ops::Range;
use tabfuzz_program::{Term, hash_terms};

/// What keeping one more atom costs, in steps. It ties memory to the budget.
pub(crate) const ATOM_COST: u64 = 12;

/// Recursive tables with more entries than this, struck out or not, are taken to improve for ever.
const CHURN: usize = 300_000;
const CHURN_PER_KEY: usize = 256;
/// Where values settle, the square of a key's changes stays below this many times the number of keys.
const SETTLING: u64 = 64;

#[derive(Clone, Copy)]
struct Entry {
    atom: Term,
    /// The key's next entry that is not struck out.
    next: u32,
    /// The stamp of the offer that struck it out, or `NONE`.
    struck: u32,
}

#[derive(Clone, Copy)]
struct Key {
    /// The first entry's atom, kept here to save a cache miss.
    atom: Term,
    owner: u32,
    first: u32,
    changes: u32,
}

/// What one offer did.
pub(crate) struct Change {
    pub key: u32,
    pub added: Range<u32>,
}

/// Any number of tables, told apart by an owner. Entries are numbered in order of arrival and never move.
pub struct Aggregates {
    entries: Vec<Entry>,
    keys: Vec<Key>,
    /// A key's number and half of its hash.
    index: HashTable<(u32, u32)>,
    /// The entries that the latest offer struck out.
    pub(crate) struck: Vec<u32>,
    /// Planted faults go into the SLG machine's tables only, since a fault that all evaluators share cannot show.
    pub(crate) is_slg: bool,
}

fn spread(half: u32) -> u64 {
    u64::from(half) << 32 | u64::from(half)
}

impl Aggregates {
    pub(crate) fn sized_for_small_programs() -> Aggregates {
        Aggregates {
            entries: Vec::with_capacity(48),
            keys: Vec::with_capacity(32),
            index: HashTable::with_capacity(28),
            struck: Vec::new(),
            is_slg: false,
        }
    }

    pub(crate) fn key_count(&self) -> usize {
        self.keys.len()
    }

    pub(crate) fn clear(&mut self) {
        self.entries.clear();
        self.keys.clear();
        self.index.clear();
    }

    #[inline]
    pub(crate) fn atom(&self, entry: u32) -> Term {
        self.entries[entry as usize].atom
    }

    #[inline]
    pub(crate) fn struck_at(&self, entry: u32) -> u32 {
        self.entries[entry as usize].struck
    }

    /// The entries of a key that are not struck out.
    #[inline]
    pub(crate) fn live(&self, key: u32) -> impl Iterator<Item = u32> + '_ {
        let follow = |&entry: &u32| Some(self.entries[entry as usize].next).filter(|&next| next != NONE);
        std::iter::successors(Some(self.keys[key as usize].first), follow)
    }

    /// The atom of a key that keeps only one.
    #[inline]
    pub(crate) fn only(&self, key: u32) -> Term {
        self.keys[key as usize].atom
    }

    pub(crate) fn held(&self, key: u32) -> impl Iterator<Item = Term> + '_ {
        self.live(key).map(|entry| self.atom(entry))
    }

    /// Every atom that was ever held, and whether it still is.
    pub fn history(&self) -> impl Iterator<Item = (Term, bool)> + '_ {
        self.entries.iter().map(|entry| (entry.atom, entry.struck == NONE))
    }

    /// Names the key that changed most often as the likely reason for a stop.
    pub(crate) fn blame(&self, stop: Stop) -> Stop {
        match self.keys.iter().rev().max_by_key(|key| key.changes) {
            Some(key) => stop.growing(key.atom, key.changes, true),
            None => stop,
        }
    }

    /// Joins a head, given as stored arguments, into `owner`'s table. What it replaces is struck out with `stamp`.
    pub(crate) fn offer(
        &mut self,
        session: &mut Session,
        owner: u32,
        table: TableId,
        args: &[Term],
        stamp: u32,
    ) -> Result<Change, Stop> {
        let scheme = session.plan.scheme(table);
        let half = hash_terms(Term::small(owner as i32), scheme.key.iter().map(|&at| args[at])) as u32;
        let terms = session.terms();
        let is_key = |&(key, other): &(u32, u32)| {
            other == half && {
                let key = &self.keys[key as usize];
                key.owner == owner && scheme.key.iter().all(|&at| terms.cell(key.atom.payload() + 1 + at) == args[at])
            }
        };
        let start = self.entries.len() as u32;
        let mut change = Change { key: self.keys.len() as u32, added: start..start };
        self.struck.clear();
        let Some(&(key, _)) = self.index.find(spread(half), is_key) else {
            session.keep_atoms(1)?;
            let atom = session.terms_mut().compound(scheme.functor.name, args);
            session.watch.meet(scheme, atom, true);
            self.index.insert_unique(spread(half), (change.key, half), |&(_, half)| spread(half));
            self.keys.push(Key { atom, owner, first: start, changes: 0 });
            self.entries.push(Entry { atom, next: NONE, struck: NONE });
            change.added.end += 1;
            return Ok(change);
        };
        change.key = key;
        match scheme.extreme() {
            None if scheme.is_plain() => {}
            // The commonest case needs no stored atom to turn a head down.
            Some((position, join)) => {
                let order = terms.compare(args[position], terms.args(self.keys[key as usize].atom)[position]);
                session.watch.observed.subsumed |= order.is_ne();
                if if join == Join::Min { order.is_lt() } else { order.is_gt() } {
                    let atom = session.terms_mut().compound(scheme.functor.name, args);
                    self.replace(session, &[atom], stamp, &mut change)?;
                }
            }
            None => {
                let atom = session.terms_mut().compound(scheme.functor.name, args);
                session.watch.meet(scheme, atom, true);
                self.merge(session, table, atom, stamp, &mut change)?;
            }
        }
        Ok(change)
    }

    #[inline(never)]
    fn merge(
        &mut self,
        session: &mut Session,
        table: TableId,
        atom: Term,
        stamp: u32,
        change: &mut Change,
    ) -> Result<(), Stop> {
        let mut held = Atoms::new();
        self.held(change.key).for_each(|atom| held.push(atom));
        let mut merged = match held[..] {
            [old] if self.is_slg && planted(Fault::SwappedJoin) => {
                Some(session.aggregate_key(table, [atom, old])?).filter(|merged| *merged != held)
            }
            _ => session.merge(table, &held, atom)?,
        };
        if let (true, Some(merged)) = (self.is_slg && planted(Fault::PartialStrike), &mut merged) {
            let spared: Atoms = held.iter().copied().filter(|old| !merged.contains(old)).skip(1).collect();
            merged.extend(spared);
        }
        session.watch.observed.subsumed |=
            merged.as_ref().map_or(!held.contains(&atom), |merged| merged.len() <= held.len());
        let scheme = session.plan.scheme(table);
        let Some(merged) = merged else {
            return if self.is_slg && scheme.renews { self.renew(session, table, atom, stamp, change) } else { Ok(()) };
        };
        merged
            .iter()
            .filter(|&&joined| scheme.makes_values && joined != atom)
            .for_each(|&joined| session.watch.meet(scheme, joined, false));
        session.spend((merged.len() * held.len()) as u64 / 16)?;
        self.replace(session, &merged, stamp, change)
    }

    /// Gives a new entry to the atom that `head` was joined into without effect, unless it ranked behind.
    #[inline(never)]
    fn renew(
        &mut self,
        session: &mut Session,
        table: TableId,
        head: Term,
        stamp: u32,
        change: &mut Change,
    ) -> Result<(), Stop> {
        let (terms, keeps) = (session.terms(), &session.plan.scheme(table).keeps);
        let ranking = || keeps.iter().filter(|(_, keep)| !keep.is_renewing());
        let is_rival =
            |&entry: &u32| ranking().all(|&(at, _)| terms.args(self.atom(entry))[at] == terms.args(head)[at]);
        let Some(rival) = self.live(change.key).find(is_rival) else { return Ok(()) };
        let held: Atoms = self.held(change.key).collect();
        self.struck.push(rival);
        self.replace(session, &held, stamp, change)
    }

    /// Makes a key hold just `atoms`. Those that it holds already keep their entries, unless they count as struck.
    fn replace(&mut self, session: &mut Session, atoms: &[Term], stamp: u32, change: &mut Change) -> Result<(), Stop> {
        if session.stops_churn && self.entries.len() > CHURN + CHURN_PER_KEY * self.keys.len() {
            let (plan, table) = (session.plan, atoms.first().and_then(|&atom| session.table_of(atom)));
            if table.is_none_or(|table| plan.strata[plan.stratum_of(table)].recursive) {
                return Err(Stop::budget());
            }
        }
        let mut kept: SmallVec<[u32; 4]> = SmallVec::new();
        let (renewed, mut struck) = (self.struck.first().copied(), std::mem::take(&mut self.struck));
        for entry in self.live(change.key).filter(|&entry| Some(entry) != renewed) {
            if atoms.contains(&self.atom(entry)) { kept.push(entry) } else { struck.push(entry) }
        }
        self.struck = struck;
        session.keep_atoms(atoms.len().saturating_sub(kept.len()))?;
        self.struck.iter().for_each(|&entry| self.entries[entry as usize].struck = stamp);
        for &atom in atoms {
            if !kept.iter().any(|&entry| self.atom(entry) == atom) {
                kept.push(self.entries.len() as u32);
                self.entries.push(Entry { atom, next: NONE, struck: NONE });
            }
        }
        change.added.end = self.entries.len() as u32;
        let first = kept.iter().rev().fold(NONE, |next, &entry| {
            self.entries[entry as usize].next = next;
            entry
        });
        let Key { owner, changes, .. } = self.keys[change.key as usize];
        if u64::from(changes).pow(2) > SETTLING * self.keys.len() as u64 && session.reserve > 0 {
            session.solver.heap.set_reserve(0);
        }
        self.keys[change.key as usize] =
            Key { atom: self.atom(first), owner, first, changes: changes.saturating_add(1) };
        Ok(())
    }
}

impl Session<'_> {
    /// Records what an offer to a table did.
    #[inline]
    pub(crate) fn record_offer(&mut self, aggregates: &Aggregates, table: Term, args: &[Term], change: &Change) {
        let terms = &mut self.solver.heap.terms;
        self.watch.record(|| Event::Offer {
            table,
            head: terms.functor(table).map_or(table, |functor| terms.compound(functor.name, args)),
            added: change.added.clone().map(|entry| aggregates.atom(entry)).collect(),
            removed: aggregates.struck.iter().map(|&entry| aggregates.atom(entry)).collect(),
            held: aggregates.held(change.key).collect(),
        });
    }
}
