//! Shrinks a program while it stays interesting.
//!
//! Every edit must make the program smaller by one fixed measure, so shrinking ends. No edit looks at a name, so
//! renamed copies shrink alike, and the canonical renaming then makes them equal.
//!
//! This crate is internal to tabfuzz. Only what the `tabfuzz` library exports is stable.

mod bulk;
mod edit;
mod goals;
mod inline;
mod outline;
mod remove;
mod rename;
mod search;
mod simplify;
mod subterms;

pub use outline::outline;
pub use rename::canonical;
pub use search::{Interest, Traits};

use rename::Scope;
use search::Search;
use tabfuzz_program::Program;

/// A program from which no one clause and no one goal can be taken.
#[derive(Clone, Debug)]
pub struct Minimised {
    /// Under canonical names.
    pub program: Program,
    /// Under the names that it came with.
    pub with_own_names: Program,
}

/// Shrinks `program` while `interesting` holds. `None` if it does not hold to begin with.
pub fn shrink(program: &Program, mut interesting: impl FnMut(&Program) -> bool) -> Option<Minimised> {
    minimise(program, Effort::Full, &mut |candidate| {
        if interesting(candidate) { Interest::Some(Traits::default()) } else { Interest::None }
    })
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Effort {
    Full,
    /// For a program that was shrunk under a cheaper judge: the other edits are tried only if a clause or goal can go.
    Confirm,
}

/// Shrinks `program` while `ask` takes an interest in it. `None` if it takes none to begin with.
pub fn minimise(program: &Program, effort: Effort, ask: &mut dyn FnMut(&Program) -> Interest) -> Option<Minimised> {
    let mut search = Search::start(program, ask)?;
    if effort == Effort::Full || search.at_any_cause(remove::one_part) {
        reduce(&mut search);
    }
    let with_own_names = search.program().clone();
    loop {
        for &scope in Scope::ALL {
            if search.replace(rename::renamed(search.program(), scope)) {
                break;
            }
        }
        // New names can change the order of terms, and with it what can go.
        if !search.at_any_cause(remove::one_part) {
            return Some(Minimised { program: search.finish(), with_own_names });
        }
        reduce(&mut search);
    }
}

/// A pass makes all the edits of its kind that it can, and says whether it made any.
type Pass = fn(&mut Search) -> bool;

/// Those that take whole parts away go first, because each part makes the other passes ask more questions.
const PASSES: &[Pass] = &[
    remove::predicates,
    remove::clauses,
    remove::queries,
    goals::remove,
    remove::declarations,
    remove::options,
    remove::updates,
    inline::unfold,
    remove::arguments,
    goals::replace_by_values,
    inline::merge,
    simplify::modes,
    subterms::lists,
    simplify::renumber,
    simplify::functors,
    simplify::constants,
    subterms::expressions,
];

fn reduce(search: &mut Search) {
    bulk::reduce(search);
    while PASSES.iter().filter(|pass| pass(search)).count() > 0 || search.at_any_cause(remove::one_part) {}
}
