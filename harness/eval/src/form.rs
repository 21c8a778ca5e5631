//! The control constructs: the one place that says what shape a goal has.

use std::cmp::Ordering;
use tabfuzz_program::{Functor, Term, Terms, sym, with_stack};

/// How a tabled call's answers are used. A sealed call's table is completed before it is read.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Seal {
    Open,
    /// Under `\+`, where the order of the answers cannot matter.
    Negated,
    /// Under `findall/3`, in a condition or before a cut.
    Ordered,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Comparison {
    Equal,
    NotEqual,
    Less,
    Greater,
    AtMost,
    AtLeast,
}

impl Comparison {
    /// `None` is the order of NaN.
    #[inline]
    pub fn accepts(self, order: Option<Ordering>) -> bool {
        let Some(order) = order else { return self == Comparison::NotEqual };
        match self {
            Comparison::Equal => order.is_eq(),
            Comparison::NotEqual => order.is_ne(),
            Comparison::Less => order.is_lt(),
            Comparison::Greater => order.is_gt(),
            Comparison::AtMost => order.is_le(),
            Comparison::AtLeast => order.is_ge(),
        }
    }

    pub fn negated(self) -> Comparison {
        match self {
            Comparison::Equal => Comparison::NotEqual,
            Comparison::NotEqual => Comparison::Equal,
            Comparison::Less => Comparison::AtLeast,
            Comparison::Greater => Comparison::AtMost,
            Comparison::AtMost => Comparison::Greater,
            Comparison::AtLeast => Comparison::Less,
        }
    }
}

const FAIL: Term = Term::atom(sym::FAIL);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    True,
    Fail,
    Cut,
    And(Term, Term),
    Or(Term, Term),
    /// Also `once/1` and `ignore/1`. A soft one (`*->`) keeps every solution of its condition.
    If {
        condition: Term,
        then: Term,
        otherwise: Term,
        soft: bool,
    },
    Not(Term),
    Forall(Term, Term),
    Findall {
        template: Term,
        goal: Term,
        result: Term,
    },
    /// `Module:Goal` or `Var^Goal`.
    Wrapped(Term),
    Unify(Term, Term),
    Is(Term, Term),
    Compare(Comparison, Term, Term),
    /// `call/N` or a variable. The goal's other arguments are added to the closure.
    Call {
        closure: Term,
        extra: usize,
    },
    /// `phrase/2,3`.
    Phrase(Term),
    Predicate(Functor),
    NotCallable,
}

