//! Puts a program to the real engines, and reads what they reply.

use super::Analysis;
use super::compare::Party;
use crate::CheckError;
use tabfuzz_engines::{Answers, Engine, GUARD_ERROR, Reply, reason_not_to_send, slice};
use tabfuzz_program::{Program, Term, read_term};

pub(super) struct EngineRun {
    pub name: String,
    pub version: String,
    /// Its `Complete` holds no text: the answers are below.
    pub reply: Reply,
    pub answers: Vec<Vec<Term>>,
    /// It came from a process that had run nothing else.
    pub is_fresh: bool,
}

impl Analysis<'_> {
    /// Why no engine is asked.
    fn reason_not_to_ask(&self) -> Option<&'static str> {
        if self.runs.directed.stop.is_some() {
            return Some("not run, since the dialect's own evaluator stopped");
        }

        reason_not_to_send(self.session.plan, self.session.terms())
    }

    /// Asks one engine, or with `afresh` asks it again, and replaces its disputes.
    pub(super) fn ask(&mut self, index: usize, engine: &mut dyn Engine, afresh: bool) -> Result<(), CheckError> {
        let plan = self.session.plan;
        let mut reply = match self.reason_not_to_ask() {
            Some(reason) => Reply::Stopped(reason.into()),
            None => {
                let program: &Program = self.slice.get_or_insert_with(|| slice(plan, self.session.terms().clone()));
                let reply = if afresh {
                    engine.answer_afresh(program, plan.dialect)
                } else {
                    engine.answer(program, plan.dialect)
                };
                reply?
            }
        };
        let mut answers = Vec::new();
        match &mut reply {
            Reply::Complete(texts) => match self.read_answers(&std::mem::take(texts)) {
                Ok(read) => answers = read,
                Err(reason) => reply = Reply::Stopped(reason),
            },
            Reply::Error(message) if message.contains(GUARD_ERROR) => {
                reply = Reply::Stopped("the program calls a closure that tabfuzz cannot vet for an engine".into());
            }
            _ => {}
        }
        self.disputes.retain(|dispute| dispute.party != Party::Engine(index));
        if self.has_specification() {
            let disputes = self.disputes_of(Party::Engine(index), &answers, |_| None);
            self.disputes.extend(disputes);
        }
        let run = EngineRun {
            name: engine.name().into(),
            version: engine.version().into(),
            reply,
            answers,
            is_fresh: afresh,
        };
        match self.engines.get_mut(index) {
            Some(earlier) => *earlier = run,
            None => self.engines.push(run),
        }
        Ok(())
    }

    fn read_answers(&mut self, texts: &[Answers]) -> Result<Vec<Vec<Term>>, String> {
        let goals = self.session.plan.goals.len();
        if texts.len() != goals {
            return Err(format!("it answered {} goals of {goals}", texts.len()));
        }
        let terms = self.session.terms_mut();
        let mut read = |texts: &Answers| {
            let answers = texts.holding.iter().map(|text| {
                read_term(terms, &[], text).map_err(|error| format!("an answer cannot be read: {}", error.message))
            });
            let mut answers = answers.collect::<Result<Vec<_>, _>>()?;
            terms.sort_set(&mut answers);
            Ok(answers)
        };
        texts.iter().map(&mut read).collect()
    }
}
