//! Finds rule instances in the model's log by what they read, which is far cheaper than solving the rule again.

use crate::witness::first_missing;
use tabfuzz_eval::bottom_up::{BottomUp, Fact, Instance};
use tabfuzz_eval::modes::Atoms;
use tabfuzz_eval::plan::StratumId;
use tabfuzz_eval::{NONE, Premise, Session, Stop};
use tabfuzz_program::{Term, hash_terms};

/// No more instances than this are looked at for one signature.
const MOST_TRIED: usize = 16;

/// A stratum's instances, in chains by their signatures. A miss only means that the rule must be solved.
pub(crate) struct Logged {
    /// The latest link of each chain. There is a power of two of them.
    chains: Vec<u32>,
    links: Vec<Link>,
}

#[derive(Clone, Copy)]
struct Link {
    signature: u32,
    instance: u32,
    earlier: u32,
}

/// A hash of an instance's call, rule and key, with `read` in the place of each of its premises.
#[inline]
fn signature(session: &Session, evaluation: &BottomUp, instance: &Instance, read: impl Fn(&Premise) -> Term) -> u32 {
    let scheme = session.plan.scheme(evaluation.sites()[instance.site].table);
    let head = session.terms().args(instance.head);
    let seed = Term::small((instance.site.raw().rotate_left(16) ^ instance.rule) as i32);
    let (key, body) = (scheme.key.iter().map(|&at| head[at]), evaluation.model.premises(instance).iter().map(read));
    hash_terms(seed, key.chain(body)) as u32
}

impl Logged {
    pub fn new(session: &Session, evaluation: &BottomUp, stratum: StratumId) -> Logged {
        let most = evaluation.instances_of(session.plan, stratum).size_hint().1.unwrap_or(0);
        let (mut chains, mut links) = (vec![NONE; most.next_power_of_two()], Vec::with_capacity(most));
        let mask = chains.len() - 1;
        for (index, instance) in evaluation.instances_of(session.plan, stratum) {
            if !evaluation.model.premises(instance).is_empty() {
                let signature = signature(session, evaluation, instance, |premise| premise.atom);
                let earlier = std::mem::replace(&mut chains[signature as usize & mask], links.len() as u32);
                links.push(Link { signature, instance: index, earlier });
            }
        }
        Logged { chains, links }
    }

    /// The latest instances that have this signature.
    #[inline]
    fn with_signature<'e>(&'e self, evaluation: &'e BottomUp, signature: u32) -> impl Iterator<Item = &'e Instance> {
        let link = |at: u32| self.links.get(at as usize);
        let latest = link(self.chains[signature as usize & (self.chains.len() - 1)]);
        std::iter::successors(latest, move |it| link(it.earlier))
            .take(MOST_TRIED)
            .filter(move |link| link.signature == signature)
            .map(|link| &evaluation.model.instances()[link.instance as usize])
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

    /// Whether the same rule, reading one of `parts` for `whole` and all else from `facts`, is logged to give heads that
    /// cover between them.
    pub fn covers_in_parts(
        &self,
        session: &mut Session,
        evaluation: &BottomUp,
        instance: &Instance,
        (whole, parts): (Term, &[Term]),
        facts: &[Fact],
    ) -> Result<bool, Stop> {
        let (table, mut best) = (evaluation.sites()[instance.site].table, Atoms::new());
        for &part in parts {
            session.spend(1)?;
            let read = |premise: &Premise| if premise.atom == whole { part } else { premise.atom };
            for other in self.with_signature(evaluation, signature(session, evaluation, instance, read)) {
                if are_rivals(session, evaluation, instance, other)
                    && first_missing(evaluation, other, facts).is_none()
                    && let Some(merged) = session.merge(table, &best, other.head)?
                {
                    best = merged;
                    if session.covers(table, &best, instance.head)? {
                        return Ok(true);
                    }
                }
            }
        }
        Ok(false)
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
        let table = evaluation.sites()[instance.site].table;
        for other in self.with_signature(evaluation, signature(session, evaluation, instance, read)) {
            if are_rivals(session, evaluation, instance, other)
                && is_match(other)
                && session.covers(table, &[other.head], instance.head)?
            {
                return Ok(true);
            }
        }
        Ok(false)
    }
}

/// Whether two instances give one key of one call its value.
#[inline]
fn are_rivals(session: &Session, evaluation: &BottomUp, one: &Instance, other: &Instance) -> bool {
    let scheme = session.plan.scheme(evaluation.sites()[one.site].table);
    one.site == other.site && (one.head == other.head || scheme.same_key(session.terms(), one.head, other.head))
}
