//! Runs the evaluators again with a trace, for the derivation of the answer in dispute and each one's steps.

use super::Analysis;
use super::classify::Ground;
use super::runs::scheduling;
use super::timeline::{Crux, timeline};
use crate::{Derivation, Timeline};
use rustc_hash::FxHashMap;
use tabfuzz_eval::bottom_up::{BottomUp, Instance};
use tabfuzz_eval::watch::{EarlyRead, Event, Trace};
use tabfuzz_eval::{NONE, Session, slg};
use tabfuzz_program::Term;

const MOST_STEPS: usize = 200;
/// How many atoms of a derivation are shown, and how many are searched for the decisive step.
const MOST_ATOMS: usize = 60;
const MOST_FOLLOWED: usize = 10_000;

pub(super) fn traced<T>(session: &mut Session, work: impl FnOnce(&mut Session) -> T) -> (T, Trace) {
    session.watch.trace = Some(Trace::default());
    let result = work(session);
    (result, session.watch.trace.take().unwrap_or_default())
}

/// What the reader of a leaked atom made of it. The wrong answer itself may lie some strata higher.
fn spoiled_head(trace: &Trace, read: &EarlyRead, wrong: Option<Term>) -> Option<Term> {
    let is_read = |event: &Event, wanted| matches!(event, Event::Read { atom, reader } if (*atom, *reader) == (wanted, Some(read.reader)));
    let after = trace.events.iter().skip_while(|event| !is_read(event, read.atom));
    let mut heads = after.take_while(|event| !is_read(event, read.replacement)).filter_map(|event| match event {
        Event::Offer { table, head, .. } if *table == read.reader => Some(*head),
        _ => None,
    });
    heads.clone().find(|&head| Some(head) == wrong).or_else(|| heads.next())
}

