//! Table and dynamic declarations.

use crate::{AsOptions, Functor, Mode, Span, Sym};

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
    pub options: AsOptions,
    pub span: Span,
}

impl Table {
    pub fn new(name: Sym, modes: Vec<Mode>) -> Table {
        Table { name, modes, limit: None, aggregate: false, options: AsOptions::default(), span: Span::default() }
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

/// One predicate's `dynamic` declaration.
#[derive(Clone, Copy, Debug)]
pub struct Dynamic {
    pub functor: Functor,
    pub options: AsOptions,
    pub span: Span,
}

impl Dynamic {
    pub fn new(functor: Functor) -> Dynamic {
        Dynamic { functor, options: AsOptions::default(), span: Span::default() }
    }
}
