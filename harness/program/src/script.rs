//! A program's queries as a script: goals, and between them updates, abolishing and abandoned goals.

use crate::{Clause, Functor, InputError, Program, Term, Writer, sym};

/// What one query does. An engine runs them in order, on the same tables.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Step {
    /// The only kind that is judged.
    Goal,
    /// With the fact, or the pattern of facts.
    Update(Update, Term),
    /// `abolish_all_tables`.
    AbolishAll,
    /// `abolish_table_subgoals(Call)`: the tables of the calls that unify with it.
    AbolishSubgoals(Term),
    /// With the goal. It may fill any of the tables that it reaches, and leaves the clauses as they were.
    Abandoned(Leaving, Term),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Update {
    /// Also `assert/1`.
    Assertz,
    Asserta,
    /// Removes the first fact that unifies, if there is one.
    Retract,
    RetractAll,
}

/// How a goal is abandoned.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Leaving {
    /// `once(Goal), fail`.
    AfterOneAnswer,
    /// `catch(Goal, _, fail), fail`, or with a trigger `assertz(Trigger), catch(Goal, _, fail), fail ; retract(Trigger)`.
    ///
    /// Rules call a trigger only just before `throw/1`, so a table that is completed meanwhile is right without it.
    ByException { trigger: Option<Term> },
}

impl Update {
    pub fn name(self) -> &'static str {
        match self {
            Update::Assertz => "assertz",
            Update::Asserta => "asserta",
            Update::Retract => "retract",
            Update::RetractAll => "retractall",
        }
    }

    pub fn named(name: &str) -> Option<Update> {
        let all = [Update::Assertz, Update::Asserta, Update::Retract, Update::RetractAll];
        all.into_iter().find(|update| update.name() == name).or((name == "assert").then_some(Update::Assertz))
    }

    pub fn adds(self) -> bool {
        matches!(self, Update::Assertz | Update::Asserta)
    }
}

impl Program {
    /// Each of `queries`, in order, with what it does.
    pub fn steps(&self) -> impl Iterator<Item = (&Clause, Step)> {
        self.queries.iter().map(|query| (query, self.step(query.body)))
    }

    /// Whether every step is a judged goal, so that their order plays no part in their right answers.
    pub fn has_only_goals(&self) -> bool {
        self.steps().all(|(_, step)| step == Step::Goal)
    }

    /// What a query does, if `goal` is its body.
    pub fn step(&self, goal: Term) -> Step {
        let step = match self.named_parts(goal) {
            (",", _) | (";", _) => return self.abandoned(goal).unwrap_or(Step::Goal),
            ("abolish_all_tables", []) => Step::AbolishAll,
            ("abolish_table_subgoals", &[call]) => Step::AbolishSubgoals(self.without_user(call)),
            (name, &[fact]) => match Update::named(name) {
                Some(update) => Step::Update(update, self.without_user(fact)),
                None => return Step::Goal,
            },
            _ => return Step::Goal,
        };
        let functor = self.terms.functor(goal);
        if self.clauses.iter().any(|clause| self.terms.functor(clause.head) == functor) { Step::Goal } else { step }
    }

    fn abandoned(&self, body: Term) -> Option<Step> {
        let terms = &self.terms;
        let is_failure = |goal: Term| matches!(goal.as_atom(), Some(sym::FAIL | sym::FALSE));
        let (attempt, trigger) = match terms.pair(body, sym::SEMICOLON) {
            Some((left, last)) => {
                let (first, attempt) = terms.pair(left, sym::COMMA)?;
                let (("assertz", &[trigger]), ("retract", &[same])) = (self.named_parts(first), self.named_parts(last))
                else {
                    return None;
                };
                (attempt, Some(Some(trigger).filter(|&trigger| trigger == same && trigger.is_ground())?))
            }
            None => (body, None),
        };
        let (call, _) = terms.pair(attempt, sym::COMMA).filter(|&(_, rest)| is_failure(rest))?;
        match self.named_parts(call) {
            ("once", &[goal]) if trigger.is_none() => Some(Step::Abandoned(Leaving::AfterOneAnswer, goal)),
            ("catch", &[goal, ball, recovery])
                if ball.as_var().is_some() && (recovery == Term::TRUE || is_failure(recovery)) =>
            {
                Some(Step::Abandoned(Leaving::ByException { trigger }, goal))
            }
            _ => None,
        }
    }

    fn named_parts(&self, term: Term) -> (&str, &[Term]) {
        (self.terms.functor(term).map_or("", |functor| self.terms.text(functor.name)), self.terms.args(term))
    }

    fn without_user(&self, term: Term) -> Term {
        match self.terms.pair(term, sym::COLON) {
            Some((module, inner)) if matches!(self.named_parts(module), ("user", [])) => inner,
            _ => term,
        }
    }

    /// Does to the clauses what `query` does, and says whether they changed. It makes no new term.
    pub fn apply(&mut self, query: &Clause) -> bool {
        let Step::Update(update, fact) = self.step(query.body) else { return false };
        let (terms, before) = (&self.terms, self.clauses.len());
        let functor = terms.functor(fact);
        let is_own = |clause: &Clause| terms.functor(clause.head) == functor;
        let unifies = |clause: &Clause| is_own(clause) && terms.unifies(clause.head, fact);
        let added = || Clause { head: fact, body: Term::TRUE, ..query.clone() };
        match update {
            Update::Asserta => self.clauses.insert(self.clauses.iter().position(is_own).unwrap_or(before), added()),
            Update::Assertz => {
                self.clauses.insert(self.clauses.iter().rposition(is_own).map_or(before, |last| last + 1), added());
            }
            Update::Retract => {
                if let Some(first) = self.clauses.iter().position(|clause| clause.is_fact() && unifies(clause)) {
                    self.clauses.remove(first);
                }
            }
            Update::RetractAll => self.clauses.retain(|clause| !unifies(clause)),
        }
        self.clauses.len() != before
    }

