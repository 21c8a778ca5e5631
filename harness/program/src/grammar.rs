//! Grammar rules, translated to clauses as SWI-Prolog translates them.

use crate::{Sym, Term, Terms, View, Writer, sym, with_stack};

/// The goal that parses `body` from the list `s0`, leaving `s`. New variables are numbered from `next_var` on.
pub fn grammar_body(terms: &mut Terms, body: Term, s0: Term, s: Term, next_var: &mut u32) -> Result<Term, String> {
    let mut translation = Translation::new(terms, *next_var);
    let goal = translation.body(body, s0, s);
    *next_var = translation.next_var;
    goal
}

pub(crate) struct Translation<'a> {
    terms: &'a mut Terms,
    pub next_var: u32,
    /// Each part of the body, with the goal that it became.
    pub origins: Vec<(Term, Term)>,
}

impl<'a> Translation<'a> {
    pub fn new(terms: &'a mut Terms, next_var: u32) -> Translation<'a> {
        Translation { terms, next_var, origins: Vec::new() }
    }

    /// The head and body of the clause for `head, pushback --> body`.
    pub fn rule(&mut self, head: Term, pushback: Option<Term>, body: Term) -> Result<(Term, Term), String> {
        let (s0, s) = (self.fresh(), self.fresh());
        let head = self.non_terminal(head, s0, s)?;
        let Some(pushback) = pushback else { return Ok((head, self.body(body, s0, s)?)) };
        let rest = self.fresh();
        let goals = [self.body(body, s0, rest)?, self.terminals(pushback, s, rest)?];
        Ok((head, self.terms.conjunction(&goals)))
    }

    fn fresh(&mut self) -> Term {
        self.next_var += 1;
        Term::var(self.next_var - 1)
    }

    fn body(&mut self, body: Term, s0: Term, s: Term) -> Result<Term, String> {
        let goal = with_stack(|| self.translate(body, s0, s))?;
        self.origins.push((body, goal));
        Ok(goal)
    }

    fn translate(&mut self, body: Term, s0: Term, s: Term) -> Result<Term, String> {
        match self.terms.view(body) {
            View::Var(_) => {
                let phrase = self.terms.sym("phrase");
                Ok(self.terms.compound(phrase, &[body, s0, s]))
            }
            View::Compound(name @ (sym::COMMA | sym::ARROW | sym::SOFT_ARROW), &[first, second]) => {
                let between = self.fresh();
                self.both(name, (first, s0, between), (second, between, s))
            }
            View::Compound(sym::SEMICOLON | sym::BAR, &[either, or]) => {
                self.both(sym::SEMICOLON, (either, s0, s), (or, s0, s))
            }
            View::Compound(sym::NOT, &[inner]) => {
                let unused = self.fresh();
                let inner = self.body(inner, s0, unused)?;
                let negation = self.terms.compound(sym::NOT, &[inner]);
                Ok(self.consuming_nothing(negation, s0, s))
            }
            View::Compound(sym::COLON, &[module, inner]) => {
                let inner = self.body(inner, s0, s)?;
                Ok(self.terms.compound(sym::COLON, &[module, inner]))
            }
            View::Compound(sym::CURLY, &[goal]) => Ok(self.consuming_nothing(goal, s0, s)),
            View::Atom(sym::CUT) => Ok(self.consuming_nothing(body, s0, s)),
            View::Atom(sym::CURLY) => self.terminals(Term::NIL, s0, s),
            View::Atom(sym::NIL) | View::Compound(sym::CONS, [_, _]) | View::Str(_) => self.terminals(body, s0, s),
            _ => self.non_terminal(body, s0, s),
        }
    }

    fn both(&mut self, name: Sym, left: (Term, Term, Term), right: (Term, Term, Term)) -> Result<Term, String> {
        let goals = [self.body(left.0, left.1, left.2)?, self.body(right.0, right.1, right.2)?];
        Ok(self.terms.compound(name, &goals))
    }

    fn consuming_nothing(&mut self, goal: Term, s0: Term, s: Term) -> Term {
        let same = self.terms.compound(sym::UNIFY, &[s, s0]);
        self.terms.conjunction(&[goal, same])
    }

    fn terminals(&mut self, list: Term, s0: Term, s: Term) -> Result<Term, String> {
        let (items, end) = match self.terms.view(list) {
            View::Str(text) => (self.terms.text(text).chars().map(|c| Term::small(c as i32)).collect(), Term::NIL),
            _ => self.terms.unlist(list),
        };
        if end != Term::NIL {
            return Err(format!("the terminals `{}` of a grammar rule are not a proper list", self.shown(list)));
        }
        let input = self.terms.list_with_tail(&items, s);
        Ok(self.terms.compound(sym::UNIFY, &[s0, input]))
    }

    fn non_terminal(&mut self, term: Term, s0: Term, s: Term) -> Result<Term, String> {
        let Some(functor) = self.terms.functor(term) else {
            return Err(format!("`{}` cannot be a non-terminal of a grammar rule", self.shown(term)));
        };
        let args = [self.terms.args(term), &[s0, s]].concat();
        Ok(self.terms.compound(functor.name, &args))
    }

    fn shown(&self, term: Term) -> String {
        Writer::new(self.terms, &[]).brief(term)
    }
}
