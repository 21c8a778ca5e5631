
% Records the predicates that a call reaches, and again whenever they have changed.
%
% A predicate is Module:Name/Arity. A global variable is global(Key), and stands as a predicate with one fact.

:- dynamic name_of/2, owner/3, state/2, watched/3, pending/1.

record_reach(Module:Goal, Named) :-
    forall(( state(Predicate, _), has_changed(Predicate) ), assertz(pending(Predicate))),
    goal(Goal, 0, Module, Named),
    record_pending.

record_pending :-
    (   retract(pending(Predicate))
    ->  record_predicate(Predicate), record_pending
    ;   reach_closure_in_data
    ->  record_pending
    ;   true
    ).

% The goal as the record spells it, if its predicate is in the record.
recorded_goal(Qualified, Named) :-
    strip_module(Qualified, Context, Goal),
    callable(Goal),
    predicate_property(Context:Goal, implementation_module(Module)),
    Goal =.. [Name|Arguments],
    length(Arguments, Arity),
    name_of(Module:Name/Arity, Given),
    Named =.. [Given|Arguments].

% Names

reach(Predicate, Given) :-
    (   name_of(Predicate, Known)
    ->  Given = Known
    ;   free_name(Predicate, Given, Arity),
        assertz(owner(Given, Arity, Predicate)),
        assertz(name_of(Predicate, Given)),
        assertz(pending(Predicate))
    ).

free_name(global(Key), Given, 1) :- format(atom(Given), 'global:~w', [Key]).
free_name(Module:Name/Arity, Given, Arity) :-
    (   \+ owner(Name, Arity, _), ( is_users(Module) -> true ; \+ is_wanted_elsewhere(Module:Name/Arity) )
    ->  Given = Name
    ;   atomic_list_concat([Module, :, Name], Given)
    ).

is_wanted_elsewhere(_:Name/Arity) :- defined_by_user(Name, Arity, _).
is_wanted_elsewhere(Module:Name/Arity) :-
    provided(Name, Arity), functor(Head, Name, Arity), \+ predicate_property(Module:Head, exported).

is_users(Module) :- Module \== tabfuzz_recorder, \+ ( module_property(Module, class(Class)), is_engines(Class) ).

is_engines(system).
is_engines(library).
is_engines(development).

users_module(Module) :- current_module(Module), is_users(Module).

defined_by_user(Name, Arity, Module) :-
    users_module(Module),
    current_predicate(Module:Name/Arity),
    functor(Head, Name, Arity),
    predicate_property(Module:Head, implementation_module(Module)).

% Changes

current_state(global(Key), State) :- ( nb_current(Key, Value), acyclic_term(Value) -> State = value(Value) ; State = missing ).
current_state(Module:Name/Arity, State) :-
    functor(Head, Name, Arity),
    (   '$get_predicate_attribute'(Module:Head, defined, 1)
    ->  '$get_predicate_attribute'(Module:Head, last_modified_generation, State)
    ;   State = missing
    ).

has_changed(Predicate) :- current_state(Predicate, State), state(Predicate, Recorded), State \=@= Recorded.

record_predicate(Predicate) :-
    current_state(Predicate, State),
    retractall(state(Predicate, _)),
    assertz(state(Predicate, State)),
    retractall(watched(Predicate, _, _)),
    ( watch(Predicate, State, How) -> assertz(watched(Predicate, How, State)) ; true ),
    name_of(Predicate, Given),
    record_definition(Predicate, State, Given).

% What may change between any two calls. This is asked before each, so it must be quick.
watch(global(_), _, state).
watch(_, missing, state).
watch(Module:Name/Arity, _, generation(Module:Head)) :- functor(Head, Name, Arity), predicate_property(Module:Head, dynamic).

is_any_changed :-
    watched(Predicate, How, Recorded),
    (   How = generation(Head)
    ->  \+ '$get_predicate_attribute'(Head, last_modified_generation, Recorded)
    ;   current_state(Predicate, State), State \=@= Recorded
    ).

% Definitions

record_definition(global(Key), State, Given) :-
    Head =.. [Given, Value],
    functor(General, Given, 1),
    entry(predicate, [term(General), term(Given/1)]),
    (   State = value(Value)
    ->  entry(dynamic, [term(Given/1)]), note_data(Value), entry(clause, [place(none), term(Head), true])
    ;   entry(missing, [term(existence_error(variable, Key))])
    ).
record_definition(Module:Name/Arity, State, Given) :-
    functor(Head, Name, Arity),
    functor(General, Given, Arity),
    entry(predicate, [term(General), term(Given/Arity)]),
    (   State == missing
    ->  ( probably_meant(Module:Name/Arity, Meant) -> Ball = tabfuzz_undefined(Name/Arity, Meant) ; Ball = tabfuzz_undefined(Name/Arity) ),
        entry(missing, [term(throw(Ball))])
    ;   record_declarations(Module:Head, Given),
        forall(nth_rule(Module:Head, Rule, Reference), record_rule(Rule, Reference, Module, Given))
    ).

% One of the same name, or of a name that is a slip of the finger away.
probably_meant(Module:Name/Arity, Meant) :-
    findall(Rank-Other/Count,
            ( current_predicate(Module:Other/Count), Other/Count \== Name/Arity,
              ( Other == Name -> Rank = 0 ; Count == Arity, atom_length(Name, Length), Length > 2, dwim_match(Name, Other), Rank = 1 ) ),
            Found),
    msort(Found, [_-Meant|_]).

