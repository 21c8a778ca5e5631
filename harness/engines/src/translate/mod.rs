//! A program in one system's spelling.
//!
//! The translation is also what makes a stranger's program safe to run. The program's predicates get names that no
//! engine gives a meaning, every other goal must be one that tabfuzz implements, and a closure that is known only at
//! run time goes through a predicate that lists what may be called.

mod closures;
mod declarations;
mod goals;
mod portable;
mod steps;

use crate::description::Description;
use crate::syntax::write_clause;
use indexmap::{IndexMap, IndexSet};
use rustc_hash::FxBuildHasher;
use tabfuzz_program::{AsOption, Clause, Functor, Program, Step, Sym, Term, Terms, sym};

pub use goals::{called_arguments, has_cut};

/// The predicate with one clause for each step, which gives `done` or the step's answers.
pub const STEP: &str = "tabfuzz_step";

type Set<T> = IndexSet<T, FxBuildHasher>;

pub struct Script {
    pub text: String,
    /// How many of its steps are judged.
    pub goals: usize,
    /// It calls a built-in that may fail in tabfuzz, on an argument of the wrong type, where an engine raises an error.
    pub may_misuse_built_ins: bool,
    /// It asks for calls to be made more general, which may then never end.
    pub abstracts_calls: bool,
    /// Such a call may also raise an error.
    pub abstracted_calls_may_raise: bool,
    /// How the texts of the balls that it throws start.
    pub thrown: Set<String>,
}

struct Translator<'a> {
    engine: &'a Description,
    program: &'a Program,
    /// Stands before every predicate's name.
    tag: &'a str,
    /// The engine orders some of the program's terms in another way, so comparison is written in Prolog.
    has_own_order: bool,
    terms: Terms,
    text: String,
    defined: IndexMap<Functor, Vec<&'a Clause>, FxBuildHasher>,
    /// The atoms and compounds that occur outside goal positions, in order of appearance.
    data: Set<Functor>,
    has_arithmetic: bool,
    has_open_shift: bool,
    has_nan: bool,
    /// It may compute the least or the greatest of some numbers.
    takes_extremes: bool,
    uses_locale: bool,
    has_lenient_call: bool,
    thrown: Set<String>,
    /// It calls `tnot/1` or `undefined/0`.
    has_truth_values: bool,
    /// What is being translated is tabfuzz's own code, not the program's.
    is_library: bool,
    /// Clauses that declarations need, written after the program.
    helpers: Vec<Term>,
    /// With how many more arguments run-time closures are called.
    closure_arities: Set<usize>,
    /// The built-ins that must be supplied in Prolog.
    supplied: Set<Functor>,
}

/// Translates a program whose queries are explicit. An error says why the system cannot be given it.
pub fn translate(engine: &Description, program: &Program, tag: &str) -> Result<Script, String> {
    if let Some(refusal) = engine.refusal(program) {
        return Err(refusal.to_owned());
    }
    let mut translator = Translator::new(engine, program, tag, false);
    translator.write_program()?;
    if translator.uses_locale && translator.text.contains("\\x") {
        return Err("the case and class of its characters depend on the locale".into());
    }
    // SWI-Prolog passes over NaN before 9.1.5, and gives it from then on.
    if translator.has_nan && translator.takes_extremes {
        return Err("its versions differ on the least or the greatest of NaN and a number".into());
    }
    if !engine.is_native() {
        if program.terms.has_big_integers() {
            return Err("it has no integers beyond 64 bits".into());
        }
        translator.check_arithmetic()?;
        if translator.has_terms_ordered_otherwise() {
            translator = Translator::new(engine, program, tag, true);
            translator.write_program()?;
        }
    }
    let abstracts_calls = program.tables.iter().any(|table| table.options.has(AsOption::SubgoalAbstract));
    Ok(Script {
        text: translator.text,
        goals: program.steps().filter(|&(_, step)| step == Step::Goal).count(),
        may_misuse_built_ins: translator.has_lenient_call,
        abstracts_calls,
        abstracted_calls_may_raise: abstracts_calls && crate::features::Survey::of(program).may_raise,
        thrown: translator.thrown,
    })
}

impl<'a> Translator<'a> {
    fn new(engine: &'a Description, program: &'a Program, tag: &'a str, has_own_order: bool) -> Translator<'a> {
        let mut defined: IndexMap<Functor, Vec<&Clause>, FxBuildHasher> = IndexMap::default();
        defined.extend(program.tables.iter().map(|table| (table.functor(), Vec::new())));
        for clause in program.clauses.iter().filter(|clause| program.has_effect(clause, engine.dialect)) {
            if let Some(functor) = program.terms.functor(clause.head) {
                defined.entry(functor).or_default().push(clause);
            }
        }
        for functor in program.dynamic_predicates() {
            defined.entry(functor).or_default();
        }
        Translator {
            engine,
            program,
            tag,
            has_own_order,
            terms: program.terms.clone(),
            text: String::new(),
            defined,
            data: Set::default(),
            has_arithmetic: false,
            has_open_shift: false,
            has_nan: false,
            takes_extremes: false,
            uses_locale: false,
            has_lenient_call: false,
            thrown: Set::default(),
            has_truth_values: false,
            is_library: false,
            helpers: Vec::new(),
            closure_arities: Set::default(),
            supplied: Set::default(),
        }
    }

    fn write_program(&mut self) -> Result<(), String> {
        self.write_declarations()?;
        for index in 0..self.defined.len() {
            self.write_predicate(index)?;
        }
        for helper in std::mem::take(&mut self.helpers) {
            self.write(helper)?;
        }
        self.write_steps()?;
        self.write_dispatchers()?;
        self.write_supplied()
    }

    /// A predicate's clauses stand together. One with none gets a clause that fails, unless it is declared dynamic.
    fn write_predicate(&mut self, index: usize) -> Result<(), String> {
        let Some((&functor, clauses)) = self.defined.get_index(index) else { return Ok(()) };
        let clauses = clauses.clone();
        self.write_key_check(functor)?;
        if clauses.is_empty() && !(self.program.is_dynamic(functor) && self.engine.declarations.dynamic.is_some()) {
            let name = self.renamed(functor).name;
            let head = self.terms.compound(name, &variables(0..functor.arity));
            return self.write_rule(head, Term::atom(sym::FAIL));
        }
        for clause in clauses {
            let head = self.own_call(functor, clause.head);
            let body = if clause.is_fact() { Term::TRUE } else { self.closure(clause.body, 0)? };
            let body = self.with_number_checks(functor, clause, body)?;
            let body = self.with_order_checks(functor, clause, body);
            self.write_rule(head, body)?;
        }
        Ok(())
    }

    /// A head, a call or a closure of one of the program's predicates.
    fn own_call(&mut self, functor: Functor, call: Term) -> Term {
        let args = self.terms.args(call).to_vec();
        args.iter().for_each(|&arg| self.note_data(arg));
        let name = self.renamed(functor).name;
        self.terms.compound(name, &args)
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
        write_clause(&mut self.text, self.engine, &self.terms, clause)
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
