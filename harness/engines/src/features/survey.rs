//! The features of each predicate, and who calls whom.

use super::{Feature, Features};
use crate::translate::{called_arguments, has_cut};
use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashSet};
use tabfuzz_program::{AsOption, Clause, Functor, Leaving, Mode, Program, Step, Term, sym, with_stack};

/// The built-ins whose solutions for an instance of a goal are the instances of its solutions, unless they raise an error.
const PURE: &str =
    ", ; | true fail false = is =:= =\\= < > =< >= call tnot undefined throw member append select between succ";

/// The built-ins that raise no error, however general their call.
const HARMLESS: &str = ", ; | true fail false = undefined";

pub struct Survey {
    predicates: IndexMap<Functor, Predicate, FxBuildHasher>,
    /// Of all the predicates and steps together.
    pub all: Features,
    /// The predicates that the steps name.
    roots: Vec<usize>,
    /// It calls a built-in that may raise an error.
    pub may_raise: bool,
}

#[derive(Default)]
struct Predicate {
    features: Features,
    callees: Vec<usize>,
}

/// A walk over one body.
struct Walk<'a> {
    program: &'a Program,
    survey: &'a Survey,
    found: &'a mut Predicate,
    marks: &'a mut Marks,
    /// The variables of the head and of the goals so far.
    named: FxHashSet<u32>,
}

/// Calls that give a feature to what they call.
#[derive(Default)]
struct Marks {
    sealed: Vec<usize>,
    cut_over: Vec<usize>,
    open_key: Vec<usize>,
    shared_value: Vec<usize>,
    /// The calls under `tnot/1` in the body that is being walked.
    negated: Vec<usize>,
    may_raise: bool,
}

impl Survey {
    pub fn of(program: &Program) -> Survey {
        let (predicates, all, roots) = Default::default();
        let mut survey = Survey { predicates, all, roots, may_raise: false };
        survey.declare(program);
        let (mut marks, mut negations) = (Marks::default(), Vec::new());
        for clause in &program.clauses {
            let Some(at) = program.terms.functor(clause.head).and_then(|it| survey.predicates.get_index_of(&it)) else {
                continue;
            };
            let mut found = std::mem::take(&mut survey.predicates[at]);
            Walk { program, survey: &survey, found: &mut found, marks: &mut marks, named: FxHashSet::default() }
                .clause(clause);
            survey.predicates[at] = found;
            negations.extend(marks.negated.drain(..).map(|negated| (at, negated)));
        }
        Predicate { features: survey.all, callees: survey.roots } = survey.of_steps(program, &mut marks);
        survey.may_raise = marks.may_raise;
        survey.mark(Feature::Sealed, &marks.sealed);
        survey.mark(Feature::CutOver, &marks.cut_over);
        marks.open_key.iter().for_each(|&at| _ = survey.predicates[at].features.insert(Feature::OpenKey));
        marks.shared_value.iter().for_each(|&at| _ = survey.predicates[at].features.insert(Feature::SharedValue));
        for (_, step) in program.steps() {
            if let Step::AbolishSubgoals(call) = step
                && let Some(table) = program.terms.functor(call).and_then(|it| survey.predicates.get_mut(&it))
            {
                table.features.insert(Feature::AbolishedByCall);
            }
        }
        survey.mark_cycles(&negations);
        survey.all.extend(survey.predicates.values().flat_map(|predicate| &predicate.features));
        survey
    }

    pub fn predicates(&self) -> usize {
        self.predicates.len()
    }

    pub fn of_predicate(&self, at: usize) -> &Features {
        &self.predicates[at].features
    }

    /// The predicates that `roots` reach, themselves included.
    pub fn reached(&self, roots: &[usize]) -> impl Iterator<Item = usize> + use<> {
        let (mut is_reached, mut pending) = (vec![false; self.predicates()], roots.to_vec());
        while let Some(next) = pending.pop() {
            if !std::mem::replace(&mut is_reached[next], true) {
                pending.extend(&self.predicates[next].callees);
            }
        }
        (0..).zip(is_reached).filter_map(|(at, is_reached)| is_reached.then_some(at))
    }

    /// The predicates that the steps reach.
    pub fn needed(&self) -> impl Iterator<Item = Functor> {
        self.reached(&self.roots).filter_map(|at| Some(*self.predicates.get_index(at)?.0))
    }

