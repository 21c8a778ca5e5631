
% A run of constraints that label/1 closes leaves nothing open, and is the usual way to list a cell's neighbours.
% It is recorded as one call of labelled/2, whose clauses go into the record as a library's do.

labelling((First, Rest), Module, [Test|Tests], Variables, After) :-
    is_constraint(First, Module),
    tests(First, [Test|Own]),
    ( nonvar(Rest), Rest = (Next, Later) -> true ; Next = Rest, Later = true ),
    (   is_constraint(Next, Module), labels(Next, Variables)
    ->  Tests = Own, After = Later
    ;   nonvar(Rest), labelling(Rest, Module, More, Variables, After), append(Own, More, Tests)
    ).

% These all count through the variables from the left, and upwards.
labels(label(Variables), Variables).
labels(indomain(Variable), [Variable]).
labels(labeling(Options, Variables), Variables) :-
    ground(Options), is_list(Options), subtract(Options, [leftmost, up, step, enum, bisect], []).

is_constraint(Goal, Module) :- callable(Goal), Goal \= _:_, predicate_property(Module:Goal, imported_from(clpfd)).

can_bound(Tests) :-
    \+ ( member(Test, Tests), arg(1, Test, Expression), sub_term(Part, Expression), compound(Part),
         functor(Part, Operator, _), \+ memberchk(Operator, [+, -, *, abs, min, max]) ).

% Each test compares an expression with 0.
tests(#=(X, Y), [zero(X - Y)]).
tests(#\=(X, Y), [at_most_zero(1 - abs(X - Y))]).
tests(#=<(X, Y), [at_most_zero(X - Y)]).
tests(#>=(X, Y), [at_most_zero(Y - X)]).
tests(#<(X, Y), [at_most_zero(X + 1 - Y)]).
tests(#>(X, Y), [at_most_zero(Y + 1 - X)]).
tests(in(X, Domain), [at_most_zero(Low - X), at_most_zero(X - High)]) :-
    nonvar(Domain), Domain = '..'(Low, High), \+ atom(Low), \+ atom(High).
tests(ins(Xs, Domain), Tests) :-
    is_list(Xs),
    findall(Xs-Domain-Two, ( member(X, Xs), tests(in(X, Domain), Two) ), Found),
    shared_tests(Found, Xs-Domain, Tests).

shared_tests([], _, []).
shared_tests([Shared-[Low, High]|Found], Shared, [Low, High|Tests]) :- shared_tests(Found, Shared, Tests).

% From here on, only what tabfuzz has built in may be used. A variable's bounds are Variable-Low-High.

labelled(Tests, Variables) :-
    term_variables(Variables-Tests, Unknown),
    any_bounds(Unknown, Widest),
    settled_bounds(16, Tests, Widest, Bounds),
    (   Bounds = [Variable-Low-High|_]
    ->  (   ( Low =:= High ; member(Listed, Variables), Listed == Variable, High - Low < 1 << 32 )
        ->  between(Low, High, Variable)
        ;   throw(tabfuzz_lacks(label/1))
        ),
        labelled(Tests, Variables)
    ;   true
    ).

any_bounds([], []).
any_bounds([Variable|Variables], [Variable-Low-High|Bounds]) :- High is 1 << 56, Low is -High, any_bounds(Variables, Bounds).

settled_bounds(Rounds, Tests, Before, Bounds) :-
    tested_bounds(Tests, Before, After),
    (   ( After == Before ; Rounds =:= 0 ) -> Bounds = After
    ;   Left is Rounds - 1, settled_bounds(Left, Tests, After, Bounds)
    ).

tested_bounds([], Bounds, Bounds).
tested_bounds([Test|Tests], Before, Bounds) :-
    ( Test = zero(Expression) -> Low = 0 ; Test = at_most_zero(Expression), expression_range(Expression, Before, Low, _) ),
    narrowed_bounds(Expression, Low, 0, Before, After),
    tested_bounds(Tests, After, Bounds).

expression_range(X, Bounds, Low, High) :-
    (   var(X) -> once(( member(Variable-Low-High, Bounds), Variable == X ))
    ;   integer(X) -> Low = X, High = X
    ;   X = -A -> expression_range(0 - A, Bounds, Low, High)
    ;   X = abs(A) -> expression_range(A, Bounds, L, H), Low is max(0, max(L, -H)), High is max(-L, H)
    ;   X =.. [Operator, A, B], memberchk(Operator, [+, -, *, min, max])
    ->  expression_range(A, Bounds, AL, AH), expression_range(B, Bounds, BL, BH),
        findall(Value, ( member(Left, [AL, AH]), member(Right, [BL, BH]), Corner =.. [Operator, Left, Right], Value is Corner ), Corners),
        min_list(Corners, Low), max_list(Corners, High)
    ;   throw(tabfuzz_lacks(label/1))
    ).

% Fails if the expression cannot lie between Least and Most.
narrowed_bounds(X, Least, Most, Before, After) :-
    expression_range(X, Before, L, H),
    Low is max(L, Least), High is min(H, Most), Low =< High,
    (   Low =:= L, High =:= H -> After = Before
    ;   var(X) -> replaced_bounds(Before, X-Low-High, After)
    ;   X = abs(A) -> Negative is -High, narrowed_bounds(A, Negative, High, Before, After)
    ;   X = -A -> narrowed_bounds(0 - A, Low, High, Before, After)
    ;   ( X = A + B ; X = A - B )
    ->  expression_range(A, Before, AL, AH), expression_range(B, Before, BL, BH),
        (   X = _ + _
        ->  ALow is Low - BH, AHigh is High - BL, BLow is Low - AH, BHigh is High - AL
        ;   ALow is Low + BL, AHigh is High + BH, BLow is AL - High, BHigh is AH - Low
        ),
        narrowed_bounds(A, ALow, AHigh, Before, Between), narrowed_bounds(B, BLow, BHigh, Between, After)
    ;   After = Before
    ).

replaced_bounds([Old|Bounds], New, Replaced) :-
    (   Old = Variable-_-_, New = Same-_-_, Variable == Same
    ->  Replaced = [New|Bounds]
    ;   Replaced = [Old|More], replaced_bounds(Bounds, New, More)
    ).
