//! Stands in for a real engine with what a finding records of it, so that none need be installed to explain one.

use crate::Finding;
use tabfuzz_check::{Outcome, Status};
use tabfuzz_engines::{Answers, Engine, EngineSource, Reply, Unavailable};
use tabfuzz_program::{Dialect, Operator, Program, Step, Writer, read_term};

#[derive(Clone)]
struct Recorded {
    name: String,
    whole: Outcome,
    /// Each goal's text and outcome. Empty if the finding has only one goal, or only the union of all.
    goals: Vec<(String, Outcome)>,
    is_union: bool,
    /// Those that the answers are written with.
    operators: Vec<Operator>,
}

pub fn engine(name: &str, finding: &Finding, program: &Program) -> Option<EngineSource> {
    let goals = finding.goals.iter().map(|goal| Some((goal.goal.clone(), goal.results.get(name)?.clone())));
    let goals: Vec<_> = goals.collect::<Option<_>>().unwrap_or_default();
    let recorded = Recorded {
        name: name.to_owned(),
        whole: finding.results.get(name)?.clone(),
        is_union: goals.is_empty() && program.queries.len() != 1,
        goals,
        operators: program.operators.clone(),
    };
    Some(EngineSource::new(name, move || Ok(Box::new(recorded.clone()))))
}

impl Engine for Recorded {
    fn name(&self) -> &str {
        &self.name
    }

    fn version(&self) -> &str {
        self.whole.version.as_deref().unwrap_or_default()
    }

    /// The checker may ask for some of the goals, always in their order.
    fn answer(&mut self, program: &Program, _: Dialect) -> Result<Reply, Unavailable> {
        let (mut terms, mut recorded, mut replies) = (program.terms.clone(), self.goals.iter(), Vec::new());
        for (query, _) in program.steps().filter(|&(_, step)| step == Step::Goal) {
            let text = Writer::new(&program.terms, &self.operators).query(query);
            let outcome = recorded.find(|(goal, _)| *goal == text).map_or(&self.whole, |(_, outcome)| outcome);
            let reason = outcome.reason.clone().unwrap_or_default();
            match outcome.status {
                Status::Complete => {}
                Status::Stopped | Status::Undefined => return Ok(Reply::Stopped(reason)),
                Status::Error => return Ok(Reply::Error(reason)),
                Status::Crash => return Ok(Reply::crash(reason)),
                Status::Timeout => return Ok(Reply::Timeout(reason)),
            }
            let mut respelled = |texts: &[String]| {
                let answers = texts.iter().map(|text| read_term(&mut terms, &self.operators, text).ok());
                let mut answers: Vec<_> = answers.collect::<Option<_>>()?;
                // Of the union of all goals' answers, each goal gets its instances.
                answers.retain(|&answer| !self.is_union || terms.subsumes(query.head, answer));
                Some(answers.into_iter().map(|answer| Writer::new(&terms, &[]).canonical(answer)).collect())
            };
            match (respelled(outcome.answers.as_deref().unwrap_or_default()), respelled(&outcome.undefined)) {
                (Some(holding), Some(undefined)) => replies.push(Answers { holding, undefined }),
                _ => return Ok(Reply::Stopped("a recorded answer is no term".into())),
            }
        }
        Ok(Reply::Complete(replies))
    }
}
