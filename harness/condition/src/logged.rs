//! Finds rule instances in the model's log by what they read, which is far cheaper than solving the rule again.

use crate::witness::{first_missing, reads};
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
fn signature(evaluation: &BottomUp, instance: &Instance, read: impl Fn(&Premise) -> Term) -> u32 {
    let seed = Term::small((instance.site.raw().rotate_left(22) ^ instance.rule.rotate_left(12) ^ instance.key) as i32);
    hash_terms(seed, evaluation.model.premises(instance).iter().map(read)) as u32
}

impl Logged {
    pub fn new(session: &Session, evaluation: &BottomUp, stratum: StratumId) -> Logged {
        let most = evaluation.instances_of(session.plan, stratum).size_hint().1.unwrap_or(0);
        let (mut chains, mut links) = (vec![NONE; most.next_power_of_two()], Vec::with_capacity(most));
        let mask = chains.len() - 1;
        for (index, instance) in evaluation.instances_of(session.plan, stratum) {
            if !evaluation.model.premises(instance).is_empty() {
                let signature = signature(evaluation, instance, |premise| premise.atom);
                let earlier = std::mem::replace(&mut chains[signature as usize & mask], links.len() as u32);
                links.push(Link { signature, instance: index, earlier });
            }
        }
        Logged { chains, links }
    }

    /// The latest instances of the same call and key that may have read what `read` gives for each premise.
    #[inline]
    fn rivals<'e>(
        &'e self,
        evaluation: &'e BottomUp,
        instance: &'e Instance,
        read: impl Fn(&Premise) -> Term,
    ) -> impl Iterator<Item = &'e Instance> {
        let signature = signature(evaluation, instance, read);
        let (mut next, mut tried) = (self.chains[signature as usize & (self.chains.len() - 1)], 0);
        std::iter::from_fn(move || {
            while let Some(link) = self.links.get(next as usize).filter(|_| tried < MOST_TRIED) {
                (next, tried) = (link.earlier, tried + 1);
                let other = &evaluation.model.instances()[link.instance as usize];
                if link.signature == signature && (other.site, other.key) == (instance.site, instance.key) {
                    return Some(other).filter(|_| other.key != NONE);
                }
            }
            None
        })
    }

    /// Whether the same calls, reading `upper` for `lower`, are logged to give a head that covers.
    #[inline]
    pub fn covers_raised(
        &self,
        session: &mut Session,
        evaluation: &BottomUp,
        instance: &Instance,
        lower: Fact,
        upper: Term,
    ) -> Result<bool, Stop> {
        session.spend(1)?;
        let raised = |premise: &Premise| if reads(evaluation, premise, &lower) { upper } else { premise.atom };
        let is_match = |own: &Premise, other: &Premise| {
            raised(own) == other.atom
                && evaluation.site_of_reader(own.reader) == evaluation.site_of_reader(other.reader)
        };
        let (table, own) = (evaluation.sites()[instance.site].table, evaluation.model.premises(instance));
        for other in self.rivals(evaluation, instance, raised) {
            let others = evaluation.model.premises(other);
            if own.len() == others.len()
                && own.iter().zip(others).all(|(own, other)| is_match(own, other))
                && (other.head == instance.head || session.covers(table, &[other.head], instance.head)?)
            {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Whether the same rule, reading from `facts` an atom of each premise's key, is logged to give heads that cover
    /// between them. For `missing`, the first premise that is not among `facts`, each such atom is tried.
    pub fn covers_within(
        &self,
        session: &mut Session,
        evaluation: &BottomUp,
        instance: &Instance,
        missing: Premise,
        facts: &[Fact],
    ) -> Result<bool, Stop> {
        let (model, table, mut best) = (&evaluation.model, evaluation.sites()[instance.site].table, Atoms::new());
        let key = |id: u32| model.atoms().get(id as usize).map(|atom| atom.key);
        let stand_ins = |premise: &Premise| {
            let (own, site) = (key(premise.entry), evaluation.site_of_reader(premise.reader));
            let is_readable = move |fact: &&Fact| fact.site.is_none_or(|it| it == site);
            let atoms = facts.iter().filter(is_readable).map(|fact| fact.atom);
            atoms.filter(move |&atom| model.id_of(atom).and_then(key) == own)
        };
        for stand_in in stand_ins(&missing) {
            session.spend(1)?;
            let read = |premise: &Premise| match premise.atom {
                atom if atom == missing.atom => stand_in,
                atom if premise.reader == NONE || facts.iter().any(|fact| fact.atom == atom) => atom,
                atom => stand_ins(premise).next().unwrap_or(atom),
            };
            for other in self.rivals(evaluation, instance, read) {
                if first_missing(evaluation, other, facts).is_none()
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
}
