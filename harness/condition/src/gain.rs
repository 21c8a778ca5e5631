//! The search for a gain: a rule that fires on a join, and has no match on the atoms that were joined.

use crate::logged::Logged;
use crate::searcher::Searcher;
use crate::witness::{AtomSet, Body, Search, Witness, WitnessKind, body, step_covers};
use rustc_hash::{FxHashMap, FxHashSet};
use tabfuzz_eval::bottom_up::{BottomUp, Fact, Instance, ModelAtom};
use tabfuzz_eval::modes::Atoms;
use tabfuzz_eval::{Session, Stop};
use tabfuzz_program::{Term, with_stack};

struct Tester<'a, 'p> {
    session: &'a mut Session<'p>,
    evaluation: &'a mut BottomUp,
    logged: &'a Logged,
    /// For each atom, the pairs of other atoms that join to it.
    pairs: FxHashMap<Term, Vec<[Term; 2]>>,
    paired_keys: FxHashSet<u32>,
}

/// Splitting one atom into two is enough, by induction on the number of atoms joined. The induction passes through
/// bodies with two atoms of one key, which are no witnesses themselves: only if one of those fails are larger sets tried.
pub fn find_gain(session: &mut Session, evaluation: &mut BottomUp, searcher: &mut Searcher) -> Search {
    let (plan, stratum) = (session.plan, searcher.stratum);
    if !plan.strata[stratum].tables.iter().any(|&table| plan.scheme(table).makes_values) {
        return Search::Clear;
    }
    let can_split = |premise: &tabfuzz_eval::Premise| {
        let ModelAtom { table, key, .. } = evaluation.model.atoms()[premise.entry as usize];
        plan.scheme(table).makes_values && evaluation.model.count_of_key(key) > 2
    };
    let is_candidate = |instance: &Instance| {
        evaluation.sites()[instance.site].is_demanded && body(evaluation, instance).any(can_split)
    };
    let mut candidates: Vec<Instance> =
        evaluation.instances_of(plan, stratum).map(|(_, &instance)| instance).filter(is_candidate).collect();
    if candidates.is_empty() {
        return Search::Clear;
    }
    candidates.sort_by_cached_key(|instance| Body::size(evaluation, instance, false).0);
    let (logged, _) = searcher.prepare(session, evaluation, u32::MAX);
    let mut tester =
        Tester { session, evaluation, logged, pairs: FxHashMap::default(), paired_keys: FxHashSet::default() };

    let (mut search, mut induction_holds) = (Search::Clear, true);
    for instance in &candidates {
        if search.witness().is_some() || !search.absorb(tester.split_once(instance, &mut induction_holds)) {
            return search;
        }
    }
    let mut extra = 2;
    while !induction_holds && search.is_clear() {
        let mut has_larger_sets = false;
        for instance in &candidates {
            if search.witness().is_some() || !search.absorb(tester.split_further(instance, extra, &mut has_larger_sets))
            {
                return search;
            }
        }
        (induction_holds, extra) = (!has_larger_sets, extra + 1);
    }
    search
}

fn splitting(body: &Body, facts: &[Fact], index: usize, parts: &[Term]) -> AtomSet {
    let whole = body.facts[index];
    let mut split: AtomSet = facts.iter().copied().filter(|&fact| fact != whole).collect();
    for &atom in parts {
        let part = Fact { atom, ..whole };
        split.extend((!split.contains(&part)).then_some(part));
    }
    split
}

impl Tester<'_, '_> {
    fn is_aggregated(&mut self, body: &Body) -> Result<bool, Stop> {
        Ok(body.aggregated(self.session, self.evaluation, false)?.is_none())
    }

    fn try_set(&mut self, instance: &Instance, body: &Body, atoms: AtomSet) -> Result<Option<Witness>, Stop> {
        let covered = step_covers(self.session, self.evaluation, self.logged, instance, &atoms)?;
        Ok((!covered).then(|| Witness {
            kind: WitnessKind::Gain,
            instance: *instance,
            atoms,
            aggregated: body.facts.clone(),
        }))
    }

