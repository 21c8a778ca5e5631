//! The steps of a script, each as one clause of `tabfuzz_step/2`.

use super::{STEP, Translator};
use crate::description::StepName;
use tabfuzz_program::{AsOption, Clause, Functor, Leaving, Step, Term, Update, sym};

const TRUTH: &str = "tabfuzz_truth";

impl Translator<'_> {
    pub(super) fn write_steps(&mut self) -> Result<(), String> {
        self.text.push_str("\n% The steps, one after another.\n");
        self.is_library = false;
        let (program, name) = (self.program, self.tagged(STEP));
        // Whether any goal may have undefined answers is known only once all are translated.
        let steps = program.steps().map(|(query, step)| Ok((query, step, self.step(query, step)?)));
        let steps = steps.collect::<Result<Vec<_>, String>>()?;
        for (number, (query, step, goal)) in (1..).zip(steps) {
            let (result, body) = match step {
                Step::Goal => self.collected(query, goal),
                _ => {
                    let succeeded = self.terms.compound(sym::ARROW, &[goal, Term::TRUE]);
                    (self.terms.atom("done"), self.terms.compound(sym::SEMICOLON, &[succeeded, Term::TRUE]))
                }
            };
            let head = self.terms.compound(name, &[Term::small(number), result]);
            self.write_rule(head, body)?;
        }
        if let Some(body) = self.engine.declarations.truth.as_ref().filter(|_| self.has_truth_values) {
            self.text.push_str(&format!("{}{TRUTH}(Goal, Truth) :- {body}.\n", self.tag));
        }
        Ok(())
    }

    /// A step's result, and the body that collects it from `goal`.
    fn collected(&mut self, query: &Clause, goal: Term) -> (Term, Term) {
        let [answers, unused, truth] = [0, 1, 2].map(|offset| Term::var(query.vars + offset));
        if self.has_truth_values {
            let (valued, by_truth) = (self.tagged(TRUTH), self.terms.sym("by_truth"));
            let pair = self.terms.compound(sym::MINUS, &[truth, query.head]);
            let goal = self.terms.compound(valued, &[goal, truth]);
            return (
                self.terms.compound(by_truth, &[answers]),
                self.terms.compound(sym::FINDALL, &[pair, goal, answers]),
            );
        }
        let mut calls = Vec::new();
        if self.engine.dialect.is_batched() {
            // The first call gives the stream, the second the table.
            calls.push(self.terms.compound(sym::FINDALL, &[Term::NIL, goal, unused]));
        }
        calls.push(self.terms.compound(sym::FINDALL, &[query.head, goal, answers]));
        (answers, self.terms.conjunction(&calls))
    }

    fn step(&mut self, query: &Clause, step: Step) -> Result<Term, String> {
        match step {
            Step::Goal => self.closure(query.head, 0),
            Step::Update(_, subject) | Step::AbolishSubgoals(subject) => self.change(step, Some(subject)),
            Step::AbolishAll => self.change(step, None),
            Step::Abandoned(leaving, goal) => self.abandoned(query, leaving, goal),
        }
    }

    fn abandoned(&mut self, query: &Clause, leaving: Leaving, goal: Term) -> Result<Term, String> {
        let (goal, fail) = (self.closure(goal, 0)?, Term::atom(sym::FAIL));
        let Leaving::ByException { trigger } = leaving else {
            let once = self.terms.sym("once");
            let call = self.terms.compound(once, &[goal]);
            return Ok(self.terms.conjunction(&[call, fail]));
        };
        let catch = self.terms.sym("catch");
        let call = self.terms.compound(catch, &[goal, Term::var(query.vars), fail]);
        let Some(trigger) = trigger else { return Ok(self.terms.conjunction(&[call, fail])) };
        let armed = self.change(Step::Update(Update::Assertz, trigger), Some(trigger))?;
        let disarmed = self.change(Step::Update(Update::Retract, trigger), Some(trigger))?;
        let attempt = self.terms.conjunction(&[armed, call, fail]);
        Ok(self.terms.compound(sym::SEMICOLON, &[attempt, disarmed]))
    }

    /// An update or an abolishing, of the facts or the calls that match `subject`.
    fn change(&mut self, step: Step, subject: Option<Term>) -> Result<Term, String> {
        let (engine, name) = (self.engine, StepName::of(step).ok_or("a goal changes nothing")?);
        let functor = subject.and_then(|subject| self.terms.functor(subject));
        let incremental =
            engine.incremental_steps.get(&name).filter(|_| functor.is_some_and(|it| self.is_incremental(it)));
        let spelling = incremental.or(engine.steps.get(&name)).ok_or_else(|| format!("it has no {name}"))?;
        let mut args = Vec::new();
        if let Some((subject, functor)) = subject.zip(functor) {
            if !self.defined.contains_key(&functor) {
                return Err(format!("{name} names a predicate that the program lacks"));
            }
            args.push(self.own_call(functor, subject));
        }
        let (module, predicate) = spelling.split_once(':').map_or((None, &spelling[..]), |(it, name)| (Some(it), name));
        let predicate = self.terms.sym(predicate);
        let goal = self.terms.compound(predicate, &args);
        let Some(module) = module else { return Ok(goal) };
        let module = self.terms.atom(module);
        Ok(self.terms.compound(sym::COLON, &[module, goal]))
    }

    fn is_incremental(&self, functor: Functor) -> bool {
        let declared = self.program.dynamic.iter().filter(|dynamic| dynamic.functor == functor);
        let mut options =
            declared.map(|dynamic| dynamic.options).chain(self.program.table(functor).map(|it| it.options));
        options.any(|options| options.has(AsOption::Incremental))
    }
}
