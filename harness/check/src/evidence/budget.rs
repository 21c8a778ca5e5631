//! How many steps each question may take.

use super::pumping::Pumping;
use crate::Options;
use tabfuzz_eval::Plan;
use tabfuzz_program::Program;

/// The default budget is this much, plus shares for the program's size.
const BASE: u64 = 5_000_000;
const PER_TERM: u64 = 200;
/// Dynamic programs fill tables that are quadratic in their input, up to a limit.
const PER_PAIR_OF_TERMS: u64 = 120;
const MOST_QUADRATIC: u64 = 200_000_000;
/// Work that is known to end is paid for: each number that `between/3` counts through, and each inference of a real run.
const PER_SCANNED: u64 = 100;
const PER_INFERENCE: u64 = 20;
const MOST_KNOWN_WORK: u64 = 1_000_000_000;
/// What the default budget becomes, if that lets a run end whose tables were still filling.
const EXTENDED: u64 = 80_000_000;
/// An evaluator keeps to its own order of work for this long, whatever is proved.
const OWN_ORDER: u64 = 250_000;
/// Up to this budget a comparison is taken to be one of very many, and spends little on side questions.
const SMALL: u64 = 100_000;

/// What a first attempt at the model gets in any case.
const FIRST_ATTEMPT: u64 = 10_000;
/// How many times greedy's work a model takes: a usual one, and the largest that is tried.
const USUAL_MODEL: u64 = 6;
const LARGEST_MODEL: u64 = 40;
const LONGER_MODEL: u64 = 8;
/// The most for a model whose answers are proved.
const PROVED_MODEL: u64 = BASE / 2;
/// For a model that goes round a cycle: times greedy's work for each lap, and first attempts on top.
const GUARDED_CYCLE: (u64, u64) = (30, 20);
const UNGUARDED_CYCLE: (u64, u64) = (12, 4);

/// A run that does the work of an earlier one in another way may take this many times as long, and a little more.
const ANOTHER_WAY: u64 = 4;
const ANOTHER_PROGRAM: u64 = 8;
const SLACK: u64 = 1_000;
/// How many budgets the lattice laws get before anyone is blamed, and on how many values of each key.
const BEFORE_BLAME: (u64, usize) = (50, 200);
/// How many budgets may go into examining goals apart that were first examined together.
const GOALS_APART: u64 = 8;

#[derive(Clone, Copy, Debug)]
pub struct Budget {
    /// For each evaluator and each search.
    pub steps: u64,
    /// What `steps` was at first.
    usual: u64,
    is_given: bool,
}

/// How hard the lattice laws are tried.
#[derive(Clone, Copy)]
pub struct Trial {
    pub steps: u64,
    pub values: usize,
}

impl Budget {
    pub fn new(options: Options, plan: &Plan) -> Budget {
        if let Some(steps) = options.budget {
            return Budget { steps, usual: steps, is_given: true };
        }
        let (program, size) = (plan.program, reached_size(plan));
        let quadratic = size.saturating_mul(size).saturating_mul(PER_PAIR_OF_TERMS).min(MOST_QUADRATIC);
        let known_work =
            scanned(program).saturating_mul(PER_SCANNED).max(options.recorded_work.saturating_mul(PER_INFERENCE));
        let steps = BASE + quadratic + PER_TERM * size + known_work.min(MOST_KNOWN_WORK);
        Budget { steps, usual: steps, is_given: false }
    }

    pub fn is_small(self) -> bool {
        self.steps <= SMALL
    }

    pub fn own_order(self) -> u64 {
        self.steps.min(OWN_ORDER)
    }

    /// For a run that has used its steps while its tables were still filling.
    pub fn reserve(self) -> u64 {
        if self.is_given { 0 } else { EXTENDED.saturating_sub(self.steps) }
    }

    /// Once a run has ended on the reserve, the others may need as much.
    pub fn extend(&mut self) {
        self.steps += self.reserve();
    }

    /// For all the ties and orders of one goal together.
    pub fn all_choices(self) -> u64 {
        self.usual.saturating_mul(ANOTHER_WAY)
    }

    /// For work whose result is already known, and that only checks it.
    pub fn audit(self) -> u64 {
        if self.is_given { self.steps / 8 } else { BASE / 4 }
    }

    /// For the search through every firing order.
    pub fn schedules(self) -> u64 {
        if self.is_given { self.side_run() } else { BASE / 10 }
    }

    /// For a run that tells two classes apart.
    pub fn side_run(self) -> u64 {
        self.steps.saturating_mul(ANOTHER_WAY)
    }

    /// For a run with other ties or orders than one that took `taken`.
    pub fn varied_run(self, taken: u64) -> u64 {
        self.side_run().min(taken.saturating_mul(ANOTHER_PROGRAM).saturating_add(self.steps.min(BASE / 10)))
    }

    /// For a program with its clauses changed, when the program itself took `taken`.
    pub fn changed_program(self, taken: u64) -> u64 {
        self.steps.min(taken.saturating_mul(ANOTHER_PROGRAM).saturating_add(SLACK))
    }

