//! What needs no swipl: known answers, the differences from it, the limits, and the library's own consistency.

use crate::swipl::public_predicates;
use tabfuzz_eval::heap::Heap;
use tabfuzz_eval::library::{self, MetaArgument};
use tabfuzz_eval::{Stop, StopKind, arith, builtins, solve_text};
use tabfuzz_program::{Term, Terms, Writer, read_term, sym};

/// The values of `X` in the solutions of `goal`.
fn values(goal: &str) -> String {
    let solutions = solve_text(&format!("v(X) :- {goal}."), "v(X)").unwrap_or_else(|stop| panic!("{goal}: {stop}"));
    solutions.iter().map(|solution| &solution[2..solution.len() - 1]).collect::<Vec<_>>().join(" ")
}

#[test]
fn known_answers() {
    for (goal, expected) in [
        ("member(E, [-7 // 2, -7 div 2, -7 mod 2, -7 rem 2, 7 / 2, 6 / 2, 2 ** -1]), X is E", "-3 -4 1 -1 3.5 3 0.5"),
        (
            "member(E, [log2(8), log(2, 8), succ(1), plus(1, 2), trunc(1.5), acot(1) * 4 / pi]), X is E",
            "3.0 3.0 2 3 1 1.0",
        ),
        ("member(E, [cot(pi / 4), acoth(2) / atanh(0.5)]), X is round(E * 1000)", "1000 1000"),
        ("member(E, [max_integer, min_integer + 1]), X is abs(E)", "9223372036854775807 9223372036854775807"),
        ("X is max_tagged_integer + min_tagged_integer", "-1"),
        ("permutation([1,2,3], X), X = [2|_]", "[2,1,3] [2,3,1]"),
        ("setof(V, member(K-V, [b-2,a-3,b-1]), Vs), X = K-Vs", "a-[3] b-[1,2]"),
        ("aggregate_all(max(V, W), member(V-W, [1-a,2-b,2-c]), X)", "max(2,b)"),
        ("maplist([A,B,C,D,A+B+C+D]>>true, [1], [2], [3], [4], X)", "[1+2+3+4]"),
        ("maplist([A,B,C,D,E,A+B+C+D+E]>>true, [1], [2], [3], [4], [5], X)", "[1+2+3+4+5]"),
        ("member(X, [1,2]), tnot(X = 1)", "2"),
        ("sub_atom(banana, X, _, _, ana)", "1 3"),
    ] {
        assert_eq!(values(goal), expected, "{goal}");
    }
}

#[test]
fn stops_name_their_cause() {
    for (goal, expected) in [
        ("X is 2 ** 9223372036854775807", "integer overflow"),
        ("X is 1 << 9223372036854775807", "integer overflow"),
        ("X is 3 ** 10000000", "budget"),
        ("length(X, 99999999999999999999)", "must fit in 64 bits"),
        ("#=(X, Y + 1)", "the constraint _ #= _+1 would stay open"),
        ("#=(X * X, 4)", "would stay open"),
        ("#<(X, 4)", "the constraint _ #< 4 would stay open"),
        ("in(X, '..'(1, 3))", "the constraint in(_,..(1,3)) would stay open"),
        ("format(atom(X), '~@', [true])", "the format directive ~@ is not supported"),
        ("format(atom(X), '~w', [_])", "instantiation error"),
        ("X is 1 / 0", "division by zero"),
        ("X is a + 1", "a/0 is not an arithmetic function"),
        ("X is random(6)", "random/1 is not supported, because its result does not repeat"),
        ("X is 1 rdiv 3", "rdiv/2 is not supported"),
        ("atom_number('1r3', X)", "the rational number '1r3' is not supported"),
        ("must_be(stream, a)", "the type stream is not supported"),
        ("char_type(a, to_lower(_))", "the character type to_lower("),
        ("compound_name_arguments(X, f, [])", "a compound with no arguments"),
        ("dif(X, a)", "dif/2 would have to wait"),
        ("term_to_atom(f(_), X)", "instantiation error"),
        ("catch(throw(oops(1)), _, true)", "the program threw oops(1)"),
        ("atom_length(f(x), X)", "type error: expected a list, found f(x)"),
        ("X = X + 1, Y is X", "cyclic"),
        ("X = [a|X], length(X, N)", "cyclic"),
        ("X = [a|X], memberchk(b, X)", "cyclic"),
        ("X = [X], flatten(X, L)", "cyclic"),
        ("X = f(X), copy_term(X, Y)", "cyclic"),
        ("X = f(X), Y = f(Y), unify_with_occurs_check(X, Y)", "cyclic"),
        ("X = f(X), throw(X)", "a large term"),
    ] {
        let reason = solve_text("", goal).expect_err(goal);
        assert!(reason.contains(expected), "{goal}: {reason}");
    }
}

/// Calls a built-in directly, with `steps` to spend.
fn call(goal: &str, steps: u64) -> Result<bool, Stop> {
    let mut heap = Heap::new(Terms::default(), steps);
    let stored = read_term(&mut heap.terms, &[], goal).unwrap();
    let goal = heap.instantiate(stored);
    let functor = heap.functor(goal).unwrap();
    let args: Vec<Term> = (0..functor.arity as usize).map(|index| heap.arg(goal, index)).collect();
    builtins::lookup(heap.terms.text(functor.name), args.len()).unwrap()(&mut heap, &args)
}

#[test]
fn huge_results_stop_before_they_are_made() {
    for goal in [
        "'$length'(L, 10000000000, _, _)",
        "'$item'(0, 10000000000, L, _)",
        "functor(T, f, 10000000000)",
        "numlist(-9223372036854775808, 9223372036854775807, L)",
    ] {
        for steps in [1000, u64::MAX] {
            assert_eq!(call(goal, steps).unwrap_err().kind(), StopKind::Budget, "{goal}");
        }
    }
    let doubling = solve_text("grow(A) :- atom_concat(A, A, B), grow(B).", "grow(a)").unwrap_err();
    assert!(doubling.contains("budget") || doubling.contains("longer than"), "{doubling}");
}

