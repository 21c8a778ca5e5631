% The end marker follows the clean-up, so that a crash there falls on the program that caused it.
tabfuzz_main :-
    tabfuzz_prepare,
    tabfuzz_supervise,
    repeat,
    read(user_input, Request),
    (   Request = job(File, Step),
        tabfuzz_job(File, Step)
    ->  tabfuzz_line(end),
        fail
    ;   halt(0)
    ).
