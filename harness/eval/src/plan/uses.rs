//! Reads of a table that cannot tell its order, or its tied values, apart. Each answer errs towards `false`.

use super::{Plan, TableId};
use crate::form::{Form, has_cut};
use crate::library::{self, MetaArgument};
use crate::{WrittenGoal, builtins};
use tabfuzz_program::{Clause, Functor, Term, Terms, sym, with_stack};

impl Plan<'_> {
    /// Whether the answers that `reader` gets are only sorted, counted, summed or tested for existence.
    pub(crate) fn ignores_order(&self, terms: &Terms, reader: WrittenGoal) -> bool {
        let Some(clause) = self.clause_of(reader) else { return false };
        let uses = Uses { plan: self, terms, clause, is_goal: reader.rule as usize >= self.program.clauses.len() };
        let goals = terms.conjuncts(clause.body);
        let mut holders = goals.iter().enumerate().filter(|(_, goal)| occurrences(terms, **goal, reader.goal) > 0);
        holders.clone().next().is_some() && holders.all(|(at, _)| uses.is_indifferent(&goals, at, reader.goal))
    }

    /// Whether `reader` leaves each argument of `table` that can tie to a variable that it uses nowhere else.
    pub fn ignores_tied_values(&self, terms: &Terms, reader: WrittenGoal, table: TableId) -> bool {
        let (Some(clause), scheme) = (self.program.clauses.get(reader.rule as usize), self.scheme(table)) else {
            return false;
        };
        let call = match (self.library_name(terms, reader.goal), terms.args(reader.goal)) {
            (Some("aggregate_all"), &[_, call, _]) => call,
            _ => reader.goal,
        };
        let is_unused = |value: Term| {
            value.as_var().is_some()
                && occurrences(terms, clause.head, value) + occurrences(terms, clause.body, value) == 1
        };
        let mut delicate =
            scheme.keeps.iter().filter(|(_, keep)| scheme.may_drop_update || keep.properties().is_delicate());
        terms.functor(call) == Some(scheme.functor) && delicate.all(|&(at, _)| is_unused(terms.args(call)[at]))
    }

    fn clause_of(&self, written: WrittenGoal) -> Option<&Clause> {
        let (clauses, rule) = (&self.program.clauses, written.rule as usize);
        clauses.get(rule).or_else(|| Some(&self.goals.get(rule - clauses.len())?.clause))
    }

    /// The name of a goal that calls none of the program's own predicates.
    fn library_name<'t>(&self, terms: &'t Terms, goal: Term) -> Option<&'t str> {
        terms.functor(goal).filter(|&functor| self.predicate(functor).is_none()).map(|it| terms.text(it.name))
    }
}

fn occurrences(terms: &Terms, whole: Term, wanted: Term) -> usize {
    let mut count = 0;
    terms.walk(whole, |part| {
        count += usize::from(part == wanted);
        // A ground part holds no variable and no call that could have several answers.
        part != wanted && !part.is_ground()
    });
    count
}

struct Uses<'a> {
    plan: &'a Plan<'a>,
    terms: &'a Terms,
    clause: &'a Clause,
    /// Every variable of a goal is part of its answers.
    is_goal: bool,
}

