use crate::frozen::thawed;
use crate::show::{HOSTILE, add_hostile};
use crate::support::{Folder, UNSOUND};
use serde_json::{Value, json};

pub fn column(folder: &Folder, arguments: &str, field: &str) -> Value {
    folder
        .run(&format!("triage {arguments} --json"))
        .exits(0)
        .json_lines()
        .iter()
        .map(|row| row[field].clone())
        .collect()
}

/// Writes an unsound finding as a campaign would, with its count.
pub fn plant(folder: &Folder, place: &str, (id, cause): (&str, &str), (seed, case): (u64, u64), count: u64) -> String {
    let path = format!("{place}/unsound/{id}.yaml");
    let fields = json!({"format": 1, "id": id, "class": "unsound", "cause": cause, "program": UNSOUND,
        "origin": {"seed": seed, "case": case}});
    folder.write(&path, fields.to_string());
    folder.write(&format!("{place}/counts.json"), json!({"findings": {id: {"count": count}}}).to_string());
    path
}

#[test]
fn the_table_has_the_smallest_first_and_causes_together() {
    let folder = Folder::with(&[]);
    for (id, cause, facts) in [("a", "far", 3), ("b", "near", 4), ("c", "near", 1), ("d", "far", 2)] {
        let path = plant(&folder, id, (id, cause), (1, 1), 1500);
        folder.write(&path, folder.read(&path).replace("score(3).", &"score(3). ".repeat(facts)));
    }
    assert_eq!(column(&folder, ".", "id"), json!(["c", "b", "d", "a"]));
    folder.run("triage .").exits(0).prints("unsound: 4 findings for 6,000 programs").prints("1,500  new");
}

#[test]
fn filters_combine() {
    let folder = thawed();
    assert_eq!(column(&folder, "frozen --class sound,leak", "class"), json!(["leak", "sound"]));
    assert_eq!(column(&folder, "frozen --mode sum", "class"), json!(["counting"]));
    assert_eq!(column(&folder, "frozen --engine swipl", "class"), json!(["engine-bug"]));
    folder.run("triage frozen --class leak --mark fixed").exits(0).complains("Changed 1 finding.");
    assert_eq!(column(&folder, "frozen --status fixed", "class"), json!(["leak"]));
    folder.run("triage frozen --status fixed --class sound").exits(0).prints("No findings.");
}

#[test]
fn marking_keeps_unknown_fields_and_goes_on_after_a_broken_file() {
    let folder = Folder::with(&[("f/a-torn.yaml", "format: 1\nid: [\n"), ("f/b-later.yaml", "format: 7\n")]);
    let path = folder.finding(UNSOUND, "--out f");
    folder.write(&path, folder.read(&path) + "ticket:\n  number: 12\n");
    let output = folder.run("triage f --mark known --note why").exits(2);
    output.complains("a-torn.yaml").complains("b-later.yaml: the finding has format 7").prints("known");
    folder.run(&format!("triage {path} --mark fixed")).exits(0).prints("why");
    assert!(folder.read(&path).contains("ticket:\n  number: 12\n"));
    assert_eq!(folder.read("f/b-later.yaml"), "format: 7\n");
    assert_eq!(column(&folder, &format!("{path} --note="), "note"), json!([null]));
}

#[test]
fn the_lowest_case_stands_in_any_order_with_every_mark_and_note() {
    let folder = Folder::with(&[]);
    plant(&folder, "late", ("aa", "one"), (1, 9), 5);
    plant(&folder, "early", ("bb", "one"), (1, 2), 7);
    folder.run("triage late --mark known --note first").exits(0);
    folder.run("triage early --note second").exits(0);
    for (into, steps) in [("x", ["late early", "late"]), ("y", ["late", "early"]), ("z", ["early", "late"])] {
        for step in steps.iter().chain(&steps) {
            folder.run(&format!("triage {step} --merge {into}")).exits(0);
        }
        let row = folder.run(&format!("triage {into} --json")).exits(0).json();
        assert_eq!(json!([row["id"], row["count"], row["status"]]), json!(["bb", 12, "known"]));
        assert!(matches!(row["note"].as_str(), Some("first\nsecond" | "second\nfirst")), "{row}");
    }
}

#[test]
fn each_run_is_counted_once() {
    let folder = Folder::with(&[]);
    let merged = |from: &str| column(&folder, &format!("{from} --merge all"), "count");
    plant(&folder, "shard", ("aa", "one"), (1, 4), 5);
    assert_eq!(merged("shard"), json!([5]));
    plant(&folder, "copy", ("aa", "one"), (1, 4), 5);
    assert_eq!(merged("copy all"), json!([5]));
    plant(&folder, "shard", ("aa", "one"), (1, 4), 8);
    assert_eq!(merged("shard"), json!([8]));
    plant(&folder, "next", ("cc", "one"), (2, 0), 10);
    folder.run("triage next shard --merge both").exits(0);
    assert_eq!(merged("both next"), json!([18]));
    assert_eq!(column(&folder, "all", "id"), json!(["aa"]));
}

