//! What a losing rule does when it reads the better atom instead.

use tabfuzz_condition::Witness;
use tabfuzz_eval::bottom_up::{BottomUp, Fact};
use tabfuzz_eval::form::{Comparison, Form};
use tabfuzz_eval::plan::TableId;
use tabfuzz_eval::{Session, WrittenGoal};
use tabfuzz_program::Term;

/// How the losing rule uses the value that aggregation takes away.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Use {
    Equality,
    Comparison,
    Negation,
    BoundInCall,
    Index,
    Predicate,
    IntoKey,
    Reversed,
}

/// What happens when the losing rule reads the better atom instead.
pub struct Misstep {
    pub table: TableId,
    pub discarded: Term,
    pub replacement: Term,
    pub usage: Use,
    /// The goal that fails, if one does.
    pub failure: Option<WrittenGoal>,
    /// Otherwise the test that goes the other way, or else the first goal that computes with the value.
    pub turning_point: Option<WrittenGoal>,
    /// The head that comes instead, if one does.
    pub instead: Option<Term>,
}

/// The first goal after a tabled call that does more with its moded arguments than take them apart.
fn first_use(session: &Session, call: WrittenGoal) -> Option<WrittenGoal> {
    let (terms, plan) = (session.terms(), session.plan);
    let mut values = Vec::new();
    for &position in &plan.scheme(session.table_of(call.goal)?).moded {
        terms.each_var(terms.args(call.goal)[position], |number| values.push(number));
    }
    let goals = terms.conjuncts(plan.program.clauses.get(call.rule as usize)?.body);
    for &goal in goals.iter().skip_while(|&&goal| goal != call.goal).skip(1) {
        let mut own = Vec::new();
        terms.each_var(goal, |number| own.push(number));
        match plan.form(terms, goal) {
            _ if !own.iter().any(|number| values.contains(number)) => {}
            Form::Unify(..) => values.extend(own),
            _ => return Some(WrittenGoal { goal, ..call }),
        }
    }
    None
}

impl Misstep {
    /// `evaluation` is the one whose model the witness is from.
    pub fn of(session: &mut Session, evaluation: &mut BottomUp, witness: &Witness) -> Option<Misstep> {
        let (premise, instance) = (witness.discarded(evaluation)?, witness.instance);
        let (table, plan) = (session.table_of(premise.atom)?, session.plan);
        let is_rival = |atom: &Term| session.compare_keys(*atom, premise.atom).is_eq();
        let rivals = witness.aggregated.iter().map(|fact| fact.atom).filter(is_rival);
        let body: Vec<Term> = evaluation.model.premises(&instance).iter().map(|premise| premise.atom).collect();
        let replacement = rivals.min_by_key(|atom| body.contains(atom))?;
        let outcome = evaluation.rest(session, instance.site, premise.reader, &witness.aggregated).ok()?;
        let same_key = outcome.heads.iter().copied().find(|&head| session.compare_keys(head, instance.head).is_eq());
        let last_failure = outcome.failures.last().copied();
        let failed = last_failure.map(|origin| plan.form(session.terms(), origin.goal));
        let failed_table = last_failure.and_then(|origin| session.table_of(origin.goal));
        let usage = match failed {
            _ if same_key.is_some() => Use::Reversed,
            _ if !outcome.heads.is_empty() && (failed.is_none() || failed_table.is_some()) => Use::IntoKey,
            Some(Form::Unify(..) | Form::Is(..) | Form::Compare(Comparison::Equal | Comparison::NotEqual, ..)) => {
                Use::Equality
            }
            Some(Form::Predicate(functor)) if matches!(session.terms().text(functor.name), "==" | "\\==" | "\\=") => {
                Use::Equality
            }
            Some(Form::Compare(..) | Form::If { .. } | Form::Fail) => Use::Comparison,
            Some(Form::Not(_) | Form::Forall(..)) => Use::Negation,
            _ if failed_table == Some(table) && last_failure == Some(outcome.call) => Use::BoundInCall,
            _ if failed_table.is_some() => Use::Index,
            _ => Use::Predicate,
        };
        let failure = last_failure.filter(|_| !matches!(usage, Use::Reversed | Use::IntoKey));
        let mut turning_point = None;
        if failure.is_none() {
            let read: Vec<Fact> = witness.atoms.iter().copied().filter(|fact| body.contains(&fact.atom)).collect();
            let before = evaluation.rest(session, instance.site, premise.reader, &read).ok()?.failures;
            let only_in = |these: &[WrittenGoal], those: &[WrittenGoal]| {
                these.iter().copied().find(|origin| !those.contains(origin))
            };
            turning_point = only_in(&outcome.failures, &before)
                .or(only_in(&before, &outcome.failures))
                .or_else(|| first_use(session, outcome.call));
        }
        Some(Misstep {
            table,
            discarded: premise.atom,
            replacement,
            usage,
            failure,
            turning_point,
            instead: same_key.or(outcome.heads.first().copied()),
        })
    }
}
