//! Yap. It schedules in batches, and its `min`, `max` and `sum` take numbers only.

use super::{PORTABLE_WRITER, System, words};
use tabfuzz_program::Dialect;

pub static YAP: System = System {
    name: "yap",
    title: "Yap",
    dialect: Dialect::Yap,
    extension: "pl",
    arguments: |file, _| words(&["-q", "-f", "none", "-l", file, "-g", "main"]),
    server_options: &[],
    // A complete table is otherwise read in the order of its trie.
    settings: ":- yap_flag(tabling_mode, load_answers).\n",
    entry: ":- prompt(_, '').\n",
    writer: PORTABLE_WRITER,
    loader: "tabfuzz_supervise.\ntabfuzz_job(File, Goals) :- load_files(File, [silent(true)]), tabfuzz_reply(Goals).\n",
    lifetime: 200,
    has_tnot: false,
    index: "index",
    integers: -i64::MAX..=i64::MAX,
    // Its hexadecimal escapes take two digits at most.
    escape: |character| format!("\\U{:08x}", u32::from(character)),
};
