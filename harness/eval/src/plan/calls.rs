//! The call graph from the goals down, through control constructs and closures.

use super::{Plan, PredicateId, is_provided};
use crate::form::{Conjuncts, Form, Seal};
use crate::library;
use crate::scheme::is_predefined;
use rustc_hash::FxHashSet;
use smallvec::SmallVec;
use tabfuzz_program::{Clause, Dialect, Functor, InputError, Term, Terms, grammar_body, sym, with_stack};

/// Stands for the arguments that a call adds to a closure.
const ADDED: Term = Term::var(u32::MAX / 2);

/// An argument that a predicate calls. Its callers get the edge, so that sharing a helper joins no strata.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Closure {
    position: u32,
    extra: u32,
    seal: Seal,
    is_under_tnot: bool,
}

struct Tracer<'a, 'p> {
    plan: &'a mut Plan<'p>,
    terms: &'a mut Terms,
    pending: SmallVec<[PredicateId; 16]>,
    /// What a closure of unknown origin may name: every functor that the program uses as data.
    named: Option<FxHashSet<Functor>>,
    /// A predicate turned out to call an argument, so its callers must be traced again.
    learned: bool,
    /// The untabled predicate being traced.
    helper: Option<PredicateId>,
    callees: SmallVec<[(PredicateId, Seal); 4]>,
    negated: Vec<PredicateId>,
    calls_undefined: bool,
    is_under_tnot: bool,
}

pub(super) fn trace(plan: &mut Plan, terms: &mut Terms) -> Result<(), InputError> {
    let (pending, callees) = (SmallVec::new(), SmallVec::new());
    let mut tracer = Tracer {
        plan,
        terms,
        pending,
        named: None,
        learned: true,
        helper: None,
        callees,
        negated: Vec::new(),
        calls_undefined: false,
        is_under_tnot: false,
    };
    while std::mem::take(&mut tracer.learned) {
        tracer.plan.predicates.iter_mut().for_each(|predicate| predicate.reached = false);
        tracer.pending.clear();
        for index in 0..tracer.plan.goals.len() {
            let clause = tracer.plan.goals[index].clause.clone();
            tracer.helper = None;
            tracer.body(&clause, clause.body, Seal::Open)?;
            tracer.plan.goals[index].callees = std::mem::take(&mut tracer.callees);
        }
        let mut traced = 0;
        while let Some(&next) = tracer.pending.get(traced) {
            tracer.predicate(next)?;
            traced += 1;
        }
    }
    Ok(())
}

impl Tracer<'_, '_> {
    fn predicate(&mut self, id: PredicateId) -> Result<(), InputError> {
        let program = self.plan.program;
        let declaration = self.plan.predicates[id].declaration.map(|index| &program.tables[index as usize]);
        self.helper = declaration.is_none().then_some(id);
        self.negated.clear();
        self.calls_undefined = false;
        for index in 0..self.plan.predicates[id].clauses.len() {
            let clause = &program.clauses[self.plan.predicates[id].clauses[index] as usize];
            if !clause.is_fact() {
                self.body(clause, clause.body, Seal::Open)?;
            }
        }
        for (table, mode) in declaration.iter().flat_map(|&table| table.modes.iter().map(move |&mode| (table, mode))) {
            let Some(functor) = mode.predicate() else { continue };
            if self.plan.predicate(functor).is_some() || !is_predefined(table, functor.name) {
                let place = Clause { head: Term::TRUE, body: Term::TRUE, vars: 0, span: table.span, detail: None };
                self.closure(&place, Term::atom(functor.name), functor.arity as usize, Seal::Ordered, Term::TRUE)?;
            }
        }
        self.callees.sort_unstable();
        self.callees.dedup();
        let traced = &mut self.plan.predicates[id];
        (traced.callees, traced.negated) = (std::mem::take(&mut self.callees), std::mem::take(&mut self.negated));
        traced.calls_undefined = self.calls_undefined;
        Ok(())
    }

    fn body(&mut self, clause: &Clause, body: Term, seal: Seal) -> Result<(), InputError> {
        let mut goals = Conjuncts::new(self.terms, body, seal);
        while let Some((goal, seal)) = goals.next(self.terms) {
            self.goal(clause, goal, seal, goal)?;
        }
        Ok(())
    }

    fn nested(&mut self, clause: &Clause, bodies: &[(Term, Seal)]) -> Result<(), InputError> {
        with_stack(|| bodies.iter().try_for_each(|&(body, seal)| self.body(clause, body, seal)))
    }

