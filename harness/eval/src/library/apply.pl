% Applying a closure to the items of lists.
%
% A closure that is declared `open` must be called outside any condition and with no cut after it, or a tabled
% closure would be sealed. Each list comes first in a helper, so that clauses are told apart by their first argument.

'$calls'(maplist/2, 1, 1, open).
maplist(Goal, As) :- '$map'(As, Goal).
'$map'([], _).
'$map'([A|As], Goal) :- call(Goal, A), '$map'(As, Goal).

'$calls'(maplist/3, 1, 2, open).
maplist(Goal, As, Bs) :- '$map'(As, Bs, Goal).
'$map'([], [], _).
'$map'([A|As], [B|Bs], Goal) :- call(Goal, A, B), '$map'(As, Bs, Goal).

'$calls'(maplist/4, 1, 3, open).
maplist(Goal, As, Bs, Cs) :- '$map'(As, Bs, Cs, Goal).
'$map'([], [], [], _).
'$map'([A|As], [B|Bs], [C|Cs], Goal) :- call(Goal, A, B, C), '$map'(As, Bs, Cs, Goal).

'$calls'(maplist/5, 1, 4, open).
maplist(Goal, As, Bs, Cs, Ds) :- '$map'(As, Bs, Cs, Ds, Goal).
'$map'([], [], [], [], _).
'$map'([A|As], [B|Bs], [C|Cs], [D|Ds], Goal) :-
    call(Goal, A, B, C, D), '$map'(As, Bs, Cs, Ds, Goal).

'$calls'(maplist/6, 1, 5, open).
maplist(Goal, As, Bs, Cs, Ds, Es) :- '$map'(As, Bs, Cs, Ds, Es, Goal).
'$map'([], [], [], [], [], _).
'$map'([A|As], [B|Bs], [C|Cs], [D|Ds], [E|Es], Goal) :-
    call(Goal, A, B, C, D, E), '$map'(As, Bs, Cs, Ds, Es, Goal).

'$calls'(maplist/7, 1, 6, open).
maplist(Goal, As, Bs, Cs, Ds, Es, Fs) :- '$map'(As, Bs, Cs, Ds, Es, Fs, Goal).
'$map'([], [], [], [], [], [], _).
'$map'([A|As], [B|Bs], [C|Cs], [D|Ds], [E|Es], [F|Fs], Goal) :-
    call(Goal, A, B, C, D, E, F), '$map'(As, Bs, Cs, Ds, Es, Fs, Goal).

'$calls'(foldl/4, 1, 3, open).
foldl(Goal, As, First, Last) :- '$fold'(As, Goal, First, Last).
'$fold'([], _, Last, Last).
'$fold'([A|As], Goal, Now, Last) :-
    call(Goal, A, Now, Next), '$fold'(As, Goal, Next, Last).

'$calls'(foldl/5, 1, 4, open).
foldl(Goal, As, Bs, First, Last) :- '$fold'(As, Bs, Goal, First, Last).
'$fold'([], [], _, Last, Last).
'$fold'([A|As], [B|Bs], Goal, Now, Last) :-
    call(Goal, A, B, Now, Next), '$fold'(As, Bs, Goal, Next, Last).

'$calls'(foldl/6, 1, 5, open).
foldl(Goal, As, Bs, Cs, First, Last) :- '$fold'(As, Bs, Cs, Goal, First, Last).
'$fold'([], [], [], _, Last, Last).
'$fold'([A|As], [B|Bs], [C|Cs], Goal, Now, Last) :-
    call(Goal, A, B, C, Now, Next), '$fold'(As, Bs, Cs, Goal, Next, Last).

'$calls'(foldl/7, 1, 6, open).
foldl(Goal, As, Bs, Cs, Ds, First, Last) :- '$fold'(As, Bs, Cs, Ds, Goal, First, Last).
'$fold'([], [], [], [], _, Last, Last).
'$fold'([A|As], [B|Bs], [C|Cs], [D|Ds], Goal, Now, Last) :-
    call(Goal, A, B, C, D, Now, Next), '$fold'(As, Bs, Cs, Ds, Goal, Next, Last).

'$calls'(scanl/4, 1, 3, open).
scanl(Goal, Xs, First, [First|States]) :- '$scan'(Xs, Goal, First, States).
'$scan'([], _, _, []).
'$scan'([X|Xs], Goal, Now, [Next|States]) :- call(Goal, X, Now, Next), '$scan'(Xs, Goal, Next, States).

