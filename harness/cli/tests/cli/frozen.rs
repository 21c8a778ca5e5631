//! Findings as the first format wrote them, one of each class. They are never rewritten: every later version must
//! still read them.

use crate::support::Folder;
use serde_json::Value;
use std::fs;
use tabfuzz::Class;

/// The classes that the first format had.
fn classes() -> Vec<Class> {
    Class::ALL.iter().copied().filter(|&class| class != Class::Unbounded).collect()
}

/// A folder whose `frozen/CLASS.yaml` are copies.
pub fn thawed() -> Folder {
    let folder = Folder::with(&[]);
    for class in classes() {
        let bytes = fs::read(format!("{}/tests/frozen/{class}.yaml", env!("CARGO_MANIFEST_DIR")));
        folder.write(&format!("frozen/{class}.yaml"), bytes.unwrap());
    }
    folder
}

#[test]
fn each_opens_whole() {
    let folder = thawed();
    let page = folder.run("report frozen --html -").exits(0).stdout;
    let rows = folder.run("triage frozen --json").exits(0).json_lines();
    assert_eq!(rows.len(), classes().len());
    for (&class, row) in classes().iter().zip(&rows) {
        let file = folder.read(&format!("frozen/{class}.yaml"));
        assert!(file.starts_with("format: 1\n"));
        let json = folder.run(&format!("show frozen/{class}.yaml --json")).exits(0).json();
        assert_eq!([&json["class"], &row["class"]], [class.name(); 2]);
        // The planted fault that made the contradiction is in no ordinary build, and the endless cycle is proved so.
        assert_eq!(json["today"].is_null(), !matches!(class, Class::Contradiction | Class::Inconclusive), "{json}");
        let text = folder.run(&format!("show frozen/{class}.yaml")).exits(0).stdout;
        assert_eq!(text.lines().next(), json["summary"].as_str());
        let program = json["program"].as_str().unwrap();
        assert!(program.lines().all(|line| file.contains(line) && text.contains(line)), "{text}");
        for (evaluator, result) in json["results"].as_object().unwrap() {
            assert!(file.contains(&format!("  {evaluator}:\n")) && text.contains(evaluator), "{text}");
            let mut answers = result["answers"].as_array().into_iter().flatten().filter_map(Value::as_str);
            assert!(answers.all(|answer| file.contains(answer) && text.contains(answer)), "{text}");
        }
        assert!(page.contains(&json["program"].to_string().replace('<', "\\u003c")), "{class}");
    }
}

#[test]
fn each_survives_marking() {
    let folder = thawed();
    let read = |class: &Class| folder.read(&format!("frozen/{class}.yaml"));
    let before: Vec<String> = classes().iter().map(read).collect();
    folder.run("triage frozen --mark known --note seen").exits(0);
    for (class, before) in classes().iter().zip(before) {
        let after = read(class);
        assert!(after.contains("status: known\nnote: seen\n"), "{after}");
        let mut kept = before.lines().filter(|line| !line.starts_with("status:") && !line.starts_with("note:"));
        assert!(kept.all(|line| after.lines().any(|other| other == line)), "{before}\n{after}");
    }
}
