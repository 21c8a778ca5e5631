//! An evaluator's trace, in words.

use crate::{Strategy, Timeline, TraceLine};
use rustc_hash::FxHashSet;
use tabfuzz_eval::Session;
use tabfuzz_eval::watch::{Event, Trace};
use tabfuzz_program::{Term, Writer};

/// What makes a step decisive.
#[derive(Clone, Default)]
pub struct Crux {
    /// Atoms that the answer in dispute needs.
    pub needed: FxHashSet<Term>,
    /// An atom that a higher stratum must not read, and the call that did.
    pub leaked: Option<(Term, Term)>,
}

impl Crux {
    /// Whether an event is the first to throw a needed atom away, or to leak.
    fn is_decided_by(&mut self, event: &Event) -> bool {
        match event {
            Event::Offer { head, removed, held, .. } => {
                let before = self.needed.len();
                for atom in removed.iter().chain([head].into_iter().filter(|head| !held.contains(head))) {
                    self.needed.remove(atom);
                }
                self.needed.len() < before
            }
            Event::Read { atom, reader: Some(reader) } => {
                self.leaked.take_if(|leaked| *leaked == (*atom, *reader)).is_some()
            }
            _ => false,
        }
    }
}

fn step(writer: &Writer, event: &Event, is_goal_directed: bool) -> TraceLine {
    let brief = |term: &Term| writer.brief(*term);
    let all = |atoms: &[Term]| atoms.iter().map(brief).collect::<Vec<_>>();
    let (kind, text) = match event {
        Event::Goal(goal) if is_goal_directed => ("restart", format!("goal {}, from empty tables", brief(goal))),
        Event::Goal(goal) => ("goal", format!("goal {}", brief(goal))),
        Event::Round { number, table } => ("round", format!("round {number} of the stratum of {}", brief(table))),
        Event::Generator(call) => ("generator", format!("{} gets a table and runs its clauses", brief(call))),
        Event::Consumer(call) => ("consumer", format!("{} is called again: a consumer", brief(call))),
        Event::Sealed(call) => ("sealed", format!("{} is sealed: a separate run completes it", brief(call))),
        Event::Suspend(call) => ("suspend", format!("a consumer of {} suspends", brief(call))),
        Event::Resume(call) => ("resume", format!("a consumer of {} resumes", brief(call))),
        Event::Complete(call) => ("complete", format!("{} is complete", brief(call))),
        Event::Read { atom, reader: Some(reader) } => {
            ("read", format!("a rule for {} reads {}", brief(reader), brief(atom)))
        }
        Event::Read { atom, reader: None } => ("read", format!("the caller receives {}", brief(atom))),
        Event::Offer { head, added, removed, .. } => {
            let (head, [new, old]) = (brief(head), [added, removed].map(|atoms| all(atoms).join(", ")));
            let text = match () {
                _ if added.is_empty() => format!("{head} is derived, and dropped: it does not improve the table"),
                _ if new == head && removed.is_empty() => format!("{head} is added"),
                _ if new == head => format!("{head} replaces {old}"),
                _ if removed.is_empty() => format!("{head} is joined in, giving {new}"),
                _ => format!("{head} is joined with {old}, giving {new}"),
            };
            ("answer", text)
        }
        Event::Model { atom, joined: Some([left, right]), .. } => {
            ("answer", format!("{} enters the model as the join of {} and {}", brief(atom), brief(left), brief(right)))
        }
        Event::Model { atom, .. } => ("answer", format!("{} enters the model", brief(atom))),
        Event::Settle { call, certain, undefined } => {
            let (call, [certain, undefined]) = (
                brief(call),
                [certain, undefined].map(|atoms| if atoms.is_empty() { "none".into() } else { all(atoms).join(", ") }),
            );
            ("settle", format!("the well-founded model answers {call}; true: {certain}; undefined: {undefined}"))
        }
        Event::Aggregate { table, .. } => ("aggregate", format!("the model of {} is aggregated", brief(table))),
    };
    let (table, added, removed) = match event {
        Event::Offer { table, added, removed, .. } | Event::Aggregate { table, added, removed } => {
            (Some(table), all(added), all(removed))
        }
        Event::Model { table, atom, .. } => (Some(table), vec![brief(atom)], Vec::new()),
        Event::Settle { call, certain, .. } => (Some(call), all(certain), Vec::new()),
        Event::Generator(call) if is_goal_directed => (Some(call), Vec::new(), Vec::new()),
        _ => Default::default(),
    };
    TraceLine { number: 0, kind, text, table: table.map(brief), added, removed, decisive: false }
}

/// The first `most` steps, and after them only the decisive ones.
pub fn timeline(session: &Session, evaluator: Strategy, trace: &Trace, mut crux: Crux, most: usize) -> Timeline {
    let writer = session.writer();
    let is_goal_directed = matches!(evaluator, Strategy::Batch | Strategy::Local);
    let steps = trace.events.iter().enumerate().filter_map(|(index, event)| {
        let decisive = crux.is_decided_by(event);
        (index < most || decisive).then(|| TraceLine {
            number: index + 1,
            decisive,
            ..step(&writer, event, is_goal_directed)
        })
    });
    Timeline {
        evaluator: evaluator.name().into(),
        steps: steps.collect(),
        truncated: trace.is_truncated || trace.events.len() > most,
    }
}
