% Replies in lines that start with a marker. Any other output is the engine's own.

tabfuzz_reply(Goals) :-
    tabfuzz_line(loaded),
    tabfuzz_solve(Goals, Outcome),
    tabfuzz_outcome(Outcome).

tabfuzz_outcome(answers(Lists)) :-
    tabfuzz_goals(Lists).
tabfuzz_outcome(error(Error)) :-
    write('%tabfuzz error '), writeq(Error), nl, flush_output.

tabfuzz_goals([]).
tabfuzz_goals([Answers|Lists]) :-
    write('%tabfuzz goal'), nl,
    tabfuzz_answers(Answers),
    tabfuzz_goals(Lists).

tabfuzz_answers([]).
tabfuzz_answers([Answer|Answers]) :-
    write('%tabfuzz answer '), tabfuzz_write(Answer), nl,
    tabfuzz_answers(Answers).

tabfuzz_line(Word) :-
    write('%tabfuzz '), write(Word), nl, flush_output.

% An exception would leave tables incomplete, and some engines do not survive that.
tabfuzz_decline(Reason) :-
    nl, write('%tabfuzz declined '), write(Reason), nl, flush_output,
    halt(2).
