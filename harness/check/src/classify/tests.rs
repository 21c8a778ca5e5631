use super::*;
use crate::Class;
use tabfuzz_condition::WitnessKind;
use tabfuzz_eval::modes::Breach;
use tabfuzz_eval::plan::{StratumId, TableId};
use tabfuzz_eval::watch::EarlyRead;
use tabfuzz_program::Term;

const TABLE: TableId = TableId::from_raw_unchecked(0);
const STRATUM: StratumId = StratumId::from_raw_unchecked(0);
const ATOM: Term = Term::NIL;
const ENGINE: Party = Party::Engine(0);
const TIE: Tie = Tie { table: TABLE, kept: ATOM, other: ATOM };
const READ: EarlyRead = EarlyRead { atom: ATOM, replacement: ATOM, reader: ATOM, origin: None };
const BREACH: (TableId, Breach) = (TABLE, Breach::NotTransitive { values: [ATOM; 3] });
const LOSS: Loss = Loss::Found(STRATUM);

/// Facts that are simply given. By default all agree, and nothing is in doubt.
#[derive(Clone, Default)]
struct Given {
    failure: Option<Failure>,
    differ: Vec<Party>,
    stop: Option<Open>,
    is_stale: bool,
    is_excluded: bool,
    malformed: Option<Impossible>,
    beyond_any_loss: Option<Impossible>,
    breach: Option<(TableId, Breach)>,
    closer_look: Known<(TableId, Breach)>,
    counts: bool,
    partial_total: Known<EarlyRead>,
    own_fault: Option<OwnFault>,
    loss: Loss,
    per_call_loss: Loss,
    call_dependence: Known<StratumId>,
    binds: bool,
    is_due_to_calls: bool,
    shared_call: Known<(TableId, Term)>,
    leak: Known<EarlyRead>,
    may_leak: bool,
    reads_rounded_values: bool,
    may_derail: bool,
    excuse: Known<Choice>,
    has_flawed_choice: bool,
    is_endless: bool,
    rounded: Option<StratumId>,
    final_tie: Option<Tie>,
    order_changes_answers: Known<()>,
}

/// Each question is answered by the expression beside it.
macro_rules! answers {
    ($given:ident; $($question:ident($($argument:tt: $type:ty),*) -> $answer:ty = $value:expr;)*) => {
        impl Facts for Given {
            $(fn $question(&self, $($argument: $type),*) -> $answer {
                let $given = self;
                $value
            })*
        }
    };
}

answers! { it;
    failures() -> Vec<(usize, Failure)> = it.failure.map(|failure| (0, failure)).into_iter().collect();
    disputes() -> Vec<Dispute> = it.differ.iter().map(|&party| Dispute { party, missing: Some(ATOM), extra: None }).collect();
    stop() -> Option<Open> = it.stop;
    is_stale() -> bool = it.is_stale;
    is_excluded(_: usize) -> bool = it.is_excluded;
    malformed_answers(_: usize) -> Option<Impossible> = it.malformed;
    answers_beyond_any_loss(_: usize) -> Option<Impossible> = it.beyond_any_loss;
    breach() -> Option<(TableId, Breach)> = it.breach;
    breach_on_closer_look() -> Known<(TableId, Breach)> = it.closer_look;
    counting() -> Option<(TableId, Term)> = it.counts.then_some((TABLE, ATOM));
    partial_total() -> Known<EarlyRead> = it.partial_total;
    own_fault() -> Option<OwnFault> = it.own_fault;
    loss(tables: TablesPer) -> Loss = if tables == TablesPer::Call && it.loss == Loss::None { it.per_call_loss } else { it.loss };
    violation() -> Known<Violation> = match it.loss(TablesPer::Call) {
        Loss::Found(stratum) => Known::Yes(Violation { stratum, tables: TablesPer::Call, kind: WitnessKind::Loss }),
        Loss::Unknown => Known::Unknown,
        Loss::None | Loss::NoneUpToRounding => Known::No,
    };
    call_dependence() -> Known<StratumId> = it.call_dependence;
    follows_calls(party: Party) -> bool = party != Party::Greedy || it.binds;
    bound_call() -> Option<(TableId, Term)> = it.binds.then_some((TABLE, ATOM));
    is_due_to_calls() -> bool = it.is_due_to_calls;
    shared_call(_: usize) -> Known<(TableId, Term)> = it.shared_call;
    leak() -> Known<EarlyRead> = it.leak;
    may_leak() -> bool = it.may_leak;
    reads_rounded_values() -> bool = it.reads_rounded_values;
    may_derail() -> bool = it.may_derail;
    excuse(_: Party) -> Known<Choice> = it.excuse;
    is_clear_under_every_choice() -> bool = !it.has_flawed_choice;
    has_unbounded_keys() -> bool = it.is_endless;
    rounded_stratum() -> Option<StratumId> = it.rounded;
    final_tie() -> Option<Tie> = it.final_tie;
    order_changes_answers() -> Known<()> = it.order_changes_answers;
}

