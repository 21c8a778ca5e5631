use super::run_summary;
use crate::exit::{Exit, Policy, usage};
use crate::options::{Comparison, NEW_FINDINGS, Selection, space_options};
use crate::terminal::{Terminal, counted};
use clap::Args;
use indicatif::{ProgressBar, ProgressStyle};
use signal_hook::consts::{SIGINT, SIGTERM};
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;
use tabfuzz_campaign::{Attendance, Campaign, Ending, Progress, Summary, default_budget};
use tabfuzz_check::{Class, Options};
use tabfuzz_findings::Error;

const DEFAULT_TIME: Duration = Duration::from_secs(5);
const CURATED: &str = "findings";
const BAR_LENGTH: u64 = 1000;

/// Generate programs, compare the evaluators on them, and write minimised findings
#[derive(Args)]
#[command(after_help = "\
Examples:
  tabfuzz run
  tabfuzz run --seed 7 --cases 1000000 --out nightly
  tabfuzz run --seed 7 --time 1h --shard 2/4 --profile lattices
  tabfuzz run --engine swipl --time 10m
  tabfuzz run --exhaustive 6 --schedules

Exits with 1 for a contradiction or an engine-bug that is not already known.
Ctrl-C ends the run with its summary.")]
pub struct Run {
    /// Stop after this long, as in 30s, 10m or 2h [default: 5s, unless --cases or --exhaustive is given]
    #[arg(long, value_name = "TIME", value_parser = duration)]
    time: Option<Duration>,
    /// How many programs to check at once [default: one for each core]
    #[arg(long, short, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=4096))]
    jobs: Option<u16>,
    /// The folder for findings; what it already holds is not written again
    #[arg(long, value_name = "DIR", default_value = NEW_FINDINGS)]
    out: PathBuf,
    /// Findings in this folder count as known. May be repeated [default: findings, if it exists]
    #[arg(long, value_name = "DIR")]
    known: Vec<PathBuf>,
    /// Stop at the first contradiction or engine-bug that is not already known
    #[arg(long)]
    fail_fast: bool,
    /// Count how many of the programs that violate the condition are unsound, fragile or safe
    #[arg(long)]
    schedules: bool,
    /// Print the summary as JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    selection: Selection,
    #[command(flatten)]
    comparison: Comparison,
    #[command(flatten)]
    policy: Policy,
}

/// A bare number is seconds.
fn duration(text: &str) -> Result<Duration, String> {
    let seconds = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    seconds.or(humantime::parse_duration(text).ok()).ok_or_else(|| "expected a time such as 30s, 10m or 1h30m".into())
}

impl Run {
    pub fn run(self, terminal: &mut Terminal) -> Result<Exit, Error> {
        self.policy.validate()?;
        let campaign = self.campaign()?;
        let interrupted = catch_interrupts()?;
        if !self.json {
            terminal.remark(&format!("Running {}", space_options(campaign.space, campaign.options.dialect)));
        }
        let bar = progress_bar(&campaign);
        let summary = campaign.run(&interrupted, |progress| {
            show_progress(&bar, &campaign, progress, interrupted.load(Ordering::Relaxed));
        });
        bar.finish_and_clear();
        let summary = summary?;
        summary.broken.iter().for_each(|file| terminal.warn(file));
        if self.json {
            terminal.json(&run_summary::json(&campaign, &summary));
        } else {
            run_summary::print(terminal, &campaign, &summary, self.calls_for_action(&summary));
        }
        for Attendance { engine, asked, silent, reason } in &summary.absentees {
            let absence = format!(
                "{engine} gave no verdict on {silent} of {}; the last time, {reason}",
                counted(*asked, "request")
            );
            if silent == asked && summary.ending != Ending::Interrupted {
                return Err(Error::Unavailable(absence));
            }
            terminal.remark(&format!("warning: {absence}"));
        }
        Ok(if self.calls_for_action(&summary) { Exit::Act } else { Exit::Fine })
    }

    fn campaign(&self) -> Result<Campaign, Error> {
        let engines = self.comparison.engines.builds();
        let Selection { cases, exhaustive, shard, .. } = self.selection;
        let space = self.selection.space(!engines.is_empty())?;
        let budget = Some(default_budget(space, !engines.is_empty()));
        let curated = (self.known.is_empty() && Path::new(CURATED).is_dir()).then(|| CURATED.into());
        Ok(Campaign {
            space,
            cases,
            time: self.time.or((cases.is_none() && exhaustive.is_none()).then_some(DEFAULT_TIME)),
            shard,
            jobs: self.jobs.and_then(|jobs| NonZeroUsize::new(jobs.into())),
            options: self.comparison.over(Options { budget, ..Options::default() })?,
            engines,
            out: self.out.clone(),
            known: self.known.iter().cloned().chain(curated).collect(),
            schedules: self.schedules,
            fail_fast: self.fail_fast,
        })
    }

    fn calls_for_action(&self, Summary { tally, causes, .. }: &Summary) -> bool {
        let new_classes = causes.iter().filter(|cause| !cause.known).map(|cause| cause.entry.signature.class);
        // These leave no findings, so they are never known.
        let unrecorded = [Class::Sound, Class::Inconclusive].into_iter().filter(|&class| tally.of_class(class) > 0);
        new_classes.chain(unrecorded).any(|class| self.policy.counts_class(class, class.is_fault()))
            || tally.warnings().iter().any(|(kind, &count)| count > 0 && self.policy.counts_warning(kind, false))
    }
}

/// The first Ctrl-C or SIGTERM sets the flag, and a second ends the process.
fn catch_interrupts() -> Result<Arc<AtomicBool>, Error> {
    let flag = Arc::new(AtomicBool::new(false));
    for signal in [SIGINT, SIGTERM] {
        signal_hook::flag::register_conditional_shutdown(signal, 128 + signal, Arc::clone(&flag))
            .and_then(|_| signal_hook::flag::register(signal, Arc::clone(&flag)))
            .map_err(|error| usage(format!("cannot catch signals: {error}")))?;
    }
    Ok(flag)
}

/// It draws only if standard error is a terminal.
fn progress_bar(campaign: &Campaign) -> ProgressBar {
    let has_end = campaign.cases.is_some() || campaign.time.is_some();
    let template = if has_end { "[{bar:30}] {percent:>3}% {wide_msg}" } else { "{elapsed} {wide_msg}" };
    let style = ProgressStyle::with_template(template).unwrap_or_else(|_| ProgressStyle::default_bar());
    ProgressBar::new(BAR_LENGTH).with_style(style.progress_chars("=> "))
}

fn show_progress(bar: &ProgressBar, campaign: &Campaign, progress: &Progress, interrupted: bool) {
    let Progress { tally, elapsed, written } = progress;
    let by_cases = campaign.cases.map_or(0.0, |all| tally.cases as f64 / campaign.shard.share_of(all).max(1) as f64);
    let by_time = campaign.time.map_or(0.0, |time| elapsed.as_secs_f64() / time.as_secs_f64());
    bar.set_position((by_cases.max(by_time).min(1.0) * BAR_LENGTH as f64) as u64);
    bar.set_message(match interrupted {
        true => "finishing; press Ctrl-C again to quit at once".into(),
        false => format!("{}, {}", counted(tally.cases, "program"), counted(*written as u64, "new finding")),
    });
}
