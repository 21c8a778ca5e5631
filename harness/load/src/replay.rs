//! An engine that replies with what the recorded run answered.

use std::sync::Arc;
use tabfuzz_engines::{Answers, Engine, EngineSpec, Reply, Unavailable};
use tabfuzz_program::{Dialect, Program, Step, Term, Terms, Writer, read_term};

/// Tells a goal from the others, also in a script that leaves some of them out.
#[derive(PartialEq, Eq)]
pub(crate) struct Call {
    /// How many updates and abolitions come before it.
    epoch: usize,
    goal: String,
}

pub(crate) fn calls(program: &Program) -> impl Iterator<Item = Call> {
    let (writer, mut epoch) = (Writer::new(&program.terms, &[]), 0);
    program.steps().filter_map(move |(query, step)| {
        epoch += usize::from(step != Step::Goal);
        (step == Step::Goal).then(|| Call { epoch, goal: writer.canonical(query.body) })
    })
}

#[derive(Clone)]
pub(crate) struct Replay {
    pub spec: EngineSpec,
    pub version: String,
    /// In the order of the run. An error is never `Complete`.
    pub replies: Arc<[(Call, Result<Answers, Reply>)]>,
}

impl Replay {
    /// `None` if the script has a goal that the run did not call.
    fn recorded(&self, program: &Program) -> Option<Reply> {
        let (mut replies, mut goals) = (self.replies.iter(), Vec::new());
        for call in calls(program) {
            match &replies.find(|(recorded, _)| *recorded == call)?.1 {
                Ok(answers) => goals.push(answers.clone()),
                Err(failure) => return Some(failure.clone()),
            }
        }
        Some(Reply::Complete(goals))
    }
}

impl Engine for Replay {
    fn name(&self) -> &str {
        self.spec.name()
    }

    fn version(&self) -> &str {
        &self.version
    }

    fn answer(&mut self, program: &Program, _: Dialect) -> Result<Reply, Unavailable> {
        Ok(self.recorded(program).unwrap_or_else(|| Reply::Stopped("the run did not make these calls".into())))
    }

    fn exclusion(&self, program: &Program) -> Option<String> {
        self.spec.exclusion(program)
    }

    /// The record may have missed what the program did to its tables, so only the script on its own can convict.
    fn answer_afresh(&mut self, program: &Program, dialect: Dialect) -> Result<Reply, Unavailable> {
        let recorded = self.answer(program, dialect)?;
        if matches!(recorded, Reply::Stopped(_)) {
            return Ok(recorded);
        }
        Ok(match (&recorded, self.spec.start()?.answer_afresh(program, dialect)?) {
            (Reply::Complete(answers), Reply::Complete(fresh)) if are_same(answers, &fresh) => recorded,
            (Reply::Error(_), fresh @ Reply::Error(_)) | (Reply::Crash(_), fresh @ Reply::Crash(_)) => fresh,
            (_, Reply::Stopped(reason)) => {
                Reply::Stopped(format!("its run differs, and that cannot be tried alone: {reason}"))
            }
            _ => Reply::Stopped("its run differs, but not when the calls and their clauses stand alone".into()),
        })
    }
}

fn are_same(left: &[Answers], right: &[Answers]) -> bool {
    let mut terms = Terms::default();
    let mut read = |texts: &[String]| {
        let mut answers: Vec<Term> = texts.iter().filter_map(|text| read_term(&mut terms, &[], text).ok()).collect();
        terms.sort_set(&mut answers);
        (answers, texts.len())
    };
    let same =
        |(a, b): (&Answers, &Answers)| read(&a.holding) == read(&b.holding) && read(&a.undefined) == read(&b.undefined);
    left.len() == right.len() && left.iter().zip(right).all(same)
}
