//! The [`Engine`] of every described system: one process for many programs, and a new one to convict.

use crate::description::{Description, Server};
use crate::messages::{self, Sign};
use crate::process::{Allowance, Process, Sandbox};
use crate::transcript::{Phase, Transcript, cannot_be_put, interrupted, is_endless_noise, out_of_memory};
use crate::translate::{STEP, Script, translate};
use crate::usage::OwnTime;
use crate::{Engine, Reply, Unavailable, standalone};
use std::path::PathBuf;
use std::process::Stdio;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;
use std::{fs, io};
use tabfuzz_program::{Clause, Dialect, Mode, Program, Table, Term};

const REPLY: &str = include_str!("prolog/reply.pl");
const SPELL: &str = include_str!("prolog/spell.pl");
const PORTABLE_WRITER: &str = include_str!("prolog/portable_writer.pl");
const ONCE: &str = include_str!("prolog/once.pl");
const SERVER: &str = include_str!("prolog/server.pl");

/// Under valgrind a start computes for long.
const TIME_TO_START: Allowance = Allowance { computing: Duration::from_secs(40), sleeping: Duration::from_secs(4) };
/// A crash handler may hang, or wait for a debugger.
const TIME_TO_REPORT: Allowance = Allowance { computing: Duration::from_secs(20), sleeping: Duration::from_secs(1) };
const TIME_TO_LOAD: Duration = Duration::from_secs(10);
const TIME_TO_RUN: Duration = Duration::from_secs(2);
const LONGEST_RUN: Duration = Duration::from_secs(3600);
/// How many times slower than tabfuzz an engine may be.
const SLOWNESS: u32 = 100;
/// A build that computes several times as long as this on the probe gets as many times the time for everything.
const USUAL_PROBE: Duration = Duration::from_millis(300);
/// A process that has loaded this much text is replaced, whatever the number of programs.
const MOST_TEXT: usize = 16 << 20;

pub struct Driver {
    description: Arc<Description>,
    executable: PathBuf,
    version: String,
    running: Option<Running>,
    /// What tabfuzz has computed since the last reply is at least its own time on the next program.
    own_clock: OwnTime,
    /// That time, as the latest `answer` found it.
    own_time: Duration,
    /// How many times slower than an ordinary build this one is.
    handicap: u32,
    /// How far it came with the latest program, if not to the end.
    progress: Option<usize>,
    takes_shortcuts: bool,
    cancelled: Arc<AtomicBool>,
}

/// The process that runs many programs.
struct Running {
    process: Process,
    programs: usize,
    text: usize,
}

/// A process that has greeted, or why it has not.
type Launched = Result<Process, String>;

impl Driver {
    pub fn start(
        description: Arc<Description>,
        executable: PathBuf,
        cancelled: Arc<AtomicBool>,
    ) -> Result<Driver, Unavailable> {
        let mut driver = Driver {
            description: Arc::clone(&description),
            executable,
            version: "unknown".into(),
            running: None,
            own_clock: OwnTime::start(),
            own_time: Duration::ZERO,
            handicap: 1,
            progress: None,
            takes_shortcuts: false,
            cancelled,
        };
        let (program, what) = probe(&description);
        let script = translate(&description, &program, "").map_err(|reason| driver.unavailable(&reason))?;
        let refuse = |driver: &Driver, why: String| match driver.cancelled.load(Ordering::Relaxed) {
            true => driver.unavailable("it had not started when the run had to end"),
            false => driver.unavailable(&why),
        };
        let mut process = driver
            .launch(&[], &script.text, ONCE, Stdio::null())?
            .map_err(|why| refuse(&driver, format!("it did not answer as {} does: {why}", description.title)))?;
        driver.handicap = process.computed().div_duration_f32(USUAL_PROBE).max(1.0) as u32;
        if let Some(why) = driver.run_to_end(&mut process, &script, driver.allowance()).reason() {
            return Err(refuse(&driver, format!("it cannot load {what}: {why}")));
        }
        if let Some(arguments) = &description.command.version_arguments {
            driver.version = driver.printed_version(arguments).unwrap_or(driver.version);
        }
        driver.own_clock = OwnTime::start();
        Ok(driver)
    }

