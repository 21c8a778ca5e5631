//! Recursive helpers, which may read any number of atoms, are followed by induction on their derivations.

use super::analysis::Analysis;
use super::code::Procedure;
use super::inference::Types;
use super::movement::Movement;
use super::obstacle::{Proving, Reason, Spot};
use super::path::{Path, Paths, Raise, Slot};
use super::types::{DEPTH, Type};
use super::value::{Value, Values};
use tabfuzz_eval::fault::{Fault, planted};

const MOST_HYPOTHESES: usize = 6;
const MOST_PASSES: usize = 8;

/// What a call passes in one argument.
#[derive(Clone, PartialEq)]
enum Role {
    /// A variable that occurs nowhere else in the call.
    Output,
    Input(Type, Movement),
}

/// How each argument that is an output moves; `None` while no call is known to succeed with a raise in it.
type Outputs = Option<Vec<Movement>>;

/// Every call with such roles that succeeds before a raise does so after it, and its outputs move so.
pub(super) struct Hypothesis {
    helper: Procedure,
    roles: Vec<Role>,
    /// The raise is outside the helper, so no call in it reads the raised atom.
    is_raised: bool,
    outputs: Outputs,
}

impl Role {
    /// A role for the arguments of either.
    fn or(&self, other: &Role) -> Option<Role> {
        match (self, other) {
            (Role::Output, Role::Output) => Some(Role::Output),
            (Role::Input(a, moves), Role::Input(b, also)) => Some(Role::Input(a.join(b), moves.or(also))),
            _ => None,
        }
    }
}

impl<'a> Analysis<'a> {
    fn role(&mut self, path: &Path, args: &[Value], arg: &Value) -> Role {
        if let Some((var, Slot::Free)) = path.leaf(arg)
            && args.iter().filter(|other| path.any_leaf(other, &mut |leaf| leaf == var)).count() == 1
        {
            return Role::Output;
        }
        Role::Input(path.type_of(arg).cut_to(DEPTH).loosened(), self.movement(path, arg))
    }

    /// A call of a helper from within itself.
    pub fn recur(&mut self, mut path: Path<'a>, helper: Procedure, args: &[Value], spot: Spot) -> Proving<Paths<'a>> {
        let (functor, is_raised) = (self.code.functor(helper), path.raise.is_some());
        let mut roles: Vec<Role> = args.iter().map(|arg| self.role(&path, args, arg)).collect();
        let entry: Types = args.iter().map(|arg| path.type_of(arg)).collect();
        let Some(exit) = self.inference.exit(functor, &entry) else { return Ok(Paths::new()) };
        let widened = |it: &Hypothesis| it.roles.iter().zip(&roles).map(|(a, b)| a.or(b)).collect::<Option<Vec<_>>>();
        let mut own = self.assumed.iter().rev().filter(|it| it.helper == helper && it.is_raised == is_raised);
        let outputs = match own.find_map(|it| Some((widened(it)?, it))) {
            Some((wider, assumed)) if wider == assumed.roles => assumed.outputs.clone(),
            found => {
                roles = found.map_or(roles, |(wider, _)| wider);
                self.induce(Hypothesis { helper, roles: roles.clone(), is_raised, outputs: None })?
            }
        };
        let mut paths = if is_raised { Paths::new() } else { self.call_alike(path.clone(), functor, args) };
        let Some(outputs) = outputs else { return Ok(paths) };
        path.raise = path.raise.or(Some(Raise { limit: 1, is_partial: true }));
        path.unknowns += 1;
        // The helper may test the value. This guard stands for that, so that no condition takes it as alike.
        let lasting = path.lasting_test();
        path.guards.push((lasting, spot));
        for (position, arg) in args.iter().enumerate() {
            match (&roles[position], &outputs[position]) {
                (Role::Input(..), _) | (_, Movement::Stays) => path.expose(arg, &exit[position]),
                (Role::Output, movement) => {
                    // An output that is not ground could share a variable with another argument.
                    if !exit[position].is_ground() {
                        return Err(Reason::Unification.into());
                    }
                    let value = path.moved(&exit[position], movement);
                    path.give(arg, value, spot)?;
                }
            }
        }
        paths.push(path);
        Ok(paths)
    }

    /// Starts from a helper that never succeeds, and widens that until the helper's clauses bear it out.
    fn induce(&mut self, mut hypothesis: Hypothesis) -> Proving<Outputs> {
        for _ in 0..if self.assumed.len() < MOST_HYPOTHESES { MOST_PASSES } else { 0 } {
            let (helper, roles, is_raised) = (hypothesis.helper, hypothesis.roles.clone(), hypothesis.is_raised);
            let assumed = hypothesis.outputs.clone();
            self.assumed.push(hypothesis);
            let open_choices = std::mem::take(&mut self.open_choices);
            let found = self.outputs(helper, &roles, is_raised, assumed.clone());
            self.open_choices = open_choices;
            self.assumed.pop();
            let outputs = found?;
            if outputs == assumed || planted(Fault::InductionStopsAtBase) {
                return Ok(outputs);
            }
            hypothesis = Hypothesis { helper, roles, is_raised, outputs };
        }
        Err(Reason::TooLarge.into())
    }

    /// Adds to `found` how the outputs move when the helper's clauses are run once.
    fn outputs(&mut self, helper: Procedure, roles: &[Role], is_raised: bool, mut found: Outputs) -> Proving<Outputs> {
        let mut path = Path::new(self.terms, self.numbers);
        path.raise = is_raised.then(Raise::default);
        let mut argument = |role: &Role| match role {
            Role::Output => path.variable(Slot::Free),
            Role::Input(known, movement) => path.moved(known, movement),
        };
        let args: Values = roles.iter().map(&mut argument).collect();
        for mut end in self.all_clauses(path, helper, &args, false)?.into_iter().filter(|end| end.raise.is_some()) {
            end.check_sizes(&args)?;
            self.keep_guards(&mut end)?;
            let mut moved = Vec::new();
            for (position, (role, arg)) in roles.iter().zip(&args).enumerate() {
                let own = if *role == Role::Output { self.movement(&end, arg) } else { Movement::Stays };
                moved.push(found.as_ref().map_or(own.clone(), |found| found[position].or(&own)));
            }
            found = Some(moved);
        }
        Ok(found)
    }
}
