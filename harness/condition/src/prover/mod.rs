//! Shows from the rules that a stratum has no loss, without listing its model.
//!
//! For each call that reads a moded table of the stratum, the rest of the rule is run symbolically, before and after
//! that call's atom gives way to one that covers it. The rule must make the same calls, pass its guards again and give
//! a head that covers the old one. Raising several atoms is raising one after another, so that is all there is to show,
//! and since the calls stay the same it gives the per-call condition too. `docs/prover.md` has the argument in full.

mod analysis;
mod branches;
mod build;
mod calls;
mod cases;
mod code;
mod collecting;
mod encode;
mod execute;
mod folds;
mod functions;
mod inference;
mod joins;
mod library;
mod linear;
mod lowering;
mod movement;
mod obstacle;
mod ordering;
mod pace;
mod path;
mod provided;
mod raise;
mod range;
mod readers;
mod recursion;
mod smt;
mod trails;
mod trend;
mod types;
mod typing;
mod value;

pub use obstacle::{Obstacle, Reason};
pub(crate) use ordering::Column;
pub(crate) use pace::Pace;

use analysis::{Aim, Analysis};
use code::{Code, Procedure, Rule};
use inference::{Inference, Inferred};
use obstacle::Unproved;
use path::Numbers;
use range::Kinds;
use readers::Readers;
use rustc_hash::{FxHashMap, FxHashSet};
use tabfuzz_eval::bottom_up::BottomUp;
use tabfuzz_eval::plan::{Plan, Reading, StratumId, TableId};
use tabfuzz_program::{Term, Terms, View};

/// While no answer holds a larger number, sums of answers are exact as floats.
const LARGEST_SMALL: f64 = (1u64 << 34) as f64;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Proof {
    Exact,
    /// No answer is lost. A value may still lose something to a better one, if that is not its key's best.
    OfAnswers,
    /// No value is lost as a number. Rounding can make two costs equal, and which payload then comes with the best, or
    /// whether it is 8 or 8.0, is in doubt.
    UpToRounding,
    Failed,
}

pub struct Prover<'a> {
    code: Code<'a>,
    inferred: Inferred,
    follows_queries: bool,
    numbers: Numbers,
    obstacles: FxHashMap<StratumId, Obstacle>,
    readers: Option<Readers>,
}

