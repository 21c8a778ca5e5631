use crate::evaluator::Evaluators;
use crate::{Class, Dialect, Error, Evaluator};
use tabfuzz_check::{Examiner, Options, Status, Strata};
use tabfuzz_program::{Source, read_program};

/// Compares the evaluators on a program, as `tabfuzz check` does.
///
/// ```
/// use tabfuzz::{Checker, Class, Dialect};
///
/// let program = "
///     :- table distance(_,min).
///     distance(home,0).
///     distance(To,Km) :- distance(From,Before), road(From,To,Step), Km is Before + Step.
///     road(home,park,2).  road(park,work,3).  road(home,work,9).";
/// let report = Checker::new().dialect(Dialect::Swi).query("distance(work,Km)").check(program)?;
/// assert_eq!(report.class(), Class::Sound);
/// assert_eq!(report.answers("local").unwrap(), ["distance(work,5)"]);
/// # Ok::<(), tabfuzz::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Checker {
    pub(crate) options: Options,
    is_dialect_chosen: bool,
    queries: Vec<String>,
    pub(crate) evaluators: Evaluators,
}

impl Checker {
    /// A checker for the reference dialect, with a budget that grows with the program.
    pub fn new() -> Checker {
        Checker::default()
    }

    /// Sets whose reading of the tabling modes applies.
    pub fn dialect(mut self, dialect: Dialect) -> Checker {
        self.options.dialect = dialect;
        self.is_dialect_chosen = true;
        self
    }

    /// Sets the steps allowed to each evaluator and each search.
    pub fn budget(mut self, steps: u64) -> Checker {
        self.options.budget = Some(steps);
        self
    }

    /// Makes every call variant a stratum of its own, as `--strata calls` does.
    pub fn strata_by_call(mut self) -> Checker {
        self.options.strata = Strata::Calls;
        self
    }

    /// Adds a goal. Goals given here replace the program's `?-` lines.
    pub fn query(mut self, goal: &str) -> Checker {
        self.queries.push(goal.to_owned());
        self
    }

    /// Adds an evaluator of your own, under `name`. `make` is called whenever a fresh one is needed.
    pub fn evaluator<E: Evaluator + 'static>(
        mut self,
        name: &str,
        make: impl Fn() -> E + Send + Sync + 'static,
    ) -> Checker {
        self.evaluators.add(name, make);
        self
    }

    /// Reads and classifies Prolog text.
    ///
    /// # Errors
    ///
    /// If the text is not a program that tabfuzz accepts. Running out of budget is a result, not an error.
    pub fn check(&self, program: &str) -> Result<Report, Error> {
        let program = read_program(vec![Source::new("program", program)], &self.queries).map_err(Error::new)?;
        let mut examiner = Examiner::new(self.options, self.evaluators.sources()?).map_err(Error::new)?;
        examiner.review(&program, self.is_dialect_chosen).map(Report).map_err(Error::new)
    }
}

/// The verdict on one program.
#[derive(Clone, Debug)]
pub struct Report(tabfuzz_check::Report);

impl Report {
    /// The verdict in one word.
    pub fn class(&self) -> Class {
        self.0.class
    }

    /// The verdict in one sentence. Its wording may change.
    pub fn summary(&self) -> &str {
        &self.0.summary
    }

    /// The evaluators whose answers differ from the specification's.
    pub fn disagree(&self) -> &[String] {
        &self.0.disagree
    }

    /// The names of the evaluators that ran, with the specification, `post-processing`, first.
    pub fn evaluators(&self) -> impl Iterator<Item = &str> {
        self.0.results.keys().map(String::as_str)
    }

    /// An evaluator's answers in the standard order of terms, if it ran and completed.
    pub fn answers(&self, evaluator: &str) -> Option<&[String]> {
        self.0.results.get(evaluator).filter(|outcome| outcome.status == Status::Complete)?.answers.as_deref()
    }

    /// The kind and the message of each warning.
    pub fn warnings(&self) -> impl Iterator<Item = (&str, &str)> {
        self.0.warnings.iter().map(|warning| (warning.kind.as_str(), warning.message.as_str()))
    }

    /// The whole report, as `tabfuzz check --json` prints it but without `file`.
    pub fn to_json(&self) -> String {
        serde_json::to_string(&self.0).expect("a report has only text for keys")
    }
}
