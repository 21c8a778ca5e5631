//! Each piece of advice is followed, and must then give the right answers.

use crate::support::{Folder, has_swipl};
use serde_json::{Value, json};

const TRIP: &str = "trip(a, 0-0).
trip(Y, C-T) :- trip(X, V), V = C0-T0, leg(X, Y, C1, T1), C is C0 + C1, T is T0 + T1.
dominates(C-T, D-U) :- C =< D, T =< U.
leg(a, b, 1, 5). leg(a, b, 5, 1). leg(a, b, 6, 6).\n";

fn check(program: &str, options: &[&str]) -> Value {
    let folder = Folder::with(&[("p.pl", program)]);
    let output = folder.command("check p.pl --json").args(options).output().unwrap();
    serde_json::from_slice(&output.stdout).unwrap()
}

/// The note or help that has `words`.
#[track_caller]
fn note(report: &Value, words: &str) -> String {
    let mut messages = report["notes"].as_array().into_iter().flatten().filter_map(|note| note["message"].as_str());
    messages.find(|message| message.contains(words)).unwrap_or_else(|| panic!("no {words:?} in {report}")).to_owned()
}

/// The Prolog that it says to write.
#[track_caller]
fn code(report: &Value, words: &str) -> String {
    note(report, words).lines().skip(1).map(|line| format!("{}\n", line.trim())).collect()
}

#[track_caller]
fn assert_sound(program: &str, dialect: &str, goal: &str, answers: &[&str]) {
    let mut options = vec!["--dialect", dialect, "--query", goal];
    if dialect == "swi" && has_swipl("following advice on swipl") {
        options.extend(["--engine", "swipl"]);
    }
    let report = check(program, &options);
    let verdict = (&report["class"], &report["goals"][0]["answers"], &report["warnings"]);
    assert_eq!(verdict, (&json!("sound"), &json!(answers), &json!([])), "{program}\n{report}");
}

#[test]
fn a_loss_is_mended_by_aggregating_afterwards() {
    let rules = "score(a, 3). score(a, 8).\nscore(a, 50) :- score(a, Before), Before = 3.\n";
    for dialect in ["reference", "swi", "xsb", "yap", "bprolog"] {
        let declaration = ":- table score(+,max).\n";
        let report = check(&format!("{declaration}{rules}"), &["--dialect", dialect]);
        let added = code(&report, "rename score to score_all");
        let mended = format!("{declaration}{added}{}", rules.replace("score", "score_all"));
        assert_sound(&mended, dialect, "score(a,S)", &["score(a,50)"]);
    }
    let rules =
        "node(a).\ncost(a, 2).\ncost(K, V) :- node(K), cost(K, U), V is abs(U - 1).\ncost(K, V) :- cost(K, V).\n";
    let declaration = ":- table cost(_,min).\n";
    let report = check(&format!("{declaration}{rules}"), &["--dialect", "swi"]);
    assert_eq!(report["class"], "split");
    let mended =
        format!("{declaration}{}{}", code(&report, "rename cost to cost_all"), rules.replace("cost", "cost_all"));
    assert_sound(&mended, "swi", "cost(K,V)", &["cost(a,0)"]);
}

#[test]
fn a_pareto_front_under_swi_is_kept_another_way() {
    let (declaration, front) = (":- table trip(_,po(dominates/2)).\n", ["trip(b,1-5)", "trip(b,5-1)"]);
    let by_default = check(&format!("{declaration}{TRIP}"), &[]);
    assert_eq!((&by_default["class"], &by_default["dialect"]), (&json!("sound"), &json!("reference")));
    note(&by_default, "under --dialect swi the program is order-dependent");

    let report = check(&format!("{declaration}{TRIP}"), &["--dialect", "swi"]);
    let mended = code(&report, "Rename trip to trip_all") + &TRIP.replace("trip", "trip_all");
    assert_sound(&mended, "swi", "trip(b,V)", &front);

    let cyclic = format!("{TRIP}leg(b, a, 1, 1).\n");
    let report = check(&format!("{declaration}{cyclic}"), &["--dialect", "swi", "--budget", "20000"]);
    let mended = code(&report, "rename trip to trip_step") + &cyclic.replacen("trip(", "trip_step(", 2);
    let report = check(&mended, &["--dialect", "swi", "--budget", "20000", "--query", "trip(b,V)"]);
    assert_eq!(report["results"]["local"]["answers"], json!(front), "{mended}\n{report}");
}

