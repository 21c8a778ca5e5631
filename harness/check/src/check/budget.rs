//! How many steps each part of a comparison may take.

use tabfuzz_eval::Plan;
use tabfuzz_eval::bottom_up::BottomUp;
use tabfuzz_eval::form::Form;
use tabfuzz_program::{Clause, Program, View, sym};

/// The default budget is this much, plus a share for the program's size.
const BASE: u64 = 5_000_000;
/// Dynamic programs fill tables that are quadratic in their input, up to this limit.
const MOST_QUADRATIC: u64 = 200_000_000;
/// Up to this budget a comparison is taken to be one of very many, and spends little on side questions.
const SMALL: u64 = 100_000;
/// What post-processing's first attempt gets on top of a multiple of greedy's work.
const FIRST_ATTEMPT: u64 = 10_000;
/// A derivation that passes through one key this often is taken to go on doing so.
const PUMPED: usize = 4;

#[derive(Clone, Copy, Debug)]
pub(super) struct Budget {
    pub steps: u64,
    is_given: bool,
}

impl Budget {
    pub fn new(given: Option<u64>, program: &Program) -> Budget {
        let size = program.terms.size() as u64;
        let default = || BASE + (size.saturating_mul(size).saturating_mul(120)).min(MOST_QUADRATIC) + 200 * size;
        Budget { steps: given.unwrap_or_else(default), is_given: given.is_some() }
    }

    pub fn is_small(self) -> bool {
        self.steps <= SMALL
    }

    /// For work whose result is already known, and that only checks it.
    pub fn audit(self) -> u64 {
        if self.is_given { self.steps / 8 } else { BASE / 4 }
    }

    /// For the search through every firing order.
    pub fn schedules(self) -> u64 {
        if self.is_given { self.steps.saturating_mul(4) } else { BASE / 10 }
    }

    /// For a first attempt at the model. Most finite ones need no second.
    pub fn first_model(self, greedy_steps: u64) -> u64 {
        let own = if self.is_given { self.audit() } else { FIRST_ATTEMPT + (6 * greedy_steps).min(BASE / 10) };
        self.steps.min(own.saturating_add(greedy_steps.saturating_mul(2)))
    }

    /// For a second attempt, given what the first one built. A model whose answers are proved gets less, and so does
    /// one that looks infinite: enough to run past every number in the program, where a guard might end it.
    pub fn second_model(self, plan: &Plan, first: &BottomUp, greedy_steps: u64, is_proved: bool) -> u64 {
        if self.is_given {
            return if is_proved { 0 } else { self.steps };
        }
        let most = if is_proved { BASE / 2 } else { self.steps.min(BASE + 40 * greedy_steps) };
        let Some(rules) = pumping_rules(first) else { return most };
        let passes = largest_number(plan).saturating_add(2).saturating_mul(greedy_steps);
        let may_end = rules.into_iter().any(|rule| may_bound_values(plan, rule));
        most.min(match (may_end, is_proved) {
            (true, _) => passes.saturating_mul(30).saturating_add(20 * FIRST_ATTEMPT),
            (false, false) => passes.saturating_mul(12).saturating_add(4 * FIRST_ATTEMPT),
            (false, true) => 0,
        })
    }

    /// How many values of one key the lattice laws are tried on.
    pub fn values_for_laws(self) -> usize {
        if self.is_small() { 8 } else { 32 }
    }
}

/// The rules behind the model's latest atom, if it comes from going round a cycle again and again.
fn pumping_rules(evaluation: &BottomUp) -> Option<Vec<u32>> {
    let model = &evaluation.model;
    let latest_premise = |&id: &u32| match model.atoms()[id as usize].origin {
        Ok(instance) => model.premises(&model.instances()[instance as usize]).iter().map(|premise| premise.entry).max(),
        Err(pair) => Some(pair[0].max(pair[1])),
    };
    let chain = std::iter::successors((model.atoms().len() as u32).checked_sub(1), latest_premise);
    let derived = chain.map(|id| model.atoms()[id as usize]).filter_map(|atom| Some((atom.key, atom.origin.ok()?)));
    let mut steps: Vec<(u32, u32)> =
        derived.map(|(key, instance)| (key, model.instances()[instance as usize].rule)).collect();
    steps.sort_unstable();
    let is_pumping = steps.windows(PUMPED).any(|run| run[0].0 == run[PUMPED - 1].0);
    let mut rules: Vec<u32> = steps.into_iter().map(|(_, rule)| rule).collect();
    rules.sort_unstable();
    rules.dedup();
    is_pumping.then_some(rules)
}

/// Whether a rule does more than read facts and tables, unify, add and multiply.
fn may_bound_values(plan: &Plan, rule: u32) -> bool {
    let terms = &plan.program.terms;
    let is_data = |id: tabfuzz_eval::plan::PredicateId| {
        plan.predicates[id].table.is_some() || plan.clauses_of(id).all(Clause::is_fact)
    };
    let goals = plan.program.clauses.get(rule as usize).map_or(Vec::new(), |clause| terms.conjuncts(clause.body));
    goals.into_iter().any(|goal| match plan.form(terms, goal) {
        Form::Unify(..) => false,
        Form::Is(_, expression) => {
            let mut clamps = false;
            terms.walk(expression, |part| {
                clamps |= terms.functor(part).is_some_and(|it| !matches!(it.name, sym::PLUS | sym::MINUS | sym::TIMES));
                true
            });
            clamps
        }
        Form::Predicate(functor) => !plan.predicate(functor).map_or(functor.name == sym::APPEND, is_data),
        _ => true,
    })
}

/// A float says nothing of how many steps lead to it, so it counts as large.
fn largest_number(plan: &Plan) -> u64 {
    let (program, mut largest) = (plan.program, 0);
    for clause in program.clauses.iter().chain(&program.queries) {
        for part in [clause.head, clause.body] {
            program.terms.walk(part, |term| {
                match program.terms.view(term) {
                    View::Int(value) => largest = largest.max(value.unsigned_abs()),
                    View::Float(value) => largest = largest.max((value.abs() as u64).saturating_add(100)),
                    _ => {}
                }
                true
            });
        }
    }
    largest
}