nth_rule(Head, Rule, Reference) :-
    (   predicate_property(Head, ssu)
    ->  rule(Head, Rule, Reference)
    ;   clause(Head, Body, Reference), Rule = (Head :- Body)
    ).

% No record can spell a dict, and one in a library's clause must not count unless evaluation gets there.
record_rule((Qualified :- Body), _, Module, Given) :-
    \+ is_users(Module), sub_term(Part, Qualified-Body), is_dict(Part), !,
    strip_module(Qualified, _, Head),
    functor(Head, Name, Arity),
    functor(General, Given, Arity),
    entry(clause, [place(none), term(General), term(throw(tabfuzz_lacks(Name/Arity)))]).
record_rule(Rule, Reference, Module, Given) :-
    rule_parts(Rule, Qualified, Guard, Body),
    strip_module(Qualified, _, Head),
    Head =.. [_|Arguments],
    note_data(Arguments),
    Named =.. [Given|Arguments],
    ( is_users(Module) -> clause_place(Reference, Place) ; Place = none ),
    ( Body \== true, clause_property(Reference, module(Context)) -> true ; Context = Module ),
    goal(Body, 0, Context, NamedBody),
    (   Guard = guard(Test)
    ->  goal(Test, 0, Context, NamedTest),
        entry(matching, [place(Place), term(Named), term(NamedTest), term(NamedBody)])
    ;   entry(clause, [place(Place), term(Named), term(NamedBody)])
    ).

rule_parts((Head :- Body), Head, none, Body) :- !.
rule_parts((Head, Test => Body), Head, guard(Test), Body) :- !.
rule_parts((Head => Body), Head, guard(true), Body) :- !.
rule_parts(?=>(Head, Body), Head, guard(true), throw(tabfuzz_lacks((?=>)/2))) :- nonvar(Body), !.
rule_parts(Head, Head, guard(true), true).

clause_place(Reference, Place) :-
    ( clause_property(Reference, file(File)), clause_property(Reference, line_count(Line)) -> Place = File:Line ; Place = none ).

% Declarations

record_declarations(Module:Head, Given) :-
    functor(Head, _, Arity),
    (   predicate_property(Module:Head, tabled)
    ->  record_table(Module:Head, Given)
    ;   predicate_property(Module:Head, dynamic)
    ->  with_options(Module:Head, Given/Arity, Declared),
        entry(dynamic, [term(Declared)])
    ;   true
    ).

record_table(Module:Head, Given) :-
    functor(Head, _, Arity),
    table_modes(Module:Head, Modes),
    ( maplist(var, Modes) -> Table = Given/Arity ; Table =.. [Given|Modes] ),
    ( declaration_place(Module:Head, Place) -> true ; Place = none ),
    with_options(Module:Head, Table, Declared),
    entry(table, [place(Place), term(Declared)]).

% To the engine such a predicate is not defined, and so not tabled either.
record_empty_table(Module:Name/Arity) :-
    reach(Module:Name/Arity, Given),
    retract(pending(Module:Name/Arity)),
    functor(Head, Name, Arity),
    functor(General, Given, Arity),
    entry(predicate, [term(General), term(Given/Arity)]),
    record_table(Module:Head, Given),
    record_pending.

declaration_place(Module:Head, Place) :- clause(Module:'$tabled'(Head, _), true, Reference), clause_place(Reference, Place).

with_options(Head, Spec, Declared) :-
    findall(Option, has_option(Head, Option), Options),
    ( Options == [] -> Declared = Spec ; comma_list(Joined, Options), Declared = (Spec as Joined) ).

has_option(Head, Option) :- member(Option, [subsumptive, shared]), predicate_property(Head, tabled(Option)).
has_option(Head, Option) :-
    member(Option, [incremental, monotonic, lazy, opaque]), '$get_predicate_attribute'(Head, Option, 1).
has_option(Head, Option) :-
    member(Name, [max_answers, subgoal_abstract, answer_abstract]),
    '$get_predicate_attribute'(Head, Name, Limit),
    Option =.. [Name, Limit].

% The engine keeps no declaration, only which arguments are moded and a clause that joins their values.
table_modes(Module:General, Modes) :-
    copy_term(General, Head),
    Head =.. [_|Modes],
    (   Module:'$table_mode'(Head, _, Moded), \+ atomic(Moded)
    ->  ( var(Moded) -> Values = [Moded] ; Moded =.. [_|Values] ),
        once(clause(Module:'$table_update'(General, _, _, _), Body)),
        comma_list(Body, Updates),
        maplist(mode(Module), Updates, Values)
    ;   true
    ).

mode(_, '$tabling':Update, Mode) :- !, functor(Update, Mode, 3).
mode(Module, ( Test -> _ ; _ ), po(Name/2)) :- !, join_name(Module, Test, 2, Name).
mode(Module, Update, lattice(Name/3)) :- join_name(Module, Update, 3, Name).

join_name(Context, Qualified, Arity, Given) :-
    strip_module(Context:Qualified, Module, Goal),
    functor(Goal, Name, _),
    goal(Name, Arity, Module, Named),
    ( atom(Named) -> Given = Named ; Given = Name ).
