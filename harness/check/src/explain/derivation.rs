//! The derivation of the answer in dispute, and each evaluator's steps on the goal at fault.

use super::story::Story;
use super::timeline::{Crux, timeline};
use super::words::{brief, directed};
use crate::classify::{Choice, Facts, Ground, Party};
use crate::evidence::history::{History, traced};
use crate::evidence::{Inquiry, Lab};
use crate::{Derivation, Strategy, Timeline};
use indexmap::IndexSet;
use tabfuzz_eval::NONE;
use tabfuzz_eval::bottom_up::{BottomUp, Instance, Model};
use tabfuzz_eval::watch::{EarlyRead, Event, Trace};
use tabfuzz_program::Term;

const MOST_STEPS: usize = 200;
/// How many atoms of a derivation are shown.
const MOST_ATOMS: usize = 60;

/// `shown` are the goals whose steps are wanted.
pub fn explain(goal: &Inquiry, ground: Ground, story: &Story, shown: &[usize]) -> (Vec<Derivation>, Vec<Timeline>) {
    let (model, model_trace) = {
        let Lab { session, budget, .. } = &mut *goal.lab();
        let (mut evaluation, steps) =
            (BottomUp::post_processing(session), budget.traced_run(goal.runs().post_processing.run.steps));
        let (_, trace) = traced(session, |session| evaluation.evaluate(session, shown, steps));
        (evaluation.model, trace)
    };
    let history = |party| Some((party, History::of(&mut goal.lab(), &goal.runs(), party, shown)?));
    let histories: Vec<_> = [Party::Greedy, Party::Directed].into_iter().filter_map(history).collect();

    let tied =
        if let Ground::FinalTie(tie) | Ground::Chosen(Choice::Tie(tie)) = ground { Some(tie.other) } else { None };
    // Where nobody disagrees, the atom of interest is marked in each run that does throw it away.
    let of_interest = tied.or(story.misstep.as_ref().map(|it| it.discarded).filter(|_| ground.dispute().is_none()));
    let crux = |party| match ground {
        Ground::Leak(read, _) if party == Party::Directed => {
            Crux { leaked: Some((read.atom, read.reader)), ..Crux::default() }
        }
        _ => Crux {
            needed: story.rupture_of(party).map(|it| it.needed).or(of_interest).into_iter().collect(),
            leaked: None,
        },
    };
    let tree = Tree { goal, model: &model };
    let derivation = match (ground, story.ruptures.first()) {
        (Ground::Leak(read, dispute), _) => {
            tree.of_leak(read, histories.last().and_then(|(_, it)| spoiled_head(&it.trace, &read, dispute.extra)))
        }
        (_, Some((_, rupture))) => {
            let thrown = Some((rupture.needed, rupture.replacement));
            let of_missing = ground.dispute().and_then(|it| it.missing).map(|missing| tree.of(missing, None, thrown));
            let shows_rupture = |nodes: &Vec<Derivation>| nodes.iter().any(|node| node.replaced_by.is_some());
            of_missing.filter(shows_rupture).unwrap_or_else(|| tree.of(rupture.lost, None, thrown))
        }
        (_, None) => {
            let missing = goal.disputes().first().and_then(|it| it.missing).filter(|_| ground.dispute().is_some());
            let subjects = [missing, story.instance.map(|instance| instance.head), tied];
            subjects.into_iter().flatten().find(|&atom| model.id_of(atom).is_some()).map_or(Vec::new(), |subject| {
                let replacement =
                    |atom| histories.iter().filter_map(|(_, it)| it.replacement(atom)).find(|&it| it != subject);
                let thrown = of_interest.and_then(|atom| Some((atom, replacement(atom)?)));
                tree.of(subject, story.instance.zip(of_interest).and_then(|(it, read)| tree.like(it, read)), thrown)
            })
        }
    };
    let session = &goal.lab().session;
    let mut timelines = vec![timeline(session, Strategy::PostProcessing, &model_trace, Crux::default(), MOST_STEPS)];
    for (party, history) in &histories {
        let strategy = if *party == Party::Greedy { Strategy::Greedy } else { directed(goal.plan) };
        timelines.push(timeline(session, strategy, &history.trace, crux(*party), MOST_STEPS));
    }
    (derivation, timelines)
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

/// Reads derivations off a model that was built with a trace, and so knows its premises in lower strata too.
struct Tree<'i, 'a, 'p> {
    goal: &'i Inquiry<'a, 'p>,
    model: &'i Model,
}

