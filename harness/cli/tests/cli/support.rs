use serde_json::Value;
use std::collections::BTreeMap;
use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use tempfile::TempDir;

pub const UNSOUND: &str = "\
:- table score(max).
score(3).
score(8).
score(50) :- score(Before), Before = 3.
";
pub const SOUND: &str = ":- table price(_,min).\nprice(tea,4).\nprice(tea,2).\n";
pub const ENDLESS: &str = ":- table count(max).\ncount(0).\ncount(N) :- count(M), N is min(M + 1, 1000000000).\n";
pub const INVENTED: &str = ":- table box(min,min).\nbox(1,5).\nbox(2,3).\n";
pub const BROKEN: &str = "p(1).\np(2 :- q.\n";

/// An empty working directory.
pub struct Folder(TempDir);

pub struct Output {
    pub status: i32,
    pub stdout: String,
    pub stderr: String,
}

impl Folder {
    pub fn with(files: &[(&str, &str)]) -> Folder {
        let folder = Folder(tempfile::tempdir().unwrap());
        files.iter().for_each(|(name, text)| folder.write(name, text));
        folder
    }

    pub fn path(&self, name: impl AsRef<Path>) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), content).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    /// The text of each file under `name` that is not hidden, by its path from there.
    pub fn files(&self, name: &str) -> BTreeMap<String, String> {
        let mut files = BTreeMap::new();
        for entry in fs::read_dir(self.path(name)).unwrap() {
            let inner = entry.unwrap().file_name().into_string().unwrap();
            let path = format!("{name}/{inner}");
            if self.path(&path).is_dir() {
                files.extend(self.files(&path).into_iter().map(|(file, text)| (format!("{inner}/{file}"), text)));
            } else if !inner.starts_with('.') {
                files.insert(inner, self.read(&path));
            }
        }
        files
    }

    /// `line` is split at spaces.
    pub fn command(&self, line: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_tabfuzz"));
        command.args(line.split(' ')).current_dir(&self.0).env_remove("CLICOLOR_FORCE").env_remove("NO_COLOR");
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }

    pub fn run(&self, line: &str) -> Output {
        self.command(line).output().unwrap().into()
    }

    pub fn pipe(&self, line: &str, input: &str) -> Output {
        let mut child = self.command(line).spawn().unwrap();
        child.stdin.take().unwrap().write_all(input.as_bytes()).unwrap();
        child.wait_with_output().unwrap().into()
    }

    /// Minimises a program into `out`, and gives the finding's path.
    pub fn finding(&self, program: &str, options: &str) -> String {
        let output = self.pipe(&format!("minimise - --json {options}"), program).exits(0);
        output.json()["path"].as_str().unwrap().to_owned()
    }
}

impl From<std::process::Output> for Output {
    fn from(output: std::process::Output) -> Output {
        let [stdout, stderr] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        Output { status: output.status.code().unwrap_or(-1), stdout, stderr }
    }
}

impl Output {
    #[track_caller]
    pub fn exits(self, status: i32) -> Output {
        assert_eq!(self.status, status, "{}{}", self.stdout, self.stderr);
        self
    }

    #[track_caller]
    pub fn prints(self, text: &str) -> Output {
        assert!(self.stdout.contains(text), "no {text:?} in:\n{}{}", self.stdout, self.stderr);
        self
    }

    #[track_caller]
    pub fn complains(self, text: &str) -> Output {
        assert!(self.stderr.contains(text), "no {text:?} in:\n{}", self.stderr);
        self
    }

    /// No control character but the newline reached the terminal.
    #[track_caller]
    pub fn stays_text(self) -> Output {
        let all = [self.stdout.as_str(), &self.stderr].concat();
        assert!(!all.contains(|letter: char| letter.is_control() && letter != '\n'), "{all:?}");
        self
    }

    pub fn json(&self) -> Value {
        serde_json::from_str(&self.stdout).unwrap()
    }

    pub fn json_lines(&self) -> Vec<Value> {
        self.stdout.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
    }
}

/// Whether a test that needs SWI-Prolog can run. If not, it says so.
pub fn has_swipl(test: &str) -> bool {
    let found = Command::new("swipl").arg("--version").output().is_ok();
    if !found {
        assert!(std::env::var_os("TABFUZZ_REQUIRE_TOOLS").is_none(), "{test} needs swipl");
        _ = writeln!(std::io::stderr(), "skipped {test}: swipl is not installed");
    }
    found
}