#[test]
fn a_finding_with_fields_of_its_own_is_not_replaced() {
    let folder = Folder::with(&[]);
    let path = plant(&folder, "all", ("aa", "one"), (1, 9), 1);
    folder.write(&path, folder.read(&path).replacen('{', "{\"ticket\": 12, \"status\": \"fixed\", ", 1));
    plant(&folder, "early", ("bb", "one"), (1, 2), 1);
    folder.run("triage early --merge all").exits(0).complains("marked fixed, but a duplicate is not");
    assert!(folder.read(&path).contains("ticket"));
    assert_eq!(column(&folder, "all", "count"), json!([2]));
}

#[test]
fn merged_shards_have_the_findings_of_one_run() {
    let folder = Folder::with(&[]);
    for (options, out) in [("", "whole"), (" --shard 1/2", "one"), (" --shard 2/2", "two")] {
        folder.run(&format!("run --seed 3 --cases 200 --out {out}{options}")).exits(0);
    }
    folder.run("triage two one --merge merged").exits(0);
    let files = column(&folder, "whole", "file");
    let files: Vec<&str> = files.as_array().unwrap().iter().filter_map(Value::as_str).collect();
    let bytes = |file: &str| std::fs::read(folder.path(file)).ok();
    let same = files.iter().filter(|file| bytes(file) == bytes(&file.replacen("whole", "merged", 1))).count();
    // Now and then, the programs that two shards minimise for one cause shrink apart.
    assert!(files.len() > 10 && same + 1 >= files.len(), "{same} of {}", files.len());
    let total = |name| column(&folder, name, "count").as_array().unwrap().iter().filter_map(Value::as_u64).sum::<u64>();
    assert_eq!(total("merged"), total("whole"));
}

#[test]
fn promoting_copies_once_and_brings_later_marks() {
    let folder = Folder::with(&[]);
    plant(&folder, "findings/new", ("aa11", "one"), (1, 1), 1);
    folder.run("triage findings").exits(0).prints("No findings.").complains("findings/new is left out");
    folder.run("triage aa --promote").exits(0).complains("1 new");
    folder.run("triage findings/new --mark known --promote").exits(0).complains("0 new, 1 there already");
    assert_eq!(column(&folder, "findings", "status"), json!(["known"]));
    assert_eq!(column(&folder, "findings", "file"), json!(["findings/unsound/aa11.yaml"]));
}

#[test]
fn text_stays_text() {
    let folder = Folder::with(&[]);
    add_hostile(&folder);
    folder.run("triage hostile.yaml").exits(0).stays_text();
    folder.run("triage hostile.yaml --promote corpus").exits(0).stays_text();
    assert_eq!(column(&folder, "corpus", "note"), json!([HOSTILE]));
    let page = folder.run("triage hostile.yaml --markdown").exits(0).stays_text().stdout;
    let [before, code, after] = page.split("````").collect::<Vec<_>>()[..] else { panic!("{page}") };
    assert!(code.contains("</script><!-- <img src=x> ``` |"));
    for markup in ["</script", "<!--", "<img", "`", "@", "\n# "] {
        assert!(!before.contains(markup) && !after.contains(markup), "{markup} in {page}");
    }
    assert!(before.lines().filter(|line| line.starts_with('|')).all(|line| line.matches('|').count() == 8), "{page}");
}

#[test]
fn what_needs_action_comes_first_and_a_copy_is_listed_once() {
    let folder = thawed();
    let first_line = |line: &str| folder.run(line).exits(0).stdout.lines().next().unwrap().to_owned();
    folder.run("triage frozen --mark new").exits(0);
    folder.run("triage frozen/engine-bug.yaml frozen/leak.yaml --promote findings/new").exits(0);
    assert!(first_line("triage findings/new").starts_with("New engine-bug: findings/new/engine-bug/"));
    folder.run("triage findings/new --markdown").prints("**To act on: 1 finding**\n\n- New engine-bug ");

    folder.run("triage frozen/engine-bug.yaml --mark known --promote").exits(0);
    for paths in ["findings/new", "findings findings/new", "findings findings/new --status new"] {
        assert!(first_line(&format!("triage {paths}")).starts_with("Nothing needs action"), "{paths}");
    }
    folder.run("triage findings findings/new").prints("engine-bug: 1 finding").prints("2 findings.");

    folder.run("triage frozen/leak.yaml --mark fixed --promote").exits(0);
    assert!(first_line("triage findings/new").starts_with("Returned leak: "));
    assert_eq!(column(&folder, "findings/new", "action"), json!([null, "returned"]));
    assert!(first_line("triage findings").starts_with("Nothing needs action"));
}

#[test]
fn a_campaign_opens_with_what_needs_action() {
    let folder = Folder::with(&[]);
    let first_line = |options: &str| {
        folder.run(&format!("run --seed 3 --cases 100 --jobs 1 {options}")).stdout.lines().next().unwrap().to_owned()
    };
    assert!(first_line("--out a").starts_with("Nothing needs action"));
    assert!(first_line("--out b --deny unsound").contains("denied"));
    folder.run("triage a --class unsound --mark fixed --promote").exits(0);
    assert!(first_line("--out c").starts_with("Returned unsound: c/unsound/"));
}
