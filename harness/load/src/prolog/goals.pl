
% Spells a goal without modules, and reaches what it calls.

:- dynamic calls_variable/0, data_names/1, unvisited_name/2.

%!  goal(+Closure, +Extra, +Module, -Named)
%   Closure is called in Module, with Extra more arguments.

goal(Goal, _, Module, Goal) :- var(Goal), !,
    ( is_users(Module), \+ calls_variable -> assertz(calls_variable) ; true ).
goal(true, 0, _, true) :- !.
goal(Qualifier:Goal, Extra, Module, Named) :- !,
    ( atom(Qualifier) -> goal(Goal, Extra, Qualifier, Named) ; goal(Goal, Extra, Module, Named) ).
goal(Goal, _, _, Goal) :- \+ callable(Goal), !.
goal($, 0, _, !) :- !.
goal($(Goal), 0, Module, once(Named)) :- !, goal(Goal, 0, Module, Named).
goal(time(Goal), 0, Module, call(Named)) :-
    predicate_property(Module:time(_), implementation_module(prolog_statistics)), !,
    goal(Goal, 0, Module, Named).
goal(not_exists(Goal), 0, Module, tnot(Named)) :-
    callable(Goal), predicate_property(Module:Goal, tabled),
    predicate_property(Module:not_exists(_), implementation_module('$tabling')), !,
    goal(Goal, 0, Module, Named).
goal((First, Rest), 0, Module, Named) :-
    is_users(Module), labelling((First, Rest), Module, Tests, Variables, After), can_bound(Tests), !,
    goal(labelled(Tests, Variables), 0, tabfuzz_recorder, Labelled),
    goal(After, 0, Module, NamedAfter),
    ( After == true -> Named = Labelled ; Named = (Labelled, NamedAfter) ).
goal(Read, 0, _, Named) :- reads_global(Read, Key, Value), atomic(Key), !,
    reach(global(Key), Given),
    Named =.. [Given, Value].
goal(Goal, Extra, Context, Named) :-
    ( compound(Goal) -> compound_name_arguments(Goal, Name, Arguments) ; Name = Goal, Arguments = [] ),
    length(Arguments, Own),
    Arity is Own + Extra,
    functor(Head, Name, Arity),
    ignore(predicate_property(Context:Head, defined)),
    ( predicate_property(Context:Head, implementation_module(Module)) -> true ; Module = Context ),
    (   callee(Module:Name/Arity, Given)
    ->  arguments(Module:Head, Arguments, Context, NamedArguments),
        Named =.. [Given|NamedArguments]
    ;   lacking(Name/Arity, Extra, Named)
    ).

reads_global(nb_getval(Key, Value), Key, Value).
reads_global(b_getval(Key, Value), Key, Value).

% What cannot be followed stops the check only if evaluation gets there.
lacking(Indicator, 0, throw(tabfuzz_lacks(Indicator))) :- !.
lacking(Indicator, Extra, Parameters>>throw(tabfuzz_lacks(Indicator))) :- length(Parameters, Extra).

callee(Module:Name/Arity, Given) :-
    (   provided(Name, Arity), is_core(Module), \+ ( owner(Name, Arity, Owner), Owner \== tabfuzz )
    ->  ( owner(Name, Arity, _) -> true ; assertz(owner(Name, Arity, tabfuzz)) ),
        Given = Name
    ;   has_clauses_to_take(Module:Name/Arity),
        reach(Module:Name/Arity, Given)
    ).

% The modules whose predicates tabfuzz has built in. Any other library's clauses are taken from the engine.
is_core(Module) :- module_property(Module, class(system)).
is_core(Module) :-
    memberchk(Module, [ aggregate, ansi_term, apply, assoc, backward_compatibility, clpfd, dif, error, lists, occurs, ordsets,
                        pairs, prolog_debug, prolog_listing, solution_sequences, sort, yall ]).

has_clauses_to_take(Module:Name/Arity) :-
    functor(Head, Name, Arity),
    \+ predicate_property(Module:Head, foreign),
    (   module_property(Module, class(system)) -> sub_atom(Name, 0, _, _, $)
    ;   \+ memberchk(Module, [chr_runtime, clpb, clpfd, clpq, clpr, nf_q, nf_r, when])
    ).

