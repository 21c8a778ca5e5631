//! Commands that write to one folder at the same time, and are killed at any moment.

use crate::support::{Folder, Output};
use crate::triage::column;
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use serde_json::Value;
use std::time::Duration;

/// Text that a person wrote in a folder.
struct Written {
    place: &'static str,
    text: String,
    /// They marked the finding that holds it.
    is_known: bool,
}

fn strings(values: Value) -> Vec<String> {
    values.as_array().unwrap().iter().map(|value| value.as_str().unwrap().to_owned()).collect()
}

#[test]
fn a_mark_and_a_note_at_once_both_arrive() {
    let folder = Folder::with(&[]);
    folder.run("run --seed 3 --cases 100 --jobs 1 --out f").exits(0);
    let children =
        ["--note mine", "--mark known", "--merge f"].map(|it| folder.command(&format!("triage f {it}")).spawn());
    children.into_iter().for_each(|child| _ = Output::from(child.unwrap().wait_with_output().unwrap()).exits(0));
    let rows = folder.run("triage f --json").exits(0).json_lines();
    assert!(rows.len() > 10 && rows.iter().all(|row| row["note"] == "mine" && row["status"] == "known"), "{rows:?}");
}

/// Gives each finding in `place` a note, and most a comment, a field or another program as well.
fn edit_all(folder: &Folder, place: &'static str) -> (Vec<Written>, Vec<String>) {
    let (mut written, mut ids) = (Vec::new(), Vec::new());
    for (at, row) in folder.run(&format!("triage {place} --json")).exits(0).json_lines().iter().enumerate() {
        let (path, token) = (row["file"].as_str().unwrap(), format!("{place}-{at}-"));
        let addition = match at % 4 {
            0 => format!("# comment {token}\n"),
            1 => format!("own: {{by: {token}, version: 10.10, at: \"12:30\", n: 123456789012345678901234567}}\n"),
            // A new table changes the answers, so there is something for `--update` to do.
            2 => format!("  :- table mine/1.\n  mine('{token}').\n"),
            _ => String::new(),
        };
        let text = match at % 4 {
            2 => folder.read(path).replace("\nprogram: |\n", &format!("\nprogram: |\n{addition}")),
            _ => folder.read(path) + &addition,
        };
        folder.write(path, format!("{text}note: note {token}\n"));
        written.extend([addition, format!("note {token}")].map(|text| Written { place, text, is_known: false }));
        ids.push(row["id"].as_str().unwrap().to_owned());
    }
    (written, ids)
}

#[test]
fn nothing_that_a_person_wrote_is_lost() {
    for seed in 0..2 {
        let (folder, mut random) = (Folder::with(&[]), Xoshiro256PlusPlus::seed_from_u64(seed));
        let campaign =
            |shard: u32, out: &str| format!("run --seed {seed} --cases 600 --shard {shard}/3 --jobs 1 --out {out}");
        for (shard, place) in [(1, "one"), (2, "two"), (3, "all")] {
            folder.run(&campaign(shard, place)).exits(0);
        }
        let (mut written, ids) = edit_all(&folder, "all");
        written.extend(edit_all(&folder, "two").0);
        let (mut to_mark, mut to_note) = ((0..ids.len()).step_by(2), (1..ids.len()).step_by(2));
        let (mut succeeded, mut superseded) = (0, Vec::new());
        for _ in 0..12 {
            let mut running = Vec::new();
            for _ in 0..4 {
                let on = |at: usize, change: &str| format!("triage {} --in all {change}", ids[at]);
                let choice = random.random_range(0..8);
                let target = match choice {
                    0 | 1 => to_mark.next(),
                    2 | 3 => to_note.next(),
                    _ => None,
                };
                let (line, wrote) = match (choice, target) {
                    (0 | 1, Some(at)) => (on(at, "--mark known"), Some((format!("note all-{at}-"), true))),
                    (_, Some(at)) => {
                        superseded.push(at);
                        (on(at, &format!("--note later-{at}-")), Some((format!("later-{at}-"), false)))
                    }
                    (4, _) => (campaign(random.random_range(1..=3), "all"), None),
                    (5, _) => ("triage two --promote all".into(), None),
                    (6, _) => ("replay all two --update".into(), None),
                    _ => ("triage one two --merge all".into(), None),
                };
                running.push((folder.command(&line).spawn().unwrap(), wrote));
            }
            for (child, _) in &mut running {
                std::thread::sleep(Duration::from_micros(random.random_range(0..15_000)));
                if random.random_range(0..3) == 0 {
                    child.kill().unwrap();
                }
            }
            for (child, wrote) in running {
                let Output { status, stderr, .. } = child.wait_with_output().unwrap().into();
                let is_done = status == 0;
                // Another command may have moved or replaced a finding, and then this one says so.
                let is_gone = stderr.contains("no id in") || stderr.contains("No such file");
                assert!(is_done || status == -1 || is_gone, "{stderr}");
                succeeded += u32::from(is_done);
                let wrote = wrote.filter(|_| is_done);
                written.extend(wrote.map(|(text, is_known)| Written { place: "all", text, is_known }));
            }
        }
        assert!(succeeded > 10, "{succeeded}");
        // `--note` is meant to replace a note, and one that was killed may have got that far.
        written.retain(|it| !superseded.iter().any(|at| it.text == format!("note all-{at}-")));

        folder.run("triage one two --merge all").exits(0);
        let merged = folder.files("all");
        for Written { place, text, is_known } in &written {
            let is_noted_over = *place == "two" && text.starts_with("note");
            for files in [&folder.files(place)].into_iter().chain((!is_noted_over).then_some(&merged)) {
                let holds = |file: &String| file.contains(text) && (!is_known || file.contains("status: known"));
                assert!(files.values().any(holds), "seed {seed}: {text:?} of {place} is lost");
            }
        }
        folder.run("triage one two --merge all").exits(0).complains(": 0 new");
        assert_eq!(folder.files("all"), merged);
        let counts: Value = serde_json::from_str(&merged["counts.json"]).unwrap();
        let ids = strings(column(&folder, "all", "id"));
        assert!(counts["findings"].as_object().unwrap().keys().all(|id| ids.contains(id)), "{counts}");
    }
}
