% Checking types by name.

must_be(Type, X) :-
    (   is_of_type(Type, X) -> true
    ;   Type \== var, '$too_open'(Type, X) -> instantiation_error(X)
    ;   type_error(Type, X)
    ).

'$too_open'(ground, _).
'$too_open'(_, X) :- '$skip_list'(X, _, End), var(End).

is_of_type(Type, _) :- var(Type), !, instantiation_error(Type).
is_of_type(any, _) :- !.
is_of_type(var, X) :- !, var(X).
is_of_type(nonvar, X) :- !, nonvar(X).
is_of_type(ground, X) :- !, ground(X).
is_of_type(atom, X) :- !, atom(X).
is_of_type(atomic, X) :- !, atomic(X).
is_of_type(string, X) :- !, string(X).
is_of_type(callable, X) :- !, callable(X).
is_of_type(compound, X) :- !, compound(X).
is_of_type(number, X) :- !, number(X).
is_of_type(float, X) :- !, float(X).
is_of_type(integer, X) :- !, integer(X).
is_of_type(nonneg, X) :- !, integer(X), X >= 0.
is_of_type(positive_integer, X) :- !, integer(X), X > 0.
is_of_type(negative_integer, X) :- !, integer(X), X < 0.
is_of_type(boolean, X) :- !, is_of_type(oneof([true, false]), X).
is_of_type(pair, X) :- !, nonvar(X), X = _-_.
is_of_type(oneof(Choices), X) :- !, nonvar(X), \+ \+ memberchk(X, Choices).
is_of_type(between(Low, High), X) :- !,
    ( integer(Low), integer(High) -> integer(X) ; number(X) ), X >= Low, X =< High.
is_of_type(list, X) :- !, is_list(X).
is_of_type(list(Type), Xs) :- !, is_list(Xs), \+ ( member(X, Xs), \+ is_of_type(Type, X) ).
is_of_type(Type, _) :- '$unsupported'('the type', Type).
