//! What a programmer should know, whatever the class is.

use super::conditions::Dependence;
use super::inquiry::Inquiry;
use super::staleness::Stale;
use crate::WarningKind;
use crate::classify::Facts;
use tabfuzz_eval::plan::TableId;
use tabfuzz_eval::watch::EarlyRead;
use tabfuzz_program::{Sym, Term};

#[derive(Clone, Copy, Debug)]
pub enum Concern {
    CallDependent(Dependence),
    /// A final answer that no single derivation produced.
    Invented(Term),
    NtVaries(TableId, Term, Term),
    PartialTotal(EarlyRead),
    PoKeepsOne(Sym, Term, Term),
    Stale(Stale),
}

impl Concern {
    pub fn kind(self) -> WarningKind {
        match self {
            Concern::CallDependent(_) => WarningKind::CallDependent,
            Concern::Invented(_) => WarningKind::InventedAnswer,
            Concern::NtVaries(..) => WarningKind::NtVaries,
            Concern::PartialTotal(_) => WarningKind::PartialTotal,
            Concern::PoKeepsOne(..) => WarningKind::PoKeepsOne,
            Concern::Stale(_) => WarningKind::StaleTable,
        }
    }
}

/// Those of the goal itself.
pub fn of_goal(goal: &Inquiry) -> impl Iterator<Item = Concern> {
    let partial_total = goal.counting().and_then(|_| goal.partial_total().yes());
    partial_total.map(Concern::PartialTotal).into_iter().chain(goal.stale.map(Concern::Stale))
}

/// Those of the runs that the goal shares with others.
pub fn of_runs(goal: &Inquiry) -> impl Iterator<Item = Concern> {
    let (runs, evidence) = (goal.runs(), goal.evidence);
    let observed = || runs.all().map(|run| &run.observed);
    let tested = evidence.laws.within(goal.plan, &evidence.strata).map(|(_, laws)| laws.unrelated);
    let unrelated = observed().map(|it| it.unrelated).chain(tested).flatten().next();
    let concerns = [
        evidence
            .conditions
            .borrow()
            .dependence(|stratum| evidence.strata.contains(stratum))
            .yes()
            .map(|(_, it)| Concern::CallDependent(it)),
        invented(goal).map(Concern::Invented),
        observed().find_map(|it| it.varied).map(|(table, first, second)| Concern::NtVaries(table, first, second)),
        unrelated.map(|(order, old, new)| Concern::PoKeepsOne(order, old, new)),
    ];
    concerns.into_iter().flatten()
}

fn invented(goal: &Inquiry) -> Option<Term> {
    let (plan, runs, lab) = (goal.plan, goal.runs(), goal.lab());
    if !plan.tables.iter().any(|tabled| tabled.scheme.is_product()) {
        return None;
    }
    let is_invented = |&atom: &Term| {
        lab.session.table_of(atom).is_some_and(|table| plan.scheme(table).is_product())
            && runs.all().filter_map(|run| run.observed.is_derived(atom)).max() == Some(false)
    };
    let [specified, greedy, directed] = runs.needed();
    let answers = [specified, directed, greedy].into_iter().flat_map(|run| run.answers.iter().flatten().copied());
    let finals = runs.specified().evaluation.aggregates.history().filter(|&(_, live)| live && specified.stop.is_none());
    answers.chain(finals.map(|(atom, _)| atom)).chain(directed.final_products.iter().copied()).find(is_invented)
}
