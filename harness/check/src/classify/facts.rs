//! The questions that the table of classes asks about one goal, and the forms of their answers.

use tabfuzz_condition::{TablesPer, WitnessKind};
use tabfuzz_eval::modes::Breach;
use tabfuzz_eval::plan::{StratumId, TableId};
use tabfuzz_eval::watch::EarlyRead;
use tabfuzz_program::Term;

/// The answer to a question whose search may give up.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Known<T> {
    Yes(T),
    #[default]
    No,
    Unknown,
}

impl<T> Known<T> {
    pub fn yes(self) -> Option<T> {
        if let Known::Yes(found) = self { Some(found) } else { None }
    }

    pub fn is_unknown(&self) -> bool {
        matches!(self, Known::Unknown)
    }
}

/// Whoever is compared with the right answers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Party {
    Greedy,
    /// The dialect's own goal-directed evaluator.
    Directed,
    Engine(usize),
}

/// One party's answers differ from the right ones.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Dispute {
    pub party: Party,
    /// A right answer that the party lacks, and one of the party's that is not right.
    pub missing: Option<Term>,
    pub extra: Option<Term>,
}

/// Two different atoms, of which a key could have ended on either.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Tie {
    pub table: TableId,
    pub kept: Term,
    pub other: Term,
}

/// What the specification leaves open.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Choice {
    Tie(Tie),
    OrderOfReading,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Loss {
    /// In this stratum, which has the smallest witness.
    Found(StratumId),
    #[default]
    None,
    /// None of a number, but rounding may decide what comes with it.
    NoneUpToRounding,
    Unknown,
}

/// Names a witness that the searches found.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Violation {
    pub stratum: StratumId,
    pub tables: TablesPer,
    pub kind: WitnessKind,
}

/// Why an engine has no answers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Failure {
    Crash,
    Error,
    Timeout,
    /// It ran out of memory, or could not be given the goal.
    NoVerdict,
}

/// Answers that no order of work could give.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Impossible {
    Repeated(Term),
    TwoValues(Term, Term),
    Nothing,
    OutsideModel(Term),
}

/// A fault of tabfuzz that shows without a wrong answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum OwnFault {
    WrongProof(StratumId),
    NeedlessReplacement { kept: Term, other: Term },
}

/// What leaves a class open.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Open {
    SpecificationStopped,
    GreedyStopped,
    DirectedStopped,
    EngineStopped(usize),
    Condition,
    Rounding,
    Laws,
    /// There are too many ties and orders to try, or one of them leads to a loss.
    Choices,
    /// A batching engine disagrees where its own order of work may leak.
    PossibleLeak,
    /// A run that only serves to tell two classes apart stopped.
    SideRun,
    StaleTable,
    /// This engine's manual excludes the program.
    Excluded(usize),
}

/// Each is asked of one goal's reach alone. Asking changes no other answer.
pub trait Facts {
    fn failures(&self) -> Vec<(usize, Failure)>;
    /// Against the right answers. Where a join counts, engines are held against the dialect's own evaluator.
    fn disputes(&self) -> Vec<Dispute>;
    /// The first evaluator that stopped.
    fn stop(&self) -> Option<Open>;
    fn is_stale(&self) -> bool;
    fn is_excluded(&self, engine: usize) -> bool;

    /// An answer given twice, two values for a key that keeps one, or nothing although a fact matches.
    fn malformed_answers(&self, engine: usize) -> Option<Impossible>;
    /// No answers where every order of work gives some, or an atom outside a model that is beyond doubt.
    fn answers_beyond_any_loss(&self, engine: usize) -> Option<Impossible>;

    fn breach(&self) -> Option<(TableId, Breach)>;
    /// The same on many more values. It is asked before anyone is blamed.
    fn breach_on_closer_look(&self) -> Known<(TableId, Breach)>;
    /// An atom whose value changes when it is joined with itself.
    fn counting(&self) -> Option<(TableId, Term)>;
    fn partial_total(&self) -> Known<EarlyRead>;
    fn own_fault(&self) -> Option<OwnFault>;

    fn loss(&self, tables: TablesPer) -> Loss;
    /// Whether some keys are proved to have no best value.
    fn has_unbounded_keys(&self) -> bool;
    /// A stratum whose costs are proved right, while rounding may decide the rest of its values.
    fn rounded_stratum(&self) -> Option<StratumId>;
    /// The smallest witness against either condition, a loss before a gain.
    fn violation(&self) -> Known<Violation>;
    /// The stratum of a rule that depends on how it is called.
    fn call_dependence(&self) -> Known<StratumId>;
    /// Whether the party's work follows the calls, as greedy's does under queries.
    fn follows_calls(&self, party: Party) -> bool;
    fn bound_call(&self) -> Option<(TableId, Term)>;
    /// Whether the directed evaluator would be right but for how it is called, or throws nothing away that it needs.
    fn is_due_to_calls(&self) -> bool;
    /// A call with a shared variable that gives exactly the engine's answers when it gets a table of its own.
    fn shared_call(&self, engine: usize) -> Known<(TableId, Term)>;

    /// An early read, if batch is right once its calls to lower strata are sealed.
    fn leak(&self) -> Known<EarlyRead>;
    /// Whether a batching engine, in its own order of work, could hand a higher stratum an answer too early.
    fn may_leak(&self) -> bool;
    /// Whether a rule reads floats that a join computed.
    fn reads_rounded_values(&self) -> bool;
    /// Whether a faultless engine might meet an error or an endless run that the evaluators did not.
    fn may_derail(&self) -> bool;

    /// The tie or order that accounts for a party's answers.
    fn excuse(&self, party: Party) -> Known<Choice>;
    /// Whether the conditions also hold, and the run ends, under every other choice of ties and orders.
    fn is_clear_under_every_choice(&self) -> bool;
    fn final_tie(&self) -> Option<Tie>;
    fn order_changes_answers(&self) -> Known<()>;
}
