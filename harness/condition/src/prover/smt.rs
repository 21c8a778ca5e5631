//! Puts to `z3` what the built-in search cannot refute. It also multiplies integers by each other.

use super::encode::Problem;
use super::linear::{Formula, Sum};
use std::io::Write as _;
use std::process::{Command, Stdio};

/// A count of z3's own steps, so that the answer does not depend on the machine.
const RLIMIT: u32 = 2_000_000;

/// An error says why z3 could not be asked.
pub(super) fn is_unsatisfiable(problem: &Problem) -> Result<bool, String> {
    let failed = |error| format!("cannot run z3 for --prover z3: {error}");
    let mut z3 = Command::new("z3")
        .args(["-smt2", "-in"])
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::null())
        .spawn()
        .map_err(failed)?;
    let sent = z3.stdin.take().map_or(Ok(()), |mut input| input.write_all(script(problem).as_bytes()));
    let output = z3.wait_with_output().map_err(failed)?;
    sent.map_err(failed)?;
    Ok(output.stdout.trim_ascii() == b"unsat")
}

fn script(problem: &Problem) -> String {
    let declare = |(index, &is_int): (usize, &bool)| {
        format!("(declare-const v{index} {})\n", if is_int { "Int" } else { "Real" })
    };
    let declarations: String = problem.is_int.iter().enumerate().map(declare).collect();
    let product = |[result, a, b]: &[Sum; 3]| format!("(= {} (* {} {}))", sum(result), sum(a), sum(b));
    let claims = problem.formulas.iter().map(formula).chain(problem.products.iter().map(product));
    let assertions: String = claims.map(|claim| format!("(assert {claim})\n")).collect();
    format!("(set-option :rlimit {RLIMIT})\n{declarations}{assertions}(check-sat)\n")
}

fn formula(given: &Formula) -> String {
    let each = |parts: &[Formula]| parts.iter().map(|part| format!(" {}", formula(part))).collect::<String>();
    match given {
        Formula::Holds(it) => format!("({} {} 0)", if it.is_strict { ">" } else { ">=" }, sum(&it.sum)),
        Formula::All(parts) => format!("(and true{})", each(parts)),
        Formula::Any(parts) => format!("(or false{})", each(parts)),
    }
}

fn sum(sum: &Sum) -> String {
    let number = |value: i128| if value < 0 { format!("(- {})", -value) } else { value.to_string() };
    let terms: String = sum.terms.iter().map(|&(index, factor)| format!(" (* {} v{index})", number(factor))).collect();
    format!("(+ 0 {}{terms})", number(sum.constant))
}
