//! What stopped a proof, and where.

use tabfuzz_program::{Functor, Term};

/// Why a better value could not be followed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reason {
    /// A test that the old value passed may fail for the better one.
    GuardMayFail,
    /// The value flows into an index argument of the head.
    KeyChanges,
    /// The value flows into an argument of a tabled call.
    CallChanges,
    HeadMayWorsen,
    /// The first part of the head gets no worse but may stay, and then a later part decides.
    PayloadDecides,
    /// The head gets no worse as a number, but may become 8 for 8.0, or the reverse.
    KindDecides,
    /// A table that keeps several values needs as many distinct better heads.
    HeadsMayMerge,
    /// The value may be NaN, or a term that is evaluated.
    NotANumber,
    /// Integers that may be too large for a float meet floats.
    HugeBesideFloat,
    /// The value is matched against a pattern.
    Unification,
    /// The value decides which solution of a condition comes first, or whether a cut is reached.
    Commitment,
    /// The value is passed to a predicate whose effect on it is not known.
    UnknownPredicate(Functor),
    /// A closure that is not known may take the value, or read the table.
    UnknownClosure,
    /// The order of this table's values cannot be read off its modes and joins.
    UnknownOrder(Functor),
    TooLarge,
}

/// A clause, as a position in the program, and one of its goals as it is written. No goal means the head.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Spot {
    pub rule: u32,
    pub goal: Option<Term>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Obstacle {
    /// The table's rule that could not be shown safe, as a position in the program.
    pub rule: u32,
    /// The clause that holds the goal: that rule, or one of a helper or a join.
    pub clause: u32,
    /// None where it is the clause's head.
    pub goal: Option<Term>,
    pub reason: Reason,
}

/// The analysis gives up. It never guesses.
#[derive(Clone, Copy, Debug)]
pub(super) struct Unproved {
    pub reason: Reason,
    pub spot: Option<Spot>,
}

pub(super) type Proving<T> = Result<T, Unproved>;

impl From<Reason> for Unproved {
    fn from(reason: Reason) -> Unproved {
        Unproved { reason, spot: None }
    }
}

impl Unproved {
    /// The innermost spot is the one that is kept.
    pub fn at(self, spot: Spot) -> Unproved {
        Unproved { spot: self.spot.or(Some(spot)), ..self }
    }
}
