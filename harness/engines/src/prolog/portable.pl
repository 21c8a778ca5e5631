% SWI-Prolog's meaning of built-ins that XSB and Yap lack or define otherwise. A program gets those that it calls.
% `native(Goal)` is the engine's own Goal.

least(A, B, C) :- ( A @< B -> C = A ; C = B ).
greatest(A, B, C) :- ( A @> B -> C = A ; C = B ).
no_greater(A, B) :- A @=< B.
no_less(A, B) :- A @>= B.
superset(As, Bs) :- ord_subtract(Bs, As, []).
need_ground(X) :- ( ground(X) -> true ; native(tabfuzz_decline('a table with modes takes only ground keys there')) ).
need_number(X) :- ( number(X) -> true ; native(tabfuzz_decline('min, max and sum take only numbers there')) ).
need_same_order(X) :-
    (   ordered_otherwise(X)
    ->  native(tabfuzz_decline('min and max order this value in another way there'))
    ;   true
    ).
ordered_otherwise(X) :-
    X \= [_|_], member(List, [[], [0]]), native(compare(Theirs, X, List)), compare(Ours, X, List), Theirs \== Ours.
ordered_otherwise(X) :-
    compound(X), native(X =.. [_|Arguments]), member(Argument, Arguments), ordered_otherwise(Argument).
caught(Ball) :- ( nonvar(Ball), Ball \= error(_, _) -> true ; native(tabfuzz_decline('it caught an error')) ).

ignore(Goal) :- ( call(Goal) -> true ; true ).
not(Goal) :- \+ call(Goal).
forall(Generator, Test) :- \+ ( call(Generator), \+ call(Test) ).
phrase(Body, List) :- call(Body, List, []).
phrase(Body, List, Rest) :- call(Body, List, Rest).

atom(X) :- native(atom(X)), X \== [].
callable(X) :- ( compound(X) -> true ; atom(X) ).
dif(A, B) :- A \= B.
is_list(X) :- nonvar(X), ( X = [_|Rest] -> is_list(Rest) ; X == [] ).

functor(Term, Name, Arity) :-
    (   nonvar(Term)
    ->  native(functor(Term, Own, Arity)), list_name(Own, Arity, Name)
    ;   Name == '[|]', Arity == 2
    ->  Term = [_|_]
    ;   native(functor(Term, Name, Arity))
    ).
Term =.. [Name|Arguments] :-
    (   nonvar(Term)
    ->  ( Term = [Head|Tail] -> Name = '[|]', Arguments = [Head, Tail] ; native(Term =.. [Name|Arguments]) )
    ;   Name == '[|]', Arguments = [Head, Tail]
    ->  Term = [Head|Tail]
    ;   native(Term =.. [Name|Arguments])
    ).
list_name(Own, Arity, Name) :- ( Arity == 2, native(functor([_], Own, _)) -> Name = '[|]' ; Name = Own ).
arg(N, Term, Argument) :- native(functor(Term, _, Arity)), between(1, Arity, N), native(arg(N, Term, Argument)).

between(Low, High, N) :- nonvar(N), !, N >= Low, N =< High.
between(Low, High, N) :- Low =< High, ( N = Low ; Next is Low + 1, between(Next, High, N) ).
succ(A, B) :- ( nonvar(A) -> B is A + 1 ; B > 0, A is B - 1 ).
plus(A, B, C) :- ( var(A) -> A is C - B ; var(B) -> B is C - A ; C is A + B ).

length(List, N) :- count(List, 0, N).
count(List, Seen, N) :- var(List), nonvar(N), Seen >= N, !, Seen =:= N, List = [].
count([], N, N).
count([_|Items], Seen, N) :- More is Seen + 1, count(Items, More, N).

memberchk(X, Items) :- member(X, Items), !.
'$proper_list'(_).
'$skip_list'(List, N, End) :- skip(List, 0, N, End).
skip(List, Seen, N, End) :-
    ( nonvar(List), List = [_|Rest] -> More is Seen + 1, skip(Rest, More, N, End) ; N-End = Seen-List ).
'$item'(Here, Index, [X|Items], Item) :-
    ( Here < Index -> Next is Here + 1, '$item'(Next, Index, Items, Item) ; Here =:= Index, Item = X ).
