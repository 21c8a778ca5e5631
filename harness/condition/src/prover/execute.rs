//! Runs goals on symbolic values, and gives every path that a run before the raise could have taken.
//!
//! The run after the raise makes the same choices. So whatever is alike in both runs may be anything, and only what
//! the raised atom flows into must be understood.

use super::Prover;
use super::inference::Types;
use super::symbolic::{Guard, Measure, Path, Proving, Slot, Trend, Unproved, Value, Values};
use super::types::Type;
use smallvec::{SmallVec, smallvec};
use std::rc::Rc;
use tabfuzz_eval::form::{Form, has_cut};
use tabfuzz_eval::library;
use tabfuzz_eval::plan::PredicateId;
use tabfuzz_program::{Clause, Functor, Term, View, sym, with_stack};

const MOST_PATHS: usize = 256;
const MOST_NESTED: usize = 8;

pub(super) type Paths = SmallVec<[Path; 1]>;

fn only_if(succeeds: bool, path: Path) -> Paths {
    if succeeds { smallvec![path] } else { Paths::new() }
}

impl Prover<'_> {
    /// The first of `count` variables that no path has used.
    pub(super) fn fresh(&mut self, count: u32) -> u32 {
        self.vars += count;
        self.vars - count
    }

    /// The value of a term of a clause whose variables start at `base`.
    pub(super) fn value(&mut self, term: Term, base: u32) -> Proving<Value> {
        self.work()?;
        Ok(match self.terms.view(term) {
            View::Var(number) => Value::Var(base + number),
            View::Compound(name, args) if !term.is_ground() => {
                let parts = with_stack(|| args.iter().map(|&arg| self.value(arg, base)).collect::<Proving<Values>>())?;
                Value::Compound(Functor::new(name, args.len()), parts.into_iter().collect())
            }
            _ => Value::Constant(term),
        })
    }

    pub(super) fn arguments(&mut self, path: &Path, goal: Term, base: u32) -> Proving<Values> {
        self.terms.args(goal).iter().map(|&arg| self.checked_value(path, arg, base)).collect()
    }

    fn checked_value(&mut self, path: &Path, term: Term, base: u32) -> Proving<Value> {
        let value = self.value(term, base)?;
        path.check_size(&value).map(|()| value)
    }

    /// What evaluating a value gives.
    fn evaluated(&self, path: &mut Path, value: &Value) -> Value {
        let parts = |name, parts: &[Value], path: &mut Path| {
            Value::Arithmetic(name, parts.iter().map(|part| self.evaluated(path, part)).collect())
        };
        match path.resolve(value).clone() {
            Value::Compound(functor, operands) => parts(functor.name, &operands, path),
            other => {
                path.expose(&other, &Type::Ground);
                other
            }
        }
    }

    pub(super) fn solve(&mut self, mut path: Path, goal: Term, base: u32) -> Proving<Paths> {
        self.work()?;
        let terms = self.terms;
        match self.plan.form(terms, goal) {
            // Nothing before a cut is raised: a tabled call there is sealed, and `clauses` sees to helpers.
            Form::True | Form::Cut => Ok(smallvec![path]),
            Form::Fail => Ok(Paths::new()),
            Form::And(first, rest) => {
                let paths = with_stack(|| self.solve(path, first, base))?;
                self.solve_each(paths, rest, base)
            }
            Form::Or(left, right) => with_stack(|| {
                path.unknowns += 1;
                let mut paths = self.solve(path.clone(), left, base)?;
                paths.extend(self.solve(path, right, base)?);
                Ok(paths)
            }),
            Form::If { condition, then, otherwise, .. } => with_stack(|| {
                let passed = self.solve(path.clone(), condition, base)?;
                self.branch(
                    path,
                    passed,
                    |this, path| this.solve(path, then, base),
                    |this, path| this.solve(path, otherwise, base),
                )
            }),
            Form::Unify(left, right) => {
                let (left, right) = (self.value(left, base)?, self.value(right, base)?);
                Ok(only_if(path.unify(terms, &left, &right)?, path))
            }
            Form::Is(result, expression) => {
                let (result, expression) = (self.value(result, base)?, self.checked_value(&path, expression, base)?);
                let mut value = self.evaluated(&mut path, &expression);
                if !matches!(path.type_of(terms, &value), Type::Number(_)) {
                    value = Value::Arithmetic(sym::PLUS, [value].into());
                }
                Ok(only_if(path.unify(terms, &result, &value)?, path))
            }
            Form::Compare(comparison, left, right) => {
                let (left, right) = (self.checked_value(&path, left, base)?, self.checked_value(&path, right, base)?);
                let (left, right) = (self.evaluated(&mut path, &left), self.evaluated(&mut path, &right));
                path.guards.push(Guard::Numbers(comparison, left, right));
                Ok(smallvec![path])
            }
            Form::Not(inner) if self.checked_value(&path, inner, base).map(|value| path.changes(&value))? => {
                with_stack(|| {
                    let passed = self.solve(path.clone(), inner, base)?;
                    if !passed.is_empty() && self.changing_condition(&path, &passed)?.is_none() {
                        path.unknowns += 1;
                        return Ok(smallvec![path]);
                    }
                    self.branch(path, passed, |_, _| Ok(Paths::new()), |_, path| Ok(smallvec![path]))
                })
            }
            Form::Predicate(functor) => self.call(path, goal, functor, base),
            Form::Call { .. } | Form::Phrase(_) | Form::Wrapped(_) if self.may_reenter(&path, goal) => Err(Unproved),
            form => {
                let whole = self.checked_value(&path, goal, base)?;
                if path.changes(&whole) {
                    return Err(Unproved);
                }
                path.unknowns += 1;
                if let Form::Findall { result, .. } = form {
                    path.expose(&self.value(result, base)?, &Type::list(Type::Any, false));
                } else if !matches!(form, Form::Not(_) | Form::Forall(..)) {
                    path.expose(&whole, &Type::Any);
                }
                Ok(smallvec![path])
            }
        }
    }

    fn solve_each(&mut self, paths: Paths, goal: Term, base: u32) -> Proving<Paths> {
        Self::continue_each(paths, |path| with_stack(|| self.solve(path, goal, base)))
    }

    fn continue_each(paths: Paths, mut next: impl FnMut(Path) -> Proving<Paths>) -> Proving<Paths> {
        let mut ends = Paths::new();
        for path in paths {
            ends.extend(next(path)?);
        }
        if ends.len() > MOST_PATHS { Err(Unproved) } else { Ok(ends) }
    }

    /// Whether a goal that calls closures could read the stratum's own tables before any atom is raised.
    fn may_reenter(&self, path: &Path, goal: Term) -> bool {
        if path.raised.is_some() {
            return false;
        }
        let mut names_member = self.plan.calls_variables;
        self.terms.walk(goal, |part| {
            let name = self.terms.functor(part).map(|functor| functor.name);
            names_member |= self
                .plan
                .predicates
                .iter()
                .any(|it| it.reached && it.component == self.component && Some(it.functor.name) == name);
            !names_member
        });
        names_member
    }

    fn call(&mut self, mut path: Path, goal: Term, functor: Functor, base: u32) -> Proving<Paths> {
        let args = self.arguments(&path, goal, base)?;
        let changes = args.iter().any(|arg| path.changes(arg));
        let Some(id) = self.plan.predicate(functor) else {
            let name = self.terms.text(functor.name);
            if changes {
                return Ok(only_if(self.call_library(&mut path, name, &args)?, path));
            }
            let is_higher_order = path.raised.is_none() && !library::meta_arguments(name, args.len()).is_empty();
            return if is_higher_order && self.may_reenter(&path, goal) {
                Err(Unproved)
            } else {
                Ok(self.call_alike(path, functor, &args))
            };
        };
        let predicate = &self.plan.predicates[id as usize];
        let may_raise =
            path.raised.is_none() && (predicate.component == self.component || predicate.calls_an_argument());
        match predicate.table {
            Some(_) if changes => Err(Unproved),
            Some(table) if may_raise && !self.plan.scheme(table).is_plain() => {
                let mut paths = self.raise(&path, table, &args)?;
                paths.extend(self.call_alike(path, functor, &args));
                Ok(paths)
            }
            None if changes
                || may_raise
                || predicate.clauses.len() == 1 && self.plan.clauses_of(id).all(Clause::is_fact) =>
            {
                self.inline(path, id, &args, false)
            }
            _ => Ok(self.call_alike(path, functor, &args)),
        }
    }

    /// A call that does the same in both runs.
    fn call_alike(&mut self, mut path: Path, functor: Functor, args: &[Value]) -> Paths {
        let entry: Types = args.iter().map(|arg| path.type_of(self.terms, arg)).collect();
        let Some(exit) = self.inference.exit(functor, &entry) else { return Paths::new() };
        let entailing =
            self.plan.table_of(functor).map(|table| self.plan.scheme(table)).filter(|scheme| scheme.entails);
        path.unknowns += 1;
        for (position, (arg, known)) in args.iter().zip(&exit).enumerate() {
            let may_be_entailed =
                entailing.is_some_and(|scheme| scheme.moded.contains(&position)) && !path.is_free(arg);
            path.expose(arg, if may_be_entailed { &Type::Ground } else { known });
        }
        smallvec![path]
    }

    /// Runs an untabled predicate's clauses. With `commits`, as if each ended in a cut.
    pub(super) fn inline(&mut self, path: Path, id: PredicateId, args: &[Value], commits: bool) -> Proving<Paths> {
        if self.nested.contains(&id) || self.nested.len() == MOST_NESTED {
            return Err(Unproved);
        }
        self.nested.push(id);
        let clauses: SmallVec<[&Clause; 4]> = self.plan.clauses_of(id).take(MOST_PATHS + 1).collect();
        let paths =
            if clauses.len() > MOST_PATHS { Err(Unproved) } else { self.clauses(path, &clauses, args, commits) };
        self.nested.pop();
        paths
    }

    /// Unifies a clause's head with a call. Returns where its variables start, if they may unify.
    pub(super) fn enter(&mut self, path: &mut Path, clause: &Clause, args: &[Value]) -> Proving<Option<u32>> {
        let base = self.fresh(clause.vars);
        for (&pattern, arg) in self.terms.args(clause.head).iter().zip(args) {
            if !path.unify(self.terms, &self.value(pattern, base)?, arg)? {
                return Ok(None);
            }
        }
        Ok(Some(base))
    }

    fn clauses(&mut self, mut path: Path, clauses: &[&Clause], args: &[Value], commits: bool) -> Proving<Paths> {
        let Some((clause, later)) = clauses.split_first() else { return Ok(Paths::new()) };
        let terms = self.terms;
        let mut entered = path.clone();
        let Some(base) = self.enter(&mut entered, clause, args)? else {
            return with_stack(|| self.clauses(path, later, args, commits));
        };
        let goals = terms.conjuncts(clause.body);
        let cut = goals.iter().position(|&goal| has_cut(terms, goal));
        let run = |this: &mut Self, path: Path, goals: &[Term]| {
            goals.iter().try_fold(smallvec![path], |paths, &goal| this.solve_each(paths, goal, base))
        };
        let changes = args.iter().any(|arg| path.changes(arg));
        let (before, after) = match cut {
            Some(cut) if changes => {
                if goals[cut] != Term::atom(sym::CUT) || goals[cut + 1..].iter().any(|&goal| has_cut(terms, goal)) {
                    return Err(Unproved);
                }
                goals.split_at(cut)
            }
            None if commits => goals.split_at(goals.len()),
            _ => {
                // A choice of clauses, like a disjunction.
                let is_choice = usize::from(!later.is_empty());
                (entered.unknowns, path.unknowns) = (entered.unknowns + is_choice, path.unknowns + is_choice);
                let mut paths = run(self, entered, &goals)?;
                paths.extend(with_stack(|| self.clauses(path, later, args, commits))?);
                return Ok(paths);
            }
        };
        let passed = run(self, entered, before)?;
        with_stack(|| {
            self.branch(
                path,
                passed,
                |this, path| run(this, path, after),
                |this, path| this.clauses(path, later, args, commits),
            )
        })
    }

    /// The condition that `passed` adds to `path`, if the raise can change it. It must then be nothing but guards.
    fn changing_condition(&self, path: &Path, passed: &[Path]) -> Proving<Option<Guard>> {
        let added = |end: &Path| path.guards.len()..end.guards.len();
        match passed {
            _ if !passed.iter().any(|end| end.guards[added(end)].iter().any(|guard| end.guard_changes(guard))) => {
                Ok(None)
            }
            [end] if end.unknowns == path.unknowns => Ok(Some(Guard::all(&end.guards[added(end)]))),
            _ => Err(Unproved),
        }
    }

    /// An if-then-else whose condition leads from `path` to `passed`.
    fn branch(
        &mut self,
        mut path: Path,
        passed: Paths,
        mut then: impl FnMut(&mut Self, Path) -> Proving<Paths>,
        otherwise: impl FnOnce(&mut Self, Path) -> Proving<Paths>,
    ) -> Proving<Paths> {
        let Some(condition) = self.changing_condition(&path, &passed)? else {
            let is_certain =
                matches!(&passed[..], [end] if end.unknowns == path.unknowns && end.guards.len() == path.guards.len());
            let is_choice = usize::from(!is_certain && !passed.is_empty());
            let mut paths = Self::continue_each(passed, |mut end| {
                end.unknowns += is_choice;
                then(self, end)
            })?;
            if !is_certain {
                path.unknowns += is_choice;
                paths.extend(otherwise(self, path)?);
            }
            return Ok(paths);
        };
        let tested = passed[0].clone();
        let (first, second) = (then(self, tested.clone())?, otherwise(self, path.clone())?);
        match (&first[..], &second[..]) {
            (_, []) => Ok(first),
            ([], _) => {
                let refuted = tested.detached_guard(&condition, &path)?.negated();
                Ok(second
                    .into_iter()
                    .map(|mut end| {
                        end.guards.push(refuted.clone());
                        end
                    })
                    .collect())
            }
            ([first], [second]) if first.unknowns == path.unknowns && second.unknowns == path.unknowns => {
                let guards = [&first.guards[tested.guards.len()..], &second.guards[path.guards.len()..]];
                Ok(smallvec![self.merged(path, condition, [first, second], guards)?])
            }
            _ => Err(Unproved),
        }
    }

    /// One path for both branches, with a [`Value::Choice`] wherever they differ.
    fn merged(&mut self, mut path: Path, condition: Guard, ends: [&Path; 2], guards: [&[Guard]; 2]) -> Proving<Path> {
        let condition = ends[0].detached_guard(&condition, &path)?;
        let start = path.clone();
        for var in 0..ends[0].slots.len().max(ends[1].slots.len()) as u32 {
            if *start.slot(var) != Slot::Free || ends.iter().all(|end| *end.slot(var) == Slot::Free) {
                continue;
            }
            let slot = match ends.map(|end| end.detached(&Value::Var(var), &start)) {
                [Ok(first), Ok(second)] if first == second => Slot::Bound(first),
                [Ok(first), Ok(second)] => Slot::Bound(Value::Choice(Rc::new((condition.clone(), first, second)))),
                // Bound in one branch only, so nothing may rely on it, nor on what it may share a variable with.
                _ => {
                    let unknown = Slot::Raised(Type::Any, Measure::Identity, Trend::Unknown);
                    for end in ends {
                        end.check_size(&Value::Var(var))?;
                        end.any_leaf(&Value::Var(var), &mut |leaf| {
                            if *start.slot(leaf) == Slot::Free {
                                path.set(leaf, unknown.clone());
                            }
                            false
                        });
                    }
                    unknown
                }
            };
            path.set(var, slot);
        }
        if guards.iter().any(|added| !added.is_empty()) {
            let taken = |end: &Path, condition, added: &[Guard]| {
                Ok(Guard::All(vec![condition, end.detached_guard(&Guard::all(added), &start)?]))
            };
            path.guards.push(Guard::Any(vec![
                taken(ends[0], condition.clone(), guards[0])?,
                taken(ends[1], condition.negated(), guards[1])?,
            ]));
        }
        Ok(path)
    }
}
