//! Clauses compiled to a flat list of instructions, each predicate at its first call.

use super::index::ArgumentIndex;
use crate::builtins::{self, Builtin};
use crate::form::{Comparison, Conjuncts, Form, Seal};
use crate::plan::{Plan, TableId};
use crate::{NONE, Stop, library};
use rustc_hash::FxHashMap;
use tabfuzz_program::{Functor, Term, Terms, with_stack};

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
    /// A condition that is one comparison needs no choice point.
    Test {
        comparison: Comparison,
        left: Term,
        right: Term,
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
}

/// The goal that an instruction came from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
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
    pub indexes: Vec<Option<ArgumentIndex>>,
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
    library: FxHashMap<Functor, Target>,
}

impl Code {
    pub fn new(plan: &Plan) -> Code {
        let procedures =
            plan.predicates.iter().map(|it| Procedure { functor: it.functor, rules: None, indexes: Vec::new() });
        let mut code = Code {
            instructions: Vec::with_capacity(96),
            origins: Vec::with_capacity(96),
            rules: Vec::with_capacity(32),
            procedures: procedures.collect(),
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
                self.procedures.push(Procedure { functor, rules: None, indexes: Vec::new() });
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

    fn compile_procedure(&mut self, plan: &Plan, terms: &mut Terms, procedure: u32) -> (u32, u32) {
        let start = self.rules.len() as u32;
        if let Some(predicate) = plan.predicates.get(procedure as usize) {
            self.rules.reserve(predicate.clauses.len());
            for &source in &predicate.clauses {
                let clause = &plan.program.clauses[source as usize];
                let code = match clause.is_fact() {
                    true => (NONE, clause.vars),
                    false => self.compile(plan, terms, clause.body, clause.vars, source, false),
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

    /// Returns where the body starts, and how many variables its frame needs.
    pub fn compile(
        &mut self,
        plan: &Plan,
        terms: &Terms,
        body: Term,
        vars: u32,
        rule: u32,
        in_library: bool,
    ) -> (u32, u32) {
        let entry = self.instructions.len() as u32;
        let mut compiler = Compiler { code: self, plan, terms, vars, rule, in_library };
        compiler.body(body, Seal::Open, Instruction::Cut);
        let (end, vars) = (compiler.emit(Instruction::Proceed, body), compiler.vars);
        // So that a call at the end of a branch is a last call too.
        for at in (entry as usize..end).rev() {
            if matches!(self.instructions[at], Instruction::Jump(to) if matches!(self.instructions[to as usize], Instruction::Proceed))
            {
                self.instructions[at] = Instruction::Proceed;
            }
        }
        (entry, vars)
    }
}

struct Compiler<'a, 'p> {
    code: &'a mut Code,
    plan: &'a Plan<'p>,
    terms: &'a Terms,
    vars: u32,
    rule: u32,
    in_library: bool,
}

impl Compiler<'_, '_> {
    fn emit(&mut self, instruction: Instruction, goal: Term) -> usize {
        self.code.instructions.push(instruction);
        self.code.origins.push(WrittenGoal { rule: self.rule, goal });
        self.code.instructions.len() - 1
    }

    /// Points the branch at `from` to the next instruction.
    fn land(&mut self, from: usize) {
        let here = self.code.instructions.len() as u32;
        if let Instruction::Alternative(target)
        | Instruction::Jump(target)
        | Instruction::Test { otherwise: target, .. } = &mut self.code.instructions[from]
        {
            *target = here;
        }
    }

    fn slot(&mut self) -> u32 {
        self.vars += 1;
        self.vars - 1
    }

    fn form(&self, goal: Term) -> Form {
        if self.in_library { Form::of(self.terms, goal, |_| false) } else { self.plan.form(self.terms, goal) }
    }

    /// `cut` is what `!` means here.
    fn body(&mut self, body: Term, seal: Seal, cut: Instruction) {
        let mut goals = Conjuncts::new(self.terms, body, seal);
        while let Some((goal, seal)) = goals.next(self.terms) {
            let instruction = match self.form(goal) {
                Form::Fail => Instruction::Fail,
                Form::Cut => cut,
                Form::Unify(left, right) => Instruction::Unify(left, right),
                Form::Is(result, expression) => Instruction::Is(result, expression),
                Form::Compare(comparison, left, right) => Instruction::Compare(comparison, left, right),
                Form::Call { .. } | Form::Phrase(_) | Form::NotCallable => Instruction::Indirect { goal, seal },
                Form::Predicate(functor) => match self.code.resolve(self.plan, self.terms, functor, self.in_library) {
                    Target::Procedure(procedure) => Instruction::Call { goal, procedure, seal },
                    Target::Table(table) => Instruction::Tabled { goal, table, seal },
                    Target::Builtin(run) => Instruction::Builtin { goal, run },
                    Target::Tnot(_) | Target::Undefined => Instruction::Indirect { goal, seal },
                    Target::Unknown => Instruction::Unknown(functor),
                },
                control => {
                    with_stack(|| self.control(goal, control, seal, cut));
                    continue;
                }
            };
            self.emit(instruction, goal);
        }
    }

    fn control(&mut self, goal: Term, form: Form, seal: Seal, cut: Instruction) {
        let negated = seal.max(Seal::Negated);
        match form {
            Form::And(..) => self.body(goal, seal, cut),
            Form::Wrapped(inner) => self.body(inner, seal, cut),
            Form::Or(left, right) => {
                let fork = self.emit(Instruction::Alternative(NONE), goal);
                self.branches(fork, goal, [left, right], seal, cut);
            }
            Form::If { condition, then, otherwise, soft } => {
                let fork = if let Form::Compare(comparison, left, right) = self.form(condition) {
                    self.emit(Instruction::Test { comparison, left, right, otherwise: NONE }, condition)
                } else {
                    let (slot, fork) = self.attempt(goal, condition, Seal::Ordered);
                    self.emit(
                        if soft { Instruction::SoftCut { slot } } else { Instruction::CutTo { slot, keep: 0 } },
                        goal,
                    );
                    fork
                };
                self.branches(fork, goal, [then, otherwise], seal, cut);
            }
            Form::Not(inner) => {
                let attempt = self.attempt(goal, inner, negated);
                self.refute(goal, attempt);
            }
            Form::Forall(generator, test) => {
                let outer = self.attempt(goal, generator, negated);
                let inner = self.attempt(goal, test, negated);
                self.refute(goal, inner);
                self.refute(goal, outer);
            }
            Form::Findall { template, goal: inner, result } => {
                let slot = self.slot();
                self.emit(Instruction::MarkBag { slot }, goal);
                let (_, fork) = self.attempt(goal, inner, Seal::Ordered);
                self.emit(Instruction::Collect(template), goal);
                self.land(fork);
                self.emit(Instruction::Gather { slot, result }, goal);
            }
            _ => {}
        }
    }

    fn branches(&mut self, fork: usize, goal: Term, [first, second]: [Term; 2], seal: Seal, cut: Instruction) {
        self.body(first, seal, cut);
        let skip = self.emit(Instruction::Jump(NONE), goal);
        self.land(fork);
        self.body(second, seal, cut);
        self.land(skip);
    }

    /// Runs `inner` above a new alternative, out of reach of its cuts. Returns the slot that marks it, and the fork.
    fn attempt(&mut self, goal: Term, inner: Term, seal: Seal) -> (u32, usize) {
        let slot = self.slot();
        self.emit(Instruction::MarkChoices { slot }, goal);
        let fork = self.emit(Instruction::Alternative(NONE), goal);
        self.body(inner, seal, Instruction::CutTo { slot, keep: 1 });
        (slot, fork)
    }

    /// Fails where the attempt succeeded, and goes on where it failed.
    fn refute(&mut self, goal: Term, (slot, fork): (u32, usize)) {
        self.emit(Instruction::CutTo { slot, keep: 0 }, goal);
        self.emit(Instruction::Fail, goal);
        self.land(fork);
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
