//! Reading and writing Prolog text.

mod encodings;
mod limits;
mod loading;
mod passed_over;
mod random;
mod round_trip;
mod scripts;
mod swipl;
mod syntax;
mod writing;

use tabfuzz_program::{InputError, Program};

/// The program as it is written back, which must read as the same program.
#[track_caller]
fn rewritten(text: &str) -> String {
    written_back(&Program::parse(text).unwrap_or_else(|error| panic!("{error}")))
}

#[track_caller]
fn written_back(program: &Program) -> String {
    let text = program.to_text();
    let again = Program::parse(&text).unwrap_or_else(|error| panic!("{error} in\n{text}"));
    assert!(again.same_as(program), "this reads as another program:\n{text}\n{}", again.to_text());
    text
}

#[track_caller]
fn assert_error(error: &InputError, place: (usize, usize), cause: &str) {
    assert!(error.message.contains(cause), "expected `{cause}` in: {error}");
    assert_eq!(error.location.as_ref().map(|at| (at.line, at.column)), Some(place), "{error}");
}

#[track_caller]
fn assert_refused(text: &str, place: (usize, usize), cause: &str) {
    let Err(error) = Program::parse(text) else { panic!("accepted: {text}") };
    assert_error(&error, place, cause);
}
