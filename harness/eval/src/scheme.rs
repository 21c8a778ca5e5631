//! What a table declaration means under one dialect, and what is known of each mode before anything runs.

use smallvec::SmallVec;
use tabfuzz_program::{Dialect, Functor, Mode, Sym, Table, Term, Terms, sym};

/// Makes one value of two.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Join {
    Min,
    Max,
    First,
    Last,
    Sum,
    /// `ord_union/3`.
    Union,
    /// A predicate of arity 3.
    User(Sym),
    /// SWI-Prolog's `po`: `r(Old,New) -> Old ; New`.
    Choose(Sym),
}

/// Says whether one value subsumes another.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Order {
    Least,
    Greatest,
    Superset,
    /// A predicate of arity 2.
    User(Sym),
    /// `all`: no value subsumes another.
    Unordered,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Keep {
    Join(Join),
    Order(Order),
}

/// When the lattice laws hold without being tested.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Lawful {
    Always,
    OnOrderedSets,
    /// The user's own code decides.
    Unknown,
}

/// All that other modules may assume of a way to keep values.
#[derive(Clone, Copy, Debug)]
pub struct Properties {
    /// It always keeps values that it was given.
    pub picks: bool,
    /// Any two values tie.
    pub all_tie: bool,
    /// Joining a value with itself may change it.
    pub may_count: bool,
    pub lawful: Lawful,
}

impl Keep {
    /// Whether it is what makes a scheme renew its entries under Yap.
    pub(crate) fn is_renewing(self) -> bool {
        matches!(self, Keep::Join(Join::Sum | Join::Last))
    }

    pub const fn properties(self) -> Properties {
        const BY_STANDARD_ORDER: Properties =
            Properties { picks: true, all_tie: false, may_count: false, lawful: Lawful::Always };
        const OWN_ORDER: Properties = Properties { lawful: Lawful::Unknown, ..BY_STANDARD_ORDER };
        match self {
            Keep::Join(Join::Min | Join::Max) => BY_STANDARD_ORDER,
            Keep::Order(Order::Least | Order::Greatest | Order::Unordered) => BY_STANDARD_ORDER,
            Keep::Join(Join::First | Join::Last) => Properties { all_tie: true, ..BY_STANDARD_ORDER },
            Keep::Join(Join::Sum) => Properties { picks: false, may_count: true, ..BY_STANDARD_ORDER },
            Keep::Join(Join::Union) => Properties { picks: false, lawful: Lawful::OnOrderedSets, ..BY_STANDARD_ORDER },
            Keep::Order(Order::Superset) => Properties { lawful: Lawful::OnOrderedSets, ..BY_STANDARD_ORDER },
            Keep::Join(Join::Choose(_)) | Keep::Order(Order::User(_)) => OWN_ORDER,
            Keep::Join(Join::User(_)) => Properties { picks: false, may_count: true, ..OWN_ORDER },
        }
    }
}

impl Properties {
    /// The outcome may depend on the order of arrival, or the lattice laws may fail.
    pub fn is_delicate(self) -> bool {
        self.all_tie || self.may_count || self.lawful != Lawful::Always
    }
}

/// What a scheme must know of the program's own predicates.
pub(crate) trait Definitions {
    fn defines(&self, predicate: Functor) -> bool;
    /// Whether a join of the user's is known to return one of its arguments.
    fn picks_an_argument(&self, join: Sym) -> bool;
    /// Whether a join of the user's is known to have a solution.
    fn always_succeeds(&self, join: Sym) -> bool;
}

/// Argument positions, each with what applies there.
pub type At<T> = SmallVec<[(usize, T); 2]>;

#[derive(Clone, Debug)]
pub enum Shape {
    /// Every atom is kept.
    Plain,
    /// One atom for each key, joined argument by argument.
    Joined(At<Join>),
    /// Atoms compete by rank. Among those of one rank, each `all` value has an atom, and the rest is joined.
    Ranked { rank: At<Order>, pareto: bool, all: SmallVec<[usize; 2]>, joins: At<Join>, limit: usize },
    /// Every combination of one unsubsumed value from each front, with the joined arguments.
    Product { fronts: Vec<At<Order>>, joins: At<Join> },
}

/// A table declaration under one dialect.
#[derive(Clone, Debug)]
pub struct Scheme {
    pub functor: Functor,
    pub shape: Shape,
    /// The arguments on which two atoms must agree to compete.
    pub key: SmallVec<[usize; 4]>,
    /// The arguments that tell one call from another.
    pub index: SmallVec<[usize; 4]>,
    /// The arguments that a call leaves free.
    pub moded: SmallVec<[usize; 2]>,
    /// Each moded argument by itself.
    pub keeps: At<Keep>,
    pub not_tabled: SmallVec<[usize; 1]>,
    /// A call that binds a moded argument is answered by entailment.
    pub entails: bool,
    /// Aggregating can give an atom that was not put in.
    pub makes_values: bool,
    /// The outcome may depend on the order of arrival, or the lattice laws may fail.
    pub is_delicate: bool,
    /// Joining a value with itself may change it.
    pub may_count: bool,
    /// Some join may give a value that is neither of its arguments.
    pub computes_values: bool,
    /// One of several joins may fail, which in SWI-Prolog drops the whole update.
    pub may_drop_update: bool,
    /// Yap's `sum` and `last`: a head that reaches that argument makes a new entry even if nothing changes, and the
    /// generator's caller gets the head itself, not the entry.
    pub renews: bool,
    /// A cardinality limit with no `min` or `max`. A key keeps all its values, and one more than this is a stop.
    pub capacity: Option<usize>,
    /// A short name for causes.
    pub label: &'static str,
}

