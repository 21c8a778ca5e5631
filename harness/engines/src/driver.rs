//! The [`Engine`] that every system shares: one process for many programs, and a new one to convict.

use crate::process::{Process, Sandbox};
use crate::systems::System;
use crate::transcript::{GREETING, Phase, Transcript, cannot_be_put};
use crate::translate::{GOALS, Script, translate};
use crate::{Engine, Reply, Unavailable, messages, standalone};
use std::path::PathBuf;
use std::process::Stdio;
use std::time::{Duration, Instant};
use std::{fs, io};
use tabfuzz_program::{Dialect, Mode, Program, Table, Term};

const REPLY: &str = include_str!("prolog/reply.pl");
const SPELL: &str = include_str!("prolog/spell.pl");
const ONCE: &str = include_str!("prolog/once.pl");
const SERVER: &str = include_str!("prolog/server.pl");

const TIME_TO_START: Duration = Duration::from_secs(4);
const TIME_TO_LOAD: Duration = Duration::from_secs(10);
const TIME_TO_RUN: Duration = Duration::from_secs(2);
const LONGEST_RUN: Duration = Duration::from_secs(3600);
/// How many times slower than tabfuzz an engine may be.
const SLOWNESS: u32 = 100;
/// A process that has loaded this much text is replaced, whatever the number of programs.
const MOST_TEXT: usize = 16 << 20;

pub struct Driver {
    system: &'static System,
    executable: PathBuf,
    version: String,
    server: Option<Server>,
    /// When the last reply was given. What has passed since is at least tabfuzz's own time on the next program.
    idle_since: Instant,
    /// That time, as the latest `answer` found it.
    own_time: Duration,
}

struct Server {
    process: Process,
    programs: usize,
    text: usize,
}

impl Driver {
    pub fn start(system: &'static System, executable: PathBuf) -> Result<Driver, Unavailable> {
        let (version, idle_since) = (String::new(), Instant::now());
        let mut driver = Driver { system, executable, version, server: None, idle_since, own_time: Duration::ZERO };
        let script = translate(system, &probe(), "").map_err(|reason| driver.unavailable(&reason))?;
        match driver.run_once(&script, TIME_TO_RUN)? {
            Reply::Complete(_) => driver.idle_since = Instant::now(),
            Reply::Stopped(why)
            | Reply::Error(why)
            | Reply::Crash(crate::Crash { reason: why, .. })
            | Reply::Timeout(why) => {
                return Err(driver.unavailable(&format!("it cannot load a table with modes: {why}")));
            }
        }
        Ok(driver)
    }

    fn unavailable(&self, reason: &str) -> Unavailable {
        Unavailable(format!("cannot use `{}` as {}: {reason}", self.executable.display(), self.system.title))
    }

    fn unwritable(&self, error: &io::Error) -> Unavailable {
        self.unavailable(&format!("no scratch folder could be set up for it: {error}"))
    }

    /// Starts a process on a file with this text, and waits for its greeting.
    fn launch(&mut self, options: &[&str], text: &str, input: Stdio) -> Result<Process, Unavailable> {
        let System { name, extension, arguments, .. } = self.system;
        let sandbox = Sandbox::new().map_err(|error| self.unwritable(&error))?;
        let file = sandbox.write(&format!("bug.{extension}"), &format!(":- {GREETING}.\n{text}"));
        let mut arguments = arguments(&file.map_err(|error| self.unwritable(&error))?, Some(GREETING));
        arguments.splice(..0, options.iter().map(|&option| option.to_owned()));
        let mut process = Process::spawn(sandbox, &self.executable, &arguments, input).map_err(|error| {
            self.unavailable(&match error.kind() {
                io::ErrorKind::NotFound => format!("it was not found; install it, or give `--engine {name}=PATH`"),
                _ if self.executable.is_dir() => "it is a directory".to_owned(),
                _ => format!("it cannot be run: {error}"),
            })
        })?;
        process.allow(TIME_TO_START);
        let mut transcript = Transcript::new(Phase::Starting, 0, process.sandbox.folder());
        if let Some(Reply::Stopped(why)) = listen(&mut process, &mut transcript, Phase::Starting) {
            return Err(self.unavailable(&format!("it did not answer as {} does: {why}", self.system.title)));
        }
        let identity = transcript.identity.unwrap_or_default();
        self.version = version(self.system, &identity).ok_or_else(|| {
            self.unavailable(&format!("it says that it is `{}`", messages::without_addresses(&identity)))
        })?;
        Ok(process)
    }

    /// Runs the file of a bug report in a new process, with only the printing replaced.
    fn run_once(&mut self, script: &Script, allowance: Duration) -> Result<Reply, Unavailable> {
        let text = standalone::file(self.system, script, &[REPLY, SPELL, self.system.writer, ONCE].concat());
        let mut process = self.launch(&[], &text, Stdio::null())?;
        let mut transcript = Transcript::new(Phase::Loading, script.goals, process.sandbox.folder());
        let early = load_and_run(&mut process, &mut transcript, script, allowance);
        let reply = early.or_else(|| listen(&mut process, &mut transcript, Phase::Finished));
        Ok(reply.unwrap_or_else(|| transcript.finish()))
    }