fn differing(parties: &[Party]) -> Given {
    Given { differ: parties.to_vec(), ..Given::default() }
}

#[track_caller]
fn assert_class(class: Class, given: Given) {
    assert_eq!(classify(&given).class(), class);
}

#[test]
fn agreement_is_sound_unless_something_is_open() {
    let agreed = Given::default;
    assert_class(Class::Sound, agreed());
    assert_class(Class::Benign, Given { loss: LOSS, ..agreed() });
    assert_class(Class::Benign, Given { per_call_loss: LOSS, ..agreed() });
    assert_class(Class::OrderDependent, Given { final_tie: Some(TIE), loss: LOSS, ..agreed() });
    assert_class(Class::OrderDependent, Given { order_changes_answers: Known::Yes(()), ..agreed() });
    assert_class(Class::Inconclusive, Given { order_changes_answers: Known::Unknown, ..agreed() });
    assert_class(Class::Inconclusive, Given { loss: Loss::Unknown, final_tie: Some(TIE), ..agreed() });
    assert_class(Class::Inconclusive, Given { stop: Some(Open::GreedyStopped), ..agreed() });
    assert_class(Class::Inconclusive, Given { failure: Some(Failure::NoVerdict), ..agreed() });
    assert_class(Class::Inconclusive, Given { is_stale: true, ..agreed() });
    assert_class(Class::OrderDependent, Given { rounded: Some(STRATUM), loss: LOSS, ..agreed() });
    assert_class(Class::Unbounded, Given { is_endless: true, stop: Some(Open::SpecificationStopped), ..agreed() });
    assert_class(
        Class::Contradiction,
        Given { own_fault: Some(OwnFault::WrongProof(STRATUM)), loss: LOSS, ..agreed() },
    );
}

#[test]
fn an_evaluator_that_differs_gets_the_first_row_that_explains_it() {
    let (greedy, directed) = (|| differing(&[Party::Greedy, Party::Directed]), || differing(&[Party::Directed]));
    assert_class(Class::Contradiction, greedy());
    assert_class(Class::BadLattice, Given { breach: Some(BREACH), loss: LOSS, ..greedy() });
    assert_class(Class::BadLattice, Given { closer_look: Known::Yes(BREACH), ..greedy() });
    assert_class(Class::Leak, Given { leak: Known::Yes(READ), loss: LOSS, ..directed() });
    assert_class(Class::Unsound, Given { leak: Known::Yes(READ), loss: LOSS, ..greedy() });
    assert_class(Class::Split, Given { per_call_loss: LOSS, ..directed() });
    assert_class(Class::Contradiction, Given { per_call_loss: LOSS, ..greedy() });
    assert_class(Class::Split, Given { call_dependence: Known::Yes(STRATUM), ..greedy() });
    assert_class(Class::OrderDependent, Given { excuse: Known::Yes(Choice::Tie(TIE)), loss: LOSS, ..greedy() });
    assert_class(Class::Inconclusive, Given { leak: Known::Unknown, ..directed() });
}

