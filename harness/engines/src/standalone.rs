//! The file for a bug report.

use crate::syntax::write_clause;
use crate::systems::System;
use crate::translate::{Script, translate};
use rustc_hash::FxHashMap;
use tabfuzz_program::{Program, Term, Terms, read_term};

pub const SOLVE: &str = include_str!("prolog/solve.pl");
const REPORT: &str = include_str!("prolog/report.pl");

/// What the file's opening comment says of the engine.
#[derive(Clone, Copy, Debug)]
pub enum Standing<'a> {
    AtFault {
        version: Option<&'a str>,
    },
    /// With what is known of the program instead.
    NotAtFault(&'a str),
}

/// A file that runs `program` on the engine, prints what was expected and what came, and exits 1 if they differ.
///
/// `expected` holds the answers of all the queries, written with the program's operators. An error says why there
/// can be no such file.
pub fn standalone(
    engine_name: &str,
    program: &Program,
    expected: &[String],
    standing: Standing,
) -> Result<String, String> {
    let system = System::named(engine_name)?;
    let unfit = |reason: String| format!("the program cannot be put to {}: {reason}", system.title);
    let script = translate(system, program, "").map_err(unfit)?;

    let mut terms = program.terms.clone();
    let mut answers = Vec::new();
    for text in expected {
        let answer = read_term(&mut terms, &program.operators, text);
        answers.push(answer.map_err(|_| format!("the expected answer `{}` is not a term", text.escape_debug()))?);
    }
    let mut ending = String::from("% What each goal should give.\n");
    let name = terms.sym("tabfuzz_expected");
    for query in &program.queries {
        let own: Vec<Term> =
            answers.iter().copied().filter(|&answer| is_instance(&terms, answer, query.head)).collect();
        let own = apart(&mut terms, &own, query.vars);
        let own = terms.list(&own);
        let fact = terms.compound(name, &[query.head, own]);
        write_clause(&mut ending, system, &terms, fact).map_err(unfit)?;
    }
    ending.push_str("\n% The rest runs the goals and compares.\n");
    ending.push_str(REPORT);

    let name = format!("bug.{}", system.extension);
    let quote = |word: &String| if word.contains('(') { format!("\"{word}\"") } else { word.clone() };
    let arguments: Vec<String> = (system.arguments)(&name, None).iter().map(quote).collect();
    // Whatever follows `%` must stay on its line, and comes before the file says how it is encoded.
    let plain = |text: &str| text.chars().map(|it| if matches!(it, ' '..='~') { it } else { '?' }).collect::<String>();
    let (subject, remark) = match standing {
        Standing::AtFault { version: None } => (format!("A tabling fault in {}", system.title), String::new()),
        Standing::AtFault { version: Some(version) } => {
            (format!("A tabling fault in {} {}", system.title, plain(version)), String::new())
        }
        Standing::NotAtFault(verdict) => (
            format!("A program for {}", system.title),
            format!("% It is not known to be at fault. {}\n", plain(verdict)),
        ),
    };
    let header = format!(
        "% {subject}, found by tabfuzz. Save this file as {name} and run\n%\n%     {} {}\n%\n\
         % It prints what was expected and what came, and exits 0 only if they agree.\n{remark}\n",
        system.name,
        arguments.join(" ")
    );
    Ok(header + &file(system, &script, &ending))
}

/// A whole file, in which `ending` defines `main/0` and `tabfuzz_decline/1`.
pub fn file(system: &System, script: &Script, ending: &str) -> String {
    format!("{}\n{}\n{ending}\n{SOLVE}\n{}", system.settings, script.text, system.entry).trim_end().to_owned() + "\n"
}

fn is_instance(terms: &Terms, answer: Term, goal: Term) -> bool {
    let mut bindings = FxHashMap::default();
    let mut pending = vec![(goal, answer)];
    while let Some((general, specific)) = pending.pop() {
        let matches = match general.as_var() {
            Some(var) => *bindings.entry(var).or_insert(specific) == specific,
            None if general.is_ground() => general == specific,
            None => {
                pending.extend(terms.args(general).iter().copied().zip(terms.args(specific).iter().copied()));
                terms.functor(general) == terms.functor(specific)
            }
        };
        if !matches {
            return false;
        }
    }
    true
}

/// The answers with their variables renumbered from `first`, so that none is shared.
fn apart(terms: &mut Terms, answers: &[Term], mut first: u32) -> Vec<Term> {
    let mut shift = |&answer: &Term| {
        let base = first;
        terms.rewrite(answer, &mut |_, part| match part.as_var() {
            Some(var) => {
                first = first.max(base + var + 1);
                Some(Term::var(base + var))
            }
            None => part.is_ground().then_some(part),
        })
    };
    answers.iter().map(&mut shift).collect()
}
