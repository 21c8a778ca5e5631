//! Joins, orders and helpers that programs carry along. Each is read once and then copied.
//!
//! A join has at most one solution, because SWI-Prolog backtracks into it.

use std::sync::OnceLock;
use tabfuzz_program::Program;

/// The clauses of one predicate.
pub struct Definition {
    text: &'static str,
    program: OnceLock<Program>,
}

impl Definition {
    pub fn program(&self) -> &Program {
        self.program.get_or_init(|| Program::parse(self.text).expect("the definitions are valid Prolog"))
    }
}

macro_rules! definitions {
    ($($name:ident $text:literal)*) => {
        $(pub static $name: Definition = Definition { text: $text, program: OnceLock::new() };)*
    };
}

// Joins that return one of their arguments.
definitions! {
    LEAST "least(A,B,C) :- C is min(A,B)."
    GREATEST "greatest(A,B,C) :- C is max(A,B)."
    SMALLER "smaller(A,B,C) :- ( A =< B -> C = A ; C = B )."
    LARGER "larger(A,B,C) :- ( A < B -> C = B ; C = A )."
    LOWER "lower(A,B,A) :- A =< B, !.  lower(_,B,B)."
    HIGHER "higher(A,B,A) :- A >= B, !.  higher(_,B,B)."
    FALLS "falls(A,B,B) :- B < A."
    RISES "rises(A,B,B) :- B > A."
    EARLIER "earlier(A,B,C) :- ( A @=< B -> C = A ; C = B )."
    LATER "later(A,B,C) :- ( A @< B -> C = B ; C = A )."
}

// Joins that tie. The last takes the new value, and the others keep the old.
definitions! {
    CHEAPER "cheaper(A-P,B-Q,C) :- ( A =< B -> C = A-P ; C = B-Q )."
    DEARER "dearer(A-P,B-Q,C) :- ( A >= B -> C = A-P ; C = B-Q )."
    SHORTER "shorter(A,B,C) :- length(A,M), length(B,N), ( M =< N -> C = A ; C = B )."
    BRIEFER "briefer(A,B,C) :- length(A,M), length(B,N), ( M < N -> C = A ; C = B )."
}

// Joins that make new values.
definitions! {
    EITHER r"either(A,B,C) :- C is A \/ B."
    BOTH r"both(A,B,C) :- C is A /\ B."
    UNITE "unite(A,B,C) :- ord_union(A,B,C)."
    HULL "hull(A-B,C-D,E-F) :- E is min(A,C), F is max(B,D)."
    FLAT "flat(A,B,C) :- ( A == B -> C = A ; C = top )."
    DIAMOND "diamond(A,A,A) :- !.  diamond(z,A,A) :- !.  diamond(A,z,A) :- !.  diamond(_,_,top)."
    LUB "lub(x,x,x). lub(x,y,top). lub(x,z,z). lub(x,top,top). lub(y,x,top). lub(y,y,y). lub(y,z,top). lub(y,top,top).
         lub(z,x,z). lub(z,y,top). lub(z,z,z). lub(z,top,top). lub(top,_,top)."
}

// Orders: the first argument subsumes the second.
definitions! {
    BELOW "below(A,B) :- A =< B."
    ABOVE "above(A,B) :- A > B."
    HAS_BITS r"has_bits(A,B) :- A /\ B =:= B."
    INCLUDES "includes(A,B) :- ord_subset(B,A)."
    ENCLOSES "encloses(A-B,C-D) :- A =< C, B >= D."
}

// Joins that count, and joins and orders that break the laws.
definitions! {
    ADD "add(A,B,C) :- C is A + B."
    MEAN "mean(A,B,C) :- C is (A + B) // 2."
    BEATS "beats(A,B,C) :- ( (A + 1) mod 3 =:= B mod 3 -> C = B ; C = A )."
    JUST_BELOW "just_below(A,B) :- B =:= A + 1."
}

// Helpers with a cut.
definitions! {
    FIRST_EDGE "first_edge(A,B,W) :- edge(A,C,V), !, B = C, W = V."
    CAPPED "capped(A,Top,B) :- A > Top, !, B = Top.  capped(A,_,A)."
    SIZE "size([],0).  size([_|T],N) :- size(T,M), !, N is M + 1."
}
