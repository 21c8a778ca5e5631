//! The report on a person's own program: its verdict, and the slips that no verdict shows.

use crate::explain::slips;
use crate::states::plan;
use crate::{CheckError, Checker, Examiner, Options, Report};
use tabfuzz_program::{Dialect, Program};

impl Examiner {
    /// Unless the person chose the dialect, a note says so if the program fares worse in SWI-Prolog's.
    pub fn review(&mut self, program: &Program, is_dialect_chosen: bool) -> Result<Report, CheckError> {
        let (mut report, options) = (self.report(program)?, self.options());
        report.add_slips(program, options)?;
        if !is_dialect_chosen && options.dialect == Dialect::Reference {
            let swi = Options { dialect: Dialect::Swi, ..options };
            let verdict = match plan(program, swi) {
                Ok(_) if !report.may_depend_on_dialect => return Ok(report),
                Ok(_) => Examiner::new(swi, &[])?.ask(|checker: &mut Checker| checker.report(program)),
                Err(error) => Err(error.into()),
            };
            let note = match verdict {
                Ok(Ok(other)) => slips::under_swi(&report, Ok(other)),
                Err(CheckError::Input(error)) => slips::under_swi(&report, Err(error)),
                Ok(Err(_)) | Err(CheckError::Engine(_)) => None,
            };
            report.notes.extend(note);
        }
        Ok(report)
    }
}

impl Report {
    /// Empty tables, and those that no goal reached.
    pub fn add_slips(&mut self, program: &Program, options: Options) -> Result<(), CheckError> {
        slips::empty_tables(program).into_iter().for_each(|warning| self.add_warning(warning));
        if !program.queries.is_empty() {
            self.notes.extend(slips::unreached_tables(&plan(program, options)?.0));
        }
        let asserted = slips::asserted(program);
        if !asserted.is_empty() {
            self.notes.extend(slips::unfilled(&plan(program, options)?.0, &asserted));
        }
        Ok(())
    }

    /// A sentence that says that all is well does not stand beside a warning without saying so.
    pub fn add_warning(&mut self, warning: crate::Warning) {
        self.summary = slips::qualified(&self.summary, &warning);
        self.warnings.push(warning);
    }
}
