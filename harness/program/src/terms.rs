//! The store that gives [`Term`]s their meaning.

use crate::sym::{self, Sym, Symbols};
use crate::term::{Functor, Tag, Term, hash_terms};
use crate::with_stack;
use hashbrown::HashTable;
use indexmap::IndexSet;
use num_bigint::BigInt;
use rustc_hash::FxBuildHasher;
use smallvec::SmallVec;
use std::sync::atomic::AtomicU64;

/// Headers of boxed numbers. No real functor has these names.
const FLOAT: Functor = Functor::new(Sym(u32::MAX), 1);
const WIDE: Functor = Functor::new(Sym(u32::MAX - 1), 1);
const BIG: Functor = Functor::new(Sym(u32::MAX - 2), 1);

/// The most arguments that a small term has, at all its levels together.
const SMALL_TERM: usize = 16;

/// A stored term, taken apart one level.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum View<'a> {
    Var(u32),
    Int(i64),
    /// An integer that does not fit in 64 bits.
    Big(&'a BigInt),
    Float(f64),
    Atom(Sym),
    Str(Sym),
    Compound(Sym, &'a [Term]),
}

/// Symbols and hash-consed terms. It only grows, so a clone understands all of the original's terms.
#[derive(Debug)]
pub struct Terms {
    symbols: Symbols,
    cells: Vec<Term>,
    index: HashTable<u32>,
    big_integers: IndexSet<BigInt, FxBuildHasher>,
    big_bytes: usize,
    has_floats: bool,
    /// How many levels comparisons have walked down, where that was far.
    pub(crate) walked: AtomicU64,
}

impl Clone for Terms {
    /// A clone is made to be added to, so it keeps some room.
    fn clone(&self) -> Terms {
        let mut cells = Vec::with_capacity(self.cells.len() + 1024);
        cells.extend_from_slice(&self.cells);
        Terms {
            symbols: self.symbols.clone(),
            cells,
            index: self.index.clone(),
            big_integers: self.big_integers.clone(),
            big_bytes: self.big_bytes,
            has_floats: self.has_floats,
            walked: AtomicU64::new(0),
        }
    }
}

impl Default for Terms {
    /// Sized so that a generated program and its answers seldom make it grow.
    fn default() -> Self {
        Terms {
            symbols: Symbols::default(),
            cells: Vec::with_capacity(1024),
            index: HashTable::with_capacity(448),
            big_integers: IndexSet::default(),
            big_bytes: 0,
            has_floats: false,
            walked: AtomicU64::new(0),
        }
    }
}

#[inline]
fn args_at(cells: &[Term], offset: usize) -> &[Term] {
    &cells[offset + 1..][..Functor::from_header(cells[offset]).arity as usize]
}

impl Terms {
    pub fn sym(&mut self, text: &str) -> Sym {
        self.symbols.intern(text)
    }

    pub fn text(&self, sym: Sym) -> &str {
        self.symbols.text(sym)
    }

    pub fn atom(&mut self, name: &str) -> Term {
        Term::atom(self.sym(name))
    }

    pub fn string(&mut self, text: &str) -> Term {
        Term::string(self.sym(text))
    }

    #[inline]
    pub fn int(&mut self, value: i64) -> Term {
        Term::inline_int(value).unwrap_or_else(|| Term::tagged(Tag::Wide, self.store(WIDE, &[Term(value as u64)])))
    }

    pub fn big(&mut self, value: BigInt) -> Term {
        if let Ok(value) = i64::try_from(&value) {
            return self.int(value);
        }
        let bytes = size_of::<BigInt>() + value.bits() as usize / 8;
        let (position, is_new) = self.big_integers.insert_full(value);
        self.big_bytes += if is_new { bytes } else { 0 };
        Term::tagged(Tag::Wide, self.store(BIG, &[Term(position as u64)]))
    }

    /// Whether an integer beyond 64 bits was ever stored, if only on the way to a smaller one.
    pub fn has_big_integers(&self) -> bool {
        !self.big_integers.is_empty()
    }

    /// Whether a float was ever stored.
    pub fn has_floats(&self) -> bool {
        self.has_floats
    }

    pub fn float(&mut self, value: f64) -> Term {
        self.has_floats = true;
        Term::tagged(Tag::Float, self.store(FLOAT, &[Term(value.to_bits())]))
    }

    /// `name(args...)`, or the atom when there are no arguments.
    #[inline]
    pub fn compound(&mut self, name: Sym, args: &[Term]) -> Term {
        if args.is_empty() {
            return Term::atom(name);
        }
        let tag = if args.iter().all(|arg| arg.is_ground()) { Tag::Ground } else { Tag::Open };
        Term::tagged(tag, self.store(Functor::new(name, args.len()), args))
    }

    pub fn list(&mut self, items: &[Term]) -> Term {
        self.list_with_tail(items, Term::NIL)
    }

    pub fn list_with_tail(&mut self, items: &[Term], tail: Term) -> Term {
        items.iter().rev().fold(tail, |rest, &item| self.compound(sym::CONS, &[item, rest]))
    }

    /// The goals joined by commas; `true` for none.
    pub fn conjunction(&mut self, goals: &[Term]) -> Term {
        let join = |rest, goal| self.compound(sym::COMMA, &[goal, rest]);
        goals.iter().rev().copied().reduce(join).unwrap_or(Term::TRUE)
    }

    #[inline]
    fn store(&mut self, functor: Functor, args: &[Term]) -> usize {
        let header = functor.header();
        let hash = hash_terms(header, args.iter().copied());
        let cells = &self.cells;
        let same = |&at: &u32| {
            let at = at as usize;
            cells[at] == header && args.iter().zip(&cells[at + 1..]).all(|(a, b)| a == b)
        };
        match self.index.find(hash, same) {
            Some(&found) => found as usize,
            None => self.append(header, args, hash),
        }
    }

    #[inline(never)]
    fn append(&mut self, header: Term, args: &[Term], hash: u64) -> usize {
        let Terms { cells, index, .. } = self;
        let offset = cells.len();
        cells.push(header);
        cells.extend(args.iter().copied());
        let rehash = |&at: &u32| hash_terms(cells[at as usize], args_at(cells, at as usize).iter().copied());
        index.insert_unique(hash, offset as u32, rehash);
        offset
    }

    /// How many words the stored terms take.
    pub fn size(&self) -> usize {
        self.cells.len()
    }

    /// About how much memory the store takes, counted alike on every machine. The index adds half to each word.
    #[inline]
    pub fn bytes(&self) -> usize {
        12 * self.cells.len() + self.symbols.bytes() + self.big_bytes
    }

    /// The word at an offset: a compound's header is at its payload, and its arguments follow.
    #[inline]
    pub fn cell(&self, offset: usize) -> Term {
        self.cells[offset]
    }

    #[inline]
    pub fn view(&self, term: Term) -> View<'_> {
        let at = term.payload();
        match term.tag() {
            Tag::Int => View::Int(term.as_small().unwrap_or_default()),
            Tag::Atom => View::Atom(Sym(at as u32)),
            Tag::Str => View::Str(Sym(at as u32)),
            Tag::Float => View::Float(f64::from_bits(self.cells[at + 1].0)),
            Tag::Wide if self.cells[at] == BIG.header() => View::Big(&self.big_integers[self.cells[at + 1].0 as usize]),
            Tag::Wide => View::Int(self.cells[at + 1].0 as i64),
            Tag::Ground | Tag::Open => {
                View::Compound(Functor::from_header(self.cells[at]).name, args_at(&self.cells, at))
            }
            Tag::Var | Tag::Ref | Tag::Heap => View::Var(at as u32),
        }
    }

    /// The functor of an atom or compound.
    #[inline]
    pub fn functor(&self, term: Term) -> Option<Functor> {
        if term.is_compound() {
            return Some(Functor::from_header(self.cells[term.payload()]));
        }
        term.as_atom().map(|name| Functor::new(name, 0))
    }

    /// A compound's arguments; none for any other term.
    #[inline]
    pub fn args(&self, term: Term) -> &[Term] {
        if term.is_compound() { args_at(&self.cells, term.payload()) } else { &[] }
    }

    /// The functor and arguments of a term that is known to be a stored compound.
    #[inline(always)]
    pub fn parts(&self, compound: Term) -> (Functor, &[Term]) {
        let at = compound.payload();
        let functor = Functor::from_header(self.cells[at]);
        (functor, &self.cells[at + 1..at + 1 + functor.arity as usize])
    }

    /// The two arguments of `term`, if it is `name(A,B)`.
    #[inline]
    pub fn pair(&self, term: Term, name: Sym) -> Option<(Term, Term)> {
        let at = term.payload();
        (term.is_compound() && self.cells[at] == Functor::new(name, 2).header())
            .then(|| (self.cells[at + 1], self.cells[at + 2]))
    }

    /// The items of a list, and what ends it: `[]` for a proper list.
    pub fn unlist(&self, mut list: Term) -> (Vec<Term>, Term) {
        let mut items = Vec::new();
        while let Some((item, rest)) = self.pair(list, sym::CONS) {
            items.push(item);
            list = rest;
        }
        (items, list)
    }

    /// The goals of a conjunction, however it is bracketed; none for `true`.
    pub fn conjuncts(&self, body: Term) -> Vec<Term> {
        let mut goals = Vec::new();
        let mut pending: SmallVec<[Term; 4]> = SmallVec::new();
        pending.extend((body != Term::TRUE).then_some(body));
        while let Some(goal) = pending.pop() {
            match self.pair(goal, sym::COMMA) {
                Some((first, rest)) => pending.extend([rest, first]),
                None => goals.push(goal),
            }
        }
        goals
    }

    /// Visits `term` and its subterms, left to right. `visit` says whether to look inside.
    pub fn walk(&self, term: Term, mut visit: impl FnMut(Term) -> bool) {
        let mut pending: SmallVec<[Term; 16]> = SmallVec::new();
        pending.push(term);
        while let Some(next) = pending.pop() {
            if visit(next) {
                self.args(next).iter().rev().for_each(|&arg| pending.push(arg));
            }
        }
    }

    /// Whether `term` has only a few subterms. That is much quicker to tell than its size.
    pub fn is_small(&self, term: Term) -> bool {
        fn fits(terms: &Terms, term: Term, room: &mut usize) -> bool {
            let args = terms.args(term);
            let Some(left) = room.checked_sub(args.len()) else { return false };
            *room = left;
            args.iter().all(|&arg| !arg.is_compound() || fits(terms, arg, room))
        }
        fits(self, term, &mut { SMALL_TERM })
    }

    /// Whether `term` or one of its subterms `is_wanted`.
    pub fn has_part(&self, term: Term, is_wanted: impl Fn(Term) -> bool) -> bool {
        let mut found = false;
        self.walk(term, |part| {
            found |= is_wanted(part);
            !found
        });
        found
    }

    /// Visits each occurrence of a variable, left to right.
    pub fn each_var(&self, term: Term, mut visit: impl FnMut(u32)) {
        self.walk(term, |part| {
            if let Some(number) = part.as_var() {
                visit(number);
            }
            part.is(Tag::Open)
        });
    }

    /// Rebuilds `term` from the top, left to right. Where `replace` gives a term, it stands for that whole subterm.
    pub fn rewrite(&mut self, term: Term, replace: &mut impl FnMut(&mut Terms, Term) -> Option<Term>) -> Term {
        if let Some(replacement) = replace(self, term) {
            return replacement;
        }
        let View::Compound(name, args) = self.view(term) else { return term };
        let mut args: SmallVec<[Term; 6]> = args.into();
        with_stack(|| args.iter_mut().for_each(|arg| *arg = self.rewrite(*arg, replace)));
        if *args == *self.args(term) { term } else { self.compound(name, &args) }
    }

    /// Copies a term of another store into this one.
    pub fn import(&mut self, from: &Terms, term: Term) -> Term {
        match from.view(term) {
            View::Var(_) => term,
            View::Int(value) => self.int(value),
            View::Big(value) => self.big(value.clone()),
            View::Float(value) => self.float(value),
            View::Atom(name) => Term::atom(self.import_sym(from, name)),
            View::Str(text) => self.string(from.text(text)),
            View::Compound(sym::CONS, [_, _]) => {
                let (mut items, tail) = from.unlist(term);
                with_stack(|| items.iter_mut().for_each(|item| *item = self.import(from, *item)));
                let tail = self.import(from, tail);
                self.list_with_tail(&items, tail)
            }
            View::Compound(name, args) => {
                let args: SmallVec<[Term; 6]> = with_stack(|| args.iter().map(|&arg| self.import(from, arg)).collect());
                let name = self.import_sym(from, name);
                self.compound(name, &args)
            }
        }
    }

    pub fn import_sym(&mut self, from: &Terms, name: Sym) -> Sym {
        if name == sym::NIL { name } else { self.sym(from.text(name)) }
    }
}
