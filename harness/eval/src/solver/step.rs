//! The solver's inner loop: run forwards, backtrack, try a clause.

use super::code::{self, ANSWER, Instruction};
use super::{Call, Choice, Frame, Pause, ROOT_RULE, Retry, Rules, Solver};
use crate::builtins::Builtin;
use crate::form::{Comparison, Seal};
use crate::{NONE, Stop, arith};
use tabfuzz_program::{Tag, Term};

/// With these limits the stacks stay under a gigabyte, whatever the budget.
const MOST_CELLS: usize = 32 << 20;
const MOST_FRAMES: usize = 6 << 20;

impl Solver<'_> {
    /// [`Solver::run`] backwards. Most often an evaluator has the next alternative, and no clause need run.
    #[inline(always)]
    pub(crate) fn backtrack(&mut self) -> Result<Pause, Stop> {
        let Some(&choice @ Choice { retry: Retry::Evaluator(call, token), .. }) = self.choices.last() else {
            return self.run(false);
        };
        self.restore(choice);
        Ok(Pause::Retry(call, token))
    }

    /// Runs until an evaluator is needed. With `forwards` false it begins by backtracking.
    pub(crate) fn run(&mut self, mut forwards: bool) -> Result<Pause, Stop> {
        loop {
            while !forwards {
                let Some(&choice) = self.choices.last() else { return Ok(Pause::Exhausted) };
                self.restore(choice);
                match choice.retry {
                    Retry::Barrier => return Ok(Pause::Exhausted),
                    Retry::Evaluator(call, token) => return Ok(Pause::Retry(call, token)),
                    Retry::Rules(rules) => forwards = self.try_rules(rules, true)?,
                    Retry::Between { args, value } => forwards = self.count_on(args as usize, value, true)?,
                    Retry::Member { args, procedure, rest } => {
                        self.choices.pop();
                        forwards = self.next_member(procedure, args as usize, rest)?;
                    }
                    Retry::Alternative | Retry::Disabled => {
                        self.choices.pop();
                        forwards = matches!(choice.retry, Retry::Alternative);
                    }
                }
            }
            let frame = &self.frames[self.frame as usize];
            let (base, inherited) = (frame.base as usize, frame.seal);
            let at = self.next as usize;
            self.next += 1;
            forwards = match self.code.instructions[at] {
                Instruction::Answer => {
                    self.next = ANSWER;
                    return Ok(Pause::Answer);
                }
                Instruction::Proceed if frame.resume == ANSWER => {
                    self.go_to(ANSWER, frame.parent);
                    return Ok(Pause::Answer);
                }
                Instruction::Proceed => self.go_to(frame.resume, frame.parent),
                Instruction::Fail => false,
                Instruction::Call { goal, procedure, seal } => {
                    let args = self.heap.push_args(goal, base);
                    self.call(procedure, args, seal.max(inherited))?
                }
                Instruction::Tabled { goal, table, seal } => {
                    self.code.memo.give_up();
                    return Ok(Pause::Call(
                        Call { table, args: self.heap.push_args(goal, base) as u32 },
                        seal.max(inherited),
                    ));
                }
                Instruction::Builtin { goal, run } => self.run_builtin(run, goal, base)?,
                Instruction::Indirect { goal, seal } => {
                    let goal = self.heap.build(goal, base);
                    match self.resolve_term(goal, seal.max(inherited))? {
                        Ok(succeeded) => succeeded,
                        Err(event) => {
                            self.code.memo.give_up();
                            return Ok(event);
                        }
                    }
                }
                Instruction::Unify(left, right) => {
                    let (simple, other) = if left.is(Tag::Open) { (right, left) } else { (left, right) };
                    let value = self.heap.build(simple, base);
                    self.heap.unify_template(other, base, value)?
                }
                Instruction::Is(result, expression) => {
                    self.heap.spend(1)?;
                    let value = match arith::small(&self.heap, expression, base) {
                        Some(value) => self.heap.terms.int(value),
                        None => self.evaluate(expression, base)?,
                    };
                    let result = self.heap.build(result, base);
                    self.heap.unify_ground(result, value)?
                }
                Instruction::Compare(comparison, left, right) => self.holds(comparison, left, right, base)?,
                Instruction::Test { comparison, left, right, otherwise } => {
                    self.holds(comparison, left, right, base)? || self.branch_off(otherwise)
                }
                Instruction::TestBuiltin { goal, run, otherwise } => {
                    self.run_builtin(run, goal, base)? || self.branch_off(otherwise)
                }
                Instruction::Alternative(other) => {
                    self.heap.spend(1)?;
                    self.push_choice(Retry::Alternative, other);
                    true
                }
                Instruction::Jump(target) => self.go_to(target, self.frame),
                Instruction::Cut => self.cut_to(frame.floor as usize),
                Instruction::MarkChoices { slot } => self.mark(base, slot, self.choices.len()),
                Instruction::CutTo { slot, keep } => self.cut_to(self.marked(base, slot) + keep as usize),
                Instruction::Recall { site, skip } => !self.recall(site, base)? || self.go_to(skip, self.frame),
                Instruction::Remember { site } => self.remember(site).map(|()| true)?,
                Instruction::Collect(_) | Instruction::CollectNumber(_) => {
                    self.run_rare(base, inherited)?;
                    forwards = false;
                    continue;
                }
                _ => self.run_rare(base, inherited)?,
            };
            if !forwards {
                self.note_failure();
            }
        }
    }

    /// The instruction just passed, if few programs have it. Out of the inner loop, these leave it more registers.
    #[inline(never)]
    fn run_rare(&mut self, base: usize, inherited: Seal) -> Result<bool, Stop> {
        Ok(match self.code.instructions[self.next as usize - 1] {
            Instruction::SoftCut { slot } => {
                let height = self.marked(base, slot);
                self.choices[height].retry = Retry::Disabled;
                true
            }
            Instruction::MarkBag { slot } => self.mark(base, slot, self.bag.len()),
            Instruction::Collect(template) => self.collect(template, base).map(|()| false)?,
            Instruction::Gather { slot, result } => self.gather(self.marked(base, slot), result, base)?,
            Instruction::CollectNumber(template) => self.collect_number(template, base).map(|()| false)?,
            Instruction::Reduce { slot, goal, total, procedure } => {
                self.reduce(self.marked(base, slot), goal, total, procedure, base)?
            }
            Instruction::Enter { passed, vars } => {
                let own = self.heap.push_args(passed, base);
                self.heap.new_vars(vars - (self.heap.size() - own) as u32);
                self.push_frame(self.next + 1, own, vars, self.choices.len(), inherited);
                true
            }
            Instruction::Unknown(functor) => return Err(code::unknown(self.plan, &self.heap.terms, functor)),
            _ => unreachable!("`run` has the other instructions"),
        })
    }

    #[inline]
    fn go_to(&mut self, next: u32, frame: u32) -> bool {
        (self.next, self.frame) = (next, frame);
        true
    }

    #[inline]
    fn branch_off(&mut self, otherwise: u32) -> bool {
        self.note_failure();
        self.go_to(otherwise, self.frame)
    }

    #[inline]
    fn cut_to(&mut self, height: usize) -> bool {
        self.choices.truncate(height);
        true
    }

    #[inline]
    fn mark(&mut self, base: usize, slot: u32, height: usize) -> bool {
        self.heap.set_cell(base + slot as usize, Term::tagged(Tag::Int, height));
        true
    }

    #[inline]
    fn marked(&self, base: usize, slot: u32) -> usize {
        self.heap.cell(base + slot as usize).payload()
    }

    #[inline]
    fn holds(&mut self, comparison: Comparison, left: Term, right: Term, base: usize) -> Result<bool, Stop> {
        self.heap.spend(1)?;
        if let (Some(left), Some(right)) = (arith::small(&self.heap, left, base), arith::small(&self.heap, right, base))
        {
            return Ok(comparison.accepts(Some(left.cmp(&right))));
        }
        self.holds_of_any_numbers(comparison, left, right, base)
    }

    #[inline(never)]
    fn evaluate(&mut self, expression: Term, base: usize) -> Result<Term, Stop> {
        Ok(arith::evaluate(&mut self.heap, expression, base)?.to_term(&mut self.heap.terms))
    }

    #[inline(never)]
    fn holds_of_any_numbers(
        &mut self,
        comparison: Comparison,
        left: Term,
        right: Term,
        base: usize,
    ) -> Result<bool, Stop> {
        let left = arith::evaluate(&mut self.heap, left, base)?;
        let right = arith::evaluate(&mut self.heap, right, base)?;
        Ok(comparison.accepts(arith::compare(&self.heap.terms, left, right)))
    }

    #[inline(never)]
    fn run_builtin(&mut self, run: Builtin, goal: Term, base: usize) -> Result<bool, Stop> {
        let arity = self.heap.terms.args(goal).len();
        let mut args = [Term::NIL; 4];
        let Some(args) = args.get_mut(..arity) else {
            let first = self.heap.push_args(goal, base);
            return self.call_builtin(run, first, arity);
        };
        for (arg, at) in args.iter_mut().zip(goal.payload() + 1..) {
            *arg = self.heap.build(self.heap.terms.cell(at), base);
        }
        self.heap.spend_with_comparisons(1)?;
        run(&mut self.heap, args)
    }

    pub(super) fn call_builtin(&mut self, run: Builtin, args: usize, arity: usize) -> Result<bool, Stop> {
        self.heap.spend_with_comparisons(1)?;
        let args = self.heap.dereferenced(args..args + arity);
        run(&mut self.heap, &args)
    }

    #[inline]
    pub(super) fn call(&mut self, procedure: u32, args: usize, seal: Seal) -> Result<bool, Stop> {
        if self.heap.size() > MOST_CELLS || self.frames.len().max(self.choices.len()) > MOST_FRAMES {
            return Err(Stop::stack());
        }
        self.heap.spend(1)?;
        self.heap.have_room(0)?;
        // The clauses show where a goal fails, so they run while failures are logged.
        if let (Some(shortcut), None) = (self.code.procedures[procedure as usize].shortcut, &self.failures)
            && let Some(succeeded) = self.take_shortcut(shortcut, procedure, args)?
        {
            return Ok(succeeded);
        }
        let mut rules = self.candidates(procedure, args, seal)?;
        rules.next = self.next_candidate(&rules, rules.next);
        if rules.next == rules.end { Ok(false) } else { self.try_rules(rules, false) }
    }

    /// Tries the next rule, keeping a choice point only if a later one may match too.
    #[inline(always)]
    fn try_rules(&mut self, rules: Rules, has_choice: bool) -> Result<bool, Stop> {
        self.heap.spend(1)?;
        let floor = self.choices.len() - usize::from(has_choice);
        let next = self.next_candidate(&rules, rules.next + 1);
        match (next < rules.end, has_choice) {
            (true, true) => {
                if let Retry::Rules(later) = &mut self.choices[floor].retry {
                    later.next = next;
                }
            }
            (true, false) => self.push_choice(Retry::Rules(Rules { next, ..rules }), self.next),
            (false, _) => self.choices.truncate(floor),
        }
        let rule = self.code.rules[rules.next as usize];
        let base = self.heap.new_vars(rule.vars);
        if !self.heap.unify_head(rule.head, base, rules.args as usize)? {
            return Ok(false);
        }
        if self.next == ANSWER {
            let root = self.frames[self.frame as usize].base as usize;
            self.heap.set_cell(root + ROOT_RULE, Term::small(rule.source as i32));
        }
        if rule.entry != NONE {
            self.push_frame(rule.entry, base, rule.vars, floor, rules.seal);
        }
        Ok(true)
    }

    #[inline]
    pub(super) fn push_frame(&mut self, entry: u32, base: usize, vars: u32, floor: usize, seal: Seal) {
        let caller = self.frames[self.frame as usize];
        let (mut parent, mut resume) = (self.frame, self.next);
        // A last call returns straight to its caller's caller, or the n-th solution of `member/2` would take n returns.
        // The user's call into the library keeps its frame, which is where an error is reported.
        let is_users = |at: u32| self.code.origins[at as usize].rule != NONE;
        if matches!(self.code.instructions[resume as usize], Instruction::Proceed)
            && (is_users(entry) || !is_users(resume))
        {
            (parent, resume) = (caller.parent, caller.resume);
        }
        self.frames.push(Frame {
            parent,
            resume,
            base: base as u32,
            vars,
            floor: floor as u32,
            root: caller.root,
            start: caller.start,
            seal,
        });
        self.go_to(entry, self.frames.len() as u32 - 1);
    }
}
