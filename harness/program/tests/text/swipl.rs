//! Comparisons with a real SWI-Prolog.

use crate::{random, syntax};
use rand::SeedableRng;
use rand::rngs::SmallRng;
use std::io::Write;
use std::process::Command;
use tabfuzz_program::{Clause, Program, Terms, Writer, read_term, sym};

/// Prints a line for each `case/1`: what `show/1` prints, or `error`.
const DRIVER: &str = "
named(T) :- term_singletons(T, Once), maplist(=('$VAR'('_')), Once), numbervars(T, 0, _).
written(T) :- named(T), writeq(T).
main :- set_stream(user_output, encoding(utf8)), forall(case(C), (catch(show(C), _, write(error)), nl)).
";

/// One line for each case, or `None` without `swipl`.
fn ask(show: &str, cases: &[String]) -> Option<Vec<String>> {
    let mut file = tempfile::Builder::new().suffix(".pl").tempfile().unwrap();
    let facts: String = cases.iter().map(|case| format!("case({case}).\n")).collect();
    write!(file, ":- encoding(utf8).\n:- style_check(-singleton).\n{DRIVER}{show}\n{facts}").unwrap();
    let mut command = Command::new("swipl");
    let Ok(output) = command.args(["-q", "-f", "none", "-g", "main", "-t", "halt"]).arg(file.path()).output() else {
        assert!(std::env::var_os("TABFUZZ_REQUIRE_TOOLS").is_none_or(|value| value != "1"), "swipl is not installed");
        std::io::stderr().write_all(b"skipped: a comparison of syntax with swipl, which is not installed\n").unwrap();
        return None;
    };
    let lines: Vec<String> = String::from_utf8(output.stdout).unwrap().lines().map(String::from).collect();
    assert_eq!(lines.len(), cases.len(), "{}", String::from_utf8_lossy(&output.stderr));
    Some(lines)
}

fn as_string(text: &str) -> String {
    let mut terms = Terms::default();
    let string = terms.string(text);
    Writer::new(&terms, &[]).canonical(string)
}

#[track_caller]
fn assert_agree(cases: &[String], ours: &[String], theirs: &[String]) {
    let differing = (0..cases.len()).filter(|&at| ours[at] != theirs[at]);
    let report: Vec<_> =
        differing.map(|at| format!("{}\n  ours:  {}\n  swipl: {}", cases[at], ours[at], theirs[at])).collect();
    assert!(report.is_empty(), "{} differ:\n{}", report.len(), report[..report.len().min(12)].join("\n"));
}

fn read_and_written(text: &str) -> String {
    let mut terms = Terms::default();
    read_term(&mut terms, &[], text).map_or("error".into(), |term| Writer::new(&terms, &[]).term(term))
}

const READ_AND_WRITE: &str = "show(Text) :- term_string(T, Text), written(T).";

#[test]
fn random_terms_are_written_as_by_writeq() {
    let mut rng = SmallRng::seed_from_u64(3);
    let mut terms = Terms::default();
    let (mut cases, mut ours) = (Vec::new(), Vec::new());
    for _ in 0..5000 {
        let term = random::term(&mut rng, &mut terms, 3);
        cases.push(Writer::new(&terms, &[]).canonical(term));
        ours.push(Writer::new(&terms, &[]).term(term));
    }
    let Some(theirs) = ask("show(T) :- written(T).", &cases) else { return };
    assert_agree(&cases, &ours, &theirs);
}

#[test]
fn the_spellings_in_the_syntax_tests_are_read_alike() {
    let cases: Vec<_> = syntax::SPELLINGS.iter().map(|(text, _)| as_string(text)).collect();
    let ours: Vec<_> = syntax::SPELLINGS.iter().map(|(text, _)| read_and_written(text)).collect();
    let Some(theirs) = ask(READ_AND_WRITE, &cases) else { return };
    assert_agree(&cases, &ours, &theirs);
}

