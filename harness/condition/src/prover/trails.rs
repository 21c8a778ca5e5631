//! Lists that rules extend at their end, as in a `Cost-Path` that is built with `append/3`.
//!
//! Appending keeps the standard order of two lists, unless one begins with the other. But if each step costs something and
//! a list's last item names its key, a list that begins with the best one of its key has been through that key before, and
//! for less. So it does not tie with the best on cost, and a raise to the best never meets that case.

use super::analysis::{Aim, Analysis};
use super::code::{Procedure, Rule};
use super::encode::{Encoder, compare};
use super::ordering::{Chain, Quantity, type_at};
use super::path::Path;
use super::types::Type;
use super::value::{Function, Measure, Value};
use tabfuzz_eval::fault::{Fault, planted};
use tabfuzz_eval::form::Comparison;
use tabfuzz_eval::plan::TableId;
use tabfuzz_program::Functor;

/// One argument of an item, or else all of it.
type Within = Option<(Functor, usize)>;

/// What holds of every derivation that has been looked at.
struct Trail<'q> {
    cost: &'q Quantity,
    list: &'q Quantity,
    /// How long the list of an atom is that extends no other.
    first_length: Option<usize>,
    /// For each index argument, whether each step keeps it.
    is_kept: Vec<bool>,
    /// For each index argument, where it is in the list's last item.
    within_last: Vec<Option<Vec<Within>>>,
}

impl Trail<'_> {
    fn note_last(&mut self, path: &Path, keys: &[&Value], last: &Value) {
        let mut parts = vec![(None, last.clone())];
        if let Some((functor, own)) = path.resolve(last).structure(path.terms) {
            parts.extend(own.into_iter().enumerate().map(|(index, part)| (Some((functor, index)), part)));
        }
        for (key, known) in keys.iter().zip(&mut self.within_last) {
            let places = parts.iter().filter(|(_, part)| path.identical(key, part)).map(|(place, _)| *place);
            *known = Some(places.filter(|place| known.as_ref().is_none_or(|known| known.contains(place))).collect());
        }
    }
}

impl Analysis<'_> {
    /// The rank in a table's chain of a list that is such a trail.
    pub fn trail_of(&mut self, table: TableId) -> Option<usize> {
        self.refuel();
        let (chains, types, scheme) = (self.chains(table).ok()?, self.types(table)?, self.plan.scheme(table));
        let [chain]: &[Chain; 1] = chains[..].try_into().ok().filter(|_| scheme.limit() == 1 && !scheme.entails)?;
        let is_least = |rank: usize| !chain[rank].up && chain[rank].measure == Measure::Term;
        let is_list = |quantity: &Quantity| matches!(quantity, Quantity::Part(place) if type_at(&types, place).as_list().is_some());
        let rank = chain
            .iter()
            .position(|it| is_list(&it.quantity))
            .filter(|&rank| rank > 0 && is_least(0) && is_least(rank))?;
        let count = scheme.key.len();
        let (cost, list) = (&chain[0].quantity, &chain[rank].quantity);
        let mut trail =
            Trail { cost, list, first_length: None, is_kept: vec![true; count], within_last: vec![None; count] };
        let aim = std::mem::replace(&mut self.aim, Aim::Reading(table));
        let rules: Vec<Rule> = self.code.rules(Procedure::Own(self.plan.tables[table].predicate)).collect();
        let fits = rules.into_iter().all(|rule| self.extend_trail(&mut trail, table, rule, &types).is_some());
        self.aim = aim;
        let is_named =
            |index: usize| trail.is_kept[index] || trail.within_last[index].as_ref().is_some_and(|it| !it.is_empty());
        (fits && ((0..count).all(is_named) || planted(Fault::AnyListIsATrail))).then_some(rank)
    }

    fn extend_trail(&mut self, trail: &mut Trail, table: TableId, rule: Rule, types: &[Type]) -> Option<()> {
        let (scheme, (head, ends)) = (self.plan.scheme(table), self.paths(table, rule).ok()?);
        let keys: Vec<&Value> = scheme.key.iter().map(|&position| &head[position]).collect();
        // A path that reads the table has a twin on which that atom is raised, which shows what the head is made of.
        for end in ends.iter().filter(|end| end.raise.is_some() || !end.tables_read.contains(&table)) {
            end.check_sizes(&head).ok()?;
            let of = |quantity: &Quantity, args: &[Value]| quantity.of(end, types, args, &mut Vec::new());
            let list = of(trail.list, &head);
            let Some(read) = &end.raised_call else {
                let items = end.items(&list).filter(|_| end.raise.is_none())?;
                (*trail.first_length.get_or_insert(items.len()) == items.len()).then_some(())?;
                match items.last() {
                    Some(last) => trail.note_last(end, &keys, last),
                    None => trail.within_last.fill(Some(Vec::new())),
                }
                continue;
            };
            let Value::Computed(Function::Append, parts) = end.resolve(&list) else { return None };
            let added = end
                .items(&parts[1])
                .filter(|items| items.len() == 1 && end.identical(&parts[0], &of(trail.list, read)))?;
            trail.note_last(end, &keys, &added[0]);
            for (&position, is_kept) in scheme.key.iter().zip(&mut trail.is_kept) {
                *is_kept &= end.identical(&head[position], &read[position]);
            }
            let (cost, before) = (of(trail.cost, &head), of(trail.cost, read));
            let is_dearer = |encoder: &mut Encoder| {
                compare(
                    Comparison::Greater,
                    &encoder.value(&cost, Measure::Number)[0],
                    &encoder.value(&before, Measure::Number)[0],
                )
            };
            (end.type_of(&cost).is_int() && end.type_of(&before).is_int() && self.shows(end, is_dearer))
                .then_some(())?;
        }
        Some(())
    }
}
