//! Random rules that stay near what the prover understands. Outside `cycle`, values flow one way, so models are tiny.

use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use std::collections::HashMap;
use std::sync::LazyLock;

/// A grammar: `{name}` stands for any of the alternatives of that name, and `~` separates alternatives.
/// `<<` and `>>,` are the braces of a grammar rule.
const GRAMMAR: &[(&str, &str)] = &[
    (
        "program",
        "{numbers} ~ {numbers} ~ {numbers} ~ {numbers} ~ {pairs} ~ {pairs} ~ {columns} ~ {sets} ~ {others} ~ {corners}",
    ),
    ("others", "{trails} ~ {sentinels} ~ {sentinels} ~ {lists} ~ {records} ~ {demands} ~ {rules} ~ {sets}"),
    ("k", "0 ~ 1 ~ 2 ~ 3"),
    ("n", "0 ~ 1 ~ 2 ~ 3 ~ 4 ~ 5 ~ 1 ~ 2 ~ 3 ~ (-1) ~ (-2)"),
    ("op", "< ~ =< ~ > ~ >= ~ < ~ =< ~ > ~ >= ~ =:= ~ =\\="),
    ("leaf", "X ~ X ~ X ~ Z ~ W ~ {n}"),
    ("fixed", "W ~ {n} ~ {n} ~ ({n} - {n})"),
    (
        "e",
        "{leaf} ~ {leaf} ~ {leaf} ~ ({e} + {e}) ~ ({e} - {fixed}) ~ ({leaf} - {leaf}) ~ ({e} * {leaf}) ~ min({e},{leaf}) \
        ~ max({e},{leaf}) ~ abs({e}) ~ ({e} // 2) ~ ({e} div -2) ~ (12 // (abs({leaf}) + 1)) ~ ({leaf} mod 3) ~ (- {leaf}) \
        ~ sign({leaf}) ~ ({leaf} /\\ {fixed}) ~ ({leaf} \\/ {leaf}) ~ ({leaf} >> 1) ~ ({leaf} ^ 2)",
    ),
    (
        "test",
        "{leaf} {op} {leaf} ~ X {op} {n} ~ X {op} {n} ~ {e} {op} {fixed} ~ \\+ ({test}) ~ ({test} ; {test}) \
        ~ ({test}, {test}) ~ X @< {leaf} ~ \\+ ({test}, !, fail ; true) ~ X /\\ 1 =:= 1 ~ {search} ~ {type}(X)",
    ),
    ("type", "integer ~ number ~ float"),
    ("search", "(w(V), X {op} V) ~ (w(V), X > V, X < V + 2) ~ (w(V), X {op} V + {n}) ~ w(1) ~ member(X,[{n},{n}])"),
    (
        "guard",
        "true ~ true ~ true ~ true ~ true ~ true ~ \\+ \\+ ({test}) ~ X {op} {n} ~ X {op} {n} ~ W {op} {n} ~ ok(X,Z,W) \
        ~ forall(w(U), X {op} U) ~ \\+ {search} ~ maplist({op}(X),[{n},W]) ~ X + W {op} X ~ {type}(X) ~ \\+ X {op} {n}",
    ),
    (
        "y",
        "Y is {e} ~ Y is {e} ~ Y = {leaf} ~ Y is X + {fixed} ~ ({test} -> {y} ; {y}) ~ ({y} ; {y}) \
        ~ (X {op} {n} -> Y = {fixed} ; Y = {n}) ~ ({test} *-> {y} ; {y}) \
        ~ (X {op} {n} -> Y is X + {fixed} ; Y is X + {fixed}) ~ (X {op} {n}, {y} ; X {op} {n}, {y}) \
        ~ (w(V), X {op} V -> Y is V + {n} ; Y = {n}) ~ (X {op} {leaf} -> w(V), Y is X + V ; Y is {e})",
    ),
    (
        "result",
        "{y} ~ {y} ~ {y} ~ h(X,Z,W,Y) ~ r([1,2],X,{leaf},W,Y) ~ s([a,a],{fixed},Y) \
        ~ maplist(p,[a,a],L), {fold}(L,T), Y is {fixed} * T ~ {closure} ~ {closure} ~ {collection}",
    ),
    (
        "closure",
        "call(h(X,Z),W,Y) ~ call([X1,Y]>>({y}),X) ~ ws(L), foldl([W,X2,Y]>>(Y is X2 + {leaf} * W),L,X,Y0), Y = Y0 \
        ~ ws(L), foldl(f,L,X,Y) ~ ws(L), maplist(f(X),L,M), {fold}(M,Y) ~ ws(L), maplist(f(W),[X|L],M), {fold}(M,Y) \
        ~ call([A]>>(Q = A),W), (var(Q) -> Y is {e} ; Y = X) ~ phrase(g(X,Y),[W,{n}]) \
        ~ ks(K), maplist(p,K,L), foldl(f,L,{n},Y) ~ ks(K), maplist(p,K,L), {fold}(L,Y) ~ ks(K), s(K,X,Y)",
    ),
    (
        "collection",
        "findall(A, (w(V), {sieve}, A is V + {leaf}), L), {fold}(L,Y) ~ findall(V, (w(V), {sieve}), L), {fold}(L,Y) \
        ~ aggregate_all({total}(V), (w(V), {sieve}), Y) ~ aggregate_all(count, (w(V), {sieve}), Y)",
    ),
    ("sieve", "true ~ V {op} X ~ V {op} X"),
    ("total", "min ~ max ~ sum"),
    ("fold", "sum_list ~ max_list ~ min_list ~ length ~ last"),
    ("cut", "true ~ ! ~ !"),
    (
        "helpers",
        "w({n}). w({n}). ws([{n},{n}]). ws([{n}]). ks([a]). ks([a,a,a]).
        f(W,X,Y) :- Z = {n}, {y}.  g(X,X) --> [].  g(X,B) --> [W], <<f(W,X,A)>>, g(A,B).
        h(X,Z,W,Y) :- X {op} {leaf}, {cut}, {y}.  h(X,Z,W,Y) :- {y}.
        ok(X,Z,W) :- X {op} {leaf}, {cut}, {leaf} {op} {n}.  ok(X,Z,W) :- {leaf} {op} {n}.
        r([],X,Z,W,Y) :- {y}.  r([W|T],X,Z,_,Y) :- {step}.",
    ),
    (
        "step",
        "A is {e}, r(T,A,Z,W,Y) ~ r(T,Z,X,W,Y) ~ r(T,X,Z,W,A), Y is {leaf} + A ~ r(T,X,Z,W,A), Y is W - A \
        ~ X {op} {leaf}, r(T,X,Z,W,Y) ~ B is W - 2, r(T,X,Z,B,Y)",
    ),
    ("other", "Z = {n} ~ Z = {n} ~ p(a,Z) ~ Z is X + 1"),
    (
        "numbers",
        ":- {number mode}\n p(a,{n}). p(a,{n}). p(a,{n}).
        p(b,Y) :- p(a,X), w(W), {other}, {guard}, {result}.
        s([],Y,Y).  s([K|T],Z,Y) :- p(K,X), w(W), A is {e}, s(T,A,Y).\n {helpers}",
    ),
    (
        "number mode",
        "table p(_,min). ~ table p(_,max). ~ table p(_,min). ~ table p(_,max). ~ table p(_,min):2. \
        ~ table p(_,po(({op})/2)). ~ aggregate p(_,entail(min)). ~ table p(_,lattice(j/3)). {join}",
    ),
    ("side", "A ~ B"),
    (
        "join",
        "j(A,B,C) :- ( {side} {op} {side} -> C = {side} ; C = {side} ). ~ j(A,B,C) :- C is A \\/ B. \
        ~ j(A,B,C) :- ( A {op} B, C = A ; C = B ). ~ j(A,B,{side}) :- A {op} B. ~ j(A,B,C) :- max_member(C,[A,B]). \
        ~ j(A,B,A) :- A {op} B, {cut}.  j(A,B,C) :- C is min(A,B). ~ j(A,B,C) :- C is max(A,B). \
        ~ j(A,B,C) :- compare(O,A,B), ( O = ({outcome}) -> C = {side} ; C = {side} ). ~ j(A,B,C) :- call({sort},[A,B],[C|_]). \
        ~ j(A,B,C) :- sort([A,B],L), last(L,C). ~ j(A,B,C) :- ( abs(A) {op} abs(B) -> C = A ; C = B ).",
    ),
    ("outcome", "< ~ > ~ ="),
    ("term op", "@< ~ @> ~ =="),
    ("sort", "sort ~ msort ~ predsort(compare)"),
    ("part", "X + {fixed} ~ X ~ X + {fixed} ~ {e}"),
    ("other part", "Z + {fixed} ~ Z ~ Z ~ {e}"),
    (
        "pairs",
        ":- {pair mode}\n p(a,{n}-{n}). p(a,{n}-{n}). p(a,1-{n}). p(a,1-{n}). w({n}). w({n}).
        p(b,Y-V) :- p(a,X-Z), w(W), Y is {part}, V is {other part}.",
    ),
    (
        "pair test",
        "A {op} B ~ A {op} B ~ M {op} N ~ A {op} B, M {op} N ~ (A {op} B ; A =:= B, M {op} N) \
        ~ A =< B, M =< N, (A < B ; M < N) ~ A-M @< B-N ~ A >= B, M =< N, A-M \\== B-N ~ (M < N ; M =:= N, A {op} B)",
    ),
    (
        "pair mode",
        "table p(_,min). ~ table p(_,max). ~ table p(_,max):2. ~ table p(_,min):2. \
        ~ table p(_,lattice(j/3)). j(A-M,B-N,R) :- ( A + M {op} B + N -> R = A-M ; R = B-N ). \
        ~ table p(_,po(d/2)). d(A-M,B-N) :- A + M {op} B + N. ~ table p(_,po(d/2)). d(A-M,B-N) :- {pair test}. \
        ~ table p(_,po(d/2)). d(A-M,B-N) :- {pair test}.  d(A-M,B-N) :- {pair test}. \
        ~ table p(_,lattice(j/3)). j(A-M,B-N,C-K) :- ( {pair test} -> C = A, K = M ; C = B, K = N ). \
        ~ table p(_,lattice(j/3)). j(A-M,B-N,C-K) :- C is min(A,B), ( {pair test} -> K = M ; K = N ). \
        ~ table p(_,lattice(j/3)). j(A-M,B-N,C-K) :- C is max(A,B), {pair part}.",
    ),
    ("pair part", "K = M ~ K = N ~ K is min(M,N)"),
    ("column", "min ~ max ~ min ~ max ~ all ~ first ~ last ~ po((<)/2)"),
    (
        "column mode",
        "table p(_,{column},{column}). ~ table p(_,min,{column}). ~ table p(_,min,max):2. \
        ~ table p(_,max,all):2. ~ aggregate p(_,entail(min),entail(max)). ~ aggregate p(_,entail(min),join(max)).",
    ),
    (
        "columns",
        ":- {column mode}\n p(a,{n},{n}). p(a,{n},{n}). p(a,1,{n}). p(a,1,{n}). w({n}). w({n}).
        p(b,Y,V) :- {read}, w(W), Y is {part}, V is {other part}.",
    ),
    ("read", "p(a,X,Z) ~ p(a,X,Z) ~ p(a,X,_), p(a,_,Z) ~ Z = {n}, p(a,X,Z) ~ p(a,X,X), Z = 1"),
    ("set", "[] ~ [x] ~ [y] ~ [z] ~ [x,y] ~ [y,z] ~ [x,z] ~ [x,y,z] ~ [x] ~ [y] ~ [x,y] ~ [y,x,x]"),
    ("s", "S ~ S ~ {set}"),
    (
        "set mode",
        "aggregate p(_,join(set)). ~ aggregate p(_,entail(set)). ~ table p(_,min). \
        ~ table p(_,lattice(j/3)). j(A,B,C) :- {set join}. ~ table p(_,po(d/2)). d(A,B) :- subset({side},{side}).",
    ),
    (
        "set join",
        "ord_intersection(A,B,C) ~ append(A,B,D), sort(D,C) ~ union(A,B,D), sort(D,C) \
        ~ length(A,M), length(B,N), ( M {op} N -> C = A ; C = B )",
    ),
    (
        "set test",
        "true ~ true ~ true ~ memberchk(x,S) ~ \\+ member(y,S) ~ length(S,N), N {op} 2 ~ subset({s},{s}) \
        ~ ( member(I,S) -> I == x ; true ) ~ S \\== []",
    ),
    (
        "set result",
        "ord_union({s},{s},T) ~ ord_subtract({s},{s},T) ~ ord_intersection({s},{s},T) ~ append({s},{s},T) \
        ~ union({s},{s},U), sort(U,T) ~ append({s},{s},U), sort(U,T) ~ sort([y|S],T) ~ member(J,S), T = [J] \
        ~ reverse(S,T) ~ union({s},{s},T) ~ delete(S,x,T) ~ T = [w|S] \
        ~ maplist(m,S,U), sort(U,T) ~ findall(J, (member(H,S), m(H,J)), U), sort(U,T) ~ exclude([H]>>(H == x),S,T) \
        ~ ( memberchk(x,S) -> ord_union({s},{s},T) ; T = {s} )",
    ),
    ("sets", ":- {set mode}\n p(a,{set}). p(a,{set}). p(a,{set}).\n p(b,T) :- p(a,S), {set test}, {set result}.\n {map}"),
    ("map", "m(I,f(I)). ~ m(I,J) :- ( I == x -> J = y ; J = I ). ~ m(I,I) :- I \\== z. ~ m(x,y). m(y,y). ~ m(I,I). m(_,w)."),
    ("none", "inf ~ inf ~ none"),
    (
        "sentinels",
        ":- {sentinel mode}\n p(a,{n}). p(a,{n}). p(a,inf).
        p(b,Y) :- p(a,X), w(W), Z = {n}, {sentinel use}.\n {helpers}",
    ),
    (
        "sentinel mode",
        "table p(_,min). ~ table p(_,max). ~ table p(_,lattice(j/3)). {join} \
        ~ table p(_,lattice(j/3)). j(A,B,C) :- ( A == inf -> C = {side} ; B == inf -> C = {side} ; C is min(A,B) ).",
    ),
    (
        "sentinel use",
        "{is number}, Y is X + W ~ ( {is number} -> Y is X + {fixed} ; Y = {none} ) ~ ( {is number} -> {y} ; Y = {n} ) \
        ~ Y is min(X,W) ~ X == inf, Y = W ~ Y = X ~ X {term op} {n}, Y = W",
    ),
    ("is number", "X \\== inf ~ X \\= inf ~ number(X) ~ X < inf ~ X @< inf ~ \\+ atom(X)"),
    ("list", "[] ~ [{n}] ~ [{n}] ~ [{n},{n}] ~ [{n},{n}] ~ [{n},{n},{n}]"),
    ("measure", "length ~ sum_list ~ sum_list ~ size ~ size"),
    (
        "lists",
        ":- table p(_,{list mode}).\n p(a,{list}). p(a,{list}). p(a,{list}). w({n}).
        size([],{k}).  size([H|T],N) :- size(T,M), N is {addition}.
        j(P,Q,R) :- G = {measure}, call(G,P,A), call(G,Q,B), ( A {op} B -> R = P ; R = Q ).
        d(P,Q) :- G = {measure}, call(G,P,A), call(G,Q,B), A {op} B.
        p(b,Q) :- p(a,P), w(W), {list result}.",
    ),
    ("list mode", "lattice(j/3) ~ lattice(j/3) ~ po(d/2) ~ min"),
    ("addition", "M + 1 ~ H + M ~ M + H ~ H - M ~ M * H"),
    (
        "list result",
        "Q = [W|P] ~ append(P,[W],Q) ~ append(P,P,Q) ~ reverse(P,Q) ~ sort(P,Q) ~ {fold}(P,N), Q = [N] ~ P = [_|Q] \
        ~ length(P,N), N {op} 2, Q = P",
    ),
    (
        "records",
        ":- table p(_,{record mode}).\n p(a,[{n},{n}]). p(a,[1,{n}]). p(a,[1,{n}]). w({n}).
        j([A,M],[B,N],[C,K]) :- C is min(A,B), {pair part}.
        p(b,R) :- p(a,P), w(W), {record result}.
        f(W,X,Y) :- Z = {n}, Y is {part}.",
    ),
    ("record mode", "min ~ max ~ lattice(j/3)"),
    (
        "record result",
        "maplist(f,[W,1],P,R) ~ P = [X,Z], Y is {part}, V is {other part}, R = [Y,V] ~ reverse(P,R) ~ msort(P,R) \
        ~ ( P {term op} [1,W] -> R = P ; R = [{n},W] )",
    ),
    (
        "demands",
        ":- table p(_,_,{total mode}), t(_,{lower mode}).\n p(_,a,{n}). p(_,a,{n}). p(_,a,{n}). w({n}). w({n}).
        p(W,b,Y) :- p(W,a,X), Z = {n}, {demanded}.  p(W,c,Y) :- V is {fixed}, p(V,b,Y).
        t(X,Y) :- w(W), Z = {n}, {guard}, {y}.\n ?- p({n},{asked},_).\n {helpers}",
    ),
    ("total mode", "min ~ max"),
    ("lower mode", "_ ~ min ~ max"),
    ("demanded", "Y is X * W ~ Y is X * W ~ t(X,Y) ~ t(X,Y) ~ Y is {e}"),
    ("asked", "b ~ c"),
    (
        "rules",
        ":- table p(_,{total mode}).\n p(a,{n}). p(a,{n}). p(a,{n}). w({n}). w({n}).
        p(b,Y) :- p(a,X), X {op} {k}, w(W), Z = 1, Y is {part}.
        p({asked},Y) :- p(a,X), w(W), X {op} {k}, Z = 1, Y is {part}.",
    ),
    // What the shapes above put together too seldom.
    ("corners", "{rounded} ~ {stepped} ~ {folded} ~ {lowered} ~ {labelled} ~ {measured}"),
    (
        "rounded",
        ":- table p(_,{total mode}).\n p(a,X) :- member(V,[{n},{n},{n}]), X is {rounding}(V).
        p(b,{n}) :- p(a,X), {type}(X).",
    ),
    ("rounding", "truncate ~ round ~ ceiling ~ floor ~ float"),
    (
        "stepped",
        ":- table p(_,{total mode}).\n p(a,0). p(a,1). p(a,{n}). w(0). w(1). w({n}).
        p(b,Y) :- p(a,X), ( w(V), X {hit} V -> ( X {op} {k} -> Y is X + {nudge} ; Y is X + {nudge} ) ; Y = X ).",
    ),
    ("hit", "=:= ~ =:= ~ {op}"),
    ("nudge", "1 ~ (-1) ~ 0"),
    (
        "folded",
        ":- table p(_,{total mode}).\n p(a,{n}). p(a,{n}). ws(b,[{n}]). ws(c,[{n},{n}]). ws(d,[1,2,3]).
        p(K,Y) :- p(a,X), ws(K,L), r(L,X,Y,_).
        r([],X,X,{n}).  r([W|T],X,Y,V) :- r(T,X,A,B), Y is {carried}, V is {carried}.",
    ),
    ("carried", "A ~ B ~ A + W ~ B + W ~ (- A) ~ A + B ~ W - B"),
    (
        "lowered",
        ":- table p(_,{total mode}), t(_,{lower mode}).\n p(a,{n}). p(a,{n}). p(a,{n}). w({n}).
        p(b,Y) :- p(a,X), t(X,Y).
        t(X,Y) :- w(W), Z = {n}, Y is {part}.  t(X,Y) :- X {op} {n}, Y is X + {n}.\n ?- p(b,_).",
    ),
    (
        "labelled",
        ":- table p(_,min).\n p(a,0-[{k}]). w(a,b,{toll},{k}). w(a,c,1,{k}). w(c,b,{toll},{k}). w(b,d,1,{k}).
        p(K,Y-Q) :- p(J,X-P), w(J,K,W,I), Y is X + W, append(P,[{label}],Q).",
    ),
    (
        "measured",
        ":- table p(_,po(d/2)). d(A-M,B-N) :- A + M {op} B + N.\n p(a,{n}-{n}). p(a,{n}-{n}). p(a,{n}-{n}).
        p(b,Y-V) :- p(a,X-Z), Y is {signed}, V is {signed}.",
    ),
    ("signed", "X ~ Z ~ (- X) ~ (- Z) ~ X + Z"),
    ("toll", "1 ~ 2"),
    ("label", "I ~ I ~ K ~ K-I"),
    (
        "cycle",
        ":- table p(_,{total mode}).\n p(a,{n}). w(a,b,{n}). w(b,a,{n}). w({node},{node},{n}). w({node},{node},{n}).
        p(K,Y) :- p(J,X), w(J,K,W), {lap}.\n {branch}",
    ),
    (
        "trails",
        ":- table p(_,min).\n p(a,0-[{first}]). w(a,{node},{k}). w(a,{node},{k}). w({node},{node},{k}). w(b,c,1). w(c,d,1).
        p(K,Y-Q) :- p(J,X-P), w(J,K,W), Y is X + W + {least}, Y < 7, append(P,[{item}],Q).",
    ),
    ("first", "a ~ a ~ a ~ b ~ a]). p(a,0-[a,a"),
    ("least", "1 ~ 1 ~ 0"),
    ("item", "K ~ K ~ J ~ W ~ a ~ (3 - W)"),
    ("node", "a ~ b ~ c ~ d"),
    ("far", "20 ~ (-20) ~ 45 ~ (-45)"),
    (
        "lap",
        "Y is X + W ~ Y is X + W ~ Y is X - W ~ Y is X + W, Y {op} {far} ~ X {op} {far}, Y is X + W ~ Y is min(X + W, {far}) \
        ~ Y is max(X + W, {far}) ~ ( X {op} {far} -> Y is X + W ; Y is {fixed} ) ~ p(J,Z), Y is max(X,Z) + W \
        ~ Y is X + W, abs(Y) < 9 ~ Y is W - X ~ Y is (X + W) / 1 ~ Y is X + W * sign({far} - X)",
    ),
    ("branch", "w(d,d,0). ~ w(d,d,0). ~ p(e,0) :- p(a,X), X {op} {far}. ~ p(e,Y) :- p(b,X), Y is max(-30,min(30,X))."),
];

