//! The well-founded model of the strata that may hold undefined answers. All four evaluators take it from here.
//!
//! [`search`] finds the rule instances that a call needs, and [`residual`] gives them their model. The tables below
//! such a stratum are still the evaluator's own, so each evaluator keeps what it has [`Settled`].

mod residual;
mod search;

use crate::form::Seal;
use crate::plan::Reading;
use crate::session::AnswerSource;
use crate::solver::{Call, Literal, Premise, Token};
use crate::{NONE, Session, Stop, StopReason};
use rustc_hash::FxHashMap;
use tabfuzz_program::Term;

/// What a derivation has read if it can only be undefined.
const UNDEFINED: Premise = Premise { atom: Term::NIL, entry: NONE, reader: NONE };

/// The answers of a finished call, as ranges of the session's lists.
#[derive(Clone, Copy)]
struct Truths {
    certain: (u32, u32),
    undefined: (u32, u32),
}

/// The calls that are finished, by variant.
#[derive(Default)]
pub(crate) struct Settled(FxHashMap<Term, Truths>);

impl Settled {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }
}

/// Answers a literal of a goal, or of a rule whose own answers cannot be undefined.
pub(crate) fn read(
    session: &mut Session,
    source: &mut dyn AnswerSource,
    literal: Literal,
    seal: Seal,
) -> Result<bool, Stop> {
    let is_goal = session.solver.owner() == NONE;
    let Some((call, variant)) = session.call_of(literal)? else { return session.read_undefined(None, seal, is_goal) };
    let truths = match known(session, source, call, variant)? {
        Some(truths) => truths,
        None => search::settle(session, source, call.table, variant)?,
    };
    session.read_truths(literal, truths, seal, is_goal)
}

/// The answers of a call, unless it needs a search.
fn known(
    session: &mut Session,
    source: &mut dyn AnswerSource,
    call: Call,
    variant: Term,
) -> Result<Option<Truths>, Stop> {
    if session.plan.reading(call.table) == Reading::WellFounded {
        return Ok(source.settled(session).0.get(&variant).copied());
    }
    Ok(Some(Truths { certain: source.finished(session, call.table, variant)?, undefined: (0, 0) }))
}

impl Session<'_> {
    /// The paused call of a literal, with its variant. `undefined/0` has none.
    fn call_of(&mut self, literal: Literal) -> Result<Option<(Call, Term)>, Stop> {
        let (Literal::Call(call) | Literal::Tnot(call)) = literal else { return Ok(None) };
        if let Literal::Tnot(_) = literal {
            let goal = self.solver.called(call)?;
            if !goal.is_ground() {
                return Err(StopReason::OpenNegation { goal: self.writer().brief(goal) }.into());
            }
        }
        Ok(Some((call, self.variant(call)?.free)))
    }

    /// `passes_on` says whether the reader's own answer may be undefined.
    fn read_truths(&mut self, literal: Literal, truths: Truths, seal: Seal, passes_on: bool) -> Result<bool, Stop> {
        let range = |(start, end): (u32, u32)| start as usize..end as usize;
        let undefined = self.lists[range(truths.undefined)].first().copied();
        match literal {
            Literal::Call(call) => {
                if undefined.is_some() {
                    self.check_reader(undefined, seal, passes_on)?;
                    self.solver.offer(call, Token::Undefined { next: truths.undefined.0, end: truths.undefined.1 });
                }
                self.offer_finished(call, truths.certain, seal)
            }
            Literal::Tnot(call) => {
                // A moded argument is left free in the variant, so the answers may be about other values.
                let goal = self.solver.called(call)?;
                if self.lists[range(truths.certain)].iter().any(|&answer| self.terms().unifies(answer, goal)) {
                    self.solver.note_failure();
                    return Ok(false);
                }
                Ok(undefined.is_none() || self.read_undefined(undefined, seal, passes_on)?)
            }
            Literal::Undefined => self.read_undefined(None, seal, passes_on),
        }
    }

    /// Goes on with a derivation that is undefined from here on. With no `answer`, it has called `undefined/0`.
    fn read_undefined(&mut self, answer: Option<Term>, seal: Seal, passes_on: bool) -> Result<bool, Stop> {
        self.check_reader(answer, seal, passes_on)?;
        self.solver.push_premise(UNDEFINED);
        Ok(true)
    }

    fn check_reader(&self, answer: Option<Term>, seal: Seal, passes_on: bool) -> Result<(), Stop> {
        if seal == Seal::Open && passes_on {
            return Ok(());
        }
        let answer = answer.map_or("undefined".to_owned(), |answer| self.writer().brief(answer));
        Err(StopReason::ReadsUndefined { answer, seal }.into())
    }

    /// Gives a paused call the next of a finished call's undefined answers.
    pub(crate) fn read_next_undefined(&mut self, call: Call, next: u32, end: u32) -> Result<bool, Stop> {
        self.solver.revise((next + 1 < end).then_some(Token::Undefined { next: next + 1, end }));
        self.solver.push_premise(UNDEFINED);
        self.deliver(call, self.lists[next as usize])
    }

    /// Whether the current derivation has read something undefined.
    pub(crate) fn is_undefined(&self) -> bool {
        self.solver.premises().iter().any(|premise| premise.atom == UNDEFINED.atom)
    }
}
