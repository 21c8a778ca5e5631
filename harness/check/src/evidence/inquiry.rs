//! One goal's view of the evidence. It answers the questions of the table of classes, about that goal's reach alone.

use super::compare::{Agreement, Truths, Yardstick};
use super::conditions::{loss_by_proof, worst};
use super::endless::{self, Endless};
use super::engines::{EngineRun, Heard};
use super::excuses::Excuses;
use super::history::History;
use super::lab::Lab;
use super::laws::LawTests;
use super::runs::{Runs, Specification, finished, scheduling};
use super::staleness::Stale;
use super::{Evidence, against_specification, ties, yardstick};
use crate::classify::{
    Choice, Dispute, Facts, Failure, Impossible, Known, Loss, Open, OwnFault, Party, Tie, Violation,
};
use std::cell::{OnceCell, Ref, RefCell, RefMut};
use tabfuzz_condition::prover::Proof;
use tabfuzz_condition::{TablesPer, WitnessKind};
use tabfuzz_eval::form::has_cut;
use tabfuzz_eval::modes::{Breach, Laws};
use tabfuzz_eval::plan::{Reading, StratumId, TableId};
use tabfuzz_eval::slg::{self, Scheduling};
use tabfuzz_eval::watch::{EarlyRead, Incidents};
use tabfuzz_eval::{BoundValues, Plan, Run, StopKind};
use tabfuzz_program::Term;

pub struct Inquiry<'a, 'p> {
    pub plan: &'p Plan<'p>,
    lab: &'a RefCell<Lab<'p>>,
    pub evidence: &'a Evidence,
    goal: usize,
    /// The position of the goal, or of one just like it, among those of the evidence.
    pub position: usize,
    pub engines: &'a [EngineRun],
    pub stale: Option<Stale>,
    remembered: Remembered,
}

#[derive(Default)]
struct Remembered {
    disputes: OnceCell<Vec<Dispute>>,
    excuses: RefCell<Vec<(Party, Known<Choice>)>>,
    leak: OnceCell<Known<EarlyRead>>,
    partial_total: OnceCell<Known<EarlyRead>>,
    shared_apart: OnceCell<Option<Run>>,
    is_clear: OnceCell<bool>,
    has_few_choices: OnceCell<bool>,
}

impl<'a, 'p> Inquiry<'a, 'p> {
    pub fn new(
        lab: &'a RefCell<Lab<'p>>,
        evidence: &'a Evidence,
        (goal, position): (usize, usize),
        engines: &'a [EngineRun],
        stale: Option<Stale>,
    ) -> Self {
        let plan = lab.borrow().session.plan;
        Inquiry { plan, lab, evidence, goal, position, engines, stale, remembered: Remembered::default() }
    }

    /// The goal's number in the plan.
    pub fn goal(&self) -> usize {
        self.goal
    }

