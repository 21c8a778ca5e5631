//! The search for a loss: a rule instance whose head is not covered once its body has been aggregated away.

use crate::logged::Logged;
use crate::raises::{Ids, Raises};
use crate::searcher::Searcher;
use crate::witness::{AtomSet, Body, Search, Witness, WitnessKind, body, fact_of, step_covers};
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;
use tabfuzz_eval::bottom_up::{BottomUp, Fact, Instance};
use tabfuzz_eval::fault::{Fault, planted};
use tabfuzz_eval::modes::Atoms;
use tabfuzz_eval::scheme::Shape;
use tabfuzz_eval::{NONE, Premise, Session, Stop};
use tabfuzz_program::Term;

/// Fewer instances than this are tested sooner than their repeats are found.
const WORTH_DEDUPLICATING: usize = 10_000;

/// What a table is kept for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TablesPer {
    /// The paper's condition.
    Predicate,
    /// The per-call condition. The evaluation must have been explored.
    Call,
}

/// Says of a head whether a wrong answer lacks it.
pub type IsMissed<'a> = dyn FnMut(&mut Session, Term) -> bool + 'a;

/// An instance to be tested, as one word that sorts it: by the size of its smallest possible witness, then the missed
/// ones first, then in order of derivation.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Candidate(u64);

impl Candidate {
    fn new((atoms, has_rivals): (usize, bool), is_missed: bool, instance: u32) -> Candidate {
        let fewest_atoms = (atoms + usize::from(!has_rivals)) as u64;
        Candidate(fewest_atoms << 34 | u64::from(!is_missed) << 33 | u64::from(instance) << 1 | u64::from(has_rivals))
    }

    fn fewest_atoms(self) -> usize {
        (self.0 >> 34) as usize
    }

    fn instance(self) -> usize {
        (self.0 >> 1) as u32 as usize
    }

    /// Whether two atoms of its body compete.
    fn has_rivals(self) -> bool {
        self.0 & 1 == 1
    }
}

struct Tester<'a, 'p> {
    session: &'a mut Session<'p>,
    evaluation: &'a mut BottomUp,
    raises: &'a mut Raises,
    logged: &'a Logged,
}

/// Finds a witness with the fewest atoms. Among those it prefers one whose head `is_missed`, since that one
/// explains a wrong answer. It looks only at the model's first `horizon` atoms.
pub fn find_loss(
    session: &mut Session,
    evaluation: &mut BottomUp,
    searcher: &mut Searcher,
    tables: TablesPer,
    horizon: u32,
    mut is_missed: Option<&mut IsMissed>,
) -> Search {
    let (plan, tagged) = (session.plan, tables == TablesPer::Call);
    let (mut candidates, mut missed) = (Vec::with_capacity(128), FxHashMap::default());
    for (index, instance) in evaluation.instances_of(plan, searcher.stratum) {
        let (mut has_rival, mut is_in_sight) = (false, tagged || evaluation.sites()[instance.site].is_demanded);
        for premise in body(evaluation, instance) {
            has_rival |= evaluation.model.count_of_key(evaluation.model.atoms()[premise.entry as usize].key) > 1;
            is_in_sight &= premise.entry < horizon;
        }
        if has_rival && is_in_sight {
            let is_missed = is_missed.as_mut().is_some_and(|is_missed| {
                *missed.entry(instance.head).or_insert_with(|| is_missed(session, instance.head))
            });
            candidates.push(Candidate::new(Body::size(evaluation, instance, tagged), is_missed, index));
        }
    }
    candidates.sort_unstable();
    if candidates.len() > WORTH_DEDUPLICATING {
        // Helpers and repeated facts can derive one head from one set of atoms in very many ways.
        let mut seen = FxHashSet::default();
        candidates.retain(|candidate| {
            let instance = &evaluation.model.instances()[candidate.instance()];
            let read = |premise: &Premise| (premise.entry, tagged.then(|| evaluation.site_of_reader(premise.reader)));
            let mut set: SmallVec<[_; 4]> = body(evaluation, instance).map(read).collect();
            set.sort_unstable();
            set.dedup();
            seen.insert((instance.site, instance.head, set))
        });
    }
    if candidates.is_empty() {
        return Search::Clear;
    }
    let (logged, raises) = searcher.prepare(session, evaluation, horizon);
    let mut tester = Tester { session, evaluation, raises, logged };
    let mut search = Search::Clear;
    for candidate in candidates {
        if candidate.fewest_atoms() >= search.size() || !search.absorb(tester.test(candidate, tagged)) {
            break;
        }
    }
    search
}

