//! How each stratum is read: in rounds, call by call, or by its well-founded model.

use super::{Plan, Predicate, PredicateId, StratumId, TableId};
use crate::form::Seal;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Reading {
    /// By its least model.
    #[default]
    Rounds,
    /// Every call variant is a stratum of its own.
    ByCalls,
    /// Its tables are plain, and `tnot/1` closes a cycle in it or it may read an undefined answer.
    WellFounded,
}

impl Plan<'_> {
    #[inline]
    pub fn reading(&self, table: TableId) -> Reading {
        self.strata[self.stratum_of(table)].reading
    }

    /// Whether any stratum is read in this way.
    pub fn has_reading(&self, reading: Reading) -> bool {
        self.strata.iter().any(|stratum| stratum.reading == reading)
    }

    /// `components` has the component of each stratum.
    pub(super) fn choose_readings(&mut self, components: &[u32]) {
        let mut reached: Vec<&Predicate> = self.predicates.iter().filter(|predicate| predicate.reached).collect();
        reached.sort_by_key(|predicate| predicate.component);
        let mut may_be_undefined = vec![false; self.predicates.len()];
        for members in reached.chunk_by(|one, other| one.component == other.component) {
            let own = members[0].component;
            let component = |callee: PredicateId| self.predicates[callee].component;
            let callees = || members.iter().flat_map(|member| &member.callees).copied();
            let negates_itself =
                members.iter().flat_map(|member| &member.negated).any(|&callee| component(callee) == own);
            let is_plain =
                members.iter().filter_map(|member| member.table).all(|table| self.tables[table].scheme.is_plain());
            let reads_undefined = members.iter().any(|member| member.calls_undefined)
                || callees().any(|(callee, _)| may_be_undefined[component(callee) as usize]);
            may_be_undefined[own as usize] = is_plain && (negates_itself || reads_undefined);
            let Ok(stratum) = components.binary_search(&own) else { continue };
            let seals_itself = callees().any(|(callee, seal)| seal != Seal::Open && component(callee) == own);
            let stratum = &mut self.strata[StratumId::new(stratum)];
            stratum.recursive = callees().any(|(callee, _)| component(callee) == own);
            stratum.negates_itself = negates_itself;
            stratum.reading = match () {
                () if may_be_undefined[own as usize] => Reading::WellFounded,
                () if seals_itself || self.asks_for_calls => Reading::ByCalls,
                () => Reading::Rounds,
            };
        }
    }
}
