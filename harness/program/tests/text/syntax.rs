//! Tokens, operators and syntax errors.

use crate::{assert_refused, rewritten};
use tabfuzz_program::{Terms, Writer, read_term};

/// Text, and the term that it stands for, without operators.
pub const SPELLINGS: &[(&str, &str)] = &[
    ("a :- b, c ; d -> e", ":-(a,;(','(b,c),->(d,e)))"),
    ("1 - 2 - 3 ^ 4 ^ 5", "-(-(1,2),^(3,^(4,5)))"),
    ("[-1, - 1, -(1), +1, a -1, - -1, -a, -1^2, - 1^2]", "[-1,-(1),-(1),+(1),-(a,1),-(-1),-(a),^(-1,2),-(^(1,2))]"),
    ("[0'a, 0''', 0'\\n, 0' , 0'\", 0'é, 0'%]", "[97,39,10,32,34,233,37]"),
    ("[0xFF, 0o17, 0b11, 36'z, 1_000_000, 1 000, 007]", "[255,15,3,35,1000000,1000,7]"),
    ("[9223372036854775807, -9223372036854775808]", "[9223372036854775807,-9223372036854775808]"),
    (
        "[1.5, 1e3, 1.0E-5, 2.5e+20, -0.0, 1.0Inf, -1.0Inf, 1.5NaN]",
        "[1.5,1000.0,1.0e-5,2.5e+20,-0.0,1.0Inf,-1.0Inf,1.5NaN]",
    ),
    (r"'it''s \x41\\101\\u00e9\e\s\\'", r"'it\'s AAé\x1B\ \\'"),
    ("['a\\\nb', 'a\\c\n   b', 'a\nb']", r"[ab,ab,'a\nb']"),
    (r#"["a""b", `ab`, "", '']"#, r#"["a\"b",[97,98],"",'']"#),
    ("[[], '[]', {}, '{}', [](a), {}(a,b)]", "[[],'[]',{},{},[](a),{}(a,b)]"),
    ("{a, b | c}", "{'|'(','(a,b),c)}"),
    ("f(a :- b, dynamic c, d | e)", "f(:-(a,b),dynamic(c),'|'(d,e))"),
    ("[a, b | T] = T", "=([a,b|_0],_0)"),
    ("f(X, _, _Y, _, X, _Y)", "f(_0,_1,_2,_3,_0,_2)"),
    ("[- = -, - - -, \\+, * + *, f(;), - mod a]", "[=(-,-),-(-(-)),\\+,+(*,*),f(;),mod(-,a)]"),
    ("\\+ (a, b), \\+(a), a =(b)", "','(\\+(','(a,b)),','(\\+(a),=(a,b)))"),
    ("dynamic is/2, (table)/1", "dynamic(','(/(is,2),/(table,1)))"),
    ("a /* one /* two */ */ + % three\n b", "+(a,b)"),
    ("f(Éa, été, 日本, ∀, Éa)", "f(_0,'été','日本','∀',_0)"),
    ("a\u{A0}=\u{A0}b", "=(a,b)"),
];

fn canonical(text: &str) -> String {
    let mut terms = Terms::default();
    let term = read_term(&mut terms, &[], text).unwrap_or_else(|error| panic!("{text}: {error}"));
    Writer::new(&terms, &[]).canonical(term)
}

#[test]
fn spellings() {
    for &(text, term) in SPELLINGS {
        assert_eq!(canonical(text), term);
    }
}

#[test]
fn text_that_only_other_systems_read_has_its_plain_meaning() {
    assert_eq!(canonical("table = 1, X = dynamic ; a"), ";(','(=(table,1),=(_0,dynamic)),a)");
    assert_eq!(canonical("a /* /* */ + b"), "+(a,b)");
    assert_eq!(canonical("a '=' b"), "=(a,b)");
}

#[test]
fn postfix_operators() {
    assert_eq!(
        rewritten(":- op(200,yf,!), op(100,xf,-). p(3! ! + 1, (a -), a - b)."),
        ":- op(200, yf, !).\n:- op(100, xf, -).\np(3!!+1,-a,a-b).\n"
    );
}

#[test]
fn errors_have_a_place_and_a_cause() {
    assert_refused("p.\nq :- r(a, b.\n", (2, 12), "expected `)` to close the `(` at line 2, column 7");
    assert_refused("p([a, b).", (1, 8), "expected `]`");
    assert_refused("p(a)).", (1, 5), "this `)` closes nothing");
    assert_refused("p(a)\nq(b).", (2, 1), "a comma or a full stop missing");
    assert_refused("p :- a,\nq :- b.", (2, 3), "a comma instead of a full stop");
    assert_refused("p (a).", (1, 3), "no space");
    assert_refused("p :- a, .", (1, 9), "expected a term after `,`");
    assert_refused("p(a,,b).", (1, 5), "expected a term");
    assert_refused("p :- a = b = c.", (1, 12), "priority clash");
    assert_refused("p(a).\np(b)\n% end", (2, 5), "no full stop");
    assert_refused("p(a).p(b).", (1, 5), "a full stop needs a space");
    assert_refused("?- p(_{a:1}).", (1, 7), "dicts");
    assert_refused("p :- G(a).", (1, 7), "call/N");
    assert_refused("?- p().", (1, 4), "needs an argument");
    assert_refused("?- p(1r3).", (1, 6), "rational");
    assert_refused("p(1e999).", (1, 3), "float is too large");
    assert_refused("p(é, 'c:\\dir').", (1, 9), "`\\d` is not an escape sequence");
    assert_refused("p('\\xD800\\').", (1, 4), "not a Unicode character");
    assert_refused("p('\\u12').", (1, 4), "lacks hexadecimal digits");
    assert_refused("p(‘a’).", (1, 3), "typographic quote");
    assert_refused("p(a\u{200B}).", (1, 4), "U+200B");
}

#[test]
fn what_is_left_open_is_reported_where_it_opens() {
    assert_refused("p.\nq('a).\nr.\n", (2, 3), "never closed");
    assert_refused("p.\nq('a).\nr('b').\n", (2, 3), "not closed on its line");
    assert_refused("p(\"a\\", (1, 3), "never closed");
    assert_refused("p.\n /* a\nq.\n", (2, 2), "comment is never closed");
}

#[test]
fn messages_hold_no_escape_codes() {
    let error = tabfuzz_program::Program::parse("p '\x1B[2J'.").unwrap_err();
    assert!(error.message.contains(r"'\x1B\[2J'"), "{error}");
}
