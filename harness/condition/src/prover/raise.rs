//! The ways in which a body atom can give way to one that covers it.

use super::analysis::{Aim, Analysis};
use super::obstacle::{Proving, Reason, Spot};
use super::ordering::{Chain, Criterion, Place, Quantity, deeper};
use super::path::{Move, Path, Paths, Raise, Slot};
use super::range::Range;
use super::types::Type;
use super::value::{Guard, Measure, Trend, Value, Values};
use smallvec::SmallVec;
use tabfuzz_eval::plan::TableId;
use tabfuzz_eval::scheme::{Join, Keep};
use tabfuzz_program::Term;

/// One criterion improves, or none in a tie. The earlier ones of its chain and the other chains stay, and the rest may
/// do anything. Several chains improve one after another, so these cases are all there is.
struct Case<'c> {
    improving: Option<&'c Criterion>,
    staying: SmallVec<[&'c Criterion; 4]>,
    /// A place that holds no sentinel, nor does any on the way to it.
    present: Option<&'c Place>,
}

fn cases(chains: &[Chain]) -> Vec<Case<'_>> {
    let mut cases = Vec::new();
    for (index, chain) in chains.iter().enumerate() {
        for (rank, criterion) in chain.iter().enumerate().filter(|(_, it)| it.measure != Measure::Identity) {
            let others = chains.iter().enumerate().filter(|(other, _)| *other != index).flat_map(|(_, chain)| chain);
            cases.push(Case {
                improving: Some(criterion),
                staying: chain[..rank].iter().chain(others).collect(),
                present: None,
            });
        }
    }
    cases.push(Case { improving: None, staying: chains.iter().flatten().collect(), present: None });
    cases
}

impl Case<'_> {
    /// Whether what is at a place is identical in both runs. With `is_flag`, whether it is a sentinel.
    fn fixes(&self, place: &[usize], is_flag: bool) -> bool {
        self.staying.iter().any(|it| match (&it.quantity, it.measure) {
            (Quantity::IsSentinel(at), _) => is_flag && **at == *place,
            (_, Measure::Number) => false,
            (Quantity::Whole(at), _) => place.starts_with(at),
            (Quantity::Part(at), _) => place.starts_with(at) && !(is_flag && **at == *place),
            _ => false,
        })
    }

    fn value(&self, path: &mut Path, place: &[usize], known: &Type) -> Value {
        let leaf = |path: &mut Path, known, is_flag| {
            path.variable(if self.fixes(place, is_flag) { Slot::Same(known) } else { Slot::Raised(known) })
        };
        let is_whole = self.improving.is_some_and(|it| matches!(&it.quantity, Quantity::Whole(at) if **at == *place));
        if let Some(only) = known.only_term() {
            return Value::Constant(only);
        }
        match known {
            _ if is_whole => leaf(path, known.clone(), true),
            Type::Compound(functor, parts) => {
                let each = parts.iter().enumerate().map(|(index, part)| self.value(path, &deeper(place, index), part));
                Value::Compound(*functor, each.collect())
            }
            Type::Sentinel(inner, _) if self.present.is_some_and(|it| it.starts_with(place)) => {
                self.value(path, place, inner)
            }
            Type::Sentinel(inner, name) => {
                let (test, inner) =
                    (Guard::flag(leaf(path, Type::Number(Range::BIT), true)), self.value(path, place, inner));
                path.choice(&test, &Value::Constant(Term::atom(*name)), &inner)
            }
            _ => leaf(path, known.clone(), false),
        }
    }

    /// The atom's arguments, of which only the moded ones count. Gives none if the case cannot be.
    fn arguments(&self, path: &mut Path, types: &[Type], moded: &[usize], spot: Spot) -> Option<Values> {
        let mut args: Values = vec![Value::NIL; types.len()];
        moded.iter().for_each(|&position| args[position] = self.value(path, &[position], &types[position]));
        for criterion in self.improving.iter().chain(&self.staying) {
            let mut absent = Vec::new();
            let value = criterion.quantity.of(path, types, &args, &mut absent);
            let is_improving = self.improving.is_some_and(|it| std::ptr::eq(it, *criterion));
            // What improves is no sentinel, and was none.
            if is_improving && !(path.changes(&value) && path.require(Guard::any(absent).negated(), spot)) {
                return None;
            }
            let strictly = matches!(criterion.measure, Measure::Term | Measure::Number);
            let trend = if is_improving { Trend::Moves { up: criterion.up, strictly } } else { Trend::Same };
            if path.changes(&value) {
                path.moves.push(Move { value, measure: criterion.measure, trend });
            }
        }
        Some(args)
    }
}

impl<'a> Analysis<'a> {
    /// The paths on which this call is the one that reads a raised atom.
    pub fn raise(&mut self, start: &Path<'a>, table: TableId, args: &[Value], spot: Spot) -> Proving<Paths<'a>> {
        let Some(mut types) = self.types(table) else { return Ok(Paths::new()) };
        let (scheme, aim) = (self.plan.scheme(table), self.aim.clone());
        if let Aim::CoveringWithin(kinds) = aim {
            for &position in &scheme.moded {
                let range = types[position].number().ok_or(Reason::KindDecides)?;
                types[position] = Type::Number(range.meet(Range { kinds, ..Range::ANY }));
            }
        }
        let (chains, column);
        let cases = match &aim {
            Aim::Pace(own, _) | Aim::Reading(own) if *own != table => Vec::new(),
            Aim::Reading(_) => vec![Case { improving: None, staying: SmallVec::new(), present: None }],
            Aim::Pace(_, own) => {
                column = Criterion::new(Quantity::Part(own.place.clone()), Measure::Number, own.up);
                vec![Case { improving: Some(&column), staying: SmallVec::new(), present: Some(&own.place) }]
            }
            Aim::Covering | Aim::CoveringAsNumbers | Aim::CoveringWithin(_) => {
                chains = self.chains(table)?;
                cases(&chains)
            }
        };
        let mut paths = Paths::new();
        'cases: for (rank, case) in cases.iter().enumerate() {
            self.work((start.size() + scheme.moded.len() as u32) / 4)?;
            // N better values give N better heads only if no two of them give the same one.
            let is_partial = scheme.limit() > 1 && case.improving.is_some() && cases.len() > 2;
            let raise = Raise { limit: scheme.limit(), is_partial };
            let mut path = Path { raise: Some(raise), unknowns: start.unknowns + 1, ..start.clone() };
            let Some(values) = case.arguments(&mut path, &types, &scheme.moded, spot) else { continue };
            if !values.iter().any(|value| path.changes(value)) {
                continue;
            }
            path.raised_call = Some(args.into());
            if self.trails.contains(&(table, rank)) {
                let given = path.moves.first().map(|it| Move { measure: Measure::Branching, ..it.clone() });
                path.moves.extend(given);
            }
            for &position in &scheme.index {
                path.expose(&args[position], &types[position]);
            }
            for &(position, keep) in &scheme.keeps {
                let arg = &args[position];
                if scheme.entails && !path.is_free(arg) {
                    // Only a value that is bound before the call is sure to be entailed, and not matched.
                    // Entailment is transitive, unless a user's join breaks ties against the answer.
                    let is_transitive = !matches!(keep, Keep::Join(Join::User(_) | Join::First | Join::Last));
                    if start.type_of(arg).is_ground() && is_transitive && aim == Aim::Covering {
                        continue;
                    }
                    return Err(Reason::Unification.into());
                }
                if !path.unify(arg, &values[position], spot)? {
                    continue 'cases;
                }
            }
            paths.push(path);
        }
        Ok(paths)
    }
}
