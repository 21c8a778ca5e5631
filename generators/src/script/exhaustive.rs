//! Every script of a small grammar, smallest first. `docs/generators.md` gives the grammar and its size measure.

use crate::draft::{Draft, Name};
use crate::{Config, Profile};
use std::sync::Arc;
use tabfuzz_program::{AsOption, AsOptions, Declaration, Dynamic, Functor, Mode, Program, Table, Term};

/// The two tables, and the dynamic predicate.
const PREDICATES: [Name; 3] = [Name::P, Name::Q, Name::D];
const FACTS: usize = 2;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Argument {
    A,
    B,
    X,
}

#[derive(Clone, Copy, PartialEq, Eq)]
struct Atom {
    predicate: usize,
    argument: Argument,
    is_negated: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Line {
    Clause(Atom, [Option<Atom>; 2]),
    Goal(Atom),
    /// The name of the step, and its argument.
    Step(Name, Atom),
}

impl Line {
    fn atoms(self) -> impl Iterator<Item = Atom> {
        let (first, rest) = match self {
            Line::Clause(head, body) => (head, body),
            Line::Goal(atom) | Line::Step(_, atom) => (atom, [None; 2]),
        };
        std::iter::once(first).chain(rest.into_iter().flatten())
    }

    fn all(profile: Profile) -> Arc<[Line]> {
        let atoms = |predicates: std::ops::Range<usize>, is_negated| -> Vec<Atom> {
            let arguments = [Argument::A, Argument::B, Argument::X];
            predicates
                .flat_map(|predicate| arguments.map(|argument| Atom { predicate, argument, is_negated }))
                .collect()
        };
        let tables = atoms(0..FACTS, false);
        let mut facts = atoms(FACTS..FACTS + 1, false);
        let extra = match profile {
            Profile::Updates => facts.clone(),
            Profile::Negation => atoms(0..FACTS, true),
            _ => Vec::new(),
        };
        facts.retain(|fact| profile == Profile::Updates && fact.argument != Argument::X);
        let literals = || tables.iter().chain(&extra).copied().map(Some);
        let pairs =
            literals().flat_map(|first| [None].into_iter().chain(literals()).map(move |second| [first, second]));
        let bodies: Vec<_> = [[None; 2]].into_iter().chain(pairs).collect();
        let is_ground_enough = |head: Atom, body: [Option<Atom>; 2]| {
            let first_use = body.into_iter().flatten().find(|atom| atom.argument == Argument::X);
            first_use.map_or(head.argument != Argument::X || profile == Profile::Strategies, |atom| !atom.is_negated)
        };
        let mut lines = Vec::new();
        for &head in &tables {
            lines.extend(
                bodies.iter().filter(|&&body| is_ground_enough(head, body)).map(|&body| Line::Clause(head, body)),
            );
        }
        lines.extend(facts.iter().map(|&fact| Line::Clause(fact, [None; 2])));
        lines.extend(tables.iter().map(|&call| Line::Goal(call)));
        lines.extend(facts.iter().flat_map(|&fact| [Name::Assertz, Name::Retract].map(|name| Line::Step(name, fact))));
        let general = tables.iter().filter(|call| profile == Profile::Updates && call.argument == Argument::X);
        lines.extend(general.map(|&call| Line::Step(Name::AbolishTableSubgoals, call)));
        lines.into()
    }

    /// Clauses come in order of predicate, from `p` on, and then steps, from a goal on. No line follows itself.
    fn may_follow(self, before: &[Line]) -> bool {
        match (before.last(), self) {
            (None, Line::Clause(head, _)) => head.predicate == 0,
            (Some(Line::Clause(last, _)), Line::Clause(head, _)) => {
                last.predicate <= head.predicate && !before.contains(&self)
            }
            (None, _) | (_, Line::Clause(..)) | (Some(Line::Clause(..)), Line::Step(..)) => false,
            (Some(&last), _) => last != self,
        }
    }
}

/// Every way to go on from `before` with lines whose sizes add up to `left`.
fn continuations(all: Arc<[Line]>, before: Vec<Line>, left: usize) -> Box<dyn Iterator<Item = Vec<Line>> + Send> {
    if left == 0 {
        return Box::new(std::iter::once(before));
    }
    let count = all.len();
    let next = move |index| {
        let line: Line = all[index];
        let left = left.checked_sub(line.atoms().count()).filter(|_| line.may_follow(&before))?;
        Some(continuations(all.clone(), [&before[..], &[line]].concat(), left))
    };
    Box::new((0..count).filter_map(next).flatten())
}

/// Whether it ends with a goal, defines the tables that it calls, and names `a` before `b`.
fn is_listed(lines: &[Line]) -> bool {
    let atoms = || lines.iter().flat_map(|line| line.atoms());
    let is_defined =
        |predicate| lines.iter().any(|line| matches!(line, Line::Clause(head, _) if head.predicate == predicate));
    matches!(lines.last(), Some(Line::Goal(_)))
        && atoms().all(|atom| atom.predicate == FACTS || is_defined(atom.predicate))
        && atoms().map(|atom| atom.argument).find(|&argument| argument != Argument::X) != Some(Argument::B)
}

/// Every script of the profile's grammar up to `size`, smallest first and in a fixed order.
/// The profile is one of [`Profile::SCRIPTS`].
pub fn exhaustive_scripts(size: usize, config: Config) -> impl Iterator<Item = Program> + Send {
    use AsOption::*;
    let choices: &[&[AsOption]] = match config.profile {
        Profile::Strategies => &[&[], &[Subsumptive]],
        Profile::Updates => &[&[Incremental], &[Monotonic], &[Monotonic, Lazy]],
        _ => &[&[]],
    };
    let is_spelled = move |options: &AsOptions| config.dialect.option_refusal(Declaration::Table, *options).is_none();
    let options = choices.iter().map(|options| options.iter().copied().collect()).filter(is_spelled);
    let all = Line::all(config.profile);
    (1..=size)
        .flat_map(move |size| continuations(all.clone(), Vec::new(), size))
        .filter(|lines| is_listed(lines))
        .flat_map(move |lines| options.clone().map(move |options| build(&lines, options)))
}

fn build(lines: &[Line], options: AsOptions) -> Program {
    let draft = Draft::new();
    let is_used = |predicate| lines.iter().flat_map(|line| line.atoms()).any(|atom| atom.predicate == predicate);
    for predicate in (0..PREDICATES.len()).filter(|&predicate| is_used(predicate)) {
        let name = draft.sym(PREDICATES[predicate]);
        match predicate {
            FACTS => draft.declare_dynamic(Dynamic {
                options: options.without(AsOption::Lazy),
                ..Dynamic::new(Functor::new(name, 1))
            }),
            _ => draft.declare(Table { options, ..Table::new(name, vec![Mode::Index]) }),
        }
    }
    for &line in lines {
        let arguments = [draft.atom(Name::A), draft.atom(Name::B), draft.var()];
        let apply = |name, argument| draft.term(draft.sym(name), &[argument]);
        let term = |atom: Atom| -> Term {
            let call = apply(PREDICATES[atom.predicate], arguments[atom.argument as usize]);
            if atom.is_negated { apply(Name::Tnot, call) } else { call }
        };
        match line {
            Line::Clause(_, body) => body.into_iter().flatten().for_each(|atom| draft.goal(term(atom))),
            Line::Goal(call) => draft.goal(term(call)),
            Line::Step(name, atom) => draft.goal(apply(name, term(atom))),
        }
        if let Line::Clause(head, _) = line { draft.end_clause(term(head)) } else { draft.end_query() }
    }
    draft.finish()
}
