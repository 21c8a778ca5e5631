% Writes a term in ASCII and without operators, since each system's own quoting has gaps.

tabfuzz_spell(Term) :- ( var(Term) ; integer(Term) ; Term == [] ), !, write(Term).
tabfuzz_spell(Term) :- atomic(Term), \+ atom(Term), !, tabfuzz_spell_other(Term).
tabfuzz_spell([Head|Tail]) :- !, write('['), tabfuzz_spell_items([Head|Tail]), write(']').
tabfuzz_spell(Term) :-
    Term =.. [Name|Arguments],
    atom_codes(Name, Codes),
    put_code(39), tabfuzz_spell_codes(Codes), put_code(39),
    (   Arguments == []
    ->  true
    ;   write('('), tabfuzz_spell_items(Arguments), write(')')
    ).

tabfuzz_spell_items([Item|Rest]) :-
    tabfuzz_spell(Item),
    (   Rest == []
    ->  true
    ;   nonvar(Rest), Rest = [_|_]
    ->  write(','), tabfuzz_spell_items(Rest)
    ;   write('|'), tabfuzz_spell(Rest)
    ).

tabfuzz_spell_codes([]).
tabfuzz_spell_codes([Code|Codes]) :-
    (   Code >= 32, Code < 127, Code =\= 34, Code =\= 39, Code =\= 92
    ->  put_code(Code)
    ;   put_code(92), tabfuzz_spell_octal(Code), put_code(92)
    ),
    tabfuzz_spell_codes(Codes).

tabfuzz_spell_octal(Number) :-
    High is Number // 8,
    Low is Number mod 8,
    ( High > 0 -> tabfuzz_spell_octal(High) ; true ),
    write(Low).
