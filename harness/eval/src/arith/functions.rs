//! The evaluable functions, by name.

use super::Number::{self, Big, Float, Int};
use super::{add, finite, fits, overflow};
use crate::Stop;
use std::cmp::Ordering;
use std::f64::consts;

const TAGGED_LIMIT: i64 = 1 << 56;

#[cold]
pub(super) fn unknown(name: &str, arity: usize) -> Stop {
    let refuse = |why| Stop::refused(format!("the arithmetic function {name}/{arity} {why}"));
    match (name, arity) {
        ("random", 1) | ("random_float" | "cputime" | "realtime", 0) => {
            refuse("is not supported, because its result does not repeat")
        }
        ("rdiv", 2) | ("rational" | "rationalize", 1) => refuse("is not supported, because it makes rational numbers"),
        ("erf" | "erfc" | "lgamma", 1) | ("roundtoward" | "cmpr" | "maxr" | "minr", 2) => refuse("is not supported"),
        _ => Stop::error(format!("type error: {}/{arity} is not an arithmetic function", name.escape_debug())),
    }
}

#[cold]
pub(super) fn zero_divisor() -> Stop {
    Stop::error("evaluation error: division by zero")
}

#[inline]
pub(super) fn integer(name: &str, value: Number) -> Result<i64, Stop> {
    match value {
        Int(value) => Ok(value),
        Big(..) => Err(overflow()),
        Float(value) => Err(Stop::error(format!("type error: {name} needs an integer, found {value:?}"))),
    }
}

fn at_least(least: i64, name: &str, value: Number) -> Result<i64, Stop> {
    match integer(name, value)? {
        value if value >= least => Ok(value),
        value => Err(Stop::error(format!("domain error: {name} needs at least {least}, found {value}"))),
    }
}

#[inline]
fn division(name: &str, a: Number, b: Number) -> Result<(i64, i64), Stop> {
    match (integer(name, a)?, integer(name, b)?) {
        (_, 0) => Err(zero_divisor()),
        operands => Ok(operands),
    }
}

pub(super) fn constant(name: &str) -> Result<Number, Stop> {
    Ok(match name {
        "inf" | "infinite" => Float(f64::INFINITY),
        "nan" => Float(f64::NAN),
        "pi" => Float(consts::PI),
        "e" => Float(consts::E),
        "epsilon" => Float(f64::EPSILON),
        "max_integer" => Int(i64::MAX),
        "min_integer" => Int(i64::MIN),
        "max_tagged_integer" => Int(TAGGED_LIMIT - 1),
        "min_tagged_integer" => Int(-TAGGED_LIMIT),
        _ => return Err(unknown(name, 0)),
    })
}

pub(super) fn negate(value: Number) -> Result<Number, Stop> {
    match value {
        Int(value) => fits(value.checked_neg()),
        Big(..) => Err(overflow()),
        Float(value) => Ok(Float(if value.is_nan() { value } else { -value })),
    }
}

pub(super) fn absolute(value: Number) -> Result<Number, Stop> {
    match value {
        Int(value) => fits(value.checked_abs()),
        Big(..) => Err(overflow()),
        Float(value) => Ok(Float(value.abs())),
    }
}

/// Infinity and NaN stay as they are.
fn to_integer(value: Number, round: fn(f64) -> f64) -> Result<Number, Stop> {
    match value {
        Float(value) if value.is_finite() => fits(i64::try_from(round(value) as i128).ok()),
        _ => Ok(value),
    }
}

