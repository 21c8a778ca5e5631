use crate::diagnostic::JsonError;
use crate::exit::Exit;
use crate::loading::Loading;
use crate::options::{Additions, Evaluation, one_of};
use crate::report_text::unfinished;
use crate::terminal::{BAD, DIM, DOUBTFUL, Terminal, safe};
use clap::Args;
use clap::builder::TypedValueParser;
use serde::Serialize;
use std::path::PathBuf;
use tabfuzz_check::{Outcome, Status, Strategy, Timeline, evaluate};
use tabfuzz_findings::{BudgetLimit, Error, FileError, Subject};

/// Print one evaluator's answers
#[derive(Args)]
#[command(after_help = "\
Examples:
  tabfuzz eval routes.pl --strategy greedy --query 'route(home,To,Km)'
  tabfuzz eval routes.pl --strategy batch --trace")]
pub struct Eval {
    /// A Prolog file or a finding; `-` is standard input
    file: PathBuf,
    /// Which evaluator to run; post-processing is the specification
    #[arg(long, value_name = "S", value_parser = strategies())]
    strategy: Strategy,
    #[command(flatten)]
    additions: Additions,
    /// Also show how the tables changed, step by step
    #[arg(long)]
    trace: bool,
    /// Print the result as JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    loading: Loading,
    #[command(flatten, next_help_heading = "Evaluation")]
    evaluation: Evaluation,
}

fn strategies() -> impl TypedValueParser<Value = Strategy> {
    let all = [Strategy::PostProcessing, Strategy::Greedy, Strategy::Batch, Strategy::Local];
    one_of(all.map(|strategy| (strategy.name().into(), strategy)))
}

#[derive(Serialize)]
struct Line<'a> {
    #[serde(flatten)]
    outcome: &'a Outcome,
    #[serde(skip_serializing_if = "Option::is_none")]
    trace: Option<&'a Timeline>,
}

impl Eval {
    pub fn run(self, terminal: &mut Terminal) -> Result<Exit, Error> {
        let (outcome, timeline) = match self.evaluate(terminal) {
            Ok(result) => result,
            Err(Error::Input(error) | Error::File(FileError { error, .. })) => {
                if self.json {
                    terminal.json(&JsonError::new(&self.file.to_string_lossy(), &error));
                }
                return Err(FileError::new(&self.file, error).into());
            }
            Err(error) => return Err(error),
        };
        if self.json {
            terminal.json(&Line { outcome: &outcome, trace: timeline.as_ref() });
            return Ok(Exit::Fine);
        }
        if let Some(timeline) = &timeline {
            print_trace(terminal, timeline);
        }
        match outcome.answers.as_deref().filter(|_| outcome.status == Status::Complete) {
            Some([]) => terminal.remark("no answers"),
            Some(answers) => answers.iter().for_each(|answer| terminal.line(safe(answer))),
            None => terminal.line(terminal.paint(DOUBTFUL, &unfinished(&outcome))),
        }
        Ok(Exit::Fine)
    }

    fn evaluate(&self, terminal: &mut Terminal) -> Result<(Outcome, Option<Timeline>), Error> {
        let (options, program) =
            match self.loading.record(&self.file, &self.additions, self.evaluation.dialect.dialect, &[])? {
                Some(recording) => {
                    recording.gaps().for_each(|gap| terminal.remark(&gap));
                    (recording.options(), recording.program)
                }
                None => {
                    let (loader, subject) =
                        (self.additions.loader(std::slice::from_ref(&self.file))?, Subject::read(&self.file)?);
                    (subject.within(BudgetLimit::DEFAULT, subject.options())?, loader.complete(subject.source)?)
                }
            };
        Ok(evaluate(&program, self.evaluation.over(options), self.strategy, self.trace)?)
    }
}

fn print_trace(terminal: &mut Terminal, timeline: &Timeline) {
    for (number, step) in (1..).zip(&timeline.steps) {
        let text = if step.decisive { terminal.paint(BAD, &step.text) } else { safe(&step.text).into_owned() };
        terminal.line(format_args!("{} {text}", terminal.paint(DIM, &format!("{number:>4}"))));
        // Most events name what they change.
        for (sign, atoms) in [('+', &step.added), ('-', &step.removed)] {
            for atom in atoms.iter().filter(|atom| !step.text.contains(*atom)) {
                terminal.line(format_args!("       {sign} {}", safe(atom)));
            }
        }
    }
    if timeline.truncated {
        terminal.line("     later steps are left out");
    }
    terminal.line("");
}
