//! A set X on which the two sides of the condition differ.

use crate::logged::Logged;
use serde::{Deserialize, Serialize};
use smallvec::SmallVec;
use tabfuzz_eval::bottom_up::{BottomUp, Fact, Instance, SiteId};
use tabfuzz_eval::{NONE, Premise, Session, Stop, StopKind};
use tabfuzz_program::Term;

/// With more demanded calls than this, the sides are those of the witness's own call.
const MOST_SITES: usize = 500;

pub type AtomSet = SmallVec<[Fact; 4]>;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum WitnessKind {
    Loss,
    Gain,
}

#[derive(Clone, Debug)]
pub struct Witness {
    pub kind: WitnessKind,
    /// The rule instance whose head one side covers and the other does not.
    pub instance: Instance,
    /// X.
    pub atoms: AtomSet,
    /// `aggregate(X)`, with ties broken the way that shows the difference.
    pub aggregated: AtomSet,
}

#[derive(Clone, Debug)]
pub enum Search {
    /// The part of the model that was built has no witness.
    Clear,
    Found(Box<Witness>),
    Unknown,
}

impl Search {
    pub fn witness(&self) -> Option<&Witness> {
        if let Search::Found(witness) = self { Some(witness) } else { None }
    }

    pub fn is_clear(&self) -> bool {
        matches!(self, Search::Clear)
    }

    /// Takes in the test of one instance, keeping the smallest witness. Says whether there is budget to go on.
    #[inline]
    pub(crate) fn absorb(&mut self, tested: Result<Option<Witness>, Stop>) -> bool {
        match tested {
            Ok(Some(witness)) if witness.atoms.len() < self.size() => *self = Search::Found(Box::new(witness)),
            Ok(_) => {}
            Err(stop) => {
                if self.is_clear() {
                    *self = Search::Unknown;
                }
                return stop.kind() != StopKind::Budget;
            }
        }
        true
    }

    pub(crate) fn size(&self) -> usize {
        self.witness().map_or(usize::MAX, |witness| witness.atoms.len())
    }
}

impl Witness {
    pub fn is_per_call(&self) -> bool {
        self.atoms.iter().any(|fact| fact.site.is_some())
    }

    /// `aggregate(step(X))` and `aggregate(step(aggregate(X)))`.
    pub fn sides(&self, session: &mut Session, evaluation: &mut BottomUp) -> Result<[Vec<Term>; 2], Stop> {
        let plan = session.plan;
        let stratum_of = |site: SiteId| plan.stratum_of(evaluation.sites()[site].table);
        let is_peer =
            |&site: &SiteId| evaluation.sites()[site].is_demanded && stratum_of(site) == stratum_of(self.instance.site);
        let mut sites: Vec<SiteId> = evaluation.sites().indices().filter(is_peer).collect();
        if self.is_per_call() || sites.len() > MOST_SITES {
            sites = vec![self.instance.site];
        }
        let mut side = |facts: &AtomSet| {
            let mut heads = Vec::new();
            for &site in &sites {
                heads.extend(evaluation.step(session, site, facts)?);
            }
            session.aggregate(&heads)
        };
        Ok([side(&self.atoms)?, side(&self.aggregated)?])
    }

    /// For a loss: the first atom of the body that aggregation takes away.
    pub fn discarded(&self, evaluation: &BottomUp) -> Option<Premise> {
        first_missing(evaluation, &self.instance, &self.aggregated)
    }
}

/// The atoms that an instance read from its own stratum.
pub(crate) fn body<'e>(
    evaluation: &'e BottomUp,
    instance: &Instance,
) -> impl Iterator<Item = &'e Premise> + Clone + use<'e> {
    evaluation.model.premises(instance).iter().filter(|premise| premise.reader != NONE)
}

/// An atom that an instance read. With `tagged`, it belongs to the call variant that read it.
#[inline]
pub(crate) fn fact_of(evaluation: &BottomUp, premise: &Premise, tagged: bool) -> Fact {
    let table = evaluation.model.atoms()[premise.entry as usize].table;
    Fact { atom: premise.atom, table, site: tagged.then(|| evaluation.site_of_reader(premise.reader)) }
}

#[inline]
pub(crate) fn reads(evaluation: &BottomUp, premise: &Premise, fact: &Fact) -> bool {
    fact.atom == premise.atom && fact.site.is_none_or(|site| site == evaluation.site_of_reader(premise.reader))
}

