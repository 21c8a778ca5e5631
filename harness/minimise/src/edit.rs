//! Questions about a program, and changes to it, that several passes share.

use indexmap::IndexSet;
use std::sync::Arc;
use tabfuzz_eval::library;
use tabfuzz_program::{
    AsOptions, Clause, ClauseDetail, Functor, Mode, Program, Sym, Term, Terms, Update, View, sym, with_stack,
};

/// One clause or query. Clauses come first.
#[derive(Clone, Copy, Debug)]
pub struct Slot(pub usize);

impl Slot {
    pub fn all(program: &Program) -> impl DoubleEndedIterator<Item = Slot> + use<> {
        (0..program.clauses.len() + program.queries.len()).map(Slot)
    }

    pub fn is_query(self, program: &Program) -> bool {
        self.0 >= program.clauses.len()
    }

    pub fn get(self, program: &Program) -> &Clause {
        program.clauses.get(self.0).unwrap_or_else(|| &program.queries[self.0 - program.clauses.len()])
    }

    /// Gives the slot new terms, over the variables that it has. A query has no use for `head`.
    pub fn set(self, program: &mut Program, head: Term, body: Term) {
        let is_query = self.is_query(program);
        let old = self.get(program).clone();
        let new = rebuilt(&mut program.terms, &old, if is_query { body } else { head }, body);
        match self.0.checked_sub(program.clauses.len()) {
            Some(query) => program.queries[query] = new,
            None => program.clauses[self.0] = new,
        }
    }
}

/// A clause made of `head` and `body`, whose variables keep the names that they have in `old`.
pub fn rebuilt(terms: &mut Terms, old: &Clause, head: Term, body: Term) -> Clause {
    let mut clause = Clause::new(terms, head, body);
    if let Some(detail) = &old.detail {
        let name = |number: u32| detail.var_names.get(number as usize).copied().flatten();
        clause.detail = named(variables(terms, &[head, body]).into_iter().map(name).collect());
    }
    clause
}

pub fn named(var_names: Vec<Option<Sym>>) -> Option<Arc<ClauseDetail>> {
    (!var_names.is_empty()).then(|| Arc::new(ClauseDetail { var_names, ..ClauseDetail::default() }))
}

/// In order of first occurrence.
pub fn variables(terms: &Terms, parts: &[Term]) -> IndexSet<u32> {
    let mut found = IndexSet::new();
    parts.iter().for_each(|&part| terms.each_var(part, |number| _ = found.insert(number)));
    found
}

/// Every head, rule body and query.
pub fn parts(program: &Program) -> impl Iterator<Item = Term> + '_ {
    let clauses =
        program.clauses.iter().flat_map(|clause| [Some(clause.head), (!clause.is_fact()).then_some(clause.body)]);
    clauses.flatten().chain(program.queries.iter().map(|query| query.body))
}

/// The distinct subterms that `wanted` picks, in order of first occurrence.
pub fn collect<T: std::hash::Hash + Eq>(program: &Program, wanted: impl Fn(Term) -> Option<T>) -> IndexSet<T> {
    let mut found = IndexSet::new();
    for part in parts(program) {
        program.terms.walk(part, |term| {
            found.extend(wanted(term));
            true
        });
    }
    found
}

pub fn integers(program: &Program) -> IndexSet<i64> {
    collect(program, |term| if let View::Int(value) = program.terms.view(term) { Some(value) } else { None })
}

/// The program's own predicates: tables in order of declaration, then the others.
pub fn predicates(program: &Program) -> IndexSet<Functor> {
    let heads = program.clauses.iter().filter_map(|clause| program.terms.functor(clause.head));
    program.tables.iter().map(|table| table.functor()).chain(heads).chain(program.dynamic_predicates()).collect()
}

pub fn map_mode(mode: Mode, rename: impl FnOnce(Functor) -> Sym) -> Mode {
    match (mode, mode.predicate().map(rename)) {
        (Mode::Lattice(_), Some(name)) => Mode::Lattice(name),
        (Mode::Po(_), Some(name)) => Mode::Po(name),
        _ => mode,
    }
}

