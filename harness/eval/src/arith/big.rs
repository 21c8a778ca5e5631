//! The functions on integers that do not fit in 64 bits. Each is paid for by its size before it is worked out.

use super::Number::{self, Big, Float, Int};
use super::{finite, functions, overflow};
use crate::heap::Heap;
use crate::{Stop, StopReason};
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{FromPrimitive, One, Signed, ToPrimitive, Zero};
use tabfuzz_program::{Sym, Tag, Term, View};

/// The most bits that a result may have, however large the budget.
const MOST_BITS: u64 = 1 << 24;
/// What storing any large integer costs, in steps.
const OVERHEAD: u64 = 8;
/// How many products of two words one step pays for.
const PRODUCTS_PER_STEP: u64 = 16;

pub(super) fn term(payload: u32) -> Term {
    Term::tagged(Tag::Wide, payload as usize)
}

fn words(bits: u64) -> u64 {
    bits / 64 + 1
}

fn integer(heap: &mut Heap, name: &str, number: Number) -> Result<BigInt, Stop> {
    let Big(payload, _) = number else { return functions::integer(name, number).map(BigInt::from) };
    let View::Big(value) = heap.terms.view(term(payload)) else { return Err(overflow()) };
    let value = value.clone();
    heap.spend(words(value.bits()))?;
    Ok(value)
}

fn stored(heap: &mut Heap, value: BigInt) -> Result<Number, Stop> {
    reserve(heap, value.bits())?;
    let term = heap.terms.big(value);
    Number::from_term(&heap.terms, term).ok_or_else(overflow)
}

fn reserve(heap: &mut Heap, bits: u64) -> Result<(), Stop> {
    if bits > MOST_BITS {
        return Err(StopReason::IntegerOverflow.into());
    }
    heap.spend(OVERHEAD + words(bits))
}

/// Pays for multiplying or dividing integers of these many bits.
fn pay_product(heap: &mut Heap, a: u64, b: u64) -> Result<(), Stop> {
    heap.spend(words(a).saturating_mul(words(b)) / PRODUCTS_PER_STEP)
}

fn at_least(least: i32, name: &str, value: &BigInt) -> Result<(), Stop> {
    if *value < BigInt::from(least) {
        return Err(Stop::error(format!("domain error: {name} needs at least {least}")));
    }
    Ok(())
}

pub(super) fn unary(heap: &mut Heap, name: Sym, operand: Number) -> Result<Number, Stop> {
    let name = &*heap.terms.text(name).to_owned();
    let value = match operand {
        // Only rounding makes a large integer of a float, and a float of that size is whole.
        Float(value) => return stored(heap, BigInt::from_f64(value).ok_or_else(overflow)?),
        _ => integer(heap, name, operand)?,
    };
    let result = match name {
        "-" => -value,
        "abs" => value.abs(),
        "sign" => value.signum(),
        "succ" => value + 1,
        "\\" => !value,
        "numerator" => value,
        "denominator" => BigInt::one(),
        "float_fractional_part" => BigInt::zero(),
        "float_integer_part" | "rational" | "rationalize" => value,
        "msb" => at_least(1, name, &value).map(|()| (value.bits() - 1).into())?,
        "lsb" => at_least(1, name, &value).map(|()| value.trailing_zeros().unwrap_or(0).into())?,
        "popcount" => at_least(0, name, &value).map(|()| value.magnitude().count_ones().into())?,
        _ => return functions::unary(name, operand),
    };
    stored(heap, result)
}

pub(super) fn binary(heap: &mut Heap, name: Sym, left: Number, right: Number) -> Result<Number, Stop> {
    let name = &*heap.terms.text(name).to_owned();
    if name == "copysign" {
        let size = integer(heap, name, left)?.abs();
        return stored(heap, if right.as_float().is_sign_negative() { -size } else { size });
    }
    let (a, b) = (integer(heap, name, left)?, integer(heap, name, right)?);
    if matches!(name, "*" | "/" | "//" | "mod" | "rem" | "div" | "gcd" | "lcm") {
        pay_product(heap, a.bits(), b.bits())?;
    }
    let result = match name {
        "+" | "plus" => a + b,
        "-" => a - b,
        "*" => a * b,
        "min" => a.min(b),
        "max" => a.max(b),
        "/" | "//" | "mod" | "rem" | "div" if b.is_zero() => return Err(functions::zero_divisor()),
        "/" if !a.is_multiple_of(&b) => return finite(left.as_float()).and(finite(left.as_float() / right.as_float())),
        "/" | "//" => a / b,
        "mod" => a.mod_floor(&b),
        "rem" => a % b,
        "div" => a.div_floor(&b),
        "gcd" | "lcm" => {
            // The crate's algorithm takes a pass over both for each bit.
            let most = a.bits().max(b.bits());
            pay_product(heap, most, most.saturating_mul(64))?;
            if name == "gcd" { a.gcd(&b) } else { a.lcm(&b) }
        }
        "/\\" => a & b,
        "\\/" => a | b,
        "xor" => a ^ b,
        "<<" => shift(heap, a, &b)?,
        ">>" => shift(heap, a, &-b)?,
        "getbit" => {
            at_least(0, name, &a).and(at_least(0, name, &b))?;
            return Ok(Int(b.to_u64().is_some_and(|bit| a.bit(bit)).into()));
        }
        "**" | "^" if a == -BigInt::one() => return Ok(Int(if b.is_even() { 1 } else { -1 })),
        "**" | "^" if b.is_positive() && a.bits() > 1 => {
            let exponent = b.to_u32().ok_or_else(overflow)?;
            let bits = (a.bits() - 1).saturating_mul(exponent.into());
            reserve(heap, bits)?;
            pay_product(heap, bits, bits / 4)?;
            a.pow(exponent)
        }
        _ => return functions::binary(name, left, right),
    };
    stored(heap, result)
}

/// Shifts left, or right for a negative number of places.
fn shift(heap: &mut Heap, value: BigInt, places: &BigInt) -> Result<BigInt, Stop> {
    let count = places.magnitude().to_u64().unwrap_or(u64::MAX);
    if places.is_negative() || value.is_zero() {
        let count = count.min(value.bits());
        return Ok(value >> count);
    }
    reserve(heap, value.bits().saturating_add(count))?;
    Ok(value << count)
}

pub(super) fn modular_power(heap: &mut Heap, [base, exponent, modulus]: [Number; 3]) -> Result<Number, Stop> {
    let mut operand = |number, least| {
        let value = integer(heap, "powm", number)?;
        at_least(least, "powm", &value).map(|()| value)
    };
    let (base, exponent, modulus) = (operand(base, 0)?, operand(exponent, 0)?, operand(modulus, 1)?);
    pay_product(heap, base.bits(), modulus.bits())?;
    pay_product(heap, modulus.bits(), (modulus.bits() + 64).saturating_mul(exponent.bits()))?;
    stored(heap, base.modpow(&exponent, &modulus))
}
