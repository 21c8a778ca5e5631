//! Repairs, as Prolog to write in the dialect at hand. Each line of it is indented, on a line of its own.

use tabfuzz_eval::Plan;
use tabfuzz_program::{Dialect, Functor, Mode, Table, Term, Terms, Writer, listed};

/// Spells what is added to a program for one of its tables.
pub struct Repair<'a> {
    plan: &'a Plan<'a>,
    table: &'a Table,
}

impl<'a> Repair<'a> {
    pub fn of(plan: &'a Plan<'a>, table: Functor) -> Option<Repair<'a>> {
        Some(Repair { plan, table: plan.program.table(table)? })
    }

    fn writer(&self) -> Writer<'_> {
        Writer::new(&self.plan.program.terms, &self.plan.program.operators)
    }

    fn name(&self) -> String {
        self.writer().term(Term::atom(self.table.name))
    }

    /// A name like the table's that no predicate has.
    fn new_name(&self, suffix: &str) -> String {
        let terms = &self.plan.program.terms;
        let mut name = format!("{}_{suffix}", terms.text(self.table.name));
        while self.plan.predicates.iter().any(|predicate| terms.text(predicate.functor.name) == name) {
            name.push('_');
        }
        let mut own = Terms::default();
        let atom = own.atom(&name);
        Writer::new(&own, &[]).term(atom)
    }

    /// The arguments of a head, with `value` for each moded one if it is given.
    fn arguments(&self, value: Option<&str>) -> String {
        let argument = |(position, mode): (usize, &Mode)| match value {
            Some(value) if mode.is_moded() => value.to_owned(),
            _ => format!("A{}", position + 1),
        };
        self.table.modes.iter().enumerate().map(argument).collect::<Vec<_>>().join(",")
    }

    /// The declaration of `name` with one moded argument in place of all the table's own.
    fn declaration(&self, name: &str, mode: &str) -> String {
        let first = self.table.moded().next().map(|(position, _)| position);
        let modes = self.table.modes.iter().enumerate().filter_map(|(position, own)| match own.is_moded() {
            true => (Some(position) == first).then_some(mode),
            false => Some(if self.plan.dialect == Dialect::Bprolog { "+" } else { "_" }),
        });
        format!(":- table {name}({}).", modes.collect::<Vec<_>>().join(","))
    }

    /// SWI-Prolog's `po` keeps one value, where the program wants all that no other subsumes.
    pub fn pareto_front(&self, is_model_finite: bool) -> Option<String> {
        let [(_, Mode::Po(order))] = self.table.moded().collect::<Vec<_>>()[..] else { return None };
        let (name, order) = (self.name(), self.writer().term(Term::atom(order)));
        let [value, other] = ["V", "W"].map(|variable| self.arguments(Some(variable)));
        let problem = "SWI-Prolog's `po` keeps one value for each key, not a front";
        if is_model_finite {
            let (all, arity) = (self.new_name("all"), self.table.modes.len());
            return Some(format!(
                "{problem}. Rename {name} to {all} in its own rules, heads and bodies, and replace its declaration by\n    \
                 :- table {all}/{arity}.\n    \
                 :- table {}.\n    \
                 {name}({value}) :- {all}({value}), \\+ ({all}({other}), W \\== V, {order}(W,V)).",
                self.writer().functor(self.table.functor())
            ));
        }
        let [step, front, join] = ["step", "front", "join"].map(|suffix| self.new_name(suffix));
        let (one, whole) = (self.arguments(Some("[V]")), self.arguments(Some("Front")));
        Some(format!(
            "{problem}. Keep the front as one value: rename {name} to {step} in the heads of its rules, and replace \
             its declaration by\n    \
             {}\n    \
             {front}({one}) :- {step}({value}).\n    \
             {name}({value}) :- {front}({whole}), member(V,Front).\n    \
             {join}(Old,New,Front) :- ord_union(Old,New,All), findall(V, (member(V,All), \\+ (member(W,All), W \\== V, {order}(W,V))), Front).",
            self.declaration(&front, &format!("lattice({join}/3)"))
        ))
    }

    /// For a join that is no lattice.
    pub fn keep_the_set(&self) -> String {
        let name = self.name();
        format!(
            "keep values that do form a lattice, such as the set of them all, and combine them where {name} is called: \
             write each value V as [V], and declare\n    {}",
            self.declaration(&name, "lattice(ord_union/3)")
        )
    }

    /// For a tie, or for several moded arguments that are aggregated one by one.
    pub fn one_value(&self, is_model_finite: bool) -> String {
        let is_swi = self.plan.dialect == Dialect::Swi;
        if let Some(front) = self.pareto_front(is_model_finite).filter(|_| is_swi) {
            return front;
        }
        let best =
            self.table.modes.iter().find(|mode| matches!(mode, Mode::Min | Mode::Max)).map_or("min", |it| it.name());
        if !matches!(self.plan.dialect, Dialect::Yap | Dialect::Bprolog) {
            return format!(
                "make the value one term with the cost first, such as Cost-Path, so that the rest comes with the best cost \
                 and breaks its ties{}, and declare\n    {}",
                if is_swi { "; call the table with a variable V there, followed by `V = Cost-Path`" } else { "" },
                self.declaration(&self.name(), best)
            );
        }
        let all = |&mode: &Mode| if matches!(mode, Mode::First | Mode::Last) { Mode::All } else { mode };
        let table = Table { modes: self.table.modes.iter().map(all).collect(), ..self.table.clone() };
        format!("keep every value that ties: declare\n    {}", self.writer().table(&table))
    }
}

/// The specification itself: the moded tables of a stratum keep every value while its rules run.
pub fn aggregate_afterwards(repairs: &[Repair], is_model_finite: bool) -> String {
    let renamings: Vec<String> = repairs.iter().map(|it| format!("{} to {}", it.name(), it.new_name("all"))).collect();
    let mut text = format!(
        "keep every value while the rules run, and aggregate afterwards{}: rename {} in the rules of that recursion, heads and \
         bodies, and add",
        if is_model_finite { "" } else { " (a guard must keep the values finite)" },
        listed(&renamings)
    );
    for repair in repairs {
        let (name, all, arguments) = (repair.name(), repair.new_name("all"), repair.arguments(None));
        text += &format!(
            "\n    :- table {all}/{}.\n    {name}({arguments}) :- {all}({arguments}).",
            repair.table.modes.len()
        );
    }
    text
}
