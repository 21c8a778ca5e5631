//! What the prover has to say: where a proof stopped and what would let it through, and a cycle that never ends.

use super::words::brief;
use crate::evidence::Inquiry;
use crate::{Note, NoteKind};
use tabfuzz_condition::prover::{Obstacle, Reason};
use tabfuzz_condition::{Lap, LapStep, Unbounded};
use tabfuzz_program::{Span, Term, listed};

/// How many keys, answers or steps a message quotes.
const MOST_QUOTED: usize = 8;

fn note(goal: &Inquiry, span: Span, message: String) -> Note {
    Note { kind: NoteKind::Note, message, location: goal.plan.program.locate(span) }
}

fn help(message: impl Into<String>) -> Note {
    Note { kind: NoteKind::Help, message: message.into(), location: None }
}

fn quoted(mut items: Vec<String>) -> String {
    if items.len() > MOST_QUOTED {
        let more = items.split_off(MOST_QUOTED - 1).len();
        items.push(format!("{more} more"));
    }
    listed(&items)
}

fn atoms(goal: &Inquiry, atoms: &[Term]) -> String {
    quoted(atoms.iter().map(|&atom| brief(goal, atom)).collect())
}

/// What is wrong at the obstacle, said of `it`, and what would let the proof through.
fn trouble(goal: &Inquiry, reason: Reason, it: &str) -> (String, String) {
    let name = |functor| goal.lab().session.writer().functor(functor);
    match reason {
        Reason::GuardMayFail => (
            format!("a better value may fail {it} where a worse one passed"),
            "test the value only in the direction in which it improves (an upper limit under `min`), or make what is tested an index argument".into(),
        ),
        Reason::KeyChanges => (
            format!("the value flows into an index argument of {it}, so a better one gives another key"),
            "make the value an index argument of the table that is read too, or read that table from a higher stratum".into(),
        ),
        Reason::CallChanges => (
            format!("the value is passed to a table in {it}, so a better one makes another call"),
            "pass the value to an untabled helper, or make it an index argument of the table that it comes from".into(),
        ),
        Reason::HeadMayWorsen => (
            format!("from a better value, {it} may give a worse head"),
            "compute the head with sums, `min`, `max`, and factors whose sign the facts, the query or a guard such as `W >= 0` fixes; --prover z3 follows more arithmetic".into(),
        ),
        Reason::PayloadDecides => (
            format!("from two different costs {it} may give the same one, and then the rest of the value decides"),
            "use integer costs that each step changes strictly, or a join that compares the cost alone".into(),
        ),
        Reason::KindDecides => (
            format!("from a better number, {it} may give an integer where a worse one gave an equal float, or the reverse"),
            "write the costs all as floats, or all as integers".into(),
        ),
        Reason::HeadsMayMerge => (
            format!("the table keeps several values, and from different ones {it} may give the same head"),
            "let each rule turn different values into different heads, for example by carrying the whole path".into(),
        ),
        Reason::NotANumber => (
            format!("the value in {it} may be NaN or no number, and arithmetic does not follow the standard order there"),
            "keep NaN and unevaluated expressions out of the table; if its numbers come from text or a library predicate, test them with integer/1 there".into(),
        ),
        Reason::HugeBesideFloat => (
            format!("in {it} a float may meet an integer that is too large to be one exactly"),
            "write the costs all as floats, or all as integers; if they come from text or a library predicate, test them with integer/1 there".into(),
        ),
        Reason::Unification => (
            format!("{it} matches the value against a pattern, which a better value may not fit"),
            "give all values of the table one shape, and make a part that must match an index argument".into(),
        ),
        Reason::Commitment => (
            format!("the value decides which way {it} commits, and what is bound then"),
            "write it as an if-then-else that only tests, after the goals that bind the other variables".into(),
        ),
        Reason::UnknownPredicate(functor) => (
            format!("{it} gives the value to {}, whose effect on such a value the prover does not know", name(functor)),
            "compute it with is/2, the list and set predicates that docs/semantics.md names, or a helper of your own".into(),
        ),
        Reason::UnknownClosure => (
            format!("{it} calls a goal that is not known from the text"),
            "name the closure where it is called, or pass it as an argument".into(),
        ),
        Reason::UnknownOrder(table) => (
            format!("the order in which {} ranks its values cannot be read off {it}", name(table)),
            "let the join compare one quantity of both values, such as a field, a length or a sum, and return one of them; or use `min` or `max`".into(),
        ),
        Reason::TooLarge => (
            format!("{it} has more cases or larger terms than the prover follows"),
            "split the rule, or move what does not depend on the value into a helper".into(),
        ),
    }
}