arguments(yall:Lambda, [Parameters, Body|Given], Module, [Parameters, Named|Given]) :- functor(Lambda, >>, Arity), !,
    ( nonvar(Parameters), Parameters = _/List -> true ; List = Parameters ),
    ( is_list(List) -> length(List, Count) ; Count = 0 ),
    Extra is max(0, Arity - 2 - Count),
    note_data(Given),
    goal(Body, Extra, Module, Named).
arguments(Head, Arguments, Module, Named) :-
    (   predicate_property(Head, meta_predicate(Declared))
    ->  Declared =.. [_|Kinds], meta_arguments(Arguments, Kinds, Module, Named)
    ;   note_data(Arguments), Named = Arguments
    ).

meta_arguments([], _, _, []).
meta_arguments([Argument|Arguments], [Kind|Kinds], Module, [Named|More]) :-
    (   integer(Kind) -> goal(Argument, Kind, Module, Named)
    ;   Kind == ^ -> quantified(Argument, Module, Named)
    ;   Kind == //, terminals(Argument, Terminals) -> Named = ([Whole, Rest]>>append(Terminals, Rest, Whole))
    ;   Kind == // -> grammar_body(Argument, Module, Named)
    ;   note_data(Argument), Named = Argument
    ),
    meta_arguments(Arguments, Kinds, Module, More).

% A predicate that is passed a grammar body is taken to call it, so fixed terminals are passed as a closure.
terminals(Body, Terminals) :- ( string(Body) -> string_codes(Body, Terminals) ; is_list(Body), ground(Body), Terminals = Body ).

quantified(Goal, Module, Named) :-
    (   nonvar(Goal), Goal = Variables^Inner
    ->  Named = Variables^NamedInner, quantified(Inner, Module, NamedInner)
    ;   goal(Goal, 0, Module, Named)
    ).

grammar_body(Body, Module, Named) :-
    (   var(Body) -> goal(Body, 2, Module, Named)
    ;   ( string(Body) ; Body = [] ; Body = [_|_] ; Body = ! ) -> Named = Body
    ;   Body = {Goal} -> Named = {NamedGoal}, goal(Goal, 0, Module, NamedGoal)
    ;   compound(Body), compound_name_arguments(Body, Control, Parts), memberchk(Control, [',', ;, '|', ->, *->, \+])
    ->  grammar_bodies(Parts, Module, NamedParts), Named =.. [Control|NamedParts]
    ;   goal(Body, 2, Module, Named)
    ).

grammar_bodies([], _, []).
grammar_bodies([Body|Bodies], Module, [Named|More]) :- grammar_body(Body, Module, Named), grammar_bodies(Bodies, Module, More).

% Once the program calls a variable, any name in its data may be a closure.

:- initialization(( trie_new(Names), assertz(data_names(Names)) )).

note_data(Term) :- data_names(Names), note_data(Term, Names).

note_data(Term, Names) :-
    (   atom(Term) -> note_name(Term, 0, Names)
    ;   \+ compound(Term) -> true
    ;   Term = [Item|Items] -> note_data(Item, Names), note_data(Items, Names)
    ;   compound_name_arguments(Term, Name, Arguments),
        length(Arguments, Arity),
        ( atom(Name) -> note_name(Name, Arity, Names) ; true ),
        note_data(Arguments, Names)
    ).

note_name(Name, Arity, Names) :- ( trie_insert(Names, Name/Arity) -> assertz(unvisited_name(Name, Arity)) ; true ).

reach_closure_in_data :-
    calls_variable,
    unvisited_name(_, _),
    findall(Module, users_module(Module), Modules),
    forall(( retract(unvisited_name(Name, Own)), member(Module, Modules),
             current_predicate(Module:Name/Arity), Arity >= Own ),
           reach_closure(Module, Name, Arity)).

% Data is never renamed, so it cannot name a predicate that is.
reach_closure(Module, Name, Arity) :-
    functor(Head, Name, Arity),
    predicate_property(Module:Head, implementation_module(Home)),
    (   \+ module_property(Home, class(system)), callee(Home:Name/Arity, Given), Given \== Name
    ->  entry(ambiguous, [text(Name/Arity)])
    ;   true
    ).
