//! The place of a crash, from reports in the forms that SWI-Prolog 9 and 10, AddressSanitizer and valgrind print.

use crate::support::{Scratch, fake, installed, start};
use tabfuzz_engines::{Crash, Reply};
use tabfuzz_program::Program;

/// The reply of a new process that prints `report` and then runs `ending`.
fn reply(report: &str, ending: &str) -> Reply {
    let scratch = Scratch::new();
    scratch.file("report", report);
    let mut started = fake(&scratch, &format!(r#"cat "$here/report"; {ending}"#));
    let program = Program::parse(":- table p(min). p(1). p(13). ?- p(_).").unwrap();
    started.engine.answer_afresh(&program, started.dialect).unwrap()
}

fn crash(report: &str, ending: &str) -> Crash {
    match reply(report, ending) {
        Reply::Crash(crash) => crash,
        other => panic!("{other:?} for {report}"),
    }
}

const WITHOUT_SYMBOLS: &str = r#"
SWI-Prolog [thread 1 (main) at Mon Jan  5 08:43:21 2026]: received fatal signal 11 (segv)
C-stack trace labeled "crash":
  [0] PL_scan_options() at ??:? [0x7f8d8d1f3485]
  [1] __restore_rt() at libc_sigaction.c:? [0x7f8d8cf83050]
  [2] PL_get_dict_key() at ??:? [0x7f8d8d1beabb]
  [3] PL_get_dict_key() at ??:? [0x7f8d8d1c7b56]
Prolog stack:
  [35] system:$tbl_wkl_add_answer/4 [PC=1 in supervisor]
"#;

#[test]
fn a_signal_is_placed_below_its_handler() {
    let found = crash(WITHOUT_SYMBOLS, "kill -s SEGV $$");
    assert_eq!(found.cause(), "SIGSEGV in code at 0x..abb");
    assert_eq!(found.report.as_deref(), Some(WITHOUT_SYMBOLS.trim_start()));
    let moved = WITHOUT_SYMBOLS.replace("0x7f8d8d1", "0x7e0012f");
    assert_eq!(crash(&moved, "sleep 600").cause(), found.cause());
    let without_frames: String = WITHOUT_SYMBOLS.split_inclusive('\n').filter(|line| !line.contains("0x")).collect();
    assert_eq!(crash(&without_frames, "exit 139").cause(), "SIGSEGV in $tbl_wkl_add_answer/4");

    let with_symbols = r#"
ERROR: Received fatal signal 6 (abrt)
C-stack trace labeled "crash":
  [0] sigCrashHandler() at /src/os/pl-cstack.c:845 [0x7f919046d7f4]
  [1] __restore_rt() at libc_sigaction.c:? [0x7f919005a050]
  [2] __GI_abort() at ./stdlib/abort.c:81 [0x7f91900f1bd3]
  [3] clear_node___LD() at /src/pl-trie.c:357 (discriminator 1) [0x7f919044f285]
"#;
    assert_eq!(crash(with_symbols, "kill -s ABRT $$").cause(), "SIGABRT in clear_node");
}

#[test]
fn messages_of_both_versions_give_one_cause() {
    let assertion = "pl-tabling.c:3367: get_worklist___LD: Assertion failed: wl->magic == WORKLIST_MAGIC\n";
    for opening in ["[Thread 1 (main) at Mon Jan  5 08:43:22 2026] ./src/", "\nERROR: /src/"] {
        let found = crash(&format!("{opening}{assertion}"), "kill -s ABRT $$");
        assert_eq!(found.cause(), "Assertion failed: wl->magic == WORKLIST_MAGIC in get_worklist");
    }
    let nine =
        "[PROLOG SYSTEM ERROR:  Thread 1 (main) at Mon Jan  5 08:43:22 2026\n\tBad term at 0x7f3a\n\n[While in 2-th";
    assert_eq!(crash(nine, "exit 134").reason, "PROLOG SYSTEM ERROR: Bad term at ADDRESS");
    assert_eq!(crash("\nERROR: system error: Bad term\n", "exit 134").reason, "system error: Bad term");
    assert_eq!(crash("\nERROR: API error: Invalid term_t 7\n", "exit 134").cause(), "API error: Invalid term_t N");
    let fatal = "[FATAL ERROR: at Mon Jan  5 08:43:22 2026\n\tFailed to revert copy markers]\n";
    assert_eq!(crash(fatal, "exit 134").reason, "FATAL ERROR: Failed to revert copy markers");
}

#[test]
fn a_sanitizer_or_valgrind_convicts() {
    let sanitizer =
        "=====\n==77==ERROR: AddressSanitizer: heap-use-after-free on address 0x6040 at pc 0x7f1 bp 0x7ff sp 0x7fe
READ of size 8 at 0x6040 thread T0
    #0 0x7f10 in __interceptor_memcpy ../asan/asan_interceptors.cpp:827
    #1 0x7f11 in prune_answer_cluster /src/pl-tabling.c:2762
    #2 0x7f12 in __libc_start_main (/lib/libc.so.6+0x27305)
";
    assert_eq!(crash(sanitizer, "exit 1").cause(), "AddressSanitizer: heap-use-after-free in prune_answer_cluster");
    let valgrind = "==31077== Invalid read of size 8
==31077==    at 0x4A2D1F9: prune_answer_cluster (pl-tabling.c:2762)
==31077==    by 0x4A2ECC7: prune_answers_worklist (pl-tabling.c:3038)
==31077==  Address 0x58b0a80 is 0 bytes inside a block of size 48 free'd
";
    assert_eq!(crash(valgrind, ":").cause(), "Invalid read in prune_answer_cluster");
    let undefined = "/src/pl-trie.c:12:5: runtime error: signed integer overflow: 1 + 2 cannot be represented\n";
    assert_eq!(crash(undefined, ":").cause(), "runtime error: signed integer overflow in pl-trie.c:12");
    assert!(matches!(reply("==31077== Warning: client switching stacks?\n", ":"), Reply::Complete(_)));
    let exhausted = "==77==ERROR: AddressSanitizer: allocation-size-too-big\n";
    assert_eq!(reply(exhausted, "exit 1"), Reply::Stopped("it ran out of memory".into()));
}

#[test]
fn the_real_swipl_gives_the_same_place_each_time() {
    let Some(swipl) = installed("swipl") else { return };
    let mut started = start("swipl", &swipl).unwrap();
    let program =
        ":- table (p/1, q/1) as subsumptive. p(a). p(b). p(c) :- q(b). q(K) :- member(K,[a,b]), p(K), p(a). ?- p(_).";
    let mut cause = || match started.engine.answer_afresh(&Program::parse(program).unwrap(), started.dialect).unwrap() {
        Reply::Crash(crash) => Some((crash.cause(), crash.place.is_some() && crash.report.is_some())),
        _ => None,
    };
    // A later version may have mended it.
    if let Some(first) = cause() {
        assert!(first.1, "{first:?}");
        assert_eq!(cause(), Some(first));
    }
}
