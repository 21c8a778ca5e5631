//! The features of a script. Each case turns on a few, among those that its dialect has.

use crate::bytes::Slot;
use crate::{Config, Profile};
use tabfuzz_program::{AsOption, Declaration, Dialect};

macro_rules! features {
    ($($(#[$doc:meta])* $name:ident $odds:expr,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum ScriptFeature { $($(#[$doc])* $name),* }

        /// In how many cases of a hundred each feature is drawn. Of two that exclude each other, the earlier stays.
        const ODDS: &[(ScriptFeature, [u8; 4])] = &[$((ScriptFeature::$name, $odds)),*];
    };
}

const ENGINE_COLUMN: usize = 3;

// Columns: strategies, updates, negation, engine.
features! {
    Updates [0, 92, 30, 62],
    /// `tnot/1` of lower strata.
    Tnot [0, 20, 100, 35],
    /// `tnot/1` of a table's own stratum.
    NegativeCycles [0, 70, 92, 85],
    /// `undefined/0`.
    Undefined [0, 25, 20, 25],
    /// Tables are nonterminals, and goals give them lists of tokens.
    Grammar [12, 4, 0, 5],
    /// Answers with variables.
    OpenAnswers [45, 20, 40, 30],
    Subsumptive [55, 10, 8, 12],
    Modes [22, 22, 12, 20],
    Shared [15, 5, 4, 8],
    Monotonic [15, 42, 0, 42],
    Lazy [55, 60, 0, 60],
    /// Beside `Monotonic`, only for the highest stratum.
    Incremental [25, 62, 70, 62],
    /// The lowest table reads no dynamic predicate, and is `opaque`.
    Opaque [25, 12, 12, 12],
    /// Dynamic predicates are `abstract(0)`.
    AbstractFacts [20, 15, 15, 15],
    /// Tables are dynamic themselves.
    DynamicTables [8, 10, 10, 12],
    Intern [15, 4, 4, 8],
    /// `subgoal_abstract(1)`, with a constant that is larger.
    AbstractCalls [10, 4, 4, 6],
    /// `\+` and `findall/3`.
    SealedCalls [12, 12, 12, 10],
    Retracts [0, 70, 70, 70],
    AbolishAll [0, 15, 8, 12],
    AbolishSubgoals [0, 30, 15, 28],
    /// Goals that are left after one answer.
    FirstAnswers [0, 20, 8, 15],
    /// Goals that are left by an exception from a rule.
    Exceptions [0, 22, 10, 20],
    /// Tables stand in several strata.
    Strata [35, 45, 30, 40],
    /// An untabled predicate stands between tables.
    Helper [15, 15, 15, 15],
    Disjunction [12, 12, 12, 12],
    /// Goals with two calls, or with `tnot/1`.
    LongGoals [25, 25, 25, 25],
    /// Two of the constants are compound.
    Compounds [25, 12, 12, 15],
    /// Two of the constants are a float and an integer of more than 32 bits.
    BoxedNumbers [8, 5, 5, 6],
    /// No table has an argument.
    Propositional [5, 10, 28, 15],
}

impl ScriptFeature {
    /// The option that a dialect must have for it.
    fn option(self) -> Option<(Declaration, AsOption)> {
        let option = match self {
            Self::AbstractFacts => return Some((Declaration::Dynamic, AsOption::Abstract)),
            Self::Subsumptive => AsOption::Subsumptive,
            Self::Shared => AsOption::Shared,
            Self::Monotonic => AsOption::Monotonic,
            Self::Incremental => AsOption::Incremental,
            Self::DynamicTables => AsOption::Dynamic,
            Self::Intern => AsOption::Intern,
            Self::AbstractCalls => AsOption::SubgoalAbstract,
            _ => return None,
        };
        Some((Declaration::Table, option))
    }

    /// Whether it makes sense beside the features before it. A campaign draws again where an engine's manual
    /// excludes a script, so the pairs that all manuals of a dialect exclude are left out here only to save time.
    fn fits(self, earlier: ScriptFeatures, dialect: Dialect) -> bool {
        let has = |feature| earlier.has(feature);
        let lacks = |features: &[ScriptFeature]| !features.iter().copied().any(has);
        let is_xsb = dialect == Dialect::Xsb;
        self.option().is_none_or(|(declaration, option)| dialect.has_option(declaration, option))
            && match self {
                Self::NegativeCycles => has(Self::Tnot),
                Self::Undefined => has(Self::NegativeCycles),
                Self::Grammar => !has(Self::Tnot),
                Self::Modes => !(is_xsb && has(Self::Subsumptive)),
                Self::Shared => !has(Self::Tnot),
                Self::Monotonic => lacks(&[Self::Tnot, Self::Modes, Self::Subsumptive]),
                Self::Lazy => has(Self::Monotonic),
                Self::Incremental => !(has(Self::Shared) || is_xsb && !lacks(&[Self::Modes, Self::Subsumptive])),
                Self::Opaque | Self::AbstractFacts => has(Self::Incremental) && !has(Self::Monotonic),
                Self::DynamicTables => lacks(&[Self::Grammar, Self::Modes]),
                Self::Intern => lacks(&[Self::Subsumptive, Self::Incremental, Self::DynamicTables, Self::Modes]),
                // A nonterminal without its list of tokens has endless answers.
                Self::AbstractCalls => lacks(&[Self::Subsumptive, Self::Intern, Self::Modes, Self::Grammar]),
                Self::SealedCalls => lacks(&[Self::Monotonic, Self::Subsumptive, Self::Grammar]),
                Self::Retracts => has(Self::Updates),
                Self::Helper | Self::Disjunction | Self::Propositional => !has(Self::Grammar),
                // The XSB driver gives no verdict on a program with such numbers.
                Self::BoxedNumbers => !is_xsb && !has(Self::Compounds),
                _ => true,
            }
    }
}

#[derive(Clone, Copy)]
pub struct ScriptFeatures(u64);

impl ScriptFeatures {
    pub fn draw(mut slot: Slot, config: &Config) -> ScriptFeatures {
        let column = Profile::SCRIPTS.iter().position(|&profile| profile == config.profile).unwrap_or(ENGINE_COLUMN);
        ODDS.iter().fold(ScriptFeatures(0), |features, &(feature, odds)| {
            let is_on = slot.chance(odds[column]) && feature.fits(features, config.dialect);
            ScriptFeatures(features.0 | u64::from(is_on) << feature as u8)
        })
    }

    pub fn has(self, feature: ScriptFeature) -> bool {
        self.0 >> feature as u8 & 1 == 1
    }
}