    fn declare(&mut self, program: &Program) {
        for table in &program.tables {
            let features = &mut self.predicates.entry(table.functor()).or_default().features;
            features.insert(Feature::Tabled);
            features.extend((!table.is_plain()).then_some(Feature::Modes));
            features.extend(
                table.modes.iter().rev().skip(1).any(|&mode| mode == Mode::NotTabled).then_some(Feature::InnerNt),
            );
            features.extend(
                table.modes.iter().any(|mode| matches!(mode, Mode::Min | Mode::Max)).then_some(Feature::Objective),
            );
            features.extend(table.modes.contains(&Mode::NotTabled).then_some(Feature::Nt));
            features.extend(program.is_dynamic(table.functor()).then_some(Feature::DynamicTable));
            features.extend(table.options.iter().map(Feature::Option));
        }
        for dynamic in &program.dynamic {
            let options = dynamic.options.with(AsOption::Dynamic).iter().map(Feature::Option);
            self.predicates.entry(dynamic.functor).or_default().features.extend(options);
        }
        for functor in program.clauses.iter().filter_map(|clause| program.terms.functor(clause.head)) {
            self.predicates.entry(functor).or_default();
        }
        for table in &program.tables {
            for &mode in &table.modes {
                let named = match mode {
                    Mode::Lattice(join) => self.predicates.get_index_of(&Functor::new(join, 3)),
                    Mode::Po(order) => self.predicates.get_index_of(&Functor::new(order, 2)),
                    _ => None,
                };
                self.predicates[&table.functor()].callees.extend(named);
            }
        }
    }

    fn of_steps(&self, program: &Program, marks: &mut Marks) -> Predicate {
        let (mut found, mut named, mut goals) = (Predicate::default(), Vec::new(), 0);
        for (query, step) in program.steps() {
            let mut walk = Walk { program, survey: self, found: &mut found, marks, named: FxHashSet::default() };
            match step {
                Step::Goal => walk.body(query.body, 0, false),
                Step::Abandoned(_, goal) => {
                    walk.body(goal, 0, true);
                    walk.note(Feature::Abandoning);
                }
                Step::Update(update, fact) => {
                    walk.note(Feature::Updates);
                    found.features.extend(fact.as_atom().map(|_| Feature::NullaryUpdates));
                    found.features.extend((update.adds() && !fact.is_ground()).then_some(Feature::Variables));
                }
                Step::AbolishAll | Step::AbolishSubgoals(_) => walk.note(Feature::Abolishing),
            }
            goals += usize::from(matches!(step, Step::Goal | Step::Abandoned(..)));
            named.append(&mut found.callees);
            if let Step::Update(_, subject)
            | Step::AbolishSubgoals(subject)
            | Step::Abandoned(Leaving::ByException { trigger: Some(subject) }, _) = step
            {
                named.extend(program.terms.functor(subject).and_then(|it| self.predicates.get_index_of(&it)));
            }
        }
        found.features.extend((goals > 1).then_some(Feature::SeveralGoals));
        Predicate { callees: named, ..found }
    }

    fn mark(&mut self, feature: Feature, roots: &[usize]) {
        self.reached(roots).for_each(|at| _ = self.predicates[at].features.insert(feature));
    }

    /// `negations` holds each predicate that calls `tnot/1`, with what it negates.
    fn mark_cycles(&mut self, negations: &[(usize, usize)]) {
        for &(caller, negated) in negations {
            if self.reached(&[negated]).any(|at| at == caller) {
                self.predicates[caller].features.insert(Feature::Undefined);
            }
        }
        let tables = (0..self.predicates()).filter(|&at| self.of_predicate(at).contains(&Feature::Tabled));
        let tables: Vec<(usize, Vec<usize>)> = tables.map(|at| (at, self.reached(&[at]).collect())).collect();
        for (lower, further) in &tables {
            let is_above = |(upper, below): &(usize, Vec<usize>)| {
                below.binary_search(lower).is_ok() && further.binary_search(upper).is_err()
            };
            let calls_back = |&at: &usize| self.predicates[at].callees.contains(lower);
            let is_recursive = further.iter().any(calls_back);
            self.predicates[*lower].features.extend(is_recursive.then_some(Feature::Recursion));
            self.predicates[*lower].features.extend(tables.iter().any(is_above).then_some(Feature::ReadFromAbove));
        }
    }
}

