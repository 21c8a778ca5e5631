//! Each goal must do here what it does in a real SWI-Prolog.

use std::collections::HashSet;
use std::io::{ErrorKind, Write};
use std::process::{Command, Stdio};
use tabfuzz_eval::{builtins, library, solve_text};
use tabfuzz_program::{Term, Terms, View, Writer, read_term};

const TABLES: [&str; 7] = [
    include_str!("goals/terms.txt"),
    include_str!("goals/lists.txt"),
    include_str!("goals/closures.txt"),
    include_str!("goals/text.txt"),
    include_str!("goals/integers.txt"),
    include_str!("goals/output.txt"),
    include_str!("goals/libraries.txt"),
];

/// Not in the tables, because swipl cannot run them without a program or lacks them. `literal.rs` has them.
const TESTED_LITERALLY: [(&str, u32); 4] = [("maplist", 6), ("maplist", 7), ("tnot", 1), ("undefined", 0)];

fn table_goals() -> Vec<String> {
    TABLES.iter().flat_map(|table| table.lines()).filter(|line| !line.starts_with('%')).map(str::to_owned).collect()
}

/// One line for each goal, or `None` if swipl is not installed.
fn ask_swipl(goals: &[String]) -> Option<Vec<String>> {
    let script = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/builtins/solutions.pl");
    let mut command = Command::new("swipl");
    command.args(["-f", "none", "-g", "main", "-t", "halt", script]).env("LC_ALL", "C.UTF-8");
    let mut child = match command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::null()).spawn() {
        Err(error) if error.kind() == ErrorKind::NotFound => {
            assert!(std::env::var_os("TABFUZZ_REQUIRE_TOOLS").is_none(), "swipl is required and not installed");
            std::io::stderr().write_all(b"skipped: comparing built-ins with swipl, which is not installed\n").unwrap();
            return None;
        }
        started => started.unwrap(),
    };
    child.stdin.take().unwrap().write_all(goals.join("\n").as_bytes()).unwrap();
    let output = String::from_utf8(child.wait_with_output().unwrap().stdout).unwrap();
    let lines: Vec<String> = output.lines().map(str::to_owned).collect();
    assert_eq!(lines.len(), goals.len(), "swipl gave up at {:?}", goals.get(lines.len()));
    Some(lines)
}

/// Equal, but for the last digits of a float, in which maths libraries differ.
fn alike(terms: &Terms, a: Term, b: Term) -> bool {
    match (terms.view(a), terms.view(b)) {
        _ if a == b => true,
        (View::Float(x), View::Float(y)) => x.is_nan() && y.is_nan() || (x / y - 1.0).abs() < 1e-15,
        (View::Compound(f, xs), View::Compound(g, ys)) => {
            f == g && xs.len() == ys.len() && xs.iter().zip(ys).all(|(&x, &y)| alike(terms, x, y))
        }
        _ => false,
    }
}

/// What each side says first that the other does not.
fn difference(goal: &str, theirs: &str) -> Option<String> {
    let ours = match (solve_text("", goal), theirs) {
        (Err(reason), "error") if reason.contains("error") || reason.contains("threw") => return None,
        (Err(reason), "error") if reason.contains("integer overflow") => return None,
        (Ok(solutions), _) if theirs.starts_with('[') => solutions,
        (ours, _) => return Some(format!("{ours:?}\n  swipl: {theirs:.300}")),
    };
    let mut terms = Terms::default();
    let expected = read_term(&mut terms, &[], theirs).unwrap_or_else(|error| panic!("{goal}: {error}"));
    let expected = terms.unlist(expected).0;
    (0..ours.len().max(expected.len())).find_map(|at| {
        let ours = ours.get(at).map_or("no_more", String::as_str);
        let theirs = expected.get(at).map_or("no_more".to_owned(), |&term| Writer::new(&terms, &[]).term(term));
        let [a, b] = [ours, &theirs].map(|text| read_term(&mut terms, &[], text).unwrap());
        (!alike(&terms, a, b)).then(|| format!("{ours}\n  swipl: {theirs}"))
    })
}

