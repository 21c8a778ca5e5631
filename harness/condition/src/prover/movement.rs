//! How a whole value moves, in a form that can be assumed of a new one.

use super::analysis::Analysis;
use super::path::{Path, Slot};
use super::range::Range;
use super::types::Type;
use super::value::{Guard, Measure, Trend, Value};
use std::rc::Rc;
use tabfuzz_program::{Functor, Term};

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Movement {
    Stays,
    Moves(Measure, Trend),
    /// A compound, argument by argument.
    Parts(Functor, Rc<[Movement]>),
    /// A list that keeps its length, item by item.
    Items(Rc<Movement>),
    Anyhow,
}

impl Movement {
    /// A movement that holds whichever of the two does.
    pub fn or(&self, other: &Movement) -> Movement {
        use Movement::*;
        let moves = |measure, trend| if trend == Trend::Unknown { Anyhow } else { Moves(measure, trend) };
        match (self, other) {
            _ if self == other => self.clone(),
            (Stays, Moves(measure, trend)) | (Moves(measure, trend), Stays) => Moves(*measure, trend.weakened()),
            (Moves(measure, a), Moves(also, b)) if measure == also => moves(*measure, a.or(*b)),
            (Moves(Measure::Term, a), Moves(Measure::Number, b))
            | (Moves(Measure::Number, b), Moves(Measure::Term, a)) => moves(Measure::Number, a.weakened().or(*b)),
            (Stays, Parts(functor, parts)) | (Parts(functor, parts), Stays) => {
                Parts(*functor, parts.iter().map(|part| part.or(&Stays)).collect())
            }
            (Parts(f, xs), Parts(g, ys)) if f == g => {
                Parts(*f, xs.iter().zip(ys.iter()).map(|(x, y)| x.or(y)).collect())
            }
            (Stays, items @ Items(_)) | (items @ Items(_), Stays) => items.clone(),
            (Items(a), Items(b)) => Items(Rc::new(a.or(b))),
            _ => Anyhow,
        }
    }

    /// The movement of a list in which some items move so and the others stay.
    pub fn of_items(&self) -> Movement {
        if *self == Movement::Stays { Movement::Stays } else { Movement::Items(Rc::new(self.or(&Movement::Stays))) }
    }
}

impl Path<'_> {
    /// A new value of a type that moves so.
    pub fn moved(&mut self, known: &Type, movement: &Movement) -> Value {
        if let Some(only) = known.only_term() {
            return Value::Constant(only);
        }
        match (movement, known) {
            (Movement::Stays | Movement::Anyhow, Type::Compound(functor, parts)) if known.is_ground() => {
                Value::Compound(*functor, parts.iter().map(|part| self.moved(part, movement)).collect())
            }
            (Movement::Stays | Movement::Anyhow, Type::Sentinel(inner, name)) if known.is_ground() => {
                let test = Guard::flag(self.moved(&Type::Number(Range::BIT), movement));
                let inner = self.moved(inner, movement);
                self.choice(&test, &Value::Constant(Term::atom(*name)), &inner)
            }
            (Movement::Stays, _) => self.variable(Slot::Same(known.clone())),
            (Movement::Moves(measure, trend), _) => self.moving(known.clone(), *measure, *trend),
            (Movement::Parts(functor, movements), Type::Compound(own, parts)) if functor == own => Value::Compound(
                *functor,
                parts.iter().zip(movements.iter()).map(|(part, it)| self.moved(part, it)).collect(),
            ),
            (Movement::Items(item), _) if known.as_list().is_some() && known.is_ground() => {
                self.variable(Slot::Listed(known.clone(), Rc::clone(item)))
            }
            _ => self.variable(Slot::Raised(known.clone())),
        }
    }
}

impl Analysis<'_> {
    pub fn movement(&mut self, path: &Path, value: &Value) -> Movement {
        if !path.changes(value) {
            return Movement::Stays;
        }
        let known = path.type_of(value);
        if let (Value::Compound(Functor::CONS, parts), Type::List { .. }) = (path.resolve(value), &known)
            && let rest @ (Movement::Stays | Movement::Items(_)) = self.movement(path, &parts[1])
        {
            return self.movement(path, &parts[0]).of_items().or(&rest);
        }
        let measures: &[Measure] = match (path.resolve(value), path.leaf(value), &known) {
            (_, Some((_, Slot::Listed(_, item))), _) => return Movement::Items(Rc::clone(item)),
            (Value::Compound(functor, parts), _, Type::Compound(..)) => {
                return Movement::Parts(*functor, parts.iter().map(|part| self.movement(path, part)).collect());
            }
            (.., Type::Number(_)) if path.moves.iter().any(|it| it.measure == Measure::Bits) => {
                &[Measure::Bits, Measure::Term]
            }
            (.., Type::Number(_)) => &[Measure::Term, Measure::Number],
            (.., Type::List { .. }) => &[Measure::Inclusion, Measure::Term],
            _ => &[Measure::Term],
        };
        let mut trends = measures.iter().map(|&measure| (measure, self.trend(path, value, measure)));
        trends
            .find(|(_, trend)| *trend != Trend::Unknown)
            .map_or(Movement::Anyhow, |(measure, trend)| Movement::Moves(measure, trend))
    }
}
