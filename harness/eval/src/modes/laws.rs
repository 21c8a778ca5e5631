//! The lattice laws, tested on the values that met at one key.

use super::rounding::{close, computes_floats};
use crate::plan::TableId;
use crate::scheme::{Join, Keep, Lawful};
use crate::{Session, Stop, StopKind, slg};
use tabfuzz_program::{Dialect, Sym, Tag, Term, sym};

/// How many solutions of one join are looked at.
const MOST_SOLUTIONS: usize = 16;

/// A law that fails, with the values that show it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Breach {
    /// `j(a,b)` and `j(b,a)` are these two results, which do not tie.
    NotCommutative { values: [Term; 2], results: [Term; 2] },
    /// `j(j(a,b),c)` and `j(a,j(b,c))` are these two results, which do not tie.
    NotAssociative { values: [Term; 3], results: [Term; 2] },
    /// Each value subsumes or ties with the next, but the first does not cover the last.
    NotTransitive { values: [Term; 3] },
    /// `j(a,b)` has these two solutions, which do not tie, and SWI-Prolog backtracks into it.
    SecondSolution { values: [Term; 2], results: [Term; 2] },
}

/// What the values of one table showed.
#[derive(Clone, Copy, Debug, Default)]
pub struct Laws {
    pub breach: Option<Breach>,
    /// An atom whose value changes when it is joined with itself.
    pub counting: Option<Term>,
    /// Some triples of values were not tried.
    pub is_partial: bool,
    /// Two of the values tried tie.
    pub has_tie: bool,
    /// A join computed a float, so the last digits depend on the order of arrival.
    pub rounds: bool,
    /// An order under SWI-Prolog's `po`, and two values that it does not relate.
    pub unrelated: Option<(Sym, Term, Term)>,
}

impl Laws {
    /// A join that raises an error on some values must not hide a breach among the others.
    fn unless_raised<T>(&mut self, result: Result<T, Stop>) -> Result<Option<T>, Stop> {
        match result {
            Err(stop) if stop.kind() != StopKind::Budget => {
                self.is_partial = true;
                Ok(None)
            }
            result => result.map(Some),
        }
    }
}

/// What the laws are asked of.
#[derive(Clone, Copy)]
enum Subject {
    Argument(Keep),
    /// Whole atoms, where one failing join drops the others' results.
    Atoms(TableId),
}

