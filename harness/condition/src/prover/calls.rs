//! What becomes of a call: it reads the raised atom, its clauses are run, or it does the same in both runs.

use super::analysis::{Activation, Analysis};
use super::code::{Procedure, Rule};
use super::execute::{MOST_PATHS, only_if};
use super::inference::{Types, has_shorter_list};
use super::movement::Movement;
use super::obstacle::{Proving, Reason, Spot};
use super::path::{Path, Paths, Slot};
use super::types::Type;
use super::typing::is_first_order;
use super::value::{Measure, Trend, Value, Values};
use smallvec::SmallVec;
use tabfuzz_eval::fault::{Fault, planted};
use tabfuzz_eval::form::Form;
use tabfuzz_eval::library;
use tabfuzz_eval::plan::TableId;
use tabfuzz_eval::scheme::{Join, Shape};
use tabfuzz_program::{Functor, Term, with_stack};

const MOST_NESTED: usize = 24;

impl<'a> Analysis<'a> {
    /// Whether a goal that calls closures could read the stratum's own tables.
    pub fn may_reenter(&self, goal: Term) -> bool {
        let mut names_member = self.plan.calls_variables;
        self.terms.walk(goal, |part| {
            let name = self.terms.functor(part).map(|functor| functor.name);
            let mut members = self.plan.predicates.iter().filter(|it| it.reached && it.component == self.component);
            names_member |= members.any(|it| Some(it.functor.name) == name);
            !names_member
        });
        names_member
    }

    fn may_read_stratum(&self, procedure: Procedure) -> bool {
        match procedure {
            Procedure::Own(id) => {
                let predicate = &self.plan.predicates[id];
                predicate.component == self.component || predicate.calls_an_argument()
            }
            Procedure::Lifted(index) => self.may_reenter(self.code.lifted[index].written),
        }
    }

    /// Whether a goal could read an atom of the stratum. It errs towards `true`.
    pub fn may_raise(&self, goal: Term) -> bool {
        let any = |goals: &[Term]| with_stack(|| goals.iter().any(|&goal| self.may_raise(goal)));
        match self.code.form(goal) {
            Form::True | Form::Fail | Form::Cut | Form::Unify(..) | Form::Is(..) | Form::Compare(..) => false,
            Form::And(one, other) | Form::Or(one, other) | Form::Forall(one, other) => any(&[one, other]),
            Form::If { condition, then, otherwise, .. } => any(&[condition, then, otherwise]),
            Form::Not(goal) | Form::Wrapped(goal) | Form::Findall { goal, .. } => any(&[goal]),
            Form::Predicate(functor) => match self.code.procedure(functor) {
                Some(procedure) => self.may_read_stratum(procedure),
                None => !is_first_order(self.terms.text(functor.name), functor.arity as usize),
            },
            Form::Call { .. } | Form::Phrase(_) | Form::NotCallable => true,
        }
    }

    /// The predicate that a closure calls, and all its arguments, if it is known and is no control construct.
    pub fn opened(&self, path: &Path, closure: &Value, added: &[Value]) -> Option<(Functor, Values)> {
        let (name, mut args) = match (path.resolve(closure).structure(self.terms), path.type_of(closure)) {
            (Some((functor, parts)), _) => (functor.name, parts),
            (None, Type::Atom(Some(name))) => (name, Values::new()),
            _ => return None,
        };
        args.extend(added.iter().cloned());
        let functor = Functor::new(name, args.len());
        (self.code.procedure(functor).is_some() || is_first_order(self.terms.text(name), args.len()))
            .then_some((functor, args))
    }

