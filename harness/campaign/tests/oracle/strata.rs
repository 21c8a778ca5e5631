//! Strata, and the two bottom-up evaluators on one of them.

use crate::modes::{Column, any};
use crate::prolog::{Instance, Prolog};
use crate::tree::{Name, Opinion, Set, Tree, app, pass};
use std::collections::BTreeSet;

const MODEL_ATOMS: usize = 48;

/// The predicates that a goal calls, and whether each call is sealed. Says whether the goal holds a cut.
fn calls(goal: &Tree, sealed: bool, found: &mut Vec<(Name, bool)>) -> bool {
    match goal.parts() {
        ("!", []) => true,
        (",", [a, b]) => {
            let cuts = calls(b, sealed, found);
            calls(a, sealed || cuts, found) | cuts
        }
        (";", [a, b]) => calls(a, sealed, found) | calls(b, sealed, found),
        ("->", [condition, then]) => {
            calls(condition, true, found);
            calls(then, sealed, found)
        }
        ("\\+", [inner]) | ("findall", [_, inner, _]) => {
            calls(inner, true, found);
            false
        }
        _ => {
            found.push((goal.name(), sealed));
            false
        }
    }
}

impl Prolog {
    fn callees(&self, name: &Name) -> Vec<(Name, bool)> {
        let mut found = Vec::new();
        for clause in self.clauses.get(name).into_iter().flatten() {
            calls(&clause.args()[1], false, &mut found);
        }
        found
    }

    fn reach(&self, name: &Name) -> BTreeSet<Name> {
        let (mut reached, mut pending) = (BTreeSet::new(), vec![name.clone()]);
        while let Some(next) = pending.pop() {
            if reached.insert(next.clone()) {
                pending.extend(self.callees(&next).into_iter().map(|(callee, _)| callee));
            }
        }
        reached
    }

    /// Whether a goal calls an untabled predicate that shares a stratum with a table, and so makes it one.
    pub fn adds_a_table(&self, goal: &Tree) -> bool {
        let mut called = Vec::new();
        calls(goal, false, &mut called);
        let shares = |name: &Name| {
            self.reach(name).iter().any(|other| self.tables.contains_key(other) && self.reach(other).contains(name))
        };
        called.iter().any(|(name, _)| !self.tables.contains_key(name) && shares(name))
    }

    pub fn seals_a_table(&self) -> bool {
        let mut calls = self.clauses.keys().flat_map(|name| self.callees(name));
        calls.any(|(callee, sealed)| sealed && self.reach(&callee).iter().any(|name| self.tables.contains_key(name)))
    }

    /// The most general calls of each stratum's tables, from the bottom.
    pub fn strata(&self) -> Opinion<Vec<Vec<Tree>>> {
        let mut strata = BTreeSet::new();
        for name in self.tables.keys() {
            let reached = self.reach(name);
            let members: Vec<_> = reached.iter().filter(|other| self.reach(other).contains(name)).collect();
            let mut inner_calls = members.iter().flat_map(|member| self.callees(member));
            if inner_calls.any(|(callee, sealed)| sealed && members.contains(&&callee)) {
                return pass("a sealed call into the caller's stratum");
            }
            let tabled = members.into_iter().filter(|member| self.tables.contains_key(*member));
            let goals: Vec<_> =
                tabled.map(|(name, arity)| app(name, Vec::from_iter((0..*arity).map(Tree::Var)))).collect();
            strata.insert((reached.len(), goals));
        }
        Ok(strata.into_iter().map(|(_, goals)| goals).collect())
    }
}

/// Which law the values met in a stratum break.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Flaw {
    Counts,
    Lawless,
}

pub struct Stratum<'a> {
    pub prolog: &'a Prolog,
    pub goals: &'a [Tree],
    /// Final answers. Those of this stratum are never read.
    pub facts: &'a Set,
}

