//! Turns the lines that an engine prints for one program into a reply. `prolog/reply.pl` is the other side.

use crate::messages::{self, Messages, Sign};
use crate::process::Ending;
use crate::{Answers, Crash, Reply};

const MARKER: &str = "%tabfuzz ";
const MOST_NOISE: usize = 64 << 10;
const MOST_ANSWERS: usize = 256 << 20;
const LONGEST_REPORT: usize = 200;

/// The word after the marker.
#[derive(Clone, Copy, PartialEq, Eq, strum::EnumString)]
#[strum(serialize_all = "lowercase")]
enum Word {
    Started,
    Loaded,
    Goal,
    Answer,
    Undefined,
    Error,
    Declined,
    Replaced,
    End,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Phase {
    /// Before the greeting. A wrapper may print what it likes.
    Starting,
    /// A complaint here means that the program is not what we meant, so only a crash can convict.
    Loading,
    Running,
    /// After the end marker. Only a crash or a hang still counts.
    Finished,
}

pub struct Transcript<'a> {
    pub phase: Phase,
    /// What the greeting said that the system is.
    pub identity: Option<String>,
    /// The process died of this program, and a new one has taken over its pipes.
    pub is_replaced: bool,
    /// The program raised an error, which the engine caught and reported.
    pub has_caught: bool,
    patterns: &'a Messages,
    /// The scratch folder, which no message may name.
    folder: String,
    goals: usize,
    answers: Vec<Answers>,
    answer_bytes: usize,
    /// The first unmarked line of this phase.
    noise: Option<String>,
    noise_bytes: usize,
    /// The lines from the one that announced a crash.
    report: Vec<String>,
}