    pub fn reach(&self) -> &'a [StratumId] {
        self.evidence.reach(self.plan, self.position)
    }

    pub fn at_risk(&self) -> &'a [StratumId] {
        &self.evidence.at_risk[self.position]
    }

    pub fn lab(&self) -> RefMut<'a, Lab<'p>> {
        self.lab.borrow_mut()
    }

    pub fn runs(&self) -> Ref<'a, Runs> {
        self.evidence.runs.borrow()
    }

    pub fn heard(&self, engine: usize) -> &'a Heard {
        &self.engines[engine].goals[self.goal()].0
    }

    pub fn dispute_with(&self, engine: usize) -> Option<Dispute> {
        self.disputes().into_iter().find(|dispute| dispute.party == Party::Engine(engine))
    }

    pub fn incidents(&self) -> Incidents {
        self.runs().directed.incidents.get(self.position).cloned().unwrap_or_default()
    }

    pub(super) fn laws(&self) -> impl Iterator<Item = (TableId, Laws)> {
        self.evidence.laws.within(self.plan, self.at_risk())
    }

    /// Whether a search has found a loss in the goal's reach, which rules out `sound` without the prover.
    pub fn has_loss(&self) -> bool {
        let conditions = self.evidence.conditions.borrow();
        conditions.smallest(self.at_risk(), TablesPer::Predicate, WitnessKind::Loss).is_some()
    }

    pub fn has_tie(&self) -> bool {
        self.laws().any(|(_, laws)| laws.has_tie)
    }

    pub(super) fn yardstick(&self) -> Yardstick {
        yardstick(&self.lab(), &self.evidence.laws, self.goal(), self.at_risk())
    }

    /// Whether the goal, or a rule of another stratum, reads the table when it is finished.
    pub(super) fn is_below(&self, table: TableId) -> bool {
        let (plan, own) = (self.plan, self.plan.goals[self.goal()].table);
        plan.reading(table) != Reading::Rounds || own.is_none_or(|own| plan.stratum_of(own) != plan.stratum_of(table))
    }

    /// A party's true answers, if it has any result.
    pub(super) fn answers_of(&self, party: Party) -> Option<Vec<Term>> {
        match party {
            Party::Greedy => self.runs().greedy.run.answers.get(self.position).cloned(),
            Party::Directed => self.runs().directed.answers.get(self.position).cloned(),
            Party::Engine(engine) => match self.heard(engine) {
                Heard::Answers { holding, .. } => Some(holding.clone()),
                _ => None,
            },
        }
    }

    pub fn undefined_of(&self, party: Party) -> Vec<Term> {
        let of_run = |run: &Run| run.undefined.get(self.position).cloned().unwrap_or_default();
        match party {
            Party::Greedy => of_run(&self.runs().greedy.run),
            Party::Directed => of_run(&self.runs().directed),
            Party::Engine(engine) => match self.heard(engine) {
                Heard::Answers { undefined, .. } => undefined.clone(),
                _ => Vec::new(),
            },
        }
    }

    pub fn expected_undefined(&self) -> Vec<Term> {
        match self.counting() {
            Some(_) => self.undefined_of(Party::Directed),
            None => self.runs().specified().run.undefined.get(self.position).cloned().unwrap_or_default(),
        }
    }

    /// What engines are held against.
    pub(super) fn expected(&self) -> Option<Vec<Term>> {
        match self.counting() {
            Some(_) => self.answers_of(Party::Directed),
            None => self.runs().specified().run.answers.get(self.position).cloned(),
        }
    }

    /// Whether nothing but ties and orders can make a faultless engine's answers differ.
    pub fn is_beyond_doubt(&self, strata: &[StratumId]) -> bool {
        let incidents = self.incidents();
        self.loss_within(strata, TablesPer::Call) == Loss::None
            && self.call_dependence() == Known::No
            && incidents.bound_call.or(incidents.shared_value).is_none()
            && !self.may_leak()
            && !self.reads_rounded_values()
    }

    pub fn loss_within(&self, strata: &[StratumId], tables: TablesPer) -> Loss {
        let (plan, proofs) = (self.plan, &mut self.lab().proofs);
        if self.counting().is_none() {
            return self.evidence.conditions.borrow().loss(proofs, strata, tables);
        }
        // There is no model to search. A total is settled if no other table of its stratum replaces answers.
        let counts = |&table: &TableId| self.evidence.laws.of(table).counting.is_some();
        worst(strata.iter().map(|&stratum| match &plan.strata[stratum] {
            own if !own.tables.iter().any(counts) => loss_by_proof(proofs, stratum),
            own if !own.recursive || own.tables.iter().all(|it| counts(it) || plan.scheme(*it).is_plain()) => {
                Loss::None
            }
            _ => Loss::Unknown,
        }))
    }

    fn engine_dispute(&self, engine: usize) -> Option<Dispute> {
        let Heard::Answers { holding, undefined, repeats } = self.heard(engine) else { return None };
        let dispute = |missing, extra| Some(Dispute { party: Party::Engine(engine), missing, extra });
        let (yardstick, runs) = (self.yardstick(), self.runs());
        let heard = Truths { certain: holding, undefined };
        let agreement = match self.counting() {
            Some(_) => {
                yardstick.compare_truths(&mut self.lab().session, Truths::at(&runs.directed, self.position)?, heard)
            }
            None => against_specification(&mut self.lab(), &runs, yardstick, (self.goal(), self.position), heard),
        };
        match (agreement, repeats.first()) {
            (Agreement::Differ { missing, extra }, _) => dispute(missing, extra),
            (_, Some(&extra)) => dispute(None, Some(extra)),
            (Agreement::Tied(tie), _) => dispute(Some(tie.kept), Some(Excuses(self).unmet_tie(holding)?)),
            (Agreement::Same, _) => None,
        }
    }

    /// The keys in the goal's reach that have no best value.
    pub fn endless(&self) -> Option<&'a Endless> {
        let evidence = self.evidence;
        let find = || endless::find(&mut self.lab(), &self.runs(), &evidence.goals, &evidence.strata);
        let found = (self.stop() == Some(Open::SpecificationStopped) && !self.lab().is_hasty())
            .then(|| evidence.endless.get_or_init(find).as_ref())??;
        // Default goals demand whole strata, but a later query may demand other keys.
        let is_demanded = self.plan.has_default_goals() || found.position == self.position;
        (is_demanded && self.reach().contains(&found.stratum)).then_some(found)
    }

    /// The goal by itself on the SLG machine. `None` if that stops.
    fn side_run(&self, scheduling: Scheduling, bound_values: BoundValues, looks_closely: bool) -> Option<Run> {
        let Lab { session, budget, .. } = &mut *self.lab();
        (session.bound_values, session.watch.looks_closely) = (bound_values, looks_closely);
        let run = slg::evaluate(session, scheduling, &[self.goal()], budget.side_run());
        (session.bound_values, session.watch.looks_closely) = Default::default();
        finished(session, run)
    }

    /// The choices break a variant's ties once. The SLG machine does so again in the run of each sealed call.
    fn tie_between_runs(&self) -> Known<Choice> {
        let rerun = || self.side_run(scheduling(self.plan), BoundValues::AsTheDialectSays, true);
        let tied = self.laws().any(|(table, laws)| laws.has_tie && self.is_below(table)).then(rerun).flatten();
        let tie = tied.and_then(|run| run.incidents[0].tied_apart);
        tie.map_or(Known::No, |(table, kept, other)| Known::Yes(Choice::Tie(Tie { table, kept, other })))
    }

    /// Whether a side run's answers are right, or excused.
    fn is_right(&self, run: &Run) -> bool {
        let (yardstick, answers) = (self.yardstick(), Truths::of(run));
        let agreement =
            against_specification(&mut self.lab(), &self.runs(), yardstick, (self.goal(), self.position), answers);
        !matches!(agreement, Agreement::Differ { .. }) || Excuses(self).for_answers(answers, false).yes().is_some()
    }
}