    /// The first word that holds a digit, from that digit on, in the first lines that it prints.
    fn printed_version(&self, arguments: &[String]) -> Option<String> {
        let cancelled = Arc::clone(&self.cancelled);
        let mut process =
            Process::spawn(Sandbox::new().ok()?, &self.executable, arguments, Stdio::null(), cancelled).ok()?;
        process.allow(TIME_TO_START);
        std::iter::from_fn(|| process.line().ok()).take(10).find_map(|line| {
            let version = line[line.find(|it: char| it.is_ascii_digit())?..].split_whitespace().next();
            version.map(messages::without_addresses)
        })
    }

    fn unavailable(&self, reason: &str) -> Unavailable {
        Unavailable(format!("cannot use `{}` as {}: {reason}", self.executable.display(), self.description.title))
    }

    fn unwritable(&self, error: &io::Error) -> Unavailable {
        self.unavailable(&format!("no scratch folder could be set up for it: {error}"))
    }

    /// Starts a process on a file that holds `program` and `main`, and waits for its greeting.
    fn launch(&mut self, options: &[String], program: &str, main: &str, input: Stdio) -> Result<Launched, Unavailable> {
        let description = Arc::clone(&self.description);
        let (greeting, file) = (greeting(&description), &description.file);
        let (opening, entry) = match file.only_declarations {
            true => (String::new(), format!("main :- {greeting}, tabfuzz_main.\n")),
            false => (format!(":- {greeting}.\n"), "main :- tabfuzz_main.\n".to_owned()),
        };
        let ending = [REPLY, SPELL, file.writer.as_deref().unwrap_or(PORTABLE_WRITER), main, &entry].concat();
        let text = match standalone::file(&description, &opening, program, &ending) {
            Ok(text) => text,
            Err(why) => return Ok(Err(why)),
        };
        let sandbox = Sandbox::new().map_err(|error| self.unwritable(&error))?;
        let path = sandbox.write(&format!("bug.{}", description.command.extension), &text);
        let arguments = [options, &description.arguments(&path.map_err(|error| self.unwritable(&error))?, &greeting)];
        let spawned =
            Process::spawn(sandbox, &self.executable, &arguments.concat(), input, Arc::clone(&self.cancelled));
        let mut process = spawned.map_err(|error| {
            self.unavailable(&match error.kind() {
                io::ErrorKind::NotFound => {
                    format!("it was not found; install it, or give `--engine {}=PATH`", description.name)
                }
                _ if self.executable.is_dir() => "it is a directory".to_owned(),
                _ => format!("it cannot be run: {error}"),
            })
        })?;
        process.allow(TIME_TO_START);
        let mut transcript = Transcript::new(&description.messages, Phase::Starting, 0, process.sandbox.folder());
        if let Some(reply) = listen(&mut process, &mut transcript, Phase::Starting) {
            return Ok(Err(reply.reason().unwrap_or_default().to_owned()));
        }
        if let Some(identity) = &description.command.identity {
            let said = transcript.identity.unwrap_or_default();
            self.version = version(&identity.functor, &said).ok_or_else(|| {
                self.unavailable(&format!("it says that it is `{}`", messages::without_addresses(&said)))
            })?;
        }
        Ok(Ok(process))
    }

    /// Runs the file of a bug report in a new process, with only the printing replaced.
    fn run_once(&mut self, program: &Program, allowance: Duration) -> Result<Reply, Unavailable> {
        let script = match translate(&self.description, program, "") {
            Ok(script) => script,
            Err(reason) => return Ok(cannot_be_put(&reason)),
        };
        Ok(match self.launch(&[], &script.text, ONCE, Stdio::null())? {
            Ok(mut process) => self.run_to_end(&mut process, &script, allowance),
            Err(why) => not_started(&why),
        })
    }

    fn run_to_end(&mut self, process: &mut Process, script: &Script, allowance: Duration) -> Reply {
        let folder = process.sandbox.folder();
        let mut transcript = Transcript::new(&self.description.messages, Phase::Loading, script.goals, folder);
        let early = self.load_and_run(process, &mut transcript, script, allowance);
        self.progress = transcript.progress();
        early.or_else(|| listen(process, &mut transcript, Phase::Finished)).unwrap_or_else(|| transcript.finish())
    }

