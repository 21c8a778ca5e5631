//! `table` and `dynamic` declarations, in the engine's spelling.

use super::{Translator, variables};
use crate::description::fill;
use crate::syntax::atom_text;
use tabfuzz_program::{AsOptions, Clause, Functor, Mode, Sym, Table, Term, View, sym};

impl Translator<'_> {
    pub(super) fn write_declarations(&mut self) -> Result<(), String> {
        let (program, spellings) = (self.program, &self.engine.declarations);
        if program.tables.iter().any(|table| table.aggregate) {
            self.text.push_str(&self.engine.file.before_aggregates);
        }
        for dynamic in &program.dynamic {
            match &spellings.dynamic {
                Some(template) => self.write_declaration(template, dynamic.functor, dynamic.options, &[])?,
                // Steps that would change it are refused.
                None if dynamic.options.is_empty() => {}
                None => return Err("it has no dynamic predicates".into()),
            }
        }
        program.tables.iter().try_for_each(|table| self.write_table(table))
    }

    fn write_table(&mut self, table: &Table) -> Result<(), String> {
        if let Some(refusal) = self.engine.dialect.refusal(table) {
            return Err(refusal);
        }
        let spellings = &self.engine.declarations;
        let joins = table.moded().filter(|(_, mode)| matches!(mode, Mode::Lattice(_))).count();
        let (template, what) = match table.limit {
            Some(_) => (spellings.limited.as_ref(), "cardinality limits"),
            None if table.modes.iter().all(|&mode| mode == Mode::Index) => (Some(&spellings.table), "tables"),
            None if !table.aggregate => (spellings.moded.as_ref(), "modes"),
            None if joins == 0 => (spellings.entail.as_ref(), "entailment aggregates"),
            None if joins == table.moded().count() => (spellings.join.as_ref(), "join aggregates"),
            None => (None, "tables with both kinds of aggregate"),
        };
        let template = template.ok_or_else(|| format!("it has no {what}"))?;
        let mut modes = Vec::new();
        if template.contains("{modes}") {
            modes = table.modes.iter().map(|&mode| self.mode(mode, table.aggregate)).collect::<Result<_, _>>()?;
        }
        let limit = table.limit.unwrap_or_default().to_string();
        let more = [("modes", &modes.join(",")[..]), ("limit", &limit)];
        self.write_declaration(template, table.functor(), table.options, &more)
    }

    fn write_declaration(
        &mut self,
        template: &str,
        functor: Functor,
        options: AsOptions,
        more: &[(&str, &str)],
    ) -> Result<(), String> {
        let name = self.renamed(functor).name;
        let (name, arity) = (atom_text(self.engine, &self.terms, name)?, functor.arity.to_string());
        let options = self.options(options)?;
        let values = [&[("name", &name[..]), ("arity", &arity), ("options", &options)], more].concat();
        self.text.push_str(&(fill(template, &values) + "\n"));
        Ok(())
    }

    fn options(&self, options: AsOptions) -> Result<String, String> {
        let mut words = Vec::new();
        for option in options.iter() {
            let spelling = self.engine.options.get(option.name());
            let spelling = spelling.ok_or_else(|| format!("it does not have the option `{}`", option.name()))?;
            words.push(fill(spelling, &[("size", &options.size(option).unwrap_or_default().to_string())]));
        }
        Ok(match &words[..] {
            [] => String::new(),
            [only] => format!(" as {only}"),
            _ => format!(" as ({})", words.join(",")),
        })
    }

    fn mode(&mut self, mode: Mode, is_aggregate: bool) -> Result<String, String> {
        let spelling = self.engine.modes.get(mode.name());
        let spelling = spelling.ok_or_else(|| format!("it does not have the mode `{}`", mode.name()))?;
        let predicate = match mode {
            Mode::Lattice(join) if is_aggregate => self.with_entailment(join)?,
            Mode::Po(order) if is_aggregate => self.reflexive(order)?,
            Mode::Lattice(join) => self.named_by_mode(Functor::new(join, 3))?,
            Mode::Po(order) => self.named_by_mode(Functor::new(order, 2))?,
            _ if spelling.contains("{least}") => self.supply("least", 3),
            _ if spelling.contains("{greatest}") => self.supply("greatest", 3),
            _ => return Ok(spelling.clone()),
        };
        let name = atom_text(self.engine, &self.terms, predicate.name)?;
        Ok(fill(spelling, &["name", "least", "greatest"].map(|hole| (hole, &name[..]))))
    }

    /// The predicate that a mode names. A built-in that calls its arguments gets a clause that vets them.
    fn named_by_mode(&mut self, functor: Functor) -> Result<Functor, String> {
        let args = variables(0..functor.arity);
        let goal = self.terms.compound(functor.name, &args);
        let goal = self.closure(goal, 0)?;
        if let Some(direct) = self.terms.functor(goal).filter(|_| self.terms.args(goal) == args) {
            return Ok(direct);
        }
        let wrapper = Functor { name: self.tagged(&format!("tabfuzz_mode{}", self.helpers.len() + 1)), ..functor };
        let head = self.terms.compound(wrapper.name, &args);
        let helper = self.rule(head, goal);
        self.helpers.push(helper);
        Ok(wrapper)
    }

    /// In an `aggregate` declaration, `min`, `max` and `set` need no definition.
    fn named_by_aggregate(&mut self, functor: Functor) -> Result<Functor, String> {
        let supplied = match (functor.name, functor.arity) {
            _ if self.defined.contains_key(&functor) => return self.named_by_mode(functor),
            (sym::MIN, 2) => "no_greater",
            (sym::MAX, 2) => "no_less",
            (sym::SET, 2) => "superset",
            (sym::MIN, _) => "least",
            (sym::MAX, _) => "greatest",
            (sym::SET, _) => "ord_union",
            _ => return self.named_by_mode(functor),
        };
        Ok(self.supply(supplied, functor.arity as usize))
    }

    /// An entailment must hold of equal values, where tabfuzz also takes a strict order.
    fn reflexive(&mut self, order: Sym) -> Result<Functor, String> {
        let (order, args) = (self.named_by_aggregate(Functor::new(order, 2))?.name, variables(0..2));
        let name = self.tagged(&format!("tabfuzz_mode{}", self.helpers.len() + 1));
        let [head, equal, ordered] = [name, sym::IDENTICAL, order].map(|name| self.terms.compound(name, &args));
        let branch = self.terms.compound(sym::ARROW, &[equal, Term::TRUE]);
        let body = self.terms.compound(sym::SEMICOLON, &[branch, ordered]);
        let helper = self.rule(head, body);
        self.helpers.push(helper);
        Ok(Functor::new(name, 2))
    }

    /// A join aggregate names two predicates: the join, and the test that it would give the first of its values.
    fn with_entailment(&mut self, join: Sym) -> Result<Functor, String> {
        let join = self.named_by_aggregate(Functor::new(join, 3))?.name;
        let (name, args) = (self.tagged(&format!("tabfuzz_mode{}", self.helpers.len() + 1)), variables(0..3));
        let joined = self.terms.compound(join, &args);
        let is_first = self.terms.compound(sym::IDENTICAL, &[args[2], args[0]]);
        for (head, goals) in [(&args[..2], &[joined, is_first][..]), (&args, &[joined])] {
            let (head, body) = (self.terms.compound(name, head), self.terms.conjunction(goals));
            let helper = self.rule(head, body);
            self.helpers.push(helper);
        }
        Ok(Functor::new(name, 3))
    }

    /// Where keys must be ground, a first clause ends the run with no verdict if one is not.
    pub(super) fn write_key_check(&mut self, functor: Functor) -> Result<(), String> {
        let table = self.program.table(functor).filter(|table| self.engine.terms.ground_keys && !table.is_plain());
        let inputs = table.into_iter().flat_map(|table| (0..).zip(&table.modes)).filter(|(_, mode)| !mode.is_moded());
        let key: Vec<Term> = inputs.map(|(position, _)| Term::var(position)).collect();
        if key.is_empty() {
            return Ok(());
        }
        let (name, check, key) =
            (self.renamed(functor).name, self.supply("need_ground", 1).name, self.terms.list(&key));
        let steps = [self.terms.compound(check, &[key]), Term::atom(sym::FAIL)];
        let (head, body) = (self.terms.compound(name, &variables(0..functor.arity)), self.terms.conjunction(&steps));
        self.write_rule(head, body)
    }

    /// Where a mode misreads any other term, a value that may not be a number is checked.
    pub(super) fn with_number_checks(&mut self, functor: Functor, clause: &Clause, body: Term) -> Result<Term, String> {
        let values = self.numeric_values(functor, clause.head);
        if values.is_empty() {
            return Ok(body);
        }
        let mut steps = self.terms.conjuncts(body);
        for value in values {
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

    /// The engine's own `min` and `max` use its own order, so a value that it may rank otherwise is checked.
    pub(super) fn with_order_checks(&mut self, functor: Functor, clause: &Clause, body: Term) -> Term {
        let Some(table) = self.program.table(functor).filter(|_| self.has_own_order) else { return body };
        let uses_its_order = |mode: Mode| {
            matches!(mode, Mode::Min | Mode::Max)
                && !self.engine.terms.numeric_modes.iter().any(|name| name == mode.name())
                && self.engine.modes.get(mode.name()).is_some_and(|spelling| !spelling.contains('{'))
        };
        let ranked = table.moded().filter(|&(_, mode)| uses_its_order(mode));
        let values = ranked.map(|(position, _)| self.terms.args(clause.head)[position]);
        let values: Vec<Term> = values.filter(|value| value.as_small().is_none()).collect();
        if values.is_empty() {
            return body;
        }
        let (check, mut steps) = (self.supply("need_same_order", 1).name, self.terms.conjuncts(body));
        steps.extend(values.into_iter().map(|value| self.terms.compound(check, &[value])));
        self.terms.conjunction(&steps)
    }

    fn numeric_values(&self, functor: Functor, goal: Term) -> Vec<Term> {
        let moded = self.program.table(functor).into_iter().flat_map(Table::moded);
        let numeric = moded.filter(|(_, mode)| self.engine.terms.numeric_modes.iter().any(|name| name == mode.name()));
        numeric.map(|(position, _)| self.terms.args(goal)[position]).collect()
    }
}
