//! The tabling modes: how each is spelled, and which systems have it.

use crate::{Dialect, Functor, Sym};

/// What a table does with one argument. Spellings of one mode, such as `-` and `first`, read the same.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Mode {
    Index,
    /// B-Prolog's `nt`: an index that should never vary.
    NotTabled,
    Min,
    Max,
    /// `lattice(j/3)`, or `join(j)` in an `aggregate` declaration.
    Lattice(Sym),
    /// `po(r/2)`, or `entail(r)` in an `aggregate` declaration.
    Po(Sym),
    All,
    First,
    Last,
    Sum,
}

impl Mode {
    /// Whether the argument belongs to the value, not to the key.
    pub fn is_moded(self) -> bool {
        !matches!(self, Mode::Index | Mode::NotTabled)
    }

    /// Its spellings in a `table` declaration, the usual one first, and the dialects besides `reference` that have it.
    const fn facts(self) -> (&'static [&'static str], &'static [Dialect]) {
        use Dialect::{Bprolog, Swi, Xsb, Yap};
        match self {
            Mode::Index => (&["index", "+", "^"], &[Swi, Xsb, Yap, Bprolog]),
            Mode::NotTabled => (&["nt"], &[Bprolog]),
            Mode::Min => (&["min", "mmin"], &[Swi, Xsb, Yap, Bprolog]),
            Mode::Max => (&["max", "mmax"], &[Swi, Xsb, Yap, Bprolog]),
            Mode::Lattice(_) => (&["lattice"], &[Swi, Xsb]),
            Mode::Po(_) => (&["po"], &[Swi, Xsb]),
            Mode::All => (&["all", "@"], &[Yap, Bprolog]),
            Mode::First => (&["first", "-"], &[Swi, Yap, Bprolog]),
            Mode::Last => (&["last"], &[Swi, Yap]),
            Mode::Sum => (&["sum"], &[Swi, Yap]),
        }
    }

    /// The mode without an argument that is spelled so.
    pub(crate) fn spelled(atom: &str) -> Option<Mode> {
        use Mode::*;
        [Index, NotTabled, Min, Max, All, First, Last, Sum].into_iter().find(|mode| mode.facts().0.contains(&atom))
    }

    /// The mode's name in a `table` declaration, without its argument.
    pub fn name(self) -> &'static str {
        self.facts().0[0]
    }

    pub fn is_in(self, dialect: Dialect) -> bool {
        dialect == Dialect::Reference || self.facts().1.contains(&dialect)
    }

    /// The join or order that it calls.
    pub fn predicate(self) -> Option<Functor> {
        match self {
            Mode::Lattice(name) => Some(Functor::new(name, 3)),
            Mode::Po(name) => Some(Functor::new(name, 2)),
            _ => None,
        }
    }
}
