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
