//! Remembers costly goals that follow a tabled call.
//!
//! Each better answer runs the rest of its rule again, and much of that, such as the cost of an edge, does not depend
//! on the answer's value. A goal that read no table and left no choice point would only give the same bindings again.

use super::Solver;
use crate::Stop;
use hashbrown::HashTable;
use tabfuzz_program::{Tag, Term, hash_terms};

/// A goal is left alone until it has run this often, so that small programs pay nothing.
const WARM_UP: u32 = 1_024;
/// A goal that takes fewer steps is not worth remembering.
const LEAST_COST: u64 = 6;
/// A site is given up when its credit is gone. It gains by a hit, and pays for a new entry or for a run that gave none.
const CREDIT: i32 = 1 << 16;
const HIT: i32 = 4;
const ENTRY: i32 = 1;
const WASTED: i32 = 64;
/// Beyond this the memo starts afresh.
const MOST_WORDS: usize = 1 << 22;
/// In the place of the value of a variable that stayed unbound.
const UNBOUND: Term = Term::var(0);

/// One goal in one clause.
struct Site {
    goal: Term,
    /// The goal's variables, once it is warm.
    vars: Vec<u32>,
    visits: u32,
    credit: i32,
}

/// The run of a goal that is under way.
#[derive(Clone, Copy)]
struct Attempt {
    site: u32,
    frame: u32,
    choices: usize,
    fuel: u64,
    hash: u64,
}

#[derive(Default)]
pub(super) struct Memo {
    sites: Vec<Site>,
    /// Each entry is its key, and then a value for each variable that was unbound.
    words: Vec<Term>,
    /// Where an entry starts, and half of its key's hash.
    index: HashTable<(u32, u32)>,
    attempt: Option<Attempt>,
    /// Of the latest goal: its site and the values of its variables, and the cells of the unbound ones.
    key: Vec<Term>,
    unbound: Vec<u32>,
}

fn spread(half: u32) -> u64 {
    u64::from(half) << 32 | u64::from(half)
}

impl Memo {
    pub fn add_site(&mut self, goal: Term) -> u32 {
        self.sites.push(Site { goal, vars: Vec::new(), visits: 0, credit: CREDIT });
        self.sites.len() as u32 - 1
    }

    /// The goal under way reads a table, so its outcome may change.
    #[inline]
    pub fn give_up(&mut self) {
        self.attempt = None;
    }
}

impl Solver<'_> {
    /// Says whether the site's goal has been done by making the bindings that it made before.
    #[inline]
    pub(super) fn recall(&mut self, site: u32, base: usize) -> Result<bool, Stop> {
        let memo = &mut self.code.memo;
        let own = &mut memo.sites[site as usize];
        memo.attempt = None;
        own.visits = own.visits.saturating_add(1);
        if own.visits < WARM_UP || own.credit <= 0 || self.failures.is_some() {
            return Ok(false);
        }
        self.look_up(site, base)
    }

    #[inline(never)]
    fn look_up(&mut self, site: u32, base: usize) -> Result<bool, Stop> {
        let (heap, Memo { sites, words, index, attempt, key, unbound }) = (&mut self.heap, &mut self.code.memo);
        let own = &mut sites[site as usize];
        if own.vars.is_empty() {
            heap.terms.each_var(own.goal, |number| own.vars.push(number));
            own.vars.sort_unstable();
            own.vars.dedup();
        }
        key.clear();
        key.push(Term::small(site as i32));
        for &number in &own.vars {
            let value = heap.deref(heap.cell(base + number as usize));
            key.push(if value.is(Tag::Ref) { heap.number_variable(value) } else { value });
        }
        unbound.clear();
        unbound.extend_from_slice(heap.numbered());
        heap.end_storing();
        own.credit -= WASTED;
        // Storing a term that the rule has just built may cost more than the goal, or never end.
        if key.iter().any(|value| value.is(Tag::Heap)) {
            return Ok(false);
        }
        let half = hash_terms(Term::NIL, key.iter().copied()) as u32;
        let is_entry = |&(at, other): &(u32, u32)| other == half && words[at as usize..].starts_with(key);
        let Some(&(at, _)) = index.find(spread(half), is_entry) else {
            let choices = self.choices.len();
            *attempt = Some(Attempt { site, frame: self.frame, choices, fuel: heap.fuel(), hash: spread(half) });
            return Ok(false);
        };
        own.credit = CREDIT.min(own.credit + WASTED + HIT);
        heap.spend(LEAST_COST)?;
        for (&cell, &value) in unbound.iter().zip(&words[at as usize + key.len()..]) {
            if value != UNBOUND {
                heap.bind(Term::tagged(Tag::Ref, cell as usize), value);
            }
        }
        Ok(true)
    }

    #[inline]
    pub(super) fn remember(&mut self, site: u32) -> Result<(), Stop> {
        let is_only_solution =
            |it: &Attempt| it.site == site && it.frame == self.frame && it.choices == self.choices.len();
        let is_costly = |it: &Attempt| it.fuel.saturating_sub(self.heap.fuel()) >= LEAST_COST;
        match self.code.memo.attempt.take().filter(is_only_solution).filter(is_costly) {
            Some(attempt) => self.add_entry(attempt),
            None => Ok(()),
        }
    }

    #[inline(never)]
    fn add_entry(&mut self, Attempt { site, hash, .. }: Attempt) -> Result<(), Stop> {
        let (heap, Memo { sites, words, index, key, unbound, .. }) = (&mut self.heap, &mut self.code.memo);
        for &cell in unbound.iter() {
            let variable = Term::tagged(Tag::Ref, cell as usize);
            match heap.freeze(variable) {
                Ok(value) if value.is_ground() => key.push(value),
                Ok(_) if heap.deref(variable) == variable => key.push(UNBOUND),
                // A cyclic term is no error until it is used.
                Err(stop) if heap.fuel() == 0 => return Err(stop),
                _ => return Ok(()),
            }
        }
        if words.len() > MOST_WORDS {
            words.clear();
            index.clear();
        }
        index.insert_unique(hash, (words.len() as u32, hash as u32), |&(_, half)| spread(half));
        words.extend_from_slice(key);
        sites[site as usize].credit += WASTED - ENTRY;
        Ok(())
    }
}
