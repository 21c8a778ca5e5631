//! From the bytes of a finding, as an editor may have saved them, to its text.

use super::MAX_FINDING_BYTES;
use std::borrow::Cow;
use tabfuzz_program::{InputError, Source, decode_text};

pub fn decode(name: &str, bytes: &[u8]) -> Result<Source, InputError> {
    let too_large = || InputError::new("larger than 4 MiB, which is the limit for a finding");
    if bytes.len() > MAX_FINDING_BYTES {
        return Err(too_large());
    }
    // Errors of this module do not name the file, except in their position.
    let mut text = decode_text("the file", &with_comments_in_utf8(bytes)).map_err(|mut error| {
        error.location.iter_mut().for_each(|at| at.file = name.to_owned());
        error
    })?;
    if text.len() > MAX_FINDING_BYTES {
        return Err(too_large());
    }
    if !text.ends_with('\n') {
        text.push('\n');
    }
    Ok(Source::new(name, text))
}

/// Takes stray bytes in the comments of YAML and of Prolog as Latin-1. Others are left for the decoder to refuse.
fn with_comments_in_utf8(bytes: &[u8]) -> Cow<'_, [u8]> {
    let is_wide = bytes.contains(&0);
    if is_wide || str::from_utf8(bytes).is_ok() {
        return bytes.into();
    }
    let (mut mended, mut comments) = (Vec::with_capacity(bytes.len()), Comments::default());
    for chunk in bytes.utf8_chunks() {
        chunk.valid().bytes().for_each(|byte| comments.advance(byte));
        mended.extend(chunk.valid().as_bytes());
        for &byte in chunk.invalid() {
            // Windows keeps punctuation below 0xA0, where Latin-1 has controls that YAML refuses.
            let letter = if byte < 0xA0 { '?' } else { char::from(byte) };
            if comments.in_line || comments.in_block {
                mended.extend(letter.encode_utf8(&mut [0; 2]).as_bytes());
            } else {
                mended.push(byte);
            }
        }
    }
    mended.into()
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
