//! Finds the clauses that a call may match, through hash indexes built when some arguments are first seen bound.

use super::code::Rule;
use super::{Rules, Solver};
use crate::Stop;
use crate::form::Seal;
use crate::heap::{Args, Heap};
use hashbrown::HashTable;
use rustc_hash::FxHashMap;
use tabfuzz_program::{Tag, Term, Terms, hash_terms};

/// Fewer clauses than this are scanned.
const WORTH_INDEXING: u32 = 12;
/// Each index may copy the rules, so beyond this many a new one is on a single argument.
const MOST_COMBINATIONS: usize = 8;

/// A set of argument positions. Later positions than these get only a [`FunctorIndex`].
type Mask = u32;
/// A range of the solver's rules. Indexes hold copies where that makes a group contiguous.
type Group = (u32, u32);

/// One procedure's indexes.
pub(super) struct Indexes {
    /// Where every clause has a ground term.
    ground: Mask,
    exact: Vec<ExactIndex>,
    by_functor: Vec<Option<FunctorIndex>>,
}

/// On the whole terms at some positions, together.
struct ExactIndex {
    mask: Mask,
    groups: HashTable<Group>,
}

/// On the principal functor at one position.
struct FunctorIndex {
    groups: FxHashMap<Term, Group>,
    /// The clauses for any other key.
    others: Group,
}

fn positions(mask: Mask) -> impl Iterator<Item = usize> {
    std::iter::successors(Some(mask), |rest| Some(rest & rest.wrapping_sub(1)))
        .take_while(|&rest| rest != 0)
        .map(|rest| rest.trailing_zeros() as usize)
}

fn key_of<'a>(terms: &'a Terms, rule: &Rule, mask: Mask) -> impl Iterator<Item = Term> + use<'a> {
    let first = rule.head.payload() + 1;
    positions(mask).map(move |position| terms.cell(first + position))
}

impl ExactIndex {
    fn new(terms: &Terms, rules: &mut Vec<Rule>, (start, end): Group, mask: Mask) -> ExactIndex {
        let key = |at: u32| key_of(terms, &rules[at as usize], mask);
        let hash = |at: u32| hash_terms(Term::NIL, key(at));
        // At first an entry is a group's first rule and its number.
        let mut groups: HashTable<Group> = HashTable::new();
        let (mut numbers, mut ranges) = (Vec::with_capacity((end - start) as usize), Vec::<Group>::new());
        for at in start..end {
            let entry = groups.entry(hash(at), |&(first, _)| key(first).eq(key(at)), |&(first, _)| hash(first));
            let number = entry.or_insert((at, ranges.len() as u32)).get().1;
            ranges.extend((number as usize == ranges.len()).then_some((at, at)));
            ranges[number as usize].1 += 1;
            numbers.push(number);
        }
        if !numbers.is_sorted() {
            let mut next = rules.len() as u32;
            ranges.iter_mut().for_each(|range| (*range, next) = ((next, next), next + range.1 - range.0));
            rules.reserve_exact(numbers.len());
            rules.resize(next as usize, rules[start as usize]);
            for (at, number) in (start..end).zip(numbers) {
                let range = &mut ranges[number as usize];
                rules[range.1 as usize] = rules[at as usize];
                range.1 += 1;
            }
        }
        groups.iter_mut().for_each(|entry| *entry = ranges[entry.1 as usize]);
        ExactIndex { mask, groups }
    }
}

fn principal(terms: &Terms, term: Term) -> Term {
    if term.is_compound() { terms.cell(term.payload()) } else { term }
}

impl FunctorIndex {
    fn new(terms: &Terms, rules: &mut Vec<Rule>, (start, end): Group, position: usize) -> FunctorIndex {
        let range = start as usize..end as usize;
        let key = |rule: &Rule| Some(terms.args(rule.head)[position]).filter(|it| !it.is(Tag::Var));
        let key = |rule: &Rule| key(rule).map(|term| principal(terms, term));
        let mut groups: FxHashMap<Term, Group> = FxHashMap::default();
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
            return FunctorIndex { groups: FxHashMap::default(), others: (start, end) };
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
            let mut append = |group: &mut Group| {
                rules[group.1 as usize] = rule;
                group.1 += 1;
            };
            match key(&rule).and_then(|key| groups.get_mut(&key)) {
                Some(group) => append(group),
                None => groups.values_mut().chain([&mut others]).for_each(append),
            }
        }
        FunctorIndex { groups, others }
    }

    fn group(&self, heap: &Heap, value: Term) -> Group {
        let key = if value.is(Tag::Heap) { heap.cell(value.payload()) } else { principal(&heap.terms, value) };
        self.groups.get(&key).copied().unwrap_or(self.others)
    }
}

