//! The built-in and library predicates that a raised value may flow through.

use super::analysis::Analysis;
use super::execute::only_if;
use super::movement::Movement;
use super::obstacle::{Proving, Spot};
use super::path::{Path, Paths, Slot};
use super::range::Kinds;
use super::types::Type;
use super::value::{Function, Guard, Value, Values};
use tabfuzz_eval::form::Comparison;
use tabfuzz_eval::library::{OnEngines, on_engines};
use tabfuzz_program::{Functor, Term, sym};

/// What a call comes to. It succeeds once if the guard holds and the output unifies.
struct Meaning {
    guard: Guard,
    /// An argument, and the value that it gets.
    output: Option<(Value, Value)>,
}

fn gives(argument: &Value, value: Value) -> Option<Meaning> {
    Some(Meaning { guard: Guard::TRUE, output: Some((argument.clone(), value)) })
}

fn tests(guard: Guard) -> Option<Meaning> {
    Some(Meaning { guard, output: None })
}

fn comparison_of_terms(name: &str) -> Option<Comparison> {
    Some(match name {
        "==" | "=@=" | "ord_seteq" => Comparison::Equal,
        "\\==" | "\\=" | "\\=@=" | "dif" => Comparison::NotEqual,
        "@<" => Comparison::Less,
        "@>" => Comparison::Greater,
        "@=<" => Comparison::AtMost,
        "@>=" => Comparison::AtLeast,
        _ => return None,
    })
}

fn comparison_of_numbers(name: &str) -> Option<Comparison> {
    Some(match name {
        "=:=" => Comparison::Equal,
        "=\\=" => Comparison::NotEqual,
        "<" => Comparison::Less,
        ">" => Comparison::Greater,
        "=<" => Comparison::AtMost,
        ">=" => Comparison::AtLeast,
        _ => return None,
    })
}

/// Whether every term of a type passes a type test, or none does.
fn type_test(name: &str, known: &Type) -> Option<bool> {
    let (is_atomic, is_compound) =
        (matches!(known, Type::Number(_) | Type::Atom(_)), matches!(known, Type::Compound(..)));
    match (name, known) {
        ("nonvar" | "ground", _) if known.is_ground() => Some(true),
        ("var", _) if known.is_ground() => Some(false),
        ("is_list" | "list", _) if known.as_list().is_some() => Some(true),
        ("is_list" | "list", _) if is_atomic => Some(false),
        ("number", Type::Number(_)) | ("atom", Type::Atom(_)) => Some(true),
        ("integer", Type::Number(range)) if range.is_int() || !range.may_be(Kinds::INT) => Some(range.is_int()),
        ("float", Type::Number(range)) if range.is_int() || !range.may_be(Kinds::INT) => Some(!range.is_int()),
        ("number" | "integer" | "float", Type::Atom(_) | Type::List { .. } | Type::Compound(..)) => Some(false),
        ("atom", Type::Number(_) | Type::List { .. } | Type::Compound(..)) => Some(false),
        ("atomic" | "compound", _) if is_atomic || is_compound => Some(is_atomic == (name == "atomic")),
        _ => None,
    }
}

