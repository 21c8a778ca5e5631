//! The spelling of quoted text and floats.

use crate::chars::is_visible;
use std::fmt::Write;

fn push_visible(out: &mut String, c: char) {
    match c {
        '\x07' => out.push_str("\\a"),
        '\x08' => out.push_str("\\b"),
        '\t' => out.push_str("\\t"),
        '\n' => out.push_str("\\n"),
        '\x0B' => out.push_str("\\v"),
        '\x0C' => out.push_str("\\f"),
        '\r' => out.push_str("\\r"),
        _ if is_visible(c) => out.push(c),
        _ => _ = write!(out, "\\x{:X}\\", u32::from(c)),
    }
}

pub fn push_quoted(out: &mut String, text: &str, quote: char) {
    out.push(quote);
    for c in text.chars() {
        if c == quote || c == '\\' {
            out.push('\\');
        }
        push_visible(out, c);
    }
    out.push(quote);
}

/// The start of some source text, for a message.
pub fn excerpt(text: &str) -> String {
    let mut out = String::new();
    let mut chars = text.chars();
    chars.by_ref().take(40).for_each(|c| push_visible(&mut out, c));
    out.extend(chars.next().map(|_| '…'));
    out
}

/// The shortest digits that read back as `value`, laid out as SWI-Prolog does.
pub fn float_text(value: f64) -> String {
    if value.is_nan() {
        return "1.5NaN".into();
    }
    if value.is_infinite() {
        return if value < 0.0 { "-1.0Inf" } else { "1.0Inf" }.into();
    }
    let text = scientific(value.abs());
    let (mantissa, exponent) = text.split_once('e').unwrap_or((&text, "0"));
    let (digits, exponent) = (mantissa.replace('.', ""), exponent.parse::<isize>().unwrap_or(0));
    let sign = if value.is_sign_negative() { "-" } else { "" };
    let places = exponent.unsigned_abs();
    match exponent {
        -4..0 => format!("{sign}0.{}{digits}", "0".repeat(places - 1)),
        0.. if digits.len() > places + 1 => format!("{sign}{}.{}", &digits[..=places], &digits[places + 1..]),
        0..15 => format!("{sign}{digits:0<0$}.0", places + 1),
        _ => format!("{sign}{}.{:0<1}e{exponent:+}", &digits[..1], &digits[1..]),
    }
}

/// Of two shortest spellings that are equally near, Rust picks the greater and SWI-Prolog the even one.
fn scientific(value: f64) -> String {
    let shortest = format!("{value:e}");
    let decimals = shortest.find('e').unwrap_or(0).saturating_sub(2);
    let even = format!("{value:.decimals$e}");
    if even.parse() == Ok(value) { even } else { shortest }
}
