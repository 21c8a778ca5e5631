//! From sentences to a [`Program`]: clauses, queries and directives.

mod aggregates;
mod clauses;
mod declarations;
mod directives;
mod early;
mod lambdas;
mod libraries;
mod modules;
mod options;
mod outline;
mod passed_over;
mod sections;
mod single_sided;
mod start_up;

pub use outline::Outline;
pub use passed_over::USE_LOAD;

use crate::decode::{check_size, with_newlines};
use crate::read::{Parser, Sentence, Syntax};
use crate::{Functor, InputError, Program, Source, Span, Sym, Term, Terms, Update, View, Writer, sym};
use indexmap::IndexMap;
use modules::Module;
use passed_over::Doubt;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};
use sections::Sections;

/// Reads a main file and any files of facts as one program. `queries`, if there are any, replace the `?-` lines.
pub fn read_program(mut sources: Vec<Source>, queries: &[String]) -> Result<Program, InputError> {
    let files = sources.len();
    for query in queries {
        check_size("--query", query.len())?;
        sources.push(Source::new("--query", with_newlines(query)));
    }
    let mut program = Program::default();
    let mut terms = std::mem::take(&mut program.terms);
    let (mut syntax, mut known) = (Syntax::default(), Known::default());
    let mut main_quotes = (syntax.double_quotes, syntax.back_quotes);
    for (index, source) in sources.iter().enumerate() {
        let is_query = index >= files;
        if index == files {
            // SWI-Prolog still runs them as it loads the file.
            let calls = std::mem::take(&mut program.queries).into_iter().filter(|query| !is_update(&terms, query.body));
            known.start_up.extend(calls.map(|query| (query.body, query.span)));
        }
        // As in SWI-Prolog, a flag lasts to the end of its file. Queries count as the end of the main file.
        let Syntax { double_quotes, back_quotes, .. } = Syntax::default();
        (syntax.double_quotes, syntax.back_quotes) = if is_query { main_quotes } else { (double_quotes, back_quotes) };
        let mut loader = Loader {
            parser: Parser::new(&source.text, index as u32, &mut terms, &mut syntax),
            program: &mut program,
            known: &mut known,
            files: &sources[..files],
            source,
            span: Span::default(),
            sections: Sections::default(),
        };
        if is_query { loader.query_option() } else { loader.file() }?;
        if index == 0 {
            main_quotes = (syntax.double_quotes, syntax.back_quotes);
        }
    }
    known
        .aggregated_over
        .iter()
        .for_each(|&argument| aggregates::aggregate_over(&mut terms, &mut program.clauses, argument));
    aggregates::test_entailment_first(&mut terms, &mut program, &known.ciao_joins);
    for (&predicate, &span) in known.single_sided.iter().filter(|_| !known.is_b_prolog) {
        program.clauses.push(single_sided::no_match(&mut terms, predicate, span));
    }
    program.terms = terms;
    program.sources = sources;
    clauses::check_left_out(&program, &known)?;
    passed_over::add_refusals(&mut program, &mut known);
    program.add_default_goals();
    program.check_steps()?;
    Ok(program)
}

fn is_update(terms: &Terms, goal: Term) -> bool {
    terms.functor(goal).is_some_and(|functor| Update::named(terms.text(functor.name)).is_some())
}

impl Program {
    /// Reads a program from text. Errors name the file `<program>`.
    pub fn parse(text: &str) -> Result<Program, InputError> {
        check_size("<program>", text.len())?;
        read_program(vec![Source::new("<program>", with_newlines(text))], &[])
    }
}

/// What the files read so far have declared.
#[derive(Default)]
struct Known {
    /// Positions in the program's `tables`.
    tables: FxHashMap<Functor, usize>,
    /// Positions in the program's `dynamic`.
    dynamic: FxHashMap<Functor, usize>,
    own_modules: FxHashSet<Sym>,
    /// Modules whose clauses were left out.
    other_modules: FxHashSet<Sym>,
    modules: Vec<Module>,
    is_main_a_module: bool,
    /// Whether some rule has a `Module:Goal`.
    has_qualifier: bool,
    /// The predicates that have `=>` rules, each with its first.
    single_sided: IndexMap<Functor, Span, FxBuildHasher>,
    /// It has `?=>`, `mmin`, `mmax`, `nt` or a cardinality limit. In B-Prolog and Picat a call that no rule matches fails.
    is_b_prolog: bool,
    /// The tables that `agg_join` declares.
    ciao_joins: Vec<Functor>,
    /// The arguments with the mode `^`.
    aggregated_over: Vec<(Functor, usize)>,
    compiles_lambdas: bool,
    /// It has added to `file_search_path/2`, so `library(..)` may be a file of its own.
    has_own_library: bool,
    /// The directives that SWI-Prolog would run.
    start_up: Vec<(Term, Span)>,
    /// The heads and bodies of the rules of unit tests. A start-up goal may run them.
    test_rules: Vec<[Term; 2]>,
    doubts: Vec<Doubt>,
}

