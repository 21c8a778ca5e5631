//! Conditions, disjunctions and clauses. Where the raise can change which branch is taken, the branches become one path.

use super::analysis::Analysis;
use super::encode::{Encoder, Run};
use super::execute::{continue_each, only_if};
use super::linear::Formula;
use super::obstacle::{Proving, Reason, Spot, Unproved};
use super::path::{Move, Path, Paths, Slot};
use super::trend::Trends;
use super::types::Type;
use super::value::{Choice, Guard, Value};
use smallvec::SmallVec;
use std::rc::Rc;
use tabfuzz_eval::fault::{Fault, planted};
use tabfuzz_eval::form::Comparison;

/// No more branches than this are made one.
const MOST_MERGED: usize = 12;

/// Carries values from the end of a branch to another path that also extends its start.
/// The variables that the branch brought in get new names there.
struct Export<'p, 'a> {
    start: &'p Path<'a>,
    end: &'p Path<'a>,
    renamed: SmallVec<[(u32, Value); 4]>,
}

impl<'p, 'a> Export<'p, 'a> {
    fn new(start: &'p Path<'a>, end: &'p Path<'a>) -> Export<'p, 'a> {
        Export { start, end, renamed: SmallVec::new() }
    }

    /// Fails for a value that is not all bound.
    fn value(&mut self, value: &Value, to: &mut Path) -> Proving<Value> {
        self.end.check_size(value)?;
        self.copy(value, to)
    }

    fn copy(&mut self, value: &Value, to: &mut Path) -> Proving<Value> {
        let end = self.end;
        let mut all = |parts: &[Value]| parts.iter().map(|part| self.copy(part, to)).collect::<Proving<Rc<[Value]>>>();
        Ok(match end.resolve(value) {
            Value::Compound(functor, parts) => Value::Compound(*functor, all(parts)?),
            Value::Computed(function, parts) => Value::Computed(*function, all(parts)?),
            Value::Choice(choice) => {
                let (then, otherwise) = (self.copy(&choice.then, to)?, self.copy(&choice.otherwise, to)?);
                let test = choice.test.map_operands(&mut |operand| self.copy(operand, to))?;
                Value::Choice(Rc::new(Choice { test, then, otherwise }))
            }
            &Value::Var(var) if *self.start.slot(var) == Slot::Free => self.local(var, to)?,
            other => other.clone(),
        })
    }

    fn local(&mut self, var: u32, to: &mut Path) -> Proving<Value> {
        if let Some((_, known)) = self.renamed.iter().find(|(own, _)| *own == var) {
            return Ok(known.clone());
        }
        if *self.end.slot(var) == Slot::Free {
            return Err(Reason::Unification.into());
        }
        let value = to.variable(self.end.slot(var).clone());
        // A run that does not take the branch has no such value. It is taken to have the other run's.
        let given = self.end.moves.iter().filter(|it| it.value == Value::Var(var));
        to.moves.extend(given.map(|it| Move { value: value.clone(), measure: it.measure, trend: it.trend.weakened() }));
        self.renamed.push((var, value.clone()));
        Ok(value)
    }

    /// What the branch requires, from its guard `first` on. Goals of which nothing is known are one more test.
    fn guard(&mut self, first: usize, has_unknowns: bool, to: &mut Path) -> Proving<Guard> {
        let end = self.end;
        let each = end.guards[first..].iter().map(|(guard, _)| guard.map_operands(&mut |it| self.value(it, to)));
        let mut guards = each.collect::<Proving<Vec<_>>>()?;
        guards.extend(has_unknowns.then(|| to.alike_test()));
        Ok(Guard::all(guards))
    }

    fn whole_guard(&mut self, to: &mut Path) -> Proving<Guard> {
        self.guard(self.start.guards.len(), self.end.unknowns > self.start.unknowns, to)
    }
}

/// Whether a branch may have bound a variable that could be unbound before it. That would be so in one run only.
fn binds_further(start: &Path, end: &Path) -> bool {
    end.touched[start.touched.len()..].iter().any(|&var| *start.slot(var) != Slot::Free)
}

