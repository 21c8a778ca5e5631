//! What can be known before running: the goals, what they reach, and the strata.

mod calls;
mod components;
mod joins;
mod reach;
mod reading;
mod uses;

pub use crate::ids::{PredicateId, StratumId, TableId};
pub use reach::Reach;
pub use reading::Reading;

use crate::form::{Form, Seal};
use crate::scheme::{Definitions, Scheme};
use crate::{builtins, library};
use index_vec::IndexVec;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use tabfuzz_program::{
    Clause, Declaration, Dialect, Functor, InputError, Mode, Program, Step, Sym, Table, Term, Terms, Writer,
};

/// A predicate that the program defines or declares.
#[derive(Debug)]
pub struct Predicate {
    pub functor: Functor,
    /// Positions in the program's clauses.
    pub clauses: SmallVec<[u32; 6]>,
    pub reached: bool,
    /// Set once the goals are known to reach it.
    pub table: Option<TableId>,
    /// Its strongly connected component. Callees have lower numbers.
    pub component: u32,
    /// Its place in an order that has callees first, as far as cycles allow.
    pub finished: u32,
    declaration: Option<u32>,
    closures: SmallVec<[calls::Closure; 1]>,
    callees: SmallVec<[(PredicateId, Seal); 4]>,
    /// The callees that stand under `tnot/1`.
    negated: Vec<PredicateId>,
    calls_undefined: bool,
}

impl Predicate {
    pub fn calls_an_argument(&self) -> bool {
        !self.closures.is_empty()
    }
}

#[derive(Debug)]
pub struct Tabled {
    pub predicate: PredicateId,
    pub stratum: StratumId,
    pub scheme: Scheme,
    /// The most general call.
    pub general: Term,
}

#[derive(Debug, Default)]
pub struct Stratum {
    pub tables: SmallVec<[TableId; 4]>,
    /// Whether a rule can read the stratum's own tables.
    pub recursive: bool,
    /// Whether one can do so under `tnot/1`.
    pub negates_itself: bool,
    pub reading: Reading,
}

#[derive(Debug)]
pub struct Goal {
    pub clause: Clause,
    /// Its position among the program's queries, or among the default goals.
    pub step: usize,
    /// Otherwise it is abandoned, and only fills tables.
    pub is_judged: bool,
    /// The table, if the goal is one tabled call with free moded arguments.
    pub table: Option<TableId>,
    callees: SmallVec<[(PredicateId, Seal); 4]>,
}

#[derive(Debug)]
pub struct Plan<'p> {
    pub program: &'p Program,
    pub dialect: Dialect,
    /// Strata are read call by call even where they need not be.
    pub asks_for_calls: bool,
    pub predicates: IndexVec<PredicateId, Predicate>,
    /// The tables that the goals reach, in order of declaration.
    pub tables: IndexVec<TableId, Tabled>,
    /// Lower strata first.
    pub strata: IndexVec<StratumId, Stratum>,
    pub goals: Vec<Goal>,
    /// No goal can tell a bound argument from an unbound one, so no rule depends on how it is called.
    pub is_pure: bool,
    /// Some closure is a variable in the text.
    pub calls_variables: bool,
    by_functor: FxHashMap<Functor, PredicateId>,
}

impl<'p> Plan<'p> {
    /// Also returns the program's terms, extended with the plan's own.
    pub fn new(program: &'p Program, dialect: Dialect, asks_for_calls: bool) -> Result<(Plan<'p>, Terms), InputError> {
        let mut terms = program.terms.clone();
        let mut plan = Plan {
            program,
            dialect,
            asks_for_calls,
            predicates: IndexVec::with_capacity(8),
            tables: IndexVec::with_capacity(program.tables.len()),
            strata: IndexVec::with_capacity(program.tables.len()),
            goals: Vec::with_capacity(program.tables.len()),
            is_pure: true,
            calls_variables: false,
            by_functor: FxHashMap::with_capacity_and_hasher(14, Default::default()),
        };
        plan.collect_predicates()?;
        plan.collect_goals(&mut terms)?;
        calls::trace(&mut plan, &mut terms)?;
        components::number(&mut plan.predicates.raw);
        plan.collect_tables(&mut terms)?;
        plan.refuse_dynamic_options()?;
        Ok((plan, terms))
    }

    pub fn has_default_goals(&self) -> bool {
        self.program.queries.is_empty()
    }

