//! A child process that cannot outlive tabfuzz, read line by line under limits.
//!
//! The child joins the process group of a small shell, the watchdog, which waits on a pipe from us. However tabfuzz
//! ends, that pipe closes, and the watchdog removes the scratch folder and kills the group. A Ctrl-C at the terminal
//! does not reach the group, so it is never taken for a crash.

use crate::usage::{self, Meter};

pub use crate::usage::Allowance;
use rustix::event::{PollFd, PollFlags, Timespec, poll};
use rustix::process::{Pid, Signal, kill_process_group};
use std::fs;
use std::io::{self, PipeReader, Read, Write};
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::path::Path;
use std::process::{Child, Command, ExitStatus, Stdio};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};
use tempfile::TempDir;

/// Its first line of input is the child's id, in case the child starts a group of its own as `timeout` does.
const WATCHDOG: &str =
    r#"read -r child; read -r _; [ "$child" ] && kill -s KILL -- "-$child"; command -p rm -rf -- "$1"; kill -s KILL 0"#;

/// A process of this size that gets SIGKILL is taken to be the victim of the kernel's out-of-memory killer.
const LARGE: u64 = 128 << 20;
const LONGEST_LINE: usize = 64 << 20;

/// Why no more lines will come.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ending {
    Exited(i32),
    Killed(i32),
    Hung,
    OutOfMemory,
    EndlessLine,
    EndlessNoise,
    Cancelled,
}

/// A watchdog and its scratch folder.
pub struct Sandbox {
    watchdog: Child,
    folder: TempDir,
}

impl Sandbox {
    pub fn new() -> io::Result<Sandbox> {
        // The path goes into command lines and Prolog text, under any locale.
        let is_plain = |path: &str| path.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"/._-".contains(&byte));
        let preferred = std::env::temp_dir();
        let is_usable = preferred.is_absolute() && preferred.to_str().is_some_and(is_plain);
        let parent = if is_usable { &preferred } else { Path::new("/tmp") };
        let folder = tempfile::Builder::new().prefix("tabfuzz-engine-").tempdir_in(parent)?;
        let watchdog = Command::new("/bin/sh")
            .args(["-c", WATCHDOG, "tabfuzz-watchdog"])
            .arg(folder.path())
            .stdin(Stdio::piped())
            .stdout(Stdio::null())
            .stderr(Stdio::null())
            .process_group(0)
            .spawn()?;
        Ok(Sandbox { watchdog, folder })
    }

    pub fn folder(&self) -> String {
        self.folder.path().to_string_lossy().into_owned()
    }

    /// Writes a file in the scratch folder and gives its path.
    pub fn write(&self, name: &str, text: &str) -> io::Result<String> {
        let path = format!("{}/{name}", self.folder());
        fs::write(&path, text)?;
        Ok(path)
    }
}

impl Drop for Sandbox {
    fn drop(&mut self) {
        let _ = kill_process_group(Pid::from_child(&self.watchdog), Signal::KILL);
        let _ = self.watchdog.wait();
    }
}

pub struct Process {
    child: Child,
    /// Standard output and standard error, in the order written. `None` once it has ended.
    output: Option<PipeReader>,
    buffer: Vec<u8>,
    /// Where the next line starts in `buffer`, and how far that line is known to hold no newline.
    start: usize,
    searched: usize,
    meter: Meter,
    cancelled: Arc<AtomicBool>,
    is_short_of_memory: bool,
    pub sandbox: Sandbox,
}

impl Process {
    pub fn spawn(
        mut sandbox: Sandbox,
        executable: &Path,
        arguments: &[String],
        input: Stdio,
        cancelled: Arc<AtomicBool>,
    ) -> io::Result<Process> {
        let (output, writer) = io::pipe()?;
        let child = Command::new(executable)
            .args(arguments)
            // Memory that is still held at the end is no fault of tabling. The user's own options come later, and win.
            .env("ASAN_OPTIONS", format!("detect_leaks=0:{}", std::env::var("ASAN_OPTIONS").unwrap_or_default()))
            .stdin(input)
            .stdout(writer.try_clone()?)
            .stderr(writer)
            .process_group(Pid::from_child(&sandbox.watchdog).as_raw_nonzero().get())
            .spawn()?;
        if let Some(watchdog) = &mut sandbox.watchdog.stdin {
            let _ = watchdog.write_all(format!("{}\n", child.id()).as_bytes());
        }
        forbid_core_files(&child);
        let meter = Meter::new([sandbox.watchdog.id(), child.id()], Allowance::of(Duration::ZERO));
        Ok(Process {
            child,
            output: Some(output),
            buffer: Vec::new(),
            start: 0,
            searched: 0,
            meter,
            cancelled,
            is_short_of_memory: false,
            sandbox,
        })
    }