/// `about_rule` is said of the table's rule, and the rest of the goal that stopped the proof.
pub fn obstacle(goal: &Inquiry, obstacle: Obstacle, about_rule: &str) -> Vec<Note> {
    let clauses = &goal.plan.program.clauses;
    let (rule, clause) = (&clauses[obstacle.rule as usize], &clauses[obstacle.clause as usize]);
    let span = obstacle.goal.map_or(clause.span, |written| clause.span_of(written));
    let it = match obstacle.goal {
        Some(written) if goal.plan.program.locate(span).is_none() || span == clause.span => brief(goal, written),
        Some(_) => "this goal".into(),
        None if obstacle.reason == Reason::KeyChanges => "the head".into(),
        None => "this clause".into(),
    };
    let (what, remedy) = trouble(goal, obstacle.reason, &it);
    match span == rule.span {
        true => vec![note(goal, span, format!("{about_rule}: {what}")), help(remedy)],
        false => vec![note(goal, rule.span, about_rule.into()), note(goal, span, what), help(remedy)],
    }
}

/// What a proof up to rounding leaves open.
pub fn doubt(obstacle: Option<Obstacle>) -> &'static str {
    match obstacle.map(|it| it.reason) {
        Some(Reason::KindDecides) => "rounding may decide whether one is an integer or an equal float",
        _ => "rounding can make two costs equal, so what comes with the best one depends on the order of work",
    }
}

fn signed(number: f64) -> String {
    // The sum of a lap's floats shows its own rounding in the last digits.
    let number: f64 = format!("{number:.11e}").parse().unwrap_or(number);
    if number < 0.0 { number.to_string() } else { format!("+{number}") }
}

pub fn without_best_value(goal: &Inquiry, Unbounded { keys, lap, .. }: &Unbounded) -> String {
    let count = if keys.len() == 1 { "a key has".into() } else { format!("{} keys have", keys.len()) };
    format!("{count} no best value, because each lap of a cycle adds {}: {}", signed(lap.added), atoms(goal, keys))
}

fn cycle(goal: &Inquiry, lap: &Lap, ending: &str) -> Note {
    let step = |step: &LapStep| {
        format!("{} gives {} ({})", brief(goal, step.premise), brief(goal, step.head), signed(step.added))
    };
    let (steps, rule) =
        (quoted(lap.steps.iter().map(step).collect()), &goal.plan.program.clauses[lap.steps[0].rule as usize]);
    note(goal, rule.span, format!("the cycle: {steps}; one lap adds {}, {ending}", signed(lap.added)))
}

const REMEDY: &str = "if that is not meant, look for a wrong sign among the cycle's weights, or for `min` and `max` swapped; otherwise bound the value or the number of steps";

pub fn unbounded(goal: &Inquiry, unbounded: &Unbounded) -> Vec<Note> {
    let others = match &unbounded.others {
        Some(others) if others.is_empty() => None,
        Some(others) => Some(format!("the other keys keep their answers: {}", atoms(goal, others))),
        None => Some("more keys may have no best value, and the answers of the others are not known".into()),
    };
    let cycle = cycle(goal, &unbounded.lap, "and no guard can end it, so no engine finishes");
    [Some(cycle), others.map(|it| note(goal, Span::default(), it)), Some(help(REMEDY))].into_iter().flatten().collect()
}

pub fn gaining_lap(goal: &Inquiry, lap: &Lap) -> Vec<Note> {
    vec![cycle(goal, lap, "and only the rounding of floats can end it, far away"), help(REMEDY)]
}