impl Form {
    /// `is_defined` says whether the user has clauses for a functor, which replace a control construct outside ISO.
    pub fn of(terms: &Terms, goal: Term, is_defined: impl Fn(Functor) -> bool) -> Form {
        let Some(functor) = terms.functor(goal) else {
            return if goal.as_var().is_some() { Form::Call { closure: goal, extra: 0 } } else { Form::NotCallable };
        };
        let branch = |condition, then, otherwise, soft| Form::If { condition, then, otherwise, soft };
        match (functor.name, terms.args(goal)) {
            (sym::TRUE, []) => Form::True,
            (sym::FAIL | sym::FALSE, []) => Form::Fail,
            (sym::CUT, []) => Form::Cut,
            (sym::COMMA, &[first, second]) => Form::And(first, second),
            (sym::SEMICOLON | sym::BAR, &[left, right]) => {
                match (terms.pair(left, sym::ARROW), terms.pair(left, sym::SOFT_ARROW)) {
                    (Some((condition, then)), _) => branch(condition, then, right, false),
                    (_, Some((condition, then))) => branch(condition, then, right, true),
                    _ => Form::Or(left, right),
                }
            }
            (sym::ARROW, &[condition, then]) => branch(condition, then, FAIL, false),
            (sym::SOFT_ARROW, &[condition, then]) => branch(condition, then, FAIL, true),
            (sym::ONCE, &[condition]) => branch(condition, Term::TRUE, FAIL, false),
            (sym::NOT, &[inner]) => Form::Not(inner),
            (sym::FINDALL, &[template, goal, result]) => Form::Findall { template, goal, result },
            (sym::COLON, &[_, inner]) => Form::Wrapped(inner),
            (sym::UNIFY, &[left, right]) => Form::Unify(left, right),
            (sym::IS, &[result, expression]) => Form::Is(result, expression),
            (sym::EQUAL, &[left, right]) => Form::Compare(Comparison::Equal, left, right),
            (sym::NOT_EQUAL, &[left, right]) => Form::Compare(Comparison::NotEqual, left, right),
            (sym::LESS, &[left, right]) => Form::Compare(Comparison::Less, left, right),
            (sym::GREATER, &[left, right]) => Form::Compare(Comparison::Greater, left, right),
            (sym::AT_MOST, &[left, right]) => Form::Compare(Comparison::AtMost, left, right),
            (sym::AT_LEAST, &[left, right]) => Form::Compare(Comparison::AtLeast, left, right),
            (sym::CALL, &[closure, ref extra @ ..]) => Form::Call { closure, extra: extra.len() },
            (sym::IGNORE | sym::NOT_WORD | sym::FORALL | sym::CARET | sym::PHRASE, _) if is_defined(functor) => {
                Form::Predicate(functor)
            }
            (sym::IGNORE, &[condition]) => branch(condition, Term::TRUE, Term::TRUE, false),
            (sym::NOT_WORD, &[inner]) => Form::Not(inner),
            (sym::FORALL, &[generator, test]) => Form::Forall(generator, test),
            (sym::CARET, &[_, inner]) => Form::Wrapped(inner),
            (sym::PHRASE, &[body, _] | &[body, _, _]) => Form::Phrase(body),
            _ => Form::Predicate(functor),
        }
    }
}

/// Whether running `goal` can cut the clause that it stands in.
pub fn has_cut(terms: &Terms, mut goal: Term) -> bool {
    loop {
        match (terms.functor(goal).map(|functor| functor.name), terms.args(goal)) {
            (Some(sym::CUT), []) => return true,
            (Some(sym::ARROW | sym::SOFT_ARROW | sym::COLON), &[_, rest]) => goal = rest,
            (Some(sym::COMMA | sym::SEMICOLON | sym::BAR), &[first, rest]) => {
                let nested = terms.args(first).len() == 2;
                if if nested { with_stack(|| has_cut(terms, first)) } else { first == Term::atom(sym::CUT) } {
                    return true;
                }
                goal = rest;
            }
            _ => return false,
        }
    }
}

/// The goals of a conjunction from left to right, each with its seal: whatever runs before a cut is sealed.
pub struct Conjuncts {
    rest: Option<Term>,
    seal: Seal,
    before_cut: usize,
}

impl Conjuncts {
    pub fn new(terms: &Terms, body: Term, seal: Seal) -> Conjuncts {
        let mut scout = Conjuncts { rest: Some(body), seal, before_cut: 0 };
        let (mut position, mut before_cut) = (0, 0);
        while let Some((goal, _)) = scout.next(terms) {
            let may_cut = goal == Term::atom(sym::CUT)
                || terms.functor(goal).is_some_and(|functor| {
                    use sym::{ARROW, BAR, COLON, COMMA, SEMICOLON, SOFT_ARROW};
                    matches!(functor.name, COMMA | SEMICOLON | BAR | ARROW | SOFT_ARROW | COLON)
                });
            if may_cut && has_cut(terms, goal) {
                before_cut = position;
            }
            position += 1;
        }
        Conjuncts { rest: Some(body), seal, before_cut }
    }

    pub fn has_more(&self) -> bool {
        self.rest.is_some()
    }

    #[inline]
    pub fn next(&mut self, terms: &Terms) -> Option<(Term, Seal)> {
        let body = self.rest?;
        let split = terms.pair(body, sym::COMMA);
        self.rest = split.map(|(_, rest)| rest);
        let seal = if self.before_cut > 0 { Seal::Ordered } else { self.seal };
        self.before_cut = self.before_cut.saturating_sub(1);
        Some((split.map_or(body, |(first, _)| first), seal))
    }
}
