//! What each Prolog system accepts in a table declaration.

use crate::{Mode, Table};
use serde::{Deserialize, Serialize};
use std::fmt;
use std::str::FromStr;

/// Whose reading of the tabling modes applies.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Dialect {
    /// Every mode, under batched scheduling.
    #[default]
    Reference,
    /// SWI-Prolog.
    Swi,
    /// XSB.
    Xsb,
    /// Yap.
    Yap,
    /// B-Prolog.
    Bprolog,
}

impl Dialect {
    /// Every dialect.
    pub const ALL: &[Dialect] = &[Self::Reference, Self::Swi, Self::Xsb, Self::Yap, Self::Bprolog];

    /// The name that `--dialect` takes.
    pub fn name(self) -> &'static str {
        match self {
            Self::Reference => "reference",
            Self::Swi => "swi",
            Self::Xsb => "xsb",
            Self::Yap => "yap",
            Self::Bprolog => "bprolog",
        }
    }

    /// Whether the goal-directed evaluator is batch rather than local.
    #[doc(hidden)]
    pub fn is_batched(self) -> bool {
        matches!(self, Self::Reference | Self::Yap)
    }

    /// Whether a call may bind a moded argument.
    #[doc(hidden)]
    pub fn allows_bound_values(self) -> bool {
        matches!(self, Self::Reference | Self::Yap)
    }

    #[doc(hidden)]
    pub fn has_mode(self, mode: Mode) -> bool {
        mode.is_in(self)
    }

    /// Why this dialect refuses a declaration, with the dialects that have what it lacks.
    #[doc(hidden)]
    pub fn refusal(self, table: &Table) -> Option<String> {
        let optimised = table.modes.iter().filter(|mode| matches!(mode, Mode::Min | Mode::Max)).count();
        let lacks = |what: &str, has: &dyn Fn(Dialect) -> bool| {
            let others: Vec<_> = Self::ALL.iter().filter(|&&other| has(other)).map(|other| other.name()).collect();
            Some(format!("the {self} dialect does not have {what}; these dialects do: {}", others.join(", ")))
        };
        if table.aggregate && self != Self::Reference {
            return lacks("`aggregate` declarations", &|other| other == Self::Reference);
        }
        if let Some(&mode) = table.modes.iter().find(|&&mode| !self.has_mode(mode)) {
            return lacks(&format!("the mode `{}`", mode.name()), &|other| other.has_mode(mode));
        }
        let has_limits = |dialect| matches!(dialect, Self::Reference | Self::Bprolog);
        if table.limit.is_some() && !has_limits(self) {
            return lacks("cardinality limits", &has_limits);
        }
        if table.limit.is_some() && optimised == 0 {
            return Some("a cardinality limit needs a `min` or `max` argument to say which values are best".into());
        }
        if table.limit.is_some() && table.modes.iter().any(|mode| matches!(mode, Mode::Po(_))) {
            return Some("a cardinality limit cannot be combined with `po`".into());
        }
        if self == Self::Xsb && table.moded().count() > 1 {
            return lacks("several moded arguments", &|other| other != Self::Xsb);
        }
        if self == Self::Bprolog && optimised > 1 {
            return lacks("several `min` or `max` arguments", &|other| !matches!(other, Self::Xsb | Self::Bprolog));
        }
        None
    }
}

impl fmt::Display for Dialect {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(self.name())
    }
}

impl FromStr for Dialect {
    type Err = String;

    fn from_str(name: &str) -> Result<Dialect, String> {
        crate::by_name(Self::ALL, Self::name, name, ["dialect", "dialects"])
    }
}
