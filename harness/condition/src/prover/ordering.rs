//! When one atom of a table covers another, worked out from its modes and from the text of its joins.

use super::analysis::{Aim, Analysis};
use super::inference::Types;
use super::obstacle::{Proving, Reason, Unproved};
use super::path::Path;
use super::range::Kinds;
use super::types::Type;
use super::value::{Function, Guard, Measure, Value};
use smallvec::{SmallVec, smallvec};
use std::rc::Rc;
use tabfuzz_eval::form::Comparison;
use tabfuzz_eval::plan::TableId;
use tabfuzz_eval::scheme::{Join, Keep, Order, Shape};
use tabfuzz_program::Term;

/// Argument positions, from the atom down to a subterm. A sentinel on the way is passed through.
pub(super) type Place = SmallVec<[usize; 4]>;

/// Something that is measured of an atom.
#[derive(Clone, Debug, PartialEq)]
pub(super) enum Quantity {
    /// What is there, if it is no sentinel.
    Part(Place),
    /// What is there, sentinel or not.
    Whole(Place),
    IsSentinel(Place),
    Constant(Term),
    Computed(Function, Rc<[Quantity]>),
}

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Criterion {
    pub quantity: Quantity,
    pub measure: Measure,
    /// More is better.
    pub up: bool,
}

/// Criteria in order of precedence. An atom covers another when it is no worse in every chain; the rest ties.
pub(super) type Chain = SmallVec<[Criterion; 2]>;

/// A number that decides before anything else in its chain.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Column {
    /// Argument positions, from the atom down to the number.
    pub place: SmallVec<[usize; 4]>,
    /// More is better.
    pub up: bool,
}

pub(super) fn deeper(place: &[usize], index: usize) -> Place {
    place.iter().copied().chain([index]).collect()
}

/// The type itself, or that of what a sentinel stands in for.
pub(super) fn inner(known: &Type) -> &Type {
    if let Type::Sentinel(inner, _) = known { inner } else { known }
}

pub(super) fn type_at<'t>(types: &'t [Type], place: &[usize]) -> &'t Type {
    place[1..].iter().fold(&types[place[0]], |known, &index| match inner(known) {
        Type::Compound(_, parts) => &parts[index],
        other => other,
    })
}

impl Quantity {
    /// Whether `test` holds of a place that it reads.
    pub fn any_place(&self, test: &mut dyn FnMut(&Place) -> bool) -> bool {
        match self {
            Quantity::Part(place) | Quantity::Whole(place) | Quantity::IsSentinel(place) => test(place),
            Quantity::Constant(_) => false,
            Quantity::Computed(_, parts) => parts.iter().any(|part| part.any_place(test)),
        }
    }

    /// Its value for an atom's arguments. Adds to `absent` the tests under which a sentinel leaves it none.
    pub fn of(&self, path: &Path, types: &[Type], args: &[Value], absent: &mut Vec<Guard>) -> Value {
        let place = match self {
            Quantity::Constant(term) => return Value::Constant(*term),
            Quantity::Computed(function, parts) => {
                return path
                    .apply(*function, &parts.iter().map(|it| it.of(path, types, args, absent)).collect::<Vec<_>>());
            }
            Quantity::Part(place) | Quantity::Whole(place) | Quantity::IsSentinel(place) => place,
        };
        let mut value = args[place[0]].clone();
        for depth in 1..=place.len() {
            let known = type_at(types, &place[..depth]);
            match (self, depth == place.len()) {
                (Quantity::IsSentinel(_), true) => return path.apply(Function::IsSentinel, &[value]),
                (Quantity::Whole(_), true) => return value,
                _ if matches!(known, Type::Sentinel(..)) => {
                    let flag = path.apply(Function::IsSentinel, std::slice::from_ref(&value));
                    absent.push(path.compared(Comparison::Greater, &flag, &Value::int(0)));
                    value = path.apply(Function::Inner, &[value]);
                }
                _ => {}
            }
            if let (Type::Compound(functor, _), Some(&index)) = (inner(known), place.get(depth)) {
                value = path.apply(Function::Part(*functor, index), &[value]);
            }
        }
        value
    }
}

