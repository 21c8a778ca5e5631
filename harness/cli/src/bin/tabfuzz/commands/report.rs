use crate::exit::Exit;
use crate::listing::{Reader, Sources, Trust, totals};
use crate::page;
use crate::terminal::{Terminal, safe_path};
use clap::Args;
use rayon::prelude::*;
use std::io::Write;
use std::path::{Path, PathBuf};
use tabfuzz_findings::{Error, Listing, Output, without_copies};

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
    trust: Trust,
    #[command(flatten)]
    sources: Sources,
}

impl Report {
    pub fn run(self, terminal: &mut Terminal) -> Result<Exit, Error> {
        let output = (self.html != Path::new("-")).then(|| Output::new(&self.html, "a page")).transpose()?;
        let mut reader = Reader::new(false);
        let selection = reader.select(terminal, &self.sources);
        let listing = without_copies(reader.receive(terminal, Listing::read(&selection)));
        let entries = listing.par_iter().map(|listed| page::Entry::new(listed, self.trust.limit()));
        let (entries, errors): (Vec<_>, Vec<_>) = entries.unzip();
        for (listed, error) in listing.iter().zip(errors) {
            error.into_iter().for_each(|error| reader.fail(terminal, error.in_file(&listed.stored.path)));
        }
        let html = page::write(entries, &reader.problems);
        if let Some(output) = output {
            output.write(html.as_bytes())?;
            terminal.line(format_args!("Wrote {}: {}.", safe_path(&self.html), totals(&listing)));
        } else {
            terminal.write(|out| out.write_all(html.as_bytes()));
        }
        Ok(reader.exit())
    }
}
