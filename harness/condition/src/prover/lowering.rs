//! Rewrites the goals that take closures into plain Prolog, which is all that the rest of the prover reads.
//!
//! A lambda becomes a predicate. So does each use of `maplist/N` and `foldl/N`, with its closure compiled in.
//! What is not rewritten stays a goal of which nothing is known.

use super::code::{Code, Lifted, Rule, occurrences};
use tabfuzz_eval::fault::{Fault, planted};
use tabfuzz_eval::form::{Form, has_cut};
use tabfuzz_eval::plan::PredicateId;
use tabfuzz_program::{Functor, Sym, Term, Terms, grammar_body, sym, with_stack};

/// Closures are followed this deep into each other.
const MOST_NESTED: usize = 12;

pub(super) struct Lowering<'c, 'p> {
    code: &'c mut Code<'p>,
    rule: Rule,
    next_var: u32,
    /// The goal of the clause that is being rewritten.
    written: Term,
    depth: usize,
    /// The variables that only name a lambda, for one use.
    named: Vec<(Term, Term)>,
}

impl Lowering<'_, '_> {
    /// Says whether the rule changed.
    pub fn apply(code: &mut Code, rule: &mut Rule) -> bool {
        let first_lifted = code.lifted.len();
        let mut lowering =
            Lowering { code, rule: *rule, next_var: rule.vars, written: rule.body, depth: 0, named: Vec::new() };
        let body = lowering.goal(rule.body);
        rule.vars = lowering.next_var;
        // The lifted rules number their variables as the clause does.
        code.lifted[first_lifted..].iter_mut().flat_map(|it| &mut it.rules).for_each(|it| it.vars = rule.vars);
        std::mem::replace(&mut rule.body, body) != body
    }

    fn terms(&mut self) -> &mut Terms {
        self.code.terms.to_mut()
    }

    fn fresh(&mut self, count: usize) -> Vec<Term> {
        self.next_var += count as u32;
        (self.next_var - count as u32..self.next_var).map(Term::var).collect()
    }

    /// A new goal, for which the one in hand takes the blame.
    fn made(&mut self, name: Sym, args: &[Term]) -> Term {
        let goal = self.terms().compound(name, args);
        self.code.written.entry((self.rule.source, goal)).or_insert(self.written);
        goal
    }

    fn goal(&mut self, goal: Term) -> Term {
        let form = self.code.form(goal);
        if let Form::And(..) | Form::Or(..) | Form::If { .. } | Form::Not(_) | Form::Wrapped(_) | Form::Findall { .. } =
            form
        {
            return with_stack(|| self.within(goal, form));
        }
        if self.depth == MOST_NESTED {
            return goal;
        }
        let outer = self.written;
        self.written = self.code.written.get(&(self.rule.source, goal)).copied().unwrap_or(goal);
        self.depth += 1;
        let lowered = self.rewritten(goal, form);
        (self.written, self.depth) = (outer, self.depth - 1);
        lowered.unwrap_or(goal)
    }

    /// A control construct, with the goals in it rewritten.
    fn within(&mut self, goal: Term, form: Form) -> Term {
        let is_goal = |position| !matches!(form, Form::Wrapped(_) | Form::Findall { .. }) || position == 1;
        let mut args = self.code.terms.args(goal).to_vec();
        for (position, arg) in args.iter_mut().enumerate() {
            *arg = if is_goal(position) { self.goal(*arg) } else { *arg };
        }
        match self.code.terms.functor(goal) {
            Some(functor) if args != self.code.terms.args(goal) => {
                let rebuilt = self.terms().compound(functor.name, &args);
                self.code.written.insert((self.rule.source, rebuilt), goal);
                rebuilt
            }
            _ => goal,
        }
    }

