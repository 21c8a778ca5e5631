//! Names for variables.

use crate::{Sym, Tag, Term, Terms};
use rustc_hash::{FxHashMap, FxHashSet};
use std::borrow::Cow;

/// `A` to `Z`, then `A1` to `Z1`, and so on.
pub fn letter_name(index: u64) -> String {
    let letter = char::from(b'A' + (index % 26) as u8);
    if index < 26 { letter.into() } else { format!("{letter}{}", index / 26) }
}

#[derive(Default)]
pub struct Names<'a>(FxHashMap<u32, Cow<'a, str>>);

impl<'a> Names<'a> {
    /// Keeps the `given` names, and finds others for the variables that repeat in the first `most` subterms.
    pub fn new(terms: &'a Terms, parts: &[Term], given: &[Option<Sym>], mut most: usize) -> Names<'a> {
        let mut order = Vec::new();
        let mut repeats: FxHashMap<u32, bool> = FxHashMap::default();
        for &part in parts.iter().filter(|part| !part.is_ground()) {
            terms.walk(part, |term| {
                most = most.saturating_sub(1);
                if let Some(number) = term.as_var() {
                    repeats.entry(number).and_modify(|repeats| *repeats = true).or_insert_with(|| {
                        order.push(number);
                        false
                    });
                }
                most > 0 && term.is(Tag::Open)
            });
        }
        let taken: FxHashSet<&str> = given.iter().flatten().map(|&name| terms.text(name)).collect();
        let mut unused = (0..).map(letter_name).filter(|name| !taken.contains(name.as_str()));
        let named = order.into_iter().filter_map(|number| match given.get(number as usize) {
            Some(&Some(name)) => Some((number, terms.text(name).into())),
            _ if repeats[&number] => Some((number, unused.next()?.into())),
            _ => None,
        });
        Names(named.collect())
    }

    pub fn get(&self, number: u32) -> &str {
        self.0.get(&number).map_or("_", |name| name)
    }
}
