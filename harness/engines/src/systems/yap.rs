//! Yap. It schedules in batches, and its `min`, `max` and `sum` take numbers only.

use super::{CONSULTING_LOADER, PORTABLE_WRITER, System, words};
use tabfuzz_program::Dialect;

pub static YAP: System = System {
    name: "yap",
    title: "Yap",
    dialect: Dialect::Yap,
    extension: "pl",
    arguments: |file, _| words(&["-q", "-f", "none", "-l", file, "-g", "main"]),
    // A complete table is otherwise read in the order of its trie.
    settings: ":- yap_flag(tabling_mode, load_answers).\n",
    entry: "",
    writer: PORTABLE_WRITER,
    loader: CONSULTING_LOADER,
    lifetime: 200,
    index: "index",
    integers: -i64::MAX..=i64::MAX,
    // Its hexadecimal escapes take two digits at most.
    escape: |character| format!("\\U{:08x}", u32::from(character)),
};