    fn rewritten(&mut self, goal: Term, form: Form) -> Option<Term> {
        let args = || self.code.terms.args(goal).to_vec();
        match form {
            Form::Forall(generator, test) => {
                let refuted = self.made(sym::NOT, &[test]);
                let exception = self.made(sym::COMMA, &[generator, refuted]);
                let negation = self.made(sym::NOT, &[exception]);
                Some(self.goal(negation))
            }
            Form::Unify(name, lambda) if self.code.terms.pair(lambda, sym::LAMBDA).is_some() => {
                let whole = [self.rule.head, self.rule.body];
                self.named.extend((self.occurrences(name, &whole) == 2).then_some((name, lambda)));
                None
            }
            Form::Call { closure, .. } if goal != closure => self.applied(closure, &args()[1..]),
            Form::Phrase(body) if body.as_var().is_none() => {
                let (args, mut next_var) = (args(), self.next_var);
                let rest = args.get(2).copied().unwrap_or(Term::NIL);
                let parsed = grammar_body(self.terms(), body, args[1], rest, &mut next_var).ok()?;
                self.next_var = next_var;
                for part in self.code.terms.conjuncts(parsed) {
                    self.code.written.entry((self.rule.source, part)).or_insert(self.written);
                }
                self.called(parsed)
            }
            Form::Predicate(functor) => match self.code.plan.predicate(functor) {
                Some(id) if self.code.plan.predicates[id].calls_an_argument() => self.with_lambdas_lifted(id, goal),
                Some(_) => None,
                None => self.library(functor, goal),
            },
            _ => None,
        }
    }

    fn library(&mut self, functor: Functor, goal: Term) -> Option<Term> {
        let terms = &*self.code.terms;
        match (terms.text(functor.name), terms.args(goal)) {
            (">>", &[parameters, body, ref added @ ..]) => {
                let added = added.to_vec();
                let closure = self.lambda(parameters, body, added.len())?;
                self.applied(closure, &added)
            }
            ("maplist", &[closure, ref lists @ ..]) if !lists.is_empty() => self.looped(closure, lists.to_vec(), None),
            ("foldl", &[closure, ref lists @ .., first, last]) if !lists.is_empty() => {
                self.looped(closure, lists.to_vec(), Some([first, last]))
            }
            ("include" | "exclude", &[closure, list, kept]) if terms.pair(closure, sym::LAMBDA).is_some() => {
                let closure = self.closure(closure, 1);
                Some(self.made(functor.name, &[closure, list, kept]))
            }
            ("predsort", &[closure, list, sorted]) => self.sorted_pair(closure, list, sorted),
            (name @ ("min_member" | "max_member"), &[closure, best, list]) => {
                let (items, end) = terms.unlist(list);
                let (&[a, b], Term::NIL) = (&items[..], end) else { return None };
                let pair = if name == "min_member" { [a, b] } else { [b, a] };
                let parts =
                    [self.call(closure, &pair), self.made(sym::UNIFY, &[best, a]), self.made(sym::UNIFY, &[best, b])];
                let chosen = self.made(sym::ARROW, &parts[..2]);
                Some(self.made(sym::SEMICOLON, &[chosen, parts[2]]))
            }
            ("aggregate_all", &[template, inner, result]) => self.aggregated(goal, [template, inner, result]),
            _ => None,
        }
    }

    /// `predsort/3` of two items, as a join uses it.
    fn sorted_pair(&mut self, closure: Term, list: Term, sorted: Term) -> Option<Term> {
        let (items, end) = self.code.terms.unlist(list);
        let (&[a, b], Term::NIL) = (&items[..], end) else { return None };
        let order = self.fresh(1)[0];
        let outcomes = [(sym::LESS, &[a, b][..]), (sym::UNIFY, &[a]), (sym::GREATER, &[b, a])].map(|(name, items)| {
            let list = self.terms().list(items);
            let goals = [self.made(sym::UNIFY, &[order, Term::atom(name)]), self.made(sym::UNIFY, &[sorted, list])];
            self.made(sym::COMMA, &goals)
        });
        let rest = self.made(sym::SEMICOLON, &outcomes[1..]);
        let goals = [self.call(closure, &[order, a, b]), self.made(sym::SEMICOLON, &[outcomes[0], rest])];
        Some(self.made(sym::COMMA, &goals))
    }

    /// A call of a helper, with a predicate for each lambda that the helper only calls.
    fn with_lambdas_lifted(&mut self, helper: PredicateId, goal: Term) -> Option<Term> {
        let mut args = self.code.terms.args(goal).to_vec();
        for (position, arg) in args.iter_mut().enumerate() {
            let terms = &*self.code.terms;
            let Some((head, _)) = terms.pair(*arg, sym::LAMBDA).filter(|_| self.only_calls(helper, position)) else {
                continue;
            };
            let parameters = terms.pair(head, sym::SLASH).map_or(head, |(_, list)| list);
            *arg = self.closure(*arg, terms.unlist(parameters).0.len());
        }
        let name = self.code.plan.predicates[helper].functor.name;
        (args != self.code.terms.args(goal)).then(|| self.made(name, &args))
    }

