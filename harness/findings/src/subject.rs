//! What `show` is given: a finding, or a plain program.

use crate::output::has_finding_name;
use crate::{BudgetLimit, Error, Explained, Finding, Stored};
use std::path::Path;
use tabfuzz_check::{Note, NoteKind, Options};
use tabfuzz_engines::EngineSource;
use tabfuzz_program::{InputError, Program, Source, read_source};

pub struct Subject {
    name: String,
    /// The program's text.
    pub source: Source,
    pub finding: Option<Finding>,
}

impl Subject {
    pub fn read(path: &Path) -> Result<Subject, Error> {
        if path.is_dir() {
            return Err(InputError::new("this is a folder; `tabfuzz triage` lists the findings in it").into());
        }
        let name = path.to_string_lossy().into_owned();
        let finding = if has_finding_name(path) {
            Stored::load(path)?.finding
        } else {
            let source = read_source(path)?;
            if !has_fields(&source) {
                return Ok(Subject { name, source, finding: None });
            }
            Finding::from_bytes(&source.name, source.text.as_bytes())?
        };
        let source = Source::new(format!("{name} (program)"), finding.program.as_str());
        Ok(Subject { name, source, finding: Some(finding) })
    }

    /// Whether the file is one, sound or not, rather than a program.
    pub fn is_finding(path: &Path) -> bool {
        has_finding_name(path) || read_source(path).is_ok_and(|source| has_fields(&source))
    }

    /// For a command that expects a program.
    pub fn note(&self) -> Option<Note> {
        let Finding { id, class, .. } = self.finding.as_ref()?;
        let message = format!(
            "this is the finding {id}, recorded as {class}; `tabfuzz show` explains it, and `tabfuzz replay` compares it with its record"
        );
        Some(Note { kind: NoteKind::Note, message, location: None })
    }

    pub fn options(&self) -> Options {
        self.finding.as_ref().map_or(Options::default(), Finding::options)
    }

    /// `options`, with the finding's budget held to the limit. The user's own is not.
    pub fn within(&self, limit: BudgetLimit, options: Options) -> Result<Options, Error> {
        match self.finding.as_ref().filter(|finding| finding.budget == options.budget) {
            Some(finding) => Ok(Options { budget: limit.admit(&self.name, finding)?.budget, ..options }),
            None => Ok(options),
        }
    }

    /// Explains `program`, which is the source with the user's additions. With other goals, options or engines the
    /// record is about something else, and is dropped. After an error there may still be the record to show.
    pub fn explain(
        &mut self,
        program: Result<Program, InputError>,
        options: Options,
        engines: &[EngineSource],
        limit: BudgetLimit,
    ) -> Result<(Explained, Option<Error>), Error> {
        let recorded = self.finding.as_ref().filter(|finding| {
            let texts = [&program, &finding.read_program(&self.name)].map(|it| it.as_ref().ok().map(|it| it.to_text()));
            let is_named = |engine: &EngineSource| finding.engine_names().contains(&engine.name());
            texts[0] == texts[1] && options == finding.options() && engines.iter().all(is_named)
        });
        if let Some(finding) = recorded {
            return Ok(limit.explain(&self.name, finding, engines));
        }
        let options = self.within(limit, options)?;
        self.finding = None;
        Ok((Explained::program(&program?, options, engines)?, None))
    }
}

/// A clause for a module, or one whose neck follows its name, also starts with a word and a colon.
fn has_fields(source: &Source) -> bool {
    let has =
        |field| source.text.lines().any(|line| line.strip_prefix(field).is_some_and(|rest| !rest.starts_with('-')));
    has("format:") && has("program:")
}
