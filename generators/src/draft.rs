//! A program under construction.
//!
//! A clause is first drafted in scratch cells, in any order, and then stored in one pass that numbers its variables.
//! Methods take `&self` so that terms can be written as nested calls.

use crate::definitions::Definition;
use smallvec::SmallVec;
use std::cell::{Cell, RefCell};
use tabfuzz_program::{Clause, Dynamic, Functor, Program, Span, Sym, Table, Tag, Term, Terms, sym};

macro_rules! names {
    ($($name:ident $text:literal)*) => {
        /// A name that is interned when it is first used.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Name { $($name),* }
        const NAMES: &[&str] = &[$($text),*];
    };
}

names! {
    P "p" Q "q" R "r" S "s" T "t" U "u"
    A "a" B "b" C "c" D "d" E "e" F "f"
    X "x" Y "y" Z "z" Top "top"
    H "h" Stop "stop" Tnot "tnot" Undefined "undefined" Throw "throw" Catch "catch"
    Assertz "assertz" Retract "retract"
    AbolishAllTables "abolish_all_tables" AbolishTableSubgoals "abolish_table_subgoals"
    Edge "edge" Node "node" Cost "cost" Via "via"
    Between "between" Memberchk "memberchk" Var "var" Nonvar "nonvar" ShiftLeft "<<"
    OrdAddElement "ord_add_element" OrdIntersection "ord_intersection" OrdSubtract "ord_subtract"
}

impl Name {
    pub const PREDICATES: [Name; 6] = [Name::P, Name::Q, Name::R, Name::S, Name::T, Name::U];
    pub const NODES: [Name; 6] = [Name::A, Name::B, Name::C, Name::D, Name::E, Name::F];
}

pub type Args = SmallVec<[Term; 6]>;

