//! Engines as a campaign holds them: one instance for each checker.

use crate::{Engine, EngineSpec, Unavailable};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use tabfuzz_program::Program;

/// It takes the flag that cancels the start.
type Start = dyn Fn(Arc<AtomicBool>) -> Result<Box<dyn Engine>, Unavailable> + Send + Sync;
type Admits = dyn Fn(&Program) -> bool + Send + Sync;

/// Starts one instance of an engine for each checker.
#[derive(Clone)]
pub struct EngineSource {
    name: String,
    /// One for each build, and at least one.
    starts: Vec<Arc<Start>>,
    admits: Arc<Admits>,
    spec: Option<EngineSpec>,
}

impl EngineSource {
    pub fn new(
        name: &str,
        start: impl Fn() -> Result<Box<dyn Engine>, Unavailable> + Send + Sync + 'static,
    ) -> EngineSource {
        EngineSource {
            name: name.to_owned(),
            starts: vec![Arc::new(move |_| start())],
            admits: Arc::new(|_| true),
            spec: None,
        }
    }

    pub fn described(spec: &EngineSpec) -> EngineSource {
        let (starter, admitter) = (spec.clone(), spec.clone());
        EngineSource {
            name: spec.name().to_owned(),
            starts: vec![Arc::new(move |cancelled| starter.start_unless(cancelled))],
            admits: Arc::new(move |program| admitter.admits(program)),
            spec: Some(spec.clone()),
        }
    }

    #[must_use]
    pub fn admitting(self, admits: impl Fn(&Program) -> bool + Send + Sync + 'static) -> EngineSource {
        EngineSource { admits: Arc::new(admits), ..self }
    }

    /// Has each instance pass through `prepare` once it is started.
    #[must_use]
    pub fn prepared(mut self, prepare: impl Fn(Box<dyn Engine>) -> Box<dyn Engine> + Send + Sync + 'static) -> Self {
        let prepare = Arc::new(prepare);
        for start in &mut self.starts {
            let (plain, prepare) = (Arc::clone(start), Arc::clone(&prepare));
            *start = Arc::new(move |cancelled| plain(cancelled).map(&*prepare));
        }
        self
    }

    /// Has each instance give up once the flag is set, also while it starts.
    #[must_use]
    pub fn cancelled_by(mut self, flag: &Arc<AtomicBool>) -> EngineSource {
        for start in &mut self.starts {
            let (plain, flag) = (Arc::clone(start), Arc::clone(flag));
            *start = Arc::new(move |_| {
                let mut engine = plain(Arc::clone(&flag))?;
                engine.cancel_when(Arc::clone(&flag));
                Ok(engine)
            });
        }
        self
    }

    /// Adds the builds of `other`, which is the same engine.
    pub fn add_builds(&mut self, other: EngineSource) {
        self.starts.extend(other.starts);
    }

    /// The sets of one build of each engine that together hold every build. Where there is no engine, one empty set.
    pub fn line_ups(engines: &[EngineSource]) -> Vec<Vec<EngineSource>> {
        let build = |engine: &EngineSource, nth: usize| EngineSource {
            starts: vec![Arc::clone(&engine.starts[nth % engine.starts.len()])],
            ..engine.clone()
        };
        let most = engines.iter().map(|engine| engine.starts.len()).max().unwrap_or(1);
        (0..most).map(|nth| engines.iter().map(|engine| build(engine, nth)).collect()).collect()
    }

    pub fn name(&self) -> &str {
        &self.name
    }

    /// `None` for an evaluator that a library user adds.
    pub fn spec(&self) -> Option<&EngineSpec> {
        self.spec.as_ref()
    }

    /// Whether a campaign should try the program on this engine: it can be given it, and held to its answers.
    pub fn admits(&self, program: &Program) -> bool {
        (self.admits)(program)
    }

    /// Starts its first build.
    pub fn start(&self) -> Result<Box<dyn Engine>, Unavailable> {
        self.starts[0](Arc::default())
    }
}

impl std::fmt::Debug for EngineSource {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        out.write_str(&self.name)
    }
}
