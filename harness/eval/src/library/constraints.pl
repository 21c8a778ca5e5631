% CLP(FD) on known integers. The comparisons are built in.

in(X, Domain) :-
    (   var(X), Domain = '..'(Only, High), Only == High -> X = Only ; '$known'(in(X, Domain), X-Domain) ),
    must_be(integer, X),
    '$in_domain'(Domain, X).

'$in_domain'(Only, X) :- integer(Only), !, X =:= Only.
'$in_domain'('..'(Low, High), X) :- !, ( Low == inf -> true ; X >= Low ), ( High == sup -> true ; X =< High ).
'$in_domain'(Left \/ Right, X) :- !, ( '$in_domain'(Left, X) -> true ; '$in_domain'(Right, X) ).
'$in_domain'(Other, _) :- type_error(clpfd_domain, Other).

ins(Xs, Domain) :- '$proper_list'(Xs), '$all_in'(Xs, Domain).

'$all_in'([], _).
'$all_in'([X|Xs], Domain) :- in(X, Domain), '$all_in'(Xs, Domain).

label(Xs) :- must_be(list(integer), Xs).
labeling(_, Xs) :- label(Xs).

all_different(Xs) :- '$known'(all_different(Xs), Xs), label(Xs), is_set(Xs).
all_distinct(Xs) :- '$known'(all_distinct(Xs), Xs), label(Xs), is_set(Xs).

sum(Xs, Relation, Total) :-
    '$known'(sum(Xs, Relation, Total), Xs), label(Xs), sum_list(Xs, Sum), '$relate'(Relation, Sum, Total).

'$relate'(Relation, _, _) :- var(Relation), !, instantiation_error(Relation).
'$relate'(#=, X, Y) :- !, #=(X, Y).
'$relate'(#\=, X, Y) :- !, #\=(X, Y).
'$relate'(#<, X, Y) :- !, #<(X, Y).
'$relate'(#>, X, Y) :- !, #>(X, Y).
'$relate'(#=<, X, Y) :- !, #=<(X, Y).
'$relate'(#>=, X, Y) :- !, #>=(X, Y).
'$relate'(Other, _, _) :- domain_error(clpfd_relation, Other).

zcompare(Order, X, Y) :- '$known'(zcompare(Order, X, Y), X-Y), label([X, Y]), compare(Order, X, Y).

indomain(X) :- '$known'(indomain(X), X), must_be(integer, X).

scalar_product(Factors, Xs, Relation, Total) :-
    '$known'(scalar_product(Factors, Xs, Relation, Total), Xs), label(Factors), label(Xs),
    '$products'(Factors, Xs, 0, Sum), '$relate'(Relation, Sum, Total).

'$products'([], [], Sum, Sum).
'$products'([Factor|Factors], [X|Xs], Before, Sum) :- After is Before + Factor * X, '$products'(Factors, Xs, After, Sum).

element(Position, Xs, X) :- '$known'(element(Position, Xs, X), Position-Xs), label(Xs), Position >= 1, nth1(Position, Xs, X).

chain(Xs, Relation) :- '$known'(chain(Xs, Relation), Xs), label(Xs), \+ ( nextto(X, Y, Xs), \+ '$relate'(Relation, X, Y) ).

transpose([], []).
transpose([First|Rows], Columns) :- '$proper_list'(First), '$transposed'(First, [First|Rows], Columns).

'$transposed'([], Rows, []) :- '$all_empty'(Rows).
'$transposed'([_|More], Rows, [Column|Columns]) :- '$heads_and_tails'(Rows, Column, Rests), '$transposed'(More, Rests, Columns).

'$all_empty'([]).
'$all_empty'([[]|Rows]) :- '$all_empty'(Rows).

'$heads_and_tails'([], [], []).
'$heads_and_tails'([[X|Rest]|Rows], [X|Column], [Rest|Rests]) :- '$heads_and_tails'(Rows, Column, Rests).

% Truth values are 0 and 1. Only a variable that stands for a whole side of #<==> may be unknown.

#<==>(P, Q) :- ( var(P) -> '$truth'(Q, P) ; '$truth'(P, Truth), ( var(Q) -> Q = Truth ; '$truth'(Q, Truth) ) ).
#==>(P, Q) :- '$truth'(#==>(P, Q), 1).
#<==(P, Q) :- '$truth'(#==>(Q, P), 1).
#\/(P, Q) :- '$truth'(#\/(P, Q), 1).
#/\(P, Q) :- '$truth'(#/\(P, Q), 1).
#\(P, Q) :- '$truth'(#\(P, Q), 1).
#\(P) :- '$truth'(P, 0).

'$truth'(Formula, Truth) :-
    '$known'(Formula, Formula),
    (   integer(Formula) -> must_be(between(0, 1), Formula), Truth = Formula
    ;   Formula = #\(P) -> '$truth'(P, A), Truth is 1 - A
    ;   '$connective'(Formula, P, Q, A, B, Value) -> '$truth'(P, A), '$truth'(Q, B), Truth is Value
    ;   '$holds'(Formula) -> Truth = 1
    ;   Truth = 0
    ).

'$connective'(#<==>(P, Q), P, Q, A, B, 1 - xor(A, B)).
'$connective'(#==>(P, Q), P, Q, A, B, max(1 - A, B)).
'$connective'(#<==(P, Q), P, Q, A, B, max(A, 1 - B)).
'$connective'(#\/(P, Q), P, Q, A, B, max(A, B)).
'$connective'(#/\(P, Q), P, Q, A, B, min(A, B)).
'$connective'(#\(P, Q), P, Q, A, B, xor(A, B)).

'$holds'(in(X, Domain)) :- !, in(X, Domain).
'$holds'(Formula) :- Formula =.. [Relation, X, Y], !, '$relate'(Relation, X, Y).
'$holds'(Other) :- domain_error(clpfd_reifiable_expression, Other).
