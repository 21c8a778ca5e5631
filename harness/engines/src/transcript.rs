//! Turns the lines that an engine prints for one program into a reply. `prolog/reply.pl` is the other side.

use crate::process::Ending;
use crate::{Reply, messages};

const MARKER: &str = "%tabfuzz ";
const MOST_NOISE: usize = 64 << 10;
const MOST_ANSWERS: usize = 256 << 20;

/// Prints the first marked line, with the system's name and version.
pub const GREETING: &str =
    "current_prolog_flag(version_data,V),write('%tabfuzz '),write('started '),write(V),nl,flush_output";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Phase {
    /// Before the greeting. A wrapper may print what it likes.
    Starting,
    /// A complaint here means that the program is not what we meant, so nothing can convict.
    Loading,
    Running,
    /// After the end marker. Only a crash or a hang still counts.
    Finished,
}

pub struct Transcript {
    pub phase: Phase,
    /// What the greeting gave as `version_data`.
    pub identity: Option<String>,
    /// The process died of this program, and a new one has taken over its pipes.
    pub is_replaced: bool,
    /// The scratch folder, which no message may name.
    folder: String,
    goals: usize,
    answers: Vec<Vec<String>>,
    answer_bytes: usize,
    /// The first unmarked line of this phase.
    noise: Option<String>,
    noise_bytes: usize,
}

impl Transcript {
    pub fn new(phase: Phase, goals: usize, folder: String) -> Transcript {
        let (answers, noise) = (Vec::new(), None);
        Transcript {
            phase,
            identity: None,
            is_replaced: false,
            folder,
            goals,
            answers,
            answer_bytes: 0,
            noise,
            noise_bytes: 0,
        }
    }

    /// Takes one line. After a reply the process must not be used again, unless it `is_replaced`.
    pub fn hear(&mut self, line: &str) -> Option<Reply> {
        let (noise, marked) = line.split_once(MARKER).unwrap_or((line, ""));
        let (word, text) = marked.split_once(' ').unwrap_or((marked, ""));
        let is_known =
            matches!(word, "started" | "loaded" | "goal" | "answer" | "error" | "declined" | "replaced" | "end");
        if let Some(reply) = self.overhear(if is_known { noise } else { line }) {
            return Some(reply);
        }
        match (self.phase, word) {
            (Phase::Starting, "started") => {
                (self.phase, self.noise, self.identity) = (Phase::Loading, None, Some(text.to_owned()));
            }
            (Phase::Loading, "loaded") if self.noise.is_some() => return Some(self.failure("it complained")),
            (Phase::Loading, "loaded") => self.phase = Phase::Running,
            (Phase::Running, "goal") => self.answers.push(Vec::new()),
            (Phase::Running, "answer") => self.answers.last_mut()?.push(text.to_owned()),
            (Phase::Running, "error") if messages::is_out_of_memory(text) => return Some(out_of_memory()),
            (Phase::Running, "error") if messages::is_missing_feature(text) => {
                return Some(cannot_be_put(&messages::without_addresses(text)));
            }
            (Phase::Running, "error") => return Some(Reply::Error(messages::without_addresses(text))),
            (Phase::Running, "declined") => return Some(cannot_be_put(text)),
            (_, "replaced") => {
                self.is_replaced = self.phase == Phase::Running;
                return Some(self.end(Ending::Killed(text.parse().unwrap_or_default())));
            }
            (Phase::Running, "end") => self.phase = Phase::Finished,
            _ => {}
        }
        // Each answer also costs a `String`, so endless empty ones are bounded too.
        self.answer_bytes += line.len() + size_of::<String>();
        (self.answer_bytes > MOST_ANSWERS).then(too_large)
    }

    fn overhear(&mut self, noise: &str) -> Option<Reply> {
        if noise.is_empty() {
            return None;
        }
        let noise = noise.replace(&self.folder, "");
        if self.phase != Phase::Starting && messages::is_out_of_memory(&noise) {
            return Some(out_of_memory());
        }
        if let Some(crash) = messages::crash(&noise) {
            return Some(self.fault(Reply::crash, crash));
        }
        if self.phase != Phase::Finished {
            self.noise.get_or_insert_with(|| messages::without_numbers(&noise));
        }
        self.noise_bytes += noise.len();
        (self.noise_bytes > MOST_NOISE).then(|| self.fault(Reply::Error, "endless output".into()))
    }

    /// The reply once the end marker has come.
    pub fn finish(&mut self) -> Reply {
        if let Some(noise) = &self.noise {
            return Reply::Error(format!("stray output: {noise}"));
        }
        if self.answers.len() != self.goals {
            return Reply::Error(format!("it answered {} goals of {}", self.answers.len(), self.goals));
        }
        Reply::holding(std::mem::take(&mut self.answers))
    }

    /// The reply when no more lines come.
    pub fn end(&mut self, ending: Ending) -> Reply {
        match ending {
            Ending::Exited(_) if self.phase == Phase::Finished => self.finish(),
            Ending::Exited(status) => self.fault(Reply::crash, format!("it exited with status {status}")),
            Ending::Killed(signal) if messages::is_interruption(signal) => Reply::Stopped("it was interrupted".into()),
            Ending::Killed(signal) => self.fault(Reply::crash, messages::killed_by(signal)),
            Ending::Hung => self.fault(Reply::Timeout, "it did not finish".into()),
            Ending::OutOfMemory => out_of_memory(),
            Ending::EndlessLine if self.answers.is_empty() => self.fault(Reply::Error, "endless output".into()),
            Ending::EndlessLine => too_large(),
        }
    }

    fn fault(&self, kind: fn(String) -> Reply, what: String) -> Reply {
        match self.phase {
            Phase::Starting | Phase::Loading => self.failure(&what),
            Phase::Running => kind(what),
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

pub fn cannot_be_put(reason: &str) -> Reply {
    Reply::Stopped(format!("the program cannot be put to it: {reason}"))
}

fn out_of_memory() -> Reply {
    Reply::Stopped("it ran out of memory".into())
}

fn too_large() -> Reply {
    Reply::Stopped(format!("its answers take more than {} MiB, or one more than 64 MiB", MOST_ANSWERS >> 20))
}
