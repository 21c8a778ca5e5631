//! What a group of processes has used, from `/proc`.

use std::fs;
use std::time::Duration;

#[derive(Clone, Copy, Debug, Default)]
pub struct Usage {
    pub cpu: Duration,
    pub resident_bytes: u64,
    /// Whether all of them wait for an event, and none for the processor or the disk.
    pub is_asleep: bool,
}

/// The total over the given process groups; `None` where there is no `/proc` to tell.
pub fn of_groups(groups: [u32; 2]) -> Option<Usage> {
    let mut total = None;
    for entry in fs::read_dir("/proc").ok()?.flatten() {
        if !entry.file_name().as_encoded_bytes().iter().all(u8::is_ascii_digit) {
            continue;
        }
        let Ok(stat) = fs::read(entry.path().join("stat")) else { continue };
        let Some((group, own)) = parse(&String::from_utf8_lossy(&stat)) else { continue };
        if groups.contains(&group) {
            let sum = total.get_or_insert(Usage { is_asleep: true, ..Usage::default() });
            sum.cpu += own.cpu;
            sum.resident_bytes += own.resident_bytes;
            sum.is_asleep &= own.is_asleep;
        }
    }
    total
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
