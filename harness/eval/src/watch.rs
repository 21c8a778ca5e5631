//! What the evaluators notice on the way: the material of warnings, ties and explanations.

use crate::plan::TableId;
use crate::scheme::Scheme;
use crate::solver::WrittenGoal;
use rustc_hash::FxHashMap;
use tabfuzz_program::{Sym, Term};

/// A trace is cut off here, so that an endless evaluation can still be shown.
const MOST_EVENTS: usize = 200_000;
/// Room for the atoms that a generated program meets.
const FIRST_MET: usize = 28;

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
        /// What the head's key holds afterwards.
        held: Vec<Term>,
    },
    /// The model gains an atom, from a rule or from the join of two others.
    Model {
        table: Term,
        atom: Term,
        joined: Option<[Term; 2]>,
    },
    /// A call gets its answers from the well-founded model.
    Settle {
        call: Term,
        certain: Vec<Term>,
        undefined: Vec<Term>,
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

/// A sealed call whose order could matter, and that got several answers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct OrderedRead {
    pub table: TableId,
    pub reader: Option<WrittenGoal>,
}

/// What one run observed, over all its goals.
#[derive(Debug, Default)]
pub struct Observations {
    /// Some table dropped or replaced a value.
    pub subsumed: bool,
    /// Some rule read an atom of its own stratum.
    pub recursed: bool,
    /// SWI-Prolog's `po` met two values that its order does not relate.
    pub unrelated: Option<(Sym, Term, Term)>,
    /// Two calls passed these different terms as an `nt` argument.
    pub varied: Option<(TableId, Term, Term)>,
    pub ordered_reads: Vec<OrderedRead>,
    first_passed: FxHashMap<(TableId, usize), Term>,
    met: Vec<Term>,
    /// For each atom met, whether a rule derived it.
    derived: FxHashMap<Term, bool>,
}

/// What the SLG machine noticed while it answered one goal.
#[derive(Clone, Debug, Default)]
pub struct Incidents {
    /// An entry that a higher stratum read before it was struck out.
    pub leak: Option<EarlyRead>,
    /// A total that was read before it was final. Its `replacement` is the atom itself if the run was lucky.
    pub partial_total: Option<EarlyRead>,
    /// The first call that bound a moded argument, and got a table of its own for it.
    pub bound_call: Option<(TableId, Term)>,
    /// The first call that shared a moded argument's variable, where that is matched afterwards.
    pub shared_value: Option<(TableId, Term)>,
    /// An entry that gave way to another although the join keeps it, and that other.
    pub needless_replacement: Option<(Term, Term)>,
    /// Two tied atoms that tables of one variant ended with, in separate runs.
    pub tied_apart: Option<(TableId, Term, Term)>,
}

impl Incidents {
    pub(crate) fn is_empty(&self) -> bool {
        let Incidents { leak, partial_total, bound_call, shared_value, needless_replacement, tied_apart } = self;
        leak.or(*partial_total).is_none()
            && bound_call.or(*shared_value).is_none()
            && needless_replacement.is_none()
            && tied_apart.is_none()
    }

    pub(crate) fn absorb(&mut self, later: &Incidents) {
        self.leak = self.leak.or(later.leak);
        self.partial_total = self.partial_total.or(later.partial_total);
        self.bound_call = self.bound_call.or(later.bound_call);
        self.shared_value = self.shared_value.or(later.shared_value);
        self.needless_replacement = self.needless_replacement.or(later.needless_replacement);
        self.tied_apart = self.tied_apart.or(later.tied_apart);
    }
}

/// Collects the observations of the run that is under way.
#[derive(Default)]
pub struct Watch {
    /// Off when only one evaluator's answers are wanted.
    pub is_on: bool,
    /// The SLG machine also looks for totals that another order of work would read too early, and for
    /// [`Incidents::tied_apart`].
    pub looks_closely: bool,
    pub trace: Option<Trace>,
    pub(crate) observed: Observations,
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
            let observed = &mut self.observed;
            if observed.met.is_empty() {
                observed.met.reserve(FIRST_MET);
                observed.derived.reserve(FIRST_MET);
            }
            *observed.derived.entry(atom).or_insert_with(|| {
                observed.met.push(atom);
                false
            }) |= is_derived;
        }
    }
}

impl Observations {
    /// The atoms of delicate and product tables that the run derived or joined, in order of arrival.
    pub fn met(&self) -> &[Term] {
        &self.met
    }

    /// For an atom that was met, whether a rule derived it, rather than only a join.
    pub fn is_derived(&self, atom: Term) -> Option<bool> {
        self.derived.get(&atom).copied()
    }

    pub(crate) fn read_in_order(&mut self, read: OrderedRead) {
        // Reads repeat in runs, and a repeat that slips through does no harm.
        if !self.ordered_reads.iter().rev().take(8).any(|known| *known == read) {
            self.ordered_reads.push(read);
        }
    }

    pub(crate) fn pass_not_tabled(&mut self, table: TableId, position: usize, term: Term) {
        let first = *self.first_passed.entry((table, position)).or_insert(term);
        if first != term {
            self.varied.get_or_insert((table, first, term));
        }
    }
}
