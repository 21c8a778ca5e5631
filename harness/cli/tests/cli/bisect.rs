//! `git bisect run` over a mock history of an engine, whose builds are scripts around SWI-Prolog.

use crate::support::{Folder, Output, has_swipl};
use std::os::unix::fs::PermissionsExt;
use std::process::Command;

const PROGRAM: &str = ":- table p(max).\np(1).\np(2).\n";
const RIGHT: &str = "exec swipl \"$@\"";
/// It gives `min` where it is asked for `max`.
pub const FAULTY: &str = "exec swipl -g \"wrap_predicate('\\$tabling':max(A,B,C),fault,_,C is min(A,B))\" \"$@\"";
const DOES_NOT_START: &str = "exit 127";
/// It starts, and then has no answers for any table.
const ALWAYS_WRONG: &str = "exec swipl -g \"forall(member(G,[start_tabling(_,_,_),start_moded_tabling(_,_,_,_,_)]),\
                            wrap_predicate('\\$tabling':G,fault,_,fail))\" \"$@\"";

pub fn build(folder: &Folder, script: &str) {
    folder.write("repo/engine", format!("#!/bin/sh\n{script}\n"));
    std::fs::set_permissions(folder.path("repo/engine"), PermissionsExt::from_mode(0o755)).unwrap();
}

fn git(folder: &Folder, arguments: &[&str]) -> Output {
    let mut git = Command::new("git");
    git.args(["-c", "user.name=test", "-c", "user.email=test@example.invalid"]).args(arguments);
    git.env("GIT_CONFIG_GLOBAL", "/dev/null").env("LC_ALL", "C").env_remove("GIT_DIR").env_remove("GIT_INDEX_FILE");
    git.current_dir(folder.path("repo")).output().unwrap().into()
}

#[test]
fn bisecting_passes_over_broken_builds() {
    if !has_swipl("bisecting_passes_over_broken_builds") {
        return;
    }
    let folder = Folder::with(&[]);
    build(&folder, FAULTY);
    let bug = folder.finding(PROGRAM, "--as-is --engine swipl=repo/engine --out f");
    let test = format!("replay {bug} --engine swipl=repo/engine --bisect");
    for (script, statuses) in [(RIGHT, [0, 1]), (FAULTY, [1, 0]), (DOES_NOT_START, [125; 2]), (ALWAYS_WRONG, [125; 2])]
    {
        build(&folder, script);
        folder.run(&test).exits(statuses[0]);
        folder.run(&format!("{test}=fix")).exits(statuses[1]);
    }

    git(&folder, &["init", "-q"]).exits(0);
    let history = [RIGHT, RIGHT, ALWAYS_WRONG, DOES_NOT_START, ALWAYS_WRONG, RIGHT, FAULTY, FAULTY];
    for (number, script) in history.into_iter().enumerate() {
        build(&folder, script);
        git(&folder, &["add", "engine"]).exits(0);
        git(&folder, &["commit", "-q", "--allow-empty", "-m", &format!("change {number}")]).exits(0);
    }
    git(&folder, &["bisect", "start", "HEAD", "HEAD~7"]).exits(0);
    let finding = format!("../{bug}");
    let run =
        ["bisect", "run", env!("CARGO_BIN_EXE_tabfuzz"), "replay", &finding, "--engine", "swipl=./engine", "--bisect"];
    git(&folder, &run).exits(0).prints("this build cannot tell");
    git(&folder, &["log", "-1", "--format=%s", "refs/bisect/bad"]).prints("change 6");
}

#[test]
fn a_slip_ends_the_bisection_and_blames_no_commit() {
    let folder = crate::frozen::thawed();
    folder.run("replay frozen/engine-bug.yaml --bisect").exits(128).complains("it needs the engine swipl");
    folder.run("replay frozen/leak.yaml --bisect").exits(128).complains("only an engine-bug");
    folder.run("replay absent.yaml --bisect").exits(128).complains("absent.yaml");
    folder.run("replay frozen/engine-bug.yaml --bisect --engin swipl").exits(128).complains("--engin");
}
