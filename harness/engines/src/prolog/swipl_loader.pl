% Each program is asserted into a module that is then destroyed. That takes half the time of consulting it.

:- use_module(library(aggregate)).
:- use_module(library(apply)).
:- use_module(library(lists)).
:- use_module(library(modules)).
:- use_module(library(ordsets)).
:- use_module(library(pairs)).

% Minimising a crash crashes many times, and a fork costs a tenth of a start. So where there is fork/1, this succeeds
% in a child, and again in a new one whenever a signal has killed the last.
tabfuzz_supervise :-
    catch(use_module(library(unix), [fork/1, wait/2]), _, fail),
    repeat,
    catch(fork(Child), _, Child = child),
    (   Child == child
    ->  !
    ;   wait(Child, Status),
        ( Status = exited(Code) -> halt(Code) ; Status = signaled(Signal) ),
        format('~n%tabfuzz replaced ~d~n', [Signal]),
        flush_output,
        fail
    ).
tabfuzz_supervise.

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
