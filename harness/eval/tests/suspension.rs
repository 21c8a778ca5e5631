//! A suspended call comes back with its terms as they were, whether its cells were copied or stored.

use tabfuzz_eval::bottom_up::BottomUp;
use tabfuzz_eval::slg::{self, Scheduling};
use tabfuzz_eval::{Plan, Session};
use tabfuzz_program::{Dialect, Program};

#[test]
fn terms_keep_their_shape_and_their_shared_variables() {
    // Each arity has other low bits, and a long list is too much to copy.
    for (arity, padding) in (1..=17).flat_map(|arity| [(arity, 0), (arity, 100)]) {
        let text = format!(
            ":- table n/1. n(0).
             n(Y) :- length(_, {padding}), functor(T, f, {arity}), arg({arity}, T, X), W = w(T, Z), n(X), twice(Z),
                 W = w(U, z(V)), functor(U, f, {arity}), arg({arity}, U, Last), Y is Last + V + 1, Y < 4.
             twice(z(V)) :- n(V), V < 1."
        );
        let program = Program::parse(&text).unwrap();
        let (plan, terms) = Plan::new(&program, Dialect::Reference, false).unwrap();
        let session = &mut Session::new(&plan, terms);
        for run in [
            BottomUp::greedy(session).evaluate(session, &[0], 100_000),
            BottomUp::post_processing(session).evaluate(session, &[0], 100_000),
            slg::evaluate(session, Scheduling::Batch, &[0], 100_000),
            slg::evaluate(session, Scheduling::Local, &[0], 100_000),
        ] {
            assert!(run.stop.is_none(), "{text}: {:?}", run.stop);
            let answers: Vec<String> = run.answers[0].iter().map(|&answer| session.writer().term(answer)).collect();
            assert_eq!(answers, ["n(0)", "n(1)", "n(2)", "n(3)"], "{text}");
        }
    }
}
