//! The refusal of a predicate that is neither defined nor provided, with what to do about it.

use crate::{Plan, library};
use tabfuzz_program::{Functor, Terms, USE_LOAD, Writer};

/// Built-ins of SWI-Prolog that tabfuzz leaves out, by why they cannot run in a table.
const BUILT_IN: &[(&str, &str)] = &[
    (
        "changes or inspects the database",
        "assert asserta assertz retract retractall abolish clause erase recorda recordz recorded flag current_predicate \
         abolish_all_tables abolish_table_subgoals compile_predicates",
    ),
    ("uses a global or mutable variable", "nb_getval nb_setval b_getval b_setval nb_current setarg nb_setarg"),
    (
        "reads, opens or redirects a stream",
        "read read_term read_string get_char peek_char get_code open close see seen consult exists_file current_output \
         with_output_to at_end_of_stream",
    ),
    (
        "belongs to the running system",
        "halt time statistics get_time shell current_prolog_flag call_time setup_call_cleanup call_cleanup notrace term_hash \
         variant_sha1",
    ),
    ("delays a goal", "freeze when put_attr get_attr"),
];

/// SWI-Prolog's libraries that tabfuzz lacks, with their commonest predicates. `x_*` stands for a family.
const LIBRARIES: &[(&str, &str)] = &[
    ("clpfd", "global_cardinality tuples_in circuit lex_chain fd_*"),
    ("csv", "csv_* csv"),
    ("dcg/high_order", "sequence optional"),
    ("debug", "debugging nodebug"),
    ("dicts", "dict_* get_dict put_dict dicts_*"),
    ("gensym", "gensym reset_gensym"),
    ("hashtable", "ht_*"),
    ("lazy_lists", "lazy_*"),
    ("nb_rbtrees", "nb_rb_*"),
    ("nb_set", "empty_nb_set add_nb_set gen_nb_set size_nb_set nb_set_to_list"),
    ("occurs", "contains_var free_of_term free_of_var occurrences_of_term occurrences_of_var sub_var"),
    ("pcre", "re_*"),
    ("pio", "phrase_from_file phrase_from_stream"),
    ("prolog_code", "comma_list semicolon_list"),
    ("random", "random random_* maybe randseq randset"),
    ("rbtrees", "rb_clone rb_partial_map"),
    ("readutil", "read_line_to_* read_file_to_* read_stream_to_codes"),
    ("strings", "dedent_lines indent_lines interpolate_string split_lines"),
    ("terms", "mapargs mapsubterms foldsubterms term_size subsumes_chk term_factorized"),
    ("thread", "concurrent_* first_solution"),
    ("time", "call_with_time_limit alarm"),
    ("ugraphs", "connect_ugraph ugraph_layers"),
    ("varnumbers", "varnumbers max_var_number"),
    ("yall", "lambda_calls is_lambda"),
];

fn group_of(groups: &[(&'static str, &str)], name: &str) -> Option<&'static str> {
    let matches = |pattern: &str| pattern.strip_suffix('*').map_or(pattern == name, |family| name.starts_with(family));
    groups.iter().find(|(_, names)| names.split(' ').any(matches)).map(|&(group, _)| group)
}

/// The one of `known` that was probably meant: one of the same name, or of a name that is a slip of the finger away.
pub fn probably_meant<'a>(
    (name, arity): (&str, usize),
    known: impl IntoIterator<Item = (&'a str, usize)>,
) -> Option<(&'a str, usize)> {
    let slips = name.chars().count() / 3;
    let scored = known.into_iter().filter(|&(other, other_arity)| {
        (other, other_arity) != (name, arity)
            && (other == name || other_arity == arity && slips > 0 && other.len().abs_diff(name.len()) <= 2)
    });
    let scored = scored.map(|other| ((strsim::osa_distance(name, other.0), other.1.abs_diff(arity)), other));
    scored
        .filter(|&((distance, _), _)| distance <= slips.min(2))
        .min_by_key(|&(score, _)| score)
        .map(|(_, other)| other)
}

pub fn message(plan: &Plan, terms: &Terms, functor: Functor) -> String {
    let writer = Writer::new(terms, &plan.program.operators);
    let (shown, name) = (writer.functor(functor), terms.text(functor.name));
    let wanted = (name, functor.arity as usize);
    let spelt = |functor: Functor| (terms.text(functor.name), functor.arity as usize);
    let own = || plan.predicates.iter().map(|predicate| predicate.functor);
    let meant = probably_meant(wanted, own().map(spelt)).and_then(|meant| own().find(|&it| spelt(it) == meant));
    let advice = match (group_of(BUILT_IN, name), group_of(LIBRARIES, name), meant) {
        (Some(reason), ..) => format!("it {reason}, which tabfuzz does not follow; if no table calls it, {USE_LOAD}"),
        (_, Some(library), _) => format!("it is in library({library}), which tabfuzz lacks; {USE_LOAD}"),
        (.., Some(meant)) => format!("there is {}; was that meant?", writer.functor(meant)),
        _ => match probably_meant(wanted, library::public_predicates().iter().copied()) {
            Some((name, arity)) => format!("there is {name}/{arity}, which is built in; was that meant?"),
            None => format!(
                "define it, declare it with `:- dynamic {shown}.`, or give its file with --facts; \
                     if a module or a library has it, {USE_LOAD}"
            ),
        },
    };
    format!("unknown predicate {shown}: {advice}")
}
