//! A quick guess at the cause that an engine's fault will have once it is minimised.

use crate::shrinking::is_alike;
use tabfuzz_check::{CheckError, Examiner, Judgement};
use tabfuzz_engines::{Feature, features, slice_script, with_goals};
use tabfuzz_findings::{Error, fault_cause};
use tabfuzz_program::{Clause, Mode, Program, Step};

/// Takes from the program the last goals and the whole features that the fault can do without, and gives its cause.
pub fn likely_cause(examiner: &mut Examiner, program: &Program, judgement: &Judgement) -> Result<String, Error> {
    let Some(symptom) = &judgement.symptom else { return Ok(judgement.cause.clone()) };
    if symptom.has_place() {
        return Ok(fault_cause(symptom, program));
    }
    let mut program = slice_script(&with_goals(program.clone()));
    let mut attempt = |program: &mut Program, candidate: Program| {
        let has_goal = candidate.steps().any(|(_, step)| step == Step::Goal);
        let is_kept = has_goal
            && match examiner.screen(&candidate) {
                Ok(judged) => is_alike(&judged, judgement),
                Err(CheckError::Input(_)) => false,
                Err(error) => return Err(error),
            };
        if is_kept {
            *program = slice_script(&candidate);
        }
        Ok(is_kept)
    };
    // Steps reach tables, and with them features, that have nothing to do with the fault.
    for at in (0..program.queries.len()).rev() {
        let mut candidate = program.clone();
        candidate.queries.remove(at);
        attempt(&mut program, candidate)?;
    }
    for feature in features(&program) {
        let candidate = without(&program, feature);
        if features(&candidate) != features(&program) {
            attempt(&mut program, candidate)?;
        }
    }
    Ok(fault_cause(symptom, &program))
}

fn without(program: &Program, feature: Feature) -> Program {
    let mut less = program.clone();
    match feature {
        Feature::Option(option) => {
            less.tables.iter_mut().for_each(|table| table.options = table.options.without(option));
            less.dynamic.iter_mut().for_each(|dynamic| dynamic.options = dynamic.options.without(option));
        }
        Feature::Modes => less.tables.iter_mut().for_each(|table| table.modes.fill(Mode::Index)),
        _ => {
            let alone =
                |clause: &Clause| Program { clauses: vec![clause.clone()], queries: Vec::new(), ..program.clone() };
            let wanted = if feature == Feature::Undefined { [feature, Feature::Tnot] } else { [feature; 2] };
            less.clauses.retain(|clause| features(&alone(clause)).is_disjoint(&wanted.into()));
        }
    }
    less
}
