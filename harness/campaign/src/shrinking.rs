//! From a program that is worth keeping to its minimised finding.

use crate::needs::with_fewer_features;
use tabfuzz_check::{CheckError, Class, Examiner, Judgement, Options, Report, Symptom};
use tabfuzz_engines::features;
use tabfuzz_findings::{Error, Finding, Origin, Showing};
use tabfuzz_minimise::{Effort, Interest, Minimised, Traits, minimise};
use tabfuzz_program::{InputError, Program};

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

/// How many new processes must do right before a fault is taken not to repeat.
const CONFIRMATIONS: u32 = 12;
/// How often a program is run to tell whether its fault comes and goes.
const TRIES: u32 = 8;
/// How often a candidate is then tried. A fault of one run in three is missed in one candidate of 650.
const CANDIDATE_TRIES: u32 = 16;

/// How an engine is asked about a candidate, from the quickest way to the surest.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Question {
    Screen,
    Judge,
    /// Only in new processes.
    Insist,
}

/// What a candidate must be judged as, how it is judged, and when to stop trying.
#[derive(Clone, Copy)]
struct Task<'a> {
    judgement: &'a Judgement,
    question: Question,
    /// How often a candidate is judged before it is rejected.
    tries: u32,
    /// The engines' manuals allow the program. A crash must then not shrink into one that its makers would dismiss.
    is_admitted: bool,
    give_up: &'a dyn Fn() -> bool,
}

/// What an examiner does with a program that is worth keeping.
pub struct Shrinker<'e>(pub &'e mut Examiner);

