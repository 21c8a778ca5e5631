//! Goals that read any number of atoms: recursive helpers, by induction, and `maplist/N` over a table.

use super::execute::Paths;
use super::inference::Types;
use super::symbolic::{Guard, Measure, Path, Proving, Slot, Trend, Unproved, Value, Values, structure};
use super::trend::Trends;
use super::types::Type;
use super::{Prover, has_inexact_part, learn_from_guards};
use smallvec::smallvec;
use tabfuzz_eval::form::Comparison;
use tabfuzz_eval::plan::PredicateId;
use tabfuzz_program::Functor;

const MOST_HYPOTHESES: usize = 5;

/// A measure, and whether a value may go up in it or down.
type Movement = (Measure, bool);

/// What a call passes in one argument.
#[derive(Clone)]
enum Role {
    /// A variable that occurs nowhere else in the call.
    Output,
    Input(Type, Option<Movement>),
}

/// Every call with such roles that succeeds before a raise does so after it, and its outputs move in these ways.
pub(super) struct Hypothesis {
    helper: PredicateId,
    roles: Vec<Role>,
    outputs: Vec<Option<Movement>>,
}

impl Role {
    fn includes(&self, other: &Role) -> bool {
        match (self, other) {
            (Role::Output, Role::Output) => true,
            (Role::Input(wide, moves), Role::Input(known, also)) => moves == also && wide.join(known) == *wide,
            _ => false,
        }
    }

    fn movement(&self) -> Option<Movement> {
        if let Role::Input(_, movement) = self { *movement } else { None }
    }
}

fn moving(known: Type, (measure, up): Movement) -> Slot {
    Slot::Raised(known, measure, Trend::Moves { up, strictly: false })
}

fn measure_of(known: &Type) -> Proving<Measure> {
    match known {
        Type::Number(_) => Ok(Measure::Term),
        _ if known.is_set() => Ok(Measure::Inclusion),
        _ => Err(Unproved),
    }
}

