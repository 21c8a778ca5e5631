//! Large and deep input, and larger and deeper answers.

use crate::{assert_refused, rewritten};
use tabfuzz_program::{MAX_NESTING, MAX_PROGRAM_BYTES, Program, Term, Terms, Writer, read_source, sym};

#[test]
fn nesting_is_limited_however_it_comes_about() {
    let shapes = [("f(", ")"), ("[", "]"), ("{", "}"), ("[a|", "]"), ("- ", ""), ("a^", ""), ("", "+a"), ("(a:-", ")")];
    for (open, close) in shapes {
        let nested = |depth: usize| format!("p({}a{}).", open.repeat(depth), close.repeat(depth));
        rewritten(&nested(MAX_NESTING));
        for depth in [MAX_NESTING + 1, 1_000_000] {
            let error = Program::parse(&nested(depth)).unwrap_err();
            assert!(error.message.contains("nested more than 10,000 deep"), "{open}: {}", error.message);
        }
    }
    assert!(Program::parse(&"(".repeat(1_000_000)).unwrap_err().message.contains("10,000"));
}

#[test]
fn a_grammar_rule_is_measured_after_translation() {
    rewritten(&format!("p --> {}a.", "a, ".repeat(9_000)));
    assert_refused(&format!("p --> {}a.", "\\+ ".repeat(9_000)), (1, 1), "10,000");
}

#[test]
fn length_is_not_nesting() {
    let items = vec!["7"; 1_000_000].join(",");
    let fact = format!("p([{items}]).\n");
    assert!(rewritten(&fact) == fact);
    let variables = (0..200_000).map(|number| format!("V{number}")).collect::<Vec<_>>().join(",");
    let program = Program::parse(&format!("p([{variables}]) :- q({variables}). r --> [{variables}].")).unwrap();
    assert_eq!((program.clauses[0].vars, program.clauses[1].vars), (200_000, 200_002));
    assert!(Program::parse(&program.to_text()).unwrap().same_as(&program));
}

#[test]
fn integers_have_any_size() {
    let text =
        "p(9223372036854775808, -9223372036854775809, 0x1_0000_0000_0000_0000, 2'1{}).".replace("{}", &"0".repeat(64));
    let expected = "p(9223372036854775808,-9223372036854775809,18446744073709551616,18446744073709551616).\n";
    assert_eq!(crate::rewritten(&text), expected);
    assert_refused(&format!("p({}).", "9".repeat(1_000_001)), (1, 3), "1,000,000 digits");
}

#[test]
fn files_are_limited_in_size() {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(file.path(), vec![b' '; MAX_PROGRAM_BYTES]).unwrap();
    assert_eq!(read_source(file.path()).unwrap().text.len(), MAX_PROGRAM_BYTES);
    file.as_file().set_len(MAX_PROGRAM_BYTES as u64 + 1).unwrap();
    assert!(read_source(file.path()).unwrap_err().message.contains("64 MiB"));
    assert!(read_source(&file.path().join("absent.pl")).unwrap_err().message.starts_with("cannot read"));
}

#[test]
fn an_answer_may_be_a_million_deep() {
    let mut terms = Terms::default();
    let sum = (0..1_000_000).fold(Term::var(0), |sum, _| terms.compound(sym::PLUS, &[sum, Term::small(1)]));
    let writer = Writer::new(&terms, &[]);
    assert!(writer.term(sum) == format!("_{}", "+1".repeat(1_000_000)));
    assert_eq!(writer.canonical(sum).len(), 5_000_002);
    assert!(writer.brief(sum).starts_with("… + 1+1+1"));
}

#[test]
fn an_exponential_answer_is_measured_and_shown_in_part() {
    let mut terms = Terms::default();
    for (name, start) in [(sym::MAX, "max(max("), (sym::PLUS, "A+A+(A+A)"), (sym::CONS, "[[[[")] {
        let huge = (0..100).fold(Term::var(0), |half, _| terms.compound(name, &[half, half]));
        assert!(terms.tree_size_exceeds(huge, 1_000_000));
        let brief = Writer::new(&terms, &[]).brief(huge);
        assert!(brief.starts_with(start) && brief.ends_with('…') && brief.chars().count() == 201, "{brief}");
    }
    let small = terms.list(&[Term::TRUE]);
    assert!(terms.tree_size_exceeds(small, 2) && !terms.tree_size_exceeds(small, 3));
    assert_eq!(Writer::new(&terms, &[]).brief(small), "[true]");
}