impl Analysis<'_> {
    pub(super) fn explain(&mut self, ground: &Ground) -> (Vec<Derivation>, Vec<Timeline>) {
        // Each run gets about what it took before, so that one which stopped does not go much further.
        let steps = |taken: u64| taken.saturating_add(taken / 4 + 100);
        let (model_steps, greedy_steps) =
            (steps(self.runs.post_processing.run.steps), steps(self.runs.greedy.run.steps));
        let (mut model, mut greedy) = (BottomUp::post_processing(&self.session), BottomUp::greedy(&self.session));
        let (_, model_trace) =
            traced(&mut self.session, |session| model.evaluate(session, model_steps.saturating_mul(2)));
        let (_, greedy_trace) = traced(&mut self.session, |session| greedy.evaluate(session, greedy_steps));
        let directed_steps = steps(self.runs.directed.steps).saturating_mul(2);
        let (_, directed_trace) =
            traced(&mut self.session, |session| slg::evaluate(session, scheduling(session.plan), directed_steps));

        let mut crux = Crux::default();
        let derivation = match ground {
            Ground::Leak(read, dispute) => {
                crux.leaked = Some((read.atom, read.reader));
                let rule = read.origin.and_then(|origin| self.rule_text(origin.rule));
                let leaked = Derivation {
                    atom: self.brief(read.atom),
                    rule: self.first_rule(&model, read.atom),
                    premises: Vec::new(),
                    replaced_by: Some(self.brief(read.replacement)),
                };
                let spoiled = spoiled_head(&directed_trace, read, dispute.extra);
                let root = |atom| Derivation { atom: self.brief(atom), rule, premises: vec![1], replaced_by: None };
                spoiled.map(root).into_iter().chain([leaked]).collect()
            }
            _ => self.derive_subject(ground, &model, &mut crux),
        };
        let disagrees = |name: &str| {
            self.disputes.iter().any(|dispute| self.party_name(dispute.party) == name) || self.disputes.is_empty()
        };
        let traces =
            [("post-processing", model_trace), ("greedy", greedy_trace), (self.directed_name(), directed_trace)];
        let timelines = traces.iter().map(|(name, trace)| {
            timeline(
                &self.session,
                name,
                trace,
                if disagrees(name) { crux.clone() } else { Crux::default() },
                MOST_STEPS,
            )
        });
        (derivation, timelines.collect())
    }

    fn rule_text(&self, rule: u32) -> Option<String> {
        Some(self.session.writer().clause(self.session.plan.program.clauses.get(rule as usize)?))
    }

    fn first_rule(&self, model: &BottomUp, atom: Term) -> Option<String> {
        let instance = model.model.atoms()[model.model.id_of(atom)? as usize].origin.ok()?;
        self.rule_text(model.model.instances()[instance as usize].rule)
    }

    /// The derivation of the missing answer, or else of the head in the witness, or else of a tied answer.
    fn derive_subject(&self, ground: &Ground, model: &BottomUp, crux: &mut Crux) -> Vec<Derivation> {
        let witness = ground.witness().map(|(_, witness)| witness);
        let tied =
            if let Ground::FinalTie(tie) | Ground::TieBelow(Some(tie)) = ground { Some(tie.other) } else { None };
        let missing = ground.dispute().and_then(|dispute| dispute.missing);
        let subjects = [missing, witness.map(|witness| witness.instance.head), tied];
        let Some(subject) = subjects.into_iter().flatten().find(|&atom| model.model.id_of(atom).is_some()) else {
            return Vec::new();
        };
        crux.needed.extend(tied.filter(|&tied| tied == subject));
        // For a witness's head, its own instance says more than the first one found.
        let is_witnessed = |instance: &&Instance| {
            witness.is_some_and(|witness| {
                let own = model.model.premises(instance).iter().filter(|premise| premise.reader != NONE);
                let is_in_witness =
                    |atom| witness.atoms.iter().chain(&witness.aggregated).any(|fact| fact.atom == atom);
                (instance.head, instance.rule) == (subject, witness.instance.rule)
                    && subject == witness.instance.head
                    && { own }.all(|it| is_in_witness(it.atom))
            })
        };
        let mut root = model.model.instances().iter().find(is_witnessed).copied();
        // Of two tied values the model keeps one, and the witness may well throw that one away.
        let is_discarded = |atom: Term| {
            model.model.id_of(atom).is_some_and(|id| !model.best_of_key(id).contains(&atom))
                || witness.is_some_and(|witness| {
                    witness.atoms.iter().any(|fact| fact.atom == atom)
                        && witness.aggregated.iter().all(|fact| fact.atom != atom)
                })
        };
        let (mut atoms, mut places, mut derivation) = (vec![subject], FxHashMap::default(), Vec::new());
        for next in 0..MOST_FOLLOWED {
            let Some(&atom) = atoms.get(next) else { break };
            let id = model.model.id_of(atom);
            let origin = id.map(|id| {
                model.model.atoms()[id as usize].origin.map(|instance| model.model.instances()[instance as usize])
            });
            let (rule, premises): (_, Vec<(Term, bool)>) = match root.take().map(Ok).or(origin) {
                Some(Ok(instance)) => (
                    self.rule_text(instance.rule),
                    model.model.premises(&instance).iter().map(|it| (it.atom, it.reader != NONE)).collect(),
                ),
                Some(Err(pair)) => {
                    (None, pair.iter().map(|&id| (model.model.atoms()[id as usize].atom, false)).collect())
                }
                None => (None, Vec::new()),
            };
            let read: Vec<Term> = premises.iter().filter(|(_, is_read)| *is_read).map(|&(atom, _)| atom).collect();
            crux.needed.extend(read.iter().copied().filter(|&atom| is_discarded(atom)));
            crux.instances.push((atom, read));
            // First derivations form no cycle. The root may be derived otherwise, so nothing points back at it.
            let place = |(atom, _)| {
                *places.entry(atom).or_insert_with(|| {
                    atoms.push(atom);
                    atoms.len() - 1
                })
            };
            let premises = premises.into_iter().map(place).filter(|&place| place < MOST_ATOMS).collect();
            if next < MOST_ATOMS {
                let replaced_by = id.filter(|_| is_discarded(atom)).map(|id| self.replacement(witness, model, id));
                derivation.push(Derivation { atom: self.brief(atom), rule, premises, replaced_by });
            }
        }
        derivation
    }

    /// The atom that takes a discarded one's place in the witness, or else in the end.
    fn replacement(&self, witness: Option<&tabfuzz_condition::Witness>, model: &BottomUp, id: u32) -> String {
        let atom = model.model.atoms()[id as usize].atom;
        let raised = witness
            .filter(|witness| witness.atoms.iter().any(|fact| fact.atom == atom))
            .into_iter()
            .flat_map(|witness| &witness.aggregated);
        let rival =
            raised.map(|fact| fact.atom).find(|&other| other != atom && self.session.compare_keys(other, atom).is_eq());
        self.brief(rival.or(model.best_of_key(id).first().copied()).unwrap_or(atom))
    }
}
