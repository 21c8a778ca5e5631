//! When one atom of a table covers another, worked out from its modes and from the text of its joins.

use super::Prover;
use super::symbolic::{Guard, ListFunction, Measure, Path, Proving, Slot, Trend, Unproved, Value};
use super::types::Type;
use smallvec::{SmallVec, smallvec};
use std::cmp::Ordering;
use std::rc::Rc;
use tabfuzz_eval::form::Comparison;
use tabfuzz_eval::modes::{Join, Keep, Order, Shape};
use tabfuzz_eval::plan::TableId;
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
struct Operands {
    path: Path,
    /// For each place, its type and the two values there.
    places: Vec<(Place, Type, [Value; 2])>,
}

impl Operands {
    /// What a comparison measures, and whether it has the first operand on its left.
    fn compared(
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

    /// A guard as a test of how the first operand stands to the second: its outcomes for less, equal and greater.
    fn test(&self, guard: &Guard) -> Proving<(Place, Measure, [bool; 3])> {
        let (comparison, (place, measure, in_order)) = match guard {
            Guard::Numbers(comparison, a, b) => (*comparison, self.compared(a, b, Measure::Term, true)?),
            Guard::Terms(comparison, a, b) => (*comparison, self.compared(a, b, Measure::Term, false)?),
            Guard::Subset { part, whole, holds: true } => {
                (Comparison::AtMost, self.compared(part, whole, Measure::Inclusion, false)?)
            }
            _ => return Err(Unproved),
        };
        let outcome = |order: Ordering| comparison.accepts(Some(if in_order { order } else { order.reverse() }));
        Ok((place, measure, [Ordering::Less, Ordering::Equal, Ordering::Greater].map(outcome)))
    }

    /// Whether a guard holds in one of the three cases. All its tests must measure the same thing.
    fn decide(&self, guard: &Guard, case: usize, measured: &mut Option<(Place, Measure)>) -> Proving<bool> {
        let mut each = |guards: &[Guard]| {
            guards.iter().map(|guard| self.decide(guard, case, measured)).collect::<Proving<Vec<_>>>()
        };
        match guard {
            Guard::All(guards) => Ok(!each(guards)?.contains(&false)),
            Guard::Any(guards) => Ok(each(guards)?.contains(&true)),
            _ => {
                let (place, measure, outcomes) = self.test(guard)?;
                let is_same = *measured.get_or_insert((place.clone(), measure)) == (place, measure);
                if is_same && measure != Measure::Inclusion { Ok(outcomes[case]) } else { Err(Unproved) }
            }
        }
    }

    /// The chains of a join whose result at `place` is `result`.
    fn join(&self, result: &Value, place: &[usize]) -> Proving<Vec<Chain>> {
        let (_, known, [old, new]) = self.places.iter().find(|(own, ..)| **own == *place).ok_or(Unproved)?;
        let same = |a: &Value, b: &Value| self.path.identical(a, b);
        let joins_both =
            |parts: &[Value]| matches!(parts, [a, b] if same(a, old) && same(b, new) || same(a, new) && same(b, old));
        let is_number = matches!(known, Type::Number(_));
        let (measure, up) = match (self.path.resolve(result), known) {
            (kept, _) if same(kept, old) || same(kept, new) => return Ok(Vec::new()),
            (Value::Compound(functor, parts), Type::Compound(own, _)) if functor == own => {
                let chains = parts.iter().enumerate().map(|(index, part)| self.join(part, &deeper(place, index)));
                return Ok(chains.collect::<Proving<Vec<_>>>()?.concat());
            }
            (Value::Arithmetic(name @ (sym::MIN | sym::MAX), parts), _) if is_number && joins_both(parts) => {
                (Measure::Term, *name == sym::MAX)
            }
            (Value::Arithmetic(name @ (sym::BIT_AND | sym::BIT_OR), parts), _)
                if known.range().is_int && joins_both(parts) =>
            {
                (Measure::Bits, *name == sym::BIT_OR)
            }
            (Value::Library(function @ (ListFunction::Union | ListFunction::Intersection), parts), _)
                if joins_both(parts) =>
            {
                (Measure::Inclusion, *function == ListFunction::Union)
            }
            (Value::Choice(_), _) => {
                let mut measured = None;
                let mut keeps_old = |case| {
                    let mut value = self.path.resolve(result);
                    while let Value::Choice(choice) = value {
                        value = self.path.resolve(if self.decide(&choice.0, case, &mut measured)? {
                            &choice.1
                        } else {
                            &choice.2
                        });
                    }
                    if same(value, old) || same(value, new) { Ok(same(value, old)) } else { Err(Unproved) }
                };
                let (when_less, _, when_greater) = (keeps_old(0)?, keeps_old(1)?, keeps_old(2)?);
                let (at, measure) =
                    measured.filter(|(at, _)| at.starts_with(place) && when_less != when_greater).ok_or(Unproved)?;
                return Ok(vec![smallvec![criterion(&at, measure, when_greater)]]);
            }
            _ => return Err(Unproved),
        };
        Ok(vec![smallvec![criterion(place, measure, up)]])
    }

    /// The chains of an order that holds under `guards`. With `keeps_one`, values that it does not relate tie.
    fn order(&self, guards: &[Guard], place: &[usize], keeps_one: bool) -> Proving<Vec<Chain>> {
        let tests = guards.iter().map(|guard| self.test(guard)).collect::<Proving<Vec<_>>>()?;
        let is_disjoint = |a: &Place, b: &Place| !a.starts_with(b) && !b.starts_with(a);
        let mut chains = Vec::new();
        for (index, (at, measure, [less, equal, greater])) in tests.iter().enumerate() {
            let is_total = tests.len() == 1 && *measure != Measure::Inclusion;
            if less == greater
                || !is_total && (keeps_one || !equal)
                || !tests[..index].iter().all(|(other, ..)| is_disjoint(at, other))
            {
                return Err(Unproved);
            }
            let mut chain: Chain = smallvec![criterion(at, *measure, *greater)];
            if !equal && !keeps_one && (**at != *place || *measure != Measure::Term) {
                chain.push(criterion(place, Measure::Identity, true));
            }
            chains.push(chain);
        }
        Ok(chains)
    }
}

impl Prover<'_> {
    pub(super) fn chains(&mut self, table: TableId) -> Proving<Rc<[Chain]>> {
        if let Some(known) = &self.chains[table as usize] {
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
        Ok(Rc::clone(self.chains[table as usize].insert(chains.into())))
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
                return operands.order(&guards, &[position], matches!(keep, Keep::Join(_)));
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
            (Some(id), _) if self.plan.predicates[id as usize].table.is_none() => {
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
