//! Reads an order off the text of a user's join or order, by deciding its tests in every way that they can come out.

use super::joins::{Operands, UNREADABLE};
use super::obstacle::Proving;
use super::ordering::{Chain, Criterion, Quantity, deeper};
use super::range::Kinds;
use super::types::Type;
use super::value::{Function, Guard, Measure, Value};
use smallvec::{SmallVec, smallvec};
use std::cmp::Ordering;
use tabfuzz_eval::form::Comparison;
use tabfuzz_program::{Sym, sym};

const MOST_QUANTITIES: usize = 5;

/// How the first operand stands to the second in each quantity. `None` is for sets of which neither holds the other.
type Outcomes = SmallVec<[Option<Ordering>; MOST_QUANTITIES]>;
type Quantities = SmallVec<[(Quantity, Measure); 2]>;

/// One way for the tests to come out. It learns of a quantity when a test first asks for it.
struct Case<'a> {
    operands: &'a Operands<'a>,
    quantities: &'a mut Quantities,
    outcomes: &'a Outcomes,
}

impl Case<'_> {
    fn outcome(&mut self, quantity: Quantity, measure: Measure) -> Option<Ordering> {
        let known = self.quantities.iter().position(|(own, by)| *own == quantity && *by == measure);
        self.quantities.extend(known.is_none().then_some((quantity, measure)));
        known.and_then(|index| self.outcomes.get(index).copied()).unwrap_or(Some(Ordering::Equal))
    }

    /// The value that a choice comes to in this case.
    fn chosen(&mut self, value: &Value) -> Proving<Value> {
        match self.operands.path.resolve(value) {
            Value::Choice(choice) => {
                let taken = if self.holds(&choice.test)? { &choice.then } else { &choice.otherwise };
                self.chosen(taken)
            }
            other => Ok(other.clone()),
        }
    }

    fn order(&mut self, a: &Value, b: &Value, mut measure: Measure) -> Proving<Option<Ordering>> {
        let (path, a, b) = (&self.operands.path, self.chosen(a)?, self.chosen(b)?);
        let is_fit = match measure {
            Measure::Number => path.compares_exactly(path.range(&a), path.range(&b)),
            // Lists with the same items need not be the same list.
            Measure::Inclusion => path.type_of(&a).is_set() && path.type_of(&b).is_set(),
            _ => true,
        };
        if measure == Measure::Number && path.is_tie_free(&a) && path.is_tie_free(&b) {
            measure = Measure::Term;
        }
        match self.operands.mirrored(&a, &b) {
            _ if !is_fit => Err(UNREADABLE),
            _ if path.identical(&a, &b) => Ok(Some(Ordering::Equal)),
            Some((quantity, Some(in_order))) => {
                Ok(self.outcome(quantity, measure).map(|order| if in_order { order } else { order.reverse() }))
            }
            _ => match (a, b, measure) {
                (Value::Constant(a), Value::Constant(b), Measure::Term)
                    if a.as_small().is_some() == b.as_small().is_some() =>
                {
                    Ok(Some(path.terms.compare(a, b)))
                }
                _ => Err(UNREADABLE),
            },
        }
    }

    fn holds(&mut self, guard: &Guard) -> Proving<bool> {
        let (comparison, order) = match guard {
            Guard::All(guards) => return guards.iter().try_fold(true, |all, it| Ok(all && self.holds(it)?)),
            Guard::Any(guards) => return guards.iter().try_fold(false, |any, it| Ok(any || self.holds(it)?)),
            Guard::Not(inner) => return Ok(!self.holds(inner)?),
            Guard::Numbers(comparison, a, b) => (*comparison, self.order(a, b, Measure::Number)?),
            Guard::Terms(comparison, a, b) => (*comparison, self.order(a, b, Measure::Term)?),
            Guard::Subset(part, whole) => (Comparison::AtMost, self.order(part, whole, Measure::Inclusion)?),
        };
        Ok(comparison.accepts(order))
    }

    /// Whether `min/2` or `max/2` gives the first of two numbers. Of an integer and an equal float, both give the float.
    fn is_first_extreme(&mut self, name: Sym, place: &[usize]) -> Proving<bool> {
        let range = self.operands.type_at(place).number().filter(|&it| self.operands.path.compares_exactly(it, it));
        let range = range.ok_or(UNREADABLE)?;
        let mut outcome = |measure| self.outcome(Quantity::Part(place.into()), measure);
        Ok(match name {
            sym::MIN => outcome(Measure::Term) == Some(Ordering::Less),
            _ if !range.kinds.contains(Kinds::FINITE) => outcome(Measure::Term) == Some(Ordering::Greater),
            _ if range.may_be(Kinds::NEGATIVE_ZERO) => return Err(UNREADABLE),
            _ => match outcome(Measure::Number) {
                Some(Ordering::Equal) => outcome(Measure::Term) == Some(Ordering::Less),
                order => order == Some(Ordering::Greater),
            },
        })
    }

    /// Whether `value` is the first operand at `place`, and whether it is the second.
    fn sides(&mut self, value: &Value, place: &[usize]) -> Proving<[bool; 2]> {
        let operands = self.operands;
        let is_first = match (operands.side(value, place), operands.path.resolve(value), operands.type_at(place)) {
            (Some(is_first), ..) => is_first,
            (_, Value::Choice(choice), _) => {
                let taken = if self.holds(&choice.test)? { &choice.then } else { &choice.otherwise };
                return self.sides(taken, place);
            }
            (_, Value::Compound(functor, parts), Type::Compound(own, _)) if functor == own => {
                return parts.iter().enumerate().try_fold([true; 2], |both, (index, part)| {
                    let sides = self.sides(part, &deeper(place, index))?;
                    Ok([both[0] && sides[0], both[1] && sides[1]])
                });
            }
            (_, Value::Computed(Function::Arithmetic(name @ (sym::MIN | sym::MAX)), parts), _)
                if operands.are_both(parts, place) =>
            {
                self.is_first_extreme(*name, place)?
            }
            _ => return Err(UNREADABLE),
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
    fn new(operands: &Operands, decide: impl Fn(&mut Case) -> Proving<bool>) -> Proving<Decisions> {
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
                |outcomes: &Outcomes| decide(&mut Case { operands, quantities: &mut quantities, outcomes });
            let results: Vec<_> = cases.iter().map(&mut decided).collect();
            if quantities.len() == known {
                let rows = cases.into_iter().zip(results).map(|(case, result)| Ok((case, result?)));
                return Ok(Decisions { quantities, rows: rows.collect::<Proving<_>>()? });
            }
        }
        Err(UNREADABLE)
    }

    fn holds_where(&self, outcome: impl Fn(usize) -> Option<Ordering>) -> bool {
        self.rows.iter().any(|(case, holds)| *holds && (0..case.len()).all(|index| case[index] == outcome(index)))
    }

    fn criterion(&self, index: usize, up: bool) -> Criterion {
        Criterion::new(self.quantities[index].0.clone(), self.quantities[index].1, up)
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
            let (index, up) = candidates.find(decides).ok_or(UNREADABLE)?;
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
        self.rows.iter().all(fits).then(|| chains.collect()).ok_or(UNREADABLE)
    }
}

