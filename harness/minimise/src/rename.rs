//! Canonical names, so that renamed copies of a program become one program.

use super::edit;
use indexmap::IndexSet;
use rustc_hash::{FxHashMap, FxHashSet};
use tabfuzz_program::{Clause, Dynamic, Functor, Mode, Program, Sym, Table, Term, Terms, sym};

/// How much is renamed. Each is the fallback for the one before.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Scope {
    /// Atoms and functors are named in order of first occurrence.
    Everything,
    /// Atoms and functors keep their alphabetical order.
    KeepingOrder,
    /// Atoms and functors keep their names.
    Predicates,
    Variables,
}

impl Scope {
    pub const ALL: &[Scope] = &[Self::Everything, Self::KeepingOrder, Self::Predicates, Self::Variables];
}

/// The same for all renamed copies of a program, though it may not behave as they do.
pub fn canonical(program: &Program) -> Program {
    renamed(program, Scope::Everything)
}

/// Also puts each predicate's clauses together, and drops the operators.
pub fn renamed(program: &Program, scope: Scope) -> Program {
    let predicates = edit::predicates(program);
    let mut terms = program.terms.clone();
    let names = new_names(program, &predicates, scope);
    let names: FxHashMap<Functor, Sym> = names.into_iter().map(|(old, new)| (old, terms.sym(&new))).collect();
    let name = |functor: Functor| names.get(&functor).copied().unwrap_or(functor.name);

    let mut ordered: Vec<&Clause> = program.clauses.iter().collect();
    ordered.sort_by_key(|clause| terms.functor(clause.head).and_then(|head| predicates.get_index_of(&head)));
    let mut clause = |old: &Clause| {
        let [head, body] = [old.head, old.body].map(|part| {
            edit::map_term(&mut terms, part, &mut |terms, term| match terms.functor(term) {
                Some(functor) => {
                    let args = terms.args(term).to_vec();
                    terms.compound(name(functor), &args)
                }
                None => term,
            })
        });
        Clause::new(&mut terms, head, body)
    };
    let clauses = ordered.into_iter().map(&mut clause).collect();
    let queries = program.queries.iter().map(&mut clause).collect();
    let table = |old: &Table| Table {
        name: name(old.functor()),
        modes: old.modes.iter().map(|&mode| edit::map_mode(mode, name)).collect(),
        ..*old
    };
    let tables = program.tables.iter().map(table).collect();
    let dynamic = program
        .dynamic
        .iter()
        .map(|&old| Dynamic { functor: Functor { name: name(old.functor), ..old.functor }, ..old })
        .collect();
    Program { terms, tables, dynamic, clauses, queries, ..Program::default() }
}

fn new_names(program: &Program, predicates: &IndexSet<Functor>, scope: Scope) -> FxHashMap<Functor, String> {
    if scope == Scope::Variables {
        return FxHashMap::default();
    }
    let terms = &program.terms;
    let mut names = predicate_names(program, predicates);
    let mut by_name: FxHashMap<Sym, Vec<Functor>> = FxHashMap::default();
    predicates.iter().for_each(|&predicate| by_name.entry(predicate.name).or_default().push(predicate));
    let meaningful = meaningful_functors(program);
    let (mut atoms, mut compounds) = (Vec::new(), Vec::new());
    for functor in edit::collect(program, |term| terms.functor(term)) {
        let longer = by_name.get(&functor.name).into_iter().flatten().filter(|other| other.arity >= functor.arity);
        match longer.min_by_key(|predicate| predicate.arity) {
            Some(&predicate) if predicate == functor => {}
            _ if meaningful.contains(&functor) || is_fixed(terms.text(functor.name)) => {}
            // A closure follows its predicate.
            Some(predicate) => _ = names.insert(functor, names[predicate].clone()),
            None if functor.arity == 0 => atoms.push(functor),
            None => compounds.push(functor),
        }
    }
    if scope != Scope::Predicates {
        for (mut functors, letters) in [(atoms, &["a", "b", "c", "d"][..]), (compounds, &["f", "g"])] {
            if scope == Scope::KeepingOrder {
                functors.sort_by_key(|functor| terms.text(functor.name));
            }
            let count = functors.len();
            names.extend(functors.into_iter().enumerate().map(|(at, old)| (old, nth_name(letters, at, count))));
        }
    }
    names
}

fn predicate_names(program: &Program, predicates: &IndexSet<Functor>) -> FxHashMap<Functor, String> {
    const LETTERS: [&[&str]; 4] = [&["p", "q", "r", "s", "t"], &["join"], &["order"], &["h", "k", "m"]];
    let modes: Vec<Mode> = program.tables.iter().flat_map(|table| &table.modes).copied().collect();
    let mut roles: [Vec<Functor>; 4] = Default::default();
    for (at, &predicate) in predicates.iter().enumerate() {
        let role = match modes.iter().find(|&&mode| mode.predicate() == Some(predicate)) {
            _ if at < program.tables.len() => 0,
            Some(Mode::Lattice(_)) => 1,
            Some(_) => 2,
            None => 3,
        };
        roles[role].push(predicate);
    }
    let mut names = FxHashMap::default();
    for (role, letters) in roles.iter().zip(LETTERS) {
        names.extend(role.iter().enumerate().map(|(at, &old)| (old, nth_name(letters, at, role.len()))));
    }
    names
}

/// One of `count` names that are in alphabetical order.
fn nth_name(letters: &[&str], at: usize, count: usize) -> String {
    if count <= letters.len() {
        return letters[at].to_owned();
    }
    format!("{}{:0width$}", letters[0], at + 1, width = count.to_string().len())
}

/// Operators such as `-`, the list and brace constructors, and constants that are often evaluated later.
fn is_fixed(name: &str) -> bool {
    let is_symbolic = !name.is_empty() && name.chars().all(|letter| "+-*/\\^<>=~:.?@#&$".contains(letter));
    is_symbolic || matches!(name, "[]" | "[|]" | "{}" | "," | ";" | "|" | "!" | "true" | "inf" | "nan")
}

/// What Prolog itself gives a meaning to: built-in goals and closures, and arithmetic functions.
fn meaningful_functors(program: &Program) -> FxHashSet<Functor> {
    let (terms, predicates) = (&program.terms, edit::predicates(program));
    let mut found = FxHashSet::default();
    for clause in program.clauses.iter().chain(&program.queries) {
        edit::each_goal(terms, clause.body, |goal, called| {
            if !predicates.contains(&called) {
                found.extend(terms.functor(goal));
                for &expression in evaluated_arguments(terms, goal, called) {
                    terms.walk(expression, |part| {
                        found.extend(terms.functor(part));
                        true
                    });
                }
            }
        });
    }
    found
}

fn evaluated_arguments(terms: &Terms, goal: Term, called: Functor) -> &[Term] {
    let args = terms.args(goal);
    match called.name {
        sym::IS | sym::EQUAL | sym::NOT_EQUAL | sym::LESS | sym::GREATER | sym::AT_MOST | sym::AT_LEAST => args,
        name if terms.text(name).starts_with("aggregate") => &args[..args.len().min(1)],
        _ => &[],
    }
}