    /// A failure shows as the end of the output.
    pub fn send(&mut self, line: &str) {
        if let Some(input) = &mut self.child.stdin {
            let _ = input.write_all(line.as_bytes());
        }
    }

    /// How long the child may take from now on.
    pub fn allow(&mut self, allowance: Allowance) {
        self.meter = Meter::new(self.groups(), allowance);
    }

    fn groups(&self) -> [u32; 2] {
        [self.sandbox.watchdog.id(), self.child.id()]
    }

    /// The processor time that it has used so far.
    pub fn computed(&self) -> Duration {
        usage::of_groups(self.groups()).map_or(Duration::ZERO, |usage| usage.cpu)
    }

    /// Notes whether it is close to a limit on its memory. That can be seen only while it lives.
    pub fn look_at_memory(&mut self) {
        self.is_short_of_memory = usage::is_near_memory_limit(self.groups());
    }

    pub fn is_short_of_memory(&self) -> bool {
        self.is_short_of_memory
    }

    pub fn line(&mut self) -> Result<String, Ending> {
        self.line_unless(|_| false)
    }

    /// The next line, unless `is_noise` says so of as much as has come of it.
    pub fn line_unless(&mut self, is_noise: impl Fn(&[u8]) -> bool) -> Result<String, Ending> {
        loop {
            let newline = self.buffer[self.searched..].iter().position(|&byte| byte == b'\n');
            let unfinished = (self.output.is_none() && self.start < self.buffer.len()).then_some(self.buffer.len());
            if let Some(end) = newline.map(|offset| self.searched + offset + 1).or(unfinished) {
                let line = String::from_utf8_lossy(self.buffer[self.start..end].trim_ascii_end()).into_owned();
                (self.start, self.searched) = (end, end);
                return Ok(line);
            }
            self.buffer.drain(..self.start);
            (self.start, self.searched) = (0, self.buffer.len());
            if self.buffer.len() > LONGEST_LINE {
                return Err(Ending::EndlessLine);
            }
            if is_noise(&self.buffer) {
                return Err(Ending::EndlessNoise);
            }
            if self.meter.read()? && self.cancelled.load(Ordering::Relaxed) {
                return Err(Ending::Cancelled);
            }
            self.wait()?;
        }
    }

    /// Waits at most one tick for output or for the child's end.
    fn wait(&mut self) -> Result<(), Ending> {
        let Some(output) = &mut self.output else {
            if let Ok(Some(status)) = self.child.try_wait() {
                return Err(self.ending(status));
            }
            std::thread::sleep(Duration::from_millis(1));
            self.meter.waited += Duration::from_millis(1);
            return Ok(());
        };
        let is_ready = |output: &PipeReader, wait: Duration| {
            let timeout = Timespec { tv_sec: 0, tv_nsec: wait.subsec_nanos().into() };
            poll(&mut [PollFd::new(output, PollFlags::IN)], Some(&timeout)).map(|ready| ready > 0)
        };
        let before = Instant::now();
        let has_output = is_ready(output, self.meter.until_due()) == Ok(true);
        self.meter.waited += before.elapsed();
        if has_output {
            let mut chunk = [0; 16 << 10];
            match output.read(&mut chunk) {
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Ok(0) | Err(_) => self.output = None,
                Ok(length) => self.buffer.extend_from_slice(&chunk[..length]),
            }
        } else if matches!(self.child.try_wait(), Ok(Some(_))) && is_ready(output, Duration::ZERO) == Ok(false) {
            // Something that the child started still holds the pipe.
            self.output = None;
        }
        Ok(())
    }

    fn ending(&self, status: ExitStatus) -> Ending {
        // A wrapper script reports its child's signal as 128 more.
        let code = status.code().unwrap_or_default();
        match status.signal().or((129..160).contains(&code).then_some(code - 128)) {
            Some(signal) if signal == Signal::KILL.as_raw() && self.meter.resident_bytes > LARGE => Ending::OutOfMemory,
            Some(signal) => Ending::Killed(signal),
            None => Ending::Exited(code),
        }
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        // Once a child is reaped its id may be another's.
        if let Ok(None) = self.child.try_wait() {
            let _ = kill_process_group(Pid::from_child(&self.child), Signal::KILL);
            let _ = self.child.kill();
            let _ = self.child.wait();
        }
    }
}

/// Minimising one crash would otherwise leave hundreds of them.
fn forbid_core_files(_child: &Child) {
    #[cfg(target_os = "linux")]
    {
        use rustix::process::{Resource, Rlimit, prlimit};
        let _ = prlimit(Some(Pid::from_child(_child)), Resource::Core, Rlimit { current: Some(0), maximum: Some(0) });
    }
}
