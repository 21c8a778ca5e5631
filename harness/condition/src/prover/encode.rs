//! Turns a claim about a path's two runs into linear inequalities, which reason by cases and see a value used twice.
//!
//! Only arithmetic on integers is spelled out. Any other number is a variable with a range and a trend, and a term is
//! a variable for its place in the standard order.

use super::linear::{self, Formula, Inequality, Sum};
use super::path::{Numbers, Path};
use super::range::{Kinds, Range};
use super::trend::Trends;
use super::value::{Function, Guard, Measure, Trend, Value};
use std::cmp::Ordering;
use tabfuzz_eval::fault::{Fault, planted};
use tabfuzz_eval::form::Comparison;
use tabfuzz_program::{Sym, sym};

/// Sums with a larger number in them are left as variables, so that the difference of two always fits.
const LARGEST_FACTOR: u128 = 1 << 60;
/// So many sums and products that are not spelled out are related to each other.
const MOST_RELATED: usize = 10;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Run {
    Before,
    After,
}

/// Formulas with no common solution, if a claim holds.
pub(super) struct Problem {
    pub formulas: Vec<Formula>,
    pub is_int: Vec<bool>,
    /// Products of integers, which only z3 is told of: the result and its factors.
    pub products: Vec<[Sum; 3]>,
}

impl Problem {
    pub fn is_refuted(&self) -> bool {
        linear::is_refuted(&self.formulas, &self.is_int)
    }
}

/// A sum or a product that is a variable, with its operands.
struct Operation {
    name: Sym,
    result: Sum,
    operands: [(Sum, Range); 2],
}

pub(super) struct Encoder<'a> {
    path: &'a Path<'a>,
    trends: Trends<'a>,
    is_int: Vec<bool>,
    /// What the variables mean. These hold whatever the path's own variables are.
    facts: Vec<Formula>,
    /// Facts that seldom matter, and so are split last.
    remarks: Vec<Formula>,
    products: Vec<[Sum; 3]>,
    operations: Vec<Operation>,
    values: Vec<(Value, Measure, [Sum; 2])>,
    /// Tests that are not spelled out: their operands, and for each run whether they are ordered, and how.
    pairs: Vec<([Value; 2], Measure, [[Sum; 2]; 2])>,
}

pub(super) fn compare(comparison: Comparison, a: &Sum, b: &Sum) -> Formula {
    let above = |a: &Sum, b: &Sum, is_strict| {
        Formula::Holds(Inequality { sum: a.combined(1, b, -1).expect("sums are kept small"), is_strict })
    };
    match comparison {
        Comparison::Equal => above(a, b, false).and(above(b, a, false)),
        Comparison::NotEqual => above(a, b, true).or(above(b, a, true)),
        Comparison::Less => above(b, a, true),
        Comparison::AtMost => above(b, a, false),
        Comparison::Greater => above(a, b, true),
        Comparison::AtLeast => above(a, b, false),
    }
}

/// That a value moves so from the first sum to the second.
pub(super) fn moves(trend: Trend, [before, after]: &[Sum; 2]) -> Formula {
    let comparison = match trend {
        Trend::Same => Comparison::Equal,
        Trend::Moves { up: true, strictly } => [Comparison::AtLeast, Comparison::Greater][usize::from(strictly)],
        Trend::Moves { up: false, strictly } => [Comparison::AtMost, Comparison::Less][usize::from(strictly)],
        Trend::Unknown => return Formula::TRUE,
    };
    compare(comparison, after, before)
}

fn small(sum: Option<Sum>) -> Option<Sum> {
    sum.filter(|sum| {
        sum.terms.iter().map(|term| term.1).chain([sum.constant]).all(|it| it.unsigned_abs() < LARGEST_FACTOR)
    })
}

fn select(test: Formula, result: &Sum, then: &Sum, otherwise: &Sum) -> Formula {
    let is = |value| compare(Comparison::Equal, result, value);
    test.clone().and(is(then)).or(test.negated().and(is(otherwise)))
}

