//! The lattice laws, tested on the values that met at one key.

use super::close;
use crate::plan::TableId;
use crate::scheme::{Join, Keep, Lawful};
use crate::{Session, Stop, StopKind};
use tabfuzz_program::{Term, sym};

/// A law that fails, with the values that show it.
#[derive(Clone, Copy, Debug)]
pub enum Breach {
    /// `j(a,b)` and `j(b,a)` are these two results, which do not tie.
    NotCommutative { values: [Term; 2], results: [Term; 2] },
    /// `j(j(a,b),c)` and `j(a,j(b,c))` are these two results, which do not tie.
    NotAssociative { values: [Term; 3], results: [Term; 2] },
    /// Each value subsumes or ties with the next, but the first does not cover the last.
    NotTransitive { values: [Term; 3] },
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Laws {
    pub breach: Option<(TableId, Breach)>,
    /// An atom whose value changes when it is joined with itself.
    pub counting: Option<(TableId, Term)>,
    /// Whether every triple of values was tried.
    pub is_exhaustive: bool,
    /// Whether two of the values tried tie.
    pub has_tie: bool,
}

impl Session<'_> {
    /// Tests every key of the delicate tables, on at most `most_values` of its first and last values.
    pub fn test_laws(&mut self, most_values: usize) -> Laws {
        let mut laws = Laws { is_exhaustive: true, ..Laws::default() };
        let plan = self.plan;
        let is_delicate = |&atom: &Term| self.table_of(atom).is_some_and(|table| plan.scheme(table).is_delicate);
        let met = self.sorted_by_key(self.watch.met().filter(is_delicate).collect());
        let groups = self.key_groups(&met);
        for &(table, atoms) in groups.iter().filter(|&&(table, _)| plan.scheme(table).may_count) {
            // The evaluators have asked this of most atoms already, and a miss would hide a stop that they made.
            let fuel = self.fuel();
            laws.counting = laws.counting.or_else(|| {
                atoms
                    .iter()
                    .find(|&&atom| {
                        self.refuel(fuel);
                        self.counts(table, atom).unwrap_or(false)
                    })
                    .map(|&atom| (table, atom))
            });
            self.refuel(fuel);
        }
        for (table, atoms) in groups.into_iter().filter(|(_, atoms)| atoms.len() > 1) {
            for &(position, keep) in &plan.scheme(table).keeps {
                let (values, is_all) = self.sample(atoms, position, most_values);
                laws.is_exhaustive &=
                    is_all || self.is_lawful(keep, atoms.iter().map(|&atom| self.terms().args(atom)[position]));
                match self.find_breach(keep, &values, &mut laws.has_tie) {
                    Ok(None) => {}
                    Ok(Some(breach)) => return Laws { breach: Some((table, breach)), ..laws },
                    Err(stop) if stop.kind() == StopKind::Budget => return Laws { is_exhaustive: false, ..laws },
                    Err(_) => laws.is_exhaustive = false,
                }
            }
        }
        laws
    }

    /// Distinct values of one argument, and whether they are all that there are.
    fn sample(&self, atoms: &[Term], position: usize, most: usize) -> (Vec<Term>, bool) {
        let mut values = Vec::with_capacity(atoms.len().min(most));
        let (early, late) = atoms.split_at(atoms.len().min(most / 2));
        for &atom in early.iter().chain(late.iter().rev()) {
            let value = self.terms().args(atom)[position];
            if !values.contains(&value) {
                if values.len() == most {
                    return (values, false);
                }
                values.push(value);
            }
        }
        (values, true)
    }

    /// Whether the laws hold by construction.
    fn is_lawful(&self, keep: Keep, mut values: impl Iterator<Item = Term>) -> bool {
        match keep.properties().lawful {
            Lawful::Always => true,
            Lawful::OnOrderedSets => values.all(|value| self.is_ordered_set(value)),
            Lawful::Unknown => false,
        }
    }