    /// Whether a helper does nothing with an argument but call it, or hand it to itself.
    fn only_calls(&self, helper: PredicateId, position: usize) -> bool {
        let (plan, terms) = (self.code.plan, &*self.code.terms);
        plan.clauses_of(helper).all(|clause| {
            let var = terms.args(clause.head)[position];
            let is_use = |&&goal: &&Term| match self.code.form(goal) {
                Form::Call { closure, .. } => closure == var,
                Form::Predicate(functor) => match plan.predicate(functor) {
                    Some(callee) => callee == helper && terms.args(goal)[position] == var,
                    None => {
                        matches!(terms.text(functor.name), "maplist" | "foldl")
                            && terms.args(goal).first() == Some(&var)
                    }
                },
                _ => false,
            };
            let uses = terms.conjuncts(clause.body).iter().filter(is_use).count();
            var.as_var().is_some() && self.occurrences(var, &[clause.head, clause.body]) == 1 + uses
        })
    }

    /// A goal that was called, so that a cut in it is its own and an if-then has no else.
    fn called(&mut self, goal: Term) -> Option<Term> {
        if has_cut(&self.code.terms, goal) {
            return None;
        }
        let lowered = self.goal(goal);
        let is_conditional = matches!(self.code.form(lowered), Form::If { .. });
        Some(if is_conditional { self.made(sym::COMMA, &[Term::TRUE, lowered]) } else { lowered })
    }

    fn meant(&self, closure: Term) -> Term {
        self.named.iter().find(|(name, _)| *name == closure).map_or(closure, |&(_, lambda)| lambda)
    }

    fn applied(&mut self, closure: Term, added: &[Term]) -> Option<Term> {
        let mut closure = self.meant(closure);
        while let Some((_, inner)) = self.code.terms.pair(closure, sym::COLON) {
            closure = inner;
        }
        let name = self.code.terms.functor(closure)?.name;
        let args = [self.code.terms.args(closure), added].concat();
        let goal = self.made(name, &args);
        self.called(goal)
    }

    /// `call(Closure, Added...)`, rewritten if it can be.
    fn call(&mut self, closure: Term, added: &[Term]) -> Term {
        self.applied(closure, added).unwrap_or_else(|| self.made(sym::CALL, &[&[closure], added].concat()))
    }

    /// The closure, or the predicate that stands for it if it is a lambda.
    fn closure(&mut self, closure: Term, added: usize) -> Term {
        let lambda = self.code.terms.pair(self.meant(closure), sym::LAMBDA);
        let is_redefined = self.code.plan.predicate(Functor::new(sym::LAMBDA, 2 + added)).is_some();
        let lifted = lambda.filter(|_| !is_redefined).and_then(|(head, body)| self.lambda(head, body, added));
        lifted.unwrap_or(closure)
    }

    fn variables(&self, terms: &[Term]) -> Vec<Term> {
        let mut vars = Vec::new();
        terms.iter().for_each(|&term| self.code.terms.each_var(term, |number| vars.push(number)));
        vars.sort_unstable();
        vars.dedup();
        vars.into_iter().map(Term::var).collect()
    }

    fn occurrences(&self, var: Term, parts: &[Term]) -> usize {
        parts.iter().map(|&part| occurrences(&self.code.terms, var, part)).sum()
    }

    /// Whether a variable occurs in the clause only within `parts`, so that nothing else can bind it.
    fn is_local(&self, var: Term, parts: &[Term]) -> bool {
        var.as_var().is_some_and(|number| number < self.rule.vars)
            && self.occurrences(var, parts) == self.occurrences(var, &[self.rule.head, self.rule.body])
    }

    /// A new predicate with no rules yet, and its place among the lifted ones.
    fn lift(&mut self, arity: usize) -> (Sym, usize) {
        let index = self.code.lifted.len();
        let mut text = format!("$lifted {index}");
        let functor = loop {
            let functor = Functor::new(self.terms().sym(&text), arity);
            if self.code.plan.predicate(functor).is_none() {
                break functor;
            }
            text.push('\'');
        };
        self.code.lifted.push(Lifted { functor, rules: Vec::new(), written: self.written });
        (functor.name, index)
    }

    fn define(&mut self, (name, index): (Sym, usize), args: &[Term], goals: &[Term]) {
        let (head, body) = (self.terms().compound(name, args), self.terms().conjunction(goals));
        self.code.lifted[index].rules.push(Rule { head, body, ..self.rule });
    }

