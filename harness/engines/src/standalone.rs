//! The file for a bug report.

use crate::syntax::write_clause;
use crate::systems::System;
use crate::translate::{Script, translate};
use rustc_hash::FxHashMap;
use tabfuzz_program::{Program, Term, Terms, read_term};

pub const SOLVE: &str = include_str!("prolog/solve.pl");
const REPORT: &str = include_str!("prolog/report.pl");

/// A file that runs `program` on the engine, prints what was expected and what came, and exits 1 if they differ.
///
/// `expected` holds the answers of all the queries, written with the program's operators. An error says why there
/// can be no such file.
pub fn standalone(engine_name: &str, program: &Program, expected: &[String]) -> Result<String, String> {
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
    let header = format!(
        "% A tabling fault in {}, found by tabfuzz. Save this file as {name} and run\n%\n%     {} {}\n%\n\
         % It prints what was expected and what came, and exits 0 only if they agree.\n\n",
        system.title,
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
