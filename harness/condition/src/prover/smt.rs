//! Puts a path that the built-in analysis cannot settle to `z3`, as a question about numbers.

use super::ordering::Criterion;
use super::range::Range;
use super::symbolic::{Guard, Measure, Path, Proving, Slot, Trend, Unproved, Value};
use super::trend::Trends;
use super::types::Type;
use std::fmt::Write as _;
use std::io::Write as _;
use std::process::{Command, Stdio};
use tabfuzz_eval::form::Comparison;
use tabfuzz_program::{Terms, View};

/// A count of z3's own steps, so that the answer does not depend on the machine.
const RLIMIT: u32 = 2_000_000;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Run {
    Before,
    After,
}

struct Query<'a> {
    path: &'a Path,
    terms: &'a Terms,
    /// Integers, or else reals.
    exact: bool,
    preamble: String,
    named: Vec<Value>,
}

/// A script that is unsatisfiable only if the guards survive and each chain of the head gets no worse.
/// Also says whether it is about integers.
pub(super) fn script(path: &Path, terms: &Terms, chains: &[Vec<(Criterion, Value)>]) -> Proving<(String, bool)> {
    let ask = |exact| {
        Query { path, terms, exact, preamble: String::new(), named: Vec::new() }
            .script(chains)
            .map(|text| (text, exact))
    };
    ask(true).or_else(|Unproved| ask(false))
}

/// An error says why z3 could not be asked.
pub(super) fn is_unsatisfiable(script: &str) -> Result<bool, String> {
    let failed = |error| format!("cannot run z3 for --prover z3: {error}");
    let mut z3 = Command::new("z3")
        .args(["-smt2", "-in"])
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::null())
        .spawn()
        .map_err(failed)?;
    let sent = z3.stdin.take().map_or(Ok(()), |mut input| input.write_all(script.as_bytes()));
    let output = z3.wait_with_output().map_err(failed)?;
    sent.map_err(failed)?;
    Ok(output.stdout.trim_ascii() == b"unsat")
}

