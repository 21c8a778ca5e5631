//! SWI-Prolog. tabfuzz's built-ins have its meaning, so they need no translation.

use super::{System, iso_escape, words};
use tabfuzz_program::Dialect;

pub static SWIPL: System = System {
    name: "swipl",
    title: "SWI-Prolog",
    dialect: Dialect::Swi,
    extension: "pl",
    arguments: |file, _| words(&["-q", "-f", "none", file]),
    // Its crash handler is slow. The new process keeps it, since it also turns a full C stack into an error.
    server_options: &["--signals=false"],
    settings: ":- style_check([-singleton, -no_effect]).\n",
    // Without the collector's thread, a crash repeats more often.
    entry: ":- set_prolog_gc_thread(false).\n:- initialization(main, main).\n",
    writer: WRITER,
    loader: include_str!("../prolog/swipl_loader.pl"),
    lifetime: 2000,
    index: "_",
    integers: i64::MIN..=i64::MAX,
    escape: iso_escape,
};

/// On an ASCII stream every other character is quoted and escaped, whatever the locale.
const WRITER: &str = "\
tabfuzz_prepare :- prompt(_, ''), set_stream(user_output, encoding(ascii)), set_stream(user_output, buffer(full)).
tabfuzz_write(Term) :- write_canonical(Term).
";
