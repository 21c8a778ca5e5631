
% Watches the engine's tabling, and records each outermost tabled call with its answers.

:- dynamic seen_calls/1, has_calls/0, has_tables/0, known_operator/3.

watch_tables :-
    mutex_create(_, [alias(tabfuzz_recorder)]),
    forget_calls,
    forall(tabling_entry(Entry, Call),
           wrap_predicate('$tabling':Entry, tabfuzz, Run, tabfuzz_recorder:tabled_call(Call, Run))),
    forall(abolition(Entry, What),
           wrap_predicate('$tabling':Entry, tabfuzz, Run, ( Run, tabfuzz_recorder:abolished(What) ))).

tabling_entry(start_tabling(_, Call, _), Call).
tabling_entry(start_subsumptive_tabling(_, Call, _), Call).
tabling_entry(start_abstract_tabling(_, Call, _), Call).
tabling_entry(start_moded_tabling(_, Call, _, _, _), Call).

abolition(abolish_all_tables, all).
abolition(abolish_private_tables, all).
abolition(abolish_nonincremental_tables, all).
abolition(abolish_module_tables(_), all).
abolition(abolish_table_subgoals(Call), subgoals(Call)).

% Unlike with_mutex/2, this does not run the goal from C, which would hide its callers.
exclusively(Goal) :- setup_call_cleanup(mutex_lock(tabfuzz_recorder), once(Goal), mutex_unlock(tabfuzz_recorder)).

is_inside_table :- nb_current(tabfuzz_inside, true).

% An outermost call completes its table before it gives an answer, so running it again only reads the table.
tabled_call(Call, Run) :-
    (   nb_current(tabfuzz_inside, true)
    ->  true
    ;   is_repeated(Call)
    ->  true
    ;   \+ \+ exclusively(outermost_call(Call, Run))
    ),
    call(Run).

is_repeated(Call) :- seen_calls(Seen), catch(trie_lookup(Seen, Call, _), _, fail), \+ is_any_changed.

outermost_call(Module:Goal, Run) :-
    ( is_any_changed -> forget_calls ; true ),
    seen_calls(Seen),
    (   is_users(Module), acyclic_term(Goal), copy_term_nat(Module:Goal, Plain), \+ trie_lookup(Seen, Plain, _),
        \+ is_propagating
    ->  stop_at_limit,
        ( is_subsumed(Plain, Seen) -> Marks = [subsumed] ; Marks = [] ),
        trie_insert(Seen, Plain, true),
        ( term_attvars(Goal, []) -> true ; Plain = _:Shown, event(constrained, [text(Shown)]) ),
        record_call(Module:Goal, Run),
        forall(member(Mark, Marks), event(Mark, []))
    ;   true
    ).

% The engine runs no clause for this call, but picks its answers from those of a recorded one.
is_subsumed(Module:Goal, Seen) :-
    predicate_property(Module:Goal, tabled(subsumptive)),
    \+ ( functor(Goal, Name, Arity), functor(Head, Name, Arity), Module:'$table_mode'(Head, _, Moded), \+ atomic(Moded) ),
    \+ \+ ( term_variables(Goal, Variables), trie_gen(Seen, Module:Goal, _), is_most_general_term(Variables) ).

% A monotonic table resumes its rules when a fact is added.
is_propagating :- prolog_current_frame(Frame), '$tabling':prolog_frame_attribute(Frame, parent_goal, pdelim(_, _, _)).

forget_calls :- retractall(seen_calls(_)), trie_new(Seen), assertz(seen_calls(Seen)).

stop_at_limit :-
    flag(tabfuzz_calls, Count, Count + 1),
    (   most_calls(Count) -> event(too_many_calls, []), finish
    ;   is_record_full -> event(too_large, []), finish
    ;   true
    ).

record_call(Module:Goal, Run) :-
    ( has_calls -> true ; assertz(has_calls) ),
    ( has_tables -> true ; assertz(has_tables) ),
    record_operators(Module),
    record_reach(Module:Goal, Named),
    event(call, [term(Named)]),
    statistics(inferences, Before),
    nb_setval(tabfuzz_inside, true),
    catch(findall(Named-Delays, solution(Run, Delays), Answers), Error, true),
    nb_setval(tabfuzz_inside, false),
    statistics(inferences, After),
    Inferences is After - Before,
    (   var(Error)
    ->  forall(member(Answer-Delays, Answers), record_answer(Answer, Delays)),
        event(answered, [Inferences])
    ;   error_text(Error, Text),
        ( is_engine_error(Error) -> event(raised, [Inferences, Text]) ; event(interrupted, [Inferences, Text]) ),
        seen_calls(Seen),
        copy_term_nat(Module:Goal, Plain),
        ignore(trie_delete(Seen, Plain, _)),
        throw(Error)
    ).

solution(Run, Delays) :- '$tbl_set_delay_list'([]), call(Run), '$tbl_delay_list'(Delays).

record_answer(Answer, Delays) :-
    (   is_record_full -> event(too_large, []), finish
    ;   Delays == [] -> entry(answer, [term(Answer)])
    ;   entry(undefined, [term(Answer)])
    ).

is_engine_error(error(Formal, _)) :- Formal \= resource_error(_).

abolished(What) :-
    (   is_inside_table -> true
    ;   exclusively(record_abolition(What))
    ).

record_abolition(all) :-
    ( retract(has_tables) -> forget_calls, event(abolish, [term(abolish_all_tables)]) ; true ).
record_abolition(subgoals(Call)) :-
    (   has_tables, recorded_goal(Call, Named)
    ->  forget_calls, event(abolish, [term(abolish_table_subgoals(Named))])
    ;   true
    ).

record_operators(Module) :-
    forall(( current_op(Priority, Kind, Module:Name),
             \+ current_op(Priority, Kind, system:Name), Name \== $,
             \+ known_operator(Priority, Kind, Name) ),
           ( assertz(known_operator(Priority, Kind, Name)), entry(operator, [term(op(Priority, Kind, Name))]) )).

declared_table(Module:Head) :-
    findall(File-Line-(Module:Head),
            ( users_module(Module), current_predicate(Module:'$tabled'/2),
              predicate_property(Module:'$tabled'(_, _), implementation_module(Module)),
              declaration_place(Module:Head, Place), ( Place = File:Line -> true ; File-Line = ''-0 ) ),
            Tables),
    keysort(Tables, Sorted),
    member(_-(Module:Head), Sorted).

is_empty_table(Head) :- \+ predicate_property(Head, dynamic), \+ nth_rule(Head, _, _).

% Said before the program runs, since a predicate that lacks its table may keep it from ending.
note_empty_tables :-
    forall(( declared_table(Module:Head), is_empty_table(Module:Head), functor(Head, Name, Arity),
             probably_meant(Module:Name/Arity, Meant), declaration_place(Module:Head, Place) ),
           event(empty_table, [place(Place), text(Name/Arity), text(Meant)])).

% A table with no clauses is a slip, so it is put in the record whether or not it was reached.
record_unreached :-
    forall(( declared_table(Module:Head), functor(Head, Name, Arity), \+ name_of(Module:Name/Arity, _) ),
           (   is_empty_table(Module:Head)
           ->  record_empty_table(Module:Name/Arity), entry(declared, [])
           ;   entry(unreached, [text(Name/Arity)])
           )).
