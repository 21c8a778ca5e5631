//! Passes that simplify one occurrence of a term at a time.

use super::edit::{self, Slot};
use super::goals::value_of;
use super::search::Search;
use super::simplify::{goal_functors, smaller_numbers};
use tabfuzz_program::{Program, Term, Terms};

/// How many of a list's items are looked into. The path to each is as long as the list before it.
const MOST_ITEMS: usize = 200;

/// One occurrence of a term. Its path starts with 0 for the head or 1 for the body, and goes on by argument.
struct Place {
    slot: Slot,
    path: Vec<usize>,
}

impl Place {
    /// The head or body, and each term from there down to this one.
    fn ancestry(&self, program: &Program) -> Vec<Term> {
        let clause = self.slot.get(program);
        let mut terms = vec![[clause.head, clause.body][self.path[0]]];
        for (depth, &position) in self.path[1..].iter().enumerate() {
            terms.push(program.terms.args(terms[depth])[position]);
        }
        terms
    }

    fn term(&self, program: &Program) -> Term {
        self.ancestry(program)[self.path.len() - 1]
    }

    fn put(&self, program: &mut Program, new: Term) {
        let steps = self.ancestry(program).into_iter().zip(&self.path[1..]).rev();
        let mut parts = [self.slot.get(program).head, self.slot.get(program).body];
        parts[self.path[0]] = steps
            .fold(new, |inner, (outer, &position)| edit::with_argument(&mut program.terms, outer, position, inner));
        self.slot.set(program, parts[0], parts[1]);
    }

    /// The places of a term's arguments, or of a list's items: a list is shortened from its start alone.
    fn inside(&self, terms: &Terms, term: Term) -> Vec<Place> {
        let below = |steps: &[usize]| Place { slot: self.slot, path: [&self.path, steps].concat() };
        match terms.unlist(term).0.len() {
            0 => (0..terms.args(term).len()).map(|position| below(&[position])).collect(),
            length => (0..length.min(MOST_ITEMS)).map(|item| below(&[vec![1; item], vec![0]].concat())).collect(),
        }
    }
}

/// Applies `simplify` to each term that is not a goal, from the outside in, for as long as it succeeds there.
fn everywhere(search: &mut Search, simplify: fn(&mut Search, &Place, Term) -> bool) -> bool {
    let goals = goal_functors(search.program());
    let is_data = |terms: &Terms, term| terms.functor(term).is_none_or(|functor| !goals.contains(&functor));
    let mut changed = false;
    for slot in Slot::all(search.program()) {
        let roots: &[usize] = if slot.is_query(search.program()) { &[1] } else { &[1, 0] };
        let mut pending: Vec<Place> = roots.iter().map(|&root| Place { slot, path: vec![root] }).collect();
        while let Some(place) = pending.pop() {
            let mut term = place.term(search.program());
            while is_data(&search.program().terms, term) && simplify(search, &place, term) {
                (term, changed) = (place.term(search.program()), true);
            }
            pending.extend(place.inside(&search.program().terms, term).into_iter().rev());
        }
    }
    search.collect_garbage();
    changed
}

/// Removes runs of items from lists.
pub fn lists(search: &mut Search) -> bool {
    everywhere(search, |search, place, term| {
        let (items, tail) = search.terms().unlist(term);
        let sizes = [items.len()].into_iter().chain(edit::chunk_sizes(items.len())).filter(|&size| size > 0);
        let mut runs = sizes.flat_map(|size| (0..items.len()).step_by(size).map(move |start| (start, start + size)));
        runs.any(|(start, end)| {
            search.attempt(|program| {
                let kept = [&items[..start], &items[end.min(items.len())..]].concat();
                let list = program.terms.list_with_tail(&kept, tail);
                place.put(program, list);
            })
        })
    })
}

/// Replaces a compound by its value or by one of its arguments, and a number by a smaller one.
pub fn expressions(search: &mut Search) -> bool {
    everywhere(search, |search, place, term| {
        // A free argument in a query asks for more, and lets the query itself go.
        let free = place.slot.is_query(search.program()).then(|| Term::var(place.slot.get(search.program()).vars));
        let terms = search.terms();
        let mut simpler: Vec<Term> = value_of(terms, term).into_iter().collect();
        simpler.extend(terms.args(term));
        simpler.extend(term.is_compound().then_some(Term::small(0)));
        simpler.extend(smaller_numbers(terms, term));
        simpler.into_iter().chain(free).any(|new| search.attempt(|program| place.put(program, new)))
    })
}