    /// The program as it stands when the step at this position of `queries` begins, with that step's goal, judged or
    /// abandoned, as its only query. `None` for a step that has no goal.
    pub fn at_step(&self, position: usize) -> Option<Program> {
        let query = self.queries.get(position)?;
        let goal = match self.step(query.body) {
            Step::Goal => query.body,
            Step::Abandoned(_, goal) => goal,
            _ => return None,
        };
        let mut program = self.clone();
        self.queries[..position].iter().for_each(|earlier| _ = program.apply(earlier));
        // An abandoned goal's variables are the first of its query, so they keep their numbers and names.
        let vars = Clause::query(&mut program.terms, goal).vars;
        program.queries = vec![Clause { head: goal, body: goal, vars, ..query.clone() }];
        Some(program)
    }

    /// Refuses a step that has no meaning, and a script that judges nothing. A program that was read has passed this.
    pub fn check_steps(&self) -> Result<(), InputError> {
        for (query, step) in self.steps() {
            if let Some(refusal) = self.step_refusal(query.body, step) {
                return Err(self.error(query.span, refusal));
            }
        }
        match self.queries.last() {
            Some(last) if self.steps().all(|(_, step)| step != Step::Goal) => {
                Err(self.error(last.span, "nothing to check: no step is a goal, and the program declares no table"))
            }
            _ => Ok(()),
        }
    }

    fn step_refusal(&self, body: Term, step: Step) -> Option<String> {
        match step {
            Step::Goal => {
                let is_change = |&goal: &Term| !matches!(self.step(goal), Step::Goal | Step::Abandoned(..));
                let change = self.terms.conjuncts(body).into_iter().find(is_change)?;
                Some(format!("`{}` must be a step of its own, not part of a goal", self.writer().brief(change)))
            }
            Step::Update(update, fact) => self.update_refusal(update, fact),
            Step::AbolishSubgoals(call) if self.terms.functor(call).and_then(|it| self.table(it)).is_none() => {
                Some(format!(
                    "abolish_table_subgoals/1 needs a call of a tabled predicate, not `{}`",
                    self.writer().brief(call)
                ))
            }
            Step::Abandoned(_, goal) if self.terms.functor(goal).is_none() => {
                Some(format!("`{}` cannot be a goal", self.writer().brief(goal)))
            }
            Step::Abandoned(Leaving::ByException { trigger: Some(trigger) }, _) => {
                self.update_refusal(Update::Assertz, trigger).or_else(|| self.trigger_refusal(trigger))
            }
            Step::AbolishAll | Step::AbolishSubgoals(_) | Step::Abandoned(..) => None,
        }
    }

    fn update_refusal(&self, update: Update, fact: Term) -> Option<String> {
        let name = update.name();
        match self.terms.functor(fact) {
            None | Some(Functor { name: sym::NECK, arity: 2 }) => {
                Some(format!("{name}/1 needs a fact, not `{}`", self.writer().brief(fact)))
            }
            Some(functor) if !self.is_dynamic(functor) => {
                let predicate = self.writer().functor(functor);
                Some(format!(
                    "{name}/1 changes {predicate}, which is not dynamic; declare it with `:- dynamic {predicate}.`"
                ))
            }
            Some(_) => None,
        }
    }

    fn trigger_refusal(&self, trigger: Term) -> Option<String> {
        let (terms, functor) = (&self.terms, self.terms.functor(trigger));
        let is_harmless = |clause: &Clause| {
            let (mut uses, mut catches) = (0, false);
            for part in [clause.head, clause.body] {
                terms.walk(part, |term| {
                    uses += usize::from(terms.functor(term) == functor);
                    catches |= matches!(self.named_parts(term), ("catch" | "catch_with_backtrace", [_, _, _]));
                    !matches!(self.named_parts(term), ("throw", [_]))
                });
            }
            let throws = |pair: &&[Term]| {
                terms.functor(pair[0]) == functor && matches!(self.named_parts(pair[1]), ("throw", [_]))
            };
            !catches && uses == terms.conjuncts(clause.body).windows(2).filter(throws).count()
        };
        let is_changed = |(_, step)| matches!(step, Step::Update(_, fact) if terms.functor(fact) == functor);
        (!self.clauses.iter().all(is_harmless) || self.steps().any(is_changed)).then(|| {
            let trigger = self.writer().brief(trigger);
            format!(
                "`{trigger}` interrupts a goal, so it may have no facts, rules may call it only just before throw/1, \
                 and no rule may call catch/3"
            )
        })
    }

    fn writer(&self) -> Writer<'_> {
        Writer::new(&self.terms, &self.operators)
    }

    /// Ends a script that has steps but no goal with the goals of a program that has no queries.
    pub(crate) fn add_default_goals(&mut self) {
        if self.queries.is_empty() || self.steps().any(|(_, step)| step == Step::Goal) {
            return;
        }
        for table in &self.tables {
            let args: Vec<Term> = (0..table.functor().arity).map(Term::var).collect();
            let call = self.terms.compound(table.name, &args);
            self.queries.push(Clause { span: table.span, ..Clause::query(&mut self.terms, call) });
        }
    }
}