#[test]
fn shared_terms_are_paid_for_by_their_full_size() {
    for (name, tag) in [("flatten", sym::CONS), ("term_to_atom", sym::PLUS), ("sum_list", sym::PLUS)] {
        let mut heap = Heap::new(Terms::default(), 100_000);
        let shared = (0..100).fold(Term::small(0), |term, _| heap.terms.compound(tag, &[term, term]));
        let args = [heap.list(&[shared]), heap.new_var()];
        assert_eq!(
            builtins::lookup(name, 2).unwrap()(&mut heap, &args).unwrap_err().kind(),
            StopKind::Budget,
            "{name}"
        );
    }
}

#[test]
fn deep_expressions_do_not_overflow_the_stack() {
    let sum_of_ones = |count| {
        let mut heap = Heap::new(Terms::default(), u64::MAX);
        let sum = (0..count).fold(Term::small(0), |sum, _| heap.compound(sym::PLUS, &[sum, Term::small(1)]));
        arith::evaluate(&mut heap, sum, 0)
    };
    assert_eq!(sum_of_ones(200_000).unwrap(), arith::Number::Int(200_000));
    assert!(sum_of_ones(600_000).unwrap_err().reason.to_string().contains("nested more than"));
}

#[test]
fn no_arguments_make_a_builtin_panic() {
    const SAMPLES: &str = "[_,a,'',[],\"é\",0,-1,9223372036854775807,-9223372036854775808,99999999999999999999,1.5,f(_),[a],[1|_],[a-1|b]]";
    let mut heap = Heap::new(Terms::default(), u64::MAX);
    let stored = read_term(&mut heap.terms, &[], SAMPLES).unwrap();
    let samples = heap.instantiate(stored);
    let samples = heap.unlist(samples).unwrap().0;
    let mark = heap.mark();
    for &(name, arity) in builtins::ALL {
        let builtin = builtins::lookup(name, arity).unwrap();
        for choice in 0..samples.len().pow(arity.min(4) as u32) {
            let pick = |index| samples[choice / samples.len().pow(index as u32) % samples.len()];
            heap.set_fuel(10_000);
            if let Err(stop) = builtin(&mut heap, &(0..arity).map(pick).collect::<Vec<_>>()) {
                assert!(!stop.reason.to_string().is_empty(), "{name}/{arity}");
            }
            heap.undo(mark);
        }
    }
}

#[test]
fn stored_sets_are_united() {
    let mut terms = Terms::default();
    let [a, b, improper] = ["[1,b,f(x)]", "[a,b]", "[a|b]"].map(|text| read_term(&mut terms, &[], text).unwrap());
    let union = builtins::ord_union(&mut terms, a, b).unwrap();
    assert_eq!(Writer::new(&terms, &[]).term(union), "[1,a,b,f(x)]");
    assert_eq!(builtins::ord_union(&mut terms, union, a), Some(union));
    assert_eq!(builtins::ord_union(&mut terms, a, improper), None);
}

#[test]
fn helpers_are_private_and_closures_are_declared() {
    assert!(library::clauses("$map", 2).is_some() && !library::is_public("$map", 2));
    assert!(builtins::lookup("$arg", 3).is_some() && !library::is_public("$arg", 3));
    assert!(!library::is_public("read", 1) && !library::is_public("assertz", 1) && !library::is_public("shell", 1));
    assert_eq!(library::meta_arguments("foldl", 4), [MetaArgument { position: 0, extra: 3, sealed: false }]);
    assert_eq!(library::meta_arguments("setof", 3), [MetaArgument { position: 1, extra: 0, sealed: true }]);
    assert_eq!(library::meta_arguments("member", 2), []);
}

#[test]
fn the_library_calls_only_what_exists() {
    let (program, terms) = (library::program(), &library::program().terms);
    let mut goals: Vec<Term> = program.clauses.iter().map(|clause| clause.body).collect();
    while let Some(goal) = goals.pop() {
        let Some(functor) = terms.functor(goal) else { continue };
        match (terms.text(functor.name), functor.arity as usize) {
            ("," | ";" | "->" | "*->", 2) | ("\\+", 1) => goals.extend(terms.args(goal)),
            ("true" | "!", 0)
            | ("=" | "is" | "=:=" | "=\\=" | "<" | ">" | "=<" | ">=", 2)
            | ("findall", 3)
            | ("call" | "^", _) => {}
            (name, arity) => {
                let known = builtins::lookup(name, arity).is_some() || library::clauses(name, arity).is_some();
                assert!(known, "{name}/{arity}");
            }
        }
    }
}

#[test]
fn nothing_is_both_native_and_written_in_prolog() {
    assert!(builtins::ALL.iter().all(|&(name, arity)| library::clauses(name, arity).is_none()));
}

#[test]
fn the_manual_lists_every_public_predicate() {
    let manual = std::fs::read_to_string(concat!(env!("CARGO_MANIFEST_DIR"), "/../../docs/builtins.md")).unwrap();
    let listed = |name: &str, arity: u32| {
        manual.split('`').filter_map(|code| code.strip_prefix(name)?.strip_prefix('/')).any(|arities| {
            let (low, high) = arities.split_once("..").unwrap_or((arities, arities));
            matches!((low.parse(), high.parse()), (Ok(low), Ok(high)) if (low..=high).contains(&arity))
        })
    };
    let mut missing = public_predicates();
    missing.retain(|&(name, arity)| !listed(name, arity));
    assert_eq!(missing, []);
}
