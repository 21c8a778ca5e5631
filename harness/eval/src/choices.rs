//! What the specification leaves open: which of tied values a table keeps, and the order in which it is read.
//!
//! A run normally keeps the first value and reads in the standard order. While a session has [`Choices`], each
//! finished table is varied before it is read, and every decision is logged, so a caller can try them all.

use crate::form::Seal;
use crate::heap::Args;
use crate::modes::Atoms;
use crate::plan::{StratumId, TableId};
use crate::scheme::{Keep, Shape};
use crate::{NONE, Session, Stop, WrittenGoal};
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use rustc_hash::FxHashMap;
use tabfuzz_program::{Term, hash_terms};

/// A range of the session's finished lists.
type List = (u32, u32);

/// How the decisions of one run are made.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Policy {
    /// These options in turn, and after them the usual ones.
    Planned(Vec<u32>),
    /// Every table is read backwards, and keeps the last of its tied values.
    Backwards,
    /// Always this option, counted round.
    Nth(u32),
    Seeded(u64),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Decision {
    pub taken: u32,
    pub options: u32,
}

pub struct Choices {
    policy: Policy,
    random: Xoshiro256PlusPlus,
    /// The goal is one tabled call, and its own answers are left as they are.
    spares_goal: bool,
    /// Strata that may lose answers. Any model atom may stand for a key there.
    doubted: Vec<StratumId>,
    pub decisions: Vec<Decision>,
    /// The first tie that was broken the other way: the usual atom, and the one taken.
    pub swapped: Option<(Term, Term)>,
    /// The tables whose ties were broken. Their options are the values that the run met.
    pub tied_tables: Vec<TableId>,
    /// There were options that could not be listed.
    pub is_partial: bool,
    with_ties_broken: FxHashMap<List, List>,
    reordered: FxHashMap<(List, Option<(u32, Term)>), List>,
    /// The atoms that the run has met, by a hash of their key, and how many of them are there.
    met_by_key: FxHashMap<u64, Atoms>,
    indexed: usize,
}

impl Choices {
    pub fn new(policy: Policy, spares_goal: bool, doubted: Vec<StratumId>) -> Choices {
        let seed = if let Policy::Seeded(seed) = policy { seed } else { 0 };
        Choices {
            policy,
            random: Xoshiro256PlusPlus::seed_from_u64(seed),
            spares_goal,
            doubted,
            decisions: Vec::new(),
            swapped: None,
            tied_tables: Vec::new(),
            is_partial: false,
            with_ties_broken: FxHashMap::default(),
            reordered: FxHashMap::default(),
            met_by_key: FxHashMap::default(),
            indexed: 0,
        }
    }

    /// The policy that takes the next combination of options, like an odometer. `None` after the last.
    pub fn successor(&self) -> Option<Policy> {
        let turning = self.decisions.iter().rposition(|decision| decision.taken + 1 < decision.options)?;
        let mut planned: Vec<u32> = self.decisions[..=turning].iter().map(|decision| decision.taken).collect();
        planned[turning] += 1;
        Some(Policy::Planned(planned))
    }

    pub(crate) fn doubts(&self, stratum: StratumId) -> bool {
        self.doubted.contains(&stratum)
    }

    pub(crate) fn is_spared(&self, owner: u32) -> bool {
        self.spares_goal && owner == NONE
    }

    /// One of `options`, of which 0 is the usual one.
    pub(crate) fn decide(&mut self, options: usize) -> usize {
        let options = options as u32;
        if options < 2 {
            return 0;
        }
        let taken = match &self.policy {
            Policy::Planned(planned) => planned.get(self.decisions.len()).map_or(0, |taken| taken % options),
            Policy::Backwards => options - 1,
            Policy::Nth(nth) => nth % options,
            Policy::Seeded(_) => self.random.random_range(0..options),
        };
        self.decisions.push(Decision { taken, options });
        taken as usize
    }

    fn shuffle(&mut self, list: &mut [Term]) {
        if self.policy == Policy::Backwards {
            return list.reverse();
        }
        for place in 0..list.len() {
            list.swap(place, place + self.decide(list.len() - place));
        }
    }
}

