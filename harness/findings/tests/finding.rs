//! Findings as tabfuzz writes them, as people edit them, and as a stranger might abuse them.

use tabfuzz_check::Class;
use tabfuzz_findings::{Finding, MAX_FINDING_BYTES, Mark};

const SAMPLE: &str = "\
format: 1
id: 3f9a1c0e77d2
class: unsound
disagree: [greedy, batch]
cause: max, loss
dialect: reference
budget: 20000
program: |
  :- table p(max).
  p(0).
  p(1).
  p(2) :- p(A), A = 0.
results:
  post-processing: {status: complete, answers: [p(2)]}
  greedy: {status: complete, answers: [p(1)]}
  batch: {status: complete, answers: [p(1)]}
origin: {seed: 7, case: 1042, version: 0.1.0}
";

fn read(bytes: impl AsRef<[u8]>) -> Finding {
    Finding::from_bytes("f.yaml", bytes.as_ref()).unwrap()
}

fn refusal(bytes: impl AsRef<[u8]>) -> String {
    Finding::from_bytes("f.yaml", bytes.as_ref()).unwrap_err().to_string()
}

#[test]
fn a_finding_reads_back_with_its_program_as_a_literal_block() {
    let finding = read(SAMPLE);
    assert_eq!((finding.class, finding.status, finding.budget), (Class::Unsound, Mark::New, Some(20_000)));
    let text = finding.to_yaml().unwrap();
    assert!(text.contains("program: |\n  :- table p(max).\n  p(0).\n"), "{text}");
    assert_eq!(read(text), finding);
}

#[test]
fn every_way_of_saving_it_gives_the_same() {
    let utf16 =
        |unit: fn(u16) -> [u8; 2]| format!("\u{FEFF}{SAMPLE}").encode_utf16().flat_map(unit).collect::<Vec<_>>();
    let shared = SAMPLE.replace("greedy: {", "greedy: &lost {");
    let saved: Vec<Vec<u8>> = vec![
        SAMPLE.replace('\n', "\r\n").into(),
        format!("\u{FEFF}{SAMPLE}").into(),
        SAMPLE.trim_end().into(),
        format!("---\n{SAMPLE}...\n").into(),
        SAMPLE.replace("class: ", "class:\t").into(),
        utf16(u16::to_le_bytes),
        utf16(u16::to_be_bytes),
        [b"# Caf\xE9 \x93quoted\x94\n", SAMPLE.as_bytes()].concat(),
        shared.replace("batch: {status: complete, answers: [p(1)]}", "batch: *lost").into(),
        shared.replace("batch: {status: complete, answers: [p(1)]}", "batch: {<<: *lost}").into(),
    ];
    for bytes in saved {
        assert_eq!(read(&bytes), read(SAMPLE), "{}", String::from_utf8_lossy(&bytes));
    }
}

#[test]
fn latin_1_is_for_comments_only() {
    let (before, after) = SAMPLE.split_once("  p(0).").unwrap();
    let with = |line: &[u8]| [before.as_bytes(), line, after.as_bytes()].concat();
    assert!(read(with(b"  p(0). % caf\xE9")).program.contains("% café"));
    let message = refusal(with(b"  p('caf\xE9')."));
    assert!(message.starts_with("f.yaml:10:9: ") && message.contains("UTF-8"), "{message}");
}

#[test]
fn text_that_looks_like_a_number_stays_as_it_is() {
    for id in ["000123456789", "123456789012", "12345678e901", "1234567890e1", "0b1010101010"] {
        let bytes = SAMPLE.replace("3f9a1c0e77d2", id) + "note: 1.50\n";
        let finding = read(&bytes);
        assert_eq!((finding.id.as_str(), finding.note.as_deref()), (id, Some("1.50")));
        assert_eq!(read(bytes + "<<: {big: 123456789012345678901234567}\n"), finding);
    }
}

#[test]
fn any_text_survives_writing() {
    for text in
        ["</script>", "'\"", "a\nb: c\n", " \n\tx ", "\x1b[2J\0", "a\u{85}b\u{2028}c\n", "\r\n", "日本 🙂\n", "null"]
    {
        let finding = Finding { note: Some(text.into()), program: text.into(), cause: text.into(), ..read(SAMPLE) };
        let yaml = finding.to_yaml().unwrap();
        assert!(!yaml.contains('\x1b'));
        assert_eq!(read(yaml), finding, "{text:?}");
    }
}

