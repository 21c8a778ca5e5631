//! An `engine-bug` as its engine's maintainer wants to hear of it: the facts, and a report that is ready to send.

use crate::script_view::{deciding_goal, given_answers, right_answers};
use crate::{BudgetLimit, BugReport, Error, Finding, safe};
use serde::Serialize;
use tabfuzz_check::{Class, Outcome, Report, Status};

/// How many answers the text lists. The stand-alone file prints them all.
const MOST_ANSWERS: usize = 40;

#[derive(Serialize)]
pub struct Ticket {
    pub engine: String,
    pub versions: Vec<String>,
    /// The goal at fault, with its place in a script.
    pub goal: Option<String>,
    pub expected: Option<Vec<String>>,
    /// The engine's answers, or else its `failure`.
    pub got: Option<Vec<String>>,
    pub failure: Option<String>,
    /// Further facts, each with its label.
    pub details: Vec<(&'static str, String)>,
    /// The command that runs the `standalone` file; or else the `obstacle` to writing one.
    pub command: Option<String>,
    pub standalone: Option<String>,
    pub obstacle: Option<String>,
    /// All of it, ready to send.
    pub markdown: String,
}

impl Ticket {
    /// `report` is what the finding records, explained. `name` is for the positions in errors.
    pub fn new(name: &str, finding: &Finding, report: &Report, limit: BudgetLimit) -> Option<Ticket> {
        let engines = finding.engine_names();
        let at_fault = finding.disagree.iter().map(String::as_str).find(|name| engines.contains(name));
        let engine = at_fault.or(engines.first().copied()).filter(|_| finding.class == Class::EngineBug)?;
        let (goal, steps) = (deciding_goal(report), finding.read_program(name).map_or(0, |it| it.queries.len()));
        let outcome = goal.map_or(&report.results, |goal| &goal.results).get(engine);
        let expected =
            goal.map_or_else(|| report.results.get("post-processing").and_then(given_answers), right_answers);
        let place = |step: usize| if steps > 1 { format!("  % step {} of {steps}", step + 1) } else { String::new() };
        let written = || -> Result<BugReport, Error> {
            let options = limit.admit(name, finding)?.options();
            BugReport::new(None, &finding.read_program(name)?, options, Some(finding))
        };
        let (written, obstacle) = match written() {
            Ok(written) if written.engine == engine => (Some(written), None),
            Ok(_) => (
                None,
                Some(format!("`tabfuzz show --prolog --engine` writes the file, given a description of {engine}.")),
            ),
            Err(error) => (None, Some(format!("There is no stand-alone file: {error}"))),
        };
        let mut ticket = Ticket {
            engine: engine.to_owned(),
            versions: finding.engines.get(engine).cloned().into_iter().filter(|it| !it.is_empty()).collect(),
            goal: goal.map(|goal| format!("?- {}.{}", goal.goal, place(goal.step))),
            expected,
            got: outcome.and_then(given_answers),
            failure: outcome.filter(|it| it.status != Status::Complete).map(failure),
            details: details(finding),
            command: written.as_ref().map(|written| written.command.clone()),
            standalone: written.map(|written| written.text),
            obstacle,
            markdown: String::new(),
        };
        ticket.markdown = ticket.written(&report.summary, &finding.program);
        Some(ticket)
    }

    fn written(&self, summary: &str, program: &str) -> String {
        let versions = if self.versions.is_empty() { "not recorded".into() } else { self.versions.join(", ") };
        let facts = [
            ("Engine", Some(self.engine.clone())),
            ("Versions", Some(versions)),
            ("Goal", self.goal.clone()),
            ("Expected", Some(self.expected.as_deref().map_or("that it does not fail so".into(), in_line))),
            ("Got", self.got.as_deref().map(in_line).or(self.failure.clone())),
        ];
        let facts = facts.into_iter().filter_map(|(label, value)| Some((label, value?))).chain(self.details.clone());
        let facts: String = (facts.flat_map(|(label, value)| {
            let labels = std::iter::once(format!("{label}:")).chain(std::iter::repeat(String::new()));
            labels.zip(value.lines()).map(|(label, line)| format!("{label:10}{line}\n")).collect::<Vec<_>>()
        }))
        .collect();
        let (facts, program) = (fenced("text", &format!("{summary}\n\n{facts}")), fenced("prolog", program));
        let mut text = format!("{facts}\nThe program:\n\n{program}");
        if let Some((command, file)) = self.command.as_ref().zip(self.standalone.as_ref()) {
            let (command, file) = (fenced("sh", command), fenced("prolog", file));
            text += &format!(
                "\nTo reproduce it, save the file below as its first line says, and run:\n\n{command}\n{file}"
            );
        }
        text
    }
}

fn details(finding: &Finding) -> Vec<(&'static str, String)> {
    let shown: Vec<String> = finding.shown.iter().map(ToString::to_string).collect();
    let all = [("Shown", shown.join("\n")), ("Report", finding.crash_report.clone().unwrap_or_default())];
    all.into_iter().filter(|(_, text)| !text.is_empty()).collect()
}

fn failure(outcome: &Outcome) -> String {
    let what = match outcome.status {
        Status::Crash => "a crash",
        Status::Timeout => "no end",
        _ => "an error",
    };
    outcome.reason.as_ref().map_or(what.into(), |reason| format!("{what}: {reason}"))
}

fn in_line(answers: &[String]) -> String {
    match answers.len() {
        0 => "no answers".into(),
        1..=MOST_ANSWERS => answers.join(", "),
        all => format!("{} and {} more", answers[..MOST_ANSWERS].join(", "), all - MOST_ANSWERS),
    }
}

/// A block of Markdown that nothing in `code` can end.
pub fn fenced(language: &str, code: &str) -> String {
    let longest_run = code.split(|letter| letter != '`').map(str::len).max().unwrap_or(0);
    let fence = "`".repeat(longest_run.max(2) + 1);
    let lines: String = code.lines().map(|line| format!("{}\n", safe(&line.replace('\t', "    ")))).collect();
    format!("{fence}{language}\n{lines}{fence}\n")
}
