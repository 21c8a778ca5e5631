//! Reads an order off the text of a user's join or order, by deciding its tests in every way that they can come out.

use super::ordering::{Chain, Criterion, Operands, Place, deeper};
use super::symbolic::{Guard, Measure, Proving, Unproved, Value};
use super::types::Type;
use smallvec::{SmallVec, smallvec};
use std::cmp::Ordering;
use tabfuzz_eval::form::Comparison;
use tabfuzz_program::sym;

const MOST_QUANTITIES: usize = 4;

/// How the first operand stands to the second in each quantity. `None` is for sets of which neither holds the other.
type Outcomes = SmallVec<[Option<Ordering>; MOST_QUANTITIES]>;
type Quantities = SmallVec<[(Place, Measure); 2]>;

/// One way for the tests to come out. It learns of a quantity when a test first asks for it.
struct Case<'a> {
    operands: &'a Operands,
    quantities: &'a mut Quantities,
    outcomes: &'a Outcomes,
    /// Compounds are compared argument by argument, for when other tests look inside them.
    spells_out: bool,
}

impl Case<'_> {
    fn outcome(&mut self, place: &[usize], measure: Measure) -> Option<Ordering> {
        if let (Type::Compound(_, parts), Measure::Term, true) =
            (self.operands.type_at(place), measure, self.spells_out)
        {
            let mut parts = (0..parts.len()).map(|index| self.outcome(&deeper(place, index), measure));
            return parts.find(|&order| order != Some(Ordering::Equal)).unwrap_or(Some(Ordering::Equal));
        }
        let known = self.quantities.iter().position(|(at, own)| **at == *place && *own == measure);
        self.quantities.extend(known.is_none().then(|| (place.into(), measure)));
        known.and_then(|index| self.outcomes.get(index).copied()).unwrap_or(Some(Ordering::Equal))
    }

    fn holds(&mut self, guard: &Guard) -> Proving<bool> {
        let operands = self.operands;
        let (comparison, wanted, (place, measure, in_order)) = match guard {
            Guard::All(guards) => return guards.iter().try_fold(true, |all, it| Ok(all && self.holds(it)?)),
            Guard::Any(guards) => return guards.iter().try_fold(false, |any, it| Ok(any || self.holds(it)?)),
            Guard::Numbers(comparison, a, b) => (*comparison, true, operands.compared(a, b, Measure::Term, true)?),
            Guard::Terms(comparison, a, b) => (*comparison, true, operands.compared(a, b, Measure::Term, false)?),
            Guard::Subset { part, whole, holds } => {
                (Comparison::AtMost, *holds, operands.compared(part, whole, Measure::Inclusion, false)?)
            }
        };
        let order = self.outcome(&place, measure).map(|order| if in_order { order } else { order.reverse() });
        Ok(comparison.accepts(order) == wanted)
    }

    /// Whether `value` is the first operand at `place`, and whether it is the second.
    fn sides(&mut self, value: &Value, place: &[usize]) -> Proving<[bool; 2]> {
        let operands = self.operands;
        let known = operands.type_at(place);
        let is_first = match (operands.side(value, place), operands.path.resolve(value), known) {
            (Some(is_first), ..) => is_first,
            (_, Value::Choice(choice), _) => {
                let taken = if self.holds(&choice.0)? { &choice.1 } else { &choice.2 };
                return self.sides(taken, place);
            }
            (_, Value::Compound(functor, parts), Type::Compound(own, _)) if functor == own => {
                return parts.iter().enumerate().try_fold([true; 2], |both, (index, part)| {
                    let sides = self.sides(part, &deeper(place, index))?;
                    Ok([both[0] && sides[0], both[1] && sides[1]])
                });
            }
            (_, Value::Arithmetic(name @ (sym::MIN | sym::MAX), parts), Type::Number(_))
                if operands.are_both(parts, place) =>
            {
                (self.outcome(place, Measure::Term) == Some(Ordering::Less)) == (*name == sym::MIN)
            }
            _ => return Err(Unproved),
        };
        let equal = self.quantities.iter().zip(self.outcomes).filter(|(_, order)| **order == Some(Ordering::Equal));
        let is_same = operands.is_fixed_by(place, &equal.map(|(quantity, _)| quantity.clone()).collect::<Quantities>());
        Ok([is_first || is_same, !is_first || is_same])
    }
}

/// For every case, whether the first operand is kept or subsumes the second.
struct Decisions {
    quantities: Quantities,
    rows: Vec<(Outcomes, bool)>,
}

impl Decisions {
    fn new(operands: &Operands, decide: impl Fn(&mut Case) -> Proving<bool>, spells_out: bool) -> Proving<Decisions> {
        let mut quantities = Quantities::new();
        while quantities.len() <= MOST_QUANTITIES {
            let mut cases = vec![Outcomes::new()];
            for (_, measure) in &quantities {
                let orders = [Some(Ordering::Less), Some(Ordering::Equal), Some(Ordering::Greater), None];
                let orders = &orders[..3 + usize::from(*measure == Measure::Inclusion)];
                let extended = |case: &Outcomes, order| case.iter().copied().chain([order]).collect();
                cases = cases.iter().flat_map(|case| orders.iter().map(move |&order| extended(case, order))).collect();
            }
            let known = quantities.len();
            let mut decided =
                |outcomes: &Outcomes| decide(&mut Case { operands, quantities: &mut quantities, outcomes, spells_out });
            let results: Vec<_> = cases.iter().map(&mut decided).collect();
            if quantities.len() == known {
                let rows = cases.into_iter().zip(results).map(|(case, result)| Ok((case, result?)));
                return Ok(Decisions { quantities, rows: rows.collect::<Proving<_>>()? });
            }
        }
        Err(Unproved)
    }

