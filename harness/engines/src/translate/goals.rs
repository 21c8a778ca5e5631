//! Clause bodies: which arguments are goals, and what each goal may call.

use super::Translator;
use tabfuzz_eval::library::{self, MetaArgument, OnEngines};
use tabfuzz_program::{Functor, Term, Terms, sym, with_stack};

/// What these do beyond ASCII depends on the engine's locale.
const LOCALE_DEPENDENT: [&str; 6] =
    ["char_type", "code_type", "upcase_atom", "downcase_atom", "string_upper", "string_lower"];

/// For a control construct, the arguments that it calls.
fn control(name: &str, arity: usize) -> Option<Vec<MetaArgument>> {
    let called = |position, extra, sealed| MetaArgument { position, extra, sealed };
    Some(match (name, arity) {
        ("true" | "fail" | "false" | "!", 0) | ("=" | "is" | "=:=" | "=\\=" | "<" | ">" | "=<" | ">=", 2) => vec![],
        ("," | ";", 2) => vec![called(0, 0, false), called(1, 0, false)],
        ("->" | "*->", 2) => vec![called(0, 0, true), called(1, 0, false)],
        ("\\+" | "not" | "once" | "ignore", 1) => vec![called(0, 0, true)],
        ("forall", 2) => vec![called(0, 0, true), called(1, 0, true)],
        ("findall", 3) => vec![called(1, 0, true)],
        ("call", 1..=8) => vec![called(0, arity - 1, false)],
        ("phrase", 2 | 3) => vec![called(0, 2, false)],
        _ => return None,
    })
}

/// Whether tabfuzz implements this predicate.
pub(super) fn is_implemented(name: &str, arity: usize) -> bool {
    control(name, arity).is_some() || library::is_public(name, arity)
}

/// The arguments that a built-in calls when it gets `extra` more. They may be among those still to come.
pub fn called_arguments(terms: &Terms, goal: Term, extra: usize) -> Vec<MetaArgument> {
    let Some(Functor { name, arity }) = terms.functor(goal) else { return Vec::new() };
    let (name, arity) = (if name == sym::BAR { ";" } else { terms.text(name) }, arity as usize + extra);
    if let (">>", &[parameters, _, ..]) = (name, terms.args(goal)) {
        // The body gets the arguments that the parameters leave over.
        let extra = (arity - 2).saturating_sub(terms.unlist(lambda_parameters(terms, parameters)).0.len());
        return vec![MetaArgument { position: 1, extra, sealed: false }];
    }
    control(name, arity).unwrap_or_else(|| library::meta_arguments(name, arity).to_vec())
}

fn lambda_parameters(terms: &Terms, parameters: Term) -> Term {
    terms.pair(parameters, sym::SLASH).map_or(parameters, |(_, list)| list)
}

pub fn has_cut(terms: &Terms, goal: Term) -> bool {
    let mut found = false;
    terms.walk(goal, |part| {
        found |= part == Term::atom(sym::CUT);
        let name = terms.functor(part).map(|functor| functor.name);
        !found
            && matches!(name, Some(sym::COMMA | sym::SEMICOLON | sym::BAR | sym::ARROW | sym::SOFT_ARROW | sym::COLON))
    });
    found
}

