//! Random rules that stay near what the prover understands. Values only flow from key `a` to key `b`, so models are tiny.

use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

/// A grammar: `{name}` stands for any of the alternatives of that name, and `~` separates alternatives.
const GRAMMAR: &[(&str, &str)] = &[
    ("program", "{numbers} ~ {numbers} ~ {numbers} ~ {pairs} ~ {pairs} ~ {columns} ~ {sets}"),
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
        ~ ({test}, {test}) ~ X @< {leaf} ~ \\+ ({test}, !, fail ; true) ~ X /\\ 1 =:= 1",
    ),
    ("guard", "true ~ true ~ true ~ true ~ \\+ \\+ ({test}) ~ X {op} {n} ~ W {op} {n} ~ ok(X,Z,W)"),
    (
        "y",
        "Y is {e} ~ Y is {e} ~ Y = {leaf} ~ Y is X + {fixed} ~ ({test} -> {y} ; {y}) ~ ({y} ; {y}) \
        ~ (X {op} {n} -> Y = {fixed} ; Y = {n}) ~ ({test} *-> {y} ; {y})",
    ),
    (
        "result",
        "{y} ~ {y} ~ {y} ~ h(X,Z,W,Y) ~ r([1,2],X,{leaf},W,Y) ~ s([a,a],{fixed},Y) \
        ~ maplist(p,[a,a],L), {fold}(L,T), Y is {fixed} * T",
    ),
    ("fold", "sum_list ~ max_list ~ min_list ~ length ~ last"),
    ("cut", "true ~ ! ~ !"),
    (
        "helpers",
        "w({n}). w({n}).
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
        ~ j(A,B,A) :- A {op} B, {cut}.  j(A,B,C) :- C is min(A,B).",
    ),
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
        "table p(_,min). ~ table p(_,max):2. ~ table p(_,po(d/2)). d(A-M,B-N) :- {pair test}. \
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
        ~ reverse(S,T) ~ union({s},{s},T) ~ delete(S,x,T) ~ T = [w|S]",
    ),
    ("sets", ":- {set mode}\n p(a,{set}). p(a,{set}). p(a,{set}).\n p(b,T) :- p(a,S), {set test}, {set result}."),
];

fn expand(name: &str, dice: &mut Xoshiro256PlusPlus, text: &mut String) {
    let (_, alternatives) = GRAMMAR.iter().find(|(own, _)| *own == name).expect("a name of the grammar");
    let alternatives: Vec<_> = alternatives.split(" ~ ").collect();
    // The first alternative never recurs, so a long text soon ends.
    let choice = if text.len() > 2000 { 0 } else { dice.random_range(0..alternatives.len() as u32) };
    let mut rest = alternatives[choice as usize];
    while let Some((before, after)) = rest.split_once('{') {
        let (inner, after) = after.split_once('}').expect("braces are paired");
        text.push_str(before);
        expand(inner, dice, text);
        rest = after;
    }
    text.push_str(rest);
}

pub fn program(seed: u64) -> String {
    let mut text = String::new();
    expand("program", &mut Xoshiro256PlusPlus::seed_from_u64(seed), &mut text);
    text
}
