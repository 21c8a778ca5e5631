//! A Prolog interpreter that copies its whole state at each choice.

use crate::modes::Declaration;
use crate::tree::{Bindings, Name, Opinion, Set, Tree, app, list, pass};
use std::cell::{Cell, RefCell};
use std::collections::{BTreeMap, BTreeSet};
use tabfuzz_program::{Dialect, Program};

const STEPS: usize = 10_000;
const DEPTH: usize = 400;

pub struct Prolog {
    pub tables: BTreeMap<Name, Declaration>,
    /// Each is `Head :- Body`.
    pub clauses: BTreeMap<Name, Vec<Tree>>,
    /// The variant of every tabled call made so far.
    pub called: RefCell<Set>,
    /// What each call of a join or an order gave.
    remembered: RefCell<BTreeMap<Tree, Option<Tree>>>,
    steps: Cell<usize>,
}

/// The atoms that a call variant may read.
pub type Reader<'a> = &'a dyn Fn(&Tree) -> Vec<Tree>;

/// One derivation: its head, and each atom that it read with the variant that read it.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Instance {
    pub head: Tree,
    pub body: BTreeSet<(Tree, Tree)>,
}

#[derive(Clone, Default)]
pub struct State {
    /// The next goal is last. Each has the height to which a cut in it lowers the stack of choices.
    pub goals: Vec<(Tree, usize)>,
    pub bindings: Bindings,
    read: BTreeSet<(Tree, Tree)>,
    depth: usize,
}

impl State {
    fn then(&self, goals: &[(&Tree, usize)]) -> State {
        let mut next = self.clone();
        next.goals.extend(goals.iter().rev().map(|&(goal, height)| (goal.clone(), height)));
        next
    }

    pub fn next_goal(&mut self) -> Opinion<Option<(Tree, usize)>> {
        self.depth += 1;
        if self.depth > DEPTH {
            return pass("too deep");
        }
        Ok(self.goals.pop().map(|(goal, cut)| (self.bindings.resolve(&goal), cut)))
    }

    pub fn unified(&self, a: &Tree, b: &Tree) -> Option<State> {
        let mut next = self.clone();
        next.bindings.unify(a, b).then_some(next)
    }
}

impl Prolog {
    pub fn new(program: &Program, dialect: Dialect) -> Opinion<Prolog> {
        let terms = &program.terms;
        let mut clauses: BTreeMap<Name, Vec<Tree>> = BTreeMap::new();
        for functor in program.dynamic_predicates().chain(program.tables.iter().map(|table| table.functor())) {
            clauses.entry((terms.text(functor.name).into(), functor.arity as usize)).or_default();
        }
        for clause in &program.clauses {
            let (head, body) = (Tree::import(terms, clause.head)?, Tree::import(terms, clause.body)?);
            clauses.entry(head.name()).or_default().push(app(":-", [head, body]));
        }
        let declared = |table: &tabfuzz_program::Table| {
            ((terms.text(table.name).into(), table.modes.len()), Declaration::new(terms, table, dialect))
        };
        let tables = program.tables.iter().map(declared).collect();
        let (called, remembered, steps) = Default::default();
        Ok(Prolog { tables, clauses, called, remembered, steps })
    }

    pub fn spend(&self) -> Opinion<()> {
        self.steps.set(self.steps.get() + 1);
        if self.steps.get() > STEPS * crate::scale().min(4) as usize { pass("too much work") } else { Ok(()) }
    }

    /// Every derivation of `call` by its own clauses, in order.
    pub fn instances(&self, call: &Tree, reader: Reader) -> Opinion<Vec<Instance>> {
        let mut start = State::default();
        let call = start.bindings.rename(call);
        let mut found = Vec::new();
        for end in self.run(self.expand(&call, &start, 0), reader, usize::MAX)? {
            let head = end.bindings.resolve(&call);
            if !head.is_ground() || head.size() > 60 {
                return pass("an answer is open or huge");
            }
            found.push(Instance { head, body: end.read });
        }
        Ok(found)
    }

    /// The first `most` instances of `goal`.
    pub fn solve(&self, goal: &Tree, reader: Reader, most: usize) -> Opinion<Vec<Tree>> {
        let mut start = State::default();
        let goal = start.bindings.rename(goal);
        let ends = self.run(vec![start.then(&[(&goal, 0)])], reader, most)?;
        Ok(ends.iter().map(|end| end.bindings.resolve(&goal)).collect())
    }

    /// The first solution of a goal that reads no table.
    pub fn first(&self, goal: Tree) -> Opinion<Option<Tree>> {
        if let Some(known) = self.remembered.borrow().get(&goal) {
            return Ok(known.clone());
        }
        let solution = self.solve(&goal, &|_| Vec::new(), 1)?.pop();
        self.remembered.borrow_mut().insert(goal, solution.clone());
        Ok(solution)
    }

    pub fn expand(&self, goal: &Tree, state: &State, height: usize) -> Vec<State> {
        let matching = |clause: &Tree| {
            let mut next = state.clone();
            let clause = next.bindings.rename(clause);
            next.goals.push((clause.args()[1].clone(), height));
            next.bindings.unify(goal, &clause.args()[0]).then_some(next)
        };
        self.clauses[&goal.name()].iter().filter_map(matching).collect()
    }

    fn run(&self, mut choices: Vec<State>, reader: Reader, most: usize) -> Opinion<Vec<State>> {
        choices.reverse();
        let mut ends = Vec::new();
        while ends.len() < most
            && let Some(mut state) = choices.pop()
        {
            self.spend()?;
            let Some((goal, cut)) = state.next_goal()? else {
                ends.push(state);
                continue;
            };
            if goal.parts() == ("!", &[]) {
                choices.truncate(cut);
                choices.push(state);
            } else {
                let next = self.successors(&goal, &state, cut, choices.len(), reader)?;
                choices.extend(next.into_iter().rev());
            }
        }
        Ok(ends)
    }

