//! An evaluator's trace, in words.

use crate::{Step, Timeline};
use tabfuzz_eval::Session;
use tabfuzz_eval::watch::{Event, Trace};
use tabfuzz_program::{Term, Writer};

/// What makes a step decisive.
#[derive(Clone, Default)]
pub(super) struct Crux {
    /// Atoms that the answer in dispute needs.
    pub needed: Vec<Term>,
    /// An atom that a higher stratum must not read, and the call that did.
    pub leaked: Option<(Term, Term)>,
}

impl Crux {
    /// Whether an event is the first to throw a needed atom away, or to leak. `held` has the needed atoms in tables.
    fn is_decided_by(&mut self, event: &Event, held: &mut Vec<Term>) -> bool {
        match event {
            Event::Offer { head, added, removed, .. } => {
                held.extend(added.iter().filter(|atom| self.needed.contains(atom)));
                let before = self.needed.len();
                self.needed.retain(|atom| !removed.contains(atom) && (atom != head || held.contains(atom)));
                self.needed.len() < before
            }
            Event::Read { atom, reader: Some(reader) } => {
                self.leaked.take_if(|leaked| *leaked == (*atom, *reader)).is_some()
            }
            _ => false,
        }
    }
}

fn step(writer: &Writer, event: &Event) -> Step {
    let brief = |term: &Term| writer.brief(*term);
    let all = |atoms: &[Term]| atoms.iter().map(brief).collect::<Vec<_>>();
    let change =
        |text, table, added, removed| Step { text, table: Some(brief(table)), added, removed, decisive: false };
    let text = match event {
        Event::Goal(goal) => format!("goal {}", brief(goal)),
        Event::Round { number, table } => format!("round {number} of the stratum of {}", brief(table)),
        Event::Generator(call) => format!("{} gets a table and runs its clauses", brief(call)),
        Event::Consumer(call) => format!("{} is called again: a consumer", brief(call)),
        Event::Sealed(call) => format!("{} is sealed: a separate run completes it", brief(call)),
        Event::Suspend(call) => format!("a consumer of {} suspends", brief(call)),
        Event::Resume(call) => format!("a consumer of {} resumes", brief(call)),
        Event::Complete(call) => format!("{} is complete", brief(call)),
        Event::Read { atom, reader: Some(reader) } => format!("a rule for {} reads {}", brief(reader), brief(atom)),
        Event::Read { atom, reader: None } => format!("the caller receives {}", brief(atom)),
        Event::Offer { table, head, added, removed } => {
            let text = match (&added[..], &removed[..]) {
                ([], _) => format!("{} is derived and changes nothing", brief(head)),
                ([only], []) if only == head => format!("{} is added", brief(head)),
                ([only], _) if only == head => format!("{} replaces {}", brief(head), all(removed).join(", ")),
                _ => format!("{} is joined in, giving {}", brief(head), all(added).join(", ")),
            };
            return change(text, table, all(added), all(removed));
        }
        Event::Model { table, atom, joined } => {
            let text = match joined {
                Some([left, right]) => {
                    format!("{} enters the model as the join of {} and {}", brief(atom), brief(left), brief(right))
                }
                None => format!("{} enters the model", brief(atom)),
            };
            return change(text, table, vec![brief(atom)], Vec::new());
        }
        Event::Aggregate { table, added, removed } => {
            return change(format!("the model of {} is aggregated", brief(table)), table, all(added), all(removed));
        }
    };
    Step { text, table: None, added: Vec::new(), removed: Vec::new(), decisive: false }
}

/// The first `most` steps, and after them only the decisive ones.
pub(super) fn timeline(session: &Session, evaluator: &str, trace: &Trace, mut crux: Crux, most: usize) -> Timeline {
    let (writer, mut held) = (session.writer(), Vec::new());
    let steps = trace.events.iter().enumerate().filter_map(|(index, event)| {
        let decisive = crux.is_decided_by(event, &mut held);
        (index < most || decisive).then(|| Step { decisive, ..step(&writer, event) })
    });
    Timeline {
        evaluator: evaluator.into(),
        steps: steps.collect(),
        truncated: trace.is_truncated || trace.events.len() > most,
    }
}
