//! What a predicate keeps for each key: the shape of its values, their modes, and which values are better.

use crate::bytes::Slot;
use crate::definitions::{self as def, Definition};
use crate::draft::Draft;
use crate::profile::{Config, Odds};
use tabfuzz_program::{Dialect, Mode, Sym, sym};

/// Which way a value moves as its table improves.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Lean {
    Down,
    Up,
    /// No value is better than another.
    Level,
}

impl Lean {
    /// `down` if it leans down, else `up`.
    pub fn choose<T>(self, down: T, up: T) -> T {
        if self == Lean::Down { down } else { up }
    }
}

/// How a cost and its payload make one term. The cost comes first, so it decides the standard order.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Wrapper {
    Dash,
    Named,
    Cons,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shape {
    Number,
    /// A set as the bits of a number.
    Bits,
    /// An ordered list of keys.
    Set,
    /// A list that is better when it is shorter.
    Path,
    Costed(Wrapper),
    /// `Low-High`, better when it is wider.
    Interval,
    /// `x`, `y`, `z` or `top`.
    Symbol,
}

#[derive(Clone, Copy)]
enum Keep {
    Mode(Mode),
    Join(&'static Definition),
    Order(&'static Definition),
}

/// An argument that holds a value.
#[derive(Clone, Copy)]
pub struct Column {
    pub shape: Shape,
    pub lean: Lean,
    keep: Keep,
}

impl Column {
    pub fn mode(self, draft: &Draft) -> Mode {
        match self.keep {
            Keep::Mode(mode) => mode,
            Keep::Join(join) => Mode::Lattice(draft.define(join)),
            Keep::Order(order) => Mode::Po(draft.define(order)),
        }
    }

    pub fn is_moded(self) -> bool {
        !matches!(self.keep, Keep::Mode(Mode::Index))
    }
}

#[derive(Clone, Copy, Default)]
pub struct Kind {
    columns: [Option<Column>; 2],
    /// Only a step that keeps different values different is monotone here, or ends.
    pub strict: bool,
    /// The join makes values that no rule derived, so a test on them can gain.
    pub invents: bool,
    pub aggregate: bool,
    pub limit: Option<u32>,
}

#[derive(Clone, Copy)]
enum Family {
    Plain,
    Indexed,
    Best,
    BestByJoin,
    BestByOrder,
    Costed,
    CostedByJoin,
    CostedByOrder,
    CostedWithTies,
    ShortestList,
    NewestShortest,
    Bits,
    Set,
    Interval,
    Symbols,
    PartialOrder,
    All,
    First,
    Last,
    Sum,
    Product,
    MixedProduct,
    AllOfTheBest,
    Companion,
    Limited,
    Entailed,
    EntailedSet,
    Pareto,
    Counting,
    Lawless,
}

/// Relative weights. Columns: mixed, monotone, lattices, strata, graphs, engine.
#[rustfmt::skip]
const WEIGHTS: &[(Family, Odds)] = &[
    (Family::Best,           [90, 80,  5, 90, 90, 60]),
    (Family::Plain,          [14, 12,  0, 25, 20,  8]),
    (Family::Indexed,        [14,  8,  2, 25,  4,  6]),
    (Family::BestByJoin,     [20, 20, 20, 12, 12, 16]),
    (Family::BestByOrder,    [10, 10, 10,  6,  8, 12]),
    (Family::Costed,         [12, 16,  2,  8, 30, 36]),
    (Family::CostedByJoin,   [ 3,  4,  6,  2,  5, 12]),
    (Family::CostedByOrder,  [ 2,  3,  4,  1,  3,  8]),
    (Family::CostedWithTies, [ 4,  0, 10,  4,  8,  2]),
    (Family::ShortestList,   [ 5,  5, 12,  4, 12,  3]),
    (Family::NewestShortest, [ 2,  0,  4,  1,  3,  0]),
    (Family::Bits,           [12, 12, 36,  8,  8,  8]),
    (Family::Set,            [ 8, 10, 28,  5, 10, 12]),
    (Family::Interval,       [ 4,  4, 16,  2,  3,  5]),
    (Family::Symbols,        [ 8,  0, 36,  4,  3,  2]),
    (Family::PartialOrder,   [ 8,  0, 28,  5,  5,  0]),
    (Family::All,            [ 4,  0,  0,  5,  2,  2]),
    (Family::First,          [ 4,  0,  0,  5,  2,  1]),
    (Family::Last,           [ 3,  0,  0,  4,  1,  1]),
    (Family::Sum,            [ 3,  0,  0,  3,  1,  0]),
    (Family::Product,        [ 6,  0,  8,  3,  4,  5]),
    (Family::MixedProduct,   [ 2,  0,  6,  1,  1,  2]),
    (Family::AllOfTheBest,   [ 4,  0,  0,  3,  4,  2]),
    (Family::Companion,      [ 3,  0,  0,  3,  4,  1]),
    (Family::Limited,        [ 6,  0,  0,  4,  6,  2]),
    (Family::Entailed,       [ 6,  4,  8,  4,  4,  2]),
    (Family::EntailedSet,    [ 2,  2,  8,  1,  2,  1]),
    (Family::Pareto,         [ 4,  0, 10,  2,  5,  1]),
    (Family::Counting,       [ 1,  0,  3,  0,  0,  0]),
    (Family::Lawless,        [ 2,  0,  8,  0,  0,  0]),
];

impl Family {
    fn exists_in(self, dialect: Dialect) -> bool {
        use {Dialect::*, Family::*};
        match self {
            Plain | Indexed | Best => true,
            // Yap's `min` and `max` take numbers only.
            Costed => dialect != Yap,
            BestByJoin | CostedByJoin | CostedWithTies | ShortestList | Bits | Set | Interval | Symbols | Counting
            | Lawless | NewestShortest | BestByOrder | CostedByOrder | PartialOrder => {
                matches!(dialect, Reference | Swi | Xsb)
            }
            All | AllOfTheBest => dialect.has_mode(Mode::All),
            First | Companion => dialect.has_mode(Mode::First),
            Last | Sum | Product => matches!(dialect, Reference | Swi | Yap),
            MixedProduct => matches!(dialect, Reference | Swi),
            Limited => matches!(dialect, Reference | Bprolog),
            Entailed | EntailedSet | Pareto => dialect == Reference,
        }
    }

    fn draw(slot: &mut Slot, config: &Config) -> Family {
        let weight = |(family, odds): &(Family, Odds)| {
            if family.exists_in(config.dialect) { usize::from(config.profile.of(odds)) } else { 0 }
        };
        let mut left = slot.finely_below(WEIGHTS.iter().map(weight).sum());
        let reached = WEIGHTS.iter().find(|row| left.checked_sub(weight(row)).map(|rest| left = rest).is_none());
        reached.map_or(Family::Best, |row| row.0)
    }
}

fn best(shape: Shape, lean: Lean) -> Column {
    Column { shape, lean, keep: Keep::Mode(lean.choose(Mode::Min, Mode::Max)) }
}

fn joined(shape: Shape, lean: Lean, join: &'static Definition) -> Column {
    Column { shape, lean, keep: Keep::Join(join) }
}

fn ordered(shape: Shape, lean: Lean, order: &'static Definition) -> Column {
    Column { shape, lean, keep: Keep::Order(order) }
}

fn ordered_by_builtin(shape: Shape, lean: Lean, order: Sym) -> Column {
    Column { shape, lean, keep: Keep::Mode(Mode::Po(order)) }
}

fn level(mode: Mode) -> Column {
    Column { shape: Shape::Number, lean: Lean::Level, keep: Keep::Mode(mode) }
}

fn entailed(lean: Lean) -> Column {
    ordered_by_builtin(Shape::Number, lean, lean.choose(sym::MIN, sym::MAX))
}

impl Kind {
    pub fn columns(&self) -> impl Iterator<Item = Column> + use<> {
        self.columns.into_iter().flatten()
    }

    /// Whether some values are better than others.
    pub fn leans(&self) -> bool {
        self.columns().any(|column| column.lean != Lean::Level)
    }

    pub fn has_sets(&self) -> bool {
        self.columns().any(|column| column.shape == Shape::Set)
    }

    /// Two values count, since an engine may keep them as one term.
    pub fn has_compound_values(&self) -> bool {
        self.columns[1].is_some()
            || self.columns().any(|column| !matches!(column.shape, Shape::Number | Shape::Bits | Shape::Symbol))
    }

    /// Whether a key can take many more values than there are numbers.
    pub fn multiplies_values(&self) -> bool {
        self.columns[1].is_some()
            || self.columns().any(|column| matches!(column.shape, Shape::Costed(_) | Shape::Interval))
    }

    pub fn least_number() -> Kind {
        Kind::of(best(Shape::Number, Lean::Down))
    }

    fn of(column: Column) -> Kind {
        Kind { columns: [Some(column), None], ..Kind::default() }
    }

    fn and(self, second: Column) -> Kind {
        Kind { columns: [self.columns[0], Some(second)], ..self }
    }

    fn strict(self) -> Kind {
        Kind { strict: true, ..self }
    }

    fn inventing(self) -> Kind {
        Kind { invents: true, ..self }
    }

    fn aggregate(self) -> Kind {
        Kind { aggregate: true, ..self }
    }

    /// Takes at most five bytes. Unless `subtle`, values are of shapes that the prover can order.
    pub fn draw(mut slot: Slot, config: &Config, subtle: bool) -> Kind {
        use {Lean::*, Shape::Number};
        let family = Family::draw(&mut slot, config);
        let lean = slot.pick(&[Down, Up]);
        let rare = if subtle { Wrapper::Cons } else { Wrapper::Dash };
        let costed = Shape::Costed(slot.pick(&[Wrapper::Dash, Wrapper::Named, rare]));
        let bits = joined(Shape::Bits, lean, lean.choose(&def::BOTH, &def::EITHER));
        let best_number = Kind::of(best(Number, lean));
        match family {
            Family::Plain => Kind::default(),
            Family::Indexed => Kind::of(level(Mode::Index)),
            Family::Best => best_number,
            Family::BestByJoin => {
                let down = [&def::LEAST, &def::SMALLER, &def::LOWER, &def::FALLS];
                let up = [&def::GREATEST, &def::LARGER, &def::HIGHER, &def::RISES];
                Kind::of(joined(Number, lean, slot.pick(&lean.choose(down, up))))
            }
            Family::BestByOrder => Kind::of(slot.pick(&[
                ordered_by_builtin(Number, lean, lean.choose(sym::LESS, sym::GREATER)),
                ordered_by_builtin(Number, lean, lean.choose(sym::AT_MOST, sym::AT_LEAST)),
                ordered(Number, lean, lean.choose(&def::BELOW, &def::ABOVE)),
            ])),
            Family::Costed => Kind::of(best(costed, lean)),
            Family::CostedByJoin => Kind::of(joined(costed, lean, lean.choose(&def::EARLIER, &def::LATER))),
            Family::CostedByOrder => {
                Kind::of(ordered_by_builtin(costed, lean, lean.choose(sym::TERM_LESS, sym::TERM_GREATER)))
            }
            Family::CostedWithTies => {
                Kind::of(joined(Shape::Costed(Wrapper::Dash), lean, lean.choose(&def::CHEAPER, &def::DEARER)))
            }
            // A join that takes the new value on a tie could swap two values for ever if a rule copied them.
            Family::NewestShortest => Kind::of(joined(Shape::Path, Down, &def::BRIEFER)).strict(),
            Family::ShortestList => Kind::of(joined(Shape::Path, Down, &def::SHORTER)),
            Family::Bits => Kind::of(bits).inventing(),
            Family::Set => Kind::of(joined(Shape::Set, Up, &def::UNITE)).inventing(),
            Family::Interval => Kind::of(joined(Shape::Interval, Up, &def::HULL)).inventing(),
            Family::Symbols => {
                Kind::of(joined(Shape::Symbol, Up, slot.pick(&[&def::FLAT, &def::DIAMOND, &def::LUB]))).inventing()
            }
            Family::PartialOrder => Kind::of(slot.pick(&[
                ordered(Shape::Interval, Up, &def::ENCLOSES),
                ordered(Shape::Bits, Up, &def::HAS_BITS),
                ordered(Shape::Set, Up, &def::INCLUDES),
            ])),
            Family::All => Kind::of(level(Mode::All)),
            Family::First => Kind::of(level(Mode::First)).strict(),
            Family::Last => Kind::of(level(Mode::Last)).strict(),
            Family::Sum => Kind::of(level(Mode::Sum)).strict(),
            // Yap compares several values from left to right.
            Family::Product if config.dialect == Dialect::Yap => {
                best_number.and(best(Number, slot.pick(&[Down, Up]))).strict()
            }
            Family::Product => best_number.and(best(Number, slot.pick(&[Down, Up]))).inventing(),
            Family::MixedProduct => best_number.and(bits).inventing(),
            Family::AllOfTheBest => best_number.and(level(Mode::All)).strict(),
            // Only in Yap does `last` travel with the best value. Joined on its own, it never settles on a cycle.
            Family::Companion => {
                let last = config.dialect == Dialect::Yap && slot.chance(30);
                best_number.and(level(if last { Mode::Last } else { Mode::First })).strict()
            }
            Family::Limited => Kind { limit: Some(slot.pick(&[2, 2, 3, 1])), ..best_number }.strict(),
            Family::Entailed => Kind::of(slot.pick(&[
                entailed(lean),
                ordered(Number, lean, lean.choose(&def::BELOW, &def::ABOVE)),
                Column { shape: Number, lean, keep: Keep::Mode(Mode::Lattice(lean.choose(sym::MIN, sym::MAX))) },
                joined(Number, lean, lean.choose(&def::LEAST, &def::LARGER)),
            ]))
            .aggregate(),
            Family::EntailedSet => {
                let column = Column { shape: Shape::Set, lean: Up, keep: Keep::Mode(Mode::Lattice(sym::SET)) };
                Kind::of(column).inventing().aggregate()
            }
            Family::Pareto => Kind::of(entailed(lean)).and(entailed(slot.pick(&[Down, Up]))).aggregate(),
            Family::Counting => Kind::of(joined(Number, Level, &def::ADD)).strict(),
            Family::Lawless => Kind::of(slot.pick(&[
                joined(Number, Level, &def::MEAN),
                joined(Number, Level, &def::BEATS),
                ordered(Number, Level, &def::JUST_BELOW),
            ]))
            .strict(),
        }
    }
}