impl Indexes {
    #[cold]
    fn new(terms: &Terms, rules: &[Rule], arity: usize) -> Box<Indexes> {
        let ground = |rule: &Rule| mask_of(terms.args(rule.head), |arg| arg.is_ground());
        let ground = rules.iter().fold(Mask::MAX, |mask, rule| mask & ground(rule));
        Box::new(Indexes { ground, exact: Vec::new(), by_functor: (0..arity).map(|_| None).collect() })
    }

    /// The clauses that have `values` at the positions of a mask: `wanted`, or a part of it.
    #[inline]
    fn exact(
        &mut self,
        terms: &Terms,
        rules: &mut Vec<Rule>,
        all: Group,
        wanted: Mask,
        values: &[Term],
    ) -> (Group, Mask) {
        let find = |exact: &[ExactIndex], mask| exact.iter().position(|index| index.mask == mask);
        let at = find(&self.exact, wanted).unwrap_or_else(|| {
            let mask = if self.exact.len() < MOST_COMBINATIONS { wanted } else { 1 << wanted.trailing_zeros() };
            find(&self.exact, mask).unwrap_or_else(|| {
                self.exact.push(ExactIndex::new(terms, rules, all, mask));
                self.exact.len() - 1
            })
        });
        let ExactIndex { mask, ref groups } = self.exact[at];
        let key = || positions(mask).map(|position| values[position]);
        let is_group = |&(first, _): &Group| key_of(terms, &rules[first as usize], mask).eq(key());
        (groups.find(hash_terms(Term::NIL, key()), is_group).copied().unwrap_or_default(), mask)
    }
}

#[inline]
fn mask_of(terms: &[Term], holds: impl Fn(Term) -> bool) -> Mask {
    terms.iter().zip(0..Mask::BITS).fold(0, |mask, (&term, position)| mask | Mask::from(holds(term)) << position)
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

    #[inline(never)]
    fn narrowest_group(&mut self, procedure: u32, all: Rules) -> Result<Rules, Stop> {
        let (heap, rules) = (&mut self.heap, &mut self.code.rules);
        let (procedure, whole) = (&mut self.code.procedures[procedure as usize], (all.next, all.end));
        let (first, arity) = (all.args as usize, procedure.functor.arity as usize);
        let mut values: Args = heap.dereferenced(first..first + arity);
        let indexes = procedure
            .indexes
            .get_or_insert_with(|| Indexes::new(&heap.terms, &rules[all.next as usize..all.end as usize], arity));
        let (mut best, mut matched) = (whole, 0);
        let is_large = |(next, end): Group| end - next >= WORTH_INDEXING;
        let stored = indexes.ground & mask_of(&values, Term::is_ground);
        if stored != 0 {
            (best, matched) = indexes.exact(&heap.terms, rules, whole, stored, &values);
        }
        if is_large(best) {
            for position in positions(indexes.ground & mask_of(&values, |value| value.is(Tag::Heap))) {
                let frozen = heap.freeze(values[position])?;
                values[position] = if frozen.is_ground() { frozen } else { values[position] };
            }
            let ground = indexes.ground & mask_of(&values, Term::is_ground);
            if ground != stored {
                (best, matched) = indexes.exact(&heap.terms, rules, whole, ground, &values);
            }
        }
        let exactly = matched;
        for (position, (index, &value)) in indexes.by_functor.iter_mut().zip(&values).enumerate() {
            let bit = Mask::checked_shl(1, position as u32).unwrap_or(0);
            if !is_large(best) {
                break;
            } else if !value.is(Tag::Ref) && exactly & bit == 0 {
                let index = index.get_or_insert_with(|| FunctorIndex::new(&heap.terms, rules, whole, position));
                let (next, end) = index.group(heap, value);
                if end - next < best.1 - best.0 {
                    (best, matched) = ((next, end), bit);
                }
            }
        }
        heap.spend(u64::from(best.1 - best.0) / 8)?;
        Ok(Rules { next: best.0, end: best.1, bound: all.bound & !(matched as u8), ..all })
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