    fn find_breach(&mut self, keep: Keep, values: &[Term], has_tie: &mut bool) -> Result<Option<Breach>, Stop> {
        if values.len() < 2 || self.is_lawful(keep, values.iter().copied()) {
            *has_tie |= values.len() > 1 && keep.properties().all_tie;
            return Ok(None);
        }
        if let Keep::Join(join) = keep
            && let Some(breach) = self.breach_of_join(join, values)?
        {
            return Ok(Some(breach));
        }
        self.breach_of_transitivity(keep, values, has_tie)
    }

    fn breach_of_join(&mut self, join: Join, values: &[Term]) -> Result<Option<Breach>, Stop> {
        let count = values.len();
        let mut joined = Vec::with_capacity(count * count);
        for &a in values {
            for &b in values {
                let result = self.join(join, a, b)?;
                joined.push((result, values.iter().position(|&value| value == result)));
            }
        }
        for (i, j) in (0..count).flat_map(|i| (0..i).map(move |j| (j, i))) {
            let results = [joined[i * count + j].0, joined[j * count + i].0];
            if !self.tie(join, results)? {
                return Ok(Some(Breach::NotCommutative { values: [values[i], values[j]], results }));
            }
        }
        for (i, j) in (0..count).flat_map(|i| (0..count).map(move |j| (i, j))) {
            self.spend(count as u64 / 8)?;
            for k in 0..count {
                let left = match joined[i * count + j] {
                    (_, Some(at)) => joined[at * count + k].0,
                    (result, None) => self.join(join, result, values[k])?,
                };
                let right = match joined[j * count + k] {
                    (_, Some(at)) => joined[i * count + at].0,
                    (result, None) => self.join(join, values[i], result)?,
                };
                if left != right && !self.tie(join, [left, right])? {
                    return Ok(Some(Breach::NotAssociative {
                        values: [values[i], values[j], values[k]],
                        results: [left, right],
                    }));
                }
            }
        }
        Ok(None)
    }

    fn breach_of_transitivity(
        &mut self,
        keep: Keep,
        values: &[Term],
        has_tie: &mut bool,
    ) -> Result<Option<Breach>, Stop> {
        let count = values.len();
        let mut covers = Vec::with_capacity(count * count);
        for &a in values {
            // Covering means nothing for a join that counts.
            if let Keep::Join(join) = keep
                && self.join(join, a, a).is_ok_and(|doubled| !close(self.terms(), doubled, a))
            {
                return Ok(None);
            }
            for &b in values {
                covers.push(self.value_covers(keep, a, b)?);
            }
        }
        for (i, j) in (0..count).flat_map(|i| (0..count).map(move |j| (i, j))).filter(|&(i, j)| covers[i * count + j]) {
            self.spend(count as u64 / 16)?;
            *has_tie |= i != j && covers[j * count + i];
            let is_rounding = |a: usize, b: usize| close(self.terms(), values[a], values[b]);
            let breaks = |&k: &usize| {
                covers[j * count + k] && !covers[i * count + k] && !is_rounding(i, j) && !is_rounding(j, k)
            };
            if let Some(k) = (0..count).find(breaks) {
                return Ok(Some(Breach::NotTransitive { values: [values[i], values[j], values[k]] }));
            }
        }
        Ok(None)
    }

    fn tie(&mut self, join: Join, [a, b]: [Term; 2]) -> Result<bool, Stop> {
        Ok(self.value_covers(Keep::Join(join), a, b)? && self.value_covers(Keep::Join(join), b, a)?)
    }

    fn is_ordered_set(&self, mut list: Term) -> bool {
        let mut previous = None;
        while let Some((item, rest)) = self.terms().pair(list, sym::CONS) {
            if previous.replace(item).is_some_and(|previous| self.terms().compare(previous, item).is_ge()) {
                return false;
            }
            list = rest;
        }
        list == Term::NIL
    }
}
