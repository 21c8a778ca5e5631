//! Directives: those that are followed, those that are refused since ignoring them would mislead, and the rest.

use super::Loader;
use super::declarations::Keyword;
use super::lambdas::COMPILING_LIBRARIES;
use super::libraries::exported_operators;
use super::modules::Module;
use super::passed_over::{Doubt, USE_LOAD};
use crate::decode::LATIN_1_NAMES;
use crate::read::TextAs;
use crate::{Functor, InputError, Operator, OperatorKind, Source, Sym, Term, View, sym};
use std::path::Path;

/// Encodings under which the decoder's reading is right.
const UNICODE_NAMES: &[&str] =
    &["utf8", "UTF-8", "utf-8", "ascii", "text", "default", "utf16le", "utf16be", "unicode_le", "unicode_be"];

/// Flags that change answers, with the values that tabfuzz implements.
const FIXED_FLAGS: &[(&str, &[&str])] = &[
    ("prefer_rationals", &["false"]),
    ("rational_syntax", &["compatibility"]),
    ("occurs_check", &["false"]),
    ("iso", &["false"]),
    ("var_prefix", &["false"]),
    ("character_escapes", &["true"]),
    ("char_conversion", &["false"]),
    ("float_overflow", &["error"]),
    ("float_zero_div", &["error"]),
    ("float_undefined", &["error"]),
    ("float_underflow", &["ignore"]),
    ("float_rounding", &["to_nearest"]),
    ("max_answers_for_subgoal", &["infinite"]),
    ("max_table_answer_size", &["infinite"]),
    ("max_table_subgoal_size", &["infinite"]),
];

pub(super) fn changes_meaning(flag: &str) -> bool {
    FIXED_FLAGS.iter().any(|&(fixed, _)| fixed == flag)
}

