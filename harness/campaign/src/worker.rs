//! One thread of a campaign: it judges cases, and minimises those that show something new.

use crate::board::{Board, Found, GroupId};
use crate::campaign::Clock;
use crate::leftovers::History;
use crate::needs::Guesser;
use crate::shrinking::{Shrinker, Shrunk, unrepeatable};
use crate::{Campaign, Case, Tally, is_finding};
use rustc_hash::FxHashMap;
use std::sync::{Mutex, MutexGuard, PoisonError};
use tabfuzz_check::{Class, Examiner, Judgement, Schedules, Verdict, catch_panic};
use tabfuzz_engines::EngineSource;
use tabfuzz_findings::{Error, Finding, Origin, Showing, Signature};
use tabfuzz_program::Program;

/// Enough cases that taking the lock is lost in the noise, and few enough to stop promptly.
const BATCH: usize = 32;
/// In how many new processes a fault is looked for that the long-lived one has shown.
const CONFIRMATIONS: u32 = 8;

pub struct Worker<'a> {
    campaign: &'a Campaign,
    board: &'a Mutex<Board>,
    clock: &'a Clock<'a>,
    in_process: Examiner,
    /// One for each build.
    with_engines: Vec<(Examiner, History)>,
    /// The signatures that an earlier case is known to have claimed.
    groups: FxHashMap<Signature, GroupId>,
    guesser: Guesser,
    tally: Tally,
    hits: Vec<GroupId>,
}

pub fn lock(board: &Mutex<Board>) -> MutexGuard<'_, Board> {
    board.lock().unwrap_or_else(PoisonError::into_inner)
}

