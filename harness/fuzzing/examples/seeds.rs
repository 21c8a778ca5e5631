//! Writes the seeds of the targets that read generated programs: `cargo run --example seeds -- fuzz/corpus`.
//!
//! Any bytes are a program, so old seeds stay valid, but a change to the generator changes what they mean.

use std::collections::BTreeSet;
use std::error::Error;
use std::path::PathBuf;
use std::{env, fs};
use tabfuzz_campaign::{fuzz_case, is_finding};
use tabfuzz_check::Checker;
use tabfuzz_fuzzing::random_input;
use tabfuzz_generators::Profile;
use tabfuzz_program::Dialect;

fn main() -> Result<(), Box<dyn Error>> {
    let corpus = PathBuf::from(env::args_os().nth(1).ok_or("name the corpus folder")?);
    let write = |target: &str, name: &str, bytes: &[u8]| {
        fs::create_dir_all(corpus.join(target))?;
        fs::write(corpus.join(target).join(format!("seed-{name}")), bytes)
    };
    let mut classes = BTreeSet::new();
    for case in 0..2_000 {
        let (profile, bytes) = random_input(case);
        let (program, options) = fuzz_case(&bytes);
        if case < Profile::ALL.len() * Dialect::ALL.len() {
            write("differential", &format!("{profile}-{}", options.dialect), &bytes)?;
        }
        let judgement = Checker::new(options, Vec::new()).judge(&program)?;
        if is_finding(&judgement) && classes.insert(judgement.class) {
            write("minimiser", judgement.class.name(), &bytes)?;
        }
    }
    Ok(())
}
