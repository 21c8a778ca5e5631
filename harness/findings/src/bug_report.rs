//! The file of `show --prolog`: which engine it is for, and what that engine should answer.

use crate::{Error, Finding};
use tabfuzz_check::{Class, Examiner, Options, Report, Status, Verdict, engine_program};
use tabfuzz_engines::{EngineSpec, Standing, standalone};
use tabfuzz_program::{Dialect, InputError, Program, listed};

const ENGINES: [&str; 3] = ["swipl", "xsb", "yap"];

fn dialect_of(engine: &str) -> Option<Dialect> {
    engine.parse::<EngineSpec>().ok().map(|spec| spec.dialect())
}

/// The engine that went wrong, or else the dialect's own, or else SWI-Prolog.
fn default_engine(finding: Option<&Finding>, dialect: Dialect) -> &str {
    let named = finding.into_iter().flat_map(|it| it.disagree.iter().map(String::as_str).chain(it.engine_names()));
    let own = ENGINES.into_iter().filter(|engine| dialect_of(engine) == Some(dialect));
    named.filter(|name| ENGINES.contains(name)).chain(own).next().unwrap_or(ENGINES[0])
}

/// A stand-alone file that runs a program on a real engine.
pub struct BugReport {
    pub engine: String,
    pub text: String,
    /// The program's class in that engine's dialect.
    pub class: Class,
}

impl BugReport {
    /// For `engine`, or else for the one that the finding or the dialect suggests.
    pub fn new(
        engine: Option<&str>,
        program: &Program,
        options: Options,
        finding: Option<&Finding>,
    ) -> Result<BugReport, Error> {
        let engine = engine.unwrap_or(default_engine(finding, options.dialect));
        write(engine, program, options, finding).map_err(|error| {
            let can_run = |other: &&str| write(other, program, options, finding).is_ok();
            let others: Vec<&str> = ENGINES.into_iter().filter(can_run).collect();
            let advice = match others.as_slice() {
                [] => format!("none of {} can run it", listed(&ENGINES)),
                _ => format!("{} can run it: choose with --engine", listed(&others)),
            };
            InputError::new(format!("there can be no file for {engine}: {error}\n{advice}")).into()
        })
    }
}

fn write(engine: &str, program: &Program, options: Options, finding: Option<&Finding>) -> Result<BugReport, Error> {
    let options = Options { dialect: dialect_of(engine).unwrap_or(options.dialect), ..options };
    let report = Examiner::new(options, &[])?.report(program)?;
    let expected = expected(&report)
        .ok_or_else(|| InputError::new(format!("no answers are known to expect. {}", report.summary)))?;
    let verdict = format!("The program is {}: {}", report.class, report.summary);
    let standing = match finding.filter(|it| it.class == Class::EngineBug && it.engine_names().contains(&engine)) {
        Some(finding) => Standing::AtFault { version: finding.engines.get(engine).map(String::as_str) },
        None => Standing::NotAtFault(&verdict),
    };
    let text = standalone(engine, &engine_program(program, options)?, expected, standing).map_err(InputError::new)?;
    Ok(BugReport { engine: engine.to_owned(), text, class: report.class })
}

/// The specification's answers. Where a join counts there is none, and the dialect's own evaluator stands in.
fn expected(report: &Report) -> Option<&[String]> {
    let specification = report.results.get("post-processing")?;
    let outcome = match specification.status {
        Status::Complete => specification,
        Status::Stopped if report.condition.verdict == Verdict::Proved => report.results.get("greedy")?,
        Status::Undefined => report.results.last()?.1,
        _ => return None,
    };
    outcome.answers.as_deref()
}
