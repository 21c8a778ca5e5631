use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use tabfuzz_engines::{Answers, Engine, EngineSpec, Reply, Unavailable};
use tabfuzz_program::{Dialect, Program, Terms, Writer, read_term};
use tempfile::TempDir;

pub const ENGINES: [&str; 7] = ["swipl", "xsb", "yap", "picat", "ciao", "scryer", "trealla"];

/// The engine on `PATH`. Without it the test says that it is skipped; only `swipl` can be required.
pub fn installed(name: &str) -> Option<PathBuf> {
    let path = std::env::var_os("PATH").unwrap_or_default();
    let spec: EngineSpec = name.parse().unwrap();
    let found = std::env::split_paths(&path).map(|folder| folder.join(spec.executable())).find(|file| file.is_file());
    if found.is_none() {
        let is_required =
            name == "swipl" && std::env::var_os("TABFUZZ_REQUIRE_TOOLS").is_some_and(|value| value == "1");
        assert!(!is_required, "swipl is not installed");
        let test = std::thread::current().name().unwrap_or_default().to_owned();
        let _ = writeln!(std::io::stderr(), "skipped: {test} on {name}, which is not installed");
    }
    found
}

pub struct Started {
    pub engine: Box<dyn Engine>,
    pub dialect: Dialect,
}

pub fn start(name: &str, executable: &Path) -> Result<Started, Unavailable> {
    let spec: EngineSpec = format!("{name}={}", executable.display()).parse().unwrap();
    Ok(Started { engine: spec.start()?, dialect: spec.dialect() })
}

/// A script that plays `swipl`. It answers `p(1)`, after running `fault` if the program holds `p(13)`, and logs its id
/// whenever it starts.
pub fn fake(scratch: &Scratch, fault: &str) -> Started {
    let body = format!(
        r#"
        reply() {{
            echo '%tabfuzz loaded'
            if grep -q 'p(13)' "$1"; then {fault}; fi
            printf '%s\n' '%tabfuzz goal' '%tabfuzz answer p(1)' '%tabfuzz end'
        }}
        echo $$ >> "$here/starts"
        echo '%tabfuzz started swi(1,2,3,[])'
        if [ "$1" = --signals=false ]; then
            while IFS="'" read -r _ file _; do reply "$file"; done
        else
            reply "$4"
        fi"#
    );
    start("swipl", &scratch.script("fake", &body)).unwrap()
}

/// Every real engine that is installed.
pub fn real_engines() -> impl Iterator<Item = Started> {
    ENGINES.into_iter().filter_map(|name| Some(start(name, &installed(name)?).unwrap()))
}

impl Started {
    pub fn answer(&mut self, program: &str) -> Reply {
        normal(self.engine.answer(&Program::parse(program).unwrap(), self.dialect).unwrap())
    }

    pub fn afresh(&mut self, program: &str) -> Reply {
        normal(self.engine.answer_afresh(&Program::parse(program).unwrap(), self.dialect).unwrap())
    }

    /// The reply, which must be the same from the long-lived process and from a new one.
    pub fn both(&mut self, program: &str) -> Reply {
        let reply = self.answer(program);
        assert_eq!(reply, self.afresh(program), "on {}:\n{program}", self.engine.name());
        reply
    }
}

/// An answer that starts with `?` is undefined.
pub fn answers(texts: &[&str]) -> Answers {
    let undefined = texts.iter().filter_map(|text| text.strip_prefix('?')).map(str::to_owned).collect();
    Answers { undefined, ..texts.iter().filter(|text| !text.starts_with('?')).map(|&text| text.to_owned()).collect() }
}

pub fn complete(goals: &[&[&str]]) -> Reply {
    normal(Reply::Complete(goals.iter().copied().map(answers).collect()))
}

/// The reply with its answers sorted and written in one way, and with only the reason of a crash.
fn normal(mut reply: Reply) -> Reply {
    if let Reply::Crash(crash) = reply {
        return Reply::crash(crash.reason);
    }
    if let Reply::Complete(goals) = &mut reply {
        for answers in goals.iter_mut().flat_map(|goal| [&mut goal.holding, &mut goal.undefined]) {
            for answer in answers.iter_mut() {
                let mut terms = Terms::default();
                let term = read_term(&mut terms, &[], answer).unwrap_or_else(|error| panic!("{answer}: {error:?}"));
                *answer = Writer::new(&terms, &[]).term(term);
            }
            answers.sort();
        }
    }
    reply
}

pub struct Scratch(TempDir);

impl Scratch {
    pub fn new() -> Scratch {
        Scratch(TempDir::new().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn file(&self, name: &str, text: &str) -> PathBuf {
        std::fs::write(self.path(name), text).unwrap();
        self.path(name)
    }

    /// A shell script, in which `$here` is this folder.
    pub fn script(&self, name: &str, body: &str) -> PathBuf {
        let text = format!("#!/bin/sh\nhere='{}'\n{body}\n", self.0.path().display());
        // Another process writes it: a file that a forking test still holds open could not be run.
        let mut writer = Command::new("/bin/sh");
        writer.args(["-c", r#"printf %s "$1" > "$0" && chmod +x "$0""#]).arg(self.path(name)).arg(text);
        assert!(writer.stdin(Stdio::null()).status().unwrap().success());
        self.path(name)
    }

    /// The real `swipl` behind a wrapper, with `body` run in place of the `min` join of `A` and `B` to `C`.
    pub fn faulty_swipl(&self, body: &str) -> Option<PathBuf> {
        let swipl = installed("swipl")?;
        self.file("fault.pl", &format!(":- wrap_predicate('$tabling':min(A,B,C), fault, Real, ({body})).\n"));
        Some(self.script("swipl", &format!(r#"echo a banner; exec '{}' -s "$here/fault.pl" "$@""#, swipl.display())))
    }
}
