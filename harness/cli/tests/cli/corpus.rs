//! The regression corpus in `findings/`.

use crate::support::Folder;
use std::collections::BTreeSet;
use tabfuzz::Class;

const CORPUS: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../../findings");

#[test]
fn every_finding_replays_as_recorded() {
    let output = Folder::with(&[]).command("replay --json").arg(CORPUS).output().unwrap();
    let text = String::from_utf8(output.stdout).unwrap();
    assert_eq!(output.status.code(), Some(0), "{text}");
    let rows: Vec<serde_json::Value> = text.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    for row in &rows {
        // An engine's fault needs that engine, and a fault of tabfuzz is here only once it is fixed.
        let expected = match row["class"].as_str().unwrap() {
            "engine-bug" => "skipped",
            "contradiction" => "fixed",
            _ => "same",
        };
        assert_eq!(row["result"], expected, "{row}");
    }
    let classes: BTreeSet<&str> = rows.iter().filter_map(|row| row["class"].as_str()).collect();
    assert_eq!(classes, Class::ALL.iter().map(|class| class.name()).collect());
}
