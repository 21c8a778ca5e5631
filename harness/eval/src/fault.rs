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
    /// The prover takes NaN for the least number.
    NanIsOrdered,
    /// The prover takes a rounded infinity for an integer.
    InfinityIsInteger,
    /// The prover forgets that an integer and a float can be equal and yet differ.
    KindsNeverTie,
    /// The prover lets a strict improvement survive rounding.
    RoundingIsStrict,
    /// The prover takes every sum of integers and floats for exact.
    SumsAreExact,
    /// The prover takes every integer to fit in a float.
    HugeIntegersFit,
    /// The prover's inequalities add floats as if they were reals.
    FloatsAreReals,
    /// The prover's inequalities round the bounds of floats as they do those of integers.
    RealsAreIntegers,
    /// The prover puts a sentinel before the numbers in the standard order.
    AtomsBelowNumbers,
    /// The prover takes any two clauses of a helper to exclude each other.
    ClausesExcludeEachOther,
    /// The prover makes one rule of two whose heads differ.
    FactoringIgnoresHeads,
    /// The prover takes the first solution of a condition to stay the first.
    FirstSolutionStays,
    /// The prover lets one solution of any condition stand for all.
    OneWitnessForAll,
    /// The prover lets a lambda bind the variables of its clause.
    LambdaSharesVariables,
    /// The prover's induction looks at the base case only.
    InductionStopsAtBase,
    /// The prover takes `findall/3` to find as many solutions after a raise as before.
    FindallKeepsLength,
    /// The prover takes a helper that maps a set to succeed on the new items.
    MapsNeverFail,
    /// The prover takes a lower table's best answer to follow each of its derivations.
    LowerTableKeepsAll,
    /// The prover takes a table to be called only as the queries call it.
    DemandStopsAtQueries,
    /// The prover takes values that a join measures alike to be identical.
    MeasureFixesValue,
    /// The prover takes any helper that folds a list for its sum.
    AnyFoldAdds,
    /// The prover lets several better values give one head in a table that keeps several.
    HeadsMayMerge,
    /// The prover takes any list that is appended to for a path, whose last item names its key.
    AnyListIsATrail,
    /// A cycle is taken to go on for ever whatever its guards are.
    PaceIgnoresGuards,
    /// A cycle is taken to go on for ever if no step of it makes a value worse.
    AnyGainIsCarried,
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