pub struct Draft {
    program: RefCell<Program>,
    names: [Cell<Option<Sym>>; NAMES.len()],
    definitions: RefCell<SmallVec<[(&'static Definition, Sym); 4]>>,
    /// The compounds of the current clause, each a header and its arguments. Their terms are tagged `Heap`.
    cells: RefCell<Vec<Term>>,
    goals: RefCell<SmallVec<[Term; 16]>>,
    vars: Cell<u32>,
    /// Variables that stand once in each branch of a disjunction.
    in_both_branches: RefCell<Args>,
}

impl Draft {
    pub fn new() -> Draft {
        Draft {
            program: RefCell::new(Program { clauses: Vec::with_capacity(24), ..Program::default() }),
            names: [const { Cell::new(None) }; NAMES.len()],
            definitions: RefCell::default(),
            cells: RefCell::new(Vec::with_capacity(120)),
            goals: RefCell::default(),
            vars: Cell::new(0),
            in_both_branches: RefCell::default(),
        }
    }

    #[inline]
    pub fn sym(&self, name: Name) -> Sym {
        let known = &self.names[name as usize];
        known.get().unwrap_or_else(|| {
            let interned = self.program.borrow_mut().terms.sym(NAMES[name as usize]);
            known.set(Some(interned));
            interned
        })
    }

    pub fn interned(&self, text: &str) -> Sym {
        self.program.borrow_mut().terms.sym(text)
    }

    pub fn has_used(&self, name: Name) -> bool {
        self.names[name as usize].get().is_some()
    }

    pub fn atom(&self, name: Name) -> Term {
        Term::atom(self.sym(name))
    }

    /// For constants that need the store, such as floats.
    pub fn constant(&self, make: impl FnOnce(&mut Terms) -> Term) -> Term {
        make(&mut self.program.borrow_mut().terms)
    }

    /// The name of a definition, which the finished program will hold.
    pub fn define(&self, definition: &'static Definition) -> Sym {
        let mut definitions = self.definitions.borrow_mut();
        if let Some(&(_, name)) = definitions.iter().find(|(known, _)| std::ptr::eq(*known, definition)) {
            return name;
        }
        let from = definition.program();
        let functor = Functor::from_header(from.terms.cell(from.clauses[0].head.payload()));
        let name = self.program.borrow_mut().terms.import_sym(&from.terms, functor.name);
        definitions.push((definition, name));
        name
    }

    pub fn var(&self) -> Term {
        Term::var(self.vars.replace(self.vars.get() + 1))
    }

    #[inline]
    pub fn term(&self, name: Sym, args: &[Term]) -> Term {
        if args.is_empty() {
            return Term::atom(name);
        }
        let mut cells = self.cells.borrow_mut();
        let term = Term::tagged(Tag::Heap, cells.len());
        cells.push(Functor::new(name, args.len()).header());
        cells.extend(args.iter().copied());
        term
    }

    #[inline]
    pub fn op(&self, left: Term, name: Sym, right: Term) -> Term {
        self.term(name, &[left, right])
    }

    pub fn list(&self, items: &[Term]) -> Term {
        items.iter().rev().fold(Term::NIL, |rest, &item| self.op(item, sym::CONS, rest))
    }

    pub fn if_then_else(&self, condition: Term, then: Term, otherwise: Term) -> Term {
        self.op(self.op(condition, sym::ARROW, then), sym::SEMICOLON, otherwise)
    }

    /// Adds a goal to the body.
    #[inline]
    pub fn goal(&self, goal: Term) {
        self.goals.borrow_mut().push(goal);
    }

    pub fn first_goal(&self, goal: Term) {
        self.goals.borrow_mut().insert(0, goal);
    }

    /// Adds the goal `left name right`.
    pub fn test(&self, left: Term, name: Sym, right: Term) {
        self.goal(self.op(left, name, right));
    }

    /// Adds the goal `name(inputs..., Result)`, and gives its result.
    pub fn result_of(&self, name: Sym, inputs: &[Term]) -> Term {
        let result = self.var();
        let args: Args = inputs.iter().copied().chain([result]).collect();
        self.goal(self.term(name, &args));
        result
    }

    /// The value of an expression: a goal `Value is Expression` is added unless it is a variable or a number.
    pub fn evaluated(&self, expression: Term) -> Term {
        if !expression.is(Tag::Heap) {
            return expression;
        }
        let value = self.var();
        self.test(value, sym::IS, expression);
        value
    }

    /// Adds `( Condition -> Result = Then ; Result = Otherwise )`, and gives the result.
    pub fn chosen(&self, condition: Term, then: Term, otherwise: Term) -> Term {
        let result = self.var();
        let [then, otherwise] = [then, otherwise].map(|value| self.op(result, sym::UNIFY, value));
        self.goal(self.if_then_else(condition, then, otherwise));
        self.note_both_branches(&[result]);
        result
    }

    /// If nothing else uses one of these variables, each branch gets its own, as Prolog's style check wants.
    pub fn note_both_branches(&self, terms: &[Term]) {
        self.in_both_branches.borrow_mut().extend(terms.iter().copied().filter(|term| term.is(Tag::Var)));
    }

    pub fn goal_count(&self) -> usize {
        self.goals.borrow().len()
    }

    /// Takes back the goals from position `start` on, as one conjunction.
    pub fn take_goals(&self, start: usize) -> Term {
        let mut goals = self.goals.borrow_mut();
        let conjunction = goals[start..].iter().rev().copied().reduce(|rest, goal| self.op(goal, sym::COMMA, rest));
        goals.truncate(start);
        conjunction.unwrap_or(Term::TRUE)
    }

    pub fn declare(&self, table: Table) {
        self.program.borrow_mut().tables.push(table);
    }

    pub fn declare_dynamic(&self, dynamic: Dynamic) {
        self.program.borrow_mut().dynamic.push(dynamic);
    }

    /// Stores the clause with this head and the goals added so far.
    pub fn end_clause(&self, head: Term) {
        let clause = self.store(head, self.take_goals(0));
        self.program.borrow_mut().clauses.push(clause);
    }

    /// Stores the goals added so far as a query.
    pub fn end_query(&self) {
        let query = self.store(self.take_goals(0), Term::TRUE);
        self.program.borrow_mut().queries.push(Clause { body: query.head, ..query });
    }

    fn store(&self, head: Term, body: Term) -> Clause {
        let mut cells = self.cells.borrow_mut();
        let mut numbers = SmallVec::from_elem(Numbering::UNSEEN, self.vars.replace(0) as usize);
        for var in self.in_both_branches.borrow_mut().drain(..) {
            if occurrences(&cells, head, var) + occurrences(&cells, body, var) == 2 {
                numbers[var.payload()] = Numbering::ALWAYS_NEW;
            }
        }
        let terms = &mut self.program.borrow_mut().terms;
        let mut numbering = Numbering { cells: &cells, terms, numbers, vars: 0 };
        let (head, body) = (numbering.store(head), numbering.store(body));
        let vars = numbering.vars;
        drop(numbering);
        cells.clear();
        Clause { head, body, vars, span: Span::default(), detail: None }
    }

    pub fn finish(self) -> Program {
        let mut program = self.program.into_inner();
        for (definition, _) in self.definitions.into_inner() {
            let from = definition.program();
            for clause in &from.clauses {
                let [head, body] = [clause.head, clause.body].map(|part| program.terms.import(&from.terms, part));
                program.clauses.push(Clause { head, body, vars: clause.vars, span: Span::default(), detail: None });
            }
        }
        program
    }
}

fn parts(cells: &[Term], compound: Term) -> (Sym, &[Term]) {
    let functor = Functor::from_header(cells[compound.payload()]);
    (functor.name, &cells[compound.payload() + 1..][..functor.arity as usize])
}

fn occurrences(cells: &[Term], term: Term, var: Term) -> usize {
    if !term.is(Tag::Heap) {
        return usize::from(term == var);
    }
    parts(cells, term).1.iter().map(|&arg| occurrences(cells, arg, var)).sum()
}

/// Moves drafted terms to the store, and numbers their variables in order of first occurrence.
struct Numbering<'a> {
    cells: &'a [Term],
    terms: &'a mut Terms,
    numbers: SmallVec<[u32; 32]>,
    vars: u32,
}

impl Numbering<'_> {
    const UNSEEN: u32 = u32::MAX;
    const ALWAYS_NEW: u32 = u32::MAX - 1;

    #[inline]
    fn store(&mut self, term: Term) -> Term {
        if term.is(Tag::Heap) {
            return self.store_compound(term);
        }
        let Some(drafted) = term.as_var() else { return term };
        match &mut self.numbers[drafted as usize] {
            number @ &mut Self::UNSEEN => *number = self.vars,
            &mut Self::ALWAYS_NEW => {}
            number => return Term::var(*number),
        }
        self.vars += 1;
        Term::var(self.vars - 1)
    }

    fn store_compound(&mut self, compound: Term) -> Term {
        let (name, args) = parts(self.cells, compound);
        if let &[left, right] = args {
            let args = [self.store(left), self.store(right)];
            return self.terms.compound(name, &args);
        }
        // The widest term is a call with an input, two keys and two values.
        let mut stored = [Term::NIL; 5];
        for (place, &arg) in stored.iter_mut().zip(args) {
            *place = self.store(arg);
        }
        self.terms.compound(name, &stored[..args.len()])
    }
}