    fn split_once(&mut self, instance: &Instance, induction_holds: &mut bool) -> Result<Option<Witness>, Stop> {
        let body = Body::new(self.evaluation, instance, false);
        let is_aggregated = self.is_aggregated(&body)?;
        if !is_aggregated && !*induction_holds {
            return Ok(None);
        }
        for index in 0..body.facts.len() {
            self.pair_up(body.ids[index])?;
            let mut tried = 0;
            while let Some(&pair) = self.pairs.get(&body.facts[index].atom).and_then(|pairs| pairs.get(tried)) {
                match self.try_set(instance, &body, splitting(&body, &body.facts, index, &pair))? {
                    Some(witness) if is_aggregated => return Ok(Some(witness)),
                    Some(_) => {
                        *induction_holds = false;
                        return Ok(None);
                    }
                    None => tried += 1,
                }
            }
        }
        Ok(None)
    }

    fn pair_up(&mut self, id: u32) -> Result<(), Stop> {
        let model = &self.evaluation.model;
        let ModelAtom { table, key, .. } = model.atoms()[id as usize];
        let scheme = self.session.plan.scheme(table);
        if !scheme.makes_values || !self.paired_keys.insert(key) {
            return Ok(());
        }
        let atoms: Vec<Term> = model.of_key(key).map(|id| model.atoms()[id as usize].atom).collect();
        for (place, &newer) in atoms.iter().enumerate() {
            for &older in &atoms[..place] {
                for [old, new] in [[older, newer], [newer, older]].into_iter().take(1 + usize::from(scheme.is_delicate))
                {
                    for joined in self
                        .session
                        .merge(table, &[old], new)?
                        .into_iter()
                        .flatten()
                        .filter(|&it| it != old && it != new)
                    {
                        let pairs = self.pairs.entry(joined).or_default();
                        pairs.extend((pairs.last() != Some(&[older, newer])).then_some([older, newer]));
                    }
                }
            }
        }
        Ok(())
    }

    /// Tries every X that has `extra` more atoms than the body.
    fn split_further(
        &mut self,
        instance: &Instance,
        extra: usize,
        has_larger_sets: &mut bool,
    ) -> Result<Option<Witness>, Stop> {
        let body = Body::new(self.evaluation, instance, false);
        if !self.is_aggregated(&body)? {
            return Ok(None);
        }
        let mut sets = vec![(body.facts.clone(), 0)];
        for index in 0..body.facts.len() {
            let parts = self.parts(body.ids[index], extra + 1, has_larger_sets)?;
            self.session.spend((sets.len() * parts.len()) as u64)?;
            for (facts, used) in sets.clone() {
                *has_larger_sets |= parts.iter().any(|part| used + part.len() - 1 > extra);
                let fitting = parts.iter().filter(|part| used + part.len() - 1 <= extra);
                sets.extend(fitting.map(|part| (splitting(&body, &facts, index, part), used + part.len() - 1)));
            }
        }
        for (atoms, _) in sets.into_iter().filter(|&(_, used)| used == extra) {
            if let Some(witness) = self.try_set(instance, &body, atoms)? {
                return Ok(Some(witness));
            }
        }
        Ok(None)
    }

    /// The sets of two to `most` other atoms that join to a model atom, where each one adds something.
    fn parts(&mut self, id: u32, most: usize, has_larger_sets: &mut bool) -> Result<Vec<Atoms>, Stop> {
        let model = &self.evaluation.model;
        let whole = model.atoms()[id as usize];
        let mut below = Vec::new();
        for other in model.of_key(whole.key).map(|other| model.atoms()[other as usize].atom) {
            if other != whole.atom && self.session.covers(whole.table, &[whole.atom], other)? {
                below.push(other);
            }
        }
        let mut search = Parts { whole, most, chosen: Atoms::new(), found: Vec::new(), was_cut_off: false };
        search.extend(self.session, &below, &[])?;
        *has_larger_sets |= search.was_cut_off;
        Ok(search.found)
    }
}

struct Parts {
    whole: ModelAtom,
    most: usize,
    chosen: Atoms,
    found: Vec<Atoms>,
    was_cut_off: bool,
}

impl Parts {
    fn extend(&mut self, session: &mut Session, below: &[Term], held: &[Term]) -> Result<(), Stop> {
        for (place, &atom) in below.iter().enumerate() {
            let Some(merged) = session.merge(self.whole.table, held, atom)? else { continue };
            if self.chosen.len() == self.most {
                self.was_cut_off = true;
                break;
            }
            self.chosen.push(atom);
            if merged.contains(&self.whole.atom) {
                self.found.push(self.chosen.clone());
            } else {
                with_stack(|| self.extend(session, &below[place + 1..], &merged))?;
            }
            self.chosen.pop();
        }
        Ok(())
    }
}
