//! A campaign from start to end. Its own thread keeps the folder, so that no worker waits for the disk.

use crate::board::Board;
use crate::ledger::Ledger;
use crate::watched::Watch;
use crate::worker::{Worker, lock};
use crate::{Cases, Ending, Shard, Space, Summary, Tally};
use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::thread;
use std::time::{Duration, Instant};
use tabfuzz_check::{CAMPAIGN_BUDGET, Options};
use tabfuzz_engines::EngineSource;
use tabfuzz_findings::Error;
use tabfuzz_generators::Profile;
use tabfuzz_recycler::recycling;

/// The budget for programs that are meant to strain an engine.
pub const ENGINE_BUDGET: u64 = 200_000;

const TICK: Duration = Duration::from_millis(100);
/// How often the counts are saved, which bounds what `kill -9` can lose of them.
const SAVE_EVERY: Duration = Duration::from_secs(2);
/// How long after its time a campaign may go on minimising with an engine: a quarter of that time, within these bounds.
const GRACE: [Duration; 2] = [Duration::from_secs(2), Duration::from_secs(15)];
/// How much longer engines may take to confirm what has been found.
const LAST_WORD: Duration = Duration::from_secs(5);

pub fn default_profile(has_engines: bool) -> Profile {
    if has_engines { Profile::Engine } else { Profile::default() }
}

pub fn default_budget(space: Space, has_engines: bool) -> u64 {
    if has_engines || matches!(space, Space::Random { profile: Profile::Engine, .. }) {
        ENGINE_BUDGET
    } else {
        CAMPAIGN_BUDGET
    }
}

#[derive(Clone, Debug)]
pub struct Campaign {
    pub space: Space,
    /// How many cases all the shards try together.
    pub cases: Option<u64>,
    pub time: Option<Duration>,
    pub shard: Shard,
    /// One for each core, if not given.
    pub jobs: Option<NonZeroUsize>,
    pub options: Options,
    pub engines: Vec<EngineSource>,
    pub out: PathBuf,
    /// Folders whose findings count as known.
    pub known: Vec<PathBuf>,
    /// Whether to fill in [`Tally::schedules`].
    pub schedules: bool,
    /// Whether to end soon after the first fault that is not known.
    pub fail_fast: bool,
}

/// A campaign so far.
#[derive(Clone, Debug)]
pub struct Progress {
    pub tally: Tally,
    pub elapsed: Duration,
    pub written: usize,
}

pub(crate) struct Clock<'a> {
    start: Instant,
    time: Option<Duration>,
    interrupted: &'a AtomicBool,
}

impl Clock<'_> {
    /// No new case may begin.
    pub fn is_over(&self) -> bool {
        self.is_past(Duration::ZERO)
    }

    /// Even a minimisation must end.
    pub fn is_overdue(&self) -> bool {
        self.is_past(self.time.map_or(GRACE[1], |time| (time / 4).clamp(GRACE[0], GRACE[1])))
    }

    fn is_past(&self, grace: Duration) -> bool {
        self.interrupted.load(Ordering::Relaxed)
            || self.time.is_some_and(|time| self.start.elapsed() >= time.saturating_add(grace))
    }
}

impl Campaign {
    /// A campaign with the default options and no end.
    pub fn new(space: Space, out: PathBuf) -> Campaign {
        let options = Options { budget: Some(default_budget(space, false)), ..Options::default() };
        let (engines, known) = Default::default();
        let (cases, time, jobs) = (None, None, None);
        Campaign {
            space,
            cases,
            time,
            shard: Shard::WHOLE,
            jobs,
            options,
            engines,
            out,
            known,
            schedules: false,
            fail_fast: false,
        }
    }

