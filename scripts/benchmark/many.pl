% Loads and runs each program named in a list, all in this one process, and prints those that end.

:- dynamic goal/1.

user:term_expansion((?- Goal), []) :-
    assertz(user:goal(Goal)).

main :-
    current_prolog_flag(argv, [List]),
    read_file_to_string(List, Text, []),
    split_string(Text, "\n", "", Files),
    forall(( member(File, Files), File \== "", ends(File) ), writeln(File)).

ends(File) :-
    retractall(goal(_)),
    load_files(program:File, [silent(true)]),
    findall(Goal, goal_of_program(Goal), Goals),
    catch(call_with_time_limit(0.2, answer(Goals)), Error, true),
    abolish_all_tables,
    unload_file(File),
    var(Error).

goal_of_program(Goal) :-
    goal(_),
    !,
    goal(Goal).
goal_of_program(Goal) :-
    current_predicate(program:Name/Arity),
    \+ sub_atom(Name, 0, _, _, $),
    functor(Goal, Name, Arity),
    predicate_property(program:Goal, tabled).

answer(Goals) :-
    forall(member(Goal, Goals), findall(Goal, program:Goal, _)).