/// Criteria must lie within the value that they rank.
fn within(chains: Vec<Chain>, place: &[usize]) -> Proving<Vec<Chain>> {
    let strays = |criterion: &Criterion| criterion.quantity.any_place(&mut |read| !read.starts_with(place));
    if chains.iter().flatten().any(strays) { Err(UNREADABLE) } else { Ok(chains) }
}

impl Operands<'_> {
    /// The chain of a join whose `result` at `place` is always one of the operands.
    pub(super) fn selection(&self, result: &Value, place: &[usize]) -> Proving<Vec<Chain>> {
        let keeps_first = |case: &mut Case| match case.sides(result, place)? {
            [false, false] => Err(UNREADABLE),
            [is_first, _] => Ok(is_first),
        };
        within(vec![Decisions::new(self, keeps_first)?.precedence()?.0], place)
    }

    /// The chains of an order that holds under `guard`.
    pub(super) fn subsumption(&self, guard: &Guard, place: &[usize]) -> Proving<Vec<Chain>> {
        let decisions = Decisions::new(self, |case| case.holds(guard))?;
        let Ok((mut chain, is_strict)) = decisions.precedence() else {
            let is_reflexive = decisions.holds_where(|_| Some(Ordering::Equal));
            let is_whole = is_reflexive || self.is_fixed_by(place, &decisions.quantities);
            return if is_whole { within(decisions.front()?, place) } else { Err(UNREADABLE) };
        };
        let ranked: Quantities = chain.iter().map(|it| (it.quantity.clone(), it.measure)).collect();
        if is_strict && !self.is_fixed_by(place, &ranked) {
            // Values of one rank are all kept. Those that the order relates may tie instead, which is not understood.
            let is_open = |case: &Outcomes| {
                let mut equal = decisions.quantities.iter().zip(case);
                equal.all(|(quantity, order)| !ranked.contains(quantity) || *order == Some(Ordering::Equal))
            };
            if decisions.rows.iter().any(|(case, holds)| *holds && is_open(case)) {
                return Err(UNREADABLE);
            }
            chain.push(Criterion::new(Quantity::Whole(place.into()), Measure::Identity, true));
        }
        within(vec![chain], place)
    }
}
