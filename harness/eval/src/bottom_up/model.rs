//! Post-processing's model: every atom that the rules and the joins give, with the rule instances behind them.

use super::{BottomUp, SiteId, refuse_counting};
use crate::fault::{Fault, planted};
use crate::modes::Atoms;
use crate::plan::{StratumId, TableId};
use crate::solver::Premise;
use crate::watch::Event;
use crate::{NONE, Session, Stop};
use rustc_hash::FxHashMap;
use std::ops::Range;
use tabfuzz_program::Term;

#[derive(Clone, Copy, Debug)]
pub struct ModelAtom {
    pub atom: Term,
    pub table: TableId,
    pub key: u32,
    /// The instance that first derived it, or else the two atoms that first joined to it.
    pub origin: Result<u32, [u32; 2]>,
    next_of_key: u32,
}

/// A rule instance of one site.
#[derive(Clone, Copy, Debug)]
pub struct Instance {
    pub head: Term,
    pub site: SiteId,
    /// A position in the program's clauses.
    pub rule: u32,
    /// The head's, as in [`ModelAtom`]. `NONE` if the head is not in the model.
    pub key: u32,
    premises: (u32, u32),
}

#[derive(Clone, Copy)]
struct Key {
    first: u32,
    last: u32,
    count: u32,
}

#[derive(Default)]
pub struct Model {
    atoms: Vec<ModelAtom>,
    ids: FxHashMap<Term, u32>,
    /// By the key numbers of the aggregates.
    keys: Vec<Key>,
    instances: Vec<Instance>,
    premises: Vec<Premise>,
}

impl Model {
    pub(super) fn reserve_for_small_programs(&mut self) {
        self.atoms.reserve(48);
        self.ids.reserve(56);
        self.keys.reserve(32);
        self.instances.reserve(96);
        self.premises.reserve(96);
    }

    /// In order of arrival.
    pub fn atoms(&self) -> &[ModelAtom] {
        &self.atoms
    }

    pub fn id_of(&self, atom: Term) -> Option<u32> {
        self.ids.get(&atom).copied()
    }

    /// In order of derivation.
    pub fn instances(&self) -> &[Instance] {
        &self.instances
    }

    /// What an instance read, left to right. Atoms of lower strata are there only while a trace is on.
    pub fn premises(&self, instance: &Instance) -> &[Premise] {
        &self.premises[instance.premises.0 as usize..instance.premises.1 as usize]
    }

    /// The atoms of one key, in order of arrival.
    pub fn of_key(&self, key: u32) -> impl Iterator<Item = u32> + '_ {
        let known = |id: u32| (id != NONE).then_some(id);
        std::iter::successors(known(self.keys[key as usize].first), move |&id| {
            known(self.atoms[id as usize].next_of_key)
        })
    }

    pub fn count_of_key(&self, key: u32) -> usize {
        self.keys[key as usize].count as usize
    }

    pub(super) fn key_begun_by(&self, id: u32) -> Option<u32> {
        let key = self.atoms[id as usize].key;
        (self.keys[key as usize].first == id).then_some(key)
    }

    /// Names the key with the most values as the likely reason for a stop.
    pub(super) fn blame(&self, stop: Stop) -> Stop {
        let fullest = self.keys.iter().rev().filter(|key| key.count > 0).max_by_key(|key| key.count);
        match fullest {
            Some(key) => stop.growing(self.atoms[key.last as usize].atom, key.count, false),
            None => stop,
        }
    }

    fn push(&mut self, atom: Term, table: TableId, key: u32, origin: Result<u32, [u32; 2]>) -> u32 {
        let id = self.atoms.len() as u32;
        self.atoms.push(ModelAtom { atom, table, key, origin, next_of_key: NONE });
        self.ids.insert(atom, id);
        if self.keys.len() <= key as usize {
            self.keys.resize(key as usize + 1, Key { first: NONE, last: NONE, count: 0 });
        }
        let key = &mut self.keys[key as usize];
        key.count += 1;
        match std::mem::replace(&mut key.last, id) {
            NONE => key.first = id,
            last => self.atoms[last as usize].next_of_key = id,
        }
        id
    }
}

#[inline]
fn stretch(range: &mut Range<u32>, latest: u32) {
    *range = if range.end == 0 { latest } else { range.start }..latest + 1;
}

impl BottomUp {
    /// Returns the head, and what the model has for it.
    #[inline(always)]
    pub(super) fn log_instance(
        &mut self,
        session: &mut Session,
        (site, table): (SiteId, TableId),
        args: &[Term],
    ) -> Result<(Term, Option<ModelAtom>), Stop> {
        let tabled = &session.plan.tables[table];
        let head = session.terms_mut().compound(tabled.scheme.functor.name, args);
        let (model, read) = (&mut self.model, session.solver.premises());
        stretch(&mut self.strata[tabled.stratum].instances, model.instances.len() as u32);
        let premises = (model.premises.len() as u32, (model.premises.len() + read.len()) as u32);
        read.iter().for_each(|&premise| model.premises.push(premise));
        let known = model.id_of(head).map(|id| model.atoms[id as usize]);
        let key = known.map_or(NONE, |atom| atom.key);
        model.instances.push(Instance { head, site, rule: session.solver.rule(), key, premises });
        let (steps, bytes) = (2 + read.len() as u64, size_of::<Instance>() + size_of_val(read));
        session.spend(steps)?;
        session.solver.heap.keep(bytes)?;
        Ok((head, known))
    }