impl Tree<'_, '_, '_> {
    fn rule_text(&self, rule: u32) -> Option<String> {
        Some(self.goal.lab().session.writer().clause(self.goal.plan.program.clauses.get(rule as usize)?))
    }

    /// What first derived an atom: a rule instance, or the join of two atoms.
    fn first_source(&self, atom: Term) -> Option<Result<Instance, [Term; 2]>> {
        let (atoms, instances) = (self.model.atoms(), self.model.instances());
        let origin = atoms[self.model.id_of(atom)? as usize].origin;
        Some(origin.map(|instance| instances[instance as usize]).map_err(|pair| pair.map(|id| atoms[id as usize].atom)))
    }

    /// This model's copy of a witness's instance, which says more than the first one found for its head.
    fn like(&self, witnessed: Instance, read: Term) -> Option<Instance> {
        let reads =
            |instance: &Instance| self.model.premises(instance).iter().any(|it| it.reader != NONE && it.atom == read);
        self.model
            .instances()
            .iter()
            .copied()
            .find(|it| (it.head, it.rule) == (witnessed.head, witnessed.rule) && reads(it))
    }

    fn of_leak(&self, read: EarlyRead, spoiled: Option<Term>) -> Vec<Derivation> {
        let leaked = Derivation {
            atom: brief(self.goal, read.atom),
            rule: self.first_source(read.atom).and_then(|source| self.rule_text(source.ok()?.rule)),
            premises: Vec::new(),
            replaced_by: Some(brief(self.goal, read.replacement)),
        };
        let rule = read.origin.and_then(|origin| self.rule_text(origin.rule));
        let root = |atom| Derivation { atom: brief(self.goal, atom), rule, premises: vec![1], replaced_by: None };
        spoiled.map(root).into_iter().chain([leaked]).collect()
    }

    /// `thrown` is an atom that a run threw away, and what for.
    fn of(&self, subject: Term, mut root: Option<Instance>, thrown: Option<(Term, Term)>) -> Vec<Derivation> {
        root = root.filter(|instance| instance.head == subject);
        // First derivations form no cycle. The root may be derived otherwise, so nothing points back at it.
        let (mut below, mut nodes) = (IndexSet::new(), Vec::new());
        let mut next = self.model.id_of(subject).map(|_| subject);
        while let Some(atom) = next.filter(|_| nodes.len() < MOST_ATOMS) {
            let (rule, premises): (_, Vec<Term>) = match root.take().map(Ok).or_else(|| self.first_source(atom)) {
                Some(Ok(instance)) => {
                    (self.rule_text(instance.rule), self.model.premises(&instance).iter().map(|it| it.atom).collect())
                }
                Some(Err(pair)) => (None, pair.into()),
                None => (None, Vec::new()),
            };
            nodes.push(Derivation {
                atom: brief(self.goal, atom),
                rule,
                premises: premises
                    .into_iter()
                    .map(|it| 1 + below.insert_full(it).0)
                    .filter(|&at| at < MOST_ATOMS)
                    .collect(),
                replaced_by: thrown.filter(|&(thrown, _)| thrown == atom).map(|(_, by)| brief(self.goal, by)),
            });
            next = below.get_index(nodes.len() - 1).copied();
        }
        nodes
    }
}
