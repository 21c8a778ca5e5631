tabfuzz_solve(Goals, Outcome) :-
    catch(findall(Answers, call(Goals, Answers), Lists), Error, true),
    (   var(Error)
    ->  abolish_all_tables,
        Outcome = answers(Lists)
    ;   compound(Error), Error =.. [error, Formal|_]
    ->  Outcome = error(Formal)
    ;   Outcome = error(Error)
    ).

tabfuzz_caught(Ball) :-
    ( compound(Ball), functor(Ball, error, _) -> tabfuzz_decline('it caught an error') ; true ).
