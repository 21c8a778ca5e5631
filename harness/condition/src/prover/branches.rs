//! Conditions and disjunctions. Where the raise can change which branch is taken, the branches become one path.

use super::Prover;
use super::execute::Paths;
use super::symbolic::{Guard, Measure, Path, Proving, Slot, Trend, Unproved, Value};
use super::types::Type;
use smallvec::smallvec;
use std::rc::Rc;

/// The paths of a disjunction. One of nothing but tests is itself a test, which a condition may hold.
pub(super) fn either(mut path: Path, mut first: Paths, second: Paths) -> Paths {
    if let ([left], [right]) = (&first[..], &second[..])
        && [left, right].iter().all(|end| end.unknowns == path.unknowns && end.slots == path.slots)
    {
        let test = Guard::Any([left, right].map(|end| Guard::all(&end.guards[path.guards.len()..])).into());
        if path.guard_changes(&test) {
            path.guards.push(test);
            return smallvec![path];
        }
    }
    first.extend(second);
    first.iter_mut().for_each(|end| end.unknowns += 1);
    first
}

impl Prover<'_> {
    /// The condition that `passed` adds to `path`, if the raise can change it. It must then be nothing but guards.
    pub(super) fn changing_condition(&self, path: &Path, passed: &[Path]) -> Proving<Option<Guard>> {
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
    pub(super) fn branch(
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
