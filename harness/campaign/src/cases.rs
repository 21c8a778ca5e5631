//! Which programs a campaign tries, in what order, and in which shard.

use std::fmt;
use std::str::FromStr;
use std::sync::Arc;
use tabfuzz_engines::EngineSource;
use tabfuzz_findings::Origin;
use tabfuzz_generators::{Config, Profile};
use tabfuzz_program::{Dialect, Program};

/// How often a random case is drawn before one that an engine does not admit is put up with.
const MOST_DRAWS: u64 = 200;

/// Where the programs come from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Space {
    Random {
        seed: u64,
        profile: Profile,
    },
    Exhaustive {
        size: usize,
    },
    /// The profile is one of [`Profile::SCRIPTS`].
    ExhaustiveScripts {
        size: usize,
        profile: Profile,
    },
}

impl Space {
    pub fn origin(self, case: u64) -> Origin {
        let origin = Origin { case: Some(case), ..Origin::default() };
        match self {
            Space::Random { seed, profile } => {
                Origin { seed: Some(seed), profile: Some(profile.name().into()), ..origin }
            }
            Space::Exhaustive { size } => Origin { exhaustive: Some(size), ..origin },
            Space::ExhaustiveScripts { size, profile } => {
                Origin { exhaustive: Some(size), profile: Some(profile.name().into()), ..origin }
            }
        }
    }
}

/// One of several runs that together try each case once: `I/N` has the cases whose number is `I - 1` modulo `N`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shard {
    index: u64,
    count: u64,
}

impl Shard {
    pub const WHOLE: Shard = Shard { index: 1, count: 1 };

    pub fn new(index: u64, count: u64) -> Result<Shard, String> {
        if (1..=count).contains(&index) {
            Ok(Shard { index, count })
        } else {
            Err(format!("there is no shard {index} of {count}; shards count from 1"))
        }
    }

    /// How many of the first `cases` are this shard's.
    pub fn share_of(self, cases: u64) -> u64 {
        cases.saturating_sub(self.index - 1).div_ceil(self.count)
    }
}

impl FromStr for Shard {
    type Err = String;

    fn from_str(text: &str) -> Result<Shard, String> {
        let numbers = text.split_once('/').and_then(|(index, count)| Some((index.parse().ok()?, count.parse().ok()?)));
        let (index, count) = numbers.ok_or("a shard is written I/N, as in 2/4")?;
        Shard::new(index, count)
    }
}

impl fmt::Display for Shard {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "{}/{}", self.index, self.count)
    }
}

/// A numbered program. A random one is generated only when asked for, so handing it to a worker costs nothing.
pub struct Case {
    pub number: u64,
    recipe: Recipe,
}

enum Recipe {
    Generate(u64, Config, Arc<[EngineSource]>),
    Ready(Box<Program>),
}

impl Case {
    pub fn program(self) -> Program {
        match self.recipe {
            Recipe::Generate(seed, config, engines) => {
                // Far apart, so that the later draws of one seed are not the first draws of a seed that people type.
                let draw = |nth: u64| {
                    tabfuzz_generators::case(seed ^ nth.wrapping_mul(0x9e37_79b9_7f4a_7c15), self.number, &config)
                };
                (0..MOST_DRAWS).map(draw).find(|program| is_admitted(&engines, program)).unwrap_or_else(|| draw(0))
            }
            Recipe::Ready(program) => *program,
        }
    }
}

fn is_admitted(engines: &[EngineSource], program: &Program) -> bool {
    engines.iter().all(|engine| engine.admits(program))
}

/// The cases of one shard, in order. They count from 0.
pub struct Cases {
    numbers: std::iter::StepBy<std::ops::Range<u64>>,
    supply: Supply,
    engines: Arc<[EngineSource]>,
}

enum Supply {
    Random(u64, Config),
    Listed(Box<dyn Iterator<Item = Program> + Send>),
}

impl Cases {
    /// `limit` counts the cases of all shards together.
    pub fn new(space: Space, dialect: Dialect, limit: Option<u64>, shard: Shard) -> Cases {
        let [first, step] = [shard.index - 1, shard.count].map(|number| usize::try_from(number).unwrap_or(usize::MAX));
        let supply = match space {
            Space::Random { seed, profile } => Supply::Random(seed, Config { profile, dialect }),
            Space::ExhaustiveScripts { size, profile } => {
                let scripts = tabfuzz_generators::exhaustive_scripts(size, Config { profile, dialect });
                Supply::Listed(Box::new(scripts.skip(first).step_by(step).fuse()))
            }
            Space::Exhaustive { size } => {
                Supply::Listed(Box::new(tabfuzz_generators::exhaustive(size, dialect).skip(first).step_by(step).fuse()))
            }
        };
        Cases { numbers: (shard.index - 1..limit.unwrap_or(u64::MAX)).step_by(step), supply, engines: Arc::new([]) }
    }

    /// Only programs that the engines admit: a random case is drawn again, and a listed one left out.
    #[must_use]
    pub fn admitted_by(self, engines: &[EngineSource]) -> Cases {
        Cases { engines: engines.into(), ..self }
    }
}

impl Iterator for Cases {
    type Item = Case;

    fn next(&mut self) -> Option<Case> {
        loop {
            let number = self.numbers.next()?;
            let recipe = match &mut self.supply {
                Supply::Random(seed, config) => Recipe::Generate(*seed, *config, Arc::clone(&self.engines)),
                Supply::Listed(programs) => match programs.next()? {
                    program if is_admitted(&self.engines, &program) => Recipe::Ready(Box::new(program)),
                    _ => continue,
                },
            };
            return Some(Case { number, recipe });
        }
    }
}
