//! Compares answers with the specification's, up to ties and rounding, and works out excuses.

use super::Analysis;
use super::runs::{self, Specification};
use index_vec::{IndexVec, index_vec};
use tabfuzz_eval::bottom_up::BottomUp;
use tabfuzz_eval::modes::close;
use tabfuzz_eval::plan::{StratumId, TableId};
use tabfuzz_eval::{Run, Session, Stop};
use tabfuzz_program::Term;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Party {
    Greedy,
    Directed,
    Engine(usize),
}

pub(super) type Reach = IndexVec<StratumId, bool>;

/// One party's answers to one goal differ from the specification's.
#[derive(Clone, Debug)]
pub(super) struct Dispute {
    pub party: Party,
    pub goal: usize,
    /// A specified answer that the party lacks, and one of the party's that is not specified.
    pub missing: Option<Term>,
    pub extra: Option<Term>,
    pub is_excused: bool,
    /// For each stratum, whether the goal reaches it.
    pub reach: Reach,
}

impl Dispute {
    pub fn is_greedy(&self) -> bool {
        self.party == Party::Greedy
    }
}

/// Two different atoms, of which a key could have ended on either.
#[derive(Clone, Copy, Debug)]
pub(super) struct Tie {
    pub table: TableId,
    pub kept: Term,
    pub other: Term,
}

enum Agreement {
    Same,
    Tied(Tie),
    Differ { missing: Option<Term>, extra: Option<Term> },
}

/// The first of `atoms` that the aggregated `answers`, sorted by key, do not cover.
fn first_uncovered(session: &mut Session, table: TableId, answers: &[Term], atoms: &[Term]) -> Option<Term> {
    atoms.iter().copied().find(|&atom| {
        let held = session.with_key(answers, atom);
        !session.covers(table, held, atom).unwrap_or(false)
    })
}

fn agreement(session: &mut Session, goal: usize, specified: &[Term], answers: &[Term]) -> Agreement {
    let terms = session.terms();
    if specified.len() == answers.len() && specified.iter().zip(answers).all(|(&a, &b)| close(terms, a, b)) {
        return Agreement::Same;
    }
    let absent = |these: &[Term], those: &[Term]| {
        these.iter().copied().find(|&atom| those.binary_search_by(|&other| terms.compare(other, atom)).is_err())
    };
    let (missing, extra) = (absent(specified, answers), absent(answers, specified));
    let is_atom = |table, &answer: &Term| answer.is_ground() && session.table_of(answer) == Some(table);
    let Some(table) =
        session.plan.goals[goal].table.filter(|&table| answers.iter().all(|answer| is_atom(table, answer)))
    else {
        return Agreement::Differ { missing, extra };
    };
    let (specified, answers) = (session.sorted_by_key(specified.to_vec()), session.sorted_by_key(answers.to_vec()));
    let (lost, gained) =
        (first_uncovered(session, table, &answers, &specified), first_uncovered(session, table, &specified, &answers));
    match (lost, gained, missing, extra) {
        (None, None, Some(kept), Some(other)) if specified.len() == answers.len() => {
            Agreement::Tied(Tie { table, kept, other })
        }
        _ => Agreement::Differ { missing: lost.or(missing), extra: gained.or(extra) },
    }
}

