//! The file of `show --prolog`: which engine it is for, and what that engine should answer.

use crate::finding::short_hash;
use crate::{Error, Finding};
use tabfuzz_check::{Class, Examiner, GoalReport, Options, Status, engine_program};
use tabfuzz_engines::{Answers, Demonstration, EngineSource, EngineSpec, Standing};
use tabfuzz_program::{Dialect, InputError, Mode, Program, Table, listed};

/// The engine that went wrong, or else the dialect's own, or else SWI-Prolog.
fn default_engine(finding: Option<&Finding>, dialect: Dialect) -> Result<EngineSpec, InputError> {
    let shipped = |name: &str| EngineSpec::shipped().find(|engine| engine.name() == name);
    let named = finding.into_iter().flat_map(|it| it.disagree.iter().map(String::as_str).chain(it.engine_names()));
    // Ciao reads the reference dialect, but has few of its modes.
    let own = EngineSpec::shipped().filter(|engine| engine.dialect() == dialect && dialect != Dialect::Reference);
    named.filter_map(shipped).chain(own).next().map_or_else(|| "swipl".parse().map_err(InputError::new), Ok)
}

/// A file that runs a program on a real engine.
pub struct BugReport {
    pub engine: String,
    pub text: String,
    /// What a stand-alone file should be saved as, and the shell command that then runs it.
    pub file_name: String,
    pub command: String,
    /// The program's class in that engine's dialect.
    pub class: Class,
}

#[derive(Clone, Copy)]
enum Form {
    Standalone,
    Plunit,
}

impl BugReport {
    /// A stand-alone file for `engine`, or else for the one that the finding or the dialect suggests.
    pub fn new(
        engine: Option<&EngineSource>,
        program: &Program,
        options: Options,
        finding: Option<&Finding>,
    ) -> Result<BugReport, Error> {
        let spec = chosen(engine, options, finding)?;
        write(&spec, Form::Standalone, program, options, finding).map_err(|error| {
            let can_run = |other: &EngineSpec| write(other, Form::Standalone, program, options, finding).is_ok();
            let others: Vec<String> = EngineSpec::shipped().filter(can_run).map(|it| it.name().to_owned()).collect();
            let advice = match others.as_slice() {
                [] => "no other engine can run it".to_owned(),
                _ => format!("{} can run it: choose with --engine", listed(&others)),
            };
            InputError::new(format!("there can be no file for {}: {error}\n{advice}", spec.name())).into()
        })
    }

    /// The same as a unit for SWI-Prolog's plunit, which is named by the finding's id or by the program.
    pub fn plunit(
        engine: Option<&EngineSource>,
        program: &Program,
        options: Options,
        finding: Option<&Finding>,
    ) -> Result<BugReport, Error> {
        write(&chosen(engine, options, finding)?, Form::Plunit, program, options, finding)
    }
}

fn chosen(
    engine: Option<&EngineSource>,
    options: Options,
    finding: Option<&Finding>,
) -> Result<EngineSpec, InputError> {
    engine.and_then(EngineSource::spec).cloned().map_or_else(|| default_engine(finding, options.dialect), Ok)
}

fn write(
    spec: &EngineSpec,
    form: Form,
    program: &Program,
    options: Options,
    finding: Option<&Finding>,
) -> Result<BugReport, Error> {
    let (engine, options) = (spec.name(), Options { dialect: spec.dialect(), ..options });
    let report = Examiner::new(options, &[])?.report(program)?;
    let verdict = format!("The program is {}: {}", report.class, report.summary);
    let standing = match finding.filter(|it| it.class == Class::EngineBug && it.engine_names().contains(&engine)) {
        Some(finding) => Standing::AtFault { version: finding.engines.get(engine).map(String::as_str) },
        None => Standing::NotAtFault(&verdict),
    };
    // On a goal that tabfuzz's own evaluators get wrong, or that reads a stale table, an engine may differ without fault.
    let recorded = finding.filter(|_| matches!(standing, Standing::AtFault { .. })).map(|it| &it.goals[..]);
    let is_held = |goal: &GoalReport| {
        let mut own = recorded.unwrap_or_default().iter().filter(|it| it.step == goal.step);
        own.all(|it| {
            it.class == Class::EngineBug || it.class == Class::Sound && !it.disagree.iter().any(|who| who == engine)
        })
    };
    let expected: Vec<Option<Answers>> =
        report.goals.iter().map(|goal| expected(goal).filter(|_| is_held(goal))).collect();
    if expected.iter().all(Option::is_none) && recorded.is_none() {
        return Err(InputError::new(format!("no answers are known to expect. {}", report.summary)).into());
    }
    let program = &engine_program(program, options)?;
    let computes = |(_, mode)| matches!(mode, Mode::Sum | Mode::Lattice(_));
    let allows_rounding = program.tables.iter().flat_map(Table::moded).any(computes);
    let demonstration = Demonstration { program, expected: &expected, allows_rounding, standing };
    let text = match form {
        Form::Standalone => demonstration.standalone(spec),
        Form::Plunit => {
            demonstration.plunit(spec, &finding.map_or_else(|| short_hash(&program.to_text()), |it| it.id.clone()))
        }
    };
    let (text, file_name, command) = (text.map_err(InputError::new)?, spec.file_name(), spec.command());
    Ok(BugReport { engine: engine.to_owned(), text, file_name, command, class: report.class })
}

/// The right answers. Where a join counts there are none, and the dialect's own evaluator stands in.
fn expected(goal: &GoalReport) -> Option<Answers> {
    let (holding, undefined) = match &goal.answers {
        Some(answers) => (answers.clone(), goal.undefined.clone().unwrap_or_default()),
        None if goal.results.first()?.1.status == Status::Undefined => {
            (goal.results.last()?.1.answers.clone()?, Vec::new())
        }
        None => return None,
    };
    Some(Answers { holding, undefined })
}
