//! The enumeration against a brute force that follows the grammar in `docs/generators.md`, as text.

use std::collections::{BTreeMap, BTreeSet};
use tabfuzz_generators::exhaustive;
use tabfuzz_program::{Dialect, Program};

const NAMES: [&str; 3] = ["p", "q", "r"];

/// Every clause over these tables, with its size. `#` stands where a key would, and `$` where it would be `a`.
fn clauses(names: &[&str], dialect: Dialect) -> Vec<(String, usize)> {
    let (mut facts, mut rules) = (Vec::new(), Vec::new());
    for h in names {
        facts.extend((0..3).map(|c| (format!("{h}(${c})."), 1)));
        for b in names {
            rules.push((format!("{h}(#X) :- {b}(#X)."), 2));
            for function in ["min(X+1,2)", "max(X-1,0)", "2-X"] {
                rules.push((format!("{h}(#Y) :- {b}(#X), Y is {function}."), 3));
            }
            rules.extend(names.iter().map(|c| (format!("{h}(#Z) :- {b}(#X), {c}(#Y), Z is min(X+Y,2)."), 4)));
            for c in 0..3 {
                rules.push((format!("{h}(#{c}) :- {b}(#_)."), 2));
                for test in ["= 0", "= 1", "= 2", ">= 1", "=< 1"] {
                    rules.push((format!("{h}(#{c}) :- {b}(#X), X {test}."), 3));
                }
                if dialect.allows_bound_values() {
                    rules.extend((0..3).map(|d| (format!("{h}(#{c}) :- {b}(#{d})."), 2)));
                }
            }
        }
    }
    let named: Vec<_> = rules.iter().map(|(rule, size)| (rule.replace('#', "$"), size + 1)).collect();
    [facts, rules, named].concat()
}

/// Every list of different clauses, in any order, with at most that size.
fn lists<'a>(all: &'a [(String, usize)], left: usize, list: &mut Vec<&'a str>, found: &mut impl FnMut(&[&str], usize)) {
    found(list, left);
    for (clause, size) in all.iter().filter(|(_, size)| *size <= left) {
        if !list.contains(&clause.as_str()) {
            list.push(clause);
            lists(all, left - size, list, found);
            list.pop();
        }
    }
}

fn is_wanted(list: &[&str], names: &[&str]) -> bool {
    let mentions = |clause: &str, name: &str| clause.contains(&format!("{name}("));
    // With at most three tables, they hang together when each shares a clause with another.
    let is_linked = |name: &&str| {
        list.iter().any(|clause| mentions(clause, name) && names.iter().any(|o| o != name && mentions(clause, o)))
    };
    list.iter().any(|clause| !clause.contains(":-"))
        && names.iter().all(|name| list.iter().any(|clause| clause.starts_with(name)))
        && (names.len() == 1 || names.iter().all(is_linked))
}

/// The least text over all renamings of the tables, with the clauses of each table in their order.
fn up_to_renaming(program: &Program) -> String {
    let writer = tabfuzz_program::Writer::new(&program.terms, &[]);
    let tables = program.tables.iter().map(|table| format!("{}({:?}", program.terms.text(table.name), table.modes));
    let lines: Vec<_> = tables
        .chain(
            program
                .clauses
                .iter()
                .map(|clause| format!("{} {}", writer.canonical(clause.head), writer.canonical(clause.body))),
        )
        .collect();
    let renamed = |order: &str| {
        let rename = |line: &String| {
            NAMES
                .iter()
                .zip(order.chars())
                .fold(line.clone(), |line, (old, new)| line.replace(&format!("{old}("), &format!("{new}(")))
        };
        let mut lines: Vec<_> = lines.iter().map(rename).collect();
        lines.sort_by_key(|line| line.chars().next());
        lines.join("\n")
    };
    ["123", "132", "213", "231", "312", "321"].map(renamed).into_iter().min().unwrap()
}

/// Each program, up to renaming, with its size.
fn brute_force(size: usize, dialect: Dialect, tables: usize) -> BTreeMap<String, usize> {
    let names = &NAMES[..tables];
    let mut programs = BTreeMap::new();
    lists(&clauses(names, dialect), size + 1 - tables, &mut Vec::new(), &mut |list, left| {
        if !list.is_sorted_by_key(|clause| clause.chars().next()) || !is_wanted(list, names) {
            return;
        }
        let keyed = list.iter().any(|clause| clause.contains(":-") && clause.contains('$'));
        let [open, named, index] = if keyed { ["K,", "a,", "_,"] } else { [""; 3] };
        let body = list.join("\n").replace('#', open).replace('$', named);
        // Number 0 would make every table plain.
        for number in 1..3_usize.pow(tables as u32) {
            let mode = |table: usize| ["_", "min", "max"][number / 3_usize.pow(table as u32) % 3];
            let heads: String =
                (0..tables).map(|at| format!(":- table {}({index}{}).\n", names[at], mode(at))).collect();
            programs.insert(up_to_renaming(&Program::parse(&(heads + &body)).unwrap()), size - left);
        }
    });
    programs
}

#[test]
fn lists_every_program_once_and_smallest_first() {
    for (size, dialect) in [(5, Dialect::Reference), (6, Dialect::Swi)] {
        let mut expected = brute_force(size, dialect, 1);
        expected.extend(brute_force(size, dialect, 2));
        let sizes: Vec<_> = exhaustive(size, dialect)
            .map(|program| {
                expected.remove(&up_to_renaming(&program)).unwrap_or_else(|| panic!("{}", program.to_text()))
            })
            .collect();
        assert!(sizes.is_sorted() && sizes.last() == Some(&size));
        assert_eq!(expected.keys().next(), None, "missing");
    }
}

#[test]
fn three_tables_come_once_each_too() {
    let programs = exhaustive(7, Dialect::Swi).filter(|program| program.tables.len() == 3);
    let listed: Vec<_> = programs.map(|program| up_to_renaming(&program)).collect();
    let distinct: BTreeSet<_> = listed.iter().cloned().collect();
    assert_eq!(listed.len(), distinct.len());
    assert!(!listed.is_empty() && distinct.into_iter().eq(brute_force(7, Dialect::Swi, 3).into_keys()));
}

#[test]
fn is_lazy_and_begins_with_one_fact() {
    let first = exhaustive(usize::MAX, Dialect::Reference).next().unwrap();
    assert_eq!(first.to_text(), Program::parse(":- table p(max). p(0).").unwrap().to_text());
    assert_eq!(exhaustive(0, Dialect::Reference).count(), 0);
}
