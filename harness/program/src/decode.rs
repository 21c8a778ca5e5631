//! From bytes to text: byte-order marks, encodings, line ends and the size limit.

use crate::read::{Kind, Lexer};
use crate::{InputError, Source, Span, Terms, sym};
use std::borrow::Cow;
use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

/// The largest program file that is read.
pub const MAX_PROGRAM_BYTES: usize = 64 << 20;

/// The names under which `:- encoding(..)` makes each later byte one character.
pub(crate) const LATIN_1_NAMES: &[&str] = &["iso_latin_1", "octet", "ISO-8859-1", "iso-8859-1"];

const UTF8_MARK: &[u8] = b"\xEF\xBB\xBF";

/// Reads and decodes a Prolog file. `-` is standard input.
pub fn read_source(path: &Path) -> Result<Source, InputError> {
    let is_stdin = path == Path::new("-");
    let name = if is_stdin { "<stdin>".into() } else { path.to_string_lossy() };
    let unreadable = |error: io::Error| InputError::new(format!("cannot read {name}: {error}"));
    // One byte more than the limit is enough to refuse a stream.
    let most = MAX_PROGRAM_BYTES as u64 + 1;
    let mut bytes = Vec::new();
    if is_stdin {
        io::stdin().lock().take(most).read_to_end(&mut bytes).map_err(unreadable)?;
    } else {
        let file = File::open(path).map_err(unreadable)?;
        let size = file.metadata().map_err(unreadable)?.len().min(most) as usize;
        check_size(&name, size)?;
        bytes.reserve_exact(size + 1);
        file.take(most).read_to_end(&mut bytes).map_err(unreadable)?;
    }
    decode(&name, &bytes)
}

pub(crate) fn check_size(name: &str, bytes: usize) -> Result<(), InputError> {
    if bytes > MAX_PROGRAM_BYTES {
        return Err(InputError::new(format!("{name} is larger than 64 MiB, the limit for a program")));
    }
    Ok(())
}

/// Decodes Prolog text. Beyond [`decode_text`], it allows Latin-1 in comments and honours `:- encoding(..)`.
pub fn decode(name: &str, bytes: &[u8]) -> Result<Source, InputError> {
    check_size(name, bytes.len())?;
    let has_mark = bytes.starts_with(UTF8_MARK) || utf16_order(bytes).is_some();
    let bytes = to_bytes_with_newlines(name, bytes)?;
    if let Ok(text) = str::from_utf8(&bytes)
        && (has_mark || text.is_ascii() || !text.contains("encoding"))
    {
        return Ok(Source::new(name, text));
    }
    let mut decoded = Decoded::default();
    let mut from = 0;
    let mut latin_1 = false;
    for (at, next_is_latin_1) in if has_mark { Vec::new() } else { encoding_switches(&bytes) } {
        decoded.push(&bytes[from..at], latin_1);
        (from, latin_1) = (at, next_is_latin_1);
    }
    decoded.push(&bytes[from..], latin_1);
    match decoded.first_stray_outside_comments() {
        Some(at) => Err(not_utf8(name, &decoded.text, at, ", or put `:- encoding(iso_latin_1).` first")),
        None => Ok(Source::new(name, decoded.text)),
    }
}

/// Decodes any text file: UTF-8, or UTF-16 with a byte-order mark. Every line end becomes `\n`.
pub fn decode_text(name: &str, bytes: &[u8]) -> Result<String, InputError> {
    let mut decoded = Decoded::default();
    decoded.push(&to_bytes_with_newlines(name, bytes)?, false);
    match decoded.strays.first() {
        Some(&at) => Err(not_utf8(name, &decoded.text, at as usize, "")),
        None => Ok(decoded.text),
    }
}

/// Text that is decoded already, without its byte-order mark and with every line end as `\n`.
pub(crate) fn with_newlines(text: &str) -> Cow<'_, str> {
    let text = text.strip_prefix('\u{FEFF}').unwrap_or(text);
    if text.contains('\r') { text.replace("\r\n", "\n").replace('\r', "\n").into() } else { text.into() }
}

fn not_utf8(name: &str, text: &str, at: usize, other_remedy: &str) -> InputError {
    let byte = text[at..].chars().next().map_or(0, u32::from);
    let message = format!(
        "the byte 0x{byte:02X} is not UTF-8: the file's encoding may be Latin-1 or Windows-1252; \
         save it as UTF-8{other_remedy}"
    );
    error_at(name, text, at, message)
}

fn error_at(name: &str, text: &str, at: usize, message: impl Into<String>) -> InputError {
    let span = Span { source: 0, start: at as u32, end: at as u32 + 2 };
    InputError::at(message, Some(Source::new(name, text).locate(span)))
}

fn utf16_order(bytes: &[u8]) -> Option<fn([u8; 2]) -> u16> {
    match bytes {
        [0xFF, 0xFE, ..] => Some(u16::from_le_bytes),
        [0xFE, 0xFF, ..] => Some(u16::from_be_bytes),
        _ => None,
    }
}

