//! One attempt at one stratum: each rule is run symbolically, and must keep its guards and cover its head.

use super::code::{Code, Procedure, Rule};
use super::encode::{Encoder, Problem, Run, moves};
use super::execute::Frame;
use super::inference::{Inference, Lengths};
use super::linear::Formula;
use super::obstacle::{Proving, Reason, Spot, Unproved};
use super::ordering::{Chain, Column, Criterion};
use super::path::{Numbers, Path, Paths, Slot};
use super::range::Kinds;
use super::recursion::Hypothesis;
use super::trend::Trends;
use super::types::Type;
use super::value::{Function, Guard, Measure, Trend, Value, Values};
use rustc_hash::FxHashMap;
use std::rc::Rc;
use tabfuzz_eval::fault::{Fault, planted};
use tabfuzz_eval::plan::{Plan, TableId};
use tabfuzz_program::{Term, Terms};

/// How many goals and terms the analysis of one clause may look at.
const WORK_PER_CLAUSE: u32 = 20_000;
/// What a search among inequalities counts as.
const WORK_PER_SEARCH: u32 = 100;

/// What an attempt sets out to show.
#[derive(Clone, Debug, PartialEq)]
pub(super) enum Aim {
    /// The head is covered.
    Covering,
    /// The same, where values that lead with equal floats tie.
    CoveringAsNumbers,
    /// The head is covered by one of its own kind, integer or float, when an atom of this kind gives way to another.
    CoveringWithin(Kinds),
    /// Nothing: it only shows what a head is made of, where an atom of this table may be anything.
    Reading(TableId),
    /// How the head follows when this number improves, whatever the rest of its atom does.
    Pace(TableId, Column),
}

/// A helper that is being run, with the lengths of the lists that are written out in its call.
pub(super) struct Activation {
    pub helper: Procedure,
    pub lengths: Lengths,
}

pub(super) struct Analysis<'a> {
    pub plan: &'a Plan<'a>,
    pub code: &'a Code<'a>,
    pub terms: &'a Terms,
    pub inference: Inference<'a>,
    pub aim: Aim,
    pub numbers: Numbers,
    pub chains: FxHashMap<TableId, Rc<[Chain]>>,
    /// The tables whose lists are taken to be trails, each with that list's rank in its chain.
    pub trails: Vec<(TableId, usize)>,
    /// The component of the stratum in hand.
    pub component: u32,
    /// Outermost first.
    pub nested: Vec<Activation>,
    /// What is assumed of recursive helpers while it is being shown.
    pub assumed: Vec<Hypothesis>,
    /// How many branches around the goal in hand the raise may lead into or out of.
    pub open_choices: usize,
    /// Where z3 may be asked, the questions for it, each with what its failure means.
    pub questions: Option<Vec<(Problem, Unproved)>>,
    /// Off where it only matters whether a rule fails, and not why.
    pub explains: bool,
    work_left: u32,
}

type Solve<'a> = fn(&mut Analysis<'a>, Path<'a>, Term, Frame) -> Proving<Paths<'a>>;
/// A criterion, and the value that it measures in a head.
type Measured<'c> = (&'c Criterion, Value);

