//! What holds of every generated program, and that each feature occurs. The checker's view is tested with campaigns.

use arbitrary::Unstructured;
use std::collections::BTreeSet;
use std::io::Write;
use std::process::Command;
use tabfuzz_generators::{Config, INPUT_BYTES, Profile, case, case_bytes, generate, generate_stratified};
use tabfuzz_program::{Clause, Dialect, Mode, Program, Writer};

fn configs() -> impl Iterator<Item = Config> {
    Profile::ALL.iter().flat_map(|&profile| Dialect::ALL.iter().map(move |&dialect| Config { profile, dialect }))
}

fn of_profile(profile: Profile) -> Config {
    Config { profile, ..Config::default() }
}

fn from_bytes(bytes: &[u8], config: &Config) -> Program {
    generate(&mut Unstructured::new(bytes), config)
}

fn lines(program: &Program) -> Vec<String> {
    let writer = Writer::new(&program.terms, &[]);
    let tables = program.tables.iter().map(|table| writer.table(table));
    let queries = program.queries.iter().map(|query| format!("?- {}", writer.canonical(query.head)));
    tables.chain(program.clauses.iter().map(|clause| writer.clause(clause))).chain(queries).collect()
}

/// How many lines of `changed` are not in `original`.
fn new_lines(original: &Program, changed: &Program) -> usize {
    let old = lines(original);
    lines(changed).iter().filter(|line| !old.contains(line)).count()
}

#[test]
fn any_bytes_give_a_program_that_reads_back_and_suits_its_dialect() {
    for config in configs() {
        let constant = (0..=255).step_by(5).map(|byte| vec![byte; INPUT_BYTES + 9]);
        let cut_short = (0..40).map(|n| case_bytes(1, n)[..(n * n) as usize % INPUT_BYTES].to_vec());
        for bytes in constant.chain(cut_short).chain((0..100).map(|n| case_bytes(2, n).to_vec())) {
            let mut program = from_bytes(&bytes, &config);
            let text = program.to_text();
            let read = Program::parse(&text).unwrap_or_else(|error| panic!("{error}\n{text}"));
            assert_eq!((read.clauses.len(), read.queries.len()), (program.clauses.len(), program.queries.len()));
            for (made, back) in
                program.clauses.iter().chain(&program.queries).zip(read.clauses.iter().chain(&read.queries))
            {
                let [head, body] = [back.head, back.body].map(|part| program.terms.import(&read.terms, part));
                assert_eq!((head, body, back.vars), (made.head, made.body, made.vars), "{text}");
                assert_eq!(Clause::new(&mut program.terms, head, body).head, head, "{text}");
            }
            assert_eq!(read.to_text(), text);
            assert!(!program.tables.is_empty());
            assert_eq!(program.tables.iter().find_map(|table| config.dialect.refusal(table)), None, "{text}");
        }
    }
}

#[test]
fn a_case_is_the_program_of_its_bytes_on_every_machine() {
    let config = Config::default();
    assert_eq!(case(3, 9, &config).to_text(), from_bytes(&case_bytes(3, 9), &config).to_text());
    assert_eq!(case_bytes(3, 9)[..4], [221, 146, 152, 224]);
    let texts: BTreeSet<_> = (0..20).flat_map(|seed| (0..50).map(move |n| case(seed, n, &config).to_text())).collect();
    assert!(texts.len() >= 995, "{}", texts.len());
}

#[test]
fn a_changed_byte_mostly_changes_one_line() {
    let config = Config::default();
    let (mut changes, mut small) = (0, 0);
    for n in 0..12 {
        let bytes = case_bytes(4, n);
        let original = from_bytes(&bytes, &config);
        for at in 0..INPUT_BYTES {
            let mut changed = bytes;
            changed[at] ^= 0x90;
            let count = new_lines(&original, &from_bytes(&changed, &config));
            changes += usize::from(count > 0);
            small += usize::from(count == 1);
        }
    }
    assert!(changes > 500 && small * 10 > changes * 7, "{small} of {changes}");
}

