//! From a program that is worth keeping to its minimised finding.

use tabfuzz_check::{CheckError, Class, Examiner, Judgement, Options};
use tabfuzz_findings::{Error, Finding, Origin};
use tabfuzz_minimise::{Effort, Interest, Minimised, Traits, minimise};
use tabfuzz_program::Program;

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

type Question = fn(&mut Examiner, &Program) -> Result<Judgement, CheckError>;

/// What a candidate must be judged as, how it is judged, and when to stop trying.
#[derive(Clone, Copy)]
struct Task<'a> {
    judgement: &'a Judgement,
    question: Question,
    give_up: &'a dyn Fn() -> bool,
}

/// What an examiner does with a program that is worth keeping.
pub struct Shrinker<'e>(pub &'e mut Examiner);

impl Shrinker<'_> {
    /// The finding for `program` as it is. What is checked is the text that the finding holds.
    pub fn record(&mut self, program: &Program, origin: Origin) -> Result<Finding, Error> {
        let written = Program::parse(&program.to_text())?;
        let report = self.0.report(&written)?;
        Ok(Finding::new(program, self.0.options(), report, origin))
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
            if judgement.class == Class::EngineBug { &[Examiner::screen, Examiner::judge] } else { &[Examiner::judge] };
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
        let same_parties = target.goal_disagree.iter().all(|party| finding.disagree.contains(party));
        let same_failure = finding.class != Class::EngineBug || finding.cause.starts_with(&target.cause);
        Ok((finding.class == target.class && same_parties && same_failure).then_some(finding))
    }

    /// Many candidates never end, and each of those costs a whole budget. So the program is shrunk under the
    /// smallest budget that gives its verdict, and only the result is judged under the real one.
    fn shrink_cheaply(&mut self, program: &Program, task: Task) -> Result<Option<Minimised>, Error> {
        const BUDGETS: [u64; 4] = [2_000, 20_000, 200_000, 2_000_000];
        // Each budget would start the engines anew, which pays only against the large default.
        let limit =
            self.0.options().budget.map_or(u64::MAX, |steps| if self.0.engines().is_empty() { steps / 4 } else { 0 });
        for steps in BUDGETS.into_iter().filter(|&steps| steps <= limit) {
            let mut cheap = Examiner::new(Options { budget: Some(steps), ..self.0.options() }, self.0.engines())?;
            if let Some(small) = Shrinker(&mut cheap).shrink(program, task, Effort::Full)?
                && let Some(confirmed) = self.shrink(&small.with_own_names, task, Effort::Confirm)?
            {
                return Ok(Some(confirmed));
            }
        }
        Ok(None)
    }

    fn shrink(&mut self, program: &Program, task: Task, effort: Effort) -> Result<Option<Minimised>, Error> {
        let mut failure = None;
        let minimised = minimise_alike(program, task.judgement, effort, |candidate| {
            if (task.give_up)() {
                return Err(GiveUp);
            }
            match (task.question)(self.0, candidate) {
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
    // The cause of an engine's fault is the kind of failure, and a crash must not shrink into a wrong answer.
    let alike = |found: &Judgement| {
        found.class == target.class
            && found.goal_disagree == target.goal_disagree
            && (found.class != Class::EngineBug || found.cause == target.cause)
    };
    minimise(program, effort, &mut |candidate| match judge(candidate) {
        Ok(Some(found)) if alike(&found) => Interest::Some(Traits { cause: found.cause, stops: found.stopped }),
        Ok(_) => Interest::None,
        Err(GiveUp) => Interest::GiveUp,
    })
}

/// Ends [`minimise_alike`] early.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct GiveUp;
