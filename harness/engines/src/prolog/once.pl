tabfuzz_main :-
    tabfuzz_prepare,
    tabfuzz_reply(tabfuzz_step),
    tabfuzz_line(end),
    halt(0).