impl Uses<'_> {
    /// Whether the conjunct `goals[at]`, which holds `reader`, does the same in every order of its answers.
    fn is_indifferent(&self, goals: &[Term], at: usize, reader: Term) -> bool {
        let (terms, goal) = (self.terms, goals[at]);
        match (self.plan.form(terms, goal), self.plan.library_name(terms, goal), terms.args(goal)) {
            (Form::Findall { goal: inner, result, .. }, ..) => {
                self.is_plain(inner) && self.is_only_summed_up(result, goals)
            }
            (Form::If { condition, then, otherwise, soft: false }, ..) => {
                let is_in = |part| occurrences(terms, part, reader) > 0;
                !is_in(then)
                    && !is_in(otherwise)
                    && self.is_plain(condition)
                    && self.binds_nothing(condition, &goals[..at])
            }
            (_, Some("setof"), &[_, inner, _]) => self.is_plain(inner),
            (_, Some("aggregate_all" | "aggregate"), &[template, inner, _]) => {
                let operation = terms.functor(template).filter(|it| it.arity <= 1).map(|it| terms.text(it.name));
                self.is_plain(inner) && operation.is_some_and(|name| self.is_symmetric(name))
            }
            (Form::Predicate(_), None, _) => {
                let is_followed_by_cut =
                    goals.get(at + 1).is_some_and(|&next| self.plan.form(terms, next) == Form::Cut);
                goal == reader && is_followed_by_cut && self.binds_nothing(goal, &goals[..at])
            }
            _ => false,
        }
    }

    /// Whether a goal has the same solutions, in some order, whatever the order of the tables that it reads.
    fn is_plain(&self, goal: Term) -> bool {
        let nested = |goal| with_stack(|| self.is_plain(goal));
        match self.plan.form(self.terms, goal) {
            Form::True | Form::Fail | Form::Unify(..) | Form::Is(..) | Form::Compare(..) => true,
            Form::And(left, right) | Form::Or(left, right) => nested(left) && nested(right),
            Form::Wrapped(inner) | Form::Not(inner) => nested(inner) && !has_cut(self.terms, inner),
            Form::Predicate(Functor { name, arity }) => {
                let is_harmless = |it: &MetaArgument| self.reads_no_table(self.terms.args(goal)[it.position], it.extra);
                self.plan.library_name(self.terms, goal).is_none()
                    || library::meta_arguments(self.terms.text(name), arity as usize).iter().all(is_harmless)
            }
            _ => false,
        }
    }

    /// Whether a closure with `extra` more arguments names a comparison or a helper, whose reads stand in its own clauses.
    fn reads_no_table(&self, closure: Term, extra: usize) -> bool {
        let Some(Functor { name, arity }) = self.terms.functor(closure) else { return false };
        let functor = Functor::new(name, arity as usize + extra);
        match self.plan.predicate(functor) {
            Some(own) => self.plan.predicates[own].table.is_none() && !self.plan.predicates[own].calls_an_argument(),
            None => {
                matches!(name, sym::LESS | sym::GREATER | sym::AT_MOST | sym::AT_LEAST | sym::EQUAL | sym::NOT_EQUAL)
                    || builtins::lookup(self.terms.text(name), functor.arity as usize).is_some()
            }
        }
    }

    /// Among floats, sums round and equal numbers of two kinds tie, so there the order shows.
    fn is_symmetric(&self, operation: &str) -> bool {
        match operation {
            "count" | "set" | "length" | "sort" | "msort" | "list_to_ord_set" => true,
            "sum" | "max" | "min" | "sum_list" | "sumlist" | "max_list" | "min_list" => !self.terms.has_floats(),
            _ => false,
        }
    }

    /// Whether a collected list goes only to predicates that give the same for each of its permutations.
    fn is_only_summed_up(&self, list: Term, goals: &[Term]) -> bool {
        let is_symmetric_use = |&&goal: &&Term| match (self.plan.library_name(self.terms, goal), self.terms.args(goal))
        {
            (Some("=" | "==" | "\\=" | "\\=="), &[first, Term::NIL]) => first == list,
            (Some("member"), &[_, second]) => second == list && self.keeps_every_solution(),
            (Some(name), &[first, _]) => first == list && self.is_symmetric(name),
            _ => false,
        };
        list.as_var().is_some()
            && !self.is_goal
            && self.uses_of(list) == 1 + goals.iter().filter(is_symmetric_use).count()
    }

    /// Whether the clause's solutions all go into a table, where only ties could tell their order.
    fn keeps_every_solution(&self) -> bool {
        let is_tabled = self.terms.functor(self.clause.head).is_some_and(|head| self.plan.table_of(head).is_some());
        is_tabled && !has_cut(self.terms, self.clause.body)
    }

    /// Whether each variable of a condition is its own, or has been given a ground value by the goals before it.
    fn binds_nothing(&self, condition: Term, before: &[Term]) -> bool {
        let terms = self.terms;
        let grounds = |goal: Term, variable: Term| match self.plan.form(terms, goal) {
            Form::Is(result, _) => result == variable,
            Form::Predicate(functor) => self.plan.predicate(functor).is_some_and(|predicate| {
                occurrences(terms, goal, variable) > 0
                    && self.plan.clauses_of(predicate).all(|clause| clause.is_fact() && clause.head.is_ground())
            }),
            _ => false,
        };
        let mut binds = self.is_goal;
        terms.each_var(condition, |number| {
            let variable = Term::var(number);
            binds |= self.uses_of(variable) > occurrences(terms, condition, variable)
                && !before.iter().any(|&goal| grounds(goal, variable));
        });
        !binds
    }

    fn uses_of(&self, variable: Term) -> usize {
        occurrences(self.terms, self.clause.head, variable) + occurrences(self.terms, self.clause.body, variable)
    }
}
