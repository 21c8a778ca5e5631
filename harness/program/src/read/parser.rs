//! Sentences and operators. Operators wait on a stack until their right operand is whole, so only brackets recurse.

use super::lexer::{Kind, Lexer, Token};
use super::{Fault, Lacking, MAX_NESTING};
use crate::operators::{Fixities, Fixity, MAX_PRIORITY, OperatorTable};
use crate::{OperatorKind, Span, Sym, Term, Terms, chars, sym};

/// Words that other systems make prefix operators. Here they are such only as the first word of a directive.
const DIRECTIVE_WORDS: &[&str] = &[
    "aggregate",
    "agg_entail",
    "agg_join",
    "import",
    "export",
    "local",
    "mode",
    "index",
    "use_subsumptive_tabling",
    "use_variant_tabling",
];

/// What quoted text reads as.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TextAs {
    String,
    Codes,
    Chars,
    Atom,
}

/// What directives can change about reading.
#[derive(Debug)]
pub struct Syntax {
    pub operators: OperatorTable,
    pub double_quotes: TextAs,
    pub back_quotes: TextAs,
}

impl Default for Syntax {
    fn default() -> Syntax {
        Syntax { operators: OperatorTable::default(), double_quotes: TextAs::String, back_quotes: TextAs::Codes }
    }
}

/// A term up to its full stop. The parser holds its variable names and the spans of its parts until the next one.
#[derive(Clone, Copy, Debug)]
pub struct Sentence {
    pub term: Term,
    pub span: Span,
}

#[derive(Clone, Copy)]
pub(super) struct Operand {
    pub term: Term,
    pub start: usize,
    pub end: usize,
    pub priority: u16,
    pub depth: u16,
}

/// A prefix or infix operator that waits for its right operand.
#[derive(Clone, Copy)]
pub(super) struct Waiting {
    pub name: Sym,
    pub fixity: Fixity,
    pub left: Option<Operand>,
    pub start: usize,
    pub end: usize,
}

/// Where a term stands, which decides whether `,` and `|` end it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Place {
    Free,
    Argument,
    Item,
}

pub struct Parser<'a> {
    pub terms: &'a mut Terms,
    pub syntax: &'a mut Syntax,
    /// The last sentence's variables, by number.
    pub var_names: Vec<Option<Sym>>,
    /// The last sentence's subterms from its neck on, other than variables and the cells of lists.
    pub spans: Vec<(Term, Span)>,
    /// The first thing in the last sentence that no term can hold. The sentence's term is then only its outline.
    pub lacking: Option<(Lacking, Span)>,
    pub(super) lexer: Lexer<'a>,
    pub(super) token: Token,
    pub(super) waiting: Vec<Waiting>,
    pub(super) arguments: Vec<Term>,
    /// By symbol, the number that a variable of that name last had. It is current if `var_names` agrees.
    pub(super) var_numbers: Vec<u32>,
    pub(super) open_brackets: usize,
    source: u32,
    sentence_start: usize,
    keeps_spans: bool,
    /// XSB's `:- import p/1 from m` has an infix word too.
    in_import: bool,
}