impl<'a> Worker<'a> {
    pub fn new(
        campaign: &'a Campaign,
        engines: &[EngineSource],
        board: &'a Mutex<Board>,
        clock: &'a Clock,
    ) -> Result<Worker<'a>, Error> {
        let line_ups = EngineSource::line_ups(engines).into_iter().filter(|line_up| !line_up.is_empty());
        let with_engines = line_ups.map(|line_up| Ok((Examiner::new(campaign.options, &line_up)?, History::default())));
        let with_engines = with_engines.collect::<Result<_, Error>>()?;
        let (groups, guesser, tally, hits) = Default::default();
        let in_process = Examiner::new(campaign.options, &[])?;
        Ok(Worker { campaign, board, clock, in_process, with_engines, groups, guesser, tally, hits })
    }

    /// A batch is always finished, so the cases tried are those below some number, whenever the run stops.
    pub fn work(&mut self, number: usize) -> Result<(), Error> {
        // With an engine any case can take seconds.
        let size = if self.with_engines.is_empty() { BATCH } else { 1 };
        loop {
            let batch = {
                let mut board = lock(self.board);
                board.tally.add(&std::mem::take(&mut self.tally));
                self.hits.drain(..).for_each(|group| board.groups[group].uncounted += 1);
                board.next_batch(number, if self.clock.is_over() { 0 } else { size })
            };
            if batch.is_empty() {
                return Ok(());
            }
            batch.into_iter().try_for_each(|case| self.try_case(case))?;
        }
    }

    fn try_case(&mut self, case: Case) -> Result<(), Error> {
        let number = case.number;
        let tried = self.tally.cases;
        let (text, cause, reason) = match catch_panic(|| case.program()) {
            Err(message) => (String::new(), "panic in the generator", format!("the generator panicked: {message}")),
            Ok(program) => match catch_panic(|| self.examine(number, &program)) {
                Ok(Ok(())) => return Ok(()),
                Ok(Err(Error::Input(error))) => (program.to_text(), "generated program refused", error.message),
                Ok(Err(error)) => return Err(error),
                Err(message) => (program.to_text(), "panic while minimising", format!("tabfuzz panicked: {message}")),
            },
        };
        if self.tally.cases == tried {
            self.tally.count_class(Class::Contradiction);
        }
        let finding = Finding::of_failure(text, self.campaign.options, cause, reason, self.origin(number));
        lock(self.board).found.insert(number, Found { signature: None, finding });
        Ok(())
    }

    fn examine(&mut self, case: u64, program: &Program) -> Result<(), Error> {
        let mut needs_engines = !self.with_engines.is_empty();
        let mut judgement =
            if needs_engines { self.try_builds(case, program)? } else { self.in_process.judge(program)? };
        self.tally.count(&judgement, program.clauses.len());
        if self.campaign.schedules {
            self.count_schedules(program, judgement.class)?;
        }
        if judgement.class == Class::EngineBug {
            return Ok(());
        }
        if needs_engines && is_finding(&judgement) {
            // What shows without the engines is minimised without them: it is far quicker, and replays anywhere.
            let own = self.in_process.judge(program)?;
            if own.class == judgement.class && is_finding(&own) {
                (judgement, needs_engines) = (own, false);
            }
        }
        if judgement.class.is_fault() {
            self.minimise(case, program, &judgement, None, needs_engines)?;
        } else if is_finding(&judgement) {
            // The finding keeps only the deciding goal, so who disagrees on the others must not tell groups apart.
            let signature = Signature::new(judgement.class, judgement.goal_disagree.clone(), judgement.cause.clone());
            if let Some(&group) = self.groups.get(&signature) {
                self.hits.push(group);
                return Ok(());
            }
            let (group, is_lowest) = lock(self.board).claim(&signature, case);
            if is_lowest && !self.minimise(case, program, &judgement, Some(signature.clone()), needs_engines)? {
                lock(self.board).release(group);
                return Ok(());
            }
            self.hits.push(group);
            self.groups.insert(signature, group);
        }
        Ok(())
    }

    /// Puts the program to each build until one goes wrong, and follows that up.
    fn try_builds(&mut self, case: u64, program: &Program) -> Result<Judgement, Error> {
        let (builds, mut tried) = (self.with_engines.len(), 0);
        loop {
            // They take turns to be first, so that one build's faults do not hide another's.
            let build = (case as usize + tried) % builds;
            let (examiner, history) = &mut self.with_engines[build];
            // A few programs go straight to a new process, for the faults that the long-lived one has escaped.
            let mut judgement = if case > 0 && (case.isqrt() & !1).pow(2) == case {
                examiner.insisting(1, |examiner| examiner.judge(program))?
            } else {
                history.note(program);
                let screened = examiner.screen(program)?;
                if screened.class != Class::EngineBug {
                    screened
                } else if self.guesser.is_worth_confirming(program, &screened) {
                    Judgement { is_unconfirmed: true, ..examiner.insisting(CONFIRMATIONS, |it| it.judge(program))? }
                } else {
                    lock(self.board).unconfirmed += 1;
                    self.in_process.judge(program)?
                }
            };
            if judgement.class == Class::EngineBug {
                self.follow_up(build, case, program, &judgement)?;
                return Ok(judgement);
            }
            if judgement.is_unconfirmed && !self.clock.is_over() {
                match history.convicting_script(examiner)? {
                    Some((script, convicted)) => {
                        self.follow_up(build, case, &script, &convicted)?;
                        judgement = convicted;
                    }
                    None => lock(self.board).unconfirmed += 1,
                }
            }
            tried += 1;
            if tried == builds || judgement.class == Class::EngineBug {
                return Ok(judgement);
            }
        }
    }

    /// Counts an engine's fault, and minimises it unless it is like many before.
    fn follow_up(&mut self, build: usize, case: u64, program: &Program, judgement: &Judgement) -> Result<(), Error> {
        let (clock, origin, (examiner, _)) = (self.clock, self.origin(case), &mut self.with_engines[build]);
        let cause = if clock.is_overdue() {
            judgement.cause.clone()
        } else {
            self.guesser.likely_cause(examiner, program, judgement)?
        };
        let likely = Signature::new(judgement.class, judgement.goal_disagree.clone(), cause);
        let (group, is_due) = lock(self.board).sight(&likely);
        if !is_due {
            self.hits.push(group);
            return Ok(());
        }
        let Some(Shrunk { mut finding, .. }) =
            Shrinker(examiner).minimise(program, judgement, origin, &|| clock.is_overdue())?
        else {
            let mut board = lock(self.board);
            board.unconfirmed += 1;
            board.release(group);
            return Ok(());
        };
        let (small, patience) = (finding.read_program("")?, Showing::patience(&finding.shown));
        for (_, (other, _)) in self.with_engines.iter_mut().enumerate().filter(|&(other, _)| other != build) {
            finding.shown.push(Showing::measure(other, &small, patience)?);
        }
        lock(self.board).found.insert(case, Found { signature: Some(likely), finding });
        Ok(())
    }

    /// Says whether a finding came of it.
    fn minimise(
        &mut self,
        case: u64,
        program: &Program,
        judgement: &Judgement,
        signature: Option<Signature>,
        needs_engines: bool,
    ) -> Result<bool, Error> {
        let (clock, origin) = (self.clock, self.origin(case));
        let examiner =
            self.with_engines.first_mut().filter(|_| needs_engines).map_or(&mut self.in_process, |it| &mut it.0);
        // Without engines minimising is quick, and its result must not depend on the clock.
        match Shrinker(examiner).minimise(program, judgement, origin, &|| needs_engines && clock.is_overdue())? {
            Some(shrunk) => {
                lock(self.board).found.insert(case, Found { signature, finding: shrunk.finding });
                return Ok(true);
            }
            None if needs_engines => {}
            None => {
                let finding = unrepeatable(program, self.campaign.options, judgement, self.origin(case));
                lock(self.board).found.insert(case, Found { signature: None, finding });
            }
        }
        Ok(false)
    }

    fn count_schedules(&mut self, program: &Program, class: Class) -> Result<(), Error> {
        let counts = &mut self.tally.schedules;
        counts.unsound += u64::from(class == Class::Unsound);
        if class == Class::Benign {
            let report = self.in_process.report(program)?;
            *match report.schedules {
                Some(Schedules::Fragile) => &mut counts.fragile,
                Some(Schedules::Safe) => &mut counts.safe,
                Some(Schedules::Unknown) | None => &mut counts.unknown,
            } += u64::from(report.condition.verdict == Verdict::Violated);
        }
        Ok(())
    }

    fn origin(&self, case: u64) -> Origin {
        self.campaign.space.origin(case)
    }
}
