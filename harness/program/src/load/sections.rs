//! Parts of a file that may not count: conditional compilation and unit tests.

use super::{Loader, USE_LOAD};
use crate::{InputError, Span, Term, View, sym, with_stack};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Branch {
    Taken,
    /// Left out, and a later branch may be taken.
    NotYet,
    /// Left out, and so is every later branch.
    Done,
    /// The condition depends on the Prolog system, so nothing that matters may stand here.
    Unknown,
}

#[derive(Default)]
pub(super) struct Sections {
    /// The open `:- if` directives, outermost first.
    conditions: Vec<(Branch, Span)>,
    /// The open `:- begin_tests`. Unit tests are a module of their own, which the program cannot call.
    tests: Option<Span>,
}

impl Loader<'_> {
    /// Handles a directive that opens, continues or closes a section, and says whether it was one.
    pub(super) fn section_directive(&mut self, goal: Term) -> Result<bool, InputError> {
        let condition = match self.parts(goal) {
            ("if", &[condition]) => {
                let branch = match self.sections.conditions.last() {
                    Some((Branch::NotYet | Branch::Done, _)) => (Branch::Done, self.span),
                    Some(&(Branch::Unknown, outer)) => (Branch::Unknown, outer),
                    _ => (self.branch(condition), self.span),
                };
                self.sections.conditions.push(branch);
                return Ok(true);
            }
            ("elif", &[condition]) => Some(condition),
            ("else", []) => Some(Term::TRUE),
            ("endif", []) => None,
            ("begin_tests", [_] | [_, _]) => {
                self.sections.tests = Some(self.span);
                let options = self.parts(goal).1.get(1).copied();
                options.into_iter().for_each(|options| self.run_with_tests(options));
                return Ok(true);
            }
            ("end_tests", [_]) => {
                self.sections.tests = None;
                return Ok(true);
            }
            _ => return Ok(false),
        };
        let Some((before, span)) = self.sections.conditions.pop() else {
            return Err(self.error(goal, format!("`:- {}` has no `:- if` before it", self.parts(goal).0)));
        };
        let next = condition.map(|condition| match before {
            Branch::NotYet => (self.branch(condition), self.span),
            Branch::Taken | Branch::Done => (Branch::Done, span),
            Branch::Unknown => (Branch::Unknown, span),
        });
        self.sections.conditions.extend(next);
        Ok(true)
    }

    fn branch(&self, condition: Term) -> Branch {
        self.truth(condition).map_or(Branch::Unknown, |holds| if holds { Branch::Taken } else { Branch::NotYet })
    }

    fn truth(&self, condition: Term) -> Option<bool> {
        match self.parser.terms.view(condition) {
            View::Atom(sym::TRUE) => Some(true),
            View::Atom(sym::FAIL | sym::FALSE) => Some(false),
            View::Compound(sym::NOT, &[inner]) => with_stack(|| self.truth(inner)).map(|holds| !holds),
            _ => None,
        }
    }

    /// Whether the sentence is left out for certain.
    pub(super) fn is_left_out(&self) -> bool {
        self.sections.tests.is_some() || self.is_in_other_branch()
    }

    fn is_in_other_branch(&self) -> bool {
        matches!(self.sections.conditions.last(), Some((Branch::NotYet | Branch::Done, _)))
    }

    /// Whether SWI-Prolog would load the sentence as part of a unit test.
    pub(super) fn is_in_tests(&self) -> bool {
        self.sections.tests.is_some() && !self.is_in_other_branch()
    }

    /// A declaration is the unit's own, but any other directive is a start-up goal.
    pub(super) fn test_directive(&mut self, goal: Term) {
        if !self.is_declaration(goal) || matches!(self.parts(goal).0, "initialization" | "set_prolog_flag") {
            self.known.start_up.push((goal, self.span));
        }
    }

    /// Whether a clause among the unit tests names the program's module as its own.
    pub(super) fn is_for_the_program(&self, clause: Term) -> bool {
        let terms = &*self.parser.terms;
        let head = terms.pair(clause, sym::NECK).map_or(clause, |(head, _)| head);
        let module = terms.pair(head, sym::COLON).and_then(|(module, _)| module.as_atom());
        module.is_some_and(|module| terms.text(module) == "user" || self.known.own_modules.contains(&module))
    }

    pub(super) fn test_rule(&mut self, head: Term, body: Term) {
        match self.parts(head) {
            ("test", [_] | [_, _]) => [head, body].into_iter().for_each(|part| self.run_with_tests(part)),
            _ => self.known.test_rules.push([head, body]),
        }
    }

    /// Notes what `run_tests/0..2` would call.
    fn run_with_tests(&mut self, goal: Term) {
        let name = self.parser.terms.sym("run_tests");
        self.known.test_rules.push([self.parser.terms.compound(name, &[Term::NIL; 2]), goal]);
    }

    /// Whether a sentence that matters counts here. It is an error if that depends on the Prolog system.
    #[inline]
    pub(super) fn takes_effect(&self) -> Result<bool, InputError> {
        match self.sections.conditions.last() {
            _ if self.is_left_out() => Ok(false),
            Some(&(Branch::Unknown, span)) => {
                let message = "conditional compilation with `:- if` is supported only for `true` and `false`; \
                               keep the branch that applies and remove the rest";
                Err(self.error_at(span, format!("{message}, or {USE_LOAD}")))
            }
            _ => Ok(true),
        }
    }

    pub(super) fn check_sections_closed(&self) -> Result<(), InputError> {
        match (self.sections.conditions.last(), self.sections.tests) {
            (Some(&(_, span)), _) => Err(self.error_at(span, "`:- endif` is missing after this")),
            (_, Some(span)) => Err(self.error_at(span, "`:- end_tests` is missing after this")),
            _ => Ok(()),
        }
    }
}
