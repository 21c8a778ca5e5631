//! A record's events, gathered: each predicate's definitions in turn, and what happened between them.

use crate::events::{Entry, Event, Incident, Place, Rule, events};
use indexmap::IndexMap;
use tabfuzz_engines::Answers;

#[derive(Default)]
pub(crate) struct Predicate<'a> {
    /// Its most general call.
    pub general: &'a str,
    pub table: Option<(Option<Place<'a>>, &'a str)>,
    pub dynamic: Option<&'a str>,
    /// What a call does, if it was never defined.
    pub missing: Option<&'a str>,
    /// Its clauses at first, and after each change.
    pub versions: Vec<Vec<Rule<'a>>>,
}

#[derive(Clone, Copy)]
pub(crate) enum Happening<'a> {
    /// Positions in `predicates` and in its `versions`.
    Change {
        predicate: usize,
        version: usize,
    },
    Abolish(&'a str),
    Call(&'a str),
}

#[derive(Default)]
pub(crate) enum Outcome<'a> {
    /// The run ended during the call.
    #[default]
    Unfinished,
    Answered(Answers),
    Unanswered {
        is_error: bool,
        message: &'a str,
    },
}

#[derive(Default)]
pub(crate) struct History<'a> {
    pub version: Option<u64>,
    pub operators: Vec<&'a str>,
    /// By indicator.
    pub predicates: IndexMap<&'a str, Predicate<'a>>,
    /// It ends with a call.
    pub happenings: Vec<Happening<'a>>,
    /// One for each call.
    pub outcomes: Vec<Outcome<'a>>,
    /// The positions of the calls that were answered from the table of an earlier, more general one.
    pub subsumed: Vec<usize>,
    pub inferences: u64,
    pub incidents: Vec<Incident<'a>>,
    /// A table was declared anew with other modes, which no script can say. The history ends before that.
    pub is_redeclared: bool,
}

impl<'a> History<'a> {
    pub fn new(record: &'a str) -> History<'a> {
        let mut history = History::default();
        // Definitions count only once the call that reaches them has come.
        let (mut definitions, mut answers) = (Vec::new(), Answers::default());
        for event in events(record) {
            match event {
                Event::Incident(incident) => history.incidents.push(incident),
                _ if history.is_redeclared => {}
                Event::Version(version) => history.version = Some(version),
                Event::Operator(declaration) => history.operators.push(declaration),
                Event::Abolish(step) => history.happenings.push(Happening::Abolish(step)),
                Event::Declared => history.define_all(&std::mem::take(&mut definitions)),
                Event::Call(goal) => {
                    history.define_all(&std::mem::take(&mut definitions));
                    if !history.is_redeclared {
                        history.happenings.push(Happening::Call(goal));
                        history.outcomes.push(Outcome::Unfinished);
                    }
                }
                Event::Subsumed => history.subsumed.extend(history.outcomes.len().checked_sub(1)),
                Event::Answer(answer) => answers.holding.push(answer.to_owned()),
                Event::Undefined(answer) => answers.undefined.push(answer.to_owned()),
                Event::Answered { inferences } => {
                    history.end_call(inferences, Outcome::Answered(std::mem::take(&mut answers)))
                }
                Event::Unanswered { inferences, is_error, message } => {
                    history.end_call(inferences, Outcome::Unanswered { is_error, message });
                }
                definition => definitions.push(definition),
            }
        }
        while matches!(history.happenings.last(), Some(Happening::Abolish(_) | Happening::Change { .. })) {
            history.happenings.pop();
        }
        history
    }

    /// The last resort, a call of each table, found none to call.
    pub fn has_no_table(&self) -> bool {
        self.outcomes.is_empty() && self.incidents.ends_with(&[Incident::Entered(Entry::Tables), Incident::End])
    }

    fn define_all(&mut self, definitions: &[Event<'a>]) {
        for events in definitions.chunk_by(|_, next| !matches!(next, Event::Predicate { .. })) {
            self.define(events);
        }
    }

    fn define(&mut self, events: &[Event<'a>]) {
        let [Event::Predicate { general, indicator }, ref parts @ ..] = *events else { return };
        let entry = self.predicates.entry(indicator);
        let position = entry.index();
        let predicate = entry.or_insert_with(|| Predicate { general, ..Predicate::default() });
        let (mut rules, mut table) = (Vec::new(), None);
        for &part in parts {
            match part {
                Event::Table(place, declaration) => table = Some((place, declaration)),
                Event::Dynamic(declaration) => predicate.dynamic = Some(declaration),
                Event::Rule(rule) => rules.push(rule),
                Event::Missing(body) if predicate.versions.is_empty() => return predicate.missing = Some(body),
                _ => {}
            }
        }
        if predicate.versions.is_empty() {
            predicate.table = table;
            // It had no clauses for the calls that came before it was defined.
            predicate.versions.extend(predicate.missing.take().map(|_| Vec::new()));
        }
        self.is_redeclared |= table.map(|table| table.1) != predicate.table.map(|table| table.1);
        let same_text = |a: &Rule, b: &Rule| (a.head, a.guard, a.body) == (b.head, b.guard, b.body);
        let is_same =
            |old: &Vec<Rule>| old.len() == rules.len() && old.iter().zip(&rules).all(|(a, b)| same_text(a, b));
        if !self.is_redeclared && !predicate.versions.last().is_some_and(is_same) {
            let version = predicate.versions.len();
            predicate.versions.push(rules);
            self.happenings.extend((version > 0).then_some(Happening::Change { predicate: position, version }));
        }
    }

    fn end_call(&mut self, inferences: u64, outcome: Outcome<'a>) {
        self.inferences = self.inferences.saturating_add(inferences);
        if let Some(last) = self.outcomes.last_mut() {
            *last = outcome;
        }
    }
}
