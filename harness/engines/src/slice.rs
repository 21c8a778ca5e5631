//! The part of a program that a real engine may be sent.

use crate::features::Survey;
use smallvec::SmallVec;
use tabfuzz_eval::form::Form;
use tabfuzz_eval::library;
use tabfuzz_eval::plan::{Plan, is_provided};
use tabfuzz_program::{Clause, Functor, Mode, Program, Table, Term, Terms, sym, with_stack};

/// What an engine throws instead of calling a closure that tabfuzz has not vetted.
pub const GUARD_ERROR: &str = "tabfuzz_unvetted_closure";

const GUARD: &str = "tabfuzz_vet";
const VETTED: &str = "tabfuzz_vetted";

struct Slicer<'a, 'p> {
    plan: &'a Plan<'p>,
    terms: Terms,
    guarded: bool,
    /// The current clause's variables.
    vars: u32,
}

/// The clauses and tables that the goals reach, with the goals as queries. Each closure that is only known at
/// run time is vetted before it is called, so the engine runs nothing but what tabfuzz implements.
pub fn slice(plan: &Plan, terms: Terms) -> Program {
    let source = plan.program;
    let mut slicer = Slicer { plan, terms, guarded: false, vars: 0 };
    let is_reached = |functor| plan.predicate(functor).is_some_and(|id| plan.predicates[id].reached);
    let reached = source.clauses.iter().filter(|clause| source.terms.functor(clause.head).is_some_and(is_reached));
    let mut clauses: Vec<Clause> = reached.map(|clause| slicer.clause(clause)).collect();
    let queries = plan.goals.iter().map(|goal| goal.clause.clone()).collect();
    let table = |functor: Functor| match source.table(functor) {
        Some(declared) => declared.clone(),
        None => Table::new(functor.name, vec![Mode::Index; functor.arity as usize]),
    };
    if slicer.guarded {
        slicer.define_guard(&mut clauses);
    }
    Program {
        terms: slicer.terms,
        tables: plan.tables.iter().map(|tabled| table(tabled.scheme.functor)).collect(),
        dynamic: source.dynamic.iter().copied().filter(|dynamic| is_reached(dynamic.functor)).collect(),
        operators: source.operators.clone(),
        clauses,
        queries,
        sources: source.sources.clone(),
    }
}

/// The program with the goals that it is taken to have if it has no queries: the most general call of each table.
pub fn with_goals(mut program: Program) -> Program {
    if !program.queries.is_empty() {
        return program;
    }
    for table in &program.tables {
        let call = program.terms.compound(table.name, &(0..table.functor().arity).map(Term::var).collect::<Vec<_>>());
        program.queries.push(Clause::query(&mut program.terms, call));
    }
    program
}

/// The clauses and declarations that a script's steps reach, with the steps. Closures are left to a driver to vet.
pub fn slice_script(script: &Program) -> Program {
    let needed: rustc_hash::FxHashSet<Functor> = Survey::of(script).needed().collect();
    let mut program = script.clone();
    program.tables.retain(|table| needed.contains(&table.functor()));
    program.dynamic.retain(|dynamic| needed.contains(&dynamic.functor));
    program.clauses.retain(|clause| script.terms.functor(clause.head).is_some_and(|it| needed.contains(&it)));
    program
}

/// Why the slice would still not be safe to send.
pub fn reason_not_to_send(plan: &Plan, terms: &Terms) -> Option<&'static str> {
    let is_guard = |functor: Functor| [GUARD, VETTED].contains(&terms.text(functor.name));
    if plan.predicates.iter().any(|predicate| is_guard(predicate.functor)) {
        return Some("the program defines a predicate whose name tabfuzz keeps for itself");
    }
    if plan.is_pure {
        return None;
    }
    // A guard in a query would change its instances.
    let mut slicer = Slicer { plan, terms: terms.clone(), guarded: false, vars: 0 };
    for goal in &plan.goals {
        slicer.clause(&goal.clause);
    }
    slicer.guarded.then_some("a query calls a variable, which tabfuzz cannot vet")
}

impl Slicer<'_, '_> {
    fn clause(&mut self, clause: &Clause) -> Clause {
        if self.plan.is_pure || clause.is_fact() {
            return clause.clone();
        }
        self.vars = clause.vars;
        let body = self.goal(clause.body);
        if body == clause.body { clause.clone() } else { Clause::new(&mut self.terms, clause.head, body) }
    }

    fn goal(&mut self, goal: Term) -> Term {
        let mut guards: SmallVec<[Term; 2]> = SmallVec::new();
        let goal =
            if goal.as_var().is_some() { self.vet(goal, 0, &mut guards) } else { self.arguments(goal, 0, &mut guards) };
        guards.push(goal);
        self.terms.conjunction(&guards)
    }

