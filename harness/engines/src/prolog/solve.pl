tabfuzz_solve(Step, Outcome) :-
    catch(tabfuzz_steps(Step, 1, Wrong), Error, true),
    (   var(Error)
    ->  tabfuzz_clean_up,
        Outcome = wrong(Wrong)
    ;   compound(Error), Error =.. [error, Formal|_]
    ->  Outcome = error(Formal)
    ;   Outcome = error(Error)
    ).

tabfuzz_steps(Step, Number, Wrong) :-
    tabfuzz_begin(Number),
    (   call(Step, Number, Result)
    ->  tabfuzz_came(Number, Result, Wrong, Later),
        Next is Number + 1,
        tabfuzz_steps(Step, Next, Later)
    ;   tabfuzz_came(Number, failed, Wrong, [])
    ).
