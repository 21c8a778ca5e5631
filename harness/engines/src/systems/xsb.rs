//! XSB. It has only `lattice` and `po`, so `min` and `max` become joins.

use super::{PORTABLE_WRITER, System, iso_escape, words};
use tabfuzz_program::Dialect;

pub static XSB: System = System {
    name: "xsb",
    title: "XSB",
    dialect: Dialect::Xsb,
    extension: "P",
    arguments,
    server_options: &[],
    // Specialisation warns about harmless calls, and any warning stops a program.
    settings: ":- compiler_options([spec_off]).\n",
    entry: "",
    writer: PORTABLE_WRITER,
    loader: "tabfuzz_supervise.\ntabfuzz_job(File, Goals) :- consult(File), tabfuzz_reply(Goals).\n",
    lifetime: 200,
    has_tnot: true,
    index: "_",
    // Its object files hold no more.
    integers: -0x7fff_ffff..=0x7fff_ffff,
    escape: iso_escape,
};

fn arguments(file: &str, first: Option<&str>) -> Vec<String> {
    let first = first.map(|goal| format!("{goal},")).unwrap_or_default();
    let goal = format!("catch(({first}consult('{file}'),main),E,(writeq(E),nl)),halt(2).");
    words(&["--nobanner", "--quietload", "--noprompt", "--nofeedback", "-e", &goal])
}
