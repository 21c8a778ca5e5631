//! Goals that are terms until they run: `call/N`, variables and `phrase/2,3`.

use super::code::{self, Target};
use super::{Call, Literal, Pause, Solver};
use crate::form::{Form, Seal};
use crate::{NONE, Stop};
use smallvec::SmallVec;
use tabfuzz_program::{Functor, Sym, Tag, Term, grammar_body, sym};

/// What compiling one instruction at run time costs, in steps. It bounds the memory that such code takes.
const COMPILE_COST: u64 = 8;

/// Whether the goal succeeded so far, or the event that it paused with.
type Progress = Result<bool, Pause>;

type Values = SmallVec<[Term; 8]>;

/// A goal with more parts than this is compiled as it stands.
const MOST_OUTLINED: u32 = 200;

/// How goals with one functor are run.
#[derive(Clone, Copy)]
pub(super) enum Route {
    Predicate(Target),
    /// One compiled copy serves every call: its entry point and variable count.
    Compiled(u32, u32),
    Control,
}

impl Solver<'_> {
    /// Calls `name(args...)`, and runs on to the next event.
    pub(super) fn call_named(&mut self, name: Sym, args: &[Term], seal: Seal) -> Result<Pause, Stop> {
        let functor = Functor::new(name, args.len());
        let progress = match self.routes.get(&functor) {
            Some(&Route::Predicate(target)) => {
                self.heap.spend(1)?;
                self.call_predicate(target, functor, args, seal)?
            }
            _ => {
                let goal = self.heap.compound(name, args);
                self.resolve_term(goal, seal)?
            }
        };
        match progress {
            Ok(forwards) => self.run(forwards),
            Err(event) => Ok(event),
        }
    }

    pub(super) fn resolve_term(&mut self, goal: Term, seal: Seal) -> Result<Progress, Stop> {
        let (mut closure, mut args) = (goal, Values::new());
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
                    closure = self.heap.deref(args.remove(0));
                    if !self.heap.functor(closure).is_some_and(is_non_terminal) {
                        return self.call_compiled(closure, &args, seal);
                    }
                }
                _ => break functor,
            }
        };
        match self.route(functor) {
            Route::Predicate(target) => self.call_predicate(target, functor, &args, seal),
            Route::Compiled(entry, vars) => Ok(self.enter_compiled((entry, vars), &args, seal)),
            Route::Control => {
                let (goal, mut values, mut room) =
                    (self.heap.compound(functor.name, &args), Values::new(), MOST_OUTLINED);
                let Some(outline) = self.outline(goal, &mut values, &mut room) else {
                    return self.call_compiled(goal, &[], seal);
                };
                let known = self.code.instructions.len();
                let compiled = self.compile(outline, values.len() as u32, NONE);
                let new_code = (self.code.instructions.len() - known) as u64;
                self.heap.spend(u64::from(MOST_OUTLINED - room) + COMPILE_COST * new_code)?;
                Ok(self.enter_compiled(compiled, &values, seal))
            }
        }
    }

    fn route(&mut self, functor: Functor) -> Route {
        if let Some(&known) = self.routes.get(&functor) {
            return known;
        }
        let shape: Values = (0..functor.arity).map(Term::var).collect();
        let shape = self.heap.terms.compound(functor.name, &shape);
        let route = match self.plan.form(&self.heap.terms, shape) {
            Form::Predicate(_) => Route::Predicate(self.code.resolve(self.plan, &self.heap.terms, functor, false)),
            Form::Unify(..) | Form::Is(..) | Form::Compare(..) => {
                let (entry, vars) = self.compile(shape, functor.arity, NONE);
                Route::Compiled(entry, vars)
            }
            _ => Route::Control,
        };
        self.routes.insert(functor, route);
        route
    }

    /// A goal's control constructs, with a new variable for each argument of a goal in them. So one compiled copy
    /// serves whatever the arguments are; they go to `values`. `None` if there is no `room` for all its parts.
    fn outline(&mut self, goal: Term, values: &mut Values, room: &mut u32) -> Option<Term> {
        *room = room.checked_sub(1)?;
        let goal = self.heap.deref(goal);
        let variable = |values: &mut Values, value| {
            values.push(value);
            Term::var(values.len() as u32 - 1)
        };
        let Some(Functor { name, arity }) = self.heap.functor(goal) else { return Some(variable(values, goal)) };
        let mut args = Values::new();
        for position in 0..arity as usize {
            let arg = self.heap.arg(goal, position);
            args.push(match (name, arity, position) {
                (sym::COMMA | sym::SEMICOLON | sym::BAR | sym::ARROW | sym::SOFT_ARROW, 2, _)
                | (sym::COLON | sym::CARET, 2, 1)
                | (sym::NOT, 1, _) => self.outline(arg, values, room)?,
                _ => variable(values, arg),
            });
        }
        Some(self.heap.terms.compound(name, &args))
    }

    fn call_predicate(
        &mut self,
        target: Target,
        functor: Functor,
        args: &[Term],
        seal: Seal,
    ) -> Result<Progress, Stop> {
        let first = self.heap.push_values(args);
        Ok(match target {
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

    fn tabled_call(&mut self, goal: Term) -> Result<Option<Call>, Stop> {
        let mut goal = self.heap.deref(goal);
        while self.heap.functor(goal) == Some(Functor::new(sym::COLON, 2)) {
            self.heap.spend(1)?;
            goal = self.heap.deref(self.heap.arg(goal, 1));
        }
        let Some(table) = self.heap.functor(goal).and_then(|functor| self.plan.table_of(functor)) else {
            return Ok(None);
        };
        let args: Values = self.heap.args(goal).into();
        Ok(Some(Call { table, args: self.heap.push_values(&args) as u32 }))
    }

    /// A paused call as it stands, stored.
    pub(crate) fn called(&mut self, call: Call) -> Result<Term, Stop> {
        let Functor { name, arity } = self.plan.scheme(call.table).functor;
        let args = self.heap.dereferenced(call.args as usize..(call.args + arity) as usize);
        let goal = self.heap.compound(name, &args);
        self.heap.freeze(goal)
    }

    /// Compiles and enters a control construct as it stands or, given the two ends of its list, a grammar body.
    fn call_compiled(&mut self, goal: Term, list_ends: &[Term], seal: Seal) -> Result<Progress, Stop> {
        let stored = self.heap.store(goal);
        let mut values: Values = self.heap.numbered().iter().map(|&at| Term::tagged(Tag::Ref, at as usize)).collect();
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
                let compiled = self.code.compile(self.plan, &mut self.heap.terms, body, vars, NONE, false);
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
        let compile = || self.code.compile(self.plan, &mut self.heap.terms, goal, vars, rule, false);
        *self.compiled.entry((goal, false)).or_insert_with(compile)
    }
}

/// Whether a grammar body with this functor only needs two more arguments.
fn is_non_terminal(Functor { name, .. }: Functor) -> bool {
    use sym::{ARROW, BAR, COLON, COMMA, CONS, CURLY, CUT, NIL, NOT, SEMICOLON, SOFT_ARROW};
    !matches!(name, COMMA | ARROW | SOFT_ARROW | SEMICOLON | BAR | NOT | COLON | CURLY | CUT | NIL | CONS)
}
