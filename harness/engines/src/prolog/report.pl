main :-
    \+ ( tabfuzz_expected(_, Goal, answers(_, True, Undefined)), tabfuzz_show(expected, Goal, True, Undefined), fail ),
    tabfuzz_solve(tabfuzz_step, Outcome),
    (   Outcome == wrong([])
    ->  write('The answers are as expected.'), nl,
        halt(0)
    ;   ( Outcome = error(_) -> write('came: '), writeq(Outcome), nl ; true ),
        ( Outcome = wrong(Steps), tabfuzz_expected(2, _, _) -> write('wrong steps: '), write(Steps), nl ; true ),
        write('The answers differ.'), nl,
        halt(1)
    ).

tabfuzz_begin(Number) :-
    (   tabfuzz_expected(2, _, _), tabfuzz_expected(Number, Step, _)
    ->  tabfuzz_set([Step], [Named]),
        write('step '), write(Number), write(': '), writeq(Named), nl, flush_output
    ;   true
    ).

tabfuzz_came(Number, Result, Wrong, Later) :-
    (   tabfuzz_expected(Number, Goal, _), tabfuzz_by_truth(Result, True, Undefined)
    ->  tabfuzz_show(came, Goal, True, Undefined)
    ;   true
    ),
    findall(Fault, tabfuzz_fault(Number, Result, Fault), Faults),
    \+ ( tabfuzz_member(Label-Answers, Faults), write('  '), write(Label), write(': '), writeq(Answers), nl, fail ),
    ( Faults == [] -> Wrong = Later ; Wrong = [Number|Later] ).

tabfuzz_show(Label, Goal, True, Undefined) :-
    tabfuzz_set([Goal], [Named]),
    tabfuzz_set(True, Trues),
    tabfuzz_set(Undefined, Undefineds),
    write(Label), write(' for '), writeq(Named), write(': '), writeq(Trues),
    ( Undefineds == [] -> true ; write(', and undefined: '), writeq(Undefineds) ),
    nl, flush_output.

tabfuzz_decline(Reason) :-
    write('No verdict: '), write(Reason), nl,
    halt(2).

