//! `--load`, on the `swipl` of the `PATH`.

use crate::support::{Folder, Output, UNSOUND, has_swipl};
use serde_json::{Value, json};
use std::process::Stdio;

const CHEAPEST: &str = ":- table cost(_,min).\ncost(Item, C) :- price(Item, C).\n";

/// Standard input is empty, as it is at a terminal.
fn run(folder: &Folder, line: &str) -> Output {
    folder.command(line).stdin(Stdio::null()).output().unwrap().into()
}

fn check(program: &str, options: &str) -> Output {
    run(&Folder::with(&[("p.pl", program)]), format!("check --load p.pl {options}").trim_end())
}

/// Each goal's right answers, once the program is known to be sound and the real run to have given the same.
#[track_caller]
fn answers(output: Output) -> Value {
    let report = output.exits(0).json();
    assert_eq!(report["class"], "sound", "{report}");
    assert_eq!(report["results"]["swipl"]["answers"], report["results"]["local"]["answers"], "{report}");
    report["goals"].as_array().unwrap().iter().map(|goal| goal["answers"].clone()).collect()
}

#[test]
fn each_way_to_start_is_followed() {
    if !has_swipl("each_way_to_start_is_followed") {
        return;
    }
    let program = format!("{CHEAPEST}price(tea, 4). price(tea, 2). price(jam, 5).\n");
    for start in [
        ":- initialization((cost(tea, C), print(C), halt)).",
        ":- initialization(go, main). go :- cost(tea, _).",
        "main :- format(user_error, 'noise~n', []), cost(tea, C), print(C).",
        ":- begin_tests(t). test(a) :- cost(tea, _). test(b) :- fail. :- end_tests(t).",
        ":- thread_create(cost(tea, _), Id), thread_join(Id).",
    ] {
        let output = check(&format!("{program}{start}"), "--json");
        assert_eq!(output.stderr, "", "{start}");
        assert_eq!(answers(output), json!([["cost(tea,2)"]]), "{start}");
    }
    assert_eq!(answers(check(&program, "--json")), json!([["cost(jam,5)", "cost(tea,2)"]]));
    let halts = format!("{program}:- initialization(halt).");
    assert_eq!(answers(check(&halts, "--json --query cost(jam,C)")), json!([["cost(jam,5)"]]));
}

#[test]
fn each_call_is_judged_on_the_clauses_as_they_stood() {
    if !has_swipl("each_call_is_judged_on_the_clauses_as_they_stood") {
        return;
    }
    let again = "abolish_all_tables, cost(tea, _)";
    for (changes, expected) in [
        (
            vec!["assertz(price(tea, 4)), assertz(price(tea, 6))", "assertz(price(tea, 2))", "retract(price(tea, 2))"],
            [4, 2, 4],
        ),
        (
            vec![
                "assertz(price(tea, 4))",
                "assertz((price(_, C) :- C is 1 + 2))",
                "retractall(price(_, _)), asserta(price(_, 9))",
            ],
            [4, 3, 9],
        ),
    ] {
        let body: Vec<String> = changes.iter().map(|change| format!("{change}, {again}")).collect();
        let output = check(&format!("{CHEAPEST}main :- {}.", body.join(", ")), "--json");
        assert_eq!(answers(output), json!(expected.map(|cost| [format!("cost(tea,{cost})")])));
    }
    let global = format!(
        "{CHEAPEST}price(_, C) :- b_getval(p, C).\nmain :- forall(member(C, [3, 1]), (b_setval(p, C), {again}))."
    );
    assert_eq!(answers(check(&global, "--json")), json!([["cost(tea,3)"], ["cost(tea,1)"]]));

    let stale =
        format!("{CHEAPEST}main :- assertz(price(tea, 4)), cost(tea, _), assertz(price(tea, 2)), cost(tea, _).");
    let report = check(&stale, "--json").exits(1).json();
    assert_eq!(report["warnings"][0]["kind"], "stale-table", "{report}");
    assert_ne!(report["class"], "engine-bug");
}

