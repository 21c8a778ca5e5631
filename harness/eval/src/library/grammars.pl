% library(dcg/basics): the usual pieces of a grammar over character codes.

eos([], []).
remainder(Rest, Rest, []).

string([]) --> [].
string([Code|Codes]) --> [Code], string(Codes).

string_without(Stops, Codes) --> { string(Stops) -> string_codes(Stops, List) ; List = Stops }, '$span'(outside(List), Codes).

% As many codes of a class as there are.
'$span'(Class, [Code|Codes]) --> '$one'(Class, Code), !, '$span'(Class, Codes).
'$span'(_, []) --> [].

'$one'(Class, Code) --> [Code], { Class = outside(Stops) -> \+ memberchk(Code, Stops) ; nonvar(Code), code_type(Code, Class) }.

white --> '$one'(white, _).
whites --> '$span'(white, _).
blank --> '$one'(space, _).
blanks --> '$span'(space, _).
nonblank(Code) --> '$one'(graph, Code).
nonblanks(Codes) --> '$span'(graph, Codes).
digit(Code) --> '$one'(digit, Code).
digits(Codes) --> '$span'(digit, Codes).

eol --> ( `\n` -> [] ; `\r\n` -> [] ; eos ).
blanks_to_nl --> ( `\n` -> [] ; blank -> blanks_to_nl ; eos ).

alpha_to_lower(Lower) -->
    '$one'(alpha, Code), { code_type(Code, upper(Other)) -> Lower = Other ; Lower = Code }.

xdigit(Weight) --> [Code], { code_type(Code, xdigit(Weight)) }.
xdigits([Weight|Weights]) --> xdigit(Weight), !, xdigits(Weights).
xdigits([]) --> [].

xinteger(Value) --> { integer(Value) }, !, '$formatted'('~16r', Value).
xinteger(Value) --> xdigit(First), xdigits(Weights), { '$from_hexadecimal'(Weights, First, Value) }.

'$from_hexadecimal'([], Value, Value).
'$from_hexadecimal'([Weight|Weights], SoFar, Value) :- Next is SoFar * 16 + Weight, '$from_hexadecimal'(Weights, Next, Value).

integer(Value, Codes, Rest) :- nonvar(Value), !, '$formatted'('~d', Value, Codes, Rest).
integer(Value) --> '$signed_digits'(Codes), { number_codes(Value, Codes) }.

number(Value, Codes, Rest) :- nonvar(Value), !, '$formatted'('~w', Value, Codes, Rest).
number(Value) -->
    '$signed_digits'(Whole),
    ( `.`, digit(First) -> digits(More), { Fraction = [0'., First|More] } ; { Fraction = [] } ),
    ( ( `e` ; `E` ) -> '$signed_digits'(Power), { Exponent = [0'e|Power] } ; { Exponent = [] } ),
    { append([Whole, Fraction, Exponent], Codes), number_codes(Value, Codes) }.

float(Value, Codes, Rest) :- float(Value), !, '$formatted'('~w', Value, Codes, Rest).
float(Value) --> number(Number), { float(Number), Value = Number }.

'$signed_digits'(Codes) -->
    ( [Sign], { memberchk(Sign, `+-`) } -> { Codes = [Sign, First|More] } ; { Codes = [First|More] } ),
    digit(First), digits(More).

atom(Atom) --> { nonvar(Atom) }, '$formatted'('~w', Atom).

prolog_var_name(Name) -->
    [First], { First =:= 0'_ -> true ; code_type(First, upper) }, '$span'(csym, More), { atom_codes(Name, [First|More]) }.

'$formatted'(Format, Value, Codes, Rest) :- format(codes(Codes, Rest), Format, [Value]).
