//! Depth-first resolution on stacks of its own. It knows nothing of tables: it pauses with a [`Pause`] and
//! lets an evaluator answer. Runs nest, so an evaluator can solve another goal while one is paused.

mod code;
mod collecting;
mod compile;
mod continuation;
mod index;
mod indirect;
mod memo;
mod shortcuts;
mod stages;
mod step;

pub use code::WrittenGoal;
pub(crate) use continuation::{Continuation, Saved};

use crate::form::Seal;
use crate::heap::{Checkpoint, Heap};
use crate::plan::{Plan, TableId};
use crate::{NONE, Stop};
use code::{ANSWER, Code};
use rustc_hash::FxHashMap;
use tabfuzz_program::{Functor, Span, Sym, Term, Terms};

/// A root frame's cells: who gets its answers, the rule being tried, then the call's arguments.
const ROOT_OWNER: usize = 0;
const ROOT_RULE: usize = 1;
const ROOT_ARGS: usize = 2;

/// A table entry that the current derivation has read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Premise {
    pub atom: Term,
    /// The evaluator's own number for the entry.
    pub entry: u32,
    /// The evaluator's own number for the call that read it; `NONE` if the table was complete.
    pub reader: u32,
}

#[derive(Clone, Copy)]
struct Frame {
    /// `NONE` for a root.
    parent: u32,
    /// The instruction at which the parent continues.
    resume: u32,
    base: u32,
    vars: u32,
    /// The height that `!` cuts to. In a root, where its premises start.
    floor: u32,
    root: u32,
    /// The derivation's first heap cell. None of its terms points further down.
    start: u32,
    seal: Seal,
}

/// A paused call of a tabled predicate. Its arguments are heap cells.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Call {
    pub table: TableId,
    pub args: u32,
}

/// A goal that may be true, false or undefined.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Literal {
    Call(Call),
    Tnot(Call),
    Undefined,
}

/// What an evaluator keeps in a choice point of its own.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Token {
    /// A range of the session's finished answer lists.
    Finished {
        next: u32,
        end: u32,
    },
    /// The same, of undefined answers.
    Undefined {
        next: u32,
        end: u32,
    },
    Reader {
        id: u32,
        cursor: u32,
    },
    /// The entries that one answer has just added to a table.
    Fresh {
        id: u32,
        next: u32,
        end: u32,
    },
    Generator,
}

/// The clauses that a call has yet to try.
#[derive(Clone, Copy)]
struct Rules {
    next: u32,
    end: u32,
    args: u32,
    /// A bit for each of the first arguments that is bound, and that no index has matched already.
    bound: u8,
    seal: Seal,
}

#[derive(Clone, Copy)]
enum Retry {
    Rules(Rules),
    /// The next value of `between/3`.
    Between {
        args: u32,
        value: i64,
    },
    /// What `member/2` has yet to go through.
    Member {
        args: u32,
        procedure: u32,
        rest: Term,
    },
    Alternative,
    Disabled,
    Evaluator(Call, Token),
    Barrier,
}

#[derive(Clone, Copy)]
struct Choice {
    retry: Retry,
    heap: Checkpoint,
    frames: u32,
    premises: u32,
    next: u32,
    frame: u32,
}

pub(crate) enum Pause {
    Call(Call, Seal),
    Literal(Literal, Seal),
    /// The current root's clause has succeeded.
    Answer,
    /// Backtracking reached an evaluator's choice point, which is still on the stack.
    Retry(Call, Token),
    /// Backtracking reached the run's barrier.
    Exhausted,
}

/// Where a nested run began.
#[derive(Clone, Copy)]
pub(crate) struct Barrier {
    choices: usize,
    bag: usize,
}

pub struct Solver<'p> {
    pub heap: Heap,
    plan: &'p Plan<'p>,
    code: Code,
    frames: Vec<Frame>,
    choices: Vec<Choice>,
    premises: Vec<Premise>,
    /// The solutions of the `findall/3` calls under way.
    bag: Vec<Term>,
    /// The cells of those solutions that are not stored.
    copies: Vec<Term>,
    next: u32,
    frame: u32,
    /// Goals compiled at run time, and whether as grammar bodies: their entry points and variable counts.
    compiled: FxHashMap<(Term, bool), (u32, u32)>,
    routes: FxHashMap<Functor, indirect::Route>,
    /// While `Some`, the user's goals that have failed, in order.
    pub(crate) failures: Option<Vec<WrittenGoal>>,
}

