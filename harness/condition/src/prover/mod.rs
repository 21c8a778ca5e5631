//! Shows from the rules that a stratum has no loss, without listing its model.
//!
//! For each call that reads a moded table of the stratum, the rest of the rule is run symbolically, before and after
//! that call's atom gives way to one that covers it. The rule must make the same calls, pass its guards again and give
//! a head that covers the old one. Raising several atoms is raising one after another, so that is all there is to show,
//! and since the calls stay the same it gives the per-call condition too.

mod branches;
mod cases;
mod execute;
mod inference;
mod lists;
mod ordering;
mod raise;
mod range;
mod recursion;
mod smt;
mod symbolic;
mod trend;
mod types;

use inference::Inference;
use ordering::{Chain, Criterion};
use recursion::Hypothesis;
use smallvec::SmallVec;
use std::rc::Rc;
use symbolic::{Guard, Measure, Path, Proving, Slot, Trend, Unproved, Value, Values, structure};
use tabfuzz_eval::plan::{Plan, PredicateId, Reading, StratumId, TableId};
use tabfuzz_program::{Clause, Terms};
use trend::Trends;
use types::Type;

/// How many goals and terms the analysis of one clause may look at.
const WORK_PER_CLAUSE: u32 = 20_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Proof {
    Exact,
    /// It holds for real numbers. The rounding of floats may still break it.
    UpToRounding,
    /// With the clause that could not be shown safe, as a position in the program.
    Failed {
        rule: u32,
    },
}

pub struct Prover<'a> {
    plan: &'a Plan<'a>,
    terms: &'a Terms,
    inference: Inference<'a>,
    chains: Vec<Option<Rc<[Chain]>>>,
    /// The component of the stratum in hand.
    component: u32,
    /// The helpers being run, outermost first.
    nested: SmallVec<[PredicateId; 4]>,
    /// What is assumed of recursive helpers while it is being shown.
    assumed: Vec<Hypothesis>,
    vars: u32,
    work_left: u32,
    relies_on_reals: bool,
    /// Where z3 may be asked, the questions for it.
    questions: Option<Vec<String>>,
}