pub(super) fn unary(name: &str, value: Number) -> Result<Number, Stop> {
    match (name, value) {
        ("+" | "eval", _) | ("float_integer_part" | "rational" | "rationalize", Int(_)) => Ok(value),
        ("sign", Int(value)) => Ok(Int(value.signum())),
        ("sign", Float(value)) => Ok(Float(if value == 0.0 { 0.0 } else { value.signum() })),
        ("truncate" | "trunc", _) => to_integer(value, f64::trunc),
        ("integer" | "round", _) => to_integer(value, f64::round),
        ("ceiling" | "ceil", _) => to_integer(value, f64::ceil),
        ("floor", _) => to_integer(value, f64::floor),
        ("float_fractional_part", Int(_)) => Ok(Int(0)),
        ("\\", _) => Ok(Int(!integer(name, value)?)),
        ("succ", _) => fits(integer(name, value)?.checked_add(1)),
        ("msb", _) => Ok(Int(at_least(1, name, value)?.ilog2().into())),
        ("lsb", _) => Ok(Int(at_least(1, name, value)?.trailing_zeros().into())),
        ("popcount", _) => Ok(Int(at_least(0, name, value)?.count_ones().into())),
        ("numerator", _) => integer(name, value).map(Int),
        ("denominator", _) => integer(name, value).map(|_| Int(1)),
        ("float_fractional_part", Float(value)) if value.is_infinite() => Ok(Float(0f64.copysign(value))),
        _ => computed(&[value], float_function(name, value.as_float()).ok_or_else(|| unknown(name, 1))?),
    }
}

/// The result of a function that is defined on finite operands only.
fn computed(operands: &[Number], result: f64) -> Result<Number, Stop> {
    operands.iter().try_for_each(|operand| finite(operand.as_float()).map(drop))?;
    finite(result)
}

fn float_function(name: &str, x: f64) -> Option<f64> {
    Some(match name {
        "float" => x,
        "float_integer_part" => x.trunc(),
        "float_fractional_part" => x.fract().copysign(x),
        "sqrt" => x.sqrt(),
        "exp" => x.exp(),
        "log" => x.ln(),
        "log2" => x.log2(),
        "log10" => x.log10(),
        "sin" => x.sin(),
        "cos" => x.cos(),
        "tan" => x.tan(),
        "cot" => x.tan().recip(),
        "asin" => x.asin(),
        "acos" => x.acos(),
        "atan" => x.atan(),
        "acot" => x.recip().atan(),
        "sinh" => x.sinh(),
        "cosh" => x.cosh(),
        "tanh" => x.tanh(),
        // The standard library's formulas overflow near the largest float.
        "asinh" if x.abs() > 1e150 => (x.abs().ln() + consts::LN_2).copysign(x),
        "acosh" if x > 1e150 => x.ln() + consts::LN_2,
        "asinh" => x.asinh(),
        "acosh" => x.acosh(),
        "atanh" => x.atanh(),
        "acoth" => x.recip().atanh(),
        _ => return None,
    })
}

/// Of an integer and an equal float the float wins, except that -0.0 is below every other zero.
/// Two equal infinities overflow, as they do in SWI-Prolog.
pub(super) fn float_extreme(a: Number, b: Number, wanted: Ordering) -> Result<Number, Stop> {
    let negative = |value: Number| value.as_float().is_sign_negative();
    match b.as_float().partial_cmp(&a.as_float()).map(|order| order.then(negative(a).cmp(&negative(b)))) {
        None => Ok(Float(f64::NAN)),
        Some(Ordering::Equal) => finite(a.as_float()),
        Some(order) => Ok(if order == wanted { b } else { a }),
    }
}

#[inline]
pub(super) fn quotient(a: Number, b: Number) -> Result<Number, Stop> {
    let (a, b) = division("//", a, b)?;
    fits(a.checked_div(b))
}

/// Whether rounding a quotient towards zero, which left this remainder, rounded it up.
#[inline]
fn rounded_up(remainder: i64, divisor: i64) -> bool {
    remainder != 0 && (remainder < 0) != (divisor < 0)
}

#[inline]
pub(super) fn modulo(a: Number, b: Number) -> Result<Number, Stop> {
    let (a, b) = division("mod", a, b)?;
    let remainder = a.wrapping_rem(b);
    Ok(Int(if rounded_up(remainder, b) { remainder + b } else { remainder }))
}

