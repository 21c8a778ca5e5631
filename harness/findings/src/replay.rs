//! Runs a finding again, and says in words what is no longer as it records.

use crate::{Error, Finding, Mark, Showing};
use std::collections::BTreeSet;
use tabfuzz_check::{Class, Examiner, Outcome, Status};
use tabfuzz_engines::EngineSource;
use tabfuzz_program::{Program, Writer, read_term};

#[derive(Clone, Debug)]
pub enum Replayed {
    /// As recorded.
    Same,
    /// Marked `fixed`, and it does not happen any more.
    Fixed,
    /// Why it could not be run.
    Skipped(String),
    Changed {
        /// One sentence for each difference.
        changes: Vec<String>,
        /// The finding as it would be recorded now.
        now: Box<Finding>,
    },
}

pub struct Replayer {
    engines: Vec<EngineSource>,
    /// One for each build, with the examiners that have been started on it.
    line_ups: Vec<(Vec<EngineSource>, Vec<Examiner>)>,
}

impl Replayer {
    /// Each finding is run on just those of `engines` that it names.
    pub fn new(engines: Vec<EngineSource>) -> Replayer {
        let line_ups = EngineSource::line_ups(&engines).into_iter().map(|it| (it, Vec::new())).collect();
        Replayer { engines, line_ups }
    }

    /// The later line-ups differ from these only in engines that the finding does not name.
    fn builds_for(&self, finding: &Finding) -> usize {
        named(&self.engines, finding).map_or(1, |engines| EngineSource::line_ups(&engines).len())
    }

    /// Of several builds, one is enough to bear the finding out. `name` is for the positions in errors.
    pub fn replay(&mut self, name: &str, finding: &Finding) -> Result<Replayed, Error> {
        let mut replayed = self.replay_on(0, name, finding)?;
        for build in 1..self.builds_for(finding) {
            if matches!(replayed, Replayed::Same | Replayed::Fixed) {
                break;
            }
            replayed = match (replayed, self.replay_on(build, name, finding)?) {
                (changed @ Replayed::Changed { .. }, Replayed::Changed { .. } | Replayed::Skipped(_)) => changed,
                (_, next) => next,
            };
        }
        Ok(replayed)
    }

    /// How often each build shows an `engine-bug`. Nothing, unless there are several.
    pub fn survey(&mut self, name: &str, finding: &Finding) -> Result<Vec<Showing>, Error> {
        let (mut showings, builds) = (Vec::new(), self.builds_for(finding));
        if builds > 1 && finding.class == Class::EngineBug {
            let program = finding.read_program(name)?;
            for (given, examiners) in &mut self.line_ups[..builds] {
                let Ok(engines) = named(given, finding) else { break };
                let examiner = Examiner::among(examiners, finding.options(), &engines)?;
                showings.push(Showing::measure(examiner, &program, Showing::patience(&finding.shown))?);
            }
        }
        Ok(showings)
    }

