//! The instructions, and the procedures that they make up. Each predicate is compiled at its first call.

use super::collecting::Total;
use super::index::Indexes;
use super::memo::Memo;
use super::shortcuts::Shortcut;
use crate::builtins::{self, Builtin};
use crate::form::{Comparison, Seal};
use crate::plan::{Plan, TableId};
use crate::{NONE, Stop, library};
use rustc_hash::FxHashMap;
use tabfuzz_program::{Functor, Term, Terms};

/// Where a root frame continues: it reports an answer.
pub(super) const ANSWER: u32 = 0;

/// Terms are templates over the frame's variables. A slot is a variable that holds a stack height.
#[derive(Clone, Copy)]
pub(super) enum Instruction {
    Answer,
    Proceed,
    Fail,
    Call {
        goal: Term,
        procedure: u32,
        seal: Seal,
    },
    Tabled {
        goal: Term,
        table: TableId,
        seal: Seal,
    },
    Builtin {
        goal: Term,
        run: Builtin,
    },
    /// `call/N`, `phrase/2,3` or a variable.
    Indirect {
        goal: Term,
        seal: Seal,
    },
    /// Reached only through a closure that the plan could not see.
    Unknown(Functor),
    Unify(Term, Term),
    Is(Term, Term),
    Compare(Comparison, Term, Term),
    /// A condition that binds nothing needs no choice point.
    Test {
        comparison: Comparison,
        left: Term,
        right: Term,
        otherwise: u32,
    },
    TestBuiltin {
        goal: Term,
        run: Builtin,
        otherwise: u32,
    },
    Alternative(u32),
    Jump(u32),
    Cut,
    MarkChoices {
        slot: u32,
    },
    CutTo {
        slot: u32,
        keep: u32,
    },
    /// Disables the alternative at the marked height and keeps the choices above it.
    SoftCut {
        slot: u32,
    },
    MarkBag {
        slot: u32,
    },
    Collect(Term),
    Gather {
        slot: u32,
        result: Term,
    },
    /// [`Instruction::Collect`] for `sum(E)` and its kin. It keeps just the value of `E`, if that is a small integer.
    CollectNumber(Term),
    /// Ends `aggregate_all/3`, through `procedure` unless the total is one of small integers.
    Reduce {
        slot: u32,
        goal: Term,
        total: Option<Total>,
        procedure: u32,
    },
    /// Begins the stage that follows the next instruction, which is [`Instruction::Proceed`].
    Enter {
        passed: Term,
        vars: u32,
    },
    /// Goes to `skip` if the next goal's outcome is known.
    Recall {
        site: u32,
        skip: u32,
    },
    Remember {
        site: u32,
    },
}

/// The goal that an instruction came from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct WrittenGoal {
    /// A position in the program's clauses, or past them in the plan's goals. `NONE` for other code.
    pub rule: u32,
    pub goal: Term,
}

#[derive(Clone, Copy)]
pub(super) struct Rule {
    pub head: Term,
    /// `NONE` for a fact.
    pub entry: u32,
    pub vars: u32,
    /// As in [`WrittenGoal`].
    pub source: u32,
    /// A bit for each of the head's first arguments that is no variable.
    pub fixed: u8,
}

impl Rule {
    fn new(terms: &Terms, head: Term, (entry, vars): (u32, u32), source: u32) -> Rule {
        let fixed = terms
            .args(head)
            .iter()
            .zip(0..u8::BITS)
            .map(|(arg, position)| u8::from(arg.as_var().is_none()) << position);
        Rule { head, entry, vars, source, fixed: fixed.sum() }
    }
}

pub(super) struct Procedure {
    pub functor: Functor,
    /// A range of [`Code::rules`], once compiled.
    pub rules: Option<(u32, u32)>,
    pub indexes: Option<Box<Indexes>>,
    pub shortcut: Option<Shortcut>,
}

impl Procedure {
    fn new(functor: Functor, shortcut: Option<Shortcut>) -> Procedure {
        Procedure { functor, rules: None, indexes: None, shortcut }
    }
}

#[derive(Clone, Copy)]
pub(super) enum Target {
    Procedure(u32),
    Table(TableId),
    Builtin(Builtin),
    /// With the procedure for an untabled goal.
    Tnot(u32),
    Undefined,
    Unknown,
}

