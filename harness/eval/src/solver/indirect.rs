//! Goals that are terms until they run: `call/N`, variables and `phrase/2,3`.

use super::code::{self, Target};
use super::{Call, Literal, Pause, Solver};
use crate::form::{Form, Seal};
use crate::{NONE, Stop};
use smallvec::SmallVec;
use tabfuzz_program::{Functor, Tag, Term, grammar_body, sym};

/// What compiling one instruction at run time costs, in steps. It bounds the memory that such code takes.
const COMPILE_COST: u64 = 8;

/// Whether the goal succeeded so far, or the event that it paused with.
type Progress = Result<bool, Pause>;

impl Solver<'_> {
    /// Calls a runtime term, and runs on to the next event.
    pub(super) fn call_term(&mut self, goal: Term, seal: Seal) -> Result<Pause, Stop> {
        match self.resolve_term(goal, seal)? {
            Ok(forwards) => self.run(forwards),
            Err(event) => Ok(event),
        }
    }

    pub(super) fn resolve_term(&mut self, goal: Term, seal: Seal) -> Result<Progress, Stop> {
        let (mut closure, mut args): (_, SmallVec<[Term; 8]>) = (goal, SmallVec::new());
        let functor = loop {
            self.heap.spend(1)?;
            closure = self.heap.deref(closure);
            let Some(Functor { name, arity }) = self.heap.functor(closure) else {
                let not_callable = || Stop::error("type error: a number or a string was called as a goal");
                return Err(if closure.is(Tag::Ref) { Stop::instantiation() } else { not_callable() });
            };
            if (name, arity) == (sym::COLON, 2) {
                closure = self.heap.arg(closure, 1);
                continue;
            }
            args.insert_from_slice(0, self.heap.args(closure));
            let functor = Functor::new(name, args.len());
            match (name, args.len()) {
                (sym::CALL, 1..) => closure = args.remove(0),
                (sym::PHRASE, 2 | 3) if self.plan.predicate(functor).is_none() => {
                    args.resize(3, Term::NIL);
                    return self.call_compiled(args[0], &args[1..], seal);
                }
                _ => break functor,
            }
        };
        let shape: SmallVec<[Term; 8]> = (0..functor.arity).map(Term::var).collect();
        let shape = self.heap.terms.compound(functor.name, &shape);
        match self.plan.form(&self.heap.terms, shape) {
            Form::Predicate(_) => self.call_predicate(functor, &args, seal),
            // One compiled copy serves every call of these.
            Form::Unify(..) | Form::Is(..) | Form::Compare(..) => {
                let compiled = self.compile(shape, functor.arity, NONE);
                Ok(self.enter_compiled(compiled, &args, seal))
            }
            _ => {
                let goal = self.heap.compound(functor.name, &args);
                self.call_compiled(goal, &[], seal)
            }
        }
    }

    fn call_predicate(&mut self, functor: Functor, args: &[Term], seal: Seal) -> Result<Progress, Stop> {
        let first = self.push_values(args);
        Ok(match self.code.resolve(self.plan, &self.heap.terms, functor, false) {
            Target::Procedure(procedure) => Ok(self.call(procedure, first, seal)?),
            Target::Builtin(run) => Ok(self.call_builtin(run, first, args.len())?),
            Target::Table(table) => Err(Pause::Call(Call { table, args: first as u32 }, seal)),
            Target::Tnot(procedure) => match self.tabled_call(args[0])? {
                Some(call) => Err(Pause::Literal(Literal::Tnot(call), seal)),
                None => Ok(self.call(procedure, first, seal)?),
            },
            Target::Undefined => Err(Pause::Literal(Literal::Undefined, seal)),
            Target::Unknown => return Err(code::unknown(self.plan, &self.heap.terms, functor)),
        })
    }

    fn push_values(&mut self, values: &[Term]) -> usize {
        let first = self.heap.new_vars(values.len() as u32);
        values.iter().zip(first..).for_each(|(&value, cell)| self.heap.set_cell(cell, value));
        first
    }

    fn tabled_call(&mut self, goal: Term) -> Result<Option<Call>, Stop> {
        let mut goal = self.heap.deref(goal);
        while self.heap.functor(goal) == Some(Functor::new(sym::COLON, 2)) {
            self.heap.spend(1)?;
            goal = self.heap.deref(self.heap.arg(goal, 1));
        }
        let Some(table) = self.heap.functor(goal).and_then(|functor| self.plan.table_of(functor)) else {
            return Ok(None);
        };
        let args: SmallVec<[Term; 8]> = self.heap.args(goal).into();
        Ok(Some(Call { table, args: self.push_values(&args) as u32 }))
    }

    /// A paused call as it stands, stored.
    pub(crate) fn called(&mut self, call: Call) -> Result<Term, Stop> {
        let Functor { name, arity } = self.plan.scheme(call.table).functor;
        let args = self.heap.dereferenced(call.args as usize..(call.args + arity) as usize);
        let goal = self.heap.compound(name, &args);
        self.heap.freeze(goal)
    }

    /// Compiles and enters a control construct or, given the two ends of its list, a grammar body.
    fn call_compiled(&mut self, goal: Term, list_ends: &[Term], seal: Seal) -> Result<Progress, Stop> {
        let stored = self.heap.store(goal);
        let mut values: SmallVec<[Term; 8]> =
            self.heap.numbered().iter().map(|&at| Term::tagged(Tag::Ref, at as usize)).collect();
        let count = self.heap.end_storing();
        let stored = stored?;
        if stored.is(Tag::Var) {
            return Err(Stop::instantiation());
        }
        values.extend_from_slice(list_ends);
        let key = (stored, !list_ends.is_empty());
        let compiled = match self.compiled.get(&key) {
            Some(&compiled) => compiled,
            None => {
                // Shared subterms can make a goal far larger than the steps that built it.
                if self.heap.terms.tree_size_exceeds(stored, (self.heap.fuel() as usize).min(1 << 24)) {
                    return Err(Stop::budget());
                }
                let (mut body, mut vars) = (stored, count);
                if key.1 {
                    vars += 2;
                    let (start, end) = (Term::var(count), Term::var(count + 1));
                    body = grammar_body(&mut self.heap.terms, stored, start, end, &mut vars).map_err(Stop::error)?;
                }
                let compiled = self.code.compile(self.plan, &self.heap.terms, body, vars, NONE, false);
                self.compiled.insert(key, compiled);
                self.heap.spend(COMPILE_COST * (self.code.instructions.len() as u64 - u64::from(compiled.0)))?;
                compiled
            }
        };
        Ok(self.enter_compiled(compiled, &values, seal))
    }

    fn enter_compiled(&mut self, (entry, vars): (u32, u32), values: &[Term], seal: Seal) -> Progress {
        let base = self.heap.new_vars(vars);
        values.iter().zip(base..).for_each(|(&value, cell)| self.heap.set_cell(cell, value));
        self.push_frame(entry, base, vars, self.choices.len(), seal);
        Ok(true)
    }

    pub(super) fn compile(&mut self, goal: Term, vars: u32, rule: u32) -> (u32, u32) {
        let compile = || self.code.compile(self.plan, &self.heap.terms, goal, vars, rule, false);
        *self.compiled.entry((goal, false)).or_insert_with(compile)
    }
}