impl<'a> Prover<'a> {
    pub fn new(plan: &'a Plan<'a>) -> Prover<'a> {
        let (code, inferred) = (Code::new(plan), Inferred::new(plan));
        Prover {
            code,
            inferred,
            follows_queries: false,
            numbers: Numbers::AsTheyAre,
            obstacles: FxHashMap::default(),
            readers: None,
        }
    }

    /// An integer beyond 2^53 is rounded when it meets a float, so sums that mix the two are followed only if greedy
    /// [has only small numbers](has_only_small_numbers).
    pub fn with_small_answers(self, are_small: bool) -> Prover<'a> {
        Prover { numbers: if are_small { Numbers::SumsAreSmall } else { Numbers::AsTheyAre }, ..self }
    }

    /// Whether a stratum has nothing to lose: no rule reads a moded table of its own stratum.
    pub fn is_trivial(plan: &Plan, stratum: StratumId) -> bool {
        let stratum = &plan.strata[stratum];
        stratum.reading != Reading::Rounds
            || !stratum.recursive
            || stratum.tables.iter().all(|&table| plan.scheme(table).is_plain())
    }

    pub fn prove(&mut self, stratum: StratumId) -> Proof {
        self.prove_or_ask(stratum, false).unwrap_or(Proof::Failed)
    }

    /// Also asks z3. An error says why it could not be run.
    pub fn prove_with_z3(&mut self, stratum: StratumId) -> Result<Proof, String> {
        self.prove_or_ask(stratum, true)
    }

    /// Whether one clause already keeps a stratum's proof from being exact. That is quicker to find than the proof.
    pub fn rejects(&mut self, stratum: StratumId, clause: u32) -> bool {
        self.follow_queries();
        let mut analysis = self.analysis(stratum, Aim::Covering, self.numbers);
        analysis.explains = false;
        let own = rules(analysis.code, stratum).find(|(_, rule)| rule.source == clause);
        own.is_some_and(|(table, rule)| analysis.rule(table, rule).is_err())
    }

    /// What kept the latest proof of a stratum from being exact.
    pub fn obstacle(&self, stratum: StratumId) -> Option<Obstacle> {
        self.obstacles.get(&stratum).copied()
    }

    fn prove_or_ask(&mut self, stratum: StratumId, may_ask: bool) -> Result<Proof, String> {
        self.obstacles.remove(&stratum);
        if Prover::is_trivial(self.code.plan, stratum) {
            return Ok(Proof::Exact);
        }
        let mut obstacle = self.attempt(stratum, Aim::Covering, may_ask)?;
        if obstacle.is_some() && self.follow_queries() {
            obstacle = self.attempt(stratum, Aim::Covering, may_ask)?;
        }
        let Some(exact) = obstacle else { return Ok(Proof::Exact) };
        if exact.reason == Reason::HeadMayWorsen && self.holds_with_trails(stratum) {
            return Ok(Proof::OfAnswers);
        }
        let rounded =
            if self.has_floats(stratum) { self.attempt(stratum, Aim::CoveringAsNumbers, may_ask)? } else { obstacle };
        self.obstacles.insert(stratum, rounded.unwrap_or(exact));
        Ok(if rounded.is_none() { Proof::UpToRounding } else { Proof::Failed })
    }

    fn holds_with_trails(&mut self, stratum: StratumId) -> bool {
        let mut analysis = self.analysis(stratum, Aim::Covering, self.numbers);
        let tables = analysis.plan.strata[stratum].tables.iter();
        analysis.trails = tables.filter_map(|&table| Some((table, analysis.trail_of(table)?))).collect();
        !analysis.trails.is_empty()
            && rules(analysis.code, stratum).all(|(table, rule)| analysis.rule(table, rule).is_ok())
    }

    /// Says whether there is more to know than before.
    fn follow_queries(&mut self) -> bool {
        !std::mem::replace(&mut self.follows_queries, true)
            && Inference::new(&self.code, &mut self.inferred).follow_queries()
    }

    fn analysis(&mut self, stratum: StratumId, aim: Aim, numbers: Numbers) -> Analysis<'_> {
        let mut inference = Inference::new(&self.code, &mut self.inferred);
        inference.settle(stratum);
        Analysis::new(inference, aim, numbers)
    }

    fn has_floats(&mut self, stratum: StratumId) -> bool {
        let analysis = self.analysis(stratum, Aim::Covering, Numbers::AsTheyAre);
        let types = analysis.plan.strata[stratum].tables.iter().filter_map(|&table| analysis.inference.atoms(table));
        types.flatten().any(|known| known.has_number(&|range| range.may_be(Kinds::FLOAT) && !range.may_be(Kinds::NAN)))
    }

    fn attempt(&mut self, stratum: StratumId, aim: Aim, may_ask: bool) -> Result<Option<Obstacle>, String> {
        let mut analysis = self.analysis(stratum, aim, self.numbers);
        for (table, rule) in rules(analysis.code, stratum) {
            analysis.questions = may_ask.then(Vec::new);
            let mut outcome = analysis.rule(table, rule);
            for (problem, failure) in analysis.questions.take().unwrap_or_default() {
                if outcome.is_ok() && !smt::is_unsatisfiable(&problem)? {
                    outcome = Err(failure);
                }
            }
            if let Err(Unproved { reason, spot }) = outcome {
                let (clause, goal) = spot.map_or((rule.source, None), |spot| (spot.rule, spot.goal));
                let own = goal.map_or(clause, |goal| analysis.code.clause_with(clause, goal));
                let rule = if clause == rule.source { own } else { rule.source };
                return Ok(Some(Obstacle { rule, clause: own, goal, reason }));
            }
        }
        Ok(None)
    }

    /// Whether each rule gives a head of the same kind of number, and no worse, when one such number gives way to another.
    pub(crate) fn covers_kind_by_kind(&mut self, stratum: StratumId) -> bool {
        let is_plain = |known: &types::Type| !known.has_number(&|range| range.may_be(Kinds::all() - Kinds::FINITE));
        let analysis = self.analysis(stratum, Aim::Covering, self.numbers);
        let values = |&table: &TableId| analysis.plan.scheme(table).moded.iter().map(move |&at| (table, at));
        let mut moded = analysis.plan.strata[stratum].tables.iter().flat_map(values);
        moded.all(|(table, position)| analysis.inference.atoms(table).is_none_or(|types| is_plain(&types[position])))
            && [Kinds::INT, Kinds::FLOAT]
                .iter()
                .all(|&it| self.attempt(stratum, Aim::CoveringWithin(it), false) == Ok(None))
    }

    /// The numbers of a table that could improve for ever.
    pub(crate) fn columns(&mut self, table: TableId) -> Vec<Column> {
        self.follow_queries();
        self.analysis(self.code.plan.stratum_of(table), Aim::Covering, self.numbers).columns(table)
    }

    /// For each rule of the tables that may read this one in its stratum, what it does when a number of this one
    /// improves. A rule goes by the first of its clauses. With `ignores_rounding` floats are taken for reals, and
    /// nothing is proved.
    pub(crate) fn paces(
        &mut self,
        table: TableId,
        column: &Column,
        ignores_rounding: bool,
    ) -> Vec<(TableId, u32, Pace)> {
        self.follow_queries();
        let (plan, stratum) = (self.code.plan, self.code.plan.stratum_of(table));
        let readers = self.readers.get_or_insert_with(|| Readers::new(plan)).of(plan, table);
        let numbers = if ignores_rounding { Numbers::Unrounded } else { Numbers::AsTheyAre };
        let mut analysis = self.analysis(stratum, Aim::Pace(table, column.clone()), numbers);
        rules_of(analysis.code, &readers).map(|(own, rule)| (own, rule.source, analysis.pace(own, rule))).collect()
    }
}

/// Whether the numbers that a run's tables hold are far from those that a float cannot hold exactly.
pub fn has_only_small_numbers(terms: &Terms, run: &BottomUp) -> bool {
    let (mut seen, mut are_small) = (FxHashSet::default(), true);
    for (atom, _) in run.aggregates.history().filter(|&(_, is_live)| is_live) {
        terms.walk(atom, |part| {
            are_small &= match terms.view(part) {
                View::Int(value) => (value as f64).abs() <= LARGEST_SMALL,
                View::Float(value) => value.abs() <= LARGEST_SMALL || !value.is_finite(),
                other => !matches!(other, View::Big(_)),
            };
            are_small && part.is_compound() && (part == atom || seen.insert(part))
        });
    }
    are_small
}

/// The rules of a stratum's tables that are no facts.
fn rules<'c>(code: &'c Code, stratum: StratumId) -> impl Iterator<Item = (TableId, Rule)> + 'c {
    rules_of(code, &code.plan.strata[stratum].tables)
}

fn rules_of<'c>(code: &'c Code, tables: &'c [TableId]) -> impl Iterator<Item = (TableId, Rule)> + 'c {
    let of_table = move |&table: &TableId| {
        code.rules(Procedure::Own(code.plan.tables[table].predicate)).map(move |rule| (table, rule))
    };
    tables.iter().flat_map(of_table).filter(|(_, rule)| rule.body != Term::TRUE)
}