#[test]
fn an_empty_field_is_an_absent_one() {
    let bare = "format: 1\nid: a\nclass: leak\nprogram: p.\n";
    for field in "disagree cause status note dialect budget strata prover engines results warnings origin".split(' ') {
        for text in [format!("{bare}{field}:\n"), format!("{bare}<<: {{{field}: null}}\n")] {
            assert_eq!(read(&text), read(bare), "{text}");
        }
    }
}

#[test]
fn a_broken_finding_is_refused_with_its_cause() {
    let refused = [
        ("format: 2\nverdict: {}\n".to_owned(), "format 2"),
        (SAMPLE.replace("format: 1", "format: 7"), "format 7"),
        (SAMPLE.replace("unsound", "unsafe"), "f.yaml:3:8: class: unknown variant `unsafe`"),
        (SAMPLE.replace("program:", "prolog:"), "missing field `program`"),
        (SAMPLE.replace("  greedy", "\tgreedy"), "not tabs"),
        (format!("{SAMPLE}class: leak\n"), "duplicate field `class`"),
        (format!("{SAMPLE}---\n{SAMPLE}"), "second YAML document"),
        (format!("{SAMPLE}more: [!tag, x]\n"), "cannot have YAML tags"),
        (SAMPLE.replace("id:", "!tag id:"), "f.yaml:2:1: a finding cannot have YAML tags"),
        (format!("{SAMPLE}more: !tag {{mine: 1}}\n"), "cannot have YAML tags"),
        (format!("{SAMPLE}more:\n  ? a: b\n"), "a field's name must be text"),
        (format!("{SAMPLE}list: &l []\nmore: {{*l : 1}}\n"), "a field's name must be text"),
        (format!("{SAMPLE}more: [x]\n]"), "not valid YAML"),
        (String::new(), "empty"),
        (":- table p(max).\n".to_owned(), "expected a finding"),
    ];
    for (text, cause) in refused {
        assert!(refusal(&text).contains(cause), "{cause}: {}", refusal(&text));
    }
}

#[test]
fn what_would_take_much_memory_is_refused_before_it_is_loaded() {
    let laughs: String = (1..30).map(|n| format!("a{n}: &a{n} [*a{0}, *a{0}, *a{0}]\n", n - 1)).collect();
    let refused = [
        (format!("a0: &a0 x\n{laughs}"), "values"),
        (format!("big: &b {}\ncopies: [{}]\n", "x".repeat(1 << 20), "*b,".repeat(100)), "4 MiB of text"),
        (format!("tiny: [{}]\n", "0,".repeat(1 << 20)), "values"),
        (format!("deep: {}\n", "[".repeat(1 << 20)), "nested"),
        ("loop: &l [*l]\n".to_owned(), "alias"),
        ("a: &x 1\nb: &x 2\n".to_owned(), "already in use"),
        (format!("note: {}\n", "x".repeat(MAX_FINDING_BYTES)), "larger than 4 MiB"),
    ];
    for (extra, cause) in refused {
        assert!(refusal(SAMPLE.to_owned() + &extra).contains(cause), "{cause}");
    }
    let note = "x".repeat(MAX_FINDING_BYTES - SAMPLE.len() - "note: \n".len());
    assert_eq!(read(format!("{SAMPLE}note: {note}\n")).note, Some(note.clone()));
    assert!(Finding { note: Some(note.repeat(2)), ..read(SAMPLE) }.to_yaml().is_err());
}

#[test]
fn no_damage_makes_the_reader_panic() {
    let mut readable = 0;
    for at in 0..SAMPLE.len() {
        for damage in ["", "|", ">+", "\"", "'\\", "&", "*", "!", "%", "\t", "? ", "]", "\u{85}", "\u{FEFF}", "\n...\n"]
        {
            for rest in ["", &SAMPLE[at + 1..]] {
                let text = [&SAMPLE[..at], damage, rest].concat();
                readable += usize::from(Finding::from_bytes("f.yaml", text.as_bytes()).is_ok());
            }
        }
    }
    assert!(readable > 0);
}

#[test]
fn an_id_never_names_another_folder() {
    assert_eq!(read(SAMPLE).file_name(), "3f9a1c0e77d2.yaml");
    for id in ["../../etc/x", "/x", "", ".", "a\\b", "-rf", &"x".repeat(500)] {
        let name = Finding { id: id.into(), ..read(SAMPLE) }.file_name();
        assert!(name.len() == 17 && name[..12].bytes().all(|byte| byte.is_ascii_hexdigit()), "{name}");
    }
}