impl<'a> Transcript<'a> {
    pub fn new(patterns: &'a Messages, phase: Phase, goals: usize, folder: String) -> Transcript<'a> {
        Transcript {
            phase,
            identity: None,
            is_replaced: false,
            has_caught: false,
            patterns,
            folder,
            goals,
            answers: Vec::new(),
            answer_bytes: 0,
            noise: None,
            noise_bytes: 0,
            report: Vec::new(),
        }
    }

    /// Whether the engine has announced a crash, and the rest of its report is awaited.
    pub fn is_crashing(&self) -> bool {
        !self.report.is_empty()
    }

    /// How many goals have been answered, while some have not.
    pub fn progress(&self) -> Option<usize> {
        (self.phase == Phase::Running && self.answers.len() < self.goals).then_some(self.answers.len())
    }

    /// Takes one line. After a reply the process must not be used again, unless it `is_replaced` or `has_caught`.
    pub fn hear(&mut self, line: &str) -> Option<Reply> {
        let (noise, marked) = line.split_once(MARKER).unwrap_or((line, ""));
        let (word, text) = marked.split_once(' ').unwrap_or((marked, ""));
        let word = word.parse::<Word>().ok();
        if let Some(reply) = self.overhear(if word.is_some() { noise } else { line }) {
            return Some(reply);
        }
        match (self.phase, word?) {
            (_, Word::Replaced) => {
                self.is_replaced = self.phase == Phase::Running;
                return Some(self.end(Ending::Killed(text.parse().unwrap_or_default())));
            }
            // Valgrind reports, and lets the program go on.
            _ if self.is_crashing() => return Some(self.reported_crash()),
            (Phase::Starting, Word::Started) => {
                (self.phase, self.noise, self.identity) = (Phase::Loading, None, Some(text.to_owned()));
            }
            (Phase::Loading, Word::Loaded) if self.noise.is_some() => return Some(self.failure("it complained")),
            (Phase::Loading, Word::Loaded) => self.phase = Phase::Running,
            (Phase::Running, Word::Goal) => self.answers.push(Answers::default()),
            (Phase::Running, Word::Answer) => self.answers.last_mut()?.holding.push(text.to_owned()),
            (Phase::Running, Word::Undefined) => self.answers.last_mut()?.undefined.push(text.to_owned()),
            (Phase::Running, Word::Error) => {
                self.has_caught = true;
                return Some(self.error(text));
            }
            (Phase::Running, Word::Declined) => return Some(cannot_be_put(text)),
            (Phase::Running, Word::End) => self.phase = Phase::Finished,
            _ => {}
        }
        // Each answer also costs a `String`, so endless empty ones are bounded too.
        self.answer_bytes += line.len() + size_of::<String>();
        (self.answer_bytes > MOST_ANSWERS).then(too_large)
    }

    fn error(&self, error: &str) -> Reply {
        if self.patterns.shows(Sign::OutOfMemory, error) {
            out_of_memory()
        } else if self.patterns.shows(Sign::Lacking, error) {
            cannot_be_put(&messages::without_addresses(error))
        } else {
            Reply::Error(messages::without_addresses(error))
        }
    }

    fn overhear(&mut self, noise: &str) -> Option<Reply> {
        if noise.is_empty() {
            return None;
        }
        let noise = noise.replace(&self.folder, "");
        if self.is_crashing() || self.phase != Phase::Starting && self.patterns.shows(Sign::Crash, &noise) {
            self.report.push(noise);
            return (self.report.len() >= LONGEST_REPORT).then(|| self.reported_crash());
        }
        if self.phase != Phase::Starting && self.patterns.shows(Sign::OutOfMemory, &noise) {
            return Some(out_of_memory());
        }
        if self.phase != Phase::Finished && !self.patterns.shows(Sign::Harmless, &noise) {
            self.noise.get_or_insert_with(|| messages::without_numbers(&noise));
        }
        self.noise_bytes += noise.len();
        (self.noise_bytes > MOST_NOISE).then(|| self.fault(Reply::Error, "endless output"))
    }

    /// The reply once the end marker has come.
    pub fn finish(&mut self) -> Reply {
        if let Some(noise) = &self.noise {
            return Reply::Error(format!("stray output: {noise}"));
        }
        if self.answers.len() != self.goals {
            return Reply::Error(format!("it answered {} goals of {}", self.answers.len(), self.goals));
        }
        Reply::Complete(std::mem::take(&mut self.answers))
    }

    /// The reply when no more lines come.
    pub fn end(&mut self, ending: Ending) -> Reply {
        match ending {
            Ending::OutOfMemory => out_of_memory(),
            Ending::Cancelled => interrupted(),
            _ if self.is_crashing() => self.reported_crash(),
            Ending::Exited(_) if self.phase == Phase::Finished => self.finish(),
            // That may be how it refuses a program.
            Ending::Exited(status) if self.phase == Phase::Loading => self.failure(&Crash::by_exit(status).reason),
            Ending::Exited(status) => self.crash(Crash::by_exit(status)),
            Ending::Killed(signal) if messages::is_interruption(signal) => interrupted(),
            Ending::Killed(signal) => self.crash(Crash::by_signal(signal)),
            Ending::Hung => self.fault(Reply::Timeout, "it did not finish"),
            Ending::EndlessNoise => self.fault(Reply::Error, "endless output"),
            Ending::EndlessLine => too_large(),
        }
    }

    fn reported_crash(&self) -> Reply {
        Crash::reported(self.patterns, &self.report).map_or_else(out_of_memory, |crash| self.crash(crash))
    }

    fn crash(&self, crash: Crash) -> Reply {
        match self.phase {
            Phase::Starting => self.failure(&crash.reason),
            Phase::Loading => Reply::Crash(Crash { reason: crash.reason + ", while loading", ..crash }),
            Phase::Running => Reply::Crash(crash),
            Phase::Finished => Reply::Crash(Crash { reason: crash.reason + ", while halting", ..crash }),
        }
    }

    fn fault(&self, kind: fn(String) -> Reply, what: &str) -> Reply {
        match self.phase {
            Phase::Starting | Phase::Loading => self.failure(what),
            Phase::Running => kind(what.to_owned()),
            Phase::Finished => kind(format!("{what}, while halting")),
        }
    }

    /// Something went wrong before the program ran.
    fn failure(&self, what: &str) -> Reply {
        let when = if self.phase == Phase::Loading { " while loading" } else { "" };
        let printed = self.noise.as_ref().map(|noise| format!(" (it printed `{noise}`)")).unwrap_or_default();
        Reply::Stopped(format!("{what}{when}{printed}"))
    }
}

/// Whether the start of a line is already more output than an engine may print unasked.
pub fn is_endless_noise(start: &[u8]) -> bool {
    start.get(..MOST_NOISE).is_some_and(|noise| !noise.windows(MARKER.len()).any(|part| part == MARKER.as_bytes()))
}

pub fn cannot_be_put(reason: &str) -> Reply {
    Reply::Stopped(format!("the program cannot be put to it: {reason}"))
}

pub fn out_of_memory() -> Reply {
    Reply::Stopped("it ran out of memory".into())
}

pub fn interrupted() -> Reply {
    Reply::Stopped("it was interrupted".into())
}

fn too_large() -> Reply {
    Reply::Stopped(format!("its answers take more than {} MiB, or one more than 64 MiB", MOST_ANSWERS >> 20))
}
