//! The finding format: a program, the options it was judged under, and what came of it.

mod encoding;
mod handiwork;
mod layout;
mod limits;
mod record;
mod yaml;

use crate::Showing;
pub(crate) use handiwork::Handiwork;
use indexmap::IndexMap;
pub use record::fault_cause;
use serde::{Deserialize, Deserializer, Serialize};
use std::fmt;
use std::str::FromStr;
use tabfuzz_check::{
    Class, Condition, GoalReport, Options, Outcome, ProverChoice, Schedules, Strata, Variation, Warning,
};
use tabfuzz_program::{Dialect, InputError, Location, Source};

/// The format that this version writes, and the latest that it reads.
pub const FORMAT: u64 = 1;
pub const MAX_FINDING_BYTES: usize = 4 << 20;

const IN_PROCESS: [&str; 4] = ["post-processing", "greedy", "batch", "local"];

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(expecting = "a finding, with the fields format, id, class and program")]
pub struct Finding {
    pub format: u64,
    /// Any text in a finding from elsewhere, so never use it as a path: see [`Finding::file_name`].
    pub id: String,
    pub class: Class,
    #[serde(default, deserialize_with = "or_default")]
    pub disagree: Vec<String>,
    #[serde(default, deserialize_with = "or_default")]
    pub cause: String,
    /// Further causes that the finding stands for, since one fault can show in several ways.
    #[serde(default, deserialize_with = "or_default", skip_serializing_if = "Vec::is_empty")]
    pub other_causes: Vec<String>,
    #[serde(default, deserialize_with = "or_default")]
    pub status: Mark,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub note: Option<String>,
    #[serde(default, deserialize_with = "or_default")]
    pub dialect: Dialect,
    /// Absent for the default, which grows with the program's size.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub budget: Option<u64>,
    #[serde(default, deserialize_with = "or_default", skip_serializing_if = "is_default")]
    pub strata: Strata,
    #[serde(default, deserialize_with = "or_default", skip_serializing_if = "is_default")]
    pub prover: ProverChoice,
    /// The version of each engine that took part, by name.
    #[serde(default, deserialize_with = "or_default", skip_serializing_if = "IndexMap::is_empty")]
    pub engines: IndexMap<String, String>,
    /// For an `engine-bug`, how often it showed on each build that was tried.
    #[serde(default, deserialize_with = "or_default", skip_serializing_if = "Vec::is_empty")]
    pub shown: Vec<Showing>,
    /// Prolog text, with its queries and facts.
    pub program: String,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub reason: Option<String>,
    /// What the engine printed when it crashed.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub crash_report: Option<String>,
    #[serde(default, deserialize_with = "or_default")]
    pub results: IndexMap<String, Outcome>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub condition: Option<Condition>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub per_call: Option<Condition>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub schedules: Option<Schedules>,
    #[serde(default, deserialize_with = "or_default", skip_serializing_if = "Vec::is_empty")]
    pub firing_order: Vec<String>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub variation: Option<Variation>,
    #[serde(default, deserialize_with = "or_default", skip_serializing_if = "Vec::is_empty")]
    pub warnings: Vec<Warning>,
    /// Only where `results` cannot tell what each goal got.
    #[serde(default, deserialize_with = "or_default", skip_serializing_if = "Vec::is_empty")]
    pub goals: Vec<GoalReport>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub deciding_goal: Option<usize>,
    #[serde(default, deserialize_with = "or_default", skip_serializing_if = "is_default")]
    pub origin: Origin,
}

/// How far a person has dealt with a finding: its `status` field.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Mark {
    #[default]
    New,
    Known,
    /// Expected not to happen any more.
    Fixed,
}

/// Where the program came from, before it was minimised.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
pub struct Origin {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub seed: Option<u64>,
    /// The size given to `--exhaustive`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub exhaustive: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub case: Option<u64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub profile: Option<String>,
    /// The name of a user's file or of a fuzzer's artifact, without its folder.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub file: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub clauses: Option<usize>,
    /// The version of tabfuzz.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub version: Option<String>,
}

/// What findings are merged by, and known by.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Signature {
    pub class: Class,
    /// In the order of a report, with engines by name.
    pub disagree: Vec<String>,
    pub cause: String,
}

impl Signature {
    pub fn new(class: Class, mut disagree: Vec<String>, cause: String) -> Signature {
        // An engine may crash on an unsound program too, and that is the same fault.
        disagree.retain(|name| class != Class::EngineBug || !IN_PROCESS.contains(&name.as_str()));
        let rank = |name: &str| IN_PROCESS.iter().position(|own| *own == name).unwrap_or(IN_PROCESS.len());
        disagree.sort_unstable_by(|a, b| (rank(a), a).cmp(&(rank(b), b)));
        Signature { class, disagree, cause }
    }
}

