//! Engines that go wrong: scripts that play one, and the real `swipl` with a fault planted in it.

use crate::support::{Scratch, Started, complete, fake, installed, start};
use std::fs;
use std::process::{Command, Stdio};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use tabfuzz_engines::Reply;

const INNOCENT: &str = ":- table p(min). p(1). ?- p(_).";
const GUILTY: &str = ":- table p(min). p(1). p(13). ?- p(_).";

/// The reply to the guilty program. The programs before and after it must not be touched.
fn pinned(started: &mut Started) -> Reply {
    assert_eq!(started.answer(INNOCENT), complete(&[&["p(1)"]]));
    let reply = started.both(GUILTY);
    assert_eq!(started.both(INNOCENT), complete(&[&["p(1)"]]));
    reply
}

fn fake_reply(fault: &str) -> Reply {
    pinned(&mut fake(&Scratch::new(), fault))
}

fn is_running(id: &str) -> bool {
    let state = Command::new("/bin/sh")
        .args(["-c", r#"cat "/proc/$0/stat" || ps -o stat= -p "$0""#, id])
        .stderr(Stdio::null())
        .output();
    let state = String::from_utf8(state.unwrap().stdout).unwrap();
    !state.is_empty() && !state.contains(") Z") && !state.starts_with('Z')
}

#[test]
fn one_process_runs_many_programs() {
    let scratch = Scratch::new();
    let mut started = fake(&scratch, ":");
    let starts = || fs::read_to_string(scratch.path("starts")).unwrap().lines().count();
    (0..20).for_each(|_| drop(started.answer(INNOCENT)));
    assert_eq!(starts(), 2, "the probe and the long-lived process");
    started.afresh(INNOCENT);
    assert_eq!(starts(), 3);
}

#[test]
fn a_crash_is_pinned_on_its_program() {
    assert_eq!(fake_reply("kill -s SEGV $$"), Reply::crash("it was killed by SIGSEGV".into()));
    assert_eq!(fake_reply("kill -s KILL $$"), Reply::crash("it was killed by SIGKILL".into()));
    assert_eq!(fake_reply("exit 134"), Reply::crash("it was killed by SIGABRT".into()));
    assert_eq!(fake_reply("exit 0"), Reply::crash("it exited with status 0".into()));
    assert_eq!(fake_reply("sleep 600 & exit 3"), Reply::crash("it exited with status 3".into()));
}

#[test]
fn a_crash_handler_is_not_waited_for() {
    let reply = fake_reply(r#"echo "[thread 1 at $(date)]: received fatal signal 11 (segv)"; sleep 600"#);
    assert_eq!(reply, Reply::crash("it was killed by SIGSEGV".into()));
}

#[test]
fn a_crash_while_halting_counts() {
    let scratch = Scratch::new();
    let reply = fake(&scratch, "trap 'kill -s SEGV $$' EXIT").afresh(GUILTY);
    assert_eq!(reply, Reply::crash("it was killed by SIGSEGV, while halting".into()));
}

#[test]
fn interruption_and_lack_of_memory_are_no_crash() {
    assert_eq!(fake_reply("kill -s TERM $$"), Reply::Stopped("it was interrupted".into()));
    let out_of_memory = Reply::Stopped("it ran out of memory".into());
    let fatal = r#"printf '[FATAL ERROR: at %s\n\tCould not allocate memory: Cannot allocate memory]\n' "$(date)""#;
    assert_eq!(fake_reply(&format!("{fatal}; kill -s ABRT $$")), out_of_memory);
    assert_eq!(fake_reply("echo '%tabfuzz error resource_error(private_table_space)'"), out_of_memory);
}

#[test]
fn stray_output_is_quoted_so_that_it_repeats() {
    let reply = fake_reply(r#"printf 'in %s\033 at 0x7f3a, pid %s' "$(dirname "$1")" $$ >&2"#);
    assert_eq!(reply, Reply::Error("stray output: in   at N, pid N".into()));
    assert_eq!(fake_reply("echo '%tabfuzz goal'"), Reply::Error("it answered 2 goals of 1".into()));
}

#[test]
fn endless_output_is_bounded() {
    assert_eq!(fake_reply("yes noise"), Reply::Error("endless output".into()));
    assert_eq!(fake(&Scratch::new(), "cat /dev/zero").afresh(GUILTY), Reply::Error("endless output".into()));
}

#[test]
fn output_that_drips_does_not_stop_the_clock() {
    let dripping = |bytes: u32| {
        fake(&Scratch::new(), &format!("while :; do head -c {bytes} /dev/zero; sleep 0.05; done")).afresh(GUILTY)
    };
    assert_eq!(dripping(1), Reply::Timeout("it did not finish".into()));
    assert_eq!(dripping(50_000), Reply::Error("endless output".into()));
}

#[test]
fn a_cancelled_engine_gives_no_verdict() {
    let scratch = Scratch::new();
    let mut started = fake(&scratch, "sleep 600");
    started.engine.cancel_when(Arc::new(AtomicBool::new(true)));
    assert!(matches!(started.afresh(GUILTY), Reply::Stopped(why) if why.ends_with("it was interrupted")));
}

#[test]
fn a_large_table_under_a_memory_limit_is_no_crash() {
    let Some(swipl) = installed("swipl") else { return };
    let scratch = Scratch::new();
    for kibibytes in [80_000, 100_000, 150_000] {
        let limited = scratch.script("swipl", &format!(r#"ulimit -v {kibibytes}; exec '{}' "$@""#, swipl.display()));
        let reply =
            start("swipl", &limited).unwrap().afresh(":- table p/2. p(X,f(X)) :- between(1,9000000,X). ?- p(_,_).");
        assert_eq!(reply, Reply::Stopped("it ran out of memory".into()), "under {kibibytes}");
    }
}

#[test]
fn a_hang_ends_with_everything_that_the_engine_started() {
    let scratch = Scratch::new();
    let mut started = fake(&scratch, r#"sleep 600 & echo $! >> "$here/starts"; wait"#);
    assert_eq!(pinned(&mut started), Reply::Timeout("it did not finish".into()));
    drop(started);
    let starts = fs::read_to_string(scratch.path("starts")).unwrap();
    let survives = |id: &str| (0..500).all(|_| is_running(id) && Command::new("sleep").arg("0.01").status().is_ok());
    assert_eq!(starts.lines().filter(|id| survives(id)).count(), 0);
}

fn planted(body: &str) -> Option<Reply> {
    let scratch = Scratch::new();
    Some(pinned(&mut start("swipl", &scratch.faulty_swipl(body)?).unwrap()))
}

#[test]
fn a_planted_fault_shows_as_wrong_answers() {
    let Some(reply) = planted("C is max(A,B)") else { return };
    assert_eq!(reply, complete(&[&["p(13)"]]));
}

#[test]
fn swipl_crashes_hangs_and_runs_out_of_memory() {
    let Some(reply) = planted("shell('kill -s SEGV $PPID'), sleep(600)") else { return };
    assert_eq!(reply, Reply::crash("it was killed by SIGSEGV".into()));
    assert_eq!(planted("repeat, fail"), Some(Reply::Timeout("it did not finish".into())));
    assert_eq!(planted("write(noise), Real"), Some(Reply::Error("stray output: noise".into())));
    assert_eq!(planted("throw(oops(_))"), Some(Reply::Error("oops(_)".into())));
    assert_eq!(planted("functor(_, f, 1000000000)"), Some(Reply::Stopped("it ran out of memory".into())));
}

#[test]
fn swipl_is_not_started_again_after_a_crash() {
    let scratch = Scratch::new();
    let Some(faulty) = scratch.faulty_swipl("shell('kill -s SEGV $PPID'), sleep(600)") else { return };
    let counting = scratch.script("counting", &format!(r#"echo >> "$here/starts"; exec '{}' "$@""#, faulty.display()));
    let mut started = start("swipl", &counting).unwrap();
    for _ in 0..3 {
        assert_eq!(started.answer(GUILTY), Reply::crash("it was killed by SIGSEGV".into()));
        assert_eq!(started.answer(INNOCENT), complete(&[&["p(1)"]]));
    }
    assert_eq!(fs::read_to_string(scratch.path("starts")).unwrap(), "\n\n", "the probe and the long-lived process");
}