    /// Runs until the cases or the time are used up, or `interrupted` is set. `watch` is called ten times a second.
    pub fn run(&self, interrupted: &AtomicBool, mut watch: impl FnMut(&Progress)) -> Result<Summary, Error> {
        let clock = Clock { start: Instant::now(), time: self.time, interrupted };
        let mut ledger = Ledger::open(&self.out, &self.known, &self.engines)?;
        let jobs = self.jobs.or_else(|| thread::available_parallelism().ok()).map_or(1, NonZeroUsize::get);
        let cases = Cases::new(self.space, self.options.dialect, self.cases, self.shard).admitted_by(&self.engines);
        let mut board = Board::new(cases, jobs, ledger.signatures());
        board.known_faults = ledger.known_faults();
        let board = Mutex::new(board);
        let engines = Watch::over(&self.engines);
        let fail = |error: Error| _ = lock(&board).failure.get_or_insert(error);

        thread::scope(|scope| {
            // Nothing is sent: the channel closes when the last worker ends.
            let (alive, ended) = mpsc::channel::<()>();
            for number in 0..jobs {
                let (alive, board, clock, fail, engines) = (alive.clone(), &board, &clock, &fail, &engines.engines);
                let work = move || {
                    let _alive = alive;
                    Worker::new(self, engines, board, clock)
                        .and_then(|mut worker| recycling(|| worker.work(number)))
                        .unwrap_or_else(fail);
                };
                if let Err(error) = thread::Builder::new().stack_size(8 << 20).spawn_scoped(scope, work) {
                    fail(Error::Unavailable(format!("cannot start {jobs} workers: {error}")));
                    break;
                }
            }
            drop(alive);
            self.keep_folder(&board, &mut ledger, &clock, &engines, &ended, &mut watch).unwrap_or_else(fail);
        });

        let mut board = lock(&board);
        if let Some(error) = board.failure.take() {
            return Err(error);
        }
        let all_tried = board.exhausted || self.cases.is_some_and(|all| self.shard.share_of(all) == board.tally.cases);
        let ending = match interrupted.load(Ordering::Relaxed) {
            _ if board.halted => Ending::Fault,
            _ if all_tried => Ending::Cases,
            true => Ending::Interrupted,
            false => Ending::Time,
        };
        let (causes, broken) = ledger.close();
        let (tally, unconfirmed) = (board.tally.clone(), board.unconfirmed);
        Ok(Summary {
            tally,
            elapsed: clock.start.elapsed(),
            ending,
            causes,
            unconfirmed,
            absentees: engines.absentees(),
            broken,
        })
    }

    /// Writes findings and counts as they come, until the workers have ended.
    fn keep_folder(
        &self,
        board: &Mutex<Board>,
        ledger: &mut Ledger,
        clock: &Clock,
        engines: &Watch,
        ended: &Receiver<()>,
        watch: &mut dyn FnMut(&Progress),
    ) -> Result<(), Error> {
        let (mut saved, mut overdue) = (Instant::now(), None);
        loop {
            let is_last = ended.recv_timeout(TICK) != Err(RecvTimeoutError::Timeout);
            if clock.is_overdue() && overdue.get_or_insert_with(Instant::now).elapsed() >= LAST_WORD {
                engines.cancelled.store(true, Ordering::Relaxed);
            }
            // Real engines do not repeat themselves anyway, and one slow minimisation should not hold others back.
            let found = lock(board).take_found(self.engines.is_empty() && !is_last);
            for found in found {
                let is_fault = found.finding.class.is_fault();
                let row = match &found.signature {
                    Some(likely) if is_fault => ledger.record_fault(likely, found.finding, &self.engines)?,
                    seen => ledger.record(seen.as_ref(), &found.finding)?,
                };
                if is_fault {
                    ledger.count(row, 1);
                    lock(board).halted |= self.fail_fast && !ledger.cause(row).known;
                }
            }
            if is_last || saved.elapsed() >= SAVE_EVERY {
                for group in lock(board).groups.iter_mut().filter(|group| group.uncounted > 0) {
                    if let Some(row) = ledger.row_of(&group.signature).or_else(|| ledger.known_row(&group.signature)) {
                        ledger.count(row, std::mem::take(&mut group.uncounted));
                    }
                }
                ledger.save_counts()?;
                saved = Instant::now();
            }
            let tally = lock(board).tally.clone();
            watch(&Progress { tally, elapsed: clock.start.elapsed(), written: ledger.written() });
            if is_last {
                return Ok(());
            }
        }
    }
}
