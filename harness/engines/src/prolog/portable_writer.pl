tabfuzz_prepare.
tabfuzz_write(Term) :- tabfuzz_spell(Term).
tabfuzz_spell_other(_) :- tabfuzz_decline('an answer holds a float').
