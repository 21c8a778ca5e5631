//! The table of classes. A goal gets the first row that applies to it.

mod facts;
mod ground;
#[cfg(test)]
mod tests;

pub use facts::{Choice, Dispute, Facts, Failure, Impossible, Known, Loss, Open, OwnFault, Party, Tie, Violation};
pub use ground::Ground;

use tabfuzz_condition::TablesPer;

type Row = fn(&dyn Facts) -> Option<Ground>;

const ROWS: &[Row] = &[
    engine_crashed,
    engine_answers_are_malformed,
    bad_lattice,
    counting,
    tabfuzz_caught_itself,
    engine_is_beyond_any_loss,
    leak,
    unsound,
    unbounded,
    split,
    contradiction,
    engine_bug,
    inconclusive,
    order_dependent,
    benign,
];

pub fn classify(goal: &dyn Facts) -> Ground {
    ROWS.iter().find_map(|row| row(goal)).unwrap_or(Ground::Agreement)
}

/// A real engine crashed, other than by running out of memory.
fn engine_crashed(goal: &dyn Facts) -> Option<Ground> {
    let (engine, crash) = goal.failures().into_iter().find(|&(_, failure)| failure == Failure::Crash)?;
    Some(Ground::EngineFailed(engine, crash))
}

/// Its answers are those of no table at all, whatever the program does.
fn engine_answers_are_malformed(goal: &dyn Facts) -> Option<Ground> {
    disputed_engines(goal).find_map(|engine| Some(Ground::ImpossibleAnswers(engine, goal.malformed_answers(engine)?)))
}

/// On the values met, a join or an order breaks a law.
fn bad_lattice(goal: &dyn Facts) -> Option<Ground> {
    goal.breach().map(|(table, breach)| Ground::Breach(table, breach))
}

/// A join counts, and a total was computed. If no rule reads one too early, engines must give the same totals.
fn counting(goal: &dyn Facts) -> Option<Ground> {
    let (table, atom) = goal.counting()?;
    Some(match (goal.partial_total(), goal.stop()) {
        (Known::Yes(read), _) => Ground::Counts(table, atom, Some(read)),
        (_, Some(stop)) => Ground::Open(stop),
        (Known::Unknown, _) => Ground::Open(Open::SideRun),
        (Known::No, _) => engine_bug(goal).or_else(|| open_dispute(goal)).unwrap_or(Ground::Counts(table, atom, None)),
    })
}

/// The prover passed a stratum that has a loss, or the SLG machine misused a join.
fn tabfuzz_caught_itself(goal: &dyn Facts) -> Option<Ground> {
    Some(if_lawful(goal, Ground::OwnFault(goal.own_fault()?)))
}

/// An engine's answers are wrong in a way that losing answers cannot explain.
fn engine_is_beyond_any_loss(goal: &dyn Facts) -> Option<Ground> {
    let impossible = |engine| Some(Ground::ImpossibleAnswers(engine, goal.answers_beyond_any_loss(engine)?));
    Some(if_lawful(goal, disputed_engines(goal).find_map(impossible)?))
}

/// Only batched scheduling disagrees, and it agrees once its calls to lower strata are sealed.
fn leak(goal: &dyn Facts) -> Option<Ground> {
    let dispute = disagreements(goal).next().filter(|dispute| dispute.party == Party::Directed)?;
    Some(Ground::Leak(goal.leak().yes()?, dispute))
}

/// Something disagrees and there is a loss, unless greedy is right and the calls are the cause.
fn unsound(goal: &dyn Facts) -> Option<Ground> {
    let dispute = disagreements(goal).next()?;
    let Loss::Found(stratum) = goal.loss(TablesPer::Predicate) else { return None };
    let calls_matter = goal.bound_call().is_some() || goal.call_dependence().yes().is_some();
    let is_split = dispute.party == Party::Directed && calls_matter && goal.is_due_to_calls();
    (!is_split).then_some(Ground::Loss(stratum, dispute))
}

/// A cycle improves some keys for ever.
fn unbounded(goal: &dyn Facts) -> Option<Ground> {
    goal.has_unbounded_keys().then_some(Ground::Unbounded)
}

/// A rule depends on its call; or only evaluation that follows the calls disagrees, and they have tables apart.
fn split(goal: &dyn Facts) -> Option<Ground> {
    let dispute = disagreements(goal).next()?;
    if let Known::Yes(stratum) = goal.call_dependence() {
        return Some(Ground::CallDependent(stratum, dispute));
    }
    let loss = goal.loss(TablesPer::Predicate);
    if loss == Loss::Unknown || !goal.follows_calls(dispute.party) {
        return None;
    }
    if let (Loss::None | Loss::NoneUpToRounding, Loss::Found(stratum)) = (loss, goal.loss(TablesPer::Call)) {
        return Some(Ground::PerCallLoss(stratum, dispute));
    }
    let (table, call) = match dispute.party {
        Party::Greedy => None,
        Party::Directed => goal.bound_call(),
        Party::Engine(engine) => goal.bound_call().or_else(|| goal.shared_call(engine).yes()),
    }?;
    Some(Ground::BoundCall(table, call, dispute))
}

/// An evaluator disagrees, although neither condition has a loss.
fn contradiction(goal: &dyn Facts) -> Option<Ground> {
    let is_at_fault = |it: &Dispute| !matches!(it.party, Party::Engine(_)) && doubt(goal, it.party).is_none();
    Some(if_lawful(goal, Ground::Unexplained(disagreements(goal).find(is_at_fault)?)))
}

