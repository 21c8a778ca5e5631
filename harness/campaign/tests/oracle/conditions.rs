//! The two conditions and the schedules, by trying everything.

use crate::modes::any;
use crate::prolog::{Instance, Prolog};
use crate::strata::Stratum;
use crate::tree::{Opinion, Set, Tree, pass};
use std::collections::{BTreeMap, BTreeSet};

/// A model of up to this many atoms has all its subsets tried, and a larger one its small subsets.
const EVERY_SUBSET: usize = 10;

/// The aggregates of a set under every order of arrival.
pub struct Ways<'a> {
    prolog: &'a Prolog,
    of_one_key: BTreeMap<Set, BTreeSet<Set>>,
}

impl<'a> Ways<'a> {
    pub fn new(prolog: &'a Prolog) -> Self {
        Ways { prolog, of_one_key: BTreeMap::from([(Set::new(), BTreeSet::from([Set::new()]))]) }
    }

    fn one_key(&mut self, atoms: &Set) -> Opinion<BTreeSet<Set>> {
        if !self.of_one_key.contains_key(atoms) {
            let mut ways = BTreeSet::new();
            for last in atoms {
                for kept in self.one_key(&(atoms - &Set::from([last.clone()])))? {
                    ways.insert(self.prolog.insert(&kept, last)?);
                }
            }
            self.of_one_key.insert(atoms.clone(), ways);
        }
        Ok(self.of_one_key[atoms].clone())
    }

    pub fn of(&mut self, atoms: &Set) -> Opinion<Vec<Set>> {
        let mut tables = vec![Set::new()];
        for group in self.prolog.by_key(atoms).values() {
            let ways = self.one_key(group)?;
            tables = tables.iter().flat_map(|table| ways.iter().map(move |kept| table | kept)).collect();
        }
        Ok(tables)
    }
}

fn subsets(atoms: &Set, largest: usize) -> Vec<Set> {
    let mut found = vec![Set::new()];
    for atom in atoms {
        let small = found.iter().filter(|set| set.len() < largest);
        found.extend(small.map(|set| set | &Set::from([atom.clone()])).collect::<Vec<_>>());
    }
    found
}

/// The smallest sets on which aggregating early changes something.
#[derive(Debug, Default)]
pub struct Witnesses {
    pub loss: Option<Set>,
    pub gain: Option<Set>,
    /// Every subset was tried.
    pub exact: bool,
}

impl Stratum<'_> {
    pub fn witnesses(&self, model: &Set) -> Opinion<Witnesses> {
        let instances = BTreeSet::from_iter(self.instances(model)?);
        let mut after_steps: BTreeMap<Set, Set> = BTreeMap::new();
        let mut after = |atoms: &Set| -> Opinion<Set> {
            let fires = |instance: &&Instance| instance.body.iter().all(|(_, atom)| atoms.contains(atom));
            let heads = match atoms.is_subset(model) {
                true => instances.iter().filter(fires).map(|instance| instance.head.clone()).collect(),
                false => self.step(atoms)?,
            };
            if !after_steps.contains_key(&heads) {
                after_steps.insert(heads.clone(), self.prolog.aggregate(&heads)?);
            }
            Ok(after_steps[&heads].clone())
        };
        // Where no rule reads the stratum, `step` gives the same for every set.
        let is_constant = instances.iter().all(|instance| instance.body.is_empty());
        let mut found = Witnesses { exact: is_constant || model.len() <= EVERY_SUBSET, ..Witnesses::default() };
        let mut sets = subsets(
            model,
            if is_constant {
                0
            } else if found.exact {
                EVERY_SUBSET
            } else {
                2
            },
        );
        sets.sort_by_key(Set::len);
        let mut ways = Ways::new(self.prolog);
        for atoms in sets {
            for table in ways.of(&atoms)?.into_iter().filter(|table| *table != atoms) {
                let (direct, aggregated) = (after(&atoms)?, after(&table)?);
                if !self.prolog.covers_all(&aggregated, &direct)? {
                    return Ok(Witnesses { loss: Some(atoms), ..found });
                }
                if found.gain.is_none() && !self.prolog.covers_all(&direct, &aggregated)? {
                    found.gain = Some(atoms.clone());
                }
            }
        }
        Ok(found)
    }

    /// Whether the instances of a variant differ from those of the model that match it.
    pub fn depends_on_call(&self, call: &Tree, model: &Set) -> Opinion<bool> {
        let untagged = |instances: Vec<Instance>| -> BTreeSet<(Tree, Set)> {
            let matching = instances.into_iter().filter(|instance| call.has_instance(&instance.head));
            matching
                .map(|instance| (instance.head, instance.body.into_iter().map(|(_, atom)| atom).collect()))
                .collect()
        };
        Ok(untagged(self.solve(call, &|_| Some(model))?) != untagged(self.instances(model)?))
    }

    /// An instance of `call` whose head is lost when each variant keeps a table of its own.
    pub fn per_call_loss(&self, call: &Tree, model: &Set) -> Opinion<Option<Instance>> {
        let (groups, mut ways) = (self.prolog.by_key(model), Ways::new(self.prolog));
        let mut results = BTreeMap::new();
        for instance in BTreeSet::from_iter(self.solve(call, &|_| Some(model))?) {
            let mut choices = vec![BTreeMap::<Tree, Set>::new()];
            for variant in BTreeSet::from_iter(instance.body.iter().map(|(variant, _)| variant)) {
                let read = instance.body.iter().filter(|(reader, _)| reader == variant).map(|(_, atom)| atom);
                for (key, atoms) in self.prolog.by_key(read) {
                    // A model is closed under joins, so one more atom for each one read, or a full limit, is enough.
                    let more = atoms.len().max(self.prolog.declaration(&key).ranks.unwrap_or(1));
                    let mut raised = BTreeSet::new();
                    for others in subsets(&groups[&key], if groups[&key].len() <= 5 { 5 } else { more }) {
                        raised.extend(ways.of(&(&atoms | &others))?);
                    }
                    let extended = |tables: &BTreeMap<Tree, Set>, kept: &Set| {
                        let mut tables = tables.clone();
                        tables.entry(variant.clone()).or_default().extend(kept.iter().cloned());
                        tables
                    };
                    choices =
                        choices.iter().flat_map(|tables| raised.iter().map(|kept| extended(tables, kept))).collect();
                }
            }
            let loses = any(choices, |tables| {
                self.prolog.spend()?;
                if !results.contains_key(&tables) {
                    let again = self.solve(call, &|variant| tables.get(variant))?;
                    results.insert(tables.clone(), self.prolog.aggregate(again.iter().map(|instance| &instance.head))?);
                }
                Ok(!self.prolog.covers(&results[&tables], &instance.head)?)
            })?;
            if loses {
                return Ok(Some(instance));
            }
        }
        Ok(None)
    }

    /// The tables at which firing one rule instance at a time can end, from `start`.
    pub fn endings(&self, start: Set) -> Opinion<Vec<Set>> {
        let (mut seen, mut pending, mut endings) = (BTreeSet::new(), vec![start], Vec::new());
        while let Some(table) = pending.pop() {
            if !seen.insert(table.clone()) {
                continue;
            }
            if seen.len() > 600 {
                return pass("many schedules");
            }
            let heads = self.step(&table)?;
            if self.prolog.covers_all(&table, &heads)? {
                endings.push(table.clone());
            }
            for head in &heads {
                pending.push(self.prolog.aggregate(table.iter().chain([head]))?);
            }
        }
        Ok(endings)
    }
}