#[test]
fn the_default_dialect_says_when_swi_would_refuse() {
    note(&check(":- table p(all).\np(1).", &[]), "under --dialect swi the program is refused");
    note(&check(":- table p(max), q/0.\np(1).\nq :- p(1).", &[]), "binds a moded argument");
    assert_eq!(check(":- table p(max).\np(1).", &[])["notes"], Value::Null);
    assert_eq!(check(":- table p(all).\np(1).", &["--dialect", "reference"])["notes"], Value::Null);
}

#[test]
fn a_join_that_is_no_lattice_gives_way_to_a_set() {
    let report = check(
        ":- table t(_,lattice(mean/3)).\nmean(A, B, M) :- M is (A + B) // 2.\nt(a, 2). t(a, 8). t(a, 40).",
        &["--dialect", "swi"],
    );
    assert_sound(
        &(code(&report, "the set of them all") + "t(a, [2]). t(a, [8]). t(a, [40])."),
        "swi",
        "t(a,S)",
        &["t(a,[2,8,40])"],
    );

    let join = |cut| format!(":- table t(lattice(j/3)).\nj(A, B, A) :- A =< B{cut}.\nj(_, B, B).\nt(1). t(2).");
    note(&check(&join(""), &["--dialect", "swi"]), "add a cut after its test");
    assert_sound(&join(", !"), "swi", "t(X)", &["t(1)"]);
}

#[test]
fn ties_and_products_become_one_value() {
    let product = check(":- table r(_,min,first).\nr(a, 2, x). r(a, 1, y).", &["--dialect", "swi"]);
    assert_sound(&(code(&product, "Cost-Path") + "r(a, 2-x). r(a, 1-y)."), "swi", "r(a,V)", &["r(a,1-y)"]);
    let facts = "r(a, 1, x). r(a, 1, y). r(a, 2, z).";
    for dialect in ["yap", "bprolog"] {
        let tied = check(&format!(":- table r(+,min,-).\n{facts}"), &["--dialect", dialect]);
        assert_sound(&(code(&tied, "every value that ties") + facts), dialect, "r(a,C,P)", &["r(a,1,x)", "r(a,1,y)"]);
    }
}

#[test]
fn each_help_is_given_once_and_says_what_to_write() {
    for program in [
        ":- table r(_,min,first).\nr(a, 2, x). r(a, 1, y).",
        ":- table r(po(below/2)).\nbelow(A-B, C-D) :- A =< C, B =< D.\nr(1-2). r(2-1).",
    ] {
        let text = Folder::with(&[("p.pl", program)]).run("check p.pl --dialect swi").stdout;
        assert_eq!(text.matches("help:").count(), 1, "{text}");
        assert!(text.split("help:").nth(1).unwrap().contains("\n          :- table r"), "{text}");
    }
}

#[test]
fn a_general_call_without_end_points_to_the_programs_own() {
    let program = ":- table size(_,min).\nsize(L, N) :- length(L, N).\nmain :- size([a,b], _).";
    note(&check(program, &["--budget", "200000"]), "--query 'size([a,b],_)'");
}

#[test]
fn calls_are_changed_as_the_help_says() {
    let leak = |call: &str| format!(":- table low(min), seen/1.\nlow(2). low(1).\nseen(X) :- {call}.");
    let call = code(&check(&leak("low(X)"), &["--dialect", "yap", "--query", "seen(X)"]), "finish the lower table");
    assert_sound(&leak(call.replace('G', "low(X)").trim()), "yap", "seen(X)", &["seen(1)"]);

    let bound = ":- table p(max).\np(0). p(1).";
    note(&check(bound, &["--query", "p(0)"]), "with a variable in its moded argument");
    assert_sound(bound, "reference", "p(V), V = 0", &[]);

    let guarded =
        |body| format!(":- table p/1, q/1.\nn(a). n(b).\np(X) :- {body}.\nq(X) :- n(X), p(X).\n?- p(X).\n?- q(X).");
    assert_eq!(check(&guarded("X \\= b, n(X)"), &[])["warnings"][0]["kind"], "call-dependent");
    assert_sound(&guarded("n(X), X \\= b"), "reference", "q(X)", &["q(a)"]);
}