fn divide(a: Number, b: Number) -> Result<Number, Stop> {
    match (a, b) {
        _ if b.as_float() == 0.0 => Err(zero_divisor()),
        (Int(a), Int(b)) if a.wrapping_rem(b) == 0 => fits(a.checked_div(b)),
        (Int(_) | Big(..), Float(b)) if b.is_infinite() => Ok(Int(0)),
        (Float(0.0), Float(b)) if b.is_infinite() => Ok(Float(0.0)),
        _ => finite(a.as_float() / b.as_float()),
    }
}

fn power(base: Number, exponent: Number) -> Result<Number, Stop> {
    let (x, y) = (base.as_float(), exponent.as_float());
    match (base, exponent) {
        _ if y == 0.0 => Ok(Int(1)),
        _ if x == 0.0 && y < 0.0 => Err(zero_divisor()),
        (Int(0 | 1), _) => Ok(base),
        (Int(-1), Int(n)) => Ok(Int(if n % 2 == 0 { 1 } else { -1 })),
        (Int(base), Int(n @ 0..)) => fits(u32::try_from(n).ok().and_then(|n| base.checked_pow(n))),
        _ => computed(&[base, exponent], x.powf(y)),
    }
}

/// Shifts left, or right for a negative number of places.
fn shift(value: i64, places: i64) -> Result<Number, Stop> {
    match places {
        ..0 => Ok(Int(value >> places.unsigned_abs().min(63))),
        _ => fits(i64::try_from(i128::from(value) << places.min(64)).ok()),
    }
}

fn next_toward(from: f64, target: f64) -> f64 {
    match from.partial_cmp(&target) {
        Some(Ordering::Less) => from.next_up(),
        Some(Ordering::Greater) => from.next_down(),
        _ => target,
    }
}

fn gcd(a: i64, b: i64) -> u64 {
    let (mut a, mut b) = (a.unsigned_abs(), b.unsigned_abs());
    while b != 0 {
        (a, b) = (b, a % b);
    }
    a
}

pub(super) fn binary(name: &str, a: Number, b: Number) -> Result<Number, Stop> {
    let (x, y) = (a.as_float(), b.as_float());
    let integers = || Ok::<_, Stop>((integer(name, a)?, integer(name, b)?));
    match name {
        "/" => divide(a, b),
        "**" | "^" => power(a, b),
        "plus" => add(a, b),
        "rem" => division(name, a, b).map(|(a, b)| Int(a.wrapping_rem(b))),
        "div" => {
            let (a, b) = division(name, a, b)?;
            Ok(Int(a.checked_div(b).ok_or_else(overflow)? - i64::from(rounded_up(a % b, b))))
        }
        "/\\" => integers().map(|(a, b)| Int(a & b)),
        "\\/" => integers().map(|(a, b)| Int(a | b)),
        "xor" => integers().map(|(a, b)| Int(a ^ b)),
        "<<" => integers().and_then(|(a, b)| shift(a, b)),
        ">>" => integers().and_then(|(a, b)| shift(a, b.saturating_neg())),
        "getbit" => Ok(Int(at_least(0, name, a)? >> at_least(0, name, b)?.min(63) & 1)),
        "gcd" => integers().and_then(|(a, b)| fits(gcd(a, b).try_into().ok())),
        "lcm" => {
            let (a, b) = integers()?;
            let multiple = (a.unsigned_abs() / gcd(a, b).max(1)).checked_mul(b.unsigned_abs());
            fits(multiple.and_then(|multiple| multiple.try_into().ok()))
        }
        "atan2" | "atan" => computed(&[a, b], x.atan2(y)),
        "log" => computed(&[a, b], y.ln() / x.ln()),
        "copysign" => match a {
            Float(_) => Ok(Float(x.copysign(y))),
            _ if x.is_sign_negative() == y.is_sign_negative() => Ok(a),
            _ => negate(a),
        },
        "nexttoward" => computed(&[a, b], next_toward(x, y)),
        _ => Err(unknown(name, 2)),
    }
}
