//! Guesses, from a model that was cut short, whether a longer attempt could finish it. No verdict rests on a guess.

use tabfuzz_eval::Plan;
use tabfuzz_eval::bottom_up::BottomUp;
use tabfuzz_eval::form::Form;
use tabfuzz_eval::plan::PredicateId;
use tabfuzz_program::{Clause, Functor, View, sym};

/// A derivation that passes through one key this often is taken to go on doing so.
const PUMPED: usize = 4;
/// A float says nothing of how many steps lead to it, so it counts as this much larger.
const STEPS_TO_A_FLOAT: u64 = 100;
/// Library predicates that, like `+`, only build a larger value from their inputs.
const GROWING: &[Functor] = &[Functor { name: sym::APPEND, arity: 3 }];

/// How a model that keeps going round a cycle may go on.
pub enum Pumping {
    /// A guard or a clamp may end it, at the latest when its values pass this, the program's largest number.
    MayEnd { at: u64 },
    /// Only a fact or a table could, by lacking a value.
    LooksEndless { largest: u64 },
}

pub fn pumping(plan: &Plan, evaluation: &BottomUp) -> Option<Pumping> {
    let may_end = pumping_rules(evaluation)?.into_iter().any(|rule| may_bound_values(plan, rule));
    let largest = largest_number(plan);
    Some(if may_end { Pumping::MayEnd { at: largest } } else { Pumping::LooksEndless { largest } })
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
    let is_data = |id: PredicateId| plan.predicates[id].table.is_some() || plan.clauses_of(id).all(Clause::is_fact);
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
        Form::Predicate(functor) => !plan.predicate(functor).map_or(GROWING.contains(&functor), is_data),
        _ => true,
    })
}

fn largest_number(plan: &Plan) -> u64 {
    let (program, mut largest) = (plan.program, 0);
    for clause in program.clauses.iter().chain(&program.queries) {
        for part in [clause.head, clause.body] {
            program.terms.walk(part, |term| {
                match program.terms.view(term) {
                    View::Int(value) => largest = largest.max(value.unsigned_abs()),
                    View::Float(value) => largest = largest.max((value.abs() as u64).saturating_add(STEPS_TO_A_FLOAT)),
                    _ => {}
                }
                true
            });
        }
    }
    largest
}
