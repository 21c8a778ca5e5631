//! Solves one goal as a Prolog top level would. The built-ins are tested through it.

use crate::form::Seal;
use crate::plan::TableId;
use crate::session::{AnswerSource, Flow};
use crate::solver::{Call, Token};
use crate::well_founded::Settled;
use crate::{Plan, Session, Stop};
use tabfuzz_program::{Dialect, Source, Term, read_program};

const BUDGET: u64 = 20_000_000;

struct Solutions(Vec<Term>);

/// Each solution's instance of `goal`, in order, as `writeq` writes it. The program must have no tables.
/// An error is the reason for a stop or a refusal.
pub fn solve_text(program: &str, goal: &str) -> Result<Vec<String>, String> {
    let program =
        read_program(vec![Source::new("program", program)], &[goal.to_owned()]).map_err(|error| error.message)?;
    let (plan, terms) = Plan::new(&program, Dialect::Reference, false).map_err(|error| error.message)?;
    let mut session = Session::new(&plan, terms);
    let mut solutions = Solutions(Vec::new());
    session.with_fuel(BUDGET, |session| session.run_goal(&mut solutions, 0)).map_err(|stop| stop.reason.to_string())?;
    let writer = session.writer();
    Ok(solutions.0.iter().map(|&solution| writer.term(solution)).collect())
}

impl AnswerSource for Solutions {
    fn call(&mut self, _: &mut Session, _: Call, _: Seal) -> Result<bool, Stop> {
        Err(Stop::error("a tabled predicate was called"))
    }

    fn finished(&mut self, _: &mut Session, _: TableId, _: Term) -> Result<(u32, u32), Stop> {
        Err(Stop::error("a tabled predicate was called"))
    }

    fn settled<'s>(&'s mut self, session: &'s mut Session) -> &'s mut Settled {
        &mut session.sealed_for_joins.settled
    }

    fn retry(&mut self, _: &mut Session, _: Call, _: Token) -> Result<bool, Stop> {
        Ok(false)
    }

    fn answer(&mut self, session: &mut Session) -> Result<Flow, Stop> {
        self.0.push(session.goal_instance(0)?);
        Ok(Flow::Backtrack)
    }
}