#[test]
fn modules_libraries_and_expansions_are_the_engines() {
    if !has_swipl("modules_libraries_and_expansions_are_the_engines") {
        return;
    }
    let shop = ":- module(shop, [offer/2]).\noffer(Item, C) :- maplist(price, [Item], [C]).\nprice(tea, 7).\n";
    for (rest, cost) in [
        (":- use_module(shop). price(I, C) :- offer(I, C). price(tea, 9).", 7),
        ("term_expansion(costs(I, C), price(I, C)). costs(tea, 6).", 6),
        ("price(tea, C) :- rb_new(E), rb_insert(E, k, 5, T), rb_lookup(k, C, T).", 5),
        (
            ":- use_module(library(dcg/high_order)). :- use_module(library(dcg/basics)).
          price(tea, C) :- phrase(sequence(integer, `,`, Cs), `8,4`), member(C, Cs).",
            4,
        ),
        (
            ":- use_module(library(clpfd)). price(tea, C) :- transpose([[1], [2]], [Row]), sum(Row, #=, S), C * 2 #= S + 3.",
            3,
        ),
        (":- use_module(library(clpfd)). price(tea, C) :- D #= C - 9, abs(D) + abs(E) #= 1, label([C, E]).", 8),
        (
            ":- use_module(library(clpfd)). price(tea, C) :- D in 3..5, indomain(D), C #> D, C #< 9, labeling([up], [C]).",
            4,
        ),
        ("price(tea, C) :- time(C = 3), portray_clause(C), ansi_format([bold], '~w', [C]).", 3),
        ("price(tea, C) :- ( tea == jam -> print_term(a, []), dict_keys(_, C) ; C = 2 ).", 2),
        (":- table sold/1. sold(1). price(tea, C) :- member(C, [1, 2]), not_exists(sold(C)).", 2),
        ("price(tea, C) :- how(G), call(G, C). how(two). two(2).", 2),
        ("price(I, C), I == tea => C = 1. price(_, C) => random(C).", 1),
        ("last(_, 9). price(tea, C) :- last([], A), lists:last([0], B), C is A * B.", 0),
    ] {
        let folder = Folder::with(&[("p.pl", &format!("{CHEAPEST}{rest}")), ("shop.pl", shop)]);
        let output = run(&folder, "check --load p.pl --json --query cost(tea,C)");
        assert_eq!(answers(output), json!([[format!("cost(tea,{cost})")]]), "{rest}");
    }
}

#[test]
fn messages_point_to_the_users_own_files() {
    if !has_swipl("messages_point_to_the_users_own_files") {
        return;
    }
    let module = format!(":- module(game, [score/1]).\n{UNSOUND}");
    let folder = Folder::with(&[("p.pl", ":- use_module(lib/game).\nmain :- score(_).\n"), ("lib/game.pl", &module)]);
    run(&folder, "check --load p.pl")
        .exits(1)
        .prints("lib/game.pl:5:29")
        .prints("score(50) :- score(Before), Before = 3.");
    run(&folder, "show --load p.pl").exits(0).prints("score(50)");
    assert_eq!(run(&folder, "eval --load p.pl --strategy post-processing").exits(0).stdout, "score(50)\n");

    let finding = run(&folder, "minimise --load p.pl --json --out found").exits(0).json();
    std::fs::remove_dir_all(folder.path("lib")).unwrap();
    run(&folder, "replay found").exits(0).prints("1 same");
    run(&folder, &format!("eval {} --strategy greedy", finding["path"].as_str().unwrap())).exits(0).prints("(");
    run(&folder, &format!("check --load {}", finding["path"].as_str().unwrap())).exits(2).complains("never run");

    check(&format!("{CHEAPEST}price(tea, 1) :-\n    flag(n, _, 1).\n"), "")
        .exits(2)
        .complains("flag/3")
        .complains("p.pl:");
    check(&format!("{CHEAPEST}price(tea, C) :- prize(C).\n"), "").exits(2).complains("prize/1").complains("p.pl:3:");
    check(&format!("{CHEAPEST}price(I, C) :- prcie(I, C).\n"), "").exits(2).complains("there is price/2; was that");
    check(&format!("{CHEAPEST}price(tea, 1).\n:- table price(min).\n"), "")
        .exits(1)
        .prints("price/2 was probably meant");
    let with_arguments = format!("{CHEAPEST}price(_, 1).\nmain([I]) :- cost(I, _).\n:- initialization(main, main).");
    check(&with_arguments, "").prints("--query 'main([first,second])'");
    assert_eq!(answers(check(&with_arguments, "--json --query main([tea])")), json!([["cost(tea,1)"]]));
}

