//! The one sentence that says what happened, and the reason for an open or faulty class.

use super::proofs;
use super::story::Story;
use super::words::{brief, directed, party_name, stop_reason, table_name};
use crate::Warning;
use crate::classify::{Choice, Dispute, Facts, Ground, Impossible, Known, Open, OwnFault, Party};
use crate::evidence::runs::Specification;
use crate::evidence::{Dependence, Heard, Inquiry};
use tabfuzz_condition::WitnessKind;
use tabfuzz_engines::Reply;
use tabfuzz_eval::Stop;
use tabfuzz_eval::bottom_up::Overlap;
use tabfuzz_eval::modes::Breach;
use tabfuzz_eval::plan::TableId;
use tabfuzz_eval::watch::EarlyRead;
use tabfuzz_program::listed;

pub fn summary(goal: &Inquiry, ground: Ground, story: &Story, warnings: &[Warning]) -> String {
    let term = |term| brief(goal, term);
    let differ = |dispute, is_named: &dyn Fn(Party) -> bool| disagreement(goal, dispute, is_named);
    let is_directed = |party| party == Party::Directed;
    // Where a warning casts doubt on the answers, the sentence vouches only for the evaluators.
    let caveat = warnings.first().map(|warning| format!("but see the warning {}", warning.kind));
    let clause = match ground {
        Ground::Open(open) => format!("the class is open, because {}", open_reason(goal, open)),
        Ground::EngineFailed(..) | Ground::Breach(..) => reason(goal, ground).unwrap_or_default(),
        Ground::ImpossibleAnswers(engine, impossible) => impossibility(goal, engine, impossible),
        Ground::EngineDisagrees(_, dispute) => {
            format!("{}, although the program gives it no excuse", differ(dispute, &|party| party == dispute.party))
        }
        Ground::Counts(table, _, read) => {
            format!("{} counts derivations{}", table_name(goal, table), totals(goal, read, caveat))
        }
        Ground::OwnFault(OwnFault::WrongProof(stratum)) => {
            let name = table_name(goal, goal.plan.strata[stratum].tables[0]);
            format!("the prover passed {name}, which has a loss: a fault in tabfuzz")
        }
        Ground::OwnFault(OwnFault::NeedlessReplacement { kept, other }) => {
            let (name, kept, other) = (directed(goal.plan).name(), term(kept), term(other));
            format!("{name} replaced {kept} by {other}, although the join keeps it: a fault in tabfuzz")
        }
        Ground::Leak(read, dispute) => {
            let [reader, atom, replacement] = [read.reader, read.atom, read.replacement].map(term);
            format!(
                "{}, because a rule for {reader} read {atom} before {replacement} replaced it",
                differ(dispute, &is_directed)
            )
        }
        Ground::Loss(_, dispute) | Ground::PerCallLoss(_, dispute) => loss(goal, ground, dispute, story),
        Ground::BoundCall(_, call, dispute) => format!(
            "{}, because the call {} binds a moded argument and gets a table of its own",
            differ(dispute, &|party| party != Party::Greedy),
            term(call)
        ),
        Ground::CallDependent(stratum, dispute) => {
            let dependence = goal.evidence.conditions.borrow().dependence(|&it| it == stratum).yes();
            let because = match dependence {
                Some((_, Dependence::Keys(Overlap { atoms: [one, other], .. }))) => {
                    format!("the keys of {} and {} unify", term(one), term(other))
                }
                Some((_, Dependence::Rule(it))) => {
                    format!("the rule for {} depends on how it is called", term(it.instance.head))
                }
                None => "a rule depends on how it is called".into(),
            };
            format!("{}, because {because}", differ(dispute, &|_| true))
        }
        Ground::Unbounded => {
            goal.endless().map(|it| proofs::without_best_value(goal, &it.unbounded)).unwrap_or_default()
        }
        Ground::Rounded(stratum) => {
            let doubt = proofs::doubt(goal.lab().proofs.obstacle(stratum));
            format!("no best cost of {} is lost, but {doubt}", table_name(goal, goal.plan.strata[stratum].tables[0]))
        }
        Ground::Unexplained(dispute) => {
            format!(
                "{}, although neither condition has a loss: a fault in tabfuzz or in the theory",
                differ(dispute, &|_| true)
            )
        }
        Ground::Chosen(Choice::Tie(tie)) => {
            format!("the answers depend on whether {} or {} is kept, and those tie", term(tie.kept), term(tie.other))
        }
        Ground::Chosen(Choice::OrderOfReading) => {
            "the answers depend on the order in which a finished table is read".into()
        }
        Ground::FinalTie(tie) => {
            let either = format!("{} could as well be {}", term(tie.kept), term(tie.other));
            caveat.map_or(format!("the answers are right up to ties: {either}"), |it| {
                format!("a key ends on a tie, as {either}, {it}")
            })
        }
        Ground::Harmless(violation) if violation.kind == WitnessKind::Gain => {
            let gain = "aggregating early loses nothing, and only lets a rule fire sooner";
            caveat.map_or(format!("all evaluators agree, and the program is safe: {gain}"), |it| {
                format!("all evaluators agree, and {gain}, {it}")
            })
        }
        Ground::Harmless(_) => format!("all evaluators agree, although {}", hazard(goal, story)),
        Ground::Agreement => {
            let agree = "all evaluators agree, and aggregating early cannot lose anything";
            caveat.map_or(format!("the answers are right: {agree}"), |caveat| format!("{agree}, {caveat}"))
        }
    };
    let starts_with_name = ground.dispute().is_some_and(|it| matches!(it.party, Party::Engine(_)))
        || matches!(ground, Ground::Counts(..) | Ground::EngineFailed(..) | Ground::ImpossibleAnswers(..));
    sentence(&clause, !starts_with_name)
}