impl Walk<'_> {
    fn note(&mut self, feature: Feature) {
        self.found.features.insert(feature);
    }

    fn clause(&mut self, clause: &Clause) {
        let terms = &self.program.terms;
        if !clause.head.is_ground() {
            let mut is_in_body = vec![false; clause.vars as usize];
            terms.each_var(clause.body, |var| is_in_body[var as usize] = true);
            terms.each_var(clause.head, |var| {
                self.found.features.extend((!is_in_body[var as usize]).then_some(Feature::Variables));
            });
        }
        if !clause.is_fact() {
            terms.each_var(clause.head, |var| _ = self.named.insert(var));
            self.alternative(clause.body);
            self.body(clause.body, 0, false);
        }
    }

    /// Notes that what has been called so far stands before this alternative.
    fn alternative(&mut self, goal: Term) {
        if has_cut(&self.program.terms, goal) {
            self.note(Feature::Cut);
            self.marks.cut_over.extend(&self.found.callees);
        }
    }

    fn body(&mut self, body: Term, extra: usize, sealed: bool) {
        // Sealing also what follows a cut errs on the safe side, and needs one search for a whole body.
        self.goal(body, extra, sealed || has_cut(&self.program.terms, body));
    }

    fn call(&mut self, callee: usize, sealed: bool) {
        self.found.callees.push(callee);
        self.marks.sealed.extend(sealed.then_some(callee));
    }

    fn goal(&mut self, goal: Term, extra: usize, sealed: bool) {
        let terms = &self.program.terms;
        let Some(Functor { name, .. }) = terms.functor(goal) else {
            self.note(Feature::Impure);
            self.marks.may_raise = true;
            return (0..self.survey.predicates()).for_each(|callee| self.call(callee, sealed));
        };
        let (args, text) = (terms.args(goal), terms.text(name));
        if let Some(callee) = self.survey.predicates.get_index_of(&Functor::new(name, args.len() + extra)) {
            let table = self.program.table(Functor::new(name, args.len() + extra)).filter(|table| !table.is_plain());
            for (&arg, _) in args.iter().zip(table.iter().flat_map(|it| &it.modes)).filter(|(_, mode)| !mode.is_moded())
            {
                terms.each_var(arg, |var| self.marks.open_key.extend((!self.named.contains(&var)).then_some(callee)));
            }
            for value in table.iter().flat_map(|it| it.moded()).filter_map(|(at, _)| args.get(at)?.as_var()) {
                let mut uses = 0;
                terms.each_var(goal, |var| uses += usize::from(var == value));
                self.marks.shared_value.extend((uses > 1).then_some(callee));
            }
            terms.each_var(goal, |var| _ = self.named.insert(var));
            return self.call(callee, sealed);
        }
        if let (sym::COLON | sym::CARET, &[_, inner]) = (name, args) {
            return with_stack(|| self.goal(inner, extra, sealed));
        }
        if !PURE.split(' ').any(|pure| pure == text) {
            self.note(Feature::Impure);
        }
        self.marks.may_raise |= !HARMLESS.split(' ').any(|harmless| harmless == text);
        let before = self.found.callees.len();
        for called in called_arguments(terms, goal, extra) {
            let inner = args.get(called.position).copied().unwrap_or(Term::var(0));
            if matches!(name, sym::SEMICOLON | sym::BAR) && called.position == 1 {
                self.alternative(inner);
            }
            let sealed = sealed || called.sealed;
            with_stack(|| match name {
                sym::COMMA | sym::SEMICOLON | sym::BAR | sym::ARROW | sym::SOFT_ARROW => self.goal(inner, 0, sealed),
                _ => self.body(inner, called.extra, sealed),
            });
        }
        if !matches!(name, sym::COMMA | sym::SEMICOLON | sym::BAR | sym::ARROW | sym::SOFT_ARROW) {
            terms.each_var(goal, |var| _ = self.named.insert(var));
        }
        match text {
            "tnot" => {
                self.note(Feature::Tnot);
                self.marks.negated.extend(&self.found.callees[before..]);
            }
            "undefined" => self.note(Feature::Undefined),
            _ => {}
        }
    }
}