impl Path<'_> {
    pub fn has_orderly_items(&self, list: &Value) -> bool {
        self.type_of(list).item().number().is_some_and(|range| self.compares_exactly(range, range))
    }

    fn is_ground(&self, value: &Value) -> bool {
        self.type_of(value).is_ground()
    }

    fn is_list(&self, value: &Value) -> bool {
        self.type_of(value).as_list().is_some()
    }

    fn is_ground_list(&self, value: &Value) -> bool {
        self.is_list(value) && self.is_ground(value)
    }

    fn meaning(&self, name: &str, args: &[Value]) -> Option<Meaning> {
        let on_scalars = || self.of_numbers(name, args).or_else(|| self.of_terms(name, args));
        on_scalars()
            .or_else(|| self.of_lists(name, args))
            .or_else(|| self.of_sorting(name, args))
            .or_else(|| self.of_sets(name, args))
    }

    fn of_numbers(&self, name: &str, args: &[Value]) -> Option<Meaning> {
        let is_int = |value| self.type_of(value).is_int();
        let operate = |name, a: &Value, b: &Value| self.arithmetic(name, [a.clone(), b.clone()].into_iter().collect());
        let at_least = |a, b| self.compared(Comparison::AtLeast, a, b);
        match (name, args) {
            // A negative number is an error, which is no loss.
            ("succ", [a, next]) if is_int(a) => gives(next, operate(sym::PLUS, a, &Value::int(1))),
            ("succ", [a, next]) if is_int(next) && self.is_free(a) => Some(Meaning {
                guard: at_least(next, &Value::int(1)),
                ..gives(a, operate(sym::MINUS, next, &Value::int(1)))?
            }),
            ("plus", [a, b, total]) if is_int(a) && is_int(b) => gives(total, operate(sym::PLUS, a, b)),
            ("plus", [a, b, total] | [b, a, total]) if is_int(a) && is_int(total) && self.is_free(b) => {
                gives(b, operate(sym::MINUS, total, a))
            }
            ("between", [low, high, x])
                if is_int(low) && is_int(x) && (is_int(high) || self.range(high).kinds == Kinds::INFINITY) =>
            {
                tests(Guard::all([at_least(x, low), at_least(high, x)]))
            }
            ("#=", [result, expression] | [expression, result])
                if self.is_free(result) && self.is_total(expression) =>
            {
                gives(result, self.evaluated(expression))
            }
            (_, [a, b]) if name.starts_with('#') && self.is_total(a) && self.is_total(b) => tests(self.compared(
                comparison_of_numbers(if name == "#=" {
                    "=:="
                } else if name == "#\\=" {
                    "=\\="
                } else {
                    &name[1..]
                })?,
                a,
                b,
            )),
            (_, [a, b]) if self.is_ground(a) && self.is_ground(b) => {
                tests(self.compared(comparison_of_numbers(name)?, a, b))
            }
            _ => None,
        }
    }

    /// Whether this is an expression of integers that has a value, so that a constraint on it is plain arithmetic.
    fn is_total(&self, value: &Value) -> bool {
        match self.resolve(value).structure(self.terms) {
            Some((functor, parts)) => {
                let is_positive = |it: &Value| self.type_of(it).number().is_some_and(|range| range.low > 0.0);
                let is_defined = match self.terms.text(functor.name) {
                    "+" | "-" | "*" | "min" | "max" | "abs" => true,
                    "//" | "div" | "mod" | "rem" => parts.last().is_some_and(is_positive),
                    _ => false,
                };
                is_defined && !self.is_large(value) && parts.iter().all(|part| self.is_total(part))
            }
            None => self.type_of(value).is_int(),
        }
    }

    fn of_terms(&self, name: &str, args: &[Value]) -> Option<Meaning> {
        let atom = |name| Value::Constant(Term::atom(name));
        match (name, args) {
            ("compare", [order, a, b]) if self.is_ground(a) && self.is_ground(b) => {
                let rest = self.choice(&self.ordered(Comparison::Equal, a, b), &atom(sym::UNIFY), &atom(sym::GREATER));
                gives(order, self.choice(&self.ordered(Comparison::Less, a, b), &atom(sym::LESS), &rest))
            }
            ("arg", [position, whole, part]) => {
                let Value::Constant(position) = self.resolve(position) else { return None };
                let (_, parts) = self.resolve(whole).structure(self.terms)?;
                gives(part, parts.get(usize::try_from(position.as_small()? - 1).ok()?)?.clone())
            }
            ("atom_length" | "string_length", [text, length]) if self.is_ground(text) => {
                gives(length, Value::computed(Function::TextLength, [text]))
            }
            ("atom_concat", [a, b, both]) if self.is_ground(a) && self.is_ground(b) && self.is_free(both) => {
                gives(both, Value::computed(Function::Concatenation, [a, b]))
            }
            // What it refuses is an error, which is no loss.
            ("must_be", [kind, value]) if self.is_ground(kind) && self.is_ground(value) => tests(Guard::TRUE),
            ("assertion", [goal]) if self.is_ground(goal) => tests(Guard::TRUE),
            (_, [value]) => tests(self.has_type(value, &|known| type_test(name, known))?),
            (_, [a, b]) if self.is_ground(a) && self.is_ground(b) => {
                tests(self.ordered(comparison_of_terms(name)?, a, b))
            }
            _ => None,
        }
    }

    fn of_lists(&self, name: &str, args: &[Value]) -> Option<Meaning> {
        let apply = |function, list: &Value| self.apply(function, std::slice::from_ref(list));
        let has_numbers = |list| self.is_list(list) && self.type_of(list).item().number().is_some();
        match (name, args) {
            ("length", [list, length]) if self.is_list(list) => gives(length, apply(Function::Length, list)),
            ("append", [a, b, both]) if self.is_list(a) && self.is_list(b) => {
                gives(both, self.apply(Function::Append, &[a.clone(), b.clone()]))
            }
            ("reverse", [list, reversed]) if self.is_list(list) => match self.items(list) {
                Some(items) => gives(reversed, Value::list(items.into_iter().rev())),
                None => gives(reversed, apply(Function::Reverse, list)),
            },
            ("sum_list" | "sumlist", [list, sum]) if has_numbers(list) => gives(sum, apply(Function::Sum, list)),
            ("min_list" | "max_list", [list, best]) if has_numbers(list) => {
                let function = if name == "min_list" { Function::Least } else { Function::Greatest };
                Some(Meaning { guard: self.has_items(list), ..gives(best, apply(function, list))? })
            }
            ("pairs_keys" | "pairs_values", [pairs, column]) if self.is_list(pairs) => {
                let pair = Functor::new(sym::MINUS, 2);
                let are_pairs = matches!(self.type_of(pairs).item(), Type::Compound(own, _) if own == pair);
                gives(column, apply(Function::Column(pair, usize::from(name == "pairs_values")), pairs))
                    .filter(|_| are_pairs)
            }
            ("last", [list, last]) => gives(last, self.last(list)?),
            ("nth0" | "nth1", [index, list, item]) => {
                let Value::Constant(index) = self.resolve(index) else { return None };
                let mut rest = list.clone();
                for _ in 0..usize::try_from(index.as_small()? - i64::from(name == "nth1")).ok()? {
                    rest = self.cell(&rest)?[1].clone();
                }
                gives(item, self.cell(&rest)?[0].clone())
            }
            _ => None,
        }
    }

    /// The first item and the rest of a list that is written out that far.
    fn cell(&self, list: &Value) -> Option<Values> {
        self.resolve(list)
            .structure(self.terms)
            .filter(|(functor, _)| *functor == Functor::CONS)
            .map(|(_, parts)| parts)
    }

    fn last(&self, list: &Value) -> Option<Value> {
        let parts = self.cell(list)?;
        let from = |rest: &Value| {
            if *self.resolve(rest) == Value::NIL { Some(parts[0].clone()) } else { self.items(rest)?.pop() }
        };
        match self.resolve(&parts[1]) {
            Value::Choice(choice) => Some(self.choice(&choice.test, &from(&choice.then)?, &from(&choice.otherwise)?)),
            rest => from(rest),
        }
    }

    /// Sorting two items, as joins do, and taking the least or the greatest of a few.
    fn of_sorting(&self, name: &str, args: &[Value]) -> Option<Meaning> {
        let part = |item: &Value, index: usize| self.resolve(item).structure(self.terms)?.1.get(index).cloned();
        let (list, sorted, key, order) = match (name, args) {
            ("min_member" | "max_member", [best, list]) if self.is_ground(list) => {
                let comparison = if name == "min_member" { Comparison::AtMost } else { Comparison::AtLeast };
                let better = |a: Value, b: Value| self.choice(&self.ordered(comparison, &a, &b), &a, &b);
                return gives(best, self.items(list).filter(|items| items.len() <= 3)?.into_iter().reduce(better)?);
            }
            ("sort", [list, sorted]) => (list, sorted, 0, Comparison::Less),
            ("msort", [list, sorted]) => (list, sorted, 0, Comparison::AtMost),
            ("keysort", [list, sorted]) => (list, sorted, 1, Comparison::AtMost),
            ("sort", [key, order, list, sorted]) => {
                let (Value::Constant(key), Value::Constant(order)) = (self.resolve(key), self.resolve(order)) else {
                    return None;
                };
                let order = comparison_of_terms(self.terms.text(order.as_atom()?))?;
                (list, sorted, usize::try_from(key.as_small()?).ok()?, order)
            }
            _ => return None,
        };
        let items = self.items(list).filter(|_| self.is_ground(list) && self.changes(list))?;
        let [a, b] = &items[..] else { return None };
        let (x, y) = if key == 0 { (a.clone(), b.clone()) } else { (part(a, key - 1)?, part(b, key - 1)?) };
        let (is_descending, drops_repeats) = (
            matches!(order, Comparison::Greater | Comparison::AtLeast),
            matches!(order, Comparison::Less | Comparison::Greater),
        );
        let in_order = self.ordered(if is_descending { Comparison::AtLeast } else { Comparison::AtMost }, &x, &y);
        let is_repeat = if drops_repeats { self.ordered(Comparison::Equal, &x, &y) } else { Guard::FALSE };
        let rest = self.choice(&is_repeat, &Value::NIL, &Value::list([self.choice(&in_order, b, a)]));
        gives(sorted, Value::cons(self.choice(&in_order, a, b), rest))
    }

    fn of_sets(&self, name: &str, args: &[Value]) -> Option<Meaning> {
        use Function::*;
        let (is_set, is_bag) = (|it| self.type_of(it).is_set(), |it| self.is_ground_list(it));
        let is_fixed = |value| self.is_ground(value) && !self.changes(value);
        let only = |item: &Value| Value::list([item.clone()]);
        let both = |function, a, b| Value::computed(function, [a, b]);
        match (name, args) {
            ("ord_union", [a, b, union]) if is_set(a) && is_set(b) => gives(union, both(Union, a, b)),
            ("ord_union", [sets, union]) if is_bag(sets) => {
                let sets =
                    self.items(sets).filter(|sets| sets.len() > 1 && sets.iter().all(|it| self.is_ground_list(it)))?;
                gives(union, sets.into_iter().reduce(|a, b| Value::computed(Union, [&a, &b]))?)
            }
            ("union", [a, b, union]) if is_bag(a) && is_bag(b) => gives(union, both(Merge, a, b)),
            ("sort" | "list_to_ord_set", [list, set]) if is_bag(list) => match self.resolve(list) {
                Value::Computed(Append | Merge, parts) => gives(set, Value::Computed(Union, parts.clone())),
                _ => gives(set, both(Union, list, list)),
            },
            ("msort" | "list_to_set", [list, sorted]) if is_bag(list) => {
                gives(sorted, Value::computed(Shuffle(name == "msort"), [list]))
            }
            ("ord_intersection", [a, b, common]) if is_set(a) && is_set(b) => gives(common, both(Intersection, a, b)),
            ("intersection", [a, b, common]) if is_bag(a) && is_bag(b) => gives(common, both(Intersection, a, b)),
            ("ord_add_element", [set, item, union]) if is_set(set) && self.is_ground(item) => {
                gives(union, Value::computed(Union, [set, &only(item)]))
            }
            ("ord_subtract", [a, b, rest]) if is_set(a) && is_set(b) => gives(rest, both(Difference, a, b)),
            ("subtract", [a, b, rest]) if is_bag(a) && is_bag(b) => gives(rest, both(Difference, a, b)),
            ("ord_del_element" | "delete", [list, item, rest])
                if is_bag(list) && self.is_ground(item) && (name == "delete" || is_set(list)) =>
            {
                gives(rest, Value::computed(Difference, [list, &only(item)]))
            }
            ("include" | "exclude", [test, list, kept]) if is_bag(list) && is_fixed(test) => {
                gives(kept, both(Filter(name == "include"), list, test))
            }
            ("memberchk" | "ord_memberchk", [item, list])
                if is_bag(list) && self.is_ground(item) && (name == "memberchk" || is_set(list)) =>
            {
                tests(Guard::Subset(only(item), list.clone()))
            }
            ("ord_subset", [part, whole]) if is_set(part) && is_set(whole) => {
                tests(Guard::Subset(part.clone(), whole.clone()))
            }
            ("subset", [part, whole]) if is_bag(part) && is_bag(whole) => {
                tests(Guard::Subset(part.clone(), whole.clone()))
            }
            _ => None,
        }
    }

    /// A copy of a term, if it is known which of its variables are unbound.
    fn copied(&mut self, value: &Value, copies: &mut Vec<(u32, Value)>) -> Option<Value> {
        match self.resolve(value).clone() {
            ground if self.is_ground(&ground) => Some(ground),
            Value::Compound(functor, parts) => Some(Value::Compound(
                functor,
                parts.iter().map(|part| self.copied(part, copies)).collect::<Option<_>>()?,
            )),
            Value::Var(var) if matches!(self.slot(var), Slot::Free | Slot::Same(_)) => {
                if !copies.iter().any(|(own, _)| *own == var) {
                    self.unknowns += usize::from(*self.slot(var) != Slot::Free);
                    copies.push((var, self.variable(self.slot(var).clone())));
                }
                copies.iter().find(|(own, _)| *own == var).map(|(_, copy)| copy.clone())
            }
            _ => None,
        }
    }
}

