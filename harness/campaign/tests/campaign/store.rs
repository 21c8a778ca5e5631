use crate::{campaign, findings};
use std::fs;
use std::path::Path;
use std::sync::atomic::AtomicBool;
use tabfuzz_findings::{Finding, Store, finding_paths};
use tempfile::tempdir;

const TEXT: &str = "format: 1\nid: abc\nclass: leak\ncause: max\nprogram: p.\nticket: 12\n";

fn finding(id: &str, cause: &str) -> Finding {
    Finding { id: id.into(), cause: cause.into(), ..Finding::from_bytes("", TEXT.as_bytes()).unwrap() }
}

fn put(path: &Path, text: &str) {
    fs::create_dir_all(path.parent().unwrap()).unwrap();
    fs::write(path, text).unwrap();
}

#[test]
fn a_finding_is_written_once_for_its_id_or_its_signature() {
    let folder = tempdir().unwrap();
    let (mut one, mut other) = (Store::open(folder.path()).unwrap(), Store::open(folder.path()).unwrap());
    assert_eq!(one.add(&finding("a", "max")).unwrap().entry.path, folder.path().join("leak/a.yaml"));
    assert!(!other.add(&finding("a", "min")).unwrap().written);
    assert!(!other.add(&finding("b", "max")).unwrap().written);
    assert!(other.add_distinct(&finding("b", "max")).unwrap().written);
    assert_eq!(findings(folder.path()).len(), 2);
}

#[test]
fn a_strangers_id_stays_in_the_folder_and_a_broken_file_stays_as_it_is() {
    let folder = tempdir().unwrap();
    let broken = folder.path().join("leak/a.yaml");
    put(&broken, "half: [");
    let mut store = Store::open(folder.path()).unwrap();
    assert_eq!(store.broken().len(), 1);
    for id in ["../../outside", "a"] {
        let added = store.add(&finding(id, id)).unwrap();
        assert!(added.written && added.entry.path.parent() == broken.parent());
    }
    assert_eq!(fs::read_to_string(broken).unwrap(), "half: [");
}

#[test]
fn new_findings_are_found_only_when_named_and_each_file_once() {
    let root = tempdir().unwrap();
    let curated = root.path().join("findings");
    for name in ["leak/a.yaml", "new/leak/b.yaml", "leak/.c.part", "counts.json", "leak/deeper/d.yml"] {
        put(&curated.join(name), TEXT);
    }
    let names = |paths: &[&Path]| -> Vec<String> {
        finding_paths(paths).into_iter().map(|path| path.unwrap().file_name().unwrap().display().to_string()).collect()
    };
    assert_eq!(names(&[root.path()]), ["a.yaml", "d.yml"]);
    assert_eq!(names(&[&curated, &curated.join("new"), &curated.join("leak/a.yaml")]), ["a.yaml", "d.yml", "b.yaml"]);
}

#[test]
fn a_finding_that_cannot_be_written_ends_even_an_endless_campaign() {
    let folder = tempdir().unwrap();
    put(&folder.path().join("unsound"), "a file where the class's folder should be");
    let endless = campaign(folder.path(), 1, u64::MAX);
    let message = endless.run(&AtomicBool::new(false), |_| {}).unwrap_err().to_string();
    assert!(message.contains("unsound") && message.contains("cannot write"), "{message}");
}