    fn replay_on(&mut self, build: usize, name: &str, finding: &Finding) -> Result<Replayed, Error> {
        let (given, examiners) = &mut self.line_ups[build];
        let engines = match named(given, finding) {
            Ok(engines) => engines,
            Err(wanted) => return Ok(Replayed::Skipped(format!("it needs the engine {wanted}"))),
        };
        let mut program = finding.read_program(name)?;
        let examiner = Examiner::among(examiners, finding.options(), &engines)?;
        let report = match finding.class {
            Class::EngineBug => examiner.insisting(Showing::patience(&finding.shown), |it| it.report(&program))?,
            _ => examiner.report(&program)?,
        };
        let mut now = Box::new(finding.clone());
        now.set_report(&program, report);

        let mut changes = Vec::new();
        if finding.status == Mark::Fixed {
            if now.class != finding.class && !now.class.is_fault() {
                return Ok(Replayed::Fixed);
            }
            changes.push(format!("it is marked fixed, but it is {}", now.class));
            now.status = Mark::New;
            return Ok(Replayed::Changed { changes, now });
        }
        if !now.class.is_fault() && Showing::rules_out(&finding.shown, examiner) {
            return Ok(Replayed::Skipped(
                "it needs another build, since this one is known not to have the fault".into(),
            ));
        }
        if now.class != finding.class {
            changes.push(format!("the class was {} and is now {}", finding.class, now.class));
        }
        if now.signature().disagree != finding.signature().disagree {
            let (before, after) = (names(&finding.disagree), names(&now.disagree));
            let verb = if now.disagree.len() > 1 { "do" } else { "does" };
            changes.push(format!("{before} disagreed, and now {after} {verb}"));
        }
        for (evaluator, recorded) in &finding.results {
            let Some(change) = answer_change(&mut program, recorded, now.results.get(evaluator)) else { continue };
            // An engine may break ties and order its work as it likes, so only a sound program fixes its answers.
            let is_engine = engines.iter().any(|engine| engine.name() == evaluator);
            // And a fault that comes and goes may not give the same wrong ones.
            let varies =
                now.class == finding.class && finding.shown.iter().any(|it| it.times > 0 && it.times < it.runs);
            if !is_engine || !varies && self.is_sound(finding, &program)? {
                changes.push(format!("{evaluator} {change}"));
            }
        }
        Ok(if changes.is_empty() { Replayed::Same } else { Replayed::Changed { changes, now } })
    }

    fn is_sound(&mut self, finding: &Finding, program: &Program) -> Result<bool, Error> {
        Ok(Examiner::among(&mut self.line_ups[0].1, finding.options(), &[])?.judge(program)?.class == Class::Sound)
    }
}

/// Those of the engines that the finding names, or the name of one that is not among them.
fn named<'f>(engines: &[EngineSource], finding: &'f Finding) -> Result<Vec<EngineSource>, &'f str> {
    let given = |wanted| engines.iter().find(|engine| engine.name() == wanted).cloned().ok_or(wanted);
    finding.engine_names().into_iter().map(given).collect()
}

/// How completed answers have changed, to follow the evaluator's name.
fn answer_change(program: &mut Program, recorded: &Outcome, now: Option<&Outcome>) -> Option<String> {
    let before = recorded.answers.as_ref().filter(|_| recorded.status == Status::Complete)?;
    let Some(now) = now else { return Some("completed, and now has no result".into()) };
    let Some(after) = now.answers.as_ref().filter(|_| now.status == Status::Complete) else {
        return Some(format!("completed, and now does not: {}", now.reason.as_deref().unwrap_or("no reason is given")));
    };
    let after: BTreeSet<&String> = after.iter().collect();
    let before: Vec<String> = before
        .iter()
        .map(|answer| if after.contains(answer) { answer.clone() } else { respelled(program, answer) })
        .collect();
    let before: BTreeSet<&String> = before.iter().collect();
    let (lost, gained) = (some(before.difference(&after)), some(after.difference(&before)));
    match (lost, gained) {
        (Some(lost), Some(gained)) => Some(format!("answered {lost}, and now answers {gained}")),
        (Some(lost), None) => Some(format!("no longer answers {lost}")),
        (None, Some(gained)) => Some(format!("now also answers {gained}")),
        (None, None) => None,
    }
}

/// An answer that a person typed, as tabfuzz would write it.
fn respelled(program: &mut Program, answer: &str) -> String {
    match read_term(&mut program.terms, &program.operators, answer) {
        Ok(term) => Writer::new(&program.terms, &program.operators).term(term),
        Err(_) => answer.to_owned(),
    }
}

/// The first few answers, if there are any.
fn some<'a>(mut answers: impl Iterator<Item = &'a &'a String>) -> Option<String> {
    const SHOWN: usize = 5;
    let shown: Vec<&str> = answers.by_ref().take(SHOWN).map(|answer| answer.as_str()).collect();
    match answers.count() {
        0 => (!shown.is_empty()).then(|| shown.join(", ")),
        more => Some(format!("{} and {more} more", shown.join(", "))),
    }
}

fn names(evaluators: &[String]) -> String {
    if evaluators.is_empty() { "nothing".into() } else { evaluators.join(" and ") }
}
