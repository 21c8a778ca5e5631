//! From a report to a finding, and from a finding back to its program.

use super::{FORMAT, Finding, Mark, Origin, short_hash};
use tabfuzz_check::{Class, Options, Report, Strata, Symptom};
use tabfuzz_engines::{Feature, features};
use tabfuzz_minimise::{canonical, outline};
use tabfuzz_program::{InputError, Program, Source, Table, read_program};

impl Finding {
    /// Records `report`, which is about `program` under `options`.
    pub fn new(program: &Program, options: Options, report: Report, origin: Origin) -> Finding {
        let mut finding = Finding::blank(report.class, program.to_text(), options, origin);
        finding.set_report(program, report);
        finding.id = finding.identity(&finding.with_fault(canonical(program).to_text()));
        finding
    }

    /// A fault of tabfuzz that leaves no report, such as a panic. `program` is any text.
    pub fn of_failure(program: String, options: Options, cause: &str, reason: String, origin: Origin) -> Finding {
        let mut finding = Finding::blank(Class::Contradiction, program, options, origin);
        (finding.cause, finding.reason) = (cause.to_owned(), Some(reason));
        finding.id = finding.identity(&finding.program);
        finding
    }

    /// Replaces what was recorded by `report`. The id, the program and what people wrote stay.
    pub fn set_report(&mut self, program: &Program, report: Report) {
        self.cause = match (report.cause, &report.symptom) {
            (_, Some(symptom)) => fault_cause(symptom, program),
            (cause, _) if !report.class.is_fault() => cause,
            (cause, _) if cause.is_empty() => outline(program),
            (cause, _) => format!("{cause}: {}", outline(program)),
        };
        self.crash_report = if let Some(Symptom::Crash(crash)) = report.symptom { crash.report } else { None };
        let versions = report.results.iter().filter_map(|(name, result)| Some((name.clone(), result.version.clone()?)));
        self.engines = versions.collect();
        (self.class, self.disagree, self.reason) = (report.class, report.disagree, report.reason);
        (self.results, self.warnings, self.variation) = (report.results, report.warnings, report.variation);
        (self.condition, self.per_call) = (Some(report.condition), Some(report.per_call));
        (self.schedules, self.firing_order) = (report.schedules, report.firing_order);
        (self.goals, self.deciding_goal) =
            if report.goals.len() > 1 { (report.goals, report.deciding_goal) } else { Default::default() };
    }

    /// Reads the `program` field. Positions count from its first line, in a source called `name (program)`.
    pub fn read_program(&self, name: &str) -> Result<Program, InputError> {
        read_program(vec![Source::new(format!("{name} (program)"), self.program.as_str())], &[])
    }

    /// Whether the program is, to the letter, the one that a campaign writes under this id.
    pub(super) fn has_generated_program(&self) -> bool {
        let Ok(program) = self.read_program("") else { return self.id == self.identity(&self.program) };
        let texts = [self.with_fault(self.program.clone()), self.program.clone()];
        canonical(&program).to_text() == self.program && texts.iter().any(|text| self.id == self.identity(text))
    }

    pub(super) fn blank(class: Class, program: String, options: Options, origin: Origin) -> Finding {
        Finding {
            format: FORMAT,
            id: String::new(),
            class,
            disagree: Vec::new(),
            cause: String::new(),
            other_causes: Vec::new(),
            shown: Vec::new(),
            crash_report: None,
            status: Mark::New,
            note: None,
            dialect: options.dialect,
            budget: options.budget,
            strata: options.strata,
            prover: options.prover,
            engines: Default::default(),
            program,
            reason: None,
            results: Default::default(),
            condition: None,
            per_call: None,
            schedules: None,
            firing_order: Vec::new(),
            variation: None,
            warnings: Vec::new(),
            goals: Vec::new(),
            deciding_goal: None,
            origin: Origin { version: Some(env!("CARGO_PKG_VERSION").into()), ..origin },
        }
    }

    /// One program may show two faults of an engine.
    fn with_fault(&self, program: String) -> String {
        if self.class == Class::EngineBug { program + &self.cause } else { program }
    }

    /// The budget and the prover count only through the class. The class counts so that a fault on a well-known
    /// program cannot hide under the finding that the program already has.
    fn identity(&self, canonical_program: &str) -> String {
        let strata = if self.strata == Strata::Calls { "calls" } else { "predicates" };
        let (disagree, engines) = (self.signature().disagree.join(","), self.engine_names().join(","));
        short_hash(&[self.class.name(), &disagree, self.dialect.name(), strata, &engines, canonical_program].join("\n"))
    }
}

/// The place of a crash, or else how the engine went wrong and the features that `program` has.
pub fn fault_cause(symptom: &Symptom, program: &Program) -> String {
    if symptom.has_place() {
        return symptom.to_string();
    }
    let mut features = features(program);
    // An undefined answer mostly comes of a cycle, so that would be said twice.
    if features.contains(&Feature::Undefined) {
        features.remove(&Feature::Recursion);
    }
    let mut names: Vec<&str> = features.iter().map(|feature| feature.name()).collect();
    // Beside another feature any mode tends to do. Alone, the fault is likely in that mode's own code.
    if features.iter().filter(|&&it| it != Feature::Recursion).eq(&[Feature::Modes]) {
        let mut modes: Vec<_> = program.tables.iter().flat_map(Table::moded).map(|(_, mode)| mode.name()).collect();
        modes.sort_unstable();
        modes.dedup();
        names.splice(..1, modes);
    }
    if program.tables.is_empty() {
        names.insert(0, "untabled");
    }
    format!("{symptom}: {}", if names.is_empty() { "plain".into() } else { names.join(", ") })
}
