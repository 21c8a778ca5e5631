//! The checks on files that anyone may have written.

use crate::{FindingText, PrologText};
use tabfuzz_campaign::Accepted;
use tabfuzz_check::{Checker, Class, catch_panic};
use tabfuzz_findings::{Finding, Mark};
use tabfuzz_program::{Program, decode, read_program};

const NAME: &str = "input";

/// What is read must be written back as the same program, and be refused or explained without a new `contradiction`.
pub fn reader(input: &PrologText, accepted: &Accepted) -> Result<(), String> {
    let Ok(program) = decode(NAME, input.0).and_then(|source| read_program(vec![source], &[])) else { return Ok(()) };
    round_trip(&program)?;
    for options in input.options() {
        let fault = match catch_panic(|| Checker::new(options, Vec::new()).explain(&program).map(|it| it.report)) {
            Ok(Err(_)) => continue,
            Ok(Ok(report)) if report.class != Class::Contradiction => break,
            Ok(Ok(report)) => format!("contradiction: {}", report.reason.unwrap_or(report.cause)),
            Err(message) => format!("panic: {message}"),
        };
        return if accepted.has_program(&program, options) { Ok(()) } else { Err(fault) };
    }
    Ok(())
}

/// What is read must be written back as the same finding. Marking it must change nothing else, or be refused.
pub fn finding(input: &FindingText) -> Result<(), String> {
    let Ok(finding) = Finding::from_bytes(NAME, input.0) else { return Ok(()) };
    let file_name = finding.file_name();
    if file_name.contains(['/', '\\']) || file_name.starts_with('.') {
        return Err(format!("its file would be named {file_name:?}"));
    }
    if let Ok(program) = finding.read_program(NAME) {
        round_trip(&program)?;
    }
    let reads_as = |bytes: &[u8], wanted: &Finding| {
        let text = String::from_utf8_lossy(bytes);
        match Finding::from_bytes(NAME, bytes) {
            Ok(again) if again == *wanted => Ok(()),
            Ok(_) => Err(format!("it is written as another finding:\n\n{text}")),
            Err(error) => Err(format!("what is written is refused: {error}\n\n{text}")),
        }
    };
    reads_as(finding.to_yaml().map_err(|error| format!("it cannot be written: {error}"))?.as_bytes(), &finding)?;
    let marked = Finding { status: Mark::Known, note: Some("two\nlines".into()), ..finding };
    marked.written_over(NAME, input.0).map_or(Ok(()), |bytes| reads_as(&bytes, &marked))
}

fn round_trip(program: &Program) -> Result<(), String> {
    let text = program.to_text();
    match Program::parse(&text) {
        Ok(again) if again.same_as(program) => Ok(()),
        Ok(_) => Err(format!("it is written as another program:\n\n{text}")),
        Err(error) => Err(format!("what is written is refused: {error}\n\n{text}")),
    }
}
