//! A checker that survives panics, and that turns programs into findings.

use crate::{EngineSource, Error, catch_panic};
use tabfuzz_program::Program;
use tabfuzz_triage::{
    CheckError, Checker, Class, Condition, Effort, Finding, GiveUp, Judgement, Minimised, Options, Origin, Report,
    Verdict, minimise,
};

/// Whether a campaign keeps a program that is judged so.
pub fn is_finding(judgement: &Judgement) -> bool {
    match judgement.class {
        Class::Sound => false,
        Class::Inconclusive => !judgement.disagree.is_empty(),
        _ => true,
    }
}

/// A minimised finding.
#[derive(Clone, Debug)]
pub struct Shrunk {
    pub finding: Finding,
    /// Its program, under the names that the original had.
    pub with_own_names: Program,
}

type Question = fn(&mut Checker, &Program) -> Result<Judgement, CheckError>;

/// What a candidate must be judged as, how it is judged, and when to stop trying.
#[derive(Clone, Copy)]
struct Task<'a> {
    judgement: &'a Judgement,
    question: Question,
    give_up: &'a dyn Fn() -> bool,
}

pub struct Examiner {
    options: Options,
    engines: Vec<EngineSource>,
    checker: Checker,
}

impl Examiner {
    /// Starts the engines.
    pub fn new(options: Options, engines: &[EngineSource]) -> Result<Examiner, Error> {
        let checker = Checker::new(options, engines.iter().map(EngineSource::start).collect::<Result<_, _>>()?);
        Ok(Examiner { options, engines: engines.to_vec(), checker })
    }

    /// The one of `started` that has these options and engines. It is started if need be.
    pub fn among<'a>(
        started: &'a mut Vec<Examiner>,
        options: Options,
        engines: &[EngineSource],
    ) -> Result<&'a mut Examiner, Error> {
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
    ) -> Result<Result<T, String>, Error> {
        match catch_panic(|| question(&mut self.checker)) {
            Ok(answer) => Ok(Ok(answer?)),
            Err(message) => {
                *self = Examiner::new(self.options, &self.engines)?;
                Ok(Err(message))
            }
        }
    }

    /// A panic is a `contradiction`.
    pub fn judge(&mut self, program: &Program) -> Result<Judgement, Error> {
        Ok(self.ask(|checker| checker.judge(program))?.unwrap_or_else(|message| panic_judgement(&message)))
    }

    /// A panic is a `contradiction`, with no results.
    pub fn report(&mut self, program: &Program) -> Result<Report, Error> {
        Ok(self.ask(|checker| checker.report(program))?.unwrap_or_else(|message| panic_report(&message)))
    }

    /// The finding for `program` as it is. What is checked is the text that the finding holds.
    pub fn record(&mut self, program: &Program, origin: Origin) -> Result<Finding, Error> {
        let written = Program::parse(&program.to_text())?;
        let report = self.report(&written)?;
        Ok(Finding::new(program, self.options, report, origin))
    }

    /// Minimises a program that was judged as `judgement`. `None` if an engine does not do the same again.
    ///
    /// Once `give_up` holds, the finding is made of the smallest program so far.
    pub fn minimise(
        &mut self,
        program: &Program,
        judgement: &Judgement,
        origin: Origin,
        give_up: &dyn Fn() -> bool,
    ) -> Result<Option<Shrunk>, Error> {
        let origin = Origin { clauses: Some(program.clauses.len()), ..origin };
        // A fresh process for each candidate costs far more than all else, so at first only the result gets one.
        let questions: &[Question] =
            if judgement.class == Class::EngineBug { &[Checker::screen, Checker::judge] } else { &[Checker::judge] };
        for &question in questions {
            let task = Task { judgement, question, give_up };
            let minimised = match self.shrink_cheaply(program, task)? {
                None => self.shrink(program, task, Effort::Full)?,
                found => found,
            };
            if let Some(Minimised { program: small, with_own_names }) = minimised
                && let Some(finding) = self.record_if_alike(&small, judgement, &origin)?
            {
                return Ok(Some(Shrunk { finding, with_own_names }));
            }
        }
        // A fault that comes and goes may shrink into one that hardly ever comes.
        let whole = self.record_if_alike(program, judgement, &origin)?;
        Ok(whole.map(|finding| Shrunk { finding, with_own_names: program.clone() }))
    }

    fn record_if_alike(
        &mut self,
        program: &Program,
        target: &Judgement,
        origin: &Origin,
    ) -> Result<Option<Finding>, Error> {
        let finding = self.record(program, origin.clone())?;
        let same_failure = finding.class != Class::EngineBug || finding.cause.starts_with(&target.cause);
        Ok((finding.class == target.class && finding.disagree == target.disagree && same_failure).then_some(finding))
    }

    /// Many candidates never end, and each of those costs a whole budget. So the program is shrunk under the
    /// smallest budget that gives its verdict, and only the result is judged under the real one.
    fn shrink_cheaply(&mut self, program: &Program, task: Task) -> Result<Option<Minimised>, Error> {
        const BUDGETS: [u64; 4] = [2_000, 20_000, 200_000, 2_000_000];
        // Each budget would start the engines anew, which pays only against the large default.
        let limit = self.options.budget.map_or(u64::MAX, |steps| if self.engines.is_empty() { steps / 4 } else { 0 });
        for steps in BUDGETS.into_iter().filter(|&steps| steps <= limit) {
            let mut cheap = Examiner::new(Options { budget: Some(steps), ..self.options }, &self.engines)?;
            if let Some(small) = cheap.shrink(program, task, Effort::Full)?
                && let Some(confirmed) = self.shrink(&small.with_own_names, task, Effort::Confirm)?
            {
                return Ok(Some(confirmed));
            }
        }
        Ok(None)
    }

    fn shrink(&mut self, program: &Program, task: Task, effort: Effort) -> Result<Option<Minimised>, Error> {
        let mut failure = None;
        let minimised = minimise(program, task.judgement, effort, |candidate| {
            if (task.give_up)() {
                return Err(GiveUp);
            }
            match self.ask(|checker| (task.question)(checker, candidate)) {
                Ok(judged) => Ok(Some(judged.unwrap_or_else(|message| panic_judgement(&message)))),
                Err(Error::Input(_)) => Ok(None),
                Err(error) => {
                    failure = Some(error);
                    Err(GiveUp)
                }
            }
        });
        failure.map_or(Ok(minimised), Err)
    }
}

/// Without engines, a program that cannot be minimised shows a fault in tabfuzz.
pub(crate) fn unrepeatable(program: &Program, options: Options, judgement: &Judgement, origin: Origin) -> Finding {
    let reason = format!("the program was judged {}, and its text was then judged otherwise", judgement.class);
    Finding::of_failure(program.to_text(), options, "verdict does not repeat", reason, origin)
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
        cause: panic_cause(message),
        warnings: Vec::new(),
        has_answers: false,
        subsumed: false,
        recursed: false,
        stopped: false,
    }
}

fn panic_report(message: &str) -> Report {
    let unknown = Condition { verdict: Verdict::Unknown, witness: None };
    Report {
        class: Class::Contradiction,
        disagree: Vec::new(),
        cause: panic_cause(message),
        summary: "tabfuzz panicked on this program. The fault is in tabfuzz; please report it.".into(),
        reason: Some(format!("tabfuzz panicked: {message}")),
        results: Default::default(),
        condition: unknown.clone(),
        per_call: unknown,
        schedules: None,
        firing_order: Vec::new(),
        variation: None,
        warnings: Vec::new(),
        notes: Vec::new(),
    }
}
