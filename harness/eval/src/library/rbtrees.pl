% The interface of red-black trees, over an association list: rb(Assoc).

rb_new(rb(Assoc)) :- empty_assoc(Assoc).
rb_empty(Tree) :- rb_new(Tree).
is_rbtree(Tree) :- nonvar(Tree), Tree = rb(Assoc), is_assoc(Assoc).

rb_lookup(Key, Value, rb(Assoc)) :- get_assoc(Key, Assoc, Value).
rb_in(Key, Value, Tree) :- rb_visit(Tree, Pairs), member(Key-Value, Pairs).
rb_visit(rb(Assoc), Pairs) :- assoc_to_list(Assoc, Pairs).
rb_keys(rb(Assoc), Keys) :- assoc_to_keys(Assoc, Keys).
rb_size(Tree, Size) :- rb_keys(Tree, Keys), length(Keys, Size).
rb_min(rb(Assoc), Key, Value) :- min_assoc(Assoc, Key, Value).
rb_max(rb(Assoc), Key, Value) :- max_assoc(Assoc, Key, Value).

rb_next(Tree, Key, Next, Value) :- rb_visit(Tree, Pairs), '$after_key'(Pairs, Key, Next-Value).
rb_previous(Tree, Key, Previous, Value) :-
    rb_visit(Tree, Pairs), reverse(Pairs, Backwards), '$after_key'(Backwards, Key, Previous-Value).

'$after_key'([Other-_|Pairs], Key, Pair) :- ( Other == Key -> Pairs = [Pair|_] ; '$after_key'(Pairs, Key, Pair) ).

rb_insert(rb(Assoc), Key, Value, rb(Larger)) :- put_assoc(Key, Assoc, Value, Larger).
rb_insert_new(Tree, Key, Value, Larger) :- \+ rb_lookup(Key, _, Tree), rb_insert(Tree, Key, Value, Larger).
rb_update(Tree, Key, Value, Updated) :- rb_update(Tree, Key, _, Value, Updated).
rb_update(rb(Assoc), Key, Old, Value, rb(Updated)) :- get_assoc(Key, Assoc, Old, Updated, Value).

'$calls'(rb_apply/4, 3, 2, sealed).
rb_apply(Tree, Key, Change, Updated) :- rb_update(Tree, Key, Old, New, Updated), ( call(Change, Old, New) *-> true ).

rb_delete(Tree, Key, Smaller) :- rb_delete(Tree, Key, _, Smaller).
rb_delete(rb(Assoc), Key, Value, rb(Smaller)) :- del_assoc(Key, Assoc, Value, Smaller).
rb_del_min(rb(Assoc), Key, Value, rb(Smaller)) :- del_min_assoc(Assoc, Key, Value, Smaller).
rb_del_max(rb(Assoc), Key, Value, rb(Smaller)) :- del_max_assoc(Assoc, Key, Value, Smaller).

list_to_rbtree(Pairs, Tree) :- sort(Pairs, Sorted), ord_list_to_rbtree(Sorted, Tree).
ord_list_to_rbtree(Pairs, rb(Assoc)) :- ord_list_to_assoc(Pairs, Assoc).

'$calls'(rb_map/2, 2, 1, sealed).
rb_map(rb(Assoc), Test) :- map_assoc(Test, Assoc), !.

'$calls'(rb_map/3, 2, 2, sealed).
rb_map(rb(Assoc), Change, rb(Changed)) :- map_assoc(Change, Assoc, Changed), !.

'$calls'(rb_fold/4, 1, 3, open).
rb_fold(Step, Tree, Initial, Final) :- rb_visit(Tree, Pairs), foldl(Step, Pairs, Initial, Final).
