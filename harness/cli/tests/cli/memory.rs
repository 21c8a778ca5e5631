//! Programs that would take all memory get a verdict within 2 GB.

use crate::strangers::capped;
use crate::support::Folder;

fn reason(program: &str, options: &str) -> String {
    let report = capped(&Folder::with(&[("a.pl", program)]), &format!("check a.pl --json{options}")).exits(3).json();
    report["results"]["greedy"]["reason"].as_str().unwrap().to_owned()
}

#[test]
fn answers_that_share_a_long_text_are_not_written_out() {
    let text = format!("text(\"{}\").\n", "x".repeat(1 << 20));
    let rules = [
        ":- table p/2.\np(N,S) :- between(1,800,N), text(S).\n",
        ":- table p/1.\np(L) :- text(S), findall(S, between(1,900,_), L).\n",
    ];
    for rule in rules {
        assert!(reason(&format!("{text}{rule}"), "").contains("too large to write"), "{rule}");
    }
}

#[test]
fn an_endless_table_stops_at_the_ceiling_whatever_the_budget() {
    // Wide answers get there sooner.
    let endless = format!(":- table p/2.\np(0,a).\np(N,f(N{})) :- p(M,_), N is M + 1.\n", ",0".repeat(500));
    assert_eq!(reason(&endless, " --budget 88888888888"), "the memory ceiling of 256 MiB was reached");
}

#[test]
fn a_table_with_hundreds_of_modes_is_judged() {
    let row = |first: &str, rest: &str| format!("p({first}{})", format!(",{rest}").repeat(399));
    let [modes, low, high, lost] = ["max", "0", "1", "2"].map(|value| row(value, value));
    let program = format!(":- table {modes}.\n{low}.\n{high}.\n{lost} :- {}, A = 0.\n", row("A", "_"));
    assert_eq!(capped(&Folder::with(&[("a.pl", &program)]), "check a.pl --json").exits(1).json()["class"], "unsound");
}

#[test]
fn facts_that_no_goal_reaches_earn_an_endless_table_no_steps() {
    let facts: String = (0..600).map(|number| format!("other({number},a{number}).\n")).collect();
    let endless = format!(":- table p/1.\np(0).\np(N) :- p(M), N is M + 1.\n{facts}");
    assert_eq!(reason(&endless, ""), "the budget ran out");
}
