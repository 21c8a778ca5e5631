//! Compares the checker with a naive oracle: tree terms, ground instances, every subset and every order.
//!
//! The evaluators share a solver, so they would all agree on one of its faults. The oracle takes only the reader from
//! them. `TABFUZZ_ORACLE_SCALE=N` tries N times as many programs, and larger ones.

mod compare;
mod conditions;
mod dense;
mod modes;
mod prolog;
mod slg;
mod strata;
mod tree;

use arbitrary::Unstructured;
use compare::{Notes, answers, compare, variants};
use prolog::Prolog;
use std::collections::{BTreeMap, BTreeSet};
use std::sync::LazyLock;
use strata::Stratum;
use tabfuzz_check::{Checker, Class, Options, Report, Verdict};
use tabfuzz_generators::{Config, Profile, case, case_bytes, generate_stratified};
use tabfuzz_program::{Dialect, Program};
use tree::{Opinion, Set, Tree, app, pass};

fn scale() -> u64 {
    static SCALE: LazyLock<u64> = LazyLock::new(|| {
        std::env::var("TABFUZZ_ORACLE_SCALE").map_or(1, |scale| scale.parse().expect("a whole number"))
    });
    *SCALE
}

/// Half the cases go to the dialect with the most modes.
fn dialect(number: u64) -> Dialect {
    *Dialect::ALL.get(number as usize % 8).unwrap_or(&Dialect::Reference)
}

fn generated(seed: u64, number: u64) -> Program {
    let profile = Profile::STRATIFIED[(number / 8) as usize % Profile::STRATIFIED.len()];
    generate_stratified(
        &mut Unstructured::new(&case_bytes(seed, number)),
        &Config { profile, dialect: dialect(number) },
    )
}

fn checker(dialect: Dialect) -> Checker {
    Checker::new(Options { dialect, budget: Some(60_000), ..Options::default() }, Vec::new())
}

#[derive(Default)]
struct Tally {
    /// For each comparison, the programs on which it was made.
    programs: BTreeMap<String, usize>,
    /// For each comparison, how often it failed and the shortest account of that.
    faults: BTreeMap<String, (usize, String)>,
}

impl Tally {
    /// `test` gets the report, which is only made once the oracle can read the program's strata.
    fn add(&mut self, program: &Program, dialect: Dialect, test: impl Fn(&Prolog, &Report, &mut Notes) -> Opinion<()>) {
        let (mut notes, mut checker, mut report) = (Notes::default(), checker(dialect), None);
        let opinion = Prolog::new(program, dialect).and_then(|prolog| {
            prolog.strata()?;
            let report = report.insert(checker.report(program).or_else(|_| pass("an input error"))?);
            let judgement = checker.judge(program).expect("a program with a report has a judgement");
            let kinds = report.warnings.iter().map(|warning| warning.kind.as_str());
            let same = (judgement.class, &judgement.disagree, &judgement.cause)
                == (report.class, &report.disagree, &report.cause)
                && kinds.collect::<BTreeSet<_>>() == judgement.warnings.iter().copied().collect();
            notes.expect("judgement", same, &judgement);
            notes.expect("no contradiction", report.class != Class::Contradiction, &report.cause);
            test(&prolog, report, &mut notes)
        });
        notes.compared.push(opinion.map_or_else(|why| format!("passed over: {}", why.0), |()| "in full".into()));
        notes.compared.sort();
        notes.compared.dedup();
        for what in notes.compared {
            *self.programs.entry(what).or_default() += 1;
        }
        for fault in notes.faults {
            let report = serde_json::to_string(&report).expect("a report is JSON");
            let account = format!("{fault}\n% dialect {dialect}\n{}{report}\n", program.to_text());
            let (count, shortest) = self.faults.entry(fault.lines().next().unwrap().into()).or_default();
            *count += 1;
            if shortest.is_empty() || account.len() < shortest.len() {
                *shortest = account;
            }
        }
    }

    /// Fails on any fault, and unless each of the comparisons was made on that many programs.
    fn finish(self, least: &[(usize, &[&str])]) {
        println!("{:#?}", self.programs);
        let accounts: Vec<_> =
            self.faults.values().map(|(count, account)| format!("{count} times: {account}")).collect();
        assert!(accounts.is_empty(), "the checker and the oracle differ\n\n{}", accounts.join("\n"));
        for (count, comparisons) in least {
            for what in *comparisons {
                assert!(
                    self.programs.get(*what) >= Some(count),
                    "`{what}` was compared on fewer than {count} programs"
                );
            }
        }
    }
}

