tabfuzz_fault(Number, failed, failed-Step) :-
    tabfuzz_expected(Number, Step, _).
tabfuzz_fault(Number, Result, Label-Answers) :-
    tabfuzz_expected(Number, _, answers(Kind, True, Undefined)),
    tabfuzz_by_truth(Result, CameTrue, CameUndefined),
    (   Label = missing,
        tabfuzz_missing(True, CameTrue, [], Answers)
    ;   Label = 'not wanted',
        tabfuzz_other(CameTrue, True, Answers)
    ;   Label = 'missing as undefined',
        tabfuzz_missing(Undefined, CameUndefined, CameTrue, Answers)
    ;   Label = 'not wanted as undefined',
        tabfuzz_other(CameUndefined, Undefined, Others),
        % A goal with no table of its own gives an answer once for each way to derive it.
        ( Kind == tabled -> Answers = Others ; tabfuzz_other(Others, CameTrue, Answers) )
    ;   Label = 'given twice',
        Kind == tabled,
        findall(Answer-[], ( ( tabfuzz_named(CameTrue, Answer) ; tabfuzz_named(CameUndefined, Answer) ) ), Pairs),
        keysort(Pairs, Sorted),
        findall(Answer, tabfuzz_twice(Sorted, Answer), Answers)
    ),
    Answers \== [].

tabfuzz_by_truth([], [], []).
tabfuzz_by_truth([Answer|Answers], [Answer|Answers], []).
tabfuzz_by_truth(by_truth(Pairs), True, Undefined) :-
    findall(Answer, tabfuzz_member(true-Answer, Pairs), True),
    findall(Answer, tabfuzz_member(undefined-Answer, Pairs), Undefined).

% An instance of another answer may be left out.
tabfuzz_missing(Expected, Came, Truer, Missing) :-
    tabfuzz_other(Expected, Came, Absent),
    findall(General, ( ( tabfuzz_member(General, Came) ; tabfuzz_member(General, Truer) ), \+ ground(General) ), Open),
    findall(Answer, ( tabfuzz_member(Answer, Absent), \+ tabfuzz_member(Answer, Open) ), Missing).

tabfuzz_twice([Answer-_, Same-_|_], Answer) :- Answer == Same.
tabfuzz_twice([_|Pairs], Answer) :- tabfuzz_twice(Pairs, Answer).

tabfuzz_other(Answers, Known, Others) :-
    tabfuzz_set(Answers, Set),
    tabfuzz_set(Known, KnownSet),
    tabfuzz_without(Set, KnownSet, Others).

tabfuzz_set(Terms, Set) :-
    findall(Term, tabfuzz_named(Terms, Term), Named),
    sort(Named, Set).

tabfuzz_named(Terms, Term) :- tabfuzz_member(Term, Terms), numbervars(Term, 0, _).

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

% Floats may differ by this fraction.
tabfuzz_same(A, B) :- A == B, !.
tabfuzz_same(A, B) :-
    float(A), float(B), !,
    tabfuzz_tolerance(Tolerance),
    catch(abs(A - B) =< Tolerance * max(abs(A), abs(B)), _, fail).
tabfuzz_same([A|As], [B|Bs]) :- !, tabfuzz_same(A, B), tabfuzz_same(As, Bs).
tabfuzz_same(A, B) :- compound(A), compound(B), A =.. As, B =.. Bs, tabfuzz_same(As, Bs).
