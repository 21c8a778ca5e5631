//! Facts, rules, grammar rules and queries.

use super::passed_over::{Doubt, USE_LOAD};
use super::{Known, Loader, lambdas, single_sided};
use crate::grammar::Translation;
use crate::read::{Fault, MAX_NESTING};
use crate::{
    Clause, ClauseDetail, Functor, InputError, Program, Span, Tag, Term, Terms, View, Writer, sym, with_stack,
};
use rustc_hash::FxHashMap;
use std::sync::Arc;

impl Loader<'_> {
    pub(super) fn clause(&mut self, term: Term) -> Result<(), InputError> {
        let Some(term) = self.in_own_module(term) else { return Ok(()) };
        let (head, body) = match self.parser.terms.view(term) {
            View::Compound(sym::NECK, &[head, body]) => (head, body),
            View::Compound(sym::GRAMMAR, &[head, body]) => return self.grammar_rule(head, body),
            View::Compound(name, &[head, body]) if matches!(self.parser.terms.text(name), "=>" | "?=>") => {
                return self.single_sided_rule(head, body, self.parser.terms.text(name) == "=>");
            }
            _ => (term, Term::TRUE),
        };
        let Some(head) = self.checked_head(head)? else { return Ok(()) };
        if body != Term::TRUE {
            self.check_goals(body)?;
        }
        self.add_clause(head, body);
        Ok(())
    }

    fn add_clause(&mut self, head: Term, body: Term) {
        if let (Some((span, message)), Some(predicate)) = (self.doubt(head, body), self.parser.terms.functor(head)) {
            self.known.doubts.push(Doubt { predicate, span, message });
        }
        if let ("file_search_path", &[alias, _]) = self.parts(head) {
            self.known.has_own_library |= self.atom_text(alias) == Some("library");
        }
        let clause = self.finish(head, body);
        self.program.clauses.push(clause);
    }

    /// Why SWI-Prolog would make another clause of this sentence.
    fn doubt(&self, head: Term, body: Term) -> Option<(Span, String)> {
        if let Some((what, span)) = self.parser.lacking {
            return Some((span, what.message().to_owned()));
        }
        if !self.known.compiles_lambdas || body == Term::TRUE {
            return None;
        }
        let (lambda, number) = lambdas::undeclared_sharing(self.parser.terms, &[head], body)?;
        let name = self.parser.terms.text(self.parser.var_names[number as usize]?);
        let message = format!(
            "SWI-Prolog compiles this lambda, since library(yall) is loaded, and {name} is then a new variable in it; \
             to share it write `{{{name}}}/[...]>>...`, and otherwise rename it, or {USE_LOAD}"
        );
        Some((self.span_of(lambda), message))
    }

    fn single_sided_rule(&mut self, head: Term, body: Term, commits: bool) -> Result<(), InputError> {
        let (head, guard) = self.parser.terms.pair(head, sym::COMMA).unwrap_or((head, Term::TRUE));
        let Some(head) = self.checked_head(head)? else { return Ok(()) };
        self.check_goals(guard).and_then(|()| self.check_goals(body))?;
        if let Some(predicate) = self.parser.terms.functor(head) {
            self.known.single_sided.entry(predicate).or_insert(self.span);
        }
        self.known.is_b_prolog |= !commits;
        let mut next_var = self.parser.var_names.len() as u32;
        let (head, body) = single_sided::rule(self.parser.terms, head, guard, body, commits, &mut next_var);
        self.check_depth(head, body)?;
        self.parser.var_names.resize(next_var as usize, None);
        let (head, body) = self.renumber(head, body);
        self.add_clause(head, body);
        Ok(())
    }

    /// A translation may be nested deeper than its text.
    fn check_depth(&self, head: Term, body: Term) -> Result<(), InputError> {
        if depth(self.parser.terms, head).max(depth(self.parser.terms, body)) > MAX_NESTING {
            return Err(Fault::too_deep(self.span.start as usize, self.span.end as usize).in_source(self.source));
        }
        Ok(())
    }

    pub(super) fn query(&mut self, goal: Term) -> Result<(), InputError> {
        if goal.as_var().is_some() {
            return Err(self.error_at(self.span, "a query cannot be a variable"));
        }
        if let Some((what, span)) = self.parser.lacking {
            return Err(self.error_at(span, what.message()));
        }
        self.check_goals(goal)?;
        let query = self.finish(goal, goal);
        self.program.queries.push(query);
        Ok(())
    }

    /// `term` without `user:` or the program's own module, or `None` if it belongs to another module.
    pub(super) fn in_own_module(&mut self, mut term: Term) -> Option<Term> {
        let mut innermost = None;
        while let Some((module, inner)) = self.parser.terms.pair(term, sym::COLON)
            && let Some(module) = module.as_atom()
        {
            (innermost, term) = (Some(module), inner);
        }
        let Some(module) = innermost else { return Some(term) };
        if matches!(self.parser.terms.text(module), "user" | "system") || self.known.own_modules.contains(&module) {
            return Some(term);
        }
        self.known.other_modules.insert(module);
        None
    }

    fn checked_head(&mut self, head: Term) -> Result<Option<Term>, InputError> {
        let Some(head) = self.in_own_module(head) else { return Ok(None) };
        let terms = &*self.parser.terms;
        let cause = match terms.view(head) {
            View::Var(_) => "a variable cannot be the head of a clause; does its name need quotes?".into(),
            View::Int(_) | View::Big(_) | View::Float(_) => "a number cannot be the head of a clause".into(),
            View::Str(_) => "a string cannot be the head of a clause".into(),
            View::Atom(sym::NIL) | View::Compound(sym::CONS, [_, _]) => "a list cannot be the head of a clause".into(),
            View::Compound(sym::COLON, [_, _]) => "the module of a clause must be an atom".into(),
            View::Compound(sym::COMMA, [_, _]) => {
                "a clause cannot define `,`/2: is there a comma for a full stop or `:-`, or the other way round?".into()
            }
            View::Atom(name @ sym::CUT)
            | View::Compound(name @ (sym::NOT | sym::NECK | sym::QUERY), [_])
            | View::Compound(
                name @ (sym::SEMICOLON | sym::BAR | sym::ARROW | sym::SOFT_ARROW | sym::NECK | sym::GRAMMAR),
                [_, _],
            ) => format!("a clause cannot define the control construct `{}`", terms.text(name)),
            View::Compound(name, args @ ([_, _] | [_, _, _, _]))
                if matches!(terms.text(name), "term_expansion" | "goal_expansion") =>
            {
                format!("{}/{} would rewrite the program, and is not run; {USE_LOAD}", terms.text(name), args.len())
            }
            _ => return Ok(Some(head)),
        };
        Err(self.error_at(self.span, cause))
    }

    /// Refuses a number or a string where a goal must stand.
    fn check_goals(&self, body: Term) -> Result<(), InputError> {
        let terms = &*self.parser.terms;
        let mut wrong = None;
        terms.walk(body, |goal| match terms.view(goal) {
            View::Compound(sym::COMMA | sym::SEMICOLON | sym::BAR | sym::ARROW | sym::SOFT_ARROW, [_, _])
            | View::Compound(sym::NOT, [_]) => true,
            View::Int(_) | View::Big(_) | View::Float(_) | View::Str(_) => {
                wrong.get_or_insert(goal);
                false
            }
            _ => false,
        });
        let Some(goal) = wrong else { return Ok(()) };
        let kind = if goal.is(Tag::Str) { "string" } else { "number" };
        Err(self.error(goal, format!("the {kind} {} cannot be a goal", self.shown(goal))))
    }

    /// The clause, with the names and spans that the parser holds.
    fn finish(&mut self, head: Term, body: Term) -> Clause {
        let var_names = &self.parser.var_names;
        let detail = (body != Term::TRUE || !var_names.is_empty()).then(|| {
            let terms = &*self.parser.terms;
            let could_be_goal = |&(term, span): &(Term, Span)| {
                (term == body || span.start > self.span.start || head == body)
                    && terms.functor(term).is_some_and(|functor| !matches!(functor.name, sym::CONS | sym::NIL))
            };
            self.known.has_qualifier |=
                self.parser.spans.iter().any(|&(term, _)| terms.pair(term, sym::COLON).is_some());
            let mut goal_spans = Vec::with_capacity(self.parser.spans.len());
            goal_spans.extend(self.parser.spans.iter().copied().filter(could_be_goal));
            Arc::new(ClauseDetail { var_names: var_names.clone(), goal_spans })
        });
        Clause { head, body, vars: var_names.len() as u32, span: self.span, detail }
    }

    fn grammar_rule(&mut self, head: Term, body: Term) -> Result<(), InputError> {
        let Some(head) = self.in_own_module(head) else { return Ok(()) };
        let with_pushback = self.parser.terms.pair(head, sym::COMMA);
        let (head, pushback) = with_pushback.map_or((head, None), |(head, pushback)| (head, Some(pushback)));
        let Some(head) = self.checked_head(head)? else { return Ok(()) };

        let mut translation = Translation::new(self.parser.terms, self.parser.var_names.len() as u32);
        let translated = translation.rule(head, pushback, body);
        let Translation { next_var, origins, .. } = translation;
        let (head, body) = translated.map_err(|cause| self.error_at(self.span, cause))?;
        self.checked_head(head)?;
        self.check_goals(body)?;
        self.check_depth(head, body)?;

        // Both lists are in the order of the text, so the n-th use of a part is its n-th span.
        let mut written: FxHashMap<Term, Vec<Span>> = FxHashMap::default();
        for &(term, span) in self.parser.spans.iter().rev() {
            written.entry(term).or_default().push(span);
        }
        let spans = origins.into_iter().filter_map(|(part, goal)| Some((goal, written.get_mut(&part)?.pop()?)));
        self.parser.spans.extend(spans);
        self.parser.var_names.resize(next_var as usize, None);
        let (head, body) = self.renumber(head, body);
        self.add_clause(head, body);
        Ok(())
    }

    /// Numbers the variables by first occurrence again, in the clause and in what the parser holds about it.
    fn renumber(&mut self, head: Term, body: Term) -> (Term, Term) {
        let parser = &mut self.parser;
        let mut renamed: FxHashMap<Term, Term> = FxHashMap::default();
        let mut names = Vec::new();
        for part in [head, body] {
            parser.terms.each_var(part, |old| {
                renamed.entry(Term::var(old)).or_insert_with(|| {
                    names.push(parser.var_names[old as usize]);
                    Term::var(names.len() as u32 - 1)
                });
            });
        }
        parser.var_names = names;
        let clause = (rename(parser.terms, head, &mut renamed), rename(parser.terms, body, &mut renamed));
        parser.spans.retain_mut(|(term, _)| term.is_ground() || renamed.get(term).map(|&new| *term = new).is_some());
        clause
    }
}