/// Binds each variable that either branch binds, to a choice where they differ. Gives the pairs that differ.
fn bind_both(merged: &mut Path, test: &Guard, mut exports: [Export; 2], spot: Spot) -> Proving<Vec<[Value; 2]>> {
    let (start, mut differing) = (exports[0].start, Vec::new());
    if exports.iter().any(|it| binds_further(start, it.end)) {
        return Err(Reason::Commitment.into());
    }
    for var in (0..start.slots.len() as u32).filter(|&var| *start.slot(var) == Slot::Free) {
        if exports.iter().all(|it| *it.end.slot(var) == Slot::Free) {
            continue;
        }
        match exports.each_mut().map(|export| export.value(&Value::Var(var), merged)) {
            [Ok(first), Ok(second)] => {
                let value = merged.choice(test, &first, &second);
                merged.set(var, Slot::Bound(value.clone()));
                if first != second {
                    merged.results.push((value, spot));
                    differing.push([first, second]);
                }
            }
            // Bound in one branch only, so nothing may rely on it, nor on what it may share a variable with.
            _ => {
                merged.set(var, Slot::Raised(Type::Any));
                for end in exports.each_ref().map(|it| it.end) {
                    end.check_size(&Value::Var(var))?;
                    end.any_leaf(&Value::Var(var), &mut |leaf| {
                        if start.slots.get(leaf as usize) == Some(&Slot::Free) && *end.slot(leaf) == Slot::Free {
                            merged.set(leaf, Slot::Raised(Type::Any));
                        }
                        false
                    });
                }
            }
        }
    }
    Ok(differing)
}

/// The test that a condition has a solution, for a path that extends its start.
fn test_of(start: &Path, passed: &[Path], to: &mut Path) -> Proving<Guard> {
    Ok(Guard::any(passed.iter().map(|end| Export::new(start, end).whole_guard(to)).collect::<Proving<Vec<_>>>()?))
}