impl Prover<'_> {
    fn variable(&mut self, path: &mut Path, slot: Slot) -> Value {
        let var = self.fresh(1);
        path.set(var, slot);
        Value::Var(var)
    }

    fn movement(&self, path: &Path, value: &Value) -> Proving<Option<Movement>> {
        if !path.changes(value) {
            return Ok(None);
        }
        let measure = measure_of(&path.type_of(self.terms, value))?;
        match Trends::new(path, self.terms).of(value, measure) {
            Trend::Moves { up, .. } => Ok(Some((measure, up))),
            Trend::Same | Trend::Unknown => Err(Unproved),
        }
    }

    fn role(&self, path: &Path, args: &[Value], arg: &Value) -> Proving<Role> {
        if let Some((var, Slot::Free)) = path.leaf(arg)
            && args.iter().filter(|other| path.any_leaf(other, &mut |leaf| leaf == var)).count() == 1
        {
            return Ok(Role::Output);
        }
        let known = match path.type_of(self.terms, arg) {
            Type::Number(range) => Type::Number(range.sign()),
            other => other,
        };
        Ok(Role::Input(known, self.movement(path, arg)?))
    }

    /// A call of a helper from within itself.
    pub(super) fn recur(&mut self, mut path: Path, helper: PredicateId, args: &[Value]) -> Proving<Paths> {
        let functor = self.plan.predicates[helper].functor;
        let roles = args.iter().map(|arg| self.role(&path, args, arg)).collect::<Proving<Vec<_>>>()?;
        let entry: Types = args.iter().map(|arg| path.type_of(self.terms, arg)).collect();
        let Some(exit) = self.inference.exit(functor, &entry) else { return Ok(Paths::new()) };
        let applies = |it: &&Hypothesis| it.helper == helper && it.roles.iter().zip(&roles).all(|(a, b)| a.includes(b));
        let outputs = match self.assumed.iter().find(applies) {
            Some(hypothesis) => hypothesis.outputs.clone(),
            None => self.induce(helper, &roles)?,
        };
        let mut paths = if path.raised.is_none() { self.call_alike(path.clone(), functor, args) } else { Paths::new() };
        path.raised = path.raised.or(Some(1));
        path.unknowns += 1;
        for (position, arg) in args.iter().enumerate() {
            match (roles[position].movement(), outputs[position]) {
                // The helper may test its input. This guard stands for that, so that no condition takes it as alike.
                (Some((measure, up)), _) => {
                    let bound = self.variable(&mut path, Slot::Same(Type::Ground));
                    path.guards.push(match (measure, up) {
                        (Measure::Inclusion, _) => Guard::Subset { part: bound, whole: arg.clone(), holds: up },
                        (_, true) => Guard::Terms(Comparison::AtLeast, arg.clone(), bound),
                        (_, false) => Guard::Terms(Comparison::AtMost, arg.clone(), bound),
                    });
                }
                (_, Some(movement)) if measure_of(&exit[position])? == movement.0 => {
                    let value = self.variable(&mut path, moving(exit[position].clone(), movement));
                    path.unify(self.terms, arg, &value)?;
                }
                (_, Some(_)) => return Err(Unproved),
                (None, None) => path.expose(arg, &exit[position]),
            }
        }
        paths.push(path);
        Ok(paths)
    }

    /// Starts from outputs that stay, and lets them move until the helper's clauses bear the hypothesis out.
    fn induce(&mut self, helper: PredicateId, roles: &[Role]) -> Proving<Vec<Option<Movement>>> {
        if self.assumed.len() == MOST_HYPOTHESES {
            return Err(Unproved);
        }
        let mut outputs = vec![None; roles.len()];
        loop {
            self.assumed.push(Hypothesis { helper, roles: roles.to_vec(), outputs: outputs.clone() });
            let found = self.outputs(helper, roles, outputs.clone());
            self.assumed.pop();
            let found = found?;
            if found == outputs {
                return Ok(outputs);
            }
            outputs = found;
        }
    }

    /// Adds to `found` how the outputs move when the helper's clauses are run once.
    fn outputs(
        &mut self,
        helper: PredicateId,
        roles: &[Role],
        mut found: Vec<Option<Movement>>,
    ) -> Proving<Vec<Option<Movement>>> {
        let raised = roles.iter().any(|role| role.movement().is_some()).then_some(1);
        let mut path = Path { raised, ..Path::default() };
        let slot = |role: &Role| match role.clone() {
            Role::Output => Slot::Free,
            Role::Input(known, None) => Slot::Same(known),
            Role::Input(known, Some(movement)) => moving(known, movement),
        };
        let args: Values = roles.iter().map(|role| self.variable(&mut path, slot(role))).collect();
        for mut end in self.all_clauses(path, helper, &args, false)?.into_iter().filter(|end| end.raised.is_some()) {
            end.check_sizes(&args)?;
            learn_from_guards(&mut end, self.terms);
            let trends = Trends::new(&end, self.terms);
            if !end.guards.iter().all(|guard| trends.survives(guard)) {
                return Err(Unproved);
            }
            let mut is_inexact = |value: &Value| has_inexact_part(&end, self.terms, value);
            self.relies_on_reals |=
                args.iter().any(&mut is_inexact) || end.guards.iter().any(|guard| guard.any_operand(&mut is_inexact));
            for position in (0..args.len()).filter(|&position| matches!(roles[position], Role::Output)) {
                if let Some(movement) = self.movement(&end, &args[position])?
                    && *found[position].get_or_insert(movement) != movement
                {
                    return Err(Unproved);
                }
            }
        }
        Ok(found)
    }

    /// `maplist(Table, Keys..., Values)`, where the table keeps the least or the greatest number.
    pub(super) fn map_table(&mut self, mut path: Path, args: &[Value]) -> Proving<Paths> {
        let [closure, .., values] = args else { return Err(Unproved) };
        let name = match path.resolve(closure) {
            Value::Constant(term) => self.terms.functor(*term),
            other => structure(self.terms, other).map(|(header, _)| Functor::from_header(header)),
        };
        let functor = name.map(|it| Functor::new(it.name, it.arity as usize + args.len() - 1)).ok_or(Unproved)?;
        let table = self.plan.table_of(functor).ok_or(Unproved)?;
        let last = functor.arity as usize - 1;
        args[..args.len() - 1].iter().for_each(|arg| path.expose(arg, &Type::Any));
        let item = self.inference.table(table).ok_or(Unproved)?[last].clone();
        let is_simple = self.plan.scheme(table).moded[..] == [last]
            && !self.plan.predicates[self.plan.tables[table].predicate.index()].calls_an_argument()
            && matches!(item, Type::Number(_))
            && path.is_free(values);
        let up = match &self.chains(table)?[..] {
            [chain] if is_simple && chain.len() == 1 && chain[0].measure == Measure::Term => chain[0].up,
            _ => return Err(Unproved),
        };
        path.unknowns += 1;
        let mut raised = Path { raised: Some(1), ..path.clone() };
        let list = self.variable(&mut raised, moving(Type::list(item.clone(), false), (Measure::Items, up)));
        raised.unify(self.terms, values, &list)?;
        path.expose(values, &Type::list(item, false));
        Ok(smallvec![path, raised])
    }
}
