% Output changes no answer, so it is dropped. format/2,3 are built in.

nl.
nl(_).
write(_).
write(_, _).
writeln(_).
writeln(_, _).
writeq(_).
writeq(_, _).
print(_).
print(_, _).
write_canonical(_).
write_canonical(_, _).
write_term(_, _).
write_term(_, _, _).
portray_clause(_).
portray_clause(_, _).
put_char(Char) :- char_code(Char, _).
put_char(_, Char) :- put_char(Char).
tab(Count) :- _ is Count.
tab(_, Count) :- tab(Count).
flush_output.
flush_output(_).
ttyflush.
format(Format) :- format(Format, []).
ansi_format(_, Format, Arguments) :- format(Format, Arguments).
print_message(_, _).
debug(_, _, _).
