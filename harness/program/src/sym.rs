//! Interned names. The constants here mean the same in every [`Terms`](crate::Terms).

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;
use std::hash::BuildHasher;
use std::ops::Range;
use std::sync::LazyLock;

/// The name of an atom or functor, or the text of a string.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Sym(pub(crate) u32);

macro_rules! known_symbols {
    ($($constant:ident $text:literal)*) => {
        #[allow(non_camel_case_types, clippy::upper_case_acronyms)]
        enum Known { $($constant),* }
        $(pub const $constant: Sym = Sym(Known::$constant as u32);)*
        const KNOWN: &[&str] = &[$($text),*];
    };
}

known_symbols! {
    NIL "[]" CONS "[|]" CURLY "{}"
    TRUE "true" FAIL "fail" FALSE "false" CUT "!"
    COMMA "," SEMICOLON ";" BAR "|" ARROW "->" SOFT_ARROW "*->" NOT "\\+" COLON ":" CARET "^"
    NECK ":-" QUERY "?-" GRAMMAR "-->"
    CALL "call" FINDALL "findall" FORALL "forall" ONCE "once" IGNORE "ignore" NOT_WORD "not" PHRASE "phrase" LAMBDA ">>" UNIV "=.."
    UNIFY "=" NOT_UNIFY "\\=" IDENTICAL "==" NOT_IDENTICAL "\\=="
    TERM_LESS "@<" TERM_GREATER "@>" TERM_AT_MOST "@=<" TERM_AT_LEAST "@>="
    IS "is" EQUAL "=:=" NOT_EQUAL "=\\=" LESS "<" GREATER ">" AT_MOST "=<" AT_LEAST ">="
    PLUS "+" MINUS "-" TIMES "*" SLASH "/" INT_DIVIDE "//" MOD "mod"
    MIN "min" MAX "max" ABS "abs" BIT_AND "/\\" BIT_OR "\\/"
    MEMBER "member" APPEND "append" LENGTH "length" SUM_LIST "sum_list" ORD_UNION "ord_union" SET "set"
}

// `[]` is left out: as in SWI-Prolog, the empty list is not the atom '[]'.
static KNOWN_INDEX: LazyLock<HashTable<u32>> = LazyLock::new(|| {
    let (mut index, hash) = (HashTable::new(), |&known: &u32| FxBuildHasher.hash_one(KNOWN[known as usize]));
    (1..KNOWN.len() as u32).for_each(|known| _ = index.insert_unique(hash(&known), known, hash));
    index
});

/// The names that one program adds to the constants.
#[derive(Clone, Debug)]
pub(crate) struct Symbols {
    text: String,
    ends: Vec<usize>,
    index: HashTable<u32>,
}

impl Default for Symbols {
    /// Sized for a generated program.
    fn default() -> Symbols {
        Symbols { text: String::with_capacity(96), ends: Vec::with_capacity(24), index: HashTable::with_capacity(28) }
    }
}

#[inline]
fn own_range(ends: &[usize], own: u32) -> Range<usize> {
    own.checked_sub(1).map_or(0, |before| ends[before as usize])..ends[own as usize]
}

impl Symbols {
    pub fn intern(&mut self, name: &str) -> Sym {
        let hash = FxBuildHasher.hash_one(name);
        if let Some(&known) = KNOWN_INDEX.find(hash, |&known| KNOWN[known as usize] == name) {
            return Sym(known);
        }
        let Self { text, ends, index } = self;
        let own = match index.find(hash, |&own| text.as_bytes()[own_range(ends, own)] == *name.as_bytes()) {
            Some(&own) => own,
            None => {
                let own = ends.len() as u32;
                text.push_str(name);
                ends.push(text.len());
                index.insert_unique(hash, own, |&own| FxBuildHasher.hash_one(&text[own_range(ends, own)]));
                own
            }
        };
        Sym(own + KNOWN.len() as u32)
    }

    #[inline]
    pub fn bytes(&self) -> usize {
        self.text.len() + 2 * size_of_val(&self.ends[..])
    }

    pub fn text(&self, sym: Sym) -> &str {
        match sym.0.checked_sub(KNOWN.len() as u32) {
            Some(own) => &self.text[own_range(&self.ends, own)],
            None => KNOWN[sym.0 as usize],
        }
    }
}
