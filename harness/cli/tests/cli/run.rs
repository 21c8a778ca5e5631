use crate::support::{Folder, Output};
use std::collections::BTreeMap;
use std::io::{BufRead, BufReader};
use std::process::Command;

#[test]
fn a_run_prints_its_seed_and_leaves_findings_that_replay() {
    let folder = Folder::with(&[]);
    let output = folder.run("run --cases 200").exits(0).stays_text().complains("--seed ");
    output.prints("Tried 200 programs").prints("Yield: ").prints("new findings to findings/new.");
    folder.run("replay findings/new").exits(0).prints(" same.");
}

#[test]
fn gen_writes_the_programs_that_run_tries() {
    let (folder, options) = (Folder::with(&[]), "--seed 3 --cases 300 --profile lattices --dialect xsb --shard 2/3");
    let summary = folder.run(&format!("run {options} --json")).exits(0).json();
    assert_eq!((summary["seed"].as_u64(), summary["cases"].as_u64()), (Some(3), Some(100)));
    assert_eq!(summary["findings"], folder.run("replay findings/new --json").json_lines().len());

    folder.run(&format!("gen {options} --out programs")).exits(0).prints("Wrote 100 programs");
    let files: Vec<String> = (1..300).step_by(3).map(|case| format!("programs/{case:07}.pl")).collect();
    let mut classes = BTreeMap::new();
    for line in folder.run(&format!("check --json --dialect xsb --budget 20000 {}", files.join(" "))).json_lines() {
        *classes.entry(line["class"].as_str().unwrap().to_owned()).or_insert(0) += 1;
    }
    for (class, count) in summary["classes"].as_object().unwrap() {
        assert_eq!(count, classes.get(class).unwrap_or(&0), "{class}");
    }
}

#[test]
fn an_exhaustive_run_ends_by_itself_and_can_count_schedules() {
    let summary = Folder::with(&[]).run("run --exhaustive 4 --schedules --json").exits(0).json();
    assert_eq!(summary["cases"], tabfuzz_generators::exhaustive(4, Default::default()).count());
    assert_eq!(
        (&summary["ended"], &summary["schedules"]["unsound"]),
        (&"cases".into(), &summary["classes"]["unsound"])
    );
    assert!(summary["schedules"]["safe"].as_u64().unwrap() > 0);
}

#[test]
fn a_denied_class_counts_until_it_is_known() {
    let folder = Folder::with(&[]);
    folder.run("run --seed 1 --cases 200 --deny unsound --out first").exits(1);
    folder.run("run --seed 1 --cases 200 --deny unsound --out first").exits(0);
    folder.run("run --seed 1 --cases 200 --deny unsound --out second --known first").exits(0);
    std::fs::rename(folder.path("first"), folder.path("findings")).unwrap();
    folder.run("run --seed 1 --cases 200 --deny unsound --out third").exits(0);
}

#[cfg(unix)]
#[test]
fn a_signal_ends_the_run_with_its_summary() {
    for signal in ["-INT", "-TERM"] {
        let folder = Folder::with(&[]);
        let mut child = folder.command("run --time 1h").spawn().unwrap();
        // The first line is printed once signals are caught.
        let mut stderr = BufReader::new(child.stderr.take().unwrap());
        stderr.read_line(&mut String::new()).unwrap();
        assert!(Command::new("sh").args(["-c", &format!("kill {signal} {}", child.id())]).status().unwrap().success());
        Output::from(child.wait_with_output().unwrap()).exits(0).prints("Interrupted after ");
    }
}

#[test]
fn options_that_make_no_sense_are_refused() {
    let folder = Folder::with(&[("file", "")]);
    for (line, cause) in [
        ("run --seed 1 --shard 0/2", "shards count from 1"),
        ("run --seed 1 --shard 3/2", "no shard 3 of 2"),
        ("run --shard 1/2", "--shard needs --seed"),
        ("run --jobs 0", "--jobs"),
        ("run --time soon", "30s, 10m"),
        ("run --cases 1,5", "whole number"),
        ("run --profile wild", "near-monotone"),
        ("run --exhaustive 3 --seed 1", "cannot be used with"),
        ("run --engine swipl --engine yap", "cannot go with --engine swipl"),
        ("run --engine swipl=./missing", "missing"),
        ("run --known missing", "missing: cannot read"),
        ("run --out file", "file: cannot use it as a folder"),
        ("gen --seed 1 --out programs", "--cases"),
    ] {
        assert_eq!(folder.run(line).exits(2).complains(cause).stdout, "");
    }
}
