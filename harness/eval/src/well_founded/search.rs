//! Finds the rule instances of a call, depth first.
//!
//! A call is finished before it is read wherever that is possible, so a negation guards what follows it as it does
//! in Prolog. Only among calls that depend on each other are answers kept with the literals that they rest on, until
//! the oldest of those calls can settle them all.

use super::residual::{Residual, Truth};
use super::{Settled, Truths, known};
use crate::form::Seal;
use crate::heap::Args;
use crate::plan::TableId;
use crate::session::{AnswerSource, Flow};
use crate::solver::{Call, Continuation, Literal, Premise, Saved, Token};
use crate::watch::Event;
use crate::{NONE, Session, Stop};
use rustc_hash::FxHashMap;
use tabfuzz_program::Term;

/// What a nested call costs, in steps: about the stack that it takes.
const NESTING_COST: u64 = 32;
/// This keeps the stack under half a gigabyte, whatever the budget.
const MOST_NESTED: usize = 200_000;

/// A call that is not settled yet.
struct OpenCall {
    variant: Term,
    table: TableId,
    answers: Vec<u32>,
    readers: Vec<u32>,
}

struct Answer {
    atom: Term,
    /// Some instance of it rests on nothing that is still open.
    is_certain: bool,
}

/// A rule instance that rests on open literals. A premise's `entry` is an answer that it read, or its `reader` is
/// a call that it negated.
struct Instance {
    head: u32,
    premises: Box<[Premise]>,
}

/// A suspended call of an open call.
struct Reader {
    continuation: Continuation,
    call: u32,
    /// How many of its answers it has had.
    read: usize,
    is_woken: bool,
}

/// The heights of the stacks when a call began. Everything above them goes when it is settled.
#[derive(Clone, Copy)]
struct Heights {
    calls: usize,
    answers: usize,
    instances: usize,
    readers: usize,
    woken: usize,
}

struct Search<'a> {
    below: &'a mut dyn AnswerSource,
    calls: Vec<OpenCall>,
    call_ids: FxHashMap<Term, u32>,
    answers: Vec<Answer>,
    answer_ids: FxHashMap<(u32, Term), u32>,
    instances: Vec<Instance>,
    readers: Vec<Reader>,
    /// The readers that have answers to read.
    woken: Vec<u32>,
    saved: Saved,
    /// The calls whose rules are running, outermost first.
    running: Vec<Term>,
    /// The oldest open call that was read since the innermost running one began.
    oldest: u32,
}

/// The answers of a call that nothing has asked for yet.
pub(super) fn settle(
    session: &mut Session,
    below: &mut dyn AnswerSource,
    table: TableId,
    variant: Term,
) -> Result<Truths, Stop> {
    let mut search = Search {
        below,
        calls: Vec::new(),
        call_ids: FxHashMap::default(),
        answers: Vec::new(),
        answer_ids: FxHashMap::default(),
        instances: Vec::new(),
        readers: Vec::new(),
        woken: Vec::new(),
        saved: Saved::sized_for_small_programs(),
        running: Vec::new(),
        oldest: NONE,
    };
    search.solve(session, table, variant)?;
    Ok(search.settled(session).0[&variant])
}

