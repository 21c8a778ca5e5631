//! What `show` and `report` say about one program.
//!
//! A finding's class, answers and witness are the recorded ones. The sentence, the derivation and the steps come from
//! running its program again, and the two are compared, so that a stale finding is never passed off as a live one.

use crate::{Error, Finding, Mark, Replayed, Replayer, recorded};
use serde::Serialize;
use tabfuzz_check::{Class, Condition, Derivation, Examiner, Explanation, Options, Report, Timeline, Verdict};
use tabfuzz_engines::EngineSource;
use tabfuzz_program::{Program, listed};

#[derive(Serialize)]
pub struct Explained {
    #[serde(flatten)]
    pub report: Report,
    pub derivation: Vec<Derivation>,
    pub timelines: Vec<Timeline>,
    /// Only if it is not what the finding records.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub today: Option<Today>,
    /// The engines that were not run, and whose recorded results were used.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub not_run: Vec<String>,
}

#[derive(Serialize)]
pub struct Today {
    /// `None` if the program cannot be run.
    pub class: Option<Class>,
    pub summary: String,
    pub changes: Vec<String>,
}

impl Explained {
    pub fn program(program: &Program, options: Options, engines: &[EngineSource]) -> Result<Explained, Error> {
        let mut examiner = Examiner::new(options, engines)?;
        let Explanation { report, derivation, timelines } = match examiner.ask(|checker| checker.explain(program))? {
            Ok(explanation) => explanation,
            Err(_) => Explanation { report: examiner.report(program)?, derivation: Vec::new(), timelines: Vec::new() },
        };
        Ok(Explained { report, derivation, timelines, today: None, not_run: Vec::new() })
    }

    /// Of the finding's engines, those in `live` are run. After an error there is still the record to show.
    pub fn finding(name: &str, finding: &Finding, live: &[EngineSource]) -> (Explained, Option<Error>) {
        match Explained::run_again(name, finding, live) {
            Ok(explained) => (explained, None),
            Err(error) => Explained::not_run(finding, error),
        }
    }

    /// The record alone, and why.
    pub(crate) fn not_run(finding: &Finding, error: Error) -> (Explained, Option<Error>) {
        let today = Today { class: None, summary: error.to_string(), changes: Vec::new() };
        let (derivation, timelines, not_run) = Default::default();
        (Explained { report: record(finding), derivation, timelines, today: Some(today), not_run }, Some(error))
    }

    fn run_again(name: &str, finding: &Finding, live: &[EngineSource]) -> Result<Explained, Error> {
        let program = finding.read_program(name)?;
        let (mut engines, mut not_run) = (Vec::new(), Vec::new());
        for wanted in finding.engine_names() {
            if let Some(engine) = live.iter().find(|engine| engine.name() == wanted) {
                engines.push(engine.clone());
            } else {
                engines.extend(recorded::engine(wanted, finding, &program));
                not_run.push(wanted.to_owned());
            }
        }
        let mut now = Explained { not_run, ..Explained::program(&program, finding.options(), &engines)? };
        let is_same_verdict = (now.report.class, &now.report.disagree) == (finding.class, &finding.disagree);
        let is_same = |(name, outcome)| now.report.results.get::<String>(name) == Some(outcome);
        let has_same_results = finding.results.iter().all(is_same);
        // Without an engine's answers goal by goal, its part in the verdict cannot be judged again.
        let lacks_goals = program.queries.len() > 1 && finding.goals.is_empty();
        let is_open = !now.not_run.is_empty() && (lacks_goals || engines.len() < finding.engine_names().len());
        let changes = match has_same_results && (is_same_verdict || is_open) {
            true => Vec::new(),
            false => changes(name, finding, engines)?,
        };
        if changes.is_empty() && now.report.class == finding.class {
            now.report.cause.clone_from(&finding.cause);
            return Ok(now);
        }
        let today = std::mem::replace(&mut now.report, record(finding));
        if changes.is_empty() {
            now.derivation.clear();
        } else {
            now.report.notes = today.notes;
            now.today = Some(Today { class: Some(today.class), summary: today.summary, changes });
        }
        Ok(now)
    }

    /// What the derivation is of.
    pub fn derivation_title(&self) -> Option<String> {
        let class = self.today.as_ref().and_then(|today| today.class).unwrap_or(self.report.class);
        let what = match class {
            Class::Leak => "is derived from the leaked answer",
            Class::Unsound | Class::Split | Class::EngineBug | Class::Contradiction => "should be derived",
            _ => "is derived",
        };
        Some(format!("How {} {what}", self.derivation.first()?.atom))
    }
}

/// In the words of `replay`.
fn changes(name: &str, finding: &Finding, engines: Vec<EngineSource>) -> Result<Vec<String>, Error> {
    match Replayer::new(engines).replay(name, &Finding { status: Mark::New, ..finding.clone() })? {
        Replayed::Changed { changes, .. } => Ok(changes),
        _ => Ok(Vec::new()),
    }
}

/// The report that a finding was made from, as far as it tells.
fn record(finding: &Finding) -> Report {
    let finding = finding.clone();
    let what = match (&finding.reason, finding.disagree.as_slice()) {
        (Some(reason), _) => reason.trim_end_matches('.').to_owned(),
        (None, []) => "no evaluator disagreed".into(),
        (None, names) => format!("{} disagreed with post-processing", listed(names)),
    };
    let unknown = Condition { verdict: Verdict::Unknown, witness: None };
    Report {
        summary: format!("This was recorded as {}: {what}.", finding.class),
        class: finding.class,
        dialect: finding.dialect,
        location: None,
        may_depend_on_dialect: false,
        disagree: finding.disagree,
        cause: finding.cause,
        symptom: None,
        reason: finding.reason,
        unbounded: Vec::new(),
        results: finding.results,
        condition: finding.condition.unwrap_or(unknown.clone()),
        per_call: finding.per_call.unwrap_or(unknown),
        schedules: finding.schedules,
        firing_order: finding.firing_order,
        variation: finding.variation,
        warnings: finding.warnings,
        notes: Vec::new(),
        deciding_goal: finding.deciding_goal.filter(|&at| at < finding.goals.len()),
        goals: finding.goals,
    }
}

/// Where a finding came from and what it was judged under, as in `seed 7, case 12`.
pub fn provenance(finding: &Finding) -> String {
    let origin = &finding.origin;
    let parts = [
        origin.file.clone(),
        origin.seed.map(|seed| format!("seed {seed}")),
        origin.exhaustive.map(|size| format!("exhaustive size {size}")),
        origin.case.map(|case| format!("case {case}")),
        origin.profile.as_ref().map(|profile| format!("profile {profile}")),
        Some(format!("dialect {}", finding.dialect)),
        finding.budget.map(|budget| format!("budget {budget}")),
        (finding.strata != Default::default()).then(|| "strata by calls".into()),
    ];
    parts.into_iter().flatten().collect::<Vec<_>>().join(", ")
}