pub(crate) fn first_missing(evaluation: &BottomUp, instance: &Instance, facts: &[Fact]) -> Option<Premise> {
    body(evaluation, instance).find(|premise| !facts.iter().any(|fact| reads(evaluation, premise, fact))).copied()
}

/// Whether `step(facts)` covers an instance's head.
pub(crate) fn step_covers(
    session: &mut Session,
    evaluation: &mut BottomUp,
    logged: &Logged,
    instance: &Instance,
    facts: &[Fact],
) -> Result<bool, Stop> {
    let Some(missing) = first_missing(evaluation, instance, facts) else { return Ok(true) };
    if logged.covers_within(session, evaluation, instance, missing, facts)? {
        return Ok(true);
    }
    // Nearly always the same rule does it, from the point where it reads something else.
    Ok(evaluation.rest_covers(session, instance.site, missing.reader, facts, instance.head)?
        || evaluation.step_covers(session, instance.site, facts, instance.head)?)
}

/// An instance's body as a set, with each atom's number in the model.
pub(crate) struct Body {
    pub facts: AtomSet,
    pub ids: SmallVec<[u32; 4]>,
    /// Two of its atoms compete in one table.
    pub has_rivals: bool,
}

impl Body {
    /// With `tagged`, each atom belongs to the call variant that read it.
    pub fn new(evaluation: &BottomUp, instance: &Instance, tagged: bool) -> Body {
        let mut set = Body { facts: AtomSet::new(), ids: SmallVec::new(), has_rivals: false };
        for premise in body(evaluation, instance) {
            let fact = fact_of(evaluation, premise, tagged);
            if !set.facts.contains(&fact) {
                set.facts.push(fact);
                set.ids.push(premise.entry);
                let last = set.ids.len() - 1;
                set.has_rivals |= (0..last).any(|earlier| set.are_rivals(evaluation, earlier, last));
            }
        }
        set
    }

    /// How many atoms it has, and whether two of them compete. That is quicker than making it.
    #[inline]
    pub fn size(evaluation: &BottomUp, instance: &Instance, tagged: bool) -> (usize, bool) {
        if let [only] = evaluation.model.premises(instance) {
            return (usize::from(only.reader != NONE), false);
        }
        let key = |premise: &Premise| evaluation.model.atoms()[premise.entry as usize].key;
        let site = |premise: &Premise| tagged.then(|| evaluation.site_of_reader(premise.reader));
        let (body, mut size, mut has_rivals) = (body(evaluation, instance), 0, false);
        for (place, premise) in body.clone().enumerate() {
            let (mut is_new, mut has_rival) = (true, false);
            for earlier in body.clone().take(place).filter(|it| key(it) == key(premise) && site(it) == site(premise)) {
                (is_new, has_rival) = (is_new && earlier.atom != premise.atom, true);
            }
            (size, has_rivals) = (size + usize::from(is_new), has_rivals || is_new && has_rival);
        }
        (size, has_rivals)
    }

    /// Whether two of its atoms compete in one table.
    pub fn are_rivals(&self, evaluation: &BottomUp, one: usize, other: usize) -> bool {
        let key = |index: usize| evaluation.model.atoms()[self.ids[index] as usize].key;
        key(one) == key(other) && self.facts[one].site == self.facts[other].site
    }

    /// `aggregate(body)`, with ties broken by order of reading or its reverse; `None` if that keeps the whole body.
    pub fn aggregated(
        &self,
        session: &mut Session,
        evaluation: &BottomUp,
        reversed: bool,
    ) -> Result<Option<AtomSet>, Stop> {
        if !self.has_rivals {
            return Ok(None);
        }
        let mut aggregated = AtomSet::new();
        for (index, fact) in self.facts.iter().enumerate() {
            if (0..index).all(|earlier| !self.are_rivals(evaluation, earlier, index)) {
                let mut rivals: SmallVec<[Term; 4]> = self.rivals(evaluation, index).collect();
                if reversed {
                    rivals.reverse();
                }
                aggregated
                    .extend(session.aggregate_key(fact.table, rivals)?.into_iter().map(|atom| Fact { atom, ..*fact }));
            }
        }
        Ok((!self.facts.iter().all(|fact| aggregated.contains(fact))).then_some(aggregated))
    }

    /// The atoms that compete with the one at `index`, itself included.
    pub fn rivals(&self, evaluation: &BottomUp, index: usize) -> impl Iterator<Item = Term> {
        (0..self.facts.len())
            .filter(move |&other| self.are_rivals(evaluation, index, other))
            .map(|other| self.facts[other].atom)
    }
}