    pub fn successors(
        &self,
        goal: &Tree,
        state: &State,
        cut: usize,
        height: usize,
        reader: Reader,
    ) -> Opinion<Vec<State>> {
        let apart =
            |goal: &Tree, most| self.run(vec![State { goals: vec![(goal.clone(), 0)], ..state.clone() }], reader, most);
        let choose = |condition: &Tree, then: &Tree, otherwise: &Tree| {
            Ok(vec![match apart(condition, 1)?.pop() {
                Some(end) => State { bindings: end.bindings, ..state.clone() }.then(&[(then, cut)]),
                None => state.then(&[(otherwise, cut)]),
            }])
        };
        match goal.parts() {
            (",", [a, b]) => Ok(vec![state.then(&[(a, cut), (b, cut)])]),
            (";", [a, b]) => match a.parts() {
                ("->", [condition, then]) => choose(condition, then, b),
                _ => Ok(vec![state.then(&[(a, cut)]), state.then(&[(b, cut)])]),
            },
            ("->", [condition, then]) => choose(condition, then, &app("fail", [])),
            ("\\+", [inner]) => choose(inner, &app("fail", []), &app("true", [])),
            ("findall", [template, inner, result]) => {
                let found = list(apart(inner, usize::MAX)?.iter().map(|end| end.bindings.resolve(template)));
                if !found.is_ground() {
                    return pass("findall collected a variable");
                }
                Ok(state.unified(result, &found).into_iter().collect())
            }
            ("\\=", [a, b]) => Ok(state.unified(a, b).is_none().then(|| state.clone()).into_iter().collect()),
            _ if self.tables.contains_key(&goal.name()) => self.read(goal, state, reader),
            _ if self.clauses.contains_key(&goal.name()) => Ok(self.expand(goal, state, height)),
            ("memberchk", args) => choose(&app("member", args), &app("true", []), &app("fail", [])),
            _ => Ok(builtin(goal)?.iter().filter_map(|(a, b)| state.unified(a, b)).collect()),
        }
    }

    fn read(&self, goal: &Tree, state: &State, reader: Reader) -> Opinion<Vec<State>> {
        let declaration = &self.tables[&goal.name()];
        let variant = declaration.key(goal).variant();
        self.called.borrow_mut().insert(variant.clone());
        let mut found = Vec::new();
        for atom in reader(&variant) {
            self.spend()?;
            if let Some(mut next) = state.unified(goal, &self.as_asked(&atom, goal)?) {
                next.read.insert((variant.clone(), atom));
                found.push(next);
            }
        }
        Ok(found)
    }
}

/// Each solution of a built-in, as two terms to unify.
fn builtin(goal: &Tree) -> Opinion<Vec<(Tree, Tree)>> {
    let test = |holds: bool| if holds { vec![(Tree::Int(0), Tree::Int(0))] } else { Vec::new() };
    let gives = |result: &Tree, value: Tree| vec![(result.clone(), value)];
    let set = |items: &Tree| Ok(Set::from_iter(items.items()?));
    Ok(match goal.parts() {
        ("true", []) => test(true),
        ("fail" | "false", []) => test(false),
        ("=", [a, b]) => gives(a, b.clone()),
        ("==", [a, b]) => test(a == b),
        ("\\==", [a, b]) => test(a != b),
        ("@<", [a, b]) | ("@>", [b, a]) => test(a < b),
        ("@=<", [a, b]) | ("@>=", [b, a]) => test(a <= b),
        ("<", [a, b]) | (">", [b, a]) => test(a.evaluate()? < b.evaluate()?),
        ("=<", [a, b]) | (">=", [b, a]) => test(a.evaluate()? <= b.evaluate()?),
        ("=:=", [a, b]) => test(a.evaluate()? == b.evaluate()?),
        ("=\\=", [a, b]) => test(a.evaluate()? != b.evaluate()?),
        ("var", [a]) => test(matches!(a, Tree::Var(_))),
        ("nonvar", [a]) => test(!matches!(a, Tree::Var(_))),
        ("integer", [a]) => test(matches!(a, Tree::Int(_))),
        ("is", [result, expression]) => gives(result, Tree::Int(expression.evaluate()?)),
        ("between", [Tree::Int(low), Tree::Int(high), n]) => {
            (*low..=*high).map(|i| (n.clone(), Tree::Int(i))).collect()
        }
        ("member", [item, items]) => items.items()?.into_iter().map(|each| (item.clone(), each)).collect(),
        ("length", [items, n]) => gives(n, Tree::Int(items.items()?.len() as i64)),
        ("sum_list", [items, n]) => gives(n, Tree::Int(items.items()?.iter().map(Tree::evaluate).sum::<Opinion<_>>()?)),
        ("append", [a, b, both]) => gives(both, list([a.items()?, b.items()?].concat())),
        ("sort", [items, sorted]) => gives(sorted, list(set(items)?)),
        ("ord_union", [a, b, c]) => gives(c, list(&set(a)? | &set(b)?)),
        ("ord_intersection", [a, b, c]) => gives(c, list(&set(a)? & &set(b)?)),
        ("ord_subtract", [a, b, c]) => gives(c, list(&set(a)? - &set(b)?)),
        ("ord_add_element", [a, item, c]) => gives(c, list(&set(a)? | &Set::from([item.clone()]))),
        ("ord_subset", [a, b]) => test(set(a)?.is_subset(&set(b)?)),
        (name, args) => return pass(format!("the built-in {name}/{}", args.len())),
    })
}
