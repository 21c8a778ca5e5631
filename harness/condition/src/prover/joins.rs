//! Runs a user's join or order on two unknown values, to see what it compares.

use super::analysis::Analysis;
use super::movement::Movement;
use super::obstacle::{Proving, Reason, Spot, Unproved};
use super::ordering::{Chain, Criterion, Place, Quantity, deeper, inner};
use super::path::{Path, Raise, Slot};
use super::types::Type;
use super::value::{Function, Guard, Measure, Value};
use smallvec::smallvec;
use tabfuzz_eval::fault::{Fault, planted};
use tabfuzz_eval::scheme::{Join, Keep};
use tabfuzz_program::{Functor, Sym, Term, sym};

/// The text is not understood. The caller says of which table.
pub(super) const UNREADABLE: Unproved = Unproved { reason: Reason::TooLarge, spot: None };

/// The two values that a join or an order is run on, with every subterm that their type promises.
pub(super) struct Operands<'a> {
    pub path: Path<'a>,
    /// For each place, its type and the two values there.
    places: Vec<(Place, Type, [Value; 2])>,
}

/// What a join gives, or whether an order holds.
enum Outcome {
    Value(Value),
    Holds(Guard),
}

impl<'a> Operands<'a> {
    fn new(path: Path<'a>, position: usize, known: &Type) -> Operands<'a> {
        let mut operands = Operands { path, places: Vec::new() };
        let pair = [(); 2].map(|()| operands.path.moved(known, &Movement::Anyhow));
        operands.list_places(smallvec![position], known, pair);
        operands
    }

    fn list_places(&mut self, place: Place, known: &Type, pair: [Value; 2]) {
        self.places.push((place.clone(), known.clone(), pair.clone()));
        if let (Type::Compound(_, parts), [Value::Compound(_, xs), Value::Compound(_, ys)]) = (known, &pair) {
            for (index, part) in parts.iter().enumerate() {
                self.list_places(deeper(&place, index), part, [xs[index].clone(), ys[index].clone()]);
            }
        }
    }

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
    pub fn is_fixed_by(&self, place: &[usize], quantities: &[(Quantity, Measure)]) -> bool {
        let fixes = |(quantity, measure): &(Quantity, Measure)| match quantity {
            Quantity::Part(at) => place.starts_with(at) && *measure != Measure::Number,
            _ => planted(Fault::MeasureFixesValue) && quantity.any_place(&mut |at| place.starts_with(at)),
        };
        quantities.iter().any(fixes)
            || self.type_at(place).only_term().is_some()
            || matches!(self.type_at(place), Type::Compound(_, parts)
                if (0..parts.len()).all(|index| self.is_fixed_by(&deeper(place, index), quantities)))
    }

    /// What two values measure, if one is of the first operand what the other is of the second.
    /// Also says whether the first is on the left, unless neither is in them.
    pub fn mirrored(&self, left: &Value, right: &Value) -> Option<(Quantity, Option<bool>)> {
        let same = |a, b| self.path.identical(a, b);
        match (self.path.resolve(left), self.path.resolve(right)) {
            (Value::Constant(a), Value::Constant(b)) if a == b => Some((Quantity::Constant(*a), None)),
            (Value::Computed(f, xs), Value::Computed(g, ys)) if f == g && xs.len() == ys.len() => {
                let each = xs.iter().zip(ys.iter()).map(|(x, y)| self.mirrored(x, y)).collect::<Option<Vec<_>>>()?;
                let side = each.iter().find_map(|(_, side)| *side);
                let is_one_way = each.iter().all(|(_, own)| own.is_none() || *own == side);
                is_one_way.then(|| (Quantity::Computed(*f, each.into_iter().map(|(part, _)| part).collect()), side))
            }
            _ => self.places.iter().find_map(|(place, known, [old, new])| {
                let in_order = same(left, old) && same(right, new);
                let is_both = in_order || same(left, new) && same(right, old);
                (is_both && !matches!(known, Type::Sentinel(..)))
                    .then(|| (Quantity::Part(place.clone()), Some(in_order)))
            }),
        }
    }

    /// The chains of a join whose result at `place` is `result`.
    fn join(&self, result: &Value, place: &[usize]) -> Proving<Vec<Chain>> {
        let known = self.type_at(place);
        let (measure, up) = match (self.path.resolve(result), known) {
            (Value::Compound(functor, parts), Type::Compound(own, _)) if functor == own => {
                let each = parts.iter().enumerate().map(|(index, part)| self.join(part, &deeper(place, index)));
                let product = each.collect::<Proving<Vec<_>>>().map(|chains| chains.concat());
                return product.or_else(|_| self.selection(result, place));
            }
            (Value::Computed(Function::Arithmetic(name @ (sym::BIT_AND | sym::BIT_OR)), parts), _)
                if known.is_int() && self.are_both(parts, place) =>
            {
                (Measure::Bits, *name == sym::BIT_OR)
            }
            (Value::Computed(function @ (Function::Union | Function::Intersection), parts), _)
                if known.is_set() && self.are_both(parts, place) =>
            {
                (Measure::Inclusion, *function == Function::Union)
            }
            _ if known.only_term().is_some() && self.side(result, place).is_some() => return Ok(Vec::new()),
            _ => return self.selection(result, place),
        };
        Ok(vec![smallvec![Criterion::new(Quantity::Part(place.into()), measure, up)]])
    }
}

impl<'a> Analysis<'a> {
    pub fn chains_of_user(&mut self, keep: Keep, name: Sym, position: usize, known: &Type) -> Proving<Vec<Chain>> {
        let start = Path { raise: Some(Raise::default()), ..Path::new(self.terms, self.numbers) };
        let mut operands = Operands::new(start, position, inner(known));
        let (start, pair) = (operands.path.clone(), operands.places[0].2.clone());
        let own = self.code.procedure(Functor::new(name, 2 + usize::from(matches!(keep, Keep::Join(Join::User(_))))));
        let first_rule = own.and_then(|procedure| self.code.rules(procedure).next());
        let at_join =
            |unproved: Unproved| first_rule.map_or(unproved, |it| unproved.at(Spot { rule: it.source, goal: None }));
        let outcome;
        (operands.path, outcome) = self.relate(start.clone(), keep, name, &pair).map_err(at_join)?;
        let mut chains = match outcome {
            Outcome::Value(result) => operands.join(&result, &[position]),
            Outcome::Holds(guard) => operands.subsumption(&guard, &[position]),
        }
        .map_err(at_join)?;
        if let Type::Sentinel(_, atom) = known {
            // The sentinel must win against every other value whichever comes first, or else lose.
            let (sentinel, other) = (Value::Constant(Term::atom(*atom)), &pair[0]);
            let mut wins = |is_first: bool| {
                let pair = if is_first { [sentinel.clone(), other.clone()] } else { [other.clone(), sentinel.clone()] };
                match self.relate(start.clone(), keep, name, &pair).map_err(at_join)? {
                    (path, Outcome::Value(result)) if path.identical(&result, &sentinel) => Ok(true),
                    (path, Outcome::Value(result)) if path.identical(&result, other) => Ok(false),
                    (_, Outcome::Holds(guard)) if guard == Guard::TRUE || guard == Guard::FALSE => {
                        Ok((guard == Guard::TRUE) == is_first)
                    }
                    _ => Err(at_join(UNREADABLE)),
                }
            };
            let up = wins(true)?;
            if up != wins(false)? || chains.len() > 1 {
                return Err(at_join(UNREADABLE));
            }
            chains.resize_with(1, Chain::new);
            chains[0].insert(0, Criterion::new(Quantity::IsSentinel(smallvec![position]), Measure::Number, up));
        }
        Ok(chains)
    }

