//! The lattice laws, tested on the values that met at one key.

use super::{Join, Keep, Order, close};
use crate::plan::TableId;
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
}

impl Session<'_> {
    /// Tests every key that `is_suspect` accepts, on at most `most_values` of its first and last values.
    pub fn test_laws(&mut self, most_values: usize, is_suspect: impl Fn(TableId) -> bool) -> Laws {
        let mut laws = Laws { is_exhaustive: true, ..Laws::default() };
        let is_open = |keep: Keep| {
            !matches!(
                keep,
                Keep::Join(Join::Min | Join::Max | Join::First | Join::Last)
                    | Keep::Order(Order::Least | Order::Greatest | Order::Unordered)
            )
        };
        let plan = self.plan;
        let needs_test = |table| is_suspect(table) && plan.scheme(table).keeps.iter().any(|&(_, keep)| is_open(keep));
        if !(0..plan.tables.len() as u32).any(needs_test) {
            return laws;
        }
        let met = self.watch.met().filter(|&atom| self.table_of(atom).is_some_and(needs_test)).collect();
        let met = self.sorted_by_key(met);
        for (table, atoms) in self.key_groups(&met) {
            for &(position, keep) in plan.scheme(table).keeps.iter().filter(|&&(_, keep)| is_open(keep)) {
                let mut values: Vec<Term> = Vec::new();
                let (early, late) = atoms.split_at(atoms.len().min(most_values / 2));
                for &atom in early.iter().chain(late.iter().rev()) {
                    let value = self.terms().args(atom)[position];
                    if !values.contains(&value) {
                        if values.len() == most_values {
                            laws.is_exhaustive &= keep == Keep::Join(Join::Sum);
                            break;
                        }
                        values.push(value);
                    }
                }
                let counts = |session: &mut Self, atom| session.counts(table, atom).unwrap_or(false);
                laws.counting =
                    laws.counting.or_else(|| atoms.iter().find(|&&atom| counts(self, atom)).map(|&atom| (table, atom)));
                match self.find_breach(keep, &values) {
                    Ok(None) => {}
                    Ok(Some(breach)) => return Laws { breach: Some((table, breach)), ..laws },
                    Err(stop) if stop.kind == StopKind::Budget => return Laws { is_exhaustive: false, ..laws },
                    Err(_) => laws.is_exhaustive = false,
                }
            }
        }
        laws
    }

    fn find_breach(&mut self, keep: Keep, values: &[Term]) -> Result<Option<Breach>, Stop> {
        let on_sets = matches!(keep, Keep::Join(Join::Union) | Keep::Order(Order::Superset));
        if values.len() < 2
            || keep == Keep::Join(Join::Sum)
            || on_sets && values.iter().all(|&value| self.is_ordered_set(value))
        {
            return Ok(None);
        }
        if let Keep::Join(join) = keep
            && let Some(breach) = self.breach_of_join(join, values)?
        {
            return Ok(Some(breach));
        }
        self.breach_of_transitivity(keep, values)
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

    fn breach_of_transitivity(&mut self, keep: Keep, values: &[Term]) -> Result<Option<Breach>, Stop> {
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
