//! The states that a script's updates take a program through.

use crate::{Options, Strata};
use std::borrow::Cow;
use tabfuzz_eval::Plan;
use tabfuzz_program::{InputError, Program, Step, Terms};

/// Each state keeps all the steps as its queries, so a goal has the same number in the plan of each.
pub struct States<'a> {
    /// The first is the program as it was written.
    programs: Vec<Cow<'a, Program>>,
    /// For each step, the state in which it begins, and whether it changes any clause.
    steps: Vec<(usize, bool)>,
}

impl<'a> States<'a> {
    pub fn of(program: &'a Program) -> States<'a> {
        let (mut programs, mut steps) = (vec![Cow::Borrowed(program)], Vec::new());
        let mut next: Option<Program> = None;
        let mut has_changed = false;
        for (query, step) in program.steps() {
            let changes = matches!(step, Step::Update(..))
                && next.get_or_insert_with(|| Program::clone(&programs[programs.len() - 1])).apply(query);
            has_changed |= changes;
            if matches!(step, Step::Goal | Step::Abandoned(..)) && std::mem::take(&mut has_changed) {
                programs.extend(next.take().map(Cow::Owned));
            }
            steps.push((programs.len() - 1, changes));
        }
        States { programs, steps }
    }

    pub fn plans(&self, options: Options) -> Result<(Vec<Plan<'_>>, Vec<Terms>), InputError> {
        self.programs.iter().map(|program| plan(program, options)).collect()
    }

    /// The numbers of the goals, judged or abandoned, that meet the program in this state.
    pub fn goals_in(&self, state: usize, plan: &Plan) -> impl Iterator<Item = usize> {
        let state_of = |step: usize| self.steps.get(step).map_or(0, |&(state, _)| state);
        let first_from = |state| plan.goals.partition_point(|goal| state_of(goal.step) < state);
        first_from(state)..first_from(state + 1)
    }

    pub fn changes(&self, step: usize) -> bool {
        self.steps[step].1
    }
}

pub fn plan(program: &Program, options: Options) -> Result<(Plan<'_>, Terms), InputError> {
    Plan::new(program, options.dialect, options.strata == Strata::Calls)
}
