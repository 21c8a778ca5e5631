//! Stands in for a real engine with what a finding records of it, so that none need be installed to explain one.

use tabfuzz_check::{Outcome, Status};
use tabfuzz_engines::{Engine, EngineSource, Reply, Unavailable};
use tabfuzz_eval::heap::Heap;
use tabfuzz_program::{Dialect, Operator, Program, Writer, read_term};

#[derive(Clone)]
struct Recorded {
    name: String,
    outcome: Outcome,
    /// Those that the answers are written with.
    operators: Vec<Operator>,
}

pub fn engine(name: &str, outcome: &Outcome, program: &Program) -> EngineSource {
    let recorded = Recorded { name: name.to_owned(), outcome: outcome.clone(), operators: program.operators.clone() };
    EngineSource::new(name, move || Ok(Box::new(recorded.clone())))
}

impl Recorded {
    /// A finding holds the answers of all goals as one set, so each goal gets its instances.
    fn answers(&self, program: &Program) -> Option<Reply> {
        let mut terms = program.terms.clone();
        let read = self.outcome.answers.iter().flatten().map(|text| read_term(&mut terms, &self.operators, text).ok());
        let answers: Vec<_> = read.collect::<Option<_>>()?;
        let (writer, mut heap) = (Writer::new(&terms, &[]), Heap::new(terms.clone(), 0));
        let mut of_goal = |goal| {
            let own = answers.iter().filter(|&&answer| program.queries.len() == 1 || heap.is_instance(answer, goal));
            own.map(|&answer| writer.canonical(answer)).collect()
        };
        Some(Reply::Complete(program.queries.iter().map(|query| of_goal(query.head)).collect()))
    }
}

impl Engine for Recorded {
    fn name(&self) -> &str {
        &self.name
    }

    fn version(&self) -> &str {
        self.outcome.version.as_deref().unwrap_or_default()
    }

    fn answer(&mut self, program: &Program, _: Dialect) -> Result<Reply, Unavailable> {
        let reason = self.outcome.reason.clone().unwrap_or_default();
        Ok(match self.outcome.status {
            Status::Complete => self.answers(program).unwrap_or(Reply::Stopped("a recorded answer is no term".into())),
            Status::Stopped | Status::Undefined => Reply::Stopped(reason),
            Status::Error => Reply::Error(reason),
            Status::Crash => Reply::crash(reason),
            Status::Timeout => Reply::Timeout(reason),
        })
    }
}
