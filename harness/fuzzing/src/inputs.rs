//! A fuzzer's bytes, read as a generated program, as Prolog text or as a finding.

use arbitrary::{Arbitrary, Unstructured};
use std::fmt::{self, Write};
use tabfuzz_campaign::{SCRIPT_MARK, fuzz_case};
use tabfuzz_check::{Options, Strata};
use tabfuzz_generators::{Profile, case_bytes};
use tabfuzz_program::Dialect;

/// Enough for the seeds to finish, and little enough that endless programs do not slow the fuzzer.
const TEXT_BUDGET: u64 = 2_000;

/// An input takes all the bytes as they are, so that an artifact means the same to `tabfuzz minimise`.
macro_rules! input {
    ($(#[$about:meta])* $name:ident) => {
        $(#[$about])*
        #[derive(Clone, Copy)]
        pub struct $name<'a>(pub &'a [u8]);

        impl<'a> Arbitrary<'a> for $name<'a> {
            fn arbitrary(bytes: &mut Unstructured<'a>) -> arbitrary::Result<Self> {
                bytes.bytes(bytes.len()).map(Self)
            }
        }
    };
}

input! {
    /// Choices for the generator: see [`fuzz_case`].
    Generated
}

input! {
    /// The bytes of a `.pl` file.
    PrologText
}

input! {
    /// The bytes of a finding's file.
    FindingText
}

/// Bytes for [`Generated`], and their profile. Successive cases go through every profile in every dialect.
pub fn random_input(case: usize) -> (Profile, Vec<u8>) {
    let (profile, dialect) = (case % Profile::ALL.len(), case / Profile::ALL.len() % Dialect::ALL.len());
    let (mark, choice) =
        profile.checked_sub(Profile::STRATIFIED.len()).map_or((&[][..], profile), |it| (SCRIPT_MARK, it));
    (Profile::ALL[profile], [mark, &[choice as u8, dialect as u8], &case_bytes(0, case as u64)[..]].concat())
}

impl PrologText<'_> {
    /// The options to check it under, and those to fall back on if it is refused.
    ///
    /// The length chooses the dialect, which leaves the bytes a plain Prolog file.
    pub fn options(self) -> [Options; 3] {
        let base = Options { budget: Some(TEXT_BUDGET), ..Options::default() };
        let dialect = Dialect::ALL[self.0.len() % Dialect::ALL.len()];
        [Options { dialect, ..base }, base, Options { strata: Strata::Calls, ..base }]
    }
}

impl fmt::Debug for Generated<'_> {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let (program, options) = fuzz_case(self.0);
        write_options(out, "options", options)?;
        out.write_str(&program.to_text())
    }
}

impl fmt::Debug for PrologText<'_> {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let [first, fallbacks @ ..] = self.options();
        write_options(out, "options", first)?;
        fallbacks.into_iter().try_for_each(|options| write_options(out, "if refused", options))?;
        write_printable(out, self.0)
    }
}

impl fmt::Debug for FindingText<'_> {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write_printable(out, self.0)
    }
}

fn write_options(out: &mut fmt::Formatter, label: &str, options: Options) -> fmt::Result {
    write!(out, "% {label}: --dialect {}", options.dialect)?;
    if options.strata == Strata::Calls {
        out.write_str(" --strata calls")?;
    }
    options.budget.iter().try_for_each(|budget| write!(out, " --budget {budget}"))?;
    writeln!(out)
}

/// Escapes what would act on a terminal, and what is not UTF-8.
fn write_printable(out: &mut fmt::Formatter, bytes: &[u8]) -> fmt::Result {
    for chunk in bytes.utf8_chunks() {
        chunk.valid().chars().try_for_each(|letter| match letter {
            '\n' | '\t' | '\\' | '\'' | '"' => out.write_char(letter),
            _ => write!(out, "{}", letter.escape_debug()),
        })?;
        write!(out, "{}", chunk.invalid().escape_ascii())?;
    }
    Ok(())
}