impl<'a> Parser<'a> {
    pub fn new(text: &'a str, source: u32, terms: &'a mut Terms, syntax: &'a mut Syntax) -> Parser<'a> {
        Parser {
            terms,
            syntax,
            var_names: Vec::new(),
            spans: Vec::with_capacity(32),
            lacking: None,
            lexer: Lexer::new(text),
            token: Token { kind: Kind::FullStop, start: 0, end: 0 },
            waiting: Vec::with_capacity(8),
            arguments: Vec::with_capacity(16),
            var_numbers: Vec::new(),
            open_brackets: 0,
            source,
            sentence_start: 0,
            keeps_spans: false,
            in_import: false,
        }
    }

    pub fn skip_script_line(&mut self) {
        self.lexer.skip_script_line();
    }

    /// The next sentence of a file.
    pub fn sentence(&mut self) -> Result<Option<Sentence>, Fault> {
        self.keeps_spans = false;
        let sentence = self.up_to_end().map_err(|fault| self.blame_open_quote(fault))?;
        match sentence {
            Some(Sentence { span, .. }) if self.token.kind == Kind::EndOfText => {
                Err(Fault::new(span.end as usize, span.end as usize, "the last clause has no full stop"))
            }
            _ => Ok(sentence),
        }
    }

    /// Steps over a sentence that could not be parsed, and says whether it has an end.
    pub fn skip_sentence(&mut self) -> bool {
        self.waiting.clear();
        self.arguments.clear();
        self.lexer.at = self.sentence_start;
        while self.advance().is_ok() && self.token.kind != Kind::EndOfText {
            if self.token.kind == Kind::FullStop {
                return true;
            }
        }
        false
    }

    /// The whole text as one term, with or without a full stop.
    pub fn only_sentence(&mut self) -> Result<Sentence, Fault> {
        self.keeps_spans = true;
        let sentence = self.up_to_end()?.ok_or_else(|| Fault::new(0, 0, "expected a term, but the text is empty"))?;
        if let Some((what, span)) = self.lacking {
            return Err(what.fault(span));
        }
        self.advance()?;
        if self.token.kind != Kind::EndOfText {
            return Err(Fault::new(self.token.start, self.token.end, "expected one term, but more follows it"));
        }
        Ok(sentence)
    }

    fn up_to_end(&mut self) -> Result<Option<Sentence>, Fault> {
        self.sentence_start = self.lexer.at;
        self.var_names.clear();
        self.spans.clear();
        self.lacking = None;
        self.lexer.multiline_quote = None;
        self.in_import = false;
        self.advance()?;
        if self.token.kind == Kind::EndOfText {
            return Ok(None);
        }
        let Operand { term, start, end, .. } = self.term(Place::Free)?;
        let end = match self.token.kind {
            Kind::FullStop => self.token.end,
            Kind::EndOfText => end,
            _ => return Err(self.at_token(format!("this {} closes nothing", self.shown_token()))),
        };
        Ok(Some(Sentence { term, span: self.span(start, end) }))
    }

    #[inline]
    pub(super) fn advance(&mut self) -> Result<(), Fault> {
        self.token = self.lexer.next(self.terms)?;
        Ok(())
    }

    pub(super) fn span(&self, start: usize, end: usize) -> Span {
        Span { source: self.source, start: start as u32, end: end as u32 }
    }

    /// A term that was just read, with its depth checked and its span kept.
    #[inline]
    pub(super) fn operand(&mut self, term: Term, start: usize, end: usize, depth: u16) -> Result<Operand, Fault> {
        if usize::from(depth) > MAX_NESTING + 1 {
            return Err(Fault::too_deep(start, end));
        }
        if self.keeps_spans {
            self.spans.push((term, self.span(start, end)));
        }
        Ok(Operand { term, start, end, priority: 0, depth })
    }

    #[inline]
    fn at_end_of(&self, place: Place) -> bool {
        match self.token.kind {
            Kind::Punct(b',') => place != Place::Free,
            Kind::Punct(b'|') => place == Place::Item,
            Kind::Punct(b')' | b']' | b'}') | Kind::FullStop | Kind::EndOfText => true,
            _ => false,
        }
    }

    pub(super) fn term(&mut self, place: Place) -> Result<Operand, Fault> {
        let base = self.waiting.len();
        let mut operand = self.next_operand(base)?;
        while !self.at_end_of(place) {
            let name = match self.token.kind {
                Kind::Name(name) | Kind::QuotedName(name) | Kind::Functor(name) => name,
                Kind::Punct(b',') => sym::COMMA,
                Kind::Punct(b'|') => sym::BAR,
                _ => {
                    operand = self.dict_part(operand)?;
                    continue;
                }
            };
            let fixities = self.fixities(name);
            let Some(fixity) = fixities.infix.or(fixities.postfix) else { return Err(self.missing_operator(operand)) };
            let left = self.reduce(base, operand, fixity.left())?;
            let operator = Waiting { name, fixity, left: Some(left), start: self.token.start, end: self.token.end };
            if fixities.postfix.is_none()
                && self.waiting[base..].last().is_some_and(|last| last.fixity.right() < fixity.priority)
            {
                return Err(self.priority_clash(operator));
            }
            if fixities.infix.is_some() {
                self.wait(base, operator)?;
                operand = self.next_operand(base)?;
            } else {
                operand = self.apply(operator, None)?;
                self.advance()?;
            }
        }
        if self.waiting.len() == base { Ok(operand) } else { self.reduce(base, operand, MAX_PRIORITY) }
    }

    fn fixities(&self, name: Sym) -> Fixities {
        if self.in_import && self.terms.text(name) == "from" {
            return Fixities { infix: Some(Fixity { priority: 1100, kind: OperatorKind::Xfx }), ..Fixities::default() };
        }
        self.syntax.operators.get(self.terms, name)
    }

    fn wait(&mut self, base: usize, operator: Waiting) -> Result<(), Fault> {
        if self.waiting.len() - base > MAX_NESTING || self.waiting.len() > 2 * MAX_NESTING {
            return Err(Fault::too_deep(operator.start, operator.end));
        }
        self.keeps_spans |= operator.fixity.priority == MAX_PRIORITY;
        self.waiting.push(operator);
        self.advance()
    }

    /// Reads any prefix operators and the operand after them. An operator that turns out to have none is an atom.
    #[inline]
    fn next_operand(&mut self, base: usize) -> Result<Operand, Fault> {
        loop {
            let Token { kind, start, end } = self.token;
            let name = match kind {
                Kind::Name(_) if self.at_negative_number() => return self.primary(),
                Kind::Name(name) => name,
                Kind::QuotedName(name) if !chars::is_bare(self.terms.text(name)) => name,
                _ if kind.ends_term() => {
                    return self.without_operand(base)?.ok_or_else(|| self.missing_term(base));
                }
                _ => return self.primary(),
            };
            // Most atoms are whole arguments, and need no look at the operator table.
            if self.waiting.len() == base && matches!(self.lexer.byte(end), b',' | b')') {
                return self.primary();
            }
            let fixities = self.fixities(name);
            if let Some(fixity) = fixities.prefix.or_else(|| self.directive_word(name)) {
                self.wait(base, Waiting { name, fixity, left: None, start, end })?;
                continue;
            }
            if let Some(fixity) = fixities.infix.or(fixities.postfix)
                && let Some(before) = self.waiting[base..].last()
                && (fixity.left() > before.fixity.priority || (fixities.infix.is_some() && self.operand_follows()))
                && let Some(operand) = self.without_operand(base)?
            {
                return Ok(operand);
            }
            return self.primary();
        }
    }

    fn directive_word(&mut self, name: Sym) -> Option<Fixity> {
        let first =
            matches!(self.waiting[..], [Waiting { name: sym::NECK, left: None, .. }]) && self.open_brackets == 0;
        if !first || !DIRECTIVE_WORDS.contains(&self.terms.text(name)) || self.term_ahead().is_none() {
            return None;
        }
        self.in_import = self.terms.text(name) == "import";
        Some(Fixity { priority: 1150, kind: OperatorKind::Fx })
    }

    /// The token after this one, if it could begin a term.
    fn term_ahead(&mut self) -> Option<Kind> {
        let mut ahead = self.lexer.clone();
        let next = ahead.next(self.terms).ok().map(|token| token.kind);
        self.lexer.comments_nest = ahead.comments_nest;
        next.filter(|next| !next.ends_term())
    }

    /// Whether the token after this one can only be an operand. That tells `table = 1` from `table is/2`.
    fn operand_follows(&mut self) -> bool {
        match self.term_ahead() {
            Some(Kind::Name(name) | Kind::Functor(name)) => {
                let fixities = self.fixities(name);
                fixities.infix.or(fixities.postfix).is_none()
            }
            next => next.is_some(),
        }
    }

    /// Reads the last waiting operator again: a prefix one as an atom, an infix one as postfix if it can be.
    fn without_operand(&mut self, base: usize) -> Result<Option<Operand>, Fault> {
        let Some(&operator) = self.waiting[base..].last() else { return Ok(None) };
        let operand = match (operator.left, self.fixities(operator.name).postfix) {
            (None, _) => self.operand(Term::atom(operator.name), operator.start, operator.end, 0)?,
            (Some(_), None) => return Ok(None),
            (Some(left), Some(fixity)) => {
                self.waiting.pop();
                let left = Some(self.reduce(base, left, fixity.left())?);
                return self.apply(Waiting { fixity, left, ..operator }, None).map(Some);
            }
        };
        self.waiting.pop();
        Ok(Some(operand))
    }

    /// Gives `operand` to the waiting operators of at most this priority.
    fn reduce(&mut self, base: usize, mut operand: Operand, priority: u16) -> Result<Operand, Fault> {
        while let Some(&operator) = self.waiting[base..].last().filter(|last| last.fixity.priority <= priority) {
            self.waiting.pop();
            operand = self.apply(operator, Some(operand))?;
        }
        Ok(operand)
    }

    fn apply(&mut self, operator: Waiting, right: Option<Operand>) -> Result<Operand, Fault> {
        let Waiting { name, fixity, left, start, end } = operator;
        if left.is_some_and(|left| left.priority > fixity.left())
            || right.is_some_and(|right| right.priority > fixity.right())
        {
            return Err(self.priority_clash(operator));
        }
        let (term, depth) = match (left, right) {
            (Some(left), Some(right)) => {
                (self.terms.compound(name, &[left.term, right.term]), left.depth.max(right.depth))
            }
            (Some(only), None) | (None, Some(only)) => (self.terms.compound(name, &[only.term]), only.depth),
            (None, None) => (Term::atom(name), 0),
        };
        let (start, end) = (left.map_or(start, |left| left.start), right.map_or(end, |right| right.end));
        Ok(Operand { priority: fixity.priority, ..self.operand(term, start, end, depth + 1)? })
    }
}