impl Search<'_> {
    /// Runs a new call, and settles it unless it depends on an older one.
    fn solve(&mut self, session: &mut Session, table: TableId, variant: Term) -> Result<(), Stop> {
        if self.running.len() == MOST_NESTED {
            return Err(Stop::stack());
        }
        session.spend(NESTING_COST)?;
        session.watch.record(|| Event::Generator(variant));
        let heights = Heights {
            calls: self.calls.len(),
            answers: self.answers.len(),
            instances: self.instances.len(),
            readers: self.readers.len(),
            woken: self.woken.len(),
        };
        let id = self.calls.len() as u32;
        self.calls.push(OpenCall { variant, table, answers: Vec::new(), readers: Vec::new() });
        self.call_ids.insert(variant, id);
        self.running.push(variant);
        let outer = std::mem::replace(&mut self.oldest, NONE);
        session.run_clauses(self, id, table, variant)?;
        while self.oldest >= id
            && self.woken.len() > heights.woken
            && let Some(reader) = self.woken.pop()
        {
            self.resume(session, reader)?;
        }
        self.running.pop();
        if self.oldest >= id {
            self.oldest = NONE;
            self.settle_from(session, heights)?;
        }
        self.oldest = self.oldest.min(outer);
        Ok(())
    }

    fn resume(&mut self, session: &mut Session, id: u32) -> Result<(), Stop> {
        session.drive(self, |session, search| {
            let call = session.solver.resume(&search.saved, search.readers[id as usize].continuation)?;
            session.solver.offer(call, Token::Reader { id, cursor: NONE });
            session.solver.run(false)
        })
    }

    fn suspend(&mut self, session: &mut Session, call: Call, open: u32) -> Result<(), Stop> {
        let (id, continuation) = (self.readers.len() as u32, session.solver.suspend(call, &mut self.saved)?);
        let is_woken = !self.calls[open as usize].answers.is_empty();
        self.readers.push(Reader { continuation, call: open, read: 0, is_woken });
        self.calls[open as usize].readers.push(id);
        self.woken.extend(is_woken.then_some(id));
        Ok(())
    }

    /// The model of the answers above these heights.
    fn model_from(&self, session: &mut Session, heights: Heights) -> Result<Vec<Truth>, Stop> {
        let (answers, instances) = (&self.answers[heights.answers..], &self.instances[heights.instances..]);
        if instances.is_empty() {
            return Ok(vec![Truth::True; answers.len()]);
        }
        let mut residual = Residual::new(answers.len());
        let atom = |answer: u32| answer as usize - heights.answers;
        for (certain, _) in answers.iter().enumerate().filter(|(_, answer)| answer.is_certain) {
            residual.add_rule(certain, [], false);
        }
        for Instance { head, premises } in instances {
            // A negated call is ground, so it has one answer or none.
            let literal = |premise: &Premise| match self.calls.get(premise.reader as usize) {
                Some(negated) => negated.answers.first().map(|&answer| (atom(answer), true)),
                None => (premise.entry != NONE).then(|| (atom(premise.entry), false)),
            };
            let reads_undefined = premises.iter().any(|premise| (premise.entry, premise.reader) == (NONE, NONE));
            residual.add_rule(atom(*head), premises.iter().filter_map(literal), reads_undefined);
        }
        residual.model(|steps| session.spend(steps))
    }

    fn settle_from(&mut self, session: &mut Session, heights: Heights) -> Result<(), Stop> {
        let model = self.model_from(session, heights)?;
        for (call, id) in self.calls.drain(heights.calls..).zip(heights.calls as u32..) {
            let mut list = |truth: Truth| {
                let start = session.lists.len();
                let chosen = call.answers.iter().filter(|&&answer| model[answer as usize - heights.answers] == truth);
                session.lists.extend(chosen.map(|&answer| self.answers[answer as usize].atom));
                session.finish_list(start)
            };
            let truths = Truths { certain: list(Truth::True)?, undefined: list(Truth::Undefined)? };
            self.below.settled(session).0.insert(call.variant, truths);
            self.call_ids.remove(&call.variant);
            call.answers
                .iter()
                .for_each(|&answer| _ = self.answer_ids.remove(&(id, self.answers[answer as usize].atom)));
            let listed = |(start, end): (u32, u32)| session.lists[start as usize..end as usize].to_vec();
            session.watch.record(|| Event::Settle {
                call: call.variant,
                certain: listed(truths.certain),
                undefined: listed(truths.undefined),
            });
        }
        self.answers.truncate(heights.answers);
        self.instances.truncate(heights.instances);
        self.readers.truncate(heights.readers);
        self.saved.truncate(heights.readers as u32);
        Ok(())
    }

    /// The error for a sealed call that could not be finished.
    fn cycle(&self, session: &Session, open: u32) -> Stop {
        let reaches = |call: &Term| self.call_ids[call] <= self.oldest;
        let start = self.running.iter().rposition(reaches).unwrap_or(0);
        let variant = self.calls[open as usize].variant;
        let last = Some(variant).filter(|variant| !self.running.contains(variant));
        session.cycle(self.running[start..].iter().copied().chain(last), self.running[start])
    }
}