impl Session<'_> {
    /// Tests each delicate table among `met`, on at most `most_values` of the first and last values of each key.
    /// Each table gets `steps` of fuel, so that none can starve another.
    pub fn test_laws(&mut self, mut met: Vec<Term>, most_values: usize, steps: u64) -> Vec<(TableId, Laws)> {
        let plan = self.plan;
        met.retain(|&atom| self.table_of(atom).is_some_and(|table| plan.scheme(table).is_delicate));
        let met = self.sorted_by_key(met);
        let groups = self.key_groups(&met);
        let mut tested = Vec::new();
        for keys in groups.chunk_by(|one, other| one.0 == other.0) {
            let table = keys[0].0;
            let mut laws = Laws::default();
            self.watch.observed.unrelated = None;
            // The evaluators have asked this of most atoms already, and a miss would hide a stop that they made.
            let mut atoms = keys.iter().flat_map(|&(_, atoms)| atoms).copied().filter(|_| plan.scheme(table).may_count);
            laws.counting = atoms.find(|&atom| self.with_fuel(steps, |it| it.counts(table, atom)).unwrap_or(false));
            self.with_fuel(steps, |session| {
                for &(_, atoms) in keys.iter().filter(|(_, atoms)| atoms.len() > 1) {
                    if laws.breach.is_none() {
                        session.test_key(table, atoms, most_values, &mut laws);
                    }
                }
            });
            tested.push((table, Laws { unrelated: self.watch.observed.unrelated.take(), ..laws }));
        }
        tested
    }

    fn test_key(&mut self, table: TableId, atoms: &[Term], most_values: usize, laws: &mut Laws) {
        let scheme = self.plan.scheme(table);
        let arguments = scheme.keeps.iter().map(|&(at, keep)| (Some(at), Subject::Argument(keep)));
        for (position, subject) in arguments.chain(scheme.may_drop_update.then_some((None, Subject::Atoms(table)))) {
            let all: Vec<Term> =
                atoms.iter().map(|&atom| position.map_or(atom, |at| self.terms().args(atom)[at])).collect();
            let (values, is_all) = sample(&all, most_values);
            if let Subject::Argument(keep) = subject
                && self.is_lawful(keep, &all)
            {
                laws.has_tie |= values.len() > 1 && keep.properties().all_tie;
                laws.rounds |= keep == Keep::Join(Join::Sum) && all.iter().any(|value| value.is(Tag::Float));
                continue;
            }
            laws.is_partial |= !is_all;
            match self.find_breach(subject, &values, laws) {
                Ok(breach) => laws.breach = laws.breach.or(breach),
                Err(_) => laws.is_partial = true,
            }
        }
    }

    /// Whether the laws hold by construction.
    fn is_lawful(&self, keep: Keep, values: &[Term]) -> bool {
        match keep.properties().lawful {
            Lawful::Always => true,
            Lawful::OnOrderedSets => values.iter().all(|&value| self.is_ordered_set(value)),
            Lawful::Unknown => false,
        }
    }

    fn find_breach(&mut self, subject: Subject, values: &[Term], laws: &mut Laws) -> Result<Option<Breach>, Stop> {
        if values.len() < 2 {
            return Ok(None);
        }
        let is_join = !matches!(subject, Subject::Argument(Keep::Order(_)));
        if is_join && let Some(breach) = self.breach_of_join(subject, values, laws)? {
            return Ok(Some(breach));
        }
        // Where a join's laws held exactly, transitivity follows from them.
        let is_exact =
            matches!(subject, Subject::Argument(Keep::Join(_))) && !(laws.has_tie || laws.rounds || laws.is_partial);
        match if is_exact { None } else { self.breach_of_transitivity(subject, values, laws)? } {
            None => self.second_solution(subject, values, laws),
            breach => Ok(breach),
        }
    }

    fn joined(&mut self, subject: Subject, old: Term, new: Term) -> Result<Term, Stop> {
        match subject {
            Subject::Argument(Keep::Join(join)) => self.join(join, old, new),
            Subject::Argument(Keep::Order(_)) => Ok(old),
            Subject::Atoms(table) => Ok(self.merge(table, &[old], new)?.map_or(old, |merged| merged[0])),
        }
    }

    fn is_covered(&mut self, subject: Subject, value: Term, other: Term) -> Result<bool, Stop> {
        match subject {
            Subject::Argument(keep) => self.value_covers(keep, value, other),
            Subject::Atoms(table) => self.covers(table, &[value], other),
        }
    }

    /// Whether two results are the same, but for a tie or for the rounding of what a join computed.
    fn agree(&mut self, subject: Subject, [a, b]: [Term; 2], laws: &mut Laws) -> Result<bool, Stop> {
        if a == b || laws.rounds && close(self.terms(), a, b) {
            return Ok(true);
        }
        let ties = self.is_covered(subject, a, b).and_then(|covers| Ok(covers && self.is_covered(subject, b, a)?));
        let Some(ties) = laws.unless_raised(ties)? else { return Ok(true) };
        laws.has_tie |= ties;
        Ok(ties)
    }

    fn breach_of_join(&mut self, subject: Subject, values: &[Term], laws: &mut Laws) -> Result<Option<Breach>, Stop> {
        let count = values.len();
        let mut joined = Vec::with_capacity(count * count);
        for &a in values {
            for &b in values {
                let result = laws.unless_raised(self.joined(subject, a, b))?;
                laws.rounds = laws.rounds || result.is_some_and(|it| computes_floats(self.terms(), it, [a, b]));
                joined.push((result, values.iter().position(|&value| Some(value) == result)));
            }
        }
        for (i, j) in (0..count).flat_map(|i| (0..i).map(move |j| (j, i))) {
            let (Some(forwards), Some(backwards)) = (joined[i * count + j].0, joined[j * count + i].0) else {
                continue;
            };
            let results = [forwards, backwards];
            if !self.agree(subject, results, laws)? {
                return Ok(Some(Breach::NotCommutative { values: [values[i], values[j]], results }));
            }
        }
        for (i, j) in (0..count).flat_map(|i| (0..count).map(move |j| (i, j))) {
            self.spend(count as u64 / 8)?;
            for k in 0..count {
                let left = match joined[i * count + j] {
                    (_, Some(at)) => joined[at * count + k].0,
                    (Some(result), None) => laws.unless_raised(self.joined(subject, result, values[k]))?,
                    (None, None) => None,
                };
                let right = match joined[j * count + k] {
                    (_, Some(at)) => joined[i * count + at].0,
                    (Some(result), None) => laws.unless_raised(self.joined(subject, values[i], result))?,
                    (None, None) => None,
                };
                let (Some(left), Some(right)) = (left, right) else { continue };
                if left != right && !self.agree(subject, [left, right], laws)? {
                    let values = [values[i], values[j], values[k]];
                    return Ok(Some(Breach::NotAssociative { values, results: [left, right] }));
                }
            }
        }
        Ok(None)
    }

    fn breach_of_transitivity(
        &mut self,
        subject: Subject,
        values: &[Term],
        laws: &mut Laws,
    ) -> Result<Option<Breach>, Stop> {
        let count = values.len();
        let mut covers = Vec::with_capacity(count * count);
        for &a in values {
            // Covering means nothing for a join that counts.
            if self.joined(subject, a, a).is_ok_and(|doubled| !self.is_left_as_it_was(a, a, doubled)) {
                return Ok(None);
            }
            for &b in values {
                covers.push(laws.unless_raised(self.is_covered(subject, a, b))?);
            }
        }
        let holds = |i: usize, j: usize| covers[i * count + j] == Some(true);
        for (i, j) in (0..count).flat_map(|i| (0..count).map(move |j| (i, j))).filter(|&(i, j)| holds(i, j)) {
            self.spend(count as u64 / 16)?;
            laws.has_tie |= i != j && holds(j, i);
            let is_rounding = |a: usize, b: usize| laws.rounds && close(self.terms(), values[a], values[b]);
            let breaks = |&k: &usize| {
                holds(j, k) && covers[i * count + k] == Some(false) && !is_rounding(i, j) && !is_rounding(j, k)
            };
            if let Some(k) = (0..count).find(breaks) {
                return Ok(Some(Breach::NotTransitive { values: [values[i], values[j], values[k]] }));
            }
        }
        Ok(None)
    }

    fn second_solution(&mut self, subject: Subject, values: &[Term], laws: &mut Laws) -> Result<Option<Breach>, Stop> {
        let (Subject::Argument(Keep::Join(Join::User(name))), Dialect::Swi) = (subject, self.plan.dialect) else {
            return Ok(None);
        };
        for (old, new) in values.iter().flat_map(|&old| values.iter().map(move |&new| (old, new))) {
            let solutions = slg::relation_results(self, name, old, new, true, MOST_SOLUTIONS);
            let solutions = laws.unless_raised(solutions)?.unwrap_or_default();
            for &later in solutions.iter().skip(1) {
                if !self.agree(subject, [solutions[0], later], laws)? {
                    return Ok(Some(Breach::SecondSolution { values: [old, new], results: [solutions[0], later] }));
                }
            }
        }
        Ok(None)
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

/// Distinct ones among the first and last values, and whether they are all that there are.
fn sample(all: &[Term], most: usize) -> (Vec<Term>, bool) {
    let mut values = Vec::with_capacity(all.len().min(most));
    let (early, late) = all.split_at(all.len().min(most / 2));
    for &value in early.iter().chain(late.iter().rev()) {
        if !values.contains(&value) {
            if values.len() == most {
                return (values, false);
            }
            values.push(value);
        }
    }
    (values, true)
}
