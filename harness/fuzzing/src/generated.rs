//! The checks on generated programs.

use crate::Generated;
use tabfuzz_campaign::{GiveUp, Recorder, fuzz_case, is_finding, minimise_alike};
use tabfuzz_check::{Checker, Class, Judgement};
use tabfuzz_minimise::Effort;
use tabfuzz_program::Program;

/// Records the program as a campaign would. Fails if it is a `contradiction`.
pub fn differential(input: &Generated, recorder: &mut Recorder) -> Result<(), String> {
    let (program, options) = fuzz_case(input.0);
    match recorder.record(&program, options).map_err(|error| error.to_string())? {
        None => Ok(()),
        Some(found) => {
            let reason = found.reason.as_ref().unwrap_or(&found.cause);
            Err(format!("{} {}: {reason}\n\n{}", found.class, found.id, found.program.trim_end()))
        }
    }
}

/// The text of the minimised program must have the class and the `disagree` set of the original, and no spare clause.
///
/// The programs tried on the way are unlike those of the generator, so a `contradiction` among them fails too.
pub fn minimiser(input: &Generated) -> Result<(), String> {
    let (program, options) = fuzz_case(input.0);
    let mut checker = Checker::new(options, Vec::new());
    let target = judge(&mut checker, &program)?.ok_or("the generated program is refused")?;
    if !is_finding(&target) {
        return Ok(());
    }
    let mut failure = None;
    let minimised = minimise_alike(&program, &target, Effort::Full, |candidate| {
        judge(&mut checker, candidate).map_err(|why| {
            failure = Some(why);
            GiveUp
        })
    });
    failure.map_or(Ok(()), Err)?;
    let minimised = minimised.ok_or("the program is judged otherwise the second time")?;

    let mut is_alike = |program: &Program| -> Result<bool, String> {
        let found = judge(&mut checker, program)?;
        Ok(found.is_some_and(|found| found.class == target.class && found.disagree == target.disagree))
    };
    for text in [minimised.program.to_text(), minimised.with_own_names.to_text()] {
        let written = Program::parse(&text).map_err(|error| format!("the result is refused: {error}\n\n{text}"))?;
        if !is_alike(&written)? {
            return Err(format!(
                "the result is not {} with {:?} disagreeing:\n\n{text}",
                target.class, target.disagree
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

/// `None` for bad input.
fn judge(checker: &mut Checker, program: &Program) -> Result<Option<Judgement>, String> {
    match checker.judge(program) {
        Ok(found) if found.class == Class::Contradiction => {
            Err(format!("contradiction: {}\n\n{}", found.cause, program.to_text()))
        }
        judged => Ok(judged.ok()),
    }
}
