//! The options that several commands share.

use crate::exit::usage;
use clap::Args;
use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use std::hash::{BuildHasher, RandomState};
use std::path::{Path, PathBuf};
use tabfuzz_campaign::{Shard, Space, default_profile};
use tabfuzz_check::{Options, ProverChoice, Strata};
use tabfuzz_engines::{EngineSource, EngineSpec};
use tabfuzz_findings::Error;
use tabfuzz_generators::Profile;
use tabfuzz_program::{Dialect, InputError, Program, Source, read_program, read_source};

/// Where findings go unless `--out` says otherwise.
pub const NEW_FINDINGS: &str = "findings/new";

/// A parser for one of `choices`, which `--help` and the shell completions then list.
pub fn one_of<T: Copy + Send + Sync + 'static>(
    choices: impl IntoIterator<Item = (PossibleValue, T)>,
) -> impl TypedValueParser<Value = T> {
    let (names, values): (Vec<PossibleValue>, Vec<T>) = choices.into_iter().unzip();
    PossibleValuesParser::new(names.clone()).try_map(move |given| {
        names.iter().position(|name| name.matches(&given, false)).map(|at| values[at]).ok_or("not one of the choices")
    })
}

fn dialects() -> impl TypedValueParser<Value = Dialect> {
    one_of(Dialect::ALL.iter().map(|&dialect| (dialect.name().into(), dialect)))
}

fn profiles() -> impl TypedValueParser<Value = Profile> {
    one_of(Profile::ALL.iter().map(|&profile| (PossibleValue::new(profile.name()).help(profile.about()), profile)))
}

/// A whole number, in which `_` and `,` may group the digits.
pub fn count(text: &str) -> Result<u64, String> {
    let groups_of_three = text.split(',').skip(1).all(|group| group.len() == 3);
    let number = text.replace(['_', ','], "").parse().ok().filter(|_| groups_of_three);
    number.ok_or_else(|| format!("expected a whole number from 0 to {}", u64::MAX))
}

fn budget(text: &str) -> Result<u64, String> {
    count(text).ok().filter(|&steps| steps > 0).ok_or_else(|| "expected a number of steps, at least 1".into())
}

#[derive(Args)]
pub struct DialectOption {
    /// Whose reading of the tabling modes applies [default: reference, or the engine's]
    #[arg(long, value_name = "D", value_parser = dialects())]
    pub dialect: Option<Dialect>,
}

/// How a program is evaluated.
#[derive(Args)]
pub struct Evaluation {
    #[command(flatten)]
    pub dialect: DialectOption,
    /// With `calls`, every call variant is a stratum of its own, as minimax needs [default: predicates]
    #[arg(long, value_name = "S", value_parser = one_of([("predicates".into(), Strata::Predicates), ("calls".into(), Strata::Calls)]))]
    strata: Option<Strata>,
    /// Steps allowed to each evaluator and each search [default: grows with the program; fixed in a campaign]
    #[arg(long, value_name = "N", value_parser = budget)]
    budget: Option<u64>,
}

impl Evaluation {
    /// `base`, with what was given on the command line.
    pub fn over(&self, base: Options) -> Options {
        let (dialect, strata) = (self.dialect.dialect.unwrap_or(base.dialect), self.strata.unwrap_or(base.strata));
        Options { dialect, strata, budget: self.budget.or(base.budget), ..base }
    }
}

#[derive(Args)]
pub struct Engines {
    /// Compare with a real engine too: swipl, xsb, yap, picat, ciao, scryer, trealla, or the .toml file that describes one. It implies its dialect
    #[arg(long = "engine", value_name = "NAME[=PATH]")]
    pub specs: Vec<EngineSpec>,
}

impl Engines {
    pub fn any(&self) -> bool {
        !self.specs.is_empty()
    }

    /// One build of each engine.
    pub fn sources(&self) -> Result<Vec<EngineSource>, Error> {
        let is_repeated =
            |(at, spec): &(usize, &EngineSpec)| self.specs[..*at].iter().any(|it| it.name() == spec.name());
        match self.specs.iter().enumerate().find(is_repeated) {
            Some((_, spec)) => Err(usage(format!(
                "--engine {} is given twice; only `run` and `replay` take several builds",
                spec.name()
            ))),
            None => Ok(self.builds()),
        }
    }

    /// An engine that is given several times has as many builds.
    pub fn builds(&self) -> Vec<EngineSource> {
        let mut sources: Vec<EngineSource> = Vec::new();
        for source in self.specs.iter().map(EngineSource::described) {
            match sources.iter_mut().find(|earlier| earlier.name() == source.name()) {
                Some(earlier) => earlier.add_builds(source),
                None => sources.push(source),
            }
        }
        sources
    }

    /// The dialect that `--dialect` and the engines agree on, if any of them names one.
    pub fn dialect(&self, given: &DialectOption) -> Result<Option<Dialect>, Error> {
        let mut chosen = given.dialect.map(|dialect| (dialect, format!("--dialect {dialect}")));
        for spec in &self.specs {
            let option = format!("--engine {}", spec.name());
            let (dialect, other) = chosen.get_or_insert((spec.dialect(), option.clone()));
            if *dialect != spec.dialect() {
                return Err(usage(format!(
                    "{option} implies the dialect {}, so it cannot go with {other}",
                    spec.dialect()
                )));
            }
        }
        Ok(chosen.map(|(dialect, _)| dialect))
    }
}

