//! Runs goals on symbolic values, and gives every path that a run before the raise could have taken.
//!
//! The run after the raise makes the same choices. So whatever is alike in both runs may be anything, and only what
//! the raised atom flows into must be understood.

use super::Prover;
use super::branches::either;
use super::inference::Types;
use super::symbolic::{Guard, Path, Proving, Unproved, Value, Values};
use super::types::Type;
use smallvec::{SmallVec, smallvec};
use tabfuzz_eval::form::{Form, has_cut};
use tabfuzz_eval::library;
use tabfuzz_eval::plan::PredicateId;
use tabfuzz_program::{Clause, Functor, Term, View, sym, with_stack};

const MOST_PATHS: usize = 256;
const MOST_NESTED: usize = 8;
/// A ground expression up to this size is looked into, for its sign.
const MOST_CONSTANT_SIZE: usize = 16;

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
            Value::Constant(term) if term.is_compound() && self.is_short(term) => {
                let operands: Values = self.terms.args(term).iter().copied().map(Value::Constant).collect();
                self.terms.functor(term).map_or(Value::Constant(term), |functor| parts(functor.name, &operands, path))
            }
            other => {
                path.expose(&other, &Type::Ground);
                other
            }
        }
    }

    fn is_short(&self, term: Term) -> bool {
        let mut size = 0;
        self.terms.walk(term, |_| {
            size += 1;
            size <= MOST_CONSTANT_SIZE
        });
        size <= MOST_CONSTANT_SIZE
    }

    pub(super) fn solve(&mut self, mut path: Path, goal: Term, base: u32) -> Proving<Paths> {
        self.work()?;
        let terms = self.terms;
        match self.plan.form(terms, goal) {
            // Nothing before a cut is raised: a tabled call there is sealed, `clauses` sees to helpers and
            // `condition` to the cuts that are local.
            Form::True | Form::Cut => Ok(smallvec![path]),
            Form::Fail => Ok(Paths::new()),
            Form::And(first, rest) => {
                let paths = with_stack(|| self.solve(path, first, base))?;
                self.solve_each(paths, rest, base)
            }
            Form::Or(left, right) => with_stack(|| {
                let (first, second) = (self.solve(path.clone(), left, base)?, self.solve(path.clone(), right, base)?);
                Ok(either(path, first, second))
            }),
            Form::Wrapped(inner) if !has_cut(terms, inner) => with_stack(|| self.solve(path, inner, base)),
            Form::If { condition, then, otherwise, .. } => with_stack(|| {
                let passed = self.condition(&path, condition, base)?;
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
                    let passed = self.condition(&path, inner, base)?;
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

    /// Runs a goal whose cuts are its own. A test before such a cut decides on paths that do not record it.
    fn condition(&mut self, path: &Path, goal: Term, base: u32) -> Proving<Paths> {
        if has_cut(self.terms, goal) && path.changes(&self.checked_value(path, goal, base)?) {
            return Err(Unproved);
        }
        self.solve(path.clone(), goal, base)
    }

    /// The first solution of a goal without a cut, as long as `unknowns` shows that nothing else left a choice.
    fn first_solution(&mut self, path: Path, goal: Term, base: u32) -> Proving<Paths> {
        with_stack(|| match self.plan.form(self.terms, goal) {
            Form::And(first, rest) => {
                let paths = self.solve(path, first, base)?;
                Self::continue_each(paths, |path| self.first_solution(path, rest, base))
            }
            Form::Or(left, right) => {
                let passed = self.first_solution(path.clone(), left, base)?;
                self.branch(
                    path,
                    passed,
                    |_, path| Ok(smallvec![path]),
                    |this, path| this.first_solution(path, right, base),
                )
            }
            _ => self.solve(path, goal, base),
        })
    }

    fn solve_each(&mut self, paths: Paths, goal: Term, base: u32) -> Proving<Paths> {
        Self::continue_each(paths, |path| with_stack(|| self.solve(path, goal, base)))
    }

    pub(super) fn continue_each(paths: Paths, mut next: impl FnMut(Path) -> Proving<Paths>) -> Proving<Paths> {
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
                if name == "maplist" { self.map_table(path, &args) } else { Err(Unproved) }
            } else {
                Ok(self.call_alike(path, functor, &args))
            };
        };
        let predicate = &self.plan.predicates[id];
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
    pub(super) fn call_alike(&mut self, mut path: Path, functor: Functor, args: &[Value]) -> Paths {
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
        if self.nested.contains(&id) {
            return self.recur(path, id, args);
        }
        if self.nested.len() == MOST_NESTED {
            return Err(Unproved);
        }
        self.nested.push(id);
        let paths = self.all_clauses(path, id, args, commits);
        self.nested.pop();
        paths
    }

    pub(super) fn all_clauses(&mut self, path: Path, id: PredicateId, args: &[Value], commits: bool) -> Proving<Paths> {
        let clauses: SmallVec<[&Clause; 4]> = self.plan.clauses_of(id).take(MOST_PATHS + 1).collect();
        if clauses.len() > MOST_PATHS { Err(Unproved) } else { self.clauses(path, &clauses, args, commits) }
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
        let passed =
            if cut.is_none() { self.first_solution(entered, clause.body, base)? } else { run(self, entered, before)? };
        with_stack(|| {
            self.branch(
                path,
                passed,
                |this, path| run(this, path, after),
                |this, path| this.clauses(path, later, args, commits),
            )
        })
    }
}
