//! Terms as ASCII text that an engine reads back as the same term.
//!
//! Only operators that all systems share are used, and whatever might be an operator elsewhere is bracketed.

use crate::description::{Description, Escapes};
use rustc_hash::FxHashMap;
use std::fmt::Write as _;
use tabfuzz_program::{Sym, Term, Terms, View, sym, with_stack};

const ARGUMENT: u16 = 999;

/// Words that are an operator in at least one system.
const OPERATOR_WORDS: &str = "annotation as attribute block compile_command discontiguous div divmod do_all \
    document_export document_import dynamic edb export foreign_pred from hilog if_none import index initialization is \
    local meta_predicate mod mode mode_on_success module_transparent multifile nospy not parallel \
    private_foreign_pred public rdiv rem same spy table tdiv thread_initialization thread_local thread_private \
    thread_shared ti ti_off tnot uncutable use_incremental_dynamic use_incremental_tabling use_opaque_tabling \
    use_subsumptive_tabling use_variant_tabling volatile xor";

/// The priority of an infix operator, and the most that its left and right operands may have.
fn infix(name: &str) -> Option<[u16; 3]> {
    Some(match name {
        ":-" => [1200, 1199, 1199],
        ";" => [1100, 1099, 1100],
        "->" => [1050, 1049, 1050],
        "," => [1000, 999, 1000],
        "=" | "\\=" | "==" | "\\==" | "@<" | "@>" | "@=<" | "@>=" | "=.." => [700, 699, 699],
        "is" | "=:=" | "=\\=" | "<" | ">" | "=<" | ">=" => [700, 699, 699],
        "+" | "-" => [500, 500, 499],
        "/\\" | "\\/" => [500, 399, 399],
        "*" | "/" | "//" | "mod" => [400, 400, 399],
        "^" => [200, 199, 200],
        _ => return None,
    })
}

fn is_word(text: &str) -> bool {
    text.starts_with(|first: char| first.is_ascii_lowercase())
        && text.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_')
}

fn may_be_operator(text: &str) -> bool {
    if is_word(text) {
        text.len() > 1 && OPERATOR_WORDS.split(' ').any(|word| word == text)
    } else {
        !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_punctuation())
    }
}

/// Appends a clause and a newline. An error names what the system has no way to read.
pub fn write_clause(out: &mut String, system: &Description, terms: &Terms, clause: Term) -> Result<(), String> {
    let mut writer = Writer { out, system, terms, names: FxHashMap::default(), named: 0 };
    terms.each_var(clause, |var| {
        writer.names.entry(var).and_modify(|name| *name = Name::Due).or_insert(Name::Anonymous);
    });
    writer.term(clause, 1200)?;
    writer.out.push_str(".\n");
    Ok(())
}

/// An atom as it may stand before `/` or `(`.
pub fn atom_text(system: &Description, terms: &Terms, name: Sym) -> Result<String, String> {
    let mut out = String::new();
    Writer { out: &mut out, system, terms, names: FxHashMap::default(), named: 0 }.term(Term::atom(name), 0)?;
    Ok(out)
}

#[derive(Clone, Copy)]
enum Name {
    Anonymous,
    Due,
    Given(usize),
}

struct Writer<'a> {
    out: &'a mut String,
    system: &'a Description,
    terms: &'a Terms,
    names: FxHashMap<u32, Name>,
    named: usize,
}

