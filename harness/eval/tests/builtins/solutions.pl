% Reads goals from standard input, one a line, and answers each with one line: its solutions as a list,
% `undefined` if swipl lacks a predicate, or `error`.

:- use_module(library(clpfd)).
:- use_module(library(dcg/basics)).

main :-
    set_stream(user_input, encoding(utf8)),
    set_stream(user_output, encoding(utf8)),
    read_string(user_input, _, Text),
    split_string(Text, "\n", "", Lines),
    forall(member(Line, Lines), answer(Line)).

answer(Line) :-
    term_string(Goal, Line),
    with_output_to(string(_), catch(findall(Goal, Goal, Solutions), Error, true)),
    (   subsumes_term(error(existence_error(procedure, _), _), Error) -> write(undefined)
    ;   nonvar(Error) -> write(error)
    ;   write_canonical(Solutions)
    ),
    nl.
