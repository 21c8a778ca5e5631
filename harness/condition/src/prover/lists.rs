//! The built-in and library predicates that a raised value may flow through.

use super::Prover;
use super::inference::provided;
use super::symbolic::{Guard, ListFunction, Measure, Path, Proving, Slot, Unproved, Value, structure};
use super::types::Type;
use std::rc::Rc;
use tabfuzz_eval::form::Comparison;
use tabfuzz_program::{Functor, Term, sym};

impl Prover<'_> {
    /// Says whether the call may succeed. Each function here succeeds exactly once on arguments of the types asked for.
    pub(super) fn call_library(&mut self, path: &mut Path, name: &str, args: &[Value]) -> Proving<bool> {
        let terms = self.terms;
        let known = |value| path.type_of(terms, value);
        let is_list = |value| known(value).as_list().is_some();
        let is_set = |value| known(value).is_set();
        let is_ground_list = |value| is_list(value) && known(value).is_ground();
        let is_fixed = |value| known(value).is_ground() && !path.changes(value);
        let is_number = |value| matches!(known(value), Type::Number(_));
        let apply =
            |function, operands: &[&Value]| Value::Library(function, operands.iter().copied().cloned().collect());
        let singleton =
            |item: &Value| Value::Compound(Functor::CONS, [item.clone(), Value::Constant(Term::NIL)].into());
        let sum = |a: &Value, b: Value| Value::Arithmetic(sym::PLUS, [a.clone(), b].into());
        let (result, value) = match (name, args) {
            ("length", [list, length]) if is_list(list) => (length, apply(ListFunction::Length, &[list])),
            ("append", [a, b, both]) if is_list(a) && is_list(b) => (both, apply(ListFunction::Append, &[a, b])),
            ("reverse", [list, reversed]) if is_list(list) => (reversed, apply(ListFunction::Reverse, &[list])),
            ("ord_union", [a, b, union]) if is_set(a) && is_set(b) => (union, apply(ListFunction::Union, &[a, b])),
            ("union", [a, b, union]) if is_ground_list(a) && is_ground_list(b) => {
                (union, apply(ListFunction::Merge, &[a, b]))
            }
            ("sort" | "list_to_ord_set", [list, set]) if is_ground_list(list) => match path.resolve(list) {
                Value::Library(ListFunction::Append | ListFunction::Merge, parts) => {
                    (set, Value::Library(ListFunction::Union, Rc::clone(parts)))
                }
                _ => (set, apply(ListFunction::Union, &[list, list])),
            },
            ("ord_intersection", [a, b, both]) if is_set(a) && is_set(b) => {
                (both, apply(ListFunction::Intersection, &[a, b]))
            }
            ("ord_add_element", [set, item, union]) if is_set(set) && is_fixed(item) => {
                (union, apply(ListFunction::Union, &[set, &singleton(item)]))
            }
            ("ord_subtract" | "subtract", [set, other, rest]) if is_set(set) && is_fixed(other) && is_set(other) => {
                (rest, apply(ListFunction::Filter, &[set, other]))
            }
            ("ord_del_element" | "delete", [set, test, rest]) | ("include" | "exclude", [test, set, rest])
                if is_set(set) && is_fixed(test) =>
            {
                (rest, apply(ListFunction::Filter, &[set, test]))
            }
            ("succ", [a, next]) if known(a).range().is_int && known(a).range().low >= 0.0 => {
                (next, sum(a, Value::Constant(Term::small(1))))
            }
            ("plus", [a, b, total]) if is_number(a) && is_number(b) => (total, sum(a, b.clone())),
            ("sum_list" | "sumlist" | "min_list" | "max_list", [list, result]) => match path.leaf(list) {
                Some((_, &Slot::Raised(_, Measure::Items, trend))) => {
                    let (var, total) = (self.fresh(1), provided(name, &[known(list), Type::Any])[1].clone());
                    path.set(var, Slot::Raised(total, Measure::Term, trend));
                    // An empty list has no least item.
                    path.unknowns += 1;
                    (result, Value::Var(var))
                }
                _ => (result, self.folded(path, name, list)?),
            },
            ("min_member" | "max_member", [result, list]) if is_ground_list(list) => {
                let [a, b] = <[Value; 2]>::try_from(self.items(path, list)?).map_err(|_| Unproved)?;
                let comparison = if name == "min_member" { Comparison::AtMost } else { Comparison::AtLeast };
                (result, Value::Choice(Rc::new((Guard::Terms(comparison, a.clone(), b.clone()), a, b))))
            }
            ("integer", [value]) if known(value).range().is_int => return Ok(true),
            ("number", [value]) if is_number(value) => return Ok(true),
            ("is_list", [value]) if is_list(value) => return Ok(true),
            ("nonvar" | "ground", [value]) if known(value).is_ground() => return Ok(true),
            ("member", [item, set]) if is_set(set) && !path.changes(item) => {
                let guard = Guard::Subset { part: singleton(item), whole: set.clone(), holds: true };
                let (is_test, item_type) = (is_fixed(item), known(set).part(Functor::CONS, 0));
                path.unknowns += usize::from(!is_test);
                path.expose(item, &item_type);
                path.guards.push(guard);
                return Ok(true);
            }
            _ => {
                let subset = |part: Value, whole: &Value| Guard::Subset { part, whole: whole.clone(), holds: true };
                let guard = match (name, args) {
                    ("memberchk" | "ord_memberchk", [item, set]) if is_set(set) && is_fixed(item) => {
                        subset(singleton(item), set)
                    }
                    ("ord_subset" | "subset", [part, whole]) if is_set(part) && is_set(whole) => {
                        subset(part.clone(), whole)
                    }
                    (_, [a, b]) if known(a).is_ground() && known(b).is_ground() => {
                        Guard::Terms(term_order(name)?, a.clone(), b.clone())
                    }
                    _ => return Err(Unproved),
                };
                path.guards.push(guard);
                return Ok(true);
            }
        };
        path.unify(terms, result, &value)
    }

    /// The sum, least or greatest of a list that is written out.
    fn folded(&self, path: &Path, name: &str, list: &Value) -> Proving<Value> {
        let operator = match name {
            "min_list" => sym::MIN,
            "max_list" => sym::MAX,
            _ => sym::PLUS,
        };
        let items = self.items(path, list)?;
        if !items.iter().all(|item| matches!(path.type_of(self.terms, item), Type::Number(_))) {
            return Err(Unproved);
        }
        items.into_iter().reduce(|so_far, item| Value::Arithmetic(operator, [so_far, item].into())).ok_or(Unproved)
    }

    /// The items of a list that is written out.
    fn items(&self, path: &Path, list: &Value) -> Proving<Vec<Value>> {
        let (mut items, mut rest) = (Vec::new(), list.clone());
        while *path.resolve(&rest) != Value::Constant(Term::NIL) {
            match structure(self.terms, path.resolve(&rest)) {
                Some((header, parts)) if header == Functor::CONS.header() && items.len() < 32 => {
                    items.push(parts[0].clone());
                    rest = parts[1].clone();
                }
                _ => return Err(Unproved),
            }
        }
        Ok(items)
    }
}

fn term_order(name: &str) -> Proving<Comparison> {
    Ok(match name {
        "==" => Comparison::Equal,
        "\\==" => Comparison::NotEqual,
        "@<" => Comparison::Less,
        "@>" => Comparison::Greater,
        "@=<" => Comparison::AtMost,
        "@>=" => Comparison::AtLeast,
        _ => return Err(Unproved),
    })
}
