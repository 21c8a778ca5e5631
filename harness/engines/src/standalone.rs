//! The files for a bug report: one that runs by itself, and a unit test.

use crate::description::{Description, StepName, Syntax};
use crate::shell::shell_word;
use crate::syntax::write_clause;
use crate::translate::{Script, translate};
use crate::{Answers, EngineSpec, picat};
use tabfuzz_program::{Program, Step, Term, Terms, read_term};

const SOLVE: &str = include_str!("prolog/solve.pl");
const REPORT: &str = include_str!("prolog/report.pl");
const COMPARE: &str = include_str!("prolog/compare.pl");

/// What the file's opening comment says of the engine.
#[derive(Clone, Copy, Debug)]
pub enum Standing<'a> {
    AtFault {
        version: Option<&'a str>,
    },
    /// With what is known of the program instead.
    NotAtFault(&'a str),
}

/// A program, and what an engine should make of it.
#[derive(Clone, Copy, Debug)]
pub struct Demonstration<'a> {
    pub program: &'a Program,
    /// For each judged goal its right answers, written with the program's operators, or `None` if any will do.
    pub expected: &'a [Option<Answers>],
    /// Whether floats may differ by rounding, as those of a sum do.
    pub allows_rounding: bool,
    pub standing: Standing<'a>,
}

impl Demonstration<'_> {
    /// A file that runs the steps on the engine, prints what was expected and what came, and exits 1 if they differ.
    /// An error says why there can be no such file.
    pub fn standalone(&self, engine: &EngineSpec) -> Result<String, String> {
        let (name, command, engine) = (engine.file_name(), engine.command(), engine.description());
        let (script, expectations) = self.translated(engine)?;
        let (subject, remark) = self.headline(engine);
        let ending = format!("{expectations}\n% The rest runs the steps and compares.\n{REPORT}{COMPARE}");
        Ok(format!(
            "% {subject}, found by tabfuzz. Save this file as {name} and run\n%\n%     {}\n%\n\
             % It prints what was expected and what came, and exits 0 only if they agree.\n{remark}\n{}",
            command,
            file(engine, "", &script.text, &ending)?
        ))
    }

    /// A unit for SWI-Prolog's plunit. It is a module of its own, so units with different names load together.
    pub fn plunit(&self, engine: &EngineSpec, name: &str) -> Result<String, String> {
        let engine = engine.description();
        if !engine.is_native() {
            return Err(format!("plunit is SWI-Prolog's, and this is a program for {}", engine.title));
        }
        let (script, expectations) = self.translated(engine)?;
        let word = |letter: char| if letter.is_ascii_alphanumeric() { letter } else { '_' };
        let unit = format!("tabfuzz_{}", name.chars().map(word).collect::<String>());
        let ((subject, remark), last) = (self.headline(engine), self.program.queries.len());
        Ok(format!(
            "% {subject}, found by tabfuzz. Save this file as {unit}.plt and run\n%\n\
             %     swipl -g run_tests -t halt {unit}.plt\n{remark}\n\
             :- use_module(library(plunit)).\n\n:- begin_tests({unit}).\n{}\n{}\n{expectations}\n\
             test(steps, [Faults == [], setup(abolish_all_tables), cleanup(abolish_all_tables)]) :-\n    \
             findall(step(Number, Fault),\n            \
             ( between(1, {last}, Number),\n              \
             ( tabfuzz_step(Number, Result) -> true ; Result = failed ),\n              \
             tabfuzz_fault(Number, Result, Fault) ),\n            \
             Faults).\n\n\
             tabfuzz_decline(Reason) :- throw(no_verdict(Reason)).\n\n{COMPARE}\n:- end_tests({unit}).\n",
            engine.file.before, script.text
        ))
    }

    fn headline(&self, engine: &Description) -> (String, String) {
        let title = plain(&engine.title);
        match self.standing {
            Standing::AtFault { version: None } => (format!("A tabling fault in {title}"), String::new()),
            Standing::AtFault { version: Some(version) } => {
                (format!("A tabling fault in {title} {}", plain(version)), String::new())
            }
            Standing::NotAtFault(verdict) => {
                (format!("A program for {title}"), format!("% It is not known to be at fault. {}\n", plain(verdict)))
            }
        }
    }

    /// The program, and the facts that say what each step should give.
    fn translated(&self, engine: &Description) -> Result<(Script, String), String> {
        let unfit = |reason: String| format!("the program cannot be put to {}: {reason}", engine.title);
        let script = translate(engine, self.program, "").map_err(unfit)?;
        let mut terms = self.program.terms.clone();
        let mut text = String::from("% What each step should give: its true and its undefined answers.\n");
        let mut expected = self.expected.iter();
        for (number, (query, step)) in (1..).zip(self.program.steps()) {
            let answers = if step == Step::Goal { expected.next().and_then(Option::as_ref) } else { None };
            let wanted = match answers {
                None => terms.atom("anything"),
                Some(answers) => {
                    let is_tabled = terms.functor(query.head).is_some_and(|it| self.program.table(it).is_some());
                    let mut unused = query.vars;
                    let args = [
                        terms.atom(if is_tabled { "tabled" } else { "untabled" }),
                        self.list(&mut terms, &answers.holding, &mut unused)?,
                        self.list(&mut terms, &answers.undefined, &mut unused)?,
                    ];
                    let name = terms.sym("answers");
                    terms.compound(name, &args)
                }
            };
            let name = terms.sym("tabfuzz_expected");
            let fact = terms.compound(name, &[Term::small(number), query.head, wanted]);
            write_clause(&mut text, engine, &terms, fact).map_err(unfit)?;
        }
        let tolerance = if self.allows_rounding && engine.is_native() { "1.0e-9" } else { "0" };
        Ok((script, format!("{text}tabfuzz_tolerance({tolerance}).\n")))
    }

    /// The answers as a list, with variables from `unused` on so that none is shared.
    fn list(&self, terms: &mut Terms, answers: &[String], unused: &mut u32) -> Result<Term, String> {
        let mut items = Vec::new();
        for text in answers {
            let answer = read_term(terms, &self.program.operators, text)
                .map_err(|_| format!("the expected answer `{}` is not a term", text.escape_debug()))?;
            let base = *unused;
            items.push(terms.rewrite(answer, &mut |_, part| match part.as_var() {
                Some(var) => {
                    *unused = (*unused).max(base + var + 1);
                    Some(Term::var(base + var))
                }
                None => part.is_ground().then_some(part),
            }));
        }
        Ok(terms.list(&items))
    }
}