impl Tester<'_, '_> {
    fn test(&mut self, candidate: Candidate, tagged: bool) -> Result<Option<Witness>, Stop> {
        self.session.spend(1)?;
        let instance = self.evaluation.model.instances()[candidate.instance()];
        let is_logged = match candidate.has_rivals() {
            true => self.is_aggregated_in_log(&instance, tagged)?,
            false => self.is_raised_in_log(&instance, tagged)?,
        };
        if is_logged { Ok(None) } else { self.test_by_solving(&instance, tagged) }
    }

    #[inline(never)]
    fn test_by_solving(&mut self, instance: &Instance, tagged: bool) -> Result<Option<Witness>, Stop> {
        let body = Body::new(self.evaluation, instance, tagged);
        if let Some(forwards) = body.aggregated(self.session, self.evaluation, false)? {
            let may_tie = body.facts.iter().any(|fact| self.session.plan.scheme(fact.table).is_delicate);
            let backwards = if may_tie { body.aggregated(self.session, self.evaluation, true)? } else { None };
            let backwards = backwards.filter(|other| *other != forwards);
            for aggregated in [Some(forwards), backwards].into_iter().flatten() {
                if let Some(witness) = self.try_set(instance, &body, &[], aggregated)? {
                    return Ok(Some(witness));
                }
            }
            // The instance that covers the head has an aggregated body, and its own turn.
            return Ok(None);
        }
        let raised_atoms = if planted(Fault::FirstAtomOnly) { 1 } else { body.facts.len() };
        for index in 0..raised_atoms {
            for id in Ids::from_slice(self.raises.above(self.session, &self.evaluation.model, body.ids[index])?) {
                let upper = self.evaluation.model.atoms()[id as usize].atom;
                if let Some(witness) = self.try_raise(instance, &body, index, upper)? {
                    return Ok(Some(witness));
                }
            }
        }
        let mut smallest: Option<Witness> = None;
        let plan = self.session.plan;
        for index in (0..raised_atoms).filter(|&index| plan.scheme(body.facts[index].table).limit() > 1) {
            let better = self.better_ranked(body.ids[index])?;
            self.push_out(instance, &body, index, &better, &mut Atoms::new(), &mut smallest)?;
        }
        Ok(smallest)
    }

    /// The common case needs no solving: no two atoms of the body compete, and for each raise the model has an
    /// instance that reads just the raised body and covers the head.
    fn is_raised_in_log(&mut self, instance: &Instance, tagged: bool) -> Result<bool, Stop> {
        let (evaluation, plan) = (&*self.evaluation, self.session.plan);
        let premises = evaluation.model.premises(instance);
        for premise in premises.iter().take(if planted(Fault::FirstAtomOnly) { 1 } else { premises.len() }) {
            if premise.reader == NONE {
                return Ok(false);
            }
            let lower = fact_of(evaluation, premise, tagged);
            if plan.scheme(lower.table).limit() > 1 {
                return Ok(false);
            }
            for &id in self.raises.above(self.session, &evaluation.model, premise.entry)? {
                let upper = evaluation.model.atoms()[id as usize].atom;
                if !self.logged.covers_raised(self.session, evaluation, instance, lower, upper)? {
                    return Ok(false);
                }
            }
        }
        Ok(true)
    }

    /// The same where the body is two atoms that compete, and one of them is plainly the better.
    fn is_aggregated_in_log(&mut self, instance: &Instance, tagged: bool) -> Result<bool, Stop> {
        let evaluation = &*self.evaluation;
        let [one, other] = evaluation.model.premises(instance) else { return Ok(false) };
        let [one, other] = [one, other].map(|premise| fact_of(evaluation, premise, tagged));
        if self.session.plan.scheme(one.table).extreme().is_none() {
            return Ok(false);
        }
        let (lower, upper) =
            if self.session.covers(one.table, &[one.atom], other.atom)? { (other, one) } else { (one, other) };
        self.logged.covers_raised(self.session, evaluation, instance, lower, upper.atom)
    }