/// How a program is evaluated and compared.
#[derive(Args)]
#[command(next_help_heading = "Evaluation")]
pub struct Comparison {
    #[command(flatten)]
    evaluation: Evaluation,
    #[command(flatten)]
    pub engines: Engines,
    /// With `z3`, also ask that program where the condition would be unknown [default: builtin]
    #[arg(long, value_name = "P", value_parser = one_of([("builtin".into(), ProverChoice::Builtin), ("z3".into(), ProverChoice::Z3)]))]
    prover: Option<ProverChoice>,
}

impl Comparison {
    /// The dialect, if an option names or implies one.
    pub fn dialect(&self) -> Result<Option<Dialect>, Error> {
        self.engines.dialect(&self.evaluation.dialect)
    }

    /// `base`, with what was given on the command line.
    pub fn over(&self, base: Options) -> Result<Options, Error> {
        let dialect = self.dialect()?.unwrap_or(base.dialect);
        Ok(Options { dialect, prover: self.prover.unwrap_or(base.prover), ..self.evaluation.over(base) })
    }
}

/// What is added to a user's program.
#[derive(Args)]
pub struct Additions {
    /// A goal to answer, in place of the file's `?-` lines. May be repeated
    #[arg(long = "query", value_name = "GOAL", allow_hyphen_values = true)]
    pub queries: Vec<String>,
    /// A file of further clauses. May be repeated
    #[arg(long, value_name = "FILE")]
    pub facts: Vec<PathBuf>,
}

impl Additions {
    /// Reads the facts, once for all the `files` that they will be added to.
    pub fn loader(&self, files: &[PathBuf]) -> Result<Loader<'_>, Error> {
        if files.iter().chain(&self.facts).filter(|path| *path == Path::new("-")).count() > 1 {
            return Err(usage("`-` is given more than once, and standard input can be read only once"));
        }
        Ok(Loader { queries: &self.queries, facts: self.facts.iter().map(|path| read_source(path)).collect() })
    }
}

pub struct Loader<'a> {
    queries: &'a [String],
    facts: Result<Vec<Source>, InputError>,
}

impl Loader<'_> {
    pub fn has_no_table(&self, main: &Source) -> bool {
        self.facts.as_ref().is_ok_and(|facts| facts.iter().chain([main]).all(Source::has_no_table))
    }

    pub fn complete(&self, main: Source) -> Result<Program, InputError> {
        read_program([main].into_iter().chain(self.facts.clone()?).collect(), self.queries)
    }
}

/// Which programs `run` tries and `gen` writes.
#[derive(Args)]
#[command(next_help_heading = "Programs")]
pub struct Selection {
    /// The same seed gives the same programs [default: a random one, which is printed]
    #[arg(long, value_name = "N", value_parser = count)]
    seed: Option<u64>,
    /// How many programs, over all shards
    #[arg(long, value_name = "N", value_parser = count)]
    pub cases: Option<u64>,
    /// What kind of programs [default: mixed, or engine with --engine]
    #[arg(long, value_name = "P", value_parser = profiles())]
    profile: Option<Profile>,
    /// Every program of a small grammar up to this size, in place of random ones; scripts with a --profile of scripts
    #[arg(long, value_name = "SIZE", conflicts_with = "seed", value_parser = clap::value_parser!(u8).range(1..))]
    pub exhaustive: Option<u8>,
    /// Only the I-th of N equal parts, counting from 1
    #[arg(long, value_name = "I/N", default_value_t = Shard::WHOLE)]
    pub shard: Shard,
}

impl Selection {
    pub fn space(&self, has_engines: bool) -> Result<Space, Error> {
        if let Some(size) = self.exhaustive {
            return match self.profile {
                None => Ok(Space::Exhaustive { size: size.into() }),
                Some(profile) if Profile::SCRIPTS.contains(&profile) => {
                    Ok(Space::ExhaustiveScripts { size: size.into(), profile })
                }
                Some(profile) => Err(usage(format!(
                    "--exhaustive cannot be used with --profile {profile}, only with strategies, updates or negation"
                ))),
            };
        }
        if self.seed.is_none() && self.shard != Shard::WHOLE {
            return Err(usage("--shard needs --seed, so that all the shards divide the same cases"));
        }
        // Short enough to type, and exact in every reader of JSON.
        let seed = self.seed.unwrap_or_else(|| RandomState::new().hash_one(0) % 1_000_000_000);
        Ok(Space::Random { seed, profile: self.profile.unwrap_or(default_profile(has_engines)) })
    }
}

/// The options that give these programs again.
pub fn space_options(space: Space, dialect: Dialect) -> String {
    match space {
        Space::Random { seed, profile } => format!("--seed {seed} --profile {profile} --dialect {dialect}"),
        Space::Exhaustive { size } => format!("--exhaustive {size} --dialect {dialect}"),
        Space::ExhaustiveScripts { size, profile } => {
            format!("--exhaustive {size} --profile {profile} --dialect {dialect}")
        }
    }
}
