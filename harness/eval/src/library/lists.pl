% Lists.

member(X, [X|_]).
member(X, [_|Xs]) :- member(X, Xs).

append([], Ys, Ys).
append([X|Xs], Ys, [X|Zs]) :- append(Xs, Ys, Zs).

append(Lists, Whole) :- '$proper_list'(Lists), '$append_all'(Lists, Whole).

'$append_all'([], []).
'$append_all'([List|Lists], Whole) :- append(List, Rest, Whole), '$append_all'(Lists, Rest).

prefix(Front, Whole) :- append(Front, _, Whole).

length(List, Length) :-
    '$length'(List, Length, Open, Passed),
    ( Open == [] -> true ; '$lengthen'(Open, Passed, Length) ).

'$lengthen'([], Length, Length).
'$lengthen'([_|Open], Passed, Length) :- Next is Passed + 1, '$lengthen'(Open, Next, Length).

proper_length(List, Length) :- is_list(List), '$skip_list'(List, Length, _).

same_length([], []).
same_length([_|Xs], [_|Ys]) :- same_length(Xs, Ys).

nth0(Index, List, X) :- ( var(Index) -> '$positions'(List, 0, Index, X) ; '$item'(0, Index, List, X) ).
nth1(Index, List, X) :- ( var(Index) -> '$positions'(List, 1, Index, X) ; '$item'(1, Index, List, X) ).

'$positions'([X|_], Index, Index, X).
'$positions'([_|Xs], Here, Index, X) :- Next is Here + 1, '$positions'(Xs, Next, Index, X).

nth0(Index, List, X, Rest) :- '$take_out'(0, Index, List, X, Rest).
nth1(Index, List, X, Rest) :- '$take_out'(1, Index, List, X, Rest).

'$take_out'(First, Index, List, X, Rest) :-
    (   var(Index)
    ->  '$take_any'(List, First, Index, X, Rest)
    ;   must_be(integer, Index),
        Skipped is Index - First,
        length(Front, Skipped),
        append(Front, [X|Back], List),
        append(Front, Back, Rest)
    ).

'$take_any'([X|Xs], Index, Index, X, Xs).
'$take_any'([Y|Xs], Here, Index, X, [Y|Rest]) :- Next is Here + 1, '$take_any'(Xs, Next, Index, X, Rest).

last([X], X).
last([_|Xs], X) :- last(Xs, X).

nextto(X, Y, List) :- append(_, [X,Y|_], List).

reverse(Xs, Ys) :- ( is_list(Xs) -> true ; same_length(Xs, Ys) ), '$reverse'(Xs, Ys).

select(X, [X|Xs], Xs).
select(X, [Y|Xs], [Y|Ys]) :- select(X, Xs, Ys).

select(X, [X|Rest], Y, [Y|Rest]).
select(X, [Z|Xs], Y, [Z|Ys]) :- select(X, Xs, Y, Ys).

selectchk(X, List, Rest) :- ( select(X, List, Others) -> Rest = Others ).
selectchk(X, Xs, Y, Ys) :- ( select(X, Xs, Y, Ys) -> true ).

permutation(Xs, Ys) :- '$list_or_partial'(Xs), '$list_or_partial'(Ys), same_length(Xs, Ys), '$arrange'(Ys, Xs).

'$list_or_partial'(List) :- '$skip_list'(List, _, End), ( var(End) -> true ; '$proper_list'(End) ).

'$arrange'([], []).
'$arrange'([Y|Ys], Xs) :- select(Y, Xs, Others), '$arrange'(Ys, Others).

delete([], _, []).
delete([X|Xs], Unwanted, Kept) :-
    ( X \= Unwanted -> Kept = [X|Rest] ; Kept = Rest ),
    delete(Xs, Unwanted, Rest).

clumped([], []).
clumped([X|Xs], [X-Count|Runs]) :- '$run'(Xs, X, 1, Count, After), clumped(After, Runs).

'$run'(Xs, X, Seen, Count, After) :-
    (   Xs = [Y|Ys], Y == X
    ->  Next is Seen + 1, '$run'(Ys, X, Next, Count, After)
    ;   Count = Seen, After = Xs
    ).

% Lists as sets, whose elements are compared by unifying them.

is_set(List) :- is_list(List), sort(List, Set), same_length(List, Set).

subtract(Xs, Ys, Outside) :- '$proper_list'(Xs), '$divide'(Xs, Ys, _, Outside, []).
intersection(Xs, Ys, Inside) :- '$proper_list'(Xs), '$divide'(Xs, Ys, Inside, _, _).
union(Xs, Ys, Union) :- '$proper_list'(Xs), '$divide'(Xs, Ys, _, Union, Ys).
subset(Xs, Ys) :- subtract(Xs, Ys, []).

'$divide'([], _, [], End, End).
'$divide'([X|Xs], Ys, Inside, Outside, End) :-
    ( memberchk(X, Ys) -> Inside = [X|In], Outside = Out ; Inside = In, Outside = [X|Out] ),
    '$divide'(Xs, Ys, In, Out, End).
