//! What differs from one Prolog system to the next, as a TOML file. `docs/describing-engines.md` explains each key.

mod exclusions;
mod spelling;
mod template;

use crate::messages::Messages;
use exclusions::Excluded;
use serde::Deserialize;
use std::collections::BTreeMap;
use std::path::Path;
use std::sync::{Arc, LazyLock};
use tabfuzz_program::{Dialect, read_source};

pub use spelling::{BuiltIns, Declarations, Escapes, StepName, TermRules};
pub use template::fill;

static SHIPPED: LazyLock<Vec<Arc<Description>>> = LazyLock::new(|| {
    let texts = [
        include_str!("../../descriptions/swipl.toml"),
        include_str!("../../descriptions/xsb.toml"),
        include_str!("../../descriptions/yap.toml"),
        include_str!("../../descriptions/picat.toml"),
        include_str!("../../descriptions/ciao.toml"),
        include_str!("../../descriptions/scryer.toml"),
        include_str!("../../descriptions/trealla.toml"),
    ];
    texts.into_iter().map(|text| Arc::new(Description::parse(text).expect("it is a valid description"))).collect()
});

/// The names of tabfuzz's own evaluators.
const TAKEN: [&str; 4] = ["post-processing", "greedy", "batch", "local"];

#[derive(Deserialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
pub struct Description {
    /// What its results stand under.
    pub name: String,
    pub title: String,
    pub dialect: Dialect,
    pub command: Command,
    #[serde(default)]
    pub file: File,
    #[serde(default)]
    pub terms: TermRules,
    pub declarations: Declarations,
    /// By [`Mode::name`](tabfuzz_program::Mode::name). What has no spelling, here and below, the engine lacks.
    #[serde(default)]
    pub modes: BTreeMap<String, String>,
    #[serde(default)]
    pub options: BTreeMap<String, String>,
    #[serde(default)]
    pub steps: BTreeMap<StepName, String>,
    /// In place of `steps`, for a predicate that is `incremental`.
    #[serde(default)]
    pub incremental_steps: BTreeMap<StepName, String>,
    #[serde(default)]
    excluded: Vec<Excluded>,
    #[serde(default)]
    pub messages: Messages,
    pub server: Option<Server>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
pub struct Command {
    executable: Option<String>,
    #[serde(default = "default_extension")]
    pub extension: String,
    /// They load `{file}`, and it or they run `main/0`.
    arguments: Vec<String>,
    pub identity: Option<Identity>,
    /// For a system with no `identity`: they make it print its version.
    pub version_arguments: Option<Vec<String>>,
}

/// How the system says what it is.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Identity {
    /// It binds `V` to a term whose first arguments are the numbers of the version.
    pub goal: String,
    pub functor: String,
}

/// Prolog text around a program.
#[derive(Default, Deserialize)]
#[serde(deny_unknown_fields, default, rename_all = "kebab-case")]
pub struct File {
    pub before: String,
    /// It follows `before` in a program that has an `aggregate` declaration.
    pub before_aggregates: String,
    /// It stands after `main/0`.
    pub after: String,
    /// Defines `tabfuzz_prepare/0`, `tabfuzz_write/1` and `tabfuzz_spell_other/1`.
    pub writer: Option<String>,
    /// The system runs no goal as a directive, so nothing is heard of it before `main/0` runs.
    pub only_declarations: bool,
    pub syntax: Syntax,
}

#[derive(Clone, Copy, Default, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Syntax {
    #[default]
    Prolog,
    Picat,
}

/// One process that runs many programs.
#[derive(Deserialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
pub struct Server {
    #[serde(default)]
    pub options: Vec<String>,
    /// How many programs it runs before it is replaced.
    pub programs: usize,
    /// Otherwise each program gets predicate names of its own.
    #[serde(default)]
    pub unloads: bool,
    /// Otherwise it is replaced after a program that raises an error.
    #[serde(default)]
    pub survives_errors: bool,
    /// Defines `tabfuzz_supervise/0`, and `tabfuzz_job/2`, which loads a program and replies.
    pub loader: String,
    /// In its place in a campaign, where speed counts for more than loading a program as a user would.
    pub campaign_loader: Option<String>,
}

fn default_extension() -> String {
    "pl".into()
}

impl Description {
    pub fn shipped() -> &'static [Arc<Description>] {
        &SHIPPED
    }

    /// A shipped description by its name, or any other by the path of its `.toml` file.
    pub fn named(name: &str) -> Result<Arc<Description>, String> {
        if name.to_ascii_lowercase().ends_with(".toml") {
            let source = read_source(Path::new(name)).map_err(|error| format!("{name}: {}", error.message))?;
            return Description::parse(&source.text).map(Arc::new).map_err(|error| format!("{name}: {error}"));
        }
        SHIPPED.iter().find(|shipped| shipped.name == name).cloned().ok_or_else(|| {
            let names: Vec<&str> = SHIPPED.iter().map(|shipped| shipped.name.as_str()).collect();
            format!(
                "unknown engine `{}`; the engines are {} and any described in a .toml file, each with an optional `=PATH`",
                name.escape_debug(),
                names.join(", ")
            )
        })
    }

    fn parse(text: &str) -> Result<Description, String> {
        let description: Description = toml::from_str(text).map_err(|error| error.to_string().trim_end().to_owned())?;
        let is_word = |text: &str| {
            text.starts_with(|first: char| first.is_ascii_alphabetic())
                && text.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"_-".contains(&byte))
        };
        let Description { name, title, command, .. } = &description;
        if !is_word(name) || TAKEN.contains(&name.as_str()) {
            return Err(format!("`name` must be a word that no evaluator has, not `{}`", name.escape_debug()));
        }
        if title.contains(char::is_control) || !is_word(&command.extension) {
            return Err("`title` must be one line, and `command.extension` a word".into());
        }
        if !command.arguments.iter().any(|argument| argument.contains("{file}")) {
            return Err("`command.arguments` must hold `{file}`".into());
        }
        for argument in &command.arguments {
            template::check("command.arguments", argument, &["file", "greeting"])?;
        }
        if description.server.is_some() && description.file.syntax != Syntax::Prolog {
            return Err("a `server` needs the syntax `prolog`".into());
        }
        description.check_spellings()?;
        Ok(description)
    }

    pub fn executable(&self) -> &str {
        self.command.executable.as_deref().unwrap_or(&self.name)
    }

    pub fn arguments(&self, file: &str, greeting: &str) -> Vec<String> {
        let values = [("file", file), ("greeting", greeting)];
        self.command.arguments.iter().map(|argument| fill(argument, &values)).collect()
    }

    /// Whether its terms and built-ins mean what tabfuzz's do.
    pub fn is_native(&self) -> bool {
        self.terms.built_ins == BuiltIns::Swi
    }
}