impl Loader<'_> {
    /// Whether a `?-` line is a directive in the old spelling rather than a query.
    pub(super) fn is_declaration(&self, goal: Term) -> bool {
        match self.parts(goal) {
            ("table" | "dynamic" | "discontiguous", [specs]) => specs.is_compound(),
            ("use_module" | "ensure_loaded" | "initialization", [_]) | ("use_module" | "set_prolog_flag", [_, _]) => {
                true
            }
            (name, args) => name == "op" && args.len() == 3,
        }
    }

    pub(super) fn directive(&mut self, body: Term) -> Result<(), InputError> {
        if self.section_directive(body)? {
            return Ok(());
        }
        if self.is_in_tests() {
            self.test_directive(body);
        }
        if self.is_left_out() {
            return Ok(());
        }
        let mut pending = vec![body];
        while let Some(goal) = pending.pop() {
            let module = self.parser.terms.pair(goal, sym::COLON).and_then(|(module, _)| module.as_atom());
            if module.is_some_and(|module| self.known.other_modules.contains(&module)) {
                self.known.start_up.push((goal, self.span));
            }
            let goal = self.unqualified(goal);
            match self.parser.terms.pair(goal, sym::COMMA) {
                Some((first, rest)) => pending.extend([rest, first]),
                None => self.directive_goal(goal)?,
            }
        }
        Ok(())
    }

    pub(super) fn directive_goal(&mut self, goal: Term) -> Result<(), InputError> {
        match self.parts(goal) {
            ("table", &[specs]) => self.declare_tables(specs, Keyword::Table),
            ("aggregate", &[specs]) => self.declare_tables(specs, Keyword::Aggregate),
            ("agg_entail", &[specs]) => self.declare_tables(specs, Keyword::AggEntail),
            ("agg_join", &[specs]) => self.declare_tables(specs, Keyword::AggJoin),
            ("dynamic" | "thread_local", &[specs]) => self.declare_dynamic(specs, Term::NIL),
            ("dynamic", &[specs, properties]) => self.declare_dynamic(specs, properties),
            ("op", &[priority, kind, names]) => self.declare_operators(priority, kind, names),
            ("module", &[name, exports] | &[name, exports, _]) => {
                self.known.own_modules.extend(name.as_atom());
                let source = self.span.source;
                self.known.is_main_a_module |= source == 0;
                if source > 0 {
                    let exported = self.items(exports).into_iter().filter_map(|item| self.indicator(item).ok()?);
                    let exports = exported.collect();
                    self.known.modules.push(Module { source, exports });
                }
                self.listed_operators(exports)
            }
            ("use_module" | "ensure_loaded" | "reexport" | "autoload", &[files]) => self.consult(goal, files),
            ("use_module" | "reexport" | "autoload", &[file, imports]) => {
                self.note_renamings(imports);
                self.consult(goal, file).and_then(|()| self.listed_operators(imports))
            }
            ("consult" | "reconsult" | "include" | "load_dyn", &[files]) | ("load_files", &[files] | &[files, _]) => {
                self.consult(goal, files)
            }
            ("[|]", [_, _]) => self.consult(goal, goal),
            ("set_prolog_flag" | "yap_flag", &[flag, value]) => self.set_flag(goal, flag, value),
            ("encoding", &[name]) => self.check_encoding(name),
            ("auto_table" | "table_all", []) => {
                Err(self.error(goal, format!("`:- {}` is not supported; declare each table", self.shown(goal))))
            }
            ("meta_predicate" | "mode" | "export" | "import" | "discontiguous" | "multifile" | "det", _) => Ok(()),
            ("use_package", &[packages]) if self.items(packages).into_iter().all(|it| self.is_known_package(it)) => {
                Ok(())
            }
            (name, _) => {
                if name != "initialization" {
                    self.check_harmless(goal)?;
                }
                self.known.start_up.push((goal, self.span));
                Ok(())
            }
        }
    }

    /// Ciao's packages that add nothing but what tabfuzz reads anyway.
    fn is_known_package(&self, package: Term) -> bool {
        matches!(self.parts(package), ("tclp_aggregates" | "tabling" | "classic" | "hiord", []))
    }

    /// Refuses a directive that changes clauses, tables or syntax anywhere inside it.
    fn check_harmless(&self, directive: Term) -> Result<(), InputError> {
        let mut found = None;
        self.parser.terms.walk(directive, |part| {
            let changes_program = match self.parts(part) {
                // Without arguments, it is a closure.
                ("assert" | "asserta" | "assertz" | "retract" | "retractall" | "consult", [] | [_] | [_, _]) => true,
                ("abolish" | "load_files" | "char_conversion", [_, _]) | ("op", [_, _, _]) => true,
                ("abolish" | "load_files" | "compile_aux_clauses" | "table" | "untable", [_]) => true,
                ("set_prolog_flag", &[flag, _]) => {
                    let flag = self.parts(flag).0;
                    flag.ends_with("_quotes") || changes_meaning(flag)
                }
                _ => false,
            };
            if changes_program {
                found.get_or_insert(part);
            }
            // A predicate indicator, as in an import list, calls nothing.
            found.is_none() && !matches!(self.parts(part), ("/", [_, _]))
        });
        let Some(part) = found else { return Ok(()) };
        let (name, args) = self.parts(part);
        let arity = args.len().max(1);
        let message = format!(
            "this directive uses {name}/{arity} to change the program, and directives are not run; \
             write the clauses and declarations out, or {USE_LOAD}"
        );
        Err(self.error(part, message))
    }

    /// The items of a list; any other term is its own only item.
    fn items(&self, term: Term) -> Vec<Term> {
        match self.parser.terms.unlist(term) {
            (items, Term::NIL) => items,
            _ => vec![term],
        }
    }

    /// `Name/Arity as Other` in an import list makes `Other` mean something that tabfuzz does not know.
    fn note_renamings(&mut self, imports: Term) {
        let list = if let ("except", &[list]) = self.parts(imports) { list } else { imports };
        for item in self.items(list) {
            if let ("as", &[old, new]) = self.parts(item)
                && let (Ok(Some(old)), Some(name)) = (self.indicator(old), new.as_atom())
            {
                let message = format!("`{}` renames a predicate, which is not followed; {USE_LOAD}", self.shown(item));
                let predicate = Functor { name, arity: old.arity };
                self.known.doubts.push(Doubt { predicate, span: self.span_of(item), message });
            }
        }
    }

    fn listed_operators(&mut self, list: Term) -> Result<(), InputError> {
        for item in self.items(list) {
            // An import list may hold patterns such as `op(_,_,_)`.
            if let ("op", &[priority, kind, names]) = self.parts(item)
                && item.is_ground()
            {
                self.declare_operators(priority, kind, names)?;
            }
        }
        Ok(())
    }

    fn declare_operators(&mut self, priority: Term, kind: Term, names: Term) -> Result<(), InputError> {
        let Some(priority @ 0..=1200) = priority.as_small() else {
            let message = format!("an operator's priority is from 0 to 1200, not `{}`", self.shown(priority));
            return Err(self.error(priority, message));
        };
        let Some(kind) = OperatorKind::ALL.into_iter().find(|known| self.atom_text(kind) == Some(known.name())) else {
            let message = format!("an operator's type is xfx, xfy, yfx, fy, fx, xf or yf, not `{}`", self.shown(kind));
            return Err(self.error(kind, message));
        };
        let is_infix = matches!(kind, OperatorKind::Xfx | OperatorKind::Xfy | OperatorKind::Yfx);
        for item in self.items(self.unqualified(names)) {
            let cause = match self.unqualified(item).as_atom() {
                None => "its name must be an atom",
                Some(sym::COMMA | sym::NIL | sym::CURLY | sym::CONS) => "it is part of Prolog's syntax",
                Some(sym::BAR) if !is_infix || (1..=1000).contains(&priority) => {
                    "it must be infix, above priority 1000"
                }
                Some(name) => {
                    self.add_operator(priority as u16, kind, name)?;
                    continue;
                }
            };
            return Err(self.error(item, format!("cannot declare the operator `{}`: {cause}", self.shown(item))));
        }
        Ok(())
    }

    fn add_operator(&mut self, priority: u16, kind: OperatorKind, name: Sym) -> Result<(), InputError> {
        if self.takes_effect()? {
            let operator = Operator { priority, kind, name };
            self.parser.syntax.operators.declare(self.parser.terms, operator);
            self.program.operators.push(operator);
        }
        Ok(())
    }

    /// Takes over the operators of well-known libraries.
    fn import(&mut self, library: Term) -> Result<(), InputError> {
        let library = self.parser.terms.pair(library, sym::SLASH).map_or(library, |(_, last)| last);
        self.known.compiles_lambdas |= COMPILING_LIBRARIES.contains(&self.parts(library).0);
        for &(priority, kind, names) in exported_operators(self.parts(library).0) {
            for name in names.split(' ') {
                let name = self.parser.terms.sym(name);
                self.add_operator(priority, kind, name)?;
            }
        }
        Ok(())
    }

    /// Loading a file is fine if it is a library, or is among the files being read anyway.
    fn consult(&mut self, goal: Term, files: Term) -> Result<(), InputError> {
        for file in self.items(files) {
            if let ("library", &[library]) = self.parts(file)
                && !self.known.has_own_library
            {
                self.import(library)?;
                continue;
            }
            let last = self.parser.terms.pair(file, sym::SLASH).map_or(file, |(_, last)| last);
            let wanted = match self.parser.terms.view(last) {
                View::Atom(name) | View::Str(name) => Path::new(self.parser.terms.text(name)).file_name(),
                _ => None,
            };
            let is_given = |source: &Source| {
                let path = Path::new(&source.name);
                wanted.is_some() && (path.file_name() == wanted || path.file_stem() == wanted)
            };
            if !self.files.iter().any(is_given) {
                let (goal_text, file) = (self.shown(goal), self.shown(file));
                let message = format!(
                    "`:- {goal_text}` loads another file, which is not read; give {file} with --facts, or {USE_LOAD}"
                );
                return Err(self.error(goal, message));
            }
        }
        Ok(())
    }

    fn set_flag(&mut self, goal: Term, flag: Term, value: Term) -> Result<(), InputError> {
        let (flag, value) = (self.parts(flag).0, self.atom_text(value).unwrap_or(""));
        let unsupported = || {
            self.error(
                goal,
                format!("`{}` is not supported: it changes what the program means; leave it out", self.shown(goal)),
            )
        };
        if !matches!(flag, "double_quotes" | "back_quotes") {
            let changed = FIXED_FLAGS.iter().any(|(fixed, values)| *fixed == flag && !values.contains(&value));
            return if changed { Err(unsupported()) } else { Ok(()) };
        }
        let reading = match value {
            "string" => TextAs::String,
            "codes" => TextAs::Codes,
            "chars" => TextAs::Chars,
            "atom" => TextAs::Atom,
            _ => return Err(self.error(goal, format!("the flag {flag} must be string, codes, chars or atom"))),
        };
        let is_double = flag == "double_quotes";
        if self.takes_effect()? {
            let syntax = &mut *self.parser.syntax;
            *if is_double { &mut syntax.double_quotes } else { &mut syntax.back_quotes } = reading;
        }
        Ok(())
    }

    /// The decoder has followed the directive already.
    fn check_encoding(&self, name: Term) -> Result<(), InputError> {
        if self.atom_text(name).is_some_and(|name| UNICODE_NAMES.contains(&name) || LATIN_1_NAMES.contains(&name)) {
            return Ok(());
        }
        Err(self.error(name, format!("the encoding {} is not supported; save the file as UTF-8", self.shown(name))))
    }
}
