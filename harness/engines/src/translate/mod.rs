//! A program in one system's spelling.
//!
//! The translation is also what makes a stranger's program safe to run. The program's predicates get names that no
//! engine gives a meaning, every other goal must be one that tabfuzz implements, and a closure that is known only at
//! run time goes through a predicate that lists what may be called.

mod calls;
mod closures;
mod goals;
mod portable;
mod tables;

use crate::syntax::write_clause;
use crate::systems::System;
use calls::Calls;
use indexmap::{IndexMap, IndexSet};
use rustc_hash::FxBuildHasher;
use tabfuzz_program::{Clause, Functor, Program, Sym, Term, Terms, sym};

/// The predicate with one clause for each query, which gives the list of its answers.
pub const GOALS: &str = "tabfuzz_goal";

type Set<T> = IndexSet<T, FxBuildHasher>;

pub struct Script {
    pub text: String,
    pub goals: usize,
    /// It calls a built-in that may fail in tabfuzz, on an argument of the wrong type, where an engine raises an error.
    pub may_misuse_built_ins: bool,
    /// How the texts of the balls that it throws start.
    pub thrown: Set<String>,
}

/// Choices that depend on the whole program.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
struct Choices {
    /// The engine orders some of the program's terms in another way, so comparison is written in Prolog.
    own_order: bool,
    /// A batching engine is switched to local scheduling, since it would not complete the table of a sealed call.
    local: bool,
    /// Each goal starts from empty tables, since batching could leak where the batch evaluator does not.
    empty_tables: bool,
}

struct Translator<'a> {
    system: &'a System,
    program: &'a Program,
    /// Stands before every predicate's name.
    tag: &'a str,
    choices: Choices,
    terms: Terms,
    text: String,
    defined: IndexMap<Functor, Vec<&'a Clause>, FxBuildHasher>,
    /// The atoms and compounds that occur outside goal positions, in order of appearance.
    data: Set<Functor>,
    has_arithmetic: bool,
    has_open_shift: bool,
    uses_locale: bool,
    has_lenient_call: bool,
    thrown: Set<String>,
    /// The predicate whose clause is being translated, by the engine's name for it; `None` in library code.
    caller: Option<Functor>,
    calls: Calls,
    /// Clauses that declarations need, written after the program.
    helpers: Vec<Term>,
    /// With how many more arguments run-time closures are called.
    closure_arities: Set<usize>,
    /// The built-ins that must be supplied in Prolog.
    supplied: Set<Functor>,
}

/// Translates a program whose queries are explicit. An error says why the system cannot be given it.
pub fn translate(system: &System, program: &Program, tag: &str) -> Result<Script, String> {
    let mut translator = Translator::new(system, program, tag, Choices::default());
    translator.write_program()?;
    if translator.uses_locale && translator.text.contains("\\x") {
        return Err("the case and class of its characters depend on the locale".into());
    }
    if !system.is_native() {
        translator.check_arithmetic()?;
        let choices = translator.choose()?;
        if choices != translator.choices {
            translator = Translator::new(system, program, tag, choices);
            translator.write_program()?;
        }
    }
    Ok(Script {
        text: translator.text,
        goals: program.queries.len(),
        may_misuse_built_ins: translator.has_lenient_call,
        thrown: translator.thrown,
    })
}