impl Writer<'_> {
    fn term(&mut self, term: Term, limit: u16) -> Result<(), String> {
        let native = self.system.is_native();
        let is_operand = limit < ARGUMENT;
        match self.terms.view(term) {
            View::Var(var) => self.variable(var),
            View::Int(value) if (self.system.terms.integers[0]..=self.system.terms.integers[1]).contains(&value) => {
                self.number(&value.to_string(), is_operand);
            }
            View::Int(value) => return Err(format!("it cannot read an integer as large as {value}")),
            View::Big(value) if native => self.number(&value.to_string(), is_operand),
            View::Big(_) => return Err("it has no integers beyond 64 bits".into()),
            View::Float(value) if native => self.number(&float_text(value), is_operand),
            View::Float(_) => return Err("it orders and computes floats in another way".into()),
            View::Str(text) if native => self.quoted(self.terms.text(text), '"')?,
            View::Str(_) => return Err("it has no strings".into()),
            View::Atom(sym::NIL) => self.out.push_str("[]"),
            View::Atom(sym::CUT) => self.out.push('!'),
            View::Atom(name) => {
                let text = self.terms.text(name);
                let is_clear = !is_operand && is_word(text) && native;
                self.bracketed(!is_clear && may_be_operator(text), |this| this.name(name))?;
            }
            View::Compound(sym::CONS, [_, _]) => with_stack(|| self.list(term))?,
            View::Compound(name, args) => with_stack(|| self.compound(name, args, limit))?,
        }
        Ok(())
    }

    fn compound(&mut self, name: Sym, args: &[Term], limit: u16) -> Result<(), String> {
        let text = self.terms.text(name);
        match (args, infix(text)) {
            (&[left, right], Some([priority, left_limit, right_limit])) => self.bracketed(priority > limit, |this| {
                this.term(left, left_limit)?;
                let _ = match name {
                    sym::COMMA => write!(this.out, ", "),
                    sym::SLASH if left.as_atom().is_some() && right.as_small().is_some() => write!(this.out, "/"),
                    _ => write!(this.out, " {text} "),
                };
                this.term(right, right_limit)
            }),
            (&[goal], _) if name == sym::NOT => self.bracketed(900 > limit, |this| {
                this.out.push_str("\\+ ");
                this.term(goal, 900)
            }),
            // SWI-Prolog would call it as a function on dicts; to the others it is a list.
            ([_, _], _) if text == "." => Err("it gives `'.'/2` a meaning of its own".into()),
            _ if name == sym::NIL => Err("it does not take `[]` as the name of a compound".into()),
            _ => {
                self.name(name)?;
                self.bracketed(true, |this| this.items(args))
            }
        }
    }

    fn list(&mut self, list: Term) -> Result<(), String> {
        let (items, tail) = self.terms.unlist(list);
        self.out.push('[');
        self.items(&items)?;
        if tail != Term::NIL {
            self.out.push('|');
            self.term(tail, ARGUMENT)?;
        }
        self.out.push(']');
        Ok(())
    }

    fn items(&mut self, items: &[Term]) -> Result<(), String> {
        for (position, &item) in items.iter().enumerate() {
            if position > 0 {
                self.out.push(',');
            }
            self.term(item, ARGUMENT)?;
        }
        Ok(())
    }

    fn bracketed(&mut self, needed: bool, inner: impl FnOnce(&mut Self) -> Result<(), String>) -> Result<(), String> {
        self.out.extend(needed.then_some('('));
        inner(self)?;
        self.out.extend(needed.then_some(')'));
        Ok(())
    }

    fn number(&mut self, text: &str, is_operand: bool) {
        let _ =
            if is_operand && text.starts_with('-') { write!(self.out, "({text})") } else { write!(self.out, "{text}") };
    }

    fn variable(&mut self, var: u32) {
        let number = match self.names.get(&var) {
            Some(&Name::Given(number)) => number,
            Some(Name::Due) => {
                self.names.insert(var, Name::Given(self.named));
                self.named += 1;
                self.named - 1
            }
            Some(Name::Anonymous) | None => return self.out.push('_'),
        };
        self.out.push(char::from(b'A' + (number % 26) as u8));
        if number >= 26 {
            let _ = write!(self.out, "{}", number / 26);
        }
    }

    fn name(&mut self, name: Sym) -> Result<(), String> {
        let text = self.terms.text(name);
        if is_word(text) {
            self.out.push_str(text);
            return Ok(());
        }
        let is_special = matches!(text, "[]" | ".") || text.starts_with('$') || text.starts_with("_$");
        if !self.system.is_native() && (is_special || text.contains('\0')) {
            return Err(format!("it has no ordinary atom `{}`", text.escape_debug()));
        }
        self.quoted(text, '\'')
    }

    fn quoted(&mut self, text: &str, quote: char) -> Result<(), String> {
        self.out.push(quote);
        for character in text.chars() {
            match character {
                _ if character == quote || character == '\\' => self.out.extend(['\\', character]),
                ' '..='~' => self.out.push(character),
                '\n' => self.out.push_str("\\n"),
                _ => self.out.push_str(&match self.system.terms.escapes {
                    Escapes::Iso => format!("\\x{:x}\\", u32::from(character)),
                    Escapes::Unicode => format!("\\U{:08x}", u32::from(character)),
                    Escapes::None => return Err("it has no escapes for characters beyond printable ASCII".into()),
                }),
            }
        }
        self.out.push(quote);
        Ok(())
    }
}

fn float_text(value: f64) -> String {
    match format!("{value:?}").as_str() {
        "NaN" => "1.5NaN".into(),
        "inf" => "1.0Inf".into(),
        "-inf" => "-1.0Inf".into(),
        text if text.contains('.') => text.into(),
        text => text.replace('e', ".0e"),
    }
}
