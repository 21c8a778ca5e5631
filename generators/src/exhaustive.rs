//! Every program of a small grammar, smallest first. `docs/generators.md` gives the grammar and its size measure.

use crate::draft::{Args, Draft, Name};
use std::sync::Arc;
use tabfuzz_program::{Dialect, Mode, Program, Sym, Table, Term, sym};

/// Values are `0..=TOP`.
const TOP: i32 = 2;
const MODES: [Mode; 3] = [Mode::Max, Mode::Min, Mode::Index];
const TESTS: [(Sym, i32); 5] =
    [(sym::UNIFY, 0), (sym::UNIFY, 1), (sym::UNIFY, 2), (sym::AT_LEAST, 1), (sym::AT_MOST, 1)];
const MAX_TABLES: usize = 3;
/// Every renaming of three tables. Those that leave the later tables alone rename fewer.
const RENAMINGS: [[usize; MAX_TABLES]; 5] = [[1, 0, 2], [0, 2, 1], [1, 2, 0], [2, 0, 1], [2, 1, 0]];

/// A clause, but for the tables in it. `head` is a constant value.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Form {
    Fact { head: i32 },
    Copy,
    Any { head: i32 },
    Bound { head: i32, value: i32 },
    Test { head: i32, test: usize },
    Raise,
    Lower,
    Mirror,
    Add,
}

impl Form {
    fn all(dialect: Dialect) -> Vec<Form> {
        let mut forms = vec![Form::Copy, Form::Raise, Form::Lower, Form::Mirror, Form::Add];
        for head in 0..=TOP {
            forms.extend([Form::Fact { head }, Form::Any { head }]);
            forms.extend((0..TESTS.len()).map(|test| Form::Test { head, test }));
            forms.extend((0..=TOP).filter(|_| dialect.allows_bound_values()).map(|value| Form::Bound { head, value }));
        }
        forms.sort();
        forms
    }

    fn calls(self) -> usize {
        match self {
            Form::Fact { .. } => 0,
            Form::Add => 2,
            _ => 1,
        }
    }

    /// The head and the goals.
    fn size(self) -> usize {
        let computes = matches!(self, Form::Test { .. } | Form::Raise | Form::Lower | Form::Mirror | Form::Add);
        1 + self.calls() + usize::from(computes)
    }
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Choice {
    table: usize,
    form: Form,
    callees: [Option<usize>; 2],
    /// In a program with keys: the rule says `a` where others pass the head's key on.
    names_key: bool,
}

impl Choice {
    fn size(&self) -> usize {
        self.form.size() + usize::from(self.names_key)
    }

    fn renamed(self, names: [usize; MAX_TABLES]) -> Choice {
        Choice { table: names[self.table], callees: self.callees.map(|callee| callee.map(|old| names[old])), ..self }
    }

    /// Every clause over that many tables, in order of table.
    fn all(tables: usize, dialect: Dialect) -> Arc<[Choice]> {
        let mut choices = Vec::new();
        for table in 0..tables {
            for form in Form::all(dialect) {
                for pattern in 0..tables.pow(form.calls() as u32) {
                    let callees = [pattern % tables, pattern / tables];
                    let callees = [0, 1].map(|call| (call < form.calls()).then_some(callees[call]));
                    choices.push(Choice { table, form, callees, names_key: false });
                    choices.extend((form.calls() > 0).then_some(Choice { table, form, callees, names_key: true }));
                }
            }
        }
        choices.into()
    }
}

/// Every list of different clauses with a given total size that goes through the tables in order.
struct ClauseLists {
    choices: Arc<[Choice]>,
    tables: usize,
    chosen: Vec<usize>,
    /// The next choice to try after `chosen`, and the size that is left.
    next: usize,
    left: usize,
}

impl Iterator for ClauseLists {
    type Item = Vec<Choice>;

