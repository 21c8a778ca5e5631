//! Engines as a campaign holds them: one instance for each checker.

use crate::Error;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use tabfuzz_eval::external::{Engine, Reply, Unavailable};
use tabfuzz_program::{Dialect, Program};

type Start = dyn Fn() -> Result<Box<dyn Engine>, Unavailable> + Send + Sync;

/// Starts one instance of an engine for each checker.
#[derive(Clone)]
pub struct EngineSource {
    name: String,
    start: Arc<Start>,
}

impl EngineSource {
    pub fn new(
        name: &str,
        start: impl Fn() -> Result<Box<dyn Engine>, Unavailable> + Send + Sync + 'static,
    ) -> EngineSource {
        EngineSource { name: name.to_owned(), start: Arc::new(start) }
    }

    pub fn name(&self) -> &str {
        &self.name
    }

    /// While `hasty` is set, the engine's first reply stands and is not confirmed in a fresh process.
    pub(crate) fn start(&self, hasty: &Arc<AtomicBool>) -> Result<Box<dyn Engine>, Error> {
        let engine = (self.start)().map_err(|Unavailable(why)| Error::Unavailable(why))?;
        Ok(Box::new(Started { engine, hasty: Arc::clone(hasty), last: None }))
    }
}

impl std::fmt::Debug for EngineSource {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        out.write_str(&self.name)
    }
}

struct Started {
    engine: Box<dyn Engine>,
    hasty: Arc<AtomicBool>,
    /// The last reply, if it was given in haste. The checker asks afresh only about the program it has just asked about.
    last: Option<Reply>,
}

impl Engine for Started {
    fn name(&self) -> &str {
        self.engine.name()
    }

    fn version(&self) -> &str {
        self.engine.version()
    }

    fn answer(&mut self, program: &Program, dialect: Dialect) -> Result<Reply, Unavailable> {
        let reply = self.engine.answer(program, dialect)?;
        self.last = self.hasty.load(Ordering::Relaxed).then(|| reply.clone());
        Ok(reply)
    }

    fn answer_afresh(&mut self, program: &Program, dialect: Dialect) -> Result<Reply, Unavailable> {
        self.last.take().map_or_else(|| self.engine.answer_afresh(program, dialect), Ok)
    }
}
