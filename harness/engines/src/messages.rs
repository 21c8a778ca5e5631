//! What an engine's own messages mean, and how they are quoted so that a finding repeats.

use regex_lite::{Captures, Regex};
use serde::Deserialize;
use std::sync::LazyLock;

const LONGEST: usize = 160;

static COMMON: LazyLock<Messages> =
    LazyLock::new(|| toml::from_str(include_str!("../descriptions/common.toml")).expect("its patterns are valid"));

/// The patterns of a description. `docs/describing-engines.md` says what each must match.
#[derive(Default, Deserialize)]
#[serde(deny_unknown_fields, default, rename_all = "kebab-case")]
pub struct Messages {
    out_of_memory: Vec<Pattern>,
    lacking: Vec<Pattern>,
    bad_argument: Vec<Pattern>,
    harmless: Vec<Pattern>,
    crash: Vec<Pattern>,
    frame: Vec<Pattern>,
    signal_frame: Vec<Pattern>,
    foreign_frame: Vec<Pattern>,
    predicate: Vec<Pattern>,
}

#[derive(Clone, Copy)]
pub enum Sign {
    /// Memory, stack or table space ran out.
    OutOfMemory,
    /// An error that shows only that the engine lacks a predicate or function that tabfuzz has.
    Lacking,
    BadArgument,
    Harmless,
    Crash,
    /// A line of a native stack trace.
    Frame,
    /// The frame below which the signal came.
    SignalFrame,
    /// A frame of the C library or of a tool.
    ForeignFrame,
    /// The Prolog predicate that was running.
    Predicate,
}

#[derive(Deserialize)]
#[serde(try_from = "String")]
struct Pattern(Regex);

impl TryFrom<String> for Pattern {
    type Error = regex_lite::Error;

    fn try_from(text: String) -> Result<Pattern, regex_lite::Error> {
        Regex::new(&text).map(Pattern)
    }
}

impl Messages {
    fn own(&self, sign: Sign) -> &[Pattern] {
        match sign {
            Sign::OutOfMemory => &self.out_of_memory,
            Sign::Lacking => &self.lacking,
            Sign::BadArgument => &self.bad_argument,
            Sign::Harmless => &self.harmless,
            Sign::Crash => &self.crash,
            Sign::Frame => &self.frame,
            Sign::SignalFrame => &self.signal_frame,
            Sign::ForeignFrame => &self.foreign_frame,
            Sign::Predicate => &self.predicate,
        }
    }

    /// The matches of the sign's patterns, the engine's own first.
    pub fn matches<'t>(&self, sign: Sign, text: &'t str) -> impl Iterator<Item = Captures<'t>> {
        self.own(sign).iter().chain(COMMON.own(sign)).filter_map(move |pattern| pattern.0.captures(text))
    }

    pub fn shows(&self, sign: Sign, text: &str) -> bool {
        self.matches(sign, text).next().is_some()
    }
}

/// The text with no addresses and no numbers of variables.
pub fn without_addresses(text: &str) -> String {
    quote(text, |word| match word.as_bytes() {
        [b'0', b'x', ..] => Some("ADDRESS"),
        // As SWI-Prolog gives a pointer to Prolog code.
        digits if digits.len() >= 12 && digits.iter().all(u8::is_ascii_digit) => Some("ADDRESS"),
        [b'_', .., last] if last.is_ascii_digit() => Some("_"),
        _ => None,
    })
}

/// The text with no word that holds a digit, since any might be a time or a process id.
pub fn without_numbers(text: &str) -> String {
    quote(text, |word| word.contains(|character: char| character.is_ascii_digit()).then_some("N"))
}

/// One short line with no control characters, in which `replace` has had its way with each word.
fn quote(text: &str, replace: impl Fn(&str) -> Option<&'static str>) -> String {
    let is_break = |character: char| !character.is_ascii_alphanumeric() && character != '_';
    let mut quoted = String::new();
    for piece in text.trim().split_inclusive(is_break) {
        let word = piece.trim_end_matches(is_break);
        quoted.push_str(replace(word).unwrap_or(word));
        quoted.extend(piece[word.len()..].chars().map(|after| if after.is_control() { ' ' } else { after }));
        if let Some((end, _)) = quoted.char_indices().nth(LONGEST) {
            quoted.replace_range(end.., "...");
            break;
        }
    }
    quoted
}

pub fn signal_name(signal: i32) -> String {
    use rustix::process::Signal;
    let names = [
        (Signal::SEGV, "SIGSEGV"),
        (Signal::BUS, "SIGBUS"),
        (Signal::ABORT, "SIGABRT"),
        (Signal::ILL, "SIGILL"),
        (Signal::FPE, "SIGFPE"),
        (Signal::KILL, "SIGKILL"),
    ];
    let known = names.iter().find(|(known, _)| known.as_raw() == signal);
    known.map_or_else(|| format!("signal {signal}"), |&(_, name)| name.to_owned())
}

/// Whether this signal comes from a person or a resource limit, not from a fault.
pub fn is_interruption(signal: i32) -> bool {
    use rustix::process::Signal;
    let signals = [Signal::INT, Signal::TERM, Signal::HUP, Signal::QUIT, Signal::XCPU, Signal::XFSZ];
    signals.iter().any(|known| known.as_raw() == signal)
}
