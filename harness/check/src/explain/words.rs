//! Names and terms, as sentences quote them.

use crate::Strategy;
use crate::classify::Party;
use crate::evidence::Inquiry;
use tabfuzz_eval::plan::TableId;
use tabfuzz_eval::{Plan, Session, Stop, StopKind, StopReason};
use tabfuzz_program::Term;

pub fn brief(goal: &Inquiry, term: Term) -> String {
    goal.lab().session.writer().brief(term)
}

pub fn table_name(goal: &Inquiry, table: TableId) -> String {
    goal.lab().session.writer().functor(goal.plan.scheme(table).functor)
}

pub fn goal_text(goal: &Inquiry) -> String {
    goal.lab().session.writer().query(&goal.plan.goals[goal.goal()].clause)
}

pub fn directed(plan: &Plan) -> Strategy {
    if plan.dialect.is_batched() { Strategy::Batch } else { Strategy::Local }
}

pub fn party_name<'a>(goal: &Inquiry<'a, '_>, party: Party) -> &'a str {
    match party {
        Party::Greedy => Strategy::Greedy.name(),
        Party::Directed => directed(goal.plan).name(),
        Party::Engine(engine) => &goal.engines[engine].name,
    }
}

/// Why an evaluator stopped, with the key that was still changing if that is the likely cause.
pub fn stop_reason(session: &Session, stop: &Stop) -> String {
    let may_be_endless = stop.kind() == StopKind::Budget
        || matches!(stop.reason, StopReason::IntegerOverflow | StopReason::FloatOverflow);
    let Some(growth) = stop.growth.filter(|_| may_be_endless) else { return stop.reason.to_string() };
    let (atom, values) = (session.writer().brief(growth.atom), growth.values);
    match growth.improves {
        true => format!("{}; the key of {atom} had changed {values} times and was still changing", stop.reason),
        false => format!("{}; the model had {values} values for the key of {atom} and was still growing", stop.reason),
    }
}
