//! Runs goals on symbolic values, and gives every path that a run before the raise could have taken.
//!
//! The run after the raise makes the same choices. So whatever is alike in both runs may be anything, and only what
//! the raised atom flows into must be understood.

use super::analysis::Analysis;
use super::code::Rule;
use super::obstacle::{Proving, Reason, Spot, Unproved};
use super::path::{Path, Paths};
use super::types::Type;
use super::value::{Value, Values};
use tabfuzz_eval::form::{Form, has_cut};
use tabfuzz_program::{Functor, Term, View, sym, with_stack};

pub(super) const MOST_PATHS: usize = 256;

/// A rule that is being run.
#[derive(Clone, Copy)]
pub(super) struct Frame {
    /// Where its variables start.
    base: u32,
    source: u32,
}

pub(super) fn only_if(succeeds: bool, path: Path) -> Paths {
    if succeeds { vec![path] } else { Paths::new() }
}

pub(super) fn continue_each<'a>(
    paths: Paths<'a>,
    mut next: impl FnMut(Path<'a>) -> Proving<Paths<'a>>,
) -> Proving<Paths<'a>> {
    let mut paths = paths.into_iter();
    let mut ends = paths.next().map_or(Ok(Paths::new()), &mut next)?;
    for path in paths {
        ends.append(&mut next(path)?);
    }
    if ends.len() > MOST_PATHS { Err(Reason::TooLarge.into()) } else { Ok(ends) }
}

impl Path<'_> {
    /// Unifies a goal's output with what the goal gives.
    pub fn give(&mut self, output: &Value, value: Value, spot: Spot) -> Proving<bool> {
        let unifies = self.unify(output, &value, spot)?;
        if self.changes(&value) {
            self.results.push((value, spot));
        }
        Ok(unifies)
    }
}

impl<'a> Analysis<'a> {
    fn value(&mut self, term: Term, frame: Frame) -> Proving<Value> {
        self.work(1)?;
        Ok(match self.terms.view(term) {
            View::Var(number) => Value::Var(frame.base + number),
            View::Compound(name, args) if !term.is_ground() => {
                let parts = with_stack(|| args.iter().map(|&arg| self.value(arg, frame)).collect::<Proving<Values>>())?;
                Value::Compound(Functor::new(name, args.len()), parts.into())
            }
            _ => Value::Constant(term),
        })
    }

    pub fn checked_value(&mut self, path: &Path, term: Term, frame: Frame) -> Proving<Value> {
        let value = self.value(term, frame)?;
        path.check_size(&value).map(|()| value)
    }

    pub fn arguments(&mut self, path: &Path, goal: Term, frame: Frame) -> Proving<Values> {
        self.terms.args(goal).iter().map(|&arg| self.checked_value(path, arg, frame)).collect()
    }

    /// Whether the raise can change a term of a rule, which may be of any size.
    fn mentions_change(&self, path: &Path, term: Term, frame: Frame) -> Proving<bool> {
        let mut vars = Values::new();
        self.terms.each_var(term, |number| vars.push(Value::Var(frame.base + number)));
        vars.iter().try_fold(false, |any, var| path.check_size(var).map(|()| any || path.changes(var)))
    }

    /// Unifies a rule's head with a call. Gives its frame, if they may unify.
    pub fn enter(&mut self, path: &mut Path, rule: Rule, args: &[Value]) -> Proving<Option<Frame>> {
        self.work((path.size() + rule.vars) / 64)?;
        let frame = Frame { base: path.fresh(rule.vars), source: rule.source };
        let spot = Spot { rule: rule.source, goal: None };
        for (&pattern, arg) in self.terms.args(rule.head).iter().zip(args) {
            if !path.unify(&self.value(pattern, frame)?, arg, spot)? {
                return Ok(None);
            }
        }
        Ok(Some(frame))
    }

