% Writes a term in ASCII and without operators, since each system's own quoting has gaps.

tabfuzz_prepare.

tabfuzz_write(Term) :- ( var(Term) ; integer(Term) ; Term == [] ), !, write(Term).
tabfuzz_write(Term) :- number(Term), !, tabfuzz_decline('an answer holds a float').
tabfuzz_write([Head|Tail]) :- !, write('['), tabfuzz_write_items([Head|Tail]), write(']').
tabfuzz_write(Term) :-
    Term =.. [Name|Arguments],
    atom_codes(Name, Codes),
    put_code(39), tabfuzz_write_codes(Codes), put_code(39),
    (   Arguments == []
    ->  true
    ;   write('('), tabfuzz_write_items(Arguments), write(')')
    ).

tabfuzz_write_items([Item|Rest]) :-
    tabfuzz_write(Item),
    (   Rest == []
    ->  true
    ;   nonvar(Rest), Rest = [_|_]
    ->  write(','), tabfuzz_write_items(Rest)
    ;   write('|'), tabfuzz_write(Rest)
    ).

tabfuzz_write_codes([]).
tabfuzz_write_codes([Code|Codes]) :-
    (   Code >= 32, Code < 127, Code =\= 39, Code =\= 92
    ->  put_code(Code)
    ;   put_code(92), tabfuzz_write_octal(Code), put_code(92)
    ),
    tabfuzz_write_codes(Codes).

tabfuzz_write_octal(Number) :-
    High is Number // 8,
    Low is Number mod 8,
    ( High > 0 -> tabfuzz_write_octal(High) ; true ),
    write(Low).