impl Stratum<'_> {
    pub fn owns(&self, atom: &Tree) -> bool {
        self.goals.iter().any(|goal| goal.name() == atom.name())
    }

    pub fn part(&self, atoms: &Set) -> Set {
        atoms.iter().filter(|atom| self.owns(atom)).cloned().collect()
    }

    /// The instances of `call` when each variant of this stratum reads its own atoms. Bodies hold only those.
    pub fn solve<'s>(&self, call: &Tree, atoms_of: &dyn Fn(&Tree) -> Option<&'s Set>) -> Opinion<Vec<Instance>> {
        let reader = |variant: &Tree| {
            let atoms = if self.owns(variant) { atoms_of(variant) } else { Some(self.facts) };
            atoms.into_iter().flatten().filter(|atom| atom.name() == variant.name()).cloned().collect()
        };
        let mut instances = self.prolog.instances(call, &reader)?;
        instances.iter_mut().for_each(|instance| instance.body.retain(|(_, atom)| self.owns(atom)));
        Ok(instances)
    }

    pub fn instances(&self, atoms: &Set) -> Opinion<Vec<Instance>> {
        let each = self.goals.iter().map(|goal| self.solve(goal, &|_| Some(atoms)));
        Ok(each.collect::<Opinion<Vec<_>>>()?.concat())
    }

    pub fn step(&self, atoms: &Set) -> Opinion<Set> {
        Ok(self.instances(atoms)?.into_iter().map(|instance| instance.head).collect())
    }

    /// The least set closed under `step` and joins, or the first flaw on the way there.
    pub fn model(&self) -> Opinion<Result<Set, Flaw>> {
        let mut model = Set::new();
        loop {
            let mut next = &model | &self.step(&model)?;
            if next.len() > MODEL_ATOMS {
                return pass("a large model");
            }
            if self.any_values(&next, |column, values| any(values, |a| self.counts(column, a)))? {
                return Ok(Err(Flaw::Counts));
            }
            for group in self.prolog.by_key(&next).values() {
                for (a, b) in pairs(group) {
                    next.extend(self.prolog.insert(&Set::from([a.clone()]), b)?);
                }
            }
            if next == model {
                let lawless = self.any_values(&model, |column, values| self.breaks_a_law(column, values))?;
                return Ok(if lawless { Err(Flaw::Lawless) } else { Ok(model) });
            }
            model = next;
        }
    }

    /// Tests the values that each key has in each moded argument.
    fn any_values(&self, atoms: &Set, test: impl Fn(&Column, &Set) -> Opinion<bool>) -> Opinion<bool> {
        any(self.prolog.by_key(atoms), |(key, group)| {
            any(&self.prolog.declaration(&key).columns, |(at, column)| {
                test(column, &group.iter().map(|atom| atom.args()[*at].clone()).collect())
            })
        })
    }

    fn counts(&self, column: &Column, value: &Tree) -> Opinion<bool> {
        Ok(self.prolog.join(column, value, value)? != *value)
    }

    fn breaks_a_law(&self, column: &Column, values: &Set) -> Opinion<bool> {
        let prolog = self.prolog;
        let join = |a: &Tree, b: &Tree| prolog.join(column, a, b);
        let differ = |a: Tree, b: Tree| Ok(a != b && !prolog.tie(column, &a, &b)?);
        let covers = |a, b| prolog.value_covers(column, a, b);
        any(pairs(values), |(a, b)| match column {
            Column::Order(_) | Column::Choice(_) => {
                any(values, |c| Ok(covers(a, b)? && covers(b, c)? && !covers(a, c)?))
            }
            Column::Join(_) => Ok(differ(join(a, b)?, join(b, a)?)?
                || any(values, |c| differ(join(&join(a, b)?, c)?, join(a, &join(b, c)?)?))?),
            _ => Ok(false),
        })
    }

    /// Whether the order of arrival can matter among these atoms.
    pub fn has_ties(&self, atoms: &Set) -> Opinion<bool> {
        self.any_values(atoms, |column, values| {
            let covers = |a, b| self.prolog.value_covers(column, a, b);
            any(pairs(values), |(a, b)| Ok(a != b && covers(a, b)? && covers(b, a)?))
        })
    }

    /// Greedy's table, and every atom that it met on the way.
    pub fn greedy(&self) -> Opinion<(Set, Set)> {
        let (mut table, mut joined, mut met) = (Set::new(), Set::new(), Set::new());
        while joined.len() <= 2 * MODEL_ATOMS {
            let new = &self.step(&table)? - &joined;
            let next = self.prolog.aggregate(table.iter().chain(&new))?;
            joined.extend(new);
            met.extend(next.iter().cloned());
            if next == table {
                return Ok((table, &met | &joined));
            }
            table = next;
        }
        pass("a long greedy run")
    }
}

fn pairs(items: &Set) -> impl Iterator<Item = (&Tree, &Tree)> {
    items.iter().flat_map(move |a| items.iter().map(move |b| (a, b)))
}