/// Ciao's `min`, `max` and `set` need no definition.
pub(crate) fn is_predefined(table: &Table, name: Sym) -> bool {
    table.aggregate && matches!(name, sym::MIN | sym::MAX | sym::SET)
}

fn capacity(table: &Table) -> Option<usize> {
    let is_ranked = || table.modes.iter().any(|mode| matches!(mode, Mode::Min | Mode::Max));
    // One value by arrival is what `-` keeps anyway.
    let is_first = || table.limit == Some(1) && table.moded().all(|(_, mode)| mode == Mode::First);
    table.limit.filter(|_| !table.is_plain() && !is_ranked() && !is_first()).map(|limit| limit as usize)
}

fn renews(table: &Table, dialect: Dialect) -> bool {
    dialect == Dialect::Yap && table.modes.iter().any(|mode| matches!(mode, Mode::Sum | Mode::Last))
}

fn keep(mode: Mode, table: &Table, dialect: Dialect, program: &impl Definitions) -> Keep {
    let undefined = |name, arity| !program.defines(Functor::new(name, arity));
    let predefined = |name, arity| is_predefined(table, name) && undefined(name, arity);
    Keep::Join(match mode {
        Mode::Min => Join::Min,
        Mode::Max => Join::Max,
        Mode::First if capacity(table).is_some() => return Keep::Order(Order::Unordered),
        Mode::First if renews(table, dialect) => Join::Last,
        Mode::First => Join::First,
        Mode::Last => Join::Last,
        Mode::Sum => Join::Sum,
        Mode::Lattice(sym::MIN) if predefined(sym::MIN, 3) => Join::Min,
        Mode::Lattice(sym::MAX) if predefined(sym::MAX, 3) => Join::Max,
        Mode::Lattice(name) if predefined(name, 3) || name == sym::ORD_UNION && undefined(name, 3) => Join::Union,
        Mode::Lattice(name) => Join::User(name),
        Mode::Po(name) if dialect == Dialect::Swi => Join::Choose(name),
        Mode::Po(sym::MIN) if predefined(sym::MIN, 2) => return Keep::Order(Order::Least),
        Mode::Po(sym::MAX) if predefined(sym::MAX, 2) => return Keep::Order(Order::Greatest),
        Mode::Po(name) if predefined(name, 2) => return Keep::Order(Order::Superset),
        Mode::Po(name) => return Keep::Order(Order::User(name)),
        Mode::All | Mode::Index | Mode::NotTabled => return Keep::Order(Order::Unordered),
    })
}

fn shape(keeps: &At<Keep>, table: &Table, dialect: Dialect) -> Shape {
    let (mut joins, mut orders, mut all): (At<Join>, At<Order>, SmallVec<[usize; 2]>) = Default::default();
    for &(position, keep) in keeps {
        match keep {
            Keep::Join(join) => joins.push((position, join)),
            Keep::Order(Order::Unordered) => all.push(position),
            Keep::Order(order) => orders.push((position, order)),
        }
    }
    let limit = table.limit.unwrap_or(1) as usize;
    let as_rank = |&(position, join): &(usize, Join)| match join {
        Join::Min => Some((position, Order::Least)),
        Join::Max => Some((position, Order::Greatest)),
        _ => None,
    };
    let rank: At<Order> = joins.iter().filter_map(as_rank).collect();
    let others_travel = matches!(dialect, Dialect::Yap | Dialect::Bprolog)
        || !rank.is_empty() && (table.limit.is_some() || !all.is_empty());
    match (orders.as_slice(), joins.len(), all.len()) {
        _ if capacity(table).is_some() => Shape::Ranked { rank, pareto: false, all, joins, limit: 1 },
        ([], 0, _) => Shape::Plain,
        ([], 1, 0) if limit == 1 => Shape::Joined(joins),
        ([], _, 0) if rank.is_empty() || !others_travel => Shape::Joined(joins),
        ([], _, _) if others_travel => {
            joins.retain(|join| as_rank(join).is_none());
            Shape::Ranked { rank, pareto: false, all, joins, limit }
        }
        (&[(position, Order::Least)], 0, 0) => Shape::Joined([(position, Join::Min)].into_iter().collect()),
        (&[(position, Order::Greatest)], 0, 0) => Shape::Joined([(position, Join::Max)].into_iter().collect()),
        (_, 0, _) if table.aggregate || orders.len() == 1 => {
            Shape::Ranked { rank: orders, pareto: true, all, joins, limit }
        }
        _ => {
            let alone = |order| [order].into_iter().collect();
            let mut fronts: Vec<At<Order>> =
                if table.aggregate { vec![orders] } else { orders.into_iter().map(alone).collect() };
            fronts.extend(all.iter().map(|&position| alone((position, Order::Unordered))));
            Shape::Product { fronts, joins }
        }
    }
}

