//! From the bytes of a finding, as an editor may have saved them, to its text, and from changes to that text
//! back to the bytes.

use super::MAX_FINDING_BYTES;
use std::borrow::Cow;
use std::ops::Range;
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

/// Puts `pieces` in the place of `range` of a text.
pub struct Edit {
    pub range: Range<usize>,
    pub pieces: Vec<Piece>,
}

#[derive(Clone)]
pub enum Piece {
    New(String),
    /// A part of the text, with the very bytes that it has in the file.
    Kept(Range<usize>),
}

/// `bytes` decode to `text`. What is new gets their encoding and their line ends.
pub fn apply(bytes: &[u8], text: &str, mut edits: Vec<Edit>) -> Vec<u8> {
    let form = Form::of(bytes);
    let (starts, line_end) = form.align(bytes, text);
    let encode = |new: &str| form.encode(&new.replace('\n', line_end));
    let kept = |range: Range<usize>| &bytes[starts[range.start]..starts[range.end.max(range.start)]];
    let mut lacks_line_end = kept(text.len() - 1..text.len()).is_empty();
    edits.sort_by_key(|edit| (edit.range.start, edit.range.end));
    let (mut edited, mut done) = (bytes[..starts[0]].to_vec(), 0);
    for Edit { range, pieces } in edits {
        edited.extend(kept(done..range.start));
        if range.start == text.len() && std::mem::take(&mut lacks_line_end) {
            edited.extend(encode("\n"));
        }
        for piece in pieces {
            match piece {
                Piece::New(new) => edited.extend(encode(&new)),
                Piece::Kept(range) => edited.extend(kept(range)),
            }
        }
        done = done.max(range.end);
    }
    edited.extend(&bytes[starts[done]..]);
    edited
}

#[derive(Clone, Copy)]
enum Form {
    Utf8,
    Utf16(fn(u16) -> [u8; 2]),
}

impl Form {
    fn of(bytes: &[u8]) -> Form {
        match bytes {
            [0xFF, 0xFE, ..] => Form::Utf16(u16::to_le_bytes),
            [0xFE, 0xFF, ..] => Form::Utf16(u16::to_be_bytes),
            _ => Form::Utf8,
        }
    }

    fn encode(self, text: &str) -> Vec<u8> {
        match self {
            Form::Utf8 => text.into(),
            Form::Utf16(unit) => text.encode_utf16().flat_map(unit).collect(),
        }
    }

    /// For each offset in `text`, the one in `bytes`; and the first line end that they have.
    fn align(self, bytes: &[u8], text: &str) -> (Vec<usize>, &'static str) {
        let line_ends = ["\r\n", "\r", "\n"].map(|end| (end, self.encode(end)));
        let mark = self.encode("\u{FEFF}");
        let mut at = if bytes.starts_with(&mark) { mark.len() } else { 0 };
        let (mut starts, mut first_end) = (Vec::with_capacity(text.len() + 1), None);
        for letter in text.chars() {
            starts.extend(std::iter::repeat_n(at, letter.len_utf8()));
            let rest = &bytes[at..];
            at += match self {
                // The last one may be the decoder's own.
                _ if letter == '\n' => {
                    line_ends.iter().find(|(_, end)| rest.starts_with(end)).map_or(0, |(name, end)| {
                        first_end.get_or_insert(*name);
                        end.len()
                    })
                }
                Form::Utf16(_) => 2 * letter.len_utf16(),
                Form::Utf8 if rest.starts_with(letter.encode_utf8(&mut [0; 4]).as_bytes()) => letter.len_utf8(),
                Form::Utf8 => 1,
            };
        }
        starts.push(at);
        (starts, first_end.unwrap_or("\n"))
    }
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