/// As in "greedy and batch miss level(30)", for those that differ alike and that the sentence's reason holds for.
fn disagreement(goal: &Inquiry, dispute: Dispute, is_named: &dyn Fn(Party) -> bool) -> String {
    let is_alike = |other: &Dispute| {
        other.missing == dispute.missing && (dispute.missing.is_some() || other.extra == dispute.extra)
    };
    let named =
        goal.disputes().into_iter().filter(|it| it.party == dispute.party || is_alike(it) && is_named(it.party));
    let names: Vec<&str> = named.map(|other| party_name(goal, other.party)).collect();
    let (who, [misses, gives, differs]) = (
        listed(&names),
        if names.len() == 1 { ["misses", "gives", "disagrees"] } else { ["miss", "give", "disagree"] },
    );
    let is_undefined = |answer| goal.undefined_of(dispute.party).contains(&answer);
    let should_be_undefined = |answer| goal.expected_undefined().contains(&answer);
    match (dispute.missing, dispute.extra) {
        (Some(missing), _) if is_undefined(missing) => {
            format!("{who} {gives} the true answer {} as undefined", brief(goal, missing))
        }
        (Some(missing), _) if should_be_undefined(missing) => {
            format!("{who} {misses} the undefined answer {}", brief(goal, missing))
        }
        (None, Some(extra)) if should_be_undefined(extra) && !is_undefined(extra) => {
            format!("{who} {gives} the undefined answer {} as true", brief(goal, extra))
        }
        (None, Some(extra)) if is_undefined(extra) => {
            format!("{who} also {gives} {}, as undefined", brief(goal, extra))
        }
        (Some(missing), _) => format!("{who} {misses} {}", brief(goal, missing)),
        (None, Some(extra)) => format!("{who} also {gives} {}", brief(goal, extra)),
        (None, None) => format!("{who} {differs}"),
    }
}