    /// Returns the head's key.
    #[inline(always)]
    pub(super) fn add_to_model(
        &mut self,
        session: &mut Session,
        (site, table): (SiteId, TableId),
        args: &[Term],
    ) -> Result<u32, Stop> {
        let (head, known) = self.log_instance(session, (site, table), args)?;
        let Some(ModelAtom { key, origin, .. }) = known else { return self.add_new_head(session, table, head, args) };
        if origin.is_err() {
            session.watch.meet(session.plan.scheme(table), head, true);
        }
        Ok(key)
    }

    /// For the head of the latest instance.
    #[inline(never)]
    fn add_new_head(&mut self, session: &mut Session, table: TableId, head: Term, args: &[Term]) -> Result<u32, Stop> {
        let (plan, instance) = (session.plan, self.model.instances.len() - 1);
        refuse_counting(session, table, head)?;
        let key = self.aggregates.offer(session, table.raw(), table, args, 0)?.key;
        self.model.instances[instance].key = key;
        let first = self.admit(session, head, table, key, Ok(instance as u32))?;
        // No rule reads the joins of a stratum without recursion, and they would not change its aggregate.
        let is_read = plan.strata[plan.stratum_of(table)].recursive;
        if plan.scheme(table).makes_values && is_read && !planted(Fault::NoJoinClosure) {
            self.close_under_joins(session, first)?;
        }
        Ok(key)
    }

    fn admit(
        &mut self,
        session: &mut Session,
        atom: Term,
        table: TableId,
        key: u32,
        origin: Result<u32, [u32; 2]>,
    ) -> Result<u32, Stop> {
        let id = self.model.push(atom, table, key, origin);
        let progress = &mut self.strata[session.plan.stratum_of(table)];
        progress.fresh.push((table, atom, id));
        stretch(&mut progress.atoms, id);
        let joined = origin.err().map(|pair| pair.map(|id| self.model.atoms[id as usize].atom));
        session.watch.record(|| Event::Model { table: session.plan.tables[table].general, atom, joined });
        session.keep_atoms(1)?;
        Ok(id)
    }

    /// Joins each atom from `first` on with every earlier one of its key, both ways round if that can matter.
    fn close_under_joins(&mut self, session: &mut Session, first: u32) -> Result<(), Stop> {
        let ModelAtom { table, key, .. } = self.model.atoms[first as usize];
        let scheme = session.plan.scheme(table);
        let mut newer = first;
        while (newer as usize) < self.model.atoms.len() {
            let mut older = self.model.keys[key as usize].first;
            while older != newer {
                for pair in [[older, newer], [newer, older]].into_iter().take(1 + usize::from(scheme.is_delicate)) {
                    let [old, new] = pair.map(|id| self.model.atoms[id as usize].atom);
                    for joined in session.merge(table, &[old], new)?.unwrap_or_else(Atoms::new) {
                        if joined != new && !self.model.ids.contains_key(&joined) {
                            refuse_counting(session, table, joined)?;
                            session.watch.meet(scheme, joined, false);
                            self.admit(session, joined, table, key, Err(pair))?;
                        }
                    }
                }
                older = self.model.atoms[older as usize].next_of_key;
            }
            newer += 1;
        }
        Ok(())
    }

    /// The aggregate of the key of a model atom.
    pub fn best_of_key(&self, id: u32) -> Atoms {
        self.aggregates.held(self.model.atoms[id as usize].key).collect()
    }

    #[inline(never)]
    pub(super) fn record_aggregation(&self, session: &mut Session, stratum: StratumId, first_atom: usize) {
        let plan = session.plan;
        for &table in &plan.strata[stratum].tables {
            let own = self.model.atoms.iter().zip(0..).skip(first_atom).filter(|(it, _)| it.table == table);
            let removed: Vec<Term> = own
                .clone()
                .filter(|&(it, id)| !self.best_of_key(id).contains(&it.atom))
                .map(|(it, _)| it.atom)
                .collect();
            let best = own.filter_map(|(_, id)| self.model.key_begun_by(id)).flat_map(|key| self.aggregates.held(key));
            let added = best.filter(|atom| !self.model.ids.contains_key(atom)).collect();
            if !removed.is_empty() {
                session.watch.record(|| Event::Aggregate { table: plan.tables[table].general, added, removed });
            }
        }
    }
}
