//! Table declarations, and the clauses that make an engine read them as tabfuzz does.

use super::goals::has_cut;
use super::{Translator, variables};
use tabfuzz_program::{Clause, Dialect, Functor, Mode, Sym, Table, Term, View, sym};

impl Translator<'_> {
    pub(super) fn write_declaration(&mut self, table: &Table) -> Result<(), String> {
        if let Some(refusal) = self.system.dialect.refusal(table) {
            return Err(refusal);
        }
        let renamed = self.renamed(table.functor());
        let spec = if table.is_plain() {
            self.indicator(renamed)
        } else {
            let modes = (0..).zip(&table.modes).map(|(position, &mode)| self.mode(mode, position));
            let modes = modes.collect::<Result<Vec<Term>, String>>()?;
            self.terms.compound(renamed.name, &modes)
        };
        self.text.push_str(":- table ");
        self.write(spec)?;
        if self.choices.local && !table.is_plain() {
            self.define_free_call(table);
        }
        Ok(())
    }

    fn indicator(&mut self, functor: Functor) -> Term {
        let arity = self.terms.int(functor.arity.into());
        self.terms.compound(sym::SLASH, &[Term::atom(functor.name), arity])
    }

    fn mode(&mut self, mode: Mode, position: u32) -> Result<Term, String> {
        let as_joins = self.system.dialect == Dialect::Xsb;
        let (kind, predicate) = match mode {
            Mode::Index if self.system.index == "_" => return Ok(Term::var(position)),
            Mode::Min if as_joins => ("lattice", self.supply("least", 3)),
            Mode::Max if as_joins => ("lattice", self.supply("greatest", 3)),
            Mode::Lattice(join) => ("lattice", self.named_by_mode(Functor::new(join, 3))?),
            Mode::Po(order) => ("po", self.named_by_mode(Functor::new(order, 2))?),
            _ => return Ok(self.terms.atom(mode.name())),
        };
        let (kind, indicator) = (self.terms.sym(kind), self.indicator(predicate));
        Ok(self.terms.compound(kind, &[indicator]))
    }

    /// The predicate that a mode names. A built-in that calls its arguments gets a clause that vets them.
    fn named_by_mode(&mut self, functor: Functor) -> Result<Functor, String> {
        self.caller = Some(Functor::new(self.tagged("tabfuzz_mode"), 0));
        let args = variables(0..functor.arity);
        let goal = self.terms.compound(functor.name, &args);
        let goal = self.closure(goal, 0, true)?;
        if let Some(direct) = self.terms.functor(goal).filter(|_| self.terms.args(goal) == args) {
            return Ok(direct);
        }
        let wrapper = Functor { name: self.tagged(&format!("tabfuzz_mode{}", self.helpers.len() + 1)), ..functor };
        let head = self.terms.compound(wrapper.name, &args);
        let helper = self.rule(head, goal);
        self.helpers.push(helper);
        Ok(wrapper)
    }

    /// What a call to one of the program's predicates calls on the engine.
    pub(super) fn callee(&mut self, functor: Functor) -> Functor {
        let renamed = self.renamed(functor);
        let is_freed = self.choices.local && self.program.table(functor).is_some_and(|table| !table.is_plain());
        if is_freed { Functor { name: self.free_call(renamed.name), ..functor } } else { renamed }
    }

    fn free_call(&mut self, table: Sym) -> Sym {
        self.terms.sym(&format!("read_{}", self.terms.text(table)))
    }

    /// A sealed call reads the table with its moded arguments free, and matches afterwards.
    fn define_free_call(&mut self, table: &Table) {
        let Functor { name, arity } = self.renamed(table.functor());
        let given = variables(0..arity);
        let mut free = given.clone();
        let mut steps = Vec::new();
        for (position, _) in table.moded() {
            free[position] = Term::var(arity + position as u32);
            steps.push(self.terms.compound(sym::UNIFY, &[free[position], given[position]]));
        }
        steps.insert(0, self.terms.compound(name, &free));
        let reader = self.free_call(name);
        let (head, body) = (self.terms.compound(reader, &given), self.terms.conjunction(&steps));
        let helper = self.rule(head, body);
        self.helpers.push(helper);
    }

    /// Yap leaves a cut in a tabled predicate undefined, so there such clauses move to an untabled one.
    pub(super) fn name_for_clauses(&mut self, functor: Functor, clauses: &[&Clause]) -> Result<Sym, String> {
        let name = self.renamed(functor).name;
        let is_yap_table = self.system.dialect == Dialect::Yap && self.program.table(functor).is_some();
        if !is_yap_table || !clauses.iter().any(|clause| has_cut(&self.terms, clause.body)) {
            return Ok(name);
        }
        let untabled = self.terms.sym(&format!("clauses_{}", self.terms.text(name)));
        let [head, body] = [name, untabled].map(|name| self.terms.compound(name, &variables(0..functor.arity)));
        self.write_rule(head, body)?;
        Ok(untabled)
    }

    /// Yap's `min`, `max` and `sum` misread any other term, so a value that may not be a number is checked.
    pub(super) fn with_number_checks(&mut self, functor: Functor, clause: &Clause, body: Term) -> Result<Term, String> {
        if self.system.dialect != Dialect::Yap {
            return Ok(body);
        }
        let mut steps = self.terms.conjuncts(body);
        for value in self.numeric_values(functor, clause.head) {
            let computes = |&goal: &Term| {
                self.terms.pair(goal, sym::IS).is_some_and(|(result, _)| result == value)
                    || self.terms.functor(goal).is_some_and(|called| self.numeric_values(called, goal).contains(&value))
            };
            match self.terms.view(value) {
                View::Int(_) | View::Float(_) => {}
                View::Var(_) if self.terms.conjuncts(clause.body).iter().any(computes) => {}
                View::Var(_) => {
                    let check = self.supply("need_number", 1);
                    steps.push(self.terms.compound(check.name, &[value]));
                }
                _ => return Err("min, max and sum take only numbers there".into()),
            }
        }
        Ok(self.terms.conjunction(&steps))
    }

    fn numeric_values(&self, functor: Functor, goal: Term) -> Vec<Term> {
        let moded = self.program.table(functor).into_iter().flat_map(Table::moded);
        let numeric = moded.filter(|(_, mode)| matches!(mode, Mode::Min | Mode::Max | Mode::Sum));
        numeric.map(|(position, _)| self.terms.args(goal)[position]).collect()
    }
}
