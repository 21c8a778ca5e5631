//! Folders and findings that anyone may have made.

use crate::support::{ENDLESS, Folder, Output, UNSOUND};
use serde_json::json;
use std::os::unix::fs::symlink;
use std::process::Command;
use tabfuzz_findings::safe_json;

const RUN: &str = "run --seed 3 --cases 40 --jobs 1 --out";

/// Runs a command that may have 2 GB of address space.
pub fn capped(folder: &Folder, line: &str) -> Output {
    let mut shell = Command::new("sh");
    shell.args(["-c", "ulimit -v 2000000 && exec \"$0\" \"$@\"", env!("CARGO_BIN_EXE_tabfuzz")]).args(line.split(' '));
    // Each thread reserves address space of its own.
    shell.env("RAYON_NUM_THREADS", "2").current_dir(folder.path(".")).output().unwrap().into()
}

#[test]
fn no_link_in_a_folder_is_followed() {
    let links = [(".lock", "absent"), ("counts.json", "kept.json"), ("unsound", "."), ("leak/a.yaml", "kept.json")];
    for (name, target) in links {
        let folder = Folder::with(&[("outside/kept.json", r#"{"findings": {}}"#), ("f/leak/.keep", "")]);
        folder.finding(UNSOUND, "--out mine");
        symlink(folder.path("outside").join(target), folder.path("f").join(name)).unwrap();
        let before = folder.files("outside");
        for line in [&format!("{RUN} f"), "triage mine --merge f"] {
            folder.run(line).complains(name).complains("it is a link");
        }
        folder.run("triage f --mark known");
        assert_eq!(folder.files("outside"), before, "{name}");
        assert!(!folder.path("outside/absent").exists() && !folder.path("outside/.lock").exists());
    }
}

#[test]
fn a_link_that_is_named_is_followed_and_stays() {
    let folder = Folder::with(&[]);
    let path = folder.finding(UNSOUND, "--out real");
    symlink("real", folder.path("folder")).unwrap();
    symlink(&path, folder.path("file.yaml")).unwrap();
    folder.run("triage folder --mark known").exits(0);
    folder.run("triage file.yaml --note mine").exits(0);
    assert!(folder.read(&path).contains("status: known\nnote: mine\n") && folder.path("file.yaml").is_symlink());
}

#[test]
fn no_pipe_in_a_folder_is_waited_for() {
    for name in [".lock", "counts.json", "a.yaml"] {
        let folder = Folder::with(&[]);
        folder.finding(UNSOUND, "--out f");
        std::fs::remove_file(folder.path("f/.lock")).unwrap();
        assert!(Command::new("mkfifo").arg(folder.path("f").join(name)).status().unwrap().success());
        for line in [&format!("{RUN} f"), "triage f --mark known", "triage f --merge f"] {
            folder.run(line).complains(name).complains("not an ordinary file");
        }
        if name == "a.yaml" {
            for command in ["show", "replay", "minimise"] {
                folder.run(&format!("{command} f/a.yaml")).exits(2).complains("not an ordinary file");
            }
        }
    }
}

#[test]
fn no_text_is_a_command_to_a_ci_system() {
    let forged = "::error::x\n  ::warning::y ##[error]z \u{9b}\u{202e}";
    let program = format!("/*\n{forged}\n*/\n:- table (::)/2.\n::(a,b).\n");
    let finding =
        json!({"format": 1, "id": "::a::", "class": "sound", "cause": forged, "note": forged, "program": program});
    let folder = Folder::with(&[("::f/a.yaml", &safe_json(&finding.to_string()))]);
    folder.write("::f/b.yaml", safe_json(&finding.to_string()).replace("sound", "x\\n::warning::forged"));
    let lines =
        ["triage ::f", "triage ::f --markdown", "triage ::f --json", "replay ::f --update", "report ::f --html -"];
    for line in lines.into_iter().chain(["show ::f/a.yaml", "show ::f/a.yaml --json", "show ::f/a.yaml --prolog"]) {
        let Output { stdout, stderr, .. } = folder.run(line);
        assert!(stdout.contains("::") || stderr.contains("::"), "{line}");
        for printed in stdout.lines().chain(stderr.lines()) {
            let is_command = printed.trim_start().starts_with("::") || printed.contains("##[");
            assert!(!is_command && !printed.contains(['\u{9b}', '\u{202e}']), "{line}: {printed}");
        }
    }
    assert_eq!(folder.run("triage ::f/a.yaml --json").json()["note"], forged);
}

#[test]
fn a_findings_budget_is_granted_up_to_a_limit() {
    let folder = Folder::with(&[]);
    let ending = folder.finding(UNSOUND, "--budget 88888888888 --out ending");
    folder.run(&format!("replay {ending}")).exits(0).prints("1 same");

    let endless = folder.finding(ENDLESS, "--as-is --budget 3000 --out f");
    folder.run("replay f --max-budget 2999").exits(2).complains("--max-budget raises the limit");
    folder.run("replay f --max-budget 3000").exits(0);
    folder.write(&endless, folder.read(&endless).replace("budget: 3000", "budget: 88888888888"));
    capped(&folder, "replay f").exits(2).complains("above the limit of 5000000");
    for command in ["show", "show --prolog", "show --dialect swi", "minimise", "report --html page.html"] {
        capped(&folder, &format!("{command} {endless} --max-budget 3000"))
            .exits(2)
            .complains("above the limit of 3000");
    }
    folder.run(&format!("show {endless} --budget 4000 --max-budget 3000")).exits(0);
}

#[test]
fn aliases_do_not_add_up_over_a_folder() {
    let folder = Folder::with(&[]);
    let aliases = "*a,".repeat(1000);
    for number in 0..600 {
        let text = format!(
            "format: 1\nid: n{number}\nclass: leak\nprogram: p.\na: &a {}\ndisagree: [{aliases}]\nfiring_order: [{aliases}]\n",
            "x".repeat(2000)
        );
        folder.write(&format!("f/leak/{number}.yaml"), text);
    }
    capped(&folder, "triage f").exits(0).prints("600 findings");
}