    pub fn predicate(&self, functor: Functor) -> Option<PredicateId> {
        self.by_functor.get(&functor).copied()
    }

    pub fn table_of(&self, functor: Functor) -> Option<TableId> {
        self.predicates[self.predicate(functor)?].table
    }

    #[inline]
    pub fn scheme(&self, table: TableId) -> &Scheme {
        &self.tables[table].scheme
    }

    #[inline]
    pub fn stratum_of(&self, table: TableId) -> StratumId {
        self.tables[table].stratum
    }

    /// Whether a call may bind the table's moded arguments. XSB raises an error for `lattice`, but not for `po`.
    pub fn allows_bound_values(&self, table: TableId) -> bool {
        let has_orders = |table: &Table| table.moded().all(|(_, mode)| matches!(mode, Mode::Po(_)));
        self.dialect.allows_bound_values()
            || self.dialect == Dialect::Xsb && self.program.table(self.scheme(table).functor).is_some_and(has_orders)
    }

    pub fn clauses_of(&self, predicate: PredicateId) -> impl Iterator<Item = &'p Clause> + Clone {
        let program = self.program;
        self.predicates[predicate].clauses.iter().map(move |&index| &program.clauses[index as usize])
    }

    /// The shape of a goal in the user's program.
    pub fn form(&self, terms: &Terms, goal: Term) -> Form {
        Form::of(terms, goal, |functor| self.by_functor.contains_key(&functor))
    }

    pub fn callees(&self, caller: PredicateId) -> impl Iterator<Item = PredicateId> + '_ {
        self.predicates[caller].callees.iter().map(|&(callee, _)| callee)
    }

    fn describe(&self, terms: &Terms, functor: Functor) -> String {
        Writer::new(terms, &self.program.operators).functor(functor)
    }

    fn declare(&mut self, functor: Functor) -> &mut Predicate {
        let id = *self.by_functor.entry(functor).or_insert(self.predicates.next_idx());
        if id == self.predicates.next_idx() {
            self.predicates.push(Predicate {
                functor,
                clauses: SmallVec::new(),
                reached: false,
                table: None,
                component: 0,
                finished: 0,
                declaration: None,
                closures: SmallVec::new(),
                callees: SmallVec::new(),
                negated: Vec::new(),
                calls_undefined: false,
            });
        }
        &mut self.predicates[id]
    }

    fn collect_predicates(&mut self) -> Result<(), InputError> {
        let program = self.program;
        for (index, table) in program.tables.iter().enumerate() {
            self.declare(table.functor()).declaration = Some(index as u32);
        }
        for (index, clause) in program.clauses.iter().enumerate() {
            let Some(functor) = program.terms.functor(clause.head) else {
                return Err(program.error(clause.span, "a clause's head must be an atom or a compound"));
            };
            let has_effect = program.has_effect(clause, self.dialect);
            self.declare(functor).clauses.extend(has_effect.then_some(index as u32));
        }
        for functor in program.dynamic_predicates() {
            self.declare(functor);
        }
        let is_protected = |predicate: &&Predicate| {
            builtins::is_protected(program.terms.text(predicate.functor.name), predicate.functor.arity as usize)
        };
        let Some(protected) = self.predicates.iter().find(is_protected) else { return Ok(()) };
        let clause_span = protected.clauses.first().map(|&index| program.clauses[index as usize].span);
        let table_span = protected.declaration.map(|index| program.tables[index as usize].span);
        let name = self.describe(&program.terms, protected.functor);
        Err(program.error(
            clause_span.or(table_span).unwrap_or_default(),
            format!("{name} is built in and cannot be redefined"),
        ))
    }

    fn collect_goals(&mut self, terms: &mut Terms) -> Result<(), InputError> {
        let program = self.program;
        let goal = |clause, step, is_judged| Goal { clause, step, is_judged, table: None, callees: SmallVec::new() };
        for (position, (query, step)) in program.steps().enumerate() {
            self.goals.extend(match step {
                Step::Goal => Some(goal(query.clone(), position, true)),
                Step::Abandoned(_, inner) => {
                    Some(goal(Clause { head: inner, body: inner, ..query.clone() }, position, false))
                }
                Step::Update(..) | Step::AbolishAll | Step::AbolishSubgoals(_) => None,
            });
        }
        if self.has_default_goals() {
            self.goals.extend(program.tables.iter().enumerate().map(|(position, table)| {
                let (call, vars) = (general_call(terms, table.functor()), table.functor().arity);
                goal(Clause { head: call, body: call, vars, span: table.span, detail: None }, position, true)
            }));
        }
        if self.goals.is_empty() {
            return Err(InputError::new(
                "nothing to check: the program declares no table and has no query (try --query)",
            ));
        }
        Ok(())
    }

    fn refuse_dynamic_options(&self) -> Result<(), InputError> {
        let is_reached = |functor| self.predicate(functor).is_some_and(|id| self.predicates[id].reached);
        for dynamic in self.program.dynamic.iter().filter(|dynamic| is_reached(dynamic.functor)) {
            if let Some(refusal) = self.dialect.option_refusal(Declaration::Dynamic, dynamic.options) {
                return Err(self.program.error(dynamic.span, refusal));
            }
        }
        Ok(())
    }

    fn collect_tables(&mut self, terms: &mut Terms) -> Result<(), InputError> {
        let program = self.program;
        let mut components: SmallVec<[u32; 8]> = SmallVec::new();
        components
            .extend(self.predicates.iter().filter(|it| it.reached && it.declaration.is_some()).map(|it| it.component));
        components.sort_unstable();
        components.dedup();
        self.strata.raw.resize_with(components.len(), Stratum::default);

        let mut asked: SmallVec<[PredicateId; 4]> = SmallVec::new();
        asked.extend(self.goals.iter().filter_map(|goal| self.predicate(terms.functor(goal.clause.head)?)));
        for id in self.predicates.indices() {
            let predicate = &self.predicates[id];
            let (true, Ok(stratum)) = (predicate.reached, components.binary_search(&predicate.component)) else {
                continue;
            };
            let stratum = StratumId::new(stratum);
            let functor = predicate.functor;
            let scheme = match predicate.declaration.map(|index| &program.tables[index as usize]) {
                Some(table) => match self.dialect.refusal(table) {
                    Some(refusal) => return Err(program.error(table.span, refusal)),
                    None => Scheme::new(table, self.dialect, &Defined { plan: self, terms }),
                },
                None if asked.contains(&id) => {
                    let plain = Table::new(functor.name, vec![Mode::Index; functor.arity as usize]);
                    Scheme::new(&plain, self.dialect, &Defined { plan: self, terms })
                }
                None => continue,
            };
            // Entailment succeeds for a bound value that it would never give to an unbound one.
            self.is_pure &= !scheme.entails;
            let table = self.tables.next_idx();
            self.predicates[id].table = Some(table);
            self.strata[stratum].tables.push(table);
            self.tables.push(Tabled { predicate: id, stratum, scheme, general: general_call(terms, functor) });
        }
        self.choose_readings(&components);
        for index in 0..self.goals.len() {
            let call = self.goals[index].clause.head;
            let table = terms.functor(call).and_then(|functor| self.table_of(functor));
            self.goals[index].table = table.filter(|&table| leaves_values_free(terms, call, self.scheme(table)));
        }
        Ok(())
    }
}