    /// `written` is the goal or closure as the source has it.
    fn goal(&mut self, clause: &Clause, goal: Term, seal: Seal, written: Term) -> Result<(), InputError> {
        let form = self.plan.form(self.terms, goal);
        let negated = seal.max(Seal::Negated);
        // An arithmetic test on an unbound variable is an error, not another outcome.
        let is_arithmetic = |test| matches!(self.plan.form(self.terms, test), Form::Compare(..));
        self.plan.is_pure &= match form {
            Form::If { condition: test, .. } | Form::Not(test) => is_arithmetic(test),
            _ => !matches!(form, Form::Cut | Form::Forall(..) | Form::Findall { .. }),
        };
        match form {
            Form::True | Form::Fail | Form::Cut | Form::Unify(..) | Form::Is(..) | Form::Compare(..) => Ok(()),
            Form::And(..) => self.nested(clause, &[(goal, seal)]),
            Form::Or(left, right) => self.nested(clause, &[(left, seal), (right, seal)]),
            Form::If { condition, then, otherwise, .. } => {
                self.nested(clause, &[(condition, Seal::Ordered), (then, seal), (otherwise, seal)])
            }
            Form::Not(inner) => self.nested(clause, &[(inner, negated)]),
            Form::Forall(generator, test) => self.nested(clause, &[(generator, negated), (test, negated)]),
            Form::Findall { goal, .. } => self.nested(clause, &[(goal, Seal::Ordered)]),
            Form::Wrapped(inner) => self.nested(clause, &[(inner, seal)]),
            Form::Call { closure, extra } => self.closure(clause, closure, extra, seal, written),
            Form::Phrase(body) if body.as_var().is_some() => self.closure(clause, body, 2, seal, written),
            Form::Phrase(body) => match grammar_body(self.terms, body, ADDED, ADDED, &mut (u32::MAX / 2)) {
                Ok(translated) => self.nested(clause, &[(translated, seal)]),
                Err(message) => Err(self.plan.program.error(clause.span_of(written), message)),
            },
            Form::Predicate(functor) => self.call(clause, goal, functor, seal, written),
            Form::NotCallable => {
                Err(self.plan.program.error(clause.span_of(written), "a number or a string cannot be a goal"))
            }
        }
    }

    fn call(
        &mut self,
        clause: &Clause,
        goal: Term,
        functor: Functor,
        seal: Seal,
        written: Term,
    ) -> Result<(), InputError> {
        let arity = functor.arity as usize;
        let closures: SmallVec<[Closure; 1]> = if let Some(callee) = self.plan.predicate(functor) {
            self.reach(callee, seal);
            self.plan.predicates[callee].closures.clone()
        } else if functor.name == sym::LAMBDA && arity >= 2 {
            let (parameters, body) = (self.terms.args(goal)[0], self.terms.args(goal)[1]);
            let parameters = self.terms.pair(parameters, sym::SLASH).map_or(parameters, |(_, list)| list);
            self.plan.is_pure = false;
            return self.closure(
                clause,
                body,
                (arity - 2).saturating_sub(self.terms.unlist(parameters).0.len()),
                seal,
                written,
            );
        } else if is_provided(self.terms.text(functor.name), arity) {
            self.refuse_untabled_tnot(clause, goal, written)?;
            self.plan.is_pure &= matches!((functor.name, arity), (sym::MEMBER, 2) | (sym::APPEND, 3));
            let name = self.terms.text(functor.name);
            self.calls_undefined |= name == "undefined";
            let closure = |argument: &library::MetaArgument| Closure {
                position: argument.position as u32,
                extra: argument.extra as u32,
                seal: if argument.sealed { Seal::Ordered } else { Seal::Open },
                is_under_tnot: name == "tnot",
            };
            library::meta_arguments(self.terms.text(functor.name), arity).iter().map(closure).collect()
        } else {
            let doubt = self.terms.refusal(goal).map(str::to_owned);
            let message = doubt.unwrap_or_else(|| crate::unknown::message(self.plan, self.terms, functor));
            return Err(self.plan.program.error(clause.span_of(written), message));
        };
        closures.iter().try_for_each(|closure| {
            let argument = self.terms.args(goal)[closure.position as usize];
            let outer = self.is_under_tnot;
            self.is_under_tnot |= closure.is_under_tnot;
            let traced = self.closure(clause, argument, closure.extra as usize, seal.max(closure.seal), written);
            self.is_under_tnot = outer;
            traced
        })
    }

    /// SWI-Prolog and XSB raise an error there.
    fn refuse_untabled_tnot(&self, clause: &Clause, goal: Term, written: Term) -> Result<(), InputError> {
        let (plan, terms) = (&*self.plan, &*self.terms);
        let is_tnot = terms.functor(goal).is_some_and(|it| it.arity == 1 && terms.text(it.name) == "tnot");
        if !is_tnot || !matches!(plan.dialect, Dialect::Swi | Dialect::Xsb) {
            return Ok(());
        }
        let negated = terms.args(goal)[0];
        let negated = terms.pair(negated, sym::COLON).map_or(negated, |(_, inner)| inner);
        match terms.functor(negated).filter(|&functor| plan.program.table(functor).is_none()) {
            Some(functor) => Err(plan.program.error(
                clause.span_of(written),
                format!(
                    "tnot/1 needs a tabled goal in the {} dialect, and {} has no table; table it, or write \\+",
                    plan.dialect,
                    plan.describe(terms, functor)
                ),
            )),
            None => Ok(()),
        }
    }