/// What numbers a program has. Each replaces some of the grammar's rules.
const PALETTES: &[&[(&str, &str)]] = &[
    &[],
    &[],
    &[],
    &[("n", "0 ~ 1 ~ 2 ~ 3 ~ 1.0 ~ 2.0 ~ 0.5 ~ 1.5 ~ 0.0 ~ (-1) ~ (-1.0) ~ (-0.5)"), ANY_EXPRESSION],
    &[("n", "0.1 ~ 0.2 ~ 0.3 ~ 0.30000000000000004 ~ 1.0 ~ 2.5 ~ 1.0e-20 ~ 0.0 ~ 0.5 ~ 1.0e17"), ANY_EXPRESSION],
    &[("n", "0 ~ 1 ~ 3 ~ 5 ~ 3.0000000000000004 ~ 2.9999999999999996 ~ 1.0e-20 ~ 0.1 ~ (-0.0) ~ (-1)"), ANY_EXPRESSION],
    &[
        ("n", "0 ~ 1 ~ 2 ~ 3 ~ 2.5 ~ 1.0Inf ~ (-1.0Inf) ~ 1.5NaN"),
        ANY_EXPRESSION,
        ("part", "X ~ truncate(X) ~ min(X,W)"),
    ],
    &[
        (
            "n",
            "1 ~ 1 ~ 0.5 ~ 9007199254740992 ~ 9007199254740993 ~ 9007199254740994 ~ 9007199254740992.0 \
            ~ 9007199254740994.0 ~ 9007199254740996.0",
        ),
        ANY_EXPRESSION,
    ],
];

