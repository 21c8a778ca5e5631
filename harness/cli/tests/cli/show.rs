use crate::frozen::thawed;
use crate::support::{Folder, Output, UNSOUND, has_swipl};
use std::process::Command;

/// Markup of every kind that text passes through, and escape codes.
pub const HOSTILE: &str = "</script><!-- <img src=x> ``` | \" ' @@rows@@\n# \u{1b}[31m\u{9b}\u{202e}";
const HOSTILE_PROGRAM: &str = "\
:- table p(_,max).
key('</script><!-- <img src=x> ``` | \" \\' @@rows@@\\n# \\e[31m').
p(K,0) :- key(K).
p(K,1) :- key(K).
p(K,2) :- p(K,V), V = 0.
";

/// A finding, `hostile.yaml`, with that text wherever text can be.
pub fn add_hostile(folder: &Folder) {
    let path = folder.finding(HOSTILE_PROGRAM, "--as-is --out scratch");
    let quoted = serde_json::to_string(HOSTILE).unwrap().replace('\u{9b}', "\\u009b");
    let replace = |line: &str| match line.split_once(": ") {
        Some((field @ ("id" | "cause"), _)) => format!("{field}: {quoted}\n"),
        _ => format!("{line}\n"),
    };
    folder.write("hostile.yaml", folder.read(&path).lines().map(replace).collect::<String>());
    Output::from(folder.command("triage hostile.yaml --note").arg(HOSTILE).output().unwrap()).exits(0);
}

#[test]
fn it_tells_the_whole_story() {
    let folder = Folder::with(&[("score.pl", UNSOUND)]);
    let finding = folder.finding(UNSOUND, "--as-is");
    for target in [finding.as_str(), "score.pl"] {
        let output = folder.run(&format!("show {target}")).exits(0);
        assert!(
            output
                .stdout
                .starts_with("Greedy and batch miss score(50), because a rule needs score(3), which gives way")
        );
        output
            .prints("  score(50)         - missing    - missing\n")
            .prints("+ score(8)")
            .prints("but after aggregating  score(8)")
            .prints("└─ score(3)  [thrown away for score(8)]  a fact")
            .prints("greedy, step 4:   score(8) replaces score(3)");
    }
    let json = folder.pipe("show - --json", &folder.read(&finding)).exits(0).json();
    assert_eq!([&json["status"], &json["derivation"][1]["replaced_by"]], ["new", "score(8)"]);
}

#[test]
fn it_finds_ids_by_their_start() {
    let folder = Folder::with(&[("findings/new/abd.yaml", "format: 2\n")]);
    let finding = folder.read(&folder.finding(UNSOUND, "--out scratch"));
    let id = finding.lines().find(|line| line.starts_with("id: ")).unwrap();
    for (path, name) in
        [("findings/one", "abc1"), ("findings/new/two", "abc2"), ("findings/new/copy", "abc1"), ("far/x", "f0")]
    {
        folder.write(&format!("{path}.yaml"), finding.replace(id, &format!("id: {name}")));
    }
    folder.run("show abc1").exits(0).prints("findings/one.yaml");
    folder.run("show abc2").exits(0).prints("findings/new/two.yaml");
    folder.run("show abc").exits(2).complains("start of 2 ids").complains("findings/new/two.yaml");
    folder.run("show abd").exits(2).complains("format 2");
    folder.run("show f").exits(2).complains("--in DIR");
    folder.run("show f --in far").exits(0);
    folder.run("show far").exits(2).complains("folder");
    assert!(folder.run("show gone.yaml --json").exits(2).json()["error"]["message"].is_string());
}

#[test]
fn it_says_when_the_verdict_has_changed() {
    let folder = Folder::with(&[]);
    let finding = folder.read(&folder.finding(UNSOUND, "--as-is"));
    folder.write("mended.yaml", finding.replace(", Before = 3.", "."));
    folder.run("show mended.yaml").exits(0).prints("recorded as unsound").prints("Today it is sound");
    folder.write("torn.yaml", finding.replace(", Before = 3.", ", ("));
    folder.run("show torn.yaml").exits(2).prints("cannot be run").prints("score(50)").complains("torn.yaml");
}

#[test]
fn an_engine_need_not_be_installed() {
    let output = thawed().command("show frozen/engine-bug.yaml").env("PATH", "").output().unwrap();
    let output = Output::from(output).exits(0).prints("swipl: as recorded, not run again");
    assert!(output.stdout.starts_with("swipl "), "{}", output.stdout);
}

#[test]
fn a_recorded_crash_is_the_sentence() {
    let finding = serde_json::json!({"format": 1, "id": "a", "class": "engine-bug", "dialect": "swi",
        "program": crate::support::SOUND, "results": {"swipl": {"status": "crash", "reason": "bad address."}}});
    let folder = Folder::with(&[("crash.yaml", &finding.to_string())]);
    folder.run("show crash.yaml").exits(0).prints("swipl crashed: bad address.\n\n").prints("(crash)");
}

#[test]
fn text_stays_text() {
    let folder = Folder::with(&[]);
    add_hostile(&folder);
    let output = folder.run("show hostile.yaml").exits(0).stays_text().prints("</script>");
    assert!(!output.stdout.contains('\u{202e}'));
    let json = folder.run("show hostile.yaml --json").exits(0).json();
    assert_eq!([&json["note"], &json["id"], &json["cause"]], [HOSTILE; 3]);
    folder.run("show hostile.yaml --prolog").exits(0).stays_text();
}

#[test]
fn the_bug_report_is_for_an_engine_that_has_the_modes() {
    let folder = thawed();
    folder.write("all.pl", ":- table p(all).\np(1).\n");
    folder.run("show frozen/engine-bug.yaml --prolog").exits(0).prints("A tabling fault in SWI-Prolog 9.");
    let innocent = folder.run("show frozen/unsound.yaml --prolog").exits(0).prints("not known to be at fault");
    assert!(innocent.stdout.starts_with("% A program for SWI-Prolog"));
    folder.run("show frozen/leak.yaml --prolog").exits(0).complains("the finding is leak");
    folder.run("show all.pl --prolog").exits(2).complains("the mode `all`").complains("yap can run it");
    folder.run("show all.pl --prolog --engine yap").exits(0).prints("for Yap");
    folder.run("show all.pl --prolog --dialect yap").exits(0).prints("for Yap");
}

#[test]
fn the_bug_report_runs() {
    if has_swipl("the_bug_report_runs") {
        let folder = Folder::with(&[("score.pl", UNSOUND)]);
        let file = folder.run("show score.pl --prolog").exits(0).stdout;
        folder.write("bug.pl", &file);
        let command = file.lines().nth(2).unwrap().trim_start_matches('%');
        let output = Command::new("sh").args(["-c", command]).current_dir(folder.path("")).output().unwrap();
        Output::from(output).exits(1).prints("missing: [score(50)]");
    }
}
