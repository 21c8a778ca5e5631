//! Handing a table's entries to calls, and noticing when one was read too early.

use super::{Machine, VariantTable};
use crate::fault::{Fault, planted};
use crate::plan::TableId;
use crate::solver::{Call, Token};
use crate::watch::{EarlyRead, Event};
use crate::{NONE, Session, Stop};
use tabfuzz_program::Term;

/// A read that turns out to be early if its entry is struck out.
pub(super) struct Pending {
    read: EarlyRead,
    from_above: bool,
    table: TableId,
    key: u32,
}

impl Machine<'_> {
    #[inline]
    pub(super) fn is_live(&self, entry: u32) -> bool {
        self.aggregates.struck_at(entry) == NONE || planted(Fault::StruckAnswerRead)
    }

    /// The first entry from `entry` on that is not struck out.
    #[inline]
    pub(super) fn next_live(&self, session: &mut Session, mut entry: u32) -> Result<u32, Stop> {
        let mut skipped = 0;
        while entry != NONE && !self.is_live(entry) {
            entry = self.entries[entry as usize].next;
            skipped += 1;
        }
        session.spend(skipped / 4)?;
        Ok(entry)
    }

    pub(super) fn read_complete(&mut self, session: &mut Session, call: Call, from: u32) -> Result<bool, Stop> {
        let entry = self.next_live(session, from)?;
        let cursor = self.entries.get(entry as usize).map_or(NONE, |listed| listed.next);
        session.solver.revise((cursor != NONE).then_some(Token::Reader { id: NONE, cursor }));
        Ok(entry != NONE && session.deliver(call, self.aggregates.atom(entry))?)
    }

    /// Gives a consumer its next entry, or suspends it at the end of the list.
    pub(super) fn read_on(&mut self, session: &mut Session, call: Call, id: u32) -> Result<bool, Stop> {
        let consumer = &self.consumers[id as usize];
        let (table_id, table) = (consumer.table, &self.tables[consumer.table as usize]);
        let following = self.entries.get(consumer.cursor as usize).map_or(table.first, |listed| listed.next);
        let entry = self.next_live(session, following)?;
        if entry == NONE {
            self.consumers[id as usize].cursor = table.last;
            session.watch.record(|| Event::Suspend(table.variant));
            session.solver.revise(None);
            return Ok(false);
        }
        self.consumers[id as usize].cursor = entry;
        self.read(session, call, table_id, entry)
    }

    /// Gives a call an entry of the incomplete table `id`.
    #[inline]
    pub(super) fn read(&mut self, session: &mut Session, call: Call, id: u32, entry: u32) -> Result<bool, Stop> {
        self.read_as(session, call, id, entry, self.aggregates.atom(entry))
    }

    /// Gives a call `atom`, which stands for that entry.
    #[inline]
    pub(super) fn read_as(
        &mut self,
        session: &mut Session,
        call: Call,
        id: u32,
        entry: u32,
        atom: Term,
    ) -> Result<bool, Stop> {
        if !session.deliver(call, atom)? {
            return Ok(false);
        }
        if session.watch.is_on || session.watch.trace.is_some() {
            self.note_read(session, id, entry, atom);
        }
        Ok(true)
    }

    fn note_read(&mut self, session: &mut Session, id: u32, entry: u32, atom: Term) {
        let (table, caller) = (&self.tables[id as usize], self.caller(session));
        session.watch.record(|| Event::Read { atom, reader: caller.map(|caller| caller.variant) });
        let Some(caller @ &VariantTable { variant: reader, .. }) = caller else { return };
        let scheme = session.plan.scheme(table.table);
        let from_above = caller.is_above(session.plan, table.table, table.variant);
        session.watch.observed.recursed |= !from_above;
        let known = || self.early_reads.get(self.entries[entry as usize].early_read as usize);
        let may_matter = from_above && !scheme.is_plain() && self.shared.incidents.leak.is_none() || scheme.may_count;
        if may_matter && known().is_none_or(|known| from_above && !known.from_above) {
            self.entries[entry as usize].early_read = self.early_reads.len() as u32;
            let read = EarlyRead { atom, replacement: atom, reader, origin: session.solver.origin() };
            self.early_reads.push(Pending {
                read,
                from_above,
                table: table.table,
                key: self.entries[entry as usize].key,
            });
        }
    }

    #[inline(never)]
    pub(super) fn note_struck(
        &mut self,
        session: &mut Session,
        table: TableId,
        entry: u32,
        by: u32,
    ) -> Result<(), Stop> {
        let scheme = session.plan.scheme(table);
        if session.watch.is_on && scheme.is_delicate && scheme.is_total() && !scheme.renews {
            // Tied answers agree, so only this shows a join whose arguments are swapped.
            let (kept, other) = (self.aggregates.atom(entry), self.aggregates.atom(by));
            if matches!(session.with_fuel(session.fuel(), |session| session.merge(table, &[kept], other)), Ok(None)) {
                self.shared.incidents.needless_replacement.get_or_insert((kept, other));
            }
        }
        let Some(pending) = self.early_reads.get(self.entries[entry as usize].early_read as usize) else {
            return Ok(());
        };
        let read = EarlyRead { replacement: self.aggregates.atom(by), ..pending.read };
        if pending.from_above {
            self.shared.incidents.leak.get_or_insert(read);
        }
        if self.shared.incidents.partial_total.is_none()
            && (session.counts(table, read.atom)? || session.counts(table, read.replacement)?)
        {
            self.shared.incidents.partial_total = Some(read);
        }
        Ok(())
    }

    /// What can only be seen once the tables from `first` on are complete.
    pub(super) fn note_completion(&mut self, session: &mut Session, first: usize) -> Result<(), Stop> {
        if !session.watch.is_on {
            return Ok(());
        }
        let products = self.tables[first..]
            .iter()
            .zip(first as u32..)
            .filter(|(it, _)| session.plan.scheme(it.table).is_product());
        let live = products.flat_map(|(_, id)| self.entries_of(id)).filter(|&entry| self.is_live(entry));
        let finals: Vec<_> = live.map(|entry| self.aggregates.atom(entry)).collect();
        self.shared.run.final_products.extend(finals);

        if !session.watch.looks_closely {
            return Ok(());
        }
        (first..self.tables.len()).try_for_each(|id| self.compare_with_other_runs(session, id))?;

        // Under local scheduling a rule reads an incomplete table only if that table depends on the rule's own.
        let is_contested = |pending: &&Pending| self.contributions.get(pending.key as usize).is_some_and(|&it| it > 1);
        for pending in self.early_reads.iter().filter(is_contested) {
            for total in self.aggregates.held(pending.key) {
                if self.shared.incidents.partial_total.is_none() && session.counts(pending.table, total)? {
                    self.shared.incidents.partial_total = Some(pending.read);
                }
            }
        }
        Ok(())
    }

    /// A sealed call has a run of its own, so one variant can have several tables, which may break a tie differently.
    fn compare_with_other_runs(&mut self, session: &mut Session, id: usize) -> Result<(), Stop> {
        let VariantTable { table, variant, .. } = self.tables[id];
        if !session.plan.scheme(table).is_delicate || self.shared.incidents.tied_apart.is_some() {
            return Ok(());
        }
        let live = self.entries_of(id as u32).filter(|&entry| self.is_live(entry));
        let own = session.sorted_by_key(live.map(|entry| self.aggregates.atom(entry)).collect());
        let earlier = self.shared.outcomes.entry(variant).or_insert_with(|| own.clone());
        for &atom in &own {
            for &other in session.with_key(earlier, atom).iter().filter(|&&other| other != atom) {
                if session.covers(table, &[atom], other)? && session.covers(table, &[other], atom)? {
                    self.shared.incidents.tied_apart = Some((table, other, atom));
                    return Ok(());
                }
            }
        }
        Ok(())
    }
}