/// Expressions that take floats too.
const ANY_EXPRESSION: (&str, &str) = (
    "e",
    "{leaf} ~ {leaf} ~ {leaf} ~ ({e} + {e}) ~ ({e} + {fixed}) ~ ({e} - {fixed}) ~ ({leaf} - {leaf}) ~ ({e} * {leaf}) \
    ~ min({e},{leaf}) ~ max({e},{leaf}) ~ abs({e}) ~ ({e} / {fixed}) ~ ({fixed} / {leaf}) ~ (- {leaf}) ~ sign({leaf}) \
    ~ truncate({e}) ~ float({e}) ~ ((X + {fixed}) - X)",
);

type Rules = HashMap<&'static str, Vec<&'static str>>;

/// For each palette, the alternatives of each name.
static RULES: LazyLock<Vec<Rules>> = LazyLock::new(|| {
    let split = |&(name, alternatives): &(_, &'static str)| (name, alternatives.split(" ~ ").collect());
    PALETTES.iter().map(|palette| GRAMMAR.iter().chain(*palette).map(split).collect()).collect()
});

struct Writer {
    dice: Xoshiro256PlusPlus,
    rules: &'static Rules,
    text: String,
}

impl Writer {
    fn expand(&mut self, name: &str) {
        let alternatives = &self.rules[name];
        // The first alternative never recurs, so a long text soon ends.
        let choice = if self.text.len() > 3000 { 0 } else { self.dice.random_range(0..alternatives.len() as u32) };
        let mut rest = alternatives[choice as usize];
        while let Some((before, after)) = rest.split_once('{') {
            let (inner, after) = after.split_once('}').expect("braces are paired");
            self.text.push_str(before);
            self.expand(inner);
            rest = after;
        }
        self.text.push_str(rest);
    }
}

/// A `program` or a `cycle`.
pub fn text(kind: &str, seed: u64) -> String {
    let mut dice = Xoshiro256PlusPlus::seed_from_u64(seed);
    let rules = &RULES[dice.random_range(0..PALETTES.len() as u32) as usize];
    let mut writer = Writer { dice, rules, text: String::new() };
    writer.expand(kind);
    writer.text.replace("<<", "{").replace(">>,", "},")
}
