//! Aggregation of the atoms of one key: what a new atom changes, and what a set covers.

use crate::heap::Args;
use crate::plan::TableId;
use crate::scheme::{At, Join, Keep, Order, Scheme, Shape};
use crate::{Session, Stop};
use smallvec::SmallVec;
use std::cmp::Ordering;
use tabfuzz_program::Term;

pub type Atoms = SmallVec<[Term; 4]>;

/// How one atom's rank stands to another's.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Standing {
    Same,
    /// Also when each subsumes the other.
    Ahead,
    Behind,
    Unrelated,
}

#[inline]
fn one(atom: Term) -> Atoms {
    Atoms::from_buf_and_len([atom; 4], 1)
}

impl Session<'_> {
    /// What a key holds once `new` is joined into `held`; `None` if nothing changes.
    pub fn merge(&mut self, table: TableId, held: &[Term], new: Term) -> Result<Option<Atoms>, Stop> {
        let scheme = self.plan.scheme(table);
        let Some(&old) = held.first() else { return Ok(Some(one(new))) };
        self.spend(held.len() as u64)?;
        match &scheme.shape {
            Shape::Plain => Ok(None),
            Shape::Joined(joins) => {
                let joined = self.join_atoms(scheme, joins, old, new)?;
                Ok((joined != old).then(|| one(joined)))
            }
            Shape::Ranked { rank, pareto, all, joins, limit } => {
                let (mut kept, mut behind) = (Atoms::new(), Atoms::new());
                let mut ahead = Atoms::new();
                for (index, &other) in held.iter().enumerate() {
                    match self.standing(rank, *pareto, other, new)? {
                        Standing::Same if self.agree_at(all.iter().copied(), other, new) => {
                            let mut merged = Atoms::from_slice(held);
                            merged[index] = self.join_atoms(scheme, joins, other, new)?;
                            return Ok((merged[index] != other).then_some(merged));
                        }
                        Standing::Ahead => ahead.push(other),
                        Standing::Behind => {
                            behind.push(other);
                            continue;
                        }
                        Standing::Same | Standing::Unrelated => {}
                    }
                    kept.push(other);
                }
                let Some(room) = (limit - 1).checked_sub(self.ranks(rank, &mut ahead, *limit).count()) else {
                    return Ok(None);
                };
                if room > 0 {
                    let last_kept = self.ranks(rank, &mut behind, room).last().unwrap_or(new);
                    let survives = |&other: &Term| self.compare_ranks(rank, other, last_kept).is_le();
                    kept = held.iter().copied().filter(survives).collect();
                }
                if let Some(capacity) = scheme.capacity.filter(|&capacity| kept.len() >= capacity) {
                    return Err(Stop::error(format!(
                        "a key has more values than its cardinality limit of {capacity}, and no `min` or `max` says which to keep"
                    )));
                }
                kept.push(new);
                Ok(Some(kept))
            }
            Shape::Product { fronts, joins } => self.merge_product(scheme, fronts, joins, held, new),
        }
    }

    #[inline(never)]
    fn merge_product(
        &mut self,
        scheme: &Scheme,
        fronts: &[At<Order>],
        joins: &At<Join>,
        held: &[Term],
        new: Term,
    ) -> Result<Option<Atoms>, Stop> {
        let mut merged: Atoms = one(self.join_atoms(scheme, joins, held[0], new)?);
        for front in fronts {
            let positions = || front.iter().map(|&(position, _)| position);
            let (mut members, mut is_subsumed) = (Atoms::new(), false);
            for &other in held {
                self.spend(members.len() as u64)?;
                if !members.iter().any(|&member| self.agree_at(positions(), member, other)) {
                    let standing = self.standing(front, true, other, new)?;
                    is_subsumed |= matches!(standing, Standing::Same | Standing::Ahead);
                    members.extend((standing != Standing::Behind).then_some(other));
                }
            }
            members.extend((!is_subsumed).then_some(new));
            self.spend((merged.len() * members.len()) as u64)?;
            for atom in std::mem::take(&mut merged) {
                for &member in &members {
                    let mut args = Args::from_slice(self.terms().args(atom));
                    positions().for_each(|at| args[at] = self.terms().args(member)[at]);
                    merged.push(self.terms_mut().compound(scheme.functor.name, &args));
                }
            }
        }
        let unchanged = merged.len() == held.len() && merged.iter().all(|atom| held.contains(atom));
        Ok((!unchanged).then_some(merged))
    }

    /// `old` with the joined values in place.
    fn join_atoms(&mut self, scheme: &Scheme, joins: &At<Join>, old: Term, new: Term) -> Result<Term, Stop> {
        if let [(position, join)] = joins[..] {
            let values = [old, new].map(|atom| self.terms().cell(atom.payload() + 1 + position));
            let joined = self.join(join, values[0], values[1])?;
            // Whatever else two atoms that are joined have is the same in both, except in a product.
            if joined == values[0] || joined == values[1] && !matches!(scheme.shape, Shape::Product { .. }) {
                return Ok(if joined == values[0] { old } else { new });
            }
        }
        let mut args = Args::from_slice(self.terms().args(old));
        if scheme.may_drop_update && self.some_join_fails(scheme, old, new)? {
            return Ok(old);
        }
        for &(position, join) in joins {
            args[position] = self.join(join, args[position], self.terms().args(new)[position])?;
        }
        let known = [old, new].into_iter().find(|&atom| *self.terms().args(atom) == *args);
        Ok(known.unwrap_or_else(|| self.terms_mut().compound(scheme.functor.name, &args)))
    }

    pub(super) fn some_join_fails(&mut self, scheme: &Scheme, old: Term, new: Term) -> Result<bool, Stop> {
        for &(at, keep) in &scheme.keeps {
            if let Keep::Join(Join::User(name)) = keep
                && self.relation(name, self.terms().args(old)[at], self.terms().args(new)[at], true)?.is_none()
            {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn agree_at(&self, mut positions: impl Iterator<Item = usize>, left: Term, right: Term) -> bool {
        let (left, right) = (self.terms().args(left), self.terms().args(right));
        positions.all(|at| left[at] == right[at])
    }

    /// Orders atoms by `min` and `max` arguments from left to right, the best first.
    pub fn compare_ranks(&self, rank: &[(usize, Order)], left: Term, right: Term) -> Ordering {
        let (left, right) = (self.terms().args(left), self.terms().args(right));
        rank.iter().find(|&&(at, _)| left[at] != right[at]).map_or(Ordering::Equal, |&(at, order)| {
            let ascending = self.terms().compare(left[at], right[at]);
            if order == Order::Least { ascending } else { ascending.reverse() }
        })
    }

    /// One atom of each of the best `most` ranks among `atoms`.
    fn ranks<'a>(&self, rank: &At<Order>, atoms: &'a mut Atoms, most: usize) -> impl Iterator<Item = Term> + 'a {
        if most > 1 || atoms.len() > 1 && rank.iter().all(|(_, order)| matches!(order, Order::Least | Order::Greatest))
        {
            atoms.sort_unstable_by(|&a, &b| self.compare_ranks(rank, a, b));
            atoms.dedup_by(|a, b| self.compare_ranks(rank, *a, *b).is_eq());
        }
        atoms.iter().copied().take(most)
    }

    fn standing(&mut self, rank: &At<Order>, pareto: bool, atom: Term, other: Term) -> Result<Standing, Stop> {
        if !pareto {
            return Ok(match self.compare_ranks(rank, atom, other) {
                Ordering::Equal => Standing::Same,
                Ordering::Less => Standing::Ahead,
                Ordering::Greater => Standing::Behind,
            });
        }
        if self.agree_at(rank.iter().map(|&(position, _)| position), atom, other) {
            return Ok(Standing::Same);
        }
        'directions: for (better, worse, standing) in [(atom, other, Standing::Ahead), (other, atom, Standing::Behind)]
        {
            for &(at, order) in rank {
                if !self.subsumes(order, self.terms().args(better)[at], self.terms().args(worse)[at])? {
                    continue 'directions;
                }
            }
            return Ok(standing);
        }
        Ok(Standing::Unrelated)
    }

    fn covers_at(&mut self, keeps: impl Iterator<Item = (usize, Keep)>, atom: Term, other: Term) -> Result<bool, Stop> {
        for (at, keep) in keeps {
            if !self.value_covers(keep, self.terms().args(atom)[at], self.terms().args(other)[at])? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Whether `atom` would not improve on `held`, which is the aggregate of one key and shares that key.
    pub fn covers(&mut self, table: TableId, held: &[Term], atom: Term) -> Result<bool, Stop> {
        if held.contains(&atom) {
            return Ok(true);
        }
        self.spend(held.len() as u64)?;
        let scheme = self.plan.scheme(table);
        match (&scheme.shape, held) {
            (Shape::Joined(joins), &[other]) if joins.len() == 1 => {
                let (position, join) = joins[0];
                let [value, own] = [other, atom].map(|atom| self.terms().cell(atom.payload() + 1 + position));
                self.value_covers(Keep::Join(join), value, own)
            }
            _ => self.covers_in_general(scheme, held, atom),
        }
    }

    #[inline(never)]
    fn covers_in_general(&mut self, scheme: &Scheme, held: &[Term], atom: Term) -> Result<bool, Stop> {
        let Shape::Ranked { rank, pareto, all, joins, limit } = &scheme.shape else {
            for &other in held {
                if self.covers_at(scheme.keeps.iter().copied(), other, atom)?
                    || scheme.may_drop_update && self.some_join_fails(scheme, other, atom)?
                {
                    return Ok(true);
                }
            }
            return Ok(false);
        };
        let mut ahead = Atoms::new();
        for &other in held {
            let orders = rank.iter().map(|&(at, order)| (at, Keep::Order(order)));
            let covered = match self.standing(rank, *pareto, other, atom)? {
                Standing::Same => {
                    let others = all.iter().map(|&at| (at, Keep::Order(Order::Unordered)));
                    self.covers_at(others.chain(joins.iter().map(|&(at, join)| (at, Keep::Join(join)))), other, atom)?
                }
                Standing::Ahead => {
                    ahead.push(other);
                    false
                }
                _ => *pareto && self.covers_at(orders, other, atom)?,
            };
            if covered {
                return Ok(true);
            }
        }
        Ok(self.ranks(rank, &mut ahead, *limit).count() == *limit)
    }

    /// Joins the atoms of one key, in order.
    pub fn aggregate_key(&mut self, table: TableId, atoms: impl IntoIterator<Item = Term>) -> Result<Atoms, Stop> {
        let mut held = Atoms::new();
        for atom in atoms {
            held = self.merge(table, &held, atom)?.unwrap_or(held);
        }
        Ok(held)
    }

    /// `aggregate(X)` for atoms of any tables, in the standard order. Ties go by the order given.
    pub fn aggregate(&mut self, atoms: &[Term]) -> Result<Vec<Term>, Stop> {
        let mut aggregated = Vec::new();
        let sorted = self.sorted_by_key(atoms.to_vec());
        for (table, group) in self.key_groups(&sorted) {
            aggregated.extend(self.aggregate_key(table, group.iter().copied())?);
        }
        self.terms().sort_set(&mut aggregated);
        Ok(aggregated)
    }

    /// The table of an atom that an evaluator derived.
    pub fn table_of(&self, atom: Term) -> Option<TableId> {
        self.plan.table_of(self.terms().functor(atom)?)
    }

    /// Orders atoms by table and key.
    pub fn compare_keys(&self, left: Term, right: Term) -> Ordering {
        self.compare_tabled((self.table_of(left), left), (self.table_of(right), right))
    }

    #[inline]
    fn compare_tabled(
        &self,
        (table, left): (Option<TableId>, Term),
        (other, right): (Option<TableId>, Term),
    ) -> Ordering {
        let by_key = |table| self.plan.scheme(table).compare_keys(self.terms(), left, right);
        table.cmp(&other).then_with(|| table.map_or(Ordering::Equal, by_key))
    }

    /// The atoms of one key keep their order.
    pub fn sorted_by_key(&self, atoms: Vec<Term>) -> Vec<Term> {
        let mut tabled: Vec<_> = atoms.into_iter().map(|atom| (self.table_of(atom), atom)).collect();
        tabled.sort_by(|&left, &right| self.compare_tabled(left, right));
        tabled.into_iter().map(|(_, atom)| atom).collect()
    }

    /// Splits the result of [`Session::sorted_by_key`].
    pub fn key_groups<'a>(&self, mut sorted: &'a [Term]) -> Vec<(TableId, &'a [Term])> {
        let (terms, mut groups) = (self.terms(), Vec::new());
        while let Some(&first) = sorted.first() {
            let table = self.table_of(first);
            let is_alike = |&&atom: &&Term| {
                terms.functor(atom) == terms.functor(first)
                    && table.is_none_or(|table| self.plan.scheme(table).same_key(terms, first, atom))
            };
            let (group, rest) = sorted.split_at(sorted.iter().take_while(is_alike).count());
            groups.extend(table.map(|table| (table, group)));
            sorted = rest;
        }
        groups
    }

    /// The atoms in the result of [`Session::sorted_by_key`] that share a key with `atom`.
    pub fn with_key<'a>(&self, sorted: &'a [Term], atom: Term) -> &'a [Term] {
        let (functor, table) = (self.terms().functor(atom), self.table_of(atom));
        let table_of = |other| if self.terms().functor(other) == functor { table } else { self.table_of(other) };
        let order = |&other: &Term| self.compare_tabled((table_of(other), other), (table, atom));
        let from = &sorted[sorted.partition_point(|other| order(other).is_lt())..];
        &from[..from.partition_point(|other| order(other).is_eq())]
    }
}
