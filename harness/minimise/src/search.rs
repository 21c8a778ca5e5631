//! The smallest interesting program so far, and the one way to change it.

use super::edit::parts;
use rustc_hash::{FxHashMap, FxHashSet};
use std::hash::{DefaultHasher, Hash, Hasher};
use tabfuzz_program::{Clause, Mode, Program, Span, Step, Table, Terms, View};

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Interest {
    None,
    Some(Traits),
    GiveUp,
}

/// What an edit should keep, if it can.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Traits {
    pub cause: String,
    /// A program that runs out of budget makes a poorer finding, and makes every later question slow.
    pub stops: bool,
}

pub struct Search<'a> {
    program: Program,
    size: Size,
    traits: Traits,
    keep_cause: bool,
    given_up: bool,
    ask: &'a mut dyn FnMut(&Program) -> Interest,
    /// By fingerprint. Passes repeat until nothing changes, so most late questions were asked before.
    answers: FxHashMap<u64, Interest>,
    /// How large the store of terms was when it last held no garbage.
    live_terms: usize,
}

impl<'a> Search<'a> {
    pub fn start(program: &Program, ask: &'a mut dyn FnMut(&Program) -> Interest) -> Option<Search<'a>> {
        let program = compact(program);
        let Interest::Some(traits) = ask(&program) else { return None };
        let (size, live_terms, answers) = (Size::of(&program), program.terms.size(), FxHashMap::default());
        Some(Search { program, size, traits, keep_cause: true, given_up: false, ask, answers, live_terms })
    }

    pub fn program(&self) -> &Program {
        &self.program
    }

    pub fn nodes(&self) -> usize {
        self.size.nodes
    }

    pub fn terms(&mut self) -> &mut Terms {
        &mut self.program.terms
    }

    pub fn finish(self) -> Program {
        self.program
    }

    /// Keeps the edit if the result is smaller and still interesting. Terms made earlier stay valid either way.
    pub fn attempt(&mut self, edit: impl FnOnce(&mut Program)) -> bool {
        if self.given_up {
            return false;
        }
        let Program { tables, dynamic, operators, clauses, queries, .. } = &self.program;
        let saved = (tables.clone(), dynamic.clone(), operators.clone(), clauses.clone(), queries.clone());
        edit(&mut self.program);
        let size = Size::of(&self.program);
        if size < self.size && self.program.check_steps().is_ok() {
            let known = self.answers.entry(fingerprint(&self.program));
            let answer = known.or_insert_with(|| (self.ask)(&self.program)).clone();
            if self.accepts(answer) {
                self.size = size;
                return true;
            }
        }
        let Program { tables, dynamic, operators, clauses, queries, .. } = &mut self.program;
        (*tables, *dynamic, *operators, *clauses, *queries) = saved;
        false
    }

    /// Takes a whole new program, of any size, if it is still interesting.
    pub fn replace(&mut self, program: Program) -> bool {
        let answer = if self.given_up { Interest::GiveUp } else { (self.ask)(&program) };
        let accepted = self.accepts(answer);
        if accepted {
            self.adopt(program);
        }
        accepted
    }

    /// Runs a pass whose edits may change the cause.
    pub fn at_any_cause(&mut self, pass: super::Pass) -> bool {
        self.keep_cause = false;
        let changed = pass(self);
        self.keep_cause = true;
        changed
    }

    /// Drops the terms that are no longer used, if they are many: every question pays for them. Terms made
    /// earlier are then no longer valid.
    pub fn collect_garbage(&mut self) {
        if self.program.terms.size() > 2048 + 8 * self.size.nodes.min(self.live_terms) {
            self.adopt(compact(&self.program));
        }
    }

    fn adopt(&mut self, program: Program) {
        (self.size, self.live_terms) = (Size::of(&program), program.terms.size());
        self.program = program;
        self.answers.clear();
    }

    fn accepts(&mut self, answer: Interest) -> bool {
        self.given_up |= answer == Interest::GiveUp;
        let keeps = |new: &Traits| new.cause == self.traits.cause && (self.traits.stops || !new.stops);
        match answer {
            Interest::Some(traits) if !self.keep_cause || keeps(&traits) => {
                self.traits = traits;
                true
            }
            _ => false,
        }
    }
}

/// What shrinking lowers, the most important first.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Size {
    /// With the updates, which may become clauses.
    clauses: usize,
    nodes: usize,
    names: usize,
    /// How far the constants are from the simplest.
    magnitude: u128,
}

