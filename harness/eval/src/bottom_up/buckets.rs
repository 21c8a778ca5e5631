//! Indexes of the atoms that rules may read: one for each set of arguments that some call has bound.

use super::SiteId;
use crate::NONE;
use crate::fault::{Fault, planted};
use crate::plan::TableId;
use hashbrown::HashTable;
use smallvec::SmallVec;
use tabfuzz_program::{Term, Terms, hash_terms};

/// A set of argument positions. Later positions than these are not indexed.
type Mask = u32;

#[derive(Clone, Copy)]
pub(super) struct Link {
    pub atom: Term,
    /// Its number in the model, or in greedy's table.
    pub entry: u32,
    pub next: u32,
}

/// The atoms of one table that agree on the arguments of a mask, and who reads them.
#[derive(Clone, Copy)]
pub(super) struct Bucket {
    /// An atom or a call with the bucket's values.
    sample: Term,
    mask: Mask,
    pub first: u32,
    pub last: u32,
    pub first_reader: u32,
    pub last_reader: u32,
    first_site: Option<SiteId>,
}

pub(super) struct Buckets {
    buckets: Vec<Bucket>,
    links: Vec<Link>,
    index: HashTable<u32>,
    /// For each table, its masks other than the empty one. The bucket of that one has the table's number.
    masks: Vec<SmallVec<[Mask; 2]>>,
}

const EMPTY: Bucket = Bucket {
    sample: Term::NIL,
    mask: 0,
    first: NONE,
    last: NONE,
    first_reader: NONE,
    last_reader: NONE,
    first_site: None,
};

fn masked(terms: &Terms, term: Term, mask: Mask) -> impl Iterator<Item = Term> {
    terms.args(term).iter().zip(0..Mask::BITS).filter(move |&(_, at)| mask >> at & 1 == 1).map(|(&arg, _)| arg)
}

fn hash(terms: &Terms, term: Term, mask: Mask) -> u64 {
    hash_terms(terms.cell(term.payload()), masked(terms, term, mask))
}

impl Buckets {
    pub fn new(tables: usize) -> Buckets {
        let mut buckets = Vec::with_capacity(tables + 16);
        buckets.resize(tables, EMPTY);
        Buckets {
            buckets,
            links: Vec::with_capacity(96),
            index: HashTable::new(),
            masks: vec![SmallVec::new(); tables],
        }
    }

    #[inline]
    pub fn get(&mut self, bucket: u32) -> &mut Bucket {
        &mut self.buckets[bucket as usize]
    }

    #[inline]
    pub fn link(&self, link: u32) -> Option<Link> {
        self.links.get(link as usize).copied()
    }

    pub fn links(&self, bucket: u32) -> impl Iterator<Item = Link> {
        std::iter::successors(self.link(self.buckets[bucket as usize].first), |link| self.link(link.next))
    }

    pub fn first_site(&self, bucket: u32) -> Option<SiteId> {
        self.buckets[bucket as usize].first_site
    }

    fn find(&self, terms: &Terms, term: Term, mask: Mask, hash: u64) -> Option<u32> {
        let same = |&bucket: &u32| {
            let Bucket { sample, mask: other, .. } = self.buckets[bucket as usize];
            other == mask
                && terms.functor(sample) == terms.functor(term)
                && masked(terms, sample, mask).eq(masked(terms, term, mask))
        };
        self.index.find(hash, same).copied()
    }

    fn find_or_add(&mut self, terms: &Terms, term: Term, mask: Mask) -> u32 {
        let code = hash(terms, term, mask);
        self.find(terms, term, mask, code).unwrap_or_else(|| {
            let Buckets { buckets, index, .. } = self;
            buckets.push(Bucket { sample: term, mask, ..EMPTY });
            let rehash = |&bucket: &u32| hash(terms, buckets[bucket as usize].sample, buckets[bucket as usize].mask);
            *index.insert_unique(code, buckets.len() as u32 - 1, rehash).get()
        })
    }

    /// The buckets that an atom belongs in, where they exist.
    pub fn holding(&self, terms: &Terms, table: TableId, atom: Term) -> impl Iterator<Item = u32> {
        let find = move |&mask: &Mask| self.find(terms, atom, mask, hash(terms, atom, mask));
        std::iter::once(table.raw()).chain(self.masks[table.index()].iter().filter_map(find))
    }

    /// Puts a site on the bucket for its ground arguments. Returns the bucket, its previous first site, and
    /// how many atoms had to be indexed.
    pub fn attach(&mut self, terms: &Terms, table: TableId, variant: Term, site: SiteId) -> (u32, Option<SiteId>, u64) {
        let ground = terms.args(variant).iter().zip(0..Mask::BITS).filter(|(arg, _)| arg.is_ground());
        let mask = ground.fold(0, |mask, (_, at)| mask | 1 << at);
        let mut indexed = 0;
        if mask != 0 && !self.masks[table.index()].contains(&mask) {
            self.masks[table.index()].push(mask);
            if self.index.capacity() == 0 {
                self.index = HashTable::with_capacity(28);
            }
            let mut next = if planted(Fault::StaleIndex) { NONE } else { self.buckets[table.index()].first };
            while let Some(link) = self.link(next) {
                let bucket = self.find_or_add(terms, link.atom, mask);
                self.append(bucket, link.atom, link.entry);
                (next, indexed) = (link.next, indexed + 1);
            }
        }
        let bucket = if mask == 0 { table.raw() } else { self.find_or_add(terms, variant, mask) };
        (bucket, self.get(bucket).first_site.replace(site), indexed)
    }

    /// Adds an atom to each of its buckets. Those with readers that get their first link from `since` on go to `woken`.
    #[inline]
    pub fn publish(
        &mut self,
        terms: &Terms,
        (table, atom, entry): (TableId, Term, u32),
        since: u32,
        woken: &mut Vec<u32>,
    ) {
        for index in 0..=self.masks[table.index()].len() {
            let mask = index.checked_sub(1).map(|index| self.masks[table.index()][index]);
            let bucket = mask.map_or(table.raw(), |mask| self.find_or_add(terms, atom, mask));
            self.publish_to(bucket, atom, entry, since, woken);
        }
    }

    #[inline]
    pub fn publish_to(&mut self, bucket: u32, atom: Term, entry: u32, since: u32, woken: &mut Vec<u32>) {
        let Bucket { first_reader, last, .. } = self.buckets[bucket as usize];
        if first_reader != NONE && (last == NONE || last < since) {
            woken.push(bucket);
        }
        self.append(bucket, atom, entry);
    }

    /// A bucket that is in no index, and gets only what is published to it.
    pub fn add_private(&mut self) -> u32 {
        self.buckets.push(EMPTY);
        self.buckets.len() as u32 - 1
    }

    pub fn link_count(&self) -> u32 {
        self.links.len() as u32
    }

    #[inline]
    fn append(&mut self, bucket: u32, atom: Term, entry: u32) {
        let link = self.link_count();
        self.links.push(Link { atom, entry, next: NONE });
        match std::mem::replace(&mut self.get(bucket).last, link) {
            NONE => self.get(bucket).first = link,
            last => self.links[last as usize].next = link,
        }
    }
}