    /// `goal` is the call as the rule has it, unless it is made of a closure.
    pub fn call(
        &mut self,
        mut path: Path<'a>,
        functor: Functor,
        args: &[Value],
        goal: Option<Term>,
        spot: Spot,
    ) -> Proving<Paths<'a>> {
        let changes = args.iter().any(|arg| path.changes(arg));
        let Some(procedure) = self.code.procedure(functor) else {
            let is_higher_order = || !library::meta_arguments(self.terms.text(functor.name), args.len()).is_empty();
            if path.raise.is_none() && is_higher_order() && goal.is_none_or(|goal| self.may_reenter(goal)) {
                return Err(Reason::UnknownClosure.into());
            }
            return match self.call_library(path, functor, args, spot)? {
                Ok(paths) => Ok(paths),
                Err(_) if changes => Err(Reason::UnknownPredicate(functor).into()),
                Err(path) => Ok(self.call_alike(*path, functor, args)),
            };
        };
        let may_raise = path.raise.is_none() && self.may_read_stratum(procedure);
        let is_one_fact = || self.code.rules(procedure).map(|rule| rule.body).eq([Term::TRUE]);
        match self.code.table(procedure) {
            Some(table) if changes => self.call_lower_table(path, table, args, spot),
            Some(table) if may_raise && !self.plan.scheme(table).is_plain() => {
                let mut paths = self.raise(&path, table, args, spot)?;
                path.tables_read.push(table);
                paths.extend(self.call_alike(path, functor, args));
                Ok(paths)
            }
            None if changes => self.call_helper(path, procedure, args, spot),
            None if may_raise || is_one_fact() => self.inline(path, procedure, args, false, spot),
            _ => Ok(self.call_alike(path, functor, args)),
        }
    }

    /// A helper that is given a changing value. Induction cannot follow one that walks a list whose length may change.
    fn call_helper(&mut self, mut path: Path<'a>, helper: Procedure, args: &[Value], spot: Spot) -> Proving<Paths<'a>> {
        if let Some(total) = self.folded(&path, helper, args) {
            return Ok(only_if(path.give(&args[args.len() - 1], total, spot)?, path));
        }
        match self.map_over_set(&path, helper, args, spot)? {
            Some(paths) => Ok(paths),
            None => self.inline(path, helper, args, false, spot),
        }
    }

    /// A call that does the same in both runs.
    pub fn call_alike(&mut self, mut path: Path<'a>, functor: Functor, args: &[Value]) -> Paths<'a> {
        let entry: Types = args.iter().map(|arg| path.type_of(arg)).collect();
        let Some(exit) = self.inference.exit(functor, &entry).filter(|exit| !exit.contains(&Type::Never)) else {
            return Paths::new();
        };
        let scheme = self.plan.table_of(functor).map(|table| self.plan.scheme(table));
        path.unknowns += 1;
        for (position, (arg, known)) in args.iter().zip(&exit).enumerate() {
            let is_value = scheme.is_some_and(|scheme| scheme.moded.contains(&position));
            match path.leaf(arg).filter(|_| is_value && path.is_free(arg)) {
                Some((var, _)) => {
                    let value = path.moved(&known.spelled_out(), &Movement::Stays);
                    path.set(var, Slot::Bound(value));
                }
                // A bound value that an answer entails need not be like that answer.
                None if is_value && scheme.is_some_and(|scheme| scheme.entails) => path.expose(arg, &Type::Any),
                None => path.expose(arg, known),
            }
        }
        vec![path]
    }

    /// A finished table that is given a changing value answers as its clauses do, but for order and repeats.
    fn call_lower_table(
        &mut self,
        mut path: Path<'a>,
        table: TableId,
        args: &[Value],
        spot: Spot,
    ) -> Proving<Paths<'a>> {
        let (scheme, id) = (self.plan.scheme(table), self.plan.tables[table].predicate);
        let (predicate, procedure) = (&self.plan.predicates[id], Procedure::Own(id));
        if predicate.component == self.component
            || predicate.calls_an_argument()
            || !self.code.tables_answer_as_called()
        {
            return Err(Reason::CallChanges.into());
        }
        // This stands for the order and the number of its answers, so that nothing takes those as alike.
        let lasting = path.lasting_test();
        path.guards.push((lasting, spot));
        path.unknowns += 1;
        let (position, up) = match &scheme.shape {
            Shape::Plain if scheme.moded.is_empty() => return self.inline(path, procedure, args, false, spot),
            Shape::Joined(joins) if matches!(joins[..], [(_, Join::Min | Join::Max)]) => {
                (joins[0].0, joins[0].1 == Join::Max)
            }
            _ => return Err(Reason::CallChanges.into()),
        };
        let is_one_key = scheme.key.iter().all(|&at| path.type_of(&args[at]).is_ground());
        if !is_one_key || !path.is_free(&args[position]) || self.plan.strata[self.plan.stratum_of(table)].recursive {
            return Err(Reason::CallChanges.into());
        }
        // Its best answer gets no worse if each derivation lasts and gets no worse.
        let (mut known, mut trend) = (Type::Never, Trend::Same);
        for mut end in self.inline(path.without_guards(), procedure, args, false, spot)? {
            end.check_sizes(args)?;
            self.keep_guards(&mut end)?;
            known = known.join(&end.type_of(&args[position]));
            trend = trend.or(self.trend(&end, &args[position], Measure::Term));
        }
        if !trend.goes(up) && !planted(Fault::LowerTableKeepsAll) || !known.is_ground() {
            return Err(Reason::CallChanges.into());
        }
        let best = path.moving(
            known,
            Measure::Term,
            if planted(Fault::LowerTableKeepsAll) { trend } else { Trend::weakly(up) },
        );
        Ok(only_if(path.give(&args[position], best, spot)?, path))
    }

    /// Runs a procedure's rules. With `commits`, as if each ended in a cut.
    pub fn inline(
        &mut self,
        path: Path<'a>,
        helper: Procedure,
        args: &[Value],
        commits: bool,
        spot: Spot,
    ) -> Proving<Paths<'a>> {
        let lengths = args.iter().map(|arg| path.items(arg).map(|items| items.len() as u8)).collect();
        let outer = self.nested.iter().rfind(|it| it.helper == helper);
        if outer.is_some_and(|outer| !has_shorter_list(&lengths, &outer.lengths)) {
            return self.recur(path, helper, args, spot);
        }
        if self.nested.len() == MOST_NESTED {
            return Err(Reason::TooLarge.into());
        }
        self.nested.push(Activation { helper, lengths });
        let paths = self.all_clauses(path, helper, args, commits);
        self.nested.pop();
        paths
    }

    pub fn all_clauses(
        &mut self,
        path: Path<'a>,
        helper: Procedure,
        args: &[Value],
        commits: bool,
    ) -> Proving<Paths<'a>> {
        let rules: SmallVec<[Rule; 4]> = self.code.rules(helper).take(MOST_PATHS + 1).collect();
        if rules.len() > MOST_PATHS { Err(Reason::TooLarge.into()) } else { self.clauses(path, &rules, args, commits) }
    }
}