impl Analysis<'_> {
    /// The atoms that the specification ends with in moded tables, sorted by key.
    fn finals(&mut self) -> Vec<Term> {
        let session = &self.session;
        let is_moded =
            |&atom: &Term| session.table_of(atom).is_some_and(|table| !session.plan.scheme(table).is_plain());
        let live =
            self.runs.specified().evaluation.aggregates.history().filter(|&(_, live)| live).map(|(atom, _)| atom);
        let mut finals: Vec<Term> = live.filter(is_moded).collect();
        if session.plan.by_calls {
            session.terms().sort_set(&mut finals);
        }
        session.sorted_by_key(finals)
    }

    /// For each stratum, a tie between one of `atoms` and the specification's final answer for its key.
    pub(super) fn ties_with(&mut self, atoms: &[Term]) -> IndexVec<StratumId, Option<Tie>> {
        let mut ties = index_vec![None; self.strata().len()];
        if atoms.is_empty() {
            return ties;
        }
        let finals = self.finals();
        self.session.refuel(self.budget.steps);
        for &other in atoms {
            let (Some(table), held) = (self.session.table_of(other), self.session.with_key(&finals, other)) else {
                continue;
            };
            let tie = &mut ties[self.session.plan.stratum_of(table)];
            if tie.is_none() && !held.contains(&other) {
                *tie = displaced(&mut self.session, table, held, other).unwrap_or(None).map(|kept| Tie {
                    table,
                    kept,
                    other,
                });
            }
        }
        ties
    }

    /// For each stratum, a key that ended on a tie.
    pub(super) fn final_ties(&mut self) -> IndexVec<StratumId, Option<Tie>> {
        let session = &self.session;
        if self.laws.is_exhaustive && !self.laws.has_tie {
            return index_vec![None; self.strata().len()];
        }
        let is_delicate =
            |&atom: &Term| session.table_of(atom).is_some_and(|table| session.plan.scheme(table).is_delicate);
        let met: Vec<Term> = session.watch.met().filter(is_delicate).collect();
        self.ties_with(&met)
    }

    /// The strata whose ties excuse a disagreement on a goal.
    fn is_below(&self, goal: usize, reach: &Reach, stratum: StratumId) -> bool {
        let plan = self.session.plan;
        reach[stratum]
            && (plan.by_calls || plan.goals[goal].table.is_none_or(|table| plan.stratum_of(table) != stratum))
    }

    /// `held` gives every atom that the party's tables held. A real engine's cannot be seen.
    pub(super) fn disputes_of(
        &mut self,
        party: Party,
        answers: &[Vec<Term>],
        held: impl FnOnce(&Self) -> Option<Vec<Term>>,
    ) -> Vec<Dispute> {
        let mut disputes = Vec::new();
        self.session.refuel(self.budget.steps);
        for (goal, answers) in answers.iter().enumerate() {
            let agreement = match self.runs.specified().run.answers.get(goal) {
                Some(specified) if specified == answers => continue,
                Some(specified) => agreement(&mut self.session, goal, specified, answers),
                None => self.agreement_with_part(goal, answers),
            };
            match agreement {
                Agreement::Same => {}
                Agreement::Tied(tie) => self.tied_answers = self.tied_answers.or(Some(tie)),
                Agreement::Differ { missing, extra } => {
                    let reach = self.session.plan.strata_reached(&self.session.plan.goals[goal]);
                    disputes.push(Dispute { party, goal, missing, extra, is_excused: false, reach });
                }
            }
        }
        if disputes.is_empty() {
            return disputes;
        }
        let held = held(self);
        let ties = match &held {
            Some(held) => self.ties_with(held),
            None => self.final_ties(),
        };
        for dispute in &mut disputes {
            let tie =
                self.strata().filter(|&it| self.is_below(dispute.goal, &dispute.reach, it)).find_map(|it| ties[it]);
            let read_in_order = &self.runs.specified().evaluation.read_in_order;
            let order_may_matter =
                held.is_none() && read_in_order.iter().zip(&dispute.reach).any(|(&read, &reached)| read && reached);
            dispute.is_excused = tie.is_some() || order_may_matter;
            self.excusing_tie = self.excusing_tie.or(tie);
        }
        disputes
    }

    /// Part of a model shows a disagreement if it holds an answer to the goal that is not covered.
    fn agreement_with_part(&mut self, goal: usize, answers: &[Term]) -> Agreement {
        let plan = self.session.plan;
        let (Some(table), false) = (plan.goals[goal].table, plan.by_calls) else { return Agreement::Same };
        let evaluation = &self.runs.specified().evaluation;
        if !evaluation.keeps_model(plan.stratum_of(table))
            || !answers.iter().all(|&it| it.is_ground() && self.session.table_of(it) == Some(table))
        {
            return Agreement::Same;
        }
        let call = plan.goals[goal].clause.head;
        let mut best: Vec<Term> =
            evaluation.aggregates.history().filter(|&(_, live)| live).map(|(atom, _)| atom).collect();
        best.retain(|&atom| {
            self.session.table_of(atom) == Some(table) && self.session.solver.heap.is_instance(atom, call)
        });
        let answers = self.session.sorted_by_key(answers.to_vec());
        let is_missing = |&atom: &Term| {
            let held = self.session.with_key(&answers, atom);
            self.session.covers(table, held, atom).is_ok_and(|covered| !covered)
        };
        best.into_iter()
            .find(is_missing)
            .map_or(Agreement::Same, |missing| Agreement::Differ { missing: Some(missing), extra: None })
    }

    pub(super) fn compare_evaluators(&mut self) {
        if self.runs.greedy.run.stop.is_none() && !matches!(self.runs.specification, Specification::Greedy) {
            let is_same = self.runs.greedy.run.answers == self.runs.specified().run.answers;
            if !is_same {
                let answers = self.runs.greedy.run.answers.clone();
                let held = |this: &Self| {
                    Some(this.runs.greedy.evaluation.aggregates.history().map(|(atom, _)| atom).collect())
                };
                self.disputes = self.disputes_of(Party::Greedy, &answers, held);
            }
        }
        let directed = std::mem::take(&mut self.runs.directed);
        let disputes = self.directed_disputes(&directed);
        if !disputes.is_empty() {
            self.directed_answers = directed.answers.concat();
        }
        self.disputes.extend(disputes);
        self.runs.directed = directed;
    }

    pub(super) fn directed_disputes(&mut self, run: &Run) -> Vec<Dispute> {
        if run.stop.is_some() {
            Vec::new()
        } else {
            self.disputes_of(Party::Directed, &run.answers, |_| Some(run.held.clone()))
        }
    }

    /// Whether the specification's answers change when finished tables are read backwards. `None` if that run stops.
    pub(super) fn depends_on_reading_order(&mut self) -> Option<bool> {
        let specified = self.runs.specified();
        if !specified.evaluation.read_in_order.contains(&true) {
            return Some(false);
        }
        let reversed = BottomUp::new(&self.session, |stratum| specified.evaluation.keeps_model(stratum)).reversed();
        let is_on = std::mem::take(&mut self.session.watch.is_on);
        let reversed = runs::evaluate(&mut self.session, reversed, self.budget.steps);
        self.session.watch.is_on = is_on;
        let reversed = reversed.ok().filter(|reversed| reversed.run.stop.is_none())?.run.answers;
        self.session.refuel(self.budget.steps);
        let mut pairs = self.runs.specified().run.answers.iter().zip(&reversed).enumerate();
        Some(pairs.any(|(goal, (forwards, backwards))| {
            !matches!(agreement(&mut self.session, goal, forwards, backwards), Agreement::Same)
        }))
    }

    /// An atom that the SLG machine replaced although the join keeps it. Tied answers agree, so only this shows a
    /// join whose arguments are swapped.
    pub(super) fn needless_replacement(&mut self) -> Option<Tie> {
        self.session.refuel(self.budget.steps);
        let mut replacements =
            self.runs.directed.replacements.iter().map(|&(table, kept, other)| Tie { table, kept, other });
        replacements.find(|tie| matches!(self.session.merge(tie.table, &[tie.kept], tie.other), Ok(None)))
    }
}

/// The final answer that `other` could have stood in for, had it arrived first or last.
fn displaced(session: &mut Session, table: TableId, held: &[Term], other: Term) -> Result<Option<Term>, Stop> {
    if held.is_empty() || !session.covers(table, held, other)? {
        return Ok(None);
    }
    let first = session.aggregate_key(table, [other].into_iter().chain(held.iter().copied()))?;
    let last = session.merge(table, held, other)?.unwrap_or_else(|| held.into());
    let is_gone = |kept: Term, atoms: &[Term]| !atoms.iter().any(|&atom| close(session.terms(), atom, kept));
    Ok(held.iter().copied().find(|&kept| is_gone(kept, &first) || is_gone(kept, &last)))
}
