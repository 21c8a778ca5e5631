//! When one atom of a table covers another, worked out from its modes and from the text of its joins.

use super::Prover;
use super::symbolic::{Guard, ListFunction, Measure, Path, Proving, Slot, Trend, Unproved, Value};
use super::types::Type;
use smallvec::{SmallVec, smallvec};
use std::rc::Rc;
use tabfuzz_eval::form::Comparison;
use tabfuzz_eval::plan::TableId;
use tabfuzz_eval::scheme::{Join, Keep, Order, Shape};
use tabfuzz_program::{Functor, Sym, sym};

/// Argument positions, from the atom down to a subterm.
pub(super) type Place = SmallVec<[usize; 4]>;

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Criterion {
    pub place: Place,
    pub measure: Measure,
    /// More is better.
    pub up: bool,
}

/// Criteria in order of precedence. An atom covers another when it is no worse in every chain; the rest ties.
pub(super) type Chain = SmallVec<[Criterion; 2]>;

fn criterion(place: &[usize], measure: Measure, up: bool) -> Criterion {
    Criterion { place: place.into(), measure, up }
}

pub(super) fn deeper(place: &[usize], index: usize) -> Place {
    place.iter().copied().chain([index]).collect()
}

/// The two values that a join or an order is run on, with every subterm that their type promises.
pub(super) struct Operands {
    pub path: Path,
    /// For each place, its type and the two values there.
    places: Vec<(Place, Type, [Value; 2])>,
}

impl Operands {
    fn at(&self, place: &[usize]) -> &(Place, Type, [Value; 2]) {
        self.places.iter().find(|(own, ..)| **own == *place).expect("a place that the type promises")
    }

    pub fn type_at(&self, place: &[usize]) -> &Type {
        &self.at(place).1
    }

    /// Whether `value` is the first operand at `place`, if it is one of the two.
    pub fn side(&self, value: &Value, place: &[usize]) -> Option<bool> {
        self.at(place).2.iter().position(|operand| self.path.identical(operand, value)).map(|side| side == 0)
    }

    pub fn are_both(&self, parts: &[Value], place: &[usize]) -> bool {
        matches!(parts, [a, b] if self.side(a, place).zip(self.side(b, place)).is_some_and(|(a, b)| a != b))
    }

    /// Whether operands that are equal in these quantities are identical at `place`.
    pub fn is_fixed_by(&self, place: &[usize], quantities: &[(Place, Measure)]) -> bool {
        quantities.iter().any(|(at, measure)| place.starts_with(at) && *measure != Measure::Length)
            || matches!(self.type_at(place), Type::Compound(_, parts)
                if (0..parts.len()).all(|index| self.is_fixed_by(&deeper(place, index), quantities)))
    }

    /// What a comparison measures, and whether it has the first operand on its left.
    pub fn compared(
        &self,
        left: &Value,
        right: &Value,
        mut measure: Measure,
        as_numbers: bool,
    ) -> Proving<(Place, Measure, bool)> {
        let (mut left, mut right) = (self.path.resolve(left), self.path.resolve(right));
        if let (Value::Library(ListFunction::Length, a), Value::Library(ListFunction::Length, b)) = (left, right) {
            (left, right, measure) = (&a[0], &b[0], Measure::Length);
        }
        let same = |a, b| self.path.identical(a, b);
        let found = self.places.iter().find_map(|(place, known, [old, new])| {
            let in_order = same(left, old) && same(right, new);
            let has_type = !as_numbers || measure != Measure::Term || matches!(known, Type::Number(_));
            (has_type && (in_order || same(left, new) && same(right, old))).then(|| (place.clone(), measure, in_order))
        });
        found.ok_or(Unproved)
    }

    /// The chains of a join whose result at `place` is `result`.
    fn join(&self, result: &Value, place: &[usize]) -> Proving<Vec<Chain>> {
        let known = self.type_at(place);
        let (measure, up) = match (self.path.resolve(result), known) {
            (Value::Compound(functor, parts), Type::Compound(own, _)) if functor == own => {
                let each = parts.iter().enumerate().map(|(index, part)| self.join(part, &deeper(place, index)));
                let product = each.collect::<Proving<Vec<_>>>().map(|chains| chains.concat());
                return product.or_else(|Unproved| self.selection(result, place));
            }
            (Value::Arithmetic(name @ (sym::BIT_AND | sym::BIT_OR), parts), _)
                if known.range().is_int && self.are_both(parts, place) =>
            {
                (Measure::Bits, *name == sym::BIT_OR)
            }
            (Value::Library(function @ (ListFunction::Union | ListFunction::Intersection), parts), _)
                if known.is_set() && self.are_both(parts, place) =>
            {
                (Measure::Inclusion, *function == ListFunction::Union)
            }
            _ => return self.selection(result, place),
        };
        Ok(vec![smallvec![criterion(place, measure, up)]])
    }
}