impl Facts for Inquiry<'_, '_> {
    fn failures(&self) -> Vec<(usize, Failure)> {
        (0..self.engines.len()).filter_map(|engine| Some((engine, self.heard(engine).failure()?))).collect()
    }

    fn disputes(&self) -> Vec<Dispute> {
        let own = |party| match self.evidence.agreement(self.position, party) {
            Agreement::Differ { missing, extra } => Some(Dispute { party, missing, extra }),
            Agreement::Same | Agreement::Tied(_) => None,
        };
        let engines = (0..self.engines.len()).filter_map(|engine| self.engine_dispute(engine));
        let all = || [Party::Greedy, Party::Directed].into_iter().filter_map(own).chain(engines).collect();
        self.remembered.disputes.get_or_init(all).clone()
    }

    fn stop(&self) -> Option<Open> {
        let runs = self.runs();
        let stops =
            runs.needed().into_iter().zip([Open::SpecificationStopped, Open::GreedyStopped, Open::DirectedStopped]);
        let least_models = if self.counting().is_some() { 2 } else { 0 };
        stops.skip(least_models).find(|(run, _)| run.answers.len() <= self.position).map(|(_, open)| open)
    }

    fn is_stale(&self) -> bool {
        self.stale.is_some()
    }

    fn is_excluded(&self, engine: usize) -> bool {
        self.engines[engine].goals[self.goal()].1.is_some()
    }

