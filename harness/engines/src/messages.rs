//! What an engine's own messages mean, and how they are quoted so that a finding repeats.

const LONGEST: usize = 160;

/// Whether this message says that memory, stack or table space ran out.
pub fn is_out_of_memory(message: &str) -> bool {
    const SIGNS: [&str; 13] = [
        "resource_error",
        "out_of_",
        "out of memory",
        "out of stack",
        "out of heap",
        "not enough memory",
        "not enough core",
        "no more memory",
        "could not allocate",
        "cannot allocate",
        "memory allocation",
        "stack overflow",
        "stack limit",
    ];
    let message = message.to_ascii_lowercase();
    SIGNS.iter().any(|sign| message.contains(sign))
}

/// Whether this error shows only that the engine lacks a predicate or function that tabfuzz has, or that it refuses
/// an infinite float.
pub fn is_missing_feature(error: &str) -> bool {
    const SIGNS: [&str; 4] = [
        "existence_error(procedure,",
        "type_error(evaluable,",
        "evaluation_error(float_",
        "evaluation_error(undefined",
    ];
    SIGNS.iter().any(|sign| error.starts_with(sign)) && !error.contains('$')
}

pub fn is_bad_argument(error: &str) -> bool {
    ["type_error(", "domain_error(", "instantiation_error", "syntax_error("].iter().any(|sign| error.starts_with(sign))
}

/// The crash that this line announces. The engine's handler may go on to hang, or to wait for a debugger.
pub fn crash(line: &str) -> Option<String> {
    const SIGNS: [&str; 9] = [
        "fatal signal",
        "Assertion failed",
        "failed assertion",
        "PROLOG SYSTEM ERROR",
        "FATAL ERROR",
        "Memory violation",
        "YAP OOOPS",
        "Internal YAP Error",
        "Fatal YAP Error",
    ];
    let notice = SIGNS.iter().find_map(|sign| line.find(sign).map(|at| &line[at..]))?;
    if let Some(Ok(signal)) =
        notice.strip_prefix("fatal signal ").and_then(|rest| rest.split(' ').next()).map(str::parse)
    {
        return Some(killed_by(signal));
    }
    // A time or a thread may follow.
    let notice = notice.split(" at ").next().unwrap_or(notice).split(": Thread").next().unwrap_or(notice);
    Some(without_addresses(notice))
}

/// The text with no addresses and no numbers of variables.
pub fn without_addresses(text: &str) -> String {
    quote(text, |word| match word.as_bytes() {
        [b'0', b'x', ..] => Some("ADDRESS"),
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

pub fn killed_by(signal: i32) -> String {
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
    known.map_or_else(|| format!("it was killed by signal {signal}"), |(_, name)| format!("it was killed by {name}"))
}

/// Whether this signal comes from a person or a resource limit, not from a fault.
pub fn is_interruption(signal: i32) -> bool {
    use rustix::process::Signal;
    let signals = [Signal::INT, Signal::TERM, Signal::HUP, Signal::QUIT, Signal::XCPU, Signal::XFSZ];
    signals.iter().any(|known| known.as_raw() == signal)
}
