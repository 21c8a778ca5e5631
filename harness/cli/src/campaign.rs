use crate::evaluator::Evaluators;
use crate::{Class, Dialect, Error, Evaluator, Profile};
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::sync::atomic::AtomicBool;
use std::time::Duration;
use tabfuzz_campaign::{Space, default_budget, default_profile};

const DEFAULT_CASES: u64 = 10_000;

/// Generates programs, compares the evaluators on them and writes minimised findings, as `tabfuzz run` does.
///
/// ```
/// use tabfuzz::{Campaign, Class, Finding, Replay};
///
/// # let folder = tempfile::tempdir()?;
/// let summary = Campaign::new(&folder).seed(7).cases(200).run()?;
/// assert_eq!(summary.cases(), 200);
/// assert!(summary.count(Class::Unsound) > 0);
/// assert_eq!(summary.new_faults().count(), 0);
/// for path in summary.findings() {
///     assert_eq!(Finding::read(path)?.replay()?, Replay::Same);
/// }
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Campaign {
    settings: tabfuzz_campaign::Campaign,
    seed: u64,
    profile: Option<Profile>,
    evaluators: Evaluators,
}

impl Campaign {
    /// A campaign that writes to the folder `out`. It has seed 0, and ends after 10,000 cases unless
    /// [`cases`](Self::cases) or [`time`](Self::time) says otherwise.
    pub fn new(out: impl AsRef<Path>) -> Campaign {
        let space = Space::Random { seed: 0, profile: Profile::default() };
        let mut settings = tabfuzz_campaign::Campaign::new(space, out.as_ref().to_owned());
        settings.options.budget = None;
        Campaign { settings, seed: 0, profile: None, evaluators: Evaluators::default() }
    }

    /// Sets the seed. The same seed gives the same programs.
    pub fn seed(mut self, seed: u64) -> Campaign {
        self.seed = seed;
        self
    }

    /// Ends the campaign after this many programs.
    pub fn cases(mut self, cases: u64) -> Campaign {
        self.settings.cases = Some(cases);
        self
    }

    /// Ends the campaign after this long.
    pub fn time(mut self, time: Duration) -> Campaign {
        self.settings.time = Some(time);
        self
    }

    /// Sets how many programs are checked at once. The default, 0, means one for each core.
    pub fn jobs(mut self, jobs: usize) -> Campaign {
        self.settings.jobs = NonZeroUsize::new(jobs);
        self
    }

    /// Sets the kind of programs. The default is [`Profile::Engine`] with an evaluator of your own, and else
    /// [`Profile::Mixed`].
    pub fn profile(mut self, profile: Profile) -> Campaign {
        self.profile = Some(profile);
        self
    }

    /// Sets the dialect. Programs use only the modes that it has.
    pub fn dialect(mut self, dialect: Dialect) -> Campaign {
        self.settings.options.dialect = dialect;
        self
    }

    /// Sets the steps allowed to each evaluator and each search.
    pub fn budget(mut self, steps: u64) -> Campaign {
        self.settings.options.budget = Some(steps);
        self
    }

    /// Adds a folder whose findings count as known, as those already in the output folder do.
    pub fn known(mut self, folder: impl Into<PathBuf>) -> Campaign {
        self.settings.known.push(folder.into());
        self
    }

    /// Adds an evaluator of your own, under `name`. `make` is called for each worker, and whenever a fault is to be
    /// confirmed on a fresh one.
    pub fn evaluator<E: Evaluator + 'static>(
        mut self,
        name: &str,
        make: impl Fn() -> E + Send + Sync + 'static,
    ) -> Campaign {
        self.evaluators.add(name, make);
        self
    }

    /// Runs the campaign to its end.
    ///
    /// # Errors
    ///
    /// If the output folder cannot be written. The findings written until then are whole.
    pub fn run(&self) -> Result<Summary, Error> {
        let mut campaign = self.settings.clone();
        campaign.engines = self.evaluators.sources()?.to_vec();
        let has_engines = !campaign.engines.is_empty();
        campaign.space =
            Space::Random { seed: self.seed, profile: self.profile.unwrap_or(default_profile(has_engines)) };
        campaign.options.budget.get_or_insert(default_budget(campaign.space, has_engines));
        campaign.cases = campaign.cases.or(campaign.time.is_none().then_some(DEFAULT_CASES));
        campaign.run(&AtomicBool::new(false), |_| {}).map(Summary).map_err(Error::new)
    }
}

/// What a [`Campaign`] came to.
#[derive(Clone, Debug)]
pub struct Summary(tabfuzz_campaign::Summary);

impl Summary {
    /// How many programs were tried.
    pub fn cases(&self) -> u64 {
        self.0.tally.cases
    }

    /// How many of them had this class.
    pub fn count(&self, class: Class) -> u64 {
        self.0.tally.of_class(class)
    }

    /// The findings that the campaign wrote.
    pub fn findings(&self) -> impl Iterator<Item = &Path> {
        self.0.causes.iter().filter(|cause| cause.written).map(|cause| cause.entry.path.as_path())
    }

    /// The findings of class `contradiction` or `engine-bug` that were not already known.
    pub fn new_faults(&self) -> impl Iterator<Item = &Path> {
        self.0.new_faults().map(|cause| cause.entry.path.as_path())
    }
}