impl Session<'_> {
    /// A finished list as this read sees it. Each call variant breaks ties once, and each read has its own order.
    #[cold]
    pub(crate) fn varied(&mut self, table: TableId, list: List, seal: Seal) -> Result<List, Stop> {
        let Some(mut choices) = self.choices.take() else { return Ok(list) };
        let varied = self.vary(&mut choices, table, list, seal);
        self.choices = Some(choices);
        varied
    }

    fn vary(&mut self, choices: &mut Choices, table: TableId, mut list: List, seal: Seal) -> Result<List, Stop> {
        if list.0 == list.1 || choices.is_spared(self.solver.owner()) {
            return Ok(list);
        }
        let (plan, reader) = (self.plan, self.solver.origin());
        if plan.scheme(table).is_delicate && !reader.is_some_and(|it| plan.ignores_tied_values(self.terms(), it, table))
        {
            list = match choices.with_ties_broken.get(&list) {
                Some(&known) => known,
                None => {
                    let broken = self.break_ties(choices, table, list)?;
                    *choices.with_ties_broken.entry(list).or_insert(broken)
                }
            };
        }
        if seal != Seal::Ordered || list.1 - list.0 < 2 || reader.is_some_and(|it| self.ignores_order(it)) {
            return Ok(list);
        }
        let read = (list, reader.map(|reader| (reader.rule, reader.goal)));
        if let Some(&known) = choices.reordered.get(&read) {
            return Ok(known);
        }
        self.spend(u64::from(list.1 - list.0))?;
        let start = self.lists.len();
        self.lists.extend_from_within(list.0 as usize..list.1 as usize);
        choices.shuffle(&mut self.lists[start..]);
        Ok(*choices.reordered.entry(read).or_insert((start as u32, self.lists.len() as u32)))
    }

    /// Whether the order of the answers that `reader` gets cannot show.
    pub fn ignores_order(&mut self, reader: WrittenGoal) -> bool {
        let terms = &self.solver.heap.terms;
        *self.indifferent_readers.entry(reader).or_insert_with(|| self.plan.ignores_order(terms, reader))
    }

    fn break_ties(&mut self, choices: &mut Choices, table: TableId, list: List) -> Result<List, Stop> {
        for &atom in self.watch.observed.met().get(choices.indexed..).unwrap_or_default() {
            choices.met_by_key.entry(self.key_hash(atom)).or_default().push(atom);
        }
        choices.tied_tables.extend((choices.tied_tables.last() != Some(&table)).then_some(table));
        choices.indexed = self.watch.observed.met().len();
        let mut atoms = self.lists[list.0 as usize..list.1 as usize].to_vec();
        for atom in &mut atoms {
            let mut rivals = choices.met_by_key.get(&self.key_hash(*atom)).cloned().unwrap_or_default();
            rivals.retain(|&mut rival| self.compare_keys(rival, *atom).is_eq());
            let taken = self.tied_atom(table, *atom, &rivals, |options| choices.decide(options.len()))?;
            choices.swapped = choices.swapped.or((taken != *atom).then_some((*atom, taken)));
            *atom = taken;
        }
        let start = self.lists.len();
        self.lists.extend(atoms);
        self.finish_list(start)
    }

    fn key_hash(&self, atom: Term) -> u64 {
        let (table, args) = (self.table_of(atom), self.terms().args(atom));
        let key = table.iter().flat_map(|&table| &self.plan.scheme(table).key).map(|&at| args[at]);
        hash_terms(Term::small(table.map_or(0, |table| table.raw() as i32)), key)
    }

    /// Whether `other` is `atom` with ties broken another way, among the values of `rivals`, which share its key.
    pub fn is_tied_among(&mut self, table: TableId, atom: Term, other: Term, rivals: &[Term]) -> Result<bool, Stop> {
        let wanted: Args = self.terms().args(other).iter().copied().chain([other]).collect();
        let mut parts = self.tied_parts(table).into_iter().map(|part| part.map_or(other, |(at, _)| wanted[at]));
        let pick =
            |options: &[Term]| parts.next().and_then(|it| options.iter().position(|&one| one == it)).unwrap_or(0);
        Ok(self.tied_atom(table, atom, rivals, pick)? == other)
    }

    /// The arguments in which an atom can tie with others, each by itself. `None` stands for the atom as a whole.
    fn tied_parts(&self, table: TableId) -> Vec<Option<(usize, Keep)>> {
        let scheme = self.plan.scheme(table);
        let delicate = scheme.keeps.iter().filter(|(_, keep)| keep.properties().is_delicate());
        scheme.may_drop_update.then_some(None).into_iter().chain(delicate.copied().map(Some)).collect()
    }

    /// Rebuilds `atom` part by part, from the tied options that `pick` chooses among. The atom's own comes first.
    fn tied_atom(
        &mut self,
        table: TableId,
        mut atom: Term,
        rivals: &[Term],
        mut pick: impl FnMut(&[Term]) -> usize,
    ) -> Result<Term, Stop> {
        let scheme = self.plan.scheme(table);
        for part in self.tied_parts(table) {
            let own = part.map_or(atom, |(at, _)| self.terms().args(atom)[at]);
            let mut options = vec![own];
            for &rival in rivals {
                self.spend(1 + options.len() as u64 / 16)?;
                let option = part.map_or(rival, |(at, _)| self.terms().args(rival)[at]);
                let ties = !options.contains(&option)
                    && match part {
                        None => self.covers(table, &[own], option)? && self.covers(table, &[option], own)?,
                        Some((_, keep)) => {
                            self.is_of_rank(&scheme.shape, atom, rival)? && self.ties(keep, own, option)?
                        }
                    };
                options.extend(ties.then_some(option));
            }
            let taken = options[pick(&options)];
            let Some((at, _)) = part else {
                atom = taken;
                continue;
            };
            let mut args = Args::from_slice(self.terms().args(atom));
            args[at] = taken;
            atom = self.terms_mut().compound(scheme.functor.name, &args);
        }
        Ok(atom)
    }

    /// Where values travel with the best, only those of atoms that rank alike compete.
    fn is_of_rank(&mut self, shape: &Shape, atom: Term, rival: Term) -> Result<bool, Stop> {
        let Shape::Ranked { rank, all, .. } = shape else { return Ok(true) };
        for &(at, order) in rank {
            if !self.ties(Keep::Order(order), self.terms().args(atom)[at], self.terms().args(rival)[at])? {
                return Ok(false);
            }
        }
        Ok(all.iter().all(|&at| self.terms().args(atom)[at] == self.terms().args(rival)[at]))
    }
}