    fn holds_where(&self, outcome: impl Fn(usize) -> Option<Ordering>) -> bool {
        self.rows.iter().any(|(case, holds)| *holds && (0..case.len()).all(|index| case[index] == outcome(index)))
    }

    fn criterion(&self, index: usize, up: bool) -> Criterion {
        Criterion { place: self.quantities[index].0.clone(), measure: self.quantities[index].1, up }
    }

    /// The quantities that decide one after another. Also says whether what they leave open is decided neither way.
    fn precedence(&self) -> Proving<(Chain, bool)> {
        let mirrored = |case: &Outcomes| self.holds_where(|index| case[index].map(Ordering::reverse));
        let mut open: Vec<_> = self.rows.iter().map(|(case, holds)| (case, *holds, mirrored(case))).collect();
        let mut chain = Chain::new();
        while open.iter().any(|(_, holds, mirrored)| holds != mirrored) {
            let decides = |&(index, up): &(usize, bool)| {
                let mut unequal = open.iter().filter(|(case, ..)| case[index] != Some(Ordering::Equal)).peekable();
                unequal.peek().is_some()
                    && unequal.all(|&(case, holds, mirrored)| {
                        case[index].is_some_and(|order| holds != mirrored && holds == (order.is_gt() == up))
                    })
            };
            let mut candidates = (0..self.quantities.len()).flat_map(|index| [(index, false), (index, true)]);
            let (index, up) = candidates.find(decides).ok_or(Unproved)?;
            open.retain(|(case, ..)| case[index] == Some(Ordering::Equal));
            chain.push(self.criterion(index, up));
        }
        Ok((chain, open.iter().any(|(_, holds, _)| !holds)))
    }

    /// The chains of an order that holds where no quantity is worse, whatever it says where all are equal.
    fn front(&self) -> Proving<Vec<Chain>> {
        let only_greater = |one| move |index| Some(if index == one { Ordering::Greater } else { Ordering::Equal });
        let ups: Vec<_> = (0..self.quantities.len()).map(|one| self.holds_where(only_greater(one))).collect();
        let fits = |(case, holds): &(Outcomes, bool)| {
            let no_worse =
                |(order, up): (&Option<Ordering>, &bool)| order.is_some_and(|it| it.is_eq() || it.is_gt() == *up);
            case.iter().all(|&order| order == Some(Ordering::Equal)) || *holds == case.iter().zip(&ups).all(no_worse)
        };
        let chains = ups.iter().enumerate().map(|(index, &up)| smallvec![self.criterion(index, up)]);
        self.rows.iter().all(fits).then(|| chains.collect()).ok_or(Unproved)
    }
}

/// Criteria must lie within the value, and apart, since a raise changes each by itself.
fn apart(chains: Vec<Chain>, place: &[usize]) -> Proving<Vec<Chain>> {
    let places: SmallVec<[&Place; 4]> = chains.iter().flatten().map(|criterion| &criterion.place).collect();
    let is_apart = |one: &&Place| one.starts_with(place) && places.iter().filter(|it| one.starts_with(it)).count() == 1;
    if !places.iter().all(is_apart) {
        return Err(Unproved);
    }
    drop(places);
    Ok(chains)
}

impl Operands {
    /// The chain of a join whose `result` at `place` is always one of the operands.
    pub(super) fn selection(&self, result: &Value, place: &[usize]) -> Proving<Vec<Chain>> {
        let keeps_first = |case: &mut Case| match case.sides(result, place)? {
            [false, false] => Err(Unproved),
            [is_first, _] => Ok(is_first),
        };
        let read = |spells_out| apart(vec![Decisions::new(self, keeps_first, spells_out)?.precedence()?.0], place);
        read(false).or_else(|Unproved| read(true))
    }

    /// The chains of an order that holds under `guard`.
    pub(super) fn subsumption(&self, guard: &Guard, place: &[usize]) -> Proving<Vec<Chain>> {
        let read = |spells_out| {
            let decisions = Decisions::new(self, |case| case.holds(guard), spells_out)?;
            let Ok((chain, is_strict)) = decisions.precedence() else {
                let is_reflexive = decisions.holds_where(|_| Some(Ordering::Equal));
                let is_whole = is_reflexive || self.is_fixed_by(place, &decisions.quantities);
                return if is_whole { apart(decisions.front()?, place) } else { Err(Unproved) };
            };
            let ranked: Quantities = chain.iter().map(|it| (it.place.clone(), it.measure)).collect();
            let mut chains = apart(vec![chain], place)?;
            if is_strict && !self.is_fixed_by(place, &ranked) {
                // Values of one rank are all kept. Those that the order relates may tie instead, which is not understood.
                let is_open = |case: &Outcomes| {
                    let mut equal = decisions.quantities.iter().zip(case);
                    equal.all(|(quantity, order)| !ranked.contains(quantity) || *order == Some(Ordering::Equal))
                };
                if decisions.rows.iter().any(|(case, holds)| *holds && is_open(case)) {
                    return Err(Unproved);
                }
                chains[0].push(Criterion { place: place.into(), measure: Measure::Identity, up: true });
            }
            Ok(chains)
        };
        read(false).or_else(|Unproved| read(true))
    }
}