#[test]
fn a_run_that_gives_nothing_to_judge_says_why() {
    let folder = Folder::with(&[("p.pl", UNSOUND)]);
    run(&folder, "check --load p.pl --engine swipl=./missing").exits(2).complains("--load needs SWI-Prolog");
    run(&folder, "check --load p.pl --engine swipl=true").exits(2).complains("did not start as one");
    run(&folder, "check --load p.pl --dialect xsb").exits(2).complains("cannot go with the dialect xsb");
    run(&folder, "check --load missing.pl").exits(2).complains("missing.pl");
    if !has_swipl("a_run_that_gives_nothing_to_judge_says_why") {
        return;
    }
    for (rest, complaint) in [
        ("price(tea 1).", "p.pl:3:"),
        (":- use_module(absent).", "swipl cannot load the program"),
        (":- halt.", "halts here"),
        ("main :- halt(3).", "halted before it called a table"),
        ("main :- repeat, read(X), X == go.", "reads standard input"),
        ("main :- atom_length(_, _).", "ended in an error"),
    ] {
        check(&format!("{CHEAPEST}{rest}\n"), "").exits(2).complains(complaint);
    }
    check(&format!("{CHEAPEST}main :- repeat, write(a), fail."), "--load-time 2s")
        .exits(2)
        .complains("still running after 2 s");

    let folder = Folder::with(&[("p.pl", &format!("{CHEAPEST}main :- read(Fact), assertz(Fact), cost(tea, _)."))]);
    assert_eq!(answers(folder.pipe("check --load p.pl --json", "price(tea, 3).\n")), json!([["cost(tea,3)"]]));
    let mut waiting = folder.command("check --load p.pl --load-time 3s").spawn().unwrap();
    let _open = waiting.stdin.take();
    Output::from(waiting.wait_with_output().unwrap()).exits(2).complains("waits for standard input");
}

#[test]
fn a_run_that_is_cut_short_is_not_vouched_for() {
    if !has_swipl("a_run_that_is_cut_short_is_not_vouched_for") {
        return;
    }
    let many = format!("{CHEAPEST}price(N, N).\nmain :- forall(between(1, 1000000, N), cost(N, _)).");
    let report = check(&many, "--json --load-calls 20").exits(1).json();
    assert_eq!(
        (report["goals"].as_array().unwrap().len(), &report["warnings"][0]["kind"]),
        (20, &json!("partial-run"))
    );
    let same = format!("{CHEAPEST}price(N, N).\nmain :- forall(between(1, 20000, _), cost(1, _)).");
    assert_eq!(answers(check(&same, "--json --load-calls 20")), json!([["cost(1,1)"]]));

    // The record does not have the flag, so its answers are not those of the run.
    let hidden = format!(
        ":- set_prolog_flag(prefer_rationals, true).\n{CHEAPEST}price(tea, C) :- X is 1 / 2, ( float(X) -> C = 1 ; C = 2 )."
    );
    assert_eq!(check(&hidden, "--json").json()["class"], "inconclusive");
}

#[test]
fn a_call_under_a_constraint_is_judged_and_not_disturbed() {
    if !has_swipl("a_call_under_a_constraint_is_judged_and_not_disturbed") {
        return;
    }
    let header = format!(":- use_module(library(clpfd)).\n{CHEAPEST}price(tea, 4).\n");
    let recursive = format!("{header}price(tea, C) :- cost(tea, D), D > 3, C is D - 1.\nmain :- C #> 0, cost(tea, C).");
    let output = check(&recursive, "");
    assert!(!output.stdout.contains("partial-run"), "{}", output.stdout);
    output.prints("called with a constraint");
    let pruned = format!("{header}price(tea, 2). price(jam, 1).\nmain :- cost(jam, _), C #> 3, cost(tea, C).");
    assert_eq!(check(&pruned, "--json").json()["class"], "inconclusive");
}

