//! Checking one's own programs: `--load`, advice, and the forms for CI.

mod advice;
mod ci;
mod load;
#[allow(dead_code)]
#[path = "../cli/support.rs"]
mod support;
