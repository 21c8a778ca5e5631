//! Infers the types that a predicate's arguments have when it succeeds.

use super::range::Range;
use super::types::Type;
use smallvec::SmallVec;
use std::rc::Rc;
use tabfuzz_eval::form::Form;
use tabfuzz_eval::plan::{Plan, PredicateId, StratumId, TableId};
use tabfuzz_eval::scheme::{Join, Keep};
use tabfuzz_program::{Clause, Functor, Term, Terms, View, with_stack};

/// Ranges are widened from this pass on.
const EXACT_PASSES: usize = 2;
const MOST_PASSES: usize = 24;
/// Helpers are followed this deep, and only so many times in all.
const MOST_NESTED: usize = 6;
const MOST_HELPER_PASSES: usize = 10;
const MOST_VISITS: usize = 20_000;

pub(super) type Types = SmallVec<[Type; 4]>;

pub(super) struct Inference<'a> {
    plan: &'a Plan<'a>,
    terms: &'a Terms,
    /// For each table, the types of its model's atoms; `None` while it has none.
    tables: Vec<Option<Types>>,
    /// How many strata are done.
    settled: usize,
    /// For each predicate, the types of its ground facts, and its other clauses.
    facts: Vec<Option<Rc<Summary<'a>>>>,
    nested: Vec<Visit>,
    visits: usize,
}

/// A helper that is being followed, and what is assumed of its calls to itself.
struct Visit {
    helper: PredicateId,
    /// The types of those calls' arguments; `None` while there is no such call.
    entries: Option<Types>,
    exit: Option<Types>,
}

struct Summary<'a> {
    facts: Option<Types>,
    rules: SmallVec<[&'a Clause; 4]>,
}

fn join_all(left: Option<Types>, right: Option<Types>) -> Option<Types> {
    match (left, right) {
        (Some(left), Some(right)) => Some(left.iter().zip(&right).map(|(a, b)| a.join(b)).collect()),
        (left, right) => left.or(right),
    }
}