#[test]
fn an_empty_table_names_the_predicate_that_was_meant() {
    let rules = "dist(a, b, 1). dist(a, b, 2).\n";
    for slip in ["dist(_,min)", "dsit(_,_,min)"] {
        let report = check(&format!(":- table {slip}.\n{rules}"), &["--query", "dist(a,b,D)"]);
        assert_eq!(report["warnings"][0]["kind"], "empty-table");
        note(&report, "no goal reached the table");
        let declaration = report["warnings"][0]["message"].as_str().unwrap().split('`').nth(1).unwrap();
        assert_sound(&format!("{declaration}\n{rules}"), "swi", "dist(a,b,D)", &["dist(a,b,1)"]);
    }
    assert_eq!(check(":- table p/1 as dynamic.", &[])["warnings"], json!([]));
}

#[test]
fn a_table_that_needs_inputs_gets_the_programs_own_goal() {
    let rules =
        ":- table halves(_,min).\nhalves(1, 0).\nhalves(N, K) :- N > 1, M is N // 2, halves(M, J), K is J + 1.\n";
    for (user, answer) in [
        ("main :- halves(8, K), print(K).", "halves(8,3)"),
        (":- begin_tests(t).\ntest(a) :- halves(4, 2).\n:- end_tests(t).", "halves(4,2)"),
        ("solve(N, K) :- halves(N, K).\n:- initialization(solve(2, _)).", "solve(2,1)"),
    ] {
        let program = format!("{rules}{user}");
        let help = note(&check(&program, &["--dialect", "swi"]), "seems to need inputs");
        assert_sound(&program, "swi", help.split('\'').nth(1).unwrap(), &[answer]);
    }
    note(&check(&format!("{rules}main :- read(N), halves(N, _)."), &[]), "--load");
}

#[test]
fn a_long_scan_ends_within_the_default_budget() {
    let report = check(
        ":- table top(max).\ndays(320000).\ntop(R) :- days(N), between(1, N, D), R is 3 * D.",
        &["--dialect", "swi"],
    );
    assert_eq!((&report["class"], &report["goals"][0]["answers"]), (&json!("sound"), &json!(["top(960000)"])));
}

#[test]
fn a_refusal_says_what_to_do_next() {
    for (rest, line, advice) in [
        ("p(X) :- egde(X).\nedge(1).", 2, "there is edge/1; was that meant?"),
        ("p(X) :- lenght([], X).", 2, "there is length/2, which is built in"),
        ("p(X) :- random_between(1, 2, X).", 2, "library(random)"),
        ("p(X) :- nb_getval(k, X).", 2, "global or mutable variable"),
        ("p(X) :- tariff(X).", 2, "--facts"),
        (":- use_module(tariffs).\np(X) :- tariff(X).", 2, "--load"),
        (":- dynamic f/1.\np(X) :- f(X).\ngo :- assertz(f(1)).\n:- initialization(go).", 5, "may change f/1"),
        ("p(X) :- X = _{a: 1}.", 2, "dicts are not supported"),
    ] {
        let error = check(&format!(":- table p(min).\n{rest}"), &[])["error"].take();
        assert!(
            error["message"].as_str().is_some_and(|it| it.contains(advice)) && error["line"] == line,
            "{rest}: {error}"
        );
    }
}

#[test]
fn totals_pass_64_bits() {
    let report = check(":- table t(sum).\nt(9223372036854775807). t(9223372036854775806).", &["--dialect", "swi"]);
    assert_eq!(report["results"]["local"]["answers"], json!(["t(18446744073709551613)"]));
}

#[test]
fn a_program_that_has_not_read_its_input_is_told_to_load() {
    let program = ":- table cost(min). :- dynamic price/1, log/1.
        cost(C) :- price(C).
        main :- assertz(log(started)), assertz(price(3)), cost(_).";
    assert!(note(&check(program, &[]), "without what this adds").contains("for price/1"));
    if has_swipl("a_program_that_has_not_read_its_input_is_told_to_load") {
        let report = check(program, &["--load"]);
        assert_eq!(report["goals"][0]["answers"], json!(["cost(3)"]));
        assert!(!report["notes"].to_string().contains("without what this adds"), "{report}");
    }
}
