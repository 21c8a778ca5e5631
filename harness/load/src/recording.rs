//! One recorded run, as a script with the engine's answers.

use crate::exclusions::{self, Exclusion, Fate};
use crate::history::{History, Outcome};
use crate::places::{Files, relocate};
use crate::remarks::{self, Trouble};
use crate::replay::{Replay, calls};
use crate::run::{Request, Run, run};
use crate::script::Script;
use tabfuzz_check::{CheckError, Examiner, Note, Options, Report, Warning, WarningKind};
use tabfuzz_engines::{Answers, Ending, EngineSource, Reply};
use tabfuzz_program::{Dialect, InputError, Location, Program, Source, read_program};

pub struct Recording {
    pub program: Program,
    replay: Replay,
    inferences: u64,
    /// What kept the run from its end.
    trouble: Option<(String, Option<Location>)>,
    notes: Vec<Note>,
    /// One for each call of the run.
    fates: Vec<Fate>,
    exclusions: Vec<Exclusion>,
}

pub enum LoadError {
    NoTable(InputError),
    Check(CheckError),
}

impl From<LoadError> for CheckError {
    fn from(error: LoadError) -> CheckError {
        match error {
            LoadError::NoTable(error) => CheckError::Input(error),
            LoadError::Check(error) => error,
        }
    }
}

impl Recording {
    /// Runs the user's code.
    pub fn new(request: &Request) -> Result<Recording, LoadError> {
        let refuse = |error| LoadError::Check(CheckError::Input(error));
        for file in request.facts.iter().chain([&request.main]) {
            let opened = std::fs::File::open(file).and_then(|file| file.metadata());
            let cause =
                opened.map_or_else(|error| Some(error.to_string()), |it| it.is_dir().then(|| "it is a folder".into()));
            if let Some(cause) = cause {
                return Err(refuse(InputError::new(format!("{}: cannot read it: {cause}", file.display()))));
            }
        }
        let Run { record, ending } = run(request).map_err(|error| LoadError::Check(error.into()))?;
        let history = History::new(&record);
        let Some(version) = history.version else {
            let executable = request.engine.executable().display();
            let message = format!("--load needs SWI-Prolog 9 or later, and `{executable}` did not start as one");
            return Err(LoadError::Check(CheckError::Engine(message)));
        };
        let mut files = Files::new(request.facts.iter().chain([&request.main]));
        let trouble = remarks::trouble(&history, ending, request);
        if let Some(error) = remarks::refusal(&history, trouble.as_ref(), &mut files) {
            return Err(if trouble.is_none() && history.has_no_table() {
                LoadError::NoTable(error)
            } else {
                refuse(error)
            });
        }
        let program = program(&history, &mut files).map_err(refuse)?;
        let replay = Replay {
            spec: request.engine.clone(),
            version: format!("{}.{}.{}", version / 10_000, version / 100 % 100, version % 100),
            replies: calls(&program).zip(history.outcomes.iter().map(|outcome| reply(outcome, ending))).collect(),
        };
        Ok(Recording {
            program,
            replay,
            inferences: history.inferences,
            fates: exclusions::fates(&history, trouble.is_none()),
            exclusions: Vec::new(),
            trouble: trouble.map(|Trouble { message, place }| (message, files.locate(place))),
            notes: remarks::notes(&history, &mut files),
        })
    }

    /// The dialect is SWI-Prolog's, and the default budget also grows with the work that the real run did.
    pub fn options(&self) -> Options {
        Options { dialect: Dialect::Swi, recorded_work: self.inferences, ..Options::default() }
    }

    /// Replies to [`program`](Self::program) with the answers of the run.
    pub fn engine(&self) -> EngineSource {
        let replay = self.replay.clone();
        EngineSource::new(self.replay.spec.name(), move || Ok(Box::new(replay.clone())))
    }

    /// The engine itself, which can answer other scripts.
    pub fn real_engine(&self) -> EngineSource {
        EngineSource::described(&self.replay.spec)
    }

    /// Asks `question` about the script. The calls that cannot be judged are taken out of it, where that is safe.
    pub fn examine<T>(
        &mut self,
        options: Options,
        question: impl Fn(&mut Examiner, &Program) -> Result<T, CheckError>,
    ) -> Result<T, CheckError> {
        let mut examiner = Examiner::new(options, &[self.engine()])?;
        if !self.fates.contains(&Fate::Caught) {
            match question(&mut examiner, &self.program) {
                Err(CheckError::Input(_)) => {}
                answer => return answer,
            }
        }
        if let Some(narrowed) = exclusions::narrow(&self.program, &std::mem::take(&mut self.fates), &mut examiner)? {
            (self.program, self.exclusions) = narrowed;
        }
        question(&mut examiner, &self.program)
    }

    /// Why the script may not have all the calls that the program would make.
    pub fn gaps(&self) -> impl Iterator<Item = String> {
        self.trouble().into_iter().chain(self.exclusions.iter().map(Exclusion::message))
    }

    fn trouble(&self) -> Option<String> {
        self.trouble.as_ref().map(|(message, _)| format!("{message} (only the calls until then are judged)"))
    }

    /// Adds what only the run can tell to the report on its script.
    pub fn complete(&self, report: &mut Report) {
        // The run knows better: a table whose calls are not judged was reached all the same.
        report.notes.retain(|note| self.exclusions.is_empty() || !note.is_about_unreached_tables());
        report.notes.splice(..0, self.notes.iter().cloned());
        if let (Some(message), Some((_, location))) = (self.trouble(), &self.trouble) {
            report.add_warning(Warning::new(WarningKind::PartialRun, message, location.clone()));
        }
        self.exclusions.iter().for_each(|exclusion| exclusion.add_to(report));
    }
}

fn program(history: &History, files: &mut Files) -> Result<Program, InputError> {
    let script = Script::new(history);
    let mut program =
        read_program(vec![Source::new("the record of the run", &*script.text)], &[]).map_err(|error| {
            let place = error.location.as_ref().and_then(|at| script.lines.get(at.line - 1)?.1);
            InputError::at(error.message, files.locate(place).or(error.location.map(|at| *at)))
        })?;
    relocate(&mut program, &script, files);
    Ok(program)
}

fn reply(outcome: &Outcome, ending: Ending) -> Result<Answers, Reply> {
    Err(match (outcome, ending) {
        (Outcome::Answered(answers), _) => return Ok(answers.clone()),
        (&Outcome::Unanswered { is_error: true, message }, _) => Reply::Error(message.to_owned()),
        (Outcome::Unanswered { message, .. }, _) => Reply::Stopped(format!("the call was left: {message}")),
        (Outcome::Unfinished, Ending::Killed(signal)) => Reply::crash(format!("signal {signal}")),
        (Outcome::Unfinished, _) => Reply::Stopped("the run ended before the call did".into()),
    })
}