impl EngineSpec {
    /// What a stand-alone file should be saved as.
    pub fn file_name(&self) -> String {
        format!("bug.{}", self.description().command.extension)
    }

    /// The shell command that runs that file.
    pub fn command(&self) -> String {
        let engine = self.description();
        let words = [engine.executable().to_owned()].into_iter().chain(engine.arguments(&self.file_name(), "true"));
        words.map(|word| plain(&shell_word(&word))).collect::<Vec<_>>().join(" ")
    }
}

/// A whole file. `ending` defines `main/0`, `tabfuzz_begin/1`, `tabfuzz_came/4` and `tabfuzz_decline/1`.
pub fn file(engine: &Description, opening: &str, program: &str, ending: &str) -> Result<String, String> {
    let clean_up = engine.steps.get(&StepName::AbolishAllTables).map_or("true", String::as_str);
    let (before, after) = (&engine.file.before, &engine.file.after);
    let text = format!("{opening}{before}\n{program}\n{ending}\n{SOLVE}\ntabfuzz_clean_up :- {clean_up}.\n\n{after}");
    match engine.file.syntax {
        Syntax::Prolog => Ok(text.trim_end().to_owned() + "\n"),
        Syntax::Picat => picat::rewritten(engine, &text),
    }
}

/// Whatever follows `%` must stay on its line, and comes before the file says how it is encoded.
fn plain(text: &str) -> String {
    text.chars().map(|it| if matches!(it, ' '..='~') { it } else { '?' }).collect()
}
