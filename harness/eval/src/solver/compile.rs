//! From a clause's body to instructions.

use super::code::{Code, Instruction, Target, WrittenGoal};
use super::collecting::{Total, is_operation};
use super::stages::{self, Stage};
use crate::form::{Conjuncts, Form, Seal};
use crate::plan::Plan;
use crate::{NONE, builtins};
use smallvec::SmallVec;
use tabfuzz_program::{Clause, Functor, Term, Terms, with_stack};

/// A predicate with more clauses than this is taken to be data, which is as quick to look up as to remember.
const MOST_HELPER_CLAUSES: usize = 64;

/// The instructions that leave a condition when it fails.
type Forks = SmallVec<[usize; 2]>;

impl Code {
    /// Returns where the body starts, and how many variables its frame needs.
    pub fn compile(
        &mut self,
        plan: &Plan,
        terms: &mut Terms,
        body: Term,
        vars: u32,
        rule: u32,
        in_library: bool,
    ) -> (u32, u32) {
        let entry = self.instructions.len() as u32;
        let mut compiler =
            Compiler { code: self, plan, terms, vars, rule, in_library, credited: None, repeats: false, written: &[] };
        compiler.body(body, Seal::Open, Instruction::Cut);
        let (end, vars) = (compiler.emit(Instruction::Proceed, body), compiler.vars);
        // So that a call at the end of a branch is a last call too.
        for at in (entry as usize..end).rev() {
            if matches!(self.instructions[at], Instruction::Jump(to) if matches!(self.instructions[to as usize], Instruction::Proceed))
            {
                self.instructions[at] = Instruction::Proceed;
            }
        }
        (entry, vars)
    }

    /// [`Code::compile`] for a user's rule. A very long one runs in stages, each with a frame of just the variables
    /// that are still needed, since each of its tabled calls saves its frame.
    pub(super) fn compile_rule(&mut self, plan: &Plan, terms: &mut Terms, clause: &Clause, rule: u32) -> (u32, u32) {
        let Some(stages) = stages::of(terms, clause) else {
            return self.compile(plan, terms, clause.body, clause.vars, rule, false);
        };
        let entry = self.instructions.len() as u32;
        for Stage { passed, body, written } in &stages {
            let (vars, credited) = (written.len() as u32, None);
            let mut compiler = Compiler {
                code: self,
                plan,
                terms,
                vars,
                rule,
                in_library: false,
                credited,
                repeats: false,
                written: &[],
            };
            let enter = compiler.emit(Instruction::Fail, clause.body);
            compiler.emit(Instruction::Proceed, clause.body);
            compiler.written = written;
            compiler.body(*body, Seal::Open, Instruction::Cut);
            let vars = compiler.vars;
            self.instructions[enter] = Instruction::Enter { passed: *passed, vars };
        }
        self.instructions.push(Instruction::Proceed);
        self.origins.push(WrittenGoal { rule, goal: clause.body });
        (entry, clause.vars)
    }
}

struct Compiler<'a, 'p> {
    code: &'a mut Code,
    plan: &'a Plan<'p>,
    terms: &'a mut Terms,
    vars: u32,
    rule: u32,
    in_library: bool,
    /// Inside a library predicate that is compiled in place, its call: whatever happens there is reported of that.
    credited: Option<Term>,
    /// What comes now follows a tabled call, so it runs again for each better answer.
    repeats: bool,
    /// In a stage, the number that each variable has in the clause.
    written: &'a [u32],
}

impl Compiler<'_, '_> {
    fn emit(&mut self, instruction: Instruction, goal: Term) -> usize {
        self.code.instructions.push(instruction);
        let mut goal = self.credited.unwrap_or(goal);
        if !self.written.is_empty() {
            goal = stages::renamed(self.terms, goal, |number| self.written[number as usize]);
        }
        self.code.origins.push(WrittenGoal { rule: self.rule, goal });
        self.code.instructions.len() - 1
    }

    /// Points the branch at `from` to the next instruction.
    fn land(&mut self, from: usize) {
        let here = self.code.instructions.len() as u32;
        if let Instruction::Alternative(target)
        | Instruction::Jump(target)
        | Instruction::Recall { skip: target, .. }
        | Instruction::TestBuiltin { otherwise: target, .. }
        | Instruction::Test { otherwise: target, .. } = &mut self.code.instructions[from]
        {
            *target = here;
        }
    }