    /// Runs a join or an order on two values. It must come down to guards on them.
    fn relate(
        &mut self,
        mut path: Path<'a>,
        keep: Keep,
        name: Sym,
        [old, new]: &[Value; 2],
    ) -> Proving<(Path<'a>, Outcome)> {
        let result = matches!(keep, Keep::Join(Join::User(_))).then(|| path.variable(Slot::Free));
        let args: Vec<Value> = [old, new].into_iter().chain(&result).cloned().collect();
        let (functor, spot) = (Functor::new(name, args.len()), Spot { rule: 0, goal: None });
        let mut ends = match self.code.procedure(functor) {
            Some(helper) if self.code.table(helper).is_none() => {
                self.inline(path.clone(), helper, &args, true, spot)?
            }
            Some(_) => return Err(UNREADABLE),
            None => self.call_library(path.clone(), functor, &args, spot)?.map_err(|_| UNREADABLE)?,
        };
        let holds = match ends.pop() {
            Some(end) if end.unknowns > 0 || !ends.is_empty() => return Err(UNREADABLE),
            Some(end) => {
                end.check_sizes(&args)?;
                path = end;
                Guard::all(std::mem::take(&mut path.guards).into_iter().map(|(guard, _)| guard))
            }
            None => Guard::FALSE,
        };
        let outcome = match (keep, result) {
            // Where the join fails, the old value stays.
            (_, Some(result)) => Outcome::Value(path.choice(&holds, &result, old)),
            (Keep::Join(_), None) => Outcome::Value(path.choice(&holds, old, new)),
            (Keep::Order(_), None) => Outcome::Holds(holds),
        };
        if let Outcome::Value(value) = &outcome {
            path.check_size(value)?;
        }
        Ok((path, outcome))
    }
}
