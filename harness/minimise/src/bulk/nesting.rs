//! Makes deep terms shallower and long lists shorter. All lose the same levels, so those that matched still do.

use crate::edit::{self, Slot};
use rustc_hash::FxHashMap;
use std::ops::Range;
use tabfuzz_program::{Clause, Program, Term, Terms, View, with_stack};

pub fn count_levels(program: &Program) -> usize {
    let mut heights = Heights::default();
    let goals = edit::parts(program).flat_map(|part| program.terms.conjuncts(part));
    goals.map(|goal| heights.of(&program.terms, goal)).max().unwrap_or(0)
}

/// Replaces each compound on these levels by its deepest argument. A head or a goal of a body is on level 0.
pub fn remove_levels(program: &mut Program, levels: Range<usize>) {
    let mut flattener = Flattener { levels, heights: Heights::default() };
    for slot in Slot::all(program) {
        let Clause { head, body, .. } = *slot.get(program);
        let terms = &mut program.terms;
        let mut goals = terms.conjuncts(body);
        goals.iter_mut().for_each(|goal| *goal = flattener.term(terms, *goal, 0, Role::Goal));
        let flattened = (flattener.term(terms, head, 0, Role::Callable), terms.conjunction(&goals));
        if flattened != (head, body) {
            slot.set(program, flattened.0, flattened.1);
        }
    }
}

#[derive(Default)]
struct Heights(FxHashMap<Term, usize>);

impl Heights {
    fn of(&mut self, terms: &Terms, term: Term) -> usize {
        if !term.is_compound() {
            return 0;
        }
        if let Some(&height) = self.0.get(&term) {
            return height;
        }
        let height = 1 + with_stack(|| terms.args(term).iter().map(|&arg| self.of(terms, arg)).max().unwrap_or(0));
        self.0.insert(term, height);
        height
    }
}

/// What a term may be replaced by.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Role {
    /// Any of its arguments.
    Data,
    /// A goal inside it.
    Goal,
    /// Nothing: it is a head or a closure.
    Callable,
}

struct Flattener {
    levels: Range<usize>,
    heights: Heights,
}

impl Flattener {
    fn term(&mut self, terms: &mut Terms, term: Term, level: usize, role: Role) -> Term {
        let View::Compound(name, args) = terms.view(term) else { return term };
        if level >= self.levels.end {
            return term;
        }
        let mut args: Vec<(Term, Role)> = args.iter().map(|&arg| (arg, Role::Data)).collect();
        for (position, extra) in if role == Role::Goal { edit::called_arguments(terms, term) } else { Vec::new() } {
            args[position].1 = if extra == 0 { Role::Goal } else { Role::Callable };
        }
        let may_stand_in = |&&(_, inner): &&(Term, Role)| inner == role && self.levels.contains(&level);
        let deepest = args.iter().filter(may_stand_in).max_by_key(|&&(arg, _)| self.heights.of(terms, arg));
        with_stack(|| match deepest {
            Some(&(arg, _)) => self.term(terms, arg, level + 1, role),
            None => {
                let args: Vec<Term> = args.iter().map(|&(arg, role)| self.term(terms, arg, level + 1, role)).collect();
                terms.compound(name, &args)
            }
        })
    }
}
