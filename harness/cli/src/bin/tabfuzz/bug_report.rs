//! The file of `show --prolog`: which engine it is for, and what that engine should answer.

use crate::exit::usage;
use crate::terminal::{Terminal, listed};
use tabfuzz_campaign::{Error, Examiner};
use tabfuzz_engines::{EngineSpec, standalone};
use tabfuzz_program::{Dialect, Program};
use tabfuzz_triage::{Class, Finding, Options, Report, Status, Verdict, engine_program};

const ENGINES: [&str; 3] = ["swipl", "xsb", "yap"];

fn dialect_of(engine: &str) -> Option<Dialect> {
    engine.parse::<EngineSpec>().ok().map(|spec| spec.dialect())
}

/// The engine that went wrong, or else the dialect's own, or else SWI-Prolog.
pub fn default_engine(finding: Option<&Finding>, dialect: Dialect) -> &str {
    let named = finding.into_iter().flat_map(|it| it.disagree.iter().map(String::as_str).chain(it.engine_names()));
    let own = ENGINES.into_iter().filter(|engine| dialect_of(engine) == Some(dialect));
    named.filter(|name| ENGINES.contains(name)).chain(own).next().unwrap_or(ENGINES[0])
}

pub fn print(
    terminal: &mut Terminal,
    engine: &str,
    program: &Program,
    options: Options,
    finding: Option<&Finding>,
) -> Result<(), Error> {
    let (file, report) = write(engine, program, options).map_err(|error| {
        let others: Vec<&str> = ENGINES.into_iter().filter(|other| write(other, program, options).is_ok()).collect();
        let advice = match others.as_slice() {
            [] => "none of swipl, xsb and yap can run it".into(),
            _ => format!("{} can run it: choose with --engine", listed(&others)),
        };
        usage(format!("there can be no file for {engine}: {error}\n{advice}"))
    })?;
    let convicted = finding.filter(|it| it.class == Class::EngineBug && it.engine_names().contains(&engine));
    if let Some(finding) = finding.filter(|it| !it.class.is_fault() && it.class != report.class) {
        let class = report.class;
        terminal.remark(&format!("the finding is {}, but in the dialect of {engine} it is {class}", finding.class));
    }
    // Whatever follows `%` must stay on its line, and comes before the file says how it is encoded.
    let plain = |text: &str| text.chars().map(|it| if matches!(it, ' '..='~') { it } else { '?' }).collect::<String>();
    let file = match convicted {
        Some(finding) => match finding.engines.get(engine) {
            Some(version) => file.replacen(", found by", &format!(" {}, found by", plain(version)), 1),
            None => file,
        },
        None => {
            let verdict =
                format!("% It is not known to be at fault. The program is {}: {}", report.class, report.summary);
            file.replacen("A tabling fault in", "A program for", 1).replacen(
                "\n\n",
                &format!("\n{}\n\n", plain(&verdict)),
                1,
            )
        }
    };
    terminal.line(file.trim_end());
    Ok(())
}

fn write(engine: &str, program: &Program, options: Options) -> Result<(String, Report), Error> {
    let options = Options { dialect: dialect_of(engine).unwrap_or(options.dialect), ..options };
    let report = Examiner::new(options, &[])?.report(program)?;
    let expected =
        expected(&report).ok_or_else(|| usage(format!("no answers are known to expect. {}", report.summary)))?;
    let file = standalone(engine, &engine_program(program, options)?, expected).map_err(usage)?;
    Ok((file, report))
}

/// The specification's answers. Where a join counts there is none, and the dialect's own evaluator stands in.
fn expected(report: &Report) -> Option<&[String]> {
    let specification = report.results.get("post-processing")?;
    let outcome = match specification.status {
        Status::Complete => specification,
        Status::Stopped if report.condition.verdict == Verdict::Proved => report.results.get("greedy")?,
        Status::Undefined => report.results.last()?.1,
        _ => return None,
    };
    outcome.answers.as_deref()
}
