//! Engines that a user describes, and what descriptions say that a manual excludes.

use crate::reports::{demonstrate, run_report};
use crate::support::{Scratch, Started, complete, installed};
use tabfuzz_engines::{EngineSpec, features};
use tabfuzz_program::Program;

/// The first description on the page that tells how to write one.
fn documented() -> &'static str {
    let page = include_str!("../../../../docs/describing-engines.md");
    page.split_once("```toml\n").unwrap().1.split_once("```").unwrap().0
}

fn described(text: &str) -> Result<EngineSpec, String> {
    Scratch::new().file("mine.toml", text).display().to_string().parse()
}

#[test]
fn the_documented_description_runs() {
    let Some(_) = installed("swipl") else { return };
    let spec = described(documented()).unwrap();
    let mut started = Started { engine: spec.start().unwrap(), dialect: spec.dialect() };
    let program = ":- table p(_,min), q/1. p(a,2). p(a,1). q(X) :- p(_,X) ; member(X,[5]). ?- q(_).";
    assert_eq!(started.both(program), complete(&[&["q(1)", "q(5)"]]));
    let report = demonstrate(program, &[&["q(1)", "q(5)"]], |it| it.standalone(&spec)).unwrap();
    assert_eq!(run_report(&report, None).0, Some(0));
    for lacked in [":- table p(sum). p(1).", ":- table p/0 as lazy. p.", ":- table p/0. p. ?- abolish_all_tables."] {
        assert!(!spec.admits(&Program::parse(lacked).unwrap()), "{lacked}");
    }
}

#[test]
fn a_mistake_is_named() {
    let mistakes = [
        ("title =", "titel =", "unknown field `titel`"),
        ("name = \"mine\"", "name = \"greedy\"", "`name` must be a word"),
        ("\"{file}\"", "\"file\"", "must hold `{file}`"),
        ("{arity}", "{size}", "has the hole {size}"),
        ("min =", "least =", "`modes` has `least`"),
        ("[modes]", "[options]\nlazy = \"lazy\"\n[modes]", "must hold `{options}`"),
        ("[modes]", "[messages]\ncrash = ['(']\n[modes]", "crash = ['(']"),
        ("[modes]", "[[excluded]]\nprogram = ['quick']\nbecause = ''\n[modes]", "unknown feature `quick`"),
    ];
    for (right, wrong, cause) in mistakes {
        let error = described(&documented().replacen(right, wrong, 1)).unwrap_err();
        assert!(error.contains("mine.toml") && error.contains(cause), "{error}");
    }
    assert!("absent.toml".parse::<EngineSpec>().unwrap_err().starts_with("absent.toml: "));
}

#[test]
fn an_exclusion_needs_all_of_its_parts() {
    let cases = [
        ("swipl", ":- table p/1 as subsumptive. p(X) :- e(X). e(X) :- X == a.", false),
        ("swipl", ":- table p/1 as subsumptive, q/1. p(a). q(X) :- p(X), X == a.", true),
        ("swipl", ":- table p/0 as shared, q/0. p. q :- tnot(p).", false),
        ("swipl", ":- table p/0 as monotonic, q/0. p. q :- p.", false),
        ("swipl", ":- table p/0 as monotonic, q/0 as incremental. p. q :- p.", true),
        ("swipl", ":- table p/0 as monotonic, q/0. p :- q. q.", true),
        ("xsb", ":- table p(min) as incremental. p(1).", false),
        ("xsb", ":- table p/0 as incremental, q/0. p :- q. q.", false),
        ("xsb", ":- table p/0 as incremental, q/0 as opaque, r(min). p :- q. q. r(1) :- p.", true),
        ("yap", ":- table p/1. p(1) :- !.", false),
        ("yap", ":- table p/1, q/1. p(1). q(L) :- findall(X, p(X), L).", false),
        ("yap", ":- table p(max), q/1. p(1). q(X) :- p(X).", false),
        ("yap", ":- table p(max), q/1. p(1). q(X) :- p(X). ?- q(_).", true),
        ("picat", ":- table p(_,min). p(a,1). ?- p(_,_).", false),
        ("picat", ":- table p(_,min). p(a,1). ?- member(K,[a]), p(K,_).", true),
        ("picat", ":- table p(nt,min). p(a,1). ?- p(a,_).", false),
    ];
    for (engine, program, is_admitted) in cases {
        let spec: EngineSpec = engine.parse().unwrap();
        assert_eq!(spec.admits(&Program::parse(program).unwrap()), is_admitted, "{program} on {engine}");
    }
}

#[test]
fn features_are_found() {
    let named = |text: &str| -> Vec<String> {
        features(&Program::parse(text).unwrap()).iter().map(ToString::to_string).collect()
    };
    assert_eq!(named(":- table p/1. p(X) :- p(X), \\+ X = a."), ["recursion"]);
    assert_eq!(named(":- table p/1. p(X) :- h(X). h(X) :- h(X)."), [""; 0]);
    assert_eq!(named(":- table p/0, q/0. p :- tnot(q)."), ["tnot"]);
    assert_eq!(
        named(":- table p/0, q/1. p :- tnot(q(a)). q(_) :- p."),
        ["tnot", "undefined", "variables", "recursion"]
    );
    let script =
        ":- table p(min) as incremental. :- dynamic d/0. ?- assertz(d). ?- once(p(_)), fail. ?- abolish_all_tables.";
    assert_eq!(named(script), ["modes", "incremental", "updates", "nullary-updates", "abolishing", "abandoning"]);
}
