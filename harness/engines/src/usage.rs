//! What a group of processes has used, from `/proc`, and the limits on it.

use crate::process::Ending;
use rustix::time::{ClockId, clock_gettime};
use std::fs;
use std::path::PathBuf;
use std::time::{Duration, Instant};

const TICK: Duration = Duration::from_millis(100);
const MEMORY_LIMIT: u64 = 3 << 30;

/// How long a child may compute, or else sleep. What it uses of one is lost from the other in proportion.
#[derive(Clone, Copy)]
pub struct Allowance {
    pub computing: Duration,
    pub sleeping: Duration,
}

impl Allowance {
    pub fn of(time: Duration) -> Allowance {
        Allowance { computing: time, sleeping: time }
    }
}

/// Counts the time that a child computes or sleeps, but not the time that it waits for a busy machine.
pub struct Meter {
    groups: [u32; 2],
    allowance: Allowance,
    /// The fraction of the allowance.
    used: f64,
    read_at: Instant,
    cpu: Option<Duration>,
    pub resident_bytes: u64,
    /// How long its output has been waited for since the last reading. At other times a full pipe may hold it up.
    pub waited: Duration,
}

impl Meter {
    pub fn new(groups: [u32; 2], allowance: Allowance) -> Meter {
        let (read_at, waited) = (Instant::now(), Duration::ZERO);
        Meter { groups, allowance, used: 0.0, read_at, cpu: None, resident_bytes: 0, waited }
    }

    /// Readings keep their own beat. One that waited for output would always find the child awake.
    pub fn until_due(&self) -> Duration {
        TICK.saturating_sub(self.read_at.elapsed())
    }

    /// Takes a reading if one is due, and says whether it did.
    pub fn read(&mut self) -> Result<bool, Ending> {
        if self.read_at.elapsed() < TICK {
            return Ok(false);
        }
        // A longer gap means that tabfuzz itself was suspended or starved.
        let [passed, waited] = [self.read_at.elapsed(), self.waited].map(|time| time.min(2 * TICK));
        let (computed, slept) = match of_groups(self.groups) {
            Some(usage) => {
                let computed = usage.cpu.saturating_sub(self.cpu.replace(usage.cpu).unwrap_or(usage.cpu));
                self.resident_bytes = self.resident_bytes.max(usage.resident_bytes);
                (computed, if usage.is_asleep { waited.saturating_sub(computed) } else { Duration::ZERO })
            }
            None => (Duration::ZERO, passed / 5),
        };
        (self.read_at, self.waited) = (Instant::now(), Duration::ZERO);
        self.used +=
            computed.div_duration_f64(self.allowance.computing) + slept.div_duration_f64(self.allowance.sleeping);
        match () {
            _ if self.resident_bytes > MEMORY_LIMIT => Err(Ending::OutOfMemory),
            _ if self.used > 1.0 => Err(Ending::Hung),
            _ => Ok(true),
        }
    }
}

/// The time that this thread computes, so not the time that it waits for its input.
pub struct OwnTime {
    since: Instant,
    cpu: Duration,
}

impl OwnTime {
    pub fn start() -> OwnTime {
        let cpu = Duration::try_from(clock_gettime(ClockId::ThreadCPUTime)).unwrap_or_default();
        OwnTime { since: Instant::now(), cpu }
    }

    /// If another thread started it, the clocks do not compare, and the elapsed time is the bound.
    pub fn elapsed(&self) -> Duration {
        OwnTime::start().cpu.saturating_sub(self.cpu).min(self.since.elapsed())
    }
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Usage {
    pub cpu: Duration,
    pub resident_bytes: u64,
    /// Whether all of them wait for an event, and none for the processor or the disk.
    pub is_asleep: bool,
}

/// The total over the given process groups; `None` where there is no `/proc` to tell.
pub fn of_groups(groups: [u32; 2]) -> Option<Usage> {
    members(groups).map(|(_, usage)| usage).reduce(|sum, own| Usage {
        cpu: sum.cpu + own.cpu,
        resident_bytes: sum.resident_bytes + own.resident_bytes,
        is_asleep: sum.is_asleep && own.is_asleep,
    })
}

/// Whether one of the processes has come so close to its `ulimit -v` or `ulimit -d` that an allocation may have failed.
pub fn is_near_memory_limit(groups: [u32; 2]) -> bool {
    members(groups).any(|(folder, _)| {
        let [limits, status] =
            ["limits", "status"].map(|name| fs::read_to_string(folder.join(name)).unwrap_or_default());
        let number = |text: &str, label: &str| text.split_once(label)?.1.split_whitespace().next()?.parse::<u64>().ok();
        [("Max address space", "VmPeak:"), ("Max data size", "VmData:")].into_iter().any(|(limit, used)| {
            // Tables and stacks grow by doubling.
            number(&limits, limit).zip(number(&status, used)).is_some_and(|(bytes, kib)| kib << 10 > bytes / 3 * 2)
        })
    })
}

/// The folder and the usage of each process in the groups.
fn members(groups: [u32; 2]) -> impl Iterator<Item = (PathBuf, Usage)> {
    let entries = fs::read_dir("/proc").into_iter().flatten().flatten();
    let processes = entries.filter(|entry| entry.file_name().as_encoded_bytes().iter().all(u8::is_ascii_digit));
    processes.filter_map(move |entry| {
        let (group, usage) = parse(&String::from_utf8_lossy(&fs::read(entry.path().join("stat")).ok()?))?;
        groups.contains(&group).then(|| (entry.path(), usage))
    })
}

fn parse(stat: &str) -> Option<(u32, Usage)> {
    // The command's name is in brackets and may hold anything. proc(5) numbers the field after it 3.
    let fields: Vec<&str> = stat.rsplit_once(") ")?.1.split(' ').collect();
    let field = |number: usize| fields.get(number - 3)?.parse::<u64>().ok();
    let ticks = (14..=17).map(field).sum::<Option<u64>>()?;
    let usage = Usage {
        cpu: Duration::from_millis(ticks * 1000 / rustix::param::clock_ticks_per_second()),
        resident_bytes: field(24)? * rustix::param::page_size() as u64,
        is_asleep: !matches!(fields[0], "R" | "D"),
    };
    Some((u32::try_from(field(5)?).ok()?, usage))
}