const MODES: &[&str] = &[
    "mode min",
    "mode max",
    "mode join",
    "mode order",
    "mode all",
    "mode first",
    "mode last",
    "mode several",
    "mode limit",
    "mode aggregate",
];
const WITNESSES: &[&str] = &["loss", "witness: direct", "witness: aggregated", "witness: smallest", "per-call loss"];

#[test]
fn generated_programs_match_the_oracle() {
    let mut tally = Tally::default();
    for number in 0..560 * scale() {
        let mut program = generated(1, number);
        program.queries.clear();
        tally.add(&program, dialect(number), compare);
    }
    tally.finish(&[
        (200, &["post-processing", "greedy", "per-call holds"]),
        (100, &["proved"]),
        (1, MODES),
        (25, WITNESSES),
    ]);
}

#[test]
fn dense_programs_match_the_oracle() {
    let mut tally = Tally::default();
    for number in 0..1200 * scale() {
        tally.add(&dense::case(number, dialect(number)), dialect(number), compare);
    }
    let rare = ["gain", "safe", "fragile", "firing order", "per-call loss alone", "bad-lattice", "counting", "totals"];
    tally.finish(&[(200, &["proved", "holds"]), (60, WITNESSES), (50, MODES), (1, &rare)]);
}

#[test]
fn batched_and_local_scheduling_follow_their_rules() {
    let mut tally = Tally::default();
    for number in 0..800 * scale() {
        let dialect = dialect(number / 2);
        let mut program = if number % 2 == 0 { generated(3, number / 2) } else { dense::case(!number, dialect) };
        program.queries.clear();
        tally.add(&program, dialect, |prolog, report, notes| {
            if prolog.seals_a_table() {
                return pass("a sealed call");
            }
            let (mut expected, mut stream) = (Set::new(), Vec::new());
            for table in &program.tables {
                let goal = app(program.terms.text(table.name), Vec::from_iter((0..table.modes.len()).map(Tree::Var)));
                let (answers, received) = slg::Machine::run(prolog, dialect, &goal)?;
                expected.extend(answers);
                stream.extend(received);
            }
            let evaluator = if dialect.is_batched() { "batch" } else { "local" };
            notes.expect(evaluator, expected == answers(report, evaluator)?, &expected);
            if let Some(texts) = &report.results[evaluator].stream {
                notes.expect("stream", texts.iter().map(|text| Tree::read(text)).eq(stream.iter().cloned()), &stream);
            }
            Ok(())
        });
    }
    tally.finish(&[(150, &["batch", "local", "stream"])]);
}

/// A query only limits what is evaluated, unless a rule depends on its call or on a tie.
#[test]
fn queries_select_from_the_oracles_answers() {
    let mut tally = Tally::default();
    for number in 0..560 * scale() {
        let program = generated(2, number);
        if program.queries.is_empty() {
            continue;
        }
        tally.add(&program, dialect(number), |prolog, report, notes| {
            let (goals, mut facts, mut models) = (prolog.strata()?, Set::new(), Vec::new());
            for goals in &goals {
                let stratum = Stratum { prolog, goals, facts: &facts };
                let Ok(model) = stratum.model()? else { return pass("a flawed join") };
                if stratum.has_ties(&model)? {
                    return pass("ties");
                }
                facts.extend(prolog.aggregate(&model)?);
                models.push(model);
            }
            prolog.called.take();
            let reader = |call: &Tree| facts.iter().filter(|atom| atom.name() == call.name()).cloned().collect();
            let mut expected = Set::new();
            for query in &program.queries {
                let goal = Tree::import(&program.terms, query.head)?;
                if prolog.adds_a_table(&goal) {
                    return pass("a goal that adds a table");
                }
                expected.extend(prolog.solve(&goal, &reader, usize::MAX)?);
            }
            let strata: Vec<_> =
                goals.iter().map(|goals| Stratum { prolog, goals, facts: &facts }).zip(models).collect();
            if variants(&strata, prolog.called.take())?.1 {
                return pass("a rule that depends on its call");
            }
            notes.expect("queries", expected == answers(report, "post-processing")?, &expected);
            Ok(())
        });
    }
    tally.finish(&[(40, &["queries"])]);
}

/// The comparisons above would also pass with a prover that proved little.
#[test]
fn nearly_all_monotone_programs_are_proved() {
    let cases = 400 * scale();
    let is_proved = |&number: &u64| {
        let program = case(4, number, &Config { profile: Profile::Monotone, dialect: dialect(number) });
        let report = checker(dialect(number)).report(&program).expect("a generated program is valid");
        report.condition.verdict == Verdict::Proved
    };
    let proved = (0..cases).filter(is_proved).count() as u64;
    println!("{proved} of {cases} proved");
    assert!(100 * proved >= 95 * cases, "{proved} of {cases} proved");
}