impl Criterion {
    pub fn new(quantity: Quantity, measure: Measure, up: bool) -> Criterion {
        Criterion { quantity, measure, up }
    }

    /// What it measures of a head. All that lack it are equal in it.
    pub fn of_head(&self, path: &Path, types: &[Type], head: &[Value]) -> Value {
        let mut absent = Vec::new();
        let value = self.quantity.of(path, types, head, &mut absent);
        let stand_in = match (self.measure, path.type_of(&value).number()) {
            (Measure::Inclusion, _) => Value::NIL,
            (_, Some(range)) if !range.may_be(Kinds::INT) => Value::computed(Function::Zero, []),
            _ => Value::int(0),
        };
        path.choice(&Guard::any(absent), &stand_in, &value)
    }

    /// The same order, with each compound compared argument by argument and each sentinel by itself.
    fn spell_out(self, types: &[Type], into: &mut Chain) {
        let part = |place, up| Criterion::new(Quantity::Part(place), Measure::Term, up);
        match (&self.quantity, self.measure) {
            (Quantity::Whole(place), Measure::Term) => {
                // Numbers come before atoms, and compounds after them.
                match type_at(types, place) {
                    Type::Sentinel(inner, _) if !matches!(**inner, Type::List { .. }) => {
                        let up = self.up == matches!(**inner, Type::Number(_));
                        into.push(Criterion::new(Quantity::IsSentinel(place.clone()), Measure::Number, up));
                    }
                    Type::Sentinel(..) => return into.push(self),
                    _ => {}
                }
                part(place.clone(), self.up).spell_out(types, into);
            }
            (Quantity::Part(place), Measure::Term) => {
                let Type::Compound(_, parts) = inner(type_at(types, place)) else { return into.push(self) };
                for index in 0..parts.len() {
                    Criterion::new(Quantity::Whole(deeper(place, index)), Measure::Term, self.up)
                        .spell_out(types, into);
                }
            }
            _ => into.push(self),
        }
    }
}

/// Ends a chain at its first number that may be a float, and lets equal numbers tie there.
fn as_numbers(chain: &mut Chain, types: &[Type]) {
    let may_round = |it: &Criterion| {
        let is_float = |place: &Place| {
            inner(type_at(types, place))
                .number()
                .is_some_and(|range| range.may_be(Kinds::FLOAT) && !range.may_be(Kinds::NAN))
        };
        matches!(it.measure, Measure::Term | Measure::Number)
            && matches!(&it.quantity, Quantity::Part(place) if is_float(place))
    };
    if let Some(first) = chain.iter().position(may_round) {
        chain.truncate(first + 1);
        chain[first].measure = Measure::Number;
    }
}

