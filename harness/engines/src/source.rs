//! Engines as a campaign holds them: one instance for each checker.

use crate::{Engine, Unavailable};
use std::sync::Arc;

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

    pub fn start(&self) -> Result<Box<dyn Engine>, Unavailable> {
        (self.start)()
    }
}

impl std::fmt::Debug for EngineSource {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        out.write_str(&self.name)
    }
}
