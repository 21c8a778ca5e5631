//! The classes of characters that the reader and the writer must agree on.

use unicode_properties::{GeneralCategoryGroup as Group, UnicodeGeneralCategory};

/// Whether `c` can continue a name such as `abc` or a variable.
#[inline]
pub fn is_word(c: char) -> bool {
    if c.is_ascii() {
        return c.is_ascii_alphanumeric() || c == '_';
    }
    c != '·' && unicode_ident::is_xid_continue(c) && is_visible(c)
}

pub fn starts_variable(c: char) -> bool {
    c == '_' || (c.is_uppercase() && is_letter(c))
}

pub fn starts_name(c: char) -> bool {
    !c.is_uppercase() && is_letter(c)
}

fn is_letter(c: char) -> bool {
    unicode_ident::is_xid_start(c) && is_word(c)
}

/// Whether `c` can be part of a name such as `=..`.
#[inline]
pub fn is_symbol(c: char) -> bool {
    if c.is_ascii() {
        return matches!(c, '#' | '$' | '&' | '*' | '+' | '-' | '.' | '/' | ':' | '<'..='@' | '\\' | '^' | '~');
    }
    matches!(c.general_category_group(), Group::Symbol | Group::Punctuation) && !is_typographic_quote(c)
}

/// Whether `c` is a name by itself.
pub fn is_solo(c: char) -> bool {
    matches!(c, '!' | ';' | '¹' | '²' | '³' | '¼'..='¾')
}

/// A byte-order mark counts, since joining files leaves one in the middle.
pub fn is_layout(c: char) -> bool {
    c.is_whitespace() || c == '\u{FEFF}'
}

/// What a word processor puts in place of `'` and `"`.
pub fn is_typographic_quote(c: char) -> bool {
    matches!(c, '\u{2018}'..='\u{201F}')
}

/// Whether `c` can go to a terminal as it is: no control, bidi mark, odd space or unassigned code.
#[inline]
pub fn is_visible(c: char) -> bool {
    if c.is_ascii() {
        return !c.is_ascii_control();
    }
    !matches!(c.general_category_group(), Group::Other | Group::Separator)
}

/// Whether a name reads back as itself without quotes.
pub fn is_bare(name: &str) -> bool {
    let mut chars = name.chars();
    match chars.next() {
        None => false,
        Some(first) if starts_name(first) => chars.all(is_word),
        Some(first) if starts_variable(first) => false,
        Some(first) if is_symbol(first) => name != "." && !name.starts_with("/*") && chars.all(is_symbol),
        Some(first) => name == "{}" || (is_solo(first) && chars.next().is_none()),
    }
}