impl<'a> Encoder<'a> {
    pub fn new(path: &'a Path<'a>) -> Encoder<'a> {
        let (is_int, facts, remarks, products, operations, values, pairs) = Default::default();
        Encoder { path, trends: Trends::new(path), is_int, facts, remarks, products, operations, values, pairs }
    }

    /// The problem whose refutation shows the claim.
    pub fn finish(mut self, claim: Formula) -> Problem {
        // What is given of a value that is spelled out, such as a sum of two parts, is not on any one variable.
        for given in self.path.moves.iter().filter(|it| self.path.leaf(&it.value).is_none()) {
            if self.path.is_ordered(&given.value) {
                let sums = self.value(&given.value, Measure::Number);
                self.facts.push(moves(self.trends.of(&given.value, Measure::Number), &sums));
            }
        }
        let formulas = [claim.negated()].into_iter().chain(self.facts).chain(self.remarks).collect();
        Problem { formulas, is_int: self.is_int, products: self.products }
    }

    /// The same, given that the path's guards held before the raise.
    pub fn finish_given_guards(mut self, claim: Formula) -> Problem {
        let given = self.path.guards.iter().map(|(guard, _)| self.guard(guard, Run::Before)).collect();
        self.finish(claim.or(Formula::All(given).negated()))
    }

    fn variable(&mut self, is_int: bool) -> Sum {
        self.is_int.push(is_int);
        Sum::variable(self.is_int.len() - 1)
    }

    /// One for each run, or one for both.
    fn variables(&mut self, changes: bool, is_int: bool) -> [Sum; 2] {
        let before = self.variable(is_int);
        [before.clone(), if changes { self.variable(is_int) } else { before }]
    }

    pub fn guard(&mut self, guard: &Guard, run: Run) -> Formula {
        let path = self.path;
        let (comparison, a, b, measure) = match guard {
            Guard::All(guards) => return Formula::All(guards.iter().map(|it| self.guard(it, run)).collect()),
            Guard::Any(guards) => return Formula::Any(guards.iter().map(|it| self.guard(it, run)).collect()),
            Guard::Not(inner) => return self.guard(inner, run).negated(),
            Guard::Subset(part, whole) => {
                return self.unspelled(Comparison::AtMost, [part, whole], Measure::Inclusion, run);
            }
            Guard::Numbers(comparison, a, b) if path.compares_exactly(path.range(a), path.range(b)) => {
                (*comparison, a, b, Measure::Number)
            }
            Guard::Numbers(comparison, a, b) => return self.unspelled(*comparison, [a, b], Measure::Number, run),
            Guard::Terms(comparison, a, b) => {
                let both = path.type_of(a).join(&path.type_of(b));
                (
                    *comparison,
                    a,
                    b,
                    if both.number().is_some_and(Range::is_tie_free) { Measure::Number } else { Measure::Term },
                )
            }
        };
        let formula = compare(comparison, &self.value(a, measure)[run as usize], &self.value(b, measure)[run as usize]);
        // The trends know of some tests that the inequalities do not, such as those of bits.
        if run == Run::After
            && path.guard_changes(guard)
            && matches!(comparison, Comparison::Equal | Comparison::NotEqual)
        {
            let before = self.guard(guard, Run::Before);
            if self.trends.survives(guard) {
                self.remarks.push(before.clone().negated().or(formula.clone()));
            }
            if self.trends.survives(&guard.negated()) {
                self.remarks.push(before.or(formula.clone().negated()));
            }
        }
        formula
    }

    /// A comparison of sets, or of numbers that may be NaN or may be rounded to be compared.
    fn unspelled(&mut self, comparison: Comparison, [a, b]: [&Value; 2], measure: Measure, run: Run) -> Formula {
        let path = self.path;
        let is_known =
            |([x, y], own, _): &([Value; 2], _, _)| *own == measure && path.identical(x, a) && path.identical(y, b);
        let index = self.pairs.iter().position(is_known).unwrap_or_else(|| {
            let may_be_nan = |value: &Value| path.changes(value) && !path.is_ordered(value);
            let (trend, is_number) = match measure {
                Measure::Number => (self.trends.of_difference(a, b), true),
                _ => (self.trends.of(a, measure).plus(self.trends.of(b, measure).flipped()).weakened(), false),
            };
            let order = self.variables(path.changes(a) || path.changes(b), true);
            let is_ordered = match is_number && !(path.is_ordered(a) && path.is_ordered(b)) {
                true => self.variables(may_be_nan(a) || may_be_nan(b), true),
                false => [Sum::constant(1), Sum::constant(1)],
            };
            self.facts.push(moves(trend, &order));
            self.pairs.push(([a.clone(), b.clone()], measure, [is_ordered, order]));
            self.pairs.len() - 1
        });
        let ([is_ordered, order], zero) = (&self.pairs[index].2, Sum::constant(0));
        let is_ordered = compare(Comparison::Greater, &is_ordered[run as usize], &zero);
        let outcome = compare(comparison, &order[run as usize], &zero);
        if comparison == Comparison::NotEqual { is_ordered.negated().or(outcome) } else { is_ordered.and(outcome) }
    }

    /// A value before and after the raise, as a number that is not NaN or as a place in the standard order.
    pub fn value(&mut self, value: &Value, measure: Measure) -> [Sum; 2] {
        let (path, value) = (self.path, self.path.resolve(value));
        if let Some((.., sums)) = self.values.iter().find(|(own, by, _)| *by == measure && path.identical(own, value)) {
            return sums.clone();
        }
        let spelled = match (value, measure) {
            (Value::Choice(choice), _) => {
                let (then, otherwise) = (self.value(&choice.then, measure), self.value(&choice.otherwise, measure));
                let tests = [Run::Before, Run::After].map(|run| self.guard(&choice.test, run));
                Some(self.selected(value, measure, tests, &then, &otherwise))
            }
            (Value::Constant(term), Measure::Number) => {
                term.as_small().map(|number| [Sum::constant(number.into()), Sum::constant(number.into())])
            }
            (Value::Computed(Function::Arithmetic(name), parts), Measure::Number) => {
                self.arithmetic(value, *name, parts)
            }
            _ => None,
        };
        let sums = spelled.unwrap_or_else(|| self.unknown(value, measure));
        self.values.push((value.clone(), measure, sums.clone()));
        sums
    }

    fn selected(
        &mut self,
        value: &Value,
        measure: Measure,
        tests: [Formula; 2],
        then: &[Sum; 2],
        otherwise: &[Sum; 2],
    ) -> [Sum; 2] {
        let changes = self.path.changes(value);
        let result = self.variables(changes, measure == Measure::Number && self.path.range(value).is_int());
        for (run, test) in tests.into_iter().enumerate().take(1 + usize::from(changes)) {
            self.facts.push(select(test, &result[run], &then[run], &otherwise[run]));
        }
        result
    }

    fn arithmetic(&mut self, value: &Value, name: Sym, parts: &[Value]) -> Option<[Sum; 2]> {
        let path = self.path;
        let ranges: Vec<Range> = parts.iter().map(|part| path.range(part)).collect();
        if ranges.iter().any(|range| range.may_be(Kinds::NAN)) {
            return None;
        }
        let is_int = ranges.iter().all(|range| range.is_int());
        let is_exact = is_int || path.numbers == Numbers::Unrounded || planted(Fault::FloatsAreReals);
        let operands: Vec<[Sum; 2]> = parts.iter().map(|part| self.value(part, Measure::Number)).collect();
        let zero = [Sum::constant(0), Sum::constant(0)];
        let mixed = |a: &[Sum; 2], own, b: &[Sum; 2], others| {
            Some([small(a[0].combined(own, &b[0], others))?, small(a[1].combined(own, &b[1], others))?])
        };
        let constant = |sums: &[Sum; 2]| sums[0].as_constant().filter(|_| sums[0] == sums[1]);
        let each = |comparison, a: &[Sum; 2], b: &[Sum; 2]| [0, 1].map(|run| compare(comparison, &a[run], &b[run]));
        match (path.terms.text(name), &operands[..]) {
            ("+", [a]) => Some(a.clone()),
            ("-", [a]) => mixed(a, -1, &zero, 0),
            ("abs", [a]) => Some(self.selected(
                value,
                Measure::Number,
                each(Comparison::Less, a, &zero),
                &mixed(a, -1, &zero, 0)?,
                a,
            )),
            (extreme @ ("min" | "max"), [a, b]) if path.compares_exactly(ranges[0], ranges[1]) => {
                let comparison = if extreme == "min" { Comparison::AtMost } else { Comparison::AtLeast };
                Some(self.selected(value, Measure::Number, each(comparison, a, b), a, b))
            }
            ("+" | "plus", [a, b]) if is_exact => mixed(a, 1, b, 1),
            ("-", [a, b]) if is_exact => mixed(a, 1, b, -1),
            ("*", [a, b]) | ("*", [b, a]) if is_exact && constant(b).is_some() => mixed(a, constant(b)?, &zero, 0),
            (operator @ ("//" | "div" | "mod" | "rem"), [a, b]) if is_int && constant(b).is_some_and(|it| it > 0) => {
                let divisor = constant(b)?;
                let quotient = self.quotient(&parts[0], a, divisor, matches!(operator, "//" | "rem"))?;
                if matches!(operator, "mod" | "rem") { mixed(a, 1, &quotient, -divisor) } else { Some(quotient) }
            }
            ("+" | "-" | "*", [a, b]) => {
                let result = self.unknown(value, Measure::Number);
                let is_finite = |range: &Range| range.may_be(Kinds::FINITE) && !range.may_be(Kinds::INFINITE);
                let fits = |range: &Range| is_finite(range) && (is_int || path.fits_a_float(*range));
                for run in 0..1 + usize::from(path.changes(value)) {
                    self.products.extend(is_int.then(|| [&result, a, b].map(|sums| sums[run].clone())));
                    if ranges.iter().chain([&path.range(value)]).all(fits) && self.operations.len() < MOST_RELATED {
                        let operands = [(a[run].clone(), ranges[0]), (b[run].clone(), ranges[1])];
                        self.relate(Operation { name, result: result[run].clone(), operands });
                    }
                }
                Some(result)
            }
            _ => None,
        }
    }

    /// An integer over a positive constant, rounded down or towards zero.
    fn quotient(&mut self, dividend: &Value, sums: &[Sum; 2], divisor: i128, truncates: bool) -> Option<[Sum; 2]> {
        let (changes, zero) = (self.path.changes(dividend), Sum::constant(0));
        let quotient = self.variables(changes, true);
        for run in 0..1 + usize::from(changes) {
            let remainder = small(sums[run].combined(1, &quotient[run], -divisor))?;
            let within = |low, high| {
                let bound = |comparison, bound| compare(comparison, &remainder, &Sum::constant(bound));
                bound(Comparison::AtLeast, low).and(bound(Comparison::AtMost, high))
            };
            let is_negative = compare(Comparison::Less, &sums[run], &zero);
            self.facts.push(match truncates && self.path.range(dividend).low < 0.0 {
                true => is_negative
                    .clone()
                    .and(within(1 - divisor, 0))
                    .or(is_negative.negated().and(within(0, divisor - 1))),
                false => within(0, divisor - 1),
            });
        }
        Some(quotient)
    }

    /// What holds of a sum or a product however it is rounded: how it stands to its operands, and to others of its kind.
    fn relate(&mut self, new: Operation) {
        let is_product = new.name == sym::TIMES;
        for (own, other) in [(0, 1), (1, 0)].into_iter().take(if new.name == sym::MINUS { 1 } else { 2 }) {
            let ((operand, range), (shared, by)) = (&new.operands[own], &new.operands[other]);
            let (grows, shrinks) = match new.name {
                sym::TIMES => (range.low >= 0.0 && by.low >= 1.0, range.low >= 0.0 && by.high <= 1.0),
                sym::MINUS => (by.high <= 0.0, by.low >= 0.0),
                _ => (by.low >= 0.0, by.high <= 0.0),
            };
            self.facts.extend(grows.then(|| compare(Comparison::AtLeast, &new.result, operand)));
            self.facts.extend(shrinks.then(|| compare(Comparison::AtMost, &new.result, operand)));
            let is_sibling = |old: &&Operation| old.name == new.name && old.operands[other].0 == *shared;
            for old in self.operations.iter().filter(is_sibling).filter(|_| !is_product || by.low >= 0.0) {
                let both = |comparison| {
                    compare(comparison, operand, &old.operands[own].0).and(compare(
                        comparison,
                        &new.result,
                        &old.result,
                    ))
                };
                self.remarks.push(both(Comparison::AtMost).or(both(Comparison::AtLeast)));
            }
        }
        self.operations.push(new);
    }

    /// Variables for a value of which only the range and the trend are known.
    fn unknown(&mut self, value: &Value, measure: Measure) -> [Sum; 2] {
        let (path, changes) = (self.path, self.path.changes(value));
        let range = path.type_of(value).number().filter(|it| measure == Measure::Number && !it.kinds.is_empty());
        let sums = self.variables(changes, range.is_some_and(Range::is_int));
        if changes {
            self.facts.push(moves(self.trends.of(value, measure), &sums));
        }
        if let Some(range) = range.filter(|range| range.may_be(Kinds::FINITE)) {
            let (low, high) = range.extent();
            for sum in &sums[..1 + usize::from(changes)] {
                self.facts.extend(bound(sum, low, 1).into_iter().chain(bound(sum, -high, -1)));
                if range.is_nonzero && (low == 0.0 || high == 0.0) {
                    self.facts.push(compare(
                        if low == 0.0 { Comparison::Greater } else { Comparison::Less },
                        sum,
                        &Sum::constant(0),
                    ));
                }
            }
        }
        if let (Value::Constant(term), Measure::Term) = (value, measure) {
            for (other, _, others) in self.values.iter().filter(|(_, own, _)| *own == measure) {
                if let Value::Constant(other) = other {
                    let is_less = path.terms.compare(*term, *other) == Ordering::Less;
                    self.facts.push(compare(
                        if is_less { Comparison::Less } else { Comparison::Greater },
                        &sums[0],
                        &others[0],
                    ));
                }
            }
        }
        sums
    }
}

/// That `sign * variable` is at least `least`, or else a little less than that.
fn bound(variable: &Sum, least: f64, sign: i128) -> Option<Formula> {
    let scale = if least.fract() == 0.0 { 1.0 } else { f64::from(1 << 24) };
    let sum = variable.combined(sign * scale as i128, &Sum::constant((least * scale).floor() as i128), -1);
    sum.filter(|_| least.is_finite()).map(|sum| Formula::Holds(Inequality { sum, is_strict: false }))
}
