//! Faults that need what an earlier program left in the engine's process.

use rustc_hash::FxHashSet;
use std::collections::VecDeque;
use tabfuzz_check::{CheckError, Class, Examiner, Judgement};
use tabfuzz_engines::with_goals;
use tabfuzz_findings::Error;
use tabfuzz_program::{Clause, Dynamic, Functor, Mode, Program, Sym, Table, Term, Terms, View, with_stack};

/// How many earlier programs are put before the one that went wrong, at most.
const REMEMBERED: usize = 32;
const RUNS: u32 = 3;

/// The latest programs that one process has run.
#[derive(Default)]
pub struct History {
    programs: VecDeque<Program>,
    /// How many searches in a row have found nothing, and how many suspects are passed over before the next.
    failures: u32,
    to_pass_over: u32,
}

impl History {
    pub fn note(&mut self, program: &Program) {
        self.programs.truncate(REMEMBERED);
        self.programs.push_front(program.clone());
    }

    /// One script of the latest programs that convicts a new process, if there is one. The engines start again.
    pub fn convicting_script(&mut self, examiner: &mut Examiner) -> Result<Option<(Program, Judgement)>, Error> {
        let programs = Vec::from(std::mem::take(&mut self.programs));
        examiner.restart()?;
        if self.to_pass_over > 0 {
            self.to_pass_over -= 1;
            return Ok(None);
        }
        let mut earlier = 0;
        while earlier + 1 < programs.len() {
            earlier = (earlier * 2).clamp(1, programs.len() - 1);
            let script = joined(programs[..=earlier].iter().rev());
            match examiner.insisting(RUNS, |examiner| examiner.judge(&script)) {
                Ok(judgement) if judgement.class == Class::EngineBug => {
                    self.failures = 0;
                    return Ok(Some((script, judgement)));
                }
                Ok(_) | Err(CheckError::Input(_)) => {}
                Err(error) => return Err(error.into()),
            }
        }
        self.failures += 1;
        self.to_pass_over = self.failures.saturating_sub(3).pow(2);
        Ok(None)
    }
}

/// The programs side by side under names of their own, with their steps in turn and the tables abolished between them.
fn joined<'a>(programs: impl Iterator<Item = &'a Program>) -> Program {
    let mut script = Program::default();
    for (number, program) in programs.enumerate() {
        let program = &with_goals(program.clone());
        let heads = program.clauses.iter().filter_map(|clause| program.terms.functor(clause.head));
        let declared = program.tables.iter().map(Table::functor).chain(program.dynamic_predicates());
        let own = heads.chain(declared).map(|functor| functor.name).collect();
        let mut copy = Copy { from: &program.terms, to: &mut script.terms, own, number };
        if number > 0 {
            let abolish = copy.to.atom("abolish_all_tables");
            script.queries.push(Clause::query(copy.to, abolish));
        }
        script.clauses.extend(program.clauses.iter().map(|clause| copy.clause(clause)));
        script.queries.extend(program.queries.iter().map(|query| copy.clause(query)));
        script.tables.extend(program.tables.iter().map(|table| copy.table(table)));
        for dynamic in &program.dynamic {
            let functor = Functor { name: copy.name(dynamic.functor.name), ..dynamic.functor };
            script.dynamic.push(Dynamic { options: dynamic.options, ..Dynamic::new(functor) });
        }
    }
    script
}

struct Copy<'a> {
    from: &'a Terms,
    to: &'a mut Terms,
    /// The names of the program's predicates. They change in data too, since that may be called.
    own: FxHashSet<Sym>,
    number: usize,
}

impl Copy<'_> {
    fn name(&mut self, name: Sym) -> Sym {
        let text = self.from.text(name);
        if self.own.contains(&name) { self.to.sym(&format!("{text}_{}", self.number)) } else { self.to.sym(text) }
    }

    fn term(&mut self, term: Term) -> Term {
        match self.from.view(term) {
            View::Atom(name) if self.own.contains(&name) => Term::atom(self.name(name)),
            View::Compound(name, args) => {
                let args: Vec<Term> = args.iter().map(|&arg| with_stack(|| self.term(arg))).collect();
                let name = self.name(name);
                self.to.compound(name, &args)
            }
            _ => self.to.import(self.from, term),
        }
    }

    fn clause(&mut self, clause: &Clause) -> Clause {
        let (head, body) = (self.term(clause.head), self.term(clause.body));
        Clause::new(self.to, head, body)
    }

    fn table(&mut self, table: &Table) -> Table {
        let mut mode = |&mode: &Mode| match mode {
            Mode::Lattice(join) => Mode::Lattice(self.name(join)),
            Mode::Po(order) => Mode::Po(self.name(order)),
            _ => mode,
        };
        let modes = table.modes.iter().map(&mut mode).collect();
        Table { name: self.name(table.name), modes, span: Default::default(), ..table.clone() }
    }
}
