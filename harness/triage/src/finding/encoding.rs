//! From the bytes of a finding, as an editor may have saved them, to its text.

use super::{MAX_FINDING_BYTES, located};
use tabfuzz_program::{InputError, Source};

pub fn decode(name: &str, bytes: &[u8]) -> Result<Source, InputError> {
    let too_large = || InputError::new("larger than 4 MiB, which is the limit for a finding");
    if bytes.len() > MAX_FINDING_BYTES {
        return Err(too_large());
    }
    let mut text = match bytes {
        [0xFF, 0xFE, 0, 0, ..] | [0, 0, 0xFE, 0xFF, ..] => {
            return Err(InputError::new("the file is UTF-32; save it as UTF-8"));
        }
        [0xFF, 0xFE, rest @ ..] => utf16(rest, u16::from_le_bytes)?,
        [0xFE, 0xFF, rest @ ..] => utf16(rest, u16::from_be_bytes)?,
        _ if bytes.contains(&0) => {
            let cause = "the file holds zero bytes, so it is binary, or UTF-16 without a byte-order mark";
            return Err(InputError::new(format!("{cause}; save it as UTF-8")));
        }
        [0xEF, 0xBB, 0xBF, rest @ ..] => utf8(name, rest)?,
        _ => utf8(name, bytes)?,
    };
    if text.contains('\r') {
        text = text.replace("\r\n", "\n").replace('\r', "\n");
    }
    // The end-of-file mark of DOS editors.
    text.truncate(text.trim_end_matches('\x1a').len());
    if text.len() > MAX_FINDING_BYTES {
        return Err(too_large());
    }
    if !text.ends_with('\n') {
        text.push('\n');
    }
    Ok(Source::new(name, text))
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Result<String, InputError> {
    let (pairs, rest) = bytes.as_chunks();
    let text: Option<String> = char::decode_utf16(pairs.iter().copied().map(unit)).map(Result::ok).collect();
    text.filter(|_| rest.is_empty())
        .ok_or_else(|| InputError::new("the file begins as UTF-16 but is not valid UTF-16; save it as UTF-8"))
}

/// UTF-8, except that comments of YAML and of Prolog may be Latin-1.
fn utf8(name: &str, bytes: &[u8]) -> Result<String, InputError> {
    let mut text = String::with_capacity(bytes.len() + 1);
    let mut comments = Comments::default();
    for chunk in bytes.utf8_chunks() {
        text.push_str(chunk.valid());
        if chunk.invalid().is_empty() {
            break;
        }
        chunk.valid().bytes().for_each(|byte| comments.advance(byte));
        if !comments.in_line && !comments.in_block {
            let line = text.matches('\n').count() + 1;
            let column = text.chars().rev().take_while(|&letter| letter != '\n').count() + 1;
            let cause = "this is not UTF-8, and Latin-1 is accepted only in comments; save the file as UTF-8";
            return Err(located(&Source::new(name, String::from_utf8_lossy(bytes)), line, column, cause.into()));
        }
        // Windows keeps punctuation below 0xA0, where Latin-1 has controls that YAML refuses.
        text.extend(chunk.invalid().iter().map(|&byte| if byte < 0xA0 { '?' } else { char::from(byte) }));
    }
    Ok(text)
}

#[derive(Default)]
struct Comments {
    previous: u8,
    in_line: bool,
    in_block: bool,
}

impl Comments {
    fn advance(&mut self, byte: u8) {
        match (self.previous, byte) {
            (_, b'\n' | b'\r') => self.in_line = false,
            (_, b'%') | (0 | b' ' | b'\t' | b'\n' | b'\r', b'#') => self.in_line = true,
            (b'/', b'*') if !self.in_line => self.in_block = true,
            (b'*', b'/') => self.in_block = false,
            _ => {}
        }
        self.previous = byte;
    }
}
