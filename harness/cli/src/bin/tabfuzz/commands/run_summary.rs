//! What `run` prints at its end.

use crate::listing::{EXPECTED, NOTHING_TO_DO, call_to_action};
use crate::options::space_options;
use crate::terminal::{BAD, BOLD, DIM, GOOD, Terminal, counted, safe, safe_path};
use indicatif::HumanCount;
use serde_json::{Value, json};
use tabfuzz_campaign::{Campaign, Cause, Ending, ScheduleCounts, Shard, Summary, Tally};
use tabfuzz_check::Class;

/// How many causes of one class are listed. Faults are all listed.
const MOST_CAUSES: usize = 4;

pub fn json(campaign: &Campaign, summary: &Summary) -> Value {
    let (tally, origin) = (&summary.tally, campaign.space.origin(0));
    let cause = |Cause { entry, count, written, known }: &Cause| {
        json!({
            "id": entry.id, "class": entry.signature.class, "disagree": entry.signature.disagree,
            "cause": entry.signature.cause, "count": count, "path": entry.path.to_string_lossy(),
            "written": written, "known": known,
        })
    };
    let mut value = json!({
        "seed": origin.seed,
        "cases": tally.cases,
        "seconds": summary.elapsed.as_millis() as f64 / 1000.0,
        "classes": tally.classes(),
        "findings": summary.written(),
        "new_faults": summary.new_faults().count(),
        "unconfirmed": summary.unconfirmed,
        "profile": origin.profile,
        "exhaustive": origin.exhaustive,
        "dialect": campaign.options.dialect,
        "budget": campaign.options.budget,
        "shard": campaign.shard.to_string(),
        "ended": summary.ending,
        "out": campaign.out.to_string_lossy(),
        "warnings": tally.warnings(),
        "yield": {
            "with_answers": tally.share(tally.with_answers),
            "subsumed": tally.share(tally.subsumed),
            "subsumed_or_recursed": tally.share(tally.subsumed_or_recursed),
            "stopped": tally.share(tally.stopped),
            "median_clauses": tally.median_clauses(),
        },
        "causes": summary.causes.iter().map(cause).collect::<Value>(),
    });
    if campaign.schedules {
        value["schedules"] = json!(tally.schedules);
    }
    value
}

/// `fails` says whether the exit status is 1.
pub fn print(terminal: &mut Terminal, campaign: &Campaign, summary: &Summary, fails: bool) {
    let tally = &summary.tally;
    print_actions(terminal, campaign, summary, fails);
    print_causes(terminal, &summary.causes);
    print_classes(terminal, summary);
    terminal.line(format_args!(
        "Yield: {} have answers, {} subsume one, {} subsume or recurse, {} stopped; the median has {}.",
        percent(tally, tally.with_answers),
        percent(tally, tally.subsumed),
        percent(tally, tally.subsumed_or_recursed),
        percent(tally, tally.stopped),
        counted(tally.median_clauses() as u64, "clause"),
    ));
    if campaign.schedules {
        let ScheduleCounts { unsound, fragile, safe, unknown } = tally.schedules;
        let violating = counted(unsound + fragile + safe + unknown, "program");
        let [unsound, fragile, safe, unknown] = [unsound, fragile, safe, unknown].map(HumanCount);
        terminal.line(format_args!(
            "Schedules of {violating} that violate the condition: \
             {unsound} unsound, {fragile} fragile, {safe} safe, {unknown} unknown."
        ));
    }
    let seconds = summary.elapsed.as_secs_f64();
    terminal.line(format_args!(
        "{} {} in {seconds:.1} s ({} a second) with {}{}.",
        if summary.ending == Ending::Interrupted { "Interrupted after" } else { "Tried" },
        counted(tally.cases, "program"),
        HumanCount((tally.cases as f64 / seconds.max(0.001)) as u64),
        space_options(campaign.space, campaign.options.dialect),
        if campaign.shard == Shard::WHOLE { String::new() } else { format!(" --shard {}", campaign.shard) },
    ));
    let there = summary.causes.len() - summary.written();
    let there =
        if there > 0 { format!("; {} already there came up again", HumanCount(there as u64)) } else { String::new() };
    let written = counted(summary.written() as u64, "new finding");
    terminal.line(format_args!("Wrote {written} to {}{there}.", safe_path(&campaign.out)));
    if summary.unconfirmed > 0 {
        let programs = counted(summary.unconfirmed, "program");
        terminal.line(format_args!("The engine went wrong on {programs} only once, which makes no finding."));
    }
}

fn print_actions(terminal: &mut Terminal, campaign: &Campaign, summary: &Summary, fails: bool) {
    let actions = summary.actions(&campaign.known);
    match (actions.is_empty(), fails) {
        (true, true) => terminal.line(terminal.paint(BAD, "A class or a warning that is denied came up.")),
        (true, false) => terminal.line(terminal.paint(GOOD, NOTHING_TO_DO)),
        _ => {}
    }
    for (action, Cause { entry, .. }) in actions {
        let title = terminal.paint(BAD, &call_to_action(action, entry.signature.class));
        terminal.line(format_args!("{title}: {}", safe_path(&entry.path)));
    }
    terminal.line("");
}

fn print_causes(terminal: &mut Terminal, causes: &[Cause]) {
    let mut classes: Vec<&[Cause]> =
        causes.chunk_by(|a, b| a.entry.signature.class == b.entry.signature.class).collect();
    classes.sort_by_key(|alike| !alike[0].entry.signature.class.is_fault());
    let mut is_expected = false;
    for alike in classes {
        let class = alike[0].entry.signature.class;
        if !class.is_fault() && !std::mem::replace(&mut is_expected, true) {
            terminal.line(terminal.paint(DIM, &format!("{EXPECTED}:")));
        }
        terminal.line(terminal.paint(BOLD, class.name()));
        let (shown, rest) = alike.split_at(if class.is_fault() { alike.len() } else { alike.len().min(MOST_CAUSES) });
        for Cause { entry, count, .. } in shown {
            let disagree = match entry.signature.disagree.join(", ") {
                names if names.is_empty() => names,
                names => format!(" [{names}]"),
            };
            let (count, id) = (HumanCount(*count).to_string(), terminal.paint(DIM, &entry.id));
            terminal.line(format_args!("{count:>11}  {id}  {}{}", safe(&entry.signature.cause), safe(&disagree)));
        }
        if !rest.is_empty() {
            let count = HumanCount(rest.iter().map(|cause| cause.count).sum()).to_string();
            terminal.line(format_args!("{count:>11}  under {}", counted(rest.len() as u64, "other cause")));
        }
    }
    if !causes.is_empty() {
        terminal.line("");
    }
}

fn print_classes(terminal: &mut Terminal, Summary { tally, causes, .. }: &Summary) {
    terminal.line(terminal.paint(BOLD, &format!("{:<16}{:>13}{:>8}{:>10}", "class", "programs", "share", "findings")));
    // That there was no contradiction is worth saying.
    for (class, count) in
        tally.classes().into_iter().filter(|&(class, count)| count > 0 || class == Class::Contradiction)
    {
        let findings = causes.iter().filter(|cause| cause.entry.signature.class == class).count();
        let (programs, share) = (HumanCount(count).to_string(), percent(tally, count));
        terminal.line(format_args!("{class:<16}{programs:>13}{share:>8}{findings:>10}"));
    }
    terminal.line("");
}

fn percent(tally: &Tally, count: u64) -> String {
    format!("{:.1}%", 100.0 * tally.share(count))
}