/// An engine disagreed, hung or raised an error, although both conditions are known to have no loss.
fn engine_bug(goal: &dyn Facts) -> Option<Ground> {
    let wrong = disagreements(goal).filter_map(|dispute| match dispute.party {
        Party::Engine(engine) => Some((engine, Ground::EngineDisagrees(engine, dispute))),
        Party::Greedy | Party::Directed => None,
    });
    let failed = goal.failures().into_iter().filter(|&(engine, failure)| {
        failure != Failure::NoVerdict && unheld(goal, engine).is_none() && goal.stop().is_none() && !goal.may_derail()
    });
    let mut suspects = wrong.chain(failed.map(|(engine, failure)| (engine, Ground::EngineFailed(engine, failure))));
    Some(if_lawful(goal, suspects.find(|&(engine, _)| doubt(goal, Party::Engine(engine)).is_none())?.1))
}

/// A stop or an unknown leaves the class open.
fn inconclusive(goal: &dyn Facts) -> Option<Ground> {
    let open = || {
        let engine_stop = || goal.failures().first().map(|&(engine, _)| Open::EngineStopped(engine));
        let condition = || goal.violation().is_unknown().then_some(Open::Condition);
        goal.stop().or_else(engine_stop).or_else(condition).or(goal.is_stale().then_some(Open::StaleTable))
    };
    open_dispute(goal).or_else(|| open().map(Ground::Open))
}

/// Right up to ties: a disagreement is excused, a key ended on a tie, another order of reading changes the answers, or
/// rounding may make a tie of two costs.
fn order_dependent(goal: &dyn Facts) -> Option<Ground> {
    let excused = goal.disputes().into_iter().find_map(|dispute| goal.excuse(dispute.party).yes());
    excused.map(Ground::Chosen).or_else(|| goal.final_tie().map(Ground::FinalTie)).or_else(|| {
        match goal.order_changes_answers() {
            Known::Yes(()) => Some(Ground::Chosen(Choice::OrderOfReading)),
            Known::Unknown => Some(Ground::Open(Open::SideRun)),
            Known::No => goal.rounded_stratum().map(Ground::Rounded),
        }
    })
}

/// All agree, although a condition is violated.
fn benign(goal: &dyn Facts) -> Option<Ground> {
    goal.violation().yes().map(Ground::Harmless)
}

/// The disputes that have no excuse, greedy's first.
fn disagreements(goal: &dyn Facts) -> impl Iterator<Item = Dispute> {
    let is_held = |party| !matches!(party, Party::Engine(engine) if unheld(goal, engine).is_some());
    goal.disputes().into_iter().filter(move |it| is_held(it.party) && goal.excuse(it.party).yes().is_none())
}

/// The engines whose answers differ, excused or not.
fn disputed_engines(goal: &dyn Facts) -> impl Iterator<Item = usize> {
    let engine = |dispute: Dispute| if let Party::Engine(engine) = dispute.party { Some(engine) } else { None };
    goal.disputes().into_iter().filter_map(engine).filter(|&engine| unheld(goal, engine).is_none())
}

/// Why an engine is not held to the right answers.
fn unheld(goal: &dyn Facts, engine: usize) -> Option<Open> {
    goal.is_stale().then_some(Open::StaleTable).or(goal.is_excluded(engine).then_some(Open::Excluded(engine)))
}

/// What keeps a party from being blamed.
fn doubt(goal: &dyn Facts, party: Party) -> Option<Open> {
    let about = |tables| match goal.loss(tables) {
        Loss::None => None,
        Loss::NoneUpToRounding => Some(Open::Rounding),
        Loss::Found(_) | Loss::Unknown => Some(Open::Condition),
    };
    let about_calls = || about(TablesPer::Call).or((goal.call_dependence() != Known::No).then_some(Open::Condition));
    let about_party = || match party {
        Party::Directed if goal.leak().is_unknown() => Some(Open::SideRun),
        Party::Engine(_) if goal.may_leak() => Some(Open::PossibleLeak),
        Party::Engine(engine) if goal.shared_call(engine) != Known::No || goal.bound_call().is_some() => {
            Some(Open::SideRun)
        }
        _ => goal.reads_rounded_values().then_some(Open::Rounding),
    };
    let about_choices =
        || (goal.excuse(party).is_unknown() || !goal.is_clear_under_every_choice()).then_some(Open::Choices);
    about(TablesPer::Predicate)
        .or_else(|| goal.follows_calls(party).then(about_calls).flatten())
        .or_else(about_party)
        .or_else(about_choices)
}

/// Blame stands only if the laws hold on a closer look.
fn if_lawful(goal: &dyn Facts, blame: Ground) -> Ground {
    match goal.breach_on_closer_look() {
        Known::Yes((table, breach)) => Ground::Breach(table, breach),
        Known::Unknown => Ground::Open(Open::Laws),
        Known::No => blame,
    }
}

/// A dispute that is neither excused nor blamed on anyone.
fn open_dispute(goal: &dyn Facts) -> Option<Ground> {
    let of_unheld =
        |dispute: Dispute| if let Party::Engine(engine) = dispute.party { unheld(goal, engine) } else { None };
    let doubted = disagreements(goal).find_map(|dispute| doubt(goal, dispute.party));
    doubted.or_else(|| goal.disputes().into_iter().find_map(of_unheld)).map(Ground::Open)
}
