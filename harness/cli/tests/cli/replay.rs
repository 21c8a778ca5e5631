use crate::support::{Folder, SOUND, UNSOUND};

/// A folder with one unsound finding in the user's own names, and its path.
fn with_finding() -> (Folder, String) {
    let folder = Folder::with(&[]);
    let path = folder.finding(UNSOUND, "--as-is --out findings");
    (folder, path)
}

#[test]
fn changes_are_told_in_words_and_accepted_by_update() {
    let (folder, path) = with_finding();
    folder.run("replay findings").exits(0).prints("Replayed 1 finding: 1 same.");
    folder.write(&path, folder.read(&path).replace("Before = 3", "Before >= 3") + "ticket: 12\nnote: mine\n");
    let output = folder.run("replay findings").exits(1).prints("the class was unsound and is now sound");
    output
        .prints("greedy and batch disagreed, and now nothing does")
        .prints("greedy answered score(8), and now answers score(50)");

    let moved = path.replace("unsound", "sound");
    folder.run("replay findings --update").exits(0).prints(&moved);
    assert!(!folder.path(&path).exists());
    assert!(["class: sound", "ticket: 12", "note: mine"].iter().all(|field| folder.read(&moved).contains(field)));
    folder.run("replay findings").exits(0).prints("1 same");
}

#[test]
fn answers_are_compared_as_sets_of_terms() {
    let folder = Folder::with(&[]);
    let path = folder.finding(&format!("{SOUND}price(ale,3).\n"), "--as-is");
    let text = folder.read(&path).replace("- price(ale,3)", "- FIRST").replace("- price(tea,2)", "- price(ale, 3)");
    folder.write(&path, text.replace("FIRST", "price( tea, 2 )"));
    folder.run(&format!("replay {path}")).exits(0);
}

#[test]
fn a_fixed_finding_has_changed_while_it_still_happens() {
    let (folder, path) = with_finding();
    folder.write(&path, folder.read(&path).replace("status: new", "status: fixed"));
    folder.run("replay findings").exits(1).prints("it is marked fixed, but it is unsound");
    folder.write(&path, folder.read(&path).replace("Before = 3", "Before >= 3"));
    folder.run("replay findings").exits(0).prints("1 fixed");
}

#[test]
fn broken_and_skipped_findings_do_not_stop_the_others() {
    let (folder, path) = with_finding();
    let text = folder.read(&path);
    folder.write("findings/a.yaml", "format: 1\nid: [");
    folder.write("findings/b.yaml", text.replace("format: 1", "format: 2"));
    folder.write("findings/c.yaml", text.replace("score(3).", "score(3"));
    folder.write("findings/d.yaml", text.replace("  batch:", "  yap:"));
    folder.write("findings/new/e.yaml", "not looked at");
    let output = folder.run("replay findings missing --junit out/junit.xml").exits(2);
    let output = output.prints("6 findings: 1 same, 1 skipped, 4 broken").prints("it needs the engine yap");
    output
        .complains("a.yaml:")
        .complains("b.yaml: the finding has format 2")
        .complains("c.yaml (program):")
        .complains("missing");
    assert!(
        folder.read("out/junit.xml").contains(r#"tests="6""#) && folder.read("out/junit.xml").contains(r#"errors="4""#)
    );
    let lines = folder.run("replay findings --json").exits(2).json_lines();
    let results: Vec<_> = lines.iter().map(|line| line["result"].as_str().unwrap_or("error")).collect();
    assert_eq!(results, ["error", "error", "error", "skipped", "same"]);
}

#[test]
fn a_folder_with_no_findings_is_said_to_have_none() {
    let folder = Folder::with(&[]);
    folder.finding(UNSOUND, "--out findings/new");
    folder.run("replay findings").exits(0).complains("there are no findings in findings; its folder `new`");
    folder.run("replay findings/new").exits(0).prints("1 same");
}

#[test]
fn a_strangers_text_stays_text_on_the_terminal_and_in_xml() {
    let (folder, path) = with_finding();
    let text = folder.read(&path).replace("- score(8)", r#"- "</script>]]>&\e[2J\n\0\uFFFF'""#);
    folder.write("<a href=\"\x1b[2J\">.yaml", text.replace("score(3).", "score(3). % </failure>"));
    folder.run("replay . --junit junit.xml").exits(1).stays_text().prints("</script>");
    let xml = folder.read("junit.xml");
    assert!(xml.contains("&lt;/script&gt;") && xml.contains(r#"failures="1""#), "{xml}");
    assert_eq!(xml.matches("</failure>").count(), 1);
    assert!(!xml.contains(['\x1b', '\0', '\u{FFFF}']) && !xml.contains("<a "), "{xml}");
}

#[test]
fn ids_name_findings() {
    let (folder, path) = with_finding();
    let id = folder.run(&format!("show {path} --json")).json()["id"].as_str().unwrap()[..5].to_owned();
    folder.run(&format!("replay {id}")).exits(0).prints("1 same");
    folder.run(&format!("replay {id} xyz")).exits(2).prints("1 same, 1 broken").complains("no id in findings");
}

#[test]
fn a_skipped_finding_fails_if_that_is_denied() {
    let folder = crate::frozen::thawed();
    folder.run("replay frozen/engine-bug.yaml --junit a.xml").exits(0).prints("1 skipped");
    let xml = folder.read("a.xml");
    let tag = |name: &str| xml.split(&format!("<{name} ")).nth(1).unwrap().split('>').next().unwrap();
    assert!(["testsuites", "testsuite", "testcase"].iter().all(|name| tag(name).contains(" time=\"")), "{xml}");
    assert!(!tag("testsuites").contains("skipped") && tag("testsuite").contains("skipped=\"1\""), "{xml}");
    folder.run("replay frozen/engine-bug.yaml --junit a.xml --deny skipped").exits(1);
    assert!(folder.read("a.xml").contains("<failure message=\"it needs the engine swipl\""));
}

#[test]
fn an_inconclusive_finding_that_is_now_decided_is_refined() {
    let folder = Folder::with(&[]);
    let path = folder.finding(UNSOUND, "--as-is --budget 1 --out f");
    assert!(path.contains("inconclusive"), "{path}");
    let decided = folder.read(&path).replace("budget: 1\n", "budget: 1000\n");
    folder.write(&path, decided.replacen("status: stopped", "status: complete\n    answers: [score(0)]", 1));
    folder.run("replay f").exits(1).prints("1 changed");
    folder.write(&path, decided);
    folder.run("replay f").exits(0).prints("1 refined").prints("the class was inconclusive and is now unsound");
    folder.run("replay f --deny refined").exits(1);
    folder.run("replay f --update").exits(0).prints("f/unsound/");
}