/// The first procedures are the plan's predicates; library predicates follow as they are needed.
pub(super) struct Code {
    pub instructions: Vec<Instruction>,
    pub origins: Vec<WrittenGoal>,
    pub rules: Vec<Rule>,
    pub procedures: Vec<Procedure>,
    pub memo: Memo,
    library: FxHashMap<Functor, Target>,
}

impl Code {
    pub fn new(plan: &Plan) -> Code {
        let procedures = plan.predicates.iter().map(|it| Procedure::new(it.functor, None));
        let mut code = Code {
            instructions: Vec::with_capacity(96),
            origins: Vec::with_capacity(96),
            rules: Vec::with_capacity(32),
            procedures: procedures.collect(),
            memo: Memo::default(),
            library: FxHashMap::default(),
        };
        code.instructions.push(Instruction::Answer);
        code.origins.push(WrittenGoal { rule: NONE, goal: Term::TRUE });
        code
    }

    /// Library code sees only the library, whatever the user redefines.
    pub fn resolve(&mut self, plan: &Plan, terms: &Terms, functor: Functor, in_library: bool) -> Target {
        if let Some(id) = plan.predicate(functor).filter(|_| !in_library) {
            let predicate = &plan.predicates[id];
            return match predicate.table {
                Some(table) => Target::Table(table),
                None if predicate.reached => Target::Procedure(id.raw()),
                None => Target::Unknown,
            };
        }
        *self.library.entry(functor).or_insert_with(|| {
            let (name, arity) = (terms.text(functor.name), functor.arity as usize);
            if let Some(run) = builtins::lookup(name, arity) {
                Target::Builtin(run)
            } else if library::clauses(name, arity).is_some() {
                self.procedures.push(Procedure::new(functor, Shortcut::of(name, arity)));
                let procedure = self.procedures.len() as u32 - 1;
                match name {
                    "tnot" => Target::Tnot(procedure),
                    "undefined" => Target::Undefined,
                    _ => Target::Procedure(procedure),
                }
            } else {
                Target::Unknown
            }
        })
    }

    #[inline]
    pub fn rules_of(&mut self, plan: &Plan, terms: &mut Terms, procedure: u32) -> (u32, u32) {
        match self.procedures[procedure as usize].rules {
            Some(rules) => rules,
            None => self.compile_procedure(plan, terms, procedure),
        }
    }

    #[inline(never)]
    fn compile_procedure(&mut self, plan: &Plan, terms: &mut Terms, procedure: u32) -> (u32, u32) {
        let start = self.rules.len() as u32;
        if let Some(predicate) = plan.predicates.get(procedure as usize) {
            self.rules.reserve(predicate.clauses.len());
            for &source in &predicate.clauses {
                let clause = &plan.program.clauses[source as usize];
                let code = match clause.is_fact() {
                    true => (NONE, clause.vars),
                    false => self.compile_rule(plan, terms, clause, source),
                };
                self.rules.push(Rule::new(terms, clause.head, code, source));
            }
        } else {
            let Functor { name, arity } = self.procedures[procedure as usize].functor;
            for clause in library::clauses(terms.text(name), arity as usize).unwrap_or_default() {
                let [head, body] = [clause.head, clause.body].map(|part| terms.import(&library::program().terms, part));
                let code = match clause.is_fact() {
                    true => (NONE, clause.vars),
                    false => self.compile(plan, terms, body, clause.vars, NONE, true),
                };
                self.rules.push(Rule::new(terms, head, code, NONE));
            }
        }
        let rules = (start, self.rules.len() as u32);
        self.procedures[procedure as usize].rules = Some(rules);
        rules
    }
}

pub(super) fn unknown(plan: &Plan, terms: &Terms, functor: Functor) -> Stop {
    let reason = match plan.predicate(functor) {
        None => crate::unknown::message(plan, terms, functor),
        Some(_) => format!(
            "{} is called by a name built at run time, so its stratum is unknown; name it in a clause",
            tabfuzz_program::Writer::new(terms, &plan.program.operators).functor(functor)
        ),
    };
    Stop::refused(reason)
}
