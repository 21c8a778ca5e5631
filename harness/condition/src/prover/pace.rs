//! Whether a rule carries an improvement along: whatever a number in its body gains, one in its head gains too.

use super::analysis::{Aim, Analysis};
use super::code::Rule;
use super::encode::{Encoder, compare};
use super::linear::{Formula, Sum};
use super::ordering::{Column, Quantity};
use super::path::Path;
use super::value::{Guard, Measure, Value};
use tabfuzz_eval::fault::{Fault, planted};
use tabfuzz_eval::form::Comparison;
use tabfuzz_eval::plan::TableId;

/// What a rule does when a number that it reads improves.
#[derive(Clone, Debug, Default)]
pub(crate) struct Pace {
    /// The numbers of the head that gain at least as much, with the same key, in every instance of the rule.
    pub carried: Vec<Column>,
    /// The number decides nothing but the head's value, so the rule has the same instances whatever it is.
    pub is_untested: bool,
}

/// How much a number gains by the raise.
fn gain(encoder: &mut Encoder, value: &Value, up: bool) -> Option<Sum> {
    let ([before, after], sign) = (encoder.value(value, Measure::Number), if up { 1 } else { -1 });
    after.combined(sign, &before, -sign)
}

impl Analysis<'_> {
    /// The aim says which number improves.
    pub fn pace(&mut self, table: TableId, rule: Rule) -> Pace {
        let Aim::Pace(_, Column { up, .. }) = self.aim else { return Pace::default() };
        let mut pace = Pace { carried: self.columns(table), is_untested: true };
        let (Ok((head, ends)), Some(types)) = (self.raised_paths(table, rule), self.types(table)) else {
            return Pace::default();
        };
        for mut end in ends {
            if self.keep_key_and_guards(&mut end, table, &head).is_err() && !planted(Fault::PaceIgnoresGuards) {
                return Pace::default();
            }
            pace.is_untested &= !end.has_changing_guard_since(&Path::new(self.terms, self.numbers));
            // The first move is the raise's own, unless a recursive helper has hidden it.
            let raised = end.moves.first().filter(|_| end.raise.is_some_and(|raise| !raise.is_partial)).cloned();
            pace.carried.retain(|column| {
                let mut absent = Vec::new();
                let value = Quantity::Part(column.place.clone()).of(&end, &types, &head, &mut absent);
                let keeps_pace = |encoder: &mut Encoder, raised: &Value| match (
                    gain(encoder, &value, column.up),
                    gain(encoder, raised, up),
                ) {
                    (Some(own), _) if planted(Fault::AnyGainIsCarried) => {
                        compare(Comparison::AtLeast, &own, &Sum::constant(0))
                    }
                    (Some(own), Some(given)) => compare(Comparison::AtLeast, &own, &given),
                    _ => Formula::FALSE,
                };
                let is_number = Guard::any(absent) == Guard::FALSE && end.is_ordered(&value);
                is_number && raised.as_ref().is_some_and(|raised| self.shows(&end, |it| keeps_pace(it, &raised.value)))
            });
        }
        pace
    }
}