fn compare_with_swipl(goals: &[String]) {
    let Some(answers) = ask_swipl(goals) else { return };
    let report = |(goal, answer): (&String, String)| Some(format!("{goal}\n  here:  {}", difference(goal, &answer)?));
    let differences: Vec<String> = goals.iter().zip(answers).filter_map(report).collect();
    assert!(differences.is_empty(), "{} goals differ:\n{}", differences.len(), differences.join("\n"));
}

#[test]
fn predicates_agree_with_swipl() {
    compare_with_swipl(&table_goals());
}

#[test]
fn arithmetic_agrees_with_swipl() {
    const VALUES: &str = "0 1 -1 2 3 -7 63 64 0.0 -0.0 1.0 0.5 -2.5 1.0e19 1.0e308 inf";
    const EXTREMES: &str = "9223372036854775807 -9223372036854775808 18446744073709551616 -36893488147419103233";
    const UNARY: &str = "- + \\ abs sign truncate integer round ceiling ceil floor float float_integer_part \
        float_fractional_part sqrt exp log log10 sin cos tan asin acos atan sinh cosh tanh asinh acosh atanh \
        msb lsb popcount numerator denominator eval";
    const BINARY: &str = "+ - * / // mod rem div min max gcd lcm /\\ \\/ xor atan2 atan copysign nexttoward";
    // With an extreme on the right, swipl would try to make an integer of that many bits.
    const GROWING: &str = "** ^ << >> getbit";
    let all = || VALUES.split(' ').chain(EXTREMES.split(' '));
    let mut goals = Vec::new();
    for a in all() {
        goals.extend(UNARY.split(' ').map(|name| format!("X is {name}({a})")));
        for (names, values) in [(BINARY, all().collect::<Vec<_>>()), (GROWING, VALUES.split(' ').collect())] {
            goals.extend(names.split(' ').flat_map(|name| values.iter().map(move |b| format!("X is {name}({a},{b})"))));
        }
    }
    // swipl 9.0.4 divides these as 64-bit integers, and traps.
    goals.retain(|goal| goal != "X is /(-9223372036854775808,-1)");
    compare_with_swipl(&goals);
}

#[test]
fn swipl_protects_the_same_predicates() {
    let Some(answers) = ask_swipl(&["predicate_property(system:Head, iso)".to_owned()]) else { return };
    let mut terms = Terms::default();
    let solutions = read_term(&mut terms, &[], &answers[0]).unwrap();
    let head_of = |&solution: &Term| terms.functor(terms.args(terms.args(solution)[0])[1]).unwrap();
    let heads = terms.unlist(solutions).0;
    let theirs: HashSet<_> = heads.iter().map(head_of).map(|head| (terms.text(head.name), head.arity)).collect();
    let concurrent = |name: &str| ["thread", "mutex", "message_queue"].iter().any(|word| name.contains(word));
    for (name, arity) in theirs.iter().copied().chain(public_predicates()).filter(|(name, _)| !concurrent(name)) {
        assert_eq!(builtins::is_protected(name, arity as usize), theirs.contains(&(name, arity)), "{name}/{arity}");
    }
}

pub fn public_predicates() -> Vec<(&'static str, u32)> {
    library::public_predicates().iter().map(|&(name, arity)| (name, arity as u32)).collect()
}

#[test]
fn every_public_predicate_is_in_the_tables() {
    let mut terms = Terms::default();
    let mut used = HashSet::new();
    for goal in table_goals() {
        let goal = read_term(&mut terms, &[], &goal).unwrap_or_else(|error| panic!("{goal}: {error}"));
        terms.walk(goal, |part| {
            used.extend(terms.functor(part).map(|functor| (terms.text(functor.name).to_owned(), functor.arity)));
            true
        });
    }
    let mut missing = public_predicates();
    missing.retain(|&(name, arity)| !used.contains(&(name.to_owned(), arity)));
    assert_eq!(missing, TESTED_LITERALLY);
}