/// tabfuzz accepts a few texts that SWI-Prolog refuses, such as `table = 1`. It refuses only `f()`.
#[test]
fn random_tokens_that_swipl_reads_are_read_alike() {
    #[rustfmt::skip]
    const TOKENS: &[&str] = &[
        "a ", "b ", "X ", "1 ", "-1 ", "a ", "b ", "f(", "( ", ") ", ") ", "[ ", "] ", ", ", "| ", "- ", "-(", "* ", "^ ", "= ",
        "\\+ ", ":- ", "; ", "dynamic ", "mod ",
    ];
    let rng = &mut SmallRng::seed_from_u64(4);
    let mut text = |length| (0..length).map(|_| random::pick(rng, TOKENS)).collect::<String>();
    let texts: Vec<String> = (0..60_000).map(|case| text(2 + case % 5)).filter(|text| !text.contains("()")).collect();
    let cases: Vec<_> = texts.iter().map(|text| as_string(text)).collect();
    let Some(theirs) = ask(READ_AND_WRITE, &cases) else { return };
    let ours: Vec<_> = texts
        .iter()
        .zip(&theirs)
        .map(|(text, line)| if line == "error" { line.clone() } else { read_and_written(text) })
        .collect();
    assert!(theirs.iter().filter(|line| *line != "error").count() > 2000);
    assert_agree(&cases, &ours, &theirs);
}

#[test]
fn the_standard_operators_are_the_same() {
    let show = "show(_) :- findall(T, (current_op(_, _, O), O \\== '.', sample(O, T)), Ts), write_canonical(Ts).
        sample(O, T) :- current_op(_, _, P), P \\== '.', A =.. [O,a,b], B =.. [P,a,b], C =.. [O,a],
            member(X, [[P,A,c], [O,a,B], [P,C,c], [O,B]]), Y =.. X, format(string(S), '~q', [Y]), T = Y-S.";
    let Some(lines) = ask(show, &["all".into()]) else { return };
    let mut terms = Terms::default();
    let list = read_term(&mut terms, &[], &lines[0]).unwrap();
    let samples = terms.unlist(list).0;
    assert!(samples.len() > 10_000);
    for sample in samples {
        let (term, text) = terms.pair(sample, sym::MINUS).unwrap();
        let writer = Writer::new(&terms, &[]);
        assert_eq!(as_string(&writer.term(term)), writer.term(text));
    }
}

#[test]
fn characters_of_other_scripts_are_quoted_alike() {
    // Left out on purpose: the soft hyphen is escaped, and typographic quotes are quoted.
    let blocks = [
        '\0'..='\u{AC}',
        '\u{AE}'..='\u{377}',
        '\u{37B}'..='\u{52F}',
        '\u{5D0}'..='\u{5EA}',
        '\u{2000}'..='\u{2017}',
        '\u{2020}'..='\u{2070}',
        '\u{2190}'..='\u{22FF}',
        '\u{3041}'..='\u{3096}',
    ];
    let mut terms = Terms::default();
    let atoms: Vec<_> = blocks
        .into_iter()
        .flatten()
        .flat_map(|c| [format!("{c}"), format!("a{c}"), format!("+{c}")])
        .map(|name| terms.atom(&name))
        .collect();
    let writer = Writer::new(&terms, &[]);
    let cases: Vec<_> = atoms.iter().map(|&atom| writer.canonical(atom)).collect();
    let ours: Vec<_> = atoms.iter().map(|&atom| writer.term(atom)).collect();
    let Some(theirs) = ask("show(T) :- writeq(T).", &cases) else { return };
    assert_agree(&cases, &ours, &theirs);
}

#[test]
fn grammar_rules_parse_what_they_parse_in_swipl() {
    let rules = "s(N) --> \"ab\", t(N), !, ([c] | [] ; {}). s(0) --> \\+ [c], call(t, _), [_].
        t(N) --> ([c] -> {N = 1} ; [0'a] *-> {N = 2} ; {N = 3}). t(4), [c] --> [0'b], user:t(_).";
    let mut program = Program::parse(rules).unwrap();
    let mut translated = String::new();
    for Clause { head, body, .. } in program.clauses.clone() {
        let rule = program.terms.compound(sym::NECK, &[head, body]);
        translated += &format!("{}.\n", Writer::new(&program.terms, &[]).canonical(rule));
    }
    let show = "show(Length) :- length(L, Length), findall(L-N-R, (maplist([X]>>member(X, [0'a,0'b,c]), L), s(N, L, R)), All), writeq(All).";
    let cases = ["0", "1", "2", "3", "4"].map(String::from);
    let Some(theirs) = ask(&format!("{rules}\n{show}"), &cases) else { return };
    let ours = ask(&format!("{translated}\n{show}"), &cases).unwrap();
    assert!(theirs[4].len() > 500, "{theirs:?}");
    assert_agree(&cases, &ours, &theirs);
}
