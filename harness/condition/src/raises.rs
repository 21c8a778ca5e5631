//! For each model atom, the atoms just above it.
//!
//! The loss test raises one body atom by one step. That is enough: the instance that covers the head after one step
//! is an instance of the model too, and is raised in its turn, so by induction every higher table covers the head.

use smallvec::SmallVec;
use std::ops::Range;
use tabfuzz_eval::bottom_up::{Model, ModelAtom};
use tabfuzz_eval::fault::{Fault, planted};
use tabfuzz_eval::scheme::{Join, Order};
use tabfuzz_eval::{Session, Stop};

pub(crate) type Ids = SmallVec<[u32; 2]>;

pub(crate) struct Raises {
    /// Only the model's first atoms, this many, are raised to.
    pub horizon: u32,
    /// The numbers of the stratum's atoms, and for each of them what is known.
    atoms: Range<u32>,
    above: Vec<Option<Ids>>,
    answers: Coverings,
}

fn covers(session: &mut Session, model: &Model, upper: u32, lower: u32) -> Result<bool, Stop> {
    let (upper, lower) = (model.atoms()[upper as usize], model.atoms()[lower as usize]);
    session.covers(upper.table, &[upper.atom], lower.atom)
}

impl Raises {
    pub fn within(atoms: Range<u32>, horizon: u32) -> Raises {
        Raises { horizon, above: vec![None; atoms.len()], atoms, answers: Coverings::default() }
    }

    fn known(&mut self, id: u32) -> &mut Option<Ids> {
        &mut self.above[(id - self.atoms.start) as usize]
    }

    /// Every atom that covers `id` can be reached from it in such steps.
    #[inline]
    pub fn above(&mut self, session: &mut Session, model: &Model, id: u32) -> Result<&[u32], Stop> {
        let ModelAtom { table, key, .. } = model.atoms()[id as usize];
        if model.count_of_key(key) == 1 {
            return Ok(&[]);
        }
        if self.known(id).is_none() {
            if session.plan.scheme(table).is_total() {
                self.chain(session, model, id)?;
            } else {
                *self.known(id) = Some(self.least_covers(session, model, id)?);
            }
        }
        Ok(self.known(id).as_deref().unwrap_or_default())
    }

    /// Under a total order each atom leads to the next level, and tied atoms lead round a ring.
    fn chain(&mut self, session: &mut Session, model: &Model, id: u32) -> Result<(), Stop> {
        let ModelAtom { table, key, .. } = model.atoms()[id as usize];
        let horizon = self.horizon;
        let of_key = || model.of_key(key).take_while(move |&id| id < horizon);
        session.spend(model.count_of_key(key).min(horizon as usize) as u64)?;
        if let Some((position, join)) = session.plan.scheme(table).extreme() {
            let rank = [(position, if join == Join::Min { Order::Least } else { Order::Greatest })];
            let mut ids: SmallVec<[u32; 16]> = of_key().collect();
            session.sort_within_budget(&mut ids, |session, &a, &b| {
                session.compare_ranks(&rank, model.atoms()[a as usize].atom, model.atoms()[b as usize].atom)
            })?;
            for (place, &id) in ids.iter().enumerate() {
                *self.known(id) = Some(ids[..place].last().copied().into_iter().collect());
            }
            return Ok(());
        }
        // Insertion by halving, since a user's join need not give the total order that a sort insists on.
        let mut levels: Vec<Ids> = Vec::new();
        'atoms: for id in of_key() {
            let (mut low, mut high) = (0, levels.len());
            while low < high {
                let middle = (low + high) / 2;
                match (covers(session, model, id, levels[middle][0])?, covers(session, model, levels[middle][0], id)?) {
                    (true, true) => {
                        levels[middle].push(id);
                        continue 'atoms;
                    }
                    (true, false) => low = middle + 1,
                    (false, _) => high = middle,
                }
            }
            session.spend((levels.len() - low) as u64 / 64)?;
            levels.insert(low, Ids::from_slice(&[id]));
        }
        for (height, level) in levels.iter().enumerate() {
            for (place, &id) in level.iter().enumerate() {
                let tied =
                    (level.len() > 1 && !planted(Fault::TiesNotRaised)).then(|| level[(place + 1) % level.len()]);
                *self.known(id) = Some(levels.get(height + 1).map(|next| next[0]).into_iter().chain(tied).collect());
            }
        }
        Ok(())
    }

    /// The atoms that tie with `id`, and one from each least level strictly above it.
    fn least_covers(&mut self, session: &mut Session, model: &Model, id: u32) -> Result<Ids, Stop> {
        let (mut least, mut tied, horizon) = (Ids::new(), Ids::new(), self.horizon);
        let mut covers = |upper, lower| self.answers.get_or_ask(upper, lower, || covers(session, model, upper, lower));
        'atoms: for other in model.of_key(model.atoms()[id as usize].key).take_while(|&other| other < horizon) {
            if other == id || !covers(other, id)? {
                continue;
            }
            if covers(id, other)? {
                tied.extend((!planted(Fault::TiesNotRaised)).then_some(other));
                continue;
            }
            let mut kept = Ids::new();
            for &known in &least {
                if covers(other, known)? {
                    continue 'atoms;
                }
                if !covers(known, other)? {
                    kept.push(known);
                }
            }
            kept.push(other);
            least = kept;
        }
        least.extend(tied);
        Ok(least)
    }
}

/// Which of a model's first atoms cover which, since the search for each atom asks much the same.
#[derive(Default)]
struct Coverings(Vec<Option<bool>>);

impl Coverings {
    const ATOMS: u32 = 64;

    fn get_or_ask(&mut self, upper: u32, lower: u32, ask: impl FnOnce() -> Result<bool, Stop>) -> Result<bool, Stop> {
        if upper.max(lower) >= Self::ATOMS {
            return ask();
        }
        let at = (upper * Self::ATOMS + lower) as usize;
        self.0.resize(self.0.len().max(at + 1), None);
        let answer = self.0[at].map_or_else(ask, Ok)?;
        Ok(*self.0[at].insert(answer))
    }
}