    fn malformed_answers(&self, engine: usize) -> Option<Impossible> {
        let Heard::Answers { holding, undefined, repeats } = self.heard(engine) else { return None };
        let (plan, goal) = (self.plan, &self.plan.goals[self.goal()]);
        let (yardstick, clauses) = (self.yardstick(), plan.clauses_of(plan.tables[goal.table?].predicate));
        let session = &self.lab().session;
        let matches_fact = || {
            clauses.clone().all(|clause| !has_cut(session.terms(), clause.body))
                && clauses.clone().any(|it| it.is_fact() && session.terms().unifies(it.head, goal.clause.head))
        };
        let nothing = (holding.is_empty() && undefined.is_empty() && matches_fact()).then_some(Impossible::Nothing);
        repeats
            .first()
            .map(|&it| Impossible::Repeated(it))
            .or_else(|| yardstick.two_values(session, holding))
            .or(nothing)
    }

    fn answers_beyond_any_loss(&self, engine: usize) -> Option<Impossible> {
        let answers = self.answers_of(Party::Engine(engine))?;
        if self.stop().is_some() || self.loss(TablesPer::Call) == Loss::None && self.is_beyond_doubt(self.reach()) {
            return None;
        }
        match answers.is_empty() {
            true => Excuses(self).always_answers().then_some(Impossible::Nothing),
            false => Excuses(self).outside_model(&answers).map(Impossible::OutsideModel),
        }
    }

    fn breach(&self) -> Option<(TableId, Breach)> {
        self.laws().find_map(|(table, laws)| Some((table, laws.breach?)))
    }

    fn breach_on_closer_look(&self) -> Known<(TableId, Breach)> {
        if self.laws().all(|(_, laws)| !laws.is_partial) {
            return Known::No;
        }
        let (plan, lab, mut met) = (self.plan, &mut *self.lab(), self.runs().met());
        met.retain(|&atom| lab.session.table_of(atom).is_some_and(|it| self.reach().contains(&plan.stratum_of(it))));
        let tests = LawTests::new(&mut lab.session, met, lab.budget.laws_before_blame());
        // A proof has recognised the joins, so they obey the laws on values that were not tried too.
        let mut is_proved = |stratum: StratumId| plan.strata[stratum].recursive && lab.proofs.holds(stratum);
        match tests.within(plan, self.reach()).find_map(|(table, laws)| Some((table, laws.breach?))) {
            Some(breach) => Known::Yes(breach),
            None if tests
                .within(plan, self.reach())
                .all(|(it, laws)| !laws.is_partial || is_proved(plan.stratum_of(it))) =>
            {
                Known::No
            }
            None => Known::Unknown,
        }
    }

    fn counting(&self) -> Option<(TableId, Term)> {
        self.laws().find_map(|(table, laws)| Some((table, laws.counting?)))
    }

    fn partial_total(&self) -> Known<EarlyRead> {
        *self.remembered.partial_total.get_or_init(|| {
            let is_read_by_itself = |(table, laws): (TableId, Laws)| {
                laws.counting.is_some() && self.plan.strata[self.plan.stratum_of(table)].recursive
            };
            match self.incidents().partial_total {
                Some(read) => Known::Yes(read),
                None if !self.laws().any(is_read_by_itself) || self.stop().is_some() => Known::No,
                None => match self.side_run(Scheduling::Local, BoundValues::AsTheDialectSays, true) {
                    Some(run) => run.incidents[0].partial_total.map_or(Known::No, Known::Yes),
                    None => Known::Unknown,
                },
            }
        })
    }

