//! Programs that every engine must answer, or refuse, in a known way.

pub struct Case {
    pub name: &'static str,
    /// The engines that answer it. The others must give no verdict.
    pub engines: &'static [&'static str],
    pub program: &'static str,
    pub answers: &'static [&'static [&'static str]],
}

const ALL: &[&str] = &crate::support::ENGINES;

pub const CASES: &[Case] = &[
    Case {
        name: "shortest paths, with clauses apart and goals in several patterns",
        engines: &["swipl", "xsb", "yap"],
        program: ":- table path(_,_,min). edge(a,b,4). path(X,Y,D) :- edge(X,Y,D). edge(b,a,1). edge(a,c,1). edge(c,b,1).
            path(X,Y,D) :- path(X,Z,A), edge(Z,Y,B), D is A + B. ?- path(a,_,_). ?- path(X,X,_). ?- path(d,_,_).",
        answers: &[&["path(a,a,3)", "path(a,b,2)", "path(a,c,1)"], &["path(a,a,3)", "path(b,b,3)", "path(c,c,3)"], &[]],
    },
    Case {
        name: "predicates with no clauses",
        engines: &["swipl", "xsb", "yap", "picat"],
        program: ":- table p(max), q/0, r/1. :- dynamic e/1. r(X) :- p(X) ; e(X) ; q ; X = 1. ?- r(_). ?- q.",
        answers: &[&["r(1)"], &[]],
    },
    Case {
        name: "a higher stratum",
        engines: &["swipl", "xsb", "yap", "picat"],
        program: ":- table p(max), q/1. p(3). p(-1). q(X) :- p(Y), X is Y - -1. ?- q(_). ?- p(_).",
        answers: &[&["q(4)"], &["p(3)"]],
    },
    Case {
        name: "sealed calls read complete tables",
        engines: &["swipl", "xsb", "yap", "picat"],
        program: ":- table p(max), q/2. p(1). p(2). q(X,L) :- p(X), findall(Y, p(Y), L), \\+ (p(Z), Z < 2). ?- p(_). ?- q(_,_).",
        answers: &[&["p(2)"], &["q(2,[2])"]],
    },
    Case {
        name: "a cut in a tabled predicate",
        engines: &["swipl", "xsb", "yap", "picat"],
        program: ":- table f(_,max). f(0,1) :- !. f(N,F) :- M is N - 1, f(M,G), F is N * G. ?- f(3,_). ?- f(0,_).",
        answers: &[&["f(3,6)"], &["f(0,1)"]],
    },
    Case {
        name: "a cut after a clause that has suspended",
        engines: &["swipl", "xsb", "picat"],
        program: ":- table p(max). p(A) :- p(B), A is max(3 - B, 1). p(1) :- !. p(9). ?- p(_).",
        answers: &[&["p(2)"]],
    },
    Case {
        name: "a join of the program's own",
        engines: &["swipl", "xsb"],
        program: ":- table p(lattice(join/3)). join(A,B,A) :- A > B. join(A,B,B) :- A =< B. p(2). p(1). ?- p(_).",
        answers: &[&["p(2)"]],
    },
    Case {
        name: "po keeps what subsumes, and a built-in may be a join",
        engines: &["swipl", "xsb"],
        program: ":- table p(po((<)/2)), s(lattice(ord_union/3)). p(2). p(1). p(3). s([b]). s([a,c]). ?- p(_). ?- s(_).",
        answers: &[&["p(1)"], &["s([a,b,c])"]],
    },
    Case {
        name: "structured values",
        engines: &["swipl", "xsb"],
        program: ":- table p(min), q(max). p(2-[a]). p(1-[b]). p(1-[a,z]). q([a]). q(x:y). q('Z'). ?- p(_). ?- q(_).",
        answers: &[&["p(1-[a,z])"], &["q([a])"]],
    },
    Case {
        name: "a value that turns out not to be a number",
        engines: &["swipl", "xsb", "picat"],
        program: ":- table p(min). p(X) :- member(X, [b,a]). ?- p(_).",
        answers: &[&["p(a)"]],
    },
    Case {
        name: "atoms arrive intact",
        engines: &["swipl", "xsb", "yap", "scryer", "trealla"],
        program: r#":- table p/1. p('it''s'). p('a\nb\t\e\x7f\'). p('世界 é😀'). p('\\'). p(''). p('"'). p('%tabfuzz end').
            p(f(-, dynamic, (a:-b), ',', '|', {x}, -(1), - a, 1 - -1, [a|b], [-], [], {}, !)). p(table). ?- p(_)."#,
        answers: &[&[
            "p('it''s')",
            r"p('a\nb\t\e\x7f\')",
            "p('世界 é😀')",
            r"p('\\')",
            "p('')",
            r#"p('"')"#,
            "p('%tabfuzz end')",
            "p(f(-, dynamic, (a:-b), ',', '|', {x}, -(1), - a, 1 - -1, [a|b], [-], [], {}, !))",
            "p(table)",
        ]],
    },
    Case {
        name: "atoms that an engine would leave unquoted",
        engines: &["swipl", "xsb", "yap", "scryer", "trealla"],
        program: ":- table é/1. é(münchen). é(é(ß)). é('É'). é(мир). é('∀'). é('±'). é('\\xa0\\'). ?- é(_).",
        answers: &[&["é(münchen)", "é(é(ß))", "é('É')", "é(мир)", "é('∀')", "é('±')", r"é('\xa0\')"]],
    },
    Case {
        name: "repeats are kept",
        engines: ALL,
        program: ":- table p/1. p(X) :- e(X). e(1). e(1). ?- e(_). ?- p(_).",
        answers: &[&["e(1)", "e(1)"], &["p(1)"]],
    },
    Case {
        name: "a ball is thrown and caught",
        engines: ALL,
        program: ":- table p/1. p(X) :- catch(throw(ball(1)), ball(X), true). p(X) :- catch(X = 2, _, fail). ?- p(_).",
        answers: &[&["p(1)", "p(2)"]],
    },
    Case {
        name: "terms that only SWI-Prolog has",
        engines: &["swipl"],
        program: r#":- table p/1. p('a\0\b'). p("é\""). p('[]'). p([]). p(1.0e100). p(-0.0). p(1.0Inf). p('$VAR'(1)).
            p(-9223372036854775808). ?- p(_)."#,
        answers: &[&[
            r"p('a\0\b')",
            r#"p("é\"")"#,
            "p('[]')",
            "p([])",
            "p(1.0e100)",
            "p(-0.0)",
            "p(1.0Inf)",
            "p('$VAR'(1))",
            "p(-9223372036854775808)",
        ]],
    },
    Case {
        name: "division",
        engines: &["swipl"],
        program: ":- table p/1. half(4/2). p(X) :- half(E), X is E. ?- p(_).",
        answers: &[&["p(2)"]],
    },
    Case {
        name: "the program's operators, and names that engines have taken",
        engines: ALL,
        program: ":- op(700, xfx, likes). :- table (likes)/2. a likes B :- main(B), append(B), nl(1,2,3).
            main(b). append(_). nl(_,_,_). tabfuzz_goal(x). ?- _ likes _. ?- tabfuzz_goal(_).",
        answers: &[&["likes(a,b)"], &["tabfuzz_goal(x)"]],
    },
    Case {
        name: "closures",
        engines: &["swipl", "xsb", "yap", "ciao", "scryer", "trealla"],
        program: ":- table p/1. double(X,Y) :- Y is 2 * X. use(G,X) :- call(G,3,X). run(G) :- G.
            p(L) :- maplist(double,[1,2],L). p(X) :- use(double,X). p(X) :- run((use(succ,X), \\+ fail)).
            p(S) :- foldl([X,A,B]>>(double(X,Y), B is A + Y), [2,3], 0, S). p(L) :- setof(Y, X^(member(X,[7]), double(X,Y)), L).
            ?- p(_).",
        answers: &[&["p([2,4])", "p(6)", "p(4)", "p(10)", "p([14])"]],
    },
    Case {
        name: "the standard order and the empty list",
        engines: &["swipl", "xsb", "yap", "scryer", "trealla"],
        program: ":- table p/1. p(L) :- msort([[a],a=b,'世',b,'Z',[],f(x),2,b], L). p(atom) :- atom([]).
            p(L) :- sort([b,'A',[],b], L). p(N/A) :- functor([x],N,A), N \\== foo. ?- p(_).",
        answers: &[&["p([2,[],'Z',b,b,'世',f(x),a=b,[a]])", "p([[],'A',b])", "p('[|]'/2)"]],
    },
    Case {
        name: "lists, sets and aggregates",
        engines: &["swipl", "xsb", "yap", "picat", "scryer", "trealla"],
        program: ":- table p/1. p([N,S,R,E,M,C,I,D,F]) :- numlist(1,3,L), length(L,N), sum_list(L,S), reverse(L,R), nth1(2,L,E),
            max_list(L,M), aggregate_all(count, between(1,4,_), C), ord_intersection(L,[2,3,4],I), ord_subtract(L,[2],D),
            forall(member(X,L), X > 0), f(a,b) =.. F, ord_memberchk(2,L), arg(K,f(a,b),b), K == 2, \\+ max_member(1,L). ?- p(_).",
        answers: &[&["p([3,6,[3,2,1],2,3,4,[2,3],[1,3],[f,a,b]])"]],
    },
    Case {
        name: "a goal that leaves variables",
        engines: &["swipl", "xsb", "yap", "picat"],
        program: ":- table p(max). p(1). p(2). ?- findall(X, p(X), _). ?- p(X), !.",
        answers: &[&["findall(X,p(X),[2])"], &["p(2),!"]],
    },
    Case {
        name: "updates and abolishing",
        engines: &["swipl", "xsb", "yap", "scryer", "trealla"],
        program: ":- table p/1. :- dynamic d/1, e/1. p(X) :- d(X) ; e(X). d(1). d(1). d(2). ?- p(_). ?- retract(d(1)).
            ?- asserta(d(0)). ?- assertz(e(3)). ?- retract(d(9)). ?- p(_). ?- abolish_all_tables. ?- p(_).
            ?- retractall(d(_)). ?- d(_).",
        answers: &[&["p(1)", "p(2)"], &["p(1)", "p(2)"], &["p(0)", "p(1)", "p(2)", "p(3)"], &[]],
    },
    Case {
        name: "incremental tables follow updates",
        engines: &["swipl", "xsb"],
        program: ":- table p/1 as incremental. :- dynamic d/1 as incremental. p(X) :- d(X). d(1). ?- p(_). ?- assertz(d(2)).
            ?- asserta(d(3)). ?- p(_). ?- retract(d(1)). ?- p(_). ?- retractall(d(_)). ?- p(_).",
        answers: &[&["p(1)"], &["p(1)", "p(2)", "p(3)"], &["p(2)", "p(3)"], &[]],
    },
    Case {
        name: "monotonic tables follow updates",
        engines: &["swipl"],
        program: ":- table p/1 as (monotonic, lazy). :- dynamic d/1 as monotonic. p(X) :- d(X). ?- p(_). ?- assertz(d(2)). ?- p(_).",
        answers: &[&[], &["p(2)"]],
    },
    Case {
        name: "one table is abolished",
        engines: &["swipl", "xsb"],
        program: ":- table p/1 as subsumptive, q/1, r/1 as dynamic. :- dynamic d/1. p(X) :- d(X). q(X) :- d(X). ?- p(_). ?- q(_).
            ?- assertz(d(1)). ?- assertz(r(2)). ?- abolish_table_subgoals(q(_)). ?- p(1). ?- q(_). ?- r(_).",
        answers: &[&[], &[], &[], &["q(1)"], &["r(2)"]],
    },
    Case {
        name: "abandoned goals",
        engines: &["swipl", "xsb"],
        program: ":- table p/1 as variant. :- dynamic stop/0. p(1). p(X) :- p(Y), Y < 3, X is Y + 1. p(_) :- p(2), stop, throw(left).
            ?- assertz(stop), catch(p(_), _, fail), fail ; retract(stop). ?- once(p(_)), fail. ?- p(_).",
        answers: &[&["p(1)", "p(2)", "p(3)"]],
    },
    Case {
        name: "undefined answers",
        engines: &["swipl", "xsb"],
        program: ":- table w/1. w(X) :- m(X,Y), tnot(w(Y)). w(e) :- undefined. m(a,b). m(b,a). m(c,d). ?- w(_). ?- tnot(w(a)).",
        answers: &[&["w(c)", "?w(a)", "?w(b)", "?w(e)"], &["?tnot(w(a))"]],
    },
    Case {
        name: "answers with variables",
        engines: ALL,
        program: ":- table p/2. p(X,f(X)). p(_,_). p(Y,f(Y)). ?- p(_,_).",
        answers: &[&["p(A,f(A))", "p(_,_)"]],
    },
    Case {
        name: "a bound key, and a value that travels with the best",
        engines: &["yap", "picat", "swipl"],
        program: ":- table p(+,-,min). p(K,W,D) :- e(K,W,D). p(a,W,D) :- p(b,W,E), D is E + 1. e(b,x,3). e(b,x,1). ?- p(a,_,_).",
        answers: &[&["p(a,x,2)"]],
    },
    Case {
        name: "aggregates",
        engines: &["ciao"],
        program: ":- aggregate p(_,entail(min)), q(join(set)), r(entail(>)). p(a,3). p(a,1). q([a]). q([b]).
            r(0). r(1). r(3). r(2) :- r(1). r(3) :- r(0). ?- p(_,_). ?- q(_). ?- r(_). ?- p(a,2).",
        answers: &[&["p(a,1)"], &["q([a,b])"], &["r(3)"], &["p(a,2)"]],
    },
];
