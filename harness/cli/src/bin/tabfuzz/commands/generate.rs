use crate::exit::{Exit, usage};
use crate::options::{DialectOption, Engines, Selection, space_options};
use crate::terminal::{Terminal, counted, safe_path};
use clap::Args;
use serde_json::json;
use std::fs;
use std::path::PathBuf;
use tabfuzz_campaign::Cases;
use tabfuzz_findings::{Error, FileError, write_generated};

/// Write the programs that `run` would try, one .pl file each
#[derive(Args)]
#[command(after_help = "\
Examples:
  tabfuzz gen --seed 7 --cases 100 --out programs
  tabfuzz gen --exhaustive 4 --dialect swi --out small")]
pub struct Generate {
    /// The folder to write to
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    /// Print the summary as JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    selection: Selection,
    #[command(flatten)]
    dialect: DialectOption,
    #[command(flatten)]
    engines: Engines,
}

impl Generate {
    pub fn run(self, terminal: &mut Terminal) -> Result<Exit, Error> {
        let Selection { cases, exhaustive, shard, .. } = self.selection;
        if cases.is_none() && exhaustive.is_none() {
            return Err(usage("say how many programs to write, with --cases or --exhaustive"));
        }
        let space = self.selection.space(self.engines.any())?;
        let dialect = self.engines.dialect(&self.dialect)?.unwrap_or_default();
        let options = space_options(space, dialect);
        fs::create_dir_all(&self.out).map_err(|error| FileError::io(&self.out, "use it as a folder", &error))?;
        let mut written = 0;
        for case in Cases::new(space, dialect, cases, shard).admitted_by(&self.engines.builds()) {
            let (number, path) = (case.number, self.out.join(format!("{:07}.pl", case.number)));
            let text = format!("% Case {number} of {options}\n{}", case.program().to_text());
            write_generated(&path, &text)?;
            written += 1;
        }
        if self.json {
            terminal.json(&json!({"seed": space.origin(0).seed, "cases": written, "out": self.out.to_string_lossy()}));
        } else {
            terminal.line(format_args!(
                "Wrote {} to {} ({options}).",
                counted(written, "program"),
                safe_path(&self.out)
            ));
        }
        Ok(Exit::Fine)
    }
}
