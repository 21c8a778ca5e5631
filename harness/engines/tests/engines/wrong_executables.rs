use crate::support::{ENGINES, Scratch, installed, start};
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use tabfuzz_engines::{EngineSource, EngineSpec};

fn refusal(name: &str, executable: &Path) -> String {
    let message = start(name, executable).err().expect("it must be refused").0;
    assert!(message.contains(&executable.display().to_string()), "{message}");
    message
}

#[test]
fn a_spec_names_a_known_engine() {
    assert_eq!("xsb=/a=b".parse::<EngineSpec>().map(|spec| format!("{spec:?}")), Ok("xsb=/a=b".into()));
    assert!("gprolog".parse::<EngineSpec>().unwrap_err().contains("swipl, xsb, yap"));
    assert!("swipl=".parse::<EngineSpec>().unwrap_err().contains("needs the path"));
}

#[test]
fn what_is_no_engine_is_refused_with_the_cause() {
    let scratch = Scratch::new();
    let wrong = [
        (scratch.path("absent"), "was not found"),
        (scratch.path(""), "is a directory"),
        (scratch.file("text", "p."), "cannot be run"),
        (scratch.script("quiet", "exit 0"), "exited with status 0"),
        (scratch.script("usage", "echo unknown option >&2; exit 1"), "it printed `unknown option`"),
        (scratch.script("echo", r#"echo "$@""#), "did not answer"),
        (scratch.script("banners", "while :; do echo welcome; done"), "endless output"),
        (scratch.script("drip", "while :; do head -c 50000 /dev/zero; sleep 0.05; done"), "endless output"),
        (scratch.script("other", "echo '%tabfuzz started trealla(1,2,3,0)'"), "says that it is `trealla(1,2,3,0)`"),
    ];
    for name in ["swipl", "xsb", "yap"] {
        for (executable, cause) in &wrong {
            let message = refusal(name, executable);
            assert!(message.contains(cause), "{message}");
        }
    }
}

#[test]
fn one_that_never_answers_is_refused() {
    let scratch = Scratch::new();
    assert!(refusal("swipl", &scratch.script("asleep", "sleep 600")).contains("did not finish"));
}

#[test]
fn a_start_can_be_cancelled() {
    let scratch = Scratch::new();
    let spec: EngineSpec =
        format!("swipl={}", scratch.script("busy", "while :; do :; done").display()).parse().unwrap();
    let source = EngineSource::described(&spec).cancelled_by(&Arc::new(AtomicBool::new(true)));
    assert!(source.start().err().unwrap().0.ends_with("it had not started when the run had to end"));
}

#[test]
fn a_build_without_tabling_is_refused() {
    let scratch = Scratch::new();
    let lines =
        ["%tabfuzz started yap(6,3,3,0)", "no tabling here", "%tabfuzz loaded", "%tabfuzz goal", "%tabfuzz end"];
    let message = refusal("yap", &scratch.script("yap", &format!("printf '%s\\n' '{}'", lines.join("' '"))));
    assert!(message.contains("cannot load a table with modes") && message.contains("no tabling here"), "{message}");
}

#[test]
fn another_prolog_is_refused() {
    for actual in ENGINES {
        let Some(real) = installed(actual) else { continue };
        // XSB takes `-q` as a request for log files in the current folder.
        let scratch = Scratch::new();
        let executable = scratch.script(actual, &format!(r#"cd "$here"; exec '{}' "$@""#, real.display()));
        for claimed in ENGINES.into_iter().filter(|&claimed| claimed != actual) {
            refusal(claimed, &executable);
        }
    }
}