impl Prover<'_> {
    pub(super) fn chains(&mut self, table: TableId) -> Proving<Rc<[Chain]>> {
        if let Some(known) = &self.chains[table.index()] {
            return Ok(Rc::clone(known));
        }
        let scheme = self.plan.scheme(table);
        let types = self.inference.table(table).ok_or(Unproved)?.clone();
        let mut chains = Vec::new();
        match &scheme.shape {
            Shape::Plain => {}
            Shape::Ranked { rank, pareto: false, all, joins, .. }
                if joins.iter().all(|(_, join)| matches!(join, Join::First | Join::Last)) =>
            {
                let ranks = rank.iter().map(|&(at, order)| criterion(&[at], Measure::Term, order == Order::Greatest));
                chains.push(ranks.chain(all.iter().map(|&at| criterion(&[at], Measure::Identity, true))).collect());
            }
            Shape::Ranked { pareto, all, .. } if !pareto || !all.is_empty() => return Err(Unproved),
            _ => {
                for &(position, keep) in &scheme.keeps {
                    chains.extend(self.chains_of(keep, position, &types[position])?);
                }
            }
        }
        Ok(Rc::clone(self.chains[table.index()].insert(chains.into())))
    }

    fn chains_of(&mut self, keep: Keep, position: usize, known: &Type) -> Proving<Vec<Chain>> {
        let (measure, up) = match keep {
            Keep::Join(Join::Min) | Keep::Order(Order::Least) => (Measure::Term, false),
            Keep::Join(Join::Max) | Keep::Order(Order::Greatest) => (Measure::Term, true),
            Keep::Join(Join::Union) | Keep::Order(Order::Superset) if known.is_set() => (Measure::Inclusion, true),
            Keep::Order(Order::Unordered) => (Measure::Identity, true),
            Keep::Join(Join::First | Join::Last) => return Ok(Vec::new()),
            Keep::Join(Join::User(name)) => {
                let result = Value::Var(self.fresh(1));
                let (operands, guards) = self.relate(name, position, known, Some(result.clone()))?;
                let old = operands.places[0].2[0].clone();
                // Where the join fails, the old value stays.
                let result =
                    if guards.is_empty() { result } else { Value::Choice(Rc::new((Guard::all(&guards), result, old))) };
                operands.path.check_size(&result)?;
                return operands.join(&result, &[position]);
            }
            Keep::Join(Join::Choose(name)) | Keep::Order(Order::User(name)) => {
                let (operands, guards) = self.relate(name, position, known, None)?;
                let [old, new] = operands.places[0].2.clone();
                return match keep {
                    Keep::Join(_) => {
                        operands.selection(&Value::Choice(Rc::new((Guard::all(&guards), old, new))), &[position])
                    }
                    Keep::Order(_) => operands.subsumption(&Guard::all(&guards), &[position]),
                };
            }
            _ => return Err(Unproved),
        };
        Ok(vec![smallvec![criterion(&[position], measure, up)]])
    }

    /// Runs a join or an order on two unknown values. It must come down to guards on them.
    fn relate(
        &mut self,
        name: Sym,
        position: usize,
        known: &Type,
        result: Option<Value>,
    ) -> Proving<(Operands, Vec<Guard>)> {
        let mut operands = Operands { path: Path { raised: Some(1), ..Path::default() }, places: Vec::new() };
        let pair = self.operands(&mut operands, &[position], known);
        let args: Vec<Value> = pair.iter().cloned().chain(result).collect();
        let mut path = std::mem::take(&mut operands.path);
        let comparison = match name {
            sym::LESS => Some(Comparison::Less),
            sym::GREATER => Some(Comparison::Greater),
            sym::AT_MOST => Some(Comparison::AtMost),
            sym::AT_LEAST => Some(Comparison::AtLeast),
            _ => None,
        };
        match (self.plan.predicate(Functor::new(name, args.len())), comparison) {
            (Some(id), _) if self.plan.predicates[id].table.is_none() => {
                let mut paths = self.inline(path, id, &args, true)?;
                path = paths.pop().filter(|_| paths.is_empty()).ok_or(Unproved)?;
            }
            (None, Some(comparison)) => path.guards.push(Guard::Numbers(comparison, pair[0].clone(), pair[1].clone())),
            (None, None) if self.call_library(&mut path, self.terms.text(name), &args)? => {}
            _ => return Err(Unproved),
        }
        if path.unknowns > 0 {
            return Err(Unproved);
        }
        path.check_sizes(&[])?;
        let guards = std::mem::take(&mut path.guards);
        Ok((Operands { path, ..operands }, guards))
    }

    fn operands(&mut self, operands: &mut Operands, place: &[usize], known: &Type) -> [Value; 2] {
        let index = operands.places.len();
        let first = self.fresh(2);
        operands.places.push((place.into(), known.clone(), [Value::Var(first), Value::Var(first + 1)]));
        if let Type::Compound(functor, parts) = known {
            let pairs: Vec<_> =
                parts.iter().enumerate().map(|(at, part)| self.operands(operands, &deeper(place, at), part)).collect();
            operands.places[index].2 =
                [0, 1].map(|side| Value::Compound(*functor, pairs.iter().map(|pair| pair[side].clone()).collect()));
        } else {
            (first..first + 2)
                .for_each(|var| operands.path.set(var, Slot::Raised(known.clone(), Measure::Identity, Trend::Unknown)));
        }
        operands.places[index].2.clone()
    }
}