    /// For repeating a run with a trace, so that one which stopped does not go much further.
    pub fn traced_run(self, taken: u64) -> u64 {
        taken.saturating_mul(ANOTHER_WAY).saturating_add(SLACK)
    }

    /// For reading every call as a stratum of its own.
    pub fn by_calls(self, greedy_steps: u64) -> u64 {
        self.first_model(greedy_steps.saturating_mul(ANOTHER_WAY), || false)
    }

    pub fn goals_apart(self) -> u64 {
        self.steps.saturating_mul(GOALS_APART)
    }

    /// How many choices of ties and orders count as few enough to try them all, and how large a sample is otherwise.
    pub fn choices(self) -> (u64, u32) {
        if self.is_small() { (120, 12) } else { (5_040, 48) }
    }

    /// For a first attempt at the model. Most finite ones need no second. A large one that `is_needless`,
    /// since it would only check a proof, is not listed to its end.
    pub fn first_model(self, greedy_steps: u64, is_needless: impl FnOnce() -> bool) -> u64 {
        let usual = FIRST_ATTEMPT + greedy_steps.saturating_mul(USUAL_MODEL).min(BASE / 10);
        let steps = if self.is_given { self.audit() } else { usual }.saturating_add(greedy_steps.saturating_mul(2));
        self.steps.min(if !self.is_given && steps > PROVED_MODEL && is_needless() { PROVED_MODEL } else { steps })
    }

    /// For a second attempt. A model whose answers are proved gets less, and so does one that looks infinite: enough
    /// to run past every number in the program, where a guard might end it.
    pub fn second_model(self, greedy_steps: u64, is_proved: bool, pumping: impl FnOnce() -> Option<Pumping>) -> u64 {
        if self.is_given {
            return if is_proved { 0 } else { self.steps };
        }
        let most = if is_proved { PROVED_MODEL } else { self.steps.min(BASE + LARGEST_MODEL * greedy_steps) };
        let (laps, (per_lap, attempts)) = match pumping() {
            None => return most,
            Some(Pumping::LooksEndless { .. }) if is_proved => return 0,
            Some(Pumping::LooksEndless { largest }) => (largest, UNGUARDED_CYCLE),
            Some(Pumping::MayEnd { at }) => (at, GUARDED_CYCLE),
        };
        let work = laps.saturating_add(2).saturating_mul(greedy_steps).saturating_mul(per_lap);
        most.min(work.saturating_add(attempts * FIRST_ATTEMPT))
    }

    /// For a model that shows more than one that took `taken`, if there are steps to spare for that.
    pub fn longer_model(self, taken: u64) -> Option<u64> {
        let most = if self.is_small() { self.audit() } else { self.steps };
        (taken.saturating_mul(2) <= most)
            .then(|| taken.saturating_mul(LONGER_MODEL).max(FIRST_ATTEMPT).min(most).max(1))
    }

    pub fn laws(self) -> Trial {
        if self.is_small() { Trial { steps: self.steps, values: 8 } } else { Trial { steps: self.audit(), values: 32 } }
    }

    pub fn laws_before_blame(self) -> Trial {
        Trial { steps: self.steps.saturating_mul(BEFORE_BLAME.0), values: BEFORE_BLAME.1 }
    }
}

/// The program's size in words. Clauses that no goal reaches give no work, so they earn no steps.
fn reached_size(plan: &Plan) -> u64 {
    let (terms, mut size) = (&plan.program.terms, 0);
    if plan.predicates.iter().all(|predicate| predicate.reached) {
        return terms.size() as u64;
    }
    let reached = plan.predicates.indices().filter(|&id| plan.predicates[id].reached);
    for clause in reached.flat_map(|id| plan.clauses_of(id)).chain(&plan.program.queries) {
        for part in [clause.head, clause.body] {
            terms.walk(part, |term| {
                size += terms.args(term).len() + usize::from(term.is_compound());
                size < terms.size()
            });
        }
    }
    size.min(terms.size()) as u64
}

/// How many numbers a scan may count through: the largest in the program, if it has a `between/3` with an end.
fn scanned(program: &Program) -> u64 {
    let terms = &program.terms;
    let (mut has_scan, mut largest) = (false, 0);
    for clause in program.clauses.iter().chain(&program.queries).filter(|clause| !clause.is_fact()) {
        terms.walk(clause.body, |part| {
            if let (Some(functor), &[_, high, _]) = (terms.functor(part), terms.args(part)) {
                has_scan |= terms.text(functor.name) == "between" && high.as_atom().is_none();
            }
            true
        });
    }
    for clause in program.clauses.iter().chain(&program.queries).filter(|_| has_scan) {
        for part in [clause.head, clause.body] {
            terms.walk(part, |term| {
                let size = term.as_small().map_or(0, i64::unsigned_abs);
                // A larger one is a modulus or stands for infinity, and no budget counts up to it.
                largest = largest.max(if size <= MOST_KNOWN_WORK / PER_SCANNED { size } else { 0 });
                true
            });
        }
    }
    largest
}
