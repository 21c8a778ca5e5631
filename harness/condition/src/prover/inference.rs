//! Infers the types that a predicate's arguments have when it succeeds, and those that tables are called with.

use super::code::{Code, Procedure, Rule};
use super::provided::provided;
use super::range::{Kinds, Range};
use super::types::{DEPTH, Type};
use index_vec::{IndexVec, index_vec};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use std::collections::BTreeMap;
use std::rc::Rc;
use tabfuzz_eval::fault::{Fault, planted};
use tabfuzz_eval::plan::{Plan, StratumId, TableId};
use tabfuzz_eval::scheme::{Join, Keep, Order};
use tabfuzz_program::{Functor, Term, Terms};

/// Ranges are widened from this pass on.
const EXACT_PASSES: usize = 2;
const MOST_PASSES: usize = 24;
/// A stratum of more tables is read callees first, or its types would not get round it in that many passes.
const FEW_TABLES: usize = 8;
/// Helpers are followed this deep, and only so many times in all.
const MOST_NESTED: usize = 16;
const MOST_HELPER_PASSES: usize = 10;
const MOST_VISITS: usize = 20_000;

pub(super) type Types = Vec<Type>;
/// For each argument of a call, its length if it is a list of a known one.
pub(super) type Lengths = SmallVec<[Option<u8>; 4]>;
type ForTables = IndexVec<TableId, Option<Types>>;

/// What has been inferred of a program so far.
pub(super) struct Inferred {
    /// For each table, the types of its model's atoms; `None` while it has none.
    atoms: ForTables,
    /// For each table, the types of its calls; `None` where they may be anything.
    calls: ForTables,
    /// How many strata are done.
    settled: usize,
    summaries: FxHashMap<Procedure, Rc<Summary>>,
}

/// The types that a procedure's ground facts and settled rules give, and its other rules.
#[derive(Clone)]
struct Summary {
    facts: Option<Types>,
    rules: SmallVec<[Rule; 4]>,
}

/// A helper that is being followed, and what is assumed of its calls to itself.
struct Visit {
    helper: Procedure,
    lengths: Lengths,
    /// The types of those calls' arguments; `None` while there is no such call.
    entries: Option<Types>,
    exit: Option<Types>,
}

/// The calls to tables that a pass over the program has met.
#[derive(Default)]
struct Demand {
    calls: BTreeMap<TableId, Option<Types>>,
    /// It passed over a goal that could call anything.
    is_blind: bool,
}

pub(super) struct Inference<'a> {
    pub code: &'a Code<'a>,
    pub terms: &'a Terms,
    inferred: &'a mut Inferred,
    nested: Vec<Visit>,
    visits: usize,
    /// The stratum whose rules are being read.
    in_hand: usize,
    /// The latest rule has read a table of that stratum.
    has_recursed: bool,
    demand: Option<Demand>,
}

/// Recursion over a list of a known length ends by itself, so it is followed call by call.
pub(super) fn has_shorter_list(now: &Lengths, before: &Lengths) -> bool {
    now.iter().zip(before).any(|(now, before)| now.is_some() && now < before)
}

fn join_all(left: Option<Types>, right: Option<Types>) -> Option<Types> {
    match (left, right) {
        (Some(left), Some(right)) => Some(left.iter().zip(&right).map(|(a, b)| a.join(b)).collect()),
        (left, right) => left.or(right),
    }
}

/// Types for both, of which a series of passes soon finds no wider ones.
fn grown(before: &Option<Types>, more: Option<Types>, pass: usize) -> Option<Types> {
    let after = join_all(before.clone(), more)?;
    let widen = |(now, before): (&Type, &Type)| match pass {
        ..EXACT_PASSES => now.cut_to(DEPTH),
        EXACT_PASSES..MOST_PASSES => now.widened(before).cut_to(DEPTH),
        _ => now.blurred(),
    };
    Some(after.iter().zip(before.as_ref().unwrap_or(&after)).map(widen).collect())
}