    fn run_on_server(&mut self, server: &Server, program: &Program, allowance: Duration) -> Result<Reply, Unavailable> {
        let description = Arc::clone(&self.description);
        let number = self.running.as_ref().map_or(0, |running| running.programs);
        let tag = if server.unloads { String::new() } else { format!("t{number}_") };
        let script = match translate(&description, program, &tag) {
            Ok(script) => script,
            Err(reason) => return Ok(cannot_be_put(&reason)),
        };
        let loader = server.campaign_loader.as_ref().filter(|_| self.takes_shortcuts).unwrap_or(&server.loader);
        let mut running = match self.running.take() {
            Some(running) => running,
            None => match self.launch(&server.options, "", &[loader, SERVER].concat(), Stdio::piped())? {
                Ok(process) => Running { process, programs: 0, text: 0 },
                Err(why) => return Ok(not_started(&why)),
            },
        };
        let process = &mut running.process;
        let name = format!("p{number}.{}", description.command.extension);
        let file = process.sandbox.write(&name, &[description.file.before.as_str(), &script.text].concat());
        let file = file.map_err(|error| self.unwritable(&error))?;
        process.send(&format!("job('{file}', {tag}{STEP}).\n"));
        let folder = process.sandbox.folder();
        let mut transcript = Transcript::new(&description.messages, Phase::Loading, script.goals, folder);
        let reply = self.load_and_run(process, &mut transcript, &script, allowance);
        self.progress = transcript.progress();
        let reply = reply.unwrap_or_else(|| transcript.finish());
        // Minimising an error raises it many times, and a start costs as much as twenty programs.
        let has_recovered = server.survives_errors
            && transcript.has_caught
            && reply != out_of_memory()
            && listen(process, &mut transcript, Phase::Running).is_none();
        let _ = fs::remove_file(file);
        running.programs += 1;
        running.text += script.text.len();
        let is_healthy = matches!(reply, Reply::Complete(_)) || transcript.is_replaced || has_recovered;
        if is_healthy && running.programs < server.programs && running.text < MOST_TEXT {
            self.running = Some(running);
        }
        Ok(reply)
    }

    /// Reads up to the end marker. A reply means that it never came.
    fn load_and_run(
        &self,
        process: &mut Process,
        transcript: &mut Transcript,
        script: &Script,
        allowance: Duration,
    ) -> Option<Reply> {
        let loading = TIME_TO_LOAD + Duration::from_micros(50 * script.text.len() as u64);
        process.allow(Allowance::of(loading * self.handicap));
        let reply = listen(process, transcript, Phase::Loading).or_else(|| {
            process.allow(Allowance::of(allowance));
            listen(process, transcript, Phase::Running)
        })?;
        let is_bad_argument = |error: &str| self.description.messages.shows(Sign::BadArgument, error);
        Some(match reply {
            Reply::Timeout(why) if script.abstracts_calls => too_general(&why),
            Reply::Error(why) if script.abstracted_calls_may_raise => too_general(&why),
            Reply::Error(error) if script.may_misuse_built_ins && is_bad_argument(&error) => {
                Reply::Stopped(format!("a built-in may have refused its argument: {error}"))
            }
            Reply::Error(error)
                if script.thrown.iter().any(|ball| error.trim_start_matches('\'').starts_with(ball)) =>
            {
                Reply::Stopped(format!("the program threw {error}"))
            }
            reply => reply,
        })
    }

    fn allowance(&self) -> Duration {
        (TIME_TO_RUN + self.own_time.saturating_mul(SLOWNESS)).saturating_mul(self.handicap).min(LONGEST_RUN)
    }

    /// The reply, if the program is not even to be tried.
    fn refusal(&self, dialect: Dialect) -> Option<Reply> {
        if self.cancelled.load(Ordering::Relaxed) {
            return Some(interrupted());
        }
        (dialect != self.description.dialect).then(|| cannot_be_put(&format!("it does not have the {dialect} dialect")))
    }
}

impl Engine for Driver {
    fn name(&self) -> &str {
        &self.description.name
    }

