//! Once library(yall) is loaded, SWI-Prolog compiles a lambda, which then shares only the variables before its `/`.

use crate::{Term, Terms, sym};
use rustc_hash::FxHashSet;

/// The libraries that load library(yall), in some version.
pub(super) const COMPILING_LIBRARIES: &[&str] = &["yall", "apply_macros", "clpfd", "clpb"];

/// The variables before the `/`, and the parameters, if `term` is a lambda.
fn heading(terms: &Terms, term: Term) -> Option<(Term, Term)> {
    let (left, _) = terms.pair(term, sym::LAMBDA)?;
    let (free, parameters) = terms.pair(left, sym::SLASH).unwrap_or((Term::NIL, left));
    (terms.unlist(parameters).1 == Term::NIL).then_some((free, parameters))
}

/// A lambda in `inside`, and a variable that it shares with `outside` or the rest of `inside` without saying so.
pub(super) fn undeclared_sharing(terms: &Terms, outside: &[Term], inside: Term) -> Option<(Term, u32)> {
    let (mut lambdas, mut around) = (Vec::new(), FxHashSet::default());
    outside.iter().for_each(|&part| terms.each_var(part, |number| _ = around.insert(number)));
    terms.walk(inside, |part| {
        around.extend(part.as_var());
        let found = heading(terms, part);
        lambdas.extend(found.map(|heading| (part, heading)));
        found.is_none() && !part.is_ground()
    });
    lambdas.into_iter().find_map(|(lambda, (free, parameters))| {
        let (mut declared, mut shared) = (FxHashSet::default(), None);
        terms.each_var(free, |number| _ = declared.insert(number));
        terms.each_var(lambda, |number| {
            if around.contains(&number) && !declared.contains(&number) {
                shared.get_or_insert((lambda, number));
            }
        });
        shared.or_else(|| crate::with_stack(|| undeclared_sharing(terms, &[free, parameters], terms.args(lambda)[1])))
    })
}
