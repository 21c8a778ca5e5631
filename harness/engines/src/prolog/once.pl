main :-
    tabfuzz_prepare,
    tabfuzz_reply(tabfuzz_goal),
    tabfuzz_line(end),
    halt(0).
