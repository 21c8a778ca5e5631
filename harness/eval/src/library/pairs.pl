% Lists of Key-Value pairs.

pairs_keys(Pairs, Keys) :- pairs_keys_values(Pairs, Keys, _).
pairs_values(Pairs, Values) :- pairs_keys_values(Pairs, _, Values).

pairs_keys_values([], [], []).
pairs_keys_values([Key-Value|Pairs], [Key|Keys], [Value|Values]) :- pairs_keys_values(Pairs, Keys, Values).

transpose_pairs(Pairs, Transposed) :-
    pairs_keys_values(Pairs, Keys, Values),
    pairs_keys_values(Flipped, Values, Keys),
    keysort(Flipped, Transposed).

'$calls'(map_list_to_pairs/3, 1, 2, open).
map_list_to_pairs(Function, Values, Pairs) :- pairs_keys_values(Pairs, Keys, Values), maplist(Function, Values, Keys).

group_pairs_by_key([], []).
group_pairs_by_key([Key-Value|Pairs], [Key-[Value|Values]|Groups]) :-
    '$same_key'(Pairs, Key, Values, After),
    group_pairs_by_key(After, Groups).

'$same_key'(Pairs, Key, Values, After) :-
    (   Pairs = [Other-Value|Rest], Other == Key
    ->  Values = [Value|More], '$same_key'(Rest, Key, More, After)
    ;   Values = [], After = Pairs
    ).
