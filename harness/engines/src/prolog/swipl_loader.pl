% Each program is asserted into a module that is then destroyed. That takes half the time of consulting it.

:- use_module(library(aggregate)).
:- use_module(library(apply)).
:- use_module(library(lists)).
:- use_module(library(modules)).
:- use_module(library(ordsets)).
:- use_module(library(pairs)).

tabfuzz_job(File, Goals) :-
    in_temporary_module(Module, true, user:tabfuzz_job(File, Module, Goals)).

tabfuzz_job(File, Module, Goals) :-
    setup_call_cleanup(open(File, read, In, [bom(false)]), tabfuzz_load(In, Module), close(In)),
    tabfuzz_reply(Module:Goals).

tabfuzz_load(In, Module) :-
    repeat,
    read(In, Term),
    (   Term == end_of_file
    ->  !
    ;   Term = (:- Directive)
    ->  once(Module:Directive),
        fail
    ;   assertz(Module:Term),
        fail
    ).