'$calls'(include/3, 1, 1, sealed).
include(Test, Xs, Passed) :- '$sift'(Xs, Test, Passed, _).

'$calls'(exclude/3, 1, 1, sealed).
exclude(Test, Xs, Failed) :- '$sift'(Xs, Test, _, Failed).

'$calls'(partition/4, 1, 1, sealed).
partition(Test, Xs, Passed, Failed) :- '$sift'(Xs, Test, Passed, Failed).

'$sift'([], _, [], []).
'$sift'([X|Xs], Test, Passed, Failed) :-
    ( call(Test, X) -> Passed = [X|Yes], Failed = No ; Passed = Yes, Failed = [X|No] ),
    '$sift'(Xs, Test, Yes, No).

'$calls'(partition/5, 1, 2, open).
partition(Compare, Xs, Less, Equal, Greater) :- '$three_ways'(Xs, Compare, bins(Less, Equal, Greater)).

'$three_ways'([], _, bins([], [], [])).
'$three_ways'([X|Xs], Compare, Bins) :-
    call(Compare, X, Order),
    ( '$bin'(Order, _, _, _) -> '$bin'(Order, X, Bins, Rest) ; domain_error(order, Order) ),
    '$three_ways'(Xs, Compare, Rest).

'$bin'(<, X, bins([X|Less], Equal, Greater), bins(Less, Equal, Greater)).
'$bin'(=, X, bins(Less, [X|Equal], Greater), bins(Less, Equal, Greater)).
'$bin'(>, X, bins(Less, Equal, [X|Greater]), bins(Less, Equal, Greater)).

'$calls'(convlist/3, 1, 2, sealed).
convlist(Goal, Xs, Ys) :- '$convert'(Xs, Goal, Ys).
'$convert'([], _, []).
'$convert'([X|Xs], Goal, Ys) :- ( call(Goal, X, Y) -> Ys = [Y|Rest] ; Ys = Rest ), '$convert'(Xs, Goal, Rest).

'$calls'(max_member/3, 1, 2, sealed).
max_member(AtMost, Max, List) :- '$proper_list'(List), List = [X|Xs], '$greatest'(Xs, AtMost, X, Max).
'$greatest'([], _, Max, Max).
'$greatest'([X|Xs], AtMost, Best, Max) :-
    ( call(AtMost, X, Best) -> Next = Best ; Next = X ), '$greatest'(Xs, AtMost, Next, Max).

'$calls'(min_member/3, 1, 2, sealed).
min_member(AtMost, Min, List) :- '$proper_list'(List), List = [X|Xs], '$least'(Xs, AtMost, X, Min).
'$least'([], _, Min, Min).
'$least'([X|Xs], AtMost, Best, Min) :-
    ( call(AtMost, Best, X) -> Next = Best ; Next = X ), '$least'(Xs, AtMost, Next, Min).

% A merge sort that halves as SWI-Prolog's does, since that decides which of two equal items stays.
'$calls'(predsort/3, 1, 3, sealed).
predsort(Compare, List, Sorted) :- '$proper_list'(List), '$merge_sort'(List, Compare, Result), Sorted = Result.

'$merge_sort'([], _, []).
'$merge_sort'([X], _, [X]).
'$merge_sort'([X,Y], Compare, Sorted) :-
    call(Compare, Order, X, Y), '$pick'(Order, [X], [Y], First, Xs, Ys), append([First|Xs], Ys, Sorted).
'$merge_sort'([X,Y,Z|More], Compare, Sorted) :-
    length(More, Others), Half is (Others + 3) // 2, length(Front, Half), append(Front, Back, [X,Y,Z|More]),
    '$merge_sort'(Front, Compare, Xs), '$merge_sort'(Back, Compare, Ys), '$merge'(Xs, Ys, Compare, Sorted).

'$merge'(Xs, Ys, Compare, Merged) :-
    (   Xs = [X|_], Ys = [Y|_]
    ->  ( call(Compare, Order, X, Y) -> true ),
        '$pick'(Order, Xs, Ys, First, Left, Right), Merged = [First|Rest], '$merge'(Left, Right, Compare, Rest)
    ;   append(Xs, Ys, Merged)
    ).

'$pick'(<, [X|Xs], Ys, X, Xs, Ys).
'$pick'(=, [X|Xs], [_|Ys], X, Xs, Ys).
'$pick'(>, Xs, [Y|Ys], Y, Xs, Ys).
