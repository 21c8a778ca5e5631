//! A leader's order of work in a stratum that may be [done in any](crate::agenda): before its passes, it resumes the
//! consumers of the table with the best new entry. The passes then do whatever is left.

use super::Machine;
use crate::agenda::Agenda;
use crate::{NONE, Session};

pub(super) struct BestFirst {
    leader: u32,
    agenda: Agenda,
    /// The next consumer of the table whose turn it is.
    consumer: u32,
}

impl Machine<'_> {
    /// A call with a bound value may succeed on a value that is replaced later, so there the order matters after all.
    pub(super) fn begin_best_first(&mut self, session: &Session, leader: u32) {
        let stratum = session.plan.stratum_of(self.tables[leader as usize].table);
        let is_free = self.is_local() && self.shared.incidents.bound_call.is_none() && session.goes_best_first(stratum);
        if is_free && self.best_first.is_none() {
            self.best_first = Some(BestFirst { leader, agenda: Agenda::default(), consumer: NONE });
            for at in self.incomplete.partition_point(|&id| id < leader)..self.incomplete.len() {
                self.put_on_agenda(session, self.incomplete[at]);
            }
        }
    }

    #[inline]
    pub(super) fn put_on_agenda(&mut self, session: &Session, id: u32) {
        let table = &self.tables[id as usize];
        if let Some(order) = self.best_first.as_mut().filter(|order| id >= order.leader && table.last != NONE) {
            order.agenda.add(session, table.table, self.aggregates.atom(table.last), table.last, id);
        }
    }

    /// The consumer that this leader resumes next. `None` ends its best-first work.
    pub(super) fn best_consumer(&mut self, leader: u32) -> Option<usize> {
        let order = self.best_first.as_mut().filter(|order| order.leader == leader)?;
        while !order.agenda.repeats_itself(self.tables.len() - leader as usize) {
            while let Some(consumer) = self.consumers.get(order.consumer as usize) {
                let at = std::mem::replace(&mut order.consumer, consumer.older);
                if consumer.continuation.is_some() && consumer.cursor != self.tables[consumer.table as usize].last {
                    return Some(at as usize);
                }
            }
            let Some((_, id)) = order.agenda.take(|entry| self.aggregates.struck_at(entry) == NONE) else { break };
            let table = &self.tables[id as usize];
            order.consumer = if table.is_complete { NONE } else { table.consumer };
        }
        self.best_first = None;
        None
    }
}
