//! Finds rule instances in the model's log by what they read, which is far cheaper than solving the rule again.

use crate::witness::first_missing;
use rustc_hash::FxHashMap;
use tabfuzz_eval::bottom_up::{BottomUp, Fact, Instance};
use tabfuzz_eval::plan::StratumId;
use tabfuzz_eval::{Premise, Session, Stop};
use tabfuzz_program::{Term, hash_terms};

/// For each signature, one instance that has it. A miss only means that the rule must be solved.
pub(crate) struct Logged(FxHashMap<u64, u32>);

/// A hash of an instance's call, rule and key, with `read` in the place of each of its premises.
#[inline]
fn signature(session: &Session, evaluation: &BottomUp, instance: &Instance, read: impl Fn(&Premise) -> Term) -> u64 {
    let scheme = session.plan.scheme(evaluation.sites()[instance.site].table);
    let head = session.terms().args(instance.head);
    let seed = Term::small((instance.site.raw().rotate_left(16) ^ instance.rule) as i32);
    hash_terms(seed, scheme.key.iter().map(|&at| head[at]).chain(evaluation.model.premises(instance).iter().map(read)))
}

impl Logged {
    pub fn new(session: &Session, evaluation: &BottomUp, stratum: StratumId) -> Logged {
        let most = evaluation.instances_of(session.plan, stratum).size_hint().1.unwrap_or(0);
        let mut logged = FxHashMap::with_capacity_and_hasher(most.min(1 << 12), Default::default());
        for (index, instance) in evaluation.instances_of(session.plan, stratum) {
            if !evaluation.model.premises(instance).is_empty() {
                logged.insert(signature(session, evaluation, instance, |premise| premise.atom), index);
            }
        }
        Logged(logged)
    }

    /// Whether the same calls, reading `upper` for `lower`, are logged to give a head that covers.
    #[inline]
    pub fn covers_raised(
        &self,
        session: &mut Session,
        evaluation: &BottomUp,
        instance: &Instance,
        lower: Term,
        upper: Term,
    ) -> Result<bool, Stop> {
        let raised = |premise: &Premise| if premise.atom == lower { upper } else { premise.atom };
        let is_match = |other: &Instance| {
            let (own, others) = (evaluation.model.premises(instance), evaluation.model.premises(other));
            let site = |premise: &Premise| evaluation.site_of_reader(premise.reader);
            own.len() == others.len()
                && own.iter().zip(others).all(|(own, other)| raised(own) == other.atom && site(own) == site(other))
        };
        self.covers(session, evaluation, instance, raised, is_match)
    }

    /// Whether the same rule, reading from `facts` an atom of each premise's key, is logged to give a head that covers.
    pub fn covers_within(
        &self,
        session: &mut Session,
        evaluation: &BottomUp,
        instance: &Instance,
        facts: &[Fact],
    ) -> Result<bool, Stop> {
        let key = |atom| evaluation.model.id_of(atom).map(|id| evaluation.model.atoms()[id as usize].key);
        let rival = |premise: &Premise| {
            let own = evaluation.model.atoms().get(premise.entry as usize).map(|atom| atom.key);
            let mut atoms = facts.iter().map(|fact| fact.atom);
            if atoms.clone().any(|atom| atom == premise.atom) {
                premise.atom
            } else {
                atoms.find(|&atom| key(atom) == own).unwrap_or(premise.atom)
            }
        };
        self.covers(session, evaluation, instance, rival, |other| first_missing(evaluation, other, facts).is_none())
    }

    #[inline]
    fn covers(
        &self,
        session: &mut Session,
        evaluation: &BottomUp,
        instance: &Instance,
        read: impl Fn(&Premise) -> Term,
        is_match: impl Fn(&Instance) -> bool,
    ) -> Result<bool, Stop> {
        session.spend(1)?;
        let Some(&index) = self.0.get(&signature(session, evaluation, instance, read)) else { return Ok(false) };
        let other = &evaluation.model.instances()[index as usize];
        let table = evaluation.sites()[instance.site].table;
        let is_rival = other.site == instance.site
            && session.plan.scheme(table).same_key(session.terms(), other.head, instance.head);
        Ok(is_rival && is_match(other) && session.covers(table, &[other.head], instance.head)?)
    }
}
