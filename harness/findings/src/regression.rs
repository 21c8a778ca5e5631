//! Replays a finding's file, and accepts what has changed if asked to.

use crate::lock::Locks;
use crate::{BudgetLimit, Error, FileError, Finding, Replayed, Replayer, Showing, Stored, plain};
use serde::Serialize;
use std::fs;
use std::path::{Path, PathBuf};
use tabfuzz_check::{Class, Outcome};

/// How one file fared, in the order of a summary.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, strum::Display)]
#[serde(rename_all = "lowercase")]
#[strum(serialize_all = "lowercase")]
pub enum Fate {
    Same,
    Fixed,
    Refined,
    Skipped,
    Changed,
    Updated,
    Broken,
}

pub struct Regression {
    pub replayer: Replayer,
    pub limit: BudgetLimit,
    /// Whether a changed finding is rewritten.
    pub update: bool,
}

impl Regression {
    /// Gives the fate with its details, a sentence each.
    pub fn test(&mut self, Stored { path, finding }: &Stored) -> Result<(Fate, Vec<String>), Error> {
        let name = path.to_string_lossy();
        let mut replay = || {
            let admitted = self.limit.admit(&name, finding)?;
            Ok::<_, Error>((self.replayer.replay(&name, &admitted)?, self.replayer.survey(&name, &admitted)?))
        };
        let (replayed, survey) = replay().map_err(|error| error.in_file(path))?;
        let (mut changes, now) = match with_survey(replayed, finding, &survey, self.update) {
            Replayed::Same => return Ok((Fate::Same, survey.iter().map(Showing::to_string).collect())),
            Replayed::Fixed => return Ok((Fate::Fixed, survey.iter().map(Showing::to_string).collect())),
            Replayed::Skipped(why) => return Ok((Fate::Skipped, vec![why])),
            Replayed::Changed { changes, now } if !self.update => {
                return Ok((if finding.is_refined_by(&now) { Fate::Refined } else { Fate::Changed }, changes));
            }
            Replayed::Changed { changes, now } => (changes, now),
        };
        // Replaying can take long, so the lock is taken only now, and someone may have changed the file meanwhile.
        let locks = Locks::take(&[], &[path]);
        let (current, bytes) = Stored::load_with_bytes(path)?;
        if current.finding != (Finding { note: current.finding.note.clone(), ..finding.clone() }) {
            drop(locks);
            return self.test(&current);
        }
        let now = Stored { finding: Finding { note: current.finding.note, budget: finding.budget, ..*now }, ..current };
        locks.rewrite(path, &now.written_over(&bytes)?)?;
        changes.extend(move_to_class(path, finding, &now.finding)?.map(|to| format!("it is now {}", to.display())));
        Ok((Fate::Updated, changes))
    }
}

/// A build that does otherwise than is recorded for its version is a change. A new version is one only to an `update`.
fn with_survey(replayed: Replayed, finding: &Finding, survey: &[Showing], update: bool) -> Replayed {
    let is_news = |now: &Showing| {
        let mut recorded = finding.shown.iter().filter(|before| before.build == now.build).peekable();
        if recorded.peek().is_none() { update } else { recorded.all(|before| (before.times > 0) != (now.times > 0)) }
    };
    let (mut changes, mut now) = match replayed {
        Replayed::Changed { changes, now } if !survey.is_empty() => (changes, now),
        Replayed::Same | Replayed::Fixed if survey.iter().any(is_news) => (Vec::new(), Box::new(finding.clone())),
        _ => return replayed,
    };
    changes.extend(survey.iter().map(Showing::to_string));
    now.shown.retain(|before| survey.iter().all(|it| it.build != before.build));
    now.shown.extend(survey.iter().cloned());
    Replayed::Changed { changes, now }
}

impl Finding {
    /// Whether this was left open, and `now` decides it without a fault and without taking an answer back.
    pub fn is_refined_by(&self, now: &Finding) -> bool {
        let engines = self.engine_names();
        let holds = |(name, before): (&String, &Outcome)| {
            let after = now.results.get(name).and_then(|after| after.answers.as_ref());
            engines.contains(&name.as_str()) || before.answers.as_ref().zip(after).is_none_or(|(old, new)| old == new)
        };
        self.is_refined_to(now.class) && self.results.iter().all(holds)
    }

    pub(crate) fn is_refined_to(&self, class: Class) -> bool {
        self.class == Class::Inconclusive && class != Class::Inconclusive && !class.is_fault()
    }
}

/// A file that was in the folder of its class moves if that has changed. This says where to.
fn move_to_class(path: &Path, before: &Finding, now: &Finding) -> Result<Option<PathBuf>, FileError> {
    let Some(folder) = path.parent().filter(|folder| folder.ends_with(before.class.name())) else { return Ok(None) };
    let new_folder = folder.with_file_name(now.class.name());
    let target = new_folder.join(path.file_name().unwrap_or_default());
    if target.symlink_metadata().is_ok() || folder.is_symlink() {
        return Ok(None);
    }
    plain::make_folder(&new_folder)?;
    let moved = fs::rename(path, &target);
    moved.map(|()| Some(target)).map_err(|error| FileError::io(path, "move it to the folder of its new class", &error))
}
