//! Batched and local scheduling, rule by rule, with a copy of the whole continuation for each consumer.

use crate::modes::Column;
use crate::prolog::{Prolog, State};
use crate::tree::{Opinion, Set, Tree, app, pass};
use tabfuzz_program::Dialect;

struct Table {
    variant: Tree,
    /// `None` is an entry that was struck out.
    entries: Vec<Option<Tree>>,
    is_complete: bool,
    /// The generator's caller, among the consumers. All later ones were made since the generator began.
    caller: usize,
}

struct Consumer {
    table: usize,
    goal: Tree,
    rest: State,
    /// How many entries it has passed.
    position: usize,
}

enum Task {
    Run(State),
    Read { consumer: usize },
    NoClausesLeft { table: usize },
}

pub struct Machine<'a> {
    prolog: &'a Prolog,
    dialect: Dialect,
    tables: Vec<Table>,
    consumers: Vec<Consumer>,
    stack: Vec<Task>,
}

impl Machine<'_> {
    /// The answers of a table's most general call, and what the call received on the way.
    pub fn run(prolog: &Prolog, dialect: Dialect, goal: &Tree) -> Opinion<(Set, Vec<Tree>)> {
        let mut machine = Machine { prolog, dialect, tables: Vec::new(), consumers: Vec::new(), stack: Vec::new() };
        let (mut start, mut stream) = (State::default(), Vec::new());
        let goal = start.bindings.rename(goal);
        machine.call(goal.clone(), start);
        while let Some(task) = machine.stack.pop() {
            prolog.spend()?;
            match task {
                Task::Run(state) if state.goals.is_empty() => stream.push(state.bindings.resolve(&goal)),
                Task::Run(state) => machine.step(state)?,
                Task::Read { consumer } => machine.read(consumer)?,
                Task::NoClausesLeft { table } => machine.lead(table),
            }
        }
        Ok((machine.tables[0].entries.iter().flatten().cloned().collect(), stream))
    }

    fn push_all(&mut self, states: Vec<State>) {
        self.stack.extend(states.into_iter().rev().map(Task::Run));
    }

    fn step(&mut self, mut state: State) -> Opinion<()> {
        let (goal, cut) = state.next_goal()?.expect("a goal is left");
        match goal.parts() {
            ("!", []) => {
                self.stack.truncate(cut);
                self.stack.push(Task::Run(state));
            }
            ("$answer", [Tree::Int(table), head]) => self.answer(*table as usize, head)?,
            _ if self.prolog.tables.contains_key(&goal.name()) => self.call(goal, state),
            _ => self.push_all(self.prolog.successors(&goal, &state, cut, self.stack.len(), &|_| Vec::new())?),
        }
        Ok(())
    }

    fn call(&mut self, goal: Tree, rest: State) {
        let declaration = self.prolog.declaration(&goal);
        let frees_values = declaration.entails || !self.dialect.allows_bound_values();
        let variant = if frees_values { declaration.key(&goal).variant() } else { goal.variant() };
        let known = self.tables.iter().position(|table| table.variant == variant);
        let (table, consumer) = (known.unwrap_or(self.tables.len()), self.consumers.len());
        self.consumers.push(Consumer { table, goal, rest, position: 0 });
        if known.is_some() {
            return self.stack.push(Task::Read { consumer });
        }
        let mut start = State::default();
        let head = start.bindings.rename(&variant);
        start.goals.push((app("$answer", [Tree::Int(table as i64), head.clone()]), 0));
        self.tables.push(Table { variant, entries: Vec::new(), is_complete: false, caller: consumer });
        self.stack.push(Task::NoClausesLeft { table });
        self.push_all(self.prolog.expand(&head, &start, self.stack.len()));
    }

    fn answer(&mut self, table: usize, head: &Tree) -> Opinion<()> {
        if !head.is_ground() || head.size() > 60 {
            return pass("an answer is open or huge");
        }
        let (declaration, Table { entries, caller, variant, .. }) =
            (self.prolog.declaration(head), &mut self.tables[table]);
        let rivals = entries.iter().flatten().filter(|entry| declaration.key(entry) == declaration.key(head));
        let before: Set = rivals.cloned().collect();
        let after = self.prolog.insert(&before, head)?;
        // Yap's `sum` and `last` write their entry again, and return the head as it came.
        let renewing = declaration.columns.iter().find(|(_, column)| matches!(column, Column::Sum | Column::Last));
        let renews = self.dialect == Dialect::Yap && renewing.is_some();
        if renews && renewing.is_some_and(|&(at, _)| variant.args()[at].is_ground()) && before.contains(head) {
            return Ok(());
        }
        let unchanged: Set =
            before.intersection(&after).filter(|old| !(renews && declaration.same_entry(old, head))).cloned().collect();
        for entry in entries.iter_mut() {
            entry.take_if(|entry| before.contains(entry) && !unchanged.contains(entry));
        }
        let mut added = &after - &unchanged;
        let Some(entry) = added.pop_first() else { return Ok(()) };
        if !added.is_empty() {
            return pass("several new entries at once, in no given order");
        }
        entries.push(Some(entry.clone()));
        let caller = *caller;
        if self.dialect.is_batched() {
            self.consumers[caller].position = self.tables[table].entries.len();
            self.hand_over(caller, if renews { head } else { &entry })?;
        }
        Ok(())
    }

    fn hand_over(&mut self, consumer: usize, entry: &Tree) -> Opinion<()> {
        let Consumer { goal, rest, .. } = &self.consumers[consumer];
        self.stack.extend(rest.unified(goal, &self.prolog.as_asked(entry, goal)?).map(Task::Run));
        Ok(())
    }

    fn unread(&self, consumer: usize) -> Option<(usize, Tree)> {
        let Consumer { table, position, .. } = self.consumers[consumer];
        self.tables[table].entries.iter().enumerate().skip(position).find_map(|(at, entry)| Some((at, entry.clone()?)))
    }

    fn read(&mut self, consumer: usize) -> Opinion<()> {
        let Some((at, entry)) = self.unread(consumer) else { return Ok(()) };
        self.consumers[consumer].position = at + 1;
        self.stack.push(Task::Read { consumer });
        self.hand_over(consumer, &entry)
    }

    fn lead(&mut self, table: usize) {
        let caller = self.tables[table].caller;
        let since = caller + 1..self.consumers.len();
        let reads_older = |it: &Consumer| it.table < table && !self.tables[it.table].is_complete;
        if self.consumers[since.clone()].iter().any(reads_older) {
            return;
        }
        if since.clone().any(|consumer| self.unread(consumer).is_some()) {
            self.stack.push(Task::NoClausesLeft { table });
            self.stack.extend(since.map(|consumer| Task::Read { consumer }));
        } else {
            self.tables[table..].iter_mut().for_each(|table| table.is_complete = true);
            // Under batched scheduling the caller has had every entry already.
            self.stack.push(Task::Read { consumer: caller });
        }
    }
}