/// Refuses what is no text, turns UTF-16 into UTF-8, and drops the mark and carriage returns.
fn to_bytes_with_newlines<'a>(name: &str, bytes: &'a [u8]) -> Result<Cow<'a, [u8]>, InputError> {
    if let Some(kind) = unsupported_kind(bytes) {
        return Err(InputError::new(format!("{name} {kind}; tabfuzz reads UTF-8, and UTF-16 with a byte-order mark")));
    }
    if let Some(unit) = utf16_order(bytes) {
        return Ok(with_newlines(&from_utf16(name, bytes, unit)?).into_owned().into_bytes().into());
    }
    let bytes = bytes.strip_prefix(UTF8_MARK).unwrap_or(bytes);
    // DOS editors end a file with Ctrl-Z.
    let bytes = bytes.strip_suffix(b"\x1A").unwrap_or(bytes);
    if !bytes.contains(&b'\r') {
        return Ok(bytes.into());
    }
    let kept = bytes.iter().enumerate().filter(|&(at, _)| !bytes[at..].starts_with(b"\r\n"));
    Ok(kept.map(|(_, &byte)| if byte == b'\r' { b'\n' } else { byte }).collect())
}

fn unsupported_kind(bytes: &[u8]) -> Option<&'static str> {
    if matches!(bytes, [0xFF, 0xFE, 0, 0, ..] | [0, 0, 0xFE, 0xFF, ..]) {
        return Some("is in the UTF-32 encoding");
    }
    // A stray NUL further on is for the reader, which knows whether it is in a comment.
    let sample = &bytes[..bytes.len().min(4096)];
    if utf16_order(bytes).is_some() || !sample.contains(&0) {
        return None;
    }
    // Prolog is mostly ASCII, so in a wider encoding most units are one printable byte among zeros.
    let mostly_ascii = |width: usize, at: usize| {
        let is_ascii = |unit: &&[u8]| {
            (unit[at].is_ascii_graphic() || unit[at].is_ascii_whitespace())
                && unit.iter().filter(|&&byte| byte == 0).count() == width - 1
        };
        2 * sample.chunks_exact(width).filter(is_ascii).count() > sample.len() / width
    };
    Some(if mostly_ascii(4, 0) || mostly_ascii(4, 3) {
        "is in the UTF-32 encoding"
    } else if mostly_ascii(2, 0) || mostly_ascii(2, 1) {
        "looks like the UTF-16 encoding without a byte-order mark"
    } else {
        "holds NUL bytes, so it is a binary file and not text"
    })
}

fn from_utf16(name: &str, bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Result<String, InputError> {
    let mut text = String::with_capacity(bytes.len() / 2);
    let broken = |text: &str, cause: &str| {
        let text = with_newlines(text);
        error_at(name, &text, text.len(), format!("the file is marked as UTF-16, but {cause}"))
    };
    for decoded in char::decode_utf16(bytes.chunks_exact(2).map(|pair| unit([pair[0], pair[1]]))) {
        text.push(decoded.map_err(|_| broken(&text, "half of a surrogate pair stands here"))?);
    }
    if bytes.len() % 2 == 1 {
        return Err(broken(&text, "it ends in the middle of a character"));
    }
    Ok(text)
}

/// Where each `:- encoding(..).` ends, and whether it names Latin-1.
fn encoding_switches(bytes: &[u8]) -> Vec<(usize, bool)> {
    // With a letter for each byte beyond ASCII, offsets stay the same and tokens end where they should.
    let text: String = bytes.iter().map(|&byte| if byte.is_ascii() { char::from(byte) } else { 'x' }).collect();
    let mut terms = Terms::default();
    let encoding = terms.sym("encoding");
    let mut lexer = Lexer::new(&text);
    lexer.skip_script_line();
    let mut last = [Kind::FullStop; 7];
    let mut switches = Vec::new();
    while let Some(token) = lexer.next(&mut terms).ok().filter(|token| token.kind != Kind::EndOfText) {
        last.rotate_left(1);
        last[6] = token.kind;
        if let [Kind::FullStop, Kind::Name(sym::NECK), Kind::Functor(directive), _, argument, _, Kind::FullStop] = last
            && let Kind::Name(name) | Kind::QuotedName(name) = argument
            && directive == encoding
        {
            switches.push((token.end, LATIN_1_NAMES.contains(&terms.text(name))));
        }
    }
    switches
}

#[derive(Default)]
struct Decoded {
    text: String,
    /// Where a byte that is not UTF-8 was taken as Latin-1.
    strays: Vec<u32>,
}

impl Decoded {
    fn push(&mut self, bytes: &[u8], latin_1: bool) {
        if latin_1 {
            return self.text.extend(bytes.iter().copied().map(char::from));
        }
        for chunk in bytes.utf8_chunks() {
            self.text.push_str(chunk.valid());
            for &byte in chunk.invalid() {
                self.strays.push(self.text.len() as u32);
                self.text.push(char::from(byte));
            }
        }
    }

    /// Any other syntax error ends the search: the reader reports it.
    fn first_stray_outside_comments(&self) -> Option<usize> {
        let mut terms = Terms::default();
        let end_of_file = Kind::Name(terms.sym("end_of_file"));
        let mut lexer = Lexer::new(&self.text);
        lexer.skip_script_line();
        let mut strays = self.strays.iter().map(|&at| at as usize).peekable();
        let mut last = [Kind::FullStop; 3];
        while strays.peek().is_some() && last != [Kind::FullStop, end_of_file, Kind::FullStop] {
            let token = match lexer.next(&mut terms) {
                Ok(token) => token,
                Err(fault) => return strays.find(|&at| at == fault.start()),
            };
            while strays.next_if(|&at| at < token.start).is_some() {}
            if let Some(at) = strays.next_if(|&at| at < token.end) {
                return Some(at);
            }
            last = [last[1], last[2], token.kind];
        }
        None
    }
}