impl Inferred {
    pub fn new(plan: &Plan) -> Inferred {
        let none = || index_vec![None; plan.tables.len()];
        Inferred { atoms: none(), calls: none(), settled: 0, summaries: FxHashMap::default() }
    }
}

impl<'a> Inference<'a> {
    pub fn new(code: &'a Code<'a>, inferred: &'a mut Inferred) -> Inference<'a> {
        let (nested, visits, in_hand, has_recursed, demand) = Default::default();
        Inference { code, terms: &code.terms, inferred, nested, visits, in_hand, has_recursed, demand }
    }

    /// Infers the tables of the strata up to this one.
    pub fn settle(&mut self, stratum: StratumId) {
        let plan = self.code.plan;
        while self.inferred.settled <= stratum.index() {
            self.in_hand = self.inferred.settled;
            let stratum = &plan.strata[StratumId::new(self.in_hand)];
            self.inferred.settled += 1;
            let feeds_itself = stratum.recursive || stratum.tables.iter().any(|&it| plan.scheme(it).makes_values);
            let mut tables: SmallVec<[_; 2]> = stratum.tables.iter().map(|&table| (table, None)).collect();
            let is_large = tables.len() > FEW_TABLES;
            if is_large {
                tables.sort_by_key(|&(table, _)| plan.predicates[plan.tables[table].predicate].finished);
            }
            for pass in 0.. {
                let mut changed = false;
                // Types travel one table a pass against the order, so a large stratum is also read backwards.
                if is_large && pass > EXACT_PASSES {
                    tables.reverse();
                }
                for &mut (table, ref mut unsettled) in &mut tables {
                    let derived = self.derive(table, unsettled);
                    let after = grown(&self.inferred.atoms[table], derived, pass);
                    changed |= after != self.inferred.atoms[table];
                    self.inferred.atoms[table] = after;
                }
                if !changed || !feeds_itself {
                    break;
                }
            }
        }
        self.in_hand = stratum.index();
    }

    /// Works out what the queries call each table with, and forgets what was inferred without that.
    /// Says whether anything came of it.
    pub fn follow_queries(&mut self) -> bool {
        let plan = self.code.plan;
        let Some(top) = plan.strata.indices().next_back().filter(|_| !plan.has_default_goals()) else { return false };
        self.settle(top);
        let mut calls: ForTables = index_vec![None; plan.tables.len()];
        // Only a table whose calls have changed can make new ones.
        let mut changed = Vec::new();
        for pass in 0.. {
            self.demand = Some(Demand::default());
            if pass == 0 {
                self.run_queries();
            }
            changed.drain(..).for_each(|table| self.run_table(table, calls[table].as_deref().unwrap_or_default()));
            let Some(demand) = self.demand.take().filter(|demand| !demand.is_blind) else { return false };
            for (table, new) in demand.calls {
                let after = grown(&calls[table], new, pass);
                changed.extend((after != calls[table]).then_some(table));
                calls[table] = after;
            }
            if changed.is_empty() || planted(Fault::DemandStopsAtQueries) {
                break;
            }
        }
        let is_news = calls.iter().flatten().flatten().any(|known| *known != Type::Any);
        if is_news {
            *self.inferred = Inferred { calls, ..Inferred::new(plan) };
        }
        is_news
    }

    fn run_queries(&mut self) {
        for goal in &self.code.plan.goals {
            self.visits = 0;
            self.rule(Rule { head: Term::TRUE, body: goal.clause.body, vars: goal.clause.vars, source: 0 }, &[]);
        }
    }

    /// A table's rules and joins.
    fn run_table(&mut self, table: TableId, entry: &[Type]) {
        let plan = self.code.plan;
        self.visits = 0;
        self.rules(Procedure::Own(plan.tables[table].predicate), entry);
        for &(_, keep) in &plan.scheme(table).keeps {
            let functor = match keep {
                Keep::Join(Join::User(name)) => Functor::new(name, 3),
                Keep::Join(Join::Choose(name)) | Keep::Order(Order::User(name)) => Functor::new(name, 2),
                _ => continue,
            };
            self.exit(functor, &vec![Type::Any; functor.arity as usize]);
        }
    }

    pub fn is_following_queries(&self) -> bool {
        self.demand.is_some()
    }

    /// Notes a goal that was not followed, although it could call a table.
    pub fn pass_over(&mut self) {
        if let Some(demand) = &mut self.demand {
            demand.is_blind = true;
        }
    }

    pub fn atoms(&self, table: TableId) -> Option<&Types> {
        self.inferred.atoms[table].as_ref()
    }

    pub fn calls(&self, table: TableId) -> Types {
        let arity = self.code.plan.scheme(table).functor.arity as usize;
        self.inferred.calls[table].clone().unwrap_or_else(|| vec![Type::Any; arity])
    }

    /// The types of a table's heads. `unsettled` keeps what the next pass needs: the rules that read their own
    /// stratum, and the types that the others give.
    fn heads(&mut self, table: TableId, unsettled: &mut Option<Summary>) -> Option<Types> {
        let (procedure, entry) = (Procedure::Own(self.code.plan.tables[table].predicate), self.calls(table));
        let Summary { facts, rules } = unsettled.get_or_insert_with(|| Summary::clone(&self.summary(procedure)));
        let mut recursive = None;
        self.visits = 0;
        rules.retain(|&mut rule| {
            self.has_recursed = false;
            let head = self.rule(rule, &entry);
            let known = if self.has_recursed { &mut recursive } else { &mut *facts };
            *known = join_all(known.take(), head);
            self.has_recursed
        });
        join_all(facts.clone(), recursive)
    }

    /// Those, and the types of the joins of its atoms so far.
    fn derive(&mut self, table: TableId, unsettled: &mut Option<Summary>) -> Option<Types> {
        let tabled = &self.code.plan.tables[table];
        let mut types = self.heads(table, unsettled)?;
        let known = self.inferred.atoms[table].clone();
        for &(position, keep) in tabled.scheme.keeps.iter().filter(|_| tabled.scheme.makes_values) {
            let value = known.as_ref().map_or(&types[position], |known| &known[position]).grounded();
            let joined = match keep {
                Keep::Join(Join::Sum) => Some(Type::Number(Range::apply("+", &[value.evaluated(self.terms); 2]))),
                Keep::Join(Join::Union) if value.is_set() => Some(Type::list(value.item(), true)),
                Keep::Join(Join::Union) => Some(Type::Ground),
                Keep::Join(Join::User(name)) => {
                    self.exit(Functor::new(name, 3), &[value.clone(), value, Type::Any]).map(|exit| exit[2].clone())
                }
                _ => None,
            };
            types[position] = joined.map_or(types[position].clone(), |joined| types[position].join(&joined));
        }
        // An unbound value stops the evaluator, but an index argument may hold variables.
        if !tabled.scheme.is_plain() {
            tabled.scheme.moded.iter().for_each(|&position| types[position] = types[position].grounded());
        }
        Some(types)
    }

    /// What a call with arguments of these types says of them when it succeeds; `None` if it cannot.
    pub fn exit(&mut self, functor: Functor, entry: &[Type]) -> Option<Types> {
        let plan = self.code.plan;
        if entry.contains(&Type::Never) {
            return None;
        }
        let Some(procedure) = self.code.procedure(functor) else {
            return Some(provided(self.terms, self.terms.text(functor.name), entry));
        };
        let Some(table) = self.code.table(procedure) else { return self.follow(procedure, entry) };
        let (scheme, stratum) = (plan.scheme(table), plan.stratum_of(table).index());
        let freed = |(position, known): (usize, &Type)| match scheme.moded.contains(&position) {
            true => Type::Any,
            false => known.clone(),
        };
        if let Some(demand) = &mut self.demand {
            let calls = demand.calls.entry(table).or_default();
            *calls = join_all(calls.take(), Some(entry.iter().enumerate().map(freed).collect()));
        }
        self.has_recursed |= stratum == self.in_hand;
        // A closure's strata are its caller's concern, so a helper may name a table that is not inferred yet.
        if stratum >= self.inferred.settled {
            return Some(entry.into());
        }
        let atoms = self.inferred.atoms[table].clone()?;
        // A lower table that computes with its arguments has no telling type of its own, but each call of it has.
        let is_vague =
            |known: &Type| known.number().is_some_and(|range| range.may_be(Kinds::INT) && range.may_be(Kinds::FLOAT));
        let is_like_a_helper = !scheme.makes_values && !scheme.entails && self.code.tables_answer_as_called();
        if stratum < self.in_hand && is_like_a_helper && atoms.iter().any(is_vague) {
            let exit = self.follow(procedure, &entry.iter().enumerate().map(freed).collect::<Types>())?;
            return Some(exit.iter().zip(&atoms).map(|(own, any)| own.meet(any)).collect());
        }
        Some(atoms)
    }

    /// The exit of a helper. A recursive one is followed again until what was assumed of its own calls holds.
    fn follow(&mut self, helper: Procedure, entry: &[Type]) -> Option<Types> {
        let lengths = |types: &[Type]| types.iter().map(Type::length).collect::<SmallVec<_>>();
        let outer = self.nested.iter_mut().rfind(|visit| visit.helper == helper);
        if let Some(visit) = outer.filter(|visit| !has_shorter_list(&lengths(entry), &visit.lengths)) {
            visit.entries = join_all(visit.entries.take(), Some(entry.into()));
            return visit.exit.clone();
        }
        let (mut entries, mut exit) = (Some(Types::from(entry)), None);
        for _ in 0..MOST_HELPER_PASSES {
            self.visits += 1;
            if self.nested.len() == MOST_NESTED || self.visits > MOST_VISITS {
                break;
            }
            let lengths = lengths(entries.as_deref().unwrap_or(entry));
            self.nested.push(Visit { helper, lengths, entries: None, exit: exit.clone() });
            let found = self.rules(helper, entries.as_deref().unwrap_or(entry));
            let Some(inner) = self.nested.pop().and_then(|visit| visit.entries) else { return found };
            let next = (grown(&entries, Some(inner), EXACT_PASSES), grown(&exit, found, EXACT_PASSES));
            if next.0 == entries && next.1 == exit {
                return exit;
            }
            (entries, exit) = next;
        }
        self.pass_over();
        Some(entry.into())
    }

    /// Gives each rule the whole allowance of visits.
    pub fn refresh(&mut self) {
        self.visits = 0;
    }

    fn rules(&mut self, procedure: Procedure, entry: &[Type]) -> Option<Types> {
        let summary = self.summary(procedure);
        summary.rules.iter().fold(summary.facts.clone(), |known, &rule| join_all(known, self.rule(rule, entry)))
    }

    fn summary(&mut self, procedure: Procedure) -> Rc<Summary> {
        let (code, terms) = (self.code, self.terms);
        Rc::clone(self.inferred.summaries.entry(procedure).or_insert_with(|| {
            let mut summary = Summary { facts: None, rules: SmallVec::new() };
            // The base case of a recursion is not taken for every call.
            let is_long = code.rules(procedure).nth(2).is_some();
            for rule in code.rules(procedure) {
                let args = terms.args(rule.head).iter().map(|&arg| Type::of(terms, arg, &[]));
                match (&mut summary.facts, is_long && rule.body == Term::TRUE && rule.head.is_ground()) {
                    (Some(known), true) => {
                        known.iter_mut().zip(args).for_each(|(known, arg)| *known = known.join(&arg))
                    }
                    (unknown, true) => *unknown = Some(args.collect()),
                    (_, false) => summary.rules.push(rule),
                }
            }
            Rc::new(summary)
        }))
    }
}