    fn closure(
        &mut self,
        clause: &Clause,
        closure: Term,
        extra: usize,
        seal: Seal,
        caller: Term,
    ) -> Result<(), InputError> {
        if let Some((_, inner)) = self.terms.pair(closure, sym::COLON) {
            return with_stack(|| self.closure(clause, inner, extra, seal, caller));
        }
        if closure.as_var().is_some() {
            self.variable_closure(clause, closure, extra as u32, seal);
            return Ok(());
        }
        let has_span = clause.span_of(closure) != clause.span;
        let mut goal = closure;
        if let Some(functor) = self.terms.functor(closure) {
            let mut args: SmallVec<[Term; 6]> = self.terms.args(closure).into();
            args.extend(std::iter::repeat_n(ADDED, extra));
            goal = self.terms.compound(functor.name, &args);
        }
        with_stack(|| self.goal(clause, goal, seal, if has_span { closure } else { caller }))
    }

    fn variable_closure(&mut self, clause: &Clause, variable: Term, extra: u32, seal: Seal) {
        (self.plan.is_pure, self.plan.calls_variables) = (false, true);
        let position = self.terms.args(clause.head).iter().position(|&arg| arg == variable);
        // A helper that calls its argument with ever more arguments must not be traced for ever.
        if let (Some(helper), Some(position), ..16) = (self.helper, position, extra) {
            let closure = Closure { position: position as u32, extra, seal, is_under_tnot: self.is_under_tnot };
            let known = &mut self.plan.predicates[helper].closures;
            if !known.contains(&closure) {
                known.push(closure);
                self.learned = true;
            }
            return;
        }
        let named = self.named.take().unwrap_or_else(|| self.functors_used_as_data());
        let builds_goals = named.contains(&Functor::new(sym::UNIV, 2));
        for id in self.plan.predicates.indices() {
            let Functor { name, arity } = self.plan.predicates[id].functor;
            let Some(own) = arity.checked_sub(extra) else { continue };
            if named.contains(&Functor { name, arity: own }) || builds_goals && named.contains(&Functor::new(name, 0)) {
                self.reach(id, seal);
            }
        }
        self.named = Some(named);
    }

    fn reach(&mut self, callee: PredicateId, seal: Seal) {
        self.negated.extend(self.is_under_tnot.then_some(callee));
        if self.callees.last() != Some(&(callee, seal)) {
            self.callees.push((callee, seal));
        }
        if !std::mem::replace(&mut self.plan.predicates[callee].reached, true) {
            self.pending.push(callee);
        }
    }

    /// The functors in the arguments of heads and of plain goals, and `=..` if some goal builds terms.
    fn functors_used_as_data(&self) -> FxHashSet<Functor> {
        let (program, terms) = (self.plan.program, &*self.terms);
        let mut named = FxHashSet::default();
        let mut seen = FxHashSet::default();
        let mut goals: Vec<Term> = Vec::new();
        goals.extend(program.clauses.iter().chain(&program.queries).flat_map(|clause| [clause.head, clause.body]));
        while let Some(goal) = goals.pop() {
            let mut data: SmallVec<[Term; 6]> = SmallVec::new();
            match self.plan.form(terms, goal) {
                Form::And(a, b) | Form::Or(a, b) | Form::Forall(a, b) => goals.extend([a, b]),
                Form::If { condition, then, otherwise, .. } => goals.extend([condition, then, otherwise]),
                Form::Not(inner) | Form::Wrapped(inner) => goals.push(inner),
                Form::Findall { template, goal, result } => {
                    goals.push(goal);
                    data.extend([template, result]);
                }
                Form::Predicate(functor) if self.plan.predicate(functor).is_none() => {
                    let name = terms.text(functor.name);
                    if matches!(name, "=.." | "functor" | "compound_name_arguments") {
                        named.insert(Functor::new(sym::UNIV, 2));
                    }
                    let called = library::meta_arguments(name, functor.arity as usize);
                    for (position, &arg) in terms.args(goal).iter().enumerate() {
                        if called.iter().any(|it| it.position == position) { goals.push(arg) } else { data.push(arg) }
                    }
                }
                _ => data.extend_from_slice(terms.args(goal)),
            }
            for term in data {
                terms.walk(term, |part| {
                    named.extend(terms.functor(part));
                    part.is_compound() && seen.insert(part)
                });
            }
        }
        named
    }
}