#[test]
fn near_monotone_is_one_clause_away_from_monotone() {
    let (mut comparable, mut edited) = (0, 0);
    for n in 0..500 {
        let [monotone, near] =
            [Profile::Monotone, Profile::NearMonotone].map(|profile| case(5, n, &of_profile(profile)));
        // A program is drawn differently if it has a predicate with no value to misuse.
        if monotone.tables.iter().all(|table| !table.is_plain()) {
            let rules =
                |program: &Program| lines(program).into_iter().filter(|line| line.starts_with(['p', 'q', 'r', 's']));
            let count = rules(&monotone).zip(rules(&near)).filter(|(old, new)| old != new).count();
            assert!(count <= 1, "{}\n{}", monotone.to_text(), near.to_text());
            comparable += 1;
            edited += count;
        }
    }
    assert!(comparable > 350 && edited * 20 > comparable * 19, "{edited} of {comparable}");
}

#[test]
fn each_dialect_gets_every_mode_that_it_has() {
    for &dialect in Dialect::ALL {
        let mut seen = BTreeSet::new();
        for n in 0..3000 {
            for table in case(6, n, &Config { dialect, ..Config::default() }).tables {
                seen.extend(table.modes.iter().map(|mode| mode.name()));
                seen.extend(table.is_plain().then_some("plain"));
                seen.extend(table.limit.map(|_| "limit"));
                let several = table.moded().count() > 1;
                seen.extend(match (table.aggregate, table.modes.last()) {
                    (false, _) => several.then_some("several"),
                    (true, _) if several => Some("pareto"),
                    (true, Some(Mode::Po(_))) => Some("entail"),
                    (true, _) => Some("join"),
                });
            }
        }
        let own = match dialect {
            Dialect::Swi => "lattice po first last sum several",
            Dialect::Xsb => "lattice po",
            Dialect::Yap => "first last sum all several",
            Dialect::Bprolog => "first all nt limit several",
            _ => "lattice po first last sum all nt limit several pareto entail join",
        };
        assert_eq!(seen, own.split(' ').chain(["plain", "index", "min", "max"]).collect(), "{dialect}");
    }
}

#[test]
fn yap_gets_no_structured_value() {
    for &profile in Profile::STRATIFIED {
        for n in 0..300 {
            let program = generate_stratified(
                &mut Unstructured::new(&case_bytes(7, n)),
                &Config { profile, dialect: Dialect::Yap },
            );
            let mut args = program
                .clauses
                .iter()
                .filter(|clause| program.table(program.terms.functor(clause.head).unwrap()).is_some())
                .flat_map(|clause| program.terms.args(clause.head));
            assert!(args.all(|arg| !arg.is_compound()), "{}", program.to_text());
        }
    }
}

#[test]
fn the_default_mix_calls_every_goal_and_carries_every_definition() {
    let mut names = BTreeSet::new();
    let mut sizes = Vec::new();
    for n in 0..20_000 {
        let program = case(8, n, &Config::default());
        for clause in &program.clauses {
            for part in [clause.head, clause.body] {
                program.terms.walk(part, |term| {
                    let name = program.terms.functor(term).map(|functor| program.terms.text(functor.name));
                    names.extend(name.filter(|name| !names.contains(*name)).map(str::to_owned));
                    true
                });
            }
        }
        sizes.push(program.clauses.len());
    }
    let expected = r"; -> \+ ! findall length sum_list member between memberchk var nonvar \= \== edge node
        + - * // mod abs min max \/ /\ << =< >= < > =:= =\= ord_union ord_add_element ord_intersection ord_subtract
        [|] cost via least greatest smaller larger lower higher falls rises earlier later cheaper dearer shorter briefer
        either both unite hull flat diamond lub below above has_bits includes encloses add mean beats just_below
        first_edge capped size";
    assert_eq!(expected.split_whitespace().filter(|name| !names.contains(*name)).collect::<Vec<_>>(), [""; 0]);
    sizes.sort_unstable();
    assert!(sizes[sizes.len() / 2] >= 8);
}