impl AnswerSource for Search<'_> {
    fn call(&mut self, session: &mut Session, call: Call, seal: Seal) -> Result<bool, Stop> {
        self.literal(session, Literal::Call(call), seal)
    }

    fn literal(&mut self, session: &mut Session, literal: Literal, seal: Seal) -> Result<bool, Stop> {
        let Some((call, variant)) = session.call_of(literal)? else { return session.read_undefined(None, seal, true) };
        let open = loop {
            if let Some(truths) = known(session, self.below, call, variant)? {
                return session.read_truths(literal, truths, seal, true);
            }
            match self.call_ids.get(&variant) {
                Some(&open) => break open,
                None => self.solve(session, call.table, variant)?,
            }
        };
        self.oldest = self.oldest.min(open);
        if seal != Seal::Open {
            return Err(self.cycle(session, open));
        }
        if let Literal::Call(_) = literal {
            return self.suspend(session, call, open).map(|()| false);
        }
        let is_refuted =
            self.calls[open as usize].answers.iter().any(|&answer| self.answers[answer as usize].is_certain);
        session.solver.push_premise(Premise { atom: variant, entry: NONE, reader: open });
        Ok(!is_refuted)
    }

    fn retry(&mut self, session: &mut Session, call: Call, token: Token) -> Result<bool, Stop> {
        let Token::Reader { id, .. } = token else { return Ok(false) };
        let reader = &mut self.readers[id as usize];
        let Some(&entry) = self.calls[reader.call as usize].answers.get(reader.read) else {
            reader.is_woken = false;
            session.solver.revise(None);
            return Ok(false);
        };
        reader.read += 1;
        let Answer { atom, is_certain } = self.answers[entry as usize];
        if !is_certain {
            session.solver.push_premise(Premise { atom, entry, reader: NONE });
        }
        session.deliver(call, atom)
    }

    fn answer(&mut self, session: &mut Session) -> Result<Flow, Stop> {
        let owner = session.solver.owner();
        let call = &mut self.calls[owner as usize];
        let room = &mut Args::new();
        let args = session.head(call.table, room)?;
        let name = session.plan.scheme(call.table).functor.name;
        let atom = session.terms_mut().compound(name, args);
        let head = *self.answer_ids.entry((owner, atom)).or_insert(self.answers.len() as u32);
        if head as usize == self.answers.len() {
            session.keep_atoms(1)?;
            self.answers.push(Answer { atom, is_certain: false });
            call.answers.push(head);
            let is_asleep = |reader: &u32| !std::mem::replace(&mut self.readers[*reader as usize].is_woken, true);
            self.woken.extend(call.readers.iter().copied().filter(is_asleep));
        }
        // A trace also notes the true answers that were read from finished calls.
        let is_open = |premise: &Premise| {
            (premise.entry, premise.reader) != (NONE, NONE) || premise.atom == super::UNDEFINED.atom
        };
        let premises: Box<[Premise]> = session.solver.premises().iter().copied().filter(is_open).collect();
        self.answers[head as usize].is_certain |= premises.is_empty();
        if !self.answers[head as usize].is_certain {
            session.spend(2 + premises.len() as u64)?;
            self.instances.push(Instance { head, premises });
        }
        Ok(Flow::Backtrack)
    }

    fn finished(&mut self, session: &mut Session, table: TableId, variant: Term) -> Result<(u32, u32), Stop> {
        self.below.finished(session, table, variant)
    }

    fn settled<'s>(&'s mut self, session: &'s mut Session) -> &'s mut Settled {
        self.below.settled(session)
    }
}
