//! The well-founded model of a ground program.
//!
//! This is the alternating fixpoint, taken so that no round repeats what an earlier one settled: what follows from
//! the settled atoms is propagated, and then the atoms that nothing could derive are made false.

use crate::Stop;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Truth {
    False,
    Undefined,
    True,
}

#[derive(Clone, Copy)]
struct Rule {
    head: usize,
    /// How many of its literals are not true yet. An undefined literal counts for good.
    waiting: usize,
    has_false_literal: bool,
}

pub(super) struct Residual {
    rules: Vec<Rule>,
    /// For each atom, the rules that read it, and whether under negation.
    readers: Vec<Vec<(usize, bool)>>,
    /// For each atom, how many of its rules have no false literal.
    live_rules: Vec<usize>,
    /// `Undefined` until an atom is settled.
    truths: Vec<Truth>,
    just_settled: Vec<usize>,
}

impl Residual {
    pub fn new(atoms: usize) -> Residual {
        Residual {
            rules: Vec::new(),
            readers: vec![Vec::new(); atoms],
            live_rules: vec![0; atoms],
            truths: vec![Truth::Undefined; atoms],
            just_settled: Vec::new(),
        }
    }

    /// `body` has atoms, each with whether it is negated.
    pub fn add_rule(&mut self, head: usize, body: impl IntoIterator<Item = (usize, bool)>, reads_undefined: bool) {
        let mut waiting = usize::from(reads_undefined);
        for (atom, is_negated) in body {
            self.readers[atom].push((self.rules.len(), is_negated));
            waiting += 1;
        }
        self.rules.push(Rule { head, waiting, has_false_literal: false });
        self.live_rules[head] += 1;
        if waiting == 0 {
            self.settle(head, Truth::True);
        }
    }

    /// `spend` is told the work of each round.
    pub fn model(mut self, mut spend: impl FnMut(u64) -> Result<(), Stop>) -> Result<Vec<Truth>, Stop> {
        loop {
            spend((self.rules.len() + self.truths.len()) as u64 / 4)?;
            self.propagate();
            for (atom, is_derivable) in self.derivable().into_iter().enumerate() {
                if !is_derivable {
                    self.settle(atom, Truth::False);
                }
            }
            if self.just_settled.is_empty() {
                return Ok(self.truths);
            }
        }
    }

    fn settle(&mut self, atom: usize, truth: Truth) {
        if self.truths[atom] == Truth::Undefined {
            self.truths[atom] = truth;
            self.just_settled.push(atom);
        }
    }

    fn propagate(&mut self) {
        while let Some(atom) = self.just_settled.pop() {
            for (rule, is_negated) in std::mem::take(&mut self.readers[atom]) {
                let Rule { head, waiting, has_false_literal } = &mut self.rules[rule];
                let head = *head;
                if (self.truths[atom] == Truth::True) != is_negated {
                    *waiting -= 1;
                    if *waiting == 0 {
                        self.settle(head, Truth::True);
                    }
                } else if !std::mem::replace(has_false_literal, true) {
                    self.live_rules[head] -= 1;
                    if self.live_rules[head] == 0 {
                        self.settle(head, Truth::False);
                    }
                }
            }
        }
    }

    /// The least model when every negation that is still open holds. Only open atoms have readers left.
    fn derivable(&self) -> Vec<bool> {
        let positive_readers =
            |atom: usize| self.readers[atom].iter().filter(|reader| !reader.1).map(|reader| reader.0);
        let mut missing = vec![0_usize; self.rules.len()];
        (0..self.truths.len()).flat_map(positive_readers).for_each(|rule| missing[rule] += 1);
        let mut ready: Vec<usize> = (0..self.rules.len()).filter(|&rule| missing[rule] == 0).collect();
        let mut derivable = vec![false; self.truths.len()];
        while let Some(Rule { head, has_false_literal, .. }) = ready.pop().map(|rule| self.rules[rule]) {
            if !has_false_literal && !std::mem::replace(&mut derivable[head], true) {
                for rule in positive_readers(head) {
                    missing[rule] -= 1;
                    ready.extend((missing[rule] == 0).then_some(rule));
                }
            }
        }
        derivable
    }
}
