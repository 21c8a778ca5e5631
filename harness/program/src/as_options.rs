//! The options after `as` in a declaration. They choose how an engine evaluates, and change no right answer.

use strum::{EnumString, IntoStaticStr, VariantArray};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, EnumString, IntoStaticStr, VariantArray)]
#[strum(serialize_all = "snake_case")]
pub enum AsOption {
    Variant,
    Subsumptive,
    Incremental,
    Opaque,
    Monotonic,
    Lazy,
    Shared,
    Private,
    /// The tabled predicate is dynamic too.
    #[strum(to_string = "dynamic", serialize = "dyn")]
    Dynamic,
    Intern,
    IfNotTabled,
    Local,
    Volatile,
    Multifile,
    Discontiguous,
    // Those that take a size come last.
    Abstract,
    SubgoalAbstract,
    AnswerAbstract,
    MaxAnswers,
}

const SIZED: usize = AsOption::VARIANTS.len() - AsOption::Abstract as usize;

/// The directive that options stand in.
#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::Display)]
#[strum(serialize_all = "lowercase")]
pub enum Declaration {
    Table,
    Dynamic,
}

impl AsOption {
    pub const ALL: &[AsOption] = Self::VARIANTS;

    pub fn name(self) -> &'static str {
        self.into()
    }

    pub fn takes_size(self) -> bool {
        self >= Self::Abstract
    }

    /// Whether it makes an engine cut answers short, unlike all the others.
    pub fn restrains_answers(self) -> bool {
        matches!(self, Self::AnswerAbstract | Self::MaxAnswers)
    }

    fn opposite(self) -> Option<AsOption> {
        use AsOption::*;
        let pairs = [(Variant, Subsumptive), (Incremental, Opaque), (Shared, Private)];
        pairs.into_iter().find_map(|(a, b)| if self == a { Some(b) } else { (self == b).then_some(a) })
    }

    fn bit(self) -> u32 {
        1 << self as u32
    }

    fn size_slot(self) -> Option<usize> {
        (self as usize).checked_sub(Self::Abstract as usize)
    }
}

/// The options of one declaration. Of two opposites, such as `incremental` and `opaque`, it holds the later.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct AsOptions {
    bits: u32,
    sizes: [u32; SIZED],
}

impl AsOptions {
    pub fn has(self, option: AsOption) -> bool {
        self.bits & option.bit() != 0
    }

    pub fn is_empty(self) -> bool {
        self.bits == 0
    }

    /// An option that takes a size gets 0.
    #[must_use]
    pub fn with(self, option: AsOption) -> AsOptions {
        self.with_size(option, 0)
    }

    #[must_use]
    pub fn with_size(self, option: AsOption, size: u32) -> AsOptions {
        let mut options = option.opposite().map_or(self, |opposite| self.without(opposite));
        options.bits |= option.bit();
        if let Some(slot) = option.size_slot() {
            options.sizes[slot] = size;
        }
        options
    }

    #[must_use]
    pub fn without(mut self, option: AsOption) -> AsOptions {
        self.bits &= !option.bit();
        if let Some(slot) = option.size_slot() {
            self.sizes[slot] = 0;
        }
        self
    }

    /// These options, and then those of `later`.
    #[must_use]
    pub fn and(self, later: AsOptions) -> AsOptions {
        later.iter().fold(self, |options, option| options.with_size(option, later.size(option).unwrap_or(0)))
    }

    pub fn size(self, option: AsOption) -> Option<u32> {
        option.size_slot().filter(|_| self.has(option)).map(|slot| self.sizes[slot])
    }

    pub fn iter(self) -> impl Iterator<Item = AsOption> {
        AsOption::ALL.iter().copied().filter(move |&option| self.has(option))
    }

    /// What follows the predicate in a declaration: nothing, ` as incremental` or ` as (monotonic,lazy)`.
    pub fn suffix(self) -> String {
        let spell = |option: AsOption| match self.size(option) {
            Some(size) => format!("{}({size})", option.name()),
            None => option.name().to_owned(),
        };
        let is_operator = |option| {
            matches!(option, AsOption::Dynamic | AsOption::Volatile | AsOption::Multifile | AsOption::Discontiguous)
        };
        let words: Vec<String> = self
            .iter()
            .map(|option| if is_operator(option) { format!("({})", spell(option)) } else { spell(option) })
            .collect();
        match &words[..] {
            [] => String::new(),
            [only] => format!(" as {only}"),
            _ => format!(" as ({})", words.join(",")),
        }
    }
}

impl FromIterator<AsOption> for AsOptions {
    fn from_iter<I: IntoIterator<Item = AsOption>>(options: I) -> AsOptions {
        options.into_iter().fold(AsOptions::default(), AsOptions::with)
    }
}