fn label(table: &Table, shape: &Shape) -> &'static str {
    let mut modes = table.moded().map(|(_, mode)| mode);
    match (modes.next(), modes.next(), shape) {
        (None, ..) => "plain",
        _ if table.limit.is_some() => "limit",
        (Some(Mode::Po(_)), None, _) if table.aggregate => "entail",
        (Some(Mode::Lattice(_)), None, _) if table.aggregate => "join",
        (Some(mode), None, _) => mode.name(),
        (_, _, Shape::Plain) => "all",
        (_, _, Shape::Ranked { pareto: true, .. }) => "pareto",
        (_, _, Shape::Ranked { .. }) => "ranked",
        _ => "product",
    }
}

impl Scheme {
    pub(crate) fn new(table: &Table, dialect: Dialect, program: &impl Definitions) -> Scheme {
        let keeps: At<Keep> =
            table.moded().map(|(position, mode)| (position, keep(mode, table, dialect, program))).collect();
        let shape = shape(&keeps, table, dialect);
        let positions = || 0..table.modes.len();
        let is_selective = |&(_, join): &(usize, Join)| match join {
            Join::User(name) => program.picks_an_argument(name),
            _ => Keep::Join(join).properties().picks,
        };
        Scheme {
            functor: table.functor(),
            key: positions().filter(|&at| matches!(shape, Shape::Plain) || !table.modes[at].is_moded()).collect(),
            index: positions().filter(|&at| !table.modes[at].is_moded()).collect(),
            moded: keeps.iter().map(|&(position, _)| position).collect(),
            not_tabled: positions().filter(|&at| table.modes[at] == Mode::NotTabled).collect(),
            entails: table.aggregate,
            makes_values: match &shape {
                Shape::Plain => false,
                Shape::Joined(joins) | Shape::Ranked { joins, .. } => {
                    joins.len() > 1 || !joins.iter().all(is_selective)
                }
                Shape::Product { .. } => true,
            },
            is_delicate: keeps.iter().any(|(_, keep)| keep.properties().is_delicate()),
            may_count: keeps.iter().any(|(_, keep)| keep.properties().may_count),
            computes_values: keeps
                .iter()
                .any(|&(at, keep)| matches!(keep, Keep::Join(join) if !is_selective(&(at, join)))),
            may_drop_update: dialect == Dialect::Swi
                && keeps.len() > 1
                && keeps
                    .iter()
                    .any(|&(_, keep)| matches!(keep, Keep::Join(Join::User(name)) if !program.always_succeeds(name))),
            renews: renews(table, dialect),
            capacity: capacity(table),
            label: label(table, &shape),
            keeps,
            shape,
        }
    }

    pub fn is_plain(&self) -> bool {
        matches!(self.shape, Shape::Plain)
    }

    /// The position and the join of the only moded argument, if that is `min` or `max`.
    #[inline]
    pub fn extreme(&self) -> Option<(usize, Join)> {
        let Shape::Joined(joins) = &self.shape else { return None };
        if let [only @ (_, Join::Min | Join::Max)] = joins[..] { Some(only) } else { None }
    }

    /// Whether an answer can combine arguments of different derivations.
    pub fn is_product(&self) -> bool {
        matches!(&self.shape, Shape::Product { .. }) || matches!(&self.shape, Shape::Joined(joins) if joins.len() > 1)
    }

    /// Whether of any two atoms with one key, one covers the other.
    pub fn is_total(&self) -> bool {
        !self.makes_values
            && match &self.shape {
                Shape::Joined(_) => true,
                Shape::Ranked { pareto, all, limit, .. } => !pareto && all.is_empty() && *limit == 1,
                Shape::Plain | Shape::Product { .. } => false,
            }
    }

    /// How many ranks a key keeps.
    pub fn limit(&self) -> usize {
        if let Shape::Ranked { limit, .. } = self.shape { limit } else { 1 }
    }

    /// Whether two atoms of this table share a key.
    #[inline]
    pub fn same_key(&self, terms: &Terms, left: Term, right: Term) -> bool {
        let (left, right) = (terms.args(left), terms.args(right));
        self.key.iter().all(|&at| left[at] == right[at])
    }

    pub fn compare_keys(&self, terms: &Terms, left: Term, right: Term) -> std::cmp::Ordering {
        let (left, right) = (terms.args(left), terms.args(right));
        let differing = self.key.iter().find(|&&at| left[at] != right[at]);
        differing.map_or(std::cmp::Ordering::Equal, |&at| terms.compare(left[at], right[at]))
    }
}