impl Query<'_> {
    fn script(mut self, chains: &[Vec<(Criterion, Value)>]) -> Proving<String> {
        let trends = Trends::new(self.path, self.terms);
        let (mut given, mut wanted) = (String::new(), String::new());
        for guard in &self.path.guards {
            if !trends.survives(guard) {
                wanted += &self.guard(guard, Run::After)?;
            }
            // Leaving out what is given only makes the question harder.
            given += &self.guard(guard, Run::Before).unwrap_or_default();
        }
        for chain in chains {
            let mut no_worse = String::from(" true");
            for (criterion, value) in chain.iter().rev() {
                let trend = trends.of(value, criterion.measure);
                let is_number = criterion.measure == Measure::Term
                    && matches!(self.path.type_of(self.terms, value), Type::Number(_));
                no_worse = match trend {
                    Trend::Same => continue,
                    _ if trend.goes(criterion.up) && trend.is_strict() => " true".into(),
                    _ if is_number => {
                        let (before, after) = (self.value(value, Run::Before)?, self.value(value, Run::After)?);
                        format!(
                            " (or ({} {after} {before}) (and (= {after} {before}){no_worse}))",
                            if criterion.up { ">" } else { "<" }
                        )
                    }
                    _ if trend.goes(criterion.up) => no_worse,
                    _ => " false".into(),
                };
            }
            wanted += &no_worse;
        }
        Ok(format!(
            "(set-option :rlimit {RLIMIT})\n{}(assert (and true{given}))\n(assert (not (and true{wanted})))\n(check-sat)\n",
            self.preamble
        ))
    }

    fn guard(&mut self, guard: &Guard, run: Run) -> Proving<String> {
        let mut all = |guards: &[Guard]| guards.iter().map(|guard| self.guard(guard, run)).collect::<Proving<String>>();
        Ok(match guard {
            Guard::All(guards) => format!(" (and true{})", all(guards)?),
            Guard::Any(guards) => format!(" (or false{})", all(guards)?),
            Guard::Numbers(comparison, a, b) => {
                let operator = match comparison {
                    Comparison::Equal => "=",
                    Comparison::NotEqual => "distinct",
                    Comparison::Less => "<",
                    Comparison::Greater => ">",
                    Comparison::AtMost => "<=",
                    Comparison::AtLeast => ">=",
                };
                format!(" ({operator} {} {})", self.value(a, run)?, self.value(b, run)?)
            }
            Guard::Terms(..) | Guard::Subset { .. } => return Err(Unproved),
        })
    }

    fn number(&self, value: f64) -> String {
        let digits = value.abs().to_string();
        let point = if self.exact || digits.contains('.') { "" } else { ".0" };
        if value < 0.0 { format!("(- {digits}{point})") } else { format!("{digits}{point}") }
    }

    fn value(&mut self, value: &Value, run: Run) -> Proving<String> {
        let value = self.path.resolve(value);
        let known = self.path.type_of(self.terms, value);
        if self.exact && !known.range().is_int || self.path.changes(value) && !matches!(known, Type::Number(_)) {
            return Err(Unproved);
        }
        let understood = match value {
            Value::Constant(term) => match self.terms.view(*term) {
                View::Int(number) if number.unsigned_abs() < 1 << 50 => Ok(self.number(number as f64)),
                View::Float(number) if number.is_finite() => Ok(self.number(number)),
                _ => Err(Unproved),
            },
            Value::Arithmetic(name, parts) => self.operation(self.terms.text(*name), parts, run),
            Value::Choice(choice) => self.guard(&choice.0, run).and_then(|test| {
                Ok(format!("(ite{test} {} {})", self.value(&choice.1, run)?, self.value(&choice.2, run)?))
            }),
            _ => Err(Unproved),
        };
        understood.or_else(|Unproved| Ok(self.unknown(value, known.range(), run)))
    }

    fn operation(&mut self, name: &str, parts: &[Value], run: Run) -> Proving<String> {
        let operands = parts.iter().map(|part| self.value(part, run)).collect::<Proving<Vec<_>>>()?;
        let zero = self.number(0.0);
        let body = match (name, operands.len()) {
            ("+", 1) => "a".into(),
            ("-", 1) => "(- a)".into(),
            ("abs", 1) => format!("(ite (< a {zero}) (- a) a)"),
            ("+" | "-" | "*", 2) => format!("({name} a b)"),
            ("min", 2) => "(ite (< a b) a b)".into(),
            ("max", 2) => "(ite (> a b) a b)".into(),
            ("/", 2) if !self.exact => "(/ a b)".into(),
            ("//", 2) if self.exact => "(ite (>= a 0) (div a b) (- (div (- a) b)))".into(),
            ("div", 2) if self.exact => "(ite (> b 0) (div a b) (div (- a) (- b)))".into(),
            ("mod", 2) if self.exact => "(ite (> b 0) (mod a b) (- (mod (- a) (- b))))".into(),
            _ => return Err(Unproved),
        };
        let bindings: String =
            ["a", "b"].iter().zip(&operands).map(|(name, operand)| format!("({name} {operand})")).collect();
        Ok(format!("(let ({bindings}) {body})"))
    }

    /// A name for a number of which only the range and the trend are known.
    fn unknown(&mut self, value: &Value, range: Range, run: Run) -> String {
        let trends = Trends::new(self.path, self.terms);
        let is_free = matches!(self.path.leaf(value), Some((_, Slot::Free)));
        let known = self.named.iter().position(|named| !is_free && self.path.identical(named, value));
        let index = known.unwrap_or(self.named.len());
        if known.is_none() {
            self.named.push(value.clone());
            let mut text = String::new();
            for name in [format!("before{index}"), format!("after{index}")] {
                let _ = writeln!(text, "(declare-const {name} {})", if self.exact { "Int" } else { "Real" });
                for (operator, bound) in
                    [(">=", range.low), ("<=", range.high)].into_iter().filter(|(_, bound)| bound.is_finite())
                {
                    let bound = if !self.exact {
                        bound
                    } else if operator == ">=" {
                        bound.floor()
                    } else {
                        bound.ceil()
                    };
                    let _ = writeln!(text, "(assert ({operator} {name} {}))", self.number(bound));
                }
                if range.is_nonzero {
                    let _ = writeln!(text, "(assert (distinct {name} {}))", self.number(0.0));
                }
            }
            let relation = match trends.of(value, Measure::Term) {
                Trend::Same => Some("="),
                Trend::Moves { up, strictly } => {
                    Some([["<=", "<"], [">=", ">"]][usize::from(up)][usize::from(strictly)])
                }
                Trend::Unknown => None,
            };
            if let Some(relation) = relation {
                let _ = writeln!(text, "(assert ({relation} after{index} before{index}))");
            }
            self.preamble += &text;
        }
        format!("{}{index}", if run == Run::Before { "before" } else { "after" })
    }
}