/// Where the branch after a condition starts. If the condition may have several solutions, the raise may change which is
/// first, so nothing is known of what it binds.
fn after_condition<'a>(start: &Path<'a>, passed: &[Path<'a>]) -> Path<'a> {
    let mut tested = if let [only] = passed { only.clone() } else { start.clone() };
    if (passed.len() > 1 || tested.unknowns > start.unknowns) && !planted(Fault::FirstSolutionStays) {
        tested.slots.resize(passed.iter().map(|end| end.slots.len()).max().unwrap_or(0), Slot::Free);
        tested.moves.truncate(start.moves.len());
        for var in (0..tested.slots.len() as u32).filter(|&var| *start.slot(var) == Slot::Free) {
            match (passed, tested.slot(var)) {
                ([_], Slot::Same(known) | Slot::Listed(known, _)) => tested.set(var, Slot::Raised(known.clone())),
                ([_, _, ..], _) => {
                    // What is aliased with a variable is as unknown as that variable.
                    let is_bound = |end: &Path| *end.slot(var) != Slot::Free;
                    let is_aliased = |end: &Path| {
                        let mut bound =
                            (0..end.slots.len() as u32).filter(|&it| *start.slot(it) == Slot::Free && it != var);
                        bound.any(|other| {
                            end.check_size(&Value::Var(other)).is_err()
                                || end.any_leaf(&Value::Var(other), &mut |leaf| leaf == var)
                        })
                    };
                    let is_copy = |end: &Path| end.slot(var) == passed[0].slot(var);
                    let is_old = |value: &Value| !start.any_leaf(value, &mut |leaf| *start.slot(leaf) == Slot::Free);
                    match passed[0].slot(var) {
                        Slot::Bound(value)
                            if passed.iter().all(is_copy) && start.check_size(value).is_ok() && is_old(value) =>
                        {
                            tested.set(var, Slot::Bound(value.clone()));
                        }
                        _ if passed.iter().any(|end| is_bound(end) || is_aliased(end)) => {
                            tested.set(var, Slot::Raised(Type::Any))
                        }
                        _ => {}
                    }
                }
                _ => {}
            }
        }
    }
    tested.guards.truncate(start.guards.len());
    tested.touched = passed.iter().flat_map(|end| &end.touched[start.touched.len()..]).copied().collect();
    tested.touched.insert_from_slice(0, &start.touched);
    tested.unknowns = start.unknowns;
    tested
}

impl<'a> Analysis<'a> {
    /// Whether a claim holds in each run, whatever else does.
    fn always(&mut self, path: &Path, claim: impl Fn(&mut Encoder, Run) -> Formula) -> bool {
        self.shows(&path.without_guards(), |encoder| claim(encoder, Run::Before).and(claim(encoder, Run::After)))
    }

    /// The ends of alternatives. Those that exclude each other are an if-then-else.
    pub fn either(&mut self, start: &Path<'a>, ends: Paths<'a>, spot: Spot) -> Paths<'a> {
        let is_open = self.open_choices > 0 || ends.iter().any(|end| end.has_changing_guard_since(start));
        let mut kept = ends;
        if start.raise.is_some() && is_open && (2..=MOST_MERGED).contains(&kept.len()) {
            for end in std::mem::take(&mut kept).into_iter().rev() {
                match kept
                    .iter()
                    .enumerate()
                    .find_map(|(index, later)| Some((index, self.exclusive(start, &end, later, spot)?)))
                {
                    Some((index, both)) => kept[index] = both,
                    None => kept.insert(0, end),
                }
            }
        }
        if kept.len() > 1 {
            kept.iter_mut().for_each(|end| end.unknowns += 1);
        }
        kept
    }

    /// One path for two alternatives, if they give the same wherever both hold.
    fn exclusive(&mut self, start: &Path<'a>, first: &Path<'a>, second: &Path<'a>, spot: Spot) -> Option<Path<'a>> {
        let mut merged = start.clone();
        let mut exports = [first, second].map(|end| Export::new(start, end));
        let [Ok(one), Ok(other)] = exports.each_mut().map(|export| export.whole_guard(&mut merged)) else {
            return None;
        };
        let unknown_before = merged.slots.iter().filter(|slot| **slot == Slot::Raised(Type::Any)).count();
        let spot = first.guards_since(start).first().map_or(spot, |&(_, spot)| spot);
        let differing = bind_both(&mut merged, &one, exports, spot).ok()?;
        let is_lossless =
            merged.slots.iter().filter(|slot| **slot == Slot::Raised(Type::Any)).count() == unknown_before;
        let (both, any) = (Guard::all([one.clone(), other.clone()]), Guard::any([one, other]));
        merged.check_sizes(&differing.concat()).ok()?;
        let is_exclusive =
            planted(Fault::ClausesExcludeEachOther) || self.always(&merged, |it, run| it.guard(&both, run).negated());
        let agree = |encoder: &mut Encoder, run| {
            let same =
                differing.iter().map(|[a, b]| match merged.type_of(a).is_ground() && merged.type_of(b).is_ground() {
                    true => encoder.guard(&merged.ordered(Comparison::Equal, a, b), run),
                    false => Formula::FALSE,
                });
            Formula::All(same.collect()).or(encoder.guard(&both, run).negated())
        };
        if !is_exclusive && !(is_lossless && (differing.is_empty() || self.always(&merged, agree))) {
            return None;
        }
        merged.unknowns = first.unknowns.max(second.unknowns);
        if !(is_exclusive && self.always(&merged, |encoder, run| encoder.guard(&any, run))) {
            // How many solutions there are may change, and a guard that does not change would hide that.
            let is_hidden = !merged.guard_changes(&any) && merged.guard_changes(&both);
            let any = if is_hidden { Guard::Any(vec![any, both]) } else { any };
            merged.guards.push((any, spot));
        }
        Some(merged)
    }

    /// An if-then-else whose condition leads from `start` to `passed`.
    pub fn branch(
        &mut self,
        start: Path<'a>,
        passed: Paths<'a>,
        spot: Spot,
        mut then: impl FnMut(&mut Self, Path<'a>) -> Proving<Paths<'a>>,
        otherwise: impl FnOnce(&mut Self, Path<'a>) -> Proving<Paths<'a>>,
    ) -> Proving<Paths<'a>> {
        let is_plain = matches!(&passed[..], [end] if end.unknowns == start.unknowns);
        if is_plain && passed[0].guards_since(&start).is_empty() {
            return continue_each(passed, |end| then(self, end));
        }
        if passed.is_empty() {
            return otherwise(self, start);
        }
        let finds_nothing = |end: &Path| {
            !binds_further(&start, end)
                && end
                    .slots
                    .iter()
                    .zip(0..)
                    .all(|(slot, var)| !matches!(slot, Slot::Same(_)) || *start.slot(var) != Slot::Free)
        };
        let changing =
            passed.iter().flat_map(|end| end.guards_since(&start).iter().filter(|it| end.guard_changes(&it.0))).next();
        if let Some(&(_, spot)) = changing {
            return self.open_branch(&start, &passed, spot, then, otherwise);
        }
        if self.open_choices > 0 && passed.iter().all(finds_nothing) {
            return self.open_branch(&start, &passed, spot, then, otherwise);
        }
        let mut refuted = start.clone();
        let test = if is_plain { test_of(&start, &passed, &mut refuted).ok() } else { None };
        let mut ends = continue_each(passed, |end| then(self, end))?;
        let has_then = !ends.is_empty();
        if test.as_ref().is_none_or(|test| refuted.require(test.negated(), spot)) {
            // Why this branch is taken is known only if the test is.
            refuted.unknowns += usize::from(test.is_none());
            let others = otherwise(self, refuted)?;
            let is_choice = has_then && !others.is_empty();
            ends.extend(others);
            ends.iter_mut().for_each(|end| end.unknowns += usize::from(is_choice));
        }
        Ok(ends)
    }

    /// An if-then-else that may go one way before the raise and the other after it.
    fn open_branch(
        &mut self,
        start: &Path<'a>,
        passed: &[Path<'a>],
        spot: Spot,
        mut then: impl FnMut(&mut Self, Path<'a>) -> Proving<Paths<'a>>,
        otherwise: impl FnOnce(&mut Self, Path<'a>) -> Proving<Paths<'a>>,
    ) -> Proving<Paths<'a>> {
        // One solution stands for all if the raise can only add solutions, or only take them away.
        for end in passed.iter().filter(|end| end.unknowns > start.unknowns && !planted(Fault::OneWitnessForAll)) {
            end.check_sizes(&[])?;
            let (test, trends) = (Guard::all(end.guards_since(start).iter().map(|it| it.0.clone())), Trends::new(end));
            if !trends.survives(&test) && !trends.survives(&test.negated()) {
                return Err(Unproved::from(Reason::GuardMayFail).at(spot));
            }
        }
        let tested = after_condition(start, passed);
        self.open_choices += 1;
        let ends = then(self, tested).and_then(|firsts| Ok((firsts, otherwise(self, start.clone())?)));
        self.open_choices -= 1;
        let (firsts, seconds) = ends?;
        if firsts.is_empty() || seconds.is_empty() {
            let holds = seconds.is_empty();
            return continue_each(if holds { firsts } else { seconds }, |mut end| {
                if holds && passed.iter().any(|it| it.unknowns > start.unknowns && binds_further(start, it)) {
                    return Err(Reason::Commitment.into());
                }
                let test = test_of(start, passed, &mut end)?;
                let later = end.guards.split_off(start.guards.len());
                let may_hold = end.require(if holds { test } else { test.negated() }, spot);
                end.guards.extend(later);
                Ok(only_if(may_hold, end))
            });
        }
        let count = firsts.len() * seconds.len();
        if count > MOST_MERGED {
            return Err(Reason::TooLarge.into());
        }
        let both = |first: &Path<'a>, second: &Path<'a>| {
            let mut merged = start.clone();
            let test = test_of(start, passed, &mut merged)?;
            let mut exports = [first, second].map(|end| Export::new(start, end));
            let [taken, other] = exports.each_mut().map(|export| export.whole_guard(&mut merged));
            let guard = Guard::choice(&test, taken?, other?);
            bind_both(&mut merged, &test, exports, spot)?;
            merged.unknowns = first.unknowns.max(second.unknowns) + usize::from(count > 1);
            let spot = [first, second].iter().find_map(|end| end.guards_since(start).first()).map_or(spot, |it| it.1);
            merged.guards.extend((guard != Guard::TRUE).then_some((guard, spot)));
            Ok(merged)
        };
        firsts
            .iter()
            .flat_map(|first| seconds.iter().map(move |second| (first, second)))
            .map(|(a, b)| both(a, b))
            .collect()
    }
}
