% Lambdas: Free/[X1,...]>>Goal and Free/Closure. Each call works on a copy that shares only the variables of Free.
% Arguments beyond the parameters of >> are added to Goal, which the declarations below cannot say.

'$calls'((>>)/2, 2, 0, open).
'>>'(Head, Goal) :- '$lambda'(Head, Goal, []).
'$calls'((>>)/3, 2, 0, open).
'>>'(Head, Goal, A1) :- '$lambda'(Head, Goal, [A1]).
'$calls'((>>)/4, 2, 0, open).
'>>'(Head, Goal, A1, A2) :- '$lambda'(Head, Goal, [A1, A2]).
'$calls'((>>)/5, 2, 0, open).
'>>'(Head, Goal, A1, A2, A3) :- '$lambda'(Head, Goal, [A1, A2, A3]).
'$calls'((>>)/6, 2, 0, open).
'>>'(Head, Goal, A1, A2, A3, A4) :- '$lambda'(Head, Goal, [A1, A2, A3, A4]).
'$calls'((>>)/7, 2, 0, open).
'>>'(Head, Goal, A1, A2, A3, A4, A5) :- '$lambda'(Head, Goal, [A1, A2, A3, A4, A5]).
'$calls'((>>)/8, 2, 0, open).
'>>'(Head, Goal, A1, A2, A3, A4, A5, A6) :- '$lambda'(Head, Goal, [A1, A2, A3, A4, A5, A6]).
'$calls'((>>)/9, 2, 0, open).
'>>'(Head, Goal, A1, A2, A3, A4, A5, A6, A7) :- '$lambda'(Head, Goal, [A1, A2, A3, A4, A5, A6, A7]).

'$calls'((/)/2, 2, 0, open).
'/'(Free, Goal) :- '$copy_except'(Free, Goal, Copy), call(Copy).
'$calls'((/)/3, 2, 1, open).
'/'(Free, Goal, A1) :- '$copy_except'(Free, Goal, Copy), call(Copy, A1).
'$calls'((/)/4, 2, 2, open).
'/'(Free, Goal, A1, A2) :- '$copy_except'(Free, Goal, Copy), call(Copy, A1, A2).
'$calls'((/)/5, 2, 3, open).
'/'(Free, Goal, A1, A2, A3) :- '$copy_except'(Free, Goal, Copy), call(Copy, A1, A2, A3).
'$calls'((/)/6, 2, 4, open).
'/'(Free, Goal, A1, A2, A3, A4) :- '$copy_except'(Free, Goal, Copy), call(Copy, A1, A2, A3, A4).
'$calls'((/)/7, 2, 5, open).
'/'(Free, Goal, A1, A2, A3, A4, A5) :- '$copy_except'(Free, Goal, Copy), call(Copy, A1, A2, A3, A4, A5).
'$calls'((/)/8, 2, 6, open).
'/'(Free, Goal, A1, A2, A3, A4, A5, A6) :- '$copy_except'(Free, Goal, Copy), call(Copy, A1, A2, A3, A4, A5, A6).
'$calls'((/)/9, 2, 7, open).
'/'(Free, Goal, A1, A2, A3, A4, A5, A6, A7) :- '$copy_except'(Free, Goal, Copy), call(Copy, A1, A2, A3, A4, A5, A6, A7).

'$lambda'(Head, Goal, Arguments) :-
    ( nonvar(Head), Head = Free/Parameters -> true ; Free = {}, Parameters = Head ),
    '$proper_list'(Parameters),
    '$copy_except'(Free, Parameters-Goal, Fresh-Copy),
    '$pass'(Fresh, Arguments, Extra),
    ( Extra == [] -> call(Copy) ; Call =.. [call, Copy|Extra], call(Call) ).

'$pass'([], Extra, Extra).
'$pass'([Parameter|Parameters], Arguments, Extra) :-
    (   Arguments = [Argument|Rest]
    ->  Parameter = Argument, '$pass'(Parameters, Rest, Extra)
    ;   domain_error(lambda_parameters, [Parameter|Parameters])
    ).

'$copy_except'(Free, Term, Copy) :-
    (   Free == {} -> copy_term(Term, Copy)
    ;   var(Free) -> instantiation_error(Free)
    ;   Free = {_} -> copy_term(Free-Term, Free-Copy)
    ;   type_error(lambda_free, Free)
    ).