impl<'a> Translator<'a> {
    fn new(system: &'a System, program: &'a Program, tag: &'a str, choices: Choices) -> Translator<'a> {
        let mut defined: IndexMap<Functor, Vec<&Clause>, FxBuildHasher> = IndexMap::default();
        defined.extend(program.tables.iter().map(|table| (table.functor(), Vec::new())));
        for clause in &program.clauses {
            if let Some(functor) = program.terms.functor(clause.head) {
                defined.entry(functor).or_default().push(clause);
            }
        }
        for functor in program.dynamic_predicates() {
            defined.entry(functor).or_default();
        }
        Translator {
            system,
            program,
            tag,
            choices,
            terms: program.terms.clone(),
            text: String::new(),
            defined,
            data: Set::default(),
            has_arithmetic: false,
            has_open_shift: false,
            uses_locale: false,
            has_lenient_call: false,
            thrown: Set::default(),
            caller: None,
            calls: Calls::default(),
            helpers: Vec::new(),
            closure_arities: Set::default(),
            supplied: Set::default(),
        }
    }

    fn choose(&mut self) -> Result<Choices, String> {
        let own_order = self.has_terms_ordered_otherwise();
        if !self.system.dialect.is_batched() {
            return Ok(Choices { own_order, ..Choices::default() });
        }
        let tables = self.program.tables.iter().map(|table| (self.renamed(table.functor()), !table.is_plain()));
        let tables: Vec<(Functor, bool)> = tables.collect();
        if self.calls.cuts_over_any(&tables) {
            return Err("a cut follows an alternative that calls a table, and would discard its consumer".into());
        }
        let local = self.calls.seals_any(&tables);
        Ok(Choices { own_order, local, empty_tables: !local && self.calls.may_leak(&tables) })
    }

    fn write_program(&mut self) -> Result<(), String> {
        if self.system.dialect.is_batched() {
            let scheduling = if self.choices.local { "local" } else { "batched" };
            self.text.push_str(&format!(":- yap_flag(tabling_mode, {scheduling}).\n"));
        }
        for table in &self.program.tables {
            self.write_declaration(table)?;
        }
        for index in 0..self.defined.len() {
            self.write_predicate(index)?;
        }
        for helper in std::mem::take(&mut self.helpers) {
            self.write(helper)?;
        }
        self.text.push_str("\n% The goals, one after another.\n");
        for query in &self.program.queries {
            self.write_query(query)?;
        }
        self.write_dispatchers()?;
        self.write_supplied()
    }

    /// A predicate's clauses stand together, and one with none gets a clause that fails.
    fn write_predicate(&mut self, index: usize) -> Result<(), String> {
        let Some((&functor, clauses)) = self.defined.get_index(index) else { return Ok(()) };
        let clauses = clauses.clone();
        let renamed = self.renamed(functor);
        self.caller = Some(renamed);
        if clauses.is_empty() {
            let head = self.terms.compound(renamed.name, &variables(0..functor.arity));
            return self.write_rule(head, Term::atom(sym::FAIL));
        }
        let name = self.name_for_clauses(functor, &clauses)?;
        let last_cut = clauses.iter().rposition(|clause| goals::has_cut(&self.terms, clause.body));
        for (position, clause) in clauses.into_iter().enumerate() {
            if Some(position) == last_cut {
                self.calls.add_cut(renamed);
            }
            let args = self.program.terms.args(clause.head);
            args.iter().for_each(|&arg| self.note_data(arg));
            let head = self.terms.compound(name, args);
            let body = if clause.is_fact() { Term::TRUE } else { self.closure(clause.body, 0, false)? };
            let body = self.with_number_checks(functor, clause, body)?;
            self.write_rule(head, body)?;
        }
        Ok(())
    }

    fn write_query(&mut self, query: &Clause) -> Result<(), String> {
        let name = self.tagged(GOALS);
        self.caller = Some(Functor::new(name, 1));
        let goal = self.closure(query.head, 0, false)?;
        let (answers, unused) = (Term::var(query.vars), Term::var(query.vars + 1));
        let mut steps = Vec::new();
        if self.system.dialect.is_batched() && !self.choices.local {
            // The first call gives the stream, the second the table.
            steps.push(self.terms.compound(sym::FINDALL, &[Term::NIL, goal, unused]));
        }
        steps.push(self.terms.compound(sym::FINDALL, &[query.head, goal, answers]));
        if self.choices.empty_tables {
            steps.push(self.terms.atom("abolish_all_tables"));
        }
        let (head, body) = (self.terms.compound(name, &[answers]), self.terms.conjunction(&steps));
        self.write_rule(head, body)
    }

    /// Only a letter and digits are surely no built-in, hook or directive of any system.
    fn renamed(&mut self, functor: Functor) -> Functor {
        let own = self.terms.text(functor.name);
        let is_plain = matches!(own.as_bytes(), [b'a'..=b'z', digits @ ..] if digits.iter().all(u8::is_ascii_digit));
        // `[]` and `'[]'` have the same text.
        let prefix = if functor.name == sym::NIL { "nil_" } else { "my_" };
        let name = if is_plain { own.to_owned() } else { format!("{prefix}{own}") };
        Functor { name: self.tagged(&name), ..functor }
    }

    fn tagged(&mut self, name: &str) -> Sym {
        self.terms.sym(&[self.tag, name].concat())
    }

    fn rule(&mut self, head: Term, body: Term) -> Term {
        if body == Term::TRUE { head } else { self.terms.compound(sym::NECK, &[head, body]) }
    }

    fn write_rule(&mut self, head: Term, body: Term) -> Result<(), String> {
        let rule = self.rule(head, body);
        self.write(rule)
    }

    fn write(&mut self, clause: Term) -> Result<(), String> {
        write_clause(&mut self.text, self.system, &self.terms, clause)
    }

    /// A goal that ends the run with no verdict.
    fn decline(&mut self, reason: &str) -> Term {
        let (name, reason) = (self.terms.sym("tabfuzz_decline"), self.terms.atom(reason));
        self.terms.compound(name, &[reason])
    }
}

fn variables(numbers: std::ops::Range<u32>) -> Vec<Term> {
    numbers.map(Term::var).collect()
}
