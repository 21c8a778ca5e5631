% Lists of options, each Name(Value) or Name = Value. The first of one name counts, and Name(Value) before the other.

option(Option, Options) :- '$find_option'(Option, Options, Found), Option = Found.

option(Option, Options, Default) :-
    ( '$find_option'(Option, Options, Found) -> Option = Found ; arg(1, Option, Default) ).

'$find_option'(Option, Options, Found) :-
    '$proper_list'(Options),
    functor(Option, Name, Arity),
    functor(Found, Name, Arity),
    ( memberchk(Found, Options) -> true ; Arity =:= 1, arg(1, Found, Value), memberchk(Name = Value, Options) ).

select_option(Option, Options, Rest) :-
    (   selectchk(Option, Options, Others) -> true
    ;   Option =.. [Name, Value], selectchk(Name = Value, Options, Others)
    ),
    Rest = Others.

select_option(Option, Options, Rest, Default) :-
    functor(Option, Name, Arity),
    functor(Found, Name, Arity),
    ( select_option(Found, Options, Others) -> Option = Found, Rest = Others ; Rest = Options, arg(1, Option, Default) ).

merge_options(New, Old, Merged) :-
    '$named_options'(New, Preferred),
    '$named_options'(Old, Fallback),
    (   ( New == [] ; Old == [] )
    ->  append(Preferred, Fallback, Kept)
    ;   findall(Name-Option, ( member(Name-Option, Fallback), \+ memberchk(Name-_, Preferred) ), Left),
        append(Preferred, Left, All),
        msort(All, Kept)
    ),
    pairs_values(Kept, Merged).

'$named_options'([], []).
'$named_options'([Given|Options], [Name-Option|Named]) :-
    ( Given = (Name = Value) -> Option =.. [Name, Value] ; Option = Given, functor(Option, Name, _) ),
    '$named_options'(Options, Named).

% There are no dicts.
is_dict(_) :- \+ true.
