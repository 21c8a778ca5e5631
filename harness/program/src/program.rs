//! A whole program: clauses, declarations and queries over one store of terms.

use crate::{AsOption, Dynamic, Functor, InputError, Location, Source, Span, Sym, Table, Term, Terms};
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// A fact, a rule or a query. Its variables are numbered from 0 in order of first occurrence.
#[derive(Clone, Debug)]
pub struct Clause {
    /// An atom or a compound. For a query, the goal.
    pub head: Term,
    /// `true` for a fact. For a query, the goal again.
    pub body: Term,
    pub vars: u32,
    pub span: Span,
    pub detail: Option<Arc<ClauseDetail>>,
}

/// What only a clause that was read from text has. Ground facts go without.
#[derive(Clone, Debug, Default)]
pub struct ClauseDetail {
    /// By variable number; `None` for `_` and for variables that a grammar rule's translation adds.
    pub var_names: Vec<Option<Sym>>,
    /// Where each atom and compound of the body that could be a goal stands.
    pub goal_spans: Vec<(Term, Span)>,
}

impl Clause {
    /// A clause with no source. The variables of `head` and `body` may have any numbers.
    pub fn new(terms: &mut Terms, head: Term, body: Term) -> Clause {
        let (mut vars, mut is_in_order) = (0, true);
        for part in [head, body] {
            terms.each_var(part, |number| {
                is_in_order &= number <= vars;
                vars += u32::from(number == vars);
            });
        }
        let mut clause = Clause { head, body, vars, span: Span::default(), detail: None };
        if !is_in_order {
            let mut numbers: FxHashMap<u32, u32> = FxHashMap::default();
            let mut renumber = |_: &mut Terms, part: Term| {
                let next = numbers.len() as u32;
                let renumbered = part.as_var().map(|old| Term::var(*numbers.entry(old).or_insert(next)));
                renumbered.or(part.is_ground().then_some(part))
            };
            clause.head = terms.rewrite(head, &mut renumber);
            clause.body = terms.rewrite(body, &mut renumber);
            clause.vars = numbers.len() as u32;
        }
        clause
    }

    pub fn query(terms: &mut Terms, goal: Term) -> Clause {
        Clause::new(terms, goal, goal)
    }

    pub fn is_fact(&self) -> bool {
        self.body == Term::TRUE
    }

    /// Where a goal of the body stands; failing that, where the clause does.
    pub fn span_of(&self, goal: Term) -> Span {
        let spans = self.detail.iter().flat_map(|detail| &detail.goal_spans);
        spans
            .filter(|(term, _)| *term == goal)
            .map(|&(_, span)| span)
            .min_by_key(|span| span.start)
            .unwrap_or(self.span)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum OperatorKind {
    Xfx,
    Xfy,
    Yfx,
    Fy,
    Fx,
    Xf,
    Yf,
}

/// One name of an `op/3` directive. Priority 0 removes an operator.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Operator {
    pub priority: u16,
    pub kind: OperatorKind,
    pub name: Sym,
}

#[derive(Clone, Debug, Default)]
pub struct Program {
    pub terms: Terms,
    /// In order of declaration, one for each predicate.
    pub tables: Vec<Table>,
    /// Predicates that may have no clauses.
    pub dynamic: Vec<Dynamic>,
    /// The program's own operators, in order of declaration.
    pub operators: Vec<Operator>,
    /// In source order, with grammar rules translated.
    pub clauses: Vec<Clause>,
    /// The steps of the script. Empty means the most general call of every tabled predicate.
    pub queries: Vec<Clause>,
    pub sources: Vec<Source>,
}

impl Program {
    pub fn table(&self, functor: Functor) -> Option<&Table> {
        self.tables.iter().find(|table| table.functor() == functor)
    }

    /// Also the tables that are `as dynamic`.
    pub fn dynamic_predicates(&self) -> impl Iterator<Item = Functor> + '_ {
        let tables = self.tables.iter().filter(|table| table.options.has(AsOption::Dynamic)).map(Table::functor);
        let declared = self.dynamic.iter().map(|dynamic| dynamic.functor);
        declared.clone().chain(tables.filter(move |&table| declared.clone().all(|other| other != table)))
    }

    pub fn is_dynamic(&self, predicate: Functor) -> bool {
        self.dynamic_predicates().any(|declared| declared == predicate)
    }

    pub fn locate(&self, span: Span) -> Option<Location> {
        let source = self.sources.get(span.source as usize)?;
        (span != Span::default()).then(|| source.locate(span))
    }

    pub fn error(&self, span: Span, message: impl Into<String>) -> InputError {
        InputError::at(message, self.locate(span))
    }
}
