//! What each Prolog system accepts in a declaration.

use crate::{AsOption, AsOptions, Declaration, Mode, Table};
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

    #[doc(hidden)]
    pub fn has_option(self, declaration: Declaration, option: AsOption) -> bool {
        use AsOption::*;
        match (self, declaration, option) {
            (Self::Reference, ..) => [Self::Swi, Self::Xsb].iter().any(|other| other.has_option(declaration, option)),
            (Self::Yap | Self::Bprolog, ..) => false,
            (_, _, Incremental | Opaque) => true,
            (
                _,
                Declaration::Table,
                Variant | Subsumptive | Dynamic | SubgoalAbstract | AnswerAbstract | MaxAnswers,
            ) => true,
            (_, Declaration::Dynamic, Abstract) => true,
            (Self::Swi, _, Monotonic | Lazy | Shared | Private) => true,
            (Self::Swi, Declaration::Dynamic, Local | Volatile | Multifile | Discontiguous) => true,
            (Self::Xsb, _, Intern) | (Self::Xsb, Declaration::Table, IfNotTabled) => true,
            _ => false,
        }
    }

    /// Why this dialect refuses the options of a declaration.
    #[doc(hidden)]
    pub fn option_refusal(self, declaration: Declaration, options: AsOptions) -> Option<String> {
        if let Some(lacked) = options.iter().find(|&option| !self.has_option(declaration, option)) {
            let what = format!("the option `{}` of `{declaration}`", lacked.name());
            return Some(self.lacks(&what, &|other| other.has_option(declaration, lacked)));
        }
        let restraint = options.iter().find(|option| option.restrains_answers())?;
        Some(format!("the option `{}` is not supported: it changes what the program means", restraint.name()))
    }

    fn lacks(self, what: &str, has: &dyn Fn(Dialect) -> bool) -> String {
        let others: Vec<_> = Self::ALL.iter().filter(|&&other| has(other)).map(|other| other.name()).collect();
        format!("the {self} dialect does not have {what}; these dialects do: {}", others.join(", "))
    }

    /// Why this dialect refuses a declaration, with the dialects that have what it lacks.
    #[doc(hidden)]
    pub fn refusal(self, table: &Table) -> Option<String> {
        let optimised = table.modes.iter().filter(|mode| matches!(mode, Mode::Min | Mode::Max)).count();
        let lacks = |what: &str, has: &dyn Fn(Dialect) -> bool| Some(self.lacks(what, has));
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
        let is_output = |(_, mode)| matches!(mode, Mode::First | Mode::All);
        if table.limit.is_some() && optimised == 0 && !table.moded().all(is_output) {
            return Some("without `min` or `max`, a cardinality limit goes only with the modes `+` and `-`".into());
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
        self.option_refusal(Declaration::Table, table.options)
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
