use crate::exit::Exit;
use crate::listing::{
    EXPECTED, HEADINGS, NOTHING_TO_DO, Reader, Sources, call_to_action, cells, marks, totals, urgent,
};
use crate::markdown;
use crate::terminal::{BAD, BOLD, DIM, DOUBTFUL, GOOD, Terminal, counted, safe, safe_path};
use clap::Args;
use std::collections::HashMap;
use std::path::{Path, PathBuf};
use tabfuzz_findings::{
    CORPUS, Error, Filter, Listed, Listing, Mark, Marking, Merged, Selection, Stored, by_class, merge, promote,
    without_copies,
};
use unicode_width::UnicodeWidthStr;

/// List, filter, merge and mark findings
#[derive(Args)]
#[command(after_help = "\
Examples:
  tabfuzz triage findings/new
  tabfuzz triage findings/new --class unsound,leak --mode min --status new
  tabfuzz triage shard-1 shard-2 --merge nightly --markdown
  tabfuzz triage 3f9a --mark known --note 'Reported upstream' --promote

Changes apply to every finding that the paths and the filters select. Exits with 2 if a file
cannot be read; the others are still handled. findings/new is included only when it is named.")]
pub struct Triage {
    /// Print one line of JSON for each finding
    #[arg(long)]
    json: bool,
    /// Print Markdown, for the summary of a CI job
    #[arg(long, conflicts_with = "json")]
    markdown: bool,
    #[command(flatten)]
    sources: Sources,
    #[command(flatten)]
    changes: Changes,
}

#[derive(Args)]
#[command(next_help_heading = "Changes")]
struct Changes {
    /// Set the status
    #[arg(long, value_name = "STATUS", value_parser = marks())]
    mark: Option<Mark>,
    /// Set the note; an empty one removes it
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    note: Option<String>,
    /// Copy them to the regression corpus [default: findings]
    #[arg(long, value_name = "DIR", num_args = 0..=1, default_missing_value = CORPUS)]
    promote: Option<PathBuf>,
    /// Copy them to this folder without duplicates, and add up their counts
    #[arg(long, value_name = "DIR", conflicts_with_all = ["promote", "mark", "note"])]
    merge: Option<PathBuf>,
}

impl Triage {
    pub fn run(self, terminal: &mut Terminal) -> Result<Exit, Error> {
        let mut reader = Reader::new(self.json);
        let selection = reader.select(terminal, &self.sources);
        let marking = Marking { status: self.changes.mark, note: self.changes.note };
        let mut listing = if marking.is_empty() {
            reader.receive(terminal, Listing::read(&selection))
        } else {
            let (listing, changed) = marking.apply(&selection);
            let listing = reader.receive(terminal, listing);
            terminal.remark(&format!("Changed {}.", counted(changed, "finding")));
            listing
        };
        let selected: Vec<&Path> = listing.iter().map(|listed| listed.stored.path.as_path()).collect();
        let given = counted(selected.len() as u64, "finding");
        if let Some(folder) = &self.changes.promote {
            let done = promote(&selected, folder)?;
            account(terminal, &mut reader, &format!("Promoted {given} to"), folder, done);
        } else if let Some(folder) = &self.changes.merge {
            let done = merge(&selected, folder)?;
            let paths = account(terminal, &mut reader, &format!("Merged {given} into"), folder, done);
            listing =
                reader.receive(terminal, Listing::read(&Selection { paths, filter: Filter::default(), ..selection }));
        }
        if self.json {
            listing.iter().for_each(|listed| terminal.json(&listed.row()));
        } else if self.markdown {
            terminal.line(markdown::summary(&without_copies(listing), &reader.problems).trim_end());
        } else {
            print_table(terminal, &without_copies(listing), reader.problems.len());
        }
        Ok(reader.exit())
    }
}

/// Says what was done, and gives the files that resulted.
fn account(terminal: &mut Terminal, reader: &mut Reader, action: &str, folder: &Path, done: Merged) -> Vec<PathBuf> {
    done.broken.into_iter().for_each(|error| reader.fail(terminal, error.into()));
    for path in &done.recurred {
        terminal.remark(&format!("{} is marked fixed, but a duplicate is not; replay it", path.display()));
    }
    for path in &done.kept_apart {
        terminal
            .remark(&format!("{} is kept beside a duplicate, which lacks what a person wrote in it", path.display()));
    }
    let (new, old) = (done.written, done.paths.len() - done.written);
    terminal.remark(&format!("{action} {}: {new} new, {old} there already.", folder.display()));
    done.paths
}

fn print_actions(terminal: &mut Terminal, listing: &[Listed], problems: usize) {
    let urgent = urgent(listing);
    if urgent.is_empty() && problems == 0 {
        terminal.line(terminal.paint(GOOD, NOTHING_TO_DO));
    }
    for (action, Listed { stored: Stored { path, finding }, .. }) in urgent {
        let title = terminal.paint(BAD, &call_to_action(action, finding.class));
        terminal.line(format_args!("{title}: {}  {}", safe_path(path), safe(&finding.cause)));
    }
    if problems > 0 {
        terminal.line(terminal.paint(DOUBTFUL, &format!("{}: see standard error.", counted(problems as u64, "error"))));
    }
    terminal.line("");
}

fn print_table(terminal: &mut Terminal, listing: &[Listed], problems: usize) {
    if listing.is_empty() {
        return terminal.line("No findings.");
    }
    print_actions(terminal, listing, problems);
    let mut widths = HEADINGS.map(str::len);
    let mut namesakes: HashMap<&str, usize> = HashMap::new();
    for listed in listing {
        // One long cell must not push every row aside.
        widths.iter_mut().zip(cells(listed)).for_each(|(width, cell)| *width = safe(&cell).width().min(32).max(*width));
        *namesakes.entry(&listed.stored.finding.id).or_default() += 1;
    }
    let aligned = |cells: [&str; 6]| {
        let cell = |(at, text): (usize, &str)| {
            let (text, gap) = (safe(text), " ".repeat(widths[at].saturating_sub(safe(text).width())));
            if matches!(at, 1 | 2) { format!("  {gap}{text}") } else { format!("  {text}{gap}") }
        };
        cells.into_iter().enumerate().map(cell).collect::<String>().trim_end().to_owned()
    };
    terminal.line(terminal.paint(BOLD, &aligned(HEADINGS)));
    let mut is_expected = false;
    for (class, group) in by_class(listing) {
        if !class.is_fault() && !std::mem::replace(&mut is_expected, true) {
            terminal.line(format_args!("\n{}", terminal.paint(DIM, &format!("{EXPECTED}:"))));
        }
        terminal.line(format_args!("\n{}: {}", terminal.paint(BOLD, class.name()), totals(group)));
        for listed in group {
            let Stored { path, finding } = &listed.stored;
            terminal.line(aligned(cells(listed).each_ref().map(String::as_str)));
            let is_ambiguous = namesakes[finding.id.as_str()] > 1 || !listed.copies.is_empty();
            let files = [path].into_iter().chain(&listed.copies).filter(|_| is_ambiguous);
            let precedent = listed.precedent.iter().filter(|_| finding.class.is_fault() || listed.action.is_some());
            let remarks = (files.map(|path| format!("in {}", path.display())))
                .chain(precedent.map(|path| format!("a duplicate of {}", path.display())))
                .chain(finding.note.iter().flat_map(|note| note.lines()).map(str::to_owned));
            for remark in remarks {
                terminal.line(terminal.paint(DIM, &format!("      {remark}")));
            }
        }
    }
    terminal.line(format_args!("\n{}. `tabfuzz show` explains one.", totals(listing)));
}