impl Size {
    fn of(program: &Program) -> Size {
        let updates = program.steps().filter(|(_, step)| matches!(step, Step::Update(..))).count();
        let mut size = Size { clauses: program.clauses.len() + updates, ..Size::default() };
        size.nodes = program.dynamic.iter().map(|dynamic| 1 + dynamic.options.iter().count()).sum::<usize>()
            + program.operators.len();
        for table in &program.tables {
            size.nodes +=
                1 + usize::from(table.limit.is_some()) + usize::from(table.aggregate) + table.options.iter().count();
            size.nodes += table.modes.iter().map(|&mode| weight(mode)).sum::<usize>();
            size.magnitude += u128::from(table.limit.unwrap_or(0));
        }
        let mut names = FxHashSet::with_capacity_and_hasher(28, Default::default());
        for part in parts(program) {
            program.terms.walk(part, |term| {
                size.nodes += 1;
                size.magnitude += match program.terms.view(term) {
                    View::Var(_) => 0,
                    View::Int(value) => 1 + 2 * u128::from(value.unsigned_abs()) + u128::from(value < 0),
                    View::Big(_) | View::Float(_) => 1 << 70,
                    View::Atom(name) | View::Str(name) | View::Compound(name, _) => u128::from(names.insert(name)),
                };
                true
            });
        }
        size.names = names.len();
        size
    }
}

fn weight(mode: Mode) -> usize {
    match mode {
        Mode::Index => 1,
        Mode::NotTabled | Mode::Min | Mode::Max => 2,
        Mode::All | Mode::First | Mode::Last | Mode::Sum => 3,
        Mode::Lattice(_) | Mode::Po(_) => 4,
    }
}

/// Equal for equal programs over one store of terms.
fn fingerprint(program: &Program) -> u64 {
    let mut hasher = DefaultHasher::new();
    (program.tables.len(), program.clauses.len(), program.operators.len(), program.dynamic.len()).hash(&mut hasher);
    program.dynamic.iter().for_each(|dynamic| (dynamic.functor, dynamic.options).hash(&mut hasher));
    for table in &program.tables {
        (table.name, &table.modes, table.limit, table.aggregate, table.options).hash(&mut hasher);
    }
    for clause in program.clauses.iter().chain(&program.queries) {
        (clause.head, clause.body).hash(&mut hasher);
    }
    hasher.finish()
}

/// A copy in a store of its own, with no positions.
fn compact(program: &Program) -> Program {
    let (from, mut terms) = (&program.terms, Terms::default());
    let mut copy = Program::default();
    let mut clause = |old: &Clause| {
        let (head, body) = (terms.import(from, old.head), terms.import(from, old.body));
        let names = old.detail.iter().flat_map(|detail| &detail.var_names);
        let detail = super::edit::named(names.map(|name| name.map(|name| terms.import_sym(from, name))).collect());
        Clause { head, body, vars: old.vars, span: Span::default(), detail }
    };
    copy.clauses = program.clauses.iter().map(&mut clause).collect();
    copy.queries = program.queries.iter().map(&mut clause).collect();
    let mut name = |old| terms.import_sym(from, old);
    for old in &program.tables {
        let modes = old.modes.iter().map(|&mode| super::edit::map_mode(mode, |functor| name(functor.name))).collect();
        copy.tables.push(Table { name: name(old.name), modes, span: Span::default(), ..*old });
    }
    copy.dynamic = program.dynamic.clone();
    copy.dynamic.iter_mut().for_each(|it| (it.functor.name, it.span) = (name(it.functor.name), Span::default()));
    copy.operators = program.operators.clone();
    copy.operators.iter_mut().for_each(|operator| operator.name = name(operator.name));
    Program { terms, ..copy }
}
