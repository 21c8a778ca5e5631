use crate::exit::{Exit, usage};
use crate::listing::{Reader, Sources, totals};
use crate::page;
use crate::terminal::{Terminal, safe_path};
use clap::Args;
use rayon::prelude::*;
use std::io::Write;
use std::path::{Path, PathBuf};
use tabfuzz_findings::{Error, write_whole};

/// Write one self-contained page about findings
#[derive(Args)]
#[command(after_help = "\
Examples:
  tabfuzz report findings/new --html report.html
  tabfuzz report findings nightly --class engine-bug --html bugs.html

The page works offline. Exits with 2 if a file cannot be read; the page names it and has the others.")]
pub struct Report {
    /// Where to write the page; `-` is standard output
    #[arg(long, value_name = "FILE")]
    html: PathBuf,
    #[command(flatten)]
    sources: Sources,
}

impl Report {
    pub fn run(self, terminal: &mut Terminal) -> Result<Exit, Error> {
        let mut reader = Reader::new(false);
        let listing = reader.select(terminal, &self.sources);
        // A slip such as `--html findings/*/*.yaml` must not cost a finding.
        if self.html.extension().is_some_and(|it| ["yaml", "yml", "pl"].iter().any(|known| it == *known)) {
            return Err(usage(format!("--html {} is not the name of a page", safe_path(&self.html))));
        }
        let (entries, errors): (Vec<_>, Vec<_>) = listing.par_iter().map(page::Entry::new).unzip();
        for (listed, error) in listing.iter().zip(errors) {
            error.into_iter().for_each(|error| reader.fail(terminal, error.in_file(&listed.stored.path)));
        }
        let html = page::write(&entries, &reader.problems);
        if self.html == Path::new("-") {
            terminal.write(|out| out.write_all(html.as_bytes()));
        } else {
            write_whole(&self.html, html.as_bytes())?;
            terminal.line(format_args!("Wrote {}: {}.", safe_path(&self.html), totals(&listing)));
        }
        Ok(reader.exit())
    }
}
