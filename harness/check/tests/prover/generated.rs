//! Random programs, on which what the prover says is held against the exact search and against longer runs.

use super::{has_loss, has_z3, is_proved, parse, random, report};
use tabfuzz_check::Class;
use tabfuzz_condition::prover::{Proof, Prover, has_only_small_numbers};
use tabfuzz_condition::{Searcher, TablesPer, find_loss, find_unbounded, is_rounding_harmless};
use tabfuzz_eval::bottom_up::BottomUp;
use tabfuzz_eval::plan::StratumId;
use tabfuzz_eval::{Plan, Run, Session};
use tabfuzz_program::{Dialect, Term, Terms, View};

const BUDGET: u64 = 60_000;
/// Enough to go round a cycle a few times, and too little to reach a limit that ends it.
const SHORT_BUDGET: u64 = 1_500;

fn scale() -> u64 {
    std::env::var("TABFUZZ_ORACLE_SCALE").map_or(1, |scale| scale.parse().expect("a whole number"))
}

/// How often each outcome came up.
#[derive(Debug, Default)]
struct Tally {
    programs: u64,
    exact: u64,
    of_answers: u64,
    up_to_rounding: u64,
    harmless_rounding: u64,
    lossy: u64,
    ending: u64,
    unbounded: u64,
    other_keys_known: u64,
}

/// A program's top stratum, with a greedy and a post-processing run.
struct Trial<'p> {
    session: Session<'p>,
    stratum: StratumId,
    prover: Prover<'p>,
    greedy: (BottomUp, Run),
    whole: (BottomUp, Run),
}

fn evaluate(session: &mut Session, mut evaluation: BottomUp, budget: u64) -> (BottomUp, Run) {
    let goals = Vec::from_iter(0..session.plan.goals.len());
    let run = evaluation.evaluate(session, &goals, budget);
    (evaluation, run)
}

fn model(session: &mut Session, budget: u64) -> (BottomUp, Run) {
    evaluate(session, BottomUp::post_processing(session), budget)
}

/// Each answer's key, and the first number of its value.
fn costs(terms: &Terms, run: &Run) -> Vec<(Term, Option<f64>)> {
    let cost = |&answer: &Term| {
        let [key, value] = terms.args(answer) else { unreachable!("the table has two arguments") };
        match terms.view(terms.args(*value).first().copied().unwrap_or(*value)) {
            View::Int(number) => (*key, Some(number as f64)),
            View::Float(number) => (*key, Some(number)),
            _ => (*key, None),
        }
    };
    run.answers.iter().flatten().map(cost).collect()
}

impl Trial<'_> {
    fn proof_fault(&mut self, text: &str, tally: &mut Tally) -> Option<&'static str> {
        let (session, stratum) = (&mut self.session, self.stratum);
        let proof = self.prover.prove(stratum);
        let search = |session: &mut Session| {
            find_loss(session, &mut self.whole.0, &mut Searcher::new(stratum), TablesPer::Predicate, u32::MAX, None)
        };
        let is_lossy = session.with_fuel(BUDGET, search).witness().is_some();
        tally.lossy += u64::from(is_lossy);
        tally.exact += u64::from(proof == Proof::Exact);
        tally.of_answers += u64::from(proof == Proof::OfAnswers);
        tally.up_to_rounding += u64::from(proof == Proof::UpToRounding);
        let (greedy, whole) = (&self.greedy.1, &self.whole.1);
        let has_one_cost = ["min", "max"].iter().any(|mode| text.starts_with(&format!(":- table p(_,{mode}).")));
        match proof {
            Proof::Exact if is_lossy => Some("proved, but the search finds a loss"),
            Proof::OfAnswers if whole.stop.is_none() && greedy.answers != whole.answers => {
                Some("proved, but an answer is lost")
            }
            Proof::UpToRounding if has_one_cost && greedy.stop.is_none() && whole.stop.is_none() => {
                let part = model(session, SHORT_BUDGET).0;
                let is_harmless = is_rounding_harmless(session, &mut self.prover, &self.greedy.0, &part.model, stratum);
                tally.harmless_rounding += u64::from(is_harmless);
                let is_wrong = costs(session.terms(), greedy) != costs(session.terms(), whole)
                    || is_harmless && greedy.answers != whole.answers;
                is_wrong.then_some("proved up to rounding, but more than that is lost")
            }
            _ => None,
        }
    }

    fn unbounded_fault(&mut self, tally: &mut Tally) -> Option<&'static str> {
        let session = &mut self.session;
        let part = model(session, SHORT_BUDGET).0;
        let ends = self.whole.1.stop.is_none() || self.greedy.1.stop.is_none();
        tally.ending += u64::from(ends);
        let found = find_unbounded(session, &mut self.prover, &part, self.stratum)?;
        tally.unbounded += 1;
        tally.other_keys_known += u64::from(found.others.is_some());
        let terms = session.terms();
        let best = |evaluation: &BottomUp| -> Vec<Term> {
            let mut live =
                evaluation.aggregates.history().filter(|&(_, is_live)| is_live).map(|(atom, _)| atom).collect();
            terms.sort_set(&mut live);
            live
        };
        let is_listed = |atom: &Term| found.keys.iter().any(|&key| terms.args(key)[0] == terms.args(*atom)[0]);
        let (endless, others): (Vec<Term>, Vec<Term>) = best(&self.greedy.0).into_iter().partition(is_listed);
        let is_long = self.greedy.1.steps > BUDGET / 2;
        match () {
            _ if ends => Some("unbounded, but its evaluation ends"),
            _ if is_long && best(&part).iter().any(|atom| endless.contains(atom)) => {
                Some("a key is unbounded, but stops improving")
            }
            _ if is_long && found.others.is_some_and(|known| known != others) => {
                Some("the other keys' answers change later")
            }
            _ => None,
        }
    }
}