    fn version(&self) -> &str {
        &self.version
    }

    fn answer(&mut self, program: &Program, dialect: Dialect) -> Result<Reply, Unavailable> {
        (self.own_time, self.progress) = (self.own_clock.elapsed(), None);
        // This reply cannot convict, so it need not be as patient.
        let allowance = self.allowance() / if self.takes_shortcuts { 20 } else { 5 };
        let description = Arc::clone(&self.description);
        let reply = match (self.refusal(dialect), &description.server) {
            (Some(refusal), _) => Ok(refusal),
            (None, Some(server)) => self.run_on_server(server, program, allowance),
            (None, None) => self.run_once(program, allowance),
        };
        self.own_clock = OwnTime::start();
        reply
    }

    fn exclusion(&self, program: &Program) -> Option<String> {
        self.description.exclusion(program).map(str::to_owned)
    }

    fn answer_afresh(&mut self, program: &Program, dialect: Dialect) -> Result<Reply, Unavailable> {
        (self.own_time, self.progress) = (self.own_time.max(self.own_clock.elapsed()), None);
        let reply = self.refusal(dialect).map_or_else(|| self.run_once(program, self.allowance()), Ok);
        self.own_clock = OwnTime::start();
        reply
    }

    fn goals_before_failure(&self) -> Option<usize> {
        self.progress
    }

    fn allow_shortcuts(&mut self) {
        (self.takes_shortcuts, self.running) = (true, None);
    }

    fn cancel_when(&mut self, flag: Arc<AtomicBool>) {
        (self.cancelled, self.running) = (flag, None);
    }
}

/// Reads until the phase is over, or until there is a reply.
fn listen(process: &mut Process, transcript: &mut Transcript, phase: Phase) -> Option<Reply> {
    while transcript.phase == phase {
        let was_crashing = transcript.is_crashing();
        let reply = match process.line_unless(is_endless_noise) {
            Ok(line) => transcript.hear(&line),
            Err(ending) => Some(transcript.end(ending)),
        };
        if transcript.is_crashing() && !was_crashing {
            process.allow(TIME_TO_REPORT);
            process.look_at_memory();
        }
        match reply {
            // Few programs survive every allocation that fails.
            Some(Reply::Crash(_)) if process.is_short_of_memory() => return Some(out_of_memory()),
            Some(reply) => return Some(reply),
            None => {}
        }
    }
    None
}

fn too_general(why: &str) -> Reply {
    Reply::Stopped(format!("a call that it abstracted may be too general: {why}"))
}

fn not_started(why: &str) -> Reply {
    Reply::Stopped(format!("it did not start: {why}"))
}

/// A goal that prints the first marked line, with what the system says that it is.
fn greeting(description: &Description) -> String {
    let identity = description.command.identity.as_ref().map_or("V = unknown", |identity| &identity.goal);
    // In two parts, so that a program that echoes its arguments is not taken for an engine.
    format!("{identity},write('%tabfuzz '),write('started '),write(V),nl,flush_output")
}

/// Declares a table but never calls it, so that an engine whose tabling is faulty still gets to show it.
fn probe(description: &Description) -> (Program, &'static str) {
    let (mode, what) = match description.modes.contains_key(Mode::Min.name()) {
        true => (Mode::Min, "a table with modes"),
        false => (Mode::Index, "a table"),
    };
    let mut program = Program::default();
    program.tables.push(Table::new(program.terms.sym("p"), vec![Mode::Index, mode]));
    program.queries.push(Clause::query(&mut program.terms, Term::TRUE));
    (program, what)
}

/// `9.0.4` from `swi(9,0,4,[])`, if `functor` is `swi`, and `9.0.4+asan` from `swi(9,0,4,[])+asan`.
fn version(functor: &str, identity: &str) -> Option<String> {
    let arguments = identity.strip_prefix(functor)?.strip_prefix('(')?.split([',', ')']);
    let numbers: Vec<&str> = arguments.take(3).take_while(|number| number.parse::<u32>().is_ok()).collect();
    let kind = identity.rsplit_once(")+").map_or(String::new(), |(_, kind)| format!("+{kind}"));
    (!numbers.is_empty()).then(|| numbers.join(".") + &kind)
}
