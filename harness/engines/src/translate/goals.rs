//! Clause bodies: which arguments are goals, and what each goal may call.

use super::Translator;
use tabfuzz_eval::library::{self, MetaArgument};
use tabfuzz_program::{Functor, Sym, Term, Terms, sym, with_stack};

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

pub(super) fn has_cut(terms: &Terms, goal: Term) -> bool {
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
    pub(super) fn closure(&mut self, closure: Term, extra: usize, sealed: bool) -> Result<Term, String> {
        // Sealing also what follows the cut errs on the safe side, and needs one search for a whole body.
        let sealed = sealed || self.system.dialect.is_batched() && has_cut(&self.terms, closure);
        self.goal(closure, extra, sealed)
    }

    fn goal(&mut self, closure: Term, extra: usize, sealed: bool) -> Result<Term, String> {
        if closure.as_var().is_some() {
            // Library code gets closures that are already translated.
            return Ok(if self.caller.is_some() { self.dispatched(closure, extra, sealed) } else { closure });
        }
        let own = self.terms.functor(closure).ok_or("a goal is not callable")?;
        let mut args = self.terms.args(closure).to_vec();
        let mut functor = Functor::new(own.name, args.len() + extra);
        if let (sym::COLON, &[_, inner]) = (own.name, args.as_slice()) {
            return with_stack(|| self.goal(inner, extra, sealed));
        }
        if let Some(caller) = self.caller.filter(|_| self.defined.contains_key(&functor)) {
            args.iter().for_each(|&arg| self.note_data(arg));
            let callee = self.callee(functor);
            self.calls.add(caller, callee, sealed);
            return Ok(self.terms.compound(callee.name, &args));
        }
        if functor == Functor::new(sym::BAR, 2) {
            functor.name = sym::SEMICOLON;
        }
        let name = self.terms.text(functor.name).to_owned();
        let called = match (name.as_str(), args.as_slice(), extra) {
            ("^", &[variables, inner], 0) if self.system.is_native() && self.caller.is_some() => {
                let inner = with_stack(|| self.goal(inner, 0, sealed))?;
                return Ok(self.terms.compound(sym::CARET, &[variables, inner]));
            }
            ("^", &[_, inner], 0) => return with_stack(|| self.goal(inner, 0, sealed)),
            ("catch", &[inner, ball, recovery], 0) => return self.catch(own.name, inner, ball, recovery, sealed),
            ("tnot", &[inner], 0) if self.system.has_tnot => return self.tnot(own.name, inner),
            ("tnot", &[inner], 0) => return self.goal_under(sym::NOT, inner, sealed),
            ("term_to_atom" | "term_string", ..) => return Err(format!("{name}/2 depends on operators and flags")),
            ("native", &[inner], 0) if self.caller.is_none() => return Ok(inner),
            ("throw", &[ball], 0) if self.caller.is_some() => {
                self.note_data(ball);
                let name = self.terms.functor(ball).map(|functor| self.terms.text(functor.name));
                self.thrown.insert(name.filter(|&name| name != "error").unwrap_or_default().to_owned());
                return Ok(closure);
            }
            ("throw", [_], 0) => return Ok(self.decline("it reached throw/1")),
            (">>", &[parameters, _, ..], _) => vec![self.lambda_body(parameters, functor.arity as usize - 2)?],
            _ if self.caller.is_some() && !is_implemented(&name, functor.arity as usize) => {
                return Err(format!("tabfuzz does not implement {}/{}", name.escape_debug(), functor.arity));
            }
            _ => control(&name, functor.arity as usize)
                .unwrap_or_else(|| library::meta_arguments(&name, functor.arity as usize).to_vec()),
        };
        if self.caller.is_some() && called.iter().any(|argument| argument.position >= args.len()) {
            self.note_data(closure);
            return Ok(self.dispatched(closure, extra, sealed));
        }
        let takes_anything = matches!(name.as_str(), "member" | "\\=" | "==" | "\\==") || name.starts_with('@');
        self.has_lenient_call |=
            self.caller.is_some() && !takes_anything && control(&name, functor.arity as usize).is_none();
        self.uses_locale |= LOCALE_DEPENDENT.contains(&name.as_str());
        let Some(engine_name) = self.built_in(functor) else {
            let reason = format!("it lacks {}/{}, or gives it another meaning", name.escape_debug(), functor.arity);
            return if self.caller.is_none() && extra == 0 { Ok(self.decline(&reason)) } else { Err(reason) };
        };
        for (position, arg) in args.iter_mut().enumerate() {
            let Some(argument) = called.iter().find(|argument| argument.position == position) else {
                if name != ">>" || position > 0 {
                    self.note_data(*arg);
                }
                continue;
            };
            let sealed = sealed || argument.sealed;
            if let (";", 1, Some(caller)) = (name.as_str(), position, self.caller)
                && self.system.dialect.is_batched()
                && has_cut(&self.terms, *arg)
            {
                self.calls.add_cut(caller);
            }
            *arg = with_stack(|| match name.as_str() {
                "," | ";" | "->" | "*->" => self.goal(*arg, 0, sealed),
                "bagof" | "setof" | "aggregate" => self.quantified(*arg),
                _ => self.closure(*arg, argument.extra, sealed),
            })?;
        }
        Ok(self.terms.compound(engine_name, &args))
    }

    /// Which errors an engine raises is its own affair, lack of memory among them, so catching one gives no verdict.
    fn catch(&mut self, name: Sym, inner: Term, ball: Term, recovery: Term, sealed: bool) -> Result<Term, String> {
        let inner = with_stack(|| self.closure(inner, 0, sealed))?;
        let mut recovery = with_stack(|| self.closure(recovery, 0, sealed)).unwrap_or_else(|why| self.decline(&why));
        if self.terms.functor(ball).is_none_or(|functor| self.terms.text(functor.name) == "error") {
            let guard = self.terms.sym("tabfuzz_caught");
            let steps = [self.terms.compound(guard, &[ball]), recovery];
            recovery = self.terms.conjunction(&steps);
        }
        Ok(self.terms.compound(name, &[inner, ball, recovery]))
    }

    fn tnot(&mut self, name: Sym, inner: Term) -> Result<Term, String> {
        let call = with_stack(|| self.closure(inner, 0, true))?;
        let program = self.program;
        if !program.tables.iter().any(|table| Some(self.renamed(table.functor())) == self.terms.functor(call)) {
            return Err("its tnot/1 takes only a call of a tabled predicate".into());
        }
        Ok(self.terms.compound(name, &[call]))
    }

    fn goal_under(&mut self, construct: Sym, inner: Term, sealed: bool) -> Result<Term, String> {
        let goal = self.terms.compound(construct, &[inner]);
        with_stack(|| self.goal(goal, 0, sealed))
    }

    /// The goal of `bagof/3` and its like, the only place where engines accept `^`.
    fn quantified(&mut self, goal: Term) -> Result<Term, String> {
        if let Some((_, inner)) = self.terms.pair(goal, sym::COLON) {
            return with_stack(|| self.quantified(inner));
        }
        let Some((variables, inner)) = self.terms.pair(goal, sym::CARET) else { return self.closure(goal, 0, true) };
        let inner = with_stack(|| self.quantified(inner))?;
        Ok(self.terms.compound(sym::CARET, &[variables, inner]))
    }

    /// The body of `Parameters>>Body` gets the arguments that the parameters leave over.
    fn lambda_body(&mut self, parameters: Term, given: usize) -> Result<MetaArgument, String> {
        let list = self.terms.pair(parameters, sym::SLASH).map_or(parameters, |(_, list)| list);
        let (parameters, Term::NIL) = self.terms.unlist(list) else {
            return Err("the parameters of a lambda are not known before it runs".into());
        };
        self.note_data(list);
        Ok(MetaArgument { position: 1, extra: given.saturating_sub(parameters.len()), sealed: false })
    }
}
