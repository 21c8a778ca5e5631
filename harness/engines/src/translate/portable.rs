//! Built-ins and arithmetic on the systems that are not SWI-Prolog.
//!
//! A short list of ISO built-ins is the engine's own. Others are supplied in Prolog, from `prolog/portable.pl` or from
//! tabfuzz's library. A program that needs more is not sent.

use super::Translator;
use crate::description::Syntax;
use std::sync::LazyLock;
use tabfuzz_eval::heap::Heap;
use tabfuzz_eval::{arith, library};
use tabfuzz_program::{Clause, Functor, Program, Sym, Term, Terms, View, sym};

static PORTABLE: LazyLock<Program> =
    LazyLock::new(|| Program::parse(include_str!("../prolog/portable.pl")).expect("portable.pl is well formed"));

fn definition(name: &str, arity: usize) -> Option<(&'static Terms, Vec<&'static Clause>)> {
    let terms = &PORTABLE.terms;
    let defines = |clause: &&Clause| {
        terms.functor(clause.head).is_some_and(|head| head.arity as usize == arity && terms.text(head.name) == name)
    };
    let own: Vec<&Clause> = PORTABLE.clauses.iter().filter(defines).collect();
    if own.is_empty() {
        return library::clauses(name, arity).map(|clauses| (&library::program().terms, clauses.iter().collect()));
    }
    Some((terms, own))
}

/// Whether the function gives the same integer on every system, or fails loudly.
fn is_portable_function(name: &str, arity: u32) -> bool {
    match arity {
        // It is a common atom, and its value could not be part of an answer.
        0 => name == "e",
        1 => matches!(name, "+" | "-" | "abs" | "sign" | "\\"),
        2 => {
            matches!(name, "+" | "-" | "*" | "//" | "mod" | "rem" | "div" | "min" | "max" | "[|]")
                || matches!(name, "/\\" | "\\/" | "xor" | "<<" | ">>")
        }
        _ => false,
    }
}

fn is_function(name: &str, arity: u32) -> bool {
    let mut heap = Heap::new(Terms::default(), 1000);
    let name = heap.terms.sym(name);
    (0..=2).any(|number| {
        let term = heap.terms.compound(name, &vec![Term::small(number); arity as usize]);
        arith::evaluate(&mut heap, term, 0).is_ok()
    })
}

impl Translator<'_> {
    /// The engine's name for a predicate that tabfuzz implements, if it can have one.
    pub(super) fn built_in(&mut self, functor: Functor) -> Option<Sym> {
        self.takes_extremes |= matches!(self.terms.text(functor.name), "min_list" | "max_list");
        if self.engine.is_native() {
            return Some(functor.name);
        }
        let (name, arity) = (self.terms.text(functor.name), functor.arity as usize);
        let is_shared = match (name, arity) {
            ("is" | "=:=" | "=\\=" | "<" | ">" | "=<" | ">=", 2) => {
                self.has_arithmetic = true;
                true
            }
            ("true" | "fail" | "false" | "!", 0) | ("\\+" | "once", 1) | ("call", 1..=8) | ("findall", 3) => true,
            ("," | ";" | "->" | "=" | "\\=" | "==" | "\\==" | "copy_term" | "term_variables", 2) => true,
            ("var" | "nonvar" | "atomic" | "number" | "integer" | "float" | "compound" | "ground", 1) => true,
            // Picat's own would look for the program's predicates in another module.
            ("bagof" | "setof", 3) if self.engine.file.syntax == Syntax::Picat => return None,
            ("@<" | "@>" | "@=<" | "@>=" | "sort" | "keysort", 2) | ("compare" | "bagof" | "setof", 3) => {
                !self.has_own_order
            }
            _ => false,
        };
        if is_shared {
            return Some(functor.name);
        }
        definition(name, arity)?;
        let name = name.to_owned();
        Some(self.supply(&name, arity).name)
    }

    /// Asks for a predicate's portable definition, and gives its name on the engine.
    pub(super) fn supply(&mut self, name: &str, arity: usize) -> Functor {
        self.supplied.insert(Functor::new(self.terms.sym(name), arity));
        Functor::new(self.tagged(&format!("lib_{name}")), arity)
    }

    pub(super) fn write_supplied(&mut self) -> Result<(), String> {
        if !self.supplied.is_empty() {
            self.text.push_str("\n% Built-ins, as the program means them.\n");
        }
        self.is_library = true;
        let mut done = 0;
        while let Some(&functor) = self.supplied.get_index(done) {
            let (name, arity) = (self.terms.text(functor.name).to_owned(), functor.arity as usize);
            let (source, clauses) = definition(&name, arity).ok_or_else(|| format!("it lacks {name}/{arity}"))?;
            let name = self.supply(&name, arity).name;
            for clause in clauses {
                let args: Vec<Term> =
                    source.args(clause.head).iter().map(|&arg| self.terms.import(source, arg)).collect();
                let (head, body) = (self.terms.compound(name, &args), self.terms.import(source, clause.body));
                let body = self.closure(body, 0)?;
                self.write_rule(head, body)?;
            }
            done += 1;
        }
        Ok(())
    }

    pub(super) fn note_data(&mut self, term: Term) {
        if self.is_library {
            return;
        }
        self.terms.walk(term, |part| {
            self.has_nan |= matches!(self.terms.view(part), View::Float(float) if float.is_nan());
            let Some(functor) = self.terms.functor(part) else { return false };
            self.data.insert(functor);
            self.has_nan |= self.terms.text(functor.name) == "nan";
            self.takes_extremes |= matches!(functor.name, sym::MIN | sym::MAX);
            if let (&[_, count], "<<" | ">>") = (self.terms.args(part), self.terms.text(functor.name)) {
                self.has_open_shift |= !matches!(count.as_small(), Some(0..63));
            }
            true
        });
    }

    /// Any term of the program might reach `is/2`, so one function that differs anywhere is enough.
    pub(super) fn check_arithmetic(&self) -> Result<(), String> {
        if !self.has_arithmetic {
            return Ok(());
        }
        if self.has_open_shift {
            return Err("its shifts differ for some counts".into());
        }
        let named = self.data.iter().map(|functor| (self.terms.text(functor.name), functor.arity));
        let is_lacking = |name: &str| self.engine.terms.lacking_functions.iter().any(|lacking| lacking == name);
        let mut candidates =
            named.filter(|&(name, arity)| arity <= 3 && (!is_portable_function(name, arity) || is_lacking(name)));
        match candidates.find(|&(name, arity)| is_function(name, arity)) {
            Some((name, arity)) => Err(format!("its arithmetic differs for ({name})/{arity}")),
            None => Ok(()),
        }
    }

    /// To most systems, `[]` is an atom like any other and a list's name is `'.'`. Yap also misplaces wide atoms.
    pub(super) fn has_terms_ordered_otherwise(&self) -> bool {
        self.data.iter().filter(|functor| !matches!(functor.name, sym::NIL | sym::CONS)).any(|functor| {
            let name = self.terms.text(functor.name);
            let passes_lists = match self.engine.terms.lists_last {
                true => (functor.arity, name) > (2, "[|]"),
                false => functor.arity == 2 && (".".."[|]").contains(&name),
            };
            !name.is_ascii() || functor.arity == 0 && name < "[]" || passes_lists
        })
    }
}
