//! What is written reads back the same.

use crate::{random, rewritten, written_back};
use rand::rngs::SmallRng;
use rand::{Rng, SeedableRng};
use tabfuzz_program::{
    AsOption, AsOptions, Clause, Dynamic, Functor, Mode, Program, Table, Term, Terms, Writer, decode, read_program,
    read_term,
};

const CASES: u64 = 20_000;

#[test]
fn random_terms_under_the_standard_operators() {
    let mut rng = SmallRng::seed_from_u64(1);
    let mut terms = Terms::default();
    for _ in 0..CASES {
        let term = random::term(&mut rng, &mut terms, 4);
        let term = Clause::query(&mut terms, term).head;
        let writer = Writer::new(&terms, &[]);
        for text in [writer.term(term), writer.canonical(term)] {
            assert!(!text.contains(['\n', '\x1B', '\u{202E}']), "{text:?}");
            assert_eq!(read_term(&mut terms, &[], &text), Ok(term), "{text}");
        }
    }
}

#[test]
fn random_programs_under_random_operators() {
    for seed in 0..CASES {
        let rng = &mut SmallRng::seed_from_u64(seed);
        let mut program = Program::default();
        let terms = &mut program.terms;
        program.operators = random::operators(rng, terms);
        let goal = |rng: &mut SmallRng, terms: &mut Terms| {
            let name = random::pick(rng, &["f", "-", "=", "=>", "mod", "is", "A b", "$VAR", "end_of_file", "#", "{}"]);
            let args: Vec<_> = (0..rng.random_range(0..3)).map(|_| random::term(rng, terms, 3)).collect();
            let name = terms.sym(name);
            terms.compound(name, &args)
        };
        let [head, first, second, fact] = [(); 4].map(|()| goal(rng, terms));
        let body = terms.conjunction(&[first, second]);
        program.clauses = vec![Clause::new(terms, head, body), Clause::new(terms, fact, Term::TRUE)];
        program.queries.push(Clause::query(terms, first));
        let options = AsOptions::default().with(AsOption::Incremental);
        program.dynamic.push(Dynamic { options, ..Dynamic::new(Functor::new(random::name(rng, terms), 1)) });
        let modes = vec![Mode::Index, random::pick(rng, &[Mode::Lattice, Mode::Po])(random::name(rng, terms))];
        let moded = Table::new(terms.sym(random::pick(rng, &["f", "-", "mod", "A b"])), modes);
        program.tables.push(Table { limit: rng.random::<bool>().then_some(2), aggregate: rng.random(), ..moded });
        program
            .tables
            .push(Table { aggregate: rng.random(), ..Table::new(random::name(rng, terms), vec![Mode::Index]) });
        written_back(&program);
    }
}

#[test]
fn any_text_is_refused_or_round_trips() {
    #[rustfmt::skip]
    const PIECES: &[&[u8]] = &[
        b"p", b"p(", b"q(X)", b"X", b"_", b"(", b")", b")", b"[", b"]", b"{", b"}", b",", b"|", b". ", b".\n", b".", b" ", b":-", b"-->",
        b"?-", b"=>", b"-", b"1", b"0'", b"0x", b"1.5e", b"'", b"\"", b"`", b"\\", b"\\+", b"/*", b"*/", b"%", b"\r", b":", b"/", b"!", b";",
        b":- table ", b":- aggregate ", b":- dynamic ", b" as ", b"min", b":- op(200,xf,p). ", b":- op(0,fx,:-). ", b":- if(false). ",
        b":- endif. ", b":- encoding(iso_latin_1). ", b"user:", b"\xE9", b"\xC3\xA9", b"\xFF\xFE", b"\\x", b"end_of_file",
    ];
    let mut rng = SmallRng::seed_from_u64(2);
    let mut accepted = 0;
    for _ in 0..10 * CASES {
        let mut bytes: Vec<u8> =
            (0..rng.random_range(1..8)).flat_map(|_| random::pick(&mut rng, PIECES)).copied().collect();
        bytes.extend(random::pick(&mut rng, &[" .", " .", ""]).bytes());
        if let Ok(program) = decode("t", &bytes).and_then(|source| read_program(vec![source], &[])) {
            written_back(&program);
            accepted += 1;
        }
    }
    assert!(accepted > CASES / 4, "only {accepted} texts were programs");
}

#[test]
fn an_operator_may_change_in_the_middle_of_a_file() {
    assert_eq!(
        rewritten(":- op(200,xfy,to). p(a to b to c). :- op(200,yfx,to). p(a to b to c)."),
        ":- op(200, xfy, to).\n:- op(200, yfx, to).\np(a to (b to c)).\np(a to b to c).\n"
    );
    assert_eq!(rewritten("p :- q. :- op(0,xfx,:-)."), "p :- q.\n:- op(0, xfx, :-).\n");
}

#[test]
fn same_as_sees_every_kind_of_difference() {
    let texts = [
        "p([]).",
        "p('[]').",
        "p(\"[]\").",
        "p(1).",
        "p(1.0).",
        "p(0.0).",
        "p(-0.0).",
        "p(X,X).",
        "p(X,Y).",
        "p(1). p(1).",
        "p(1) :- q.",
        "?- p(1).",
        ":- table p/1.",
        ":- table p(min).",
        ":- table p(min):1.",
        ":- table p(po(a)).",
        ":- table p(po(b)).",
        ":- aggregate p(entail(a)).",
        ":- dynamic p/1.",
        ":- op(1,fx,p).",
        ":- op(1,fy,p).",
    ];
    let read = |text| Program::parse(text).unwrap();
    for (one, other) in texts.iter().flat_map(|one| texts.iter().map(move |other| (one, other))) {
        assert_eq!(read(one).same_as(&read(other)), one == other, "{one} and {other}");
    }
    assert!(read("p(X,a) :- q(X).").same_as(&read(":- b.\n\np(Y,a):-q(Y).")));
}
