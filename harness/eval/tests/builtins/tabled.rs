//! A closure that is declared open must be able to suspend on its caller's own table.

use tabfuzz_eval::slg::{self, Scheduling};
use tabfuzz_eval::{Plan, Session};
use tabfuzz_program::{Dialect, Program};

#[test]
fn tables_recurse_through_open_closures() {
    for reads_x in [
        "maplist(n, [X,_])",
        "maplist([_,N]>>n(N), [a,b], [_,X])",
        "maplist({}/n, [X])",
        "foldl([_,_,N]>>n(N), [a,b], 0, X)",
        "scanl([_,_,N]>>n(N), [a], 0, [_,X])",
        "partition([N,=]>>n(N), [_], _, [X], _)",
        "map_list_to_pairs([_,N]>>n(N), [a], [X-_])",
        "list_to_assoc([k-X], A), map_assoc(n, A)",
        "list_to_assoc([k-v], A), map_assoc([_,N]>>n(N), A, B), get_assoc(k, B, X)",
        "foreach(member(_, [a,b]), n(X))",
        "catch(n(X), _, fail)",
    ] {
        let program = Program::parse(&format!(":- table n/1. n(Y) :- {reads_x}, X < 2, Y is X + 1. n(0).")).unwrap();
        for scheduling in [Scheduling::Batch, Scheduling::Local] {
            let (plan, terms) = Plan::new(&program, Dialect::Reference, false).unwrap();
            let mut session = Session::new(&plan, terms);
            let run = slg::evaluate(&mut session, scheduling, &[0], 100_000);
            assert!(run.stop.is_none(), "{reads_x}: {:?}", run.stop);
            let answers: Vec<String> = run.answers[0].iter().map(|&answer| session.writer().term(answer)).collect();
            assert_eq!(answers, ["n(0)", "n(1)", "n(2)"], "{reads_x}");
        }
    }
}