fn loss(goal: &Inquiry, ground: Ground, dispute: Dispute, story: &Story) -> String {
    let Some(rupture) = story.rupture_of(dispute.party) else {
        return format!(
            "{}, and aggregating early is not safe here: {}",
            disagreement(goal, dispute, &|_| true),
            hazard(goal, story)
        );
    };
    let parts = |party| story.rupture_of(party).map(|it| [it.lost, it.needed, it.replacement]);
    let differ = disagreement(goal, dispute, &|party| parts(party) == parts(dispute.party));
    let [lost, needed, replacement] = [rupture.lost, rupture.needed, rupture.replacement].map(|term| brief(goal, term));
    match ground {
        Ground::PerCallLoss(..) => format!(
            "{differ}, because {needed} gives way to {replacement} in the table of one call, and what makes up for it is in another's"
        ),
        _ if dispute.missing == Some(rupture.lost) => {
            format!("{differ}, because a rule needs {needed}, which gives way to {replacement}")
        }
        _ => format!(
            "{differ}, because {lost} is never derived: a rule needs {needed}, which gives way to {replacement}"
        ),
    }
}

/// What the witness shows could happen, whether or not a run met it.
fn hazard(goal: &Inquiry, story: &Story) -> String {
    let head = story.instance.map_or("an answer".into(), |instance| brief(goal, instance.head));
    match &story.misstep {
        Some(it) => format!(
            "{head} would be lost if a rule met {} in the place of {}",
            brief(goal, it.replacement),
            brief(goal, it.discarded)
        ),
        None => format!("{head} could be lost"),
    }
}

fn totals(goal: &Inquiry, partial: Option<EarlyRead>, caveat: Option<String>) -> String {
    let is_settled =
        || goal.is_beyond_doubt(goal.reach()) && goal.order_changes_answers() == Known::No && !goal.has_tie();
    match (partial, goal.incidents().leak, caveat) {
        (Some(read), ..) if read.atom == read.replacement => {
            format!(", and a rule reads {} while it can still change", brief(goal, read.atom))
        }
        (Some(read), ..) => format!(", and a rule read {} before it was final", brief(goal, read.atom)),
        (None, Some(read), _) => {
            let [atom, replacement] = [read.atom, read.replacement].map(|term| brief(goal, term));
            format!("; each was counted once, but a rule read {atom} before {replacement} replaced it")
        }
        (None, None, Some(caveat)) => format!("; each was counted once, {caveat}"),
        _ if is_settled() => "; each was counted once, so the totals are right as long as no clause is repeated".into(),
        _ => "; each was counted once, but which of them there are may depend on the order of work".into(),
    }
}

fn impossibility(goal: &Inquiry, engine: usize, impossible: Impossible) -> String {
    let (name, term) = (party_name(goal, Party::Engine(engine)), |term| brief(goal, term));
    match impossible {
        Impossible::Repeated(answer) => format!("{name} gives {} twice, which no table may", term(answer)),
        Impossible::TwoValues(one, other) => {
            format!("{name} gives both {} and {}, although their key keeps one value", term(one), term(other))
        }
        Impossible::Nothing => format!("{name} gives no answers at all, although every order of work finds some"),
        Impossible::OutsideModel(answer) => format!("{name} gives {}, which no order of work can derive", term(answer)),
    }
}

pub fn reason(goal: &Inquiry, ground: Ground) -> Option<String> {
    match ground {
        Ground::Open(open) => Some(open_reason(goal, open)),
        Ground::Breach(table, broken) => Some(breach(goal, table, broken)),
        Ground::EngineFailed(engine, _) => Some(engine_trouble(goal, engine)),
        _ => None,
    }
}

