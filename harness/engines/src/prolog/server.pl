% The end marker follows the clean-up, so that a crash there falls on the program that caused it.
main :-
    tabfuzz_prepare,
    tabfuzz_supervise,
    repeat,
    read(user_input, Request),
    (   Request = job(File, Goals),
        tabfuzz_job(File, Goals)
    ->  tabfuzz_line(end),
        fail
    ;   halt(0)
    ).
