//! Clauses, declarations and whole programs as source text.

use super::Writer;
use super::printer::{Printer, Style};
use super::variables::Names;
use crate::chars::is_symbol;
use crate::operators::ARGUMENT_PRIORITY;
use crate::{Clause, Dynamic, Functor, Mode, Operator, Program, Sym, Table, Term, sym};
use rustc_hash::FxHashSet;

/// A longer rule gets a line for each goal.
const LINE_WIDTH: usize = 100;

/// The operators that clauses and declarations are laid out with.
const LAYOUT_OPERATORS: &[&str] = &[":-", "?-", "table", "dynamic", "discontiguous", "aggregate", "as", "/", ":", "+"];

impl Writer<'_> {
    /// A fact or rule with its full stop, such as `p(2) :- p(A), A = 0.`
    pub fn clause(&self, clause: &Clause) -> String {
        let names = self.names(clause, &[clause.head, clause.body]);
        let head = Printer::new(self, Style::Source, &names).whole_operand(clause.head, ARGUMENT_PRIORITY);
        // Standing alone, these heads would mean something else.
        let needs_body = self.terms.functor(clause.head).is_some_and(|functor| {
            matches!((self.terms.text(functor.name), functor.arity), ("end_of_file", 0) | ("=>", 2))
        });
        if clause.is_fact() && !needs_body {
            return with_full_stop(head);
        }
        let goals = self.goals(clause.body, &names);
        let width = goals.iter().chain([&head]).map(|text| text.chars().count() + 2).sum::<usize>() + 1;
        let gap = if width > LINE_WIDTH { "\n    " } else { " " };
        with_full_stop(format!("{head} :-{gap}{}", goals.join(&format!(",{gap}"))))
    }

    /// A query's goal on one line, without `?-` or a full stop.
    pub fn query(&self, query: &Clause) -> String {
        self.goals(query.body, &self.names(query, &[query.body])).join(", ")
    }

    /// A whole directive, such as `:- table p(_,min).`
    pub fn table(&self, table: &Table) -> String {
        let keyword = if table.aggregate { "aggregate" } else { "table" };
        let limit = table.limit.map_or(String::new(), |limit| format!(":{limit}"));
        let options = table.options.suffix();
        if table.modes.iter().all(|&mode| mode == Mode::Index) {
            return format!(":- {keyword} {}{limit}{options}.", self.functor(table.functor()));
        }
        let mode = |&mode: &Mode| match mode {
            Mode::Index if table.limit.is_some() => "+".into(),
            Mode::Index => "_".into(),
            Mode::Lattice(join) if table.aggregate => format!("join({})", self.name(join)),
            Mode::Po(order) if table.aggregate => format!("entail({})", self.name(order)),
            Mode::Lattice(join) => format!("lattice({})", self.functor(Functor::new(join, 3))),
            Mode::Po(order) => format!("po({})", self.functor(Functor::new(order, 2))),
            _ => mode.name().into(),
        };
        let modes: Vec<String> = table.modes.iter().map(mode).collect();
        format!(":- {keyword} {}({}){limit}{options}.", self.name(table.name), modes.join(","))
    }

    /// A whole directive, such as `:- dynamic edge/2 as incremental.`
    pub fn dynamic(&self, dynamic: &Dynamic) -> String {
        format!(":- dynamic {}{}.", self.functor(dynamic.functor), dynamic.options.suffix())
    }

    fn name(&self, name: Sym) -> String {
        self.term(Term::atom(name))
    }

    fn operator(&self, operator: &Operator) -> String {
        format!("op({}, {}, {})", operator.priority, operator.kind.name(), self.name(operator.name))
    }

    fn names(&self, clause: &Clause, parts: &[Term]) -> Names<'_> {
        Names::new(self.terms, parts, clause.detail.as_ref().map_or(&[], |detail| &detail.var_names), usize::MAX)
    }

    fn goals(&self, mut body: Term, names: &Names) -> Vec<String> {
        let write = |goal| Printer::new(self, Style::Source, names).whole_operand(goal, ARGUMENT_PRIORITY);
        let mut goals = Vec::new();
        while let Some((first, rest)) = self.terms.pair(body, sym::COMMA) {
            goals.push(write(first));
            body = rest;
        }
        goals.push(write(body));
        goals
    }
}

fn with_full_stop(text: String) -> String {
    let stop = if text.ends_with(is_symbol) { " ." } else { "." };
    text + stop
}

impl Program {
    /// Prolog text that reads back as the same program.
    pub fn to_text(&self) -> String {
        // Operators that would upset the layout are declared last, all at once, and are not used.
        let upsets_layout = |operator: &Operator| LAYOUT_OPERATORS.contains(&self.terms.text(operator.name));
        let (first, last): (&[_], &[_]) =
            if self.operators.iter().any(upsets_layout) { (&[], &self.operators) } else { (&self.operators, &[]) };
        let writer = Writer::new(&self.terms, first);
        let mut text = String::new();
        let mut line = |line: String| text.extend([&line, "\n"]);
        first.iter().for_each(|operator| line(format!(":- {}.", writer.operator(operator))));
        self.tables.iter().for_each(|table| line(writer.table(table)));
        self.dynamic.iter().for_each(|dynamic| line(writer.dynamic(dynamic)));
        self.scattered().into_iter().for_each(|functor| line(format!(":- discontiguous {}.", writer.functor(functor))));
        self.clauses.iter().for_each(|clause| line(writer.clause(clause)));
        self.queries.iter().for_each(|query| line(with_full_stop(format!("?- {}", writer.query(query)))));
        if !last.is_empty() {
            let goals: Vec<_> = last.iter().map(|operator| writer.operator(operator)).collect();
            line(format!(":- {}.", goals.join(", ")));
        }
        text
    }

    /// The predicates whose clauses do not stand together.
    fn scattered(&self) -> Vec<Functor> {
        let mut runs: Vec<_> = self.clauses.iter().filter_map(|clause| self.terms.functor(clause.head)).collect();
        runs.dedup();
        let (mut seen, mut listed) = (FxHashSet::default(), FxHashSet::default());
        runs.retain(|&functor| !seen.insert(functor) && listed.insert(functor));
        runs
    }
}
