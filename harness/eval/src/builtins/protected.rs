//! The predicates that a program may not define.

/// Whether SWI-Prolog refuses a program's clauses for this predicate: its ISO built-ins and the control constructs.
/// A program's own definition of any other built-in or library predicate wins.
pub fn is_protected(name: &str, arity: usize) -> bool {
    let arities = match name {
        "true" | "fail" | "false" | "!" | "repeat" => 0..=0,
        "call" => 1..=8,
        "halt" | "nl" | "flush_output" | "at_end_of_stream" => 0..=1,
        "\\+" | "once" | "throw" | "var" | "nonvar" | "atom" | "atomic" | "number" | "integer" | "float" => 1..=1,
        "compound" | "callable" | "ground" | "acyclic_term" | "current_predicate" | "initialization" => 1..=1,
        "asserta" | "assertz" | "retract" | "retractall" | "abolish" | "dynamic" | "discontiguous" => 1..=1,
        "multifile" | "set_input" | "set_output" | "current_input" | "current_output" => 1..=1,
        "read" | "write" | "writeq" | "write_canonical" | "close" | "put_char" | "put_code" | "put_byte" => 1..=2,
        "get_char" | "get_code" | "get_byte" | "peek_char" | "peek_code" | "peek_byte" => 1..=2,
        "," | ";" | "|" | "->" | "*->" | "=" | "\\=" | "==" | "\\==" | "@<" | "@>" | "@=<" | "@>=" | "=.." => 2..=2,
        "is" | "=:=" | "=\\=" | "<" | ">" | "=<" | ">=" | "length" | "sort" | "keysort" | "copy_term" => 2..=2,
        "term_variables" | "subsumes_term" | "unify_with_occurs_check" | "clause" | "predicate_property" => 2..=2,
        "atom_length" | "atom_chars" | "atom_codes" | "char_code" | "number_chars" | "number_codes" => 2..=2,
        "set_prolog_flag" | "current_prolog_flag" | "stream_property" | "set_stream_position" => 2..=2,
        "char_conversion" | "current_char_conversion" => 2..=2,
        "phrase" | "read_term" | "write_term" => 2..=3,
        "findall" | "bagof" | "setof" | "catch" | "functor" | "arg" | "compare" | "atom_concat" => 3..=3,
        "numbervars" | "op" | "current_op" => 3..=3,
        "open" => 3..=4,
        "sub_atom" => 5..=5,
        _ => return false,
    };
    arities.contains(&arity)
}
