//! Whether one build of an engine has a finding's fault, for `git bisect run`.

use crate::{BudgetLimit, Error, Finding, Mark, Replayed, Replayer, Stored};
use tabfuzz_check::{Class, Examiner, Options, Status};
use tabfuzz_engines::EngineSource;
use tabfuzz_program::{InputError, Program};

/// Every engine with tables answers this, so a build that does not is broken, whatever it does with a finding.
const TRIVIAL: &str = ":- table p/1.\np(a).\n";

/// From the least to the most telling, so that the verdict on several findings is the greatest of theirs.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Build {
    Right,
    /// Why the build says nothing about this fault.
    Untestable(String),
    Faulty,
}

impl Build {
    /// An error is in the finding or in the options, and so would be the same for every build.
    pub fn test(
        Stored { path, finding }: &Stored,
        engines: &[EngineSource],
        limit: BudgetLimit,
    ) -> Result<Build, Error> {
        let name = path.to_string_lossy();
        let tested = limit.admit(&name, finding).and_then(|finding| test(&name, &finding, engines));
        match tested {
            Err(Error::Unavailable(why)) => Ok(Build::Untestable(why)),
            tested => tested.map_err(|error| error.in_file(path)),
        }
    }
}

fn test(name: &str, finding: &Finding, engines: &[EngineSource]) -> Result<Build, Error> {
    if finding.class != Class::EngineBug {
        return Err(InputError::new(format!("it is {}, and only an engine-bug can be bisected", finding.class)).into());
    }
    let now = match Replayer::new(engines.to_vec()).replay(name, &Finding { status: Mark::New, ..finding.clone() })? {
        Replayed::Skipped(why) => return Err(InputError::new(why).into()),
        Replayed::Changed { now, .. } => *now,
        _ => finding.clone(),
    };
    let statuses = |of: &Finding| -> Vec<Option<Status>> {
        finding.engine_names().iter().map(|&engine| of.results.get(engine).map(|result| result.status)).collect()
    };
    let is_complete = statuses(&now).iter().all(|&status| status == Some(Status::Complete));
    let trivial = Examiner::new(Options { dialect: finding.dialect, ..Options::default() }, engines)?
        .report(&Program::parse(TRIVIAL)?)?;
    let otherwise = || Build::Untestable(now.reason.clone().unwrap_or_else(|| format!("it is {} here", now.class)));
    Ok(match now.class {
        _ if trivial.class != Class::Sound || trivial.results.values().any(|it| it.status != Status::Complete) => {
            Build::Untestable("it fails on a table of one fact".into())
        }
        Class::EngineBug if statuses(&now) == statuses(finding) => Build::Faulty,
        Class::EngineBug | Class::Contradiction | Class::Inconclusive => otherwise(),
        _ if is_complete => Build::Right,
        _ => otherwise(),
    })
}