    fn next(&mut self) -> Option<Vec<Choice>> {
        let per_table = self.choices.len() / self.tables;
        loop {
            // The next clause belongs to the current table or to the one after it.
            let reach = self.chosen.last().map_or(1, |last| last / per_table + 2).min(self.tables);
            let end = if self.left == 0 { 0 } else { reach * per_table };
            let fits = |index: &usize| self.choices[*index].size() <= self.left && !self.chosen.contains(index);
            let Some(index) = (self.next..end).find(fits) else {
                let last = self.chosen.pop()?;
                (self.next, self.left) = (last + 1, self.left + self.choices[last].size());
                continue;
            };
            let choice = self.choices[index];
            self.chosen.push(index);
            (self.next, self.left) = (choice.table * per_table, self.left - choice.size());
            if self.left == 0 && choice.table + 1 == self.tables {
                return Some(self.chosen.iter().map(|&index| self.choices[index]).collect());
            }
        }
    }
}

/// Whether calls, followed either way, lead from the first table to every other.
fn is_connected(clauses: &[Choice], tables: usize) -> bool {
    let mut reached = 1_usize;
    for _ in 1..tables {
        for clause in clauses {
            let members = clause.callees.iter().flatten().fold(1 << clause.table, |set, callee| set | 1 << callee);
            reached |= if reached & members == 0 { 0 } else { members };
        }
    }
    reached + 1 == 1 << tables
}

/// Whether no renaming of the tables gives a program that sorts before this one.
fn is_canonical(clauses: &[Choice], modes: &[usize]) -> bool {
    let renames = |names: &&[usize; MAX_TABLES]| (modes.len()..MAX_TABLES).all(|unused| names[unused] == unused);
    RENAMINGS.iter().filter(renames).all(|&names| {
        let mut renamed_modes = modes.to_vec();
        modes.iter().enumerate().for_each(|(old, &mode)| renamed_modes[names[old]] = mode);
        let mut renamed: Vec<_> = clauses.iter().map(|clause| clause.renamed(names)).collect();
        renamed.sort_by_key(|clause| clause.table);
        (modes, clauses) <= (&renamed_modes[..], &renamed[..])
    })
}

/// Every program of the grammar up to `size`, smallest first and in a fixed order. No two differ only in names.
pub fn exhaustive(size: usize, dialect: Dialect) -> impl Iterator<Item = Program> + Send {
    let shapes = (1..=size).flat_map(|size| (1..=MAX_TABLES.min(size)).map(move |tables| (size, tables)));
    shapes.flat_map(move |(size, tables)| {
        let choices = Choice::all(tables, dialect);
        ClauseLists { choices, tables, chosen: Vec::new(), next: 0, left: size - (tables - 1) }
            .filter(move |clauses| clauses.iter().any(|clause| clause.form.calls() == 0))
            .filter(move |clauses| is_connected(clauses, tables))
            .flat_map(move |clauses| {
                (0..MODES.len().pow(tables as u32)).filter_map(move |number| {
                    let digit = |table: usize| number / MODES.len().pow(table as u32) % MODES.len();
                    let modes: Vec<_> = (0..tables).map(digit).collect();
                    let subsumes = modes.iter().any(|&mode| MODES[mode].is_moded());
                    (subsumes && is_canonical(&clauses, &modes)).then(|| build(&clauses, &modes))
                })
            })
    })
}

fn build(clauses: &[Choice], modes: &[usize]) -> Program {
    let draft = Draft::new();
    let keyed = clauses.iter().any(|clause| clause.names_key);
    for (&mode, name) in modes.iter().zip(Name::PREDICATES) {
        let modes = keyed.then_some(Mode::Index).into_iter().chain([MODES[mode]]).collect();
        draft.declare(Table::new(draft.sym(name), modes));
    }
    for clause in clauses {
        let is_named = clause.names_key || clause.form.calls() == 0;
        write_clause(&draft, clause, keyed.then(|| if is_named { draft.atom(Name::A) } else { draft.var() }));
    }
    draft.finish()
}

fn write_clause(draft: &Draft, clause: &Choice, key: Option<Term>) {
    let atom = |table: usize, value| {
        draft.term(draft.sym(Name::PREDICATES[table]), &key.into_iter().chain([value]).collect::<Args>())
    };
    let first = if let Form::Bound { value, .. } = clause.form { Term::small(value) } else { draft.var() };
    let second = draft.var();
    for (&callee, value) in clause.callees.iter().flatten().zip([first, second]) {
        draft.goal(atom(callee, value));
    }
    let [zero, one, top] = [0, 1, TOP].map(Term::small);
    let value = match clause.form {
        Form::Fact { head } | Form::Any { head } | Form::Bound { head, .. } => Term::small(head),
        Form::Test { head, test } => {
            draft.test(first, TESTS[test].0, Term::small(TESTS[test].1));
            Term::small(head)
        }
        Form::Copy => first,
        Form::Raise => draft.op(draft.op(first, sym::PLUS, one), sym::MIN, top),
        Form::Lower => draft.op(draft.op(first, sym::MINUS, one), sym::MAX, zero),
        Form::Mirror => draft.op(top, sym::MINUS, first),
        Form::Add => draft.op(draft.op(first, sym::PLUS, second), sym::MIN, top),
    };
    draft.end_clause(atom(clause.table, draft.evaluated(value)));
}
