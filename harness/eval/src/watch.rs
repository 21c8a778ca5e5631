//! What the evaluators notice on the way: the material of warnings, ties and explanations.

use crate::plan::TableId;
use crate::scheme::Scheme;
use crate::solver::WrittenGoal;
use rustc_hash::FxHashMap;
use tabfuzz_program::{Sym, Term};

/// A trace is cut off here, so that an endless evaluation can still be shown.
const MOST_EVENTS: usize = 200_000;

/// An entry that a rule read, and that was struck out later.
#[derive(Clone, Copy, Debug)]
pub struct EarlyRead {
    pub atom: Term,
    pub replacement: Term,
    /// The call whose rule read it.
    pub reader: Term,
    pub origin: Option<WrittenGoal>,
}

/// One step of an evaluation. Calls are variants; under bottom-up evaluation a table is a most general call.
#[derive(Clone, Debug)]
pub enum Event {
    Goal(Term),
    Round {
        number: u32,
        table: Term,
    },
    Generator(Term),
    Consumer(Term),
    Sealed(Term),
    Suspend(Term),
    Resume(Term),
    Complete(Term),
    /// `reader` is `None` for the goal.
    Read {
        atom: Term,
        reader: Option<Term>,
    },
    Offer {
        table: Term,
        head: Term,
        added: Vec<Term>,
        removed: Vec<Term>,
    },
    /// The model gains an atom, from a rule or from the join of two others.
    Model {
        table: Term,
        atom: Term,
        joined: Option<[Term; 2]>,
    },
    /// A stratum's model is aggregated.
    Aggregate {
        table: Term,
        added: Vec<Term>,
        removed: Vec<Term>,
    },
}

#[derive(Default)]
pub struct Trace {
    pub events: Vec<Event>,
    pub is_truncated: bool,
}

#[derive(Default)]
pub struct Watch {
    /// Off when only one evaluator's answers are wanted.
    pub is_on: bool,
    pub trace: Option<Trace>,
    /// Some table dropped or replaced a value.
    pub subsumed: bool,
    /// Some rule read an atom of its own stratum.
    pub recursed: bool,
    /// SWI-Prolog's `po` met two values that its order does not relate.
    pub unrelated: Option<(Sym, Term, Term)>,
    /// Two calls passed these different terms as an `nt` argument.
    pub varied: Option<(TableId, Term, Term)>,
    /// A call that shared a moded argument's variable. The evaluators match it afterwards; real engines bind it.
    pub shared_value: Option<(TableId, Term)>,
    pub partial_total: Option<EarlyRead>,
    first_passed: FxHashMap<(TableId, usize), Term>,
    met: Vec<Term>,
    /// For each atom met, whether a rule derived it.
    derived: FxHashMap<Term, bool>,
}

impl Watch {
    #[inline]
    pub(crate) fn record(&mut self, event: impl FnOnce() -> Event) {
        match &mut self.trace {
            Some(trace) if trace.events.len() < MOST_EVENTS => trace.events.push(event()),
            Some(trace) => trace.is_truncated = true,
            None => {}
        }
    }

    #[inline]
    pub(crate) fn meet(&mut self, scheme: &Scheme, atom: Term, is_derived: bool) {
        if self.is_on && (scheme.is_delicate || scheme.is_product()) {
            *self.derived.entry(atom).or_insert_with(|| {
                self.met.push(atom);
                false
            }) |= is_derived;
        }
    }

    /// The atoms of delicate and product tables that any evaluator derived or joined, in order of arrival.
    pub fn met(&self) -> impl Iterator<Item = Term> + '_ {
        self.met.iter().copied()
    }

    /// Whether an atom of a product table was only ever made by joining.
    pub fn is_invented(&self, atom: Term) -> bool {
        self.derived.get(&atom) == Some(&false)
    }

    pub(crate) fn pass_not_tabled(&mut self, table: TableId, position: usize, term: Term) {
        let first = *self.first_passed.entry((table, position)).or_insert(term);
        if first != term {
            self.varied.get_or_insert((table, first, term));
        }
    }
}