    pub fn solve(&mut self, path: Path<'a>, goal: Term, frame: Frame) -> Proving<Paths<'a>> {
        self.work(1 + path.size() / 64)?;
        let written = self.code.written.get(&(frame.source, goal)).copied().unwrap_or(goal);
        let spot = Spot { rule: frame.source, goal: Some(written) };
        match self.code.form(goal) {
            Form::And(first, rest) => {
                let paths = with_stack(|| self.solve(path, first, frame))?;
                continue_each(paths, |path| with_stack(|| self.solve(path, rest, frame)))
            }
            form => with_stack(|| self.step(path, goal, form, frame, spot)).map_err(|unproved| unproved.at(spot)),
        }
    }

    /// The paths of [`Self::solve`] on which `goal` raises an atom. One that has passed its last chance is not run on.
    pub fn solve_raised(&mut self, path: Path<'a>, goal: Term, frame: Frame) -> Proving<Paths<'a>> {
        if self.may_raise(goal) { self.solve_until_raised(path, goal, frame) } else { Ok(Paths::new()) }
    }

    /// The same, for a goal that is known to have a chance.
    fn solve_until_raised(&mut self, path: Path<'a>, goal: Term, frame: Frame) -> Proving<Paths<'a>> {
        let Form::And(first, rest) = self.code.form(goal) else {
            let mut ends = self.solve(path, goal, frame)?;
            ends.retain(|end| end.raise.is_some());
            return Ok(ends);
        };
        self.work(1 + path.size() / 64)?;
        let paths = with_stack(|| self.solve(path, first, frame))?;
        // Looking through the rest after every goal would be quadratic.
        let has_later_chance = !self.may_raise(first) || self.may_raise(rest);
        continue_each(paths, |path| match path.raise {
            Some(_) => with_stack(|| self.solve(path, rest, frame)),
            None if has_later_chance => with_stack(|| self.solve_until_raised(path, rest, frame)),
            None => Ok(Paths::new()),
        })
    }

    fn step(&mut self, mut path: Path<'a>, goal: Term, form: Form, frame: Frame, spot: Spot) -> Proving<Paths<'a>> {
        let terms = self.terms;
        match form {
            // Nothing before a cut is raised: a tabled call there is sealed, `clauses` sees to helpers and
            // `condition` to the cuts that are local.
            Form::True | Form::Cut => Ok(vec![path]),
            Form::Fail => Ok(Paths::new()),
            Form::Or(left, right) => {
                let mut ends = self.solve(path.clone(), left, frame)?;
                ends.extend(self.solve(path.clone(), right, frame)?);
                Ok(self.either(&path, ends, spot))
            }
            Form::Wrapped(inner) if !has_cut(terms, inner) => self.solve(path, inner, frame),
            Form::If { condition, then, otherwise, soft } => {
                let passed = self.condition(&path, condition, frame)?;
                if soft && passed.iter().any(|end| end.has_changing_guard_since(&path)) {
                    return Err(Reason::Commitment.into());
                }
                self.branch(
                    path,
                    passed,
                    spot,
                    |this, path| this.solve(path, then, frame),
                    |this, path| this.solve(path, otherwise, frame),
                )
            }
            Form::Not(inner) if self.mentions_change(&path, inner, frame)? => {
                let passed = self.condition(&path, inner, frame)?;
                self.branch(path, passed, spot, |_, _| Ok(Paths::new()), |_, path| Ok(vec![path]))
            }
            Form::Not(_) => {
                path.unknowns += 1;
                Ok(vec![path])
            }
            Form::Unify(left, right) => {
                let (left, right) = (self.value(left, frame)?, self.value(right, frame)?);
                Ok(only_if(path.unify(&left, &right, spot)?, path))
            }
            Form::Is(result, expression) => {
                let (result, expression) = (self.value(result, frame)?, self.checked_value(&path, expression, frame)?);
                path.note_evaluation(&expression);
                Ok(only_if(path.give(&result, path.evaluated(&expression), spot)?, path))
            }
            Form::Compare(comparison, ..) => {
                let args = self.arguments(&path, goal, frame)?;
                args.iter().for_each(|arg| path.note_evaluation(arg));
                Ok(only_if(path.require(path.compared(comparison, &args[0], &args[1]), spot), path))
            }
            Form::Findall { template, goal: inner, result } if self.mentions_change(&path, goal, frame)? => {
                let ends = self.condition(&path, inner, frame)?;
                let (template, result) = (self.value(template, frame)?, self.value(result, frame)?);
                self.collect(path, ends, &template, &result, spot)
            }
            Form::Findall { template, goal: inner, result } => {
                let item = self.item_found(&path, template, inner, frame);
                path.unknowns += 1;
                path.expose(&self.checked_value(&path, result, frame)?, &Type::list(item, false));
                Ok(vec![path])
            }
            Form::Predicate(functor) => {
                let args = self.arguments(&path, goal, frame)?;
                self.call(path, functor, &args, Some(goal), spot)
            }
            Form::Call { closure, extra } => {
                let (closure, args) = (self.checked_value(&path, closure, frame)?, self.arguments(&path, goal, frame)?);
                match self.opened(&path, &closure, &args[args.len() - extra..]) {
                    Some((functor, args)) => self.call(path, functor, &args, None, spot),
                    None => self.pass_over(path, goal, frame),
                }
            }
            _ => self.pass_over(path, goal, frame),
        }
    }

    /// A goal of which nothing is known. It must do the same in both runs.
    fn pass_over(&mut self, mut path: Path<'a>, goal: Term, frame: Frame) -> Proving<Paths<'a>> {
        let whole = self.checked_value(&path, goal, frame)?;
        if path.changes(&whole) || path.raise.is_none() && self.may_reenter(goal) {
            return Err(Reason::UnknownClosure.into());
        }
        path.unknowns += 1;
        path.expose(&whole, &Type::Any);
        Ok(vec![path])
    }

    /// The type of the items that a `findall/3` which is alike in both runs collects.
    fn item_found(&mut self, path: &Path, template: Term, goal: Term, frame: Frame) -> Type {
        let mut vars = Vec::new();
        for term in [template, goal] {
            self.terms.each_var(term, |number| {
                let var = Value::Var(frame.base + number);
                vars.resize(vars.len().max(number as usize + 1), Type::Any);
                vars[number as usize] = path.check_size(&var).map_or(Type::Any, |()| path.type_of(&var));
            });
        }
        self.inference.item_found(template, goal, vars)
    }

    /// Runs a goal whose cuts are its own. A test before such a cut decides on paths that do not record it.
    fn condition(&mut self, path: &Path<'a>, goal: Term, frame: Frame) -> Proving<Paths<'a>> {
        if has_cut(self.terms, goal) && self.mentions_change(path, goal, frame)? {
            return Err(Reason::Commitment.into());
        }
        self.solve(path.clone(), goal, frame)
    }

    /// The first solution of a goal without a cut, as long as `unknowns` shows that nothing else left a choice.
    fn first_solution(&mut self, path: Path<'a>, goal: Term, frame: Frame, spot: Spot) -> Proving<Paths<'a>> {
        with_stack(|| match self.code.form(goal) {
            Form::And(first, rest) => {
                let paths = self.solve(path, first, frame)?;
                continue_each(paths, |path| self.first_solution(path, rest, frame, spot))
            }
            Form::Or(left, right) => {
                let passed = self.first_solution(path.clone(), left, frame, spot)?;
                let otherwise = |this: &mut Self, path| this.first_solution(path, right, frame, spot);
                self.branch(path, passed, spot, |_, path| Ok(vec![path]), otherwise)
            }
            _ => self.solve(path, goal, frame),
        })
    }

    pub fn solve_all(&mut self, path: Path<'a>, goals: &[Term], frame: Frame) -> Proving<Paths<'a>> {
        goals.iter().try_fold(vec![path], |paths, &goal| continue_each(paths, |path| self.solve(path, goal, frame)))
    }

    /// Runs a helper's rules on a call. With `commits`, as if each ended in a cut.
    pub fn clauses(&mut self, path: Path<'a>, rules: &[Rule], args: &[Value], commits: bool) -> Proving<Paths<'a>> {
        let (terms, mut ends) = (self.terms, Paths::new());
        let Some(first) = rules.first() else { return Ok(ends) };
        for (index, &rule) in rules.iter().enumerate() {
            let mut entered = path.clone();
            let spot = Spot { rule: rule.source, goal: None };
            let Some(frame) = self.enter(&mut entered, rule, args).map_err(|it| it.at(spot))? else { continue };
            let goals = terms.conjuncts(rule.body);
            let is_plain = |cut: usize| {
                goals[cut] == Term::atom(sym::CUT) && !goals[cut + 1..].iter().any(|&it| has_cut(terms, it))
            };
            // Before the raise a cut only prunes paths, in both runs alike.
            let (passed, after) =
                match goals.iter().position(|&goal| has_cut(terms, goal)).filter(|_| path.raise.is_some()) {
                    Some(cut) if is_plain(cut) => (self.solve_all(entered, &goals[..cut], frame)?, &goals[cut..]),
                    Some(cut) => {
                        return Err(Unproved::from(Reason::Commitment).at(Spot { goal: Some(goals[cut]), ..spot }));
                    }
                    None if commits => (self.first_solution(entered, rule.body, frame, spot)?, &[][..]),
                    None => {
                        ends.extend(self.solve_all(entered, &goals, frame)?);
                        continue;
                    }
                };
            let then = |this: &mut Self, path| this.solve_all(path, after, frame);
            let otherwise = |this: &mut Self, path| this.clauses(path, &rules[index + 1..], args, commits);
            ends.extend(
                with_stack(|| self.branch(path.clone(), passed, spot, then, otherwise)).map_err(|it| it.at(spot))?,
            );
            break;
        }
        Ok(self.either(&path, ends, Spot { rule: first.source, goal: None }))
    }
}
