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
    entry: ":- set_prolog_gc_thread(false).\n:- set_stream(user_output, encoding(utf8)).\n:- initialization(main, main).\n",
    writer: WRITER,
    loader: include_str!("../prolog/swipl_loader.pl"),
    lifetime: 2000,
    has_tnot: true,
    index: "_",
    integers: i64::MIN..=i64::MAX,
    escape: iso_escape,
};

/// Beyond ASCII, what `write_canonical/1` leaves unquoted depends on the locale and the version.
const WRITER: &str = "\
tabfuzz_prepare :- prompt(_, ''), set_stream(user_output, buffer(full)).
tabfuzz_write(Term) :-
    format(codes(Codes), '~k', [Term]),
    ( sort(0, @>, Codes, [Highest|_]), Highest < 128 -> format('~s', [Codes]) ; tabfuzz_spell(Term) ).
tabfuzz_spell_other(Float) :- float(Float), !, write_canonical(Float).
tabfuzz_spell_other(String) :- string_codes(String, Codes), put_code(34), tabfuzz_spell_codes(Codes), put_code(34).
";
