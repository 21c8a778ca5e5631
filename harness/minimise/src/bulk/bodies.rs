//! Edits of a run of goals. The goals of all rules and queries are counted through as one sequence.

use crate::edit::{self, Slot};
use rustc_hash::{FxHashMap, FxHashSet};
use std::ops::Range;
use tabfuzz_program::{Clause, Program, Term, Terms, View, sym};

pub fn count_goals(program: &Program) -> usize {
    Slot::all(program).map(|slot| program.terms.conjuncts(slot.get(program).body).len()).sum()
}

/// A clause, and which of its goals are in the run. A query's head is `true`.
struct Rule {
    head: Term,
    goals: Vec<Term>,
    run: Range<usize>,
}

fn edit_rules(program: &mut Program, run: Range<usize>, change: fn(&mut Terms, &mut Rule)) {
    let mut first = 0;
    for slot in Slot::all(program) {
        let Clause { head, body, .. } = *slot.get(program);
        let (goals, is_query) = (program.terms.conjuncts(body), slot.is_query(program));
        let own = run.start.saturating_sub(first)..run.end.saturating_sub(first).min(goals.len());
        first += goals.len();
        if !own.is_empty() {
            let mut rule = Rule { head: if is_query { Term::TRUE } else { head }, goals, run: own };
            change(&mut program.terms, &mut rule);
            if !(is_query && rule.goals.is_empty()) {
                let body = program.terms.conjunction(&rule.goals);
                slot.set(program, rule.head, body);
            }
        }
    }
}

pub fn remove(program: &mut Program, run: Range<usize>) {
    edit_rules(program, run, |_, rule| drop(rule.goals.drain(rule.run.clone())));
}

/// Takes each goal to pass a value on unchanged, and puts that value in place of the variables that it binds.
pub fn bypass(program: &mut Program, run: Range<usize>) {
    edit_rules(program, run, |terms, rule| {
        let mut known: FxHashSet<u32> = edit::variables(terms, &[rule.head]).into_iter().collect();
        let (mut aliases, mut kept) = (Aliases::default(), Vec::new());
        for (at, &goal) in rule.goals.iter().enumerate() {
            let (outputs, inputs): (Vec<u32>, Vec<u32>) =
                edit::variables(terms, &[goal]).into_iter().partition(|&number| known.insert(number));
            let sides = terms.pair(goal, sym::UNIFY).filter(|(a, b)| !a.is_compound() && !b.is_compound());
            match (sides, inputs.first()) {
                _ if !rule.run.contains(&at) => kept.push(goal),
                (Some((left, right)), _) => aliases.unify(left, right),
                (None, Some(&input)) if !outputs.is_empty() => {
                    outputs.into_iter().for_each(|output| aliases.unify(Term::var(output), Term::var(input)));
                }
                _ => kept.push(goal),
            }
        }
        rule.goals = kept;
        for term in std::iter::once(&mut rule.head).chain(&mut rule.goals) {
            *term = terms.rewrite(*term, &mut |_, part| part.as_var().map(|_| aliases.follow(part)));
        }
    });
}

/// What variables stand for: constants and other variables.
#[derive(Default)]
struct Aliases(FxHashMap<Term, Term>);

impl Aliases {
    fn follow(&mut self, mut term: Term) -> Term {
        let mut end = term;
        while let Some(&next) = self.0.get(&end) {
            end = next;
        }
        while let Some(next) = self.0.get_mut(&term) {
            term = std::mem::replace(next, end);
        }
        end
    }

    /// The earlier variable stays, and with it its name.
    fn unify(&mut self, left: Term, right: Term) {
        let (left, right) = (self.follow(left), self.follow(right));
        let (gone, stays) = if left.as_var() > right.as_var() { (left, right) } else { (right, left) };
        if gone != stays && gone.as_var().is_some() {
            self.0.insert(gone, stays);
        }
    }
}

/// Makes `B is A + 1, C is B + 2` into `C is A + 3`.
pub fn add_up(program: &mut Program, run: Range<usize>) {
    edit_rules(program, run, |terms, rule| {
        let (mut sums, mut results) = (FxHashMap::default(), FxHashMap::default());
        for at in rule.run.clone() {
            let Some((result, operand, step)) = increment(terms, rule.goals[at]) else { continue };
            let (base, before): (Term, i64) = sums.get(&operand).copied().unwrap_or((operand, 0));
            let total = before.saturating_add(step);
            let addend = terms.int(total);
            let sum = terms.compound(sym::PLUS, &[base, addend]);
            rule.goals[at] = terms.compound(sym::IS, &[result, sum]);
            sums.insert(result, (base, total));
            results.insert(rule.goals[at], result);
        }
        let mut uses: FxHashMap<Term, usize> = FxHashMap::default();
        for &part in rule.goals.iter().chain([&rule.head]) {
            terms.each_var(part, |number| *uses.entry(Term::var(number)).or_default() += 1);
        }
        rule.goals.retain(|goal| results.get(goal).is_none_or(|result| uses.get(result) != Some(&1)));
    });
}

/// The parts of `Result is Operand + Step`, where the step is an integer.
fn increment(terms: &Terms, goal: Term) -> Option<(Term, Term, i64)> {
    let (result, sum) = terms.pair(goal, sym::IS)?;
    let signed = |operator, sign| terms.pair(sum, operator).map(|operands| (operands, sign));
    let ((operand, step), sign) = signed(sym::PLUS, 1).or(signed(sym::MINUS, -1))?;
    let View::Int(step) = terms.view(step) else { return None };
    (!operand.is_compound()).then_some((result, operand, step.saturating_mul(sign)))
}