#[test]
fn a_slip_that_keeps_the_run_from_its_table_is_named() {
    if !has_swipl("a_slip_that_keeps_the_run_from_its_table_is_named") {
        return;
    }
    for rest in ["dist(a, b, 1).", "dist(a, b, 1).\nmain :- dist(a, b, _)."] {
        check(&format!(":- table dist(_,min).\n{rest}"), "")
            .exits(2)
            .complains("empty-table")
            .complains("dist/3 was probably meant")
            .complains("p.pl:1:");
    }
}

#[test]
fn letters_beyond_ascii_need_no_locale() {
    if !has_swipl("letters_beyond_ascii_need_no_locale") {
        return;
    }
    let folder = Folder::with(&[("p.pl", &format!("{CHEAPEST}price('thé', 1). price('thè', 2)."))]);
    let output = folder.command("check --load p.pl --json").env("LC_ALL", "C").stdin(Stdio::null()).output().unwrap();
    assert_eq!(answers(output.into()), json!([["cost(thè,2)", "cost(thé,1)"]]));
}

#[test]
fn nothing_is_run_without_the_option() {
    let folder = Folder::with(&[("p.pl", &format!("{UNSOUND}:- initialization((open(ran, write, S), close(S))).\n"))]);
    run(&folder, "check p.pl").exits(1);
    assert!(!folder.path("ran").exists());
}

#[test]
fn a_call_that_cannot_be_judged_does_not_hide_a_fault_in_another() {
    if !has_swipl("a_call_that_cannot_be_judged_does_not_hide_a_fault_in_another") {
        return;
    }
    let counter = ":- table seen/1.\nseen(N) :- flag(n, N, N + 1).\n";
    let folder = Folder::with(&[("p.pl", &format!("{counter}{UNSOUND}main :- seen(_), score(_)."))]);
    let report = run(&folder, "check --load p.pl --json").exits(1).json();
    assert_eq!((&report["class"], &report["warnings"][0]["kind"]), (&json!("unsound"), &json!("partial-run")));
    run(&folder, "show --load p.pl").exits(0).prints("1 call of seen/1 is not judged: a table calls flag/3");
    run(&folder, "minimise --load p.pl --out found").exits(0).prints("unsound").complains("seen/1");

    check(&format!("{counter}{CHEAPEST}price(tea, 2).\nmain :- cost(tea, _), seen(_)."), "")
        .exits(2)
        .complains("flag/3")
        .complains("the calls that can be judged are sound");
}

#[test]
fn a_call_whose_exception_is_caught_is_left_out_with_a_warning() {
    if !has_swipl("a_call_whose_exception_is_caught_is_left_out_with_a_warning") {
        return;
    }
    let program = format!(
        "{CHEAPEST}price(tea, 2).\nprice(gold, _) :- throw(too_dear).\n:- table bill/1.\nbill(C) :- cost(tea, C).\n"
    );
    for call in ["bill(2)", "cost(gold, _)"] {
        let report =
            check(&format!("{program}main :- catch({call}, _, true), cost(tea, _)."), "--json").exits(1).json();
        assert_eq!((&report["class"], &report["warnings"][0]["kind"]), (&json!("sound"), &json!("partial-run")));
        assert_eq!(report["results"]["swipl"]["answers"], json!(["cost(tea,2)"]));
    }
    let text = check(&format!("{program}main :- catch(bill(2), _, true), cost(tea, _)."), "").stdout;
    assert!(!text.contains("no goal reached"), "{text}");
    check(&format!("{program}main :- cost(tea, _), bill(2)."), "").exits(2).complains("binds a moded argument");
}

#[test]
fn a_call_that_only_reads_a_more_general_table_needs_no_clauses() {
    if !has_swipl("a_call_that_only_reads_a_more_general_table_needs_no_clauses") {
        return;
    }
    let program = format!("{CHEAPEST}price(tea, 2).\n:- table bill/1 as subsumptive.\nbill(C) :- cost(tea, C).\n");
    assert_eq!(answers(check(&format!("{program}main :- bill(_), bill(2)."), "--json")), json!([["bill(2)"]]));
    check(&format!("{program}main :- bill(2), bill(_)."), "").exits(2).complains("binds a moded argument");
}
