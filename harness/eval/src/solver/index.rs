//! Finds the clauses that a call may match, through hash indexes built when an argument is first seen bound.

use super::Solver;
use super::code::Rule;
use crate::Stop;
use crate::heap::Heap;
use rustc_hash::FxHashMap;
use tabfuzz_program::{Tag, Term, Terms};

/// Fewer clauses than this are scanned.
const WORTH_INDEXING: u32 = 12;

/// Groups are ranges of the solver's rules: the index holds copies, so that a group is contiguous in memory.
pub(super) struct ArgumentIndex {
    /// Every clause has a ground term here, so whole terms are the keys, not just their functors.
    whole_terms: bool,
    groups: FxHashMap<Term, (u32, u32)>,
    /// The clauses for any other key.
    others: (u32, u32),
}

fn principal(terms: &Terms, term: Term) -> Term {
    if term.is_compound() { terms.cell(term.payload()) } else { term }
}

impl ArgumentIndex {
    fn new(terms: &Terms, rules: &mut Vec<Rule>, (start, end): (u32, u32), position: usize) -> ArgumentIndex {
        let argument = |rule: &Rule| terms.args(rule.head)[position];
        let range = start as usize..end as usize;
        let whole_terms = rules[range.clone()].iter().all(|rule| argument(rule).is_ground());
        let key = |rule: &Rule| match argument(rule) {
            term if term.is(Tag::Var) => None,
            term => Some(if whole_terms { term } else { principal(terms, term) }),
        };
        let mut groups: FxHashMap<Term, (u32, u32)> = FxHashMap::default();
        let mut keys = Vec::new();
        let mut wild = 0;
        for rule in &rules[range.clone()] {
            let Some(key) = key(rule) else {
                wild += 1;
                continue;
            };
            let group = groups.entry(key).or_insert_with(|| {
                keys.push(key);
                (0, 0)
            });
            group.1 += 1;
        }
        // A clause with a variable here joins every group.
        if wild as usize * keys.len() > 8 * range.len() {
            return ArgumentIndex { whole_terms: false, groups: FxHashMap::default(), others: (start, end) };
        }
        let mut next = rules.len() as u32;
        for key in &keys {
            groups.entry(*key).and_modify(|group| (*group, next) = ((next, next), next + group.1 + wild));
        }
        let mut others = (next, next);
        rules.reserve_exact((next + wild) as usize - rules.len());
        rules.resize((next + wild) as usize, rules[range.start]);
        for at in range {
            let rule = rules[at];
            let mut append = |group: &mut (u32, u32)| {
                rules[group.1 as usize] = rule;
                group.1 += 1;
            };
            match key(&rule).and_then(|key| groups.get_mut(&key)) {
                Some(group) => append(group),
                None => groups.values_mut().chain([&mut others]).for_each(append),
            }
        }
        ArgumentIndex { whole_terms, groups, others }
    }

    /// `None` if the value is not bound enough.
    fn group(&self, heap: &mut Heap, value: Term) -> Result<Option<(u32, u32)>, Stop> {
        let key = match (self.whole_terms, value.is(Tag::Heap)) {
            (true, _) => Some(heap.freeze(value)?).filter(|key| key.is_ground()),
            (false, true) => Some(heap.cell(value.payload())),
            (false, false) => Some(principal(&heap.terms, value)),
        };
        Ok(key.map(|key| self.groups.get(&key).copied().unwrap_or(self.others)))
    }
}

impl Solver<'_> {
    /// A range of rules that holds every clause that may match, in source order.
    #[inline]
    pub(super) fn candidates(&mut self, procedure: u32, args: usize) -> Result<(u32, u32), Stop> {
        let all = self.code.rules_of(self.plan, &mut self.heap.terms, procedure);
        if all.1 - all.0 < WORTH_INDEXING { Ok(all) } else { self.narrowest_group(procedure, args, all) }
    }

    fn narrowest_group(&mut self, procedure: u32, args: usize, all: (u32, u32)) -> Result<(u32, u32), Stop> {
        let procedure = &mut self.code.procedures[procedure as usize];
        procedure.indexes.resize_with(procedure.functor.arity as usize, || None);
        let mut best = all;
        for (position, index) in procedure.indexes.iter_mut().enumerate() {
            let value = self.heap.deref(self.heap.cell(args + position));
            if value.is(Tag::Ref) || best.1 - best.0 < WORTH_INDEXING {
                continue;
            }
            let index =
                index.get_or_insert_with(|| ArgumentIndex::new(&self.heap.terms, &mut self.code.rules, all, position));
            best = index.group(&mut self.heap, value)?.filter(|it| it.1 - it.0 < best.1 - best.0).unwrap_or(best);
        }
        self.heap.spend(u64::from(best.1 - best.0) / 8)?;
        Ok(best)
    }

    /// The first rule in `from..end` whose head does not plainly clash with the arguments; `end` if none.
    #[inline]
    pub(super) fn next_candidate(&self, mut from: u32, end: u32, args: usize) -> u32 {
        let heap = &self.heap;
        let fits = |(position, &pattern): (usize, &Term)| {
            if pattern.is(Tag::Var) {
                return true;
            }
            let value = heap.deref(heap.cell(args + position));
            if value.is_ground() && pattern.is_ground() {
                return value == pattern;
            }
            value.is(Tag::Ref) || heap.functor(value) == heap.terms.functor(pattern)
        };
        while from < end && !heap.terms.args(self.code.rules[from as usize].head).iter().enumerate().all(fits) {
            from += 1;
        }
        from
    }
}
