//! What a person wrote in a finding outlasts every command, also one that is cut short.

use crate::support::{Folder, UNSOUND};
use crate::triage::{column, plant};
use serde_json::json;
use std::fs;
use tabfuzz_findings::{Counts, Store};

type Change = fn(String) -> String;

const EDITS: [(&str, Change); 3] = [
    ("# mine", |text| text + "\n# mine\n"),
    ("\"ticket\": 10.10", |text| text.replacen('{', "{\"ticket\": 10.10, ", 1)),
    ("score(9)", |text| text.replace("score(8)", "score(9)")),
];

fn edit(folder: &Folder, path: &str, change: Change) {
    folder.write(path, change(folder.read(path)));
}

#[test]
fn no_duplicate_takes_the_place_of_an_edited_finding() {
    for (written, change) in EDITS {
        for (steps, is_late) in [(["late", "early"], true), (["early", "late"], true), (["late early", "late"], false)]
        {
            let folder = Folder::with(&[]);
            let late = plant(&folder, "late", ("aa", "one"), (1, 9), 5);
            let early = plant(&folder, "early", ("bb", "one"), (1, 2), 7);
            edit(&folder, if is_late { &late } else { &early }, change);
            for step in steps.iter().chain(&steps) {
                folder.run(&format!("triage {step} --merge all")).exits(0);
            }
            let holders = folder.files("all").into_values().filter(|text| text.contains(written));
            assert_eq!(holders.count(), 1, "{written} {steps:?}");
            folder.run("triage all").exits(0).prints("for 12 programs");
        }
    }
}

#[test]
fn an_edited_copy_replaces_its_original_and_two_that_differ_both_stay() {
    for action in ["--promote", "--merge"] {
        let folder = Folder::with(&[]);
        let path = folder.finding(UNSOUND, "--out mine");
        let (original, command) = (folder.read(&path), format!("triage mine {action} all"));
        folder.run(&command).exits(0);
        folder.run("triage all --note theirs").exits(0);
        folder.write(&path, original.clone() + "ticket: 1 # first\n");
        folder.run(&command).exits(0).complains("0 new, 1 there already");
        let copy = folder.read(&path.replace("mine", "all"));
        assert_eq!(copy.replace("note: theirs\n", ""), folder.read(&path));
        assert!(copy.contains("note: theirs"));

        folder.write(&path, original.replace("  p(0).\n", "  p(0). % second\n"));
        folder.run(&command).exits(0).complains(".2.yaml is kept beside a duplicate");
        let both = folder.files("all");
        assert!(both.values().any(|text| *text == copy) && both.values().any(|text| text.contains("% second")));
        folder.run(&command).exits(0).complains("0 new, 1 there already");
        assert_eq!(folder.files("all"), both);
    }
}

#[test]
fn programs_without_a_cause_are_no_duplicates() {
    let folder = Folder::with(&[]);
    folder.finding(":- table p/1.\np(1).\n", "--as-is --out mine");
    folder.finding(":- table p/1.\np(2).\n", "--as-is --out mine");
    assert_eq!(column(&folder, "mine --merge all", "cause"), json!(["", ""]));
}

#[test]
fn a_merge_that_was_cut_short_ends_as_a_clean_one() {
    let folder = Folder::with(&[]);
    plant(&folder, "late", ("aa", "one"), (1, 9), 5);
    plant(&folder, "later", ("cc", "one"), (1, 11), 100);
    plant(&folder, "early", ("bb", "one"), (1, 2), 7);
    folder.run("triage late --note mine").exits(0);
    folder.run("triage late later --merge all").exits(0);
    let before = folder.files("all");
    assert_eq!(column(&folder, "early --merge all", "count"), json!([112]));
    let after = folder.files("all");
    let steps = ["unsound/bb.yaml", "counts.json"];
    for done in 1..=steps.len() {
        before.iter().for_each(|(name, text)| folder.write(&format!("all/{name}"), text));
        steps[..done].iter().for_each(|&name| folder.write(&format!("all/{name}"), &after[name]));
        folder.run("triage early --merge all").exits(0);
        assert_eq!(folder.files("all"), after, "after {:?}", &steps[..done]);
    }
}

#[test]
fn a_running_campaign_counts_on_under_the_finding_that_took_the_place_of_its_own() {
    let folder = Folder::with(&[]);
    plant(&folder, "all", ("aa", "one"), (1, 9), 5);
    plant(&folder, "early", ("bb", "one"), (1, 2), 7);
    let (mut campaign, mut counts) = (Store::open(&folder.path("all")).unwrap(), Counts::default());
    folder.run("triage early --merge all").exits(0);
    counts.add("aa", 100);
    campaign.add_counts(&counts).unwrap();
    assert_eq!(campaign.index().entries().iter().map(|entry| &entry.id).collect::<Vec<_>>(), ["bb"]);
    plant(&folder, "early", ("bb", "one"), (1, 2), 8);
    assert_eq!(column(&folder, "early --merge all", "count"), json!([113]));
}

#[test]
fn the_shares_that_the_first_version_recorded_still_count() {
    let folder = Folder::with(&[]);
    plant(&folder, "one", ("aa", "one"), (1, 2), 5);
    plant(&folder, "two", ("bb", "one"), (1, 3), 7);
    plant(&folder, "all", ("aa", "one"), (1, 2), 12);
    folder.write("all/.merged.json", r#"{"aa": {"aa {case:2,seed:1}": 5, "bb {case:3,seed:1}": 7}}"#);
    assert_eq!(column(&folder, "one two --merge all", "count"), json!([12]));
}

#[test]
fn no_output_replaces_a_finding_or_a_program() {
    let folder = Folder::with(&[("mine.pl", UNSOUND), ("prolog.txt", "p(1).\n"), ("old.xml", "stale")]);
    let path = folder.finding(UNSOUND, "--out f");
    folder.write("saved", folder.read(&path));
    std::os::unix::fs::symlink(&path, folder.path("link.xml")).unwrap();
    let before = folder.files(".");
    for option in ["replay f --junit", "report f --html"] {
        for target in [&path, "mine.pl", "prolog.txt", "saved", "link.xml", "f/counts.json", "new.YAML"] {
            folder.run(&format!("{option} {target}")).exits(2).complains(target);
        }
    }
    assert_eq!(folder.files("."), before);
    for option in ["replay f --junit", "report f --html", "replay f --junit"] {
        folder.run(&format!("{option} old.xml")).exits(0);
    }

    folder.run("gen --seed 1 --cases 1 --out g").exits(0);
    folder.run("gen --seed 2 --cases 1 --out g").exits(0);
    edit(&folder, "g/0000000.pl", |text| text.replace(":- table", "% mine\n:- table"));
    folder.run("gen --seed 2 --cases 1 --out g").exits(2).complains("edited by hand");
    assert!(fs::read_to_string(folder.path("g/0000000.pl")).unwrap().contains("% mine"));
}
