//! What a key keeps under each mode, in each dialect.

use crate::prolog::Prolog;
use crate::tree::{Opinion, Set, Tree, app, list};
use std::cmp::Ordering;
use std::collections::BTreeMap;
use tabfuzz_program::{Dialect, Mode, Table, Terms};

#[derive(Clone, Debug, PartialEq)]
pub enum Column {
    Min,
    Max,
    First,
    Last,
    Sum,
    All,
    Join(String),
    Order(String),
    /// SWI-Prolog's `po`: a join that keeps the new value unless the old subsumes it.
    Choice(String),
}

pub struct Declaration {
    /// The moded arguments, by position.
    pub columns: Vec<(usize, Column)>,
    pub entails: bool,
    /// How many ranks are kept, if `min` and `max` rank whole values and the other arguments travel.
    pub ranks: Option<usize>,
}

impl Declaration {
    pub fn new(terms: &Terms, table: &Table, dialect: Dialect) -> Declaration {
        // Yap writes a `first` argument again whenever it writes a `sum` or a `last` one.
        let rewrites = dialect == Dialect::Yap && table.modes.iter().any(|mode| matches!(mode, Mode::Sum | Mode::Last));
        let column = |mode| match mode {
            Mode::First if rewrites => Some(Column::Last),
            Mode::Index | Mode::NotTabled => None,
            Mode::Min => Some(Column::Min),
            Mode::Max => Some(Column::Max),
            Mode::First => Some(Column::First),
            Mode::Last => Some(Column::Last),
            Mode::Sum => Some(Column::Sum),
            Mode::All => Some(Column::All),
            Mode::Lattice(name) => Some(Column::Join(terms.text(name).into())),
            Mode::Po(name) if dialect == Dialect::Swi => Some(Column::Choice(terms.text(name).into())),
            Mode::Po(name) => Some(Column::Order(terms.text(name).into())),
        };
        let columns = table.modes.iter().enumerate().filter_map(|(at, &mode)| Some((at, column(mode)?))).collect();
        let has = |mode| table.modes.contains(&mode);
        let ranked = matches!(dialect, Dialect::Yap | Dialect::Bprolog)
            || table.limit.is_some()
            || (has(Mode::All) && (has(Mode::Min) || has(Mode::Max)));
        Declaration { columns, entails: table.aggregate, ranks: ranked.then(|| table.limit.unwrap_or(1) as usize) }
    }

    /// The atom or call with its moded arguments free.
    pub fn key(&self, atom: &Tree) -> Tree {
        let mut args = atom.args().to_vec();
        for &(at, _) in &self.columns {
            args[at] = Tree::Var(usize::MAX - at);
        }
        atom.with_args(args)
    }

    fn rank(&self, a: &Tree, b: &Tree) -> Ordering {
        self.columns.iter().fold(Ordering::Equal, |order, (at, column)| match column {
            Column::Min => order.then(a.args()[*at].cmp(&b.args()[*at])),
            Column::Max => order.then(b.args()[*at].cmp(&a.args()[*at])),
            _ => order,
        })
    }

    pub fn same_entry(&self, a: &Tree, b: &Tree) -> bool {
        let same = |(at, column): &(usize, Column)| *column != Column::All || a.args()[*at] == b.args()[*at];
        self.rank(a, b).is_eq() && self.columns.iter().all(same)
    }

    fn is_outranked(&self, atom: &Tree, others: &Set, ranks: usize) -> bool {
        let mut better: Vec<_> = others.iter().filter(|other| self.rank(other, atom).is_lt()).collect();
        better.sort_by(|a, b| self.rank(a, b));
        better.dedup_by(|a, b| self.rank(a, b).is_eq());
        better.len() >= ranks
    }

    /// The columns in groups that are kept apart from each other. Only a Pareto front has several in one.
    fn factors(&self) -> Vec<Vec<&(usize, Column)>> {
        let (front, rest): (Vec<_>, Vec<_>) =
            self.columns.iter().partition(|(_, column)| self.entails && matches!(column, Column::Order(_)));
        rest.into_iter().map(|column| vec![column]).chain((!front.is_empty()).then_some(front)).collect()
    }
}