#[test]
fn a_bound_call_wins_over_a_loss_only_if_it_is_the_cause_and_greedy_is_right() {
    let bound = |parties| Given { binds: true, loss: LOSS, is_due_to_calls: true, ..differing(parties) };
    assert_class(Class::Split, bound(&[Party::Directed]));
    assert_class(Class::Unsound, Given { is_due_to_calls: false, ..bound(&[Party::Directed]) });
    assert_class(Class::Unsound, bound(&[Party::Greedy, Party::Directed]));
}

#[test]
fn any_doubt_keeps_an_engine_from_being_blamed() {
    let doubts: [fn(&mut Given); 12] = [
        |it| it.loss = Loss::Unknown,
        |it| it.loss = Loss::NoneUpToRounding,
        |it| it.per_call_loss = Loss::Unknown,
        |it| it.call_dependence = Known::Unknown,
        |it| it.closer_look = Known::Unknown,
        |it| it.shared_call = Known::Unknown,
        |it| it.excuse = Known::Unknown,
        |it| it.has_flawed_choice = true,
        |it| it.may_leak = true,
        |it| it.reads_rounded_values = true,
        |it| it.is_stale = true,
        |it| it.is_excluded = true,
    ];
    for guilty in [differing(&[ENGINE]), Given { failure: Some(Failure::Timeout), ..Given::default() }] {
        assert_class(Class::EngineBug, guilty.clone());
        for (number, doubt) in doubts.iter().enumerate() {
            let mut given = guilty.clone();
            doubt(&mut given);
            assert_eq!(classify(&given).class(), Class::Inconclusive, "doubt {number}");
        }
    }
    assert_class(Class::Inconclusive, Given { failure: Some(Failure::Error), may_derail: true, ..Given::default() });
    assert_class(Class::Split, Given { shared_call: Known::Yes((TABLE, ATOM)), ..differing(&[ENGINE]) });
}

#[test]
fn some_faults_of_an_engine_have_no_excuse() {
    let lossy = || Given { loss: LOSS, ..differing(&[Party::Greedy, ENGINE]) };
    let twice = Some(Impossible::Repeated(ATOM));
    assert_class(Class::Unsound, lossy());
    assert_class(Class::EngineBug, Given { beyond_any_loss: Some(Impossible::Nothing), ..lossy() });
    assert_class(
        Class::BadLattice,
        Given { beyond_any_loss: Some(Impossible::Nothing), breach: Some(BREACH), ..lossy() },
    );
    assert_class(Class::EngineBug, Given { malformed: twice, breach: Some(BREACH), ..lossy() });
    assert_class(Class::Unsound, Given { malformed: twice, is_excluded: true, ..lossy() });
    assert_class(
        Class::EngineBug,
        Given { failure: Some(Failure::Crash), is_excluded: true, is_stale: true, ..lossy() },
    );
}

#[test]
fn totals_are_held_against_the_evaluator_that_computed_them() {
    let counting = |parties| Given { counts: true, ..differing(parties) };
    assert_class(Class::Counting, counting(&[]));
    assert_class(Class::Inconclusive, Given { stop: Some(Open::DirectedStopped), ..counting(&[]) });
    assert_class(Class::EngineBug, counting(&[ENGINE]));
    assert_class(Class::Counting, Given { partial_total: Known::Yes(READ), ..counting(&[ENGINE]) });
    assert_class(Class::Counting, Given { excuse: Known::Yes(Choice::Tie(TIE)), ..counting(&[ENGINE]) });
    assert_class(Class::Inconclusive, Given { loss: Loss::Unknown, ..counting(&[ENGINE]) });
}
