% Some of a goal's solutions, or all of them in another order.

'$calls'(call_nth/2, 1, 0, sealed).
call_nth(Goal, Nth) :-
    '$memory'(0, Memory),
    (   var(Nth)
    ->  '$sealed'(Goal), '$count'(Memory, Nth)
    ;   must_be(positive_integer, Nth), call(Goal), '$count'(Memory, Nth), !
    ).

'$calls'(limit/2, 2, 0, sealed).
limit(Most, Goal) :- Most == infinite, !, '$sealed'(Goal).
limit(Most, Goal) :- Most > 0, '$memory'(0, Memory), call(Goal), '$count'(Memory, Nth), ( Nth =:= Most, ! ; Nth =\= Most ).

'$calls'(offset/2, 2, 0, sealed).
offset(Skipped, Goal) :- must_be(nonneg, Skipped), call_nth(Goal, Nth), Nth > Skipped.

'$calls'(distinct/1, 1, 0, sealed).
distinct(Goal) :- distinct(Goal, Goal).

'$calls'(distinct/2, 2, 0, sealed).
distinct(Witness, Goal) :- '$memory'([], Memory), '$sealed'(Goal), '$is_new'(Memory, Witness).

% The solver completes a table that is called in a condition.
'$sealed'(Goal) :- ( call(Goal) *-> true ).

'$calls'(order_by/2, 2, 0, sealed).
order_by(Orders, Goal) :-
    '$proper_list'(Orders),
    ( Orders == [] -> domain_error(non_empty_list, Orders) ; true ),
    '$order_keys'(Orders, Directions, Keys),
    term_variables(Goal, Variables),
    Row =.. [row, Variables|Keys],
    findall(Row, Goal, Rows),
    '$sort_rows'(Directions, 2, Rows, Sorted),
    member(Row, Sorted).

'$order_keys'([], [], []).
'$order_keys'([Order|Orders], [Direction|Directions], [Key|Keys]) :-
    (   var(Order) -> instantiation_error(Order)
    ;   Order = asc(Key) -> Direction = (@=<)
    ;   Order = desc(Key) -> Direction = (@>=)
    ;   domain_error(order_specifier, Order)
    ),
    '$order_keys'(Orders, Directions, Keys).

% Each sort is stable, so the most important key comes last.
'$sort_rows'([], _, Rows, Rows).
'$sort_rows'([Direction|Directions], Position, Rows, Sorted) :-
    Next is Position + 1, '$sort_rows'(Directions, Next, Rows, ByLater), sort(Position, Direction, ByLater, Sorted).

'$calls'(group_by/4, 3, 0, sealed).
group_by(By, Template, Goal, Bag) :-
    '$free_variables'(By-Template, goal(Goal), _, Others), bagof(Template, Others^Goal, Bag).