#[test]
fn the_default_mix_has_every_shape_of_call() {
    let mut seen = BTreeSet::new();
    for n in 0..2000 {
        let program = case(9, n, &Config::default());
        let terms = &program.terms;
        let table_of = |goal| terms.functor(goal).and_then(|functor| program.table(functor));
        let mut calls = Vec::new();
        for clause in &program.clauses {
            let goals: Vec<_> =
                terms.conjuncts(clause.body).into_iter().filter_map(|goal| Some((goal, table_of(goal)?))).collect();
            let head = terms.functor(clause.head).unwrap().name;
            seen.extend((goals.iter().filter(|(_, table)| table.name == head).count() > 1).then_some("non-linear"));
            seen.extend((table_of(clause.head).is_none() && !goals.is_empty()).then_some("untabled caller"));
            for (goal, table) in goals {
                let args = terms.args(goal);
                calls.push((head, table.name));
                seen.extend((head != table.name && calls.contains(&(table.name, head))).then_some("mutual"));
                seen.extend(table.moded().any(|(at, _)| args[at].is_ground()).then_some("bound value"));
                seen.extend((args.len() > 1 && args[0].as_atom().is_some()).then_some("constant key"));
                seen.extend(args.windows(2).any(|pair| pair[0] == pair[1] && !pair[0].is_ground()).then_some("repeat"));
            }
        }
        seen.insert(["no query", "one query", "several queries"][program.queries.len().min(2)]);
        for query in &program.queries {
            seen.insert(match table_of(query.head) {
                _ if terms.conjuncts(query.head).len() > 1 => "conjunction",
                None => "untabled goal",
                Some(_) if terms.args(query.head)[0].is_ground() => "bound goal",
                Some(_) => "open goal",
            });
        }
    }
    assert_eq!(seen.len(), 13, "{seen:?}");
}

#[test]
fn swi_prolog_loads_programs_without_a_warning() {
    let folder = tempfile::tempdir().unwrap();
    let mut count = 0;
    for &profile in Profile::ALL {
        for n in 0..60 {
            let program = Program { queries: Vec::new(), ..case(10, n, &Config { profile, dialect: Dialect::Swi }) };
            count += 1;
            let text = format!(":- module(m{count}, []).\n{}", program.to_text());
            std::fs::write(folder.path().join(format!("{count}.pl")), text).unwrap();
        }
    }
    let goal = format!("forall(between(1,{count},N), (atom_concat(N,'.pl',F), load_files(F,[]))), write(loaded)");
    let run = Command::new("swipl").args(["-q", "-f", "none", "-g", &goal, "-t", "halt"]).current_dir(&folder).output();
    let Ok(output) = run else {
        assert!(std::env::var_os("TABFUZZ_REQUIRE_TOOLS").is_none_or(|value| value != "1"), "swipl is required");
        return writeln!(std::io::stderr(), "skipped: loading generated programs needs swipl").unwrap();
    };
    assert_eq!(String::from_utf8_lossy(&output.stderr), "");
    assert_eq!(output.stdout, b"loaded");
}

#[test]
fn profiles_are_named() {
    for &profile in Profile::ALL {
        assert_eq!(profile.name().parse(), Ok(profile));
    }
    assert!("wild".parse::<Profile>().unwrap_err().contains("near-monotone"));
}

#[test]
fn values_include_close_floats_infinities_and_nan() {
    let text: String = (0..6_000).map(|number| case(5, number, &of_profile(Profile::Mixed)).to_text()).collect();
    for float in ["1.0)", "1.00000000001", "-0.0", "1.0Inf", "-1.0Inf", "1.5NaN"] {
        assert!(text.contains(float), "{float}");
    }
}
