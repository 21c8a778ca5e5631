//! The walk-through of `docs/triage.md`, run as it is written.
#![cfg(unix)]

use crate::support::{Folder, Output};
use std::path::Path;
use std::process::Command;
use std::{env, fs};

#[test]
fn the_walk_through_leads_from_a_campaign_to_a_regression_test() {
    let page = fs::read_to_string(concat!(env!("CARGO_MANIFEST_DIR"), "/../../docs/triage.md")).unwrap();
    let blocks = |language: &str| -> String {
        page.split("```").skip(1).step_by(2).filter_map(|block| block.strip_prefix(language)).collect()
    };
    let folder = Folder::with(&[]);
    let binaries = Path::new(env!("CARGO_BIN_EXE_tabfuzz")).parent().unwrap();
    let mut shell = Command::new("sh");
    shell.args(["-ec", &blocks("sh\n")]).current_dir(folder.path("")).env("NO_COLOR", "1");
    shell.env("PATH", format!("{}:{}", binaries.display(), env::var("PATH").unwrap()));
    let mut output = Output::from(shell.output().unwrap()).exits(0);
    for line in blocks("text\n").lines().filter(|line| *line != "...") {
        output = output.prints(line);
    }
    assert!(folder.read("report.html").contains("max, loss"));
    assert_eq!(folder.run("triage findings --json").exits(0).json()["status"], "known");
}
