//! Random terms and operators, drawn from the names that are hardest to write.

use rand::Rng;
use rand::rngs::SmallRng;
use tabfuzz_program::{Operator, OperatorKind, Sym, Term, Terms, sym};

#[rustfmt::skip]
const NAMES: &[&str] = &[
    "a", "b", "f", "e", "x", "r1", "A b", "", "_", "'", "\"", "\\", "é", "Éa", "日本", "∀", "\n", "\x1B[0m", "\u{202E}", "[]",
    "{}", "[|]", "|", ",", ";", "!", "..", "/*", "%", "#", "-", "-", "+", "*", "/", "^", "**", "=", "\\+", ":-", "?-",
    "-->", "=>", "->", ":", "is", "mod", "dynamic", "table", "$", "aggregate",
];

pub fn pick<T: Copy>(rng: &mut SmallRng, choices: &[T]) -> T {
    choices[rng.random_range(0..choices.len())]
}

pub fn name(rng: &mut SmallRng, terms: &mut Terms) -> Sym {
    if rng.random_ratio(1, 40) { sym::NIL } else { terms.sym(pick(rng, NAMES)) }
}

pub fn term(rng: &mut SmallRng, terms: &mut Terms, depth: u32) -> Term {
    match rng.random_range(if depth == 0 { 0..8 } else { 4..20 }) {
        0 => Term::var(rng.random_range(0..3)),
        1 => terms.int(pick(rng, &[0, 1, 2, -1, 16, i64::MAX, i64::MIN])),
        2 => {
            let any = f64::from_bits(rng.random());
            let moderate = rng.random_range(-1.0..1.0) * 10_f64.powi(rng.random_range(-7..19));
            let value = pick(rng, &[any, moderate, moderate.round(), 0.0, -0.0, 1e15, 1e-4, f64::NEG_INFINITY]);
            terms.float(if value.is_nan() { f64::NAN } else { value })
        }
        3 => terms.string(pick(rng, NAMES)),
        4..8 => Term::atom(name(rng, terms)),
        kind => {
            let args: Vec<_> = (0..pick(rng, &[1, 1, 2, 2, 2, 3])).map(|_| term(rng, terms, depth - 1)).collect();
            let name = name(rng, terms);
            if kind == 8 { terms.list(&args) } else { terms.compound(name, &args) }
        }
    }
}

pub fn operators(rng: &mut SmallRng, terms: &mut Terms) -> Vec<Operator> {
    use OperatorKind::*;
    let mut operators = Vec::new();
    for _ in 0..rng.random_range(0..14) {
        let priority = pick(rng, &[0, 1, 200, 200, 500, 500, 700, 999, 1000, 1100, 1200]);
        let operator = Operator { priority, kind: pick(rng, &[Xfx, Xfy, Yfx, Fy, Fx, Xf, Yf]), name: name(rng, terms) };
        if ![sym::COMMA, sym::BAR, sym::NIL, sym::CURLY, sym::CONS].contains(&operator.name) {
            operators.push(operator);
        }
    }
    operators
}