impl<'a> Analysis<'a> {
    /// Gives the path back if what the predicate does with such arguments is not known.
    pub fn call_library(
        &mut self,
        mut path: Path<'a>,
        functor: Functor,
        args: &[Value],
        spot: Spot,
    ) -> Proving<Result<Paths<'a>, Box<Path<'a>>>> {
        let name = self.terms.text(functor.name);
        let meaning = match (name, args) {
            ("member", [item, list]) if path.changes(list) => return self.member(path, item, list, spot),
            ("copy_term", [original, copy]) => path.copied(original, &mut Vec::new()).and_then(|it| gives(copy, it)),
            _ if on_engines(name, args.len()) == OnEngines::Nothing && args.iter().any(|it| path.changes(it)) => {
                tests(Guard::TRUE)
            }
            _ => path.meaning(name, args),
        };
        let Some(Meaning { guard, output }) = meaning else { return Ok(Err(Box::new(path))) };
        let mut succeeds = path.require(guard, spot);
        if let Some((argument, value)) = output.filter(|_| succeeds) {
            succeeds = path.give(&argument, value, spot)?;
        }
        Ok(Ok(only_if(succeeds, path)))
    }

    fn member(
        &mut self,
        mut path: Path<'a>,
        item: &Value,
        list: &Value,
        spot: Spot,
    ) -> Proving<Result<Paths<'a>, Box<Path<'a>>>> {
        let known = path.type_of(list).item();
        if let Some(items) = path.items(list) {
            let mut ends = Paths::new();
            for value in items {
                let mut end = path.clone();
                ends.extend(only_if(end.unify(item, &value, spot)?, end));
            }
            return Ok(Ok(self.either(&path, ends, spot)));
        }
        let found = match path.leaf(list) {
            Some((_, Slot::Listed(_, movement))) => path.moved(&known, &movement.clone()),
            _ if path.is_ground_list(list) && !path.changes(item) => {
                let is_test = path.is_ground(item);
                let found = if is_test { item.clone() } else { path.moved(&known, &Movement::Stays) };
                path.guards.push((Guard::Subset(Value::list([found.clone()]), list.clone()), spot));
                if is_test {
                    return Ok(Ok(only_if(true, path)));
                }
                found
            }
            _ => return Ok(Err(Box::new(path))),
        };
        path.unknowns += 1;
        Ok(Ok(only_if(path.unify(item, &found, spot)?, path)))
    }
}
