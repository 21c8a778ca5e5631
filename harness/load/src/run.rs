//! Runs the user's program under the recorder.

use std::fmt::Write as _;
use std::fs;
use std::io::{self, ErrorKind};
use std::os::unix::fs::FileTypeExt;
use std::path::{Path, PathBuf};
use std::process::Stdio;
use std::time::Duration;
use tabfuzz_engines::{Allowance, Ending, EngineSpec, Process, Sandbox, Unavailable};
use tabfuzz_eval::library;

/// Half of what a program may have, since the script spells some of it at greater length.
const MOST_BYTES: usize = tabfuzz_program::MAX_PROGRAM_BYTES / 2;

const RECORDER: [&str; 6] = [
    include_str!("prolog/run.pl"),
    include_str!("prolog/record.pl"),
    include_str!("prolog/calls.pl"),
    include_str!("prolog/predicates.pl"),
    include_str!("prolog/goals.pl"),
    include_str!("prolog/labelling.pl"),
];

/// The control constructs, which the library does not list.
const CONTROL: [(&str, std::ops::RangeInclusive<usize>); 6] = [
    ("true fail false !", 0..=0),
    ("\\+ not once ignore", 1..=1),
    (", ; | -> *-> ^ forall = is =:= =\\= < > =< >=", 2..=2),
    ("phrase", 2..=3),
    ("findall", 3..=3),
    ("call", 1..=8),
];

/// What to load and run.
#[derive(Clone, Debug)]
pub struct Request {
    pub engine: EngineSpec,
    pub main: PathBuf,
    /// Loaded first, so that a start-up goal sees them.
    pub facts: Vec<PathBuf>,
    pub queries: Vec<String>,
    /// How long the program may compute or sleep.
    pub time: Duration,
    /// The run ends at the first different call beyond this many.
    pub calls: u64,
}

pub(crate) struct Run {
    pub record: String,
    pub ending: Ending,
}

pub(crate) fn run(request: &Request) -> Result<Run, Unavailable> {
    let executable = request.engine.executable();
    let failed = |error: io::Error| Unavailable(format!("--load cannot write its scratch files: {error}"));
    let sandbox = Sandbox::new().map_err(failed)?;
    let record = sandbox.write("record", "").map_err(failed)?;
    let has_input = has_input();
    let text = RECORDER.concat() + &settings(request, &record, has_input);
    let recorder = sandbox.write("recorder.pl", &text).map_err(failed)?;
    let arguments = ["-f", "none", "-q", "-g", "tabfuzz_recorder:run", "-t", "halt(1)", &recorder].map(String::from);
    let input = if has_input { Stdio::inherit() } else { Stdio::null() };
    let mut process = Process::spawn(sandbox, executable, &arguments, input, Default::default()).map_err(|error| {
        let cause = if error.kind() == ErrorKind::NotFound { "it was not found".into() } else { error.to_string() };
        Unavailable(format!(
            "--load needs SWI-Prolog, and cannot run `{}`: {cause}; install it, or give it with --engine swipl=PATH",
            executable.display()
        ))
    })?;
    process.allow(Allowance::of(request.time));
    let ending = loop {
        if let Err(ending) = process.line() {
            break ending;
        }
    };
    let record = fs::read(&record).map_err(failed)?;
    Ok(Run { record: String::from_utf8_lossy(&record).into_owned(), ending })
}

/// Whether standard input is a file or a pipe. Nobody is asked to type, since the program's prompts are not shown.
fn has_input() -> bool {
    fs::metadata("/dev/stdin").is_ok_and(|input| !input.file_type().is_char_device())
}

/// The facts that the recorder asks for.
fn settings(request: &Request, record: &str, has_input: bool) -> String {
    let path = |path: &Path| atom(&path.to_string_lossy());
    let mut text = format!(
        "record_file({}).\nmost_calls({}).\nmost_bytes({MOST_BYTES}).\nhas_input({has_input}).\npatience({:.3}).\n",
        atom(record),
        request.calls,
        request.time.as_secs_f64() / 3.0
    );
    request.facts.iter().chain([&request.main]).for_each(|file| _ = writeln!(text, "file({}).", path(file)));
    request.queries.iter().for_each(|query| _ = writeln!(text, "query({}).", atom(query)));
    let control = CONTROL.iter().flat_map(|(names, arities)| {
        names.split(' ').flat_map(move |name| arities.clone().map(move |arity| (name, arity)))
    });
    for (name, arity) in control.chain(library::public_predicates().iter().copied()) {
        _ = writeln!(text, "provided({}, {arity}).", atom(name));
    }
    text
}

/// A quoted atom in ASCII, which reads the same in any locale.
fn atom(text: &str) -> String {
    let mut quoted = String::from("'");
    for letter in text.chars() {
        match letter {
            ' '..='~' if letter != '\'' && letter != '\\' => quoted.push(letter),
            _ => _ = write!(quoted, "\\x{:X}\\", u32::from(letter)),
        }
    }
    quoted + "'"
}
