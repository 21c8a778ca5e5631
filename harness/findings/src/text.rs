//! Keeps other people's text harmless where it is printed.

use std::borrow::Cow;
use std::path::Path;

/// Whether a character could move the cursor, start an escape sequence or reorder the text around it.
pub fn is_unsafe(letter: char) -> bool {
    letter.is_control()
        || matches!(letter, '\u{61C}' | '\u{200E}' | '\u{200F}' | '\u{2028}'..='\u{202E}' | '\u{2066}'..='\u{2069}' | '\u{FFFE}' | '\u{FFFF}')
}

/// `text` on one line, with unsafe characters spelled out. All text from files and engines goes through this.
pub fn safe(text: &str) -> Cow<'_, str> {
    if !text.contains(is_unsafe) {
        return text.into();
    }
    let spell = |letter: char| if is_unsafe(letter) { letter.escape_default().to_string() } else { letter.into() };
    text.chars().map(spell).collect::<String>().into()
}

/// Whole lines in which a CI system sees no command. GitHub Actions obeys `::` at the start of a line and `##[`
/// anywhere, and Azure Pipelines `##vso[`.
pub fn safe_lines(text: &str) -> Cow<'_, str> {
    if !text.contains("::") && !text.contains("##") {
        return text.into();
    }
    let defused = |line: &str| match line.trim_start().starts_with("::") {
        true => line.replacen(':', "\\u{3a}", 1),
        false => line.to_owned(),
    };
    let text: String = text.split_inclusive('\n').map(defused).collect();
    text.replace("##[", "##\\u{5b}").replace("##vso[", "##vso\\u{5b}").into()
}

/// The same JSON, of one line, with escapes for what [`safe`] and [`safe_lines`] would spell out.
pub fn safe_json(json: &str) -> Cow<'_, str> {
    if !json.contains(is_unsafe) && !json.contains("##") {
        return json.into();
    }
    let escape = |letter: char| if is_unsafe(letter) { format!("\\u{:04x}", u32::from(letter)) } else { letter.into() };
    json.chars().map(escape).collect::<String>().replace("##[", "##\\u005b").replace("##vso[", "##vso\\u005b").into()
}

pub fn safe_path(path: &Path) -> String {
    safe(&path.to_string_lossy()).into_owned()
}
