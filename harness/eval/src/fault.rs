//! Faults planted on purpose, to measure how quickly a campaign finds them.
//!
//! They exist only in a build with the `planted-faults` feature, where `TABFUZZ_FAULT` names the one to turn on.

macro_rules! faults {
    ($($(#[doc = $about:literal])+ $name:ident,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Fault { $($(#[doc = $about])+ $name),* }

        #[cfg(feature = "planted-faults")]
        const ALL: &[Fault] = &[$(Fault::$name),*];
    };
}

faults! {
    /// A leader's pass never wakes its oldest consumer.
    LostWakeUp,
    /// A leader completes after one pass.
    EarlyCompletion,
    /// Leadership is not tested again after a pass.
    StaleLeader,
    /// A generator that has lost the lead does not tell its parent.
    LostDependency,
    /// A struck-out answer is read again.
    StruckAnswerRead,
    /// A new consumer skips the answers that are already there.
    LateConsumer,
    /// The SLG machine swaps a join's arguments.
    SwappedJoin,
    /// The SLG machine shares one table between calls that differ in a later argument.
    LooseVariant,
    /// A negated call reads its table before it is complete.
    UnsealedNegation,
    /// Under local scheduling, a generator that is no leader forgets its caller.
    ForgottenCaller,
    /// In the SLG machine, a new value strikes out only the first of those that it subsumes.
    PartialStrike,
    /// Post-processing aggregates a stratum only after the higher ones have read it.
    LateAggregation,
    /// Post-processing does not close the model under joins.
    NoJoinClosure,
    /// Greedy takes a round that only replaces answers for the last one.
    EarlyFixpoint,
    /// An index made in a later round misses the atoms of earlier rounds.
    StaleIndex,
    /// Greedy drops a suspended rule as soon as it has been resumed once.
    OneShotRule,
    /// The loss test raises only the first atom of a body.
    FirstAtomOnly,
    /// The loss test does not try tied values.
    TiesNotRaised,
    /// The loss test asks only for a head with the same key, not for one that covers.
    AnyHeadCovers,
    /// The per-call test lets every call read every variant's atoms.
    SharedTables,
    /// The prover accepts a guard that points the wrong way.
    GuardDirection,
    /// The prover takes a subtracted value for an added one.
    SubtractionSign,
}

#[cfg(not(feature = "planted-faults"))]
#[inline(always)]
pub fn planted(_: Fault) -> bool {
    false
}

#[cfg(feature = "planted-faults")]
pub fn planted(fault: Fault) -> bool {
    static CHOSEN: std::sync::LazyLock<Option<Fault>> = std::sync::LazyLock::new(|| {
        let name = std::env::var("TABFUZZ_FAULT").ok()?;
        let chosen = ALL.iter().copied().find(|fault| format!("{fault:?}") == name);
        Some(chosen.unwrap_or_else(|| panic!("TABFUZZ_FAULT must be one of {ALL:?}")))
    });
    *CHOSEN == Some(fault)
}