impl<'a> Inference<'a> {
    pub fn new(plan: &'a Plan<'a>) -> Inference<'a> {
        let (tables, facts) = (vec![None; plan.tables.len()], vec![None; plan.predicates.len()]);
        Inference { plan, terms: &plan.program.terms, tables, settled: 0, facts, nested: Vec::new(), visits: 0 }
    }

    /// Infers the tables of the strata up to this one.
    pub fn settle(&mut self, stratum: StratumId) {
        while self.settled <= stratum.index() {
            let stratum = &self.plan.strata[self.settled];
            self.settled += 1;
            for pass in 0.. {
                let mut changed = false;
                for &table in &stratum.tables {
                    let before = self.tables[table.index()].clone();
                    let mut after = join_all(before.clone(), self.derive(table));
                    if let (Some(after), Some(before), EXACT_PASSES..) = (&mut after, &before, pass) {
                        let widen = |(now, before): (&Type, _)| {
                            if pass < MOST_PASSES { now.widened(before) } else { Type::Ground }
                        };
                        *after = after.iter().zip(before).map(widen).collect();
                    }
                    changed |= after != before;
                    self.tables[table.index()] = after;
                }
                if !changed
                    || !stratum.recursive && !stratum.tables.iter().any(|&table| self.plan.scheme(table).makes_values)
                {
                    break;
                }
            }
        }
    }

    pub fn table(&self, table: TableId) -> Option<&Types> {
        self.tables[table.index()].as_ref()
    }

    /// The types of a table's heads, and of the joins of its atoms so far.
    fn derive(&mut self, table: TableId) -> Option<Types> {
        let tabled = &self.plan.tables[table];
        let unknown = Types::from_elem(Type::Any, tabled.scheme.functor.arity as usize);
        self.visits = 0;
        let mut types = self.clauses(tabled.predicate, &unknown)?;
        let known = self.tables[table.index()].clone();
        for &(position, keep) in tabled.scheme.keeps.iter().filter(|_| tabled.scheme.makes_values) {
            let value = known.as_ref().map_or(&types[position], |known| &known[position]).grounded();
            let joined = match keep {
                Keep::Join(Join::Sum) => Some(Type::Number(Range::apply("+", &[value.range(); 2]))),
                Keep::Join(Join::Union) if !value.is_set() => Some(Type::Ground),
                Keep::Join(Join::User(name)) => {
                    self.exit(Functor::new(name, 3), &[value.clone(), value, Type::Any]).map(|exit| exit[2].clone())
                }
                _ => None,
            };
            types[position] = joined.map_or(types[position].clone(), |joined| types[position].join(&joined));
        }
        Some(types.iter().map(|it| it.cut_to(4).grounded()).collect())
    }

    /// What a call with arguments of these types says of them when it succeeds; `None` if it cannot.
    pub fn exit(&mut self, functor: Functor, entry: &[Type]) -> Option<Types> {
        let Some(id) = self.plan.predicate(functor) else {
            return Some(provided(self.terms.text(functor.name), entry));
        };
        let Some(table) = self.plan.predicates[id].table else {
            return self.follow(id, entry);
        };
        // A closure's strata are its caller's concern, so a helper may name a table that is not inferred yet.
        if self.plan.stratum_of(table).index() >= self.settled {
            return Some(entry.into());
        }
        self.tables[table.index()].clone()
    }

    /// The exit of a helper. A recursive one is followed again until what was assumed of its own calls holds.
    fn follow(&mut self, helper: PredicateId, entry: &[Type]) -> Option<Types> {
        if let Some(visit) = self.nested.iter_mut().find(|visit| visit.helper == helper) {
            visit.entries = join_all(visit.entries.take(), Some(entry.into()));
            return visit.exit.clone();
        }
        let grown = |before: &Option<Types>, more| {
            let after = join_all(before.clone(), more)?;
            let widened = after.iter().zip(before.as_ref().unwrap_or(&after)).map(|(now, before)| now.widened(before));
            Some(widened.map(|it| it.cut_to(4)).collect::<Types>())
        };
        let (mut entries, mut exit) = (Some(Types::from(entry)), None);
        for _ in 0..MOST_HELPER_PASSES {
            self.visits += 1;
            if self.nested.len() == MOST_NESTED || self.visits > MOST_VISITS {
                break;
            }
            self.nested.push(Visit { helper, entries: None, exit: exit.clone() });
            let found = self.clauses(helper, entries.as_deref().unwrap_or(entry));
            let Some(inner) = self.nested.pop().and_then(|visit| visit.entries) else { return found };
            let next = (grown(&entries, Some(inner)), grown(&exit, found));
            if next.0 == entries && next.1 == exit {
                return exit;
            }
            (entries, exit) = next;
        }
        Some(entry.into())
    }

    /// `maplist/N` gives lists of what its closure gives.
    fn map(&mut self, closure: Functor, lists: &[Term], vars: &mut [Type]) {
        let functor = Functor::new(closure.name, closure.arity as usize + lists.len());
        if self.plan.table_of(functor).is_none_or(|table| self.plan.scheme(table).entails) {
            return;
        }
        let exit = self.exit(functor, &Types::from_elem(Type::Any, functor.arity as usize));
        for (index, &list) in lists.iter().enumerate() {
            let item = exit.as_ref().map_or(Type::Never, |exit| exit[closure.arity as usize + index].clone());
            self.learn(list, &Type::list(item, false), vars);
        }
    }

    fn clauses(&mut self, id: PredicateId, entry: &[Type]) -> Option<Types> {
        let (plan, terms) = (self.plan, self.terms);
        let summary = Rc::clone(self.facts[id.index()].get_or_insert_with(|| {
            let mut summary = Summary { facts: None, rules: SmallVec::new() };
            for clause in plan.clauses_of(id) {
                let args = terms.args(clause.head).iter().map(|&arg| Type::of(terms, arg, &[]));
                match (&mut summary.facts, clause.is_fact() && clause.head.is_ground()) {
                    (Some(known), true) => {
                        known.iter_mut().zip(args).for_each(|(known, arg)| *known = known.join(&arg))
                    }
                    (unknown, true) => *unknown = Some(args.collect()),
                    (_, false) => summary.rules.push(clause),
                }
            }
            Rc::new(summary)
        }));
        summary.rules.iter().fold(summary.facts.clone(), |known, clause| join_all(known, self.clause(clause, entry)))
    }

    fn clause(&mut self, clause: &Clause, entry: &[Type]) -> Option<Types> {
        let mut vars = vec![Type::Any; clause.vars as usize];
        let head = self.terms.args(clause.head);
        head.iter().zip(entry).for_each(|(&arg, known)| self.learn(arg, known, &mut vars));
        self.goal(clause, clause.body, &mut vars)
            .then(|| head.iter().map(|&arg| Type::of(self.terms, arg, &vars)).collect())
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
            _ => Type::of(self.terms, expression, vars).range(),
        }
    }

    /// Whether the goal may succeed.
    fn goal(&mut self, clause: &Clause, goal: Term, vars: &mut Vec<Type>) -> bool {
        let terms = self.terms;
        match self.plan.form(terms, goal) {
            Form::Fail => return false,
            Form::And(first, rest) => {
                return with_stack(|| self.goal(clause, first, vars) && self.goal(clause, rest, vars));
            }
            Form::Or(left, right) => return self.either(clause, [Term::TRUE, left, right], vars),
            Form::If { condition, then, otherwise, .. } => {
                return self.either(clause, [condition, then, otherwise], vars);
            }
            Form::Unify(left, right) => {
                let both = Type::of(terms, left, vars).meet(&Type::of(terms, right, vars));
                self.learn(right, &Type::of(terms, left, vars), vars);
                self.learn(left, &Type::of(terms, right, vars).meet(&both), vars);
            }
            Form::Is(result, expression) => self.learn(result, &Type::Number(self.range(expression, vars)), vars),
            Form::Compare(comparison, left, right) => {
                if let Some(Type::Number(range)) = left.as_var().map(|number| vars[number as usize].clone()) {
                    vars[left.payload()] = Type::Number(range.given(comparison, self.range(right, vars)));
                }
            }
            Form::Findall { template, goal, result } => {
                let mut inner = vars.clone();
                let item = if with_stack(|| self.goal(clause, goal, &mut inner)) {
                    Type::of(terms, template, &inner)
                } else {
                    Type::Never
                };
                self.learn(result, &Type::list(item, false), vars);
            }
            Form::Wrapped(inner) => return with_stack(|| self.goal(clause, inner, vars)),
            Form::Predicate(functor)
                if terms.text(functor.name) == "maplist" && self.plan.predicate(functor).is_none() =>
            {
                if let [closure, lists @ ..] = terms.args(goal)
                    && let Some(closure) = terms.functor(*closure)
                {
                    self.map(closure, lists, vars);
                }
            }
            Form::Predicate(functor) => {
                let entry: Types = terms.args(goal).iter().map(|&arg| Type::of(terms, arg, vars)).collect();
                let Some(exit) = self.exit(functor, &entry) else { return false };
                let scheme = self.plan.table_of(functor).map(|table| self.plan.scheme(table));
                for (position, (&arg, known)) in terms.args(goal).iter().zip(&exit).enumerate() {
                    // A bound value that an answer entails need not be like that answer.
                    let may_be_entailed = scheme.is_some_and(|it| it.entails && it.moded.contains(&position));
                    self.learn(
                        arg,
                        if may_be_entailed && !self.is_free(clause, goal, arg) { &Type::Ground } else { known },
                        vars,
                    );
                }
            }
            _ => {}
        }
        true
    }

    fn either(&mut self, clause: &Clause, [condition, then, otherwise]: [Term; 3], vars: &mut Vec<Type>) -> bool {
        let mut other = vars.clone();
        let first = with_stack(|| self.goal(clause, condition, vars) && self.goal(clause, then, vars));
        let second = with_stack(|| self.goal(clause, otherwise, &mut other));
        match (first, second) {
            (true, true) => vars.iter_mut().zip(&other).for_each(|(known, other)| *known = known.join(other)),
            (false, _) => *vars = other,
            (true, false) => {}
        }
        first || second
    }

    /// Whether `arg` is a variable that nothing can have bound before `goal`.
    fn is_free(&self, clause: &Clause, goal: Term, arg: Term) -> bool {
        let terms = self.terms;
        let count = |term| {
            let mut count = 0;
            terms.each_var(term, |number| count += usize::from(Term::var(number) == arg));
            count
        };
        let own = terms.functor(clause.head).and_then(|functor| self.plan.table_of(functor));
        let is_input = |position| own.is_none_or(|table| !self.plan.scheme(table).moded.contains(&position));
        let goals = terms.conjuncts(clause.body);
        let inputs =
            terms.args(clause.head).iter().enumerate().filter(|&(position, _)| is_input(position)).map(|(_, &arg)| arg);
        let is_once = goals.iter().filter(|&&other| other == goal).count() == 1 && count(goal) == 1;
        arg.as_var().is_some()
            && is_once
            && inputs.chain(goals.iter().copied().take_while(|&other| other != goal)).all(|term| count(term) == 0)
    }
}

