//! Finds the goals of a script that reach a table which no declaration keeps up to date.

use rustc_hash::{FxHashMap, FxHashSet};
use tabfuzz_eval::Plan;
use tabfuzz_eval::plan::PredicateId;
use tabfuzz_program::{AsOption, AsOptions, Functor, Step, Term};

/// A table that was filled before a change on which it depends.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Stale {
    pub table: Functor,
    /// The position of the update among the steps.
    pub update: usize,
}

/// For each of the plan's goals, a stale table that it reaches. `changes` says whether a step changed any clause.
pub fn stale_goals(plan: &Plan, changes: impl Fn(usize) -> bool) -> Vec<Option<Stale>> {
    let (program, mut found) = (plan.program, vec![None; plan.goals.len()]);
    let predicate = |term: Term| plan.predicate(program.terms.functor(term)?);
    let mut filled: FxHashSet<PredicateId> = FxHashSet::default();
    let mut stale: FxHashMap<PredicateId, Stale> = FxHashMap::default();
    let mut goals = plan.goals.iter().zip(&mut found);
    let callers = callers(plan);
    for (position, (_, step)) in program.steps().enumerate() {
        match step {
            Step::Goal | Step::Abandoned(..) => {
                let Some((goal, found)) = goals.next() else { break };
                let reached = plan.predicates_reached(goal);
                *found = reached.iter().find_map(|id| stale.get(id).copied());
                // What is filled from a stale table stays wrong after that one has been abolished.
                for (source, cause) in reached.iter().filter_map(|id| Some((*id, *stale.get(id)?))).collect::<Vec<_>>()
                {
                    for reader in dependents(&callers, [source]).into_iter().filter(|it| reached.contains(it)) {
                        stale.extend(
                            (plan.predicates[reader].table.is_some() && !stale.contains_key(&reader))
                                .then_some((reader, cause)),
                        );
                    }
                }
                filled.extend(reached.into_iter().filter(|&id| plan.predicates[id].table.is_some()));
            }
            Step::Update(_, fact) if changes(position) => {
                for table in predicate(fact).map_or(Vec::new(), |changed| unaware_of(plan, &callers, changed)) {
                    if filled.contains(&table) {
                        stale.entry(table).or_insert(Stale { table: plan.predicates[table].functor, update: position });
                    }
                }
            }
            Step::AbolishAll => (filled, stale) = Default::default(),
            Step::AbolishSubgoals(call) if is_most_general(plan, call) => {
                predicate(call).inspect(|table| _ = (filled.remove(table), stale.remove(table)));
            }
            Step::Update(..) | Step::AbolishSubgoals(_) => {}
        }
    }
    found
}

type Callers = FxHashMap<PredicateId, Vec<PredicateId>>;

fn callers(plan: &Plan) -> Callers {
    let mut callers = Callers::default();
    for caller in plan.predicates.indices() {
        plan.callees(caller).for_each(|callee| callers.entry(callee).or_default().push(caller));
    }
    callers
}

/// `sources`, and whatever calls them, directly or not.
fn dependents(callers: &Callers, sources: impl IntoIterator<Item = PredicateId>) -> Vec<PredicateId> {
    let mut found: indexmap::IndexSet<PredicateId> = sources.into_iter().collect();
    let mut next = 0;
    while let Some(&callee) = found.get_index(next) {
        found.extend(callers.get(&callee).into_iter().flatten());
        next += 1;
    }
    found.into_iter().collect()
}

/// The predicates that depend on `changed` through a declaration that does not pass changes on.
fn unaware_of(plan: &Plan, callers: &Callers, changed: PredicateId) -> Vec<PredicateId> {
    let program = plan.program;
    let tracks = |options: AsOptions| {
        !options.has(AsOption::Opaque) && [AsOption::Incremental, AsOption::Monotonic].iter().any(|&it| options.has(it))
    };
    let hides_change = |&id: &PredicateId| {
        let functor = plan.predicates[id].functor;
        let dynamic = program.dynamic.iter().find(|dynamic| id == changed && dynamic.functor == functor);
        let is_table_deaf =
            plan.predicates[id].table.is_some() && !program.table(functor).is_some_and(|it| tracks(it.options));
        is_table_deaf || dynamic.is_some_and(|dynamic| !tracks(dynamic.options))
    };
    dependents(callers, dependents(callers, [changed]).into_iter().filter(hides_change))
}

fn is_most_general(plan: &Plan, call: Term) -> bool {
    let args = plan.program.terms.args(call);
    args.iter().enumerate().all(|(at, arg)| arg.as_var().is_some() && !args[..at].contains(arg))
}
