//! Keeps other people's text harmless where it is printed.

use std::borrow::Cow;
use std::path::Path;

/// Whether a character could move the cursor, start an escape sequence or reorder the text around it.
pub fn is_unsafe(letter: char) -> bool {
    letter.is_control() || matches!(letter, '\u{2028}'..='\u{202E}' | '\u{2066}'..='\u{2069}' | '\u{FFFE}' | '\u{FFFF}')
}

/// `text` on one line, with unsafe characters spelled out. All text from files and engines goes through this.
pub fn safe(text: &str) -> Cow<'_, str> {
    if !text.contains(is_unsafe) {
        return text.into();
    }
    let spell = |letter: char| if is_unsafe(letter) { letter.escape_default().to_string() } else { letter.into() };
    text.chars().map(spell).collect::<String>().into()
}

pub fn safe_path(path: &Path) -> String {
    safe(&path.to_string_lossy()).into_owned()
}
