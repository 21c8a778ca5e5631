% Loads the user's files and runs the program. The files of this folder, joined, are one module.
%
% It must leave no mark on the program: it sees none of the user's predicates, and it loads neither library(yall) nor
% library(apply_macros), which change how later files are compiled.

:- module(tabfuzz_recorder, []).
:- set_module(base(system)).
:- use_module(library(prolog_wrap)).

% Given by tabfuzz: record_file/1, file/1, query/1, most_calls/1, most_bytes/1, has_input/1, patience/1 and provided/2.
:- dynamic query/1, phase/1.

run :-
    open_record,
    current_prolog_flag(version, Version),
    event(version, [Version]),
    set_streams,
    assume_utf8,
    set_prolog_flag(argv, [swipl]),
    % Its expansion hides the arithmetic under tests of instantiation.
    create_prolog_flag(clpfd_goal_expansion, false, []),
    watch_tables,
    at_halt(halted),
    enter(loading),
    forall(file(File), attempt(load_files(user:File, []), load_error)),
    enter(running),
    note_empty_tables,
    forall(system:'$init_goal'(when(program), Goal, _), attempt(Goal, start_up_error)),
    run_goals,
    finish.

enter(Phase) :- retractall(phase(_)), assertz(phase(Phase)).

finish :- enter(finished), end_record, halt(0).

end_record :- ( has_calls -> record_unreached ; true ), event(end, []).

set_streams :-
    forall(member(Alias, [user_output, user_error]), ( open_null_stream(Null), set_stream(Null, alias(Alias)) )),
    set_output(user_output),
    (   has_input(true)
    ->  patience(Seconds), set_stream(user_input, timeout(Seconds))
    ;   set_stream(user_input, eof_action(error))
    ).

% Where no locale is set, as in many containers, swipl would read all letters beyond ASCII as the same one.
assume_utf8 :-
    setlocale(ctype, Locale, Locale),
    (   memberchk(Locale, ['C', 'POSIX'])
    ->  set_prolog_flag(encoding, utf8), set_stream(user_input, encoding(utf8))
    ;   true
    ).

run_goals :- query(_), !, run_queries.
run_goals :- system:'$init_goal'(when(main), Goal, _), !, set_prolog_flag(argv, []), run_entry(main, Goal).
run_goals :- has_calls, !.
run_goals :- program_module(Module), current_predicate(Module:main/0), !, set_prolog_flag(argv, []), run_entry(main, Module:main).
run_goals :- current_predicate(plunit:current_unit/4), plunit:current_unit(_, _, _, _), !, run_entry(tests, plunit:run_tests).
run_goals :- run_general_calls.

run_entry(Entry, Goal) :-
    event(entry, [Entry]),
    attempt(Goal, run_error),
    ( ( has_calls ; has_trouble ) -> true ; run_general_calls ).

run_general_calls :-
    event(entry, [tables]),
    % A table without clauses gets a warning. To call it is an error, which names the slip if nothing else is called.
    forall(( declared_table(Head), \+ is_empty_table(Head) ), attempt(forall(Head, true), run_error)),
    forall(( declared_table(Head), is_empty_table(Head), \+ has_calls ), attempt(forall(Head, true), run_error)).

% A goal with variables is asked for all its solutions.
run_queries :-
    event(entry, [queries]),
    program_module(Module),
    forall(retract(query(Text)), attempt(run_query(Module, Text), run_error)).

run_query(Module, Text) :-
    term_string(Read, Text, [module(Module)]),
    ( nonvar(Read), Read = (?- Goal) -> true ; Goal = Read ),
    ( ground(Goal) -> ignore(Module:Goal) ; forall(Module:Goal, true) ).

% The module of the main file, which is loaded last, so that a query can name what it does not export.
program_module(Module) :-
    findall(File, file(File), Files),
    last(Files, Main),
    (   absolute_file_name(Main, Path), source_file_property(Path, module(Own))
    ->  Module = Own
    ;   Module = user
    ).

attempt(Goal, Kind) :-
    (   catch(Goal, Error, ( is_halt(Error) -> throw(Error) ; trouble(Kind, Error, none) ))
    ->  true
    ;   strip_module(Goal, _, Plain), event(failed, [text(Plain)])
    ).

is_halt(Error) :- subsumes_term(unwind(halt(_)), Error).

% A start-up goal often ends with halt/0. The queries are then run on what it has left.
halted :-
    (   phase(finished)
    ->  true
    ;   ( source_location(File, Line), phase(loading) -> Place = File:Line ; Place = none ),
        enter(finished),
        note_input,
        event(halted, [place(Place)]),
        ( query(_), Place == none, \+ is_inside_table -> run_queries ; true ),
        end_record
    ).

% Errors

:- dynamic has_trouble/0.
:- multifile user:message_hook/3.

user:message_hook(Message, Kind, _) :- phase(loading), load_message(Kind, Message), fail.

load_message(error, error(syntax_error(What), Context)) :- !,
    ( syntax_place(Context, Place) -> true ; loading_place(Place) ),
    trouble(load_error, error(syntax_error(What), _), Place).
load_message(error, error(Formal, Context)) :-
    loading_place(Place),
    ( has_calls -> Kind = run_error ; Kind = load_error ),
    trouble(Kind, error(Formal, Context), Place).
load_message(error, initialization_error(_, Error, Place)) :- \+ is_halt(Error), trouble(start_up_error, Error, Place).
load_message(warning, goal_failed(directive, _:Goal)) :- event(failed, [text(Goal)]).
load_message(warning, initialization_failure(Qualified, _)) :- strip_module(Qualified, _, Goal), event(failed, [text(Goal)]).
load_message(warning, redefine_procedure(_, Indicator)) :-
    loading_place(Place),
    strip_module(Indicator, _, Plain),
    event(redefined, [place(Place), text(Plain)]).

syntax_place(Context, File:Line) :- nonvar(Context), Context = file(File, Line, _, _).

loading_place(Place) :- ( source_location(File, Line) -> Place = File:Line ; Place = none ).

trouble(Kind, Error, Place) :-
    assertz(has_trouble),
    (   subsumes_term(error(timeout_error(read, _), _), Error)
    ->  event(waited, [])
    ;   note_input
    ),
    error_text(Error, Text),
    event(Kind, [place(Place), Text]),
    ( Kind == load_error -> finish ; true ).

note_input :-
    (   has_input(false), stream_property(user_input, end_of_stream(End)), End \== not
    ->  event(read_nothing, [])
    ;   true
    ).

% Without a backtrace, and without a caller that is only the recorder's way of calling.
error_text(error(Formal, Context), Text) :- !,
    (   nonvar(Context), Context = context(Caller, Detail), \+ is_own_caller(Formal, Caller)
    ->  Shown = context(_, Detail)
    ;   Shown = Context
    ),
    catch(message_text(error(Formal, Shown), Text), _, format(string(Text), '~W', [Formal, [quoted(true), max_depth(8)]])).
error_text(Ball, Text) :-
    format(string(Text), 'the program threw ~W', [Ball, [quoted(true), max_depth(8)]]).

is_own_caller(Formal, Caller) :- Formal \= existence_error(procedure, _), nonvar(Caller), Caller \= prolog_stack(_).

message_text(error(resource_error(_), _), "it ran out of memory") :- !.
message_text(Error, Text) :-
    '$messages':translate_message(Error, Lines, []),
    with_output_to(string(Text), print_message_lines(current_output, '', Lines)).