impl Translator<'_> {
    /// Translates a goal that is called with `extra` more arguments.
    pub(super) fn closure(&mut self, closure: Term, extra: usize) -> Result<Term, String> {
        with_stack(|| self.goal(closure, extra))
    }

    fn goal(&mut self, closure: Term, extra: usize) -> Result<Term, String> {
        if closure.as_var().is_some() {
            // Library code gets closures that are already translated.
            return Ok(if self.is_library { closure } else { self.dispatched(closure, extra) });
        }
        let own = self.terms.functor(closure).ok_or("a goal is not callable")?;
        let mut args = self.terms.args(closure).to_vec();
        let mut functor = Functor::new(own.name, args.len() + extra);
        if let (sym::COLON, &[_, inner]) = (own.name, args.as_slice()) {
            return self.closure(inner, extra);
        }
        if !self.is_library && self.defined.contains_key(&functor) {
            return Ok(self.own_call(functor, closure));
        }
        if functor == Functor::new(sym::BAR, 2) {
            functor.name = sym::SEMICOLON;
        }
        let name = self.terms.text(functor.name).to_owned();
        if let Some(special) = self.special(&name, closure, &args, extra)? {
            return Ok(special);
        }
        if !self.is_library && !is_implemented(&name, functor.arity as usize) && name != ">>" {
            return Err(format!("tabfuzz does not implement {}/{}", name.escape_debug(), functor.arity));
        }
        match library::on_engines(&name, functor.arity as usize) {
            OnEngines::Same => {}
            OnEngines::Nothing if extra == 0 => return Ok(Term::TRUE),
            OnEngines::Nothing => {
                self.note_data(closure);
                return Ok(self.dispatched(closure, extra));
            }
            OnEngines::Unsendable => {
                return Err(format!("tabfuzz does not give {}/{} to engines", name.escape_debug(), functor.arity));
            }
        }
        let called = called_arguments(&self.terms, closure, extra);
        if !self.is_library && called.iter().any(|argument| argument.position >= args.len()) {
            self.note_data(closure);
            return Ok(self.dispatched(closure, extra));
        }
        let takes_anything = matches!(name.as_str(), "member" | "\\=" | "==" | "\\==") || name.starts_with('@');
        self.has_lenient_call |=
            !self.is_library && !takes_anything && control(&name, functor.arity as usize).is_none();
        self.uses_locale |= LOCALE_DEPENDENT.contains(&name.as_str());
        let Some(engine_name) = self.built_in(functor) else {
            let reason = format!("it lacks {}/{}, or gives it another meaning", name.escape_debug(), functor.arity);
            return if self.is_library && extra == 0 { Ok(self.decline(&reason)) } else { Err(reason) };
        };
        for (position, arg) in args.iter_mut().enumerate() {
            match called.iter().find(|argument| argument.position == position) {
                None if name == ">>" && position == 0 => {}
                None => self.note_data(*arg),
                Some(_) if matches!(name.as_str(), "bagof" | "setof" | "aggregate") => *arg = self.quantified(*arg)?,
                Some(argument) => *arg = self.closure(*arg, argument.extra)?,
            }
        }
        Ok(self.terms.compound(engine_name, &args))
    }

    /// The translation of a built-in that needs more than its goals translated.
    fn special(&mut self, name: &str, goal: Term, args: &[Term], extra: usize) -> Result<Option<Term>, String> {
        let has_tnot = self.engine.declarations.truth.is_some();
        Ok(Some(match (name, args, extra) {
            ("^", _, 0) if args.len() == 2 && self.engine.is_native() && !self.is_library => self.quantified(goal)?,
            ("^", &[_, inner], 0) => self.closure(inner, 0)?,
            ("catch", &[inner, ball, recovery], 0) => self.catch(inner, ball, recovery)?,
            ("tnot", &[inner], 0) if has_tnot => self.tnot(inner)?,
            ("tnot", &[inner], 0) => {
                let inner = self.closure(inner, 0)?;
                self.terms.compound(sym::NOT, &[inner])
            }
            ("undefined", [], 0) if has_tnot => {
                self.has_truth_values = true;
                goal
            }
            ("term_to_atom" | "term_string", ..) => return Err(format!("{name}/2 depends on operators and flags")),
            ("native", &[inner], 0) if self.is_library => inner,
            ("throw", [_], 0) if self.is_library => self.decline("it reached throw/1"),
            ("throw", &[ball], 0) => {
                self.note_data(ball);
                let name = self.terms.functor(ball).map(|functor| self.terms.text(functor.name));
                self.thrown.insert(name.filter(|&name| name != "error").unwrap_or_default().to_owned());
                goal
            }
            (">>", &[parameters, _, ..], _) => {
                let list = lambda_parameters(&self.terms, parameters);
                if self.terms.unlist(list).1 != Term::NIL {
                    return Err("the parameters of a lambda are not known before it runs".into());
                }
                self.note_data(list);
                return Ok(None);
            }
            (">>", ..) if !self.is_library => return Err("the body of a lambda is not known before it runs".into()),
            _ => return Ok(None),
        }))
    }

    /// Which errors an engine raises is its own affair, lack of memory among them, so catching one gives no verdict.
    fn catch(&mut self, inner: Term, ball: Term, recovery: Term) -> Result<Term, String> {
        let inner = self.closure(inner, 0)?;
        let mut recovery = self.closure(recovery, 0).unwrap_or_else(|why| self.decline(&why));
        if self.terms.functor(ball).is_none_or(|functor| self.terms.text(functor.name) == "error") {
            let guard = self.supply("caught", 1).name;
            let steps = [self.terms.compound(guard, &[ball]), recovery];
            recovery = self.terms.conjunction(&steps);
        }
        let name = self.terms.sym("catch");
        Ok(self.terms.compound(name, &[inner, ball, recovery]))
    }

    fn tnot(&mut self, inner: Term) -> Result<Term, String> {
        let (call, program) = (self.closure(inner, 0)?, self.program);
        if !program.tables.iter().any(|table| Some(self.renamed(table.functor())) == self.terms.functor(call)) {
            return Err("its tnot/1 takes only a call of a tabled predicate".into());
        }
        self.has_truth_values = true;
        let name = self.terms.sym("tnot");
        Ok(self.terms.compound(name, &[call]))
    }

    /// The goal of `bagof/3` and its like, where every engine accepts `^`.
    fn quantified(&mut self, goal: Term) -> Result<Term, String> {
        if let Some((_, inner)) = self.terms.pair(goal, sym::COLON) {
            return with_stack(|| self.quantified(inner));
        }
        let Some((variables, inner)) = self.terms.pair(goal, sym::CARET) else { return self.closure(goal, 0) };
        let inner = with_stack(|| self.quantified(inner))?;
        Ok(self.terms.compound(sym::CARET, &[variables, inner]))
    }
}
