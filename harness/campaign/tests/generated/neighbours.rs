//! Queries are run together for speed, so here each is also asked by itself.

use crate::{cases, checker};
use tabfuzz_check::Class;
use tabfuzz_generators::Profile;
use tabfuzz_program::{Dialect, Program};

/// A query on an untabled predicate may make that a table for the other queries too.
fn asks_only_tables(program: &Program) -> bool {
    let goals = program.queries.iter().flat_map(|query| program.terms.conjuncts(query.body));
    goals.map(|goal| program.terms.functor(goal)).all(|functor| functor.is_some_and(|it| program.table(it).is_some()))
}

#[test]
fn a_query_has_the_same_class_beside_others_as_alone() {
    let mut compared = [0, 0];
    for dialect in [Dialect::Reference, Dialect::Swi] {
        let mut checker = checker(dialect);
        for program in cases(Profile::Mixed, dialect, 3_000).filter(|it| it.queries.len() > 1 && asks_only_tables(it)) {
            // The queries share one budget.
            if checker.judge(&program).unwrap().stopped {
                continue;
            }
            for (query, together) in program.queries.iter().zip(checker.report(&program).unwrap().goals) {
                let alone = checker.judge(&Program { queries: vec![query.clone()], ..program.clone() }).unwrap();
                assert_eq!(together.class, alone.class, "{}\n{}", together.goal, program.to_text());
                compared[usize::from(alone.class == Class::Sound)] += 1;
            }
        }
    }
    assert!(compared.iter().all(|&count| count > 200), "{compared:?}");
}
