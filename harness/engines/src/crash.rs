//! A crash: what happened, and where the engine's own report says that it did.

use crate::messages::{self, Messages, Sign};

/// How many lines of a report are kept.
const KEPT_LINES: usize = 60;
const KEPT_WIDTH: usize = 240;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Crash {
    /// For a person, as in `it was killed by SIGSEGV, while halting`.
    pub reason: String,
    /// What crashes are grouped by, with the place: a signal's name, or the engine's message.
    pub kind: String,
    /// Where in the engine, in a form that is the same from run to run.
    pub place: Option<String>,
    /// What the engine printed about it.
    pub report: Option<String>,
}

impl Crash {
    pub(crate) fn because(reason: String) -> Crash {
        Crash { kind: messages::without_numbers(&reason), reason, ..Crash::default() }
    }

    pub(crate) fn by_signal(signal: i32) -> Crash {
        let kind = messages::signal_name(signal);
        Crash { reason: format!("it was killed by {kind}"), kind, ..Crash::default() }
    }

    pub(crate) fn by_exit(status: i32) -> Crash {
        let (reason, kind) = (format!("it exited with status {status}"), format!("exit status {status}"));
        Crash { reason, kind, ..Crash::default() }
    }

    /// Reads a report, whose first line announces the crash. `None` if it says that memory ran out.
    pub(crate) fn reported(patterns: &Messages, lines: &[String]) -> Option<Crash> {
        let opening = lines[..lines.len().min(2)].join("\n");
        let is_frame = |line: &&String| patterns.shows(Sign::Frame, line);
        let frames: Vec<&String> = lines.iter().skip_while(|line| !is_frame(line)).take_while(is_frame).collect();
        if frames.iter().copied().chain([&opening]).any(|text| patterns.shows(Sign::OutOfMemory, text)) {
            return None;
        }
        let notice = patterns.matches(Sign::Crash, &opening).min_by_key(|notice| notice.get(0).map(|it| it.start()));
        let part = |name: &str| Some(notice.as_ref()?.name(name)?.as_str()).filter(|text| !text.trim().is_empty());
        let mut crash = match part("signal").and_then(|signal| signal.parse().ok()) {
            Some(signal) => Crash::by_signal(signal),
            None => {
                let words: Vec<&str> =
                    [part("reason").or(Some(&lines[0])), part("detail")].into_iter().flatten().collect();
                Crash::because(messages::without_addresses(&words.join(": ")))
            }
        };
        let text = lines.join("\n");
        crash.place = match part("place") {
            Some(place) => Some(place.to_owned()),
            // The first frames are those that print the message.
            None if part("detail").is_some() => None,
            None => place(patterns, &frames, &text),
        };
        let kept = |line: &String| -> String {
            line.chars().take(KEPT_WIDTH).map(|it| if it.is_control() { ' ' } else { it }).chain(['\n']).collect()
        };
        crash.report = Some(lines.iter().take(KEPT_LINES).map(kept).collect());
        Some(crash)
    }

    /// `SIGSEGV in trie_lookup`.
    pub fn cause(&self) -> String {
        match &self.place {
            Some(place) => format!("{} in {place}", self.kind),
            None => self.kind.clone(),
        }
    }
}

/// The function of the engine's own topmost frame, or without symbols a part of its address, or else the predicate.
fn place(patterns: &Messages, frames: &[&String], report: &str) -> Option<String> {
    let handler = frames.iter().position(|line| patterns.shows(Sign::SignalFrame, line)).map_or(0, |at| at + 1);
    let own = frames[handler..].iter().find(|line| !patterns.shows(Sign::ForeignFrame, line));
    let frame = own.and_then(|line| patterns.matches(Sign::Frame, line).next());
    let part = |name: &str| Some(frame.as_ref()?.name(name)?.as_str().to_owned());
    let predicate = || patterns.matches(Sign::Predicate, report).find_map(|found| found.name("predicate"));
    (part("function").or_else(|| part("address").map(|address| format!("code at 0x..{address}"))))
        .or_else(|| predicate().map(|it| it.as_str().to_owned()))
}
