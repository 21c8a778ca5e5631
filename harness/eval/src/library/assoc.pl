% Association lists: AVL trees in SWI-Prolog's shape, since they can be keys and values of tables.
%
% A tree is t, or t(Key, Value, Balance, Left, Right). A side is < or >, and Balance is the deeper side or -.

empty_assoc(t).

is_assoc(Tree) :- '$height'(Tree, _), assoc_to_keys(Tree, Keys), is_ordset(Keys).

'$height'(Tree, Height) :-
    (   Tree == t -> Height = 0
    ;   nonvar(Tree), Tree = t(_, _, Balance, Left, Right), '$height'(Left, L), '$height'(Right, R),
        abs(L - R) =< 1, '$deeper'(L, R, Balance), Height is max(L, R) + 1
    ).

'$deeper'(Left, Right, Balance) :- ( Left =:= Right -> Balance = (-) ; compare(Balance, Right, Left) ).

% Fails on the empty tree.
'$occupied'(Tree) :-
    (   var(Tree) -> instantiation_error(Tree)
    ;   Tree = t(_, _, _, _, _) -> true
    ;   Tree \== t, type_error(assoc, Tree)
    ).

% A node seen from one side: its subtree on that side, then the other.
'$node'(<, t(K, V, Balance, Left, Right), K, V, Balance, Left, Right).
'$node'(>, t(K, V, Balance, Left, Right), K, V, Balance, Right, Left).

'$opposite'(<, >).
'$opposite'(>, <).

get_assoc(Key, Tree, Value) :-
    '$occupied'(Tree), Tree = t(K, V, _, Left, Right), compare(Side, Key, K),
    ( Side == (=) -> Value = V ; Side == (<) -> get_assoc(Key, Left, Value) ; get_assoc(Key, Right, Value) ).

get_assoc(Key, Tree, Old, Changed, New) :- get_assoc(Key, Tree, Old), put_assoc(Key, Tree, New, Changed).

gen_assoc(Key, Tree, Value) :-
    ( ground(Key) -> get_assoc(Key, Tree, Value) ; assoc_to_list(Tree, Pairs), member(Key-Value, Pairs) ).

min_assoc(Tree, Key, Value) :- '$outermost'(<, Tree, Key, Value).
max_assoc(Tree, Key, Value) :- '$outermost'(>, Tree, Key, Value).

'$outermost'(Side, Tree, Key, Value) :-
    '$occupied'(Tree), '$node'(Side, Tree, K, V, _, Near, _),
    ( Near == t -> Key-Value = K-V ; '$outermost'(Side, Near, Key, Value) ).

assoc_to_list(Tree, Pairs) :- '$entries'(Tree, Pairs, []).
assoc_to_keys(Tree, Keys) :- assoc_to_list(Tree, Pairs), pairs_keys(Pairs, Keys).
assoc_to_values(Tree, Values) :- assoc_to_list(Tree, Pairs), pairs_values(Pairs, Values).

'$entries'(Tree, Pairs, End) :-
    (   '$occupied'(Tree)
    ->  Tree = t(K, V, _, Left, Right), '$entries'(Left, Pairs, [K-V|After]), '$entries'(Right, After, End)
    ;   Pairs = End
    ).

list_to_assoc(Pairs, Tree) :- keysort(Pairs, Sorted), ord_list_to_assoc(Sorted, Tree).

ord_list_to_assoc(Pairs, Tree) :-
    '$proper_list'(Pairs), pairs_keys(Pairs, Keys),
    ( is_ordset(Keys) -> true ; domain_error(unique_ordered_keys, Keys) ),
    length(Pairs, Size), '$grow'(Size, Pairs, [], Tree, _).

'$grow'(Size, Pairs, End, Tree, Height) :-
    (   Size =:= 0
    ->  Pairs = End, Tree = t, Height = 0
    ;   Before is Size // 2, Behind is Size - Before - 1,
        '$grow'(Before, Pairs, [K-V|After], Left, L), '$grow'(Behind, After, End, Right, R),
        '$deeper'(L, R, Balance), Tree = t(K, V, Balance, Left, Right), Height is L + 1
    ).

'$calls'(map_assoc/2, 1, 1, open).
map_assoc(Goal, Tree) :- assoc_to_values(Tree, Values), maplist(Goal, Values).

