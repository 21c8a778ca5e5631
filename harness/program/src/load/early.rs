//! A directive runs as soon as it is read. A table that it fills never sees the clauses below it.

use super::passed_over::{Doubt, USE_LOAD};
use crate::{Clause, Functor, Program, Span, Sym, Term, Writer, sym};
use rustc_hash::{FxHashMap, FxHashSet};

struct Definition<'a> {
    functor: Functor,
    /// Its first and last clause in one file.
    first: Span,
    last: Span,
    rules: Vec<&'a Clause>,
}

pub(super) struct Early<'a> {
    program: &'a Program,
    definitions: FxHashMap<Sym, Vec<Definition<'a>>>,
    /// Where each file's last clause starts.
    ends: FxHashMap<u32, u32>,
}

fn is_below(clause: Span, directive: Span) -> bool {
    clause.source == directive.source && clause.start > directive.start
}

impl<'a> Early<'a> {
    pub fn new(program: &'a Program) -> Early<'a> {
        let mut early = Early { program, definitions: FxHashMap::default(), ends: FxHashMap::default() };
        for clause in &program.clauses {
            let (Some(functor), span) = (program.terms.functor(clause.head), clause.span) else { continue };
            let end = early.ends.entry(span.source).or_default();
            *end = span.start.max(*end);
            let named = early.definitions.entry(functor.name).or_default();
            let known = named.iter().position(|it| it.functor == functor && it.first.source == span.source);
            let at = known.unwrap_or_else(|| {
                named.push(Definition { functor, first: span, last: span, rules: Vec::new() });
                named.len() - 1
            });
            let definition = &mut named[at];
            if is_below(span, definition.last) {
                definition.last = span;
            }
            definition.rules.extend((!clause.is_fact()).then_some(clause));
        }
        early
    }

    /// Whether the start-up goal runs while its file has clauses left to load.
    pub fn is_before_a_clause(&self, goal: Term, span: Span) -> bool {
        let name = |term| self.program.terms.functor(term).map_or("", |it| self.program.terms.text(it.name));
        let is_put_off = match (name(goal), self.program.terms.args(goal)) {
            ("initialization", &[_, when]) => name(when) != "now",
            (name, _) => matches!(name, "initialization" | "at_halt"),
        };
        !is_put_off && self.ends.get(&span.source).is_some_and(|&end| end > span.start)
    }

    /// The predicates with clauses that come too late for a goal that runs at `span`.
    pub fn doubts(&self, goal: Term, span: Span) -> Vec<Doubt> {
        let (program, terms) = (self.program, &self.program.terms);
        let doubt = |predicate: Functor, what: &str| {
            let name = Writer::new(terms, &program.operators).functor(predicate);
            let message = format!(
                "this directive {what} before all the clauses of {name} are loaded; move it to the end of the file, \
                 or {USE_LOAD}"
            );
            Doubt { predicate, span, message }
        };
        if terms.functor(goal).is_some_and(|it| terms.text(it.name) == "halt") {
            let late = program.clauses.iter().filter(|clause| is_below(clause.span, span));
            let mut late: Vec<Functor> = late.filter_map(|clause| terms.functor(clause.head)).collect();
            late.dedup();
            return late.into_iter().map(|predicate| doubt(predicate, "halts")).collect();
        }
        let (mut doubts, mut seen, mut pending) = (Vec::new(), FxHashSet::default(), vec![(goal, false)]);
        while let Some((term, is_in_table)) = pending.pop() {
            let Some(functor) = terms.functor(term).filter(|_| seen.insert((term, is_in_table))) else { continue };
            if terms.pair(term, sym::SLASH).is_some_and(|(_, arity)| arity.as_small().is_some()) {
                continue;
            }
            pending.extend(terms.args(term).iter().map(|&part| (part, is_in_table)));
            // Any term may be a closure.
            let named = self.definitions.get(&functor.name).into_iter().flatten();
            for definition in named.filter(|it| it.functor.arity >= functor.arity) {
                let is_loaded = !is_below(definition.first, span);
                let is_in_table = is_in_table || is_loaded && program.table(definition.functor).is_some();
                if is_in_table && is_below(definition.last, span) {
                    doubts.push(doubt(definition.functor, "may fill a table"));
                }
                let loaded = definition.rules.iter().filter(|rule| !is_below(rule.span, span));
                pending.extend(loaded.map(|rule| (rule.body, is_in_table)));
            }
        }
        doubts
    }
}
