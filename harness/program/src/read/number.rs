//! Numerals.

use super::{Fault, Kind, Lacking, Lexer};
use crate::chars::{is_layout, is_word};
use num_bigint::{BigInt, Sign};

/// Reading more digits than this would take minutes.
const MOST_DIGITS: usize = 1_000_000;

/// The value of an integer's token that may not fit in 64 bits.
#[cold]
pub fn big_integer(text: &str, start: usize, end: usize) -> Result<BigInt, Fault> {
    let token = &text[start..end];
    let (radix, digits) = match (token.split_once('\''), token.get(..2)) {
        (Some((radix, digits)), _) => (radix.parse().unwrap_or(10), digits),
        (_, Some("0x")) => (16, &token[2..]),
        (_, Some("0o")) => (8, &token[2..]),
        (_, Some("0b")) => (2, &token[2..]),
        _ => (10, token),
    };
    let digits: Vec<u8> = digits.chars().filter_map(|digit| digit.to_digit(radix)).map(|digit| digit as u8).collect();
    let value = (digits.len() <= MOST_DIGITS).then(|| BigInt::from_radix_be(Sign::Plus, &digits, radix)).flatten();
    value.ok_or_else(|| Fault::new(start, end, "this integer has more than 1,000,000 digits, which is the limit"))
}

impl Lexer<'_> {
    #[inline]
    pub(super) fn number(&mut self) -> Result<Kind, Fault> {
        let start = self.at;
        let (value, grouped) = self.digits(10);
        if !grouped && !matches!(self.byte(self.at), b',' | b')') {
            if let Some(kind) = self.number_with_suffix(start, value)? {
                return Ok(kind);
            }
            if self.byte(self.at) == b'r' && self.byte(self.at + 1).is_ascii_digit() {
                self.at += 1;
                self.digits(10);
                return Ok(Kind::Lacking(Lacking::Rational));
            }
        }
        Ok(Kind::Int(value))
    }

    fn digit(&self, at: usize, radix: u32) -> Option<u32> {
        char::from(self.byte(at)).to_digit(radix)
    }

    /// The value, which stays at `u64::MAX` once it is too large, and whether the digits came in groups.
    #[inline]
    fn digits(&mut self, radix: u32) -> (u64, bool) {
        let (mut value, mut grouped) = (0_u64, false);
        loop {
            while let Some(digit) = self.digit(self.at, radix) {
                value = value.saturating_mul(radix.into()).saturating_add(digit.into());
                self.at += 1;
            }
            let end = self.at;
            match self.byte(end) {
                b' ' if radix <= 10 => self.at += 1,
                b'_' => {
                    self.at += 1;
                    self.skip_while(is_layout);
                }
                _ => return (value, grouped),
            }
            if self.digit(self.at, radix).is_none() {
                self.at = end;
                return (value, grouped);
            }
            grouped = true;
        }
    }

    /// Reads on after the first digits, if they begin a character code, a radix numeral or a float.
    fn number_with_suffix(&mut self, start: usize, value: u64) -> Result<Option<Kind>, Fault> {
        let is_zero = &self.text[start..self.at] == "0";
        let radix = match self.byte(self.at) {
            b'\'' if is_zero => return Ok(Some(Kind::Int(self.character_code(start)?.into()))),
            b'\'' if (2..=36).contains(&value) => value as u32,
            b'x' if is_zero => 16,
            b'o' if is_zero => 8,
            b'b' if is_zero => 2,
            _ => return self.float(start),
        };
        if self.digit(self.at + 1, radix).is_none() {
            return Ok(None);
        }
        self.at += 1;
        Ok(Some(Kind::Int(self.digits(radix).0)))
    }

    fn float(&mut self, start: usize) -> Result<Option<Kind>, Fault> {
        let whole_end = self.at;
        if self.byte(self.at) == b'.' && self.byte(self.at + 1).is_ascii_digit() {
            self.at += 1;
            self.skip_while(|c| c.is_ascii_digit());
            if let Some(special) = self.special_float(start) {
                return Ok(Some(Kind::Float(special)));
            }
        }
        if matches!(self.byte(self.at), b'e' | b'E') {
            let exponent = self.at + 1 + usize::from(matches!(self.byte(self.at + 1), b'+' | b'-'));
            if self.byte(exponent).is_ascii_digit() {
                self.at = exponent;
                self.skip_while(|c| c.is_ascii_digit());
            }
        }
        if self.at == whole_end {
            return Ok(None);
        }
        match self.text[start..self.at].parse::<f64>() {
            Ok(value) if value.is_finite() => Ok(Some(Kind::Float(value))),
            _ => Err(Fault::new(start, self.at, "this float is too large: the limit is about 1.8e308")),
        }
    }

    /// `1.0Inf` and `1.5NaN`.
    fn special_float(&mut self, start: usize) -> Option<f64> {
        let (mantissa, rest) = (&self.text[start..self.at], &self.text[self.at..]);
        let value = match rest.get(..3)? {
            "Inf" if mantissa == "1.0" => f64::INFINITY,
            "NaN" if mantissa.starts_with("1.") && mantissa != "1.0" => f64::NAN,
            _ => return None,
        };
        if rest[3..].starts_with(is_word) {
            return None;
        }
        self.at += 3;
        Some(value)
    }

    fn character_code(&mut self, start: usize) -> Result<char, Fault> {
        self.at += 1;
        let code = match self.peek() {
            Some('\\') => self.escape()?,
            Some('\'') if self.byte(self.at + 1) == b'\'' => {
                self.at += 2;
                Some('\'')
            }
            other => other.inspect(|c| self.at += c.len_utf8()),
        };
        code.ok_or_else(|| Fault::new(start, start + 2, "`0'` needs a character after it"))
    }
}
