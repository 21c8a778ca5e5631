//! Text as one word of a shell command that a user may copy.

pub fn single_quoted(text: &str) -> String {
    format!("'{}'", text.replace('\'', r"'\''"))
}

/// With as little quoting as it needs.
pub fn shell_word(word: &str) -> String {
    if !word.is_empty() && word.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"-_./=".contains(&byte)) {
        word.to_owned()
    } else if word.contains(['"', '$', '`', '\\', '!']) {
        single_quoted(word)
    } else {
        format!("\"{word}\"")
    }
}