impl Column {
    pub fn keeps_several(&self) -> bool {
        matches!(self, Column::All | Column::Order(_))
    }
}

impl Prolog {
    pub fn declaration(&self, atom: &Tree) -> &Declaration {
        &self.tables[&atom.name()]
    }

    pub fn by_key<'a>(&self, atoms: impl IntoIterator<Item = &'a Tree>) -> BTreeMap<Tree, Set> {
        let mut groups: BTreeMap<Tree, Set> = BTreeMap::new();
        for atom in atoms {
            groups.entry(self.declaration(atom).key(atom)).or_default().insert(atom.clone());
        }
        groups
    }

    pub fn join(&self, column: &Column, old: &Tree, new: &Tree) -> Opinion<Tree> {
        Ok(match column {
            Column::Min => old.min(new).clone(),
            Column::Max => old.max(new).clone(),
            Column::First | Column::All | Column::Order(_) => old.clone(),
            Column::Last => new.clone(),
            Column::Sum => Tree::Int(app("+", [old.clone(), new.clone()]).evaluate()?),
            Column::Choice(order) => (if self.related(order, old, new)? { old } else { new }).clone(),
            Column::Join(name) => match (self.clauses.contains_key(&(name.as_str().into(), 3)), name.as_str()) {
                (false, "min") => old.min(new).clone(),
                (false, "max") => old.max(new).clone(),
                (false, "set") => list(Set::from_iter([old.items()?, new.items()?].concat())),
                _ => {
                    let solution = self.first(app(name, [old.clone(), new.clone(), Tree::Var(0)]))?;
                    solution.map_or(old.clone(), |goal| goal.args()[2].clone())
                }
            },
        })
    }

    pub fn related(&self, order: &str, a: &Tree, b: &Tree) -> Opinion<bool> {
        Ok(match (self.clauses.contains_key(&(order.into(), 2)), order) {
            (false, "min") => a <= b,
            (false, "max") => a >= b,
            (false, "set") => Set::from_iter(a.items()?).is_superset(&Set::from_iter(b.items()?)),
            _ => self.first(app(order, [a.clone(), b.clone()]))?.is_some(),
        })
    }

    pub fn tie(&self, column: &Column, a: &Tree, b: &Tree) -> Opinion<bool> {
        let (one, other) = (self.join(column, a, b)?, self.join(column, b, a)?);
        Ok(a != b && ((one == *a && other == *b) || (one == *b && other == *a)))
    }

    pub fn value_covers(&self, column: &Column, a: &Tree, b: &Tree) -> Opinion<bool> {
        Ok(match column {
            _ if a == b => true,
            Column::All => false,
            Column::Order(order) => self.related(order, a, b)?,
            _ => self.join(column, a, b)? == *a || self.tie(column, a, b)?,
        })
    }

    fn covers_in(&self, columns: &[&(usize, Column)], a: &Tree, b: &Tree) -> Opinion<bool> {
        all(columns, |(at, column)| self.value_covers(column, &a.args()[*at], &b.args()[*at]))
    }

    /// `old` with the given columns of `new` joined in.
    fn joined(&self, columns: &[&(usize, Column)], old: &Tree, new: &Tree) -> Opinion<Tree> {
        let mut args = old.args().to_vec();
        for (at, column) in columns {
            args[*at] = self.join(column, &old.args()[*at], &new.args()[*at])?;
        }
        Ok(old.with_args(args))
    }

    /// What one key keeps once `new` has arrived.
    pub fn insert(&self, kept: &Set, new: &Tree) -> Opinion<Set> {
        self.spend()?;
        let declaration = self.declaration(new);
        if let Some(ranks) = declaration.ranks {
            let mut entries = kept.clone();
            match kept.iter().find(|old| declaration.same_entry(old, new)) {
                Some(old) => {
                    entries.remove(old);
                    entries.insert(self.joined(&Vec::from_iter(&declaration.columns), old, new)?)
                }
                None => entries.insert(new.clone()),
            };
            return Ok(entries
                .iter()
                .filter(|atom| !declaration.is_outranked(atom, &entries, ranks))
                .cloned()
                .collect());
        }
        let mut product = Set::from([new.clone()]);
        for factor in declaration.factors() {
            let mut best = Vec::new();
            if !factor[0].1.keeps_several() {
                best.push(kept.first().map_or(Ok(new.clone()), |old| self.joined(&factor, old, new))?);
            } else if any(kept, |old| self.covers_in(&factor, old, new))? {
                best.extend(kept.iter().cloned());
            } else {
                best.push(new.clone());
                for old in kept {
                    best.extend((!self.covers_in(&factor, new, old)?).then(|| old.clone()));
                }
            }
            let combine = |atom: &Tree, donor: &Tree| {
                let from = |at| if factor.iter().any(|column| column.0 == at) { donor } else { atom };
                atom.with_args((0..atom.args().len()).map(|at| from(at).args()[at].clone()))
            };
            product = product.iter().flat_map(|atom| best.iter().map(|donor| combine(atom, donor))).collect();
        }
        Ok(product)
    }

    /// The aggregate of atoms that arrive in this order.
    pub fn aggregate<'a>(&self, atoms: impl IntoIterator<Item = &'a Tree>) -> Opinion<Set> {
        let mut table: BTreeMap<Tree, Set> = BTreeMap::new();
        for atom in atoms {
            let kept = table.entry(self.declaration(atom).key(atom)).or_default();
            *kept = self.insert(kept, atom)?;
        }
        Ok(table.into_values().flatten().collect())
    }

    /// Whether `atom` would not improve on a table that is already aggregated.
    pub fn covers(&self, table: &Set, atom: &Tree) -> Opinion<bool> {
        let declaration = self.declaration(atom);
        let key = declaration.key(atom);
        let has_key = |other: &&Tree| other.name() == atom.name() && declaration.key(other) == key;
        let kept: Set = table.iter().filter(has_key).cloned().collect();
        if let Some(ranks) = declaration.ranks {
            return Ok(declaration.is_outranked(atom, &kept, ranks)
                || kept.iter().any(|old| declaration.same_entry(old, atom)));
        }
        Ok(!kept.is_empty()
            && all(declaration.factors(), |factor| any(&kept, |old| self.covers_in(&factor, old, atom)))?)
    }

    pub fn covers_all(&self, table: &Set, atoms: &Set) -> Opinion<bool> {
        all(atoms, |atom| Ok(table.contains(atom) || self.covers(table, atom)?))
    }

    /// Whether two tables differ at most by ties.
    pub fn agree(&self, a: &Set, b: &Set) -> Opinion<bool> {
        Ok(a.len() == b.len() && self.covers_all(a, b)? && self.covers_all(b, a)?)
    }

    /// `atom`, with each value that entails the one bound in `call` replaced by it.
    pub fn as_asked(&self, atom: &Tree, call: &Tree) -> Opinion<Tree> {
        let declaration = self.declaration(atom);
        let mut args = atom.args().to_vec();
        for (at, column) in declaration.columns.iter().filter(|_| declaration.entails) {
            let (answer, asked) = (&atom.args()[*at], &call.args()[*at]);
            let entailed = asked.is_ground()
                && match column {
                    Column::Order(order) => self.related(order, answer, asked)?,
                    _ => self.join(column, answer, asked)? == *answer,
                };
            if entailed {
                args[*at] = asked.clone();
            }
        }
        Ok(atom.with_args(args))
    }
}

pub fn any<T>(items: impl IntoIterator<Item = T>, mut test: impl FnMut(T) -> Opinion<bool>) -> Opinion<bool> {
    items.into_iter().try_fold(false, |found, item| Ok(found || test(item)?))
}

pub fn all<T>(items: impl IntoIterator<Item = T>, mut test: impl FnMut(T) -> Opinion<bool>) -> Opinion<bool> {
    Ok(!any(items, |item| Ok(!test(item)?))?)
}