impl<'p> Solver<'p> {
    pub fn new(plan: &'p Plan<'p>, terms: Terms) -> Solver<'p> {
        Solver {
            heap: Heap::new(terms, 0),
            plan,
            code: Code::new(plan),
            frames: Vec::with_capacity(32),
            choices: Vec::with_capacity(32),
            premises: Vec::with_capacity(16),
            bag: Vec::new(),
            copies: Vec::new(),
            next: ANSWER,
            frame: NONE,
            compiled: FxHashMap::default(),
            routes: FxHashMap::default(),
            failures: None,
        }
    }

    /// Begins a nested run. [`Solver::leave`] must end it, however it ends.
    #[inline]
    pub(crate) fn enter(&mut self) -> Barrier {
        let barrier = Barrier { choices: self.choices.len(), bag: self.bag.len() };
        self.push_choice(Retry::Barrier, self.next);
        barrier
    }

    #[inline]
    pub(crate) fn leave(&mut self, barrier: Barrier) {
        self.restore(self.choices[barrier.choices]);
        self.choices.truncate(barrier.choices);
        self.bag.truncate(barrier.bag);
    }

    #[inline]
    fn push_choice(&mut self, retry: Retry, next: u32) {
        let (frames, premises) = (self.frames.len() as u32, self.premises.len() as u32);
        self.choices.push(Choice { retry, heap: self.heap.mark(), frames, premises, next, frame: self.frame });
    }

    #[inline]
    fn restore(&mut self, choice: Choice) {
        self.heap.undo(choice.heap);
        self.frames.truncate(choice.frames as usize);
        self.premises.truncate(choice.premises as usize);
        (self.next, self.frame) = (choice.next, choice.frame);
    }

    /// Leaves a choice point for an evaluator, at the paused call.
    #[inline]
    pub(crate) fn offer(&mut self, call: Call, token: Token) {
        self.push_choice(Retry::Evaluator(call, token), self.next);
    }

    /// Updates the evaluator's choice point on top, or with `None` drops it.
    #[inline]
    pub(crate) fn revise(&mut self, token: Option<Token>) {
        match (token, self.choices.last_mut()) {
            (Some(token), Some(Choice { retry: Retry::Evaluator(_, old), .. })) => *old = token,
            _ => drop(self.choices.pop()),
        }
    }

    #[inline]
    pub(crate) fn push_premise(&mut self, premise: Premise) {
        self.premises.push(premise);
    }

    /// Starts a derivation of the stored call `goal`, whose answers go to `owner`. Returns its arguments' cells.
    fn push_root(&mut self, owner: u32, goal: Term) -> usize {
        let variables = self.heap.new_vars(self.heap.count_vars(goal));
        let base = self.heap.push_cells(&[Term::small(owner as i32), Term::small(NONE as i32)], 0);
        self.heap.push_args(goal, variables);
        self.push_root_frame(variables, base, self.heap.terms.args(goal).len());
        base + ROOT_ARGS
    }

    fn push_root_frame(&mut self, start: usize, base: usize, arity: usize) {
        self.frame = self.frames.len() as u32;
        self.next = ANSWER;
        self.frames.push(Frame {
            parent: NONE,
            resume: ANSWER,
            base: base as u32,
            vars: (ROOT_ARGS + arity) as u32,
            floor: self.premises.len() as u32,
            root: self.frame,
            start: start as u32,
            seal: Seal::Open,
        });
    }

    /// Starts on the clauses of a tabled call. Says whether to run on or to backtrack.
    pub(crate) fn start_clauses(&mut self, owner: u32, table: TableId, variant: Term) -> Result<bool, Stop> {
        let args = self.push_root(owner, variant);
        self.call(self.plan.tables[table].predicate.raw(), args, Seal::Open)
    }

    /// Starts on any stored goal. `rule` says where it was written, as in [`WrittenGoal`].
    pub(crate) fn start_goal(&mut self, owner: u32, goal: Term, rule: u32) {
        let variables = self.heap.size();
        let count = self.heap.count_vars(goal);
        self.push_root(owner, goal);
        let (entry, vars) = self.compile(goal, count, rule);
        let base = self.heap.new_vars(vars);
        for number in 0..count as usize {
            self.heap.set_cell(base + number, self.heap.cell(variables + number));
        }
        self.push_frame(entry, base, vars, self.choices.len(), Seal::Open);
    }

    /// Starts on a tabled call whose answers go to nobody.
    pub(crate) fn start_call(&mut self, table: TableId, variant: Term) -> Call {
        Call { table, args: self.push_root(NONE, variant) as u32 }
    }

    /// Whether the paused call stands in a body, unlike one from [`Solver::start_call`].
    pub(crate) fn has_caller(&self) -> bool {
        self.next != ANSWER
    }

    /// Runs a join or an order to its first event. Its answer's last argument is the root's only one.
    pub(crate) fn run_relation(&mut self, name: Sym, left: Term, right: Term, has_result: bool) -> Result<Pause, Stop> {
        let result = self.heap.new_var();
        let base = self.heap.push_cells(&[Term::small(NONE as i32), Term::small(NONE as i32), result], 0);
        self.push_root_frame(result.payload(), base, 1);
        self.call_named(name, &[left, right, result][..2 + usize::from(has_result)], Seal::Ordered)
    }

    #[inline]
    fn root(&self) -> &Frame {
        &self.frames[self.frames[self.frame as usize].root as usize]
    }

    #[inline]
    fn root_number(&self, cell: usize) -> u32 {
        self.heap.cell(self.root().base as usize + cell).as_small().map_or(NONE, |number| number as u32)
    }

    /// Who gets the current derivation's answers.
    #[inline]
    pub(crate) fn owner(&self) -> u32 {
        self.root_number(ROOT_OWNER)
    }

    /// The clause that the current derivation began with.
    #[inline]
    pub(crate) fn rule(&self) -> u32 {
        self.root_number(ROOT_RULE)
    }

    /// The cells of the current derivation's head arguments.
    #[inline]
    pub(crate) fn head_cells(&self) -> std::ops::Range<usize> {
        let root = self.root();
        root.base as usize + ROOT_ARGS..(root.base + root.vars) as usize
    }

    #[inline]
    pub(crate) fn premises(&self) -> &[Premise] {
        &self.premises[self.root().floor as usize..]
    }

    /// The innermost goal of the user's program that is running or paused.
    pub(crate) fn origin(&self) -> Option<WrittenGoal> {
        let (mut next, mut frame) = (self.next, self.frame);
        // A deep recursion inside the library is not worth walking for a position.
        for _ in 0..1_000 {
            let origin = self.code.origins[next.checked_sub(1)? as usize];
            if origin.rule != NONE {
                return Some(origin);
            }
            let Frame { parent, resume, .. } = *self.frames.get(frame as usize)?;
            (next, frame) = (resume, parent);
        }
        None
    }

    pub(crate) fn span(&self) -> Span {
        self.origin().map_or(Span::default(), |origin| self.plan.span(origin))
    }

    #[inline]
    pub(crate) fn note_failure(&mut self) {
        if self.failures.is_some() {
            self.log_failure();
        }
    }

    #[cold]
    fn log_failure(&mut self) {
        if let (Some(origin), Some(failures)) = (self.origin(), &mut self.failures) {
            failures.push(origin);
        }
    }
}

impl Plan<'_> {
    pub fn span(&self, origin: WrittenGoal) -> Span {
        let clauses = &self.program.clauses;
        let goal = || Some(&self.goals.get((origin.rule as usize).checked_sub(clauses.len())?)?.clause);
        clauses.get(origin.rule as usize).or_else(goal).map_or(Span::default(), |clause| clause.span_of(origin.goal))
    }
}
