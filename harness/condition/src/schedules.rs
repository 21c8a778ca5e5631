//! Fires one rule instance at a time against the current table, in every order.

use crate::witness::body;
use rustc_hash::FxHashSet;
use smallvec::SmallVec;
use tabfuzz_eval::bottom_up::{BottomUp, Instance, Model};
use tabfuzz_eval::modes::Atoms;
use tabfuzz_eval::plan::StratumId;
use tabfuzz_eval::{Session, Stop};
use tabfuzz_program::Term;

#[derive(Clone, Debug)]
pub enum FiringOrders {
    Safe,
    /// Firing these in order ends at a table that does not cover `lost`.
    Fragile {
        order: Vec<Instance>,
        lost: Term,
    },
    Unknown,
}

/// A table, as a set of model atoms.
#[derive(Clone, PartialEq, Eq, Hash)]
struct State(SmallVec<[u64; 2]>);

impl State {
    fn has(&self, id: u32) -> bool {
        self.0[id as usize / 64] >> (id % 64) & 1 == 1
    }

    fn toggle(&mut self, id: u32) {
        self.0[id as usize / 64] ^= 1 << (id % 64);
    }

    /// What it holds for the key of a model atom.
    fn held(&self, model: &Model, id: u32) -> Atoms {
        let ids = model.of_key(model.atoms()[id as usize].key).filter(|&id| self.has(id));
        ids.map(|id| model.atoms()[id as usize].atom).collect()
    }
}

struct Rule {
    instance: Instance,
    head: u32,
    body: SmallVec<[u32; 2]>,
    /// It stays enabled, and firing it disables nothing, so one place in the order stands for all.
    is_harmless: bool,
}

/// The stratum's model must be complete.
pub fn explore_schedules(session: &mut Session, evaluation: &BottomUp, stratum: StratumId) -> FiringOrders {
    explore(session, evaluation, stratum).unwrap_or(FiringOrders::Unknown)
}

fn rules(session: &mut Session, evaluation: &BottomUp, stratum: StratumId) -> Result<Vec<Rule>, Stop> {
    let (model, mut seen, mut rules) = (&evaluation.model, FxHashSet::default(), Vec::new());
    for &instance in model.instances() {
        let site = evaluation.sites()[instance.site];
        if let (Some(head), true) =
            (model.id_of(instance.head), site.is_demanded && session.plan.stratum_of(site.table) == stratum)
        {
            let body: SmallVec<[u32; 2]> = body(evaluation, &instance).map(|premise| premise.entry).collect();
            if seen.insert((head, body.clone())) {
                rules.push(Rule { instance, head, body, is_harmless: false });
            }
        }
    }
    let key = |id: u32| model.atoms()[id as usize].key;
    let is_final = |id: u32| {
        let is_alone = model.count_of_key(key(id)) == 1;
        is_alone
            || !session.plan.scheme(model.atoms()[id as usize].table).is_delicate
                && evaluation.best_of_key(id).contains(&model.atoms()[id as usize].atom)
    };
    let read: FxHashSet<u32> = rules.iter().flat_map(|rule| &rule.body).map(|&id| key(id)).collect();
    for rule in &mut rules {
        let replaces_nothing_read = model.count_of_key(key(rule.head)) == 1 || !read.contains(&key(rule.head));
        rule.is_harmless = replaces_nothing_read && rule.body.iter().all(|&id| is_final(id));
    }
    rules.sort_by_key(|rule| !rule.is_harmless);
    session.spend(rules.len() as u64)?;
    Ok(rules)
}

/// The final answers that a goal or a higher stratum reads, each with a model atom of its key.
fn wanted(session: &mut Session, evaluation: &BottomUp, stratum: StratumId) -> Vec<(u32, Term)> {
    let mut wanted = Vec::new();
    for (own, id) in evaluation.model.atoms().iter().zip(0..) {
        if session.plan.stratum_of(own.table) == stratum && evaluation.best_of_key(id).contains(&own.atom) {
            let sites: Vec<_> =
                evaluation.sites_near(session, own.table, own.atom).map(|site| evaluation.sites()[site]).collect();
            if sites.iter().any(|site| site.is_read_from_above && session.terms().subsumes(site.variant, own.atom)) {
                wanted.push((id, own.atom));
            }
        }
    }
    wanted
}

fn explore(session: &mut Session, evaluation: &BottomUp, stratum: StratumId) -> Result<FiringOrders, Stop> {
    let model = &evaluation.model;
    let (rules, wanted) = (rules(session, evaluation, stratum)?, wanted(session, evaluation, stratum));
    let empty = State(SmallVec::from_elem(0, model.atoms().len().div_ceil(64)));
    let mut seen = FxHashSet::from_iter([empty.clone()]);
    // Each step that led to a state: the step before it, and the rule fired.
    let mut steps: Vec<(Option<usize>, usize)> = Vec::new();
    let mut pending = vec![(empty, None)];
    while let Some((state, step)) = pending.pop() {
        session.spend(1 + rules.len() as u64 / 8)?;
        let mut can_improve = false;
        for (index, rule) in rules.iter().enumerate() {
            if state.has(rule.head) || !rule.body.iter().all(|&id| state.has(id)) {
                continue;
            }
            let (head, held) = (model.atoms()[rule.head as usize], state.held(model, rule.head));
            let Some(merged) = session.merge(head.table, &held, head.atom)? else { continue };
            let improves = !session.covers(head.table, &held, head.atom)?;
            can_improve |= improves;
            let mut next = state.clone();
            for &atom in held.iter().chain(&merged) {
                let Some(id) = model.id_of(atom) else { return Ok(FiringOrders::Unknown) };
                next.toggle(id);
            }
            session.spend(1 + next.0.len() as u64 / 2)?;
            if seen.insert(next.clone()) {
                pending.push((next, Some(steps.len())));
                steps.push((step, index));
            }
            if rule.is_harmless && improves {
                break;
            }
        }
        for &(id, answer) in wanted.iter().filter(|_| !can_improve) {
            if !session.covers(model.atoms()[id as usize].table, &state.held(model, id), answer)? {
                let mut order: Vec<_> = std::iter::successors(step, |&step| steps[step].0)
                    .map(|step| rules[steps[step].1].instance)
                    .collect();
                order.reverse();
                return Ok(FiringOrders::Fragile { order, lost: answer });
            }
        }
    }
    Ok(FiringOrders::Safe)
}
