//! The one-word encoding of terms.

use crate::sym::{self, Sym};

const TAG_BITS: u32 = 4;

/// A term, or a handle to one in a [`Terms`](crate::Terms). Equal stored terms are equal words.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Term(pub(crate) u64);

/// What a [`Term`]'s payload means. The ground kinds come first.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Tag {
    /// An integer that fits in the payload.
    Int,
    Atom,
    Str,
    /// A stored float.
    Float,
    /// A stored integer that is too large for the payload.
    Wide,
    /// A stored compound with no variable in it.
    Ground,
    /// A stored compound with a variable in it.
    Open,
    /// The n-th variable of a clause or call.
    Var,
    /// A variable on the solver's heap. Never stored.
    Ref,
    /// A compound on the solver's heap. Never stored.
    Heap,
}

impl Term {
    pub const NIL: Term = Term::atom(sym::NIL);
    pub const TRUE: Term = Term::atom(sym::TRUE);

    #[inline]
    pub const fn tagged(tag: Tag, payload: usize) -> Term {
        Term((payload as u64) << TAG_BITS | tag as u64)
    }

    #[inline]
    pub const fn atom(name: Sym) -> Term {
        Term::tagged(Tag::Atom, name.0 as usize)
    }

    #[inline]
    pub const fn string(text: Sym) -> Term {
        Term::tagged(Tag::Str, text.0 as usize)
    }

    #[inline]
    pub const fn var(number: u32) -> Term {
        Term::tagged(Tag::Var, number as usize)
    }

    /// An integer that needs no store. [`Terms::int`](crate::Terms::int) takes any.
    #[inline]
    pub const fn small(value: i32) -> Term {
        Term(((value as i64) << TAG_BITS) as u64)
    }

    #[inline]
    pub(crate) fn inline_int(value: i64) -> Option<Term> {
        let shifted = value << TAG_BITS;
        (shifted >> TAG_BITS == value).then_some(Term(shifted as u64))
    }

    #[inline]
    pub fn tag(self) -> Tag {
        match self.0 & ((1 << TAG_BITS) - 1) {
            0 => Tag::Int,
            1 => Tag::Atom,
            2 => Tag::Str,
            3 => Tag::Float,
            4 => Tag::Wide,
            5 => Tag::Ground,
            6 => Tag::Open,
            7 => Tag::Var,
            8 => Tag::Ref,
            _ => Tag::Heap,
        }
    }

    #[inline]
    pub fn is(self, tag: Tag) -> bool {
        self.0 & ((1 << TAG_BITS) - 1) == tag as u64
    }

    /// A variable's number, or an offset into the store or the heap.
    #[inline]
    pub fn payload(self) -> usize {
        (self.0 >> TAG_BITS) as usize
    }

    /// Whether this is a stored term with no variable.
    #[inline]
    pub fn is_ground(self) -> bool {
        self.0 & ((1 << TAG_BITS) - 1) <= Tag::Ground as u64
    }

    /// What this becomes when the heap cells that it may point to are moved by `distance`, which may wrap.
    #[inline]
    pub fn moved(self, distance: usize) -> Term {
        // Just the two tags of the heap have this bit, and without a branch a run of cells is moved several at a time.
        let is_on_heap = (self.0 >> (Tag::Ref as u64).ilog2() & 1).wrapping_neg();
        Term(self.0.wrapping_add((distance as u64) << TAG_BITS & is_on_heap))
    }

    /// Whether this is a stored compound.
    #[inline]
    pub fn is_compound(self) -> bool {
        self.is(Tag::Ground) || self.is(Tag::Open)
    }

    /// The value of a [`Tag::Int`].
    #[inline]
    pub fn as_small(self) -> Option<i64> {
        self.is(Tag::Int).then_some(self.0 as i64 >> TAG_BITS)
    }

    #[inline]
    pub fn as_atom(self) -> Option<Sym> {
        self.is(Tag::Atom).then_some(Sym(self.payload() as u32))
    }

    #[inline]
    pub fn as_var(self) -> Option<u32> {
        self.is(Tag::Var).then_some(self.payload() as u32)
    }
}

/// A name and an arity.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Functor {
    pub name: Sym,
    pub arity: u32,
}

impl Functor {
    pub const CONS: Functor = Functor::new(sym::CONS, 2);

    #[inline]
    pub const fn new(name: Sym, arity: usize) -> Functor {
        Functor { name, arity: arity as u32 }
    }

    /// The cell that stands before a compound's arguments, in the store and on the heap. It is tagged as an integer,
    /// so a run of cells can be moved without knowing which are headers.
    #[inline]
    pub const fn header(self) -> Term {
        Term((self.name.0 as u64) << 32 | (self.arity as u64) << TAG_BITS)
    }

    #[inline]
    pub const fn from_header(header: Term) -> Functor {
        Functor { name: Sym((header.0 >> 32) as u32), arity: header.0 as u32 >> TAG_BITS }
    }
}

/// Hashes a sequence of words. The same on every run and machine.
#[inline]
pub fn hash_terms(seed: Term, terms: impl IntoIterator<Item = Term>) -> u64 {
    let fold = |word: u64| {
        let product = u128::from(word) * 0x9E37_79B9_7F4A_7C15;
        product as u64 ^ (product >> 64) as u64
    };
    terms.into_iter().fold(fold(seed.0 ^ 0x2545_F491_4F6C_DD1D), |hash, term| fold(hash ^ term.0))
}
