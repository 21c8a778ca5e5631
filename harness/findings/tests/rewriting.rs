//! A change to one field of a finding leaves every other byte of its file as it is.

use tabfuzz_check::{Class, Warning};
use tabfuzz_findings::{Finding, Mark};

const EDITED: &str = "\
# Found on a Friday.
format: 1
id: 123456789e12
class: unsound   # for now
disagree:
- greedy # the usual
- batch
cause: max, loss
status:   new    # until someone looks
program: |  # minimised twice
  p(0). % # no comment of YAML
results:
  greedy: &lost {status: complete, answers: [p(1)], took: 10.10}
  batch: *lost

warnings:
- kind: nt-varies
  message: m
  seen: twice
mine: {a: 98765e4, b: 0o17, c: \"no\", d: '12:30', e: 123456789012345678901234567, f: [!!str, x]}
<<: {dialect: swi}
";

fn read(bytes: impl AsRef<[u8]>) -> Finding {
    Finding::from_bytes("f.yaml", bytes.as_ref()).unwrap()
}

fn changed(bytes: impl AsRef<[u8]>, change: impl FnOnce(&mut Finding)) -> Vec<u8> {
    let mut finding = read(&bytes);
    change(&mut finding);
    let written = finding.written_over("f.yaml", bytes.as_ref()).unwrap();
    assert_eq!(read(&written), finding);
    written
}

fn changed_text(text: &str, change: impl FnOnce(&mut Finding)) -> String {
    String::from_utf8(changed(text, change)).unwrap()
}

fn mark(finding: &mut Finding) {
    (finding.status, finding.note) = (Mark::Known, Some("é\nb".into()));
}

#[test]
fn marking_changes_two_fields_in_any_encoding() {
    let marked =
        EDITED.replace("new    # until someone looks\n", "known    # until someone looks\nnote: |-\n  é\n  b\n");
    fn utf16(text: &str, unit: fn(u16) -> [u8; 2]) -> Vec<u8> {
        format!("\u{FEFF}# 🙂 {text}").encode_utf16().flat_map(unit).collect()
    }
    let ways: [fn(&str) -> Vec<u8>; 8] = [
        |text| text.into(),
        |text| text.replace('\n', "\r\n").into(),
        |text| text.replace('\n', "\r").into(),
        |text| format!("\u{FEFF}---\n{text}...\n\x1A").into(),
        |text| text.trim_end().into(),
        |text| [b"# Caf\xE9 \x93quoted\x94\n", text.as_bytes()].concat(),
        |text| utf16(&text.replace('\n', "\r\n"), u16::to_le_bytes),
        |text| utf16(text, u16::to_be_bytes),
    ];
    for save in ways {
        let written = changed(save(EDITED), mark);
        assert!(written == save(&marked), "{}", String::from_utf8_lossy(&written));
        assert!(changed(written, |it| (it.status, it.note) = (Mark::New, None)) == save(EDITED));
    }
}

#[test]
fn a_note_is_set_and_removed_in_any_layout() {
    let head = "format: 1\nid: a\nclass: leak\nprogram: p.\n";
    let layouts = [
        ("status: new", "status: known\nnote: |-\n  é\n  b\n"),
        ("status:\nnote:  # why\n", "status: known\n# why\nnote: |-\n  é\n  b\n"),
        ("status: new\n    # indented\n", "status: known\nnote: \"é\\nb\"\n    # indented\n"),
        (
            "status: &s new\nwas: *s\nnote: >+ # why\n  old\n\nx: 1\n",
            "status: known\nwas: new\n# why\nnote: |-\n  é\n  b\n\nx: 1\n",
        ),
        ("cause: |+\n  c\n\n<<: {note: n}\n", "cause: |+\n  c\n\nstatus: known\nnote: |-\n  é\n  b\n<<: {note: n}\n"),
    ];
    for (before, after) in layouts {
        let written = changed_text(&format!("{head}{before}"), mark);
        assert_eq!(written, format!("{head}{after}"));
        assert!(!changed_text(&written, |it| it.note = None).contains('é'));
    }
}

#[test]
fn json_stays_json() {
    let json = r#"{"format": 1, "id": "a", "program": "p.", "n": 10.10, "class": "leak"}"#;
    let marked = changed_text(json, mark);
    assert_eq!(marked, json.replace('}', r#", "status": "known", "note": "é\nb"}"#));
    assert_eq!(changed_text(&marked, |it| it.note = None), json.replace('}', r#", "status": "known"}"#));
}

#[test]
fn new_results_keep_comments_and_own_fields_at_any_depth() {
    let written = changed_text(EDITED, |finding| {
        (finding.class, finding.disagree) = (Class::Split, vec!["batch".into()]);
        finding.results["greedy"].answers = Some(vec!["p(2)".into()]);
        finding.warnings[0].message = "other".into();
    });
    let wanted = EDITED
        .replace("unsound", "split")
        .replace("disagree:\n- greedy # the usual\n", "# the usual\ndisagree:\n")
        .replace("[p(1)]", "[\"p(2)\"]")
        .replace("*lost", "{status: complete, answers: [\"p(1)\"], took: 10.10}")
        .replace("message: m", "message: other");
    assert_eq!(written, wanted);
}

#[test]
fn own_fields_whose_place_is_gone_stay_as_comments() {
    let commented = "# warnings:\n# - kind: nt-varies\n#   message: m\n#   seen: twice\n";
    let emptied = changed_text(EDITED, |finding| finding.warnings.clear());
    assert_eq!(emptied, EDITED.replace(&commented.replace("# ", ""), commented));
    let more = Warning { kind: "po-keeps-one".into(), message: "n".into(), location: None };
    assert!(changed_text(EDITED, |finding| finding.warnings.push(more)).contains(&format!("{commented}warnings:\n")));
}

#[test]
fn no_damage_makes_marking_lose_a_comment() {
    let (mut tried, mut marked) = (0, 0);
    for at in 0..EDITED.len() {
        for damage in ["", " ", "\n", "\n  ", "|", "&a ", "? ", "\u{85}", "\u{FEFF}", "!!str "] {
            let text = [&EDITED[..at], damage, &EDITED[at + 1..]].concat();
            let Ok(mut finding) = Finding::from_bytes("f.yaml", text.as_bytes()) else { continue };
            mark(&mut finding);
            tried += 1;
            let Ok(written) = finding.written_over("f.yaml", text.as_bytes()) else { continue };
            assert_eq!(read(&written), finding);
            assert_eq!(written.iter().filter(|&&byte| byte == b'#').count(), text.matches('#').count(), "{text}");
            marked += 1;
        }
    }
    assert!(tried > 500 && marked * 100 >= tried * 99, "{marked} of {tried}");
}
