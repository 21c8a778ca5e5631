main :-
    findall(Goal-Answers, tabfuzz_expected(Goal, Answers), Expected),
    \+ ( tabfuzz_expected(Goal, Answers), tabfuzz_show(expected, Goal, Answers), fail ),
    tabfuzz_solve(tabfuzz_goal, Outcome),
    (   Outcome = answers(Lists)
    ->  tabfuzz_check(Expected, Lists, 0, Status)
    ;   write('came: '), writeq(Outcome), nl,
        Status = 1
    ),
    ( Status =:= 0 -> write('The answers are as expected.') ; write('The answers differ.') ), nl,
    halt(Status).

tabfuzz_check([], [], Status, Status).
tabfuzz_check([Goal-Expected0|Goals], [Came0|Lists], Status0, Status) :-
    tabfuzz_set(Expected0, Expected),
    tabfuzz_set(Came0, Came),
    tabfuzz_show(came, Goal, Came),
    tabfuzz_without(Expected, Came, Missing),
    tabfuzz_without(Came, Expected, Unexpected),
    ( Missing == [] -> true ; write('  missing: '), writeq(Missing), nl ),
    ( Unexpected == [] -> true ; write('  not wanted: '), writeq(Unexpected), nl ),
    ( Missing == [], Unexpected == [] -> Status1 = Status0 ; Status1 = 1 ),
    tabfuzz_check(Goals, Lists, Status1, Status).

tabfuzz_show(Label, Goal, Answers) :-
    tabfuzz_set([Goal], [Named]),
    tabfuzz_set(Answers, Set),
    write(Label), write(' for '), writeq(Named), write(': '), writeq(Set), nl, flush_output.

tabfuzz_set(Terms, Set) :-
    findall(Term, ( tabfuzz_member(Term, Terms), numbervars(Term, 0, _) ), Named),
    sort(Named, Set).

tabfuzz_member(Item, [Item|_]).
tabfuzz_member(Item, [_|Items]) :- tabfuzz_member(Item, Items).

tabfuzz_without([], _, []).
tabfuzz_without([Item|Items], Others, Left) :-
    (   Others = [Other|Rest], Item == Other
    ->  tabfuzz_without(Items, Rest, Left)
    ;   tabfuzz_member(Other, Others), tabfuzz_same(Item, Other)
    ->  tabfuzz_without(Items, Others, Left)
    ;   Left = [Item|More],
        tabfuzz_without(Items, Others, More)
    ).

% Floats may differ by rounding.
tabfuzz_same(A, B) :- A == B, !.
tabfuzz_same(A, B) :- float(A), float(B), !, catch(abs(A - B) * 1000000000 =< max(abs(A), abs(B)), _, fail).
tabfuzz_same([A|As], [B|Bs]) :- !, tabfuzz_same(A, B), tabfuzz_same(As, Bs).
tabfuzz_same(A, B) :- compound(A), compound(B), A =.. As, B =.. Bs, tabfuzz_same(As, Bs).

tabfuzz_decline(Reason) :-
    write('No verdict: '), write(Reason), nl,
    halt(2).