    /// Each call of a lambda works on a copy of it, which shares only the variables before its `/`.
    fn lambda(&mut self, head: Term, body: Term, added: usize) -> Option<Term> {
        let (free, parameters) = self.code.terms.pair(head, sym::SLASH).unwrap_or((Term::NIL, head));
        let (names, Term::NIL) = self.code.terms.unlist(parameters) else { return None };
        if names.len() > added || free.as_var().is_some() {
            return None;
        }
        let shared = self.variables(&[free]);
        let mut copied = self.variables(&[parameters, body]);
        copied.retain(|&var| !shared.contains(&var) && !self.is_local(var, &[head, body]));
        let (originals, args) = (self.fresh(copied.len()), self.fresh(added));
        let lifted = self.lift(shared.len() + copied.len() + added);
        let [original, copy] = [&originals, &copied].map(|vars| {
            let vars = [&shared[..], vars].concat();
            self.terms().compound(sym::LAMBDA, &vars)
        });
        let copying = if planted(Fault::LambdaSharesVariables) { sym::UNIFY } else { self.terms().sym("copy_term") };
        let mut goals = vec![self.made(copying, &[original, copy])];
        goals.extend(names.iter().zip(&args).map(|(&name, &arg)| self.made(sym::UNIFY, &[name, arg])));
        // The body is a whole clause's, so a cut in it is its own.
        let is_whole = names.len() == added;
        goals.push(if is_whole { self.goal(body) } else { self.call(body, &args[names.len()..]) });
        self.define(lifted, &[&shared[..], &originals, &args].concat(), &goals);
        Some(self.terms().compound(lifted.0, &[shared, copied].concat()))
    }

    /// `maplist/N`, or with the first and the last state `foldl/N`.
    fn looped(&mut self, closure: Term, lists: Vec<Term>, states: Option<[Term; 2]>) -> Option<Term> {
        let state_count = states.map_or(0, |states| states.len());
        let closure = self.closure(closure, lists.len() + state_count);
        let carried = self.variables(&[closure]);
        let (items, tails, state) = (self.fresh(lists.len()), self.fresh(lists.len()), self.fresh(3));
        let lifted = self.lift(lists.len() + state_count + carried.len());
        let [stays, step, rest, whole] = [[0, 0], [0, 1], [1, 2], [0, 2]]
            .map(|pair| pair[..state_count].iter().map(|&at| state[at]).collect::<Vec<_>>());
        self.define(lifted, &[vec![Term::NIL; lists.len()], stays, carried.clone()].concat(), &[]);
        let cells: Vec<Term> =
            items.iter().zip(&tails).map(|(&item, &tail)| self.terms().compound(sym::CONS, &[item, tail])).collect();
        let first = self.call(closure, &[items, step].concat());
        let others = self.made(lifted.0, &[tails, rest, carried.clone()].concat());
        self.define(lifted, &[cells, whole, carried.clone()].concat(), &[first, others]);
        Some(self.made(lifted.0, &[lists, states.into_iter().flatten().collect(), carried].concat()))
    }

    /// `aggregate_all/3`, as `findall/3` and a function of its list.
    fn aggregated(&mut self, goal: Term, [template, inner, result]: [Term; 3]) -> Option<Term> {
        let terms = &*self.code.terms;
        let (function, item, is_evaluated) = match (terms.text(terms.functor(template)?.name), terms.args(template)) {
            ("count", []) => ("length", Term::NIL, false),
            ("sum", &[expression]) => ("sum_list", expression, true),
            // With no solution, an expression that is bound beforehand is the result.
            ("min", &[expression]) if self.is_local(expression, &[goal]) => ("min_list", expression, true),
            ("max", &[expression]) if self.is_local(expression, &[goal]) => ("max_list", expression, true),
            ("set", &[item]) => ("sort", item, false),
            ("bag", &[item]) => ("=", item, false),
            _ => return None,
        };
        let function = self.terms().sym(function);
        if self.code.plan.predicate(Functor::new(function, 2)).is_some() {
            return None;
        }
        let (vars, mut inner) = (self.fresh(2), self.called(inner)?);
        if is_evaluated {
            let evaluation = self.made(sym::IS, &[vars[0], item]);
            inner = self.made(sym::COMMA, &[inner, evaluation]);
        }
        let all = self.made(sym::FINDALL, &[if is_evaluated { vars[0] } else { item }, inner, vars[1]]);
        let reduced = self.made(function, &[vars[1], result]);
        Some(self.made(sym::COMMA, &[all, reduced]))
    }
}
