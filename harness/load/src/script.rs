//! A history as the text of a script, with one sentence on each line.
//!
//! Facts that change become updates. Steps cannot change rules, so a predicate whose rules change gets all its
//! versions, each behind a fact that says which one is in force.

use crate::events::{Place, Rule};
use crate::history::{Happening, History, Predicate};
use rustc_hash::FxHashSet;
use tabfuzz_program::{Terms, read_term};

#[derive(Default)]
pub(crate) struct Script<'a> {
    pub text: String,
    /// Where each line starts in `text`, and where it came from.
    pub lines: Vec<(usize, Option<Place<'a>>)>,
}

impl<'a> Script<'a> {
    pub fn new(history: &History<'a>) -> Script<'a> {
        let mut script = Script::default();
        for (position, predicate) in history.predicates.values().enumerate() {
            script.define(position, predicate);
        }
        for &happening in &history.happenings {
            match happening {
                Happening::Abolish(goal) | Happening::Call(goal) => script.step(goal),
                Happening::Change { predicate, version } => {
                    script.change(predicate, &history.predicates[predicate], version);
                }
            }
        }
        // They come last, since they serve only to show terms as the user writes them.
        history.operators.iter().for_each(|operator| script.line(None, &format!(":-({operator})")));
        script
    }

    fn line(&mut self, place: Option<Place<'a>>, sentence: &str) {
        self.lines.push((self.text.len(), place));
        self.text.extend([sentence, " .\n"]);
    }

    fn step(&mut self, goal: &str) {
        self.line(None, &format!("?-({goal})"));
    }

    fn define(&mut self, position: usize, predicate: &Predicate<'a>) {
        if let Some((place, table)) = predicate.table {
            self.line(place, &format!(":-(table({table}))"));
        }
        if let Some(dynamic) = predicate.dynamic {
            self.line(None, &format!(":-(dynamic({dynamic}))"));
        }
        let general = Rule { place: None, head: predicate.general, guard: None, body: "fail" };
        match &predicate.versions[..] {
            [] => self.rule(Rule { body: predicate.missing.unwrap_or(general.body), ..general }, None),
            [only] if only.is_empty() && predicate.table.is_none() && predicate.dynamic.is_none() => {
                self.rule(general, None);
            }
            [first, ..] if predicate.versions.len() == 1 || changes_only_facts(predicate) => {
                first.iter().for_each(|&rule| self.rule(rule, None));
            }
            versions => {
                let is_tracked = |declaration: &str| declaration.starts_with("as(");
                let options = if predicate.dynamic.is_some_and(is_tracked) { " as incremental" } else { "" };
                self.line(None, &format!(":- dynamic {}/1{options}", in_force(position)));
                self.line(None, &format!("{}(0)", in_force(position)));
                for (version, rules) in versions.iter().enumerate() {
                    let condition = format!("{}({version})", in_force(position));
                    rules.iter().for_each(|&rule| self.rule(rule, Some(&condition)));
                }
            }
        }
    }

    fn rule(&mut self, Rule { place, head, guard, body }: Rule<'a>, condition: Option<&str>) {
        let behind = |goal: &str| condition.map_or(goal.to_owned(), |condition| format!("','({condition},{goal})"));
        match guard {
            Some(guard) => self.line(place, &format!("=>(','({head},{}),{body})", behind(guard))),
            None => self.line(place, &format!(":-({head},{})", behind(body))),
        }
    }

    fn change(&mut self, position: usize, predicate: &Predicate<'a>, version: usize) {
        if !changes_only_facts(predicate) {
            self.step(&format!("retractall({}(_))", in_force(position)));
            return self.step(&format!("assertz({}({version}))", in_force(position)));
        }
        let (old, new) = (&predicate.versions[version - 1], &predicate.versions[version]);
        // Each old fact either comes next among the new ones, or was retracted.
        let (mut kept, mut retracted) = (0, Vec::new());
        for fact in old {
            if new.get(kept).is_some_and(|next| next.head == fact.head) { kept += 1 } else { retracted.push(fact.head) }
        }
        // retract/1 takes the first fact that unifies, which for a repeated or open one may be another.
        let is_plain = || are_distinct_and_ground(old);
        if retracted.is_empty() || (retracted.len() <= kept && is_plain()) {
            retracted.iter().for_each(|fact| self.step(&format!("retract({fact})")));
        } else {
            self.step(&format!("retractall({})", predicate.general));
            kept = 0;
        }
        new[kept..].iter().for_each(|fact| self.step(&format!("assertz({})", fact.head)));
    }
}

fn in_force(position: usize) -> String {
    format!("'version_in_force:{position}'")
}

fn changes_only_facts(predicate: &Predicate) -> bool {
    predicate.dynamic.is_some()
        && predicate.versions.iter().flatten().all(|rule| rule.guard.is_none() && rule.body == "true")
}

fn are_distinct_and_ground(facts: &[Rule]) -> bool {
    let (mut terms, mut seen) = (Terms::default(), FxHashSet::default());
    facts
        .iter()
        .all(|fact| read_term(&mut terms, &[], fact.head).is_ok_and(|fact| fact.is_ground() && seen.insert(fact)))
}