impl Finding {
    /// Reads the bytes of a finding's file. `name` is for the positions in errors.
    pub fn from_bytes(name: &str, bytes: &[u8]) -> Result<Finding, InputError> {
        Finding::from_source(&encoding::decode(name, bytes)?)
    }

    fn from_source(source: &Source) -> Result<Finding, InputError> {
        #[derive(Deserialize)]
        struct Header {
            format: u64,
        }
        if source.text.trim().is_empty() {
            return Err(InputError::new("the file is empty"));
        }
        let finding = yaml::read::<Finding>(source);
        // A later format may fail to read in any way, and its number is then the real cause.
        let format = match &finding {
            Ok(finding) => finding.format,
            Err(_) => yaml::read::<Header>(source).map_or(FORMAT, |header| header.format),
        };
        match format {
            FORMAT => finding,
            0 => Err(InputError::new("there is no format 0; formats count from 1")),
            later => Err(InputError::new(format!(
                "the finding has format {later}, and this tabfuzz reads format {FORMAT}; use a later tabfuzz"
            ))),
        }
    }

    /// The text of the finding's file. It is an error if that would be beyond the limits for reading it.
    pub fn to_yaml(&self) -> Result<String, InputError> {
        readable(yaml::write(self)?)
    }

    /// The file `original` with the fields changed in which this finding differs from it. Every other byte stays.
    pub fn written_over(&self, name: &str, original: &[u8]) -> Result<Vec<u8>, InputError> {
        yaml::rewrite(name, original, self)
    }

    /// Without what its program gave, which is most of it. That is enough to list it and to tell its duplicates.
    pub fn without_results(mut self) -> Finding {
        self.engines = (self.engine_names().into_iter())
            .map(|name| (name.to_owned(), self.engines.get(name).cloned().unwrap_or_default()))
            .collect();
        self.disagree = self.disagree.into_iter().collect::<indexmap::IndexSet<_>>().into_iter().collect();
        let options = self.options();
        let Finding { id, class, disagree, cause, other_causes, status, note, engines, program, origin, .. } = self;
        let blank = Finding::blank(class, program, options, Origin::default());
        Finding { id, disagree, cause, other_causes, status, note, engines, origin, ..blank }
    }

    pub fn options(&self) -> Options {
        Options {
            dialect: self.dialect,
            strata: self.strata,
            budget: self.budget,
            prover: self.prover,
            recorded_work: 0,
        }
    }

    pub fn signature(&self) -> Signature {
        Signature::new(self.class, self.disagree.clone(), self.cause.clone())
    }

    /// The engines without which the finding cannot be replayed.
    pub fn engine_names(&self) -> Vec<&str> {
        let named = self.engines.keys().chain(self.results.keys().filter(|name| !IN_PROCESS.contains(&name.as_str())));
        let names: indexmap::IndexSet<&str> = named.map(String::as_str).collect();
        names.into_iter().collect()
    }

    /// `ID.yaml`. An id that is not a plain word is replaced by its hash, so the name never leaves its folder.
    pub fn file_name(&self) -> String {
        let plain = |byte: u8| byte.is_ascii_alphanumeric() || byte == b'-' || byte == b'_';
        if (1..=100).contains(&self.id.len()) && !self.id.starts_with('-') && self.id.bytes().all(plain) {
            format!("{}.yaml", self.id)
        } else {
            format!("{}.yaml", short_hash(&self.id))
        }
    }
}

impl Mark {
    pub const ALL: &[Mark] = &[Self::New, Self::Known, Self::Fixed];

    pub fn name(self) -> &'static str {
        match self {
            Self::New => "new",
            Self::Known => "known",
            Self::Fixed => "fixed",
        }
    }
}

impl fmt::Display for Mark {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.pad(self.name())
    }
}

impl FromStr for Mark {
    type Err = String;

    fn from_str(name: &str) -> Result<Mark, String> {
        tabfuzz_program::by_name(Self::ALL, Self::name, name, ["status", "statuses"])
    }
}

/// A field that was left empty means what an absent one does.
fn or_default<'de, D: Deserializer<'de>, T: Deserialize<'de> + Default>(field: D) -> Result<T, D::Error> {
    Option::deserialize(field).map(Option::unwrap_or_default)
}

fn is_default<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}

/// Twelve hexadecimal digits.
pub(crate) fn short_hash(text: &str) -> String {
    use sha2::{Digest, Sha256};
    Sha256::digest(text)[..6].iter().map(|byte| format!("{byte:02x}")).collect()
}

fn readable(text: String) -> Result<String, InputError> {
    match Finding::from_bytes("", text.as_bytes()) {
        Ok(_) => Ok(text),
        Err(error) => Err(InputError::new(format!("the finding could not be read back: {}", error.message))),
    }
}

fn located(source: &Source, line: usize, column: usize, message: String) -> InputError {
    let line_text = source.text.lines().nth(line.saturating_sub(1)).unwrap_or_default().to_owned();
    InputError::at(message, Some(Location { file: source.name.clone(), line, column, width: 1, line_text }))
}
