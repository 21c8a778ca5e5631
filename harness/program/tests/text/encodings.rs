//! Files as people save them.

use crate::assert_error;
use tabfuzz_program::{InputError, decode, decode_text, read_program};

const CLEAN: &str = "% Größe\n:- table p(min).\np('Łódź \\\nWest') :-\n    q(日本, Été, '😀').\n";

fn read(bytes: &[u8]) -> Result<String, InputError> {
    Ok(read_program(vec![decode("t.pl", bytes)?], &[])?.to_text())
}

fn utf16(text: &str, unit: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(unit).collect()
}

#[test]
fn every_way_of_saving_gives_the_clean_result() {
    let expected = ":- table p(min).\np('Łódź West') :- q(日本,Été,😀).\n";
    let windows = format!("\u{FEFF}{}", CLEAN.replace('\n', "\r\n"));
    let variants = [
        CLEAN.into(),
        windows.clone().into_bytes(),
        utf16(&windows, u16::to_le_bytes),
        utf16(&windows, u16::to_be_bytes),
        CLEAN.replace('\n', "\r").into_bytes(),
        CLEAN.replace("    ", "\t").into_bytes(),
        CLEAN.trim_end().into(),
        format!("#!/usr/bin/env swipl\n{CLEAN}\x1A").into_bytes(),
        format!(":- encoding(utf8).\n\u{FEFF}{CLEAN}").into_bytes(),
        [b"% Gr\xF6\xDFe, l'\xE9t\xE9\n/* \x93 */", CLEAN.as_bytes(), b"end_of_file.\n\xE9"].concat(),
    ];
    for bytes in variants {
        assert_eq!(read(&bytes).as_deref(), Ok(expected), "{}", bytes.escape_ascii());
    }
}

#[test]
fn latin_1_outside_comments_needs_its_directive() {
    assert_error(&read(b"% \xE9\r\np('%', caf\xE9).").unwrap_err(), (2, 11), "0xE9 is not UTF-8");
    assert_error(&read(b"p('% \xE9').").unwrap_err(), (1, 6), "Latin-1");
    assert_error(&read(b"p(\x93a\x94).").unwrap_err(), (1, 3), "0x93 is not UTF-8");

    let switching = b"p(\xC3\xA9). :- encoding(iso_latin_1).\np(\xE9, '\xC3\xA9').\n:- encoding(utf8). p(\xC3\xA9).";
    assert_eq!(read(switching).unwrap(), ":- discontiguous p/1.\np(é).\np(é,'Ã©').\np(é).\n");
    assert_eq!(read("% :- encoding(iso_latin_1).\np(é).".as_bytes()).unwrap(), "p(é).\n");
    assert_error(&read(b":- encoding(koi8).").unwrap_err(), (1, 13), "encoding koi8 is not supported");
}

#[test]
fn other_encodings_are_named() {
    let utf32 = |text: &str| text.chars().flat_map(|c| u32::from(c).to_le_bytes()).collect::<Vec<u8>>();
    let cases = [
        (utf32("\u{FEFF}p."), "UTF-32"),
        (utf32(CLEAN), "UTF-32"),
        (utf16(CLEAN, u16::to_le_bytes), "UTF-16 encoding without a byte-order mark"),
        (utf16(CLEAN, u16::to_be_bytes), "UTF-16 encoding without a byte-order mark"),
        (b"\xFF\xFEp\0.".to_vec(), "ends in the middle of a character"),
        (b"\xFF\xFEp\0\0\xD8.\0".to_vec(), "surrogate"),
        (b"\x7FELF\x02\x01\x01\0\0\0\0\0".to_vec(), "binary file"),
    ];
    for (bytes, cause) in cases {
        for error in [read(&bytes).unwrap_err(), decode_text("t.yaml", &bytes).unwrap_err()] {
            assert!(error.message.contains(cause), "{error}");
        }
    }
}

#[test]
fn other_text_files_are_decoded_too() {
    assert_eq!(decode_text("t", &utf16("\u{FEFF}a: é\r\nb: 1\r", u16::to_be_bytes)).unwrap(), "a: é\nb: 1\n");
    assert_error(&decode_text("t", b"a: 1\nb: \xE9").unwrap_err(), (2, 4), "not UTF-8");
}
