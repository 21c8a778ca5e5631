//! What a generator does when it has no clauses left: lead passes to completion, or leave that to an older one.

use super::{Consumer, Machine};
use crate::fault::{Fault, planted};
use crate::solver::{Call, Token};
use crate::watch::Event;
use crate::{NONE, Session, Stop};

#[derive(Clone, Copy)]
pub(super) struct Generator {
    table: u32,
    /// The oldest incomplete table that a consumer made since it began reads.
    oldest: u32,
    /// How many consumers and suspended calls there were when it began.
    consumers: usize,
    saved: u32,
    /// The current pass has yet to visit the consumers below this one.
    unvisited: usize,
    passes: u32,
    pass_resumed_any: bool,
}

impl Generator {
    pub fn new(table: u32, consumers: usize, saved: u32) -> Generator {
        Generator { table, oldest: table, consumers, saved, unvisited: consumers, passes: 0, pass_resumed_any: true }
    }
}

impl Machine<'_> {
    pub(super) fn depend_on(&mut self, table: u32) {
        if let Some(youngest) = self.generators.last_mut() {
            youngest.oldest = youngest.oldest.min(table);
        }
    }

    /// Backtracking comes here again after each consumer that a pass resumes.
    #[inline(never)]
    pub(super) fn out_of_clauses(&mut self, session: &mut Session, call: Call) -> Result<bool, Stop> {
        let Some(mut generator) = self.generators.pop() else { return Ok(false) };
        let oldest_consumer = generator.consumers
            + usize::from(planted(Fault::LostWakeUp) && self.consumers.len() > generator.consumers + 1);
        loop {
            if let Some(consumer) = self.best_consumer(generator.table) {
                return self.resume(session, generator, consumer);
            }
            while generator.unvisited > oldest_consumer {
                generator.unvisited -= 1;
                let consumer = &self.consumers[generator.unvisited];
                if consumer.continuation.is_some() && consumer.cursor != self.tables[consumer.table as usize].last {
                    return self.resume(session, generator, generator.unvisited);
                }
            }
            if generator.oldest < generator.table && !(generator.passes > 0 && planted(Fault::StaleLeader)) {
                return self.follow(session, call, generator);
            }
            if !generator.pass_resumed_any || generator.passes > 0 && planted(Fault::EarlyCompletion) {
                return self.complete(session, generator);
            }
            session.spend((self.consumers.len() - generator.consumers) as u64 / 8)?;
            if generator.passes == 0 && self.consumers.len() > generator.consumers + 1 {
                self.begin_best_first(session, generator.table);
            }
            generator = Generator {
                unvisited: self.consumers.len(),
                passes: generator.passes.saturating_add(1),
                pass_resumed_any: false,
                ..generator
            };
        }
    }

    fn resume(&mut self, session: &mut Session, leader: Generator, id: usize) -> Result<bool, Stop> {
        self.generators.push(Generator { pass_resumed_any: true, ..leader });
        let Consumer { table, continuation: Some(continuation), .. } = self.consumers[id] else { return Ok(false) };
        session.watch.record(|| Event::Resume(self.tables[table as usize].variant));
        let call = session.solver.resume(&self.saved, continuation)?;
        session.solver.offer(call, Token::Reader { id: id as u32, cursor: NONE });
        self.read_on(session, call, id as u32)
    }

    /// A generator that is no leader completes nothing. Under local scheduling its caller suspends without reading.
    fn follow(&mut self, session: &mut Session, call: Call, generator: Generator) -> Result<bool, Stop> {
        if !planted(Fault::LostDependency) {
            self.depend_on(generator.oldest);
        }
        if self.is_local() && !planted(Fault::ForgottenCaller) {
            self.consumers[generator.consumers].continuation = Some(session.solver.suspend(call, &mut self.saved)?);
            session.watch.record(|| Event::Suspend(self.tables[generator.table as usize].variant));
        }
        session.solver.revise(None);
        Ok(false)
    }

    fn complete(&mut self, session: &mut Session, leader: Generator) -> Result<bool, Stop> {
        while let Some(id) = self.incomplete.pop_if(|id| *id >= leader.table) {
            // Every later reader would skip these again.
            let first = self.next_live(session, self.tables[id as usize].first)?;
            let table = &mut self.tables[id as usize];
            (table.first, table.is_complete, table.caller) = (first, true, None);
            session.watch.record(|| Event::Complete(table.variant));
        }
        self.consumers.truncate(leader.consumers);
        self.saved.truncate(leader.saved);
        let cursor = self.tables[leader.table as usize].first;
        let has_caller = session.solver.has_caller();
        session.solver.revise((self.is_local() && has_caller).then_some(Token::Reader { id: NONE, cursor }));
        Ok(false)
    }
}