    fn own_fault(&self) -> Option<OwnFault> {
        let audited = if self.lab().is_hasty() { &[] } else { self.at_risk() };
        let wrongly_proved = self.evidence.conditions.borrow().wrongly_proved(&mut self.lab().proofs, audited);
        let replacement =
            || self.incidents().needless_replacement.map(|(kept, other)| OwnFault::NeedlessReplacement { kept, other });
        wrongly_proved.map(OwnFault::WrongProof).or_else(replacement)
    }

    fn loss(&self, tables: TablesPer) -> Loss {
        self.loss_within(self.at_risk(), tables)
    }

    fn violation(&self) -> Known<Violation> {
        self.evidence.conditions.borrow().violation(&mut self.lab().proofs, self.at_risk())
    }

    fn call_dependence(&self) -> Known<StratumId> {
        match self.evidence.conditions.borrow().dependence(|stratum| self.reach().contains(stratum)) {
            // Totals are held against an evaluator that makes the same calls.
            _ if self.counting().is_some() => Known::No,
            Known::Yes((stratum, _)) => Known::Yes(stratum),
            Known::No => Known::No,
            Known::Unknown => Known::Unknown,
        }
    }

    fn follows_calls(&self, party: Party) -> bool {
        party != Party::Greedy || !self.plan.has_default_goals()
    }

    fn bound_call(&self) -> Option<(TableId, Term)> {
        self.incidents().bound_call
    }

    fn is_due_to_calls(&self) -> bool {
        let freed = || self.side_run(scheduling(self.plan), BoundValues::LeftFree, false);
        if self.bound_call().is_some() && freed().is_some_and(|run| self.is_right(&run)) {
            return true;
        }
        let missing = self.disputes().into_iter().find(|it| it.party == Party::Directed).and_then(|it| it.missing);
        let (lab, runs) = (&mut *self.lab(), self.runs());
        History::of(lab, &runs, Party::Directed, &[self.goal()]).is_some_and(|history| {
            !history.trace.is_truncated
                && history.rupture(&lab.session, &runs.specified().evaluation, missing).is_none()
        })
    }

    fn shared_call(&self, engine: usize) -> Known<(TableId, Term)> {
        let (Some(call), Some(answers)) = (self.incidents().shared_value, self.answers_of(Party::Engine(engine)))
        else {
            return Known::No;
        };
        let apart = || self.side_run(scheduling(self.plan), BoundValues::SharedApart, false);
        let Some(run) = self.remembered.shared_apart.get_or_init(apart) else { return Known::Unknown };
        let yardstick = self.yardstick();
        let agreement = yardstick.compare(&mut self.lab().session, &run.answers[0], &answers);
        match agreement {
            Agreement::Same | Agreement::Tied(_) => Known::Yes(call),
            // Within a cycle its own table also reads values that are replaced later, and which ones depends on the order.
            Agreement::Differ { .. }
                if self.plan.strata[self.plan.stratum_of(call.0)].recursive
                    && self.dispute_with(engine).is_some_and(|dispute| dispute.missing.is_none()) =>
            {
                Known::Unknown
            }
            // Its own table may hold other ties than the general one, and those were not tried.
            Agreement::Differ { .. } if Excuses(self).may_have_choices(false) => Known::Unknown,
            Agreement::Differ { .. } => Known::No,
        }
    }

    fn leak(&self) -> Known<EarlyRead> {
        *self.remembered.leak.get_or_init(|| {
            let Some(read) = self.incidents().leak else { return Known::No };
            match self.side_run(Scheduling::BatchSealed, BoundValues::AsTheDialectSays, false) {
                Some(sealed) if self.is_right(&sealed) => Known::Yes(read),
                Some(_) => Known::No,
                None => Known::Unknown,
            }
        })
    }

