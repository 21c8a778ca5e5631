% Ordered sets. The merges and ord_memberchk/2 are built in.

is_ordset(List) :- is_list(List), sort(List, Set), Set == List.

ord_empty([]).
ord_seteq(Xs, Ys) :- Xs == Ys.
ord_subset(Xs, Ys) :- ord_subtract(Xs, Ys, []).
ord_disjoint(Xs, Ys) :- ord_intersection(Xs, Ys, []).
ord_intersect(Xs, Ys) :- ord_intersection(Xs, Ys, [_|_]).
ord_intersect(Xs, Ys, Both) :- ord_intersection(Xs, Ys, Both).

ord_add_element(Set, X, Larger) :- ord_union(Set, [X], Larger).
ord_del_element(Set, X, Smaller) :- ord_subtract(Set, [X], Smaller).
ord_selectchk(X, Set, Smaller) :- ord_memberchk(X, Set), ord_del_element(Set, X, Smaller).

ord_union(Sets, Union) :- append(Sets, All), sort(All, Union).
ord_union(Xs, Ys, Union, New) :- ord_union(Xs, Ys, Union), ord_subtract(Ys, Xs, New).

ord_intersection(Sets, Common) :- '$proper_list'(Sets), Sets = [First|Others], '$intersect_all'(Others, First, Common).
ord_intersection(Xs, Ys, Both, New) :- ord_intersection(Xs, Ys, Both), ord_subtract(Ys, Xs, New).

'$intersect_all'([], Common, Common).
'$intersect_all'([Set|Sets], SoFar, Common) :- ord_intersection(SoFar, Set, Next), '$intersect_all'(Sets, Next, Common).