    fn slot(&mut self) -> u32 {
        self.vars += 1;
        self.vars - 1
    }

    fn form(&self, goal: Term) -> Form {
        if self.in_library { Form::of(self.terms, goal, |_| false) } else { self.plan.form(self.terms, goal) }
    }

    fn target(&mut self, functor: Functor) -> Target {
        self.code.resolve(self.plan, self.terms, functor, self.in_library)
    }

    /// `cut` is what `!` means here.
    fn body(&mut self, body: Term, seal: Seal, cut: Instruction) {
        let mut goals = Conjuncts::new(self.terms, body, seal);
        while let Some((goal, seal)) = goals.next(self.terms) {
            let form = self.form(goal);
            // A last call must stay one, or a recursion would suspend with all its frames.
            if self.repeats && goals.has_more() && self.may_be_costly(form) {
                let site = self.code.memo.add_site(goal);
                let recall = self.emit(Instruction::Recall { site, skip: NONE }, goal);
                self.repeats = false;
                self.goal(goal, form, seal, cut);
                self.repeats = true;
                self.emit(Instruction::Remember { site }, goal);
                self.land(recall);
            } else {
                self.goal(goal, form, seal, cut);
            }
        }
    }

    fn may_be_costly(&mut self, form: Form) -> bool {
        let Form::Predicate(functor) = form else { return matches!(form, Form::Findall { .. }) };
        let Target::Procedure(procedure) = self.target(functor) else { return false };
        match self.plan.predicates.get(procedure as usize) {
            Some(own) if own.clauses.len() > MOST_HELPER_CLAUSES => false,
            Some(own) => own.clauses.iter().any(|&at| !self.plan.program.clauses[at as usize].is_fact()),
            None => self.code.procedures[procedure as usize].shortcut.is_none(),
        }
    }

    fn goal(&mut self, goal: Term, form: Form, seal: Seal, cut: Instruction) {
        let instruction = match form {
            Form::Fail => Instruction::Fail,
            Form::Cut => cut,
            Form::Unify(left, right) => Instruction::Unify(left, right),
            Form::Is(result, expression) => Instruction::Is(result, expression),
            Form::Compare(comparison, left, right) => Instruction::Compare(comparison, left, right),
            Form::Call { .. } | Form::Phrase(_) | Form::NotCallable => Instruction::Indirect { goal, seal },
            Form::Predicate(functor) => match self.target(functor) {
                Target::Procedure(_) if self.is_aggregate(goal, functor) => return with_stack(|| self.aggregate(goal)),
                Target::Procedure(procedure) => Instruction::Call { goal, procedure, seal },
                Target::Table(table) => {
                    self.repeats |= self.rule != NONE && seal == Seal::Open;
                    Instruction::Tabled { goal, table, seal }
                }
                Target::Builtin(run) => Instruction::Builtin { goal, run },
                Target::Tnot(_) | Target::Undefined => Instruction::Indirect { goal, seal },
                Target::Unknown => Instruction::Unknown(functor),
            },
            control => return with_stack(|| self.control(goal, control, seal, cut)),
        };
        self.emit(instruction, goal);
    }

    fn is_aggregate(&self, goal: Term, functor: Functor) -> bool {
        functor.arity == 3
            && self.terms.text(functor.name) == "aggregate_all"
            && self.plan.predicate(functor).is_none()
            && is_operation(self.terms, self.terms.args(goal)[0])
    }

    /// `aggregate_all/3` in place, so that its goal is compiled once.
    fn aggregate(&mut self, goal: Term) {
        let reducer = Functor::new(self.terms.sym("$aggregate_all"), 3);
        let (Target::Procedure(procedure), &[template, inner, _]) =
            (self.code.resolve(self.plan, self.terms, reducer, true), self.terms.args(goal))
        else {
            unreachable!("the library defines '$aggregate_all'/3")
        };
        let (outer, total) = (self.credited, Total::of(self.terms, template));
        self.credited = outer.or(Some(goal));
        let collect = match total {
            Some(Total::Count) | None => Instruction::Collect(template),
            Some(_) => Instruction::CollectNumber(template),
        };
        let slot = self.all_solutions(goal, inner, collect);
        self.emit(Instruction::Reduce { slot, goal, total, procedure }, goal);
        self.credited = outer;
    }