/// What the built-in and library predicates are known to give.
pub(super) fn provided(name: &str, entry: &[Type]) -> Types {
    let mut exit: Types = entry.into();
    let item = |index: usize| entry[index].as_list().map_or(entry[index].blurred(), |(item, _)| item);
    let number = |range| Type::Number(range);
    let (position, known) = match (name, entry.len()) {
        ("length" | "atom_length" | "string_length", 2) => (1, number(Range::NATURAL)),
        ("succ", 2) => (1, number(Range { low: 1.0, is_nonzero: true, ..Range::NATURAL })),
        ("plus", 3) => (2, number(Range::apply("+", &[entry[0].range(), entry[1].range()]))),
        ("between", 3) => {
            (2, number(Range::INT.meet(Range { low: entry[0].range().low, high: entry[1].range().high, ..Range::INT })))
        }
        ("integer", 1) => (0, number(Range::INT)),
        ("number" | "float", 1) => (0, number(Range::ANY)),
        ("atom" | "atomic" | "ground" | "string", 1) => (0, Type::Ground),
        ("member" | "memberchk", 2) => (0, item(1)),
        ("nth0" | "nth1", 3) => (2, item(1)),
        ("last", 2) => (1, item(0)),
        ("select", 3) => (0, item(1)),
        ("max_list" | "min_list" | "sum_list" | "sumlist", 2) if item(0) == Type::Never => {
            (1, number(Range::exactly(0.0, true)))
        }
        ("max_list" | "min_list", 2) => (1, number(item(0).range())),
        ("sum_list" | "sumlist", 2) => (1, number(Range { is_nonzero: false, ..item(0).range().sign() })),
        ("max_member" | "min_member", 2) => (0, item(1)),
        ("reverse" | "msort" | "permutation", 2) => (1, Type::list(item(0), false)),
        ("sort" | "list_to_ord_set", 2) => (1, Type::list(item(0), item(0).is_ground())),
        ("append" | "union", 3) if entry[1].as_list().is_some() => (2, Type::list(item(0).join(&item(1)), false)),
        ("ord_union" | "ord_intersection", 3) if entry[0].is_set() && entry[1].is_set() => {
            (2, Type::list(item(0).join(&item(1)), true))
        }
        ("ord_add_element", 3) if entry[0].is_set() && entry[1].is_ground() => {
            (2, Type::list(item(0).join(&entry[1]), true))
        }
        ("ord_subtract" | "ord_del_element" | "subtract" | "delete", 3) if entry[0].is_set() => (2, entry[0].clone()),
        ("include" | "exclude", 3) if entry[1].is_set() => (2, entry[1].clone()),
        _ => return exit,
    };
    if known != Type::Never {
        exit[position] = known.meet(&exit[position]);
    }
    exit
}
