//! Reads the `% field: value` comments of a program, and compares them with its report.

use std::fmt::Debug;
use tabfuzz_check::{CheckError, Checker, Options, Report, Strata};
use tabfuzz_program::{InputError, Program};

fn name(value: impl Debug) -> String {
    format!("{value:?}").to_lowercase()
}

fn set(items: &[String]) -> String {
    let mut items = items.to_vec();
    items.sort();
    if items.is_empty() { "none".into() } else { items.join(" ; ") }
}

fn options(words: &str) -> Options {
    let mut options = Options::default();
    for pair in words.split_whitespace().collect::<Vec<_>>().chunks(2) {
        match pair {
            ["--dialect", dialect] => options.dialect = dialect.parse().unwrap(),
            ["--budget", steps] => options.budget = Some(steps.parse().unwrap()),
            ["--strata", "calls"] => options.strata = Strata::Calls,
            _ => panic!("unknown option {pair:?}"),
        }
    }
    options
}

pub fn report(text: &str, words: &str) -> Result<Report, InputError> {
    let program = Program::parse(text)?;
    let mut checker = Checker::new(options(words), Vec::new());
    let report = checker.report(&program).map_err(|error| match error {
        CheckError::Input(error) => error,
        CheckError::Engine(message) => panic!("{message}"),
    })?;
    let judgement = checker.judge(&program).unwrap();
    assert_eq!(
        (judgement.class, &judgement.disagree, &judgement.cause),
        (report.class, &report.disagree, &report.cause)
    );
    Ok(report)
}

/// Whether the report meets one expectation, and what it says. `None` for a comment that is no expectation.
fn meets(report: &Report, field: &str, wanted: &str) -> Option<(bool, String)> {
    let wanted_set = set(&wanted.split(" ; ").filter(|&item| item != "none").map(String::from).collect::<Vec<_>>());
    let found = match field {
        "class" => report.class.to_string(),
        "cause" => report.cause.clone(),
        "disagree" => set(&report.disagree),
        "condition" => name(report.condition.verdict),
        "per-call" => name(report.per_call.verdict),
        "witness" => report.condition.witness.as_ref().map(|witness| name(witness.kind)).unwrap_or_default(),
        "atoms" => report.condition.witness.as_ref().map(|witness| set(&witness.atoms)).unwrap_or_default(),
        "schedules" => report.schedules.map(name).unwrap_or_default(),
        "warning" => set(&report.warnings.iter().map(|warning| warning.kind.clone()).collect::<Vec<_>>()),
        "variation" => report.variation.as_ref().map(|variation| set(&variation.answers)).unwrap_or_default(),
        "stream" => report.results["batch"].stream.clone().unwrap_or_default().join(" ; "),
        "post-processing" | "greedy" | "batch" | "local" => match &report.results[field].answers {
            Some(answers) => set(answers),
            None => format!("status {}", name(report.results[field].status)),
        },
        "points at" => {
            let places = report.notes.iter().filter_map(|note| note.location.as_ref());
            let texts: Vec<String> =
                places.map(|at| at.line_text.chars().skip(at.column - 1).take(at.width).collect()).collect();
            return Some((texts.iter().any(|text| text == wanted), texts.join(" | ")));
        }
        "says" => {
            let said: Vec<&str> =
                report.notes.iter().map(|note| note.message.as_str()).chain([report.summary.as_str()]).collect();
            return Some((said.iter().any(|message| message.contains(wanted)), said.join(" | ")));
        }
        "error" | "error at" => "no error".into(),
        "summary" => return Some((report.summary == wanted, report.summary.clone())),
        _ => {
            let mut words = field.strip_prefix("goal ")?.split(' ');
            let goal = &report.goals[words.next()?.parse::<usize>().ok()? - 1];
            match words.next() {
                Some("class") => goal.class.to_string(),
                Some("undefined") => goal.undefined.as_deref().map_or("unknown".into(), set),
                _ => goal.answers.as_deref().map_or("unknown".into(), set),
            }
        }
    };
    Some((found == if field == "stream" { wanted } else { &wanted_set }, found))
}

pub fn check(text: &str) -> Result<(), String> {
    let comments: Vec<(&str, &str)> =
        text.lines().filter_map(|line| line.strip_prefix("% ")?.split_once(": ")).collect();
    let words = comments.iter().find(|(field, _)| *field == "options").map_or("", |(_, words)| words);
    let report = report(text, words);
    let outcomes = comments.iter().filter(|(field, _)| *field != "options").filter_map(|&(field, wanted)| {
        let (is_met, found) = match (&report, field) {
            (Ok(report), _) => meets(report, field, wanted)?,
            (Err(error), "error") => (error.message.contains(wanted), error.to_string()),
            (Err(error), "error at") => (
                error
                    .location
                    .as_ref()
                    .is_some_and(|at| at.line_text.chars().skip(at.column - 1).collect::<String>().starts_with(wanted)),
                error.to_string(),
            ),
            (Err(error), _) => (false, error.to_string()),
        };
        Some((!is_met).then(|| format!("{field}: expected {wanted}, got {found}")))
    });
    let outcomes: Vec<Option<String>> = outcomes.collect();
    let faults: Vec<String> =
        outcomes.iter().flatten().cloned().chain(outcomes.is_empty().then(|| "nothing is expected".into())).collect();
    if faults.is_empty() { Ok(()) } else { Err(format!("{text}\n{}", faults.join("\n"))) }
}
