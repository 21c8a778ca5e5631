//! `step(X)` for any set X: solves a site's clauses with its own stratum answered from X. The conditions are built on it.

use super::{BottomUp, Site, SiteId};
use crate::fault::{Fault, planted};
use crate::form::Seal;
use crate::heap::Args;
use crate::modes::Atoms;
use crate::plan::{StratumId, TableId};
use crate::session::{AnswerSource, Flow};
use crate::solver::{Call, Token, WrittenGoal};
use crate::well_founded::Settled;
use crate::{NONE, Session, Stop};
use tabfuzz_program::Term;

/// An atom of X. With a site, only calls of that variant read it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Fact {
    pub atom: Term,
    pub table: TableId,
    pub site: Option<SiteId>,
}

/// What a rule made of other atoms than it was first given.
#[derive(Clone, Debug)]
pub struct Rerun {
    pub heads: Vec<Term>,
    /// The user's goals that failed, in order. A call into the stratum is among them even if it had answers.
    pub failures: Vec<WrittenGoal>,
    /// The call that was given the other atoms.
    pub call: WrittenGoal,
}

enum Wanted {
    /// Stops as soon as the heads of its key cover this one.
    Cover {
        head: Term,
        best: Atoms,
        is_covered: bool,
    },
    Heads(Vec<Term>),
}

struct Probe<'a> {
    evaluation: &'a mut BottomUp,
    stratum: StratumId,
    table: TableId,
    facts: &'a [Fact],
    wanted: Wanted,
}

/// Where a probe starts.
#[derive(Clone, Copy)]
enum Start {
    Clauses,
    /// At the suspended call of this reader, with whatever it had read before.
    Reader(u32),
}

impl BottomUp {
    /// Whether a site's clauses derive, from `facts`, heads that cover `head`.
    pub fn step_covers(
        &mut self,
        session: &mut Session,
        site: SiteId,
        facts: &[Fact],
        head: Term,
    ) -> Result<bool, Stop> {
        let wanted = Wanted::Cover { head, best: Atoms::new(), is_covered: false };
        Ok(matches!(self.probe(session, site, Start::Clauses, facts, wanted)?, Wanted::Cover { is_covered: true, .. }))
    }

    /// The same for the rest of one rule. The caller must see to it that `facts` holds what the reader had read.
    pub fn rest_covers(
        &mut self,
        session: &mut Session,
        site: SiteId,
        reader: u32,
        facts: &[Fact],
        head: Term,
    ) -> Result<bool, Stop> {
        let wanted = Wanted::Cover { head, best: Atoms::new(), is_covered: false };
        Ok(matches!(
            self.probe(session, site, Start::Reader(reader), facts, wanted)?,
            Wanted::Cover { is_covered: true, .. }
        ))
    }

    /// The heads that a site's clauses derive from `facts`.
    pub fn step(&mut self, session: &mut Session, site: SiteId, facts: &[Fact]) -> Result<Vec<Term>, Stop> {
        Ok(self.probe(session, site, Start::Clauses, facts, Wanted::Heads(Vec::new()))?.into_heads())
    }

    /// Runs the rest of one rule on `facts`, to see where it fails.
    pub fn rest(&mut self, session: &mut Session, site: SiteId, reader: u32, facts: &[Fact]) -> Result<Rerun, Stop> {
        session.solver.failures = Some(Vec::new());
        let heads = self.probe(session, site, Start::Reader(reader), facts, Wanted::Heads(Vec::new()));
        let failures = session.solver.failures.take().unwrap_or_default();
        let call = session.solver.origin_of(&self.saved, self.readers[reader as usize].continuation);
        Ok(Rerun { heads: heads?.into_heads(), failures, call })
    }

    fn probe(
        &mut self,
        session: &mut Session,
        site: SiteId,
        start: Start,
        facts: &[Fact],
        wanted: Wanted,
    ) -> Result<Wanted, Stop> {
        let Site { table, variant, .. } = self.sites[site];
        let mut probe = Probe { evaluation: self, stratum: session.plan.stratum_of(table), table, facts, wanted };
        match start {
            Start::Clauses => session.run_clauses(&mut probe, site.raw(), table, variant)?,
            Start::Reader(reader) => session.drive(&mut probe, |session, probe| {
                let reader = probe.evaluation.readers[reader as usize];
                let call = session.solver.resume(&probe.evaluation.saved, reader.continuation)?;
                session.solver.offer(call, Token::Reader { id: reader.site.raw(), cursor: 0 });
                session.solver.run(false)
            })?,
        }
        Ok(probe.wanted)
    }
}

impl Wanted {
    fn into_heads(self) -> Vec<Term> {
        if let Wanted::Heads(heads) = self { heads } else { Vec::new() }
    }
}

impl AnswerSource for Probe<'_> {
    fn call(&mut self, session: &mut Session, call: Call, seal: Seal) -> Result<bool, Stop> {
        if session.plan.stratum_of(call.table) != self.stratum {
            let variant = session.variant(call)?.free;
            let finished = self.evaluation.finish(session, call.table, variant)?;
            return session.offer_finished(call, finished, seal);
        }
        let mut id = NONE;
        if self.facts.iter().any(|fact| fact.table == call.table && fact.site.is_some()) {
            id = self.evaluation.site_ids.get(&session.variant(call)?.free).map_or(NONE, |site| site.raw());
        }
        session.solver.note_failure();
        session.solver.offer(call, Token::Reader { id, cursor: 0 });
        Ok(false)
    }

    fn finished(&mut self, session: &mut Session, table: TableId, variant: Term) -> Result<(u32, u32), Stop> {
        self.evaluation.finish(session, table, variant)
    }

    fn settled<'s>(&'s mut self, _: &'s mut Session) -> &'s mut Settled {
        &mut self.evaluation.settled
    }

    fn retry(&mut self, session: &mut Session, call: Call, token: Token) -> Result<bool, Stop> {
        let Token::Reader { id, cursor } = token else { return Ok(false) };
        let is_readable = |fact: &Fact| {
            fact.table == call.table && (fact.site.is_none_or(|site| site.raw() == id) || planted(Fault::SharedTables))
        };
        let found = self.facts.iter().zip(0..).skip(cursor as usize).find(|(fact, _)| is_readable(fact));
        session.solver.revise(found.map(|(_, index)| Token::Reader { id, cursor: index + 1 }));
        found.map_or(Ok(false), |(fact, _)| session.deliver(call, fact.atom))
    }

    fn answer(&mut self, session: &mut Session) -> Result<Flow, Stop> {
        let room = &mut Args::new();
        let args = session.head(self.table, room)?;
        let scheme = session.plan.scheme(self.table);
        match &mut self.wanted {
            Wanted::Heads(heads) => heads.push(session.terms_mut().compound(scheme.functor.name, args)),
            Wanted::Cover { head, best, is_covered } => {
                let wanted = session.terms().args(*head);
                if scheme.key.iter().any(|&at| args[at] != wanted[at]) {
                    return Ok(Flow::Backtrack);
                }
                let derived = session.terms_mut().compound(scheme.functor.name, args);
                if let Some(merged) = session.merge(self.table, best, derived)? {
                    *best = merged;
                    *is_covered = session.covers(self.table, best, *head)? || planted(Fault::AnyHeadCovers);
                }
                if *is_covered {
                    return Ok(Flow::Done);
                }
            }
        }
        Ok(Flow::Backtrack)
    }
}