/// Replaces variables as `renamed` says, and adds each compound that it rebuilds.
fn rename(terms: &mut Terms, term: Term, renamed: &mut FxHashMap<Term, Term>) -> Term {
    if let Some(&new) = renamed.get(&term) {
        return new;
    }
    let Some(functor) = terms.functor(term).filter(|_| !term.is_ground()) else { return term };
    let is_list = functor == Functor::CONS;
    let (mut parts, tail) = if is_list { terms.unlist(term) } else { (terms.args(term).to_vec(), Term::NIL) };
    with_stack(|| parts.iter_mut().for_each(|part| *part = rename(terms, *part, renamed)));
    let tail = rename(terms, tail, renamed);
    let new = if is_list { terms.list_with_tail(&parts, tail) } else { terms.compound(functor.name, &parts) };
    renamed.insert(term, new);
    new
}

/// How deep a term is nested, as the reader counts.
fn depth(terms: &Terms, term: Term) -> usize {
    let mut deepest = 0;
    let mut pending = vec![(term, 0)];
    while let Some((term, level)) = pending.pop() {
        deepest = deepest.max(level);
        match terms.pair(term, sym::CONS) {
            Some((item, rest)) if terms.pair(rest, sym::CONS).is_some() => {
                pending.extend([(rest, level), (item, level + 1)]);
            }
            _ => pending.extend(terms.args(term).iter().map(|&arg| (arg, level + 1))),
        }
    }
    deepest
}

/// Refuses a program that could tell that other modules' clauses were left out.
pub(super) fn check_left_out(program: &Program, known: &Known) -> Result<(), InputError> {
    let terms = &program.terms;
    if known.other_modules.is_empty() {
        return Ok(());
    }
    for clause in program.clauses.iter().chain(&program.queries) {
        let mut call = None;
        terms.walk(clause.body, |part| {
            let module = terms.pair(part, sym::COLON).and_then(|(module, _)| module.as_atom());
            if module.is_some_and(|module| known.other_modules.contains(&module)) {
                call.get_or_insert(part);
            }
            call.is_none()
        });
        if let Some(call) = call {
            let shown = Writer::new(terms, &program.operators).brief(call);
            let message = format!("`{shown}` calls clauses of another module, and only one module is read; {USE_LOAD}");
            return Err(program.error(clause.span_of(call), message));
        }
    }
    Ok(())
}
