//! Table declarations.

use crate::{Functor, Span, Sym};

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

    /// The mode's name in a `table` declaration, without its argument.
    pub fn name(self) -> &'static str {
        match self {
            Mode::Index => "index",
            Mode::NotTabled => "nt",
            Mode::Min => "min",
            Mode::Max => "max",
            Mode::Lattice(_) => "lattice",
            Mode::Po(_) => "po",
            Mode::All => "all",
            Mode::First => "first",
            Mode::Last => "last",
            Mode::Sum => "sum",
        }
    }
}

/// One predicate's `table` or `aggregate` declaration.
#[derive(Clone, Debug)]
pub struct Table {
    pub name: Sym,
    /// One mode for each argument.
    pub modes: Vec<Mode>,
    /// B-Prolog's cardinality limit, at least 1.
    pub limit: Option<u32>,
    /// Declared with Ciao's `:- aggregate`, so calls are answered by entailment.
    pub aggregate: bool,
    pub span: Span,
}

impl Table {
    pub fn new(name: Sym, modes: Vec<Mode>) -> Table {
        Table { name, modes, limit: None, aggregate: false, span: Span::default() }
    }

    pub fn functor(&self) -> Functor {
        Functor::new(self.name, self.modes.len())
    }

    /// The position and mode of each moded argument.
    pub fn moded(&self) -> impl Iterator<Item = (usize, Mode)> + '_ {
        self.modes.iter().copied().enumerate().filter(|(_, mode)| mode.is_moded())
    }

    pub fn is_plain(&self) -> bool {
        self.moded().next().is_none()
    }
}