numlist(Low, High, Numbers) :- Low =< High, findall(N, between(Low, High, N), Numbers).
'$reverse'(Items, Reversed) :- reverse_onto(Items, [], Reversed).
reverse_onto([], Done, Done).
reverse_onto([X|Items], Done, Reversed) :- reverse_onto(Items, [X|Done], Reversed).
sum_list(Items, Sum) :- add_up(Items, 0, Sum).
sumlist(Items, Sum) :- add_up(Items, 0, Sum).
add_up([], Sum, Sum).
add_up([X|Items], Before, Sum) :- After is Before + X, add_up(Items, After, Sum).
max_list([X|Items], Max) :- ( Items == [] -> Max = X ; max_list(Items, Y), Max is max(X, Y) ).
min_list([X|Items], Min) :- ( Items == [] -> Min = X ; min_list(Items, Y), Min is min(X, Y) ).

% The standard order, for programs with terms that the engines order otherwise.
compare(Order, A, B) :-
    rank(A, RankA),
    rank(B, RankB),
    (   A == B
    ->  Order = (=)
    ;   RankA =\= RankB
    ->  native(compare(Order, RankA, RankB))
    ;   atom(A)
    ->  native(atom_codes(A, As)), native(atom_codes(B, Bs)), native(compare(Order, As, Bs))
    ;   compound(A)
    ->  A =.. As, B =.. Bs, length(As, SizeA), length(Bs, SizeB), compare_items(Order, [SizeA|As], [SizeB|Bs])
    ;   native(compare(Order, A, B))
    ).
compare_items(Order, [A|As], [B|Bs]) :- ( A == B -> compare_items(Order, As, Bs) ; compare(Order, A, B) ).
rank(X, Rank) :- ( var(X) -> Rank = 0 ; number(X) -> Rank = 1 ; X == [] -> Rank = 2 ; atom(X) -> Rank = 3 ; Rank = 4 ).
A @< B :- compare(<, A, B).
A @> B :- compare(>, A, B).
A @=< B :- \+ A @> B.
A @>= B :- \+ A @< B.

keysort(Pairs, Sorted) :-
    (   Pairs = [_, _|_]
    ->  length(Pairs, N), Half is N // 2, length(Front, Half), append(Front, Back, Pairs),
        keysort(Front, Left), keysort(Back, Right), merge_pairs(Left, Right, Sorted)
    ;   Sorted = Pairs
    ).
merge_pairs([], Pairs, Pairs).
merge_pairs([A-X|As], Others, Merged) :-
    (   Others = [B-Y|Bs], B @< A
    ->  Merged = [B-Y|Rest], merge_pairs([A-X|As], Bs, Rest)
    ;   Merged = [A-X|Rest], merge_pairs(As, Others, Rest)
    ).
msort(Items, Sorted) :- as_keys(Items, Pairs), keysort(Pairs, Ordered), as_keys(Keys, Ordered), !, Sorted = Keys.
as_keys([], []).
as_keys([Key|Keys], [Key-[]|Pairs]) :- as_keys(Keys, Pairs).
sort(Items, Set) :- msort(Items, Sorted), distinct(Sorted, Set).
distinct([], []).
distinct([X|Items], Set) :- ( Items = [Y|_], X == Y -> Set = Rest ; Set = [X|Rest] ), distinct(Items, Rest).

max_member(Max, Items) :- sort(Items, Set), last(Set, Max).
min_member(Min, Items) :- sort(Items, Set), Set = [Min|_].

list_to_ord_set(Items, Set) :- sort(Items, Set).
ord_union(As, Bs, Union) :- merge_sets(As, Bs, both, Union).
ord_intersection(As, Bs, Common) :- merge_sets(As, Bs, shared, Common).
ord_subtract(As, Bs, Left) :- merge_sets(As, Bs, left, Left).
ord_memberchk(X, Set) :- merge_sets([X], Set, left, []).
merge_sets([], Bs, Keep, Set) :- ( Keep == both -> Set = Bs ; Set = [] ).
merge_sets([A|As], Others, Keep, Set) :-
    (   Others = [B|Bs], A == B
    ->  ( Keep == left -> Set = Rest ; Set = [A|Rest] ), merge_sets(As, Bs, Keep, Rest)
    ;   Others = [B|Bs], B @< A
    ->  ( Keep == both -> Set = [B|Rest] ; Set = Rest ), merge_sets([A|As], Bs, Keep, Rest)
    ;   ( Keep == shared -> Set = Rest ; Set = [A|Rest] ), merge_sets(As, Others, Keep, Rest)
    ).
