use crate::Error;
use std::sync::Arc;
use tabfuzz_check::catch_panic;
use tabfuzz_engines::{Engine, EngineSource, Feature, Reply, Unavailable, features};
use tabfuzz_program::{Dialect, Program, Writer};

/// A tabling engine of your own, which tabfuzz judges as it does a real Prolog system.
///
/// Where it is wrong on a program that gives it no excuse, or panics, the class is
/// [`EngineBug`](crate::Class::EngineBug). It must end on every program that tabfuzz's own evaluators end on.
/// It is not asked about a program with `as` options, updates or undefined answers, and campaigns generate none for it.
///
/// ```
/// use tabfuzz::{Checker, Class, Evaluator, Failure};
///
/// struct KnowsNothing;
///
/// impl Evaluator for KnowsNothing {
///     fn answer(&mut self, _program: &str, goals: &[String]) -> Result<Vec<Vec<String>>, Failure> {
///         Ok(vec![Vec::new(); goals.len()])
///     }
/// }
///
/// let report = Checker::new().evaluator("mine", || KnowsNothing).check(":- table p(max).  p(1).  p(2).")?;
/// assert_eq!(report.class(), Class::EngineBug);
/// assert_eq!(report.disagree(), ["mine"]);
/// # Ok::<(), tabfuzz::Error>(())
/// ```
pub trait Evaluator: Send {
    /// Gives, for each goal, its instances in any order, as Prolog text such as `path(a,b,3)`.
    ///
    /// `program` is Prolog text with table declarations and without queries. It holds only what the goals reach, and
    /// calls only its own predicates and the built-ins that tabfuzz has too. All text uses the standard operators.
    fn answer(&mut self, program: &str, goals: &[String]) -> Result<Vec<Vec<String>>, Failure>;

    /// The version that findings record.
    fn version(&self) -> String {
        "unknown".into()
    }
}

/// Why an [`Evaluator`] has no answers.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Failure {
    /// It lacks a feature, or ran out of resources. This is not held against it.
    Unsupported(String),
    /// It raised an error. This is a fault if the program has none.
    Error(String),
    /// It crashed. This is always a fault.
    Crash(String),
    /// It did not end in time. This is a fault if the program ends.
    Timeout(String),
}

/// The evaluators that a builder has been given.
#[derive(Clone, Debug, Default)]
pub(crate) struct Evaluators(Vec<EngineSource>);

impl Evaluators {
    pub fn add<E: Evaluator + 'static>(&mut self, name: &str, make: impl Fn() -> E + Send + Sync + 'static) {
        let (own_name, make) = (name.to_owned(), Arc::new(make));
        let source = EngineSource::new(name, move || {
            let make = Arc::clone(&make);
            let evaluator =
                catch_panic(|| make()).map_err(|why| Unavailable(format!("{own_name} did not start: {why}")))?;
            let (name, version) = (own_name.clone(), evaluator.version());
            Ok(Box::new(Adapter { name, version, evaluator: Some(evaluator), make }))
        });
        self.0.push(source.admitting(|program| beyond_the_trait(program).is_none() && is_familiar(program)));
    }

    pub fn sources(&self) -> Result<&[EngineSource], Error> {
        let mut taken = vec!["", "post-processing", "greedy", "batch", "local"];
        for name in self.0.iter().map(EngineSource::name) {
            if taken.contains(&name) {
                return Err(Error::message(format!("an evaluator needs a name of its own, and `{name}` is not one")));
            }
            taken.push(name);
        }
        Ok(&self.0)
    }
}

/// What [`Evaluator::answer`] has no way to be told, or to say.
fn beyond_the_trait(program: &Program) -> Option<&'static str> {
    let mut options = program.tables.iter().map(|it| it.options).chain(program.dynamic.iter().map(|it| it.options));
    match () {
        _ if !program.has_only_goals() => Some("steps other than goals"),
        _ if options.any(|options| !options.is_empty()) => Some("`as` options"),
        _ => features(program).contains(&Feature::Undefined).then_some("undefined answers"),
    }
}

/// Whether it keeps to ground answers and to `\+`, which is all that campaigns promise an [`Evaluator`].
fn is_familiar(program: &Program) -> bool {
    features(program).is_disjoint(&[Feature::Tnot, Feature::Variables].into())
}

struct Adapter<E, F> {
    name: String,
    version: String,
    /// `None` after a panic.
    evaluator: Option<E>,
    make: Arc<F>,
}

impl<E: Evaluator, F: Fn() -> E + Send + Sync> Engine for Adapter<E, F> {
    fn name(&self) -> &str {
        &self.name
    }

    fn version(&self) -> &str {
        &self.version
    }

    fn answer(&mut self, program: &Program, _: Dialect) -> Result<Reply, Unavailable> {
        if let Some(what) = beyond_the_trait(program) {
            return Ok(Reply::Stopped(format!("an evaluator of your own cannot be given a program with {what}")));
        }
        let writer = Writer::new(&program.terms, &[]);
        let goals: Vec<String> = program.queries.iter().map(|query| writer.query(query)).collect();
        let text = Program { queries: Vec::new(), operators: Vec::new(), ..program.clone() }.to_text();
        let answered = catch_panic(|| {
            let mut evaluator = self.evaluator.take().unwrap_or_else(&*self.make);
            let answers = evaluator.answer(&text, &goals);
            self.evaluator = Some(evaluator);
            answers
        });
        Ok(match answered {
            Ok(Ok(answers)) if answers.len() == goals.len() => Reply::holding(answers),
            Ok(Ok(answers)) => Reply::Error(format!("{} lists of answers for {} goals", answers.len(), goals.len())),
            Ok(Err(Failure::Unsupported(why))) => Reply::Stopped(why),
            Ok(Err(Failure::Error(why))) => Reply::Error(why),
            Ok(Err(Failure::Crash(why))) => Reply::crash(why),
            Ok(Err(Failure::Timeout(why))) => Reply::Timeout(why),
            Err(message) => Reply::crash(format!("panicked: {message}")),
        })
    }

    fn answer_afresh(&mut self, program: &Program, dialect: Dialect) -> Result<Reply, Unavailable> {
        self.evaluator = None;
        self.answer(program, dialect)
    }
}