    /// Guards what `closure` calls when it gets `extra` more arguments. Guards that must run first go to `guards`.
    fn arguments(&mut self, closure: Term, extra: usize, guards: &mut SmallVec<[Term; 2]>) -> Term {
        let Some(Functor { name, .. }) = self.terms.functor(closure) else { return closure };
        let mut args: SmallVec<[Term; 6]> = self.terms.args(closure).into();
        let (own, arity) = (args.len(), args.len() + extra);
        args.resize(arity, Term::var(self.vars));
        let whole = self.terms.compound(name, &args);
        args.truncate(own);
        let called: SmallVec<[(usize, usize); 2]> = match self.plan.form(&self.terms, whole) {
            Form::And(..) | Form::Or(..) | Form::If { .. } | Form::Not(_) | Form::Forall(..) => {
                (0..arity).map(|at| (at, 0)).collect()
            }
            Form::Findall { .. } | Form::Wrapped(_) => [(1, 0)].into_iter().collect(),
            Form::Call { extra, .. } => [(0, extra)].into_iter().collect(),
            Form::Phrase(body) if self.is_plain_nonterminal(body) => [(0, 2)].into_iter().collect(),
            Form::Phrase(_) => return self.refuse(closure, guards),
            Form::Predicate(functor) if self.plan.predicate(functor).is_some() => SmallVec::new(),
            Form::Predicate(_) if name == sym::LAMBDA && own >= 2 => {
                let parameters = self.terms.pair(args[0], sym::SLASH).map_or(args[0], |(_, list)| list);
                let (parameters, Term::NIL) = self.terms.unlist(parameters) else {
                    return self.refuse(closure, guards);
                };
                [(1, (arity - 2).saturating_sub(parameters.len()))].into_iter().collect()
            }
            Form::Predicate(_) if name == sym::LAMBDA => return self.refuse(closure, guards),
            Form::Predicate(_) => {
                library::meta_arguments(self.terms.text(name), arity).iter().map(|it| (it.position, it.extra)).collect()
            }
            _ => SmallVec::new(),
        };
        for (position, extra) in called {
            let Some(&argument) = args.get(position) else { return self.refuse(closure, guards) };
            args[position] = with_stack(|| match (argument.as_var(), extra) {
                (_, 0) => self.goal(argument),
                (Some(_), _) => self.vet(argument, extra, guards),
                (None, _) => self.arguments(argument, extra, guards),
            });
        }
        self.terms.compound(name, &args)
    }

    fn is_plain_nonterminal(&self, body: Term) -> bool {
        body.as_var().is_some()
            || self
                .terms
                .functor(body)
                .is_some_and(|it| self.plan.predicate(Functor { arity: it.arity + 2, ..it }).is_some())
    }

    fn vet(&mut self, closure: Term, extra: usize, guards: &mut SmallVec<[Term; 2]>) -> Term {
        self.guarded = true;
        let guard = self.terms.sym(GUARD);
        guards.push(self.terms.compound(guard, &[closure, Term::small(extra as i32)]));
        closure
    }

    /// Makes the engine throw before it gets to a construct whose closures cannot be vetted one by one.
    fn refuse(&mut self, closure: Term, guards: &mut SmallVec<[Term; 2]>) -> Term {
        self.vet(Term::small(0), 0, guards);
        closure
    }

    /// Vetted are the predicates sent, and the first-order ones of tabfuzz that the program names.
    fn define_guard(&mut self, clauses: &mut Vec<Clause>) {
        let mut vetted: Vec<Functor> =
            self.plan.predicates.iter().filter(|it| it.reached).map(|it| it.functor).collect();
        let mut seen = rustc_hash::FxHashSet::default();
        for clause in clauses.iter().chain(self.plan.goals.iter().map(|goal| &goal.clause)) {
            for part in [clause.head, clause.body] {
                self.terms.walk(part, |term| {
                    let Some(Functor { name, arity }) = self.terms.functor(term) else { return false };
                    let text = self.terms.text(name);
                    let first_order = |&arity: &usize| {
                        name != sym::LAMBDA
                            && is_provided(text, arity)
                            && library::meta_arguments(text, arity).is_empty()
                    };
                    let more =
                        (arity as usize..arity as usize + 5).filter(first_order).map(|arity| Functor::new(name, arity));
                    vetted.extend(more.filter(|&it| self.plan.predicate(it).is_none() && seen.insert(it)));
                    true
                });
            }
        }
        let definition = format!(
            "{GUARD}(G,N) :- ( callable(G), functor(G,F,K), A is K + N, {VETTED}(F,A) -> true ; throw({GUARD_ERROR}) )."
        );
        let definition = Program::parse(&definition).expect("the guard's text is fixed");
        for clause in &definition.clauses {
            let [head, body] = [clause.head, clause.body].map(|part| self.terms.import(&definition.terms, part));
            clauses.push(Clause::new(&mut self.terms, head, body));
        }
        let name = self.terms.sym(VETTED);
        for functor in vetted {
            let fact = self.terms.compound(name, &[Term::atom(functor.name), Term::small(functor.arity as i32)]);
            clauses.push(Clause::new(&mut self.terms, fact, Term::TRUE));
        }
    }
}