impl<'a> Analysis<'a> {
    pub fn new(inference: Inference<'a>, aim: Aim, numbers: Numbers) -> Analysis<'a> {
        let (code, terms) = (inference.code, inference.terms);
        let (chains, trails, nested, assumed) = Default::default();
        Analysis {
            plan: code.plan,
            code,
            terms,
            inference,
            aim,
            numbers,
            chains,
            trails,
            component: 0,
            nested,
            assumed,
            open_choices: 0,
            questions: None,
            explains: true,
            work_left: 0,
        }
    }

    pub fn work(&mut self, amount: u32) -> Proving<()> {
        self.work_left = self.work_left.checked_sub(amount).ok_or(Reason::TooLarge)?;
        Ok(())
    }

    pub fn refuel(&mut self) {
        (self.work_left, self.open_choices) = (WORK_PER_CLAUSE, 0);
        self.nested.clear();
        self.assumed.clear();
        self.inference.refresh();
    }

    /// The head of a table's rule, and the paths through it.
    pub fn paths(&mut self, table: TableId, rule: Rule) -> Proving<(Values, Paths<'a>)> {
        self.paths_by(table, rule, Self::solve)
    }

    /// The same, with only the paths on which an atom is raised.
    pub fn raised_paths(&mut self, table: TableId, rule: Rule) -> Proving<(Values, Paths<'a>)> {
        self.paths_by(table, rule, Self::solve_raised)
    }

    fn paths_by(&mut self, table: TableId, rule: Rule, solve: Solve<'a>) -> Proving<(Values, Paths<'a>)> {
        self.refuel();
        self.component = self.plan.predicates[self.plan.tables[table].predicate].component;
        let (scheme, mut path) = (self.plan.scheme(table), Path::new(self.terms, self.numbers));
        // A call may bind any index argument, and leaves the moded ones free.
        let slot = |(position, known)| if scheme.moded.contains(&position) { Slot::Free } else { Slot::Same(known) };
        let head: Values =
            self.inference.calls(table).into_iter().enumerate().map(|it| path.variable(slot(it))).collect();
        let Some(frame) = self.enter(&mut path, rule, &head)? else { return Ok((head, Paths::new())) };
        let head = self.arguments(&path, rule.head, frame)?;
        Ok((head, solve(self, path, rule.body, frame)?))
    }

    pub fn rule(&mut self, table: TableId, rule: Rule) -> Proving<()> {
        let (head, ends) = self.raised_paths(table, rule)?;
        for mut end in ends {
            self.keep_key_and_guards(&mut end, table, &head)?;
            if head.iter().any(|value| end.changes(value)) || self.plan.scheme(table).limit() > 1 {
                self.cover(&end, table, &head)?;
            }
        }
        Ok(())
    }

    /// Whether the inequalities show a claim, given that the guards held before the raise.
    pub fn shows(&mut self, path: &Path, claim: impl FnOnce(&mut Encoder) -> Formula) -> bool {
        self.demand(path, claim, || None).is_ok()
    }

    /// The same. Where z3 may be asked, a claim whose `failure` is given counts as shown until z3 says otherwise.
    fn demand(
        &mut self,
        path: &Path,
        claim: impl FnOnce(&mut Encoder) -> Formula,
        failure: impl FnOnce() -> Option<Unproved>,
    ) -> Proving<()> {
        self.work(WORK_PER_SEARCH)?;
        let mut encoder = Encoder::new(path);
        let claim = claim(&mut encoder);
        let problem = encoder.finish_given_guards(claim);
        if problem.is_refuted() {
            return Ok(());
        }
        match (&mut self.questions, failure()) {
            (Some(questions), Some(failure)) => questions.push((problem, failure)),
            (_, failure) => return Err(failure.unwrap_or(Reason::TooLarge.into())),
        }
        Ok(())
    }

    pub fn keep_key_and_guards(&mut self, path: &mut Path, table: TableId, head: &[Value]) -> Proving<()> {
        path.check_sizes(head)?;
        if self.plan.scheme(table).key.iter().any(|&position| path.changes(&head[position])) {
            return Err(Reason::KeyChanges.into());
        }
        self.keep_guards(path)
    }

    /// Each guard must hold after the raise, and is then known to hold in both runs.
    pub fn keep_guards(&mut self, path: &mut Path) -> Proving<()> {
        for index in 0..path.guards.len() {
            let (guard, spot) = path.guards[index].clone();
            if !Trends::new(path).survives(&guard) {
                let failure = || {
                    let mut flaw = None;
                    guard.any_operand(&mut |operand| {
                        flaw = flaw_of_numbers(path, operand).filter(|_| matches!(guard, Guard::Numbers(..)));
                        flaw.is_some()
                    });
                    Some(Unproved::from(flaw.unwrap_or(Reason::GuardMayFail)).at(spot))
                };
                self.demand(path, |encoder| encoder.guard(&guard, Run::After), failure)?;
            }
            path.learn_from(&guard);
        }
        Ok(())
    }

    /// The new head must be no worse than the old in each chain.
    fn cover(&mut self, path: &Path, table: TableId, head: &[Value]) -> Proving<()> {
        let (limit, raise) = (self.plan.scheme(table).limit(), path.raise.unwrap_or_default());
        let Some(types) = self.types(table) else { return Ok(()) };
        for chain in self.chains(table)?.iter() {
            let measured: Vec<Measured> = chain.iter().map(|it| (it, it.of_head(path, &types, head))).collect();
            measured.iter().try_for_each(|(_, value)| path.check_size(value))?;
            let trends = Trends::new(path);
            let trend = |(criterion, value): &Measured| trends.of(value, criterion.measure);
            if matches!(self.aim, Aim::CoveringWithin(_)) && !measured.iter().all(|(_, value)| trends.keeps_kind(value))
            {
                return Err(Reason::KindDecides.into());
            }
            if measured.iter().all(|it| trend(it) == Trend::Same) && !(limit > 1 && raise.is_partial) {
                continue;
            }
            // One better value does not push a head out of a table that keeps several. As many distinct ones do.
            let must_improve = limit > 1 && !planted(Fault::HeadsMayMerge);
            if must_improve && raise.limit < limit {
                return Err(blame(path, &measured, true));
            }
            let decisive = measured.iter().find(|it| trend(it).is_strict() || !trend(it).goes(it.0.up));
            if decisive.map_or(!must_improve, |it| trend(it).goes(it.0.up)) {
                continue;
            }
            let no_worse = |encoder: &mut Encoder| {
                let last = if must_improve { Formula::FALSE } else { Formula::TRUE };
                measured.iter().rev().fold(last, |later, it @ (criterion, value)| {
                    let sums = match criterion.measure {
                        Measure::Term if path.is_tie_free(value) => encoder.value(value, Measure::Number),
                        Measure::Number if path.is_ordered(value) => encoder.value(value, Measure::Number),
                        Measure::Term => encoder.value(value, Measure::Term),
                        _ => return if trend(it).goes(criterion.up) { later } else { Formula::FALSE },
                    };
                    let moving = |strictly| moves(Trend::Moves { up: criterion.up, strictly }, &sums);
                    moving(true).or(moving(false).and(later))
                })
            };
            let explains = self.explains;
            self.demand(path, no_worse, || explains.then(|| blame(path, &measured, must_improve)))?;
        }
        Ok(())
    }

    /// The trend of a value, with the help of the inequalities if it is a number.
    pub fn trend(&mut self, path: &Path, value: &Value, measure: Measure) -> Trend {
        Trends::new(path).of(value, measure).or_else(|| {
            let is_number = if measure == Measure::Term {
                path.is_tie_free(value)
            } else {
                measure == Measure::Number && path.is_ordered(value)
            };
            let mut holds = |trend| self.shows(path, |encoder| moves(trend, &encoder.value(value, Measure::Number)));
            let Some(up) = [false, true].into_iter().find(|&up| is_number && holds(Trend::weakly(up))) else {
                return Trend::Unknown;
            };
            Trend::Moves { up, strictly: holds(Trend::Moves { up, strictly: true }) }
        })
    }
}

/// What keeps a changing value from being followed as a number, if it is the kinds of number in it.
fn flaw_of_numbers(path: &Path, value: &Value) -> Option<Reason> {
    let mut flaw = None;
    path.any_part(value, &mut |part| {
        flaw = match (part, path.type_of(part)) {
            _ if !path.changes(part) => None,
            (Value::Computed(Function::Evaluate, _), _) => Some(Reason::NotANumber),
            (Value::Var(_), Type::Number(range)) if range.may_be(Kinds::NAN) => Some(Reason::NotANumber),
            (_, Type::Number(range)) if range.kinds.contains(Kinds::FINITE) && !path.fits_a_float(range) => {
                Some(Reason::HugeBesideFloat).filter(|_| !range.may_be(Kinds::NAN))
            }
            _ => None,
        };
        flaw.is_some()
    });
    flaw
}

/// Says why a head is not seen to be covered, and names the goal that gave the value at fault.
fn blame(path: &Path, measured: &[Measured], must_improve: bool) -> Unproved {
    let trends = Trends::new(path);
    let trend = |(criterion, value): &Measured| trends.of(value, criterion.measure);
    let Some(first) = measured.iter().position(|it| trend(it) != Trend::Same) else {
        return Reason::HeadsMayMerge.into();
    };
    let (criterion, value) = &measured[first];
    let reason = match trend(&measured[first]).goes(criterion.up) {
        true if must_improve => Reason::HeadsMayMerge,
        true => Reason::PayloadDecides,
        false if trends.of(value, Measure::Number).goes(criterion.up) => {
            if first + 1 < measured.len() {
                Reason::PayloadDecides
            } else {
                Reason::KindDecides
            }
        }
        false => flaw_of_numbers(path, value).unwrap_or(Reason::HeadMayWorsen),
    };
    let feeds = |(result, _): &&(Value, Spot)| {
        path.any_part(value, &mut |part| {
            path.any_part(result, &mut |own| own == part && !matches!(own, Value::Var(_) | Value::Constant(_)))
        })
    };
    let is_lost = |(result, _): &&(Value, Spot)| trends.of(result, criterion.measure) == Trend::Unknown;
    let mut sources = path.results.iter().filter(feeds);
    let spot = sources.clone().find(is_lost).or_else(|| sources.next_back()).map(|&(_, spot)| spot);
    Unproved { reason, spot }
}
