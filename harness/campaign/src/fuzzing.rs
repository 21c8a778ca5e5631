//! What a coverage-guided fuzzer needs: the meaning of its bytes, and somewhere to put what it finds.

use crate::ledger::Ledger;
use crate::{Space, default_budget, is_finding};
use arbitrary::Unstructured;
use std::path::Path;
use tabfuzz_check::{Examiner, Options};
use tabfuzz_findings::{Error, FileError, Finding, Origin, Precedents, Signature};
use tabfuzz_generators::{Config, Profile};
use tabfuzz_program::{Dialect, Program};

/// How many programs are counted between two saves of the counts. A fuzzer never says that it is about to end.
const SAVE_EVERY: u64 = 1_000;

/// How an input that stands for a script starts. Any other input is a stratified program.
pub const SCRIPT_MARK: &[u8] = b"script";

/// The program that a fuzzer's input stands for, and the options to judge it under.
///
/// After any [`SCRIPT_MARK`], one byte chooses the profile and the next the dialect. The generator reads the rest.
pub fn fuzz_case(bytes: &[u8]) -> (Program, Options) {
    let (profiles, bytes, generate): (_, _, fn(&mut Unstructured, &Config) -> Program) =
        match bytes.strip_prefix(SCRIPT_MARK) {
            Some(rest) => (Profile::SCRIPTS, rest, tabfuzz_generators::generate),
            None => (Profile::STRATIFIED, bytes, tabfuzz_generators::generate_stratified),
        };
    let byte = |at: usize| usize::from(bytes.get(at).copied().unwrap_or(0));
    let (profile, dialect) = (profiles[byte(0) % profiles.len()], Dialect::ALL[byte(1) % Dialect::ALL.len()]);
    let mut rest = Unstructured::new(bytes.get(2..).unwrap_or_default());
    let budget = Some(default_budget(Space::Random { seed: 0, profile }, false));
    (generate(&mut rest, &Config { profile, dialect }), Options { dialect, budget, ..Options::default() })
}

/// The faults that a fuzzer does not stop for. Its own findings are not among them, so that a crash repeats.
#[derive(Default)]
pub struct Accepted(Precedents);

impl Accepted {
    /// The findings in `folder`, and its files that cannot be read.
    pub fn read(folder: &Path) -> (Accepted, Vec<FileError>) {
        let (precedents, broken) = Precedents::read(&[folder]);
        (Accepted(precedents), broken)
    }

    pub fn has(&self, fault: &Finding) -> bool {
        self.0.action(&fault.id, &fault.signature()).is_none()
    }

    /// Whether `program` is a fault that shrinks to one of them.
    pub fn has_program(&self, program: &Program, options: Options) -> bool {
        let fault = || -> Result<Option<Finding>, Error> {
            let mut examiner = Examiner::new(options, &[])?;
            let judgement = examiner.judge(program)?;
            let shrunk = crate::Shrinker(&mut examiner).minimise(program, &judgement, Origin::default(), &|| false)?;
            Ok(shrunk.map(|shrunk| shrunk.finding).filter(|finding| finding.class.is_fault()))
        };
        fault().is_ok_and(|fault| fault.is_some_and(|fault| self.has(&fault)))
    }
}

/// Keeps a fuzzer's findings in a folder, as a campaign does.
pub struct Recorder {
    ledger: Ledger,
    examiners: Vec<Examiner>,
    counted: u64,
}

impl Recorder {
    pub fn open(folder: &Path) -> Result<Recorder, Error> {
        Ok(Recorder { ledger: Ledger::open(folder, &[], &[])?, examiners: Vec::new(), counted: 0 })
    }

    /// Judges a program, and minimises and stores it if its cause is new. Gives the finding if it is a fault.
    pub fn record(&mut self, program: &Program, options: Options) -> Result<Option<Finding>, Error> {
        let examiner = Examiner::among(&mut self.examiners, options, &[])?;
        let judgement = examiner.judge(program)?;
        if !is_finding(&judgement) {
            return Ok(None);
        }
        let signature = Signature::new(judgement.class, judgement.disagree.clone(), judgement.cause.clone());
        let signature = (!judgement.class.is_fault()).then_some(signature);
        let (row, fault) = match signature.as_ref().and_then(|signature| self.ledger.row_of(signature)) {
            Some(row) => (row, None),
            None => {
                let origin = Origin { profile: Some("libfuzzer".into()), ..Origin::default() };
                let finding =
                    match crate::Shrinker(examiner).minimise(program, &judgement, origin.clone(), &|| false)? {
                        Some(shrunk) => shrunk.finding,
                        None => crate::shrinking::unrepeatable(program, options, &judgement, origin),
                    };
                let is_fault = finding.class.is_fault();
                (self.ledger.record(signature.as_ref().filter(|_| !is_fault), &finding)?, is_fault.then_some(finding))
            }
        };
        self.ledger.count(row, 1);
        self.counted += 1;
        if self.ledger.cause(row).count == 1 || self.counted.is_multiple_of(SAVE_EVERY) {
            self.save_counts()?;
        }
        Ok(fault)
    }

    pub fn save_counts(&mut self) -> Result<(), Error> {
        Ok(self.ledger.save_counts()?)
    }
}