    fn may_leak(&self) -> bool {
        let (plan, reach, runs) = (self.plan, self.reach(), self.runs());
        let is_by_calls = |&stratum: &StratumId| plan.strata[stratum].reading == Reading::ByCalls;
        let lower = &reach[..reach.len() - usize::from(reach.last().is_some_and(|top| !is_by_calls(top)))];
        let is_lower = |table| !plan.scheme(table).is_plain() && lower.contains(&plan.stratum_of(table));
        let model = &runs.post_processing.evaluation.model;
        plan.dialect.is_batched()
            && match runs.post_processing.run.stop.is_none() && !reach.iter().any(is_by_calls) {
                true => model.atoms().iter().any(|atom| is_lower(atom.table) && model.count_of_key(atom.key) > 1),
                false => runs.all().any(|run| run.observed.subsumed) && plan.tables.indices().any(is_lower),
            }
    }

    fn reads_rounded_values(&self) -> bool {
        self.laws().any(|(table, laws)| laws.rounds && self.is_below(table))
    }

    fn may_derail(&self) -> bool {
        let (plan, runs, incidents) = (self.plan, self.runs(), self.incidents());
        // A value that greedy never meets may raise the error, and tied values may replace each other for ever.
        let model_raised = !matches!(runs.specification, Specification::PostProcessing)
            && runs.post_processing.run.stop.as_ref().is_some_and(|stop| stop.kind() != StopKind::Budget);
        let ties_recur = self.laws().any(|(table, laws)| laws.has_tie && plan.strata[plan.stratum_of(table)].recursive);
        model_raised
            || ties_recur
            || incidents.bound_call.or(incidents.shared_value).is_some()
            || !self.remembered.has_few_choices.get_or_init(|| Excuses(self).are_few())
    }

    fn excuse(&self, party: Party) -> Known<Choice> {
        if let Some(&(_, known)) = self.remembered.excuses.borrow().iter().find(|(other, _)| *other == party) {
            return known;
        }
        let excuse = self.answers_of(party).map_or(Known::No, |certain| {
            let answers = Truths { certain: &certain, undefined: &self.undefined_of(party) };
            match Excuses(self).for_answers(answers, matches!(party, Party::Engine(_))) {
                Known::No if party == Party::Directed => self.tie_between_runs(),
                excuse => excuse,
            }
        });
        self.remembered.excuses.borrow_mut().push((party, excuse));
        excuse
    }

    fn is_clear_under_every_choice(&self) -> bool {
        *self.remembered.is_clear.get_or_init(|| Excuses(self).are_all_clear())
    }

    fn has_unbounded_keys(&self) -> bool {
        self.endless().is_some()
    }

    fn rounded_stratum(&self) -> Option<StratumId> {
        let is_listed = self.runs().post_processing.run.answers.len() > self.position;
        self.at_risk().iter().copied().find(|&stratum| match self.loss_within(&[stratum], TablesPer::Call) {
            Loss::NoneUpToRounding => true,
            Loss::Found(_) => !is_listed && self.lab().proofs.of(stratum) == Proof::UpToRounding,
            Loss::None | Loss::Unknown => false,
        })
    }

    fn final_tie(&self) -> Option<Tie> {
        let of_answers = |party| {
            if let Agreement::Tied(tie) = self.evidence.agreement(self.position, party) { Some(tie) } else { None }
        };
        if self.laws().any(|(_, laws)| laws.has_tie || laws.is_partial) {
            let Lab { session, budget, .. } = &mut *self.lab();
            let ties = self.evidence.final_ties.get_or_init(|| ties::final_ties(session, &self.runs(), budget.steps));
            if let Some(&tie) = ties.iter().find(|tie| self.reach().contains(&self.plan.stratum_of(tie.table))) {
                return Some(tie);
            }
        }
        of_answers(Party::Greedy).or(of_answers(Party::Directed))
    }

    fn order_changes_answers(&self) -> Known<()> {
        *self.evidence.order_effects[self.position].get_or_init(|| Excuses(self).order_changes_answers())
    }
}