/// Loads one source. The parser holds the program's terms meanwhile.
struct Loader<'a> {
    parser: Parser<'a>,
    program: &'a mut Program,
    known: &'a mut Known,
    files: &'a [Source],
    source: &'a Source,
    /// The sentence being loaded.
    span: Span,
    sections: Sections,
}

impl Loader<'_> {
    fn file(&mut self) -> Result<(), InputError> {
        self.parser.skip_script_line();
        while let Some(Sentence { term, span }) = self.sentence()? {
            self.span = span;
            match self.parser.terms.view(term) {
                View::Atom(name) if self.parser.terms.text(name) == "end_of_file" => break,
                View::Compound(sym::NECK, &[goal]) => self.directive(goal)?,
                View::Compound(sym::QUERY, &[goal]) if self.is_declaration(goal) => self.directive(goal)?,
                _ if self.is_in_tests() && self.is_for_the_program(term) => self.clause(term)?,
                View::Compound(sym::NECK, &[head, body]) if self.is_in_tests() => self.test_rule(head, body),
                _ if !self.takes_effect()? => {}
                View::Compound(sym::QUERY, &[goal]) => self.query(goal)?,
                _ => self.clause(term)?,
            }
        }
        self.check_sections_closed()
    }

    /// A section that is left out may be in another system's syntax, or use operators that were left out with it.
    fn sentence(&mut self) -> Result<Option<Sentence>, InputError> {
        loop {
            match self.parser.sentence() {
                Ok(sentence) => return Ok(sentence),
                Err(_) if self.is_left_out() && self.parser.skip_sentence() => {}
                Err(fault) => return Err(fault.in_source(self.source)),
            }
        }
    }

    fn query_option(&mut self) -> Result<(), InputError> {
        let Sentence { term, span } = self.parser.only_sentence().map_err(|fault| fault.in_source(self.source))?;
        self.span = span;
        let goal = if let View::Compound(sym::QUERY, &[goal]) = self.parser.terms.view(term) { goal } else { term };
        if self.is_declaration(goal) {
            return Err(self.error(goal, "this is a directive, not a query"));
        }
        self.query(goal)
    }

    /// The name and arguments of an atom or compound. Any other term has the empty name.
    fn parts(&self, term: Term) -> (&str, &[Term]) {
        let terms = &*self.parser.terms;
        (terms.functor(term).map_or("", |functor| terms.text(functor.name)), terms.args(term))
    }

    fn atom_text(&self, term: Term) -> Option<&str> {
        term.as_atom().map(|name| self.parser.terms.text(name))
    }

    /// `term` without the modules before it.
    fn unqualified(&self, mut term: Term) -> Term {
        while let Some((_, inner)) = self.parser.terms.pair(term, sym::COLON).filter(|pair| pair.0.as_atom().is_some())
        {
            term = inner;
        }
        term
    }

    fn writer(&self) -> Writer<'_> {
        Writer::new(self.parser.terms, &self.program.operators)
    }

    fn shown(&self, term: Term) -> String {
        self.writer().brief(term)
    }

    /// Where a part of the sentence stands; failing that, where the sentence does.
    fn span_of(&self, part: Term) -> Span {
        self.parser.spans.iter().find(|(term, _)| *term == part).map_or(self.span, |&(_, span)| span)
    }

    fn error_at(&self, span: Span, message: impl Into<String>) -> InputError {
        InputError::at(message, Some(self.source.locate(span)))
    }

    fn error(&self, part: Term, message: impl Into<String>) -> InputError {
        self.error_at(self.span_of(part), message)
    }
}
