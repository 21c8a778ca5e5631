//! `check` on many files, for CI.

use crate::support::{BROKEN, Folder, SOUND, UNSOUND};

const NO_TABLE: &str = ":- use_module(other).\ngreet :- writeln(hello).\n";

#[test]
fn a_file_with_no_table_is_passed_over_among_others() {
    let folder = Folder::with(&[("s.pl", SOUND), ("n.pl", NO_TABLE), ("b.pl", BROKEN), ("f.pl", "f(1).")]);
    folder.run("check n.pl s.pl").exits(0).prints("n.pl: passed over, since it declares no table");
    assert!(folder.run("check n.pl s.pl --json").json_lines()[0]["skipped"].is_string());
    folder.run("check b.pl s.pl").exits(2);
    folder.run("check f.pl").exits(2).complains("nothing to check");
    folder.run("check f.pl n.pl").exits(2).complains("none of the files");
}

#[test]
fn annotations_stand_at_the_right_lines() {
    let slip = "% 100%\n:- table p(_,min).\np(a,b,1).\n";
    let folder = Folder::with(&[("a,b.pl", UNSOUND), ("s.pl", SOUND), ("b.pl", BROKEN), ("slip.pl", slip)]);
    let output = folder.run("check --format github ./a,b.pl s.pl b.pl slip.pl").exits(2);
    let output = output.prints("\n::error file=a%2Cb.pl,line=4,").prints("\n::error file=b.pl,line=2,");
    let output = output.prints("\n::warning file=slip.pl,line=2,").prints("%0Ahelp: ");
    assert!(
        output.stdout.lines().all(|line| line.starts_with("::") || line.starts_with("tabfuzz: ")),
        "{}",
        output.stdout
    );
    assert!(!output.stdout.contains("file=s.pl"));
    folder.run("check --format github --allow unsound a,b.pl").exits(0).prints("::notice file=a%2Cb.pl,line=4,");
}

#[test]
fn junit_has_a_case_for_each_file() {
    let folder = Folder::with(&[("<u>.pl", UNSOUND), ("s.pl", SOUND), ("b.pl", BROKEN), ("n.pl", NO_TABLE)]);
    folder.run("check <u>.pl s.pl b.pl n.pl --junit out.xml").exits(2);
    let xml = folder.read("out.xml");
    for part in
        ["tests=\"4\"", "failures=\"1\"", "errors=\"1\"", "<skipped", "name=\"&lt;u&gt;.pl\"", "&lt;u&gt;.pl:4:"]
    {
        assert!(xml.contains(part), "{part} in {xml}");
    }
}

#[test]
fn a_finding_is_recognised() {
    let folder = Folder::with(&[]);
    let path = folder.finding(UNSOUND, "--dialect swi");
    folder.run(&format!("check {path}")).exits(1).prints("unsound").prints("dialect swi").prints("tabfuzz replay");
    folder.pipe("check -", &folder.read(&path)).exits(1).prints("this is the finding");
}
