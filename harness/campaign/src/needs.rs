//! Which features an engine's fault needs. They are its cause, unless it is a crash that has a place.

use crate::board::is_power_of_four;
use crate::shrinking::is_alike;
use tabfuzz_check::{CheckError, Examiner, Judgement, Symptom};
use tabfuzz_engines::{Feature, Features, features, slice_script, with_goals};
use tabfuzz_findings::{Error, fault_cause};
use tabfuzz_program::{AsOption, Clause, Functor, Mode, Program, Step, Term, Terms, View};

/// Guesses at the cause that a fault will have once it is minimised.
#[derive(Default)]
pub struct Guesser {
    /// The features that each hang so far has needed, with its cause.
    hangs: Vec<(Features, String)>,
    /// How many programs since have seemed to hang for the same cause.
    like_hangs: u64,
}

impl Guesser {
    /// Whether a new process is to confirm what a screening showed. That takes seconds for a hang, so of those that
    /// are like an earlier one only the 4th, the 16th and so on are confirmed.
    pub fn is_worth_confirming(&mut self, program: &Program, screened: &Judgement) -> bool {
        if self.cause_of_like_hang(program, screened).is_none() {
            return true;
        }
        self.like_hangs += 1;
        is_power_of_four(self.like_hangs + 1)
    }

    fn cause_of_like_hang(&self, program: &Program, judgement: &Judgement) -> Option<&String> {
        let has = (judgement.symptom == Some(Symptom::Timeout)).then(|| features(program))?;
        self.hangs.iter().find(|(needed, _)| needed.is_subset(&has)).map(|(_, cause)| cause)
    }

    pub fn likely_cause(
        &mut self,
        examiner: &mut Examiner,
        program: &Program,
        judgement: &Judgement,
    ) -> Result<String, Error> {
        let Some(symptom) = &judgement.symptom else { return Ok(judgement.cause.clone()) };
        if symptom.has_place() {
            return Ok(fault_cause(symptom, program));
        }
        // Each question about a hang takes as long as hundreds of programs.
        if let Some(cause) = self.cause_of_like_hang(program, judgement) {
            return Ok(cause.clone());
        }
        let is_hang = *symptom == Symptom::Timeout;
        let (symptom, program) = pared(examiner, program, judgement, symptom.clone())?;
        let cause = fault_cause(&symptom, &program);
        self.hangs.extend(is_hang.then(|| (features(&program), cause.clone())));
        Ok(cause)
    }
}

/// The program without the steps and the whole features that the fault can do without, and how it then shows.
fn pared(
    examiner: &mut Examiner,
    program: &Program,
    judgement: &Judgement,
    mut symptom: Symptom,
) -> Result<(Symptom, Program), Error> {
    let mut program = slice_script(&with_goals(program.clone()));
    let mut has_fault = |candidate: &Program| {
        if candidate.steps().all(|(_, step)| step != Step::Goal) {
            return Ok(false);
        }
        let judged = match examiner.screen(candidate) {
            Ok(judged) if is_alike(&judged, judgement) => judged,
            Ok(_) | Err(CheckError::Input(_)) => return Ok(false),
            Err(error) => return Err(error),
        };
        symptom = judged.symptom.unwrap_or(symptom.clone());
        Ok(true)
    };
    // Steps reach tables, and with them features, that have nothing to do with the fault.
    for at in (0..program.queries.len()).rev() {
        let mut candidate = program.clone();
        candidate.queries.remove(at);
        if has_fault(&candidate)? {
            program = slice_script(&candidate);
        }
    }
    let program = with_fewer_features(&program, has_fault)?.map_or(program, |less| slice_script(&less));
    Ok((symptom, program))
}

/// The program without each feature that the fault can do without. `None` if it needs them all.
pub fn with_fewer_features(
    program: &Program,
    mut has_fault: impl FnMut(&Program) -> Result<bool, CheckError>,
) -> Result<Option<Program>, CheckError> {
    let (mut fewer, mut left) = (None, features(program));
    for feature in left.clone() {
        if !left.contains(&feature) {
            continue;
        }
        for candidate in without(fewer.as_ref().unwrap_or(program), feature) {
            let has = features(&candidate);
            if has.len() < left.len()
                && has.is_subset(&left)
                && candidate.check_steps().is_ok()
                && has_fault(&candidate)?
            {
                (fewer, left) = (Some(candidate), has);
                break;
            }
        }
    }
    // A fault of the engine's plain Prolog must not stand for those of its tables.
    let rest = fewer.as_ref().unwrap_or(program);
    if !rest.tables.is_empty() && !left.contains(&Feature::Recursion) && !left.contains(&Feature::Tnot) {
        let untabled = Program { tables: Vec::new(), ..with_goals(rest.clone()) };
        if untabled.check_steps().is_ok() && has_fault(&untabled)? {
            return Ok(Some(untabled));
        }
    }
    Ok(fewer)
}