    /// Puts `upper` in the place of what it covers. It wins every tie.
    fn try_raise(
        &mut self,
        instance: &Instance,
        body: &Body,
        index: usize,
        upper: Term,
    ) -> Result<Option<Witness>, Stop> {
        let table = body.facts[index].table;
        let mut held = Atoms::from_slice(&[upper]);
        let rivals: Atoms =
            body.rivals(self.evaluation, index).filter(|&rival| rival != body.facts[index].atom).collect();
        for rival in rivals {
            if !self.session.covers(table, &held, rival)? {
                held = self.session.merge(table, &held, rival)?.unwrap_or(held);
            }
        }
        let aggregated = self.replacing_rivals(body, index, &held);
        self.try_set(instance, body, &[Fact { atom: upper, ..body.facts[index] }], aggregated)
    }

    fn replacing_rivals(&self, body: &Body, index: usize, held: &[Term]) -> AtomSet {
        let others = (0..body.facts.len()).filter(|&other| !body.are_rivals(self.evaluation, index, other));
        others
            .map(|other| body.facts[other])
            .chain(held.iter().map(|&atom| Fact { atom, ..body.facts[index] }))
            .collect()
    }

    fn try_set(
        &mut self,
        instance: &Instance,
        body: &Body,
        added: &[Fact],
        aggregated: AtomSet,
    ) -> Result<Option<Witness>, Stop> {
        if step_covers(self.session, self.evaluation, self.logged, instance, &aggregated)? {
            return Ok(None);
        }
        let atoms = body.facts.iter().chain(added.iter().filter(|fact| !body.facts.contains(fact))).copied().collect();
        Ok(Some(Witness { kind: WitnessKind::Loss, instance: *instance, atoms, aggregated }))
    }

    /// The atoms of its key that rank above a model atom, the nearest first.
    fn better_ranked(&mut self, id: u32) -> Result<Vec<Term>, Stop> {
        let model = &self.evaluation.model;
        let own = model.atoms()[id as usize];
        let Shape::Ranked { rank, .. } = &self.session.plan.scheme(own.table).shape else { return Ok(Vec::new()) };
        self.session.spend(model.count_of_key(own.key) as u64)?;
        let mut better: Vec<Term> = model.of_key(own.key).map(|other| model.atoms()[other as usize].atom).collect();
        better.retain(|&other| self.session.compare_ranks(rank, other, own.atom).is_lt());
        better.sort_by(|&a, &b| self.session.compare_ranks(rank, b, a));
        Ok(better)
    }

    /// Under a cardinality limit N, tries every N atoms of distinct better ranks, which together push one out.
    fn push_out(
        &mut self,
        instance: &Instance,
        body: &Body,
        index: usize,
        better: &[Term],
        chosen: &mut Atoms,
        smallest: &mut Option<Witness>,
    ) -> Result<(), Stop> {
        let fact = body.facts[index];
        let Shape::Ranked { rank, limit, .. } = &self.session.plan.scheme(fact.table).shape else { return Ok(()) };
        self.session.spend(1)?;
        if chosen.len() == *limit {
            let added: AtomSet =
                chosen.iter().map(|&atom| Fact { atom, ..fact }).filter(|it| !body.facts.contains(it)).collect();
            if smallest.as_ref().is_none_or(|known| body.facts.len() + added.len() < known.atoms.len()) {
                let atoms: Atoms = chosen.iter().copied().chain(body.rivals(self.evaluation, index)).collect();
                let held = self.session.aggregate_key(fact.table, atoms)?;
                let aggregated = self.replacing_rivals(body, index, &held);
                *smallest = self.try_set(instance, body, &added, aggregated)?.or(smallest.take());
            }
            return Ok(());
        }
        for (place, &atom) in better.iter().enumerate().take((better.len() + chosen.len() + 1).saturating_sub(*limit)) {
            // Without rivals in the body, all witnesses have one size.
            if smallest.is_some() && !body.has_rivals {
                break;
            }
            if chosen.last().is_none_or(|&last| self.session.compare_ranks(rank, last, atom).is_ne()) {
                chosen.push(atom);
                tabfuzz_program::with_stack(|| {
                    self.push_out(instance, body, index, &better[place + 1..], chosen, smallest)
                })?;
                chosen.pop();
            }
        }
        Ok(())
    }
}
