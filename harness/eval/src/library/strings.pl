% More predicates on text.

normalize_space(Sink, Text) :-
    split_string(Text, " \t\n\r\f\v", "", Parts),
    subtract(Parts, [""], Words),
    atomic_list_concat(Words, ' ', Normal),
    format(Sink, '~w', [Normal]).

string_lines(String, Lines) :-
    (   var(String)
    ->  append(Lines, [""], Ended), atomics_to_string(Ended, "\n", String)
    ;   split_string(String, "\n", "", Parts), ( append(Whole, [""], Parts) -> Lines = Whole ; Lines = Parts )
    ).

atomics_to_string(Parts, String) :- atomics_to_string(Parts, '', String).
atomics_to_string(Parts, Separator, String) :- atomic_list_concat(Parts, Separator, Atom), atom_string(Atom, String).

concat_atom(Parts, Atom) :- atomic_list_concat(Parts, Atom).
concat_atom(Parts, Separator, Atom) :- atomic_list_concat(Parts, Separator, Atom).

string_to_list(String, Codes) :- string_codes(String, Codes).

sub_atom_icasechk(Text, Start, Part) :-
    downcase_atom(Text, LowerText), downcase_atom(Part, LowerPart), sub_atom(LowerText, Start, _, _, LowerPart), !.

read_term_from_atom(Atom, Term, Options) :-
    ( Options == [] -> atom_length(Atom, _), term_to_atom(Term, Atom) ; '$unsupported'('reading with the options', Options) ).

atomic_concat(Front, Back, Whole) :- atomic_list_concat([Front, Back], Whole).

get_string_code(Position, String, Code) :-
    must_be(integer, Position), ( string_code(Position, String, Found) -> Code = Found ; domain_error(index, Position) ).
