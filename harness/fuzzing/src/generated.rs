//! The checks on generated programs.

use crate::Generated;
use tabfuzz_campaign::{Accepted, GiveUp, Recorder, fuzz_case, is_finding, minimise_alike};
use tabfuzz_check::{Class, Examiner, Judgement};
use tabfuzz_minimise::Effort;
use tabfuzz_program::Program;

/// Records the program as a campaign would. Fails if it is a `contradiction` that is not accepted.
pub fn differential(input: &Generated, recorder: &mut Recorder, accepted: &Accepted) -> Result<(), String> {
    let (program, options) = fuzz_case(input.0);
    match recorder.record(&program, options).map_err(|error| error.to_string())?.filter(|it| !accepted.has(it)) {
        None => Ok(()),
        Some(found) => {
            let reason = found.reason.as_ref().unwrap_or(&found.cause);
            Err(format!("{} {}: {reason}\n\n{}", found.class, found.id, found.program.trim_end()))
        }
    }
}

/// The text of the minimised program must have the original's class and disagreement, and no spare clause.
///
/// The programs tried on the way are unlike those of the generator, so a `contradiction` among them fails too.
pub fn minimiser(input: &Generated, accepted: &Accepted) -> Result<(), String> {
    let (program, options) = fuzz_case(input.0);
    let mut judge = Judge { examiner: Examiner::new(options, &[]).map_err(|error| error.to_string())?, accepted };
    let target = judge.ask(&program)?.ok_or("the generated program is refused")?;
    if !is_finding(&target) || target.class.is_fault() {
        return Ok(());
    }
    let mut failure = None;
    let minimised = minimise_alike(&program, &target, Effort::Full, |candidate| {
        judge.ask(candidate).map_err(|why| {
            failure = Some(why);
            GiveUp
        })
    });
    failure.map_or(Ok(()), Err)?;
    let minimised = minimised.ok_or("the program is judged otherwise the second time")?;

    let mut is_alike = |program: &Program| -> Result<bool, String> {
        let found = judge.ask(program)?;
        Ok(found.is_some_and(|found| found.class == target.class && found.goal_disagree == target.goal_disagree))
    };
    for text in [minimised.program.to_text(), minimised.with_own_names.to_text()] {
        let written = Program::parse(&text).map_err(|error| format!("the result is refused: {error}\n\n{text}"))?;
        if !is_alike(&written)? {
            return Err(format!(
                "the result is not {} with {:?} disagreeing:\n\n{text}",
                target.class, target.goal_disagree
            ));
        }
    }
    for spare in 0..minimised.program.clauses.len() {
        let mut smaller = minimised.program.clone();
        smaller.clauses.remove(spare);
        if is_alike(&smaller)? {
            return Err(format!("the result does not need clause {}:\n\n{}", spare + 1, minimised.program.to_text()));
        }
    }
    Ok(())
}

struct Judge<'a> {
    examiner: Examiner,
    accepted: &'a Accepted,
}

impl Judge<'_> {
    /// `None` for bad input.
    fn ask(&mut self, program: &Program) -> Result<Option<Judgement>, String> {
        let options = self.examiner.options();
        match self.examiner.judge(program) {
            Ok(found) if found.class == Class::Contradiction && !self.accepted.has_program(program, options) => {
                Err(format!("contradiction: {}\n\n{}", found.cause, program.to_text()))
            }
            judged => Ok(judged.ok()),
        }
    }
}
