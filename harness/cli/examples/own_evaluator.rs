//! Adds an evaluator of one's own to a campaign: `cargo run --release --example own_evaluator`.
//!
//! A real one would call your engine. This one tests a source-to-source optimiser, by evaluating the optimised program
//! with tabfuzz. The optimiser has a fault, which the campaign finds and shrinks.

use tabfuzz::{Campaign, Checker, Evaluator, Failure, Finding, Profile};

/// Wrongly believes that a strict comparison is a cheaper way to write the other.
fn optimise(program: &str) -> String {
    program.replace(" =< ", " < ").replace(" >= ", " > ")
}

struct Optimised;

impl Evaluator for Optimised {
    fn answer(&mut self, program: &str, goals: &[String]) -> Result<Vec<Vec<String>>, Failure> {
        let program = optimise(program);
        let answers_to = |goal: &String| {
            let report = Checker::new().budget(20_000).query(goal).check(&program);
            let report = report.map_err(|error| Failure::Error(error.to_string()))?;
            let answers = report.answers("post-processing").map(<[String]>::to_vec);
            answers.ok_or_else(|| Failure::Unsupported("the evaluation did not complete".into()))
        };
        goals.iter().map(answers_to).collect()
    }
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let folder = tempfile::tempdir()?;
    let summary =
        Campaign::new(&folder).profile(Profile::Monotone).cases(300).evaluator("optimised", || Optimised).run()?;
    println!("{} programs showed {} faults.", summary.cases(), summary.new_faults().count());
    for path in summary.new_faults() {
        let finding = Finding::read(path)?;
        println!("\n% {}\n{}", finding.cause(), finding.program());
    }
    Ok(())
}
