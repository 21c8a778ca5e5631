//! Campaigns on the real `swipl`, with a fault planted in it.

use serde_json::Value;
use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Output, Stdio};
use std::time::Duration;
use tempfile::TempDir;

/// A folder with the script `engine`, which runs `swipl` with `body` in place of the `min` join of `A` and `B` to `C`.
fn planted(body: &str) -> Option<TempDir> {
    if Command::new("swipl").arg("--version").output().is_err() {
        assert!(std::env::var_os("TABFUZZ_REQUIRE_TOOLS").is_none_or(|value| value != "1"), "swipl is not installed");
        let _ = writeln!(std::io::stderr(), "skipped: a campaign on swipl, which is not installed");
        return None;
    }
    let folder = TempDir::new().unwrap();
    let fault = format!(":- wrap_predicate('$tabling':min(A,B,C), fault, _, ({body})).\n");
    fs::write(folder.path().join("fault.pl"), fault).unwrap();
    // No `exec`, so the engine is a grandchild. Another process writes it: a file that a forking test holds open cannot run.
    let script = "#!/bin/sh\nswipl -s fault.pl \"$@\"\nexit $?\n";
    let mut writer = Command::new("/bin/sh");
    writer.args(["-c", r#"printf %s "$0" > engine && chmod +x engine && mkdir scratch"#, script]).current_dir(&folder);
    assert!(writer.status().unwrap().success());
    Some(folder)
}

fn tabfuzz(folder: &Path, arguments: &str) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_tabfuzz"));
    command.args(arguments.split(' ')).current_dir(folder).env("TMPDIR", folder.join("scratch")).stdin(Stdio::null());
    command
}

fn text(output: &Output) -> String {
    String::from_utf8_lossy(&[output.stdout.as_slice(), &output.stderr].concat()).into_owned()
}

/// Waits for something that another process does. The limit only keeps a failing test from hanging.
fn eventually(mut holds: impl FnMut() -> bool) -> bool {
    (0..6000).any(|_| {
        std::thread::sleep(Duration::from_millis(10));
        holds()
    })
}

fn signal(name: &str, id: &str) -> bool {
    Command::new("/bin/sh")
        .args(["-c", r#"kill -s "$0" "$1""#, name, id])
        .stderr(Stdio::null())
        .status()
        .unwrap()
        .success()
}

fn is_running(id: &str) -> bool {
    signal("0", id) && !fs::read_to_string(format!("/proc/{id}/stat")).is_ok_and(|stat| stat.contains(") Z"))
}

#[test]
fn a_planted_fault_becomes_a_small_finding_whose_report_shows_it() {
    let Some(folder) = planted("( A @> B -> C = A ; C = B )") else { return };
    let folder = folder.path();
    let run = tabfuzz(folder, "run --engine swipl=./engine --seed 1 --cases 6 --jobs 1 --out out").output().unwrap();
    assert_eq!(run.status.code(), Some(1), "{}", text(&run));

    let files = fs::read_dir(folder.join("out/engine-bug")).unwrap().map(|entry| entry.unwrap().path());
    let clauses = |file: &PathBuf| {
        let finding = fs::read_to_string(file).unwrap();
        let program = finding.split_once("program: |\n").unwrap().1.lines().take_while(|line| line.starts_with(' '));
        program.filter(|line| line.ends_with('.') && !line.starts_with("  :-") && !line.starts_with("  ?-")).count()
    };
    let smallest = files.min_by_key(clauses).unwrap();
    assert!((1..=4).contains(&clauses(&smallest)), "{}", fs::read_to_string(&smallest).unwrap());

    fs::copy(&smallest, folder.join("finding.yaml")).unwrap();
    let replay = |engine: &str| tabfuzz(folder, &format!("replay finding.yaml --engine {engine}")).output().unwrap();
    assert_eq!(replay("swipl=./engine").status.code(), Some(0));
    assert_eq!(replay("swipl").status.code(), Some(1));

    let report = tabfuzz(folder, "show finding.yaml --prolog").output().unwrap();
    assert!(report.status.success(), "{}", text(&report));
    fs::write(folder.join("bug.pl"), report.stdout).unwrap();
    for (engine, status) in [(folder.join("engine"), 1), (PathBuf::from("swipl"), 0)] {
        let shown = Command::new(engine).args(["-q", "-f", "none", "bug.pl"]).current_dir(folder).output().unwrap();
        assert_eq!(shown.status.code(), Some(status), "{}", text(&shown));
    }
}

#[test]
fn an_unsound_program_does_not_convict() {
    let Some(folder) = planted("C is min(A,B)") else { return };
    fs::write(folder.path().join("p.pl"), ":- table p(max). p(0). p(1). p(2) :- p(X), X = 0.").unwrap();
    let check = tabfuzz(folder.path(), "check p.pl --engine swipl --json").output().unwrap();
    let report: Value = serde_json::from_slice(&check.stdout).unwrap();
    assert_eq!(report["class"], "unsound");
    assert_eq!(report["results"]["swipl"]["answers"], serde_json::json!(["p(1)"]));
}

#[test]
fn a_wrong_executable_gives_a_message_and_no_findings() {
    let folder = TempDir::new().unwrap();
    fs::create_dir(folder.path().join("scratch")).unwrap();
    for executable in ["true", "cat", "./absent"] {
        let run =
            tabfuzz(folder.path(), &format!("run --engine swipl={executable} --cases 9 --out out")).output().unwrap();
        assert_eq!(run.status.code(), Some(2), "{}", text(&run));
        assert!(text(&run).contains(&format!("cannot use `{executable}` as SWI-Prolog")), "{}", text(&run));
        assert!(!folder.path().join("out/engine-bug").exists());
    }
}

#[test]
fn no_engine_outlives_tabfuzz() {
    let endless =
        "ignore(A-B = C), current_prolog_flag(pid,P), open(pid,append,S), writeln(S,P), close(S), repeat, fail";
    for name in ["INT", "TERM", "KILL"] {
        for command in
            ["run --engine swipl=./engine --seed 1 --time 1h --out out", "check p.pl --engine swipl=./engine"]
        {
            let Some(folder) = planted(endless) else { return };
            let folder = folder.path();
            fs::write(folder.join("p.pl"), ":- table p(min). p(1). p(2).").unwrap();
            let mut child = tabfuzz(folder, command).stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap();
            let ids = || fs::read_to_string(folder.join("pid")).unwrap_or_default();
            let is_looping = eventually(|| ids().ends_with('\n'));
            signal(name, &child.id().to_string());
            child.wait().unwrap();
            assert!(is_looping, "{command}");
            assert!(eventually(|| !ids().lines().any(is_running)), "{command} after {name}");
            assert!(
                eventually(|| fs::read_dir(folder.join("scratch")).unwrap().count() == 0),
                "{command} after {name}"
            );
        }
    }
}

#[test]
fn an_untabled_goal_in_a_stratum_may_repeat_its_answers() {
    let Some(folder) = planted("C = A") else { return };
    fs::write(folder.path().join("twice.pl"), ":- table p/0.\np :- h.\nh :- p.\nh.\n?- h.\n").unwrap();
    let output = tabfuzz(folder.path(), "check twice.pl --engine swipl --json").output().unwrap();
    let report: Value = serde_json::from_slice(&output.stdout).unwrap();
    assert_eq!(report["class"], "sound", "{}", text(&output));
}