fn breach(goal: &Inquiry, table: TableId, breach: Breach) -> String {
    let (name, term) = (table_name(goal, table), |term| brief(goal, term));
    match breach {
        Breach::NotCommutative { values, results } => {
            let ([a, b], [ab, ba]) = (values.map(term), results.map(term));
            format!("the join of {name} is not commutative: {a} with {b} gives {ab}, but {b} with {a} gives {ba}")
        }
        Breach::NotAssociative { values, results } => {
            let ([a, b, c], [left, right]) = (values.map(term), results.map(term));
            format!(
                "the join of {name} is not associative: {a}, {b} and {c} give {left} when joined from the left, but {right} from the right"
            )
        }
        Breach::NotTransitive { values } => {
            let [a, b, c] = values.map(term);
            format!(
                "the order of {name} is not transitive: {a} covers {b} and {b} covers {c}, but {a} does not cover {c}"
            )
        }
        Breach::SecondSolution { values, results } => {
            let ([a, b], [first, second]) = (values.map(term), results.map(term));
            format!(
                "the join of {name} has two solutions, and SWI-Prolog backtracks into it: {a} with {b} gives {first}, and then {second}"
            )
        }
    }
}

pub fn stop_behind(goal: &Inquiry, open: Open) -> Option<Stop> {
    let runs = goal.runs();
    match open {
        Open::SpecificationStopped => runs.specified().run.stop.clone(),
        Open::GreedyStopped => runs.greedy.run.stop.clone(),
        Open::DirectedStopped => runs.directed.stop.clone(),
        _ => None,
    }
}

fn open_reason(goal: &Inquiry, open: Open) -> String {
    let stopped = |who: &str| {
        let stop = stop_behind(goal, open);
        format!("{who} stopped: {}", stop.map_or(String::new(), |stop| stop_reason(&goal.lab().session, &stop)))
    };
    match open {
        Open::SpecificationStopped if matches!(goal.runs().specification, Specification::Greedy) => stopped("greedy"),
        Open::SpecificationStopped => stopped("post-processing"),
        Open::GreedyStopped => stopped("greedy"),
        Open::DirectedStopped => stopped(directed(goal.plan).name()),
        Open::EngineStopped(engine) => engine_trouble(goal, engine),
        Open::Condition => "a condition could not be decided within the budget".into(),
        Open::Rounding => "the answers differ where only the rounding of floats could lose one".into(),
        Open::Laws => "the answers differ, and the lattice laws could not be tried on every value".into(),
        Open::Choices => "the answers differ, and not every choice of ties and orders could be ruled out".into(),
        Open::PossibleLeak => "an engine disagrees where its batched scheduling may leak an answer".into(),
        Open::SideRun => "a second run, needed to tell two classes apart, gave no result".into(),
        Open::StaleTable => "the goal reaches a table that an engine need not have brought up to date".into(),
        Open::Excluded(engine) => {
            let (run, why) = (&goal.engines[engine], &goal.engines[engine].goals[goal.goal()].1);
            format!(
                "{} disagrees on a program that its manual excludes: {}",
                run.name,
                why.as_deref().unwrap_or_default()
            )
        }
    }
}

/// Why an engine has no answers.
pub fn silence(heard: &Heard) -> Option<String> {
    match heard {
        Heard::Answers { .. } => None,
        Heard::Failed(reply) => reply.reason().map(str::to_owned),
        Heard::NotAsked => Some("not run, since the dialect's own evaluator stopped".into()),
        Heard::Unreadable(error) => Some(format!("an answer cannot be read: {error}")),
    }
}

fn engine_trouble(goal: &Inquiry, engine: usize) -> String {
    let what = match goal.heard(engine) {
        Heard::Failed(Reply::Crash(_)) => "crashed",
        Heard::Failed(Reply::Timeout(_)) => "did not finish",
        Heard::Failed(Reply::Error(_)) => "raised an error",
        _ => "gave no answers",
    };
    format!("{} {what}: {}", goal.engines[engine].name, silence(goal.heard(engine)).unwrap_or_default())
}

fn sentence(clause: &str, capitalise: bool) -> String {
    let mut letters = clause.chars();
    let first = letters.next().map(|first| if capitalise { first.to_ascii_uppercase() } else { first });
    // An engine's own message may bring its full stop.
    first.into_iter().chain(letters).chain((!clause.ends_with('.')).then_some('.')).collect()
}
