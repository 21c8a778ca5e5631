//! Swarm testing: each case turns on a few features, so that those it has occur often and meet each other.

use crate::bytes::Slot;
use crate::profile::{Config, Odds};
use tabfuzz_program::{Dialect, Mode};

macro_rules! features {
    ($($(#[$doc:meta])* $name:ident $odds:expr,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Feature { $($(#[$doc])* $name),* }

        impl Feature {
            /// In how many cases of a hundred each feature is on.
            pub const ODDS: &[(Feature, Odds)] = &[$((Feature::$name, $odds)),*];
        }
    };
}

// Columns: mixed, monotone, lattices, strata, graphs, engine.
features! {
    /// Predicates stand in several strata.
    Strata [45, 40, 30, 100, 25, 35],
    /// Predicates keep their values in different ways.
    SeveralKinds [40, 35, 35, 70, 25, 35],
    /// Rules with two calls.
    NonLinear [33, 35, 40, 30, 45, 35],
    /// Rules that follow edges.
    Edges [65, 65, 55, 45, 100, 75],
    /// Calls with constants and enumerated keys, which make many variants.
    Patterns [60, 60, 45, 50, 55, 65],
    /// One variable in two arguments.
    Repeats [30, 30, 20, 20, 30, 40],
    /// Goals with one variable as both a key and a value.
    SharedValues [30, 0, 20, 20, 20, 1],
    /// Tests that a better value passes too.
    Guards [45, 45, 45, 45, 30, 30],
    /// Products and quotients.
    Scaling [25, 25, 15, 20, 15, 20],
    Disjunction [20, 15, 15, 20, 20, 15],
    IfThenElse [20, 15, 15, 25, 15, 15],
    Negation [35, 30, 25, 65, 25, 30],
    Findall [30, 25, 25, 55, 20, 30],
    /// Untabled predicates among the tabled ones.
    Untabled [20, 12, 12, 30, 12, 15],
    /// Helpers with a cut.
    Cuts [15, 10, 10, 15, 15, 10],
    /// Values from `between/3` and `member/2`, one after another.
    Runs [20, 20, 20, 20, 5, 35],
    Queries [55, 55, 45, 60, 60, 65],
    /// Goals on untabled predicates that may share a stratum with a table.
    UntabledGoals [30, 0, 20, 40, 20, 0],
    /// Keys are numbers, not atoms.
    NumberKeys [15, 15, 10, 10, 20, 30],
    /// Payloads hold floats and integers of more than 32 bits, and values may be floats: close to integers, or extreme.
    BoxedNumbers [40, 40, 40, 40, 40, 60],
    /// Every predicate takes a counter that the goal binds.
    Countdown [7, 7, 4, 5, 0, 8],
    /// With a counter: every call within a stratum lowers it, so such a call may be sealed.
    Acyclic [25, 0, 20, 40, 0, 0],
    /// Every predicate takes an `nt` argument that the goal binds.
    Context [3, 2, 2, 2, 2, 2],
    /// Rules use a lower stratum's values in any way, as they may, since those are final.
    FinalValues [40, 30, 40, 60, 30, 45],
    /// Monotone rules that are hard to prove so, and tests on values that a join made.
    Subtle [35, 0, 60, 25, 20, 12],
    /// Rules that a better value can make worse.
    Twists [33, 0, 35, 20, 25, 2],
    /// With twists: the rule `p(K,V) :- p(K,V)`, which can mend the condition but not the per-call one.
    Echo [25, 0, 15, 15, 15, 0],
    /// Calls that bind a moded argument.
    BoundValues [8, 0, 8, 8, 4, 3],
    /// Rules that depend on how they are called.
    CallDependent [3, 0, 1, 3, 2, 0],
    /// Nothing stops values from getting worse, so the model may be infinite.
    Unbounded [1, 5, 0, 0, 12, 2],
    /// One predicate, and next to no data.
    Tiny [4, 4, 4, 0, 0, 12],
    /// Many keys.
    Wide [0, 0, 0, 0, 0, 10],
    /// Many values for each key.
    Tall [0, 0, 0, 0, 0, 14],
    /// The many values may be compound, and sets may hold the many keys. This strains an engine most, and is rare
    /// because minimising one crash takes as long as trying a thousand programs.
    LargeTerms [0, 0, 0, 0, 0, 3],
}

#[derive(Clone, Copy)]
pub struct Features(u64);

impl Features {
    pub fn draw(mut slot: Slot, config: &Config) -> Features {
        use Feature::*;
        let bit = |(feature, odds): &(Feature, Odds)| u64::from(slot.chance(config.profile.of(odds))) << *feature as u8;
        let mut features = Features(Feature::ODDS.iter().map(bit).sum());
        features.drop_if(!config.dialect.allows_bound_values(), &[BoundValues]);
        features.drop_if(!config.dialect.has_mode(Mode::NotTabled), &[Context]);
        // The XSB driver gives no verdict on a program with such numbers.
        features.drop_if(config.dialect == Dialect::Xsb, &[BoxedNumbers]);
        features.drop_if(features.has(Tiny), &[Wide, Tall, Edges, Countdown, Context]);
        // Whatever multiplies the work of a large program would only use up its budget.
        features.drop_if(features.has(Wide) || features.has(Tall), &[NonLinear, Subtle, Twists, Countdown]);
        features.drop_if(features.has(Unbounded), &[Subtle, Scaling, FinalValues, BoundValues, CallDependent]);
        features.drop_if(features.has(Countdown), &[Context]);
        features.drop_if(!features.has(Countdown), &[Acyclic]);
        features.drop_if(!features.has(Twists) || features.has(Acyclic), &[Echo]);
        features
    }

    pub fn drop_if(&mut self, condition: bool, features: &[Feature]) {
        if condition {
            features.iter().for_each(|&feature| self.0 &= !(1 << feature as u8));
        }
    }

    pub fn has(self, feature: Feature) -> bool {
        self.0 >> feature as u8 & 1 == 1
    }
}
