% Reads goals from standard input, one a line, and answers each with one line: its solutions as a list, `overflow`
% if one of them holds an integer beyond 64 bits, `undefined` if swipl lacks a predicate, or `error`.

main :-
    set_stream(user_input, encoding(utf8)),
    set_stream(user_output, encoding(utf8)),
    read_string(user_input, _, Text),
    split_string(Text, "\n", "", Lines),
    forall(member(Line, Lines), answer(Line)).

answer(Line) :-
    term_string(Goal, Line),
    catch(findall(Goal, Goal, Solutions), Error, true),
    (   subsumes_term(error(existence_error(procedure, _), _), Error) -> write(undefined)
    ;   nonvar(Error) -> write(error)
    ;   sub_term(N, Solutions), integer(N), \+ between(-0x8000000000000000, 0x7fffffffffffffff, N) -> write(overflow)
    ;   write_canonical(Solutions)
    ),
    nl.