impl<'a> Prover<'a> {
    pub fn new(plan: &'a Plan<'a>) -> Prover<'a> {
        Prover {
            plan,
            terms: &plan.program.terms,
            inference: Inference::new(plan),
            chains: vec![None; plan.tables.len()],
            component: 0,
            nested: SmallVec::new(),
            assumed: Vec::new(),
            vars: 0,
            work_left: 0,
            relies_on_reals: false,
            questions: None,
        }
    }

    /// Whether a stratum has nothing to lose: no rule reads a moded table of its own stratum.
    pub fn is_trivial(plan: &Plan, stratum: StratumId) -> bool {
        let stratum = &plan.strata[stratum];
        stratum.reading != Reading::Rounds
            || !stratum.recursive
            || stratum.tables.iter().all(|&table| plan.scheme(table).is_plain())
    }

    pub fn prove(&mut self, stratum: StratumId) -> Proof {
        self.prove_or_ask(stratum, false).unwrap_or(Proof::Failed { rule: 0 })
    }

    /// Also asks z3. An error says why it could not be run.
    pub fn prove_with_z3(&mut self, stratum: StratumId) -> Result<Proof, String> {
        self.prove_or_ask(stratum, true)
    }

    fn prove_or_ask(&mut self, stratum: StratumId, may_ask: bool) -> Result<Proof, String> {
        let plan = self.plan;
        if Prover::is_trivial(plan, stratum) {
            return Ok(Proof::Exact);
        }
        self.inference.settle(stratum);
        self.relies_on_reals = false;
        for &table in &plan.strata[stratum].tables {
            let predicate = &plan.predicates[plan.tables[table].predicate.index()];
            self.component = predicate.component;
            for &rule in predicate.clauses.iter().filter(|&&rule| !plan.program.clauses[rule as usize].is_fact()) {
                self.questions = may_ask.then(Vec::new);
                let mut is_safe = self.rule(table, &plan.program.clauses[rule as usize]).is_ok();
                for script in self.questions.take().unwrap_or_default() {
                    is_safe = is_safe && smt::is_unsatisfiable(&script)?;
                }
                if !is_safe {
                    return Ok(Proof::Failed { rule });
                }
            }
        }
        Ok(if self.relies_on_reals { Proof::UpToRounding } else { Proof::Exact })
    }

    fn work(&mut self) -> Proving<()> {
        self.work_left = self.work_left.checked_sub(1).ok_or(Unproved)?;
        Ok(())
    }

    fn rule(&mut self, table: TableId, clause: &Clause) -> Proving<()> {
        let scheme = self.plan.scheme(table);
        (self.vars, self.work_left) = (0, WORK_PER_CLAUSE);
        self.nested.clear();
        let mut path = Path::default();
        let first = self.fresh(scheme.functor.arity);
        let head: Values = (first..first + scheme.functor.arity).map(Value::Var).collect();
        // A call may bind any index argument, and leaves the moded ones free.
        for position in (0..head.len()).filter(|position| !scheme.moded.contains(position)) {
            path.set(first + position as u32, Slot::Same(Type::Any));
        }
        let Some(base) = self.enter(&mut path, clause, &head)? else { return Ok(()) };
        for end in self.solve(path, clause.body, base)?.into_iter().filter(|end| end.raised.is_some()) {
            self.conclude(end, table, &head)?;
        }
        Ok(())
    }

    /// The guards must survive the raise, and the new head must cover the old.
    fn conclude(&mut self, mut path: Path, table: TableId, head: &[Value]) -> Proving<()> {
        let (scheme, terms) = (self.plan.scheme(table), self.terms);
        path.check_sizes(head)?;
        if scheme.key.iter().any(|&position| path.changes(&head[position])) {
            return Err(Unproved);
        }
        learn_from_guards(&mut path, terms);
        let mut chains: SmallVec<[Vec<(Criterion, Value)>; 1]> = SmallVec::new();
        if head.iter().any(|value| path.changes(value)) {
            for chain in self.chains(table)?.iter() {
                let found = chain
                    .iter()
                    .map(|criterion| Ok((criterion.clone(), subterm(&path, terms, head, &criterion.place)?)));
                chains.push(found.collect::<Proving<_>>()?);
            }
        }
        let trends = Trends::new(&path, terms);
        let mut measured =
            chains.iter().flatten().filter(|(it, _)| it.measure == Measure::Term).map(|(_, value)| value);
        let mut is_inexact = |value: &Value| has_inexact_part(&path, terms, value);
        self.relies_on_reals |=
            measured.any(&mut is_inexact) || path.guards.iter().any(|guard| guard.any_operand(&mut is_inexact));

        // One better value does not push a head out of a table that keeps several.
        let may_improve = path.raised >= Some(scheme.limit());
        let holds = |chain: &Vec<(Criterion, Value)>| {
            for (criterion, value) in chain {
                match trends.of(value, criterion.measure) {
                    Trend::Same => {}
                    trend if !trend.goes(criterion.up) || scheme.limit() > 1 && !(may_improve && trend.is_strict()) => {
                        return false;
                    }
                    trend if trend.is_strict() => return true,
                    _ => {}
                }
            }
            true
        };
        if path.guards.iter().all(|guard| trends.survives(guard)) && chains.iter().all(holds) {
            return Ok(());
        }
        let questions = self.questions.as_mut().filter(|_| scheme.limit() == 1).ok_or(Unproved)?;
        let (script, exact) = smt::script(&path, terms, &chains)?;
        questions.push(script);
        self.relies_on_reals |= !exact;
        Ok(())
    }
}

/// Narrows the ranges of numbers that are alike in both runs, as `W > 0` does.
fn learn_from_guards(path: &mut Path, terms: &Terms) {
    for index in 0..path.guards.len() {
        let Guard::Numbers(comparison, left, right) = &path.guards[index] else { continue };
        if let (Some((var, Slot::Same(Type::Number(range)))), false) = (path.leaf(left), path.changes(right)) {
            let narrowed = range.given(*comparison, path.range(terms, right));
            path.set(var, Slot::Same(Type::Number(narrowed)));
        }
    }
}

/// Whether the raise moves a number that need not be an integer.
fn has_inexact_part(path: &Path, terms: &Terms, value: &Value) -> bool {
    match path.resolve(value) {
        _ if !path.changes(value) => false,
        Value::Compound(_, parts) => parts.iter().any(|part| has_inexact_part(path, terms, part)),
        Value::Arithmetic(_, parts) if parts.iter().any(|part| has_inexact_part(path, terms, part)) => true,
        Value::Choice(choice) if choice.0.any_operand(&mut |operand| has_inexact_part(path, terms, operand)) => true,
        _ => matches!(path.type_of(terms, value), Type::Number(range) if !range.is_int),
    }
}

/// The part of a head at a place. A part that does not change stands for all that is in it.
fn subterm(path: &Path, terms: &Terms, head: &[Value], place: &[usize]) -> Proving<Value> {
    place[1..].iter().try_fold(head[place[0]].clone(), |value, &index| {
        if !path.changes(&value) {
            return Ok(value);
        }
        structure(terms, path.resolve(&value)).and_then(|(_, parts)| parts.get(index).cloned()).ok_or(Unproved)
    })
}
