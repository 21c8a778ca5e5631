//! The file of `show --prolog`: which engine it is for, and what that engine should answer.

use crate::{Error, Finding};
use tabfuzz_check::{Class, Examiner, Options, Report, Status, Verdict, engine_program};
use tabfuzz_engines::{Answers, Demonstration, EngineSpec, Standing};
use tabfuzz_program::{Dialect, InputError, Program, listed, read_term};

/// The engine that went wrong, or else the dialect's own, or else SWI-Prolog.
fn default_engine(finding: Option<&Finding>, dialect: Dialect) -> String {
    let named = finding.into_iter().flat_map(|it| it.disagree.iter().map(String::as_str).chain(it.engine_names()));
    let mut named = named.filter_map(|name| EngineSpec::shipped().find(|engine| engine.name() == name));
    let engine = named.next().or_else(|| EngineSpec::shipped().find(|engine| engine.dialect() == dialect));
    engine.map_or("swipl".into(), |engine| engine.name().to_owned())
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
        let spec = engine.map_or_else(|| default_engine(finding, options.dialect), str::to_owned);
        let spec: EngineSpec = spec.parse().map_err(InputError::new)?;
        let engine = spec.name();
        write(&spec, program, options, finding).map_err(|error| {
            let can_run = |other: &EngineSpec| write(other, program, options, finding).is_ok();
            let others: Vec<String> = EngineSpec::shipped().filter(can_run).map(|it| it.name().to_owned()).collect();
            let advice = match others.as_slice() {
                [] => "no other engine can run it".to_owned(),
                _ => format!("{} can run it: choose with --engine", listed(&others)),
            };
            InputError::new(format!("there can be no file for {engine}: {error}\n{advice}")).into()
        })
    }
}

fn write(
    spec: &EngineSpec,
    program: &Program,
    options: Options,
    finding: Option<&Finding>,
) -> Result<BugReport, Error> {
    let (engine, options) = (spec.name(), Options { dialect: spec.dialect(), ..options });
    let report = Examiner::new(options, &[])?.report(program)?;
    let expected = expected(&report)
        .ok_or_else(|| InputError::new(format!("no answers are known to expect. {}", report.summary)))?;
    let verdict = format!("The program is {}: {}", report.class, report.summary);
    let standing = match finding.filter(|it| it.class == Class::EngineBug && it.engine_names().contains(&engine)) {
        Some(finding) => Standing::AtFault { version: finding.engines.get(engine).map(String::as_str) },
        None => Standing::NotAtFault(&verdict),
    };
    let program = &engine_program(program, options)?;
    let mut terms = program.terms.clone();
    let mut is_of =
        |goal, answer: &str| read_term(&mut terms, &program.operators, answer).is_ok_and(|it| terms.subsumes(goal, it));
    let expected: Vec<Option<Answers>> = program
        .queries
        .iter()
        .map(|goal| Some(expected.iter().filter(|it| is_of(goal.head, it)).cloned().collect()))
        .collect();
    let demonstration = Demonstration { program, expected: &expected, allows_rounding: true, standing };
    let text = demonstration.standalone(spec).map_err(InputError::new)?;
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
