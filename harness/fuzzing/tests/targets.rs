//! The checks of the fuzz targets, on their seeds and on inputs like a fuzzer's.

use arbitrary::{Arbitrary, Unstructured};
use std::fs;
use std::path::Path;
use tabfuzz_campaign::{Accepted, Recorder, fuzz_case};
use tabfuzz_check::{Checker, Class};
use tabfuzz_findings::{Finding, load_findings};
use tabfuzz_fuzzing::{FindingText, Generated, PrologText, differential, finding, minimiser, random_input, reader};
use tabfuzz_generators::Profile;
use tabfuzz_program::Program;

/// The committed part of a target's corpus.
fn seeds(target: &str) -> Vec<Vec<u8>> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../fuzz/corpus").join(target);
    let entries = fs::read_dir(folder).unwrap().map(Result::unwrap);
    let seeds = entries.filter(|entry| entry.file_name().to_string_lossy().starts_with("seed-"));
    let seeds: Vec<_> = seeds.map(|entry| fs::read(entry.path()).unwrap()).collect();
    assert!(seeds.len() >= 5, "{target} has {} seeds", seeds.len());
    seeds
}

/// The seeds, then each cut short and with a gap, at a few places.
fn damaged_seeds(target: &str) -> Vec<Vec<u8>> {
    let mut inputs = seeds(target);
    for seed in inputs.clone() {
        for at in (1..seed.len()).step_by(13) {
            inputs.extend([seed[..at].to_vec(), [&seed[..at - 1], &seed[at..]].concat()]);
        }
    }
    inputs
}

fn passes<T: std::fmt::Debug>(input: T, check: impl FnOnce(&T) -> Result<(), String>) {
    check(&input).unwrap_or_else(|why| panic!("{why}\n{input:?}"));
}

#[test]
fn differential_writes_findings_and_goes_on() {
    let folder = tempfile::tempdir().unwrap();
    let mut recorder = Recorder::open(folder.path()).unwrap();
    for bytes in seeds("differential").into_iter().chain((100..200).map(|case| random_input(case).1)).chain([vec![]]) {
        passes(Generated(&bytes), |input| differential(input, &mut recorder, &Accepted::default()));
    }
    let classes: Vec<_> = load_findings(&[folder.path()]).map(|stored| stored.unwrap().finding.class).collect();
    assert!(classes.contains(&Class::Unsound), "{classes:?}");
}

#[test]
fn a_contradiction_is_accepted_by_its_cause_until_it_is_marked_fixed() {
    let folder = tempfile::tempdir().unwrap();
    let fault = |id: &str, cause: &str, status: &str| {
        format!("format: 1\nid: {id}\nclass: contradiction\ncause: {cause}\nstatus: {status}\nprogram: p.\n")
    };
    let is_accepted = |cause| {
        let found = Finding::from_bytes("", fault("other", cause, "new").as_bytes()).unwrap();
        Accepted::read(folder.path()).0.has(&found)
    };
    fs::write(folder.path().join("a.yaml"), fault("a", "max", "new")).unwrap();
    assert!(is_accepted("max") && !is_accepted("min"));
    fs::write(folder.path().join("b.yaml"), fault("b", "max", "fixed")).unwrap();
    assert!(!is_accepted("max"));
}

#[test]
fn minimiser_keeps_verdicts() {
    seeds("minimiser")
        .iter()
        .for_each(|bytes| passes(Generated(bytes), |input| minimiser(input, &Accepted::default())));
}

#[test]
fn reader_takes_damaged_programs() {
    damaged_seeds("reader")
        .iter()
        .for_each(|bytes| passes(PrologText(bytes), |input| reader(input, &Accepted::default())));
}

#[test]
fn finding_takes_damaged_findings() {
    damaged_seeds("finding").iter().for_each(|bytes| passes(FindingText(bytes), finding));
}

#[test]
fn text_seeds_get_past_their_readers() {
    for bytes in seeds("reader") {
        let (input, program) = (PrologText(&bytes), Program::parse(str::from_utf8(&bytes).unwrap()).unwrap());
        let is_checked = |options| Checker::new(options, Vec::new()).judge(&program).is_ok();
        assert!(input.options().into_iter().any(is_checked), "{input:?}");
    }
    for bytes in seeds("finding") {
        Finding::from_bytes("seed", &bytes).unwrap().read_program("seed").unwrap();
    }
}

#[test]
fn a_generated_input_prints_as_the_program_that_its_artifact_stands_for() {
    let (_, bytes) = random_input(Profile::ALL.len() + 8);
    let printed = format!("{:#?}", Generated::arbitrary_take_rest(Unstructured::new(&bytes)).unwrap());
    assert!(printed.starts_with("% options: --dialect swi --budget "), "{printed}");
    assert!(Program::parse(&printed).unwrap().same_as(&fuzz_case(&bytes).0));
}

#[test]
fn text_prints_as_it_is_but_cannot_drive_a_terminal() {
    let printed = format!("{:?}", FindingText(b"a: \"\\n\xC3\xA9'\"\n\x1B[2J\xFF"));
    assert_eq!(printed, "a: \"\\n\u{e9}'\"\n\\u{1b}[2J\\xff");
}