impl Analysis<'_> {
    /// The types of a table's atoms, as its orders see them.
    pub fn types(&self, table: TableId) -> Option<Types> {
        let (scheme, mut types) = (self.plan.scheme(table), self.inference.atoms(table)?.clone());
        scheme.moded.iter().for_each(|&position| types[position] = types[position].spelled_out());
        Some(types)
    }

    pub fn chains(&mut self, table: TableId) -> Proving<Rc<[Chain]>> {
        if let Some(known) = self.chains.get(&table) {
            return Ok(Rc::clone(known));
        }
        let (scheme, types) = (self.plan.scheme(table), self.types(table).unwrap_or_default());
        let unknown = Reason::UnknownOrder(scheme.functor);
        let outer = (std::mem::take(&mut self.nested), std::mem::take(&mut self.open_choices));
        let read = if types.is_empty() { Ok(Vec::new()) } else { self.read_chains(table, &types) };
        (self.nested, self.open_choices) = outer;
        let mut chains = Vec::new();
        for chain in read.map_err(|unproved| Unproved { reason: unknown, ..unproved })? {
            let mut spelled = Chain::new();
            chain.into_iter().for_each(|criterion| criterion.spell_out(&types, &mut spelled));
            if matches!(self.aim, Aim::CoveringAsNumbers | Aim::CoveringWithin(_)) && scheme.limit() == 1 {
                as_numbers(&mut spelled, &types);
            }
            chains.push(spelled);
        }
        // A raise improves one chain at a time, so no two may read the same part.
        let reads =
            |chain: &Chain, test: &mut dyn FnMut(&Place) -> bool| chain.iter().any(|it| it.quantity.any_place(test));
        let overlap = |a: &Chain, b: &Chain| reads(a, &mut |x| reads(b, &mut |y| x.starts_with(y) || y.starts_with(x)));
        if chains.iter().enumerate().any(|(index, chain)| chains[..index].iter().any(|other| overlap(chain, other))) {
            return Err(unknown.into());
        }
        Ok(Rc::clone(self.chains.entry(table).or_insert(chains.into())))
    }

    fn read_chains(&mut self, table: TableId, types: &[Type]) -> Proving<Vec<Chain>> {
        let scheme = self.plan.scheme(table);
        let whole = |position, measure, up| Criterion::new(Quantity::Whole(smallvec![position]), measure, up);
        let unknown = Reason::UnknownOrder(scheme.functor).into();
        match &scheme.shape {
            Shape::Plain => return Ok(Vec::new()),
            // Its atoms are not joined argument by argument.
            _ if scheme.may_drop_update => return Err(unknown),
            Shape::Ranked { rank, pareto: false, all, joins, .. }
                if joins.iter().all(|(_, join)| matches!(join, Join::First | Join::Last)) =>
            {
                let ranks = rank.iter().map(|&(at, order)| whole(at, Measure::Term, order == Order::Greatest));
                return Ok(vec![ranks.chain(all.iter().map(|&at| whole(at, Measure::Identity, true))).collect()]);
            }
            Shape::Ranked { pareto, all, .. } if !pareto || !all.is_empty() => return Err(unknown),
            _ => {}
        }
        let mut chains = Vec::new();
        for &(position, keep) in &scheme.keeps {
            let (measure, up) = match keep {
                Keep::Join(Join::Min) | Keep::Order(Order::Least) => (Measure::Term, false),
                Keep::Join(Join::Max) | Keep::Order(Order::Greatest) => (Measure::Term, true),
                Keep::Join(Join::Union) | Keep::Order(Order::Superset) if types[position].is_set() => {
                    (Measure::Inclusion, true)
                }
                Keep::Order(Order::Unordered) => (Measure::Identity, true),
                Keep::Join(Join::First | Join::Last) => continue,
                Keep::Join(Join::User(name) | Join::Choose(name)) | Keep::Order(Order::User(name)) => {
                    chains.extend(self.chains_of_user(keep, name, position, &types[position])?);
                    continue;
                }
                _ => return Err(unknown),
            };
            chains.push(smallvec![whole(position, measure, up)]);
        }
        Ok(chains)
    }

    /// The numbers that could improve for ever, and leave a key of this table with no best value.
    pub fn columns(&mut self, table: TableId) -> Vec<Column> {
        self.refuel();
        let (Ok(chains), Some(types)) = (self.chains(table), self.types(table)) else { return Vec::new() };
        let column = |chain: &Chain| {
            let first = chain.iter().find(|it| !matches!(it.quantity, Quantity::IsSentinel(_)) || it.up)?;
            let Quantity::Part(place) = &first.quantity else { return None };
            let range = inner(type_at(&types, place)).number()?;
            let is_by_size = matches!(first.measure, Measure::Term | Measure::Number) && !range.may_be(Kinds::NAN);
            is_by_size.then(|| Column { place: place.clone(), up: first.up })
        };
        chains.iter().filter_map(column).collect()
    }
}
