
% The record: one event on each line, with tabs between its fields. `events.rs` reads it.

:- dynamic record_stream/1.

open_record :-
    record_file(File),
    open(File, write, Stream, [encoding(utf8)]),
    assertz(record_stream(Stream)).

% The run may be killed at any time, so an event is written out at once, and with it the entries before it.
event(Name, Fields) :- entry(Name, Fields), record_stream(Stream), flush_output(Stream).

entry(Name, Given) :-
    record_stream(Stream),
    ( term_attvars(Given, []) -> Fields = Given ; copy_term_nat(Given, Fields) ),
    term_variables(Fields, Variables),
    name_variables(Variables, 0, Names),
    write(Stream, Name),
    forall(member(Field, Fields), ( put_char(Stream, '\t'), field(Field, Names, Stream) )),
    nl(Stream).

name_variables([], _, []).
name_variables([Variable|Variables], Number, [Name = Variable|Names]) :-
    format(atom(Name), '~W', ['$VAR'(Number), [numbervars(true)]]),
    Next is Number + 1,
    name_variables(Variables, Next, Names).

field(term(Term), Names, Stream) :- !,
    write_term(Stream, Term, [ quoted(true), ignore_ops(true), variable_names(Names), module(tabfuzz_recorder),
                               blobs(portray), portray_goal(write_blob), attributes(ignore) ]).
field(text(Term), Names, Stream) :- !,
    write_term(Stream, Term, [quoted(true), variable_names(Names), max_depth(8), attributes(ignore)]).
field(place(File:Line), _, Stream) :- !,
    field(File, [], Stream), put_char(Stream, '\t'), write(Stream, Line).
field(place(_), _, Stream) :- !,
    write(Stream, '\t0').
field(Number, _, Stream) :- number(Number), !,
    write(Stream, Number).
field(Text, _, Stream) :-
    split_string(Text, "\t\n\r", " \t\n\r", Parts),
    atomic_list_concat(Parts, ' ', Line),
    write(Stream, Line).

% A stream or a clause reference stands as the atom that is spelt like it.
write_blob(Blob, _) :- Blob \== [], format(atom(Name), '~w', [Blob]), writeq(Name).

is_record_full :- record_stream(Stream), byte_count(Stream, Bytes), most_bytes(Most), Bytes > Most.
