//! The program as the prover reads it: closures are compiled away, and rules that begin alike are one rule.

use super::lowering::Lowering;
use rustc_hash::FxHashMap;
use std::borrow::Cow;
use tabfuzz_eval::fault::{Fault, planted};
use tabfuzz_eval::form::{Form, has_cut};
use tabfuzz_eval::plan::{Plan, PredicateId, TableId};
use tabfuzz_program::{Functor, Term, Terms, sym};

/// Predicates with more clauses are not searched for rules that begin alike.
const MOST_FACTORED: usize = 32;

#[derive(Clone, Copy, Debug)]
pub(super) struct Rule {
    pub head: Term,
    pub body: Term,
    pub vars: u32,
    /// The clause that it comes from, as a position in the program. Of several, the first.
    pub source: u32,
}

/// A predicate of the program, or one that stands for a lambda or a loop over lists.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Procedure {
    Own(PredicateId),
    Lifted(usize),
}

pub(super) struct Lifted {
    pub functor: Functor,
    pub rules: Vec<Rule>,
    /// The goal that it was lifted from.
    pub written: Term,
}

pub(super) struct Code<'p> {
    pub plan: &'p Plan<'p>,
    pub terms: Cow<'p, Terms>,
    pub lifted: Vec<Lifted>,
    /// For a goal that was made of one in a clause, that one.
    pub written: FxHashMap<(u32, Term), Term>,
    /// The rules of the predicates that are not read as they are written.
    rewritten: FxHashMap<PredicateId, Vec<Rule>>,
}

/// How often a variable occurs in a term.
pub(super) fn occurrences(terms: &Terms, var: Term, term: Term) -> usize {
    let mut count = 0;
    terms.each_var(term, |number| count += usize::from(Term::var(number) == var));
    count
}

impl<'p> Code<'p> {
    pub fn new(plan: &'p Plan<'p>) -> Code<'p> {
        let (written, rewritten) = Default::default();
        let mut code = Code { plan, terms: Cow::Borrowed(&plan.program.terms), lifted: Vec::new(), written, rewritten };
        for (id, predicate) in plan.predicates.iter_enumerated().filter(|(_, predicate)| predicate.reached) {
            if plan.clauses_of(id).all(|clause| clause.is_fact()) {
                continue;
            }
            let mut rules: Vec<Rule> = code.rules(Procedure::Own(id)).collect();
            let mut is_rewritten = predicate.clauses.len() <= MOST_FACTORED && code.factor(&mut rules);
            for rule in &mut rules {
                is_rewritten |= Lowering::apply(&mut code, rule);
            }
            if is_rewritten {
                code.rewritten.insert(id, rules);
            }
        }
        code
    }

    pub fn procedure(&self, functor: Functor) -> Option<Procedure> {
        let lifted = || self.lifted.iter().position(|it| it.functor == functor).map(Procedure::Lifted);
        self.plan.predicate(functor).map(Procedure::Own).or_else(lifted)
    }

    pub fn functor(&self, procedure: Procedure) -> Functor {
        match procedure {
            Procedure::Own(id) => self.plan.predicates[id].functor,
            Procedure::Lifted(index) => self.lifted[index].functor,
        }
    }

    pub fn table(&self, procedure: Procedure) -> Option<TableId> {
        if let Procedure::Own(id) = procedure { self.plan.predicates[id].table } else { None }
    }

    pub fn rules(&self, procedure: Procedure) -> impl Iterator<Item = Rule> {
        let (made, own): (&[Rule], &[u32]) = match procedure {
            Procedure::Own(id) => match self.rewritten.get(&id) {
                Some(rules) => (rules, &[]),
                None => (&[], &self.plan.predicates[id].clauses),
            },
            Procedure::Lifted(index) => (&self.lifted[index].rules, &[]),
        };
        made.iter().copied().chain(own.iter().map(|&source| {
            let clause = &self.plan.program.clauses[source as usize];
            Rule { head: clause.head, body: clause.body, vars: clause.vars, source }
        }))
    }

    pub fn form(&self, goal: Term) -> Form {
        self.plan.form(&self.terms, goal)
    }

    /// Whether a tabled call's answers are those of running its clauses on that very call.
    pub fn tables_answer_as_called(&self) -> bool {
        self.plan.is_pure || !self.plan.has_default_goals()
    }

    /// Makes one rule of neighbours that differ only after a call, so that a value may pass from one to the other.
    fn factor(&mut self, rules: &mut Vec<Rule>) -> bool {
        let count = rules.len();
        for index in (1..count).rev() {
            if let Some(both) = self.factored(rules[index - 1], rules[index]) {
                rules[index - 1] = both;
                rules.remove(index);
            }
        }
        rules.len() < count
    }

    /// Variables are numbered by first occurrence, so what begins alike is identical. Comparisons bind nothing, and so
    /// may wait for the goals that both rules share.
    fn factored(&mut self, first: Rule, second: Rule) -> Option<Rule> {
        let is_alike = first.head == second.head || planted(Fault::FactoringIgnoresHeads) && first.vars == second.vars;
        if !is_alike || [first, second].iter().any(|rule| has_cut(&self.terms, rule.body)) {
            return None;
        }
        let mut rests = [first, second].map(|rule| self.terms.conjuncts(rule.body));
        let is_test = |&goal: &Term| matches!(self.form(goal), Form::Compare(..));
        let mut shared = Vec::new();
        while let [Some(a), Some(b)] = rests.each_ref().map(|goals| goals.iter().position(|goal| !is_test(goal)))
            && rests[0][a] == rests[1][b]
        {
            shared.push(rests[0].remove(a));
            rests[1].remove(b);
        }
        let is_tested = rests.iter().all(|goals| !goals.is_empty());
        if !is_tested || !shared.iter().any(|&goal| matches!(self.form(goal), Form::Predicate(_))) {
            return None;
        }
        let terms = self.terms.to_mut();
        // `true` keeps a lone if-then from taking the other rule for its else.
        rests[0].insert(0, Term::TRUE);
        let alternatives = rests.map(|goals| terms.conjunction(&goals));
        shared.push(terms.compound(sym::SEMICOLON, &alternatives));
        Some(Rule { body: terms.conjunction(&shared), vars: first.vars.max(second.vars), ..first })
    }

    /// The clause that holds a goal: `rule`, or a later one that was made one with it.
    pub fn clause_with(&self, rule: u32, goal: Term) -> u32 {
        let (clauses, terms) = (&self.plan.program.clauses, &*self.terms);
        let head = clauses[rule as usize].head;
        let own = terms.functor(head).and_then(|functor| self.plan.predicate(functor));
        let holds_goal = |&index: &u32| terms.has_part(clauses[index as usize].body, |part| part == goal);
        let later = own.iter().flat_map(|&id| &self.plan.predicates[id].clauses).copied().filter(|&it| it >= rule);
        later.take(MOST_FACTORED).find(holds_goal).unwrap_or(rule)
    }
}
