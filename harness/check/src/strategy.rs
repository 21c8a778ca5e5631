//! The four evaluators, by name.

use std::str::FromStr;
use strum::VariantArray;

#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::IntoStaticStr, VariantArray)]
#[strum(serialize_all = "kebab-case")]
pub enum Strategy {
    PostProcessing,
    Greedy,
    Batch,
    Local,
}

impl Strategy {
    pub const ALL: &[Strategy] = Self::VARIANTS;

    pub fn name(self) -> &'static str {
        self.into()
    }
}

impl FromStr for Strategy {
    type Err = String;

    fn from_str(name: &str) -> Result<Strategy, String> {
        tabfuzz_program::by_name(Self::ALL, Self::name, name, ["strategy", "strategies"])
    }
}
