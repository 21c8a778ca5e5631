//! Finds the clauses that a call may match, through hash indexes built when an argument is first seen bound.

use super::code::Rule;
use super::{Rules, Solver};
use crate::Stop;
use crate::form::Seal;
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
    #[inline(always)]
    pub(super) fn candidates(&mut self, procedure: u32, args: usize, seal: Seal) -> Result<Rules, Stop> {
        let (next, end) = self.code.rules_of(self.plan, &mut self.heap.terms, procedure);
        let arity = self.code.procedures[procedure as usize].functor.arity.min(u8::BITS) as usize;
        let is_bound = |position: usize| !self.heap.deref(self.heap.cell(args + position)).is(Tag::Ref);
        let bound = (0..arity).fold(0, |bound, position| bound | u8::from(is_bound(position)) << position);
        let rules = Rules { next, end, args: args as u32, bound, seal };
        if end - next < WORTH_INDEXING { Ok(rules) } else { self.narrowest_group(procedure, rules) }
    }

    fn narrowest_group(&mut self, procedure: u32, all: Rules) -> Result<Rules, Stop> {
        let procedure = &mut self.code.procedures[procedure as usize];
        procedure.indexes.resize_with(procedure.functor.arity as usize, || None);
        let mut best = all;
        for (position, index) in procedure.indexes.iter_mut().enumerate() {
            let value = self.heap.deref(self.heap.cell(all.args as usize + position));
            if value.is(Tag::Ref) {
                continue;
            }
            let index = index.get_or_insert_with(|| {
                ArgumentIndex::new(&self.heap.terms, &mut self.code.rules, (all.next, all.end), position)
            });
            if let Some((next, end)) =
                index.group(&mut self.heap, value)?.filter(|(next, end)| end - next < best.end - best.next)
            {
                best = Rules { next, end, bound: all.bound & !1u8.checked_shl(position as u32).unwrap_or(0), ..all };
            }
            if best.end - best.next < WORTH_INDEXING {
                break;
            }
        }
        self.heap.spend(u64::from(best.end - best.next) / 8)?;
        Ok(best)
    }

    /// The first of the rules from `from` on whose head does not plainly clash with the arguments; their end if none.
    #[inline(always)]
    pub(super) fn next_candidate(&self, rules: &Rules, mut from: u32) -> u32 {
        let heap = &self.heap;
        'rules: while from < rules.end {
            let rule = &self.code.rules[from as usize];
            let mut contested = rule.fixed & rules.bound;
            while contested != 0 {
                let position = contested.trailing_zeros() as usize;
                contested &= contested - 1;
                let pattern = heap.terms.cell(rule.head.payload() + 1 + position);
                let value = heap.deref(heap.cell(rules.args as usize + position));
                if value != pattern
                    && (value.is_ground() && pattern.is_ground() || heap.functor(value) != heap.terms.functor(pattern))
                {
                    from += 1;
                    continue 'rules;
                }
            }
            break;
        }
        from
    }
}
