//! Engines as a campaign holds them: one instance for each checker.

use crate::Error;
use std::sync::Arc;
use tabfuzz_eval::external::{Engine, Unavailable};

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

    pub(crate) fn start(&self) -> Result<Box<dyn Engine>, Error> {
        (self.start)().map_err(|Unavailable(why)| Error::Unavailable(why))
    }
}

impl std::fmt::Debug for EngineSource {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        out.write_str(&self.name)
    }
}
