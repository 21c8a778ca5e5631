//! Engines as a campaign runs them: they stop when it must, and their silences are counted.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, PoisonError};
use tabfuzz_engines::{Engine, EngineSource, Reply, Unavailable};
use tabfuzz_program::{Dialect, Program};

/// How one engine's long-lived process replied. A program on which it fails is asked about several times.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Attendance {
    pub engine: String,
    pub asked: u64,
    /// How often it gave no verdict, and why it last did not.
    pub silent: u64,
    pub reason: String,
}

pub struct Watch {
    pub engines: Vec<EngineSource>,
    pub cancelled: Arc<AtomicBool>,
    attendances: Vec<Arc<Mutex<Attendance>>>,
}

impl Watch {
    pub fn over(engines: &[EngineSource]) -> Watch {
        let mut watch = Watch { engines: Vec::new(), cancelled: Arc::default(), attendances: Vec::new() };
        for source in engines {
            let attendance = Arc::new(Mutex::new(Attendance { engine: source.name().into(), ..Attendance::default() }));
            watch.attendances.push(Arc::clone(&attendance));
            let cancelled = Arc::clone(&watch.cancelled);
            watch.engines.push(source.clone().cancelled_by(&cancelled).prepared(move |mut engine| {
                engine.allow_shortcuts();
                Box::new(Watched { engine, attendance: Arc::clone(&attendance), cancelled: Arc::clone(&cancelled) })
            }));
        }
        watch
    }

    /// The engines that gave no verdict on most programs.
    pub fn absentees(&self) -> Vec<Attendance> {
        let all = self.attendances.iter().map(|it| it.lock().unwrap_or_else(PoisonError::into_inner).clone());
        all.filter(|attendance| 2 * attendance.silent > attendance.asked).collect()
    }
}

struct Watched {
    engine: Box<dyn Engine>,
    attendance: Arc<Mutex<Attendance>>,
    cancelled: Arc<AtomicBool>,
}

impl Engine for Watched {
    fn name(&self) -> &str {
        self.engine.name()
    }

    fn version(&self) -> &str {
        self.engine.version()
    }

    fn answer(&mut self, program: &Program, dialect: Dialect) -> Result<Reply, Unavailable> {
        let reply = self.engine.answer(program, dialect)?;
        if self.cancelled.load(Ordering::Relaxed) {
            return Ok(reply);
        }
        let mut attendance = self.attendance.lock().unwrap_or_else(PoisonError::into_inner);
        attendance.asked += 1;
        if let Reply::Stopped(reason) = &reply {
            attendance.silent += 1;
            attendance.reason.clone_from(reason);
        }
        Ok(reply)
    }

    fn exclusion(&self, program: &Program) -> Option<String> {
        self.engine.exclusion(program)
    }

    fn answer_afresh(&mut self, program: &Program, dialect: Dialect) -> Result<Reply, Unavailable> {
        self.engine.answer_afresh(program, dialect)
    }

    fn goals_before_failure(&self) -> Option<usize> {
        self.engine.goals_before_failure()
    }
}
