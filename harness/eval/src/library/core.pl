% Control, integers, terms and text: the modes that backtrack.

repeat.
repeat :- repeat.

% The solver hands undefined/0, and tnot/1 of a tabled goal, to the evaluator. Of another goal it is negation as failure.
'$calls'(tnot/1, 1, 0, sealed).
tnot(Goal) :- \+ Goal.
undefined :- tnot(undefined).

% An error stops the evaluator, so the recovery never runs here. It does on a real engine.
'$calls'(catch/3, 1, 0, open).
'$calls'(catch/3, 3, 0, open).
catch(Goal, _, _) :- call(Goal).

'$calls'(assertion/1, 1, 0, sealed).
assertion(Goal) :- ( \+ Goal -> throw(assertion_failed(Goal)) ; true ).

between(Low, High, X) :- '$bounds'(Low, High, X, Last), ( var(X) -> '$count_up'(Low, Last, X) ; true ).

% A long range is halved, so that counting through it keeps few frames.
'$count_up'(Low, High, X) :-
    (   High // 16 - Low // 16 < 2
    ->  '$step_up'(Low, High, X)
    ;   Middle is Low // 2 + High // 2,
        ( '$count_up'(Low, Middle, X) ; Next is Middle + 1, '$count_up'(Next, High, X) )
    ).

'$step_up'(X, _, X).
'$step_up'(Low, High, X) :- Low < High, Next is Low + 1, '$step_up'(Next, High, X).

abs(X, Magnitude) :- Magnitude is abs(X).

divmod(Dividend, Divisor, Quotient, Remainder) :-
    must_be(integer, Dividend), must_be(integer, Divisor),
    Quotient is Dividend div Divisor, Remainder is Dividend mod Divisor.

arg(Position, Term, X) :-
    ( var(Position) -> compound_name_arity(Term, _, Arity), '$count_up'(1, Arity, Position) ; true ),
    '$arg'(Position, Term, X).

sub_term(Term, Term).
sub_term(Part, Term) :- compound(Term), arg(_, Term, Argument), sub_term(Part, Argument).

contains_term(Part, Term) :- sub_term(Part, Term), !.

duplicate_term(Term, Copy) :- copy_term(Term, Copy).
copy_term_nat(Term, Copy) :- copy_term(Term, Copy).

?=(X, Y) :- ( X == Y -> true ; X \= Y ).

string_code(Position, Text, Code) :-
    ( var(Position) -> string_length(Text, Size), between(1, Size, Position) ; true ),
    '$string_code'(Position, Text, Code).

% The helpers' first argument is an example of what to make: '' or "".

atom_concat(Front, Back, Whole) :- '$concatenation'('', Front, Back, Whole).
string_concat(Front, Back, Whole) :- '$concatenation'("", Front, Back, Whole).

'$concatenation'(Example, Front, Back, Whole) :-
    (   var(Front), var(Back)
    ->  '$atomic_length'(Whole, Size), '$count_up'(0, Size, Cut), '$slice'(Example, Whole, 0, Cut, Front)
    ;   true
    ),
    '$concat'(Example, Front, Back, Whole).

sub_atom(Text, Before, Length, After, Part) :- '$sub_text'('', Text, Before, Length, After, Part).
sub_string(Text, Before, Length, After, Part) :- '$sub_text'("", Text, Before, Length, After, Part).

'$sub_text'(Example, Text, Before, Length, After, Part) :-
    '$atomic_length'(Text, Size),
    '$count_or_unbound'(Before), '$count_or_unbound'(Length), '$count_or_unbound'(After),
    ( var(Part) -> true ; '$atomic_length'(Part, Length) ),
    (   nonvar(Before) -> true
    ;   nonvar(Length), nonvar(After) -> Before is Size - Length - After, Before >= 0
    ;   nonvar(Part) -> '$occurrences'(Text, Part, Positions), member(Before, Positions)
    ;   '$count_up'(0, Size, Before)
    ),
    Left is Size - Before,
    ( nonvar(After) -> Length is Left - After ; true ),
    between(0, Left, Length),
    After is Left - Length,
    '$slice'(Example, Text, Before, Length, Part).

'$count_or_unbound'(X) :- ( var(X) -> true ; integer(X), X >= 0 -> true ; must_be(nonneg, X) ).