/// The arguments of `goal` that are called, or that a step changes, each with the number of arguments that a call adds.
pub fn called_arguments(terms: &Terms, goal: Term) -> Vec<(usize, usize)> {
    let View::Compound(name, args) = terms.view(goal) else { return Vec::new() };
    match (name, args.len()) {
        (sym::COMMA | sym::SEMICOLON | sym::BAR | sym::ARROW | sym::SOFT_ARROW | sym::FORALL, 2) => {
            vec![(0, 0), (1, 0)]
        }
        (sym::NOT | sym::NOT_WORD | sym::ONCE | sym::IGNORE, 1) => vec![(0, 0)],
        (sym::FINDALL, 3 | 4) | (sym::CARET | sym::COLON, 2) => vec![(1, 0)],
        (sym::CALL, arity) => vec![(0, arity - 1)],
        (_, 1) if Update::named(terms.text(name)).is_some() || terms.text(name) == "abolish_table_subgoals" => {
            vec![(0, 0)]
        }
        (_, arity) => {
            library::meta_arguments(terms.text(name), arity).iter().map(|meta| (meta.position, meta.extra)).collect()
        }
    }
}

/// Visits each goal and closure of a body, control constructs too, with the predicate that it calls.
pub fn each_goal(terms: &Terms, body: Term, mut visit: impl FnMut(Term, Functor)) {
    let mut pending = vec![(body, 0)];
    while let Some((goal, extra)) = pending.pop() {
        if let Some(functor) = terms.functor(goal) {
            visit(goal, Functor::new(functor.name, functor.arity as usize + extra));
            let inner = called_arguments(terms, goal).into_iter().rev();
            pending.extend(inner.map(|(position, extra)| (terms.args(goal)[position], extra)));
        }
    }
}

pub fn calls(terms: &Terms, body: Term, is_wanted: impl Fn(Functor) -> bool) -> bool {
    let mut found = false;
    if body != Term::TRUE {
        each_goal(terms, body, |_, called| found |= is_wanted(called));
    }
    found
}

/// Whether anything but its own clauses calls the predicate.
pub fn is_used(program: &Program, predicate: Functor) -> bool {
    let terms = &program.terms;
    let others = program.clauses.iter().filter(|clause| terms.functor(clause.head) != Some(predicate));
    others.chain(&program.queries).any(|clause| calls(terms, clause.body, |called| called == predicate))
        || program.tables.iter().flat_map(|table| &table.modes).any(|&mode| mode.predicate() == Some(predicate))
}

/// Removes the clauses and declarations of some predicates.
pub fn undefine(program: &mut Program, is_gone: impl Fn(Functor) -> bool) {
    let terms = &program.terms;
    program.clauses.retain(|clause| !terms.functor(clause.head).is_some_and(&is_gone));
    program.tables.retain(|table| !is_gone(table.functor()));
    program.dynamic.retain(|dynamic| !is_gone(dynamic.functor));
}

/// The options of each declaration: the tables', then the dynamic predicates'.
pub fn options(program: &mut Program) -> impl Iterator<Item = &mut AsOptions> {
    let tables = program.tables.iter_mut().map(|table| &mut table.options);
    tables.chain(program.dynamic.iter_mut().map(|dynamic| &mut dynamic.options))
}

/// Rebuilds a term from its leaves up, passing each subterm through `change`.
pub fn map_term(terms: &mut Terms, term: Term, change: &mut impl FnMut(&mut Terms, Term) -> Term) -> Term {
    let View::Compound(name, args) = terms.view(term) else { return change(terms, term) };
    let mut args = args.to_vec();
    with_stack(|| args.iter_mut().for_each(|arg| *arg = map_term(terms, *arg, change)));
    let term = terms.compound(name, &args);
    change(terms, term)
}

/// Passes every subterm of every clause and query through `change`.
pub fn map_program(program: &mut Program, mut change: impl FnMut(&mut Terms, Term) -> Term) {
    for slot in Slot::all(program) {
        let Clause { head, body, .. } = *slot.get(program);
        let new = [head, body].map(|part| map_term(&mut program.terms, part, &mut change));
        if new != [head, body] {
            slot.set(program, new[0], new[1]);
        }
    }
}

pub fn with_argument(terms: &mut Terms, term: Term, position: usize, argument: Term) -> Term {
    let View::Compound(name, args) = terms.view(term) else { return term };
    let mut args = args.to_vec();
    args[position] = argument;
    terms.compound(name, &args)
}

/// Replaces the variables for which `value` gives a term.
pub fn substitute(terms: &mut Terms, term: Term, value: impl Fn(u32) -> Option<Term>) -> Term {
    terms.rewrite(term, &mut |_, part| match part.as_var() {
        Some(number) => value(number),
        None => part.is_ground().then_some(part),
    })
}

/// The runs to try removing from `length` items: halves, then quarters, down to single items.
pub fn chunk_sizes(length: usize) -> impl Iterator<Item = usize> {
    // Among a few items, runs cost more questions than they save.
    let first = if length <= 6 { 1 } else { length / 2 };
    std::iter::successors(Some(first), |&size| (size > 1).then_some(size / 2))
}
