//! Strata whose answers hold variables. There each site reads only the keys that it has derived itself.
//!
//! Sites otherwise share their atoms. But from the fact `p(_)` the call `p(a)` derives `p(a)`, which is no answer
//! of the call `p(X)`. A stratum is kept apart from the first head with a variable on, and evaluation starts again.

use super::{BottomUp, SiteId};
use crate::plan::{StratumId, TableId};
use crate::{Session, Stop};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use tabfuzz_program::Term;

#[derive(Default)]
pub(super) struct Apart {
    /// For each key, the sites that have derived it, each with the first entry that it has not been given.
    owners: FxHashMap<u32, SmallVec<[(SiteId, u32); 2]>>,
    /// The keys that this round has derived.
    touched: Vec<u32>,
    /// For each site of a moded table, an atom of each of its keys: those with variables, and the others.
    keys: FxHashMap<SiteId, [Vec<Term>; 2]>,
    overlap: Option<Overlap>,
}

/// Two atoms of one call whose keys differ and unify. A call with that key bound would get just one of them.
#[derive(Clone, Copy, Debug)]
pub struct Overlap {
    pub table: TableId,
    pub atoms: [Term; 2],
}

/// The stop at a head with a variable. Its stratum is kept apart from the next start on.
#[cold]
pub(super) fn start_again(session: &mut Session, table: TableId, args: &[Term]) -> Stop {
    session.open_strata.push(session.plan.stratum_of(table));
    session.unbound(table, args)
}

impl BottomUp {
    pub fn is_apart(&self, stratum: StratumId) -> bool {
        self.strata[stratum].apart.is_some()
    }

    pub fn overlap(&self, stratum: StratumId) -> Option<Overlap> {
        self.strata[stratum].apart.as_ref()?.overlap
    }

    /// Notes that a site has derived a head of this key.
    #[inline(never)]
    pub(super) fn claim(&mut self, session: &mut Session, site: SiteId, key: u32, args: &[Term]) -> Result<(), Stop> {
        let table = self.sites[site].table;
        let Some(apart) = &mut self.strata[session.plan.stratum_of(table)].apart else { return Ok(()) };
        apart.touched.push(key);
        let owners = apart.owners.entry(key).or_default();
        session.spend(1 + owners.len() as u64 / 16)?;
        if owners.iter().any(|&(owner, _)| owner == site) {
            return Ok(());
        }
        owners.push((site, 0));
        let scheme = session.plan.scheme(table);
        if scheme.is_plain() || apart.overlap.is_some() {
            return Ok(());
        }
        let head = session.terms_mut().compound(scheme.functor.name, args);
        let [open, ground] = apart.keys.entry(site).or_default();
        for &other in open.iter().chain(if head.is_ground() { &[][..] } else { &ground[..] }) {
            session.spend(1)?;
            let [left, right] = [other, head].map(|atom| {
                let index: SmallVec<[Term; 6]> =
                    scheme.index.iter().map(|&at| session.terms().args(atom)[at]).collect();
                session.terms_mut().compound(scheme.functor.name, &index)
            });
            let mut steps = 0;
            let overlaps = left != right && session.terms().unifies_in(left, right, &mut steps);
            session.spend(steps / 4)?;
            if overlaps {
                apart.overlap = Some(Overlap { table, atoms: [other, head] });
                break;
            }
        }
        if head.is_ground() { ground } else { open }.push(head);
        Ok(())
    }

    /// Gives each site what is new under its keys.
    pub(super) fn publish_apart(&mut self, stratum: StratumId, since: u32, woken: &mut Vec<u32>) {
        let progress = &mut self.strata[stratum];
        let Some(apart) = &mut progress.apart else { return };
        progress.fresh.clear();
        apart.touched.sort_unstable();
        apart.touched.dedup();
        for key in apart.touched.drain(..) {
            let mut entries: SmallVec<[(u32, Term); 4]> = match progress.keeps_model {
                true => self.model.of_key(key).map(|id| (id, self.model.atoms()[id as usize].atom)).collect(),
                false => self.aggregates.live(key).map(|entry| (entry, self.aggregates.atom(entry))).collect(),
            };
            entries.sort_unstable_by_key(|&(entry, _)| entry);
            for (site, next) in apart.owners.get_mut(&key).into_iter().flatten() {
                for &(entry, atom) in &entries[entries.partition_point(|&(entry, _)| entry < *next)..] {
                    self.buckets.publish_to(self.sites[*site].bucket, atom, entry, since, woken);
                    *next = entry + 1;
                }
            }
        }
    }
}