'$calls'(map_assoc/3, 1, 2, open).
map_assoc(Goal, Tree, Mapped) :-
    (   '$occupied'(Tree)
    ->  Tree = t(K, V, Balance, Left, Right), Mapped = t(K, W, Balance, NewLeft, NewRight),
        map_assoc(Goal, Left, NewLeft), call(Goal, V, W), map_assoc(Goal, Right, NewRight)
    ;   Mapped = t
    ).

put_assoc(Key, Tree, Value, New) :- '$insert'(Tree, Key, Value, Result, _), New = Result.

'$insert'(Tree, Key, Value, New, Grew) :-
    (   '$occupied'(Tree)
    ->  Tree = t(K, V, Balance, Left, Right), compare(Side, Key, K),
        (   Side == (=)
        ->  New = t(K, Value, Balance, Left, Right), Grew = false
        ;   '$node'(Side, Tree, _, _, _, Near, Far), '$insert'(Near, Key, Value, Larger, Deeper),
            '$rebuild'(Deeper, Side, K, V, Balance, Larger, Far, New),
            ( Deeper == true, Balance == (-) -> Grew = true ; Grew = false )
        )
    ;   New = t(Key, Value, -, t, t), Grew = true
    ).

del_min_assoc(Tree, Key, Value, New) :- min_assoc(Tree, Key, Value), del_assoc(Key, Tree, _, New).
del_max_assoc(Tree, Key, Value, New) :- max_assoc(Tree, Key, Value), del_assoc(Key, Tree, _, New).
del_assoc(Key, Tree, Value, New) :- '$remove'(Tree, Key, Value, Result, _), New = Result.

'$remove'(Tree, Key, Value, New, Shrank) :-
    '$occupied'(Tree), Tree = t(K, V, Balance, Left, Right), compare(Side, Key, K),
    (   Side \== (=) -> '$remove_below'(Side, Tree, Key, Value, New, Shrank)
    ;   Left == t -> Value = V, New = Right, Shrank = true
    ;   Right == t -> Value = V, New = Left, Shrank = true
    ;   Value = V,
        ( Balance == (>) -> From = (>), min_assoc(Right, Heir, W) ; From = (<), max_assoc(Left, Heir, W) ),
        '$remove_below'(From, t(Heir, W, Balance, Left, Right), Heir, _, New, Shrank)
    ).

'$remove_below'(Side, Tree, Key, Value, New, Shrank) :-
    '$node'(Side, Tree, K, V, Balance, Near, Far), '$remove'(Near, Key, Value, Smaller, Shallower),
    '$opposite'(Side, Other), '$rebuild'(Shallower, Other, K, V, Balance, Far, Smaller, New),
    ( Shallower == true, New = t(_, _, -, _, _) -> Shrank = true ; Shrank = false ).

% Makes a node again. The first argument says whether Near, which is on Side, has gained a level on Far.
'$rebuild'(false, Side, K, V, Balance, Near, Far, Tree) :- '$node'(Side, Tree, K, V, Balance, Near, Far).
'$rebuild'(true, Side, K, V, Balance, Near, Far, Tree) :-
    (   Balance == Side -> '$rotate'(Side, K, V, Near, Far, Tree)
    ;   Balance == (-) -> '$node'(Side, Tree, K, V, Side, Near, Far)
    ;   '$node'(Side, Tree, K, V, -, Near, Far)
    ).

'$rotate'(Side, K, V, Near, Far, Tree) :-
    '$opposite'(Side, Other), '$node'(Side, Near, NearK, NearV, Lean, Outer, Inner),
    (   Lean == Other
    ->  '$node'(Side, Inner, TopK, TopV, InnerLean, A, B),
        ( InnerLean == Other -> NearLean = Side ; NearLean = (-) ),
        ( InnerLean == Side -> FarLean = Other ; FarLean = (-) ),
        '$node'(Side, NewNear, NearK, NearV, NearLean, Outer, A), '$node'(Side, NewFar, K, V, FarLean, B, Far),
        '$node'(Side, Tree, TopK, TopV, -, NewNear, NewFar)
    ;   ( Lean == Side -> TopLean = (-), FarLean = (-) ; TopLean = Other, FarLean = Side ),
        '$node'(Side, NewFar, K, V, FarLean, Inner, Far), '$node'(Side, Tree, NearK, NearV, TopLean, Outer, NewFar)
    ).