    /// Returns the slot that marks where they start in the bag.
    fn all_solutions(&mut self, goal: Term, inner: Term, collect: Instruction) -> u32 {
        let slot = self.slot();
        self.emit(Instruction::MarkBag { slot }, goal);
        let (_, fork) = self.attempt(goal, inner, Seal::Ordered);
        self.emit(collect, goal);
        self.land(fork);
        slot
    }

    /// Compiles a condition that only tests. Of any other it compiles nothing.
    fn tests(&mut self, condition: Term) -> Option<Forks> {
        let (mut goals, mut tests) = (Conjuncts::new(self.terms, condition, Seal::Ordered), SmallVec::<[_; 2]>::new());
        while let Some((goal, _)) = goals.next(self.terms) {
            let test = match self.form(goal) {
                Form::Compare(comparison, left, right) => {
                    Instruction::Test { comparison, left, right, otherwise: NONE }
                }
                Form::Predicate(functor) if builtins::only_tests(self.terms.text(functor.name)) => {
                    let Target::Builtin(run) = self.target(functor) else { return None };
                    Instruction::TestBuiltin { goal, run, otherwise: NONE }
                }
                _ => return None,
            };
            tests.push((test, goal));
        }
        Some(tests.into_iter().map(|(test, goal)| self.emit(test, goal)).collect())
    }

    fn control(&mut self, goal: Term, form: Form, seal: Seal, cut: Instruction) {
        let negated = seal.max(Seal::Negated);
        match form {
            Form::And(..) => self.body(goal, seal, cut),
            Form::Wrapped(inner) => self.body(inner, seal, cut),
            Form::Or(left, right) => {
                let fork = self.emit(Instruction::Alternative(NONE), goal);
                self.branches(&[fork], goal, [left, right], seal, cut);
            }
            Form::If { condition, then, otherwise, soft } => {
                let forks = self.tests(condition).unwrap_or_else(|| {
                    let (slot, fork) = self.attempt(goal, condition, Seal::Ordered);
                    self.emit(
                        if soft { Instruction::SoftCut { slot } } else { Instruction::CutTo { slot, keep: 0 } },
                        goal,
                    );
                    Forks::from_slice(&[fork])
                });
                self.branches(&forks, goal, [then, otherwise], seal, cut);
            }
            Form::Not(inner) => {
                let attempt = self.attempt(goal, inner, negated);
                self.refute(goal, attempt);
            }
            Form::Forall(generator, test) => {
                let outer = self.attempt(goal, generator, negated);
                let inner = self.attempt(goal, test, negated);
                self.refute(goal, inner);
                self.refute(goal, outer);
            }
            Form::Findall { template, goal: inner, result } => {
                let slot = self.all_solutions(goal, inner, Instruction::Collect(template));
                self.emit(Instruction::Gather { slot, result }, goal);
            }
            _ => {}
        }
    }

    fn branches(&mut self, forks: &[usize], goal: Term, [first, second]: [Term; 2], seal: Seal, cut: Instruction) {
        self.body(first, seal, cut);
        let skip = self.emit(Instruction::Jump(NONE), goal);
        forks.iter().for_each(|&fork| self.land(fork));
        self.body(second, seal, cut);
        self.land(skip);
    }

    /// Runs `inner` above a new alternative, out of reach of its cuts. Returns the slot that marks it, and the fork.
    fn attempt(&mut self, goal: Term, inner: Term, seal: Seal) -> (u32, usize) {
        let slot = self.slot();
        self.emit(Instruction::MarkChoices { slot }, goal);
        let fork = self.emit(Instruction::Alternative(NONE), goal);
        self.body(inner, seal, Instruction::CutTo { slot, keep: 1 });
        (slot, fork)
    }

    /// Fails where the attempt succeeded, and goes on where it failed.
    fn refute(&mut self, goal: Term, (slot, fork): (u32, usize)) {
        self.emit(Instruction::CutTo { slot, keep: 0 }, goal);
        self.emit(Instruction::Fail, goal);
        self.land(fork);
    }
}