/// Fails with the shortest programs on which `fault` gives one.
fn try_programs(kind: &str, count: u64, fault: impl Fn(&mut Trial, &str, &mut Tally) -> Option<&'static str>) -> Tally {
    let (mut tally, mut faults) = (Tally::default(), Vec::new());
    for seed in 0..count {
        let text = random::text(kind, seed);
        let program = parse(&text);
        let (plan, terms) =
            Plan::new(&program, Dialect::Reference, false).unwrap_or_else(|error| panic!("{error}\n{text}"));
        let mut session = Session::new(&plan, terms);
        let greedy = BottomUp::greedy(&session);
        let (greedy, whole) = (evaluate(&mut session, greedy, BUDGET), model(&mut session, BUDGET / 4));
        let prover = Prover::new(&plan).with_small_answers(has_only_small_numbers(session.terms(), &greedy.0));
        let mut trial = Trial { session, stratum: plan.strata.last_idx(), prover, greedy, whole };
        tally.programs += 1;
        // The conditions mean nothing without the lattice laws.
        let is_lawful = || !matches!(report(&text, Default::default()).class, Class::BadLattice | Class::Counting);
        if let Some(fault) = fault(&mut trial, &text, &mut tally).filter(|_| is_lawful()) {
            println!("fault in {kind} {}", seed + 1);
            faults.push(format!("% {fault}\n{text}"));
        }
        if faults.len() == 12 {
            break;
        }
    }
    println!("{tally:?}");
    faults.sort_by_key(String::len);
    assert!(faults.is_empty(), "{}", faults[..faults.len().min(6)].join("\n\n"));
    tally
}

#[test]
fn random_rules_with_a_loss_are_not_proved() {
    let tally = try_programs("program", 4500 * scale(), |trial, text, tally| trial.proof_fault(text, tally));
    assert!(tally.exact > tally.programs / 6 && tally.lossy > tally.programs / 8 && tally.up_to_rounding > 0);
}

#[test]
fn random_cycles_that_end_are_not_unbounded() {
    let tally = try_programs("cycle", 500 * scale(), |trial, text, tally| {
        trial.proof_fault(text, tally).or_else(|| trial.unbounded_fault(tally))
    });
    assert!(tally.unbounded > tally.programs / 25 && tally.ending > tally.programs / 4 && tally.other_keys_known > 0);
}

#[test]
fn the_checker_and_z3_agree_with_the_search_on_random_rules() {
    let with_z3 = has_z3();
    for seed in 0..400 {
        let text = random::text("program", seed);
        let report = report(&text, Default::default());
        assert_ne!(report.class, Class::Contradiction, "{}\n{text}", report.summary);
        let is_lawful = !matches!(report.class, Class::BadLattice | Class::Counting);
        assert!(!(with_z3 && seed % 2 == 0 && is_lawful && has_loss(&report) && is_proved(&text, true)), "{text}");
    }
}
