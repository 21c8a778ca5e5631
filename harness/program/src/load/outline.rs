//! All that a file says, as far as it can be read and whether or not it could be loaded.

use super::sections::Sections;
use super::{Known, Loader};
use crate::operators::OperatorTable;
use crate::read::{Parser, Sentence, Syntax};
use crate::{Clause, Operator, Program, Source, Span, Term, Terms, View, sym};

#[derive(Default)]
pub struct Outline {
    /// Those of unit tests and of every branch of `:- if` too.
    pub clauses: Vec<Clause>,
    /// The goal of each directive and each `?-` line.
    pub directives: Vec<(Term, Span)>,
    pub has_syntax_error: bool,
}

impl Outline {
    /// `index` is the source's number in spans.
    pub fn read(source: &Source, index: u32, terms: &mut Terms, operators: &[Operator]) -> Outline {
        Outline::read_until(source, index, terms, operators, |_, _| false)
    }

    /// It ends with the first directive that `is_last`.
    fn read_until(
        source: &Source,
        index: u32,
        terms: &mut Terms,
        operators: &[Operator],
        is_last: fn(&Terms, Term) -> bool,
    ) -> Outline {
        let mut syntax = Syntax { operators: OperatorTable::new(terms, operators), ..Syntax::default() };
        let (mut program, mut known, mut outline) = (Program::default(), Known::default(), Outline::default());
        let mut loader = Loader {
            parser: Parser::new(&source.text, index, terms, &mut syntax),
            program: &mut program,
            known: &mut known,
            files: &[],
            source,
            span: Span::default(),
            sections: Sections::default(),
        };
        loader.parser.skip_script_line();
        while let Some(sentence) = loader.parser.sentence().transpose() {
            let Ok(Sentence { term, span }) = sentence else {
                outline.has_syntax_error = true;
                if loader.parser.skip_sentence() { continue } else { break }
            };
            loader.span = span;
            // What cannot be loaded is only left out.
            let _ = match loader.parser.terms.view(term) {
                View::Compound(sym::NECK | sym::QUERY, &[goal]) => {
                    outline.directives.push((goal, span));
                    if is_last(loader.parser.terms, goal) {
                        break;
                    }
                    loader.directive_goal(goal)
                }
                _ => loader.clause(term),
            };
        }
        Outline { clauses: program.clauses, ..outline }
    }
}

impl Source {
    /// Whether the file is certain to declare no table. One with a syntax error is not.
    pub fn has_no_table(&self) -> bool {
        let mut terms = Terms::default();
        let outline = Outline::read_until(self, 0, &mut terms, &[], declares_a_table);
        !outline.has_syntax_error && !outline.directives.last().is_some_and(|&(goal, _)| declares_a_table(&terms, goal))
    }
}

fn declares_a_table(terms: &Terms, directive: Term) -> bool {
    let mut declares = false;
    terms.walk(directive, |part| {
        let name = terms.functor(part).map(|functor| (terms.text(functor.name), functor.arity));
        declares |= matches!(
            name,
            Some(("table" | "aggregate" | "agg_entail" | "agg_join", 1) | ("auto_table" | "table_all", 0))
        );
        !declares
    });
    declares
}
