% Replies in lines that start with a marker. Any other output is the engine's own.

tabfuzz_reply(Step) :-
    tabfuzz_line(loaded),
    tabfuzz_solve(Step, Outcome),
    (   Outcome = error(Error)
    ->  write('%tabfuzz error '), writeq(Error), nl, flush_output
    ;   true
    ).

tabfuzz_begin(_).

tabfuzz_came(_, Result, Wrong, Wrong) :-
    (   ( Result == done ; Result == failed )
    ->  true
    ;   write('%tabfuzz goal'), nl,
        ( Result = by_truth(Pairs) -> tabfuzz_pairs(Pairs) ; tabfuzz_answers(Result) ),
        flush_output
    ).

tabfuzz_answers([]).
tabfuzz_answers([Answer|Answers]) :-
    write('%tabfuzz answer '), tabfuzz_write(Answer), nl,
    tabfuzz_answers(Answers).

tabfuzz_pairs([]).
tabfuzz_pairs([Truth-Answer|Pairs]) :-
    ( Truth == true -> write('%tabfuzz answer ') ; write('%tabfuzz undefined ') ),
    tabfuzz_write(Answer), nl,
    tabfuzz_pairs(Pairs).

tabfuzz_line(Word) :-
    write('%tabfuzz '), write(Word), nl, flush_output.

% An exception would leave tables incomplete, and some engines do not survive that.
tabfuzz_decline(Reason) :-
    nl, write('%tabfuzz declined '), write(Reason), nl, flush_output,
    halt(2).