    fn run_on_server(&mut self, program: &Program, allowance: Duration) -> Result<Reply, Unavailable> {
        let system = self.system;
        let number = self.server.as_ref().map_or(0, |server| server.programs);
        // XSB and Yap cannot unload a program, so each one gets predicate names of its own.
        let tag = if system.is_native() { String::new() } else { format!("t{number}_") };
        let script = match translate(system, program, &tag) {
            Ok(script) => script,
            Err(reason) => return Ok(cannot_be_put(&reason)),
        };
        let mut server = match self.server.take() {
            Some(server) => server,
            None => {
                let text = [
                    system.settings,
                    standalone::SOLVE,
                    REPLY,
                    SPELL,
                    system.writer,
                    system.loader,
                    SERVER,
                    system.entry,
                ]
                .concat();
                Server { process: self.launch(system.server_options, &text, Stdio::piped())?, programs: 0, text: 0 }
            }
        };
        let process = &mut server.process;
        let settings = if system.is_native() { "" } else { system.settings };
        let file =
            process.sandbox.write(&format!("p{number}.{}", system.extension), &[settings, &script.text].concat());
        let file = file.map_err(|error| self.unwritable(&error))?;
        process.send(&format!("job('{file}', {tag}{GOALS}).\n"));
        let mut transcript = Transcript::new(Phase::Loading, script.goals, process.sandbox.folder());
        let reply = load_and_run(process, &mut transcript, &script, allowance).unwrap_or_else(|| transcript.finish());
        let _ = fs::remove_file(file);
        server.programs += 1;
        server.text += script.text.len();
        let is_healthy = matches!(reply, Reply::Complete(_)) || transcript.is_replaced;
        if is_healthy && server.programs < system.lifetime && server.text < MOST_TEXT {
            self.server = Some(server);
        }
        Ok(reply)
    }

    fn allowance(&self) -> Duration {
        (TIME_TO_RUN + self.own_time.saturating_mul(SLOWNESS)).min(LONGEST_RUN)
    }

    fn other_dialect(&self, dialect: Dialect) -> Option<Reply> {
        (dialect != self.system.dialect).then(|| cannot_be_put(&format!("it does not have the {dialect} dialect")))
    }
}

impl Engine for Driver {
    fn name(&self) -> &str {
        self.system.name
    }

    fn version(&self) -> &str {
        &self.version
    }

    fn answer(&mut self, program: &Program, dialect: Dialect) -> Result<Reply, Unavailable> {
        self.own_time = self.idle_since.elapsed();
        // This reply cannot convict, so it need not be as patient.
        let allowance = self.allowance() / 5;
        let reply = self.other_dialect(dialect).map_or_else(|| self.run_on_server(program, allowance), Ok);
        self.idle_since = Instant::now();
        reply
    }

    fn answer_afresh(&mut self, program: &Program, dialect: Dialect) -> Result<Reply, Unavailable> {
        self.own_time = self.own_time.max(self.idle_since.elapsed());
        let reply = match (self.other_dialect(dialect), translate(self.system, program, "")) {
            (Some(refusal), _) => Ok(refusal),
            (None, Err(reason)) => Ok(cannot_be_put(&reason)),
            (None, Ok(script)) => self.run_once(&script, self.allowance()),
        };
        self.idle_since = Instant::now();
        reply
    }
}

/// Reads up to the end marker. A reply means that it never came.
fn load_and_run(process: &mut Process, transcript: &mut Transcript, script: &Script, run: Duration) -> Option<Reply> {
    process.allow(TIME_TO_LOAD + Duration::from_micros(50 * script.text.len() as u64));
    let reply = listen(process, transcript, Phase::Loading).or_else(|| {
        process.allow(run);
        listen(process, transcript, Phase::Running)
    })?;
    Some(match reply {
        Reply::Error(error) if script.may_misuse_built_ins && messages::is_bad_argument(&error) => {
            Reply::Stopped(format!("a built-in may have refused its argument: {error}"))
        }
        Reply::Error(error) if script.thrown.iter().any(|ball| error.trim_start_matches('\'').starts_with(ball)) => {
            Reply::Stopped(format!("the program threw {error}"))
        }
        reply => reply,
    })
}

/// Reads until the phase is over, or until there is a reply.
fn listen(process: &mut Process, transcript: &mut Transcript, phase: Phase) -> Option<Reply> {
    while transcript.phase == phase {
        let reply = match process.line() {
            Ok(line) => transcript.hear(&line),
            Err(ending) => Some(transcript.end(ending)),
        };
        if reply.is_some() {
            return reply;
        }
    }
    None
}

/// Declares a table but never calls it, so that an engine whose tabling is faulty still gets to show it.
fn probe() -> Program {
    let mut program = Program::default();
    program.tables.push(Table::new(program.terms.sym("p"), vec![Mode::Index, Mode::Min]));
    program.queries.push(tabfuzz_program::Clause::query(&mut program.terms, Term::TRUE));
    program
}

/// `9.0.4` from `swi(9,0,4,[])`, if that names this system.
fn version(system: &System, identity: &str) -> Option<String> {
    let numbers = identity.strip_prefix(system.dialect.name())?.strip_prefix('(')?;
    let numbers: Vec<&str> = numbers.split([',', ')']).take(3).collect();
    (numbers.len() == 3 && numbers.iter().all(|number| number.parse::<u32>().is_ok())).then(|| numbers.join("."))
}