/// Programs like this one that may lack the feature.
fn without(program: &Program, feature: Feature) -> Vec<Program> {
    let mut less = program.clone();
    match feature {
        Feature::Option(option) => {
            less.tables.iter_mut().for_each(|table| table.options = table.options.without(option));
            less.dynamic.iter_mut().for_each(|dynamic| dynamic.options = dynamic.options.without(option));
        }
        Feature::DynamicTable => {
            less.tables.iter_mut().for_each(|table| table.options = table.options.without(AsOption::Dynamic));
            less.dynamic.retain(|dynamic| program.table(dynamic.functor).is_none());
            less.queries.retain(|query| match program.step(query.body) {
                Step::Update(_, fact) => program.terms.functor(fact).is_none_or(|it| program.table(it).is_none()),
                _ => true,
            });
        }
        Feature::Modes => less.tables.iter_mut().for_each(|table| table.modes.fill(Mode::Index)),
        Feature::NullaryUpdates => give_updates_an_argument(&mut less),
        Feature::Tnot | Feature::Undefined => {
            drop_clauses(&mut less, [feature, Feature::Tnot]);
            return vec![less, affirmed(program)];
        }
        Feature::Variables => {
            drop_clauses(&mut less, [feature; 2]);
            return [less].into_iter().chain(["a", "b"].map(|constant| closed(program, constant))).collect();
        }
        Feature::Recursion => drop_cycles(&mut less),
        Feature::Abandoning => {
            for query in &mut less.queries {
                if let Step::Abandoned(_, goal) = program.step(query.body) {
                    *query = Clause::query(&mut less.terms, goal);
                }
            }
        }
        _ => return Vec::new(),
    }
    vec![less]
}

fn drop_clauses(program: &mut Program, unwanted: [Feature; 2]) {
    let bare = Program { clauses: Vec::new(), queries: Vec::new(), ..program.clone() };
    let alone = |clause: &Clause| Program { clauses: vec![clause.clone()], ..bare.clone() };
    program.clauses.retain(|clause| features(&alone(clause)).is_disjoint(&unwanted.into()));
}

/// Keeps each clause that closes no cycle with those before it.
fn drop_cycles(program: &mut Program) {
    for clause in std::mem::take(&mut program.clauses) {
        let is_rule = !clause.is_fact();
        program.clauses.push(clause);
        if is_rule && features(program).contains(&Feature::Recursion) {
            program.clauses.pop();
        }
    }
}

/// Each `tnot(G)` as `G`, and `undefined` as `true`. A wrong answer below a negation then shows without it.
fn affirmed(program: &Program) -> Program {
    let mut affirmed = program.clone();
    rewrite(&mut affirmed, |terms, term| match terms.view(term) {
        View::Compound(name, &[goal]) if terms.text(name) == "tnot" => Some(goal),
        View::Atom(name) if terms.text(name) == "undefined" => Some(Term::TRUE),
        _ => None,
    });
    affirmed
}

/// With `constant` for each variable that only a head or an added fact has.
fn closed(program: &Program, constant: &str) -> Program {
    let mut closed = program.clone();
    let Program { terms, clauses, queries, .. } = &mut closed;
    let constant = terms.atom(constant);
    let close = |terms: &mut Terms, term: Term, bound_by: Term| {
        let mut bound = Vec::new();
        terms.each_var(bound_by, |var| bound.push(var));
        terms.rewrite(term, &mut |_, part| part.as_var().filter(|var| !bound.contains(var)).map(|_| constant))
    };
    for clause in clauses {
        let head = close(terms, clause.head, clause.body);
        *clause = Clause { span: clause.span, ..Clause::new(terms, head, clause.body) };
    }
    for query in queries {
        if matches!(program.step(query.body), Step::Update(update, _) if update.adds()) {
            let step = close(terms, query.body, Term::TRUE);
            *query = Clause::query(terms, step);
        }
    }
    closed
}

fn give_updates_an_argument(program: &mut Program) {
    let updated = program.steps().filter_map(|(_, step)| match step {
        Step::Update(_, fact) => fact.as_atom(),
        _ => None,
    });
    let names: Vec<_> = updated.collect();
    let is_updated = |functor: Functor| functor.arity == 0 && names.contains(&functor.name);
    program.tables.iter_mut().filter(|table| is_updated(table.functor())).for_each(|it| it.modes.push(Mode::Index));
    program.dynamic.iter_mut().filter(|dynamic| is_updated(dynamic.functor)).for_each(|it| it.functor.arity = 1);
    rewrite(program, |terms, term| {
        term.as_atom().filter(|name| names.contains(name)).map(|name| terms.compound(name, &[Term::small(0)]))
    });
}

fn rewrite(program: &mut Program, mut replace: impl FnMut(&mut Terms, Term) -> Option<Term>) {
    let Program { terms, clauses, queries, .. } = program;
    for clause in clauses.iter_mut().chain(queries) {
        let [head, body] = [clause.head, clause.body].map(|term| terms.rewrite(term, &mut replace));
        *clause = Clause { span: clause.span, ..Clause::new(terms, head, body) };
    }
}