impl Shrinker<'_> {
    /// The finding for `program` as it is. What is checked is the text that the finding holds.
    pub fn record(&mut self, program: &Program, origin: Origin) -> Result<Finding, Error> {
        let written = Program::parse(&program.to_text())?;
        let report = self.0.report(&written)?;
        self.finding(program, &written, report, origin)
    }

    fn finding(
        &mut self,
        program: &Program,
        written: &Program,
        report: Report,
        origin: Origin,
    ) -> Result<Finding, Error> {
        let mut finding = Finding::new(program, self.0.options(), report, origin);
        if finding.class == Class::EngineBug {
            let again = Showing::measure(self.0, written, CONFIRMATIONS)?;
            // It has just shown once, whatever the further runs say.
            let once = u32::from(again.times == 0);
            finding.shown.push(Showing { times: again.times + once, runs: again.runs + once, ..again });
        }
        Ok(finding)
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
        let questions: &[Question] = match judgement.class {
            Class::EngineBug => &[Question::Screen, Question::Judge, Question::Insist],
            _ => &[Question::Judge],
        };
        let is_admitted = matches!(judgement.symptom, Some(Symptom::Crash(_))) && self.admits(program);
        for &question in questions {
            let task = Task { judgement, question, tries: 1, is_admitted, give_up };
            let Some(tries) = self.tries_needed(program, task)? else { continue };
            let task = Task { tries, ..task };
            if let Some(Minimised { program: small, with_own_names }) = self.shrink_to_needs(program, task)?
                && let Some(finding) = self.record_if_alike(&small, judgement, &origin)?
            {
                return Ok(Some(Shrunk { finding, with_own_names }));
            }
        }
        // A fault that comes and goes may shrink into one that hardly ever comes.
        let whole = self.record_if_alike(program, judgement, &origin)?;
        Ok(whole.map(|finding| Shrunk { finding, with_own_names: program.clone() }))
    }

    /// How often a candidate must be tried to see the fault in it. `None` if this question does not show it at all.
    fn tries_needed(&mut self, program: &Program, task: Task) -> Result<Option<u32>, Error> {
        if task.judgement.class != Class::EngineBug {
            return Ok(Some(1));
        }
        // A fault may also stay with a process for all its life, or stay away from it.
        for restarts in 0..if task.question == Question::Screen { TRIES } else { 1 } {
            if restarts > 0 {
                self.0.restart()?;
            }
            let (mut hits, mut misses) = (0, 0);
            // Each run that hangs takes seconds.
            let enough = if task.judgement.symptom == Some(Symptom::Timeout) { 2 } else { TRIES };
            while hits + misses < enough && (hits == 0 || misses == 0) && !(task.give_up)() {
                *if is_alike(&self.ask(program, task)?, task.judgement) { &mut hits } else { &mut misses } += 1;
            }
            if hits > 0 || (task.give_up)() {
                return Ok((hits > 0).then_some(if misses == 0 { 1 } else { CANDIDATE_TRIES }));
            }
        }
        Ok(None)
    }

    fn admits(&self, program: &Program) -> bool {
        self.0.engines().iter().all(|engine| engine.admits(program))
    }

    fn ask(&mut self, candidate: &Program, task: Task) -> Result<Judgement, CheckError> {
        if task.is_admitted && !self.admits(candidate) {
            return Err(CheckError::Input(InputError::new("an engine's manual excludes it")));
        }
        let mut tries = 1;
        loop {
            let judged = match task.question {
                Question::Screen => self.0.screen(candidate)?,
                Question::Judge => self.0.judge(candidate)?,
                Question::Insist => self.0.insisting(1, |examiner| examiner.judge(candidate))?,
            };
            if tries == task.tries || judged.class == task.judgement.class {
                return Ok(judged);
            }
            tries += 1;
        }
    }

    fn record_if_alike(
        &mut self,
        program: &Program,
        target: &Judgement,
        origin: &Origin,
    ) -> Result<Option<Finding>, Error> {
        let written = Program::parse(&program.to_text())?;
        let report = match target.class {
            Class::EngineBug => self.0.insisting(CONFIRMATIONS, |examiner| examiner.report(&written))?,
            _ => self.0.report(&written)?,
        };
        let same_parties = target.goal_disagree.iter().all(|party| report.disagree.contains(party));
        let is_alike =
            report.class == target.class && same_parties && have_one_symptom(&report.symptom, &target.symptom);
        is_alike.then(|| self.finding(program, &written, report, origin.clone())).transpose()
    }

    /// Where features are the cause, they go first and last, since some cannot go one small edit at a time.
    fn shrink_to_needs(&mut self, program: &Program, task: Task) -> Result<Option<Minimised>, Error> {
        let mut fewer = self.drop_features(program, task)?;
        let mut smallest = None;
        loop {
            let start = fewer.as_ref().unwrap_or(program);
            let small = match self.shrink_cheaply(start, task)? {
                None => self.shrink(start, task, Effort::Full)?,
                found => found,
            };
            let Some(small) = small else { return Ok(smallest) };
            fewer = self.drop_features(&small.with_own_names, task)?;
            smallest = Some(small);
            if fewer.is_none() {
                return Ok(smallest);
            }
        }
    }

    fn drop_features(&mut self, program: &Program, task: Task) -> Result<Option<Program>, CheckError> {
        if !is_told_by_features(task.judgement) {
            return Ok(None);
        }
        with_fewer_features(program, |candidate| match (!(task.give_up)()).then(|| self.ask(candidate, task)) {
            Some(Ok(judged)) => Ok(is_alike(&judged, task.judgement)),
            Some(Err(CheckError::Input(_))) | None => Ok(false),
            Some(Err(error)) => Err(error),
        })
    }

    /// Many candidates never end, and each of those costs a whole budget. So the program is shrunk under the
    /// smallest budget that gives its verdict, and only the result is judged under the real one.
    fn shrink_cheaply(&mut self, program: &Program, task: Task) -> Result<Option<Minimised>, Error> {
        const BUDGETS: [u64; 5] = [2_000, 6_000, 20_000, 200_000, 2_000_000];
        let limit = self.0.options().budget.unwrap_or(u64::MAX);
        for steps in BUDGETS.into_iter().filter(|&steps| steps <= limit) {
            let shrink = |cheap: &mut Examiner| Shrinker(cheap).shrink(program, task, Effort::Full);
            if let Some(small) = self.0.with_budget(steps, |it| it.hastily(task.judgement, shrink))?
                && let Some(confirmed) = self.shrink(&small.with_own_names, task, Effort::Confirm)?
            {
                return Ok(Some(confirmed));
            }
        }
        Ok(None)
    }

    fn shrink(&mut self, program: &Program, task: Task, effort: Effort) -> Result<Option<Minimised>, Error> {
        let mut failure = None;
        // With a feature that the program lacked, a rare fault would shrink into a common one.
        let allowed = is_told_by_features(task.judgement).then(|| features(program));
        let minimised = minimise_alike(program, task.judgement, effort, |candidate| {
            if (task.give_up)() {
                return Err(GiveUp);
            }
            if allowed.as_ref().is_some_and(|allowed| !features(candidate).is_subset(allowed)) {
                return Ok(None);
            }
            match self.ask(candidate, task) {
                Ok(judged) => Ok(Some(judged)),
                Err(CheckError::Input(_)) => Ok(None),
                Err(error) => {
                    failure = Some(error.into());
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

/// Shrinks `program` while it keeps the class of `target` and who disagrees on the goal that decides it, and where it
/// can also the cause. Other goals may go.
///
/// `judge` gives `Ok(None)` for a candidate that is bad input. After an `Err` it is asked nothing more, and the result
/// is the smallest program so far. `None` if `program` itself is not judged like `target`.
pub fn minimise_alike(
    program: &Program,
    target: &Judgement,
    effort: Effort,
    mut judge: impl FnMut(&Program) -> Result<Option<Judgement>, GiveUp>,
) -> Option<Minimised> {
    minimise(program, effort, &mut |candidate| match judge(candidate) {
        Ok(Some(found)) if is_alike(&found, target) => {
            Interest::Some(Traits { cause: found.cause, stops: found.stopped })
        }
        Ok(_) => Interest::None,
        Err(GiveUp) => Interest::GiveUp,
    })
}

/// A crash must not shrink into a wrong answer, nor into another crash.
pub(crate) fn is_alike(found: &Judgement, target: &Judgement) -> bool {
    found.class == target.class
        && found.goal_disagree == target.goal_disagree
        && have_one_symptom(&found.symptom, &target.symptom)
}

fn is_told_by_features(judgement: &Judgement) -> bool {
    judgement.symptom.as_ref().is_some_and(|symptom| !symptom.has_place())
}

fn have_one_symptom(one: &Option<Symptom>, other: &Option<Symptom>) -> bool {
    one.as_ref().zip(other.as_ref()).is_none_or(|(one, other)| one.resembles(other))
}

/// Ends [`minimise_alike`] early.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct GiveUp;
