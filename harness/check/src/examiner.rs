//! A checker that survives panics.

use crate::evidence::Haste;
use crate::{CheckError, Checker, Class, Condition, Judgement, Options, Report, Verdict, catch_panic};
use tabfuzz_engines::EngineSource;
use tabfuzz_program::Program;

pub struct Examiner {
    options: Options,
    engines: Vec<EngineSource>,
    checker: Checker,
}

impl Examiner {
    /// Starts the engines.
    pub fn new(options: Options, engines: &[EngineSource]) -> Result<Examiner, CheckError> {
        let checker = Checker::new(options, engines.iter().map(EngineSource::start).collect::<Result<_, _>>()?);
        Ok(Examiner { options, engines: engines.to_vec(), checker })
    }

    pub fn options(&self) -> Options {
        self.options
    }

    pub fn engines(&self) -> &[EngineSource] {
        &self.engines
    }

    /// The name and the version of each engine.
    pub fn versions(&self) -> impl Iterator<Item = (&str, &str)> {
        self.checker.engines().map(|engine| (engine.name(), engine.version()))
    }

    /// The one of `started` that has these options and engines. It is started if need be.
    pub fn among<'a>(
        started: &'a mut Vec<Examiner>,
        options: Options,
        engines: &[EngineSource],
    ) -> Result<&'a mut Examiner, CheckError> {
        /// Each may hold a process, and findings can have any number of budgets.
        const MOST: usize = 12;
        let names = || engines.iter().map(EngineSource::name);
        let fits = |one: &Examiner| one.options == options && one.engines.iter().map(EngineSource::name).eq(names());
        let at = started.iter().position(fits).unwrap_or(started.len().min(MOST));
        if !started.get(at).is_some_and(fits) {
            started.truncate(at);
            started.push(Examiner::new(options, engines)?);
        }
        Ok(&mut started[at])
    }

    /// Asks the checker. After a panic, which gives its message, the checker is replaced.
    pub fn ask<T>(
        &mut self,
        question: impl FnOnce(&mut Checker) -> Result<T, CheckError>,
    ) -> Result<Result<T, String>, CheckError> {
        match catch_panic(|| question(&mut self.checker)) {
            Ok(answer) => Ok(Ok(answer?)),
            Err(message) => {
                self.restart()?;
                Ok(Err(message))
            }
        }
    }

    /// Has `questions` put to new processes of the engines alone, each up to `runs` times until an engine is convicted.
    pub fn insisting<T>(&mut self, runs: u32, questions: impl FnOnce(&mut Examiner) -> T) -> T {
        self.checker.insistence = Some(runs);
        let answer = questions(self);
        self.checker.insistence = None;
        answer
    }

    /// Has `questions` put under another budget, to the same processes of the engines.
    pub fn with_budget<T>(&mut self, steps: u64, questions: impl FnOnce(&mut Examiner) -> T) -> T {
        self.checker.options.budget = Some(steps);
        let answer = questions(self);
        self.checker.options = self.options;
        answer
    }

    /// Has `questions` put without the costly evidence that a program which is judged like `sought` does not need.
    /// Others may be refused as bad input. Whatever is kept must be judged again.
    pub fn hastily<T>(&mut self, sought: &Judgement, questions: impl FnOnce(&mut Examiner) -> T) -> T {
        self.checker.haste = match sought.class {
            Class::Contradiction | Class::Unbounded | Class::Inconclusive => Haste::None,
            _ if sought.stopped => Haste::Usual,
            _ => Haste::WithoutStops,
        };
        let answer = questions(self);
        self.checker.haste = Haste::None;
        answer
    }

    /// Starts the engines again, so that nothing is left over from earlier programs.
    pub fn restart(&mut self) -> Result<(), CheckError> {
        *self = Examiner::new(self.options, &self.engines)?;
        Ok(())
    }

    /// A panic is a `contradiction`.
    pub fn judge(&mut self, program: &Program) -> Result<Judgement, CheckError> {
        Ok(self.ask(|checker| checker.judge(program))?.unwrap_or_else(|message| panic_judgement(&message)))
    }

    /// Like [`judge`](Self::judge), through [`Checker::screen`].
    pub fn screen(&mut self, program: &Program) -> Result<Judgement, CheckError> {
        Ok(self.ask(|checker| checker.screen(program))?.unwrap_or_else(|message| panic_judgement(&message)))
    }

    /// A panic is a `contradiction`, with no results.
    pub fn report(&mut self, program: &Program) -> Result<Report, CheckError> {
        Ok(self.ask(|checker| checker.report(program))?.unwrap_or_else(|message| panic_report(&message, self.options)))
    }
}

/// The start of the message, before anything that changes from one program to the next.
fn panic_cause(message: &str) -> String {
    let stable: String =
        message.chars().take_while(|&letter| letter.is_alphabetic() || letter == ' ').take(60).collect();
    format!("panic ({})", stable.trim())
}

fn panic_judgement(message: &str) -> Judgement {
    Judgement {
        class: Class::Contradiction,
        disagree: Vec::new(),
        goal_disagree: Vec::new(),
        cause: panic_cause(message),
        symptom: None,
        is_unconfirmed: false,
        warnings: Vec::new(),
        has_answers: false,
        subsumed: false,
        recursed: false,
        stopped: false,
    }
}

fn panic_report(message: &str, options: Options) -> Report {
    let unknown = Condition { verdict: Verdict::Unknown, witness: None };
    Report {
        class: Class::Contradiction,
        disagree: Vec::new(),
        cause: panic_cause(message),
        symptom: None,
        summary: "tabfuzz panicked on this program. The fault is in tabfuzz; please report it.".into(),
        reason: Some(format!("tabfuzz panicked: {message}")),
        unbounded: Vec::new(),
        results: Default::default(),
        condition: unknown.clone(),
        per_call: unknown,
        schedules: None,
        firing_order: Vec::new(),
        variation: None,
        warnings: Vec::new(),
        notes: Vec::new(),
        goals: Vec::new(),
        deciding_goal: None,
        dialect: options.dialect,
        location: None,
        may_depend_on_dialect: false,
    }
}
