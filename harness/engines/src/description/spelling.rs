//! How a system spells terms, declarations and steps.

use super::{Description, template};
use serde::Deserialize;
use tabfuzz_program::{AsOption, Mode, Step, Update, sym};

#[derive(Deserialize)]
#[serde(deny_unknown_fields, default, rename_all = "kebab-case")]
pub struct TermRules {
    pub built_ins: BuiltIns,
    /// The least and the greatest that it reads correctly.
    pub integers: [i64; 2],
    pub escapes: Escapes,
    /// The modes that misread a value that is not a number.
    pub numeric_modes: Vec<String>,
    /// The names of standard arithmetic functions that it does not have.
    pub lacking_functions: Vec<String>,
    /// A table with modes must be called with ground index arguments.
    pub ground_keys: bool,
    /// In its standard order, lists come after all other compounds.
    pub lists_last: bool,
}

impl Default for TermRules {
    fn default() -> TermRules {
        let integers = [-0x7fff_ffff, 0x7fff_ffff];
        TermRules {
            built_ins: BuiltIns::Iso,
            integers,
            escapes: Escapes::Iso,
            numeric_modes: Vec::new(),
            lacking_functions: Vec::new(),
            ground_keys: false,
            lists_last: false,
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum BuiltIns {
    /// SWI-Prolog's, which are tabfuzz's.
    Swi,
    /// A short list of standard ones. The others come with the program.
    Iso,
}

/// How a character beyond printable ASCII is written inside quotes.
#[derive(Clone, Copy, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Escapes {
    /// `\xe9\`
    Iso,
    /// `\U000000e9`
    Unicode,
    /// A program that has one is not sent.
    None,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
pub struct Declarations {
    pub table: String,
    pub moded: Option<String>,
    /// For a table with a cardinality limit.
    pub limited: Option<String>,
    /// For `aggregate` declarations whose moded arguments are all `entail`, or all `join`.
    pub entail: Option<String>,
    pub join: Option<String>,
    pub dynamic: Option<String>,
    /// A body that calls `Goal`, and binds `Truth` to `true` or `undefined`. It shows that there is `tnot/1`.
    pub truth: Option<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Deserialize, strum::Display)]
#[serde(rename_all = "snake_case")]
#[strum(serialize_all = "snake_case")]
pub enum StepName {
    Assertz,
    Asserta,
    Retract,
    Retractall,
    AbolishAllTables,
    AbolishTableSubgoals,
}

impl StepName {
    /// `None` for a goal, judged or abandoned.
    pub fn of(step: Step) -> Option<StepName> {
        Some(match step {
            Step::Update(Update::Assertz, _) => Self::Assertz,
            Step::Update(Update::Asserta, _) => Self::Asserta,
            Step::Update(Update::Retract, _) => Self::Retract,
            Step::Update(Update::RetractAll, _) => Self::Retractall,
            Step::AbolishAll => Self::AbolishAllTables,
            Step::AbolishSubgoals(_) => Self::AbolishTableSubgoals,
            Step::Goal | Step::Abandoned(..) => return None,
        })
    }
}

impl Description {
    pub(super) fn check_spellings(&self) -> Result<(), String> {
        let Declarations { table, moded, limited, entail, join, dynamic, truth } = &self.declarations;
        let declarations =
            [("moded", moded), ("limited", limited), ("entail", entail), ("join", join), ("dynamic", dynamic)];
        let given = declarations.into_iter().filter_map(|(key, text)| Some((key, text.as_ref()?)));
        for (key, text) in given.chain([("table", table)]) {
            template::check(&format!("declarations.{key}"), text, &["name", "arity", "modes", "options", "limit"])?;
            if !self.options.is_empty() && matches!(key, "table" | "moded" | "dynamic") && !text.contains("{options}") {
                return Err(format!("`declarations.{key}` must hold `{{options}}`, since the engine has options"));
            }
        }
        if truth.as_ref().is_some_and(|body| !body.contains("Goal") || !body.contains("Truth")) {
            return Err("`declarations.truth` must call `Goal` and bind `Truth`".into());
        }
        use Mode::*;
        let modes =
            [Index, NotTabled, Min, Max, Lattice(sym::NIL), Po(sym::NIL), All, First, Last, Sum].map(Mode::name);
        check_keys("modes", self.modes.keys(), &modes)?;
        check_keys("terms.numeric-modes", &self.terms.numeric_modes, &modes)?;
        check_keys("options", self.options.keys(), &AsOption::ALL.iter().map(|it| it.name()).collect::<Vec<_>>())?;
        for (name, text) in &self.modes {
            template::check(&format!("modes.{name}"), text, &["name", "least", "greatest"])?;
        }
        self.options.iter().try_for_each(|(name, text)| template::check(&format!("options.{name}"), text, &["size"]))
    }
}

fn check_keys<'a>(table: &str, keys: impl IntoIterator<Item = &'a String>, known: &[&str]) -> Result<(), String> {
    match keys.into_iter().find(|key| !known.contains(&key.as_str())) {
        Some(key) => Err(format!("`{table}` has `{}`, and may have {}", key.escape_debug(), known.join(", "))),
        None => Ok(()),
    }
}
