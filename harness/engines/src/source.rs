//! Engines as a campaign holds them: one instance for each checker.

use crate::{Engine, Unavailable};
use std::sync::Arc;
use tabfuzz_program::Program;

type Start = dyn Fn() -> Result<Box<dyn Engine>, Unavailable> + Send + Sync;
type Admits = dyn Fn(&Program) -> bool + Send + Sync;

/// Starts one instance of an engine for each checker.
#[derive(Clone)]
pub struct EngineSource {
    name: String,
    start: Arc<Start>,
    admits: Arc<Admits>,
}

impl EngineSource {
    pub fn new(
        name: &str,
        start: impl Fn() -> Result<Box<dyn Engine>, Unavailable> + Send + Sync + 'static,
    ) -> EngineSource {
        EngineSource { name: name.to_owned(), start: Arc::new(start), admits: Arc::new(|_| true) }
    }

    #[must_use]
    pub fn admitting(self, admits: impl Fn(&Program) -> bool + Send + Sync + 'static) -> EngineSource {
        EngineSource { admits: Arc::new(admits), ..self }
    }

    /// Whether a campaign should try the program on this engine: it can be given it, and held to its answers.
    pub fn admits(&self, program: &Program) -> bool {
        (self.admits)(program)
    }

    pub fn name(&self) -> &str {
        &self.name
    }

    pub fn start(&self) -> Result<Box<dyn Engine>, Unavailable> {
        (self.start)()
    }
}

impl std::fmt::Debug for EngineSource {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        out.write_str(&self.name)
    }
}
