//! What differs from one Prolog system to the next.

mod swipl;
mod xsb;
mod yap;

use std::ops::RangeInclusive;
use tabfuzz_program::Dialect;

pub use swipl::SWIPL;
pub use xsb::XSB;
pub use yap::YAP;

pub struct System {
    /// As `--engine` takes it.
    pub name: &'static str,
    pub title: &'static str,
    /// Its name is also the functor of the system's `version_data` flag.
    pub dialect: Dialect,
    pub extension: &'static str,
    /// The arguments that load a file and run its `main/0`. A system that compiles the whole file before it runs any
    /// directive calls `first` beforehand.
    pub arguments: fn(file: &str, first: Option<&str>) -> Vec<String>,
    /// Options that only the long-lived process gets.
    pub server_options: &'static [&'static str],
    /// Directives that stand before a program.
    pub settings: &'static str,
    /// Directives that stand after `main/0`.
    pub entry: &'static str,
    /// Defines `tabfuzz_write/1` and `tabfuzz_prepare/0`.
    pub writer: &'static str,
    /// Defines `tabfuzz_job/2`, which loads a program into a running process and replies, and `tabfuzz_supervise/0`.
    pub loader: &'static str,
    /// How many programs one process runs before it is replaced.
    pub lifetime: usize,
    pub has_tnot: bool,
    /// How an index argument is declared.
    pub index: &'static str,
    /// The integers that it reads correctly.
    pub integers: RangeInclusive<i64>,
    /// How a character is written inside quotes.
    pub escape: fn(char) -> String,
}

impl System {
    pub fn named(name: &str) -> Result<&'static System, String> {
        let all = [&SWIPL, &XSB, &YAP];
        all.into_iter().find(|system| system.name == name).ok_or_else(|| {
            let names = all.map(|system| system.name).join(", ");
            format!("unknown engine `{}`; the engines are {names}, each with an optional `=PATH`", name.escape_debug())
        })
    }

    /// Whether its terms and built-ins mean what tabfuzz's do.
    pub fn is_native(&self) -> bool {
        self.dialect == Dialect::Swi
    }
}

fn iso_escape(character: char) -> String {
    format!("\\x{:x}\\", u32::from(character))
}

fn words(words: &[&str]) -> Vec<String> {
    words.iter().map(|&word| word.to_owned()).collect()
}

const PORTABLE_WRITER: &str = "\
tabfuzz_prepare.
tabfuzz_write(Term) :- tabfuzz_spell(Term).
tabfuzz_spell_other(_) :- tabfuzz_decline('an answer holds a float').
";