struct Defined<'a> {
    plan: &'a Plan<'a>,
    terms: &'a Terms,
}

impl Definitions for Defined<'_> {
    fn defines(&self, predicate: Functor) -> bool {
        self.plan.predicate(predicate).is_some()
    }

    fn picks_an_argument(&self, join: Sym) -> bool {
        joins::is_selective(join, self.plan, self.terms)
    }

    fn always_succeeds(&self, join: Sym) -> bool {
        joins::always_succeeds(join, self.plan, self.terms)
    }
}

/// Whether tabfuzz implements a predicate for users to call.
pub fn is_provided(name: &str, arity: usize) -> bool {
    !name.starts_with('$') && (builtins::lookup(name, arity).is_some() || library::is_public(name, arity))
}

fn general_call(terms: &mut Terms, functor: Functor) -> Term {
    let args: SmallVec<[Term; 6]> = (0..functor.arity).map(Term::var).collect();
    terms.compound(functor.name, &args)
}

fn leaves_values_free(terms: &Terms, call: Term, scheme: &Scheme) -> bool {
    scheme.moded.iter().all(|&position| {
        let mut occurrences = 0;
        let Some(number) = terms.args(call)[position].as_var() else { return false };
        terms.each_var(call, |other| occurrences += usize::from(other == number));
        occurrences == 1
    })
}
