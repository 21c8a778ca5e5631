//! Only SWI-Prolog is packaged, so the other engines' descriptions are held to what real builds were sent and printed.
//!
//! With an engine on `PATH`, `TABFUZZ_RECORD=1 cargo test -p tabfuzz-engines recorded` writes its transcript again.

use crate::cases::CASES;
use crate::smoke::check;
use crate::support::{Scratch, installed, start};
use std::fs;
use std::path::PathBuf;

const SENT: &str = "==== sent: ";
const PRINTED: &str = "==== printed\n";

/// Copies the file that the arguments name to `$here/sent`.
const KEEP_FILE: &str = r#"cp "$(printf '%s\n' "$@" | grep -o '/[^ '\'']*/bug\.[A-Za-z]*')" "$here/sent""#;

fn transcript_path(engine: &str) -> PathBuf {
    PathBuf::from(env!("CARGO_MANIFEST_DIR")).join(format!("tests/transcripts/{engine}.txt"))
}

/// The program in the file last sent, without the greeting and the driver; nothing if no file was sent.
fn take_sent(scratch: &Scratch) -> String {
    let file = fs::read_to_string(scratch.path("sent")).unwrap_or_default();
    scratch.file("sent", "");
    let program = file.split_once("\n% Replies in lines").map_or("", |(program, _)| program);
    program.split_inclusive('\n').filter(|line| !line.contains("'%tabfuzz '")).collect()
}

/// A script that runs `body` on a file, and `asked_version` when it is asked for its version.
fn wrapper(scratch: &Scratch, engine: &str, asked_version: &str, body: &str) -> PathBuf {
    scratch.script(engine, &format!(r#"if [ "$1" = --version ]; then {asked_version}; else {KEEP_FILE}; {body}; fi"#))
}

fn record(engine: &str) {
    let Some(real) = installed(engine) else { return };
    let scratch = Scratch::new();
    let run = format!(r#"'{}' "$@" > "$here/printed" 2>&1; cat "$here/printed""#, real.display());
    let mut started =
        start(engine, &wrapper(&scratch, engine, &format!("'{}' --version", real.display()), &run)).unwrap();
    let mut transcript = String::new();
    let mut note = |name: &str| {
        let printed = fs::read_to_string(scratch.path("printed")).unwrap();
        scratch.file("printed", "");
        transcript += &format!("{SENT}{name}\n{}{PRINTED}{printed}", take_sent(&scratch));
    };
    note("the probe");
    for case in CASES {
        started.afresh(case.program);
        note(case.name);
    }
    fs::write(transcript_path(engine), transcript).unwrap();
}

fn replay(engine: &str, version: &str) {
    if std::env::var_os("TABFUZZ_RECORD").is_some() {
        record(engine);
    }
    let transcript = fs::read_to_string(transcript_path(engine)).unwrap();
    let exchanges: Vec<(&str, &str)> = transcript
        .split(SENT)
        .skip(1)
        .map(|part| part.split_once('\n').unwrap().1.split_once(PRINTED).unwrap())
        .collect();
    assert_eq!(exchanges.len(), CASES.len() + 1, "the cases have changed, so record again");

    let scratch = Scratch::new();
    scratch.file("printed", exchanges[0].1);
    let mut started =
        start(engine, &wrapper(&scratch, engine, &format!("echo 'version {version}'"), r#"cat "$here/printed""#))
            .unwrap();
    assert_eq!(started.engine.version(), version);
    assert_eq!(take_sent(&scratch), exchanges[0].0);
    for (case, (sent, printed)) in CASES.iter().zip(&exchanges[1..]) {
        scratch.file("printed", printed);
        check(case, engine, &started.afresh(case.program));
        assert_eq!(take_sent(&scratch), *sent, "the translation of `{}` has changed, so record again", case.name);
    }
}

#[test]
fn xsb() {
    replay("xsb", "5.0.0");
}

#[test]
fn yap() {
    replay("yap", "6.3.3");
}

#[test]
fn picat() {
    replay("picat", "3.9#6");
}

#[test]
fn ciao() {
    replay("ciao", "1.25.0");
}

#[test]
fn scryer() {
    replay("scryer", "0.10.0");
}

#[test]
fn trealla() {
    replay("trealla", "3.6.2");
}
