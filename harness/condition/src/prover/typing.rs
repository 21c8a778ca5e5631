//! Carries the types of a rule's variables through its goals, from left to right.

use super::code::{Rule, occurrences};
use super::inference::{Inference, Types};
use super::range::{Kinds, Range, mirrored};
use super::types::Type;
use smallvec::SmallVec;
use tabfuzz_eval::form::{Comparison, Form};
use tabfuzz_eval::library;
use tabfuzz_program::{Functor, Term, View, sym, with_stack};

impl Inference<'_> {
    /// The types of a rule's head once its body has succeeded; `None` if it cannot.
    pub(super) fn rule(&mut self, rule: Rule, entry: &[Type]) -> Option<Types> {
        let mut vars = vec![Type::Any; rule.vars as usize];
        let head = self.terms.args(rule.head);
        head.iter().zip(entry).for_each(|(&arg, known)| self.learn(arg, known, &mut vars));
        let fits = |(&arg, known): (&Term, &Type)| match known.length() {
            Some(0) => self.terms.pair(arg, sym::CONS).is_none(),
            Some(_) => arg != Term::NIL,
            None => true,
        };
        let mut succeeds =
            head.iter().zip(entry).all(fits) && !vars.contains(&Type::Never) && self.goal(rule, rule.body, &mut vars);
        // What was unified before it was bound has its type only now.
        let terms = self.terms;
        terms.walk(rule.body, |goal| {
            succeeds = succeeds && (terms.pair(goal, sym::UNIFY).is_none() || self.goal(rule, goal, &mut vars));
            terms.pair(goal, sym::COMMA).is_some()
        });
        (succeeds && !vars.contains(&Type::Never))
            .then(|| head.iter().map(|&arg| Type::of(self.terms, arg, &vars)).collect())
    }

    /// The type of the items that `findall/3` collects, given those of the variables.
    pub(super) fn item_found(&mut self, template: Term, goal: Term, mut vars: Vec<Type>) -> Type {
        // Any variable may be bound, as far as this rule shows.
        let rule = Rule { head: goal, body: goal, vars: vars.len() as u32, source: 0 };
        let has_solutions = with_stack(|| self.goal(rule, goal, &mut vars));
        if has_solutions { Type::of(self.terms, template, &vars) } else { Type::Never }
    }

    /// Notes that `term` has a type.
    fn learn(&self, mut term: Term, known: &Type, vars: &mut [Type]) {
        let mut known = known.clone();
        while !term.is_ground() && known != Type::Any {
            let View::Compound(name, args @ [before @ .., last]) = self.terms.view(term) else {
                vars[term.payload()] = vars[term.payload()].meet(&known);
                return;
            };
            let functor = Functor::new(name, args.len());
            with_stack(|| {
                before.iter().enumerate().for_each(|(index, &arg)| self.learn(arg, &known.part(functor, index), vars))
            });
            (term, known) = (*last, known.part(functor, before.len()));
        }
    }

    fn range(&self, expression: Term, vars: &[Type]) -> Range {
        match self.terms.view(expression) {
            View::Compound(name, args) => {
                let operands: SmallVec<[Range; 2]> =
                    with_stack(|| args.iter().map(|&arg| self.range(arg, vars)).collect());
                Range::apply(self.terms.text(name), &operands)
            }
            _ => Type::of(self.terms, expression, vars).evaluated(self.terms),
        }
    }

    /// Whether the goal may succeed.
    fn goal(&mut self, rule: Rule, goal: Term, vars: &mut Vec<Type>) -> bool {
        let terms = self.terms;
        match self.code.form(goal) {
            Form::Fail => return false,
            Form::And(first, rest) => {
                return with_stack(|| self.goal(rule, first, vars) && self.goal(rule, rest, vars));
            }
            Form::Or(left, right) => return self.either(rule, [Term::TRUE, left, right], vars),
            Form::If { condition, then, otherwise, .. } => {
                return self.either(rule, [condition, then, otherwise], vars);
            }
            Form::Unify(left, right) => {
                let both = Type::of(terms, left, vars).meet(&Type::of(terms, right, vars));
                self.learn(right, &Type::of(terms, left, vars), vars);
                self.learn(left, &Type::of(terms, right, vars).meet(&both), vars);
            }
            Form::Is(result, expression) => self.learn(result, &Type::Number(self.range(expression, vars)), vars),
            Form::Compare(comparison, left, right) => self.compare(comparison, [left, right], vars),
            Form::Not(inner) => {
                self.aside(rule, inner, vars);
                self.refute(inner, vars);
            }
            Form::Forall(generator, test) => [generator, test].into_iter().for_each(|it| self.aside(rule, it, vars)),
            Form::Findall { template, goal, result } => {
                let item = self.item_found(template, goal, vars.clone());
                self.learn(result, &Type::list(item, false), vars);
            }
            Form::Wrapped(inner) => return with_stack(|| self.goal(rule, inner, vars)),
            Form::Call { closure, extra } => {
                let added = &terms.args(goal)[terms.args(goal).len() - extra..];
                let Some((functor, mut entry)) = self.opened(&Type::of(terms, closure, vars), extra) else {
                    return true;
                };
                let own = entry.len();
                entry.extend(added.iter().map(|&arg| Type::of(terms, arg, vars)));
                let Some(exit) = self.exit(functor, &entry) else { return false };
                added.iter().zip(&exit[own..]).for_each(|(&arg, known)| self.learn(arg, known, vars));
            }
            Form::Predicate(functor) if self.is_equation(functor) => {
                let &[left, right] = terms.args(goal) else { return true };
                for (result, expression) in [(left, right), (right, left)] {
                    if self.is_free(rule, goal, result) {
                        self.learn(result, &Type::Number(self.range(expression, vars).meet(Range::INT)), vars);
                    }
                }
            }
            Form::Predicate(functor) => return self.call(rule, goal, functor, vars),
            Form::True | Form::Cut | Form::NotCallable => {}
            Form::Phrase(_) => self.pass_over(),
        }
        true
    }

    fn is_equation(&self, functor: Functor) -> bool {
        functor.arity == 2 && self.terms.text(functor.name) == "#=" && self.code.procedure(functor).is_none()
    }

    /// A goal that binds nothing, and so matters only for the calls that it makes.
    fn aside(&mut self, rule: Rule, goal: Term, vars: &[Type]) {
        if self.is_following_queries() {
            with_stack(|| self.goal(rule, goal, &mut vars.to_vec()));
        }
    }

    /// The predicate that a closure calls with so many more arguments, and the types of those that it brings.
    fn opened(&mut self, closure: &Type, extra: usize) -> Option<(Functor, Types)> {
        let opened = match closure {
            Type::Atom(Some(name)) => Some((Functor::new(*name, extra), Types::new())),
            Type::Compound(own, parts) => Some((Functor::new(own.name, parts.len() + extra), parts[..].into())),
            _ => None,
        };
        let is_plain = |&(functor, _): &(Functor, Types)| match self.code.procedure(functor) {
            Some(procedure) => self.code.table(procedure).is_none_or(|table| !self.code.plan.scheme(table).entails),
            None => is_first_order(self.terms.text(functor.name), functor.arity as usize),
        };
        let opened = opened.filter(is_plain);
        if opened.is_none() {
            self.pass_over();
        }
        opened
    }

    fn call(&mut self, rule: Rule, goal: Term, functor: Functor, vars: &mut [Type]) -> bool {
        let (terms, args) = (self.terms, self.terms.args(goal));
        if self.is_following_queries() && self.code.procedure(functor).is_none() {
            for called in library::meta_arguments(terms.text(functor.name), args.len()) {
                let closure = args[called.position];
                if functor.name == sym::LAMBDA {
                    self.pass_over();
                } else if called.extra == 0 {
                    self.aside(rule, closure, vars);
                } else if let Some((callee, mut entry)) = self.opened(&Type::of(terms, closure, vars), called.extra) {
                    entry.resize(callee.arity as usize, Type::Any);
                    self.exit(callee, &entry);
                }
            }
        }
        let entry: Types = args.iter().map(|&arg| Type::of(terms, arg, vars)).collect();
        let Some(exit) = self.exit(functor, &entry) else { return false };
        let scheme = self.code.plan.table_of(functor).map(|table| self.code.plan.scheme(table));
        for (position, (&arg, known)) in args.iter().zip(&exit).enumerate() {
            // A bound value that an answer entails need not be like that answer.
            let may_be_entailed = scheme.is_some_and(|it| it.entails && it.moded.contains(&position));
            self.learn(
                arg,
                if may_be_entailed && !self.is_free(rule, goal, arg) { &Type::Ground } else { known },
                vars,
            );
        }
        true
    }

    fn compare(&self, comparison: Comparison, [left, right]: [Term; 2], vars: &mut [Type]) {
        for (comparison, one, other) in [(comparison, left, right), (mirrored(comparison), right, left)] {
            let Some(var) = one.as_var().map(|number| number as usize) else { continue };
            let bound = self.range(other, vars);
            vars[var] = match &vars[var] {
                Type::Number(range) => Type::Number(range.given(comparison, bound)),
                Type::Sentinel(inner, name)
                    if Range::apply(self.terms.text(*name), &[]).given(comparison, bound).kinds.is_empty() =>
                {
                    (**inner).clone()
                }
                _ => continue,
            };
        }
    }

    /// Notes what the failure of a single test shows.
    fn refute(&self, test: Term, vars: &mut [Type]) {
        let (left, right) = match self.code.form(test) {
            Form::Compare(comparison, left, right) => {
                if ![left, right].iter().any(|&side| self.range(side, vars).may_be(Kinds::NAN)) {
                    self.compare(comparison.negated(), [left, right], vars);
                }
                return;
            }
            Form::Unify(left, right) => (left, right),
            _ => match self.terms.pair(test, sym::IDENTICAL) {
                Some(sides) => sides,
                None => return,
            },
        };
        for (one, other) in [(left, right), (right, left)] {
            if let Some(var) = one.as_var() {
                vars[var as usize] = vars[var as usize].without(other);
            }
        }
    }

    fn either(&mut self, rule: Rule, [condition, then, otherwise]: [Term; 3], vars: &mut Vec<Type>) -> bool {
        let mut other = vars.clone();
        self.refute(condition, &mut other);
        let is_possible = |vars: &[Type]| !vars.contains(&Type::Never);
        let first = with_stack(|| self.goal(rule, condition, vars) && self.goal(rule, then, vars)) && is_possible(vars);
        let second = with_stack(|| self.goal(rule, otherwise, &mut other)) && is_possible(&other);
        match (first, second) {
            (true, true) => vars.iter_mut().zip(&other).for_each(|(known, other)| *known = known.join(other)),
            (false, _) => *vars = other,
            (true, false) => {}
        }
        first || second
    }

    /// Whether `arg` is a variable that nothing can have bound before `goal`.
    fn is_free(&self, rule: Rule, goal: Term, arg: Term) -> bool {
        let (plan, terms) = (self.code.plan, self.terms);
        let count = |term| occurrences(terms, arg, term);
        let own = terms.functor(rule.head).and_then(|functor| plan.table_of(functor));
        let is_input = |position| own.is_none_or(|table| !plan.scheme(table).moded.contains(&position));
        let goals = terms.conjuncts(rule.body);
        let inputs =
            terms.args(rule.head).iter().enumerate().filter(|&(position, _)| is_input(position)).map(|(_, &arg)| arg);
        let is_once = goals.iter().filter(|&&other| other == goal).count() == 1 && count(goal) == 1;
        arg.as_var().is_some()
            && rule.head != rule.body
            && is_once
            && inputs.chain(goals.iter().copied().take_while(|&other| other != goal)).all(|term| count(term) == 0)
    }
}

/// Whether this is a provided predicate that calls no goal, or a comparison.
pub(super) fn is_first_order(name: &str, arity: usize) -> bool {
    library::is_public(name, arity) && library::meta_arguments(name, arity).is_empty()
        || arity == 2 && matches!(name, "<" | ">" | "=<" | ">=" | "=:=" | "=\\=")
}
