% Priority queues, as pairing heaps: heap(Tree, Size), where a tree is nil or t(Key, Priority, Subtrees).
% The shapes are SWI-Prolog's, so that equal priorities leave in the same order.

empty_heap(heap(nil, 0)).
singleton_heap(heap(t(Key, Priority, []), 1), Priority, Key).
heap_size(heap(_, Size), Size).
is_heap(Heap) :- nonvar(Heap), Heap = heap(Tree, Size), integer(Size), nonvar(Tree), ( Tree = nil -> true ; Tree = t(_, _, _) ).

add_to_heap(Heap, Priority, Key, Larger) :- singleton_heap(One, Priority, Key), merge_heaps(Heap, One, Larger).

merge_heaps(heap(Left, LeftSize), heap(Right, RightSize), heap(Tree, Size)) :-
    '$link'(Left, Right, Tree), Size is LeftSize + RightSize.

'$link'(Left, Right, Tree) :-
    (   Left == nil -> Tree = Right
    ;   Right == nil -> Tree = Left
    ;   Left = t(LeftKey, LeftPriority, LeftBelow), Right = t(RightKey, RightPriority, RightBelow),
        (   LeftPriority @< RightPriority
        ->  Tree = t(LeftKey, LeftPriority, [Right|LeftBelow])
        ;   Tree = t(RightKey, RightPriority, [Left|RightBelow])
        )
    ).

'$link_all'(Trees, Tree) :-
    (   Trees = [First, Second|Others]
    ->  '$link'(First, Second, Pair), '$link_all'(Others, Rest), '$link'(Pair, Rest, Tree)
    ;   Trees = [Only] -> Tree = Only
    ;   Tree = nil
    ).

get_from_heap(heap(t(Key, Priority, Below), Size), Priority, Key, heap(Tree, Smaller)) :-
    '$link_all'(Below, Tree), Smaller is Size - 1.

min_of_heap(heap(t(Key, Priority, _), _), Priority, Key).
min_of_heap(Heap, Priority, Key, NextPriority, NextKey) :-
    get_from_heap(Heap, Priority, Key, Rest), min_of_heap(Rest, NextPriority, NextKey).

delete_from_heap(Heap, Priority, Key, Rest) :-
    get_from_heap(Heap, Least, First, Others),
    (   Least-First = Priority-Key
    ->  Rest = Others
    ;   delete_from_heap(Others, Priority, Key, Without), add_to_heap(Without, Least, First, Rest)
    ).

list_to_heap(Pairs, Heap) :- '$add_all_to_heap'(Pairs, heap(nil, 0), Heap).

'$add_all_to_heap'([], Heap, Heap).
'$add_all_to_heap'([Priority-Key|Pairs], SoFar, Heap) :-
    add_to_heap(SoFar, Priority, Key, Next), '$add_all_to_heap'(Pairs, Next, Heap).

heap_to_list(Heap, Pairs) :-
    ( get_from_heap(Heap, Priority, Key, Rest) -> Pairs = [Priority-Key|More], heap_to_list(Rest, More) ; Pairs = [] ).
