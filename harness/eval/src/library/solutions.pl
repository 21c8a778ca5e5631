% All the solutions of a goal.

'$calls'(findall/4, 2, 0, sealed).
findall(Template, Goal, List, Tail) :- findall(Template, Goal, Found), append(Found, Tail, List).

'$calls'(bagof/3, 2, 0, sealed).
bagof(Template, Quantified, Bag) :-
    '$free_variables'(Template, Quantified, Goal, Free),
    (   Free == []
    ->  findall(Template, Goal, Found), Found \== [], Bag = Found
    ;   findall(Free-Template, Goal, Pairs),
        '$share_variables'(Pairs, _),
        keysort(Pairs, Sorted),
        group_pairs_by_key(Sorted, Groups),
        member(Free-Bag, Groups)
    ).

% Makes keys that are variants identical, so that they fall into one group.
'$share_variables'([], _).
'$share_variables'([Key-_|Pairs], Shared) :- term_variables(Key, Shared, _), '$share_variables'(Pairs, Shared).

'$calls'(setof/3, 2, 0, sealed).
setof(Template, Goal, Set) :- bagof(Template, Goal, Bag), sort(Bag, Set).

'$calls'(foreach/2, 1, 0, sealed).
'$calls'(foreach/2, 2, 0, open).
foreach(Generator, Goal) :-
    '$free_variables'(Generator, goal(Goal), _, Shared),
    findall(Shared-Goal, Generator, Instances),
    '$call_each'(Instances, Shared).

'$call_each'([], _).
'$call_each'([Shared-Goal|Instances], Shared) :- call(Goal), '$call_each'(Instances, Shared).

% An aggregate collects an instance of its template for each solution, measures each, and reduces the measures.

'$calls'(aggregate_all/3, 2, 0, sealed).
aggregate_all(Template, Goal, Result) :-
    '$check_template'(Template),
    findall(Template, Goal, Rows),
    '$aggregate_all'(Template, Rows, Result).

% On their own, max and min have ways that they lack inside a compound template or in aggregate/3.
'$aggregate_all'(Template, Rows, Result) :-
    (   Template == count
    ->  '$skip_list'(Rows, Result, _)
    ;   Rows == [], ( Template = max(Expression) ; Template = min(Expression) )
    ->  nonvar(Expression), Result = Expression
    ;   Rows = [First|Others], ( Template = max(_, _) ; Template = min(_, _) )
    ->  arg(1, First, Number), must_be(number, Number), '$best_row'(Others, First, Result)
    ;   '$aggregate'(Template, Rows, Result)
    ).

'$calls'(aggregate_all/4, 3, 0, sealed).
aggregate_all(Template, Discriminator, Goal, Result) :-
    '$check_template'(Template),
    findall(Discriminator-Template, Goal, Pairs),
    '$aggregate_distinct'(Template, Pairs, Result).

'$calls'(aggregate/3, 2, 0, sealed).
aggregate(Template, Goal, Result) :-
    '$check_template'(Template),
    bagof(Template, Goal, Rows),
    '$aggregate'(Template, Rows, Result).

'$calls'(aggregate/4, 3, 0, sealed).
aggregate(Template, Discriminator, Goal, Result) :-
    '$check_template'(Template),
    bagof(Discriminator-Template, Goal, Pairs),
    '$aggregate_distinct'(Template, Pairs, Result).

'$aggregate'(Template, Rows, Result) :- '$measure_all'(Rows, Measures), '$reduce'(Template, Measures, Result).

'$aggregate_distinct'(Template, Pairs, Result) :-
    pairs_keys_values(Pairs, Keys, Rows),
    '$measure_all'(Rows, Measures),
    pairs_keys_values(Measured, Keys, Measures),
    sort(Measured, Sorted),
    pairs_values(Sorted, Distinct),
    '$reduce'(Template, Distinct, Result).

'$operation'(count).
'$operation'(sum(_)).
'$operation'(max(_)).
'$operation'(min(_)).
'$operation'(max(_, _)).
'$operation'(min(_, _)).
'$operation'(bag(_)).
'$operation'(set(_)).

'$check_template'(Template) :-
    (   var(Template) -> instantiation_error(Template)
    ;   '$operation'(Template) -> true
    ;   compound(Template), \+ ( arg(_, Template, Part), ( var(Part) ; \+ '$operation'(Part) ) ) -> true
    ;   domain_error(aggregate_template, Template)
    ).

'$measure_all'([], []).
'$measure_all'([Row|Rows], [Measure|Measures]) :- '$measure'(Row, Measure), '$measure_all'(Rows, Measures).

'$measure'(count, 1) :- !.
'$measure'(sum(Expression), Value) :- !, Value is Expression.
'$measure'(max(Expression), Value) :- !, Value is Expression.
'$measure'(min(Expression), Value) :- !, Value is Expression.
'$measure'(max(Expression, Witness), max(Value, Witness)) :- !, Value is Expression.
'$measure'(min(Expression, Witness), min(Value, Witness)) :- !, Value is Expression.
'$measure'(bag(X), X) :- !.
'$measure'(set(X), X) :- !.
'$measure'(Row, Measures) :- Row =.. [_|Parts], '$measure_all'(Parts, Measures).

'$reduce'(count, Measures, Count) :- !, '$skip_list'(Measures, Count, _).
'$reduce'(sum(_), Measures, Sum) :- !, sum_list(Measures, Sum).
'$reduce'(max(_), Measures, Max) :- !, max_list(Measures, Max).
'$reduce'(min(_), Measures, Min) :- !, min_list(Measures, Min).
'$reduce'(max(_, _), Measures, Best) :- !, Measures = [First|Others], '$best_row'(Others, First, Best).
'$reduce'(min(_, _), Measures, Best) :- !, Measures = [First|Others], '$best_row'(Others, First, Best).
'$reduce'(bag(_), Measures, Bag) :- !, Bag = Measures.
'$reduce'(set(_), Measures, Set) :- !, sort(Measures, Set).
'$reduce'(Template, Measures, Result) :-
    Template =.. [Name|Parts], '$reduce_columns'(Parts, Measures, Results), Result =.. [Name|Results].

'$reduce_columns'([], _, []).
'$reduce_columns'([Part|Parts], Rows, [Result|Results]) :-
    '$first_column'(Rows, Column, Rest), '$reduce'(Part, Column, Result), '$reduce_columns'(Parts, Rest, Results).

'$first_column'([], [], []).
'$first_column'([[X|Xs]|Rows], [X|Column], [Xs|Rest]) :- '$first_column'(Rows, Column, Rest).

'$best_row'([], Best, Best).
'$best_row'([Row|Rows], SoFar, Best) :-
    ( '$beats'(Row, SoFar) -> Next = Row ; Next = SoFar ), '$best_row'(Rows, Next, Best).

'$beats'(max(X, _), max(Y, _)) :- X > Y.
'$beats'(min(X, _), min(Y, _)) :- X < Y.
