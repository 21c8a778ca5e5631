//! What a system's manual excludes.

use super::Description;
use crate::features::{Feature, Features, Survey};
use serde::Deserialize;
use tabfuzz_program::Program;

/// A combination of features. It occurs if all that it lists holds.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Excluded {
    /// Of one predicate.
    #[serde(default)]
    predicate: Vec<Test>,
    /// Of one predicate that the first is or calls, however indirectly.
    #[serde(default)]
    reaches: Vec<Test>,
    /// Of the whole script.
    #[serde(default)]
    program: Vec<Test>,
    because: String,
    /// Such a program is not even sent.
    #[serde(default)]
    refused: bool,
}

/// `FEATURE` or `not FEATURE`.
#[derive(Clone, Copy, Deserialize)]
#[serde(try_from = "String")]
struct Test {
    feature: Feature,
    is_present: bool,
}

impl TryFrom<String> for Test {
    type Error = String;

    fn try_from(text: String) -> Result<Test, String> {
        let negated = text.strip_prefix("not ");
        Ok(Test { feature: Feature::named(negated.unwrap_or(&text))?, is_present: negated.is_none() })
    }
}

fn holds(tests: &[Test], features: &Features) -> bool {
    tests.iter().all(|test| features.contains(&test.feature) == test.is_present)
}

impl Excluded {
    fn occurs(&self, survey: &Survey) -> bool {
        let is_such = |at: usize| {
            holds(&self.predicate, survey.of_predicate(at))
                && (self.reaches.is_empty()
                    || survey.reached(&[at]).any(|other| holds(&self.reaches, survey.of_predicate(other))))
        };
        holds(&self.program, &survey.all) && (0..survey.predicates()).any(is_such)
    }
}

impl Description {
    /// Why the manual excludes the program.
    pub fn exclusion(&self, program: &Program) -> Option<&str> {
        let survey = Survey::of(program);
        self.excluded.iter().find(|excluded| excluded.occurs(&survey)).map(|excluded| excluded.because.as_str())
    }

    /// Why the program is not even sent.
    pub fn refusal(&self, program: &Program) -> Option<&str> {
        let mut refused = self.excluded.iter().filter(|excluded| excluded.refused).peekable();
        if refused.peek().is_none() && self.declarations.truth.is_some() {
            return None;
        }
        let survey = Survey::of(program);
        if self.declarations.truth.is_none() && survey.all.contains(&Feature::Undefined) {
            return Some("it has no well-founded semantics");
        }
        refused.find(|excluded| excluded.occurs(&survey)).map(|excluded| excluded.because.as_str())
    }
}
